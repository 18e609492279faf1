//! Whether the edges or the attributes are noise.
//!
//! If linked nodes have like attributes, or unlike ones, neither is. Otherwise each of the two has to show that
//! it says anything of the labels, or the weights would fit its chance patterns.

use crate::estimate::chance_of_real;

/// A source whose best term has this z-score is as likely noise as not. It is the best of several, and linked
/// examples share their luck.
const EVEN_ODDS: f64 = 4.0;
/// A source that is less likely than this to count, against the other one, is dropped.
const MIN_SUPPORT: f64 = 0.25;
/// The correlation of linked nodes' attributes is real from this many standard errors on.
pub(crate) const SIGNIFICANT_HOMOPHILY: f64 = 4.0;

/// What a term of the evidence says nothing without.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Source {
    Edges,
    Attributes,
    Both,
}

/// How likely each source is to say anything, against the likelier of the two.
pub(crate) struct Support([f64; 3]);

impl Support {
    pub const FULL: Self = Self([1.0; 3]);

    /// From each term's source and z-score.
    pub fn new(scores: impl Iterator<Item = (Source, f64)>) -> Self {
        let mut best = [0.0_f64; 3];
        for (source, z) in scores {
            best[source as usize] = best[source as usize].max(z);
        }
        let [edges, attributes, both] = best;
        let real = |z: f64| chance_of_real(z.max(0.0).powi(2), EVEN_ODDS);
        let likelier = real(edges.max(attributes));
        // The two together may say what neither does alone.
        let together = (real(edges.min(attributes)) / likelier).max(real(both - edges.max(attributes)));
        let supports = [real(edges) / likelier, real(attributes) / likelier, together];
        Self(supports.map(|support| if support < MIN_SUPPORT { 0.0 } else { support }))
    }

    pub fn of(&self, source: Source) -> f64 {
        self.0[source as usize]
    }
}
