//! The columns of an edge list: its ends, its weights and its directions.

use nodekin_support::text::quoted;

use super::ends::{self, LabelIds};
use super::profile::{Kind, Profile};
use crate::error::{Result, refuse};
use crate::options::Options;
use crate::table::names::{self, EndName};
use crate::table::{Head, Role, is_dictionary};
use crate::value::is_number;

pub struct EdgeColumns {
    pub ends: [usize; 2],
    pub weight: Option<usize>,
    /// Gephi's `Type`, which says `Directed` or `Undirected`.
    pub arrow: Option<usize>,
    /// The names say that both ends are nodes of one kind.
    pub are_one_kind: bool,
}

pub fn edge_columns(
    head: &Head,
    options: &Options,
    label_ids: Option<LabelIds>,
    notes: &mut Vec<String>,
) -> Result<EdgeColumns> {
    let given = |name: &Option<String>, flag| name.as_deref().map(|name| head.find(name, flag)).transpose();
    let ends = [
        given(&options.source_column, "--source-column")?,
        given(&options.target_column, "--target-column")?,
    ];
    // networkx's attributes have names, though their column has none.
    let dictionary = (2..head.width).find(|&at| head.cells(at).next().is_some_and(is_dictionary));
    let weight = match &options.weight_column {
        Some(name) if dictionary.is_some() => head.position(name),
        name => given(name, "--weight-column")?,
    };
    let named = Role::Weight.column(&head.names).filter(|&at| !ends.contains(&Some(at)) && head.width > 2);
    let weight = weight.or(named);
    if ends == [None; 2] && options.format.is_none() && is_adjacency_list(head) {
        // A third column is more often a weight than a second neighbour.
        if head.width > 3 {
            refuse!(
                "each row may be a node and its neighbours; give --format adjacency-list if so, \
                 and else --source-column and --target-column"
            );
        }
        notes.push(
            "each row is read as one edge; --format adjacency-list reads a node and its neighbours".into(),
        );
    }
    let ends = ends::choose(head, ends, weight, label_ids, notes)?;
    if ends[0] == ends[1] || weight.is_some_and(|at| ends.contains(&at)) {
        refuse!("one column is given two roles; check --source-column, --target-column and --weight-column");
    }
    let weight = match weight.or(dictionary) {
        None => unnamed_weight(head, ends, options, notes)?,
        weight => weight,
    };
    notes.extend(weight.filter(|_| options.weighted).and_then(|at| note_distance(head.title(at))));
    let is_arrow = |cell: &str| ["directed", "undirected"].iter().any(|word| cell.eq_ignore_ascii_case(word));
    let arrow = (0..head.width)
        .find(|&at| head.title(at).eq_ignore_ascii_case("type") && head.cells(at).any(is_arrow));
    let [source, target] = ends.map(|at| EndName::new(head.title(at)));
    Ok(EdgeColumns { ends, weight, arrow, are_one_kind: source.pairing(&target).is_some() })
}

/// A warning, if the weights' name says that they are distances.
pub fn note_distance(name: &str) -> Option<String> {
    names::is_distance(name).then(|| {
        format!(
            "{} is read as a strength, so a larger value is a closer tie; if it is a distance, invert it \
             or leave out --weighted",
            quoted(name)
        )
    })
}

/// Whether each row may be a node and the same number of neighbours, as in a graph of nearest neighbours.
fn is_adjacency_list(head: &Head) -> bool {
    if head.has_header() || head.width < 3 || head.rows.len() < 4 {
        return false;
    }
    let nodes = Profile::new(head, 0);
    let are_neighbours = |at| {
        let column = Profile::new(head, at);
        let are_listed = || column.all(|id| nodes.distinct.contains(id));
        let has_loops =
            10 * column.cells.iter().zip(&nodes.cells).filter(|(a, b)| a == b).count() > head.rows.len();
        column.kind == nodes.kind
            && column.distinct.len() > 1
            && !has_loops
            && if head.is_whole { are_listed() } else { column.variety() > 0.3 && nodes.is_counter() }
    };
    nodes.is_unique() && (1..head.width.min(10)).all(are_neighbours)
}

fn unnamed_weight(
    head: &Head,
    ends: [usize; 2],
    options: &Options,
    notes: &mut Vec<String>,
) -> Result<Option<usize>> {
    let mut others = head.used();
    others.retain(|at| !ends.contains(at));
    if !head.has_header() {
        let next = others.into_iter().find(|&at| at > ends[0].max(ends[1]));
        let Some(at) = next.filter(|&at| head.cells(at).any(is_number)) else { return Ok(None) };
        let is_time = Profile::new(head, at).kind == Kind::Time;
        if is_time && options.weighted {
            notes.push(format!(
                "the weights in the column {} look like times; --weight-column picks another",
                at + 1
            ));
        }
        return Ok((options.weighted || !is_time).then_some(at));
    }
    others.retain(|&at| {
        let name = head.title(at);
        let is_key =
            names::is_index(name) || Role::Node.rank(name).is_some() || name.to_lowercase().ends_with("_id");
        !is_key && !names::is_time(name) && Profile::new(head, at).is_numeric()
    });
    match others[..] {
        [at] if options.weighted => {
            let name = quoted(&head.name(at));
            notes.push(format!("the weights are the column {name}; --weight-column picks another"));
        }
        [_, _, ..] if options.weighted => {
            refuse!(
                "several columns could be the weights; pick one of {} with --weight-column",
                head.listed(others)
            )
        }
        _ => {}
    }
    Ok(others.first().copied().filter(|_| others.len() == 1))
}
