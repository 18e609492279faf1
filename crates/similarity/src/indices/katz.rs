//! Katz: `S = βA + β²A² + … = (I − βA)⁻¹ − I`, all walks, each damped by its length.
//!
//! - **Source:** Katz 1953; the paper's index 6. The paper gives no β. The default is half the bound 1/λ₁.
//! - **Isolated nodes** score 0.
//! - **Weights:** A holds them. With `signed`, an edge between known nodes of different classes is
//!   negative; the bound stays that of the unsigned graph.
//! - **Directions:** the walks from x to y. A graph without cycles has no bound, and the default is then
//!   half the inverse of the largest weight.
//! - **Cost:** a series, and about ten products with one column for λ₁.
//! - **Example:** on a triangle with β = 1/4, s = 2/5.

use nodekin_plugin::{About, Error, Graph, Index, Parameter, Result, Settings, SparseColumns, SparseProduct};

use crate::host::adjacency;
use crate::similarity::voters;
use crate::solve::{Series, Sources, spectral_radius};

pub struct Katz {
    beta: f64,
    /// β·λ₁
    radius: f64,
}

impl Index for Katz {
    const ABOUT: About = About::new("katz", "all walks, damped by length: (I − βA)⁻¹ − I")
        .parameters(&[Parameter::optional(
            "beta",
            "the damping of a step, under 1/λ₁; by default half of that",
        )
        .above(0.0)])
        .weights()
        .one_way()
        .signs()
        .global();

    fn prepare(graph: Graph, settings: &Settings) -> Result<Self> {
        let (rows, given) = (adjacency(graph), settings.optional("beta"));
        let lambda = spectral_radius(
            rows,
            graph.is_directed().then(|| adjacency(graph.reversed())),
            given.map(f64::recip),
        );
        let heaviest =
            || rows.parts().2.and_then(|all| all.iter().map(|w| w.abs()).reduce(f64::max)).unwrap_or(1.0);
        let beta = given.unwrap_or_else(|| 0.5 / if lambda > 0.0 { lambda } else { heaviest() });
        if beta * lambda >= 1.0 - 1e-10 {
            return Err(Error::Refused(format!(
                "the series diverges with beta = {beta}; on this graph beta must be below 1/λ₁ = {}, \
                 and without beta half of that is used",
                six_digits(1.0 / lambda)
            )));
        }
        if given.is_none() {
            graph.note(&format!("beta = {}", six_digits(beta)));
        }
        Ok(Self { beta, radius: beta * lambda })
    }

    fn check(graph: Graph, settings: &Settings) -> Result<()> {
        settings.optional("beta").map_or(Ok(()), |_| Self::prepare(graph, settings).map(drop))
    }
}

impl SparseProduct for Katz {
    fn sparse_product(&self, graph: Graph, x: SparseColumns, out: &mut [f64]) -> Result<()> {
        let (rows, width) = (adjacency(graph), x.width());
        let scale = vec![self.beta; rows.nodes()];
        let series = Series {
            rows,
            scale: &scale,
            squared: false,
            symmetric: !graph.is_directed(),
            radius: self.radius,
        };
        // Starting from βAX, and not taking X away at the end, spares the known nodes a cancellation.
        for (voter, votes) in x.rows() {
            for (node, weight) in graph.reversed().edges(voter) {
                for (sum, vote) in out[node as usize * width..].iter_mut().zip(votes) {
                    *sum += weight * vote;
                }
            }
        }
        let reached = voters(out, width);
        let first_step = reached.iter().map(|&node| (node, &out[node as usize * width..][..width]));
        let sources = Sources::new(first_step, [width, x.group()], self.beta, &[None]);
        for node in reached {
            out[node as usize * width..][..width].fill(0.0);
        }
        Ok(series.add_sum(&sources, out)?)
    }
}

fn six_digits(value: f64) -> f64 {
    format!("{value:.5e}").parse().unwrap_or(value)
}
