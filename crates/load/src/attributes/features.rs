//! The features of each column, and how they are joined into a graph's attributes.

use nodekin_graph::{AttributeColumn, AttributeKind, Attributes, DenseRows, Node, SparseRows, TextList};
use nodekin_support::text::{counted, quoted};
use rayon::prelude::*;

use super::matrix::{Census, Matrix};
use crate::error::{Result, refuse};
use crate::limits;

/// One column's features, with a row for each node.
pub struct Features {
    pub name: String,
    pub kind: AttributeKind,
    pub names: TextList,
    pub storage: Storage,
}

pub enum Storage {
    Dense(DenseRows),
    Sparse(SparseRows),
}

/// So many columns of numbers that are mostly zero are a bag of words, written out.
const WIDE: usize = 32;

impl Features {
    pub fn of_matrix(name: &str, storage: Storage) -> Self {
        let width = match &storage {
            Storage::Dense(rows) => rows.width,
            Storage::Sparse(rows) => rows.width,
        };
        let names = (0..width).map(|column| format!("{name}[{column}]")).collect();
        Self { name: name.into(), kind: AttributeKind::Matrix, names, storage }
    }

    /// The name and the values, if this is one number for each node.
    fn as_number(&self) -> Option<(&str, &[f32])> {
        match (self.kind, &self.storage) {
            (AttributeKind::Number, Storage::Dense(rows)) => Some((&self.name, &rows.values)),
            _ => None,
        }
    }

    /// What the column was taken for, in a few words.
    pub fn description(&self) -> String {
        let count = self.names.len();
        let kind = match (self.kind, &self.storage) {
            (AttributeKind::Number, _) => "number".into(),
            (AttributeKind::Date, _) => "date".into(),
            (AttributeKind::Category, _) => format!("category, {}", counted(count, "value")),
            (AttributeKind::List, _) => format!("list, {}", counted(count, "item")),
            (AttributeKind::Text, _) => format!("text, {}", counted(count, "word")),
            (AttributeKind::Matrix, Storage::Dense(_)) => format!("matrix, {}", counted(count, "column")),
            (AttributeKind::Matrix, Storage::Sparse(_)) => {
                format!("sparse matrix, {}", counted(count, "column"))
            }
        };
        format!("{} ({kind})", quoted(&self.name))
    }
}

impl Storage {
    /// The matrix with a row for each of the graph's nodes. `nodes` has the node of each of its own rows.
    pub fn by_node(matrix: Matrix, nodes: &[Node], graph_size: usize) -> Result<Self> {
        let is_in_place = nodes.iter().copied().eq(0..graph_size as Node);
        let mut rows = vec![None; if is_in_place { 0 } else { graph_size }];
        for (&node, row) in nodes.iter().zip(0..).filter(|_| !is_in_place) {
            rows[node as usize] = Some(row);
        }
        Ok(match matrix {
            Matrix::Dense { values, .. } if is_in_place => Self::Dense(values),
            Matrix::Sparse(matrix) if is_in_place => Self::Sparse(matrix),
            Matrix::Dense { values: matrix, .. } => {
                limits::room(4 * matrix.width * graph_size, "ordering the attributes")?;
                let missing = vec![f32::NAN; matrix.width];
                let rows = rows.iter().map(|row| row.map_or(&missing[..], |row| matrix.row(row)));
                Self::Dense(DenseRows { width: matrix.width, values: rows.collect::<Vec<_>>().concat() })
            }
            Matrix::Sparse(matrix) => {
                let entries = |row: Option<Node>| row.into_iter().flat_map(|row| shifted(&matrix, row, 0));
                Self::Sparse(SparseRows::from_rows(matrix.width, rows.into_iter().map(entries)))
            }
        })
    }
}

/// Makes one sparse matrix of a table's columns of numbers, if they are many and mostly zero. `listed` are
/// the nodes that have a row.
pub fn compress_wide(columns: Vec<Features>, listed: &[Node], graph_size: usize) -> Vec<Features> {
    let numbers: Vec<(&str, &[f32])> = columns.iter().filter_map(Features::as_number).collect();
    let census = |(_, values): &(&str, &[f32])| {
        Census::of(&listed.iter().map(|&node| values[node as usize]).collect::<Vec<_>>())
    };
    if numbers.len() < WIDE
        || !numbers.iter().map(census).fold(Census::default(), Census::add).is_mostly_zero()
    {
        return columns;
    }
    let row = |node| {
        let values = numbers.iter().map(move |(_, values)| values[node]);
        (0..).zip(values).filter(|entry: &(u32, f32)| entry.1.abs() > 0.0)
    };
    let matrix = Features {
        name: format!("{} to {}", numbers[0].0, numbers[numbers.len() - 1].0),
        kind: AttributeKind::Matrix,
        names: numbers.iter().map(|number| number.0).collect(),
        storage: Storage::Sparse(SparseRows::from_rows(numbers.len(), (0..graph_size).map(row))),
    };
    [matrix].into_iter().chain(columns.into_iter().filter(|column| column.as_number().is_none())).collect()
}

/// All columns side by side, the dense ones first. A lone dense or sparse block is moved, not copied.
pub fn join(mut columns: Vec<Features>, nodes: usize) -> Result<Attributes> {
    let count: usize = columns.iter().map(|column| column.names.len()).sum();
    if count > limits::FEATURES {
        refuse!(
            "the attributes make {}, more than the limit of {}; pick fewer with --attribute-columns",
            counted(count, "feature"),
            counted(limits::FEATURES, "feature")
        );
    }
    columns.sort_by_key(|column| matches!(column.storage, Storage::Sparse(_)));
    let (mut attributes, mut dense, mut sparse) = (Attributes::default(), Vec::new(), Vec::new());
    for Features { name, kind, names, storage } in columns {
        let first = attributes.names.len();
        attributes.columns.push(AttributeColumn { name, kind, features: first..first + names.len() });
        for name in names.iter() {
            attributes.names.push(name);
        }
        match storage {
            Storage::Dense(block) => dense.push(block),
            Storage::Sparse(block) => sparse.push(block),
        }
    }
    Ok(Attributes { dense: join_dense(dense, nodes)?, sparse: join_sparse(sparse, nodes), ..attributes })
}

fn join_dense(mut blocks: Vec<DenseRows>, nodes: usize) -> Result<DenseRows> {
    if blocks.len() <= 1 {
        return Ok(blocks.pop().unwrap_or_default());
    }
    let width = blocks.iter().map(|block| block.width).sum();
    limits::room(4 * width * nodes, "joining the attributes")?;
    let mut values = vec![0.0; width * nodes];
    values.par_chunks_mut(width).enumerate().for_each(|(node, row)| {
        let mut first = 0;
        for block in &blocks {
            row[first..][..block.width].copy_from_slice(block.row(node as Node));
            first += block.width;
        }
    });
    Ok(DenseRows { width, values })
}

fn join_sparse(mut blocks: Vec<SparseRows>, nodes: usize) -> SparseRows {
    if blocks.len() <= 1 {
        return blocks.pop().unwrap_or_else(|| SparseRows::empty(nodes));
    }
    let (mut firsts, mut width) = (Vec::new(), 0);
    for block in &blocks {
        firsts.push(width);
        width += block.width;
    }
    let row = |node| blocks.iter().zip(&firsts).flat_map(move |(block, &first)| shifted(block, node, first));
    SparseRows::from_rows(width, (0..nodes as Node).map(row))
}

fn shifted(block: &SparseRows, row: Node, first: usize) -> impl Iterator<Item = (u32, f32)> {
    block.row(row).map(move |(feature, value)| ((first + feature) as u32, value))
}
