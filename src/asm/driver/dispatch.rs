//! Hands each statement to the code for its operation, with the parts that it needs.

use super::pass::Pass;
use crate::asm::dialect::{Backslash, CheckKind, Directive as D, LabelUse, Nesting, Test};
use crate::asm::directives::picture::picture_bytes;
use crate::asm::directives::{
    constants, data, incbin, labels, messages, placing, sections, unknown,
};
use crate::asm::errors::{Fallible, error};
use crate::asm::extension::{Event, Unknown};
use crate::asm::parts::Parts;
use crate::asm::read::{self, Head, Operation, Repeat};
use crate::asm::symbols::Region;
use crate::asm::testcases::{self, Checks};
use crate::asm::text::{NameId, Operands, Statement};
use crate::asm::values::Calculator;
use crate::image::{Content, Placement, Spot};
use crate::source::{Severity, Sources};

impl Pass<'_> {
    /// Goes on until only `depth` frames are left.
    pub(super) fn assemble_statements(&mut self, depth: usize, sources: &mut Sources) {
        let rules = self.parts.symbols.names().rules();
        let is_rewritten = rules.has_text_defines() || rules.lexical.backslash != Backslash::Stray;
        let mut statement = Statement::default();
        while self.next_statement(depth, &mut statement) {
            if self.parts.reader.frames().is_skimming() && !self.skim(&statement, sources) {
                continue;
            }
            match if is_rewritten { self.rewrite(&mut statement) } else { Ok(()) } {
                Ok(()) => self.carry_out(&statement, sources),
                failure => self.parts.log.report_failure(&statement, failure),
            }
        }
    }

    /// Substitutes in the first statement of a line, and leaves any others to be read next.
    #[inline]
    fn rewrite(&mut self, statement: &mut Statement) -> Fallible {
        let Parts { reader, symbols, log, .. } = &mut self.parts;
        let rules = symbols.names().rules();
        let may_divide = rules.lexical.backslash != Backslash::Stray;
        if may_divide {
            reader.frames_mut().divide(statement, symbols.names_mut(), log);
        }
        if rules.has_text_defines() {
            self.substitute_defines(statement)?;
        }
        let Parts { reader, symbols, values, layout, log, .. } = &mut self.parts;
        if rules.braces_give_text && !reader.conditions().is_skipping() {
            read::substitute_braces(statement, symbols, values, layout, log)?;
        }
        Ok(())
    }

    /// Warns if that takes the name of a check from a line of a test.
    #[inline]
    fn substitute_defines(&mut self, statement: &mut Statement) -> Fallible {
        let as_check = |statement: &Statement,
                        Parts { reader, symbols, layout, .. }: &Parts<'_>| {
            let head = reader.head(statement, symbols.names(), layout);
            testcases::hidden_check(head.operands()?, symbols.names())
        };
        let is_in_test =
            self.cases.current().is_some() && !self.parts.reader.conditions().is_skipping();
        let warning = if is_in_test { as_check(statement, &self.parts) } else { None };
        let Parts { reader, symbols, values, layout, log, .. } = &mut self.parts;
        read::substitute(statement, reader, symbols, values, layout, log)?;
        if let Some(warning) = warning.filter(|_| as_check(statement, &self.parts).is_none()) {
            self.parts.log.report(warning);
        }
        Ok(())
    }

    #[inline(always)]
    pub(super) fn carry_out(&mut self, statement: &Statement, sources: &mut Sources) {
        let outcome = self.statement(statement, sources);
        self.parts.log.report_failure(statement, outcome);
        self.parts.layout.turn_full_page();
        if self.script.is_some() {
            self.run_script(sources);
        }
    }

    /// Whether a statement after END is to be assembled, as part of a test.
    #[cold]
    fn skim(&mut self, statement: &Statement, sources: &mut Sources) -> bool {
        let Parts { reader, symbols, layout, log, .. } = &mut self.parts;
        if self.cases.current().is_some() {
            return true;
        }
        let head = reader.head(statement, symbols.names(), layout);
        if let Operation::Directive(D::Test(Test::Check(CheckKind::Expect))) = head.operation
            && let Some(warning) = head.operands().and_then(|it| self.cases.stray_check(it, layout))
        {
            log.report(warning);
        }
        let admitted = self.epilogue.admits(&head, sources, reader, symbols, layout, log);
        let is_admitted = matches!(admitted, Ok(true));
        log.report_failure(statement, admitted.map(drop));
        is_admitted
    }

    /// False once only `depth` frames are left.
    #[inline]
    fn next_statement(&mut self, depth: usize, statement: &mut Statement) -> bool {
        self.parts.values.sweep();
        loop {
            let Parts { reader, symbols, values, layout, log, .. } = &mut self.parts;
            if reader.frames().depth() <= depth {
                return false;
            } else if reader.frames_mut().read(statement, false, symbols.names_mut(), log) {
                return true;
            }
            let is_text = !reader.frames().in_repeat();
            read::end_frame(reader, symbols, values, layout, log);
            if is_text {
                self.extension.note(Event::EndOfText, &self.parts);
            }
        }
    }

    #[inline]
    fn statement(&mut self, statement: &Statement, sources: &mut Sources) -> Fallible {
        let Parts { reader, symbols, layout, encoder, listing, .. } = &mut self.parts;
        if statement.tokens.is_empty() && !listing.needs_comments() {
            return Ok(());
        }
        let head = reader.head(statement, symbols.names(), layout);
        if reader.conditions().is_skipping() {
            return self.skip(&head);
        }
        if listing.needs_comments() || self.placements.is_wanted() {
            return self.noting(&head, |pass| pass.assemble_and_note(&head, sources));
        }
        if let (Operation::Instruction(mnemonic), [], [_, operands @ ..]) =
            (head.operation, head.label, head.rest)
            && !reader.wording().offers_all()
            && encoder.plain_instruction(mnemonic, operands, symbols.names(), layout)
        {
            return Ok(());
        }
        self.assemble(&head, sources)
    }

    /// Follows the nesting of a statement that is not assembled.
    fn skip(&mut self, head: &Head<'_>) -> Fallible {
        let (Operation::Directive(directive), Some(operands)) = (head.operation, head.operands())
        else {
            if testcases::is_endtest(head, self.parts.symbols.names()) {
                self.parts.reader.conditions_mut().note_false_end(head.statement.span(head.label));
            }
            return Ok(());
        };
        let Parts { reader, symbols, values, layout, listing, log, .. } = &mut self.parts;
        if directive.properties().nesting == Nesting::OpensScript {
            reader.frames_mut().read_script(&mut Statement::default(), symbols.names_mut(), log);
        }
        if reader.conditions_mut().pass_over(directive, operands)? {
            values.note_position(layout, head.statement.in_rem);
            reader.next_branch(directive, operands, |condition, known| {
                read::holds(condition, operands, known, symbols, values, layout, log)
            })?;
        }
        if !reader.conditions().is_skipping() {
            listing.begin(head.statement, head.label, log.site(), layout, false);
        }
        values.report_warnings(log.site(), log);
        Ok(())
    }

    /// Assembles a statement, and notes its bytes for the listing and the source map.
    fn assemble_and_note(&mut self, head: &Head<'_>, sources: &mut Sources) -> Fallible {
        let Parts { symbols, values, layout, listing, log, .. } = &mut self.parts;
        let parsed = Calculator::new(values, symbols, log).arena().len();
        let (start, offset, test) = (layout.location(), layout.made(), self.cases.current());
        let is_code = matches!(head.operation, Operation::Instruction(_));
        let listed = listing.begin(head.statement, head.label, log.site(), layout, is_code);
        let outcome = self.assemble(head, sources);
        let Parts { options, symbols, values, layout, listing, log, .. } = &mut self.parts;
        let len = layout.made() - offset;
        if options.tests && !is_code && len > 0 {
            let calculator = &mut Calculator::new(values, symbols, log);
            let names = calculator.arena().symbols_from(parsed);
            self.checks.bypasses().note_addresses(Spot::new(test, start), names);
        }
        if let Some(index) = listed {
            let is_org = head.operation == Operation::Directive(D::Org);
            listing.end(index, len, is_org.then(|| layout.running_address()));
        }
        if len > 0 && self.placements.is_wanted() && (layout.places_here() || test.is_some()) {
            let content = if is_code { Content::Code } else { Content::Data };
            let (span, expansion) = (head.statement.span(head.rest), log.site().expansion);
            let placement = Placement { start, len: len as u32, content, span, expansion };
            match test {
                Some(test) => self.cases.note_placement(test, placement),
                None => self.placements.note(placement),
            }
        }
        outcome
    }

    #[inline]
    fn assemble(&mut self, head: &Head<'_>, sources: &mut Sources) -> Fallible {
        let Parts { reader, values, layout, .. } = &mut self.parts;
        values.note_position(layout, head.statement.in_rem);
        let outcome = reader.frames().check_parameters().and_then(|()| self.perform(head, sources));
        let Parts { values, log, .. } = &mut self.parts;
        values.report_warnings(log.site(), log);
        outcome
    }

    #[inline]
    fn perform(&mut self, head: &Head<'_>, sources: &mut Sources) -> Fallible {
        if (self.parts.reader.wording().offers_all()
            || matches!(head.operation, Operation::Unknown))
            && let Some(outcome) = self.extension.statement(head, &mut self.parts)
        {
            self.warn_of_hidden_check(head);
            return outcome;
        }
        if !head.label.is_empty() {
            if head.has_global_mark() {
                self.parts.symbols.make_global(head.label[0].name);
            }
            match head.operation {
                Operation::Directive(directive) => {
                    let follows_org = self.parts.symbols.names().rules().labels.follow_org;
                    match (directive.properties().label, follows_org) {
                        (LabelUse::Name, _) => {}
                        (LabelUse::AddressAfter, _) | (LabelUse::AsForOrg, true) => {
                            return self.move_then_label(directive, head, sources);
                        }
                        (LabelUse::AddressBefore, _) | (LabelUse::AsForOrg, false) => {
                            self.declare_label(head)
                        }
                    }
                }
                _ => self.declare_label(head),
            }
        }
        let Some(operands) = head.operands() else { return Ok(()) };
        let Parts { options, symbols, values, layout, encoder, log, .. } = &mut self.parts;
        match head.operation {
            Operation::Instruction(mnemonic) if options.tests => {
                let calculator = &mut Calculator::new(values, symbols, log);
                let (spot, parsed) = (self.cases.spot(layout), calculator.arena().len());
                encoder.instruction(mnemonic, operands, calculator, layout, log)?;
                let names = calculator.arena().symbols_from(parsed);
                self.checks.bypasses().note_instruction(mnemonic, operands, spot, names);
                Ok(())
            }
            Operation::Instruction(mnemonic) => {
                let calculator = &mut Calculator::new(values, symbols, log);
                encoder.instruction(mnemonic, operands, calculator, layout, log)
            }
            Operation::Directive(directive) => self.directive(directive, head, operands, sources),
            Operation::Macro(key) => {
                self.warn_of_hidden_check(head);
                let Parts { reader, symbols, log, .. } = &mut self.parts;
                read::call_macro(key, operands, reader, symbols, log)
            }
            Operation::Unknown | Operation::None => self.unknown(head, operands, sources),
        }
    }

    fn warn_of_hidden_check(&mut self, head: &Head<'_>) {
        let Parts { symbols, log, .. } = &mut self.parts;
        if self.cases.current().is_some()
            && let Some(warning) =
                head.operands().and_then(|it| testcases::hidden_check(it, symbols.names()))
        {
            log.report(warning);
        }
    }

    fn move_then_label(
        &mut self,
        directive: D,
        head: &Head<'_>,
        sources: &mut Sources,
    ) -> Fallible {
        let outcome = head
            .operands()
            .map_or(Ok(()), |operands| self.directive(directive, head, operands, sources));
        self.parts.values.note_position(&self.parts.layout, head.statement.in_rem);
        self.declare_label(head);
        outcome
    }

    fn declare_label(&mut self, head: &Head<'_>) {
        let plain = labels::plain(head, self.parts.reader.frames(), self.parts.symbols.names());
        let label = plain.or_else(|| self.extension.label(head, &mut self.parts));
        let Parts { options, reader, symbols, values, layout, log, .. } = &mut self.parts;
        let outcome = match label {
            Some(label) => {
                let span = head.statement.span(head.label);
                labels::warn_if_meant_as_operation(head, reader, symbols.names(), log);
                labels::declare(label, span, symbols, values, log).inspect(|&key| {
                    if let Some(key) = key.filter(|_| options.tests) {
                        self.cases.note_label(key);
                        self.cases.note_entrance();
                        self.checks.bypasses().note_label(key, self.cases.spot(layout));
                        if testcases::is_endtest(head, symbols.names()) {
                            self.cases.note_false_end(span);
                        }
                        let in_test = self.cases.current().is_some();
                        let warning = testcases::mistaken_label(head, key, in_test, symbols);
                        warning.into_iter().for_each(|warning| log.report(warning));
                    }
                })
            }
            None => Err(labels::not_a_label(head.statement, head.label, symbols.names())),
        };
        let outcome = outcome.map(|key| self.note_declared(key));
        self.parts.log.report_failure(head.statement, outcome);
    }

    fn note_declared(&mut self, key: Option<NameId>) {
        if let Some(key) = key {
            self.parts.symbols.note_latest(key);
            self.extension.note(Event::Declared(key), &self.parts);
        }
    }

    #[cold]
    fn unknown(
        &mut self,
        head: &Head<'_>,
        operands: Operands<'_>,
        sources: &mut Sources,
    ) -> Fallible {
        let rules = self.parts.symbols.names().rules();
        match self.extension.unknown(operands, &mut self.parts) {
            Some(Unknown::Done(outcome)) => outcome,
            Some(Unknown::Means(head)) => self.perform(&head, sources),
            None if let Some(kind) = rules.spare_word(&operands.name()) => {
                self.directive(D::Test(Test::Check(kind)), head, operands, sources)
            }
            None => {
                let Parts { reader, symbols, log, .. } = &self.parts;
                unknown::refuse(head, operands, reader, symbols.names(), log)
            }
        }
    }

    fn directive(
        &mut self,
        directive: D,
        head: &Head<'_>,
        operands: Operands<'_>,
        sources: &mut Sources,
    ) -> Fallible {
        match directive {
            D::Org if self.parts.layout.is_phased() => {}
            D::Org | D::Module => self.extension.note(Event::Break, &self.parts),
            D::EndModule => self.extension.note(Event::EndOfModule, &self.parts),
            // In a macro, brackets round a parameter are only care.
            D::Assert | D::If(_)
                if self.parts.options.tests
                    && self.cases.current().is_some()
                    && !head.statement.is_substituted() =>
            {
                testcases::mistaken_reading(operands)
                    .into_iter()
                    .for_each(|it| self.parts.log.report(it));
            }
            _ => {}
        }
        let Parts { options, reader, symbols, values, layout, listing, log, .. } = &mut self.parts;
        let calculator = &mut Calculator::new(values, symbols, log);
        match directive {
            D::Data(kind) => data::list(kind, 0, operands, calculator, layout, log),
            D::Incbin | D::IncludePacked => {
                let frames = reader.frames_mut();
                let mut bytes = incbin::included_bytes(
                    operands,
                    |file| Ok(file),
                    sources,
                    frames,
                    calculator,
                    layout,
                    log,
                )?;
                if directive == D::IncludePacked {
                    let packed = options.packer.pack(&bytes);
                    bytes = packed.map_err(|problem| error(operands.whole(), problem))?.bytes;
                }
                layout.emit(&bytes, operands, log);
                Ok(())
            }
            D::IncludePicture => {
                let (packer, frames) = (&options.packer, reader.frames_mut());
                let bytes =
                    picture_bytes(operands, packer, sources, frames, calculator, layout, log)?;
                layout.emit(&bytes, operands, log);
                Ok(())
            }
            D::Pack => self.packing.begin(operands, calculator, layout, log),
            D::EndPack => self.packing.end(operands, layout, log),

            D::Org => match placing::org(operands, calculator, layout)? {
                Some(page) => self.extension.page_of_org(page, &mut self.parts),
                None => Ok(()),
            },
            D::Phase => match placing::phase(operands, calculator, layout, log)? {
                Some(page) => self.extension.page_of_phase(page, &mut self.parts),
                None => Ok(()),
            },
            D::Dephase => placing::dephase(operands, layout),
            D::Bank => placing::bank(operands, calculator, layout),
            D::Align { fills } => {
                placing::align(fills.then_some(0), operands, calculator, layout, log)
            }
            D::Space { fills } => {
                placing::space(fills.then_some(0), operands, calculator, layout, log)
            }
            D::Entry => placing::entry(operands, calculator, layout, log),
            D::Section => sections::section(operands, &options.linking, calculator, layout),

            D::Equ => match head.label {
                [name] if symbols.varies(name.name) => {
                    self.directive(D::Defl, head, operands, sources)
                }
                label => constants::equ(label, operands, symbols, values, layout, log)
                    .inspect(|key| key.iter().for_each(|&key| self.cases.note_label(key)))
                    .map(|key| self.note_declared(key)),
            },
            D::Defl => {
                let frames = reader.frames();
                let name =
                    constants::defl(head.label, operands, frames, symbols, values, layout, log)?;
                let is_local = symbols.names().text(name).starts_with('.');
                let name = symbols.full_name(name);
                self.extension.note(Event::Assigned { name, is_local }, &self.parts);
                Ok(())
            }
            D::Local => symbols.local(operands),
            D::Proc => symbols.begin_proc(Region::Bare, operands),
            D::Block => symbols.begin_proc(Region::Block, operands),
            D::Global => {
                operands.name_list()?.into_iter().for_each(|name| symbols.make_global(name));
                Ok(())
            }
            D::EndProc => symbols.end_proc(operands),
            D::Module => symbols.begin_module(operands),
            D::EndModule => symbols.end_module(operands),

            D::Include => read::include(operands, sources, reader, symbols, layout, log),
            D::If(condition) => {
                let holds =
                    read::holds(condition, operands, reader.known(), symbols, values, layout, log);
                reader.conditions_mut().open(condition, holds, operands)
            }
            // The branch before has been taken, so no other is.
            D::ElseIf(_) | D::Else => reader.next_branch(directive, operands, |_, _| Ok(None)),
            D::EndIf => reader.conditions_mut().close(operands),
            D::End if reader.conditions().awaits_end() => reader.conditions_mut().close(operands),
            D::End => {
                let entry = match operands.tokens.is_empty() || self.epilogue.has_begun() {
                    true => Ok(()),
                    false => placing::entry(operands, calculator, layout, log),
                };
                match options.tests && self.cases.current().is_none() {
                    true => self.epilogue.begin(reader, symbols, layout, log),
                    false => reader.end_source(),
                }
                entry
            }
            D::Macro => {
                read::define_macro(head.label, operands, reader, symbols, layout, listing, log)
            }
            D::Repeat | D::ForEach | D::While => {
                let repeat = Repeat::new(directive, operands, calculator, layout);
                repeat.begin(reader, symbols, values, layout, listing, log)
            }
            D::EndMacro | D::EndRepeat => Err(read::stray_end(directive, operands)),
            D::ExitMacro => read::exit_macro(operands, reader, symbols, layout, log),
            D::Shift => read::shift_arguments(operands, reader.frames_mut()),
            D::Define | D::DefineArray => {
                reader.defines_mut().define(directive, operands, symbols.names())
            }
            D::Template => reader.defines_mut().define_template(operands, symbols.names(), log),
            D::MoreTemplate => reader.defines_mut().continue_template(operands, symbols.names()),
            D::Undefine => reader.defines_mut().undefine(operands, log),

            D::Test(Test::Begin) => self.cases.begin(operands, options, reader, symbols, layout),
            D::Test(Test::End) => self.cases.end(operands, reader, symbols, layout, log),
            D::Test(Test::Check(kind)) => {
                if matches!(kind, CheckKind::Given | CheckKind::Stub) {
                    self.cases.require_open(operands)?;
                }
                if !options.tests {
                    return Checks::pass_over(kind, operands);
                }
                let warnings = [
                    testcases::unsure_c(operands),
                    testcases::hidden_name(operands, symbols),
                    self.cases.stray_check(operands, layout),
                ];
                warnings.into_iter().flatten().for_each(|warning| log.report(warning));
                let (test, calculator) =
                    (self.cases.current(), &mut Calculator::new(values, symbols, log));
                self.checks.add(kind, operands, test, log.site(), calculator, layout)
            }

            D::Assert => messages::assert(operands, calculator, layout, log),
            D::Public => {
                messages::public(operands, calculator, layout, log)?;
                symbols.publish(operands)
            }
            D::Extern => symbols.announce(operands),
            D::Error => messages::raise(Severity::Error, operands, log),
            D::Warning => messages::raise(Severity::Warning, operands, log),
            D::RefusedWriter if options.tests => Ok(()),
            D::Refused | D::RefusedWriter => Err(messages::refusal(operands, calculator.rules())),
            D::Ignored => Ok(()),
            D::Own(own) => {
                let outcome = self.extension.directive(own, operands, &mut self.parts, sources);
                self.script = self.extension.script();
                outcome
            }
        }
    }
}
