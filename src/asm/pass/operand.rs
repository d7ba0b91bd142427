//! Taking a statement's operands apart.

use super::Operands;
use crate::asm::errors::{Fallible, bad_expression, bad_operands, quote};
use crate::asm::text::{Token, split_commas};
use crate::source::Span;

impl<'s> Operands<'s> {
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
}
