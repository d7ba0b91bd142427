//! PNGs that are drawn as text.

use png::{BitDepth, ColorType};

/// A space is transparent. `.brmgcyw` are the colours in order, and capitals are bright.
pub fn rgba(letter: char, normal: u8) -> [u8; 4] {
    let Some(number) = ".brmgcyw".find(letter.to_ascii_lowercase()) else { return [9, 9, 9, 0] };
    let level = if letter.is_ascii_uppercase() { 255 } else { normal };
    let [blue, red, green] = [1, 2, 4].map(|bit| if number & bit == 0 { 0 } else { level });
    [red, green, blue, 255]
}

pub fn encode(
    width: usize,
    colour: (ColorType, BitDepth),
    palette: &[[u8; 4]],
    lines: &[Vec<u8>],
) -> Vec<u8> {
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, width as u32, lines.len() as u32);
    encoder.set_color(colour.0);
    encoder.set_depth(colour.1);
    if !palette.is_empty() {
        encoder.set_palette(palette.iter().flat_map(|it| it[..3].to_vec()).collect::<Vec<_>>());
        encoder.set_trns(palette.iter().map(|it| it[3]).collect::<Vec<_>>());
    }
    encoder.write_header().unwrap().write_image_data(&lines.concat()).unwrap();
    file
}

pub fn drawn_with(lines: &[&str], colour: impl Fn(char) -> [u8; 4]) -> Vec<u8> {
    let samples: Vec<Vec<u8>> =
        lines.iter().map(|line| line.chars().flat_map(&colour).collect()).collect();
    encode(lines[0].len(), (ColorType::Rgba, BitDepth::Eight), &[], &samples)
}

pub fn drawn(lines: &[&str]) -> Vec<u8> {
    drawn_with(lines, |letter| rgba(letter, 0xd7))
}
