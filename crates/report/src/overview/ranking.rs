//! A setting's ranking, with the words for how many labels it gives.

use std::ops::Deref;

use super::name;
use crate::words::percent;

pub(crate) struct Ranking<'a> {
    /// How many labels are given, in brief: `5%`, `count=5` or `fixed`.
    pub share: String,
    ranked: nodekin_evaluate::Ranking<'a>,
}

impl<'a> Ranking<'a> {
    pub(super) fn new(ranked: nodekin_evaluate::Ranking<'a>) -> Self {
        let setting = ranked.setting;
        let share = match setting.split.split_once(':') {
            Some((_, parameters)) => name(parameters),
            None if setting.split == "fixed" => setting.split.clone(),
            None => percent(setting.fraction),
        };
        Self { share, ranked }
    }

    /// `5% labelled`, or `the split per-class:count=5`.
    pub fn description(&self) -> String {
        match self.share.ends_with('%') {
            true => format!("{} labelled", self.share),
            false => format!("the split {}", name(&self.setting.split)),
        }
    }
}

impl<'a> Deref for Ranking<'a> {
    type Target = nodekin_evaluate::Ranking<'a>;

    fn deref(&self) -> &Self::Target {
        &self.ranked
    }
}
