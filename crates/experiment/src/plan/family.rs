//! The methods that are prepared together.

use nodekin_classify::Method;
use nodekin_classify::rank::RankMethod;
use nodekin_similarity::Choice;

/// One index with one choice of parameters, under each of the rules. It is prepared once for a graph.
pub(super) struct Family {
    /// Which `[[similarity]]` it came from.
    pub section: usize,
    /// Its name in the results.
    pub index: String,
    pub methods: Methods,
}

pub(super) enum Methods {
    Classify(Vec<Method>),
    Rank { method: RankMethod, top: Vec<usize> },
}

impl Family {
    /// Each method as the results name it, and its revision.
    pub fn listed(&self) -> Vec<(nodekin_evaluate::Method, u32)> {
        let named = |choice: Option<&Choice>, rule: &str, family: &str| nodekin_evaluate::Method {
            index: self.index.clone(),
            params: choice.map(|choice| choice.values.to_string()).unwrap_or_default(),
            rule: rule.to_owned(),
            family: family.to_owned(),
        };
        let voting = |choice: &Choice, rule: &str| match choice.definition.is_global() {
            true => named(Some(choice), rule, "global"),
            false if self.index == "rn" => named(Some(choice), rule, "baseline"),
            false => named(Some(choice), rule, "local"),
        };
        let classifying = |method: &Method| match method {
            Method::Vote { index, rule, values } => voting(index, &values.spec(rule.name)),
            Method::Standalone(method) => named(None, "own", method.family),
        };
        let ranking = |method: &RankMethod| match method {
            RankMethod::Index(index) => voting(index, "vote"),
            RankMethod::Auto => named(None, "own", "learned"),
            RankMethod::Degree => named(None, "own", "baseline"),
        };
        match &self.methods {
            Methods::Classify(all) => {
                all.iter().map(|method| (classifying(method), method.revision())).collect()
            }
            Methods::Rank { method, .. } => vec![(ranking(method), method.revision())],
        }
    }

    pub fn len(&self) -> usize {
        match &self.methods {
            Methods::Classify(all) => all.len(),
            Methods::Rank { .. } => 1,
        }
    }
}
