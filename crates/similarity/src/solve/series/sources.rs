//! The right-hand side of a series. Most nodes have no label, so only the other rows are kept.

use std::ops::Range;

use nodekin_graph::{Block, Node};

/// A number for each node, or `None` for all ones: the matrix W of `W·(I − M)⁻¹·W⁻¹·X`.
pub(crate) type Scaling<'a> = Option<&'a [f64]>;

/// `W⁻¹·X` for each of some scalings, side by side, so that they share their passes over the edges.
pub(crate) struct Sources<'a> {
    /// Rising.
    pub(super) nodes: Vec<Node>,
    /// A row for each of `nodes`.
    pub(super) rows: Block,
    pub(super) scalings: &'a [Scaling<'a>],
    /// Each run of this many columns is one vote, and is judged apart.
    pub(super) group: usize,
}

/// Up to this many columns, two scalings side by side cost less than one after the other.
const NARROW: usize = 8;

impl<'a> Sources<'a> {
    /// `x` gives rising nodes and their rows of X, each of which is multiplied by `factor`.
    pub fn new<'x>(
        x: impl Iterator<Item = (Node, &'x [f64])>,
        [width, group]: [usize; 2],
        factor: f64,
        scalings: &'a [Scaling<'a>],
    ) -> Self {
        let (nodes, rows): (Vec<Node>, Vec<_>) = x.unzip();
        let rows = Block::from_rows(nodes.len(), scalings.len() * width, |at, row| {
            for (part, scaling) in row.chunks_exact_mut(width).zip(scalings) {
                let factor = factor / scaling.map_or(1.0, |scaling| scaling[nodes[at] as usize]);
                for (b, x) in part.iter_mut().zip(rows[at]) {
                    *b = factor * x;
                }
            }
        });
        Self { nodes, rows, scalings, group }
    }

    /// The width of X.
    pub(super) fn width(&self) -> usize {
        self.rows.width() / self.scalings.len()
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = (Node, &[f64])> {
        self.nodes.iter().copied().zip(self.rows.chunks_exact(self.rows.width()))
    }

    /// The same, cut into parts that are each worth summing in one go.
    pub(super) fn parts(&self) -> impl Iterator<Item = Self> {
        let (width, together) = (self.width(), if self.width() <= NARROW { self.scalings.len() } else { 1 });
        self.scalings.chunks(together).enumerate().map(move |(at, scalings)| Self {
            nodes: self.nodes.clone(),
            rows: self.rows.columns(at * together * width, scalings.len() * width),
            scalings,
            group: self.group,
        })
    }

    /// The vote that starts at the column `first` of X, with only its own nodes.
    pub(super) fn vote(&self, first: usize) -> Self {
        let own = |at: usize| {
            self.rows.row(at as Node).chunks_exact(self.width()).flat_map(|x| &x[first..][..self.group])
        };
        let places: Vec<usize> = (0..self.nodes.len()).filter(|&at| own(at).any(|&b| b != 0.0)).collect();
        let rows = Block::from_rows(places.len(), self.scalings.len() * self.group, |at, row| {
            for (to, from) in row.iter_mut().zip(own(places[at])) {
                *to = *from;
            }
        });
        Self { nodes: places.iter().map(|&at| self.nodes[at]).collect(), rows, ..*self }
    }

    /// The same on a renumbered graph. The scalings stay by node.
    pub(super) fn moved(&self, position: impl Fn(Node) -> Node) -> Self {
        let mut moved: Vec<_> = self.iter().map(|(node, row)| (position(node), row)).collect();
        moved.sort_unstable_by_key(|source| source.0);
        let rows =
            Block::from_rows(moved.len(), self.rows.width(), |at, row| row.copy_from_slice(moved[at].1));
        Self { nodes: moved.iter().map(|source| source.0).collect(), rows, ..*self }
    }

    /// Adds the sources among `nodes` to `rows`, which are those nodes' rows of a block.
    #[inline]
    pub(super) fn add_to(&self, nodes: Range<usize>, rows: &mut [f64]) {
        let place = |bound: usize| self.nodes.partition_point(|&node| (node as usize) < bound);
        for at in place(nodes.start)..place(nodes.end) {
            let row = &mut rows[(self.nodes[at] as usize - nodes.start) * self.rows.width()..];
            for (sum, b) in row.iter_mut().zip(self.rows.row(at as Node)) {
                *sum += b;
            }
        }
    }

    /// Scales a node's row of the series' `sums` back, and adds its parts to the node's row of the result.
    #[inline(always)]
    pub(super) fn add_row(&self, node: usize, sums: &[f64], out: &mut [f64]) {
        for (at, scaling) in self.scalings.iter().enumerate() {
            let (factor, part) = (scaling.map_or(1.0, |scaling| scaling[node]), &sums[at * out.len()..]);
            for (out, sum) in out.iter_mut().zip(part) {
                *out += factor * sum;
            }
        }
    }
}
