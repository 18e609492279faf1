//! What the fuzz targets share. Any bytes must load or be refused, in messages that are safe to print.

use std::fs;
use std::path::Path;

use nodekin_load::{Direction, Format, Labelled, Options, load};
use tempfile::TempDir;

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

pub fn labels(bytes: &[u8]) {
    FOLDER.with(|folder| {
        let (graph, labels) = (folder.path().join("graph"), folder.path().join("labels"));
        if !graph.exists() {
            fs::write(&graph, "source,target\na,b\nb,1\n1,2\n2,#c\n").unwrap();
        }
        fs::write(&labels, bytes).unwrap();
        check(&graph, &Options { labels: Some(labels), ..Options::default() });
    });
}

fn check(path: &Path, options: &Options) {
    let messages = match load(path, options, Labelled::IfClear) {
        Ok(loaded) => {
            assert_eq!(loaded.network.ids.len(), loaded.network.graph.nodes());
            loaded.notes
        }
        Err(error) => vec![error.to_string()],
    };
    for message in messages {
        assert!(!message.contains(char::is_control), "{message:?}");
    }
}
