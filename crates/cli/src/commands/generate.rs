//! `nodekin generate`

use std::fs;

use nodekin_evaluate::Model;
use nodekin_experiment::{Error, Result};
use nodekin_graph::Node;
use nodekin_report::Staging;
use nodekin_support::text::counted;

use crate::arguments::Generate;

pub fn run(arguments: Generate) -> Result<()> {
    let Generate {
        output: dir,
        nodes,
        mean_degree,
        degree_spread,
        proportions,
        consistency,
        label_density,
        seed,
    } = arguments;
    let model = Model { nodes, mean_degree, degree_spread, proportions, consistency, label_density, seed };
    let taken = ["edges.csv", "labels.csv"].map(|name| dir.join(name)).into_iter().find(|file| file.exists());
    if let Some(file) = taken.filter(|_| !dir.join("truth.csv").exists()) {
        let file = file.display();
        return Err(Error::Input(format!(
            "{file} exists, and is not from an earlier model; choose another folder with -o"
        )));
    }
    let (network, truth) = model.generate().map_err(Error::Input)?;
    let (rows, given) = (network.graph.forward(), network.labels.known.by_node(nodes));

    fs::create_dir_all(&dir).map_err(|error| Error::cannot_write(&dir, &error))?;
    let mut files = Staging::default();
    files.add(&dir.join("edges.csv"), |out| {
        writeln!(out, "source,target")?;
        let edges =
            (0..nodes as Node).flat_map(|from| rows.neighbours(from).iter().map(move |&to| (from, to)));
        edges.filter(|(from, to)| from < to).try_for_each(|(from, to)| writeln!(out, "{from},{to}"))
    })?;
    files.add(&dir.join("labels.csv"), |out| {
        writeln!(out, "node,label")?;
        (0..).zip(given).try_for_each(|(node, class)| match class {
            Some(class) => writeln!(out, "{node},{}", class.0),
            // An isolated node would otherwise be in neither file.
            None if rows.neighbours(node).is_empty() => writeln!(out, "{node},"),
            None => Ok(()),
        })
    })?;
    files.add(&dir.join("truth.csv"), |out| {
        writeln!(out, "node,label")?;
        truth.iter().try_for_each(|(node, class)| writeln!(out, "{node},{}", class.0))
    })?;
    files.commit()?;
    let counts = [(nodes, "node"), (network.graph.edges(), "edge"), (network.labels.known.len(), "label")];
    tracing::info!(
        "wrote {} to {}",
        counts.map(|(count, noun)| counted(count, noun)).join(", "),
        dir.display()
    );
    Ok(())
}
