//! The accuracy to expect on the unlabelled nodes, from predictions for hidden labels.

use nodekin_graph::{ClassId, Known};

/// Below this many labels an interval would span most of the scale.
pub(crate) const MIN_LABELS: usize = 20;
const SMALL_CLASS: usize = 5;
/// The folds share most of their labels, so their errors are not independent, and a label is worth less than
/// one trial. With a whole trial each, 95% intervals were measured to cover 91%.
pub(crate) const EFFECTIVE_SAMPLE_SIZE: f64 = 0.65;
/// The standard normal distribution's quantile at 0.975.
pub(crate) const Z: f64 = 1.96;
/// A lead over chance of this many standard errors is as likely luck as not.
const EVEN_ODDS: f64 = 2.0;

/// The expected accuracy on the unlabelled nodes that get a label by prediction, with its 95% interval.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Estimate {
    pub accuracy: f64,
    pub low: f64,
    pub high: f64,
    /// The accuracy of always guessing the commonest class, on the same hidden labels.
    pub guessing: f64,
    /// Whether the hidden labels were predicted significantly better than that.
    pub beats_guessing: bool,
}

/// A labelled node, and what was predicted for it while its label was hidden.
pub(crate) struct Trial {
    pub class: ClassId,
    /// The classes that tied for first place; one, as a rule.
    pub predicted: Vec<ClassId>,
    /// How many of the unlabelled nodes it stands for, in any unit.
    pub weight: f64,
}

impl Trial {
    /// 1/m if the class is among m tied winners, else 0.
    pub fn credit(&self) -> f64 {
        if self.predicted.contains(&self.class) { 1.0 / self.predicted.len() as f64 } else { 0.0 }
    }
}

impl Estimate {
    /// The trials are worth `tried` independent ones, and the estimate is to hold for `untried` other nodes.
    /// A share `unseen` of those is expected to be of classes that no label names.
    pub(crate) fn new(trials: &[Trial], classes: usize, tried: f64, untried: usize, unseen: f64) -> Self {
        let agreement = Agreement::new(trials, classes, tried, 0.0);
        Self::reweighted(&agreement, &agreement, untried, unseen)
    }

    /// The same from trials that were weighted to resemble the untried nodes. That costs precision, so
    /// whether the predictions say anything at all is judged by the `plain` trials.
    pub(crate) fn reweighted(plain: &Agreement, weighted: &Agreement, untried: usize, unseen: f64) -> Self {
        let Agreement { accuracy, chance, guessing, tried, .. } = *weighted;
        // A lead over chance counts as far as it is likely to be real.
        let shrunk = chance + plain.chance_of_real * (accuracy - chance);
        let seen = 1.0 - unseen;
        let [raw, about_shrunk] = [accuracy, shrunk].map(|share| wilson(seen * share, tried, untried));
        Self {
            accuracy: seen * shrunk,
            low: raw.0.min(about_shrunk.0).min(seen * shrunk),
            high: raw.1.max(about_shrunk.1).max(seen * shrunk),
            guessing: seen * guessing,
            beats_guessing: plain.beats_guessing && shrunk > guessing,
        }
    }

    /// The estimate over the trials' own accuracy, at most 1.
    pub(crate) fn discount(&self, trials: &[Trial]) -> f64 {
        let total: f64 = trials.iter().map(|trial| trial.weight).sum();
        let right: f64 = trials.iter().map(|trial| trial.weight * trial.credit()).sum();
        if right > 0.0 { (self.accuracy * total / right).min(1.0) } else { 1.0 }
    }
}

/// How well some trials' predictions agree with their labels.
pub(crate) struct Agreement {
    accuracy: f64,
    /// Cohen's chance agreement: the accuracy of the same predictions, dealt to the nodes at random.
    chance: f64,
    /// The chance that the difference between the two is no luck.
    chance_of_real: f64,
    guessing: f64,
    beats_guessing: bool,
    tried: f64,
}

impl Agreement {
    /// The trials' accuracy is taken to be too high by `optimism`.
    pub fn new(trials: &[Trial], classes: usize, tried: f64, optimism: f64) -> Self {
        let total: f64 = trials.iter().map(|trial| trial.weight).sum();
        let mean = |of: &dyn Fn(&Trial) -> f64| {
            trials.iter().map(|trial| trial.weight * of(trial)).sum::<f64>() / total
        };
        let (mut shares, mut predicted) = (vec![0.0; classes], vec![0.0; classes]);
        for trial in trials {
            shares[trial.class.index()] += trial.weight / total;
            for class in &trial.predicted {
                predicted[class.index()] += trial.weight / total / trial.predicted.len() as f64;
            }
        }
        let (accuracy, tried) = ((mean(&Trial::credit) - optimism).max(0.0), EFFECTIVE_SAMPLE_SIZE * tried);

        // The variance of the agreement under chance is that of Fleiss, Cohen and Everitt (1969).
        let chance: f64 = shares.iter().zip(&predicted).map(|(a, b)| a * b).sum();
        let cross_terms: f64 = shares.iter().zip(&predicted).map(|(a, b)| a * b * (a + b)).sum();
        let variance = (chance + chance * chance - cross_terms).max(1e-12) / tried;
        let chance_of_real = chance_of_real((accuracy - chance).powi(2) / variance, EVEN_ODDS);

        let commonest = (0..classes).max_by(|&a, &b| shares[a].total_cmp(&shares[b])).unwrap_or(0);
        let (guessing, lead) = (shares[commonest], accuracy - shares[commonest]);
        let gain = |trial: &Trial| trial.credit() - f64::from(trial.class.index() == commonest);
        let standard_error = (mean(&|trial| (gain(trial) - optimism - lead).powi(2)) / tried).sqrt();
        let beats_guessing = lead > Z * standard_error + 1e-9;
        Self { accuracy, chance, chance_of_real, guessing, beats_guessing, tried }
    }
}

/// The chance that an effect with this squared z-score is no luck, if the odds are even at `even_odds`.
pub(crate) fn chance_of_real(z_squared: f64, even_odds: f64) -> f64 {
    1.0 / (1.0 + ((even_odds * even_odds - z_squared) / 2.0).exp())
}

/// Wilson's interval about a share of `tried` trials. It is to hold for `untried` others, whose own sampling
/// variance widens it.
pub(crate) fn wilson(share: f64, tried: f64, untried: usize) -> (f64, f64) {
    let sampling_variance = if untried > 0 { 1.0 / untried as f64 } else { 0.0 };
    let spread = Z.powi(2) * (1.0 / tried + sampling_variance);
    let middle = (share + spread / 2.0) / (1.0 + spread);
    let reach = (spread * (share * (1.0 - share)).max(0.0) + spread * spread / 4.0).sqrt() / (1.0 + spread);
    ((middle - reach).max(0.0), (middle + reach).min(1.0))
}

/// Whether hiding a label leaves a task like the real one: not so if it takes much of what its class has.
pub(crate) fn can_estimate(known: &Known) -> bool {
    let counts = known.counts();
    known.len() >= MIN_LABELS && unseen_share(known) < 0.5 && counts.iter().any(|&count| count > SMALL_CLASS)
}

/// The share of the nodes whose class no label names, by Good and Turing: that of the labels that are alone
/// in their class.
pub(crate) fn unseen_share(known: &Known) -> f64 {
    known.counts().iter().filter(|&&count| count == 1).count() as f64 / known.len().max(1) as f64
}

#[cfg(test)]
mod tests {
    use super::*;

    /// `counts[class][predicted]` trials of each kind.
    fn estimate(counts: [[usize; 2]; 2]) -> Estimate {
        let trial = |class, predicted| Trial {
            class: ClassId(class),
            predicted: vec![ClassId(predicted)],
            weight: 1.0,
        };
        let kinds = [(0, 0), (0, 1), (1, 0), (1, 1)].into_iter();
        let trials: Vec<_> =
            kinds.flat_map(|(a, b)| (0..counts[a as usize][b as usize]).map(move |_| trial(a, b))).collect();
        Estimate::new(&trials, 2, trials.len() as f64, 1000, 0.0)
    }

    /// The bounds are those of SciPy's `binomtest(78, 260).proportion_ci(method="wilson")`.
    #[test]
    fn the_interval_is_wilsons_and_wider_for_few_unlabelled_nodes() {
        let (low, high) = wilson(0.3, 260.0, usize::MAX);
        assert!((low - 0.2475).abs() < 1e-4 && (high - 0.3583).abs() < 1e-4);
        let few = wilson(0.3, 260.0, 20);
        assert!(few.0 < low && few.1 > high);
    }

    #[test]
    fn a_clear_lead_stands_and_a_lucky_one_shrinks_towards_chance() {
        let clear = estimate([[45, 5], [5, 45]]);
        assert!((clear.accuracy - 0.9).abs() < 1e-6 && clear.beats_guessing, "{clear:?}");
        let lucky = estimate([[6, 4], [4, 6]]);
        assert!((0.5..0.53).contains(&lucky.accuracy) && !lucky.beats_guessing, "{lucky:?}");
    }

    #[test]
    fn always_naming_the_commonest_class_is_guessing() {
        let majority = estimate([[900, 0], [100, 0]]);
        assert!((majority.accuracy - 0.9).abs() < 1e-9 && (majority.guessing - 0.9).abs() < 1e-9);
        assert!(!majority.beats_guessing);
    }
}
