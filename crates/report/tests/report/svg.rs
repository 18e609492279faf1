//! An SVG as an XML parser sees it.

use std::collections::HashMap;

use quick_xml::Reader;
use quick_xml::escape::unescape;
use quick_xml::events::Event;

pub struct Element {
    pub name: String,
    pub attributes: HashMap<String, String>,
    pub text: String,
}

/// # Panics
/// If the text is not well-formed XML.
pub fn elements(svg: &str) -> Vec<Element> {
    assert!(!svg.contains(|c: char| (c.is_control() && c != '\n') || c == '\u{FFFF}'));
    let mut reader = Reader::from_str(svg);
    let mut elements = Vec::new();
    loop {
        let (tag, is_empty) = match reader.read_event().unwrap() {
            Event::Start(tag) => (tag, false),
            Event::Empty(tag) => (tag, true),
            Event::Eof => return elements,
            _ => continue,
        };
        let name = tag.name().as_ref().to_owned();
        let known = ["svg", "rect", "line", "polyline", "polygon", "circle", "text", "path", "marker", "g"];
        assert!(known.contains(&&*name), "{name}");
        let attributes = tag.attributes().map(|it| it.unwrap());
        let attributes = attributes.map(|it| (it.key.as_ref().to_owned(), it.value.into_owned())).collect();
        let mut text = String::new();
        if name == "text" && !is_empty {
            let span = reader.read_to_end(tag.name()).unwrap();
            let raw = &svg[span.start as usize..span.end as usize];
            assert!(!raw.contains('<'), "{raw}");
            text = unescape(raw.trim()).unwrap().into_owned();
        }
        elements.push(Element { name, attributes, text });
    }
}

pub fn texts(svg: &str) -> Vec<String> {
    elements(svg).into_iter().filter(|element| element.name == "text").map(|element| element.text).collect()
}
