//! The results as plain text for a terminal.

use nodekin_support::text::counted;
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::{Entry, Overview, Ranking, Series, Significance, shares};
use crate::Results;
use crate::group::distinct;
use crate::words::{decimal, difference, shortened, wrap};

/// With more series than this, each gets a line and not a table.
const MAX_TABLES: usize = 8;
const MAX_METHODS: usize = 25;
const MAX_LINES: usize = 40;
const NARROWEST: usize = 40;
const GAP: usize = 2;

/// The first measure by method and fraction for each graph and task, and then the finding.
///
/// Lines are at most `width` columns wide, or 40 if that is more. A large experiment gets its winners
/// and an overall ranking instead.
pub fn summary_text(results: &Results, width: usize) -> String {
    let overview = Overview::new(results);
    let mut page = Text { text: String::new(), width: width.max(NARROWEST) };
    if overview.series.len() > MAX_TABLES {
        page.winners(&overview);
        page.ranking(&overview);
    } else if !overview.series.is_empty() {
        for series in &overview.series {
            page.means(&overview, series);
        }
        if overview.methods.len() > 1 {
            page.sentence("* best   ~ within noise of the best (paired 95% interval)");
            page.text.push('\n');
        }
    }
    for line in overview.approximations().iter().take(MAX_TABLES) {
        page.sentence(line);
    }
    page.sentence(&overview.finding());
    for it in overview.other_winners().iter().chain(&overview.without_winner()) {
        page.sentence(it);
    }
    page.text
}

struct Text {
    text: String,
    width: usize,
}

#[derive(Clone, Copy)]
enum Align {
    Left,
    Right,
}

impl Text {
    fn means(&mut self, overview: &Overview, series: &Series) {
        self.sentence(&format!("{}: {} by labels given", series.name, overview.terms.measure));

        let (methods, left_out) = best_methods(series);
        let marked = |entry: &Entry| {
            let mark = match () {
                () if overview.methods.len() == 1 => ' ',
                () if entry.is_first() => '*',
                () if entry.is_level() => '~',
                () => ' ',
            };
            format!("{}{mark}", decimal(entry.mean()))
        };
        let mut rows =
            vec![row("method", series.rankings.iter().map(|ranking| format!("{} ", ranking.share)))];
        for method in methods {
            let entries = series
                .rankings
                .iter()
                .map(|ranking| ranking.entry_of(method).map(marked).unwrap_or_default());
            rows.push(row(&overview.names[method], entries));
        }
        let baselines = series.rankings.iter().map(|ranking| format!("{} ", decimal(ranking.baseline)));
        rows.push(row(&format!("({})", overview.terms.baseline), baselines));
        self.table(rows, Align::Right, left_out, "weaker method");
    }

    fn winners(&mut self, overview: &Overview) {
        self.sentence(&format!(
            "The best {} by labels given, and its method's letter",
            overview.terms.measure
        ));
        let shown = &overview.series[..overview.series.len().min(MAX_LINES)];
        let shares = shares(shown);
        let winner = |ranking: &Ranking| {
            let (letter, mean) = (overview.letter(ranking.best().method), decimal(ranking.best().mean()));
            match ranking.significance {
                Significance::Trivial => format!("{mean} -"),
                Significance::Noise | Significance::Tied => format!("{mean} {letter}~"),
                Significance::Alone | Significance::Untested | Significance::Clear => {
                    format!("{mean} {letter}")
                }
            }
        };
        let mut rows = vec![row("graph", shares.iter().map(|&share| share.into()))];
        for series in shown {
            let at = |share| series.rankings.iter().find(|ranking| ranking.share == share);
            let entries = shares.iter().map(|&share| at(share).map(winner).unwrap_or_default());
            rows.push(row(&series.name, entries));
        }
        self.table(rows, Align::Left, overview.series.len() - shown.len(), "further row");
        self.sentence(&format!(
            "~ within noise of another   - not clearly above the {}",
            overview.terms.baseline
        ));
        self.text.push('\n');
    }

    fn ranking(&mut self, overview: &Overview) {
        self.sentence(&format!("Over all {}", counted(overview.rankings().count(), "setting")));
        let mut rows =
            vec![row("method", ["first", "clearly", &overview.terms.measure, "behind"].map(String::from))];
        for standing in overview.standings.iter().take(MAX_METHODS) {
            let name = format!("{} {}", overview.letter(standing.method), overview.names[standing.method]);
            let [firsts, clear] = [standing.firsts, standing.clear_firsts].map(|count| count.to_string());
            rows.push(row(&name, [firsts, clear, decimal(standing.mean), difference(standing.behind)]));
        }
        self.table(rows, Align::Right, overview.methods.len().saturating_sub(MAX_METHODS), "further method");
    }

    /// Columns that do not fit go in a further block, which repeats the first column.
    fn table(&mut self, mut rows: Vec<Vec<String>>, align: Align, left_out: usize, what: &str) {
        let widest =
            |rows: &[Vec<String>], at: usize| rows.iter().map(|row| row[at].width()).max().unwrap_or(0);
        let columns = 1..rows[0].len();
        let others = columns.clone().map(|at| widest(&rows, at)).max().unwrap_or(0).min(self.width / 2 - GAP);
        let first = widest(&rows, 0).min(self.width - others - GAP);
        for row in &mut rows {
            for (at, entry) in row.iter_mut().enumerate() {
                fit(entry, if at == 0 { first } else { others });
            }
        }
        let mut columns = columns.map(|at| (at, widest(&rows, at))).peekable();
        while columns.peek().is_some() {
            let mut room = self.width - first;
            let mut block = Vec::new();
            while let Some((at, width)) = columns.next_if(|&(_, width)| width + GAP <= room) {
                room -= width + GAP;
                block.push((at, width));
            }
            for row in &rows {
                let mut line = padded(&row[0], first, Align::Left);
                line.extend(
                    block.iter().map(|&(at, width)| " ".repeat(GAP) + &padded(&row[at], width, align)),
                );
                self.text.extend([line.trim_end(), "\n"]);
            }
            if left_out > 0 && columns.peek().is_none() {
                self.sentence(&format!("… and {} in summary.parquet", counted(left_out, what)));
            }
            self.text.push('\n');
        }
    }

    fn sentence(&mut self, sentence: &str) {
        for line in wrap(sentence, self.width as f64, |c| c.width().unwrap_or(0) as f64) {
            self.text.extend([&line, "\n"]);
        }
    }
}

/// The methods to list, in the order of the config, and the count of those left out.
fn best_methods(series: &Series) -> (Vec<usize>, usize) {
    let deepest = series.rankings.iter().map(|ranking| ranking.entries.len()).max().unwrap_or(0);
    let by_rank =
        (0..deepest).flat_map(|rank| series.rankings.iter().filter_map(move |it| it.entries.get(rank)));
    let mut methods = distinct(by_rank.map(|entry| entry.method));
    let left_out = methods.len().saturating_sub(MAX_METHODS);
    methods.truncate(MAX_METHODS);
    methods.sort_unstable();
    (methods, left_out)
}

fn row(first: &str, rest: impl IntoIterator<Item = String>) -> Vec<String> {
    [first.to_owned()].into_iter().chain(rest).collect()
}

fn fit(text: &mut String, width: usize) {
    if text.width() > width {
        let mut shorter = (1..=width).rev().map(|most| shortened(text, most));
        *text = shorter.find(|short| short.width() <= width).unwrap_or_default();
    }
}

fn padded(text: &str, width: usize, align: Align) -> String {
    let spaces = " ".repeat(width - text.width());
    match align {
        Align::Left => format!("{text}{spaces}"),
        Align::Right => format!("{spaces}{text}"),
    }
}
