//! Directives that only say something, and the wording of errors about unknown words.

use std::fmt::Write;

use super::head::{Head, Operation};
use super::values::Target;
use super::{Operands, Pass};
use crate::asm::dialect::{Directive, LabelPlace};
use crate::asm::errors::{Fallible, bad_expression, error, no_such_macro, quote};
use crate::asm::expr::{Lookup, Value};
use crate::asm::text::{self, Kind, NameId, Statement, split_commas};
use crate::source::{Diagnostic, Diagnostics, Severity, Span, nearest};
use crate::z80::isa::Shape;

impl Pass<'_> {
    pub(super) fn assert(&mut self, operands: Operands<'_>) -> Fallible {
        let condition = split_commas(operands.tokens).next().unwrap_or_default();
        let expr = self.parse(operands, condition)?;
        let message = operands.tokens.get(condition.len() + 1..).map(|tokens| {
            self.values.messages.push(unquoted(operands.statement.text_across(tokens)).into());
            self.values.messages.len() as u32 - 1
        });
        self.store(expr, Target::Assertion(message));
        Ok(())
    }

    pub(super) fn raise(&mut self, directive: Directive, operands: Operands<'_>) -> Fallible {
        let severity =
            if directive == Directive::Error { Severity::Error } else { Severity::Warning };
        self.report(Diagnostic::new(severity, unquoted(operands.text())).at(operands.whole()));
        Ok(())
    }

    pub(super) fn display(&mut self, operands: Operands<'_>) -> Fallible {
        let (mut message, mut format) = (String::new(), "/h".to_string());
        for tokens in split_commas(operands.tokens) {
            let text = operands.statement.text_across(tokens);
            if text.len() == 2 && text.starts_with('/') {
                format = text.to_ascii_lowercase();
                continue;
            }
            let expr = self.parse(operands, tokens)?;
            let value = self.calculator.value(expr, Lookup::Guess, &self.output);
            let _ = match (self.or_later(expr, value)?, format.as_str()) {
                (Some(Value::Text { bytes, .. }), _) => {
                    write!(message, "{}", String::from_utf8_lossy(&bytes))
                }
                (Some(Value::Number(value)), "/d") => write!(message, "{}", value as i64 as u32),
                (Some(Value::Number(value)), "/a") => {
                    write!(message, "0x{0:04X}, {0}", value as i64 as u32)
                }
                (Some(Value::Number(value)), "/b") => {
                    write!(message, "0b{:08b}", value as i64 as u8)
                }
                (Some(Value::Number(value)), "/c") => {
                    write!(message, "'{}'", char::from(value as i64 as u8))
                }
                (Some(Value::Number(value)), _) => write!(message, "0x{:04X}", value as i64 as u32),
                (None, _) => Ok(()),
            };
        }
        self.report(Diagnostic::new(Severity::Note, message).at(operands.whole()));
        Ok(())
    }

    pub(super) fn refuse(&self, operands: Operands<'_>) -> Diagnostic {
        let span = operands.statement.span_of(operands.keyword);
        error(span, format!("{}'s {} is not supported", self.rules.name, operands.name()))
    }

    /// The Lua itself is passed over, so that it gives no more errors.
    pub(super) fn refuse_lua(&mut self, operands: Operands<'_>) -> Fallible {
        let mut line = Statement::default();
        let is_end = |line: &Statement| {
            line.tokens.iter().any(|token| {
                line.text_of(token).trim_start_matches('.').eq_ignore_ascii_case("endlua")
            })
        };
        while self.read_from_frame(&mut line, true) && !is_end(&line) {}
        Err(self.refuse(operands))
    }

    #[cold]
    pub(super) fn unknown_operation(&self, head: &Head<'_>, operands: Operands<'_>) -> Diagnostic {
        let (statement, keyword) = (operands.statement, operands.keyword);
        if let [label] = head.label
            && !head.has_colon
            && let Some(error) = self.operation_as_label(statement, label)
        {
            return error;
        }
        let (text, span) = (statement.text_of(keyword), statement.span_of(keyword));
        if keyword.kind != Kind::Word && text != "=" {
            let error = self.calculator.unexpected(
                statement,
                keyword,
                "an instruction, directive or macro",
            );
            return if matches!(keyword.kind, Kind::Stray | Kind::OpenComment) {
                error
            } else {
                error.named("No Such Macro")
            };
        }
        let error = no_such_macro(
            span,
            format!("{} is not an instruction, a directive or a macro", quote(text)),
        );
        if self.log.errors() >= Diagnostics::LIMIT {
            return error;
        }
        let is_label = head.label.is_empty()
            && operands
                .tokens
                .first()
                .is_none_or(|next| self.operation(next) != Operation::Unknown);
        let advice = self
            .rules
            .elsewhere(&quote(text), |other| other.has_operation(&text.to_ascii_lowercase()))
            .or_else(|| {
                self.nearest_operation(text).map(|nearest| format!("did you mean `{nearest}`?"))
            })
            .or_else(|| is_label.then(|| "if it is a label, start it in the first column".into()));
        advice.into_iter().fold(error, Diagnostic::with_help)
    }

    /// An operation in the label column leaves its operand where an operation should be.
    fn operation_as_label(&self, statement: &Statement, label: &text::Token) -> Option<Diagnostic> {
        let text = statement.text_of(label);
        let help = match self.operation(label) {
            Operation::Unknown => self
                .rules
                .elsewhere(&quote(text), |other| other.has_operation(&text.to_ascii_lowercase()))?,
            _ if self.calculator.in_rem => "put a space before it".into(),
            _ => {
                let anywhere = self.rules.elsewhere("an instruction there", |other| {
                    other.labels.place == LabelPlace::Anywhere
                });
                anywhere.map_or("indent it".into(), |advice| format!("indent it; {advice}"))
            }
        };
        let message = format!(
            "{} is in the label column, so it is a label, and what follows it is no instruction or macro",
            quote(text)
        );
        Some(no_such_macro(statement.whole(), message).with_help(help))
    }

    fn nearest_operation(&self, text: &str) -> Option<String> {
        let mut known: Vec<String> = self
            .macros
            .values()
            .map(|known| self.calculator.names.text(known.name).into())
            .collect();
        self.rules.each_word(|word, _| {
            let id = self.calculator.names.find(word).unwrap_or_default();
            known.extend(self.calculator.names.word(id).is_operation().then(|| word.into()));
        });
        nearest(text, known.iter().map(String::as_str)).map(String::from)
    }

    pub(super) fn spelling(&self, key: NameId) -> NameId {
        let spelling = self.calculator.symbols.get(key).map(|entry| entry.now.spelling);
        spelling.filter(|&spelling| spelling != NameId::NONE).unwrap_or(key)
    }

    /// A full name without the serial number that keeps it apart from its namesakes.
    pub(super) fn shown_name(&self, name: NameId) -> String {
        let parts = self.calculator.names.text(name).split('>');
        parts
            .enumerate()
            .map(|(index, part)| {
                if index == 0 {
                    part
                } else {
                    part.trim_start_matches(|character| character != '.')
                }
            })
            .collect()
    }

    #[cold]
    pub(super) fn undefined_name(&self, key: NameId, span: Span) -> Diagnostic {
        let name = self.shown_name(self.spelling(key));
        let error = bad_expression(span, format!("{} is not declared", quote(&name)));
        if self.log.errors() >= Diagnostics::LIMIT {
            return error;
        }
        let names = &self.calculator.names;
        let declared =
            self.calculator.symbols.declared().map(|(_, symbol)| names.text(symbol.spelling));
        let lower = name.to_ascii_lowercase();
        let is_register = |other: &crate::asm::dialect::Rules| {
            other.instructions.registers.iter().any(|(register, _)| *register == lower)
        };
        let advice = if names.word(key).register.is_some_and(|shape| shape < Shape::Nz) {
            Some("it is a register, which cannot be part of an expression".into())
        } else if lower.ends_with('h')
            && text::number(&format!("0{name}"), &self.rules.lexical).is_some()
        {
            Some(format!("a hex number starts with a digit: `0{name}`"))
        } else if self.macros.contains_key(&key) {
            Some("it is a macro, which has no value".into())
        } else {
            let nearest =
                nearest(names.text(key), declared).map(|nearest| match nearest.split_once('>') {
                    Some((same, _)) if same.eq_ignore_ascii_case(&name) => {
                        "one of that name is declared, but in another scope".into()
                    }
                    other => format!("did you mean `{}`?", other.map_or(nearest, |(name, _)| name)),
                });
            self.rules
                .elsewhere("this name for a register", is_register)
                .filter(|_| name.len() > 1)
                .or(nearest)
        };
        advice.into_iter().fold(error, Diagnostic::with_help)
    }
}

fn unquoted(text: &str) -> &str {
    text.strip_prefix('"').and_then(|text| text.strip_suffix('"')).unwrap_or(text)
}
