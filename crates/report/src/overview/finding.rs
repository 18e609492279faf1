//! What the results say, in sentences.

use nodekin_support::text::counted;

use super::{Overview, Ranking, Series, Significance, Standing, name, task_name};
use crate::group::{distinct, group_by};
use crate::words::{decimal, difference, interval, listed, number, parameters, percent};

/// A gap in the means that the finding may not pass over.
const WORTH_MENTION: f64 = 0.002;

impl Overview<'_> {
    /// One sentence: which method is best where, and whether its lead is more than noise.
    pub fn finding(&self) -> String {
        let rankings: Vec<_> = self.rankings().collect();
        let settings = counted(rankings.len(), "setting");
        match rankings[..] {
            [] => "The experiment has no results.".into(),
            [only] => {
                format!("On {} with {}, {}.", self.series[0].name, only.description(), self.verdict(only))
            }
            _ if self.standings[0].firsts == 0 => {
                format!(
                    "No method does clearly better than {} in any of the {settings}.",
                    self.terms.guessing
                )
            }
            _ if self.methods.len() == 1 => {
                let means = || rankings.iter().map(|ranking| ranking.best().mean());
                let [low, high] = [means().fold(1.0, f64::min), means().fold(0.0, f64::max)].map(decimal);
                format!(
                    "{}, the only method run, has {} of {low} to {high} in {settings}.",
                    self.names[0],
                    self.terms.a_measure()
                )
            }
            _ => self.most_often_first(rankings.len()),
        }
    }

    /// A sentence on the winners that the finding leaves out.
    pub fn other_winners(&self) -> Option<String> {
        let most = self.standings.first()?.firsts;
        let others = self.standings.iter().filter(|other| (1..most).contains(&other.firsts));
        let others: Vec<_> =
            others.map(|other| format!("{} ({})", self.names[other.method], other.firsts)).collect();
        (!others.is_empty()).then(|| format!("Also first in some settings: {}.", listed(&others, "and")))
    }

    /// A sentence on the settings that nothing wins, unless they are all and the finding has said so.
    pub fn without_winner(&self) -> Option<String> {
        let trivial: Vec<_> =
            self.rankings().filter(|ranking| ranking.significance == Significance::Trivial).collect();
        (1..self.rankings().count()).contains(&trivial.len()).then(|| {
            let (settings, ground) = (counted(trivial.len(), "setting"), self.common_ground(&trivial));
            format!("In {settings}{ground} no method does clearly better than {}.", self.terms.guessing)
        })
    }

    /// A clause on one setting's best method.
    pub fn verdict(&self, ranking: &Ranking) -> String {
        let (best, mean) = (&self.names[ranking.best().method], decimal(ranking.best().mean()));
        let ahead = || {
            let second = &ranking.entries[1];
            let (name, lead) = (&self.names[second.method], difference(second.behind));
            format!("{best} is the {} ({mean}), {lead} ahead of {name}", self.terms.best)
        };
        match ranking.significance {
            Significance::Trivial => {
                format!("even the best, {best} ({mean}), does not clearly beat {}", self.terms.guessing)
            }
            Significance::Alone => {
                format!("{best}, the only method run, has {} of {mean}", self.terms.a_measure())
            }
            Significance::Tied => {
                format!("{} tie for first place ({mean})", listed(&self.names_of(ranking.winners()), "and"))
            }
            Significance::Untested => format!("{}, but one trial cannot tell a lead from noise", ahead()),
            Significance::Noise => {
                let level = self.names_of(ranking.entries.iter().filter(|entry| entry.is_level()));
                format!("{best} comes first ({mean}), but is within noise of {}", listed(&level, "and"))
            }
            Significance::Clear => {
                let range = ranking.entries[1].interval.map(interval).unwrap_or_default();
                format!("{}, which is more than noise (95% interval {range})", ahead())
            }
        }
    }

    /// Who leads as the labels grow: `rwr at 5% to 20% labelled; no clear leader at 50%`.
    pub fn leaders(&self, series: &Series) -> String {
        let nothing = format!("nothing clearly beats the {}", self.terms.baseline);
        let leader = |ranking: &Ranking| match ranking.significance {
            Significance::Trivial => &*nothing,
            Significance::Tied | Significance::Noise => "no clear leader",
            Significance::Alone | Significance::Untested | Significance::Clear => {
                &self.names[ranking.best().method]
            }
        };
        let runs = series.rankings.chunk_by(|a, b| leader(a) == leader(b)).enumerate().map(|(at, run)| {
            let shares = distinct([&*run[0].share, &run[run.len() - 1].share]).join(" to ");
            let unit = if at == 0 && shares.ends_with('%') { " labelled" } else { "" };
            format!("{} at {shares}{unit}", leader(&run[0]))
        });
        runs.collect::<Vec<_>>().join("; ")
    }

    /// `first in 12 settings (consistency 0.6 to 0.9), 9 of them by more than noise`.
    pub fn record(&self, standing: &Standing) -> String {
        let won = self.won_by(standing.method);
        format!("first in {}{}, {}", counted(won.len(), "setting"), self.common_ground(&won), certainty(&won))
    }

    fn most_often_first(&self, settings: usize) -> String {
        let top = &self.standings[0];
        let methods = counted(self.methods.len(), "method");
        let of_all = match top.firsts == settings {
            true if settings == 2 => "both settings".into(),
            true => format!("all {}", counted(settings, "setting")),
            false => format!("{} of {}", top.firsts, counted(settings, "setting")),
        };
        let equals: Vec<_> = self.standings.iter().take_while(|other| other.firsts == top.firsts).collect();
        let on_average = self.on_average(&equals);
        if let [_] = equals[..] {
            let won = self.won_by(top.method);
            let (best, ground, surely) = (&self.names[top.method], self.common_ground(&won), certainty(&won));
            return format!(
                "{best} is the {} of {methods} in {of_all}{ground}, {surely}{on_average}.",
                self.terms.best
            );
        }
        let names: Vec<_> = equals.iter().map(|equal| &self.names[equal.method]).collect();
        let noise = match equals.iter().map(|equal| equal.clear_firsts).sum() {
            0 => "none of those leads is shown to be more than noise".into(),
            1 => "one of those leads is more than noise".into(),
            clear => format!("{clear} of those leads are more than noise"),
        };
        format!(
            "Of {methods}, none is best alone: {} each come first in {of_all}, and {noise}{on_average}.",
            listed(&names, "and")
        )
    }

    /// A method can win most often and fail badly elsewhere. This clause names a safer one, if there is any.
    fn on_average(&self, named: &[&Standing]) -> String {
        let by_average = |a: &&Standing, b: &&Standing| a.behind.total_cmp(&b.behind);
        match self.standings.iter().min_by(by_average).zip(named.iter().copied().min_by(by_average)) {
            Some((safest, top)) if top.behind - safest.behind >= WORTH_MENTION => {
                let [name, top_name] = [safest, top].map(|standing| &self.names[standing.method]);
                let [mean, top_mean] = [safest, top].map(|standing| decimal(standing.mean));
                format!("; but {name} is the best on average, with {mean} against {top_mean} for {top_name}")
            }
            _ => String::new(),
        }
    }

    fn won_by(&self, method: usize) -> Vec<&Ranking<'_>> {
        self.rankings().filter(|ranking| ranking.winners().any(|entry| entry.method == method)).collect()
    }

    /// What sets these settings apart from the others, in brackets, if anything simple does.
    fn common_ground(&self, some: &[&Ranking]) -> String {
        let everywhere = group_by(self.rankings().flat_map(traits), |&(name, _)| name);
        let mut phrases = Vec::new();
        for (key, here) in group_by(some.iter().copied().flat_map(traits), |&(name, _)| name) {
            if here.len() < some.len() {
                continue;
            }
            let all = everywhere.iter().filter(|(name, _)| *name == key).flat_map(|(_, values)| values);
            let all = distinct(all.map(|(_, value)| &**value));
            phrases.extend(narrowing(key, &distinct(here.iter().map(|(_, value)| &**value)), &all));
        }
        if phrases.is_empty() { String::new() } else { format!(" ({})", phrases.join("; ")) }
    }
}

fn certainty(won: &[&Ranking]) -> String {
    let count = |significance| won.iter().filter(|ranking| ranking.significance == significance).count();
    let shared = match count(Significance::Tied) {
        0 => String::new(),
        tied => format!(" and in {tied} only tied with another"),
    };
    match count(Significance::Clear) {
        0 if count(Significance::Tied) == won.len() => "but only tied with another".into(),
        0 if count(Significance::Noise) == 0 => {
            format!("but with too few trials to tell a lead from noise{shared}")
        }
        0 if won.len() == 1 => "but not by more than noise".into(),
        0 => format!("but never by more than noise{shared}"),
        1 if won.len() == 1 => "by more than noise".into(),
        clear if clear == won.len() => "each time by more than noise".into(),
        clear => format!("in {clear} of them by more than noise{shared}"),
    }
}

/// The name of the trait that is the label fraction; no model parameter can have it.
const LABELLED: &str = "=labelled";

/// The named values that make up a setting.
fn traits<'a>(ranking: &Ranking<'a>) -> Vec<(&'a str, String)> {
    let setting = ranking.setting;
    let mut traits = vec![("graph", setting.graph_name())];
    traits.extend(parameters(&setting.model));
    traits.extend([("task", &*setting.task), ("split", &setting.split)]);
    let fraction = ranking.share.ends_with('%').then(|| (LABELLED, setting.fraction.to_string()));
    traits.into_iter().map(|(name, value)| (name, value.into())).chain(fraction).collect()
}

/// A phrase for a trait's values `here`, if they are few or a narrower range than `all`.
fn narrowing(key: &str, here: &[&str], all: &[&str]) -> Option<String> {
    let range = |values: &[&str]| {
        let numbers = values.iter().map(|value| number(value)).collect::<Option<Vec<_>>>()?;
        Some([numbers.iter().copied().reduce(f64::min)?, numbers.into_iter().reduce(f64::max)?])
    };
    match range(here).zip(range(all)).filter(|_| key != "graph") {
        Some((here, all)) if here == all => None,
        Some((ends, _)) if key == LABELLED => {
            Some(format!("{} labelled", distinct(ends.map(percent)).join(" to ")))
        }
        Some((ends, _)) => {
            Some(format!("{} {}", name(key), distinct(ends.map(|end| end.to_string())).join(" to ")))
        }
        None if here.len() == all.len() || here.len() > 3 => None,
        None if key == "task" => {
            Some(listed(&here.iter().map(|task| task_name(task)).collect::<Vec<_>>(), "or"))
        }
        None => Some(format!(
            "{} {}",
            name(key),
            listed(&here.iter().map(|it| name(it)).collect::<Vec<_>>(), "or")
        )),
    }
}
