//! The walks of a local index that avoid hubs, taken from the side of the node that is voted on.
//!
//! Each node looks at its neighbours' known neighbours. So it counts in a table with a place for each voter,
//! which is small enough to stay in the cache, and it writes only its own row of scores.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use nodekin_graph::{Block, Graph, Node, prefetch};
use nodekin_support::interrupt;

use super::TwoSteps;
use super::lists::Lists;
use crate::Result;
use crate::host::Prepared;

/// Pairs that go to the index in one call.
const BATCH: usize = 2048;
/// Nodes whose walks are fetched together.
const LOOKAHEAD: usize = 16;

impl TwoSteps {
    /// Adds to `out` what the product has beyond [`Self::add_hub_votes`].
    pub(super) fn add_other_votes(
        &self,
        index: &Prepared,
        voters: &[Node],
        x: &Block,
        out: &mut Block,
    ) -> Result<()> {
        let voters = Voters::new(self, index.graph, x, voters);
        let tables = Mutex::new(Vec::new());
        let pool = || tables.lock().unwrap_or_else(PoisonError::into_inner);
        let outcomes = index.graph.forward().map_pieces(x.width(), out, |nodes, out| {
            interrupt::check();
            let mut table = pool().pop().unwrap_or_else(|| vec![0.0; voters.nodes.len()]);
            self.gather(index, &voters, nodes, &mut table, out).map(|()| pool().push(table))
        });
        outcomes.into_iter().collect()
    }

    /// `common` has a zero for each voter, before and after.
    fn gather(
        &self,
        index: &Prepared,
        voters: &Voters,
        nodes: Range<usize>,
        common: &mut [f64],
        out: &mut [f64],
    ) -> Result<()> {
        let (width, first, mut pairs) = (out.len() / nodes.len(), nodes.start, Pairs::default());
        let (mut walks, mut met) = (Walks::default(), Vec::new());
        for start in nodes.clone().step_by(LOOKAHEAD) {
            let nodes = start..nodes.end.min(start + LOOKAHEAD);
            walks.fetch(index.graph, voters, nodes.clone());
            for (node, span) in nodes.zip(walks.starts.windows(2)) {
                let lists = &walks.lists[span[0]..span[1]];
                met.resize(met.len().max(lists.iter().map(|(list, _)| list.len()).sum()), 0);
                let mut count = 0;
                for &(list, weight) in lists {
                    for &(voter, other) in list {
                        // Whether a voter is new cannot be predicted, so it is listed without a branch.
                        met[count] = voter;
                        count += usize::from(common[voter] == 0.0);
                        common[voter] += if weight < other { weight } else { other };
                        prefetch(&raw const voters.degrees[voter]);
                    }
                }
                let row = (node - first) * width;
                for &voter in &met[..count] {
                    let walked = std::mem::take(&mut common[voter]);
                    let at_hubs = self.shared_hubs(node, voters.nodes[voter] as usize);
                    let degrees = [self.degrees[node], voters.degrees[voter]];
                    pairs.push(walked + at_hubs, degrees, (row, voter, 1.0));
                    pairs.push(at_hubs, degrees, (row, voter, -1.0));
                }
                if pairs.common.len() >= BATCH {
                    pairs.cast(index, voters, out)?;
                }
            }
        }
        pairs.cast(index, voters, out)
    }
}

/// The two-step walks from a run of nodes to the voters.
#[derive(Default)]
struct Walks<'a> {
    middles: Vec<(Node, f64)>,
    /// For each edge that leads on to voters: those voters, and its weight.
    lists: Vec<(&'a [(usize, f64)], f64)>,
    /// Where each node's lists start, and then where the last end.
    starts: Vec<usize>,
}

impl<'a> Walks<'a> {
    /// No loop here has a branch that depends on what it reads, so their cache misses overlap.
    fn fetch(&mut self, graph: &Graph, voters: &'a Voters, nodes: Range<usize>) {
        let (rows, mut count) = (graph.forward(), 0);
        let edges: usize = nodes.clone().map(|node| rows.neighbours(node as Node).len()).sum();
        self.middles.resize(self.middles.len().max(edges), (0, 0.0));
        self.starts.clear();
        self.starts.push(0);
        for node in nodes {
            for (middle, weight) in rows.edges(node as Node) {
                self.middles[count] = (middle, weight);
                count += (voters.has_voters[middle as usize / 64] >> (middle % 64) & 1) as usize;
            }
            self.starts.push(count);
        }
        self.lists.clear();
        self.lists.extend(self.middles[..count].iter().map(|&(middle, weight)| {
            let list = voters.adjacent.get(middle as usize);
            prefetch(list.as_ptr());
            (list, weight)
        }));
    }
}

/// The voters, which go by their places in `nodes`.
struct Voters<'a> {
    nodes: &'a [Node],
    degrees: Vec<f64>,
    /// For each node of the graph but the hubs: the voters with an edge to it, and its weight.
    adjacent: Lists,
    /// A bit for each node that has such voters. Unlike the lists, it stays in the cache.
    has_voters: Vec<u64>,
    /// For each voter: the columns of X in which it votes, and by how much.
    votes: Lists,
}

impl<'a> Voters<'a> {
    fn new(steps: &TwoSteps, graph: &Graph, x: &Block, nodes: &'a [Node]) -> Self {
        let edges = || {
            let all = nodes
                .iter()
                .enumerate()
                .flat_map(|(voter, &node)| graph.forward().edges(node).map(move |edge| (voter, edge)));
            let light = all.filter(|&(_, (middle, _))| {
                steps.kinds.is_empty() || !super::is_hub(graph, middle, steps.hub_degree)
            });
            light.map(|(voter, (middle, weight))| (middle as usize, (voter, weight)))
        };
        let degrees = nodes.iter().map(|&node| steps.degrees[node as usize]).collect();
        let mut has_voters = vec![0; graph.nodes().div_ceil(64)];
        for (middle, _) in edges() {
            has_voters[middle / 64] |= 1 << (middle % 64);
        }
        Self {
            nodes,
            degrees,
            adjacent: Lists::new(graph.nodes(), edges),
            has_voters,
            votes: Lists::of_nonzeros(x),
        }
    }
}

/// Pairs of a node and a voter that wait to be scored.
#[derive(Default)]
struct Pairs {
    common: Vec<f64>,
    kx: Vec<f64>,
    ky: Vec<f64>,
    /// Where the node's row starts, the voter, and whether the score is added or taken away.
    uses: Vec<(usize, usize, f64)>,
}

impl Pairs {
    #[inline]
    fn push(&mut self, common: f64, [kx, ky]: [f64; 2], used: (usize, usize, f64)) {
        if common > 0.0 {
            self.common.push(common);
            self.kx.push(kx);
            self.ky.push(ky);
            self.uses.push(used);
        }
    }

    fn cast(&mut self, index: &Prepared, voters: &Voters, out: &mut [f64]) -> Result<()> {
        let scores = index.local(&self.common, &self.kx, &self.ky)?;
        for ((row, voter, sign), score) in self.uses.drain(..).zip(scores) {
            for &(column, vote) in voters.votes.get(voter) {
                out[row + column] += sign * score * vote;
            }
        }
        [&mut self.common, &mut self.kx, &mut self.ky].into_iter().for_each(Vec::clear);
        Ok(())
    }
}
