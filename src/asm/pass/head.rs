//! Divides a statement into its label and its operation.

use super::Pass;
use crate::asm::dialect::{Directive, LabelPlace, Word};
use crate::asm::text::{Kind, NameId, Statement, Token};
use crate::z80::isa::Mnemonic;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    None,
    Instruction(Mnemonic),
    Directive(Directive),
    /// By its key.
    Macro(NameId),
    Unknown,
}

impl From<Word> for Operation {
    #[inline]
    fn from(word: Word) -> Self {
        match (word.mnemonic, word.directive) {
            (Some(mnemonic), _) => Self::Instruction(mnemonic),
            (_, Some(directive)) => Self::Directive(directive),
            _ => Self::Unknown,
        }
    }
}

pub struct Head<'s> {
    /// Without its colon. It is one word unless it is wrong or has an offset.
    pub label: &'s [Token],
    pub has_colon: bool,
    pub operation: Operation,
    /// From the operation on.
    pub rest: &'s [Token],
}

impl Pass<'_> {
    #[inline]
    pub(super) fn head<'s>(&self, statement: &'s Statement) -> Head<'s> {
        let mut tokens = statement.tokens.as_slice();
        if self.rules.labels.line_numbers
            && let [Token { kind: Kind::Number, .. }, rest @ ..] = tokens
        {
            tokens = rest;
        }
        let (label, rest) = tokens.split_at(self.label_length(statement, tokens));
        let has_colon =
            !label.is_empty() && rest.first().is_some_and(|next| next.kind == Kind::Colon);
        let rest = &rest[usize::from(has_colon)..];
        let operation = rest.first().map_or(Operation::None, |token| self.operation(token));
        Head { label, has_colon, operation, rest }
    }

    #[inline]
    pub(super) fn operation(&self, token: &Token) -> Operation {
        let names = &self.calculator.names;
        let word = names.word(token.name);
        let may_be_macro =
            word.is_added || !word.is_operation() || self.rules.macros.replace_any_word;
        if may_be_macro && self.macros.contains_key(&names.key(token.name)) {
            return Operation::Macro(names.key(token.name));
        }
        (*word).into()
    }

    /// How many of `tokens` are the label.
    #[inline]
    fn label_length(&self, statement: &Statement, tokens: &[Token]) -> usize {
        let Some(first) = tokens.first() else { return 0 };
        let at_margin = statement.at_margin && first.start == 0;
        let second = tokens.get(1);
        let is_label = match self.rules.labels.place {
            LabelPlace::Anywhere => {
                first.kind == Kind::Word && self.is_free_label(first, second, at_margin)
            }
            _ if at_margin => return self.margin_label_length(statement, tokens),
            LabelPlace::Margin => false,
            LabelPlace::MarginOrMarked => {
                second.is_some_and(|second| self.marks_label(first, second))
            }
        };
        is_label.into()
    }

    /// Whether `second` is a colon or a directive that needs a name, which `first` can be.
    #[inline]
    fn marks_label(&self, first: &Token, second: &Token) -> bool {
        let names = &self.calculator.names;
        if second.kind == Kind::Colon {
            let word = names.word(first.name);
            return first.kind == Kind::Word && (word.mnemonic.is_none() || word.is_added);
        }
        matches!(
            names.word(second.name).directive,
            Some(Directive::Equ | Directive::Defl | Directive::Macro)
        ) && first.kind == Kind::Word
            && self.operation(first) == Operation::Unknown
    }

    fn is_free_label(&self, first: &Token, second: Option<&Token>, at_margin: bool) -> bool {
        let names = &self.calculator.names;
        let names_something = second.is_some_and(|second| {
            let directive = names.word(second.name).directive;
            second.kind == Kind::Colon
                || matches!(directive, Some(Directive::Equ | Directive::Defl | Directive::Macro))
        });
        let is_alone_or_before_operation =
            || second.is_none_or(|second| self.operation(second) != Operation::Unknown);
        match self.operation(first) {
            Operation::Unknown => is_alone_or_before_operation() || names_something || at_margin,
            Operation::Macro(_) => names_something,
            _ if names.word(first.name).is_added => {
                names_something || at_margin && is_alone_or_before_operation()
            }
            _ => second.is_some_and(|second| second.kind == Kind::Colon),
        }
    }

    /// A label lasts to the first space, so that one with a parameter in it is still a label.
    fn margin_label_length(&self, statement: &Statement, tokens: &[Token]) -> usize {
        let is_part = |[before, token]: &&[Token; 2]| {
            before.end == token.start
                && token.kind != Kind::Colon
                && statement.text_of(token) != "="
        };
        let length = 1 + tokens.array_windows().take_while(is_part).count();
        if length == 1 && self.is_unindented_directive(&tokens[0], tokens.get(1)) {
            0
        } else {
            length
        }
    }

    /// A directive in the label column is taken as one where it cannot be meant as a label.
    fn is_unindented_directive(&self, first: &Token, second: Option<&Token>) -> bool {
        let Operation::Directive(directive) = self.operation(first) else { return false };
        if self.calculator.in_rem || self.definition.is_some() && directive != Directive::EndStruct
        {
            return false;
        }
        match second {
            Some(second) => {
                let is_operation = self.operation(second) != Operation::Unknown
                    || self.structures.contains_key(&second.name)
                    || self.rules.labels.numbered
                        && self.calculator.names.text(second.name).starts_with('.');
                second.kind != Kind::Colon
                    && (!is_operation || self.spellings.unindented_directives)
            }
            None => match directive {
                Directive::Else | Directive::EndIf => {
                    self.blocks.last().is_some_and(|block| block.needs_endif())
                }
                Directive::EndMacro | Directive::EndRepeat => true,
                Directive::Dephase => self.output.phase.is_some(),
                Directive::Test(_) => self.tests.is_open(),
                Directive::End => false,
                _ => self.spellings.unindented_directives,
            },
        }
    }
}
