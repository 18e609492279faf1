use std::collections::{BTreeMap, HashSet};
use std::fs;

use nodekin_report::{Results, Setting};

use crate::examples::{MARKUP, many_methods, method, names_in, paper, plausible, results, settings, study};
use crate::folder::written;
use crate::svg::{elements, texts};

fn figures(results: &Results) -> BTreeMap<String, String> {
    let dir = written(results);
    let folder = dir.path().join("figures");
    let read = |name: String| (name.replace(".svg", ""), fs::read_to_string(folder.join(name)).unwrap());
    names_in(&folder).into_iter().map(read).collect()
}

/// Each name in a legend, and the colour of the marker that is drawn just before it.
fn legend(svg: &str) -> BTreeMap<String, String> {
    let elements = elements(svg);
    let pairs = elements
        .windows(2)
        .filter(|pair| pair[1].name == "text" && ["circle", "polygon"].contains(&&*pair[0].name));
    pairs.map(|pair| (pair[1].text.clone(), pair[0].attributes["fill"].clone())).collect()
}

#[test]
fn the_paper_has_local_and_global_indices_apart_with_the_baseline_in_both() {
    let figures = figures(&paper());
    assert_eq!(figures.len(), 1 + 4 * 2);
    let [local, global] =
        ["local", "global"].map(|it| &figures[&format!("accuracy-books-n-vs-rest-{it}-indices")]);
    assert!(legend(local).keys().eq([
        "adamic-adar",
        "cn",
        "jaccard",
        "resource-allocation",
        "rn",
        "sorensen"
    ]));
    assert!(legend(global).keys().eq([
        "act",
        "cos-plus",
        "even-rwr:c=0.1",
        "katz:beta=0.01",
        "rn",
        "rwr:c=0.1"
    ]));
    for svg in [local, global] {
        assert!(texts(svg).contains(&"majority rate".into()));
        let bands =
            elements(svg).into_iter().filter(|it| it.name == "polygon" && it.attributes["opacity"] != "1");
        assert_eq!(bands.count(), 6);
    }
}

#[test]
fn a_method_has_a_colour_of_its_own_and_keeps_it() {
    let figures = figures(&paper());
    let entries: HashSet<_> = figures.values().flat_map(|svg| legend(svg)).collect();
    let colours: HashSet<_> = entries.iter().map(|(_, colour)| colour).collect();
    assert_eq!((entries.len(), colours.len()), (11, 11));
}

#[test]
fn a_study_gets_maps_and_no_figure_for_each_network() {
    let figures = figures(&study());
    assert!(figures.len() <= 12, "{:?}", figures.keys());
    assert!(figures.contains_key("accuracy-by-consistency-model-proportions-1-1"));
    let map = texts(&figures["winners-model-proportions-9-1"]);
    assert!(
        ["consistency", "0.1", "0.9", "1%", "50%"].iter().all(|&text| map.contains(&text.into())),
        "{map:?}"
    );
}

#[test]
fn the_map_tells_a_clear_lead_from_noise_and_from_guessing() {
    let settings =
        ["0.1", "0.5", "0.9"].map(|it| settings("m", &format!("consistency={it}"), "all", &[0.1])).concat();
    let accuracies = [[0.9, 0.7], [0.55, 0.6], [0.8, 0.81]];
    let results =
        results(&settings, &[method("cn", "local"), method("rn", "baseline")], 5, 0.02, |at, it| {
            accuracies[at][it]
        });
    let map = texts(&figures(&results)["winners-m"]).join("|");
    assert!(map.contains("0.1|cn|0.90|0.5|–|0.60|0.9|rn|0.81 ~"), "{map}");
}

#[test]
fn parameters_of_indices_and_of_rules_are_swept() {
    let figures = figures(&plausible(&settings("g", "", "all", &[0.1, 0.5]), &many_methods(), 2));
    let sweeps: Vec<_> = figures.keys().filter(|name| name.starts_with("sweep")).collect();
    assert_eq!(sweeps, ["sweep-katz-signed-true-balanced-beta-g", "sweep-resource-allocation-top-k-k-g"]);
    assert!(texts(&figures[sweeps[0]]).contains(&"beta (log scale)".into()));
}

#[test]
fn any_shape_of_experiment_gives_well_formed_figures_with_safe_names() {
    let names = ["../up", "../UP", "名前", MARKUP, "\0\u{FFFF}", &"long ".repeat(200)];
    let odd: Vec<_> = names.iter().flat_map(|name| settings(name, "", name, &[0.001, 0.5])).collect();
    let many: Vec<_> = (0..40).flat_map(|at| settings(&format!("g{at}"), "", "all", &[0.1])).collect();
    let splits = ["per-class:count=1", "per-class:count=5", "fixed", "k-fold:k=2"]
        .into_iter()
        .zip([0.1, 0.2, 0.2, 0.5]);
    let splits: Vec<_> = splits
        .map(|(split, fraction)| Setting { split: split.into(), fraction, ..many[0].clone() })
        .collect();
    let methods = many_methods();
    for (settings, methods, trials) in
        [(&odd[..], &methods[..5], 2), (&many, &methods[..2], 1), (&splits, &methods, 2)]
    {
        for results in
            [plausible(settings, methods, trials), results(settings, &methods[..1], trials, 0.0, |_, _| 1.0)]
        {
            let figures = figures(&results);
            assert!(!figures.is_empty());
            for (name, svg) in figures {
                assert!(
                    name.len() < 200 && name.chars().all(|c| c.is_ascii_alphanumeric() || "-.".contains(c)),
                    "{name}"
                );
                assert!(texts(&svg).iter().all(|text| !text.contains("NaN")), "{name}");
            }
        }
    }
}
