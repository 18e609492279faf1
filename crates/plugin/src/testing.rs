//! A small stand-in for nodekin, so that a plugin's own tests can look at its scores.

use std::collections::BTreeSet;
use std::{ptr, slice};

use crate::export::Exported;
use crate::{Graph, abi};

/// The whole matrix `S` of the index `name`, on the undirected graph with these edges.
///
/// `library` is `nodekin_plugin()`, which [`export!`](crate::export!) defines. Parameters that
/// `settings` leaves out take their defaults.
///
/// # Panics
/// If there is no such index or parameter, or the index gives an error.
pub fn similarities(
    library: &Exported,
    name: &str,
    settings: &[(&str, f64)],
    edges: &[(u32, u32)],
) -> Vec<Vec<f64>> {
    similarities_with_attributes(library, name, settings, edges, &[])
}

/// As [`similarities`], where each node has a value for each of some named dense `features`.
///
/// # Panics
/// Also if a feature has not a value for each node.
pub fn similarities_with_attributes(
    library: &Exported,
    name: &str,
    settings: &[(&str, f64)],
    edges: &[(u32, u32)],
    features: &[(&str, &[f32])],
) -> Vec<Vec<f64>> {
    let arcs: BTreeSet<_> =
        edges.iter().filter(|(a, b)| a != b).flat_map(|&(a, b)| [(a, b), (b, a)]).collect();
    let described = features.iter().map(|feature| feature.1.len() as u32);
    let nodes = edges.iter().map(|&(a, b)| a.max(b) + 1).chain(described).max().unwrap_or(0);
    let names: Vec<_> = features.iter().map(|feature| abi::Text::new(feature.0)).collect();
    let dense: Vec<f32> =
        (0..nodes as usize).flat_map(|node| features.iter().map(move |feature| feature.1[node])).collect();
    let no_entries = vec![0; nodes as usize + 1];
    let attributes = abi::Attributes {
        size: size_of::<abi::Attributes>() as u64,
        dense_features: features.len() as u64,
        sparse_features: 0,
        names: names.as_ptr(),
        dense: dense.as_ptr(),
        offsets: no_entries.as_ptr(),
        indices: ptr::dangling(),
        values: ptr::dangling(),
    };
    let offsets: Vec<u64> = (0..=nodes).map(|node| arcs.range(..(node, 0)).count() as u64).collect();
    let targets: Vec<u32> = arcs.iter().map(|arc| arc.1).collect();
    let rows = abi::Adjacency { offsets: offsets.as_ptr(), targets: targets.as_ptr(), weights: ptr::null() };
    let size = size_of::<abi::Graph>() as u64;
    let graph = abi::Graph {
        size,
        nodes: nodes.into(),
        directed: 0,
        forward: rows,
        backward: rows,
        host: ptr::null(),
        multiply,
        note,
        note_approximation: note,
        attributes: &attributes,
    };

    // SAFETY: `export!` made the descriptors, and the graph above outlives the state.
    unsafe {
        let indices = slice::from_raw_parts(library.0.indices, library.0.index_count as usize);
        let index = indices.iter().map(|&index| &*index).find(|index| is(index.name, name));
        let index = index.unwrap_or_else(|| panic!("the library exports no index `{name}`"));
        let parameters = slice::from_raw_parts(index.parameters, index.parameter_count as usize);
        let mut values: Vec<f64> = parameters.iter().map(|parameter| parameter.default_value).collect();
        for &(key, value) in settings {
            let at = parameters.iter().position(|parameter| is(parameter.name, key));
            values[at.unwrap_or_else(|| panic!("`{name}` has no parameter `{key}`"))] = value;
        }
        let mut state = ptr::null_mut();
        index
            .prepare
            .inspect(|prepare| succeed(|message| prepare(&graph, values.as_ptr(), &mut state, message)));
        let matrix = (0..nodes).map(|node| row(index, state, &graph, node)).collect();
        index.destroy.inspect(|destroy| destroy(state));
        matrix
    }
}

unsafe fn row(index: &abi::Index, state: *const std::ffi::c_void, raw: &abi::Graph, node: u32) -> Vec<f64> {
    let nodes = raw.nodes as usize;
    let mut dense = vec![0.0; nodes];
    // SAFETY: every buffer has the size that the ABI asks for.
    unsafe {
        let graph = Graph::lent(raw, false);
        if let Some(local) = index.local {
            for (other, score) in (0..).zip(&mut dense) {
                let common =
                    graph.neighbours(node).iter().filter(|z| graph.neighbours(other).contains(z)).count();
                let [common, kx, ky] = [common as f64, graph.degree(other), graph.degree(node)];
                if common > 0.0 {
                    succeed(|message| local(state, 1, &common, &kx, &ky, score, message));
                }
            }
        } else if let Some(fill) = index.row {
            let (mut listed, mut scores, mut slots) = (vec![0; nodes], vec![0.0; nodes], vec![0; nodes]);
            let mut row = abi::Row {
                nodes: listed.as_mut_ptr(),
                scores: scores.as_mut_ptr(),
                count: 0,
                slots: slots.as_mut_ptr(),
            };
            succeed(|message| fill(state, raw, node, &mut row, message));
            for at in 0..row.count as usize {
                dense[listed[at] as usize] = scores[at];
            }
        } else if let Some(product) = index.product {
            let unit: Vec<f64> = (0..graph.nodes()).map(|other| f64::from(other == node)).collect();
            let x = abi::Columns { values: unit.as_ptr(), width: 1, group: 1 };
            succeed(|message| product(state, raw, &x, dense.as_mut_ptr(), message));
        } else if let Some(product) = index.sparse_product {
            let x = abi::Columns { values: &1.0, width: 1, group: 1 };
            succeed(|message| product(state, raw, &node, 1, &x, dense.as_mut_ptr(), message));
        }
    }
    dense
}

fn succeed(call: impl FnOnce(*mut abi::Message) -> u32) {
    let mut message = abi::Message::EMPTY;
    assert!(call(&mut message) == abi::OK, "{}", message.read());
}

unsafe fn is(text: abi::Text, name: &str) -> bool {
    // SAFETY: the caller's text is a descriptor's.
    unsafe { slice::from_raw_parts(text.data, text.length as usize) == name.as_bytes() }
}

unsafe extern "C" fn multiply(
    graph: *const abi::Graph,
    _: u32,
    x: *const f64,
    width: u64,
    out: *mut f64,
) -> u32 {
    // SAFETY: `Graph::multiply` has checked the sizes.
    unsafe {
        let (graph, width) = (Graph::lent(graph, false), width as usize);
        for at in 0..graph.nodes() as usize * width {
            let neighbours = graph.neighbours((at / width) as u32).iter();
            *out.add(at) = neighbours.map(|&other| *x.add(other as usize * width + at % width)).sum();
        }
    }
    abi::OK
}

unsafe extern "C" fn note(_: *const abi::Graph, _: abi::Text) {}
