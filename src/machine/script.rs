//! Key scripts: text to type, with timed presses of keys and the joystick between braces.

use std::ops::Range;
use std::str::{Chars, FromStr};

use thiserror::Error;

use super::keys::{Keys, UnknownKey};

const VERSION: &str = "1";
/// Frames for which a typed key is down: the ROM must see it in an interrupt.
const TYPED_FRAMES: u32 = 3;
/// Frames after a typed key, and before one that repeats it: the ROM takes five to forget a key.
const GAP_FRAMES: u32 = 2;
const REPEAT_GAP_FRAMES: u32 = 3;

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
    /// For a machine that has a terminal in place of a keyboard.
    Send(u8),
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
    #[error(transparent)]
    UnknownKey(#[from] UnknownKey),
    #[error("`{0}` is not a byte in hexadecimal")]
    BadByte(String),
    #[error("this usrc reads key scripts of version {VERSION}, not {0}")]
    Version(String),
    #[error("`{0}` is not a number of frames")]
    BadFrames(String),
    #[error("`{{` has no `}}`; write `\\{{` to type a brace")]
    Unclosed,
    #[error(
        "`{{{0}}}` is none of {{KEY}}, {{hold KEY FRAMES}}, {{press KEY}}, {{release KEY}}, \
         {{wait FRAMES}}, {{at FRAME}}, {{send BYTES}} and {{end FRAME}}"
    )]
    BadCommand(String),
}

/// What to do at the keyboard and joystick, parsed from text such as `run\n{wait 50}{hold q 10}`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct KeyScript {
    actions: Vec<Action>,
    text: String,
    last_typed: Option<Keys>,
    /// Whether it has given its version, after which blanks only lay it out.
    is_laid_out: bool,
    end: Option<u32>,
    /// Its text as it would be written after a version, without an end.
    spelling: String,
}

impl KeyScript {
    /// An error comes with its place in `text`.
    pub fn read(text: &str) -> Result<Self, (ScriptError, Range<usize>)> {
        let mut script = Self::default();
        let mut rest = text.chars();
        let offset = |rest: &Chars<'_>| text.len() - rest.as_str().len();
        while let (start, Some(character)) = (offset(&rest), rest.next()) {
            script.read_item(character, &mut rest).map_err(|it| (it, start..offset(&rest)))?;
        }
        Ok(script)
    }

    fn read_item(&mut self, first: char, rest: &mut Chars<'_>) -> Result<(), ScriptError> {
        match (first, rest.clone().next()) {
            ('{', _) => {
                let (command, after) =
                    rest.as_str().split_once('}').ok_or(ScriptError::Unclosed)?;
                *rest = after.chars();
                self.command(command)?;
            }
            ('\\', Some(escaped @ ('n' | 'r' | '\\' | '{' | '}'))) => {
                rest.next();
                self.type_character(match escaped {
                    'n' => '\n',
                    'r' => '\r',
                    itself => itself,
                })?;
            }
            ('\n', _) if self.is_laid_out => self.spelling.push(first),
            (' ' | '\t' | '\r', _) if self.is_laid_out => {}
            _ => self.type_character(first)?,
        }
        Ok(())
    }

    /// The frame at which the run is to end, if it says. Until then, a person is at the keys.
    pub fn end(&self) -> Option<u32> {
        self.end
    }

    /// The text of a file that does what this does, and then `more`, until frame `end`.
    pub fn file_with(&self, more: &str, end: u32) -> String {
        let own = self.spelling.trim_matches('\n');
        let gap = if own.is_empty() { "" } else { "\n" };
        format!("{{version {VERSION}}}\n{own}{gap}{more}{{end {end}}}\n")
    }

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
        match character {
            '\n' => self.spelling += "\\n",
            '\r' => self.spelling += "\\r",
            ' ' => self.spelling += "{space}",
            '\\' | '{' | '}' => self.spelling.extend(['\\', character]),
            _ => self.spelling.push(character),
        }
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
        let words: Vec<&str> = lowered.split_whitespace().collect();
        if !matches!(words[..], ["version" | "end", _] | ["enter" | "space"]) {
            self.spelling += &format!("{{{}}}", words.join(" "));
        }
        match words[..] {
            ["version", VERSION] => self.is_laid_out = true,
            ["version", other] => return Err(ScriptError::Version(other.into())),
            ["end", frame] => self.end = Some(frames(frame)?),
            ["send", ref bytes @ ..] if !bytes.is_empty() => {
                for &text in bytes {
                    let byte = u8::from_str_radix(text, 16);
                    self.actions
                        .push(Action::Send(byte.map_err(|_| ScriptError::BadByte(text.into()))?));
                }
            }
            ["wait", count] => self.actions.push(Action::Wait(frames(count)?)),
            ["at", frame] => self.actions.push(Action::At(frames(frame)?)),
            ["press", names] => self.actions.push(Action::Down(names.parse()?)),
            ["release", names] => self.actions.push(Action::Up(names.parse()?)),
            ["hold", names, count] => {
                let keys = names.parse()?;
                self.actions.extend([
                    Action::Down(keys),
                    Action::Wait(frames(count)?),
                    Action::Up(keys),
                ]);
            }
            ["enter"] => self.type_character('\n')?,
            ["space"] => self.type_character(' ')?,
            [names]
                if !["wait", "at", "press", "release", "hold", "send", "end"].contains(&names) =>
            {
                self.type_keys(names.parse()?);
            }
            _ => return Err(ScriptError::BadCommand(command.into())),
        }
        Ok(())
    }
}

impl FromStr for KeyScript {
    type Err = ScriptError;

    fn from_str(text: &str) -> Result<Self, ScriptError> {
        Self::read(text).map_err(|(error, _)| error)
    }
}
