//! What the paper says about its curves, which are not in its source.

use nodekin_report::Results;

const TWO_CLASSES: [&str; 3] = ["n-vs-rest", "l-vs-rest", "c-vs-rest"];
const TASKS: [&str; 4] = ["n-vs-rest", "l-vs-rest", "c-vs-rest", "all"];
const LOCAL: [&str; 5] = ["cn", "jaccard", "sorensen", "adamic-adar", "resource-allocation"];
const STABLE: [&str; 3] = ["katz", "rwr", "even-rwr"];

/// Prints each statement with the figures measured for it, and returns how many do not hold.
pub fn check(results: &Results) -> usize {
    let accuracy = |task: &str, index: &str, q: f64| {
        let mut cells = results.cells.iter();
        let cell = cells.find(|cell| {
            cell.setting.task == task && cell.method.index == index && cell.setting.fraction == q
        });
        cell.map_or(f64::NAN, |cell| cell.headline().mean)
    };
    let mut fractions: Vec<f64> = results.cells.iter().map(|cell| cell.setting.fraction).collect();
    fractions.sort_by(f64::total_cmp);
    fractions.dedup();
    let of = |task: &str, indices: &[&str], q| range(indices.iter().map(|index| accuracy(task, index, q)));
    let over_tasks = |qs: &[f64], value: &dyn Fn(&str, f64) -> f64| {
        range(TASKS.iter().flat_map(|task| qs.iter().map(|&q| value(task, q))))
    };
    let lead = |task: &str, index: &str, q| {
        let others = results.cells.iter().filter(|cell| {
            cell.setting.task == task && cell.setting.fraction == q && cell.method.index != index
        });
        accuracy(task, index, q) - range(others.map(|cell| cell.headline().mean)).1
    };

    let spread = over_tasks(&fractions, &|task, q| of(task, &LOCAL, q).1 - of(task, &LOCAL, q).0).1;
    let over_rn = over_tasks(&[0.05, 0.1], &|task, q| of(task, &LOCAL, q).0 - accuracy(task, "rn", q)).0;
    let over_cn = over_tasks(&[0.05], &|task, q| of(task, &STABLE, q).0 - accuracy(task, "cn", q)).0;
    let neutral_cos = range(fractions.iter().map(|&q| accuracy("n-vs-rest", "cos-plus", q))).1;
    let cos_lead = range(fractions.iter().map(|&q| lead("c-vs-rest", "cos-plus", q))).0;
    let act_gap =
        range(fractions.iter().map(|&q| accuracy("c-vs-rest", "rn", q) - accuracy("c-vs-rest", "act", q))).0;
    let act_lead = range([0.05, 0.1].into_iter().map(|q| lead("n-vs-rest", "act", q))).0;
    let (two, three) =
        (range(TWO_CLASSES.iter().map(|task| accuracy(task, "cn", 0.1))).0, accuracy("all", "cn", 0.1));

    let statements = [
        (
            spread < 0.02,
            format!("The five local indices agree within 0.02: they differ by at most {spread:.3}."),
        ),
        (over_rn > 0.1, format!("At q = 0.05 and 0.1 they beat rn by over 0.1: by at least {over_rn:.3}.")),
        (over_cn > 0.0, format!("At q = 0.05 katz, rwr and even-rwr beat cn: by at least {over_cn:.3}.")),
        (
            neutral_cos < 0.5,
            format!("On the neutral task cos-plus is worse than chance: at most {neutral_cos:.3}."),
        ),
        (
            act_lead > 0.0,
            format!("On the neutral task act leads at q = 0.05 and 0.1: by at least {act_lead:.3}."),
        ),
        (cos_lead > 0.0, format!("On the conservative task cos-plus is best: by at least {cos_lead:.3}.")),
        (act_gap > 0.0, format!("On the conservative task act is below rn: by at least {act_gap:.3}.")),
        (
            three < two,
            format!(
                "For cn at q = 0.1, three classes are harder than two: {three:.3}, against at least {two:.3}."
            ),
        ),
    ];
    println!("\nThe paper's statements (q is the label fraction)");
    for (holds, text) in statements.iter() {
        println!("{}  {text}", if *holds { "holds" } else { "FAILS" });
    }
    println!(
        "\nTwo caveats\n\
         act's {:.3} on the neutral task at q = 0.1 is only the majority rate, 92/105 = {:.3}.\n\
         The indices beat rn only where labels are sparse. On the liberal task at q = 0.9 rn has {:.3}, and the best other {:.3}.",
        accuracy("n-vs-rest", "act", 0.1),
        92.0 / 105.0,
        accuracy("l-vs-rest", "rn", 0.9),
        accuracy("l-vs-rest", "rn", 0.9) - lead("l-vs-rest", "rn", 0.9),
    );
    statements.iter().filter(|statement| !statement.0).count()
}

/// The least and the greatest. A missing cell makes both NaN, which fails any statement.
fn range(values: impl Iterator<Item = f64>) -> (f64, f64) {
    values.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), value| {
        match low.is_nan() || value.is_nan() {
            true => (f64::NAN, f64::NAN),
            false => (low.min(value), high.max(value)),
        }
    })
}
