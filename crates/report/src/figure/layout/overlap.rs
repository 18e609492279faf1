//! Moves nodes apart until few hide others, so that each can be seen and clicked.

use nodekin_support::interrupt;

use super::tree::Tree;
use super::{Point, squared_distance};

const ITERATIONS: usize = 80;
/// Nodes push each other up to this distance, which a crowd then compresses to about 1.
const REACH: f32 = 1.3;
const MAX_STEP: f32 = 0.6;

pub(super) fn remove(points: &mut [Point]) {
    let push = |[dx, dy]: Point| {
        let distance = (dx * dx + dy * dy + 1e-9).sqrt();
        let push = 0.35 * (REACH / distance - 1.0).max(0.0);
        [push * dx, push * dy]
    };
    for _ in 0..ITERATIONS {
        interrupt::check();
        let pushes = Tree::new(points).sums(|gap, _| gap > REACH * REACH, push);
        for (point, push) in points.iter_mut().zip(pushes) {
            let damping = MAX_STEP / squared_distance(push, [0.0; 2]).sqrt().max(MAX_STEP);
            *point = [point[0] + damping * push[0], point[1] + damping * push[1]];
        }
    }
}
