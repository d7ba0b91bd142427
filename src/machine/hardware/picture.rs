//! The picture on the television, worked out only when it is asked for.

use super::state::Hardware;
use crate::formats::scr;

const FLASH_FRAMES: u64 = 16;
/// A picture taken this soon after the interrupt is of the frame just drawn.
const FRAME_JUST_ENDED: u32 = 64;

/// 320 by 240 pixels: the screen's 256 by 192 inside some of the border.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Picture {
    /// Row by row. Each is a colour from 0 to 7, plus 8 if bright.
    pub pixels: Vec<u8>,
}

impl Picture {
    pub const WIDTH: u32 = 320;
    pub const HEIGHT: u32 = 240;
    /// The border's width at the left and right.
    pub const LEFT: u32 = 32;
    /// The border's height at the top and bottom.
    pub const TOP: u32 = 24;

    /// The red, green and blue of a pixel.
    pub fn rgb(pixel: u8) -> [u8; 3] {
        let level = if pixel & 8 == 0 { 0xD7 } else { 0xFF };
        [2, 4, 1].map(|bit| if pixel & bit == 0 { 0 } else { level })
    }

    pub fn to_png(&self) -> Vec<u8> {
        let mut file = Vec::new();
        let mut encoder = png::Encoder::new(&mut file, Self::WIDTH, Self::HEIGHT);
        encoder.set_color(png::ColorType::Indexed);
        encoder.set_palette((0..16).flat_map(Self::rgb).collect::<Vec<_>>());
        let written = encoder.write_header().and_then(|mut png| png.write_image_data(&self.pixels));
        written.expect("a picture of fixed size can be written to memory");
        file
    }

    fn draw(screen: &[u8], is_flashed: bool, border: impl Fn(u32, u32) -> u8) -> Self {
        let pixel = |column: u32, row: u32| {
            let (x, y) = (column.wrapping_sub(Self::LEFT), row.wrapping_sub(Self::TOP));
            if x >= scr::WIDTH || y >= scr::HEIGHT {
                return border(column, row);
            }
            let attribute = scr::attribute(screen, x, y);
            let is_ink = scr::is_ink(screen, x, y);
            let is_swapped = is_flashed && attribute & 0x80 != 0;
            let colour = if is_ink == is_swapped { attribute >> 3 } else { attribute };
            colour & 7 | attribute >> 3 & 8
        };
        let pixels =
            (0..Self::WIDTH * Self::HEIGHT).map(|at| pixel(at % Self::WIDTH, at / Self::WIDTH));
        Self { pixels: pixels.collect() }
    }
}

impl Hardware {
    /// The screen that is on show, as a .scr file holds it.
    pub fn screen_bytes(&self) -> Vec<u8> {
        let bank = self.memory.bank(self.devices.paging.screen());
        bank.map_or_else(|| vec![0; scr::SIZE], |bank| bank[..scr::SIZE].to_vec())
    }

    /// The screen as memory now has it. At the end of a frame the border has that frame's stripes;
    /// a program that stopped in mid-frame leaves it in its last colour.
    pub fn picture(&self) -> Picture {
        let (clock, border) = (&self.devices.clock, &self.devices.border);
        let timing = clock.timing;
        let has_stripes = clock.frame > 0 && clock.tstate < FRAME_JUST_ENDED;
        let corner = timing.first_pixel - Picture::TOP * timing.line - Picture::LEFT / 2;
        // The beam draws two pixels a T-state, and the colour is latched every eight pixels.
        let border_at = |x: u32, y: u32| match has_stripes {
            true => border.in_last_frame(corner + y * timing.line + x / 8 * 4 + 3),
            false => border.colour,
        };
        Picture::draw(&self.screen_bytes(), clock.frame / FLASH_FRAMES % 2 == 1, border_at)
    }
}
