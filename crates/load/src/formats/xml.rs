//! The elements of an XML document, for GraphML and GEXF.
//!
//! A DOCTYPE is skipped and its entities are never expanded, so a file cannot bring in another or swell.

use std::borrow::Cow;

use nodekin_support::text::{printable, quoted};
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use crate::error::{Error, Result, refuse};
use crate::source::Lines;
use crate::{limits, value};

pub struct Xml<'a> {
    reader: Reader<&'a [u8]>,
    lines: Lines<'a>,
    depth: usize,
}

/// An element whose start has been read.
pub struct Element<'a> {
    start: BytesStart<'a>,
    depth: usize,
    pub line: u64,
}

/// The root element's name in lower case, if the text begins as XML does.
pub fn root(head: &str) -> Option<String> {
    let declared = head.starts_with("<?xml") || head.starts_with("<!");
    let root = head.starts_with('<').then(|| Xml::new(head).open(0))?;
    let name = root.ok().flatten().map_or(String::new(), |root| root.name().to_ascii_lowercase());
    (declared || ["graphml", "gexf", "html", "graph"].contains(&name.as_str())).then_some(name)
}

impl<'a> Xml<'a> {
    pub fn new(text: &'a str) -> Self {
        let mut reader = Reader::from_str(text);
        reader.config_mut().expand_empty_elements = true;
        Self { reader, lines: Lines::new(text, 1), depth: 0 }
    }

    pub fn root(&mut self, name: &str) -> Result<Element<'a>> {
        match self.open(0)? {
            Some(root) if root.name().eq_ignore_ascii_case(name) => Ok(root),
            _ => refuse!("this file does not begin with <{name}>; check --format"),
        }
    }

    /// Checks that nothing but comments follows the root.
    pub fn end(&mut self) -> Result<()> {
        match self.open(0)? {
            Some(extra) => refuse!(at extra.line, "a second document begins here; keep one in a file"),
            None => Ok(()),
        }
    }

    /// The next child of `parent`. What was left unread of the one before is skipped.
    pub fn child(&mut self, parent: &Element) -> Result<Option<Element<'a>>> {
        self.open(parent.depth)
    }

    /// The text in an element, without that of its children. The first element called `caption` inside it
    /// gives its text instead.
    pub fn text(&mut self, element: &Element, caption: Option<&str>) -> Result<String> {
        let mut text = String::new();
        while self.depth >= element.depth {
            let own = self.depth == element.depth;
            match self.event()? {
                Event::Text(part) if own => text.push_str(&part.xml10_content()),
                Event::CData(part) if own => text.push_str(&part.xml10_content()),
                Event::GeneralRef(name) if own => match value::entity(&name) {
                    Some(letter) => text.push(letter),
                    None => {
                        refuse!(at self.line(), "the entity {} is not expanded; write its text in its place", quoted(&name))
                    }
                },
                Event::Start(start) if Some(start.local_name().into_inner()) == caption => {
                    let inner = Element { start, depth: self.depth, line: element.line };
                    return self.text(&inner, None);
                }
                _ => {}
            }
        }
        Ok(text)
    }

    /// The next element inside the one that is `depth` deep.
    fn open(&mut self, depth: usize) -> Result<Option<Element<'a>>> {
        while self.depth >= depth {
            match self.event()? {
                Event::Start(start) if self.depth == depth + 1 => {
                    return Ok(Some(Element { start, depth: self.depth, line: self.line() }));
                }
                Event::Eof => break,
                _ => {}
            }
        }
        Ok(None)
    }

    fn event(&mut self) -> Result<Event<'a>> {
        let event = self
            .reader
            .read_event()
            .map_err(|fault| malformed(&fault).at(self.lines.at(self.reader.error_position() as usize)))?;
        match event {
            Event::Start(_) => {
                self.depth += 1;
                limits::nesting(self.depth).map_err(|error| error.at(self.line()))?;
            }
            Event::End(_) => self.depth = self.depth.saturating_sub(1),
            Event::Eof if self.depth > 0 => {
                refuse!(at self.line(), "the file ends before its elements are closed; it is cut off, so copy it again")
            }
            _ => {}
        }
        Ok(event)
    }

    fn line(&mut self) -> u64 {
        self.lines.at(self.reader.buffer_position() as usize)
    }
}

impl Element<'_> {
    pub fn name(&self) -> &str {
        self.start.local_name().into_inner()
    }

    /// The values of these attributes.
    pub fn attributes<const N: usize>(&self, names: [&str; N]) -> Result<[Option<Cow<'_, str>>; N]> {
        let mut values = [const { None }; N];
        // The library's own check for repeats compares every pair of names.
        for attribute in self.start.attributes().with_checks(false) {
            let attribute = attribute.map_err(|fault| malformed(&fault).at(self.line))?;
            if let Some(at) = names.iter().position(|&name| name == attribute.key.0) {
                let value = attribute.normalized_value(XmlVersion::Implicit1_0);
                if values[at].replace(value.map_err(|fault| malformed(&fault).at(self.line))?).is_some() {
                    refuse!(at self.line, "the attribute {} is given twice; keep one", names[at]);
                }
            }
        }
        Ok(values)
    }
}

fn malformed(fault: &dyn std::error::Error) -> Error {
    let fault: String = fault.to_string().chars().take(200).collect();
    Error::new(format!(
        "the XML is cut off or damaged ({}); correct it, or export it again",
        printable(&fault)
    ))
}

/// A value in the one spelling of its declared type: a truth value in lower case, and a number's NaN as none.
pub fn typed<'a>(text: &'a str, kind: &str) -> Cow<'a, str> {
    let is = |word: &str| text.trim().eq_ignore_ascii_case(word);
    match kind {
        "boolean" if is("true") || is("1") => "true".into(),
        "boolean" if is("false") || is("0") => "false".into(),
        "float" | "double" if is("nan") => "".into(),
        "float" | "double" => {
            hexadecimal(text.trim()).map_or(text.into(), |number| number.to_string().into())
        }
        _ => text.into(),
    }
}

/// graph-tool writes floats as C's `%a` does, so that no digit is lost: 3 is `0x1.8p+1`.
fn hexadecimal(text: &str) -> Option<f64> {
    let (sign, text) = text.strip_prefix('-').map_or((1.0, text), |rest| (-1.0, rest));
    let (digits, exponent) = text.strip_prefix("0x")?.split_once('p')?;
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let mantissa = u128::from_str_radix(&[whole, fraction].concat(), 16).ok()? as f64;
    let fraction_bits = 4 * i32::try_from(fraction.len()).ok()?;
    Some(sign * mantissa * 2f64.powi(-fraction_bits) * 2f64.powi(exponent.parse().ok()?))
}
