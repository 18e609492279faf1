//! The column of a table that holds the graph's ids.

use nodekin_support::text::quoted;

use super::profile::{Kind, Profile};
use crate::error::{Result, refuse};
use crate::table::{Head, IsNode, Role, names};

/// Beyond these first columns, only those that are named as ids are tried.
const MAX_COLUMNS: usize = 100;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum NodeColumn {
    At(usize),
    /// There is none, and each row is for the node of its number.
    RowNumber,
}

struct Candidate {
    at: usize,
    score: f64,
}

/// The column whose values the graph has. `label` is known not to be it, `repeats` says that a node may have
/// several rows, and `has_flag` that `--node-column` is for this table.
pub fn node_column(
    head: &Head,
    is_node: IsNode,
    label: Option<usize>,
    repeats: bool,
    has_flag: bool,
    notes: &mut Vec<String>,
) -> Result<NodeColumn> {
    let used = head.used();
    let named = Role::Node.column(&head.names);
    if used.len() < 2 && head.width < 2 {
        return Ok(NodeColumn::RowNumber);
    }
    let is_tried = |&(place, at): &(usize, usize)| {
        place < MAX_COLUMNS || Some(at) == named || names::is_id(head.title(at))
    };
    let tried =
        used.iter().copied().enumerate().filter(is_tried).map(|(_, at)| at).filter(|&at| Some(at) != label);
    let profiles: Vec<(usize, Profile)> = tried.map(|at| (at, Profile::new(head, at))).collect();
    let first = profiles.iter().find(|(_, profile)| !profile.is_index(head)).map(|&(at, _)| at);
    let table = Table { head, is_node, first, named, columns: used.len(), repeats };
    let mut candidates: Vec<Candidate> =
        profiles.iter().filter_map(|(at, profile)| table.candidate(*at, profile)).collect();
    candidates.sort_by(|a, b| b.score.total_cmp(&a.score));
    let Some((best, rivals)) = candidates.split_first() else {
        // Ids that match no node are still ids, and the error will show them.
        let has_ids = |(_, profile): &(usize, Profile)| {
            profile.variety() > 0.9 && profile.kind != Kind::Measure && !names::is_quantity(profile.name)
        };
        let may_be_ids = named.is_some() || head.rows.len() < 4 || profiles.first().is_some_and(has_ids);
        let beside_label = first.filter(|&at| Role::Label.rank(head.title(at)).is_none());
        let column = named.or(beside_label).or(used.iter().copied().find(|&at| Some(at) != first));
        return Ok(if may_be_ids { NodeColumn::At(column.unwrap_or(0)) } else { NodeColumn::RowNumber });
    };
    let cells = |candidate: &Candidate| head.cells(candidate.at);
    let rival = rivals.iter().find(|rival| !cells(rival).eq(cells(best)));
    let remedy = if has_flag { "--node-column picks another" } else { "name another \"node\" to pick it" };
    if let Some(rival) = rival.filter(|rival| best.score - rival.score < 0.5) {
        refuse!(
            "the columns {} each hold the graph's ids; {}",
            head.listed([best.at, rival.at]),
            if has_flag { "pick one with --node-column" } else { "name the right one \"node\"" }
        );
    }
    let is_usual = Some(best.at) == named
        || named.is_none() && (best.at == used[0] || names::is_index(head.title(best.at)));
    let is_index = |candidate: &Candidate| head.has_header() && names::is_index(head.title(candidate.at));
    if !is_usual
        || rival.is_some_and(|rival| {
            best.score - rival.score < 3.0 && !(is_index(rival) && Some(best.at) == named)
        })
    {
        notes.push(format!("the nodes are the column {}; {remedy}", quoted(&head.name(best.at))));
    }
    Ok(NodeColumn::At(best.at))
}

struct Table<'a> {
    head: &'a Head,
    is_node: IsNode<'a>,
    /// The first column that is no index.
    first: Option<usize>,
    named: Option<usize>,
    columns: usize,
    repeats: bool,
}

impl Table<'_> {
    fn candidate(&self, at: usize, profile: &Profile) -> Option<Candidate> {
        let found = profile.count(self.is_node) as f64 / profile.distinct.len().max(1) as f64;
        let (is_first, is_index) = (Some(at) == self.first, profile.is_index(self.head));
        let is_label = Role::Label.rank(profile.name).is_some() && self.named != Some(at);
        let by_name = match Role::Node.rank(profile.name) {
            // An index that does not count the rows holds ids, or is left over from a filter.
            _ if is_index && !profile.is_counter() => 1.5,
            _ if is_index => -1.0,
            _ if is_label => -3.0,
            Some(0) => 5.0,
            Some(1 | 2) => 4.0,
            Some(_) => 3.0,
            None if names::is_id(profile.name) || names::is_noun(profile.name) => 2.5,
            None => 0.0,
        };
        // Classes and counts are small numbers too, so numbers need more than to be found.
        let are_distinct = profile.variety() > 0.9 && profile.filled == profile.cells.len();
        let is_credible = match profile.kind {
            _ if self.named == Some(at) => true,
            Kind::Text | Kind::Time => !(is_label && self.columns == 2 && self.named.is_some()),
            _ if names::is_quantity(profile.name) => false,
            _ if by_name > 0.0 => are_distinct || self.repeats || is_first,
            _ if is_index => are_distinct || self.repeats,
            _ if is_label => are_distinct && found > 0.5 && self.columns > 2 && self.named.is_none(),
            _ if is_first => {
                are_distinct
                    || profile.kind == Kind::Integer
                        && (self.columns == 2 || self.repeats && profile.distinct.len() > 2)
            }
            _ => {
                let beside_label =
                    self.first.is_some_and(|first| Role::Label.rank(self.head.title(first)).is_some());
                let has_ids =
                    self.named.is_some_and(|named| Role::Node.rank(self.head.title(named)) < Some(3));
                let are_classes = |first: Profile| first.kind == Kind::Text && first.variety() <= 0.5;
                let follows_classes = self.named.is_none()
                    && found > 0.9
                    && self.first.is_some_and(|first| are_classes(Profile::new(self.head, first)));
                (are_distinct || beside_label && self.repeats)
                    && found > 0.5
                    && ((self.columns > 2 || follows_classes) && !has_ids || beside_label)
            }
        };
        let by_place = if is_first { 1.5 } else { 0.0 };
        // A table may list many nodes that the graph lacks, so the first matches count most.
        let score = 6.0 * found.sqrt() + 3.0 * profile.variety() + by_name + by_place;
        let by_chance = profile.kind == Kind::Integer
            && !is_first
            && self.named != Some(at)
            && found < 0.5
            && by_name <= 0.0;
        (found > 0.0 && is_credible && !by_chance).then_some(Candidate { at, score })
    }
}

/// The columns that may say something of the nodes.
pub fn columns_beside(head: &Head, node: NodeColumn) -> Vec<usize> {
    let mut others: Vec<usize> = (0..head.width).filter(|&at| NodeColumn::At(at) != node).collect();
    let is_spare = |at: usize| match head.has_header() {
        true => names::is_index(head.title(at)) && Profile::new(head, at).is_index(head),
        false => head.cells(at).next().is_none(),
    };
    if others.iter().any(|&at| !is_spare(at)) {
        others.retain(|&at| !is_spare(at));
    }
    others
}
