//! A picture as the television shows it, and its file.

use crate::formats::scr;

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
    /// The keyword of the text in a PNG that holds its version. Those of version 1 have none.
    pub const VERSION_KEYWORD: &str = "usrc picture version";
    const VERSION: &str = "2";

    pub fn black() -> Self {
        Self { pixels: vec![0; (Self::WIDTH * Self::HEIGHT) as usize] }
    }

    /// A point of the picture as a point inside the border.
    pub fn on_screen(x: u32, y: u32) -> Option<(u32, u32)> {
        let (x, y) = (x.checked_sub(Self::LEFT)?, y.checked_sub(Self::TOP)?);
        (x < scr::WIDTH && y < scr::HEIGHT).then_some((x, y))
    }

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
        let written = encoder
            .add_text_chunk(Self::VERSION_KEYWORD.into(), Self::VERSION.into())
            .and_then(|()| encoder.write_header()?.write_image_data(&self.pixels));
        written.expect("a picture of fixed size can be written to memory");
        file
    }
}
