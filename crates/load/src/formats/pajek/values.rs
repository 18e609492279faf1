//! Partitions and vectors: a value for each vertex, in a project or in a file of their own (`.clu`, `.vec`).

use nodekin_support::text::{counted, quoted};

use super::{is_comment, keyword};
use crate::error::{Result, refuse};
use crate::table::Frame;

pub struct Values {
    pub name: String,
    /// How many vertices there are said to be.
    pub size: u64,
    /// Each is empty where it is missing.
    pub values: Vec<String>,
}

impl Values {
    pub fn push(&mut self, word: &str) {
        // Pajek's own marks for a missing value.
        self.values.push(if matches!(word, "9999998" | "999999998") { String::new() } else { word.into() });
    }

    pub fn check(&self) -> Result<()> {
        if self.values.len() as u64 != self.size {
            let (name, count) = (quoted(&self.name), counted(self.values.len(), "value"));
            refuse!("{name} has {count}, not {}; check that the file is complete", self.size);
        }
        Ok(())
    }
}

/// A file of one partition or vector, as a table of vertex and value.
pub fn read_nodes(text: &str) -> Result<Frame> {
    let mut lines = text.lines().map(str::trim).filter(|line| !line.is_empty() && !is_comment(line));
    let size =
        lines.by_ref().map(keyword).find(|line| line.0 == "*vertices").and_then(|line| line.1.parse().ok());
    let mut values = Values { name: "value".into(), size: size.unwrap_or(0), values: Vec::new() };
    for line in lines {
        if line.starts_with('*') || line.contains(char::is_whitespace) {
            refuse!("this is not a table; give a partition with one value on each line, or save it as CSV");
        }
        values.push(line);
    }
    values.check()?;
    let vertices = (1..=values.size).map(|vertex| vertex.to_string()).collect();
    Ok(Frame::of_texts(vec!["vertex".into(), values.name], vec![vertices, values.values.iter().collect()]))
}
