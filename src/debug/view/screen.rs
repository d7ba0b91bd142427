//! The Spectrum's screen in a terminal's characters, or a serial machine's last lines.

use ratatui::style::{Color, Style};
use ratatui::text::{Line, Span};

use super::scene::View;
use crate::basic::{self, rom, sysvars::CHARS};
use crate::formats::scr;
use crate::image::Model;
use crate::machine::{Machine, Picture};
use crate::source::printable;
use crate::z80::Address;

pub const COLUMNS: usize = 32;
const ROWS: usize = 24;
const FONT_BYTES: usize = 96 * 8;
const FIRST_BLOCK_GRAPHIC: u8 = 0x80;
/// The bit of each dot in a Braille character, by row and column.
const BRAILLE_DOTS: [[u32; 2]; 4] = [[0x01, 0x08], [0x02, 0x10], [0x04, 0x20], [0x40, 0x80]];

/// The screen's 6,912 bytes.
struct Bitmap(Vec<u8>);

impl Bitmap {
    fn byte(&self, y: usize, column: usize) -> u8 {
        self.0[scr::pixel_offset(y as u32, column as u32)]
    }

    fn is_ink(&self, x: usize, y: usize) -> bool {
        scr::is_ink(&self.0, x as u32, y as u32)
    }

    fn style(&self, row: usize, column: usize) -> Style {
        let attribute = scr::attribute(&self.0, column as u32 * 8, row as u32 * 8);
        // The colour cube of a 256-colour terminal, which no theme changes.
        let colour = |number: u8| {
            let [red, green, blue] =
                Picture::rgb(number & 7 | attribute >> 3 & 8).map(|level| level / 51);
            Color::Indexed(16 + red * 36 + green * 6 + blue)
        };
        Style::new().fg(colour(attribute)).bg(colour(attribute >> 3))
    }
}

impl View<'_> {
    /// One character for each of the screen's: the letter if it is one, else a rough shape.
    pub(in crate::debug) fn screen_cells(&self, rows: usize) -> Vec<Line<'static>> {
        if !self.machine.description().ports.has_ula {
            return self.console(rows);
        }
        let bitmap = Bitmap(self.machine.screen_bytes());
        let font = match Address(self.machine.peek_word(CHARS)) + 0x100 {
            own if !self.machine.is_rom(own) => self.machine.read(own, FONT_BYTES),
            _ => Machine::start(Model::default()).read(rom::FONT, FONT_BYTES),
        };
        let cell = |row: usize, column: usize| {
            let glyph: [u8; 8] = std::array::from_fn(|line| bitmap.byte(row * 8 + line, column));
            let style = bitmap.style(row, column);
            let find = |glyph: [u8; 8]| {
                basic::character(b' ' + font.chunks(8).position(|it| it == glyph)? as u8)
            };
            match (find(glyph), find(glyph.map(|line| !line))) {
                _ if glyph == [0; 8] => Span::styled(" ", style),
                (Some(letter), _) => Span::styled(letter.to_string(), style),
                (_, Some(letter)) if letter != ' ' => {
                    Span::styled(letter.to_string(), style.reversed())
                }
                _ => Span::styled(rough_shape(glyph).to_string(), style),
            }
        };
        (0..ROWS.min(rows))
            .map(|row| (0..COLUMNS).map(|column| cell(row, column)).collect())
            .collect()
    }

    /// The pixels as Braille dots, as large as fits: exact from 128 by 48 characters.
    pub(in crate::debug) fn screen_dots(&self, width: usize, height: usize) -> Vec<Line<'static>> {
        if !self.machine.description().ports.has_ula {
            return self.console(height);
        }
        let bitmap = Bitmap(self.machine.screen_bytes());
        let rows = height.min(width * 3 / 8).clamp(1, 48);
        let pixel = |dot: usize| dot * 48 / rows;
        let cell = |row: usize, column: usize| {
            let dots = (0..4).flat_map(|down| (0..2).map(move |across| (down, across)));
            let inked = dots.filter(|(down, across)| {
                bitmap.is_ink(pixel(column * 2 + across), pixel(row * 4 + down))
            });
            let bits: u32 = inked.map(|(down, across)| BRAILLE_DOTS[down][across]).sum();
            let shape = char::from_u32(0x2800 + bits).unwrap_or(' ');
            Span::styled(
                shape.to_string(),
                bitmap.style(pixel(row * 4 + 2) / 8, pixel(column * 2 + 1) / 8),
            )
        };
        (0..rows).map(|row| (0..rows * 8 / 3).map(|column| cell(row, column)).collect()).collect()
    }

    fn console(&self, rows: usize) -> Vec<Line<'static>> {
        let last = self.machine.output().lines().rev().take(rows.min(ROWS));
        let mut lines: Vec<_> =
            last.map(|line| Line::from(printable(line.trim_matches('\r')).into_owned())).collect();
        lines.reverse();
        lines
    }
}

/// The block graphic that has each quarter in which the glyph has much ink, or a dot for less.
fn rough_shape(glyph: [u8; 8]) -> char {
    const INKED_PIXELS: u32 = 5;
    let quarters = [(0, 0x0F), (0, 0xF0), (4, 0x0F), (4, 0xF0)].into_iter().enumerate();
    let ink = |top: usize, mask: u8| {
        glyph[top..top + 4].iter().map(|line| (line & mask).count_ones()).sum::<u32>()
    };
    let bits: u8 =
        quarters.map(|(bit, (top, mask))| u8::from(ink(top, mask) >= INKED_PIXELS) << bit).sum();
    basic::character(FIRST_BLOCK_GRAPHIC + bits).filter(|_| bits != 0).unwrap_or('·')
}
