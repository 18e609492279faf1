//! From rows to roles: which column of a table is which.
//!
//! Names propose, and the first rows confirm or refute. Where another reading is plausible a note says which
//! was taken, and where two are close the table is refused with the flag that settles it.

mod edges;
mod ends;
mod evidence;
mod matrix;
mod neighbours;
mod nodes;
mod profile;

pub use self::edges::{EdgeColumns, edge_columns, note_distance};
pub use self::ends::LabelIds;
pub use self::matrix::{Matrix, is_edge_index, is_sum, matrix};
pub use self::neighbours::{Neighbours, neighbours};
pub use self::nodes::{NodeColumn, columns_beside, node_column};
pub use self::profile::{Kind, Profile};
