//! Made-up results and labellings, in the shapes that real ones have.

use std::f64::consts::TAU;
use std::fs;
use std::path::Path;

use nodekin_classify::{Labelling, Outcome};
use nodekin_evaluate::{SplitSizes, compare};
use nodekin_graph::{
    Block, ClassId, Graph, Known, Labels, Network, NodeIds, Random, natural_order, plain_number,
};
use nodekin_report::{Cell, ClassConsistency, Measure, Method, Provenance, Results, Setting};

pub const MARKUP: &str = "<script>alert(1)</script>";

pub fn method(spec: &str, family: &str) -> Method {
    let (spec, rule) = spec.split_once(" + ").unwrap_or((spec, "vote"));
    let (index, params) = spec.split_once(':').unwrap_or((spec, ""));
    Method { index: index.into(), params: params.into(), rule: rule.into(), family: family.into() }
}

pub fn settings(graph: &str, model: &str, task: &str, fractions: &[f64]) -> Vec<Setting> {
    let graph = if model.is_empty() { graph.into() } else { format!("{graph}:{model}") };
    let setting =
        Setting { graph, model: model.into(), task: task.into(), split: "random".into(), fraction: 0.0 };
    fractions.iter().map(|&fraction| Setting { fraction, ..setting.clone() }).collect()
}

/// Results in which `accuracy(setting, method)` is the mean. With five trials and up to three methods, the
/// interval of a difference reaches `noise` each way. The majority rate is 0.6.
pub fn results(
    settings: &[Setting],
    methods: &[Method],
    trials: usize,
    noise: f64,
    accuracy: impl Fn(usize, usize) -> f64,
) -> Results {
    let mut results = Results::default();
    for (at, setting) in settings.iter().enumerate() {
        for (one, method) in methods.iter().enumerate() {
            let no_evidence = if method.family == "global" { 0.0 } else { (1.0 - setting.fraction).powi(12) };
            // Waves a third of a turn apart differ by √3 times their height, and Student's factor is 2.776.
            let wave = |trial| (TAU * (trial as f64 / trials as f64 + one as f64 / 3.0)).cos();
            let height = if trials > 1 { noise / (2.776 * 1.5) } else { 0.0 };
            let accuracies = (0..trials).map(|trial| accuracy(at, one) + height * wave(trial));
            let mut measures = vec![Measure::new("accuracy", accuracies.collect())];
            let others = [
                ("balanced_accuracy", 0.5),
                ("macro_f1", 0.25),
                ("no_evidence", no_evidence),
                ("baseline_accuracy", 0.6),
            ];
            measures.extend(others.map(|(name, value)| Measure::new(name, vec![value; trials])));
            results.cells.push(Cell {
                setting: setting.clone(),
                method: method.clone(),
                sizes: SplitSizes { nodes: 20_000, test: 10_000 },
                measures,
                approximation: None,
            });
        }
        results.comparisons.extend(compare(&results.cells[at * methods.len()..]));
        if results
            .consistency
            .last()
            .is_none_or(|row| (&row.graph, &row.task) != (&setting.graph, &setting.task))
        {
            results.consistency.extend([(MARKUP, 60), ("b", 40)].map(|(class, nodes)| ClassConsistency {
                graph: setting.graph.clone(),
                task: setting.task.clone(),
                class: class.into(),
                nodes,
                edges_touching: 5 * nodes,
                edges_within: 4 * nodes,
                class_consistency: Some(0.8),
                consistency: Some(0.85),
                two_step_consistency: None,
            }));
        }
    }
    results
}

/// Accuracies that rise with the labels, at a pace of each method's own.
pub fn plausible(settings: &[Setting], methods: &[Method], trials: usize) -> Results {
    results(settings, methods, trials, 0.005, |at, method| {
        let setting = &settings[at];
        let mut random =
            Random::new(1).with_text(&setting.graph).with_text(&setting.task).with(method as u64);
        let (ceiling, pace) = (0.75 + 0.2 * random.unit(), 4.0 + 14.0 * random.unit());
        ceiling - 0.4 * (-pace * setting.fraction).exp()
    })
}

pub fn paper() -> Results {
    let fractions = [0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9];
    let tasks =
        ["all", "n-vs-rest", "l-vs-rest", "c-vs-rest"].map(|task| settings("books", "", task, &fractions));
    let mut methods = vec![method("rn", "baseline")];
    methods.extend(
        ["cn", "jaccard", "sorensen", "adamic-adar", "resource-allocation"].map(|it| method(it, "local")),
    );
    methods.extend(
        ["katz:beta=0.01", "act", "cos-plus", "rwr:c=0.1", "even-rwr:c=0.1"].map(|it| method(it, "global")),
    );
    plausible(&tasks.concat(), &methods, 3)
}

/// Twenty methods with long names and two sweeps.
pub fn many_methods() -> Vec<Method> {
    let mut methods =
        vec![method("rn", "baseline"), method("majority + own", "baseline"), method("auto + own", "learned")];
    methods.extend(
        [1, 2, 3, 5, 8, 13, 21, 34].map(|k| method(&format!("resource-allocation + top-k:k={k}"), "local")),
    );
    let betas = (1..=9).map(|power| format!("katz:beta={},signed=true + balanced", 0.5_f64.powi(power)));
    methods.extend(betas.map(|spec| method(&spec, "global")));
    methods
}

pub fn study() -> Results {
    let models = (1..=9)
        .flat_map(|at| ["1/1", "9/1"].map(|shares| format!("consistency=0.{at},proportions={shares}")));
    let settings: Vec<_> =
        models.flat_map(|model| settings("model", &model, "all", &[0.01, 0.05, 0.2, 0.5])).collect();
    plausible(&settings, &many_methods(), 2)
}

pub fn provenance() -> Provenance {
    Provenance {
        title: format!("{MARKUP}\u{1b}.toml"),
        version: "1.2.3".into(),
        command: "nodekin run paper.toml".into(),
        config: "[[graph]]\nname = \"</pre>\"\n".into(),
        inputs: vec![("a&b.gml".into(), "ab".repeat(32))],
    }
}

/// A network whose edges mostly join nodes of one class, and a labelling with every kind of outcome.
pub fn labelled(ids: NodeIds, classes: &[&str]) -> (Network, Labelling) {
    let (nodes, width) = (ids.len(), classes.len());
    let mut random = Random::new(7);
    let edges = (0..3 * nodes).map(|edge| {
        let step = if random.below(12) == 0 { 1 } else { width };
        (
            (edge / 3) as u32,
            ((edge / 3 + step * random.below(nodes)) % (nodes.div_ceil(width) * width) % nodes) as u32,
        )
    });
    let graph = Graph::from_edges(nodes, edges);
    let class = |node: usize| ClassId((node % width) as u32);
    let outcome = |node| match node % 11 {
        0 | 1 => Outcome::Known(class(node)),
        2 => Outcome::NoEvidence(None),
        3 => Outcome::Tie(class(node)),
        _ => Outcome::Predicted(class(node)),
    };
    let shares = Block::from_rows(nodes, width, |node, row| {
        let mut random = Random::new(node as u64);
        row.fill_with(|| random.unit());
        row[node % width] += 1.0;
        let sum: f64 = row.iter().sum();
        for share in row.iter_mut() {
            *share /= sum;
        }
    });
    let known =
        Known::new(width, (0..nodes).filter(|node| node % 11 < 2).map(|node| (node as u32, class(node))));
    let labels = Labels { classes: classes.iter().map(|&class| class.into()).collect(), known, sets: None };
    let network = Network { graph, ids, names: None, labels, cleaning: Default::default() };
    (network, Labelling { outcomes: (0..nodes).map(outcome).collect(), shares, scores: None })
}

pub fn text_ids(ids: &[&str]) -> NodeIds {
    let mut ids = ids.to_vec();
    ids.sort_by(|a, b| natural_order(a, b));
    let numbers: Vec<_> = ids.iter().map_while(|id| plain_number(id.as_bytes())).collect();
    let texts = ids[numbers.len()..].iter().collect();
    NodeIds::from_sorted(numbers, texts)
}

/// The names in a folder, hidden ones too, in order.
pub fn names_in(folder: &Path) -> Vec<String> {
    let entries = fs::read_dir(folder).unwrap();
    let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

pub fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(work)
}
