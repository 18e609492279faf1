//! A table of coloured tiles, each with its value written in it.

use plotters::style::RGBColor;
use plotters::style::text_anchor::HPos;

use super::canvas::{Font, MARGIN, Symbol, WIDTH, draw};

const WIDEST_ROW_NAME: f64 = 130.0;
const NARROWEST_TILE: f64 = 30.0;
const GAP: f64 = 1.5;

pub(super) struct Grid<'a> {
    pub title: &'a str,
    pub subtitle: &'a str,
    pub row_title: &'a str,
    pub column_title: &'a str,
    pub rows: Vec<String>,
    pub columns: Vec<String>,
}

pub(super) struct Tile {
    pub colour: RGBColor,
    /// Each must fit [`Grid::text_width`] in [`Font::SMALL`].
    pub lines: Vec<String>,
}

impl Grid<'_> {
    /// The room for text in a tile.
    pub fn text_width(&self) -> f64 {
        self.tile_width() - 2.0 * GAP - 2.0
    }

    /// `tile(row, column)` may leave a gap.
    pub fn svg(
        &self,
        tile: impl Fn(usize, usize) -> Option<Tile>,
        legends: &[Vec<(Symbol, String)>],
    ) -> String {
        let (names_width, tile_width, font) = (self.names_width(), self.tile_width(), Font::SMALL);
        let left = MARGIN + names_width + 6.0;
        let right = left + tile_width * self.columns.len() as f64;
        let middle = |column: usize| left + tile_width * (column as f64 + 0.5);
        let tiles = (0..self.rows.len()).map(|row| (0..self.columns.len()).map(|at| tile(row, at)).collect());
        let tiles: Vec<Vec<_>> = tiles.collect();
        let tile_lines = tiles.iter().flatten().flatten().map(|tile| tile.lines.len()).max().unwrap_or(1);

        draw((right + MARGIN).round().max(WIDTH), |canvas| {
            canvas.heading(self.title, self.subtitle);
            canvas.text(
                self.column_title,
                (left.midpoint(right), canvas.top + 8.0),
                Font::NOTE,
                HPos::Center,
            );
            let row_title = Font::NOTE.wrap(self.row_title, names_width);
            let height = Font::NOTE.height(row_title.len()) + 2.0;
            let y = canvas.top + 17.0 + height / 2.0;
            canvas.lines(&row_title, (left - 6.0, y), Font::NOTE, HPos::Right);
            for (column, name) in self.columns.iter().enumerate() {
                canvas.text(name, (middle(column), y), font, HPos::Center);
            }
            canvas.top += 18.0 + height;

            for (name, tiles) in self.rows.iter().zip(&tiles) {
                let name = font.wrap(name, names_width);
                let height = (font.height(name.len().max(tile_lines)) + 6.0).max(26.0);
                let y = canvas.top + height / 2.0;
                canvas.lines(&name, (left - 6.0, y), font, HPos::Right);
                for (column, tile) in tiles.iter().enumerate() {
                    let Some(Tile { colour, lines }) = tile else { continue };
                    let corner = (middle(column) - (tile_width - GAP) / 2.0, canvas.top + GAP / 2.0);
                    canvas.rectangle(corner, (tile_width - GAP, height - GAP), *colour);
                    canvas.lines(lines, (middle(column), y), font.on(*colour), HPos::Center);
                }
                canvas.top += height;
            }
            canvas.top += 8.0;
            for legend in legends.iter() {
                canvas.legend(legend);
            }
        })
    }

    fn names_width(&self) -> f64 {
        let widths = self.rows.iter().map(|name| Font::SMALL.width(name));
        (widths.fold(Font::NOTE.width(self.row_title), f64::max) + 1.0).min(WIDEST_ROW_NAME)
    }

    fn tile_width(&self) -> f64 {
        let filling = (WIDTH - 2.0 * MARGIN - 6.0 - self.names_width()) / self.columns.len() as f64;
        self.columns
            .iter()
            .map(|name| Font::SMALL.width(name) + 4.0)
            .fold(filling.max(NARROWEST_TILE), f64::max)
    }
}
