//! Reads any PNG as colours and transparency.

use std::fmt;
use std::io::Cursor;

use png::{ColorType, Transformations};

/// More than any sheet that a Spectrum could hold.
const MOST_PIXELS: u64 = 1 << 24;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rgb(pub [u8; 3]);

impl Rgb {
    pub fn lightness(self) -> u32 {
        let [red, green, blue] = self.0.map(u32::from);
        299 * red + 587 * green + 114 * blue
    }
}

impl fmt::Display for Rgb {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [red, green, blue] = self.0;
        write!(f, "#{red:02X}{green:02X}{blue:02X}")
    }
}

/// A place in a picture, from its top left.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Point {
    pub x: u32,
    pub y: u32,
}

impl fmt::Display for Point {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "x={}, y={}", self.x, self.y)
    }
}

pub struct Pixels {
    pub width: u32,
    pub height: u32,
    rgba: Vec<[u8; 4]>,
}

pub fn is_png(bytes: &[u8]) -> bool {
    bytes.starts_with(b"\x89PNG")
}

impl Pixels {
    pub fn read(bytes: &[u8]) -> Result<Self, String> {
        if !is_png(bytes) {
            return Err("it is not a PNG".into());
        }
        let mut decoder = png::Decoder::new(Cursor::new(bytes));
        decoder.set_transformations(Transformations::normalize_to_color8());
        let mut reader = decoder.read_info().map_err(corrupt)?;
        let (width, height) = reader.info().size();
        if u64::from(width) * u64::from(height) > MOST_PIXELS {
            return Err(format!(
                "its {width} by {height} pixels are past the limit of {MOST_PIXELS}"
            ));
        } else if reader.info().animation_control.is_some_and(|it| it.num_frames > 1) {
            return Err("it is an animation; put its frames side by side in a sheet".into());
        }
        if reader.info().color_type == ColorType::Indexed {
            check_indices(bytes)?;
        }
        let mut samples = vec![0; reader.output_buffer_size().unwrap_or_default()];
        let frame = reader.next_frame(&mut samples).map_err(corrupt)?;
        let rgba = samples.chunks(frame.color_type.samples()).map(|it| match frame.color_type {
            ColorType::Rgba => [it[0], it[1], it[2], it[3]],
            ColorType::Rgb => [it[0], it[1], it[2], u8::MAX],
            ColorType::GrayscaleAlpha => [it[0], it[0], it[0], it[1]],
            ColorType::Grayscale | ColorType::Indexed => [it[0], it[0], it[0], u8::MAX],
        });
        Ok(Self { width, height, rgba: rgba.collect() })
    }

    /// Whether it is made of squares of this size.
    pub fn is_zoomed(&self, zoom: u32) -> bool {
        [self.width, self.height].iter().all(|size| size % zoom == 0)
            && self.points(1).all(|(x, y)| self.raw(x, y) == self.raw(x - x % zoom, y - y % zoom))
    }

    /// With one pixel for each such square.
    pub fn unzoomed(&self, zoom: u32) -> Self {
        let rgba = self.points(zoom).map(|(x, y)| self.raw(x, y)).collect();
        Self { width: self.width / zoom, height: self.height / zoom, rgba }
    }

    fn points(&self, step: u32) -> impl Iterator<Item = (u32, u32)> {
        let along = move |size| (0..size).step_by(step as usize);
        along(self.height).flat_map(move |y| along(self.width).map(move |x| (x, y)))
    }

    fn raw(&self, x: u32, y: u32) -> [u8; 4] {
        self.rgba[(y * self.width + x) as usize]
    }

    /// The colour of each pixel that is not transparent.
    pub fn opaque(&self) -> impl Iterator<Item = Rgb> {
        let seen = self.rgba.iter().filter(|[.., alpha]| *alpha > 0);
        seen.map(|&[red, green, blue, _]| Rgb([red, green, blue]))
    }

    /// `None` where it is transparent.
    pub fn at(&self, point: Point) -> Result<Option<Rgb>, String> {
        match self.raw(point.x, point.y) {
            [.., 0] => Ok(None),
            [red, green, blue, u8::MAX] => Ok(Some(Rgb([red, green, blue]))),
            [.., alpha] => {
                Err(format!("the pixel at {point} is partly transparent: its alpha is {alpha}"))
            }
        }
    }
}

/// The decoder takes an index past the end of the palette for black.
fn check_indices(bytes: &[u8]) -> Result<(), String> {
    let mut reader = png::Decoder::new(Cursor::new(bytes)).read_info().map_err(corrupt)?;
    let colours = reader.info().palette.as_ref().map_or(0, |palette| palette.len() / 3);
    let mut lines = vec![0; reader.output_buffer_size().unwrap_or_default()];
    let frame = reader.next_frame(&mut lines).map_err(corrupt)?;
    let depth = frame.bit_depth as u32;
    for (line, y) in lines.chunks(frame.line_size).zip(0..frame.height) {
        let index = |x: u32| (line[(x * depth / 8) as usize] << (x * depth % 8)) >> (8 - depth);
        if let Some(x) = (0..frame.width).find(|&x| usize::from(index(x)) >= colours) {
            return Err(format!("the pixel at {} has no colour in its palette", Point { x, y }));
        }
    }
    Ok(())
}

fn corrupt(error: png::DecodingError) -> String {
    format!("it is cut short or corrupt: {error}")
}
