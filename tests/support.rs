use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use nodekin_report::Results;
use tempfile::TempDir;

pub const BINARY: &str = env!("CARGO_BIN_EXE_nodekin");

/// The files that make up a run's results, apart from the figures, which the page holds too.
pub const RESULT_FILES: [&str; 6] = [
    "trials.parquet",
    "summary.parquet",
    "comparisons.parquet",
    "consistency.parquet",
    "manifest.toml",
    "report.html",
];

pub fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

/// An empty folder to run in, with `books.gml`, `edges.csv` and `labels.csv` from the project's data.
pub struct Sandbox(TempDir);

pub struct Output {
    pub stdout: String,
    pub stderr: String,
}

impl Sandbox {
    pub fn new() -> Self {
        let sandbox = Self(TempDir::new().unwrap());
        for (from, to) in [
            ("polbooks.gml", "books.gml"),
            ("books/edges.csv", "edges.csv"),
            ("books/labels.csv", "labels.csv"),
        ] {
            fs::copy(root().join("data").join(from), sandbox.path(to)).unwrap();
        }
        sandbox
    }

    /// `edges.csv` and `labels.csv` hold these rows, which are parted by spaces here.
    pub fn with(edges: &str, labels: &str) -> Self {
        let sandbox = Self::new();
        sandbox.write("edges.csv", &format!("source,target {edges} ").replace(' ', "\n"));
        sandbox.write("labels.csv", &format!("node,label {labels} ").replace(' ', "\n"));
        sandbox
    }

    /// `edges.csv`, `labels.csv` and `truth.csv` are a model network's.
    pub fn generated(flags: &str) -> Self {
        let sandbox = Self(TempDir::new().unwrap());
        sandbox.run(&format!("generate {flags} -o ."));
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, text: &str) {
        fs::write(self.path(name), text).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(BINARY);
        command.current_dir(self.path("")).args(arguments.split_whitespace());
        command
    }

    /// A shell line, with `nodekin` on the path.
    pub fn shell(&self, line: &str) -> Command {
        let path =
            format!("{}:{}", Path::new(BINARY).parent().unwrap().display(), std::env::var("PATH").unwrap());
        let mut command = Command::new("sh");
        command
            .current_dir(self.path(""))
            .env("PATH", path)
            .env_remove("CARGO_TARGET_DIR")
            .args(["-ec", line]);
        command
    }

    #[track_caller]
    pub fn run(&self, arguments: &str) -> Output {
        expect(self.command(arguments), 0)
    }

    /// The command ends with `code`, prints no result, and its message has all these words.
    #[track_caller]
    pub fn fails(&self, arguments: &str, code: i32, words: &[&str]) {
        let Output { stdout, stderr } = expect(self.command(arguments), code);
        assert!(stdout.is_empty(), "{arguments}: {stdout}");
        for word in words.iter() {
            assert!(stderr.contains(word), "{arguments}: no {word:?} in {stderr}");
        }
    }

    /// `classify` on `edges.csv` and `labels.csv`: each node's cells by column.
    #[track_caller]
    pub fn classify(&self, flags: &str) -> BTreeMap<String, BTreeMap<String, String>> {
        let table = self.run(&format!("classify edges.csv --labels labels.csv {flags}")).stdout;
        let rows = csv::Reader::from_reader(table.as_bytes()).into_deserialize::<BTreeMap<String, String>>();
        rows.map(Result::unwrap).map(|row| (row["node"].clone(), row)).collect()
    }

    #[track_caller]
    pub fn json(&self, arguments: &str) -> serde_json::Value {
        serde_json::from_str(&self.run(&format!("{arguments} --json")).stdout).unwrap()
    }

    pub fn results(&self, dir: &str) -> Results {
        nodekin_report::read_results(&self.path(dir)).unwrap()
    }

    #[track_caller]
    pub fn assert_same_results(&self, first: &str, second: &str) {
        for file in RESULT_FILES {
            assert!(
                self.read(&format!("{first}/{file}")) == self.read(&format!("{second}/{file}")),
                "{file} differs"
            );
        }
    }
}

#[track_caller]
pub fn expect(mut command: Command, code: i32) -> Output {
    let output = command.output().unwrap();
    let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert_eq!(output.status.code(), Some(code), "{command:?}\n{stdout}\n{stderr}");
    Output { stdout, stderr }
}

/// An experiment on `books.gml`, with these sections and these keys under `[evaluation]`.
pub fn config(sections: &str, evaluation: &str) -> String {
    format!("[[graph]]\npath = 'books.gml'\nlabel = 'value'\n{sections}\n[evaluation]\n{evaluation}\n")
}
