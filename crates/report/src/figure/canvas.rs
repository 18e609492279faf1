//! A plotters drawing that is filled from the top down, and is as tall as what was put on it.
//!
//! Lengths are in CSS pixels. plotters rounds every point to a whole unit, which makes curves wobble,
//! so it draws at ten times the size and the SVG's view box scales that back.

use nodekin_support::text::printable;
use plotters::coord::Shift;
use plotters::element::DashedPathElement;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use unicode_width::UnicodeWidthChar;

use super::axis::Axis;
use super::style::{Dash, FAINT, INK, MUTED, PAPER, Style, ink_on};
use crate::words::{shortened, wrap};

/// One column of a paper, and nearly the width of a phone.
pub(super) const WIDTH: f64 = 420.0;
pub(super) const MARGIN: f64 = 8.0;
const SCALE: f64 = 10.0;
const TALLEST: f64 = 1e6;
const FAMILY: &str = "Helvetica, Arial, 'Liberation Sans', sans-serif";
/// plotters divides a font's size by this.
const PLOTTERS_EM: f64 = 1.24;
const IN_MEMORY: &str = "drawing into a string cannot fail";

pub(super) type Point = (f64, f64);

/// The SVG of what `paint` draws.
pub(super) fn draw(width: f64, paint: impl FnOnce(&mut Canvas)) -> String {
    let mut drawn = String::new();
    let size = (units(width) as u32, units(TALLEST) as u32);
    let mut canvas =
        Canvas { area: SVGBackend::with_string(&mut drawn, size).into_drawing_area(), width, top: MARGIN };
    paint(&mut canvas);
    let (width, height) = (width.ceil(), (canvas.top + MARGIN).ceil());
    drop(canvas);
    let (_, body) = drawn.split_once('\n').expect("plotters opens with the svg tag on a line of its own");
    let size =
        format!(r#"width="{width}" height="{height}" viewBox="0 0 {} {}""#, units(width), units(height));
    let paper = r##"<rect width="100%" height="100%" fill="#fff"/>"##;
    format!("<svg xmlns=\"http://www.w3.org/2000/svg\" {size} stroke-linejoin=\"round\">\n{paper}\n{body}")
}

pub(super) struct Canvas<'a> {
    area: DrawingArea<SVGBackend<'a>, Shift>,
    pub width: f64,
    /// Everything above this is taken.
    pub top: f64,
}

#[derive(Clone, Copy)]
pub(super) struct Font {
    pub size: f64,
    pub bold: bool,
    pub colour: RGBColor,
}

/// The rectangle inside a pair of axes.
pub(super) struct Frame<'a> {
    pub left: f64,
    pub top: f64,
    pub width: f64,
    pub height: f64,
    pub x: &'a Axis,
    pub y: &'a Axis,
}

/// What stands before a name in a legend.
pub(super) enum Symbol {
    Line(Style),
    Reference,
    Swatch(RGBColor, String),
}

impl Canvas<'_> {
    pub fn heading(&mut self, title: &str, subtitle: &str) {
        self.paragraph(title, Font::TITLE);
        self.paragraph(subtitle, Font::NOTE);
        self.top += 6.0;
    }

    pub fn paragraph(&mut self, text: &str, font: Font) {
        if !text.is_empty() {
            let lines = font.wrap(text, self.width - 2.0 * MARGIN);
            let height = font.height(lines.len());
            self.lines(&lines, (MARGIN, self.top + height / 2.0), font, HPos::Left);
            self.top += height;
        }
    }

    /// Lines of text, centred vertically on `y`.
    pub fn lines(&self, lines: &[String], (x, y): Point, font: Font, anchor: HPos) {
        for (at, line) in lines.iter().enumerate() {
            let y = y + font.height(1) * (at as f64 - (lines.len() - 1) as f64 / 2.0);
            self.text(line, (x, y), font, anchor);
        }
    }

    pub fn text(&self, text: &str, at: Point, font: Font, anchor: HPos) {
        let style = font.style().pos(Pos::new(anchor, VPos::Center));
        self.area.draw_text(&legal(text), &style, unit_point(at)).expect(IN_MEMORY);
    }

    pub fn rectangle(&self, (x, y): Point, (width, height): Point, colour: RGBColor) {
        let corners = [(x, y), (x + width, y + height)].map(unit_point);
        self.area.draw(&Rectangle::new(corners, colour.filled())).expect(IN_MEMORY);
    }

    pub fn polygon(&self, corners: &[Point], colour: RGBAColor) {
        self.area.draw(&Polygon::new(unit_points(corners), colour.filled())).expect(IN_MEMORY);
    }

    pub fn path(&self, points: &[Point], colour: impl Color, width: f64, dash: Dash) {
        let (points, stroke) = (unit_points(points), colour.stroke_width(units(width) as u32));
        let drawn = match dash {
            Some((dash, gap)) => {
                self.area.draw(&DashedPathElement::new(points, units(dash), units(gap), stroke))
            }
            None => self.area.draw(&PathElement::new(points, stroke)),
        };
        drawn.expect(IN_MEMORY);
    }

    pub fn curve(&self, points: &[Point], style: Style) {
        self.path(points, style.colour, 1.6, style.dash);
    }

    /// The dotted line of the majority rate.
    pub fn reference(&self, points: &[Point]) {
        self.path(points, MUTED, 1.2, Some((1.5, 3.5)));
    }

    pub fn marker(&self, at: Point, radius: f64, style: Style) {
        self.shape(at, radius, style, style.colour);
        if style.hollow {
            self.shape(at, 0.58 * radius, style, PAPER);
        }
    }

    /// The style's marker, filled with any colour.
    pub fn shape(&self, (x, y): Point, radius: f64, style: Style, colour: RGBColor) {
        match style.marker.outline() {
            Some(corners) => {
                let corners: Vec<_> =
                    corners.iter().map(|(dx, dy)| (x + radius * dx, y + radius * dy)).collect();
                self.polygon(&corners, colour.into());
            }
            None => self
                .area
                .draw(&Circle::new(unit_point((x, y)), units(radius), colour.filled()))
                .expect(IN_MEMORY),
        }
    }

    /// Draws a grid and its axes, with `left` pixels for what is written beside them.
    pub fn axes<'a>(&mut self, x: &'a Axis, y: &'a Axis, left: f64, height: f64) -> Frame<'a> {
        const BELOW: f64 = 42.0;
        const RIGHT: f64 = 18.0;
        let (top, width) = (self.top + 4.0, self.width - MARGIN - left - RIGHT);
        let area =
            self.area.clone().shrink(unit_point((MARGIN, top)), unit_point((left + width, height + BELOW)));
        let mut builder = ChartBuilder::on(&area);
        builder.x_label_area_size(units(BELOW)).y_label_area_size(units(left));
        let spaced = x.thinned(width, |label| Font::TEXT.width(label));
        let mut chart = builder.build_cartesian_2d(spaced, y.clone()).expect(IN_MEMORY);
        let mut mesh = chart.configure_mesh();
        mesh.bold_line_style(FAINT.stroke_width(8)).axis_style(INK.stroke_width(8));
        mesh.set_all_tick_mark_size(units(3.5))
            .label_style(Font::TEXT.style())
            .axis_desc_style(Font::TEXT.style());
        mesh.x_desc(legal(&shortened(&x.title, 40)));
        if !y.title.is_empty() {
            mesh.y_desc(legal(&y.title));
        }
        mesh.draw().expect(IN_MEMORY);
        self.top = top + height + BELOW + 6.0;
        Frame { left: MARGIN + left, top, width, height, x, y }
    }

    /// Sets the entries in as many columns as the longest name allows; a name too long for one wraps.
    pub fn legend(&mut self, entries: &[(Symbol, String)]) {
        const SYMBOL: f64 = 36.0;
        let (font, room) = (Font::TEXT, self.width - 2.0 * MARGIN);
        let widest = entries.iter().map(|(_, name)| font.width(name)).fold(0.0, f64::max);
        let columns = (room / (SYMBOL + widest + 6.0)).floor().clamp(1.0, 4.0);
        for row in entries.chunks(columns as usize) {
            let names: Vec<_> =
                row.iter().map(|(_, name)| font.wrap(name, room / columns - SYMBOL)).collect();
            let height = font.height(names.iter().map(Vec::len).max().unwrap_or(1)) + 3.0;
            for (at, ((symbol, _), name)) in row.iter().zip(&names).enumerate() {
                let (x, y) = (MARGIN + at as f64 * room / columns, self.top + height / 2.0);
                self.symbol(symbol, (x + 15.0, y));
                self.lines(name, (x + SYMBOL, y), font, HPos::Left);
            }
            self.top += height;
        }
    }

    fn symbol(&self, symbol: &Symbol, (x, y): Point) {
        let stroke = [(x - 15.0, y), (x + 15.0, y)];
        match symbol {
            Symbol::Line(style) => {
                self.curve(&stroke, *style);
                self.marker((x, y), 3.2, *style);
            }
            Symbol::Reference => self.reference(&stroke),
            Symbol::Swatch(colour, key) => {
                self.rectangle((x - 13.0, y - 8.0), (28.0, 16.0), *colour);
                self.text(key, (x + 1.0, y), Font::SMALL.on(*colour), HPos::Center);
            }
        }
    }
}

impl Frame<'_> {
    pub fn at(&self, x: f64, y: f64) -> Point {
        (self.left + self.width * self.x.position(x), self.top + self.height * (1.0 - self.y.position(y)))
    }
}

impl Font {
    pub const TITLE: Self = Self { size: 14.0, bold: true, colour: INK };
    pub const TEXT: Self = Self { size: 12.0, bold: false, colour: INK };
    pub const NOTE: Self = Self { size: 12.0, bold: false, colour: MUTED };
    pub const SMALL: Self = Self { size: 11.0, bold: false, colour: INK };

    pub fn on(self, background: RGBColor) -> Self {
        Self { colour: ink_on(background), ..self }
    }

    pub fn height(self, lines: usize) -> f64 {
        1.3 * self.size * lines as f64
    }

    pub fn width(self, text: &str) -> f64 {
        legal(text).chars().map(|c| self.advance(c)).sum()
    }

    pub fn wrap(self, text: &str, width: f64) -> Vec<String> {
        wrap(&legal(text), width, |c| self.advance(c))
    }

    /// An SVG is shown in whichever font its reader has, so this is a little more than Helvetica needs.
    fn advance(self, c: char) -> f64 {
        let ems = match c {
            'i' | 'j' | 'l' | 'I' | '.' | ',' | ':' | ';' | '\'' | '|' | '!' | ' ' => 0.3,
            'f' | 't' | 'r' | '-' | '(' | ')' | '/' | '\\' | '[' | ']' => 0.37,
            'm' | 'w' | 'M' | '%' | 'æ' | 'œ' => 0.92,
            'W' | '@' | '…' | '—' => 1.05,
            'A'..='Z' | '&' => 0.78,
            _ if c.is_ascii() => 0.6,
            _ if c.width() == Some(2) => 1.3,
            _ if c.is_lowercase() => 0.8,
            _ => 1.0,
        };
        self.size * ems * if self.bold { 1.08 } else { 1.0 }
    }

    fn style(self) -> TextStyle<'static> {
        let weight = if self.bold { FontStyle::Bold } else { FontStyle::Normal };
        FontDesc::new(FontFamily::Name(FAMILY), self.size * SCALE * PLOTTERS_EM, weight).color(&self.colour)
    }
}

/// plotters escapes markup, but XML has no way at all to hold control characters or these two.
fn legal(text: &str) -> String {
    printable(text).replace(['\u{FFFE}', '\u{FFFF}'], "\u{FFFD}")
}

fn units(pixels: f64) -> i32 {
    (pixels * SCALE).round() as i32
}

fn unit_point((x, y): Point) -> (i32, i32) {
    (units(x), units(y))
}

fn unit_points(points: &[Point]) -> Vec<(i32, i32)> {
    points.iter().copied().map(unit_point).collect()
}
