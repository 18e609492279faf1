//! λ₁, the spectral radius of the adjacency matrix with its signs dropped.

use nodekin_graph::{Adjacency, Block, Node};
use nodekin_support::interrupt;

use super::conjugate::{add_scaled, sum_rows};

/// λ₁ to about ten digits; or, once it is plain that λ₁ is well under `limit`, a rough bound between the two.
///
/// `backward` is the transpose of a directed graph.
pub(crate) fn spectral_radius(forward: Adjacency, backward: Option<Adjacency>, limit: Option<f64>) -> f64 {
    let unsigned: Option<Vec<f64>> =
        forward.parts().2.map(|weights| weights.iter().map(|w| w.abs()).collect());
    match backward {
        _ if forward.entries() == 0 => 0.0,
        None => lanczos(unsigned.as_ref().map_or(forward, |weights| forward.with_weights(weights)), limit),
        Some(backward) => perron(forward, backward, limit),
    }
}

/// Lanczos' iteration from the degrees, which overlap the leading vector of every component.
fn lanczos(rows: Adjacency, limit: Option<f64>) -> f64 {
    let norm = |x: &Block| sum_rows(x, 1, |_, x| x[0] * x[0]).sqrt();
    let degrees = rows.map_degrees(|k| k);
    // Working in units of the largest degree keeps the squares within range, whatever the weights.
    let unit = degrees.iter().copied().fold(0.0, f64::max);
    let mut vector = Block::from_rows(rows.nodes(), 1, |node, x| x[0] = degrees[node] / unit);
    let [mut before, mut next] = [(); 2].map(|()| Block::zeros(rows.nodes(), 1));
    let (mut diagonal, mut off_diagonal) = (Vec::new(), Vec::new());
    let start = norm(&vector);
    let (mut length, mut estimate) = (start, 0.0);
    for step in 1..=3000 {
        interrupt::check();
        vector.update_rows(|_, x| x[0] /= length);
        rows.multiply(&vector, 1, &mut next);
        next.update_rows(|node, x| x[0] = x[0] / unit - length * before[node]);
        let along = sum_rows(&next, 1, |node, x| x[0] * vector[node]);
        add_scaled(&mut next, -along, &vector);
        diagonal.push(along);
        let earlier = std::mem::replace(&mut estimate, unit * largest_eigenvalue(&diagonal, &off_diagonal));
        length = norm(&next);
        let (gain, room) = (estimate - earlier, limit.map_or(0.0, |limit| limit - estimate));
        if length <= 1e-12 * estimate / unit || (step >= 10 && gain <= 1e-12 * estimate) {
            break;
        }
        // The degrees overlap a leading vector by at least its eigenvalue. So one at the limit would by now
        // have grown, as a Chebyshev polynomial does, to far more than all the rest.
        let shown = |limit: f64| {
            (f64::from(step - 1) * (limit / estimate).acosh()).cosh() * limit / (unit * start) > 100.0
        };
        if room > 0.05 * estimate && gain <= 1e-2 * estimate && limit.is_some_and(shown) {
            return 1.02 * estimate;
        }
        off_diagonal.push(length);
        std::mem::swap(&mut before, &mut vector);
        std::mem::swap(&mut vector, &mut next);
    }
    estimate
}

/// Of a symmetric tridiagonal matrix with its spectrum in [−1, 1], by bisection on the signs of its pivots.
fn largest_eigenvalue(diagonal: &[f64], off_diagonal: &[f64]) -> f64 {
    let is_above_all = |value: f64| {
        let mut pivot = 1.0;
        diagonal.iter().zip([0.0].iter().chain(off_diagonal)).all(|(a, b)| {
            pivot = value - a - b * b / pivot;
            pivot > 0.0
        })
    };
    let (mut low, mut high) = (0.0, 2.0_f64);
    for _ in 0..70 {
        let middle = high.midpoint(low);
        *(if is_above_all(middle) { &mut high } else { &mut low }) = middle;
    }
    low
}

/// Power iteration inside each strongly connected component, where `(Ax)/x` brackets the radius
/// (Collatz and Wielandt). Each step keeps some of the old vector, or a cycle would never settle.
fn perron(forward: Adjacency, backward: Adjacency, limit: Option<f64>) -> f64 {
    let (component, count) = strong_components(forward, backward);
    let inside = |from: Node| {
        let own = component[from as usize];
        let component = &component;
        forward
            .edges(from)
            .map(move |(to, weight)| if component[to as usize] == own { weight.abs() } else { 0.0 })
    };
    let weights: Vec<f64> = (0..forward.nodes() as Node).flat_map(inside).collect();
    let rows = forward.with_weights(&weights);
    let (mut x, mut output) = (vec![1.0; rows.nodes()], vec![0.0; rows.nodes()]);
    let (mut upper, mut earlier) = (f64::INFINITY, f64::INFINITY);
    for step in 1..=20_000 {
        interrupt::check();
        rows.multiply(&x, 1, &mut output);
        let mut brackets = vec![(f64::INFINITY, 0.0_f64); count];
        // Far down a long chain the vector underflows, and says nothing any more.
        for ((x, output), &own) in x.iter().zip(&output).zip(&component).filter(|((x, _), _)| **x > 1e-280) {
            let (low, high) = &mut brackets[own as usize];
            (*low, *high) = (low.min(output / x), high.max(output / x));
        }
        let lower = brackets.iter().filter(|b| b.0.is_finite()).fold(0.0, |lower, b| b.0.max(lower));
        upper = brackets.iter().fold(0.0, |upper, b| b.1.max(upper));
        let settled = step % 100 == 0
            && (std::mem::replace(&mut earlier, upper) - upper) <= 1e-13 * upper
            && step > rows.nodes().min(1000);
        if upper - lower <= 1e-11 * upper || settled || limit.is_some_and(|limit| upper < 0.9 * limit) {
            break;
        }
        let mut tops = vec![0.0_f64; count];
        for ((x, output), &own) in x.iter_mut().zip(&output).zip(&component) {
            let (low, high) = brackets[own as usize];
            *x = if high > 0.0 { *x + 2.0 * output / (low * high).sqrt().max(1e-3 * high) } else { 1.0 };
            tops[own as usize] = tops[own as usize].max(*x);
        }
        for (x, &own) in x.iter_mut().zip(&component) {
            *x /= tops[own as usize];
        }
    }
    upper
}

/// Each node's strongly connected component, and their count, by Kosaraju's two searches.
fn strong_components(forward: Adjacency, backward: Adjacency) -> (Vec<u32>, usize) {
    let (mut seen, mut finished, mut path) = (vec![false; forward.nodes()], Vec::new(), Vec::new());
    for root in 0..forward.nodes() as Node {
        if !std::mem::replace(&mut seen[root as usize], true) {
            path.push((root, forward.neighbours(root).iter()));
        }
        while let Some((node, rest)) = path.last_mut() {
            match rest.find(|&&next| !std::mem::replace(&mut seen[next as usize], true)) {
                Some(&next) => path.push((next, forward.neighbours(next).iter())),
                None => {
                    finished.push(*node);
                    path.pop();
                }
            }
        }
    }
    let (mut component, mut count) = (vec![u32::MAX; forward.nodes()], 0);
    for root in finished.into_iter().rev() {
        let mut open = vec![root];
        count += u32::from(component[root as usize] == u32::MAX);
        while let Some(node) = open.pop() {
            if component[node as usize] == u32::MAX {
                component[node as usize] = count - 1;
                open.extend(backward.neighbours(node));
            }
        }
    }
    (component, count as usize)
}
