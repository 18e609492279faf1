//! What a format's reader hands over: edges between keys, and the nodes' attributes.

use std::ops::Range;

use encoding_rs::Encoding;
use nodekin_graph::{EdgeChunk, Random};
use nodekin_support::text::counted;

use crate::keys::{Key, Keys};
use crate::nodes::NodeTable;
use crate::options::Options;

/// How many edges go into one chunk: enough for huge pages, and few enough to share out.
pub const CHUNK: usize = 1 << 19;

#[derive(Default)]
pub struct Draft {
    pub keys: Keys,
    /// The ends are keys. The weights are there with `--weighted` alone.
    pub chunks: Vec<EdgeChunk>,
    pub nodes: NodeTable,
    /// Ids that exist by a count, without being listed.
    pub counted: Range<u64>,
    /// The ids are mere places in the file, so the names are better ones.
    pub prefers_names: bool,
    /// The places of the ends' columns, in a table.
    pub end_columns: Option<[usize; 2]>,
    /// How the ids of two kinds of node were kept apart.
    pub sides: Option<Sides>,
    /// The file's code page, if it had to be guessed.
    pub code_page: Option<&'static Encoding>,
    pub tally: Tally,
    pub notes: Vec<String>,
}

/// The sources and the targets of a bipartite graph.
pub struct Sides {
    pub names: [String; 2],
    /// What their ids begin with in the graph.
    pub prefixes: [String; 2],
}

/// What a file says of an edge's direction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arrow {
    Directed,
    Undirected,
    Unstated,
}

/// Counts of edges that the user is told of.
#[derive(Clone, Copy, Default)]
pub struct Tally {
    pub directed: usize,
    pub undirected: usize,
    /// With `--weighted`, those that were given the weight 1 for want of their own.
    pub weightless: usize,
}

impl Draft {
    pub fn edges(&self) -> usize {
        self.chunks.iter().map(|chunk| chunk.ends.len()).sum()
    }

    /// Adds edges that are all alike in direction.
    pub fn add(&mut self, chunks: Vec<EdgeChunk>, arrow: Arrow, options: &Options) {
        for chunk in chunks.into_iter().filter(|chunk| !chunk.ends.is_empty()) {
            match arrow {
                Arrow::Directed => self.tally.directed += chunk.ends.len(),
                Arrow::Undirected => self.tally.undirected += chunk.ends.len(),
                Arrow::Unstated => {}
            }
            if arrow == Arrow::Undirected && options.direction.is_some() {
                let mut back = chunk.clone();
                retain(&mut back, |[from, to]| from != to);
                for ends in back.ends.iter_mut() {
                    ends.reverse();
                }
                self.chunks.push(back);
            }
            self.chunks.push(chunk);
        }
    }

    /// Adds the entries of a matrix. One that equals its transpose is an undirected graph, whose
    /// weights would be doubled by reading both halves.
    pub fn add_matrix(&mut self, mut chunks: Vec<EdgeChunk>, options: &Options) {
        let symmetric = is_symmetric(&chunks);
        if symmetric {
            for chunk in chunks.iter_mut() {
                retain(chunk, |[from, to]| from <= to);
            }
        }
        self.add(chunks, if symmetric { Arrow::Undirected } else { Arrow::Directed }, options);
    }

    pub fn note_unused_weights(&mut self, place: &str) {
        self.notes.push(format!("the weights{place} are not used; --weighted uses them"));
    }

    /// Tells what became of the directions and of missing weights.
    pub fn note_tally(&mut self, options: &Options) {
        let Tally { directed, undirected, weightless } = self.tally;
        if options.direction.is_none() && directed > 0 {
            self.notes
                .push(format!("ignored the direction of {}; --direction uses it", counted(directed, "edge")));
        }
        if options.direction.is_some() && undirected > 0 {
            self.notes
                .push(format!("--direction takes {} both ways", counted(undirected, "undirected edge")));
        }
        if weightless > 0 {
            let edges = counted(weightless, "edge");
            self.notes
                .push(format!("found no weight for {edges} and took 1; --weight-column names the weights"));
        }
    }
}

impl std::ops::AddAssign for Tally {
    fn add_assign(&mut self, other: Self) {
        self.directed += other.directed;
        self.undirected += other.undirected;
        self.weightless += other.weightless;
    }
}

/// Compares sums of 64-bit hashes over the two triangles, which takes no memory and no sorting.
pub fn is_symmetric(chunks: &[EdgeChunk]) -> bool {
    let mut balance = 0u64;
    for chunk in chunks {
        for (at, &[from, to]) in chunk.ends.iter().enumerate() {
            let weight = chunk.weights.get(at).map_or(0, |weight| weight.to_bits());
            let hash =
                Random::new(u64::from(from.min(to)) << 32 | u64::from(from.max(to))).with(weight).bits();
            balance = balance.wrapping_add(hash.wrapping_mul(from.cmp(&to) as i64 as u64));
        }
    }
    balance == 0
}

fn retain(chunk: &mut EdgeChunk, keep: impl Fn([Key; 2]) -> bool) {
    let mut ends = chunk.ends.iter();
    chunk.weights.retain(|_| ends.next().is_some_and(|&ends| keep(ends)));
    chunk.ends.retain(|&ends| keep(ends));
}

/// Appends an edge to the last chunk, or to a new one.
#[inline]
pub fn push_edge(chunks: &mut Vec<EdgeChunk>, ends: [Key; 2], weight: Option<f64>) {
    let chunk = match chunks.last_mut() {
        Some(chunk) if chunk.ends.len() < CHUNK => chunk,
        _ => chunks.push_mut(EdgeChunk::default()),
    };
    chunk.ends.push(ends);
    chunk.weights.extend(weight);
}
