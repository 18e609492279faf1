//! From one column of a table to its features.

use nodekin_graph::{AttributeKind, DenseRows, Node, TextList};
use nodekin_support::text::{counted, quoted};

use super::features::{Features, Storage};
use super::guess::{self, Cells};
use super::kind::{Kind, RawColumn};
use super::vocabulary::Counter;
use super::{dates, numbers, terms};
use crate::error::{Error, Result};
use crate::limits;
use crate::nodes::NodeTable;
use crate::options::Decimal;

/// What the columns of one table have in common.
pub struct Rows<'a> {
    pub table: &'a NodeTable,
    /// The node of each row.
    pub nodes: &'a [Node],
    /// How many nodes the graph has.
    pub graph_size: usize,
    /// For a column that does not show its own.
    pub decimal: Decimal,
    /// The table has a row for each item of a node's list.
    pub is_long: bool,
}

pub enum Outcome {
    Used(Features),
    /// With the reason.
    LeftOut(&'static str),
}

/// One column's way to its features.
pub struct Encoder<'a> {
    pub column: RawColumn<'a>,
    pub rows: &'a Rows<'a>,
    pub notes: Vec<String>,
}

/// A row, and its value.
type Cell<T> = (usize, T);

impl Encoder<'_> {
    pub fn encode(&mut self) -> Result<Outcome> {
        let RawColumn { values, kind, .. } = self.column;
        if kind == Some(Kind::Ignore) {
            return Ok(Outcome::LeftOut("ignored"));
        } else if let Some(fault) = &values.fault {
            let is_wanted = self.column.is_named || kind.is_some();
            return if is_wanted { Err(fault.clone()) } else { Ok(Outcome::LeftOut("cannot be read")) };
        }
        let Some(numbers) = &values.numbers else {
            let cells = values.values(self.rows.nodes.len()).filter(|cell| !numbers::is_gap(cell.1));
            return self.texts(cells.collect(), values.list_at.is_some());
        };
        let cells = numbers.iter().copied().enumerate().filter(|cell| !cell.1.is_nan());
        if kind.is_none_or(|kind| kind == Kind::Number) && !self.rows.is_long {
            return self.numbers(self.by_node(cells.collect())?, AttributeKind::Number);
        }
        let texts: Vec<Cell<String>> = cells.map(|(row, number)| (row, number.to_string())).collect();
        self.texts(texts.iter().map(|(row, text)| (*row, text.as_str())).collect(), false)
    }

    fn texts(&mut self, cells: Vec<Cell<&str>>, is_list: bool) -> Result<Outcome> {
        let cells = self.by_node(cells)?;
        if cells.is_empty() {
            return Ok(Outcome::LeftOut("empty"));
        } else if self.rows.is_long && self.column.kind != Some(Kind::Text) {
            return Ok(self.count(&cells, AttributeKind::List, |text, add| add(text)));
        }
        let content = Cells::new(cells.iter().map(|cell| cell.1).collect());
        let decimal = content.decimal_mark().unwrap_or(self.rows.decimal);
        let kind = self.column.kind.or(is_list.then_some(Kind::List)).or_else(|| content.kind(decimal));
        match kind.or(self.column.is_named.then_some(Kind::Category)) {
            None | Some(Kind::Ignore) => Ok(Outcome::LeftOut("ids")),
            Some(Kind::Number) => {
                let numbers = self.parsed(&cells, "number", |text| numbers::parse(text, decimal))?;
                self.numbers(numbers, AttributeKind::Number)
            }
            Some(Kind::Date) => {
                let (order, is_in_doubt) = content.date_order();
                if is_in_doubt {
                    self.notes.push(format!(
                        "the dates in {} are read with the day before the month; write them as 2024-12-31 if not",
                        quoted(self.column.name)
                    ));
                }
                let days = self.parsed(&cells, "date", |text| dates::parse(text, order))?;
                self.numbers(days, AttributeKind::Date)
            }
            Some(Kind::Category) => Ok(self.count(&cells, AttributeKind::Category, |text, add| add(text))),
            Some(Kind::Text) => {
                Ok(self.count(&cells, AttributeKind::Text, |text, add| terms::words(text, add)))
            }
            Some(Kind::List) => {
                let separator = content.separator();
                match content.vector_length(separator).filter(|_| self.column.kind.is_none()) {
                    Some(length) => self.vectors(&cells, separator, length),
                    None => Ok(self.count(&cells, AttributeKind::List, |text, add| {
                        for item in terms::items(text, separator) {
                            add(&item);
                        }
                    })),
                }
            }
        }
    }

    /// The cells in the order of their nodes, without repeats.
    fn by_node<T: PartialEq + ToString>(&self, mut cells: Vec<Cell<T>>) -> Result<Vec<Cell<T>>> {
        let node = |cell: &Cell<T>| self.rows.nodes[cell.0];
        cells.sort_by_key(node);
        cells.dedup_by(|a, b| node(a) == node(b) && a.1 == b.1);
        if let Some([first, second]) = cells.array_windows().find(|[a, b]| node(a) == node(b) && a.0 != b.0)
            && !self.rows.is_long
        {
            let [one, other] = [first, second].map(|cell| quoted(&cell.1.to_string()));
            return Err(self.fault(second.0, &format!("has two values, {one} and {other}"), "keep one row"));
        }
        Ok(cells)
    }

    /// A cell that cannot be read is a missing value, and the user is told.
    fn parsed(
        &mut self,
        cells: &[Cell<&str>],
        noun: &str,
        parse: impl Fn(&str) -> Option<f64>,
    ) -> Result<Vec<Cell<f64>>> {
        let (mut numbers, mut strays) = (Vec::with_capacity(cells.len()), Vec::new());
        for &(row, text) in cells {
            match parse(text) {
                Some(number) if number.is_nan() => {}
                Some(number) => numbers.push((row, number)),
                None if numbers::is_number_gap(text) => {}
                None => strays.push((row, text)),
            }
        }
        if let Some(&(row, text)) = strays.iter().min() {
            if numbers.len() < strays.len() {
                let fault = format!("has {}, which is not a {noun}", quoted(text));
                return Err(self.fault(row, &fault, "give another --attribute-kind"));
            }
            self.notes.push(format!(
                "took {} of {} as missing for not being a {noun}, such as {}{}; --attribute-kind reads the column otherwise",
                counted(strays.len(), "cell"),
                quoted(self.column.name),
                quoted(text),
                self.rows.table.line(row).map_or(String::new(), |line| format!(" on line {line}"))
            ));
        }
        Ok(numbers)
    }

    fn numbers(&self, cells: Vec<Cell<f64>>, kind: AttributeKind) -> Result<Outcome> {
        let mut values = vec![f32::NAN; self.rows.graph_size];
        for &(row, number) in &cells {
            values[self.rows.nodes[row] as usize] = self.finite(row, number)?;
        }
        let numbers: Vec<f64> = cells.into_iter().map(|cell| cell.1).collect();
        let may_be_ids = kind == AttributeKind::Number && self.column.kind.is_none() && !self.column.is_named;
        Ok(if numbers.is_empty() {
            Outcome::LeftOut("empty")
        } else if numbers.len() == self.rows.nodes.len() && numbers.iter().all(|&number| number == numbers[0])
        {
            Outcome::LeftOut("constant")
        } else if may_be_ids && guess::are_ids(self.column.name, &numbers) {
            Outcome::LeftOut("ids")
        } else {
            let names = TextList::from_iter([self.column.name]);
            let storage = Storage::Dense(DenseRows { width: 1, values });
            Outcome::Used(Features { name: self.column.name.into(), kind, names, storage })
        })
    }

    fn vectors(&self, cells: &[Cell<&str>], separator: char, width: usize) -> Result<Outcome> {
        limits::room(4 * width * self.rows.graph_size, "reading these vectors")?;
        let mut values = vec![f32::NAN; width * self.rows.graph_size];
        for &(row, text) in cells {
            let vector: Option<Vec<f64>> =
                terms::items(text, separator).map(|item| item.parse().ok()).collect();
            let Some(vector) = vector.filter(|vector| vector.len() == width) else {
                let fault =
                    format!("has {}, not {} as the others have", quoted(text), counted(width, "number"));
                return Err(self.fault(row, &fault, "correct it"));
            };
            for (value, number) in values[self.rows.nodes[row] as usize * width..].iter_mut().zip(vector) {
                *value = self.finite(row, number)?;
            }
        }
        Ok(Outcome::Used(Features::of_matrix(self.column.name, Storage::Dense(DenseRows { width, values }))))
    }

    /// `split` passes each term of a cell to its second argument.
    fn count(
        &mut self,
        cells: &[Cell<&str>],
        kind: AttributeKind,
        split: impl Fn(&str, &mut dyn FnMut(&str)),
    ) -> Outcome {
        if cells.len() == self.rows.nodes.len() && cells.iter().all(|cell| cell.1 == cells[0].1) {
            return Outcome::LeftOut("constant");
        }
        let mut counter = Counter::default();
        for &(row, text) in cells {
            nodekin_support::interrupt::check();
            split(text, &mut |term| counter.add(self.rows.nodes[row], term));
        }
        let name = self.column.name;
        if kind != AttributeKind::Text
            && let Some([other, usual]) = counter.merge_spellings()
        {
            let [name, other, usual] = [name, &other, &usual].map(quoted);
            self.notes
                .push(format!("merged values of {name} that are spelt alike, such as {other} with {usual}"));
        }
        let counts = counter.finish(self.rows.graph_size);
        if counts.terms.is_empty() {
            return Outcome::LeftOut("nothing in it recurs");
        } else if counts.dropped > 0 {
            let (kept, dropped) = (counted(limits::TERMS, "term"), counted(counts.dropped, "rarer one"));
            self.notes.push(format!("kept the limit of {kept} of {}, and left out {dropped}", quoted(name)));
        }
        let names = counts.terms.iter().map(|term| format!("{name}: {term}")).collect();
        Outcome::Used(Features { name: name.into(), kind, names, storage: Storage::Sparse(counts.matrix) })
    }

    fn finite(&self, row: usize, number: f64) -> Result<f32> {
        if (number as f32).is_infinite() {
            let fault = format!("has {number:e}, which is infinite or beyond ±3e38");
            return Err(self.fault(row, &fault, "correct it, or leave the cell empty"));
        }
        Ok(number as f32)
    }

    fn fault(&self, row: usize, fault: &str, remedy: &str) -> Error {
        let (id, name) = (quoted(self.rows.table.ids.get(row)), quoted(self.column.name));
        Error::new(format!("in {name}, node {id} {fault}; {remedy}")).at(self.rows.table.line(row))
    }
}
