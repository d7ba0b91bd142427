//! Key scripts: text to type, with timed presses of keys and the joystick between braces.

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

/// Frames for which a typed key is down: the ROM must see it in an interrupt.
const TYPED_FRAMES: u32 = 3;
/// Frames after a typed key, and before one that repeats it: the ROM takes five to forget a key.
const GAP_FRAMES: u32 = 2;
const REPEAT_GAP_FRAMES: u32 = 3;

/// A set of keys and joystick switches.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Keys(u64);

impl Keys {
    pub const JOYSTICK_ROW: u32 = 8;
    const CAPS: Self = Self(1);
    const SYMBOL: Self = Self(1 << 36);

    pub fn with(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    pub fn row(self, row: u32) -> u8 {
        (self.0 >> (row * 5)) as u8 & 0x1F
    }

    fn unshifted(self) -> Self {
        self.without(Self::CAPS).without(Self::SYMBOL)
    }

    fn named(name: &str) -> Option<Self> {
        if let Some((_, key)) = CAPS_NAMES.iter().find(|(shifted, _)| *shifted == name) {
            return Some(Self::named(key)?.with(Self::CAPS));
        }
        KEY_NAMES.as_flattened().iter().position(|key| *key == name).map(|bit| Self(1 << bit))
    }

    /// Names joined by `+`.
    fn parse(names: &str) -> Result<Self, ScriptError> {
        names.split('+').try_fold(Self::default(), |keys, name| {
            Ok(keys.with(Self::named(name).ok_or_else(|| unknown_key(name))?))
        })
    }

    /// The presses that type `character`.
    fn typing(character: char) -> Option<Vec<Self>> {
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

fn unknown_key(name: &str) -> ScriptError {
    let names = KEY_NAMES.as_flattened().iter().chain(CAPS_NAMES.iter().map(|(name, _)| name));
    let hint = nearest(name, names.copied()).map(|near| format!("; did you mean `{near}`?"));
    ScriptError::UnknownKey { name: name.into(), hint: hint.unwrap_or_default() }
}

/// One move of the hands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Action {
    /// The moment that `At` counts from.
    Begin,
    /// Waits until the program looks for a key.
    AwaitRequest,
    /// Before the first typed key: the machine tries out whether the program will look twice.
    Foresee,
    Down(Keys),
    Up(Keys),
    Wait(u32),
    At(u32),
}

impl Action {
    /// The program sees the keys up once, in case it waits for that, and then looks again.
    pub const READINESS: [Self; 3] = [Self::AwaitRequest, Self::Wait(1), Self::AwaitRequest];
}

/// What is wrong with a key script.
#[derive(Clone, Debug, Error, PartialEq, Eq)]
pub enum ScriptError {
    #[error("no key of the Spectrum types {0:?}")]
    Untypable(char),
    #[error("there is no key called `{name}`{hint}")]
    UnknownKey { name: String, hint: String },
    #[error("`{0}` is not a number of frames")]
    BadFrames(String),
    #[error("`{{` has no `}}`; write `\\{{` to type a brace")]
    Unclosed,
    #[error(
        "`{{{0}}}` is none of {{KEY}}, {{hold KEY FRAMES}}, {{press KEY}}, {{release KEY}}, \
         {{wait FRAMES}} and {{at FRAME}}"
    )]
    BadCommand(String),
}

/// What to do at the keyboard and joystick, parsed from text such as `run\n{wait 50}{hold q 10}`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct KeyScript {
    actions: Vec<Action>,
    text: String,
    last_typed: Option<Keys>,
}

impl KeyScript {
    pub(super) fn actions(&self) -> &[Action] {
        &self.actions
    }

    /// The characters that it types.
    pub(super) fn text(&self) -> &str {
        &self.text
    }

    fn type_character(&mut self, character: char) -> Result<(), ScriptError> {
        if character != '\n' || !self.text.ends_with('\r') {
            let presses = Keys::typing(character).ok_or(ScriptError::Untypable(character))?;
            presses.into_iter().for_each(|keys| self.type_keys(keys));
        }
        self.text.push(character);
        Ok(())
    }

    fn type_keys(&mut self, keys: Keys) {
        match self.last_typed.replace(keys) {
            None => self.actions.push(Action::Foresee),
            Some(last) if last.unshifted() == keys.unshifted() => {
                self.actions.push(Action::Wait(REPEAT_GAP_FRAMES));
            }
            Some(_) => {}
        }
        self.actions.extend(Action::READINESS);
        self.actions.extend([Action::Down(keys), Action::Wait(TYPED_FRAMES), Action::Up(keys)]);
        self.actions.push(Action::Wait(GAP_FRAMES));
    }

    fn command(&mut self, command: &str) -> Result<(), ScriptError> {
        let frames = |text: &str| text.parse().map_err(|_| ScriptError::BadFrames(text.into()));
        let lowered = command.to_ascii_lowercase();
        match lowered.split_whitespace().collect::<Vec<_>>()[..] {
            ["wait", count] => self.actions.push(Action::Wait(frames(count)?)),
            ["at", frame] => self.actions.push(Action::At(frames(frame)?)),
            ["press", names] => self.actions.push(Action::Down(Keys::parse(names)?)),
            ["release", names] => self.actions.push(Action::Up(Keys::parse(names)?)),
            ["hold", names, count] => {
                let keys = Keys::parse(names)?;
                self.actions.extend([
                    Action::Down(keys),
                    Action::Wait(frames(count)?),
                    Action::Up(keys),
                ]);
            }
            ["enter"] => self.type_character('\n')?,
            ["space"] => self.type_character(' ')?,
            [names] if !["wait", "at", "press", "release", "hold"].contains(&names) => {
                self.type_keys(Keys::parse(names)?);
            }
            _ => return Err(ScriptError::BadCommand(command.into())),
        }
        Ok(())
    }
}

impl FromStr for KeyScript {
    type Err = ScriptError;

    fn from_str(text: &str) -> Result<Self, ScriptError> {
        let mut script = Self::default();
        let mut rest = text.chars();
        while let Some(character) = rest.next() {
            match (character, rest.clone().next()) {
                ('{', _) => {
                    let (command, after) =
                        rest.as_str().split_once('}').ok_or(ScriptError::Unclosed)?;
                    script.command(command)?;
                    rest = after.chars();
                }
                ('\\', Some(escaped @ ('n' | 'r' | '\\' | '{' | '}'))) => {
                    rest.next();
                    script.type_character(match escaped {
                        'n' => '\n',
                        'r' => '\r',
                        itself => itself,
                    })?;
                }
                _ => script.type_character(character)?,
            }
        }
        Ok(script)
    }
}
