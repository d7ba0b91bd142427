//! Declaring names: labels, EQU and DEFL, imports, and the directives that scope them.

use std::ops::RangeInclusive;

use super::head::{Head, Operation};
use super::values::{Role, Target, in_range};
use super::{Operands, Pass};
use crate::asm::dialect::{Arithmetic, Directive, LabelPlace};
use crate::asm::errors::{Fallible, bad_expression, error, quote};
use crate::asm::expr::{Expr, Lookup, Stuck, Syntax, Value};
use crate::asm::output::Page;
use crate::asm::symbols::{Class, Declaration, FormulaId, Region, State};
use crate::asm::text::{self, Kind, NameId, Statement, Token, Unwritable, split_commas};
use crate::basic;
use crate::source::{Diagnostic, Sources, Span};

const ANY: RangeInclusive<i64> = i32::MIN as i64..=u32::MAX as i64;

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

    pub(super) fn equ(&mut self, label: &[Token], operands: Operands<'_>) -> Fallible {
        let (name, span) = self.named(label, operands)?;
        let here = self.calculator.here;
        let declaration = Declaration {
            state: State::Failed,
            class: Class::Constant,
            span,
            area: here.area,
            ..Declaration::default()
        };
        // The value is read in the scope that the name itself then ends.
        let parsed = self.with_page(operands).and_then(|[value, page]| {
            Ok((
                self.parse(operands, value)?,
                self.optional_now(operands, page, 0..=255, "a page")?,
            ))
        });
        let key = self.declare(name, declaration, self.rules.labels.constants_own_locals)?;
        let (expr, page) = parsed?;
        let Some(key) = key else { return Ok(()) };
        self.calculator.symbols.entry(key).now.state = State::Waiting;
        let outcome = self.constant(key, expr);
        let is_waiting = matches!(outcome, Err(Stuck::Unknown));
        let cause = (is_waiting || !self.values.guesses.is_empty())
            .then(|| self.add_formula(expr, Role::Symbol(key)));
        let symbol = &mut self.calculator.symbols.entry(key).now;
        symbol.cause = cause;
        symbol.page = page.map_or(symbol.page, |page| Page { number: page as u8, bank: None });
        match outcome {
            Ok(()) | Err(Stuck::Unknown) => Ok(()),
            Err(stuck) => {
                symbol.state = State::Failed;
                self.or_later::<()>(expr, Err(stuck)).map(drop)
            }
        }
    }

    /// Gives an EQU that had to wait its value, or its error.
    pub(super) fn settle_constant(&mut self, key: NameId, id: FormulaId) {
        let formula = &self.values.formulas[id.0 as usize];
        let (expr, site) = (formula.expr, formula.site);
        if let Err(stuck) = self.constant(key, expr) {
            self.calculator.symbols.entry(key).now.state = State::Failed;
            self.explain(expr, stuck, site);
        }
        self.report_warnings(site);
    }

    /// In µSource an EQU has 16 bits.
    fn constant(&mut self, key: NameId, expr: Expr) -> Result<(), Stuck> {
        let has_16_bits = self.rules.arithmetic == Arithmetic::Real;
        let range = if has_16_bits { -0x8000..=0xffff } else { ANY };
        let value = self.calculator.integer(expr, range.clone(), Lookup::Wait, &self.output)?;
        let value = in_range(value, range, "an EQU", expr.span).map_err(Stuck::Fault)?;
        let is_negative = has_16_bits && value < 0;
        let is_relocatable = self.relocation.is_used
            && self.calculator.shifted(expr, 1, Lookup::Wait, &self.output) == Some(value + 1);
        let page = self.output.page(u32::from(value as u16));
        let symbol = &mut self.calculator.symbols.entry(key).now;
        symbol.state = State::Known(if is_negative { value + 0x10000 } else { value } as f64);
        (symbol.is_negative, symbol.is_relocatable, symbol.page) =
            (is_negative, is_relocatable, Page { bank: None, ..page });
        Ok(())
    }

    pub(super) fn defl(&mut self, label: &[Token], operands: Operands<'_>) -> Fallible {
        let (name, span) = self.named(label, operands)?;
        let value = operands
            .split(1)
            .and_then(|[value]| self.integer_now(operands, value, ANY, "a variable"));
        self.assign(name, span, value.clone().unwrap_or_default())?;
        value.map(drop)
    }

    /// Sets a variable; without a value, its uses stay quiet.
    pub(super) fn assign(&mut self, name: NameId, span: Span, value: Option<i64>) -> Fallible {
        let state = value
            .map_or(State::Failed, |value| State::Known(self.rules.arithmetic.wrap(value as f64)));
        let area = self.calculator.here.area;
        let declaration = Declaration {
            state,
            class: Class::Variable,
            span,
            area,
            cause: self.values.cause,
            ..Declaration::default()
        };
        self.declare(name, declaration, self.rules.labels.constants_own_locals).map(drop)
    }

    /// Declares BASIC's variables and the `-D`s, which come before everything.
    pub(super) fn import(&mut self, sources: &Sources) {
        for &(name, text) in &self.job.defines {
            if let Err(error) = self.import_define(name, text, sources) {
                self.report(error);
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

    fn names_in(&self, operands: Operands<'_>) -> Fallible<Vec<NameId>> {
        if operands.tokens.is_empty() {
            self.only_name(operands)?;
        }
        split_commas(operands.tokens)
            .map(|tokens| self.only_name(Operands { tokens, ..operands }))
            .collect()
    }

    pub(super) fn local(&mut self, operands: Operands<'_>) -> Fallible {
        self.calculator.scope.end_auto_locals();
        for name in self.names_in(operands)? {
            if !self.calculator.scope.make_local(&mut self.calculator.names, name) {
                return Err(error(operands.whole(), "LOCAL is outside any PROC, macro or repeat"));
            }
        }
        Ok(())
    }

    /// Every symbol is public to the linker, so this only checks that the names exist.
    pub(super) fn public(&mut self, operands: Operands<'_>) -> Fallible {
        self.names_in(operands)?;
        for name in split_commas(operands.tokens) {
            let expr = self.parse(operands, name)?;
            self.store(expr, Target::Check);
        }
        Ok(())
    }

    pub(super) fn proc(&mut self, directive: Directive, operands: Operands<'_>) -> Fallible {
        let scope = &mut self.calculator.scope;
        scope.end_auto_locals();
        if directive == Directive::Proc {
            self.procs.push((operands.whole(), scope.depth()));
            scope.enter(Region::Block);
        } else {
            let (_, depth) = self
                .procs
                .pop()
                .ok_or_else(|| error(operands.whole(), "this ENDP has no PROC before it"))?;
            scope.leave_to(depth);
        }
        operands.none()
    }

    pub(super) fn module(&mut self, directive: Directive, operands: Operands<'_>) -> Fallible {
        if directive == Directive::Module {
            let name = self.only_name(operands)?;
            if self.calculator.scope.enter_module(self.calculator.names.text(name)) {
                return Ok(());
            }
            return Err(error(operands.whole(), "modules are nested too deeply"));
        }
        if !self.calculator.scope.leave_module() {
            return Err(error(
                operands.whole(),
                format!("this {} has no MODULE before it", operands.name()),
            ));
        }
        operands.none()
    }
}
