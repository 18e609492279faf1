//! An index prepared for a graph, in whichever form is asked of it.

mod local;
mod twins;

use std::sync::{Mutex, PoisonError};

use nodekin_graph::{Block, Node};
use nodekin_plugin::abi;
use nodekin_support::progress;
use rayon::prelude::*;

use crate::host::{Prepared, Scratch};
use crate::{Choice, Result};

/// The matrix `S` of one index on one graph. It is never formed, unless [`Self::remember`] is called.
///
/// An index offers a product, rows, or a local function. Each of the methods here works with any of them.
pub struct Similarity<'g> {
    index: Prepared<'g>,
    local: Option<local::TwoSteps>,
    scratch: Mutex<Vec<Scratch>>,
    remembered: Option<Vec<Column>>,
}

/// `S·e(v)`: how much each node counts the vote of one node v. Nodes not listed score 0.
#[derive(Clone, Debug, Default)]
pub struct Column {
    pub nodes: Vec<Node>,
    pub scores: Vec<f64>,
}

impl Column {
    pub fn iter(&self) -> impl Iterator<Item = (Node, f64)> {
        self.nodes.iter().copied().zip(self.scores.iter().copied())
    }
}

impl<'g> Similarity<'g> {
    pub(crate) fn new(index: Prepared<'g>) -> Self {
        let local = index.definition.raw.local.map(|_| local::TwoSteps::new(index.graph));
        Self { index, local, scratch: Mutex::default(), remembered: None }
    }

    pub fn nodes(&self) -> usize {
        self.index.graph.nodes()
    }

    /// What the index had to tell, such as the value that it chose for a parameter.
    pub fn notes(&self) -> Vec<String> {
        let approximation =
            self.approximation().map(|reason| format!("the scores are approximate: {reason}"));
        let notes = self.index.notes().into_iter().chain(approximation);
        notes.map(|note| format!("{}: {note}", self.index.definition.name)).collect()
    }

    /// Why the scores are approximate, if they are. It is also among the notes.
    pub fn approximation(&self) -> Option<&str> {
        self.index.approximation()
    }

    /// Whether [`Self::columns`] costs only as much as the entries that it lists, and not a product each.
    pub fn is_sparse(&self) -> bool {
        self.local.is_some() || self.index.definition.raw.row.is_some()
    }

    /// Forms `S` once: a shortcut for a small graph with many trials.
    pub fn remember(&mut self) -> Result<()> {
        let mut columns = Vec::with_capacity(self.nodes());
        self.columns(&(0..self.nodes() as Node).collect::<Vec<_>>(), |_, column| {
            columns.push(column.clone())
        })?;
        self.remembered = Some(columns);
        Ok(())
    }

    /// `S·X`. A node's error is under 1e-5 of its largest score in each run of `group` columns.
    pub fn product(&self, x: &Block, group: usize) -> Result<Block> {
        if let Some(product) = self.remembered.is_none().then(|| self.index.product(x, group)).flatten() {
            return product;
        }
        let voters = voters(x, x.width());
        let rows =
            Block::from_rows(voters.len(), x.width(), |at, row| row.copy_from_slice(x.row(voters[at])));
        self.sparse_product(&voters, &rows, group)
    }

    /// The same, for an X that is zero but for its `rows` at the rising `voters`.
    pub fn sparse_product(&self, voters: &[Node], rows: &Block, group: usize) -> Result<Block> {
        let (index, afresh) = (&self.index, self.remembered.is_none());
        if let Some(product) = afresh.then(|| index.sparse_product(voters, rows, group)).flatten() {
            return product;
        }
        let mut out = Block::zeros(self.nodes(), rows.width());
        if afresh && index.definition.raw.product.is_some() {
            for (&voter, row) in voters.iter().zip(rows.chunks_exact(rows.width())) {
                out.row_mut(voter).copy_from_slice(row);
            }
            return self.product(&out, group);
        }
        match self.local.as_ref().filter(|_| afresh) {
            Some(local) => local.add_votes(index, voters, rows, &mut out)?,
            None => self.columns(voters, |at, column| add_votes(&mut out, column, rows.row(at as Node)))?,
        }
        index.finite(&out).map(|()| out)
    }

    /// Calls `visit(place in voters, its column)` for each of `voters`, in order.
    pub fn columns(&self, voters: &[Node], mut visit: impl FnMut(usize, &Column) + Send) -> Result<()> {
        if let Some(columns) = &self.remembered {
            for (at, &voter) in voters.iter().enumerate() {
                visit(at, &columns[voter as usize]);
            }
            return Ok(());
        }
        if let Some(local) = &self.local {
            return self.in_batches(
                voters,
                |voter, scratch| local.column(&self.index, voter, scratch),
                visit,
            );
        }
        if self.index.definition.raw.row.is_some() {
            let row =
                |voter, scratch: &mut _| self.index.row(voter, scratch).unwrap_or(Ok(Column::default()));
            return self.in_batches(voters, row, visit);
        }
        let width = ((1 << 23) / self.nodes().max(1)).clamp(8, 64);
        let total = voters.len();
        for (batch, voters) in voters.chunks(width).enumerate() {
            progress("voting", batch * width, total);
            let mut rising = voters.to_vec();
            rising.sort_unstable();
            rising.dedup();
            let units = Block::from_rows(rising.len(), voters.len(), |at, row| {
                for (unit, &voter) in row.iter_mut().zip(voters) {
                    *unit = f64::from(voter == rising[at]);
                }
            });
            let block = self.sparse_product(&rising, &units, 1)?;
            let column = |at: usize| {
                let entries = (0..).zip(block.iter().skip(at).step_by(voters.len()));
                let (nodes, scores) = entries.filter(|&(_, &score)| score != 0.0).unzip();
                Column { nodes, scores }
            };
            let columns: Vec<_> = (0..voters.len()).into_par_iter().map(column).collect();
            for (at, column) in columns.iter().enumerate() {
                visit(batch * width + at, column);
            }
        }
        Ok(())
    }

    /// Row `node` of `S`: how much it counts the vote of each node. `choice` is what was prepared.
    pub fn row(&self, choice: &Choice, node: Node) -> Result<Column> {
        let mut row = Column::default();
        let mut keep = |_, column: &Column| row = column.clone();
        if self.index.graph.is_directed() && self.index.definition.has(abi::ONE_WAY) {
            choice.prepare(&self.index.graph.reversed())?.columns(&[node], &mut keep)?;
        } else {
            self.columns(&[node], &mut keep)?;
        }
        Ok(row)
    }

    /// Works out a batch of columns side by side while it visits the last batch in order, so that sums
    /// never depend on the threads.
    fn in_batches(
        &self,
        voters: &[Node],
        column: impl Fn(Node, &mut Scratch) -> Result<Column> + Sync,
        mut visit: impl FnMut(usize, &Column) + Send,
    ) -> Result<()> {
        let pool = || self.scratch.lock().unwrap_or_else(PoisonError::into_inner);
        let size = ((1 << 25) / self.nodes().max(1)).clamp(32, 1024);
        let compute = |first: usize| -> Vec<Result<Column>> {
            let batch = voters[first.min(voters.len())..].par_iter().take(size);
            let work = batch.map(|&voter| {
                let mut scratch = pool().pop().unwrap_or_default();
                column(voter, &mut scratch).inspect(|_| pool().push(scratch))
            });
            work.collect()
        };
        let mut ready = compute(0);
        for first in (0..voters.len()).step_by(size) {
            progress("voting", first, voters.len());
            let visit_ready =
                || (first..).zip(ready).try_for_each(|(at, column)| column.map(|column| visit(at, &column)));
            let (visited, next) = rayon::join(visit_ready, || compute(first + size));
            visited?;
            ready = next;
        }
        Ok(())
    }
}

/// The nodes whose rows of a block are not all zero.
pub(crate) fn voters(x: &[f64], width: usize) -> Vec<Node> {
    let rows = x.par_chunks_exact(width).with_min_len(1 << 12).enumerate();
    rows.filter(|(_, row)| row.iter().any(|&value| value != 0.0)).map(|(node, _)| node as Node).collect()
}

/// `out += column · votes`, where `votes` is one row of X.
fn add_votes(out: &mut Block, column: &Column, votes: &[f64]) {
    let cast: Vec<_> = votes.iter().copied().enumerate().filter(|&(_, vote)| vote != 0.0).collect();
    // These loops wait on memory, and the shorter they are, the more misses are in flight at once.
    let (width, out) = (out.width(), &mut **out);
    let rows = column.iter().map(|(node, score)| (node as usize * width, score));
    match cast[..] {
        [(at, vote)] => {
            for (row, score) in rows {
                out[row + at] += score * vote;
            }
        }
        _ if 8 * cast.len() <= width => {
            for (row, score) in rows {
                for &(at, vote) in &cast {
                    out[row + at] += score * vote;
                }
            }
        }
        _ => {
            for (row, score) in rows {
                for (sum, vote) in out[row..].iter_mut().zip(votes) {
                    *sum += score * vote;
                }
            }
        }
    }
}
