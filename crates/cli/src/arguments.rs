//! What can be typed. The doc comments are the help.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::str::FromStr;

use clap::{Args, Parser, Subcommand, ValueEnum, value_parser};
use nodekin_evaluate::Model;
use nodekin_experiment::Shard;
use nodekin_experiment::single::RankRequest;

/// Labels and ranks the nodes of a partly labelled network, and measures which method suits it
#[derive(Debug, Parser)]
#[command(
    name = "nodekin",
    version,
    max_term_width = 110,
    after_help = "Examples:
  nodekin classify edges.csv --labels labels.csv -o predictions.csv
  nodekin explain edges.csv alice --labels labels.csv --index rwr
  nodekin run experiment.toml"
)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    /// Threads to use; by default one for each core. Results do not depend on it
    #[arg(long, global = true, value_name = "N", value_parser = value_parser!(u16).range(1..=1024), help_heading = "Everywhere")]
    pub threads: Option<u16>,
    /// Print only results and errors
    #[arg(short, long, global = true, help_heading = "Everywhere")]
    pub quiet: bool,
    /// Also print how long each stage took
    #[arg(short, long, global = true, conflicts_with = "quiet", help_heading = "Everywhere")]
    pub verbose: bool,
}

#[derive(Debug, Subcommand)]
pub enum Command {
    /// Label every node of a network from the few that are labelled
    #[command(after_help = "Examples:
  nodekin classify edges.csv --labels labels.csv -o predictions.csv --report report.html
  nodekin classify books.gml --label value --index katz:beta=0.01 --rule top-k:k=5")]
    Classify(Classify),
    /// List the nodes most likely to belong with each set of seeds, from positive examples alone
    #[command(after_help = "Examples:
  nodekin rank edges.csv --seeds genes.txt
  nodekin rank edges.csv --seeds diseases.gmt --top 50 -o ranking.csv --report report.html")]
    Rank(Rank),
    /// Show why one node gets its label
    #[command(after_help = "Example:\n  nodekin explain edges.csv alice --labels labels.csv --index cn")]
    Explain(Explain),
    /// List the nodes most similar to one node
    #[command(after_help = "Example:\n  nodekin similar edges.csv alice --index jaccard --top 5")]
    Similar(Similar),
    /// Count a network's nodes and edges, and measure how consistent its labels are
    #[command(after_help = "Example:\n  nodekin stats edges.csv --labels labels.csv --json")]
    Stats(Stats),
    /// Run the experiment in a TOML file; the same command resumes one that was stopped
    #[command(after_help = "Examples:
  nodekin run experiment.toml -o results
  nodekin run experiment.toml -o results --shard 2/8")]
    Run(Run),
    /// Turn the shards in a folder into the results of one run
    #[command(after_help = "Example:\n  nodekin merge results")]
    Merge {
        /// The folder that the shards were written to
        dir: PathBuf,
    },
    /// Draw a result folder's figures and page again, from its Parquet files
    #[command(after_help = "Example:\n  nodekin report results")]
    Report {
        /// The result folder
        dir: PathBuf,
    },
    /// List the indices, methods and rules, with their parameters
    #[command(after_help = "Example:\n  nodekin indices --plugin target/release/libmine.so")]
    Indices {
        #[command(flatten)]
        plugins: Plugins,
    },
    /// Make a model network: edges.csv, labels.csv, truth.csv with every node's class, and any attributes.csv
    #[command(
        after_help = "Example:\n  nodekin generate --nodes 5000 --consistency 0.2 --proportions 3,1 -o model"
    )]
    Generate(Generate),
    /// Start or check a plugin that adds an index
    #[command(
        subcommand,
        after_help = "Example:
  nodekin plugin new mine && cd mine && cargo build --release
  nodekin plugin check target/release/libmine.so"
    )]
    Plugin(Plugin),
    /// Print the JSON schema of an experiment's config, for editors
    #[command(after_help = "Example:\n  nodekin schema > nodekin.schema.json")]
    Schema,
    /// Print a shell's completions
    #[command(after_help = "Example:\n  source <(nodekin completions bash)")]
    Completions { shell: clap_complete::Shell },
    /// Print the manual page
    #[command(after_help = "Example:\n  nodekin manual | man -l -")]
    Manual,
}

#[derive(Debug, Args)]
pub struct Classify {
    /// The graph file, in any format that nodekin reads; - is standard input
    pub graph: PathBuf,
    /// Write to this .csv or .parquet file, not to standard output. A .graphml or .gexf file gets the graph
    /// with the predictions on its nodes, for Gephi or Cytoscape
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Also write a page about the labelling
    #[arg(long, value_name = "FILE")]
    pub report: Option<PathBuf>,
    /// List each node's K likeliest classes, a row each, in place of a column for each class
    #[arg(long, value_name = "K")]
    pub top: Option<NonZeroUsize>,
    /// Add a column with each class's raw score
    #[arg(long)]
    pub scores: bool,
    /// In CSV, leave text as it is even where a spreadsheet would run it as a formula
    #[arg(long)]
    pub raw_text: bool,
    #[command(flatten)]
    pub method: Method,
    #[command(flatten)]
    pub input: nodekin_load::Options,
}

#[derive(Debug, Args)]
pub struct Rank {
    /// The graph file, in any format that nodekin reads; - is standard input
    pub graph: PathBuf,
    /// One id a line, a table of node and set, GMT, or a set a line
    #[arg(long, value_name = "FILE")]
    pub seeds: PathBuf,
    /// How many nodes to list for each set, or all
    #[arg(long, value_name = "K|all", default_value = "100")]
    pub top: Top,
    /// An index, as in cn or rwr:c=0.5, or degree for the baseline.
    /// The default, auto, is the product's choice and not a promise: it may improve between releases
    #[arg(long, value_name = "SPEC")]
    pub index: Option<String>,
    /// How many seeds to name for each listed node; 0 leaves that column out
    #[arg(long, value_name = "N", default_value_t = RankRequest::DEFAULT_EXPLAIN)]
    pub explain: usize,
    /// Write to this .csv or .parquet file, not to standard output
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Also write each set's recall of hidden seeds to this .csv or .parquet file
    #[arg(long, value_name = "FILE")]
    pub summary: Option<PathBuf>,
    /// Also write a page about the ranking
    #[arg(long, value_name = "FILE")]
    pub report: Option<PathBuf>,
    /// In CSV, leave text as it is even where a spreadsheet would run it as a formula
    #[arg(long)]
    pub raw_text: bool,
    /// The random seed, for ties and for which seeds are hidden together
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
    #[command(flatten)]
    pub plugins: Plugins,
    #[command(flatten)]
    pub input: nodekin_load::Options,
}

#[derive(Clone, Copy, Debug)]
pub enum Top {
    First(usize),
    All,
}

impl FromStr for Top {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.parse() {
            Ok(count) if count > 0 => Ok(Self::First(count)),
            _ if text.eq_ignore_ascii_case("all") => Ok(Self::All),
            _ => Err("give a whole number from 1 on, or all"),
        }
    }
}

#[derive(Debug, Args)]
pub struct Method {
    /// The index or method, as in cn or katz:beta=0.01; `nodekin indices` lists them.
    /// The default, auto, is the product's choice and not a promise: it may improve between releases
    #[arg(long, value_name = "SPEC")]
    pub index: Option<String>,
    /// How votes are counted, as in top-k:k=5; by default the paper's vote. Alone, it takes the index rwr
    #[arg(long, value_name = "SPEC")]
    pub rule: Option<String>,
    /// The label of a node without evidence; by default it has none
    #[arg(long)]
    pub fallback: Option<Fallback>,
    /// The random seed, for ties and for which labels are hidden together
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
    #[command(flatten)]
    pub plugins: Plugins,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub enum Fallback {
    /// The commonest known class
    Majority,
}

#[derive(Debug, Args)]
pub struct Plugins {
    /// A library with more indices. It is native code, and runs with your rights
    #[arg(long = "plugin", value_name = "LIB")]
    pub libraries: Vec<PathBuf>,
}

#[derive(Debug, Args)]
pub struct Question {
    /// The graph file, in any format that nodekin reads; - is standard input
    pub graph: PathBuf,
    /// The node's id, or its name
    #[arg(allow_negative_numbers = true)]
    pub node: String,
    /// How many nodes, or attributes of a class, to list
    #[arg(long, value_name = "K", default_value_t = 10, value_parser = value_parser!(u32).range(1..))]
    pub top: u32,
    /// Print one JSON object
    #[arg(long)]
    pub json: bool,
}

#[derive(Debug, Args)]
pub struct Explain {
    #[command(flatten)]
    pub question: Question,
    #[command(flatten)]
    pub method: Method,
    #[command(flatten)]
    pub input: nodekin_load::Options,
}

#[derive(Debug, Args)]
pub struct Similar {
    #[command(flatten)]
    pub question: Question,
    /// The index, as in cn or rwr:c=0.5
    #[arg(long, value_name = "SPEC", default_value = "rwr")]
    pub index: String,
    #[command(flatten)]
    pub plugins: Plugins,
    #[command(flatten)]
    pub input: nodekin_load::Options,
}

#[derive(Debug, Args)]
pub struct Stats {
    /// The graph file, in any format that nodekin reads; - is standard input
    pub graph: PathBuf,
    /// Print one JSON object
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub input: nodekin_load::Options,
}

#[derive(Debug, Args)]
pub struct Run {
    /// The experiment's TOML file
    pub config: PathBuf,
    /// The result folder; by default the config's own, or results/NAME
    #[arg(short, long, value_name = "DIR")]
    pub output: Option<PathBuf>,
    /// Do only shard I of N, counted from 1; `nodekin merge` joins the shards
    #[arg(long, value_name = "I/N")]
    pub shard: Option<Shard>,
}

#[derive(Debug, Args)]
#[command(allow_negative_numbers = true)]
pub struct Generate {
    /// The folder for the files
    #[arg(short, long, value_name = "DIR")]
    pub output: PathBuf,
    /// The count of nodes
    #[arg(long, value_name = "N", default_value_t = Model::default().nodes)]
    pub nodes: usize,
    /// The nodes' mean degree
    #[arg(long, value_name = "K", default_value_t = Model::default().mean_degree)]
    pub mean_degree: f64,
    /// 0 gives Poisson degrees, 2 or more gives hubs
    #[arg(long, value_name = "X", default_value_t = Model::default().degree_spread)]
    pub degree_spread: f64,
    /// The classes' relative sizes
    #[arg(long, value_name = "A,B,…", value_delimiter = ',', default_values_t = Model::default().proportions)]
    pub proportions: Vec<f64>,
    /// The share of edges inside a class: from 0, disassortative, to 1, assortative
    #[arg(long, value_name = "C", default_value_t = Model::default().consistency)]
    pub consistency: f64,
    /// The share of nodes whose label is in labels.csv
    #[arg(long, value_name = "Q", default_value_t = Model::default().label_density)]
    pub label_density: f64,
    /// Also write attributes.csv, with this many numbers for each node
    #[arg(long, value_name = "N", default_value_t = Model::default().attributes)]
    pub attributes: usize,
    /// How far apart the classes' attributes lie, in standard deviations; 0 is pure noise
    #[arg(long, value_name = "X", default_value_t = Model::default().attribute_strength, requires = "attributes")]
    pub attribute_strength: f64,
    /// The seed of the network
    #[arg(long, value_name = "N", default_value_t = Model::default().seed)]
    pub seed: u64,
}

#[derive(Debug, Subcommand)]
pub enum Plugin {
    /// Make a crate in ./NAME that offers the index NAME
    New {
        /// Letters, digits, - and _
        name: String,
    },
    /// Try a built plugin against the laws that every index must keep
    Check {
        /// The built library
        #[arg(value_name = "LIB")]
        library: PathBuf,
    },
}
