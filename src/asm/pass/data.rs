//! The directives that turn values into bytes.

use std::rc::Rc;

use super::values::Target;
use super::{Operands, Pass, speech};
use crate::asm::dialect::Data;
use crate::asm::errors::{Fallible, bad_allophone, bad_expression, out_of_range};
use crate::asm::expr::{Expr, Lookup, Stuck, Value};
use crate::asm::text::{Kind, Token, split_commas};
use crate::z80::isa::FieldKind;

/// The longest string of DEFM, by the manual, and of a counted string.
const LONGEST_MESSAGE: usize = 255;

/// One operand of a list of bytes.
pub enum Item {
    Byte(Expr),
    Text(Rc<[u8]>),
}

impl Pass<'_> {
    /// An error in one operand does not hide those in the others.
    pub(super) fn data(&mut self, data: Data, mut operands: Operands<'_>) -> Fallible {
        if operands.tokens.is_empty() {
            operands.split::<1>(1)?;
        }
        let start = self.output.bytes.len();
        let mut addend = 0;
        match data {
            Data::Hex => return self.hex_digits(operands),
            Data::Picture => return self.picture(operands),
            Data::Counted => _ = self.emit(&[0], operands),
            Data::Offset | Data::OffsetZeroEnded | Data::OffsetHighEnded => {
                (addend, operands) = self.leading_offset(operands)?
            }
            _ => {}
        }
        for tokens in split_commas(operands.tokens) {
            let outcome = match data {
                Data::Words => self.number(operands, tokens, 2),
                Data::Triples => self.number(operands, tokens, 3),
                Data::Longs => self.number(operands, tokens, 4),
                Data::Speech => self.speech(operands, tokens),
                _ => self.bytes(data, addend, operands, tokens),
            };
            if let Err(error) = outcome {
                self.report_in(operands.statement, error);
            }
        }
        match (data, self.output.bytes.len() - start) {
            (Data::ZeroEnded | Data::OffsetZeroEnded, _) => _ = self.emit(&[0], operands),
            (Data::Counted, len @ 1..=256) => self.output.bytes[start] = (len - 1) as u8,
            (Data::Counted, len @ 257..) => {
                return Err(out_of_range(
                    operands.whole(),
                    format!("a counted string holds 255 bytes, not {}", len - 1),
                ));
            }
            _ => {}
        }
        Ok(())
    }

    fn number(&mut self, operands: Operands<'_>, tokens: &[Token], len: u8) -> Fallible {
        let offset = self.output.bytes.len() as u32;
        if self.emit(&[0; 4][..len.into()], operands) {
            let expr = self.parse(operands, tokens)?;
            self.store(expr, number_target(offset, len));
        }
        Ok(())
    }

    /// `prefers_text` makes `"a"+"b"` a string, and not a sum.
    pub(super) fn item(
        &mut self,
        operands: Operands<'_>,
        tokens: &[Token],
        prefers_text: bool,
    ) -> Fallible<Item> {
        let expr = self.parse(operands, tokens)?;
        Ok(self.classify(expr, prefers_text))
    }

    pub(super) fn classify(&mut self, expr: Expr, prefers_text: bool) -> Item {
        if !self.calculator.may_be_text(expr) {
            return Item::Byte(expr);
        }
        let mut value = self.calculator.value(expr, Lookup::Wait, &self.output);
        if matches!(value, Err(Stuck::Unknown)) && self.calculator.gives_text(expr) {
            value = self.calculator.value(expr, Lookup::Guess, &self.output);
        }
        match value {
            Ok(Value::Text { bytes, code })
                if code.is_none() || prefers_text || bytes.len() == 1 =>
            {
                Item::Text(bytes)
            }
            _ => Item::Byte(expr),
        }
    }

    fn bytes(
        &mut self,
        data: Data,
        addend: i64,
        operands: Operands<'_>,
        tokens: &[Token],
    ) -> Fallible {
        let offset = self.output.bytes.len() as u32;
        match self.item(operands, tokens, data != Data::Bytes)? {
            Item::Byte(mut expr) => {
                if addend != 0 {
                    expr = self.calculator.arena.plus(expr, addend);
                }
                if self.emit(&[0], operands) {
                    self.store(expr, number_target(offset, 1));
                }
            }
            Item::Text(text) if data == Data::Message && text.len() > LONGEST_MESSAGE => {
                let message = format!(
                    "a DEFM string holds at most {LONGEST_MESSAGE} bytes, and this one has {}",
                    text.len()
                );
                return Err(bad_expression(operands.statement.span(tokens), message)
                    .with_help("DM has no limit"));
            }
            Item::Text(text) => {
                let mut bytes: Vec<u8> =
                    text.iter().map(|byte| byte.wrapping_add(addend as u8)).collect();
                let is_character =
                    bytes.len() == 1 && operands.statement.text_across(tokens).starts_with('\'');
                if matches!(data, Data::HighEnded | Data::OffsetHighEnded)
                    && !is_character
                    && let Some(last) = bytes.last_mut()
                {
                    *last |= 0x80;
                }
                self.emit(&bytes, operands);
            }
        }
        Ok(())
    }

    /// Divides two operands that have no comma between them. The second may be missing.
    pub(super) fn split_juxtaposed<'s>(&self, tokens: &'s [Token]) -> (&'s [Token], &'s [Token]) {
        let word = |token: &Token| self.calculator.names.word(token.name);
        let is_operand = |token: &Token| {
            matches!(token.kind, Kind::Number | Kind::Text | Kind::Dollar)
                || token.kind == Kind::Word && word(token).infix.is_none()
        };
        let ends_operand = |token: &Token| {
            token.kind == Kind::Close || is_operand(token) && word(token).prefix.is_none()
        };
        let end = tokens
            .array_windows()
            .position(|[a, b]| ends_operand(a) && (is_operand(b) || b.kind == Kind::Open));
        tokens.split_at(end.map_or(tokens.len(), |end| end + 1))
    }

    fn leading_offset<'s>(&mut self, operands: Operands<'s>) -> Fallible<(i64, Operands<'s>)> {
        let (offset, tokens @ [_, ..]) = self.split_juxtaposed(operands.tokens) else {
            return Err(bad_expression(
                operands.whole(),
                format!("{} needs an offset and then bytes", operands.name()),
            ));
        };
        let addend = self.integer_now(operands, offset, -255..=255, "the offset")?;
        Ok((addend.unwrap_or(0), Operands { tokens, ..operands }))
    }

    /// A list of bytes and strings that cannot wait for its values.
    pub(super) fn bytes_now(
        &mut self,
        operands: Operands<'_>,
        tokens: &[Token],
    ) -> Fallible<Vec<u8>> {
        let mut bytes = Vec::new();
        for tokens in split_commas(tokens) {
            let item = self.item(operands, tokens, false)?;
            self.append_item(item, &mut bytes)?;
        }
        Ok(bytes)
    }

    pub(super) fn append_item(&mut self, item: Item, bytes: &mut Vec<u8>) -> Fallible {
        match item {
            Item::Text(text) => bytes.extend_from_slice(&text),
            Item::Byte(expr) => {
                let value = self.calculator.integer(expr, -128..=255, Lookup::Guess, &self.output);
                let value = self.or_later(expr, value)?.unwrap_or(0);
                if !(-128..=255).contains(&value) {
                    self.overflow(value, -128..=255, "a byte", expr.span)?;
                }
                bytes.push(value as u8);
            }
        }
        Ok(())
    }

    /// The value of an operand that must be a string.
    pub(super) fn text_now(
        &mut self,
        operands: Operands<'_>,
        tokens: &[Token],
    ) -> Fallible<Rc<[u8]>> {
        match self.item(operands, tokens, true)? {
            Item::Text(text) => Ok(text),
            Item::Byte(expr) => match self.calculator.value(expr, Lookup::Wait, &self.output) {
                Err(Stuck::Fault(error)) => Err(error),
                _ => Err(bad_expression(expr.span, format!("{} needs a string", operands.name()))),
            },
        }
    }

    fn speech(&mut self, operands: Operands<'_>, tokens: &[Token]) -> Fallible {
        let text = self.text_now(operands, tokens)?;
        let codes = speech::allophones(&text).map_err(|unknown| {
            let shown = String::from_utf8_lossy(&text[unknown.clone()]);
            let is_as_written = matches!(tokens, [only] if operands.statement.text_of(only).len() == text.len() + 2);
            let start = tokens[0].start as usize + 1;
            let span = match is_as_written && operands.statement.text_across(tokens).is_ascii() {
                true => operands.statement.span_at(start + unknown.start..start + unknown.end),
                false => operands.statement.span(tokens),
            };
            bad_allophone(span, format!("`{shown}` is not an allophone")).with_note(speech::choices(&shown))
        })?;
        self.emit(&codes, operands);
        Ok(())
    }

    fn hex_digits(&mut self, operands: Operands<'_>) -> Fallible {
        let mut bytes = Vec::new();
        for group in operands.text().split(['"', ',', ' ', '\t']) {
            let byte = |pair: &[u8]| {
                u8::from_str_radix(std::str::from_utf8(pair).ok()?, 16)
                    .ok()
                    .filter(|_| pair.len() == 2 && pair[0] != b'+')
            };
            let parsed: Option<Vec<u8>> = group.as_bytes().chunks(2).map(byte).collect();
            bytes.extend(
                parsed.ok_or_else(|| {
                    bad_expression(operands.whole(), "expected pairs of hex digits")
                })?,
            );
        }
        self.emit(&bytes, operands);
        Ok(())
    }

    fn picture(&mut self, operands: Operands<'_>) -> Fallible {
        let pixels: Vec<bool> = operands
            .text()
            .chars()
            .filter(|pixel| !pixel.is_whitespace())
            .map(|pixel| !"-._".contains(pixel))
            .collect();
        if !pixels.len().is_multiple_of(8) {
            return Err(bad_expression(
                operands.whole(),
                format!("a byte is 8 pixels, and there are {}", pixels.len()),
            ));
        }
        let bytes: Vec<u8> = pixels
            .chunks(8)
            .map(|byte| byte.iter().fold(0, |bits, &pixel| bits << 1 | u8::from(pixel)))
            .collect();
        self.emit(&bytes, operands);
        Ok(())
    }
}

/// A little-endian number of `len` bytes.
pub fn number_target(offset: u32, len: u8) -> Target {
    match len {
        1 => Target::Field { offset, kind: FieldKind::Byte },
        2 => Target::Field { offset, kind: FieldKind::Word },
        _ => Target::Long { offset, len },
    }
}
