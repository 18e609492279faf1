//! Builds the wheel and the source distribution, and tries every way to install nodekin, outside the checkout.

use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Stdio;

use anyhow::{Context, Result, ensure};

use crate::python::{PACKAGE, module};
use crate::shell;

const CONFIG: &str = r#"
[[graph]]
path = "edges.csv"
labels = "labels.csv"

[[similarity]]
index = ["cn", "rwr"]

[evaluation]
label_fractions = [0.5]
trials = 20
"#;

const MAIN_JOB: &str = r#"
import nodekin
nodekin.classify("edges.csv", "labels.csv").write_csv("predictions.csv")
nodekin.run("books.toml", out="results")
"#;

/// The README's example in Python.
const KARATE_CLUB: &str = r#"
import networkx, nodekin
club = networkx.karate_club_graph()
table = nodekin.classify(club, {0: "Mr. Hi", 33: "Officer"})
right = sum(club.nodes[int(node)]["club"] == label for node, label in table.select("node", "label").rows())
assert right >= 31, f"only {right} of the karate club's 34 members got their side"
"#;

pub fn run() -> Result<()> {
    let packages = shell::target().join("packages");
    let (dist, scratch) = (packages.join("dist"), tempfile::tempdir()?);
    let trials = Trials { build: packages.join("build"), scratch: scratch.path().to_owned() };
    let repository = format!("file://{}", shell::root().display());
    if dist.exists() {
        fs::remove_dir_all(&dist)?;
    }

    trials.forget_own_crates()?;
    shell::step("Building the source distribution and the wheel, which takes a release build");
    let tools = shell::python(&packages.join("venv"), &["maturin"])?;
    for words in ["maturin sdist --out", "maturin build --release --locked --out"] {
        shell::run(
            module(&tools, words).arg(&dist).current_dir(PACKAGE).env("CARGO_TARGET_DIR", &trials.build),
        )?;
    }
    trials.pip("wheel", only_file(&dist, "whl")?.as_os_str())?;
    trials.cargo("cargo-path", &["--path".as_ref(), shell::root().join("crates/cli").as_os_str()])?;

    trials.forget_own_crates()?;
    trials.pip("sdist", only_file(&dist, "gz")?.as_os_str())?;

    // These two see the last commit, and not the files beside it.
    trials.forget_own_crates()?;
    trials.pip("pip-git", format!("git+{repository}#subdirectory={PACKAGE}").as_ref())?;
    trials.cargo("cargo-git", &["--git", &repository, "nodekin"].map(OsStr::new))?;
    println!("the packages are in {}", dist.display());
    Ok(())
}

struct Trials {
    /// The target folder of all the builds, so that the dependencies are compiled once.
    build: PathBuf,
    scratch: PathBuf,
}

impl Trials {
    fn pip(&self, name: &str, requirement: &OsStr) -> Result<()> {
        shell::step(&format!("{name}: pip install {}", requirement.display()));
        let dir = self.inputs(name)?;
        let python = shell::python(&dir.join("venv"), &[])?;
        // pip would otherwise reuse a wheel that it once built from a file of this name.
        let mut install = module(&python, "pip install --no-cache-dir");
        shell::run(install.arg(requirement).current_dir(&dir).env("CARGO_TARGET_DIR", &self.build))?;

        shell::step(&format!("{name}: trying the package, its command and the karate club"));
        let run_script =
            |script| shell::run(shell::command(&python).args(["-I", "-c", script]).current_dir(&dir));
        run_script(MAIN_JOB)?;
        check(name, &dir)?;
        self.command(&format!("{name}-command"), &dir.join("venv/bin/nodekin"))?;
        // Only now, so that all the above has worked with the package's own dependencies alone.
        shell::run(&mut module(&python, "pip install --quiet networkx"))?;
        run_script(KARATE_CLUB)
    }

    fn cargo(&self, name: &str, source: &[&OsStr]) -> Result<()> {
        shell::step(&format!("{name}: cargo install {}", source.join(" ".as_ref()).display()));
        let (root, mut install) = (self.scratch.join(format!("{name}-root")), shell::cargo());
        install.args(["install", "--locked", "--root"]).arg(&root).args(source);
        shell::run(install.current_dir(&self.scratch).env("CARGO_TARGET_DIR", &self.build))?;
        shell::step(&format!("{name}: trying the command"));
        self.command(name, &root.join("bin/nodekin"))
    }

    fn command(&self, name: &str, program: &Path) -> Result<()> {
        let dir = self.inputs(name)?;
        for words in
            ["classify edges.csv --labels labels.csv -o predictions.csv", "run books.toml -o results"]
        {
            let mut nodekin = shell::command(program);
            shell::run(
                nodekin.arg("--quiet").args(words.split(' ')).current_dir(&dir).stdout(Stdio::null()),
            )?;
        }
        check(name, &dir)
    }

    /// A new folder with a network and an experiment.
    fn inputs(&self, name: &str) -> Result<PathBuf> {
        let dir = self.scratch.join(name);
        fs::create_dir(&dir)?;
        for file in ["edges.csv", "labels.csv"] {
            fs::copy(Path::new("data/books").join(file), dir.join(file))?;
        }
        fs::write(dir.join("books.toml"), CONFIG)?;
        Ok(dir)
    }

    /// Cargo goes by file times, and would take another copy's build for that of an unpacked archive.
    fn forget_own_crates(&self) -> Result<()> {
        for entry in fs::read_dir(self.build.join("release/.fingerprint")).into_iter().flatten() {
            let entry = entry?;
            if entry.file_name().to_string_lossy().starts_with("nodekin-") {
                fs::remove_dir_all(entry.path())?;
            }
        }
        Ok(())
    }
}

fn check(name: &str, dir: &Path) -> Result<()> {
    let predictions = fs::read_to_string(dir.join("predictions.csv"))?;
    let is_labelled = predictions.starts_with("node,label,status,") && predictions.contains(",predicted,");
    ensure!(is_labelled, "{name}: classify labelled no node");
    let cells = nodekin_report::read_results(&dir.join("results"))?.cells;
    let beats_a_coin = cells.len() == 2 && cells.iter().all(|cell| cell.headline().mean > 0.5);
    ensure!(
        beats_a_coin && dir.join("results/report.html").is_file(),
        "{name}: the experiment's results are wrong"
    );
    println!("{name}: installed, classified a network and ran an experiment");
    Ok(())
}

fn only_file(dir: &Path, ending: &str) -> Result<PathBuf> {
    let mut files = fs::read_dir(dir)?.flatten().map(|entry| entry.path());
    files
        .find(|file| file.extension().is_some_and(|own| own == ending))
        .with_context(|| format!("no .{ending} was built"))
}
