//! Which numbers a method gives, as a counter. Stored work is reused only under the same revision.

use nodekin_similarity::Choice;

use crate::Method;
use crate::rank::RankMethod;

/// Raise the revision of a whole method, a built-in index or a rule whenever a release gives other scores
/// for the same input, even in the last digits. One that is not listed is at revision 1.
const REVISIONS: &[(&str, u32)] = &[
    ("auto", 3),
    ("auto-attributes", 2),
    ("auto-edges", 2),
    ("act", 2),
    ("cos-plus", 2),
    ("even-rwr", 2),
    ("harmonic", 2),
    ("jaccard", 2),
    ("katz", 2),
    ("poisson", 2),
    ("rwr", 2),
    ("sorensen", 2),
    ("spreading", 2),
    ("top-k", 2),
    ("two-step-spreading", 2),
];
/// The same for the default method of ranking.
const OF_RANKING: u32 = 1;

impl Method {
    /// It rises whenever that of the index or the rule does.
    pub fn revision(&self) -> u32 {
        match self {
            Self::Vote { index, rule, .. } => of_index(index) + revision(rule.name) - 1,
            Self::Standalone(method) => revision(method.name),
        }
    }
}

impl RankMethod {
    pub fn revision(&self) -> u32 {
        match self {
            Self::Auto => OF_RANKING,
            Self::Degree => 1,
            Self::Index(index) => of_index(index),
        }
    }
}

/// A plugin is known by its checksum instead.
fn of_index(index: &Choice) -> u32 {
    if index.definition.plugin.is_some() { 1 } else { revision(&index.definition.name) }
}

fn revision(name: &str) -> u32 {
    REVISIONS.iter().find(|listed| listed.0 == name).map_or(1, |listed| listed.1)
}

#[cfg(test)]
mod tests {
    use nodekin_similarity::Registry;

    use super::*;
    use crate::RULES;

    #[test]
    fn each_listed_name_raises_the_revision_of_its_method() {
        for &(name, listed) in REVISIONS {
            let spec = name.parse().unwrap();
            let method = match RULES.iter().any(|rule| rule.name == name) {
                true => Method::choose(&Registry::default(), None, Some(&spec)),
                false => Method::choose(&Registry::default(), Some(&spec), None),
            };
            assert!(listed > 1 && method.unwrap().revision() >= listed, "{name}");
        }
    }
}
