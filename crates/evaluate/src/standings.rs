//! How each method did over all settings.

use crate::{Ranking, Significance};

#[derive(Clone, Debug, Default)]
pub struct Standing {
    pub method: usize,
    /// Of the headline measure.
    pub mean: f64,
    /// Its mean distance from each setting's best.
    pub behind: f64,
    /// Settings that it won or shared. One where nothing beats the baseline is won by none.
    pub firsts: usize,
    /// Those of them that it won by more than noise.
    pub clear_firsts: usize,
}

/// The methods that come first most often are first. The rankings number them from 0 to `methods`.
pub fn standings<'a>(rankings: impl Iterator<Item = &'a Ranking<'a>>, methods: usize) -> Vec<Standing> {
    let mut standings: Vec<_> =
        (0..methods).map(|method| Standing { method, ..Standing::default() }).collect();
    let mut entered = vec![0.0; methods];
    for ranking in rankings {
        for entry in &ranking.entries {
            entered[entry.method] += 1.0;
            standings[entry.method].mean += entry.mean();
            standings[entry.method].behind += entry.behind;
        }
        for entry in ranking.winners() {
            standings[entry.method].firsts += 1;
            standings[entry.method].clear_firsts += usize::from(ranking.significance == Significance::Clear);
        }
    }
    for (standing, entered) in standings.iter_mut().zip(entered) {
        standing.mean /= entered;
        standing.behind /= entered;
    }
    standings.sort_by(|a, b| {
        (b.firsts, b.clear_firsts).cmp(&(a.firsts, a.clear_firsts)).then(a.behind.total_cmp(&b.behind))
    });
    standings
}
