//! What a unit of work gives, and its bytes in a journal or on the way from a worker.

/// A row for each trial of each of a unit's methods, method by method.
#[derive(Clone, Debug, PartialEq)]
pub struct Rows {
    /// Row after row, each with a value for every one of the layout's measures.
    pub(crate) values: Vec<f64>,
    /// What the methods approximated on the unit's graph.
    pub(crate) approximation: Option<String>,
}

impl Rows {
    /// Appends the values and then the text, each after its length in bytes. Numbers are 8 bytes, little-endian.
    pub fn encode(&self, out: &mut Vec<u8>) {
        let values: Vec<u8> = self.values.iter().flat_map(|value| value.to_le_bytes()).collect();
        for part in [&values, self.approximation.as_deref().unwrap_or_default().as_bytes()] {
            out.extend((part.len() as u64).to_le_bytes());
            out.extend(part);
        }
    }

    /// Takes what [`Self::encode`] wrote from the front of `bytes`.
    pub fn decode(bytes: &mut &[u8]) -> Option<Self> {
        let values = take_counted(bytes)?;
        let text = str::from_utf8(take_counted(bytes)?).ok()?;
        Some(Self { approximation: (!text.is_empty()).then(|| text.to_owned()), ..Self::from_values(values) })
    }

    /// From the values alone, as format 1 stored them.
    pub(crate) fn from_values(bytes: &[u8]) -> Self {
        let values = bytes.as_chunks().0.iter().copied().map(f64::from_le_bytes).collect();
        Self { values, approximation: None }
    }

    /// The same rows with only the measures `wanted`, if those are all among their `own`.
    pub(crate) fn select(self, own: &[String], wanted: &[String]) -> Option<Self> {
        let columns = wanted.iter().map(|name| own.iter().position(|own| own == name));
        let columns: Vec<usize> = columns.collect::<Option<_>>()?;
        let values = self.values.chunks(own.len()).flat_map(|row| columns.iter().map(|&column| row[column]));
        Some(Self { values: values.collect(), ..self })
    }
}

/// Takes a length, and that many bytes.
pub(crate) fn take_counted<'a>(bytes: &mut &'a [u8]) -> Option<&'a [u8]> {
    let (length, after) = bytes.split_first_chunk()?;
    let (part, rest) = after.split_at_checked(usize::try_from(u64::from_le_bytes(*length)).ok()?)?;
    *bytes = rest;
    Some(part)
}
