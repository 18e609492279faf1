//! The class-level picture of a network of any size: where each class's edges lead.

use nodekin_classify::Outcome;
use nodekin_graph::{ClassId, Network, Node};
use nodekin_support::text::counted;
use rayon::prelude::*;

use super::grid::{Grid, Tile};
use super::style::{COLOURS, FAINT, tint};
use crate::overview::name;
use crate::words::shortened;

/// Smaller classes than the largest so many are taken together.
const MAX_CLASSES: usize = 10;
/// Those classes, the others, and the nodes without a label.
const GROUPS: usize = MAX_CLASSES + 2;
const OTHERS: usize = MAX_CLASSES;
const UNLABELLED: usize = MAX_CLASSES + 1;
/// What fits above the columns. Longer names stay with the rows, and letters stand for them.
const HEADER_CHARACTERS: usize = 48;

/// The SVG. `by_size` lists the classes, the largest first.
pub(crate) fn mixing(network: &Network, outcomes: &[Outcome], by_size: &[ClassId]) -> String {
    let mut group_of_class = vec![OTHERS; network.labels.classes.len()];
    for (at, class) in by_size.iter().take(MAX_CLASSES).enumerate() {
        group_of_class[class.index()] = at;
    }
    // A byte a node keeps the groups in the cache while the edges are counted.
    let groups =
        outcomes.iter().map(|it| it.class().map_or(UNLABELLED, |it| group_of_class[it.index()]) as u8);
    let groups: Vec<_> = groups.collect();
    let ends = count_ends(network, &groups);

    let present: Vec<_> = (0..GROUPS).filter(|&group| groups.contains(&(group as u8))).collect();
    let group_name = |&group: &usize| match group {
        OTHERS => counted(by_size.len() - MAX_CLASSES, "other class"),
        UNLABELLED => "no label".into(),
        _ => shortened(&name(&network.labels.classes[by_size[group].index()]), 50),
    };
    let names: Vec<_> = present.iter().map(group_name).collect();
    let brief = |(&group, name): (&usize, &String)| match group {
        OTHERS => "rest".into(),
        UNLABELLED => "none".into(),
        _ => name.clone(),
    };
    let brief: Vec<String> = present.iter().zip(&names).map(brief).collect();
    let longest = brief.iter().map(|name| name.chars().count()).max().unwrap_or(0);
    let (rows, columns) = if longest * names.len() <= HEADER_CHARACTERS {
        (names, brief)
    } else {
        let keys = ('A'..).map(String::from).take(names.len());
        (names.iter().zip('A'..).map(|(name, key)| format!("{name} ({key})")).collect(), keys.collect())
    };
    let grid = Grid {
        title: "Where each class's edges lead",
        subtitle: "Per cent of the row's edges, by known or predicted label",
        row_title: "From",
        column_title: "To",
        rows,
        columns,
    };
    let tile = |row: usize, column: usize| {
        let row = &ends[present[row]];
        let share = row[present[column]] as f64 / row.iter().sum::<u64>() as f64;
        Some(match share.is_finite() {
            true => Tile {
                colour: tint(COLOURS[0], 0.04 + 0.96 * share),
                lines: vec![format!("{:.0}", 100.0 * share)],
            },
            false => Tile { colour: FAINT, lines: vec!["–".into()] },
        })
    };
    grid.svg(tile, &[])
}

/// How many edges lead from each group to each.
fn count_ends(network: &Network, groups: &[u8]) -> [[u64; GROUPS]; GROUPS] {
    const PIECE: usize = 1 << 12;
    let graph = network.graph.forward();
    let pieces = groups.par_chunks(PIECE).enumerate().map(|(piece, own)| {
        let mut ends = [[0; GROUPS]; GROUPS];
        for (at, &from) in own.iter().enumerate() {
            for &other in graph.neighbours((piece * PIECE + at) as Node) {
                ends[usize::from(from)][usize::from(groups[other as usize])] += 1;
            }
        }
        ends
    });
    let add = |mut sum: [[u64; GROUPS]; GROUPS], more: [[u64; GROUPS]; GROUPS]| {
        for (sum, more) in sum.as_flattened_mut().iter_mut().zip(more.as_flattened()) {
            *sum += more;
        }
        sum
    };
    pieces.reduce(|| [[0; GROUPS]; GROUPS], add)
}
