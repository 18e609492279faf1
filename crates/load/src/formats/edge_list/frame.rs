//! The edges in typed columns, read on all threads.

use nodekin_graph::{EdgeChunk, TextList};
use rayon::prelude::*;

use super::{Found, add_reverses};
use crate::draft::{CHUNK, Draft};
use crate::error::{Error, Result};
use crate::keys::{Batch, Key, Keys};
use crate::options::{Decimal, Options};
use crate::roles::EdgeColumns;
use crate::table::{Frame, Part, Values};
use crate::{limits, value};

pub fn read(
    frame: &Frame,
    columns: &EdgeColumns,
    decimal: Option<Decimal>,
    draft: &mut Draft,
    options: &Options,
) -> Result<Vec<Found>> {
    limits::room_for_graph(0, frame.rows(), 0, options)?;
    let reader = Reader { columns, keys: &draft.keys, decimal, options };
    // Collected whole, so that the fault that is reported is the first.
    let parts: Vec<Result<_>> = frame.parts().par_iter().map(|part| reader.part(part)).collect();
    let mut all = Vec::new();
    for part in parts {
        for (chunk, found) in part? {
            draft.chunks.push(chunk);
            all.push(found);
        }
    }
    Ok(all)
}

struct Reader<'a> {
    columns: &'a EdgeColumns,
    keys: &'a Keys,
    decimal: Option<Decimal>,
    options: &'a Options,
}

enum Ids {
    Numbers(Vec<i64>),
    Texts(TextList),
}

impl Reader<'_> {
    fn part(&self, part: &Part) -> Result<Vec<(EdgeChunk, Found)>> {
        let [source, target] = self.columns.ends;
        let (sources, targets) = rayon::join(|| Ids::read(part, source), || Ids::read(part, target));
        let ends = [sources?, targets?];
        let weights =
            self.columns.weight.filter(|_| self.options.weighted).map(|at| part.read(at)).transpose()?;
        let weights = weights.map(|values| values.into_numbers().map_err(Values::into_texts));
        let arrows = self.columns.arrow.map(|at| part.read(at).map(Values::into_texts)).transpose()?;
        let chunk = |start: usize| {
            nodekin_support::interrupt::check();
            let (mut chunk, mut found) = (EdgeChunk::default(), Found::default());
            let (mut batch, mut two_way) = (Batch::new(self.keys), Vec::new());
            chunk.ends.reserve_exact(CHUNK.min(part.rows() - start));
            for row in start..part.rows().min(start + CHUNK) {
                let edge = chunk.ends.len();
                if ends[0].is_missing(row) {
                    return Err(part.fault(source, row, "has no id"));
                } else if ends[1].is_missing(row) {
                    found.lone.push(ends[0].text(row));
                    continue;
                }
                chunk.ends.push([0, 1].map(|end| ends[end].key(row, self.keys, &mut batch, 2 * edge + end)));
                let weight = match &weights {
                    Some(Ok(numbers)) if !numbers[row].is_nan() => Some(value::checked_weight(numbers[row])),
                    Some(Ok(_)) => Some(value::weight("", None)),
                    Some(Err(texts)) => Some(value::weight(texts.get(row), self.decimal)),
                    None if self.options.weighted => Some(Ok(1.0)),
                    None => None,
                };
                let in_row = |error| Error::new(format!("in row {}, {error}", part.first_row + row + 1));
                chunk.weights.extend(weight.transpose().map_err(in_row)?);
                if arrows.as_ref().is_some_and(|words| found.count_arrow(words.get(row))) {
                    two_way.push(edge);
                }
            }
            if weights.is_none() {
                found.tally.weightless = chunk.weights.len();
            }
            batch.finish(chunk.ends.as_flattened_mut());
            add_reverses(&mut chunk, two_way, self.options);
            Ok((chunk, found))
        };
        let chunks: Vec<Result<_>> = (0..part.rows()).into_par_iter().step_by(CHUNK).map(chunk).collect();
        chunks.into_iter().collect()
    }
}

impl Ids {
    fn read(part: &Part, column: usize) -> Result<Self> {
        Ok(match part.read(column)? {
            Values::Integers(ids) if ids.iter().all(|&id| id >= 0) => Self::Numbers(ids),
            Values::Lists(_) => return Err(part.fault(column, 0, "has a list")),
            values => Self::Texts(values.into_texts()),
        })
    }

    #[inline]
    fn is_missing(&self, row: usize) -> bool {
        matches!(self, Self::Texts(ids) if ids.get(row).is_empty())
    }

    fn text(&self, row: usize) -> String {
        match self {
            Self::Numbers(ids) => ids[row].to_string(),
            Self::Texts(ids) => ids.get(row).into(),
        }
    }

    #[inline]
    fn key<'a>(&'a self, row: usize, keys: &Keys, batch: &mut Batch<'a>, slot: usize) -> Key {
        match self {
            Self::Numbers(ids) => keys.of_number(ids[row] as u64),
            Self::Texts(ids) => batch.key(ids.get(row).into(), slot),
        }
    }
}
