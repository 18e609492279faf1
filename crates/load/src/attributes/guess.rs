//! A column's kind, by its content.

use hashbrown::HashSet;

use super::kind::Kind;
use super::{dates, numbers, terms};
use crate::options::Decimal;

/// Spelling is judged on at most this many cells, spread evenly over the nodes.
const SAMPLE: usize = 2000;
/// So few values may all differ by chance.
pub const FEW: usize = 20;
/// The name of a category or an item has at most this many words, on average.
const SHORT: f64 = 3.5;

pub struct Cells<'a> {
    /// In the order of the nodes, so that the order of the file does not matter.
    all: Vec<&'a str>,
    sample: Vec<&'a str>,
}

impl<'a> Cells<'a> {
    pub fn new(all: Vec<&'a str>) -> Self {
        let sample = all.iter().copied().step_by(all.len().div_ceil(SAMPLE).max(1)).collect();
        Self { all, sample }
    }

    /// `None` is a column of ids.
    pub fn kind(&self, decimal: Decimal) -> Option<Kind> {
        let is_date = |text: &str| DATE_ORDERS.iter().any(|&order| dates::parse(text, order).is_some());
        if self.mostly(|text| numbers::parse(text, decimal).is_some())
            && !self.sample.iter().any(|text| numbers::is_padded(text))
        {
            return Some(Kind::Number);
        } else if self.mostly(is_date) {
            return Some(Kind::Date);
        } else if self.is_list() {
            return Some(Kind::List);
        }
        let (count, distinct) = (self.all.len(), self.all.iter().collect::<HashSet<_>>().len());
        let is_phrase = |text: &&&str| text.contains(|c: char| c.is_whitespace() || terms::is_unspaced(c));
        let has_phrases = 5 * self.sample.iter().filter(is_phrase).count() >= self.sample.len();
        let recurs = if mean_words(self.sample.iter().copied()) <= SHORT { 2 } else { 10 };
        if has_phrases && recurs * distinct > count {
            Some(Kind::Text)
        } else {
            (count <= FEW || 10 * distinct <= 9 * count).then_some(Kind::Category)
        }
    }

    pub fn decimal_mark(&self) -> Option<Decimal> {
        numbers::decimal_mark(self.sample.iter().copied())
    }

    /// The order in which most cells are dates, and whether the other would do as well and differ.
    pub fn date_order(&self) -> (dates::Order, bool) {
        let read = |order| self.all.iter().map(move |text| dates::parse(text, order));
        let [day, month] = DATE_ORDERS;
        let year_first = |text: &&str| text.bytes().take_while(u8::is_ascii_digit).count() == 4;
        if self.all.iter().all(year_first) {
            return (day, false);
        }
        let [as_day, as_month] = DATE_ORDERS.map(|order| read(order).flatten().count());
        (if as_month > as_day { month } else { day }, as_day == as_month && !read(day).eq(read(month)))
    }

    /// What separates the items, if the cells are lists.
    pub fn separator(&self) -> char {
        let is_usual = |mark: &char| {
            50 * self.sample.iter().filter(|text| text.contains(*mark)).count() >= self.sample.len()
        };
        let occurs = |mark: &char| self.all.iter().any(|text| text.contains(*mark));
        if self.sample.iter().all(|text| terms::in_brackets(text).is_some()) {
            // NumPy prints an array with spaces alone.
            return [',', ';', '|'].into_iter().find(occurs).unwrap_or(' ');
        }
        let marks = || terms::SEPARATORS.into_iter();
        marks().find(is_usual).or_else(|| marks().find(occurs)).unwrap_or(' ')
    }

    /// The length of the cells, if they are vectors such as embeddings, and not sets of numbered things.
    pub fn vector_length(&self, separator: char) -> Option<usize> {
        let (mut length, mut is_set) = (None, true);
        for text in &self.sample {
            let vector: Option<Vec<f64>> =
                terms::items(text, separator).map(|item| item.parse().ok()).collect();
            let mut vector = vector.filter(|vector| *length.get_or_insert(vector.len()) == vector.len())?;
            vector.sort_unstable_by(f64::total_cmp);
            is_set &=
                vector.is_sorted_by(|a, b| a < b) && vector.iter().all(|&x| x >= 0.0 && x.fract() == 0.0);
        }
        length.filter(|_| !is_set)
    }

    /// Whether all cells pass, or nine in ten of a column that is too varied to be one of categories.
    fn mostly(&self, test: impl Fn(&str) -> bool) -> bool {
        let cells = || self.sample.iter().filter(|text| !numbers::is_number_gap(text));
        let (count, passed) = (cells().count(), cells().filter(|text| test(text)).count());
        passed > 0
            && (passed == count
                || 10 * passed >= 9 * count && cells().collect::<HashSet<_>>().len() > FEW / 2)
    }

    fn is_list(&self) -> bool {
        let separator = self.separator();
        if self.sample.iter().all(|text| terms::in_brackets(text).is_some())
            || self.vector_length(separator).is_some_and(|length| length > 1)
        {
            return true;
        }
        let items: Vec<_> = self.sample.iter().flat_map(|text| terms::items(text, separator)).collect();
        let distinct = items.iter().collect::<HashSet<_>>().len();
        separator != ' '
            && 10 * items.len() >= 11 * self.sample.len()
            && 2 * distinct <= items.len()
            && mean_words(items.iter().map(|item| &**item)) <= SHORT
            && (separator != ',' || self.has_shared_items(separator, distinct))
    }

    /// Whether different cells share their `distinct` items, as names with a comma in them seldom do.
    fn has_shared_items(&self, separator: char, distinct: usize) -> bool {
        let cells: HashSet<&str> = self.sample.iter().copied().collect();
        2 * cells.iter().map(|text| terms::items(text, separator).count()).sum::<usize>() >= 3 * distinct
    }
}

const DATE_ORDERS: [dates::Order; 2] = [dates::Order::DayFirst, dates::Order::MonthFirst];

/// Two characters of a script without spaces count as a word.
fn mean_words<'a>(texts: impl ExactSizeIterator<Item = &'a str>) -> f64 {
    let count = texts.len().max(1);
    let words = |text: &str| {
        text.split_whitespace().count().max(text.chars().filter(|&c| terms::is_unspaced(c)).count() / 2)
    };
    texts.map(words).sum::<usize>() as f64 / count as f64
}

/// Whether whole numbers that all differ are ids: they count up without a gap, or the `name` says so.
pub fn are_ids(name: &str, numbers: &[f64]) -> bool {
    let lower = name.to_lowercase();
    let last_word = lower.rsplit(|c: char| !c.is_alphanumeric()).next().unwrap_or("");
    let is_named = ["id", "index", "idx", "key", "uid", "suid"].contains(&last_word)
        || name.ends_with("Id")
        || name.ends_with("ID");
    if numbers.iter().any(|number| number.fract() != 0.0) || !is_named && numbers.len() <= FEW {
        return false;
    }
    let lowest = numbers.iter().copied().fold(f64::INFINITY, f64::min);
    let highest = numbers.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    (is_named || lowest <= 1.0 && highest - lowest + 1.0 == numbers.len() as f64)
        && numbers.iter().map(|number| number.to_bits()).collect::<HashSet<_>>().len() == numbers.len()
}
