//! What the host lends to an index: the graph, a block to multiply, and room for a row.

use std::ops::{Deref, DerefMut, Range};
use std::slice;

use crate::{Attributes, Error, Result, abi};

/// A simple graph on the nodes `0..nodes()`. If it is directed, a node's neighbours are its successors.
#[derive(Clone, Copy, Debug)]
pub struct Graph<'a> {
    /// No reference, since an older host's struct is shorter than ours.
    raw: *const abi::Graph,
    reversed: bool,
    offsets: &'a [u64],
    targets: &'a [u32],
    weights: Option<&'a [f64]>,
}

// SAFETY: the graph does not change while it is lent, and the host's functions may be called on any thread.
unsafe impl Send for Graph<'_> {}
// SAFETY: as above.
unsafe impl Sync for Graph<'_> {}

impl<'a> Graph<'a> {
    /// # Safety
    /// `raw` must be a graph as some version of the ABI describes it, and last for `'a`.
    pub(crate) unsafe fn lent(raw: *const abi::Graph, reversed: bool) -> Self {
        // SAFETY: there is an offset for each node and one more, which counts the targets and the weights.
        unsafe {
            let (rows, nodes) =
                (if reversed { (*raw).backward } else { (*raw).forward }, (*raw).nodes as usize);
            let offsets = slice::from_raw_parts(rows.offsets, nodes + 1);
            let entries = offsets[nodes] as usize;
            let weights = (!rows.weights.is_null()).then(|| slice::from_raw_parts(rows.weights, entries));
            Self { raw, reversed, offsets, targets: slice::from_raw_parts(rows.targets, entries), weights }
        }
    }

    pub fn nodes(self) -> u32 {
        (self.offsets.len() - 1) as u32
    }

    pub fn is_directed(self) -> bool {
        // SAFETY: every version has this field.
        unsafe { (*self.raw).directed != 0 }
    }

    /// The nodes' attributes. They are lent to an index whose [`About`](crate::About) says `.attributes()`.
    pub fn attributes(self) -> Result<Attributes<'a>> {
        let Some(raw) = self.since_1_1() else {
            return Err(Error::Refused(
                "it needs attributes, which this nodekin is too old to read".to_owned(),
            ));
        };
        // SAFETY: the host lends the attributes with the graph.
        let attributes =
            unsafe { raw.attributes.as_ref().map(|raw| Attributes::lent(raw, self.nodes() as usize)) };
        attributes.ok_or_else(|| {
            Error::Failed("it reads attributes, so its About must say .attributes()".to_owned())
        })
    }

    /// The same graph with its arrows turned round. It costs nothing.
    pub fn reversed(self) -> Self {
        // SAFETY: `raw` was fit to make `self`.
        unsafe { Self::lent(self.raw, !self.reversed) }
    }

    /// In rising order.
    #[inline]
    pub fn neighbours(self, node: u32) -> &'a [u32] {
        &self.targets[self.span(node)]
    }

    /// Each neighbour with the weight of its edge, which is 1 in an unweighted graph.
    #[inline]
    pub fn edges(self, node: u32) -> impl Iterator<Item = (u32, f64)> + 'a {
        self.span(node).map(move |at| (self.targets[at], self.weights.map_or(1.0, |weights| weights[at])))
    }

    /// The count of a node's neighbours, or the sum of its absolute weights.
    #[inline]
    pub fn degree(self, node: u32) -> f64 {
        match self.weights {
            Some(_) => self.edges(node).fold(0.0, |sum, (_, weight)| sum + weight.abs()),
            None => self.span(node).len() as f64,
        }
    }

    /// Writes `A·X` over `out`, by the host's tuned and parallel kernel.
    /// Both blocks have a row of equally many numbers for each node.
    pub fn multiply(self, x: &[f64], out: &mut [f64]) {
        let width = x.len().checked_div(self.nodes() as usize).unwrap_or(0);
        assert!(
            x.len() == out.len() && x.len() == width * self.nodes() as usize,
            "blocks need a row for each node"
        );
        if width > 0 {
            // SAFETY: both blocks have the size that the host expects, and cannot overlap.
            let status = unsafe {
                ((*self.raw).multiply)(
                    self.raw,
                    self.reversed.into(),
                    x.as_ptr(),
                    width as u64,
                    out.as_mut_ptr(),
                )
            };
            assert_eq!(status, abi::OK, "the host could not multiply");
        }
    }

    /// `A·X`, as a new block.
    pub fn times(self, x: &[f64]) -> Block {
        let mut out = Block::zeros(x.len());
        self.multiply(x, &mut out);
        out
    }

    /// Tells the user one line, such as the value chosen for a parameter.
    pub fn note(self, text: &str) {
        // SAFETY: the host copies the text before it returns.
        unsafe { ((*self.raw).note)(self.raw, abi::Text::new(text)) }
    }

    /// Tells the user that the scores are approximate, and why. Call it in `prepare`; experiments record it.
    pub fn note_approximation(self, reason: &str) {
        match self.since_1_1() {
            // SAFETY: the host copies the text before it returns.
            Some(raw) => unsafe { (raw.note_approximation)(raw, abi::Text::new(reason)) },
            None => self.note(reason),
        }
    }

    /// The matrix in compressed-row form: offsets, targets, and any weights beside the targets.
    pub fn compressed_rows(self) -> (&'a [u64], &'a [u32], Option<&'a [f64]>) {
        (self.offsets, self.targets, self.weights)
    }

    /// The host's struct, if it has the fields of version 1.1.
    fn since_1_1(self) -> Option<&'a abi::Graph> {
        // SAFETY: the size comes first, and tells whether the rest is there.
        unsafe { ((*self.raw).size >= size_of::<abi::Graph>() as u64).then(|| &*self.raw) }
    }

    #[inline]
    fn span(self, node: u32) -> Range<usize> {
        self.offsets[node as usize] as usize..self.offsets[node as usize + 1] as usize
    }
}

/// Numbers of an index's own. They start on a cache line, which makes a product with them faster than with a `Vec`.
#[derive(Debug)]
pub struct Block {
    room: Vec<f64>,
    numbers: Range<usize>,
}

impl Block {
    pub fn zeros(length: usize) -> Self {
        let room = vec![0.0; length + 8];
        let start = room.as_ptr().align_offset(64).min(8);
        Self { room, numbers: start..start + length }
    }
}

impl Deref for Block {
    type Target = [f64];

    fn deref(&self) -> &[f64] {
        &self.room[self.numbers.clone()]
    }
}

impl DerefMut for Block {
    fn deref_mut(&mut self) -> &mut [f64] {
        &mut self.room[self.numbers.clone()]
    }
}

/// The block `X`: a row of `width()` numbers for each node. It dereferences to all of them, row after row.
#[derive(Clone, Copy, Debug)]
pub struct Columns<'a> {
    pub(crate) values: &'a [f64],
    pub(crate) width: usize,
    pub(crate) group: usize,
}

impl<'a> Columns<'a> {
    pub fn width(self) -> usize {
        self.width
    }

    /// Each run of this many columns is one vote. An iterative method should make a node's error small
    /// beside that node's largest score in the run.
    pub fn group(self) -> usize {
        self.group
    }

    #[inline]
    pub fn row(self, node: u32) -> &'a [f64] {
        &self.values[node as usize * self.width..][..self.width]
    }
}

impl Deref for Columns<'_> {
    type Target = [f64];

    fn deref(&self) -> &[f64] {
        self.values
    }
}

/// The block `X`, by the rows that are not zero. Those are the known nodes, which are usually few.
#[derive(Clone, Copy, Debug)]
pub struct SparseColumns<'a> {
    pub(crate) nodes: &'a [u32],
    pub(crate) rows: Columns<'a>,
}

impl<'a> SparseColumns<'a> {
    pub fn width(self) -> usize {
        self.rows.width
    }

    /// As [`Columns::group`].
    pub fn group(self) -> usize {
        self.rows.group
    }

    /// Each listed node, rising, with its row.
    pub fn rows(self) -> impl ExactSizeIterator<Item = (u32, &'a [f64])> + Clone {
        self.nodes.iter().copied().zip(self.rows.values.chunks_exact(self.rows.width))
    }
}

/// One row of `S`, all zero at first. Its cost is that of the entries touched, not of the graph.
#[derive(Debug)]
pub struct Row<'a> {
    nodes: &'a mut [u32],
    scores: &'a mut [f64],
    slots: &'a mut [u32],
    count: &'a mut u64,
}

impl<'a> Row<'a> {
    /// # Safety
    /// `raw` must be a row as the ABI describes it, for a graph of this many nodes.
    #[doc(hidden)]
    pub unsafe fn lent(raw: &'a mut abi::Row, nodes: usize) -> Self {
        // SAFETY: each of the three arrays has a place for every node.
        unsafe {
            Self {
                nodes: slice::from_raw_parts_mut(raw.nodes, nodes),
                scores: slice::from_raw_parts_mut(raw.scores, nodes),
                slots: slice::from_raw_parts_mut(raw.slots, nodes),
                count: &mut raw.count,
            }
        }
    }

    /// Adds `amount` to the entry for `node`.
    #[inline]
    pub fn add(&mut self, node: u32, amount: f64) {
        let Some(slot) = self.slots.get_mut(node as usize) else {
            panic!("node {node} is out of range: the graph has {} nodes", self.nodes.len());
        };
        if *slot == 0 {
            let at = *self.count as usize;
            (self.nodes[at], self.scores[at]) = (node, amount);
            *self.count += 1;
            *slot = at as u32 + 1;
        } else {
            self.scores[*slot as usize - 1] += amount;
        }
    }

    /// The entries touched so far, to be changed in place.
    pub fn entries(&mut self) -> impl Iterator<Item = (u32, &mut f64)> {
        self.nodes[..*self.count as usize].iter().copied().zip(self.scores.iter_mut())
    }
}
