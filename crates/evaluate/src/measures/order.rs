//! Where the positives stand among some scored candidates, which is all that a measure of ranks needs.

/// The candidates that share one positive's score.
struct Tie {
    score: f64,
    positives: f64,
    negatives: f64,
    /// The negatives between the tie before and this one.
    negatives_before: f64,
}

/// By falling score. Only the positives are sorted, so n candidates with p positives cost n log p.
pub(super) struct Order {
    ties: Vec<Tie>,
    positives: f64,
    negatives: f64,
}

impl Order {
    pub fn new(mut positives: Vec<f64>, negatives: impl Iterator<Item = f64>) -> Self {
        positives.sort_by(|a, b| b.total_cmp(a));
        let tie = |equal: &[f64]| Tie {
            score: equal[0],
            positives: equal.len() as f64,
            negatives: 0.0,
            negatives_before: 0.0,
        };
        let mut ties: Vec<Tie> = positives.chunk_by(|a, b| a == b).map(tie).collect();
        let mut count = 0.0;
        for score in negatives {
            count += 1.0;
            let place = ties.partition_point(|tie| tie.score > score);
            match ties.get_mut(place) {
                Some(tie) if tie.score == score => tie.negatives += 1.0,
                Some(tie) => tie.negatives_before += 1.0,
                None => {}
            }
        }
        Self { ties, positives: positives.len() as f64, negatives: count }
    }

    /// The share of the positives among the first `top`. A tie across that place counts in proportion.
    pub fn recall(&self, top: usize) -> f64 {
        self.mean(|tie, positives_above, negatives_above| {
            let room = top as f64 - positives_above - negatives_above;
            (room / (tie.positives + tie.negatives)).clamp(0.0, 1.0)
        })
    }

    /// The mean precision at each positive's score. A tie is one step, as in scikit-learn.
    pub fn average_precision(&self) -> f64 {
        self.mean(|tie, positives_above, negatives_above| {
            let found = positives_above + tie.positives;
            found / (found + negatives_above + tie.negatives)
        })
    }

    /// The chance that a positive outscores a negative. A tie counts half, and so does having no negative.
    pub fn auc(&self) -> f64 {
        if self.negatives == 0.0 {
            return 0.5;
        }
        self.mean(|tie, _, negatives_above| 1.0 - (negatives_above + tie.negatives / 2.0) / self.negatives)
    }

    /// The mean over the positives of `value(its tie, positives above, negatives above)`.
    fn mean(&self, value: impl Fn(&Tie, f64, f64) -> f64) -> f64 {
        let (mut sum, mut positives_above, mut negatives_above) = (0.0, 0.0, 0.0);
        for tie in &self.ties {
            negatives_above += tie.negatives_before;
            sum += tie.positives * value(tie, positives_above, negatives_above);
            positives_above += tie.positives;
            negatives_above += tie.negatives;
        }
        sum / self.positives
    }
}
