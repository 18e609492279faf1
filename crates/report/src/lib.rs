//! Everything that nodekin writes: Polars frames, Parquet and CSV files, figures and pages.
//! This crate is handed finished numbers, and never knows how they were computed.

mod atomic;
mod error;
mod figure;
mod folder;
mod group;
mod overview;
mod page;
mod parquet;
mod pipeline;
mod predictions;
mod ranking;
mod results;
mod table;
mod words;

pub use atomic::{Staging, close, same_target, sync_folder, write_atomically};
pub use error::Error;
pub use figure::drawn_nodes;
pub use folder::{check_replaceable, read_results, summary_frame, write_report, write_results};
pub use nodekin_evaluate::{Cell, Comparison, Measure, Method, Setting};
pub use overview::summary_text;
pub use page::{LabellingPage, RankingPage, labelling_page};
pub use predictions::{
    Destination, check_writable, predictions_frame, spreadsheet_safe, write_predictions_csv,
};
pub use ranking::{Batches, RankedSet, RankingTable, ranking_summary_frame, write_ranking_summary};
pub use results::{ClassConsistency, Provenance, Results};
