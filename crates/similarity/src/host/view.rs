//! The graph as the host lends it to an index, and the functions that the index may call back.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::{panic, ptr, slice};

use nodekin_graph::{Adjacency, Attributes, Graph};
use nodekin_plugin::abi;

use super::definition::text;
use crate::Definition;

/// All parts are on the heap, so that their addresses hold.
pub(super) struct FfiView<'g> {
    raw: Box<abi::Graph>,
    host: Arc<Host<'g>>,
    _attributes: Option<Arc<FfiAttributes>>,
}

struct Host<'g> {
    graph: &'g Graph,
    notes: Mutex<Vec<String>>,
    approximation: OnceLock<String>,
}

struct FfiAttributes {
    raw: abi::Attributes,
    _names: Vec<abi::Text>,
}

// SAFETY: the pointers lead to attributes that do not change while they are lent.
unsafe impl Send for FfiAttributes {}
// SAFETY: as above.
unsafe impl Sync for FfiAttributes {}

impl<'g> FfiView<'g> {
    pub fn new(graph: &'g Graph, index: &Definition) -> Self {
        let lend = |rows: Adjacency| {
            let (offsets, targets, weights) = rows.parts();
            abi::Adjacency {
                offsets: offsets.as_ptr(),
                targets: targets.as_ptr(),
                weights: weights.map_or(ptr::null(), <[_]>::as_ptr),
            }
        };
        let host = Arc::new(Host { graph, notes: Mutex::default(), approximation: OnceLock::new() });
        let attributes = graph.attributes().filter(|_| index.needs_attributes());
        let attributes = attributes.map(|attributes| Arc::new(FfiAttributes::new(attributes)));
        let raw = Box::new(abi::Graph {
            size: size_of::<abi::Graph>() as u64,
            nodes: graph.nodes() as u64,
            directed: graph.is_directed().into(),
            forward: lend(graph.forward()),
            backward: lend(graph.backward()),
            host: Arc::as_ptr(&host).cast(),
            multiply,
            note,
            note_approximation,
            attributes: attributes.as_ref().map_or(ptr::null(), |attributes| &attributes.raw),
        });
        Self { raw, host, _attributes: attributes }
    }

    pub fn as_ptr(&self) -> *const abi::Graph {
        &*self.raw
    }

    pub fn notes(&self) -> Vec<String> {
        self.host.notes.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    pub fn approximation(&self) -> Option<&str> {
        self.host.approximation.get().map(String::as_str)
    }
}

impl FfiAttributes {
    fn new(attributes: &Attributes) -> Self {
        let Attributes { names, dense, sparse, .. } = attributes;
        let mut names: Vec<_> = names.iter().map(abi::Text::new).collect();
        names.resize(attributes.features(), abi::Text::new(""));
        let raw = abi::Attributes {
            size: size_of::<abi::Attributes>() as u64,
            dense_features: dense.width as u64,
            sparse_features: sparse.width as u64,
            names: names.as_ptr(),
            dense: dense.values.as_ptr(),
            offsets: sparse.offsets.as_ptr(),
            indices: sparse.indices.as_ptr(),
            values: sparse.values.as_ptr(),
        };
        Self { raw, _names: names }
    }
}

unsafe extern "C" fn multiply(
    graph: *const abi::Graph,
    backward: u32,
    x: *const f64,
    width: u64,
    out: *mut f64,
) -> u32 {
    if x.is_null() || out.is_null() || width == 0 {
        return abi::FAILED;
    }
    // SAFETY: the index passes back the graph that it was lent, and two blocks with a row for each node.
    let outcome = panic::catch_unwind(|| unsafe {
        let graph = (*(*graph).host.cast::<Host>()).graph;
        let mut both = [graph.forward(), graph.backward()];
        both.rotate_left(usize::from(backward != 0));
        let ([rows, transpose], length) = (both, graph.nodes() * width as usize);
        // A plugin's blocks do not come from the host's allocator.
        nodekin_support::allocator::prefer_huge_pages(out.cast(), length * size_of::<f64>());
        rows.multiply_or_push(
            transpose,
            slice::from_raw_parts(x, length),
            width as usize,
            slice::from_raw_parts_mut(out, length),
        );
    });
    if outcome.is_ok() { abi::OK } else { abi::FAILED }
}

unsafe extern "C" fn note(graph: *const abi::Graph, line: abi::Text) {
    // SAFETY: the index passes back the graph that it was lent, and a text that lasts for the call.
    let (host, line) = unsafe { (&*(*graph).host.cast::<Host>(), text(line)) };
    let mut notes = host.notes.lock().unwrap_or_else(PoisonError::into_inner);
    let line = line.ok().filter(|line| !notes.contains(line));
    notes.extend(line);
}

unsafe extern "C" fn note_approximation(graph: *const abi::Graph, reason: abi::Text) {
    // SAFETY: as in `note`.
    let (host, reason) = unsafe { (&*(*graph).host.cast::<Host>(), text(reason)) };
    host.approximation.get_or_init(|| reason.unwrap_or_default());
}

/// The lent graph as the host's own type again, so that built-in indices can use the host's solvers.
pub(crate) fn adjacency<'a>(graph: nodekin_plugin::Graph<'a>) -> Adjacency<'a> {
    let (offsets, targets, weights) = graph.compressed_rows();
    // SAFETY: built-in indices are only ever lent a `FfiView`, which holds the parts of an `Adjacency`.
    unsafe { Adjacency::from_parts(offsets, targets, weights) }
}
