//! Macros: recording a body, and calling it.

use std::rc::Rc;

use super::frames::Source;
use super::head::Operation;
use super::{Call, Operands, Pass};
use crate::asm::dialect::{ArgumentCount, Directive};
use crate::asm::errors::{Fallible, bad_macro, no_room, quote};
use crate::asm::expand::{Body, Parameters, Replay, split_arguments};
use crate::asm::limits;
use crate::asm::text::{Kind, NameId, Statement, Token, split_commas};
use crate::image::ExpansionId;
use crate::source::{Diagnostic, Span};

pub struct Macro {
    /// `None` if its definition was wrong, so that its calls stay quiet.
    body: Option<Rc<Body>>,
    pub name: NameId,
    span: Span,
}

impl Pass<'_> {
    pub(super) fn define_macro(&mut self, label: &[Token], operands: Operands<'_>) -> Fallible {
        let (name, list) = match (label, operands.tokens) {
            ([], [name, Token { kind: Kind::Comma, .. }, list @ ..] | [name, list @ ..]) => {
                (Some(name), list)
            }
            ([name], list) => (Some(name), list),
            (_, list) => (None, list),
        };
        let parameters = self.parameters(operands.statement, list);
        let body = Body::new(parameters.clone().unwrap_or(Parameters::Named(Vec::new())), true);
        let body = self.record(body, Directive::Macro, operands);
        self.calculator.scope.end_auto_locals();
        let Some(name) = name.filter(|name| name.kind == Kind::Word) else {
            return Err(bad_macro(
                operands.statement.whole(),
                "a macro needs a name of letters and digits",
            ));
        };
        let (text, span) =
            (quote(operands.statement.text_of(name)), operands.statement.span_of(name));
        let (key, word) =
            (self.calculator.names.key(name.name), self.calculator.names.word(name.name));
        if word.is_operation() && !word.is_added && !self.rules.macros.replace_any_word {
            return Err(bad_macro(
                span,
                format!("{text} is an instruction or directive, so it cannot name a macro"),
            ));
        }
        if let Some(first) =
            self.macros.get(&key).map(|first| first.span).filter(|_| !self.rules.macros.nested)
        {
            return self.redeclared(&text, span, first, true);
        }
        let sound = body.as_ref().ok().filter(|_| parameters.is_ok()).cloned();
        self.macros.insert(key, Macro { body: sound, name: name.name, span });
        parameters.and(body).map(drop)
    }

    fn parameters(&self, statement: &Statement, mut list: &[Token]) -> Fallible<Parameters> {
        let may_be_lettered = self.rules.macros.lettered_parameters;
        let is_bracketed = matches!(list, [first, .., last] if first.kind == Kind::Open && last.kind == Kind::Close);
        if is_bracketed && may_be_lettered {
            list = &list[1..list.len() - 1];
        }
        let is_lettered = may_be_lettered
            && (statement.text_across(list).contains('#') || is_bracketed && list.is_empty());
        let (mut letters, mut keys) = (Vec::new(), Vec::new());
        for parameter in split_commas(list) {
            let (text, span) = (statement.text_across(parameter), statement.span(parameter));
            let is_repeated = match (text.as_bytes(), parameter) {
                ([b'#', letter] | [letter], _) if is_lettered && letter.is_ascii_alphabetic() => {
                    letters.push(letter.to_ascii_lowercase());
                    letters[..letters.len() - 1].contains(&letter.to_ascii_lowercase())
                }
                _ if is_lettered => {
                    return Err(bad_macro(span, "expected a parameter from `#A` to `#Z`"));
                }
                (_, [name]) if name.kind == Kind::Word && keys.len() < limits::PARAMETERS => {
                    keys.push(self.calculator.names.key(name.name));
                    keys[..keys.len() - 1].contains(&keys[keys.len() - 1])
                }
                (_, [name]) if name.kind == Kind::Word => {
                    return Err(bad_macro(
                        span,
                        format!(
                            "a macro cannot pass the limit of {} parameters",
                            limits::PARAMETERS
                        ),
                    ));
                }
                _ => return Err(bad_macro(span, "expected the name of a parameter")),
            };
            if is_repeated {
                return Err(bad_macro(
                    span,
                    format!("the parameter {} is listed twice", quote(text)),
                ));
            }
        }
        Ok(if is_lettered { Parameters::Lettered(letters) } else { Parameters::Named(keys) })
    }

    /// Reads statements into `body` up to the end that matches `opener`.
    pub(super) fn record(
        &mut self,
        mut body: Body,
        opener: Directive,
        operands: Operands<'_>,
    ) -> Fallible<Rc<Body>> {
        let verbatim = opener == Directive::Macro && self.rules.macros.nested;
        let (mut statement, mut depth, site) = (Statement::default(), 0_usize, self.site);
        let mut nested_macro = None;
        while self.read_from_frame(&mut statement, verbatim) {
            let head = self.head(&statement);
            let (address, offset) = (self.output.location().address, self.output.bytes.len());
            self.listing.begin(&statement, head.label, self.site, address, offset, false);
            match head.operation {
                Operation::Directive(Directive::EndMacro | Directive::EndRepeat) if depth == 0 => {
                    if let [_, extra, ..] = head.rest {
                        self.report(bad_macro(
                            statement.span_of(extra),
                            "nothing may follow the end of a macro or repeat",
                        ));
                    }
                    if !head.label.is_empty() {
                        statement.tokens.truncate(statement.tokens.len() - head.rest.len());
                        statement
                            .text
                            .truncate(statement.tokens.last().map_or(0, |last| last.end as usize));
                        body.push(&statement, &self.macro_rules, &self.calculator.names);
                    }
                    self.site.expansion = site.expansion;
                    return nested_macro.map_or_else(|| Ok(body.into()), Err);
                }
                Operation::Directive(Directive::EndMacro | Directive::EndRepeat) => depth -= 1,
                Operation::Directive(Directive::Macro)
                    if opener == Directive::Macro && !self.rules.macros.nested =>
                {
                    let error =
                        bad_macro(statement.whole(), "a macro cannot be defined inside another");
                    let error =
                        error.with_related(operands.statement.whole(), "this one has had no ENDM");
                    nested_macro.get_or_insert(error);
                    depth += 1;
                }
                Operation::Directive(
                    Directive::Macro | Directive::Repeat | Directive::ForEach | Directive::While,
                ) => depth += 1,
                _ => {}
            }
            if !statement.tokens.is_empty()
                || self.listing.is_on() && !statement.text.trim().is_empty()
            {
                body.push(&statement, &self.macro_rules, &self.calculator.names);
            }
        }
        let closer = if opener == Directive::Macro { "ENDM" } else { "end" };
        let unclosed = || {
            bad_macro(
                operands.statement.whole(),
                format!("this {} has no {closer}", operands.name()),
            )
        };
        Err(nested_macro.unwrap_or_else(unclosed))
    }

    pub(super) fn call_macro(&mut self, key: NameId, operands: Operands<'_>) -> Fallible {
        let Some(Macro { body: Some(body), name, span: definition }) = self.macros.get(&key) else {
            return Ok(());
        };
        let unquote = matches!(body.parameters, Parameters::Lettered(_));
        if let Some(open) = operands.tokens.iter().find(|token| token.kind == Kind::OpenText) {
            return Err(self.calculator.unexpected(operands.statement, open, "an argument"));
        }
        let arguments = split_arguments(
            operands.statement,
            operands.tokens,
            unquote,
            self.rules.macros.list_brackets,
        );
        let (given, wanted, span) = (arguments.len(), body.parameters.len(), operands.whole());
        let fits = match self.rules.macros.argument_count {
            ArgumentCount::Exact => given == wanted || (given, wanted) == (0, 1),
            ArgumentCount::AtMost => given <= wanted,
            ArgumentCount::Any => true,
        };
        if !fits {
            let (name, plural) =
                (quote(self.calculator.names.text(*name)), if wanted == 1 { "" } else { "s" });
            let message = format!("{name} has {wanted} parameter{plural}, but is given {given}");
            return Err(bad_macro(span, message).with_related(*definition, "it is defined here"));
        }
        let (body, name) = (body.clone(), *name);
        if self.is_too_deep(span) {
            return Ok(());
        }
        let parent = self.site.expansion;
        let root = parent.map_or(span, |parent| self.calls[parent.0 as usize].root);
        let expansion = ExpansionId(self.calls.len() as u32);
        self.calls.push(Call { name, span, parent, root });
        self.call_number += 1;
        self.calculator.scope.end_auto_locals();
        self.push_frame(
            Source::Call(Replay::new(body, arguments, self.call_number)),
            Some(expansion),
            true,
        );
        Ok(())
    }

    pub(super) fn is_too_deep(&mut self, span: Span) -> bool {
        let is_too_deep = self.frames.len() > limits::MACRO_DEPTH;
        if is_too_deep {
            let message = format!("macros are nested past the limit of {}", limits::MACRO_DEPTH);
            self.abandon(
                no_room(span, message)
                    .with_help("a macro that calls itself needs a condition that stops it"),
            );
        }
        is_too_deep
    }

    pub(super) fn exit_macro(&mut self, operands: Operands<'_>) -> Fallible {
        let body = self.frames.iter().rposition(|frame| !matches!(frame.source, Source::File(..)));
        let body = body.ok_or_else(|| self.outside_macro(operands))?;
        while self.frames.len() > body {
            self.pop_frame();
        }
        operands.none()
    }

    pub(super) fn shift_arguments(&mut self, operands: Operands<'_>) -> Fallible {
        let outside = self.outside_macro(operands);
        self.current_call().ok_or(outside)?.arguments.shift();
        operands.none()
    }

    fn outside_macro(&self, operands: Operands<'_>) -> Diagnostic {
        bad_macro(operands.whole(), format!("{} is outside any macro", operands.name()))
    }

    pub(super) fn stray_end(&self, directive: Directive, operands: Operands<'_>) -> Diagnostic {
        let opener = if directive == Directive::EndMacro { "MACRO" } else { "repeat" };
        bad_macro(operands.whole(), format!("this {} has no {opener} before it", operands.name()))
    }
}
