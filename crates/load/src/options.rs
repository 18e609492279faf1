//! What a user can say about a graph's files.

use std::path::PathBuf;

use clap::ValueEnum;
use clap::builder::BoolishValueParser;
use schemars::JsonSchema;
use serde::{Deserialize, Deserializer, Serialize};

const GUESSES: &str = "Reading files (each is guessed unless given)";

// The one source of the flags, the keys of a config's `[[graph]]` and Python's keyword arguments.
#[derive(Clone, Debug, Default, PartialEq, clap::Args, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[group(skip)]
pub struct Options {
    /// A table of nodes and their labels
    #[arg(long, value_name = "FILE")]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub labels: Option<PathBuf>,

    /// The column of the label table, or else the node attribute, that holds the labels
    #[arg(long, value_name = "NAME")]
    #[serde(skip_serializing_if = "Option::is_none", deserialize_with = "word")]
    pub label: Option<String>,

    /// A node may have several labels: in several rows, as a list, or as a column of 0 and 1 for each class
    #[arg(long)]
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub multi_label: bool,

    /// The two columns of the edge list are two kinds of node, numbered apart
    #[arg(long)]
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub bipartite: bool,

    /// Use the edges' weights; repeated edges add up
    #[arg(long)]
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub weighted: bool,

    /// Use the edges' directions
    #[arg(long)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub direction: Option<Direction>,

    /// A label that means "unknown", as an empty cell does; may be repeated
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    #[serde(skip_serializing_if = "Vec::is_empty", deserialize_with = "words")]
    #[schemars(with = "Words")]
    pub unknown: Vec<String>,

    /// The nodes' attributes: a table with a column of nodes, or a matrix (.npz, .npy, Matrix Market) whose
    /// row i is the node i; may be repeated
    #[arg(long, value_name = "FILE")]
    #[serde(skip_serializing_if = "Vec::is_empty", deserialize_with = "paths")]
    #[schemars(with = "Words")]
    pub attributes: Vec<PathBuf>,

    /// The columns to use as attributes, or "all". Without an attribute file, they are the graph file's
    /// node attributes or the label table's other columns
    #[arg(long, value_name = "A,B|all")]
    #[serde(skip_serializing_if = "Vec::is_empty", deserialize_with = "words")]
    #[schemars(with = "Words")]
    pub attribute_columns: Vec<String>,

    /// What an attribute column holds: number, category, date, list, text or ignore; may be repeated
    #[arg(long, value_name = "COLUMN=KIND", help_heading = GUESSES)]
    #[serde(skip_serializing_if = "Vec::is_empty", deserialize_with = "words")]
    #[schemars(with = "Words")]
    pub attribute_kind: Vec<String>,

    /// The graph file's format
    #[arg(long, help_heading = GUESSES)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub format: Option<Format>,

    /// The graph file's encoding, such as utf-8, windows-1252 or shift_jis
    #[arg(long, value_name = "NAME", help_heading = GUESSES)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub encoding: Option<String>,

    /// The workbook's sheet that holds the edges: its name, or its number from 1
    #[arg(long, value_name = "NAME", help_heading = GUESSES)]
    #[serde(skip_serializing_if = "Option::is_none", deserialize_with = "word")]
    #[schemars(with = "Option<Word>")]
    pub sheet: Option<String>,

    /// What separates the edge list's columns: comma, semicolon, tab, space, or one character
    #[arg(long, value_name = "MARK", help_heading = GUESSES)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub delimiter: Option<String>,

    /// Whether the edge list's first row names its columns
    #[arg(long, value_name = "yes|no", value_parser = BoolishValueParser::new(), hide_possible_values = true)]
    #[arg(help_heading = GUESSES)]
    #[serde(skip_serializing_if = "Option::is_none", deserialize_with = "yes_or_no")]
    pub header: Option<bool>,

    /// How many lines, such as a title, stand above the edge list
    #[arg(long, value_name = "N", help_heading = GUESSES)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub skip_rows: Option<usize>,

    /// The character that begins a comment line in either table, or "none"
    #[arg(long, value_name = "MARK", help_heading = GUESSES)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub comment: Option<String>,

    /// The decimal mark of the edge list's weights
    #[arg(long, help_heading = GUESSES)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub decimal: Option<Decimal>,

    /// The column in which edges start: its name, or its number from 1
    #[arg(long, value_name = "COLUMN", help_heading = GUESSES)]
    #[serde(skip_serializing_if = "Option::is_none", deserialize_with = "word")]
    #[schemars(with = "Option<Word>")]
    pub source_column: Option<String>,

    /// The column in which edges end
    #[arg(long, value_name = "COLUMN", help_heading = GUESSES)]
    #[serde(skip_serializing_if = "Option::is_none", deserialize_with = "word")]
    #[schemars(with = "Option<Word>")]
    pub target_column: Option<String>,

    /// The column or edge attribute that holds the weights
    #[arg(long, value_name = "COLUMN", help_heading = GUESSES)]
    #[serde(skip_serializing_if = "Option::is_none", deserialize_with = "word")]
    #[schemars(with = "Option<Word>")]
    pub weight_column: Option<String>,

    /// What a node goes by, where the graph file gives it both an id and a name
    #[arg(long, help_heading = GUESSES)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub nodes_by: Option<NodesBy>,

    /// The label table's column of nodes
    #[arg(long, value_name = "COLUMN", help_heading = GUESSES)]
    #[serde(skip_serializing_if = "Option::is_none", deserialize_with = "word")]
    #[schemars(with = "Option<Word>")]
    pub node_column: Option<String>,

    /// The label table's encoding
    #[arg(long, value_name = "NAME", help_heading = GUESSES)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub labels_encoding: Option<String>,

    /// What separates the label table's columns
    #[arg(long, value_name = "MARK", help_heading = GUESSES)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub labels_delimiter: Option<String>,

    /// Whether the label table's first row names its columns
    #[arg(long, value_name = "yes|no", value_parser = BoolishValueParser::new(), hide_possible_values = true)]
    #[arg(help_heading = GUESSES)]
    #[serde(skip_serializing_if = "Option::is_none", deserialize_with = "yes_or_no")]
    pub labels_header: Option<bool>,

    /// How many lines stand above the label table
    #[arg(long, value_name = "N", help_heading = GUESSES)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub labels_skip_rows: Option<usize>,

    /// The workbook's sheet that holds the labels
    #[arg(long, value_name = "NAME", help_heading = GUESSES)]
    #[serde(skip_serializing_if = "Option::is_none", deserialize_with = "word")]
    #[schemars(with = "Option<Word>")]
    pub labels_sheet: Option<String>,

    /// A number to add to the label table's ids, or to its rows' numbers from 0 if it has no ids
    #[arg(long, value_name = "N", allow_negative_numbers = true, help_heading = GUESSES)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub labels_offset: Option<i64>,
}

/// Which way walks go.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Direction {
    /// With the arrows: similar nodes share successors
    Out,
    /// Against the arrows: similar nodes share predecessors
    In,
}

/// A graph file's format.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Format {
    EdgeList,
    Parquet,
    Gml,
    Graphml,
    Gexf,
    Pajek,
    MatrixMarket,
    Json,
    AdjacencyList,
    Sif,
    Lgl,
    Dot,
}

/// A decimal mark.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Decimal {
    Point,
    Comma,
}

/// What identifies a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum NodesBy {
    Id,
    Name,
}

/// Text, or a whole number that stands for its digits.
#[derive(Deserialize, JsonSchema)]
#[serde(untagged, expecting = "expected text or a whole number")]
enum Word {
    Text(String),
    Number(i64),
}

/// One value or a list of them.
#[derive(Deserialize, JsonSchema)]
#[serde(untagged, expecting = "expected text, or a list of texts")]
enum Words {
    One(Word),
    Many(Vec<Word>),
}

impl Word {
    fn into_text(self) -> String {
        match self {
            Self::Text(text) => text,
            Self::Number(number) => number.to_string(),
        }
    }
}

fn word<'de, D: Deserializer<'de>>(from: D) -> Result<Option<String>, D::Error> {
    Ok(Option::deserialize(from)?.map(Word::into_text))
}

fn words<'de, D: Deserializer<'de>>(from: D) -> Result<Vec<String>, D::Error> {
    Ok(match Option::deserialize(from)? {
        None => Vec::new(),
        Some(Words::One(word)) => vec![word.into_text()],
        Some(Words::Many(words)) => words.into_iter().map(Word::into_text).collect(),
    })
}

fn paths<'de, D: Deserializer<'de>>(from: D) -> Result<Vec<PathBuf>, D::Error> {
    Ok(words(from)?.into_iter().map(PathBuf::from).collect())
}

/// A boolean, or the word that the flag takes.
fn yes_or_no<'de, D: Deserializer<'de>>(from: D) -> Result<Option<bool>, D::Error> {
    #[derive(Deserialize)]
    #[serde(untagged, expecting = "expected true or false")]
    enum Answer {
        Flag(bool),
        Word(YesOrNo),
    }
    #[derive(Deserialize)]
    #[serde(rename_all = "lowercase")]
    enum YesOrNo {
        Yes,
        No,
    }
    Ok(Option::deserialize(from)?
        .map(|answer| matches!(answer, Answer::Flag(true) | Answer::Word(YesOrNo::Yes))))
}
