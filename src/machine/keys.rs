//! The keys and the joystick's switches, and their names.

use std::fmt;
use std::str::FromStr;

use thiserror::Error;

use crate::source::nearest;

/// The half-rows in the order of their address lines, each from its bit 0; then the joystick.
const KEY_NAMES: [[&str; 5]; 9] = [
    ["caps", "z", "x", "c", "v"],
    ["a", "s", "d", "f", "g"],
    ["q", "w", "e", "r", "t"],
    ["1", "2", "3", "4", "5"],
    ["0", "9", "8", "7", "6"],
    ["p", "o", "i", "u", "y"],
    ["enter", "l", "k", "j", "h"],
    ["space", "sym", "m", "n", "b"],
    ["joy-right", "joy-left", "joy-down", "joy-up", "fire"],
];
/// What CAPS SHIFT makes of a key.
const CAPS_NAMES: [(&str, &str); 7] = [
    ("edit", "1"),
    ("left", "5"),
    ("down", "6"),
    ("up", "7"),
    ("right", "8"),
    ("delete", "0"),
    ("break", "space"),
];
/// Characters typed with SYMBOL SHIFT, and their keys.
const SYMBOLS: (&str, &str) = ("!@#$%&'()_<>;\"^↑-+=:£`?/*,.", "1234567890rtophhjklzxxcvbnm");
/// Those that need extended mode first.
const EXTENDED_SYMBOLS: (&str, &str) = ("[]©~|\\{}", "yupasdfg");

/// A set of keys and joystick switches.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Keys(u64);

impl Keys {
    pub(super) const JOYSTICK_ROW: u32 = 8;
    const CAPS: Self = Self(1);
    const SYMBOL: Self = Self(1 << 36);

    pub fn with(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub fn overlaps(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    pub(super) fn row(self, row: u32) -> u8 {
        (self.0 >> (row * 5)) as u8 & 0x1F
    }

    /// Those that are neither shifts nor the joystick's.
    pub fn characters(self) -> Self {
        Self(self.unshifted().0 & ((1 << (5 * Self::JOYSTICK_ROW)) - 1))
    }

    pub(super) fn unshifted(self) -> Self {
        self.without(Self::CAPS).without(Self::SYMBOL)
    }

    fn named(name: &str) -> Option<Self> {
        if let Some((_, key)) = CAPS_NAMES.iter().find(|(shifted, _)| *shifted == name) {
            return Some(Self::named(key)?.with(Self::CAPS));
        }
        KEY_NAMES.as_flattened().iter().position(|key| *key == name).map(|bit| Self(1 << bit))
    }

    /// The presses that type `character`.
    pub(super) fn typing(character: char) -> Option<Vec<Self>> {
        let key = |key: char| Self::named(key.encode_utf8(&mut [0; 4]));
        let symbol = |(symbols, keys): (&str, &str)| {
            let (_, name) = symbols.chars().zip(keys.chars()).find(|(it, _)| *it == character)?;
            Some(key(name)?.with(Self::SYMBOL))
        };
        Some(match character {
            '\n' | '\r' => vec![Self::named("enter")?],
            ' ' => vec![Self::named("space")?],
            'A'..='Z' => vec![key(character.to_ascii_lowercase())?.with(Self::CAPS)],
            _ => match key(character).or_else(|| symbol(SYMBOLS)) {
                Some(keys) => vec![keys],
                None => vec![Self::CAPS.with(Self::SYMBOL), symbol(EXTENDED_SYMBOLS)?],
            },
        })
    }
}

/// Names joined by `+`.
impl FromStr for Keys {
    type Err = UnknownKey;

    fn from_str(names: &str) -> Result<Self, UnknownKey> {
        names.split('+').try_fold(Self::default(), |keys, name| {
            Ok(keys.with(Self::named(name).ok_or_else(|| unknown_key(name))?))
        })
    }
}

impl fmt::Display for Keys {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let all = (0..).zip(KEY_NAMES.as_flattened());
        let names: Vec<&str> =
            all.filter(|(bit, _)| self.overlaps(Self(1 << bit))).map(|it| *it.1).collect();
        f.write_str(&names.join("+"))
    }
}

#[derive(Clone, Debug, Error, PartialEq, Eq)]
#[error("there is no key called `{name}`{hint}")]
pub struct UnknownKey {
    name: String,
    hint: String,
}

fn unknown_key(name: &str) -> UnknownKey {
    let names = KEY_NAMES.as_flattened().iter().chain(CAPS_NAMES.iter().map(|(name, _)| name));
    let hint = nearest(name, names.copied()).map(|near| format!("; did you mean `{near}`?"));
    UnknownKey { name: name.into(), hint: hint.unwrap_or_default() }
}
