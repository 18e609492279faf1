//! The page for a ranking: how far to trust each set, its first nodes, and the seeds behind them.

use minijinja::{Value, context};
use nodekin_classify::rank::{Candidate, Recall};
use nodekin_graph::{Network, Node};
use nodekin_support::text::counted;

use super::{lines, render};
use crate::words::{percent, significant, thousands};
use crate::{Error, RankedSet};

const MAX_SUMMARY_ROWS: usize = 500;
const MAX_MISSING: usize = 20;

pub struct RankingPage<'a> {
    /// The graph's file name.
    pub title: &'a str,
    pub network: &'a Network,
    /// Every set. Those that still have candidates get a section.
    pub sets: &'a [RankedSet],
    pub method: &'a str,
    /// The K of the recall.
    pub recall_at: usize,
    /// The command that repeats the ranking.
    pub command: &'a str,
}

impl RankingPage<'_> {
    /// How many sets get a section, and how many nodes a section lists.
    pub const SECTIONS: usize = 20;
    pub const NODES: usize = 25;

    /// The whole HTML page.
    pub fn html(&self) -> Result<String, Error> {
        let Self { network, sets, .. } = *self;
        let recalls = sets.iter().filter_map(|set| set.ranking.recall);
        let ranked = sets.iter().filter(|set| set.seeds > 0).count();
        let detailed = sets.iter().filter(|set| !set.ranking.candidates.is_empty()).take(Self::SECTIONS);
        let scope = [(network.graph.nodes(), "node"), (network.graph.edges(), "edge"), (sets.len(), "set")];
        let values = context! {
            title => self.title,
            version => env!("CARGO_PKG_VERSION"),
            scope => scope.map(|(count, noun)| counted(count, noun)).join(" · "),
            method => self.method,
            ranked => counted(ranked, "set"),
            top => thousands(self.recall_at),
            mean => Recall::mean(recalls.clone()).map(percents),
            estimated => recalls.clone().count(),
            convincing => recalls.filter(Recall::beats_baselines).count(),
            sets => sets.iter().take(MAX_SUMMARY_ROWS).map(summary_row).collect::<Value>(),
            more_sets => sets.len().saturating_sub(MAX_SUMMARY_ROWS),
            sections => detailed.map(|set| self.section(set)).collect::<Value>(),
            max_nodes => Self::NODES,
            is_cut => ranked > Self::SECTIONS,
            command => lines(self.command),
        };
        render("ranking.html", values)
    }

    fn section(&self, set: &RankedSet) -> Value {
        let id = |node: &Node| self.network.ids.get(*node).to_string();
        let row = |candidate: &Candidate| {
            context! {
                id => id(&candidate.node),
                name => self.network.name(candidate.node),
                score => significant(candidate.score, 3),
                edges => thousands(self.network.graph.forward().neighbours(candidate.node).len()),
                seeds => candidate.seeds.iter().map(id).collect::<Vec<_>>(),
            }
        };
        let weights = set
            .ranking
            .weights
            .iter()
            .map(|(name, weight)| format!("{name} {}", format!("{weight:.2}").replace('-', "−")));
        context! {
            name => set.name,
            nodes => set.ranking.candidates.iter().take(Self::NODES).map(row).collect::<Value>(),
            weights => weights.collect::<Vec<_>>(),
            missing => set.missing[..set.missing.len().min(MAX_MISSING)],
            more_missing => set.missing.len().saturating_sub(MAX_MISSING),
        }
    }
}

fn summary_row(set: &RankedSet) -> Value {
    context! {
        name => set.name,
        seeds => thousands(set.seeds),
        missing => thousands(set.missing.len()),
        recall => set.ranking.recall.map(percents),
        is_convincing => set.ranking.recall.is_some_and(|recall| recall.beats_baselines()),
    }
}

fn percents(recall: Recall) -> [String; 3] {
    [recall.method, recall.degree, recall.chance].map(percent)
}
