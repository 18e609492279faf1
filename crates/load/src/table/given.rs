//! What is known of a table before it is read.

use encoding_rs::Encoding;

use crate::options::Options;
use crate::source::Charset;

/// A test of whether the graph has an id.
pub type IsNode<'a> = &'a dyn Fn(&str) -> bool;

#[derive(Clone, Copy)]
pub struct Given<'a> {
    pub content: Content<'a>,
    pub charset: Charset<'a>,
    pub sheet: Option<&'a str>,
    pub delimiter: Option<&'a str>,
    pub header: Option<bool>,
    pub skip_rows: Option<usize>,
    pub comment: Option<&'a str>,
    /// The names of columns that the user asked for.
    pub columns: [Option<&'a str>; 2],
    /// Without a header, a row may have any number of cells.
    pub ragged: bool,
    /// Words by which a workbook's sheet says that it is this table.
    pub sheet_names: &'static str,
    /// What the flags for this table begin with, if it has any.
    pub prefix: Option<&'static str>,
}

/// What a table holds.
#[derive(Clone, Copy)]
pub enum Content<'a> {
    Edges,
    /// A node and what is known of it in each row.
    Nodes(IsNode<'a>),
    /// Sets of nodes, which may stand anywhere in a row.
    Sets(IsNode<'a>),
}

impl<'a> Given<'a> {
    /// A table that has no flags.
    pub fn plain(content: Content<'a>, sheet_names: &'static str) -> Self {
        Self {
            content,
            charset: Charset::default(),
            sheet: None,
            delimiter: None,
            header: None,
            skip_rows: None,
            comment: None,
            columns: [None; 2],
            ragged: matches!(content, Content::Sets(_)),
            sheet_names,
            prefix: None,
        }
    }

    pub fn of_edges(options: &'a Options) -> Self {
        Self {
            charset: Charset { given: options.encoding.as_deref(), flag: Some("--encoding"), likely: None },
            sheet: options.sheet.as_deref(),
            delimiter: options.delimiter.as_deref(),
            header: options.header,
            skip_rows: options.skip_rows,
            comment: options.comment.as_deref(),
            columns: [options.source_column.as_deref(), options.target_column.as_deref()],
            prefix: Some("--"),
            ..Self::plain(Content::Edges, "edge link tie relation interaction connection network matrix")
        }
    }

    /// `code_page` is the one that was guessed for the graph.
    pub fn of_labels(
        options: &'a Options,
        is_node: IsNode<'a>,
        code_page: Option<&'static Encoding>,
    ) -> Self {
        let given = options.labels_encoding.as_deref();
        Self {
            charset: Charset { given, flag: Some("--labels-encoding"), likely: code_page },
            sheet: options.labels_sheet.as_deref(),
            delimiter: options.labels_delimiter.as_deref(),
            header: options.labels_header,
            skip_rows: options.labels_skip_rows,
            comment: options.comment.as_deref(),
            columns: [options.node_column.as_deref(), options.label.as_deref()],
            ragged: options.multi_label,
            prefix: Some("--labels-"),
            ..Self::plain(Content::Nodes(is_node), "label class node vertices attribute")
        }
    }

    /// The end of a message: `; --FLAG…` for a table that has flags, and else nothing.
    pub fn remedy(&self, flag_and_effect: &str) -> String {
        self.prefix.map(|prefix| format!("; {prefix}{flag_and_effect}")).unwrap_or_default()
    }
}
