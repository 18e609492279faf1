//! A drawing of a small network, with known and predicted nodes apart.

use std::collections::HashSet;

use nodekin_classify::Outcome;
use nodekin_graph::{Adjacency, ClassId, Network, Node};
use nodekin_support::text::counted;
use plotters::style::Color;
use plotters::style::text_anchor::HPos;

use super::canvas::{Canvas, Font, MARGIN, Point, Symbol, draw};
use super::layout::layout;
use super::style::{GREY, INK, MUTED, PAPER, Style};
use crate::overview::name;

/// Past these a drawing is a blot, and slow to make and to show.
const MAX_NODES: usize = 2_000;
const MAX_EDGES: usize = 30_000;
/// Classes past the largest so many are drawn alike.
const MAX_CLASSES: usize = 20;
/// In so small a graph, nodes have their ids beside them where there is room.
const MAX_NAMED: usize = 40;
const WIDTH: f64 = 450.0;

/// The SVG, unless the network is too large. `by_size` lists the classes, the largest first.
pub(crate) fn drawing(network: &Network, outcomes: &[Outcome], by_size: &[ClassId]) -> Option<String> {
    if !(1..=MAX_NODES).contains(&network.graph.nodes()) || network.graph.edges() > MAX_EDGES {
        return None;
    }
    let graph = network.graph.undirected();
    let radius = (44.0 / (graph.nodes() as f64).sqrt()).clamp(2.2, 7.0);
    let named = graph.nodes() <= MAX_NAMED;
    let (places, height) =
        layout(graph.forward(), WIDTH - 2.0 * MARGIN, if named { 6.0 } else { 3.6 } * radius);
    let shown = &by_size[..by_size.len().min(MAX_CLASSES)];
    let other = Style { colour: MUTED, ..Style::nth(0) };
    let style = |class| shown.iter().position(|&it| it == class).map_or(other, Style::nth);

    Some(draw(WIDTH, |canvas| {
        let places: Vec<_> = places.iter().map(|(x, y)| (MARGIN + x, canvas.top + y)).collect();
        let opacity = (14.0 / (graph.edges() as f64).sqrt()).clamp(0.07, 0.55);
        for trail in trails(graph.forward()) {
            let points: Vec<_> = trail.iter().map(|&node| places[node as usize]).collect();
            canvas.path(&points, MUTED.mix(opacity), (radius / 6.0).min(1.0), None);
        }
        // Known nodes go on top, since they are few.
        for known in [false, true] {
            for (&outcome, &at) in outcomes.iter().zip(&places) {
                match (outcome, known) {
                    (Outcome::Known(class), true) => {
                        canvas.shape(at, 1.2 * radius + 0.8, style(class), INK);
                        canvas.marker(at, 1.2 * radius, style(class));
                    }
                    (Outcome::Predicted(class) | Outcome::Tie(class), false) => {
                        canvas.marker(at, radius, Style { hollow: true, ..style(class) });
                    }
                    (Outcome::NoEvidence(_), false) => canvas.shape(at, 0.6 * radius, other, GREY),
                    _ => {}
                }
            }
        }
        if named {
            write_ids(canvas, network, &places, radius);
        }
        canvas.top += height + 10.0;

        let class_name = |class: ClassId| name(&network.labels.classes[class.index()]);
        let mut classes: Vec<_> =
            shown.iter().map(|&it| (Symbol::Marker(style(it)), class_name(it))).collect();
        if by_size.len() > shown.len() {
            classes.push((Symbol::Marker(other), counted(by_size.len() - shown.len(), "other class")));
        }
        canvas.legend(&classes);
        canvas.top += 4.0;
        let key =
            |colour, hollow, text: &str| (Symbol::Marker(Style { colour, hollow, ..other }), text.into());
        let mut kinds = vec![key(INK, false, "filled: known"), key(INK, true, "hollow: predicted")];
        let lacks_evidence = outcomes.iter().any(|outcome| matches!(outcome, Outcome::NoEvidence(_)));
        kinds.extend(lacks_evidence.then(|| key(GREY, false, "grey: no evidence")));
        canvas.legend(&kinds);
    }))
}

/// Writes each id on the first side of its node where it covers nothing; a long or crowded one is left out.
fn write_ids(canvas: &Canvas, network: &Network, places: &[Point], radius: f64) {
    let font = Font::SMALL;
    let clearance = 1.7 * radius;
    let mut taken: Vec<_> = places.iter().map(|&at| (at, (clearance - 1.0, clearance - 1.0))).collect();
    for (id, &(x, y)) in network.ids.iter().zip(places) {
        let id = id.to_string();
        let half = (font.width(&id) / 2.0, font.height(1) / 2.0);
        let (across, down) = (clearance + half.0, clearance + half.1);
        let is_free = |&(x, y): &Point| {
            let apart = |&(at, size): &(Point, Point)| {
                (x - at.0).abs() >= half.0 + size.0 || (y - at.1).abs() >= half.1 + size.1
            };
            x >= half.0 && x + half.0 <= canvas.width && y >= half.1 && taken.iter().all(apart)
        };
        let sides = [(x + across, y), (x - across, y), (x, y - down), (x, y + down)];
        if let Some(at) = sides.into_iter().find(is_free).filter(|_| half.0 < 50.0) {
            canvas.rectangle((at.0 - half.0, at.1 - 5.0), (2.0 * half.0, 10.0), PAPER);
            canvas.text(&id, at, font, HPos::Center);
            taken.push((at, half));
        }
    }
}

/// Walks that use each edge once. As polylines they take a tenth of the room of an element for each edge.
fn trails(graph: Adjacency) -> Vec<Vec<Node>> {
    const MAX_TRAIL: usize = 40;
    let mut untried: Vec<_> = (0..graph.nodes() as Node).map(|node| graph.neighbours(node).iter()).collect();
    let mut drawn = HashSet::new();
    let mut step =
        |from: Node| untried[from as usize].find(|&&to| drawn.insert((from.min(to), from.max(to)))).copied();
    let mut trails = Vec::new();
    for start in 0..graph.nodes() as Node {
        while let Some(second) = step(start) {
            let mut trail = vec![start, second];
            while trail.len() < MAX_TRAIL
                && let Some(next) = step(trail[trail.len() - 1])
            {
                trail.push(next);
            }
            trails.push(trail);
        }
    }
    trails
}
