//! `nodekin plugin new` and `nodekin plugin check`

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::path::Path;
use std::{fs, io};

use nodekin_experiment::{Error, Result};
use nodekin_similarity::{Registry, contract};
use nodekin_support::text::{counted, quoted};

use crate::output;

/// The plugin crate is on no registry, so its source goes beside each new plugin.
macro_rules! plugin_crate {
    ($($file:literal),*) => { [$((concat!("nodekin-plugin/", $file), include_str!(concat!("../../../plugin/", $file)))),*] };
}

const PLUGIN_CRATE: [(&str, &str); 9] = plugin_crate!(
    "include/nodekin_plugin.h",
    "src/abi.rs",
    "src/about.rs",
    "src/attributes.rs",
    "src/export.rs",
    "src/graph.rs",
    "src/index.rs",
    "src/lib.rs",
    "src/testing.rs"
);

const TEMPLATES: [(&str, &str); 5] = [
    (".gitignore", "/target\n"),
    ("Cargo.toml", include_str!("../../templates/plugin.toml")),
    ("src/lib.rs", include_str!("../../templates/plugin.rs")),
    ("nodekin-plugin/Cargo.toml", include_str!("../../templates/nodekin-plugin.toml")),
    ("nodekin-plugin/LICENSE", include_str!("../../../plugin/LICENSE")),
];

pub fn new(name: &str) -> Result<()> {
    let library = name.replace('-', "_");
    let is_word = name.starts_with(|c: char| c.is_ascii_alphabetic())
        && library.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    if !is_word || library == "nodekin_plugin" {
        let name = quoted(name);
        return Err(Error::Input(format!(
            "{name} cannot name a plugin; use a word of your own, of ASCII letters, digits, - and _"
        )));
    }
    let dir = Path::new(name);
    fs::create_dir(dir).map_err(|error| match error.kind() {
        io::ErrorKind::AlreadyExists => {
            Error::Input(format!("./{name} exists already; choose another name, or move it away"))
        }
        _ => Error::Failed(format!("cannot make ./{name}: {error}; go to a folder that you can write to")),
    })?;
    let filled = TEMPLATES.map(|(file, text)| {
        (file, text.replace("{version}", env!("CARGO_PKG_VERSION")).replace("{name}", name))
    });
    for (file, text) in filled.into_iter().chain(PLUGIN_CRATE.map(|(file, text)| (file, text.to_owned()))) {
        let path = dir.join(file);
        if let Err(error) =
            fs::create_dir_all(path.parent().unwrap_or(dir)).and_then(|()| fs::write(&path, text))
        {
            _ = fs::remove_dir_all(dir);
            return Err(Error::Failed(format!("cannot write {}: {error}; free some space", path.display())));
        }
    }
    let built = format!("target/release/{DLL_PREFIX}{library}{DLL_SUFFIX}");
    tracing::info!(
        "made ./{name}. Put your formula in {name}/src/lib.rs, and then:\n  cd {name} && cargo build --release\n  \
         nodekin plugin check {built}\n  nodekin classify GRAPH --labels FILE --plugin {built} --index {name}"
    );
    Ok(())
}

pub fn check(library: &Path) -> Result<()> {
    let mut failures = Vec::new();
    for index in Registry::default().load(library)? {
        let verdict = contract::check(&index);
        let refused =
            if verdict.refused > 0 { format!(", and it refuses {}", verdict.refused) } else { String::new() };
        match verdict.breaches.first() {
            None => output::print(&format!(
                "{}: passes on {}{refused}\n",
                index.name,
                counted(verdict.passed, "graph")
            ))?,
            Some(first) => {
                output::print(&format!(
                    "{}: FAILS on {}\n",
                    index.name,
                    counted(verdict.breaches.len(), "graph")
                ))?;
                failures
                    .push(format!("{index} breaks the contract\n  on {}:\n  {}", first.graph, first.fault));
            }
        }
    }
    if failures.is_empty() { Ok(()) } else { Err(Error::Failed(failures.join("\n"))) }
}
