//! What is to be made of a picture, as the words after its file's name say.

use std::ops::RangeInclusive;

use super::palette::NAMES;
use crate::source::nearest;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Screen,
    Tiles,
    Font,
    Sprites,
    /// Those of tiles, alone.
    Attributes,
}

/// The order of a frame's bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Order {
    #[default]
    Rows,
    Columns,
    Cells,
    Zigzag,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mask {
    Pairs,
    Before,
    After,
    Only,
}

const KINDS: [(&str, Kind); 5] = [
    ("screen", Kind::Screen),
    ("tiles", Kind::Tiles),
    ("font", Kind::Font),
    ("sprites", Kind::Sprites),
    ("colours", Kind::Attributes),
];
const ORDERS: [(&str, Order); 4] = [
    ("rows", Order::Rows),
    ("columns", Order::Columns),
    ("cells", Order::Cells),
    ("zigzag", Order::Zigzag),
];
const MASKS: [(&str, Mask); 4] = [
    ("pairs", Mask::Pairs),
    ("before", Mask::Before),
    ("after", Mask::After),
    ("only", Mask::Only),
];
const OPTIONS: [&str; 17] = [
    "x",
    "y",
    "width",
    "height",
    "across",
    "down",
    "count",
    "gap",
    "shifts",
    "ink",
    "paper",
    "transparent",
    "order",
    "mask",
    "attributes",
    "upward",
    "zx0",
];
const LARGEST: i64 = 0x4000;

/// The value after an option's `=`.
pub trait Setting {
    /// As it is written.
    fn word(&self) -> &str;

    /// Its value as a number, or an error whose place the caller has noted.
    fn number(&mut self, range: RangeInclusive<i64>) -> Result<i64, String>;
}

/// A kind, and options for it.
#[derive(Clone, Debug)]
pub struct Request {
    pub(super) kind: Kind,
    pub(super) corner: [Option<u32>; 2],
    pub(super) size: [Option<u32>; 2],
    /// How many frames there are across and down.
    pub(super) grid: [Option<u32>; 2],
    pub(super) count: Option<u32>,
    pub(super) gap: u32,
    pub(super) shifts: u32,
    pub(super) ink: Option<u8>,
    pub(super) paper: Option<u8>,
    pub(super) transparent: Option<u8>,
    pub(super) order: Order,
    pub(super) mask: Option<Mask>,
    pub(super) has_attributes: bool,
    pub(super) is_upward: bool,
    is_packed: bool,
    given: Vec<String>,
}

impl Request {
    pub const KINDS: &str = "screen, tiles, font, sprites or colours";

    pub fn of_kind(word: &str) -> Result<Self, String> {
        choice("the kind of picture", word, &KINDS).map(Self::new)
    }

    pub(super) fn screen() -> Self {
        Self::new(Kind::Screen)
    }

    fn new(kind: Kind) -> Self {
        Self {
            kind,
            corner: [None; 2],
            size: [None; 2],
            grid: [None; 2],
            count: None,
            gap: 0,
            shifts: 1,
            ink: None,
            paper: None,
            transparent: None,
            order: Order::default(),
            mask: None,
            has_attributes: matches!(kind, Kind::Screen | Kind::Attributes),
            is_upward: false,
            is_packed: false,
            given: Vec::new(),
        }
    }

    /// Whether the bytes are to be packed, which is the caller's work.
    pub fn is_packed(&self) -> bool {
        self.is_packed
    }

    pub fn set(&mut self, name: &str, value: Option<&mut dyn Setting>) -> Result<(), String> {
        let name = name.to_ascii_lowercase();
        self.admit(&name)?;
        let Some(value) = value else {
            match name.as_str() {
                "mask" => self.mask = Some(Mask::Pairs),
                "attributes" => self.has_attributes = true,
                "upward" => self.is_upward = true,
                "zx0" => self.is_packed = true,
                _ => return Err(format!("`{name}` needs `=` and a value")),
            }
            return Ok(());
        };
        let mut number = |least| value.number(least..=LARGEST).map(|number| number as u32);
        match name.as_str() {
            "x" | "y" => self.corner[usize::from(name == "y")] = Some(number(0)?),
            "width" | "height" => self.size[usize::from(name == "height")] = Some(number(1)?),
            "across" | "down" => self.grid[usize::from(name == "down")] = Some(number(1)?),
            "count" => self.count = Some(number(1)?),
            "gap" => self.gap = number(0)?,
            "shifts" => match number(1)? {
                shifts @ (1 | 2 | 4 | 8) => self.shifts = shifts,
                other => return Err(format!("`shifts` must be 1, 2, 4 or 8, not {other}")),
            },
            "ink" => self.ink = Some(colour(value)?),
            "paper" => self.paper = Some(colour(value)?),
            "transparent" => self.transparent = Some(colour(value)?),
            "order" => self.order = choice("`order`", value.word(), &ORDERS)?,
            "mask" => self.mask = Some(choice("`mask`", value.word(), &MASKS)?),
            _ => return Err(format!("`{name}` takes no value")),
        }
        match self.ink.is_some() && self.ink == self.paper {
            true => Err("one colour cannot be both `ink` and `paper`".into()),
            false => Ok(()),
        }
    }

    /// Refuses an option that is unknown, is repeated, or would do nothing.
    fn admit(&mut self, name: &str) -> Result<(), String> {
        if !OPTIONS.contains(&name) {
            return Err(match nearest(name, OPTIONS) {
                Some(near) => format!("`{name}` is no option of a picture; did you mean `{near}`?"),
                None => {
                    format!("`{name}` is no option of a picture; they are {}", OPTIONS.join(", "))
                }
            });
        } else if self.given.iter().any(|given| given == name) {
            return Err(format!("`{name}` has been given already"));
        }
        self.given.push(name.into());
        let is_of_bitmap = ["shifts", "order", "mask", "upward", "attributes"].contains(&name);
        let is_of_frames = ["width", "height", "across", "down", "count", "gap"].contains(&name);
        match self.kind {
            Kind::Screen if is_of_bitmap || is_of_frames => {
                Err(format!("a screen has no `{name}`"))
            }
            Kind::Attributes if is_of_bitmap => Err(format!("colours alone have no `{name}`")),
            _ => Ok(()),
        }
    }
}

fn colour(value: &mut dyn Setting) -> Result<u8, String> {
    match NAMES.iter().position(|name| name.eq_ignore_ascii_case(value.word())) {
        Some(number) => Ok(number as u8),
        None => value.number(0..=7).map(|number| number as u8),
    }
}

fn choice<T: Copy>(what: &str, word: &str, choices: &[(&str, T)]) -> Result<T, String> {
    let found = choices.iter().find(|(name, _)| name.eq_ignore_ascii_case(word));
    found.map(|&(_, choice)| choice).ok_or_else(|| {
        let names: Vec<&str> = choices.iter().map(|(name, _)| *name).collect();
        format!("{what} must be one of {}, not `{word}`", names.join(", "))
    })
}
