//! The sizes past which a file is refused. `docs/formats.md` lists them for users.

use std::ops::Range;

use nodekin_support::memory;
use nodekin_support::text::counted;

use crate::error::{Error, Result, refuse};
use crate::options::Options;

pub const NODES: usize = 2_000_000_000;
pub const EDGES: usize = 100_000_000_000;
pub const CLASSES: usize = 10_000;
/// Of a table, or the attributes of a graph file.
pub const COLUMNS: usize = 100_000;
/// The categories, items or words that are kept of one column of attributes.
pub const TERMS: usize = 50_000;
/// Of all attributes together. It admits the 2²⁰ columns of scikit-learn's hashing vectorizer.
pub const FEATURES: usize = 2_000_000;
pub const LINE_BYTES: usize = 16 << 20;
pub const NESTING: usize = 200;
pub const CONFIG_BYTES: usize = 16 << 20;
/// A packed file may unpack to this many bytes, or to `UNPACK_RATIO` times its size if that is more.
pub const UNPACKED_BYTES: u64 = 64 << 20;
pub const UNPACK_RATIO: u64 = 200;
/// A header may declare this many nodes, and one more for each byte of its file.
const DECLARED_NODES: u64 = 10_000_000;
/// A file's shorthand may stand for this many edges or values, and four more for each of its bytes.
const EXPANSION: usize = 10_000_000;

/// The ids `1..=count` that a header declares, unless a file of `bytes` cannot justify so many.
pub fn declared_nodes(count: u64, bytes: u64) -> Result<Range<u64>> {
    let most = (DECLARED_NODES + bytes).min(NODES as u64);
    if count > most {
        refuse!(
            "the header declares {}, and the limit for a file of this size is {}; correct the count",
            counted(count as usize, "node"),
            counted(most as usize, "node")
        );
    }
    Ok(1..count + 1)
}

/// Counts the edges or cells that a file's shorthand stands for, so that a small file cannot swell without end.
pub struct Expansion {
    left: usize,
}

impl Expansion {
    pub fn of(bytes: usize) -> Self {
        Self { left: EXPANSION + 4 * bytes }
    }

    pub fn add(&mut self, count: usize) -> Result<()> {
        let Some(left) = self.left.checked_sub(count) else {
            refuse!(
                "this stands for more edges or values than the limit for a file of its size; save it as a table"
            )
        };
        self.left = left;
        Ok(())
    }
}

pub fn nesting(depth: usize) -> Result<()> {
    if depth > NESTING {
        refuse!("the nesting is deeper than the limit of {NESTING} levels; no graph file needs so many");
    }
    Ok(())
}

/// Refuses a graph that cannot be built in the memory that is left, `held` of its edges being read already.
pub fn room_for_graph(nodes: usize, edges: usize, held: usize, options: &Options) -> Result<()> {
    if edges > EDGES {
        refuse!("the graph has more than the limit of {}", counted(EDGES, "edge"));
    }
    let (to_hold, to_sort) = if options.weighted { (16, 32) } else { (8, 8) };
    let bytes = nodes * 32 + (edges - held) * to_hold + edges * to_sort;
    room(bytes, &format!("loading {}", counted(edges, "edge")))
}

/// Refuses a `job` that needs more memory than is left.
pub fn room(bytes: usize, job: &str) -> Result<()> {
    // Asking the system takes longer than reading a small file.
    if bytes < 16 << 20 { Ok(()) } else { memory::require(bytes as f64, job).map_err(Error::new) }
}
