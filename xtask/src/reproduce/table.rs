//! The paper's Table 1.

use nodekin_report::Results;

const COLUMNS: [&str; 10] = ["N(a)", "N(b)", "E(a)", "E(b)", "M(a)", "M(b)", "C(a)", "C(b)", "C", "C₂"];

const PRINTED: [(&str, &str, [f64; 10]); 3] = [
    ("Net1", "n-vs-rest", [13., 92., 67., 432., 9., 374., 0.134, 0.866, 0.869, 0.864]),
    ("Net2", "l-vs-rest", [43., 62., 208., 269., 172., 233., 0.827, 0.866, 0.918, 0.894]),
    ("Net3", "c-vs-rest", [49., 56., 236., 251., 190., 205., 0.805, 0.817, 0.890, 0.882]),
];

/// The rows whose printed C the table's own counts contradict.
const ERRATA: [&str; 2] = ["Net1", "Net3"];
const C: usize = 8;
const EDGES: f64 = 441.0;

/// Prints the table beside the paper's, and returns how many cells disagree.
pub fn check(results: &Results) -> usize {
    let task = |name: &str| results.consistency.iter().filter(|row| row.task == name).collect::<Vec<_>>();
    let print = |heading: &str, row: [f64; 10]| {
        let cells =
            row.iter().enumerate().map(|(at, value)| format!("{value:>7.*}", if at < 6 { 0 } else { 3 }));
        println!("{heading:<14}{}", cells.collect::<String>());
    };
    println!("Table 1\n{:14}{}", "", COLUMNS.map(|column| format!("{column:>7}")).concat());
    let (mut failures, mut remarks) = (0, Vec::new());
    for (net, name, printed) in PRINTED {
        let [a, b] = task(name)[..] else { return COLUMNS.len() };
        let counts = [a.nodes, b.nodes, a.edges_touching, b.edges_touching, a.edges_within, b.edges_within]
            .map(|n| n as f64);
        let ratios = [a.class_consistency, b.class_consistency, a.consistency, a.two_step_consistency]
            .map(|r| r.unwrap_or(-1.0));
        let computed: [f64; 10] = std::array::from_fn(|at| if at < 6 { counts[at] } else { ratios[at - 6] });
        print(&format!("{net} printed"), printed);
        print("     computed", computed);
        let mut expected = printed;
        if ERRATA.contains(&net) {
            expected[C] = (printed[4] + printed[5]) / EDGES;
            let (within_a, within_b) = (printed[4], printed[5]);
            remarks.push(format!(
                "Erratum: {net}'s C is printed as {:.3}, but its own counts give ({within_a} + {within_b})/{EDGES} = {:.5}.",
                printed[C], expected[C]
            ));
        }
        for at in (0..10).filter(|&at| (computed[at] - expected[at]).abs() > 0.0005) {
            remarks
                .push(format!("FAILS: {net}'s {} is {}, not {}.", COLUMNS[at], computed[at], expected[at]));
            failures += 1;
        }
    }
    let all = task("all")
        .first()
        .map_or([None; 2], |row| [row.consistency, row.two_step_consistency])
        .map(|r| r.unwrap_or(-1.0));
    println!(
        "Three classes: C = {:.4} and C₂ = {:.4}; printed 0.8413 and 0.8204.\n{}",
        all[0],
        all[1],
        remarks.join("\n")
    );
    failures + usize::from((all[0] - 0.8413).abs() > 5e-5 || (all[1] - 0.8204).abs() > 5e-5)
}
