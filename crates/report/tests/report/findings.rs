//! What is said of the results, which the terminal and the page share.

use nodekin_report::{Results, summary_text};
use unicode_width::UnicodeWidthStr;

use crate::examples::{many_methods, method, paper, plausible, results, settings, study};

/// A row of accuracies for each fraction; differences up to 0.02 are noise, and guessing gives 0.6.
fn table<const N: usize>(accuracies: &[[f64; N]], trials: usize) -> Results {
    let methods = [method("cn", "local"), method("rwr:c=0.5", "global"), method("rn + balanced", "baseline")];
    let settings = settings("g", "", "all", &[0.1, 0.2, 0.5, 0.9][..accuracies.len()]);
    results(&settings, &methods[..N], trials, 0.02, |at, method| accuracies[at][method])
}

fn finding(results: &Results) -> String {
    summary_text(results, 500).rsplit("\n\n").next().unwrap().trim_end().into()
}

#[test]
fn the_table_marks_the_best_and_those_level_with_it() {
    let expected = "\
g: accuracy by labels given
method             10%     20%
cn               0.700   0.850*
rwr:c=0.5        0.800*  0.840~
rn + balanced    0.650   0.700
(majority rate)  0.600   0.600
";
    let text = summary_text(&table(&[[0.7, 0.8, 0.65], [0.85, 0.84, 0.7]], 5), 80);
    assert!(text.starts_with(expected), "{text}");
}

#[test]
fn one_setting_gets_an_honest_verdict() {
    for (accuracies, trials, verdict) in [
        ([0.7, 0.8], 5, "0.100 ahead of cn, which is more than noise (95% interval 0.080 to 0.120)."),
        ([0.79, 0.8], 5, "rwr:c=0.5 comes first (0.800), but is within noise of cn."),
        ([0.8, 0.8], 5, "cn and rwr:c=0.5 tie for first place (0.800)."),
        ([0.7, 0.8], 1, "but one trial cannot tell a lead from noise."),
        ([0.3, 0.61], 5, "rwr:c=0.5 (0.610), does not clearly beat always guessing the largest class."),
    ] {
        let finding = finding(&table(&[accuracies], trials));
        assert!(finding.starts_with("On g with 10% labelled, ") && finding.ends_with(verdict), "{finding}");
    }
}

#[test]
fn many_settings_say_who_wins_where_and_how_surely() {
    assert_eq!(
        finding(&table(&[[0.5, 0.6], [0.7, 0.8], [0.8, 0.81], [0.9, 0.85]], 5)),
        "rwr:c=0.5 is the most accurate of 2 methods in 2 of 4 settings (20% to 50% labelled), \
         in 1 of them by more than noise.\n\
         Also first in some settings: cn (1).\n\
         In 1 setting (10% labelled) no method does clearly better than always guessing the largest class."
    );
    assert!(
        finding(&table(&[[0.7, 0.8], [0.8, 0.9]], 5))
            .ends_with("in both settings, each time by more than noise.")
    );
    assert!(finding(&table(&[[0.7, 0.8], [0.8, 0.9]], 1)).contains("too few trials"));
    assert!(finding(&table(&[[0.8, 0.8], [0.9, 0.9]], 5)).contains("none is best alone"));
    assert!(finding(&table(&[[0.5, 0.6], [0.6, 0.5]], 5)).starts_with("No method does clearly better"));
    assert!(
        finding(&table(&[[0.7], [0.9]], 5))
            .starts_with("cn, the only method run, has an accuracy of 0.700 to 0.900")
    );
}

#[test]
fn a_frequent_winner_that_fails_elsewhere_is_not_simply_called_best() {
    let finding = finding(&table(&[[0.9, 0.85], [0.9, 0.85], [0.3, 0.85]], 5));
    assert!(
        finding.contains("; but rwr:c=0.5 is the best on average, with 0.850 against 0.700 for cn."),
        "{finding}"
    );
}

#[test]
fn each_question_has_its_own_words() {
    for (headline, words) in [
        ("micro_f1", "does not clearly beat always guessing the commonest classes"),
        ("recall_at_50", "does not clearly beat ranking by degree"),
    ] {
        let mut results = table(&[[0.3, 0.61]], 5);
        for cell in &mut results.cells {
            cell.measures[0].name = headline.into();
        }
        let text = summary_text(&results, 200);
        assert!(text.contains(words) && !text.contains("accura"), "{text}");
    }
}

#[test]
fn an_approximation_is_stored_and_shown() {
    let mut results = table(&[[0.7, 0.8]], 5);
    results.cells[1].approximation = Some("it is <b>estimated".into());
    let dir = crate::folder::written(&results);
    assert_eq!(nodekin_report::read_results(dir.path()).unwrap(), results);
    assert!(summary_text(&results, 200).contains("On g, rwr is approximate: it is <b>estimated."));
    let page = std::fs::read_to_string(dir.path().join("report.html")).unwrap();
    assert!(page.contains("On g, rwr is approximate: it is &lt;b&gt;estimated."));
}

#[test]
fn the_text_fits_its_width_and_a_few_screens() {
    let many: Vec<_> =
        (0..100).flat_map(|at| settings("名前\u{1b}", &format!("nodes={at}"), "all", &[0.1])).collect();
    for results in [paper(), study(), plausible(&many, &many_methods()[..6], 2), Results::default()] {
        for width in [40, 80, 120] {
            let text = summary_text(&results, width);
            assert!(text.lines().all(|line| line.width() <= width) && !text.contains('\u{1b}'), "{text}");
            assert!(width < 80 || text.lines().count() < 130, "{text}");
        }
    }
}
