//! Source text as bytes for the target, and the buffers in which Z80 code finds it.

use std::ops::Range;

use super::Forth;
use super::fault::{Outcome, Throw};
use super::ir::Op;
use super::layout::{Area, BUFFERS};
use super::options::Host;
use crate::basic;
use crate::machine::Machine;
use crate::z80::Address;

/// The parts of the buffers, by offset.
const LINE: Range<usize> = 0..0x300;
const WORD: Range<usize> = LINE.end..LINE.end + 0x104;
const STRINGS: Range<usize> = WORD.end..BUFFERS;

/// How much of the system area top-level strings may take.
const MAX_KEPT: usize = 0x800;

impl Forth {
    /// A part of the input's line in the target's character set.
    pub(super) fn target_text(&mut self, range: Range<usize>) -> Outcome<Vec<u8>> {
        let is_spectrum = self.options.model.is_spectrum();
        let input = self.input();
        let bytes = input.line()[range.clone()].to_vec();
        let Some(text) = str::from_utf8(&bytes).ok().filter(|_| input.address.is_none()) else {
            return Ok(bytes);
        };
        if !is_spectrum {
            return Ok(text.replace('\u{a0}', " ").into_bytes());
        }
        let (mut codes, mut at) = (Vec::new(), 0);
        while let Some(character) = text[at..].chars().next() {
            let escape =
                (input.is_listing && character == '\\').then(|| basic::unescape(&text[at..]));
            let plain = if character.is_ascii() {
                Some(character as u8)
            } else {
                basic::code_of(character)
            };
            let Some((code, len)) =
                escape.flatten().or(plain.map(|code| (code, character.len_utf8())))
            else {
                let span = input.span(range.start + at..range.start + at + character.len_utf8());
                return Err(self.error_at(Throw::OUT_OF_RANGE, basic::lacks(character), span));
            };
            codes.push(code);
            at += len;
        }
        Ok(codes)
    }

    /// Reads the text up to `closer`, which the line must have.
    pub(super) fn delimited(&mut self, closer: u8) -> Outcome<Vec<u8>> {
        let (range, is_closed) = self.input().until(closer);
        let text = self.target_text(range)?;
        if !is_closed && self.input().address.is_none() {
            return Err(self.unclosed_text(closer));
        }
        Ok(text)
    }

    pub(super) fn unclosed_text(&self, closer: u8) -> super::fault::Fault {
        let message = format!("this `{}` has no closing `{}`", self.token.text, char::from(closer));
        self.error(Throw::STRUCTURE, message)
    }

    /// Where the input's line is, for `SOURCE`.
    pub(super) fn source_address(&mut self, machine: &mut Machine) -> Outcome<Address> {
        let buffer = self.layout.buffers + LINE.start as u16;
        let input = self.input();
        match (input.address, input.line().len()) {
            (Some(address), _) => Ok(address),
            (None, len) if len <= LINE.len() => {
                machine.write(buffer, input.line());
                Ok(buffer)
            }
            _ => Err(self.too_long("line", LINE.len())),
        }
    }

    /// Text for a parsing word. It may be only a comment or a name, so it is left as it is if
    /// the target cannot show it.
    pub(super) fn parsed_text(&mut self, range: Range<usize>) -> Vec<u8> {
        self.target_text(range.clone()).unwrap_or_else(|_| self.input().line()[range].to_vec())
    }

    /// Pushes the address and length of a part of the input's line.
    pub(super) fn push_parsed(&mut self, machine: &mut Machine, range: Range<usize>) -> Outcome {
        let input = self.input();
        let is_in_place = input.address.is_some()
            || (input.line().len() <= LINE.len() && input.line()[range.clone()].is_ascii());
        let text = self.parsed_text(range.clone());
        let address = match is_in_place {
            true => self.source_address(machine)? + range.start as u16,
            false => self.transient(machine, &text)?,
        };
        self.push_string(machine, address, text.len())
    }

    /// Puts a counted string in `WORD`'s buffer.
    pub(super) fn word_buffer(&mut self, machine: &mut Machine, text: &[u8]) -> Outcome<Address> {
        let address = self.layout.buffers + WORD.start as u16;
        machine.write(address, &[&self.counted(text)?[..], b" "].concat());
        Ok(address)
    }

    pub(super) fn counted(&self, text: &[u8]) -> Outcome<Vec<u8>> {
        let len = u8::try_from(text.len()).map_err(|_| self.too_long("counted string", 255))?;
        Ok([&[len], text].concat())
    }

    /// Keeps an interpreted string for good while there is room to spare, since programs often
    /// give one to `2CONSTANT`.
    fn keep_string(&mut self, machine: &mut Machine, text: &[u8]) -> Outcome<Address> {
        let kept: usize = self.kept_strings.iter().map(Area::len).sum();
        if text.is_empty() || kept + text.len() > MAX_KEPT.min(self.layout.system_size() / 2) {
            return self.transient(machine, text);
        }
        let address = self.add_to_system_area(machine, text)?;
        self.kept_strings.push(address.index()..address.index() + text.len());
        Ok(address)
    }

    /// Keeps an interpreted string, for at least as long as the next one.
    pub(super) fn transient(&mut self, machine: &mut Machine, text: &[u8]) -> Outcome<Address> {
        if text.len() > STRINGS.len() / 3 {
            return Err(self.too_long("interpreted string", STRINGS.len() / 3));
        }
        if self.next_string + text.len() > STRINGS.len() {
            self.next_string = 0;
        }
        let address = self.layout.buffers + (STRINGS.start + self.next_string) as u16;
        self.next_string += text.len();
        self.transients.extend((!text.is_empty()).then_some(address));
        machine.write(address, text);
        Ok(address)
    }

    fn too_long(&self, what: &str, most: usize) -> super::fault::Fault {
        self.error(
            Throw::TOO_LONG,
            format!("the {what} is longer than the limit of {most} characters"),
        )
    }

    /// Gives `text` to the library word `user`, as an address and length that it does not keep:
    /// now if interpreting, else when the code runs.
    pub(super) fn pass_text(&mut self, host: &mut Host, text: Vec<u8>, user: &str) -> Outcome {
        if !self.is_compiling && !self.is_recording() {
            return self.pass_text_now(host, &text, user);
        }
        let user = self.library_word(host, user)?;
        let len = u16::try_from(text.len()).map_err(|_| self.too_long("string", 0xffff))?;
        let ops =
            [Op::Bytes(text.into()), Op::Literal(len)].into_iter().chain(self.steps_to_use(user));
        if self.is_compiling {
            ops.into_iter().try_for_each(|op| self.emit(op))
        } else {
            self.record_ops(host.machine, ops.collect())
        }
    }

    pub(super) fn pass_text_now(&mut self, host: &mut Host, text: &[u8], user: &str) -> Outcome {
        self.tail_call = Some(self.library_word(host, user)?);
        let address = self.scratch(host.machine, text)?;
        self.push_string(host.machine, address, text.len())
    }

    /// Leaves the address of `text`, which the program may keep: now if interpreting, else when
    /// the code runs.
    pub(super) fn text_literal(&mut self, host: &mut Host, text: &[u8]) -> Outcome {
        if self.scope.is_some() {
            return self.emit(Op::Bytes(text.into()));
        }
        let address = match self.is_compiling || self.is_recording() {
            true => self.append(host.machine, text)?,
            false => self.keep_string(host.machine, text)?,
        };
        self.literal(host, address.0)
    }
}
