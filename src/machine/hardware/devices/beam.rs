//! The television's beam, which draws every picture that there is.
//!
//! It lags behind the CPU. Whoever is about to change what it shows first has it draw up to that
//! moment, and so does the end of a frame. It draws in cells of 8 pixels, which take 4 T-states
//! each, and a change shows from the cell in which it happens.

use std::ops::Range;

use crate::formats::{Screen, scr};
use crate::image::Timing;
use crate::machine::hardware::picture::Picture;

const CELL_PIXELS: u32 = 8;
const CELL_TSTATES: u32 = 4;
const CELLS_IN_ROW: u32 = Picture::WIDTH / CELL_PIXELS;
const CELLS: u32 = CELLS_IN_ROW * Picture::HEIGHT;
/// The cells of a row that lie inside the border.
const SCREEN_CELLS: Range<u32> =
    Picture::LEFT / CELL_PIXELS..(Picture::LEFT + scr::WIDTH) / CELL_PIXELS;
const FLASH_FRAMES: u64 = 16;

/// For each byte of the screen, FFh in the place of every pixel of ink.
static INK_MASKS: [u64; 256] = {
    let mut masks = [0; 256];
    let mut index = 0;
    while index < 256 * 8 {
        let (byte, pixel) = (index / 8, index % 8);
        if byte & 0x80 >> pixel != 0 {
            masks[byte] |= 0xFF << (8 * pixel);
        }
        index += 1;
    }
    masks
};

/// All that decides the colours under the beam.
#[derive(Clone, Copy)]
pub struct Scene<'a> {
    pub screen: &'a Screen,
    pub border: u8,
    /// The number of the interrupt that ends the frame, which gives FLASH its phase.
    pub frame: u64,
}

impl Scene<'_> {
    /// The picture if nothing were to change for a frame.
    pub fn still(self) -> Picture {
        let mut picture = Picture::black();
        self.draw(0..CELLS, &mut picture);
        picture
    }

    fn draw(self, cells: Range<u32>, picture: &mut Picture) {
        let (canvas, _) = picture.pixels.as_chunks_mut::<{ CELL_PIXELS as usize }>();
        for row in cells.start / CELLS_IN_ROW..cells.end.div_ceil(CELLS_IN_ROW) {
            let first = row * CELLS_IN_ROW;
            let (from, to) =
                (cells.start.saturating_sub(first), CELLS_IN_ROW.min(cells.end - first));
            let canvas = &mut canvas[first as usize..][..CELLS_IN_ROW as usize];
            canvas[from as usize..to as usize].as_flattened_mut().fill(self.border);
            let y = row.wrapping_sub(Picture::TOP);
            if y < scr::HEIGHT {
                for cell in from.max(SCREEN_CELLS.start)..to.min(SCREEN_CELLS.end) {
                    canvas[cell as usize] = self.cell(y, cell - SCREEN_CELLS.start);
                }
            }
        }
    }

    fn cell(self, y: u32, column: u32) -> [u8; 8] {
        let attribute = self.screen[scr::attribute_offset(y, column)];
        let is_swapped = attribute & 0x80 != 0 && self.frame / FLASH_FRAMES % 2 == 1;
        let bits = self.screen[scr::pixel_offset(y, column)] ^ if is_swapped { 0xFF } else { 0 };
        let all = |colour: u8| u64::from_le_bytes([colour & 7 | attribute >> 3 & 8; 8]);
        let mask = INK_MASKS[usize::from(bits)];
        (all(attribute) & mask | all(attribute >> 3) & !mask).to_le_bytes()
    }
}

#[derive(Clone)]
pub struct Beam {
    canvas: Picture,
    /// How many cells of this frame it has.
    drawn: u32,
    last_frame: Option<Picture>,
}

impl Beam {
    pub fn new() -> Self {
        Self { canvas: Picture::black(), drawn: 0, last_frame: None }
    }

    /// Draws the cells that are over at `tstate`, which have shown `scene` since the last call.
    pub fn draw_until(&mut self, timing: &Timing, tstate: u32, scene: Scene<'_>) {
        let corner =
            timing.first_pixel - Picture::TOP * timing.line - SCREEN_CELLS.start * CELL_TSTATES;
        let since = tstate.saturating_sub(corner);
        let in_row = CELLS_IN_ROW.min(since % timing.line / CELL_TSTATES);
        let due = CELLS.min(since / timing.line * CELLS_IN_ROW + in_row);
        if due > self.drawn {
            scene.draw(self.drawn..due, &mut self.canvas);
            self.drawn = due;
        }
    }

    pub fn end_frame(&mut self, scene: Scene<'_>) {
        scene.draw(std::mem::take(&mut self.drawn)..CELLS, &mut self.canvas);
        std::mem::swap(&mut self.canvas, self.last_frame.get_or_insert_with(Picture::black));
    }

    pub fn last_frame(&self) -> Option<&Picture> {
        self.last_frame.as_ref()
    }

    pub fn footprint(&self) -> usize {
        2 * self.canvas.pixels.len()
    }
}
