//! Tells the Spectrum's colours in any of the usual palettes.

use super::pixels::Rgb;

/// Red, green or blue is off up to this level, and on from the next. Palettes that were taken from
/// a television, or have been through colour management, are not pure.
const OFF: u8 = 0x48;
const ON: u8 = 0x80;
/// How far the channels that are on may differ.
const IMPURITY: u8 = 0x30;
/// No channel of black is higher.
const DARK: u8 = 0x28;
/// No palette's normal colours reach this.
const BRIGHT: u8 = 0xf0;
/// A few palettes have bright colours as low as this.
const DULL_BRIGHT: u8 = 0xe0;
/// Levels that are no further apart are one shade.
const SHADE: u8 = 0x10;

pub const BLACK: u8 = 0;
pub const WHITE: u8 = 7;
pub const NAMES: [&str; 8] =
    ["black", "blue", "red", "magenta", "green", "cyan", "yellow", "white"];

/// One of the fifteen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Colour {
    pub number: u8,
    /// Black is neither bright nor normal.
    pub is_bright: Option<bool>,
}

/// The number of the colour that `rgb` is a shade of, if any.
pub fn number_of(Rgb([red, green, blue]): Rgb) -> Option<u8> {
    let (channels, highest) = ([green, red, blue], red.max(green).max(blue));
    channels.into_iter().try_fold(0, |number, level| match level {
        _ if level >= ON && highest - level <= IMPURITY => Some(number << 1 | 1),
        ..=OFF if highest >= ON || highest <= DARK => Some(number << 1),
        _ => None,
    })
}

fn level(Rgb(channels): Rgb) -> u8 {
    channels.into_iter().max().unwrap_or_default()
}

/// The palette of one picture.
pub struct Palette {
    /// The lowest level of a bright colour.
    bright: u8,
}

impl Palette {
    /// Where nothing is at full level, a colour that has two shades shows which are the bright ones.
    pub fn of(used: &[Rgb]) -> Self {
        let pairs = used.iter().flat_map(|&one| used.iter().map(move |&other| (one, other)));
        let mut shades = pairs.filter(|&(dim, lit)| {
            number_of(dim).is_some_and(|number| number != BLACK && number_of(lit) == Some(number))
                && level(lit) >= DULL_BRIGHT
                && level(dim).saturating_add(SHADE) < level(lit)
        });
        let is_dull = used.iter().all(|&rgb| level(rgb) < BRIGHT);
        let between = shades.next().map(|(dim, lit)| level(dim).midpoint(level(lit)));
        Self { bright: between.filter(|_| is_dull).unwrap_or(BRIGHT) }
    }

    pub fn colour(&self, rgb: Rgb) -> Option<Colour> {
        let number = number_of(rgb)?;
        Some(Colour { number, is_bright: (number != BLACK).then_some(level(rgb) >= self.bright) })
    }

    /// Whether two pixels look different, though the Spectrum would show them alike.
    pub fn confuses(&self, one: Rgb, other: Rgb) -> bool {
        let is_far = |(one, other): (u8, u8)| one.abs_diff(other) > SHADE;
        self.colour(one) == self.colour(other) && one.0.into_iter().zip(other.0).any(is_far)
    }
}
