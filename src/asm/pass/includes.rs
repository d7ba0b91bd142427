//! INCLUDE and INCBIN.

use super::frames::Source;
use super::{Operands, Pass};
use crate::asm::dialect::Directive;
use crate::asm::errors::{Fallible, bad_operands, error, no_room, out_of_range};
use crate::asm::expand::Cursor;
use crate::asm::limits;
use crate::asm::text::{Kind, Token};
use crate::source::{Include, Sources};

/// A file as a directive names it.
pub struct FileName<'s> {
    pub name: String,
    pub in_angle_brackets: bool,
    /// The operands after its comma.
    pub rest: Operands<'s>,
}

impl Pass<'_> {
    /// A backslash in a file's name is no escape, so the name is taken as it is written.
    pub(super) fn file_name<'s>(&self, operands: Operands<'s>) -> Fallible<FileName<'s>> {
        let (statement, tokens) = (operands.statement, operands.tokens);
        let text = operands.text();
        let closer = text.chars().next().and_then(|opener| {
            [('"', '"'), ('\'', '\''), ('<', '>')].into_iter().find(|pair| pair.0 == opener)
        });
        let (mut name, len) = match closer {
            Some((_, closer)) => text[1..]
                .split_once(closer)
                .map(|(name, _)| (name.to_string(), name.len() + 2))
                .unwrap_or_default(),
            None => text
                .split([' ', '\t', ','])
                .next()
                .map(|name| (name.to_string(), name.len()))
                .unwrap_or_default(),
        };
        if name.is_empty() {
            return Err(
                match tokens
                    .first()
                    .filter(|first| matches!(first.kind, Kind::Stray | Kind::OpenText))
                {
                    Some(odd) => self.calculator.unexpected(statement, odd, "a file's name"),
                    None => bad_operands(
                        operands.whole(),
                        format!("{} needs the name of a file", operands.name()),
                    ),
                },
            );
        }
        if text.starts_with(['“', '‘']) {
            return Err(self.calculator.unexpected(statement, &tokens[0], "a file's name"));
        }
        let mut rest = &tokens
            [tokens.partition_point(|token| ((token.start - tokens[0].start) as usize) < len)..];
        while let [join, more @ Token { kind: Kind::Text, .. }, after @ ..] = rest
            && statement.text_of(join) == ".."
        {
            name.push_str(statement.text_of(more).trim_matches(['"', '\'']));
            rest = after;
        }
        let tokens = match rest {
            [] => rest,
            [comma, after @ ..] if comma.kind == Kind::Comma => after,
            [extra, ..] => return Err(self.calculator.unexpected(statement, extra, "a comma")),
        };
        Ok(FileName {
            name,
            in_angle_brackets: text.starts_with('<'),
            rest: Operands { tokens, ..operands },
        })
    }

    /// A file of the library is included only once.
    pub(super) fn include(&mut self, operands: Operands<'_>, sources: &mut Sources) -> Fallible {
        let FileName { name, in_angle_brackets, rest } = self.file_name(operands)?;
        rest.none()?;
        let span = operands.statement.span(operands.tokens);
        let include = if in_angle_brackets {
            Include::Library { folder: "asm", name: &name }
        } else {
            Include::Quoted(&name)
        };
        let id = match sources.include(include, span) {
            Ok(id) => id,
            Err(problem) => {
                self.has_missing_file = true;
                return Err(error(span, problem.to_string()));
            }
        };
        if self.frames.last().is_some_and(|frame| frame.files >= limits::INCLUDE_DEPTH) {
            let message =
                format!("files include one another past the limit of {}", limits::INCLUDE_DEPTH);
            self.abandon(no_room(span, message).with_help("does a file include itself?"));
            return Ok(());
        }
        let file = sources.file(id).clone();
        let is_repeated = !self.included.insert(id);
        if !(is_repeated && file.path().is_none()) {
            let cursor = Cursor::plain(file.clone(), file.span());
            self.push_frame(
                Source::File(cursor, self.output.area),
                self.site.expansion,
                is_repeated,
            );
        }
        Ok(())
    }

    /// A negative offset or length counts back from the end of the file.
    pub(super) fn incbin(
        &mut self,
        directive: Directive,
        operands: Operands<'_>,
        sources: &mut Sources,
    ) -> Fallible {
        let FileName { name, rest, .. } = self.file_name(operands)?;
        let span = operands.statement.span(operands.tokens);
        let bytes = sources
            .include_binary(&name, span)
            .map_err(|problem| error(span, problem.to_string()))?;
        self.spent.read(bytes.len());
        self.spend(operands.statement);
        let bytes = match directive {
            Directive::IncludeHobeta => hobeta_data(&bytes)
                .ok_or_else(|| error(span, format!("`{name}` is not a whole Hobeta file")))?,
            _ => &bytes,
        };
        let size = bytes.len() as i64;
        let [offset, len] = rest.split(0)?;
        let offset = self.optional_now(rest, offset, -size..=size, "the offset")?.unwrap_or(0);
        let rest_of_file = &bytes[if offset < 0 { size + offset } else { offset } as usize..];
        let available = rest_of_file.len() as i64;
        let len = match self.optional_now(rest, len, -available..=i32::MAX.into(), "the length")? {
            Some(len) if len > available && !self.rules.lenient_sizes => {
                return Err(out_of_range(
                    span,
                    format!("`{name}` has only {available} bytes from there, not {len}"),
                ));
            }
            Some(len @ 0..) => len.min(available),
            len => available + len.unwrap_or(0),
        };
        self.emit(&rest_of_file[..len as usize], operands);
        Ok(())
    }
}

/// A Hobeta file has a header of 17 bytes, with the length of its data at offset 11.
fn hobeta_data(file: &[u8]) -> Option<&[u8]> {
    let (header, data) = file.split_first_chunk::<17>()?;
    data.get(..u16::from_le_bytes([header[11], header[12]]).into())
}
