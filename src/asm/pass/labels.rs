//! Labels, and the rules for declaring any name.

use super::head::{Head, Operation};
use super::{Operands, Pass};
use crate::asm::dialect::LabelPlace;
use crate::asm::errors::{Fallible, bad_expression, error, quote};
use crate::asm::symbols::{Class, Declaration, State};
use crate::asm::text::{Kind, NameId, Statement, Token};
use crate::source::{Diagnostic, Span};

impl Pass<'_> {
    pub(super) fn declare_label(&mut self, statement: &Statement, head: &Head<'_>) {
        if let Err(error) = self.try_declare_label(statement, head) {
            self.report_in(statement, error);
        }
    }

    fn try_declare_label(&mut self, statement: &Statement, head: &Head<'_>) -> Fallible {
        let span = statement.span(head.label);
        let here = self.calculator.here;
        let declaration = Declaration {
            span,
            area: here.area,
            page: here.page,
            cause: self.values.cause,
            is_relocatable: here.is_relocatable,
            ..Declaration::default()
        };
        let (name, offset, owns_locals) = match (head.label, self.rules.labels.numbered) {
            ([name], _) if name.kind == Kind::Word => {
                (name.name, 0, !self.has_call_number(statement, name))
            }
            (label, true) => match self.decorated_label(statement, label, head) {
                Some(decorated) => decorated,
                None => return Err(self.not_a_label(statement, head.label)),
            },
            _ => return Err(self.not_a_label(statement, head.label)),
        };
        self.warn_if_meant_as_operation(statement, head);
        self.tests.note_label(self.output.location(), span);
        let state = State::Known((here.address + offset).into());
        self.declare(name, Declaration { state, ..declaration }, owns_locals).map(drop)
    }

    /// A label that a macro makes unique with `$n` is in effect a local one.
    fn has_call_number(&mut self, statement: &Statement, name: &Token) -> bool {
        let text = statement.text_of(name);
        statement.is_substituted()
            && self.rules.macros.call_number.is_some()
            && self.current_call().is_some_and(|call| text.contains(&format!("{:03}", call.number)))
    }

    /// `1`, `!name`, `>name`, `name+1` and `name+*`: the name, its offset, and whether it owns locals.
    fn decorated_label(
        &mut self,
        statement: &Statement,
        label: &[Token],
        head: &Head<'_>,
    ) -> Option<(NameId, u32, bool)> {
        let texts: Vec<&str> = label.iter().map(|token| statement.text_of(token)).collect();
        let name = |index: usize| {
            Some(label[index]).filter(|token| token.kind == Kind::Word).map(|token| token.name)
        };
        match texts[..] {
            [digits] => Some((
                self.calculator
                    .scope
                    .declare_numbered(&mut self.calculator.names, digits.parse().ok()?),
                0,
                false,
            )),
            ["!", _] => Some((name(1)?, 0, false)),
            [">", _] => Some((name(1)?, 0, true)),
            [_, "+", "*"] => Some((name(0)?, self.immediate_offset(statement, head)?, true)),
            [_, "+", digit] if digit.len() == 1 => Some((name(0)?, digit.parse().ok()?, true)),
            _ => None,
        }
    }

    #[cold]
    pub(super) fn not_a_label(&self, statement: &Statement, label: &[Token]) -> Diagnostic {
        let (text, span) = (statement.text_across(label), statement.span(label));
        if let Some(odd) =
            label.iter().find(|token| matches!(token.kind, Kind::Stray | Kind::OpenComment))
        {
            return self.calculator.unexpected(statement, odd, "a label");
        }
        let error = bad_expression(span, format!("{} cannot be a label", quote(text)));
        let is_number = text.bytes().all(|byte| byte.is_ascii_digit());
        let advice = self.rules.elsewhere(&quote(text), |other| {
            is_number && (other.labels.numbered || other.labels.line_numbers)
                || other.lexical.c_comments && (text.starts_with("//") || text.starts_with("/*"))
                || other.labels.numbered && text.contains('+')
                || other.lexical.name_parts.iter().any(|&part| text.as_bytes().contains(&part))
        });
        error.with_help(advice.unwrap_or_else(|| {
            "a label starts with a letter, and has letters, digits and `_`".into()
        }))
    }

    /// `ret` in the label column is a label, which is seldom what was meant.
    fn warn_if_meant_as_operation(&mut self, statement: &Statement, head: &Head<'_>) {
        let [label] = head.label else { return };
        if head.has_colon
            || head.operation != Operation::None
            || self.rules.labels.place == LabelPlace::Anywhere
        {
            return;
        }
        let what = match self.operation(label) {
            Operation::Instruction(_) if !self.calculator.names.word(label.name).is_added => {
                "an instruction"
            }
            Operation::Macro(_) => "a call of the macro",
            _ => return,
        };
        let message = format!(
            "{} is in the label column, so it is a label and not {what}",
            quote(statement.text_of(label))
        );
        let warning = Diagnostic::warning(message).at(statement.span_of(label));
        self.report(warning.with_help("indent it, or add a colon if it is a label"));
    }

    /// Declares `name` as seen from here. Gives its key, unless an earlier declaration stands.
    pub(super) fn declare(
        &mut self,
        name: NameId,
        mut declaration: Declaration,
        owns_locals: bool,
    ) -> Fallible<Option<NameId>> {
        let calculator = &mut self.calculator;
        let is_numbered =
            calculator.names.text(name).starts_with(|first: char| first.is_ascii_digit());
        let (full, is_local) = if is_numbered {
            (name, true)
        } else {
            calculator.scope.declaring(&mut calculator.names, name)
        };
        let key = calculator.names.key(full);
        if owns_locals
            && (!is_local || calculator.scope.in_test() && !calculator.names.word(name).has_sigil)
        {
            calculator.scope.set_owner(full);
        }
        declaration.spelling = full;
        if declaration.class == Class::Label
            && (is_local || !owns_locals && self.rules.macros.call_number.is_some())
        {
            declaration.class = Class::Local;
        }
        match calculator.symbols.get(key).filter(|entry| entry.is_declared()).map(|entry| entry.now)
        {
            Some(first) if first.class == Class::Import && self.rules.labels.first_wins => {
                return Ok(None);
            }
            Some(first)
                if (first.class, declaration.class) == (Class::Variable, Class::Variable) => {}
            Some(first) => {
                let text = quote(&self.shown_name(full));
                let is_manuals = !is_local
                    && first.class != Class::Variable
                    && declaration.class != Class::Variable;
                return self
                    .redeclared(&text, declaration.span, first.span, is_manuals)
                    .map(|()| None);
            }
            None => {}
        }
        calculator.symbols.declare(key, declaration);
        Ok(Some(key))
    }

    /// `is_manuals` says whether a µSource program could have declared it, so that the first may win.
    #[cold]
    pub(super) fn redeclared(
        &mut self,
        name: &str,
        span: Span,
        first: Span,
        is_manuals: bool,
    ) -> Fallible {
        let message = format!("{name} is declared twice");
        let first = Some(first).filter(|first| *first != span);
        if !(self.rules.labels.first_wins && is_manuals) {
            return Err(error(span, message).with_related(first, "it is first declared here"));
        }
        let warning =
            Diagnostic::warning(message).at(span).with_label("this declaration is ignored");
        self.report(match first {
            Some(_) => warning.with_related(first, "the first one stands"),
            None => warning
                .with_help("to give each call of a macro its own label, use `.name` or `name$n`"),
        });
        Ok(())
    }

    pub(super) fn named(
        &self,
        label: &[Token],
        operands: Operands<'_>,
    ) -> Fallible<(NameId, Span)> {
        match label {
            [] => Err(bad_expression(
                operands.whole(),
                format!("{} needs a label before it", operands.name()),
            )),
            [name] | [_, name]
                if name.kind == Kind::Word && (label.len() == 1 || self.rules.labels.numbered) =>
            {
                Ok((name.name, operands.statement.span_of(name)))
            }
            _ => Err(self.not_a_label(operands.statement, label)),
        }
    }
}
