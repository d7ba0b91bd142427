//! Taking a statement's operands apart.

use super::lexer::{Kind, Token};
use super::names::{NameId, Names};
use super::statement::{Statement, split_commas};
use super::unexpected::unexpected;
use crate::asm::errors::{Fallible, bad_expression, bad_operands, quote};
use crate::source::Span;

/// A statement's operands.
#[derive(Clone, Copy)]
pub struct Operands<'s> {
    pub statement: &'s Statement,
    /// The instruction or directive.
    pub keyword: &'s Token,
    pub tokens: &'s [Token],
}

/// A file as a directive names it.
pub struct FileName<'s> {
    pub name: String,
    pub in_angle_brackets: bool,
    /// The operands after its comma.
    pub rest: Operands<'s>,
}

impl<'s> Operands<'s> {
    /// The same keyword with only some of its operands.
    pub fn with(self, tokens: &'s [Token]) -> Self {
        Self { tokens, ..self }
    }

    /// The keyword in capitals, for messages.
    pub fn name(self) -> String {
        self.statement.text_of(self.keyword).to_ascii_uppercase()
    }

    /// From the keyword on.
    #[inline]
    pub fn whole(self) -> Span {
        let end = self.tokens.last().unwrap_or(self.keyword).end;
        self.statement.span_at(self.keyword.start as usize..end as usize)
    }

    pub fn text(self) -> &'s str {
        self.statement.text_across(self.tokens)
    }

    pub fn span_or_keyword(self, tokens: &[Token]) -> Span {
        if tokens.is_empty() { self.whole() } else { self.statement.span(tokens) }
    }

    /// Refuses any operand.
    pub fn none(self) -> Fallible {
        if self.tokens.is_empty() {
            return Ok(());
        }
        let message = format!("{} takes no operands, but has {}", self.name(), quote(self.text()));
        Err(bad_operands(self.statement.span(self.tokens), message))
    }

    /// From `least` to `N` operands. Those left out have no tokens.
    pub fn split<const N: usize>(self, least: usize) -> Fallible<[&'s [Token]; N]> {
        let mut pieces = split_commas(self.tokens);
        let operands = [(); N].map(|()| pieces.next().unwrap_or_default());
        if let Some(extra) = pieces.next() {
            let plural = if N == 1 { "" } else { "s" };
            let message = format!("{} takes at most {N} operand{plural}", self.name());
            return Err(bad_operands(self.span_or_keyword(extra), message));
        }
        if operands[..least].iter().any(|operand| operand.is_empty()) {
            let needs = if least == 1 { "a value".into() } else { format!("{least} operands") };
            return Err(bad_expression(self.whole(), format!("{} needs {needs}", self.name())));
        }
        Ok(operands)
    }

    /// Refuses a list with nothing in it.
    #[inline]
    pub fn some(self) -> Fallible {
        if self.tokens.is_empty() { self.split::<1>(1).map(drop) } else { Ok(()) }
    }

    /// A value, and the page that may follow it in a dialect that has pages.
    pub fn value_and_page(self, has_pages: bool) -> Fallible<[&'s [Token]; 2]> {
        if has_pages { self.split(1) } else { Ok([self.split::<1>(1)?[0], &[]]) }
    }

    /// The one string that is the operand, as it is written.
    pub fn only_string(self) -> Fallible<String> {
        match (self.tokens, self.text()) {
            ([only], text) if only.kind == Kind::Text && text.ends_with(&text[..1]) => {
                Ok(text[1..text.len() - 1].replace(&text[..1].repeat(2), &text[..1]))
            }
            _ => Err(bad_expression(self.whole(), format!("{} takes one string", self.name()))),
        }
    }

    pub fn only_name(self) -> Fallible<NameId> {
        match self.tokens {
            [name] if name.kind == Kind::Word => Ok(name.name),
            tokens => Err(bad_expression(
                self.span_or_keyword(tokens),
                format!("{} takes one name", self.name()),
            )),
        }
    }

    /// One name or more.
    pub fn name_list(self) -> Fallible<Vec<NameId>> {
        if self.tokens.is_empty() {
            self.only_name()?;
        }
        split_commas(self.tokens).map(|tokens| self.with(tokens).only_name()).collect()
    }

    /// A backslash in a file's name is no escape, so the name is taken as it is written.
    pub fn file_name(self, names: &Names) -> Fallible<FileName<'s>> {
        let (statement, tokens) = (self.statement, self.tokens);
        let text = self.text();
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
                    Some(odd) => unexpected(statement, odd, "a file's name", names),
                    None => bad_operands(
                        self.whole(),
                        format!("{} needs the name of a file", self.name()),
                    ),
                },
            );
        }
        if text.starts_with(['“', '‘']) {
            return Err(unexpected(statement, &tokens[0], "a file's name", names));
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
            [extra, ..] => return Err(unexpected(statement, extra, "a comma", names)),
        };
        Ok(FileName { name, in_angle_brackets: text.starts_with('<'), rest: self.with(tokens) })
    }
}

/// Divides two operands that have no comma between them. The second may be missing.
pub fn split_juxtaposed<'s>(tokens: &'s [Token], names: &Names) -> (&'s [Token], &'s [Token]) {
    let word = |token: &Token| names.word(token.name);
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
