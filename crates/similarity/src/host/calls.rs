//! Calls into an index, and checks what comes back.

use std::ffi::c_void;
use std::ptr;
use std::sync::Arc;

use nodekin_graph::{Block, Graph, Node};
use nodekin_plugin::{Row, abi};
use nodekin_support::text::printable;
use rayon::prelude::*;

use super::view::FfiView;
use crate::{Choice, Column, Definition, Error, Result};

/// An index's state for one graph.
pub(crate) struct Prepared<'g> {
    pub definition: Arc<Definition>,
    pub graph: &'g Graph,
    view: FfiView<'g>,
    state: *mut c_void,
    /// A plugin may keep the pointer to its values.
    _values: Vec<f64>,
}

// SAFETY: by the ABI, the state and the lent graph may be read on many threads, and do not change.
unsafe impl Send for Prepared<'_> {}
// SAFETY: as above.
unsafe impl Sync for Prepared<'_> {}

pub(crate) fn check(choice: &Choice, graph: &Graph) -> Result<()> {
    let Some(check) = choice.definition.raw.check else { return Ok(()) };
    let view = FfiView::new(graph, &choice.definition);
    // SAFETY: the graph and the values are as the ABI describes them.
    call(&choice.definition, |message| unsafe {
        check(view.as_ptr(), choice.values.numbers.as_ptr(), message)
    })
}

impl<'g> Prepared<'g> {
    pub fn new(choice: &Choice, graph: &'g Graph) -> Result<Self> {
        let (definition, values) = (choice.definition.clone(), choice.values.numbers.clone());
        let (view, mut state) = (FfiView::new(graph, &definition), ptr::null_mut());
        if let Some(prepare) = definition.raw.prepare {
            // SAFETY: the graph and the values are as the ABI describes them, and outlive the state.
            call(&definition, |message| unsafe {
                prepare(view.as_ptr(), values.as_ptr(), &mut state, message)
            })?;
        }
        Ok(Self { definition, graph, view, state, _values: values })
    }

    pub fn notes(&self) -> Vec<String> {
        self.view.notes()
    }

    pub fn approximation(&self) -> Option<&str> {
        self.view.approximation()
    }

    /// `None` if the index has no such form; likewise below.
    pub fn product(&self, x: &Block, group: usize) -> Option<Result<Block>> {
        let product = self.definition.raw.product?;
        assert!(x.rows() == self.graph.nodes() && x.width().is_multiple_of(group));
        let columns = abi::Columns { values: x.as_ptr(), width: x.width() as u64, group: group as u64 };
        let mut out = Block::zeros(x.rows(), x.width());
        // SAFETY: both blocks have a row of `width` numbers for each node.
        let run =
            |message| unsafe { product(self.state, self.view.as_ptr(), &columns, out.as_mut_ptr(), message) };
        Some(call(&self.definition, run).and_then(|()| self.finite(&out)).map(|()| out))
    }

    /// `x` has a row for each of `nodes`.
    pub fn sparse_product(&self, nodes: &[Node], x: &Block, group: usize) -> Option<Result<Block>> {
        let product = self.definition.raw.sparse_product?;
        assert!(x.rows() == nodes.len() && x.width().is_multiple_of(group));
        assert!(nodes.is_sorted_by(|a, b| a < b) && nodes.last() < Some(&(self.graph.nodes() as Node)));
        let columns = abi::Columns { values: x.as_ptr(), width: x.width() as u64, group: group as u64 };
        let (graph, count) = (self.view.as_ptr(), nodes.len() as u64);
        let mut out = Block::zeros(self.graph.nodes(), x.width());
        // SAFETY: X has a row of `width` numbers for each listed node, and `out` for every node.
        let run = |message| unsafe {
            product(self.state, graph, nodes.as_ptr(), count, &columns, out.as_mut_ptr(), message)
        };
        Some(call(&self.definition, run).and_then(|()| self.finite(&out)).map(|()| out))
    }

    pub fn row(&self, node: Node, scratch: &mut Scratch) -> Option<Result<Column>> {
        let row = self.definition.raw.row?;
        let mut raw = scratch.lend(self.graph.nodes());
        // SAFETY: the scratch has a place for every node in each array, and zero slots.
        let status = call(&self.definition, |message| unsafe {
            row(self.state, self.view.as_ptr(), node, &mut raw, message)
        });
        let column = status.and_then(|()| scratch.take(raw.count).map_err(|fault| self.fault(&fault)));
        Some(column.and_then(|column| self.finite(&column.scores).map(|()| column)))
    }

    /// Scores pairs of nodes from their common neighbours and degrees.
    pub fn local(&self, common: &[f64], kx: &[f64], ky: &[f64]) -> Result<Vec<f64>> {
        let local = self.definition.raw.local.ok_or_else(|| self.fault("it has no local form"))?;
        assert!(common.len() == kx.len() && common.len() == ky.len());
        let mut scores = vec![0.0; common.len()];
        // SAFETY: the four arrays have the length given.
        call(&self.definition, |message| unsafe {
            local(
                self.state,
                common.len() as u64,
                common.as_ptr(),
                kx.as_ptr(),
                ky.as_ptr(),
                scores.as_mut_ptr(),
                message,
            )
        })?;
        self.finite(&scores).map(|()| scores)
    }

    /// Refuses NaN and infinities. A built-in index gives them only for input of extreme size.
    pub fn finite(&self, scores: &[f64]) -> Result<()> {
        let clean = |scores: &[f64]| scores.iter().fold(true, |clean, score| clean & score.is_finite());
        if scores.par_chunks(1 << 16).all(clean) {
            return Ok(());
        }
        if self.definition.plugin.is_none() {
            let index = &self.definition;
            return Err(Error::Refused(format!(
                "{index}: a score overflows; bring the weights or parameters nearer to 1"
            )));
        }
        let found = if scores.iter().any(|score| score.is_nan()) { "NaN" } else { "infinite" };
        Err(self.fault(&format!("it gave a score that is {found}; every score must be finite")))
    }

    fn fault(&self, text: &str) -> Error {
        Error::Failed(format!("{}: {text}", self.definition))
    }
}

impl Drop for Prepared<'_> {
    fn drop(&mut self) {
        if let (Some(destroy), Some(_)) = (self.definition.raw.destroy, self.definition.raw.prepare) {
            // SAFETY: `prepare` made this state, and nothing uses it any more.
            unsafe { destroy(self.state) }
        }
    }
}

fn call(definition: &Definition, function: impl FnOnce(*mut abi::Message) -> u32) -> Result<()> {
    let mut message = abi::Message::EMPTY;
    let status = function(&mut message);
    let text = || match message.read() {
        text if text.is_empty() => format!("{definition}: it returned the error status {status}"),
        text => format!("{definition}: {}", printable(&text)),
    };
    match status {
        abi::OK => Ok(()),
        abi::REFUSED => Err(Error::Refused(text())),
        _ => Err(Error::Failed(text())),
    }
}

/// One worker's room for a sparse row. After an error it must not be used again.
#[derive(Default)]
pub(crate) struct Scratch {
    nodes: Vec<Node>,
    scores: Vec<f64>,
    slots: Vec<u32>,
}

impl Scratch {
    /// A row that the host fills itself.
    pub fn fill(&mut self, nodes: usize, fill: impl FnOnce(&mut Row)) -> Column {
        let mut raw = self.lend(nodes);
        // SAFETY: the scratch has a place for every node in each array, and zero slots.
        fill(&mut unsafe { Row::lent(&mut raw, nodes) });
        self.clear(raw.count as usize)
    }

    fn lend(&mut self, nodes: usize) -> abi::Row {
        if self.slots.len() != nodes {
            *self = Self { nodes: vec![0; nodes], scores: vec![0.0; nodes], slots: vec![0; nodes] };
        }
        abi::Row {
            nodes: self.nodes.as_mut_ptr(),
            scores: self.scores.as_mut_ptr(),
            count: 0,
            slots: self.slots.as_mut_ptr(),
        }
    }

    fn take(&mut self, count: u64) -> Result<Column, String> {
        let nodes = self.slots.len();
        let listed = self.nodes.get(..count as usize);
        for &node in listed
            .ok_or_else(|| format!("it gave a row of {count} entries, and the graph has {nodes} nodes"))?
        {
            let slot = self.slots.get_mut(node as usize);
            let slot = slot.ok_or_else(|| {
                format!("it named node {node}, which is out of range: the graph has {nodes} nodes")
            })?;
            if std::mem::replace(slot, u32::MAX) == u32::MAX {
                return Err(format!("it listed node {node} twice in one row"));
            }
        }
        Ok(self.clear(count as usize))
    }

    fn clear(&mut self, count: usize) -> Column {
        for &node in self.nodes[..count].iter() {
            self.slots[node as usize] = 0;
        }
        Column { nodes: self.nodes[..count].to_vec(), scores: self.scores[..count].to_vec() }
    }
}
