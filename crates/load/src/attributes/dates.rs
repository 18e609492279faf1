//! Dates, as days since 1970.

use chrono::{NaiveDate, NaiveTime, Timelike};

/// How to read `01/02/2024`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Order {
    DayFirst,
    MonthFirst,
}

/// Each is tried with its marks replaced by spaces.
const NAMED_MONTHS: [&str; 3] = ["%d %B %Y", "%B %d %Y", "%Y %B %d"];
const TIMES: [&str; 4] = ["%H:%M:%S%.f", "%H:%M", "%I:%M:%S %p", "%I:%M %p"];

pub fn parse(text: &str, order: Order) -> Option<f64> {
    if !(6..=48).contains(&text.len()) {
        return None;
    }
    let (date, time) = match text.find(':') {
        Some(colon) => {
            let hour = text[..colon].trim_end_matches(|c: char| c.is_ascii_digit()).len();
            (text[..hour].trim_end_matches([' ', 'T', ',']), time_of_day(&text[hour..])?)
        }
        None => (text, 0.0),
    };
    let epoch = NaiveDate::from_ymd_opt(1970, 1, 1)?;
    Some((day(date, order)? - epoch).num_days() as f64 + time)
}

fn day(text: &str, order: Order) -> Option<NaiveDate> {
    let marks = ['-', '/', '.', ' ', ',', '年', '月', '日'];
    let parts: Vec<&str> = text.split(marks).filter(|part| !part.is_empty()).collect();
    let number = |part: &str| part.parse::<u32>().ok();
    let (year, month, day) = match parts[..] {
        [year, month] if year.len() == 4 && month.len() == 2 && text.contains('-') => (year, month, "1"),
        [_, _, _] if parts.iter().any(|part| number(part).is_none()) => {
            let short_year = parts.iter().all(|part| part.len() != 4 || number(part).is_none());
            let text = parts.join(" ");
            let formats = if short_year { &["%d %B %y"][..] } else { &NAMED_MONTHS };
            return formats.iter().find_map(|format| NaiveDate::parse_from_str(&text, format).ok());
        }
        // Three numbers between spaces or commas are a list.
        _ if !text.contains(['-', '/', '.', '年']) => return None,
        [year, month, day] if year.len() == 4 => (year, month, day),
        [day, month, year] if order == Order::DayFirst => (year, month, day),
        [month, day, year] => (year, month, day),
        _ => return None,
    };
    let year = match (year.len(), number(year)?) {
        (4, year) => year,
        // As POSIX reads a year of two digits. With dots, `1.2.10` is more likely a version.
        (2, year) if !text.contains('.') || text.len() == 8 => year + if year < 69 { 2000 } else { 1900 },
        _ => return None,
    };
    NaiveDate::from_ymd_opt(year as i32, number(month)?, number(day)?)
}

/// The part of a day that has passed, in UTC if the text names an offset.
fn time_of_day(text: &str) -> Option<f64> {
    let text = text.trim_end_matches("UTC").trim_end_matches('Z');
    let (clock, offset) = text.split_at(text.find(['+', '-']).unwrap_or(text.len()));
    let time = TIMES.iter().find_map(|format| NaiveTime::parse_from_str(clock.trim_end(), format).ok())?;
    let offset = offset.trim_end().replace(':', "");
    let minutes = match (offset.len(), offset.parse::<i32>()) {
        (0, _) => 0,
        (3, Ok(hours)) => 60 * hours,
        (5, Ok(hhmm)) => 60 * (hhmm / 100) + hhmm % 100,
        _ => return None,
    };
    Some((f64::from(time.num_seconds_from_midnight()) - 60.0 * f64::from(minutes)) / 86_400.0)
}
