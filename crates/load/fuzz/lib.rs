//! What the fuzz targets share. Any bytes must load or be refused, in messages that are safe to print.

use std::fs;
use std::io::{Cursor, Write};
use std::path::{Path, PathBuf};

use nodekin_load::{Direction, Format, Labelled, Options, TableInput, load, read_seeds};
use tempfile::TempDir;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

thread_local! {
    static FOLDER: TempDir = {
        rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global().unwrap();
        TempDir::new().unwrap()
    };
}

pub fn graph(bytes: &[u8], format: Option<Format>) {
    FOLDER.with(|folder| {
        let path = folder.path().join("graph");
        fs::write(&path, bytes).unwrap();
        let direction = (bytes.len() % 3 == 0).then_some(Direction::Out);
        check(&path, &Options { format, direction, weighted: bytes.len() % 2 == 0, ..Options::default() });
    });
}

/// One label a node, or several: then the cells may be lists.
pub fn labels(bytes: &[u8]) {
    FOLDER.with(|folder| {
        let labels = folder.path().join("labels");
        fs::write(&labels, bytes).unwrap();
        let options =
            Options { labels: Some(labels), multi_label: bytes.len() % 2 == 0, ..Options::default() };
        check(&small_graph(folder), &options);
    });
}

pub fn seeds(bytes: &[u8]) {
    FOLDER.with(|folder| {
        let network = load(&small_graph(folder), &Options::default(), Labelled::No).unwrap().network;
        let seeds = folder.path().join("seeds");
        fs::write(&seeds, bytes).unwrap();
        match read_seeds(&TableInput::File(seeds), &network) {
            Ok((sets, notes)) => {
                assert!(sets.iter().all(|set| set.nodes.is_sorted_by(|a, b| a < b)));
                check_messages(&notes);
            }
            Err(error) => check_messages(&[error.to_string()]),
        }
    });
}

fn small_graph(folder: &TempDir) -> PathBuf {
    let graph = folder.path().join("graph");
    if !graph.exists() {
        fs::write(&graph, "source,target\na,b\nb,1\n1,2\n2,#c\n").unwrap();
    }
    graph
}

/// A table or a matrix, for a graph of the nodes 0 to 3.
pub fn attributes(bytes: &[u8]) {
    FOLDER.with(|folder| {
        let [graph, labels, file] = ["graph", "labels", "attributes"].map(|name| folder.path().join(name));
        if !graph.exists() {
            fs::write(&graph, "source,target\n0,1\n1,2\n2,3\n").unwrap();
            fs::write(&labels, "node,label\n0,x\n1,x\n2,y\n").unwrap();
        }
        fs::write(&file, bytes).unwrap();
        check(&graph, &Options { labels: Some(labels), attributes: vec![file], ..Options::default() });
    });
}

/// One array, or the arrays of a sparse matrix with `~~` between them. They are zipped here, so that the
/// archive's checksums do not stop every mutation.
pub fn numpy(bytes: &[u8]) {
    let starts = bytes.windows(2).enumerate().filter(|pair| pair.1 == b"~~").map(|pair| pair.0 + 2);
    let starts: Vec<usize> = starts.chain([bytes.len() + 2]).collect();
    if starts.len() == 1 {
        return attributes(bytes);
    }
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    let stored = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
    let mut start = 0;
    for (name, next) in ["format", "shape", "data", "indices", "indptr", "row", "col"].into_iter().zip(starts)
    {
        zip.start_file(format!("{name}.npy"), stored).unwrap();
        zip.write_all(bytes.get(start..next - 2).unwrap_or_default()).unwrap();
        start = next;
    }
    attributes(zip.finish().unwrap().get_ref());
}

fn check(path: &Path, options: &Options) {
    let messages = match load(path, options, Labelled::IfClear) {
        Ok(loaded) => {
            assert_eq!(loaded.network.ids.len(), loaded.network.graph.nodes());
            if let Some(attributes) = loaded.network.graph.attributes() {
                assert_eq!(attributes.names.len(), attributes.features());
                for node in 0..attributes.nodes() as u32 {
                    assert!(attributes.row(node).is_sorted_by(|a, b| a.0 < b.0));
                    assert!(
                        attributes
                            .row(node)
                            .all(|(at, value)| at < attributes.features() && value.is_finite())
                    );
                }
            }
            loaded.notes
        }
        Err(error) => vec![error.to_string()],
    };
    check_messages(&messages);
}

fn check_messages(messages: &[String]) {
    for message in messages {
        assert!(!message.contains(char::is_control), "{message:?}");
    }
}
