//! Holds a run's text and picture against what was expected.

use std::io::Cursor;
use std::time::Duration;

use png::{ColorType, Transformations};
use similar::TextDiff;

use super::execute::Finished;
use crate::formats::scr;
use crate::machine::Picture;
use crate::source::Diagnostic;

const MAX_DIFF_LINES: usize = 200;
/// Two long, unlike texts would take minutes to compare finely.
const DIFF_PATIENCE: Duration = Duration::from_secs(2);
const BRIGHT: u8 = 8;
const BRIGHT_RED: u8 = 2 | BRIGHT;
/// Emulators differ in their shades, but not by this much.
const DARK_BELOW: u8 = 0x60;
const BRIGHT_FROM: u8 = 0xf0;

/// Line endings, and a last newline that only one of the two has, make no difference.
pub fn compare_output(name: &str, expected: &str, actual: &str) -> Result<(), Diagnostic> {
    let as_lines = |text: &str| {
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        if text.ends_with('\n') { text } else { text + "\n" }
    };
    let (expected, actual) = (as_lines(expected), as_lines(actual));
    if expected == actual {
        return Ok(());
    }
    let diff = TextDiff::configure().timeout(DIFF_PATIENCE).diff_lines(&expected, &actual);
    let diff = diff.unified_diff().header(name, "output").to_string();
    let shown: Vec<&str> = diff.lines().take(MAX_DIFF_LINES).collect();
    Err(Diagnostic::error(format!("the output differs from {name}")).with_note(shown.join("\n")))
}

/// What the screen should show.
pub enum ExpectedScreen {
    Memory(Box<scr::Screen>),
    /// With the border if `has_border`, else only the pixels inside it count.
    Picture {
        picture: Picture,
        has_border: bool,
        /// Whether it has no version, and so may be of memory rather than of the beam.
        may_be_version_1: bool,
    },
}

impl ExpectedScreen {
    /// Reads a PNG or a .scr file.
    pub fn read(bytes: &[u8]) -> Result<Self, String> {
        if bytes.starts_with(b"\x89PNG") {
            return Self::read_png(bytes);
        }
        Ok(Self::Memory(Box::new(*scr::read(bytes).map_err(|error| error.to_string())?)))
    }

    fn read_png(bytes: &[u8]) -> Result<Self, String> {
        let damaged =
            |error: png::DecodingError| format!("the PNG is cut short or corrupt: {error}");
        let mut decoder = png::Decoder::new(Cursor::new(bytes));
        decoder.set_transformations(Transformations::normalize_to_color8());
        let mut reader = decoder.read_info().map_err(damaged)?;
        let (left, top) = match reader.info().size() {
            (Picture::WIDTH, Picture::HEIGHT) => (0, 0),
            (scr::WIDTH, scr::HEIGHT) => (Picture::LEFT, Picture::TOP),
            (width, height) => {
                return Err(format!(
                    "the picture is {width} by {height}, not 320 by 240 with the border or 256 by 192 without"
                ));
            }
        };
        let texts = &reader.info().uncompressed_latin1_text;
        let may_be_version_1 = !texts.iter().any(|text| text.keyword == Picture::VERSION_KEYWORD);
        let mut samples = vec![0; reader.output_buffer_size().unwrap_or_default()];
        let frame = reader.next_frame(&mut samples).map_err(damaged)?;
        let Picture { mut pixels } = Picture::black();
        for (index, sample) in
            (0..frame.width * frame.height).zip(samples.chunks(frame.color_type.samples()))
        {
            let is_grey =
                matches!(frame.color_type, ColorType::Grayscale | ColorType::GrayscaleAlpha);
            let rgb = if is_grey { [sample[0]; 3] } else { [sample[0], sample[1], sample[2]] };
            pixels[((top + index / frame.width) * Picture::WIDTH + left + index % frame.width)
                as usize] = colour(rgb);
        }
        Ok(Self::Picture { picture: Picture { pixels }, has_border: left == 0, may_be_version_1 })
    }

    /// On a difference, gives the error and a picture with the wrong pixels in red on black and blue.
    pub fn compare(&self, name: &str, run: &Finished) -> Result<(), (Diagnostic, Picture)> {
        let (machine, actual) = (&run.session.machine, run.picture());
        let wrong: Vec<bool> = match self {
            Self::Memory(expected) => {
                let screen = machine.screen_bytes();
                each_pixel(|x, y| {
                    Picture::on_screen(x, y)
                        .is_some_and(|(x, y)| differs_in_memory(&expected[..], &screen, x, y))
                })
            }
            Self::Picture { picture, has_border, may_be_version_1 } => {
                let differences = |actual: &Picture| {
                    each_pixel(|x, y| {
                        let at = (y * Picture::WIDTH + x) as usize;
                        (*has_border || Picture::on_screen(x, y).is_some())
                            && Picture::rgb(picture.pixels[at]) != Picture::rgb(actual.pixels[at])
                    })
                };
                if *may_be_version_1 && !differences(&machine.version_1_picture()).contains(&true) {
                    return Ok(());
                }
                differences(&actual)
            }
        };
        let Some(first) = wrong.iter().position(|wrong| *wrong) else { return Ok(()) };
        let place = match Picture::on_screen(
            first as u32 % Picture::WIDTH,
            first as u32 / Picture::WIDTH,
        ) {
            Some((x, y)) => {
                format!("at x={x}, y={y} from the top left (row {}, column {})", y / 8, x / 8)
            }
            None => "in the border".into(),
        };
        let count = wrong.iter().filter(|wrong| **wrong).count();
        let error = Diagnostic::error(format!(
            "the screen differs from {name} in {count} pixels, the first {place}"
        ));
        let marked = actual
            .pixels
            .iter()
            .zip(wrong)
            .map(|(pixel, wrong)| if wrong { BRIGHT_RED } else { u8::from(pixel & 7 >= 4) });
        Err((error, Picture { pixels: marked.collect() }))
    }
}

fn each_pixel(test: impl Fn(u32, u32) -> bool) -> Vec<bool> {
    (0..Picture::WIDTH * Picture::HEIGHT)
        .map(|at| test(at % Picture::WIDTH, at / Picture::WIDTH))
        .collect()
}

fn differs_in_memory(one: &[u8], other: &[u8], x: u32, y: u32) -> bool {
    scr::is_ink(one, x, y) != scr::is_ink(other, x, y)
        || scr::attribute(one, x, y) != scr::attribute(other, x, y)
}

fn colour(rgb: [u8; 3]) -> u8 {
    let lit = |level: u8, bit: u8| if level < DARK_BELOW { 0 } else { bit };
    let bright = if rgb.iter().any(|level| *level >= BRIGHT_FROM) { BRIGHT } else { 0 };
    lit(rgb[0], 2) | lit(rgb[1], 4) | lit(rgb[2], 1) | bright
}
