//! Names from outside the module: BASIC's variables, `-D`, and other modules' symbols.

use super::Pass;
use crate::asm::errors::{Fallible, bad_expression, quote};
use crate::asm::expr::{Lookup, Stuck, Syntax, Value};
use crate::asm::output::Page;
use crate::asm::symbols::{Class, Declaration, State};
use crate::asm::text::{self, Statement, Unwritable};
use crate::basic;
use crate::source::{Sources, Span};

impl Pass<'_> {
    /// Declares BASIC's variables and the `-D`s, which come before everything.
    pub(super) fn import(&mut self, sources: &Sources) {
        for &(name, text) in &self.job.defines {
            if let Err(error) = self.import_define(name, text, sources) {
                self.report(error);
                let key = self.calculator.names.intern(name);
                let failed = Declaration {
                    state: State::Failed,
                    class: Class::Import,
                    ..Declaration::default()
                };
                self.calculator.symbols.declare(self.calculator.names.key(key), failed);
            }
        }
        for (name, value) in self
            .job
            .options
            .environment
            .map(|environment| environment.numbers())
            .unwrap_or_default()
        {
            self.import_number(&name, value, Span::default());
        }
    }

    fn import_define(&mut self, name: &str, span: Span, sources: &Sources) -> Fallible {
        let text = sources.text(span);
        if self.rules.text_defines {
            let name = self.calculator.names.intern(name);
            self.defines.insert(name, text);
            return Ok(());
        }
        if name.ends_with('$') {
            let unquoted =
                text.strip_prefix('"').and_then(|text| text.strip_suffix('"')).unwrap_or(text);
            let bytes = text::spectrum_text(unquoted, false);
            let bytes = bytes.map_err(|Unwritable(character, _)| {
                bad_expression(span, basic::lacks(character))
            })?;
            self.calculator.system.define_string(name, bytes);
            return Ok(());
        }
        let mut statement = Statement::default();
        statement.set_text(text, span.start);
        statement.lex(self.lexer, &mut self.calculator.names);
        let expr = self.calculator.parse(&statement, &statement.tokens, Syntax::Plain)?;
        let value = match self.calculator.value(expr, Lookup::Wait, &self.output) {
            Ok(Value::Number(value)) => value,
            Ok(Value::Text { code: Some(code), .. }) => code.into(),
            Err(Stuck::Fault(error)) => return Err(error),
            _ => {
                let error = bad_expression(span, format!("{} is not a number", quote(text)));
                return Err(
                    error.with_help("to import text, end the name in `$`, as in `-D 'a$=hello'`")
                );
            }
        };
        self.import_number(name, value, span);
        Ok(())
    }

    fn import_number(&mut self, name: &str, value: f64, span: Span) {
        let spelling = self.calculator.names.intern(name);
        let key = self.calculator.names.key(spelling);
        if !self.calculator.symbols.is_declared(key) {
            let declaration = Declaration {
                state: State::Known(value),
                class: Class::Import,
                spelling,
                span,
                ..Declaration::default()
            };
            self.calculator.symbols.declare(key, declaration);
        }
    }

    /// Other modules' symbols stand for the names that this one mentions and does not declare.
    pub(super) fn declare_externals(&mut self) {
        for symbol in &self.job.options.linking.externals {
            let spelling = self.calculator.names.intern(&symbol.name);
            let key = self.calculator.names.key(spelling);
            if self.calculator.symbols.get(key).is_some_and(|entry| !entry.is_declared()) {
                let number = symbol.location().ram_bank().map_or(0, |bank| bank.0);
                let declaration = Declaration {
                    state: State::Known(symbol.value.into()),
                    class: Class::External,
                    spelling,
                    page: Page { number, bank: symbol.bank },
                    ..Declaration::default()
                };
                self.calculator.symbols.declare(key, declaration);
            }
        }
    }
}
