//! The measures, against values worked by hand and slow forms written from the definitions.

use nodekin_evaluate::measures::several_labels::Prediction;
use nodekin_evaluate::measures::{one_label, ranked, several_labels};
use nodekin_evaluate::{Question, Split, SplitSizes, mean};
use nodekin_graph::{ClassId, LabelSets, Random};

#[track_caller]
fn assert_close(got: &[f64], expected: &[f64]) {
    assert_eq!(got.len(), expected.len());
    assert!(got.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-12), "{got:?} is not {expected:?}");
}

fn classes(numbers: &[u32]) -> Vec<ClassId> {
    numbers.iter().copied().map(ClassId).collect()
}

#[test]
fn one_label_shares_ties_and_treats_no_evidence_as_a_tie_of_all() {
    let test: [(u32, &[f64]); 4] =
        [(0, &[2.0, 1.0, 0.0]), (0, &[1.0, 1.0, 0.0]), (1, &[3.0, 1.0, 0.0]), (1, &[0.0; 3])];
    let got = one_label::measure(3, test.into_iter().map(|(class, scores)| (ClassId(class), scores)));
    // Right: 3/2 and 1/3. Predicted: 17/6, 5/6 and 1/3.
    let f1 = (3.0 / (2.0 + 17.0 / 6.0) + (2.0 / 3.0) / (2.0 + 5.0 / 6.0)) / 3.0;
    assert_close(&got, &[11.0 / 24.0, (0.75 + 1.0 / 6.0) / 2.0, f1, 0.25]);
}

#[test]
fn several_labels_by_hand() {
    let truth = [classes(&[0, 1]), classes(&[1]), classes(&[2]), classes(&[])];
    let decided = [classes(&[0]), classes(&[0, 1]), classes(&[]), classes(&[1])];
    let scores = [[0.9, 0.3, 0.4, 0.0], [0.7, 0.6, 0.1, 0.0], [0.2, 0.2, 0.2, 0.0], [0.1, 0.5, 0.0, 0.0]];
    let node = |at: usize| Prediction {
        truth: &truth[at],
        decided: decided[at].clone(),
        scores: &scores[at],
        has_evidence: at != 2,
    };
    // Class 3 neither occurs nor is predicted. The others occur 1, 2 and 1 times.
    // Decided: predicted 2, 2 and 0 times, rightly 1, 1 and 0 times.
    let decided = [2.0 * 2.0 / 8.0, (2.0 / 3.0 + 2.0 / 4.0 + 0.0) / 3.0];
    // With the true count: {0, 2}, {0}, a third of each, and nothing. Predicted 7/3, 1/3, 4/3; right 1, 0, 1/3.
    let counted = [2.0 * (4.0 / 3.0) / 8.0, (2.0 / (10.0 / 3.0) + 0.0 + (2.0 / 3.0) / (7.0 / 3.0)) / 3.0];
    // The members of class 0 stand first, those of class 1 first and third, and that of class 2 second.
    let precision = (1.0 + (1.0 + 2.0 / 3.0) / 2.0 + 0.5) / 3.0;
    assert_close(
        &several_labels::measure(4, &[0, 1, 2, 3].map(node)),
        &[decided[0], decided[1], counted[0], counted[1], precision, 0.25],
    );
}

#[test]
fn the_best_guess_takes_classes_while_they_raise_micro_f1() {
    let sets = [classes(&[0, 2]), classes(&[2]), classes(&[0, 2]), classes(&[1])];
    // {2} gives 6/10, {2, 0} gives 10/14, and all three give 12/18.
    let guess = several_labels::best_guess(&LabelSets::new(3, (0..).zip(sets.clone())));
    assert_eq!(guess, classes(&[2, 0]));
    assert_close(&[several_labels::baseline(3, &guess, sets[1..].iter().map(Vec::as_slice))], &[6.0 / 10.0]);
}

#[test]
fn a_ranking_by_hand() {
    // Without the seed 0 the order is 1*, 2, then 3* and 4 tied, 5, and then 6* and 7 without evidence.
    let scores = [9.0, 5.0, 4.0, 3.0, 3.0, 1.0, 0.0, 0.0];
    let split = Split { train: vec![0], test: vec![1, 3, 6], seed: 0 };
    let precision = (1.0 + 2.0 / 4.0 + 3.0 / 7.0) / 3.0;
    assert_close(
        &ranked::measure(&scores, &split, &[1, 3, 100]),
        &[1.0 / 3.0, 1.5 / 3.0, 1.0, precision, (4.0 + 2.5 + 0.5) / 12.0, 1.0 / 3.0],
    );
    assert_eq!(
        Question::Ranking { top: vec![10, 100] }.measures().join(" "),
        "recall_at_10 recall_at_100 average_precision auc no_evidence baseline_recall_at_10"
    );
}

#[test]
fn a_ranking_equals_the_definitions_pair_by_pair() {
    let mut random = Random::new(1);
    for _ in 0..50 {
        let scores: Vec<f64> = (0..40).map(|_| random.below(12) as f64 - 3.0).collect();
        let (hidden, others) = scores[2..].split_at(8);
        let count =
            |among: &[f64], holds: &dyn Fn(f64) -> bool| among.iter().filter(|&&it| holds(it)).count() as f64;
        let each = |value: &dyn Fn(f64) -> f64| mean(hidden.iter().map(|&own| value(own)));
        let all = &scores[2..];
        let recall =
            each(&|own| ((10.0 - count(all, &|it| it > own)) / count(all, &|it| it == own)).clamp(0.0, 1.0));
        let precision = each(&|own| count(hidden, &|it| it >= own) / count(all, &|it| it >= own));
        let auc = each(&|own| (count(others, &|it| it < own) + count(others, &|it| it <= own)) / 60.0);
        let split = Split { train: vec![0, 1], test: (2..10).collect(), seed: 0 };
        assert_close(&ranked::measure(&scores, &split, &[10])[..3], &[recall, precision, auc]);
    }
}

#[test]
fn small_sets_weigh_more_in_the_effective_size() {
    let sets = [SplitSizes { nodes: 10, test: 2 }, SplitSizes { nodes: 40, test: 8 }];
    // 2²/(1/10 + 1/40) = 32, of which a fifth is tested.
    assert_eq!(SplitSizes::of_sets(&sets, 50), SplitSizes { nodes: 32, test: 6 });
    assert_eq!(SplitSizes::of_sets(&[sets[0]; 4], 10), sets[0]);
}
