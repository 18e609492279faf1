//! The C ABI between nodekin and a plugin. `include/nodekin_plugin.h` is generated from this file.
//!
//! Rust authors never touch it: the `export!` macro does.

use std::ffi::c_void;

/// Host and plugin must have the same major version.
pub const MAJOR: u32 = 1;
/// A minor version only appends fields to the structs that carry their size, or adds flags.
pub const MINOR: u32 = 1;

/// Status: all is well.
pub const OK: u32 = 0;
/// Status: the graph or a setting does not suit the index. The user sees the message, and exit code 2.
pub const REFUSED: u32 = 1;
/// Status: anything else went wrong. The user sees the message, and exit code 1.
pub const FAILED: u32 = 2;

/// Index flag: it has a form for weighted graphs.
pub const WEIGHTS: u64 = 1;
/// Index flag: it has a form for directed graphs.
pub const DIRECTIONS: u64 = 2;
/// Index flag: on a directed graph S is not symmetric, and turning the arrows round transposes it.
pub const ONE_WAY: u64 = 4;
/// Index flag: it copes with negative weights.
pub const SIGNS: u64 = 8;
/// Index flag: it looks past two steps.
pub const GLOBAL: u64 = 16;
/// Index flag: it reads the nodes' attributes, and a graph without any is refused. Since version 1.1.
pub const ATTRIBUTES: u64 = 32;

/// Parameter kind: a finite number.
pub const REAL: u32 = 0;
/// Parameter kind: a whole number.
pub const INTEGER: u32 = 1;
/// Parameter kind: 0 for false, 1 for true.
pub const FLAG: u32 = 2;

/// Open end: `min` itself is not allowed.
pub const OPEN_MIN: u32 = 1;
/// Open end: `max` itself is not allowed.
pub const OPEN_MAX: u32 = 2;

/// The bytes in a message.
pub const MESSAGE_SIZE: usize = 1024;

/// UTF-8 text, with no terminator.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct Text {
    pub data: *const u8,
    pub length: u64,
}

/// Room for the reason of a status other than OK: UTF-8, ended by a zero byte.
#[repr(C)]
pub struct Message {
    pub text: [u8; MESSAGE_SIZE],
}

/// What the entry point `nodekin_plugin` returns. It, and all it points to, must live for ever.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct Library {
    pub major: u32,
    pub minor: u32,
    /// The size of this struct, as the plugin was compiled.
    pub size: u64,
    /// The plugin's own version, which goes into the results.
    pub version: Text,
    pub indices: *const *const Index,
    pub index_count: u64,
}

/// One index. It needs `local`, `row`, `product` or `sparse_product`; any other function may be null.
///
/// Those four may be called on many threads at once, and must not change `state`.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct Index {
    /// The size of this struct, as the plugin was compiled.
    pub size: u64,
    pub name: Text,
    pub summary: Text,
    pub flags: u64,
    pub parameters: *const Parameter,
    pub parameter_count: u64,
    /// Refuses cheaply what `prepare` would refuse.
    pub check: CheckFunction,
    /// Makes the state for one graph. `values` has a number for each parameter, in their order.
    pub prepare: PrepareFunction,
    /// Frees what `prepare` made, if that succeeded.
    pub destroy: DestroyFunction,
    /// Scores `count` pairs from their common neighbours and their two degrees.
    pub local: LocalFunction,
    /// Lists s(x, node) for every x where it is not 0.
    pub row: RowFunction,
    /// Writes S·X into `out`, which is zero at first.
    pub product: ProductFunction,
    /// The same, given only the rows of X that are not zero: one for each of `count` rising `nodes`.
    /// Since version 1.1.
    pub sparse_product: SparseProductFunction,
}

pub type CheckFunction =
    Option<unsafe extern "C" fn(graph: *const Graph, values: *const f64, message: *mut Message) -> u32>;
pub type PrepareFunction = Option<
    unsafe extern "C" fn(
        graph: *const Graph,
        values: *const f64,
        state: *mut *mut c_void,
        message: *mut Message,
    ) -> u32,
>;
pub type DestroyFunction = Option<unsafe extern "C" fn(state: *mut c_void)>;
pub type LocalFunction = Option<
    unsafe extern "C" fn(
        state: *const c_void,
        count: u64,
        common: *const f64,
        kx: *const f64,
        ky: *const f64,
        scores: *mut f64,
        message: *mut Message,
    ) -> u32,
>;
pub type RowFunction = Option<
    unsafe extern "C" fn(
        state: *const c_void,
        graph: *const Graph,
        node: u32,
        row: *mut Row,
        message: *mut Message,
    ) -> u32,
>;
pub type ProductFunction = Option<
    unsafe extern "C" fn(
        state: *const c_void,
        graph: *const Graph,
        x: *const Columns,
        out: *mut f64,
        message: *mut Message,
    ) -> u32,
>;
pub type SparseProductFunction = Option<
    unsafe extern "C" fn(
        state: *const c_void,
        graph: *const Graph,
        nodes: *const u32,
        count: u64,
        x: *const Columns,
        out: *mut f64,
        message: *mut Message,
    ) -> u32,
>;

#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct Parameter {
    pub name: Text,
    pub help: Text,
    pub kind: u32,
    pub open_ends: u32,
    pub min: f64,
    pub max: f64,
    /// NaN if the index works a value out itself; it is then given NaN.
    pub default_value: f64,
}

/// The graph, lent by the host from `prepare` until `destroy`.
#[repr(C)]
#[derive(Debug)]
pub struct Graph {
    /// The size of this struct, as the host was compiled.
    pub size: u64,
    pub nodes: u64,
    /// 0 or 1. An undirected graph has each edge in both of its ends' rows.
    pub directed: u64,
    /// A: each node's successors.
    pub forward: Adjacency,
    /// The transpose of A: each node's predecessors.
    pub backward: Adjacency,
    /// The host's own.
    pub host: *const c_void,
    /// Writes A·X over `out`, or with the transpose of A if `backward` is 1. The blocks must not overlap.
    pub multiply: unsafe extern "C" fn(
        graph: *const Graph,
        backward: u32,
        x: *const f64,
        width: u64,
        out: *mut f64,
    ) -> u32,
    /// Tells the user one line, such as the value chosen for a parameter.
    pub note: unsafe extern "C" fn(graph: *const Graph, text: Text),
    /// Tells the user, in `prepare`, that the scores are approximate and why. Since version 1.1.
    pub note_approximation: unsafe extern "C" fn(graph: *const Graph, reason: Text),
    /// Null unless the index has the flag `ATTRIBUTES`. Since version 1.1.
    pub attributes: *const Attributes,
}

/// The nodes' attributes, as numbered features: first the dense ones, and then the sparse ones.
#[repr(C)]
#[derive(Debug)]
pub struct Attributes {
    /// The size of this struct, as the host was compiled.
    pub size: u64,
    pub dense_features: u64,
    pub sparse_features: u64,
    /// A name for each feature, such as `age` or `country: Peru`.
    pub names: *const Text,
    /// A row of `dense_features` numbers for each node. NaN is a missing value.
    pub dense: *const f32,
    /// Node u's sparse entries are those from `offsets[u]` up to `offsets[u + 1]`.
    pub offsets: *const u64,
    /// Each entry's feature, less `dense_features`; rising within a node.
    pub indices: *const u32,
    /// Each entry's value, which is finite and not zero.
    pub values: *const f32,
}

/// Node u's neighbours are `targets[offsets[u]]` up to `targets[offsets[u + 1]]`, rising.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct Adjacency {
    pub offsets: *const u64,
    pub targets: *const u32,
    /// Beside the targets; null if the graph has no weights.
    pub weights: *const f64,
}

/// A block with a row of `width` numbers for each node, row after row.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct Columns {
    pub values: *const f64,
    pub width: u64,
    /// Each run of this many columns is one vote: a node's error counts against its largest score in the run.
    pub group: u64,
}

/// Room for one row of S. Each array has a place for every node.
#[repr(C)]
#[derive(Debug)]
pub struct Row {
    /// The nodes listed so far, in any order, each at most once.
    pub nodes: *mut u32,
    pub scores: *mut f64,
    /// 0 at first.
    pub count: u64,
    /// Scratch for finding a node in the list: zero at first. The host clears the listed nodes' slots.
    pub slots: *mut u32,
}

impl Text {
    pub const fn new(text: &str) -> Self {
        Self { data: text.as_ptr(), length: text.len() as u64 }
    }
}

impl Message {
    /// cbindgen:ignore
    pub const EMPTY: Self = Self { text: [0; MESSAGE_SIZE] };

    pub fn read(&self) -> String {
        String::from_utf8_lossy(self.text.split(|&byte| byte == 0).next().unwrap_or_default()).into_owned()
    }
}

impl From<&crate::Parameter> for Parameter {
    fn from(parameter: &crate::Parameter) -> Self {
        let &crate::Parameter { name, help, kind, open_ends, min, max, default } = parameter;
        Self {
            name: Text::new(name),
            help: Text::new(help),
            kind,
            open_ends,
            min,
            max,
            default_value: default,
        }
    }
}
