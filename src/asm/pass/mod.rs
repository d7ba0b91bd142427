//! One pass over the source. Each statement is read, lexed and assembled once; a value that is
//! not yet known leaves a hole that is patched at the end. The other files here add one family
//! of statements each to [`Pass`].

mod blocks;
mod circles;
mod data;
mod defines;
mod finish;
mod frames;
mod head;
mod includes;
mod instruction;
mod labels;
mod layout;
mod macros;
mod messages;
mod operand;
mod paging;
mod relocation;
mod respell;
mod saves;
mod speech;
mod streams;
mod structs;
mod syntax;
mod tests;
mod values;

use std::collections::BTreeSet;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::dialect::{Directive, Instructions, Macros, Rules};
use super::errors::{Fallible, Log, Site, error, quote};
use super::expr::{Calculator, Here, System};
use super::limits;
use super::listing::Listing;
use super::options::{Input, Options};
use super::output::{Area, Output};
use super::symbols::{Scope, Symbols};
use super::text::{Lexer, NameId, Names, Statement, Token};
use crate::image::{Content, Expansion, ExpansionId, Model, Placement};
use crate::source::{Diagnostic, FileId, Sources, Span};
use crate::z80::Address;
use head::{Head, Operation};

/// What stays the same from pass to pass.
pub struct Job<'a> {
    pub input: &'a Input,
    pub options: &'a Options<'a>,
    pub rules: &'static Rules,
    /// Each `-D`: its name, and its value as source text.
    pub defines: Vec<(&'a str, Span)>,
}

/// What one pass hands to the next.
pub struct Carried {
    pub names: Names,
    pub symbols: Symbols,
    pub bytes: Vec<u8>,
    pub relocation_table: Vec<u16>,
    pub spent: frames::Spent,
    /// The size or address to take where one cannot be worked out yet.
    pub stand_in: i64,
}

impl Carried {
    pub fn new(rules: &'static Rules, stand_in: i64) -> Self {
        Self {
            names: Names::new(rules),
            symbols: Symbols::default(),
            bytes: Vec::new(),
            relocation_table: Vec::new(),
            spent: frames::Spent::default(),
            stand_in,
        }
    }
}

/// A statement's operands.
#[derive(Clone, Copy)]
pub struct Operands<'s> {
    pub statement: &'s Statement,
    /// The instruction or directive.
    pub keyword: &'s Token,
    pub tokens: &'s [Token],
}

/// One call of a macro.
struct Call {
    name: NameId,
    span: Span,
    parent: Option<ExpansionId>,
    /// The outermost call that led to it.
    root: Span,
}

pub struct Pass<'a> {
    job: &'a Job<'a>,
    rules: &'static Rules,
    lexer: Lexer,
    /// The dialect's, as OPT has left them.
    spellings: Instructions,
    macro_rules: Macros,
    pushed_options: Vec<(Instructions, Macros)>,
    model: Model,
    calculator: Calculator<'a>,
    output: Output,
    site: Site,
    log: Log,
    frames: Vec<frames::Frame>,
    spent: frames::Spent,
    blocks: Vec<blocks::Block>,
    macros: FxHashMap<NameId, macros::Macro>,
    calls: Vec<Call>,
    /// `$n` of the last call.
    call_number: u32,
    /// Each open PROC, and how many scopes were open before it.
    procs: Vec<(Span, usize)>,
    defines: defines::Defines,
    structures: FxHashMap<NameId, Rc<structs::Structure>>,
    definition: Option<structs::Definition>,
    relocation: relocation::Relocation,
    saves: saves::Saves,
    values: values::Values,
    layout: layout::Layout,
    listing: Listing,
    tests: tests::Tests,
    placements: Vec<Placement>,
    first_instruction: Option<Address>,
    included: FxHashSet<FileId>,
    /// Whether an INCLUDE failed, so that unknown names are to be expected.
    has_missing_file: bool,
    object_streams: BTreeSet<u8>,
    /// Whether a limit has ended the pass.
    is_abandoned: bool,
}

impl<'a> Pass<'a> {
    pub fn run(job: &'a Job<'a>, sources: &mut Sources, carried: Carried) -> Self {
        let mut pass = Self::new(job, carried);
        pass.import(sources);
        pass.open_input(sources);
        let mut statement = Statement::default();
        while pass.next_statement(&mut statement) {
            let substituted =
                if job.rules.text_defines { pass.apply_defines(&mut statement) } else { Ok(()) };
            if let Err(error) = substituted.and_then(|()| pass.statement(&statement, sources)) {
                pass.report_in(&statement, error);
            }
        }
        if !pass.is_abandoned {
            pass.check_nothing_is_open();
            pass.resolve_the_rest();
        }
        pass
    }

    fn new(job: &'a Job<'a>, carried: Carried) -> Self {
        let (rules, options) = (job.rules, job.options);
        let scope = Scope::new(&rules.labels, options.auto_local);
        let system = System::new(options.environment, options.model, carried.bytes);
        let mut calculator = Calculator::new(rules, carried.names, carried.symbols, scope, system);
        calculator.compares_readings =
            options.dialect.is_none() && matches!(job.input, Input::File(_));
        let start = match job.input {
            Input::Fragment { origin, .. } => (*origin).into(),
            _ => options.linking.places.get("").copied().unwrap_or_default(),
        };
        Self {
            job,
            rules,
            lexer: Lexer { rules: &rules.lexical, in_rem: false },
            spellings: rules.instructions,
            macro_rules: rules.macros,
            pushed_options: Vec::new(),
            model: options.model,
            calculator,
            output: Output::new(Area { start, alignment: 1, ..Area::default() }),
            site: Site::default(),
            log: Log::default(),
            frames: Vec::new(),
            spent: carried.spent,
            blocks: Vec::new(),
            macros: FxHashMap::default(),
            calls: Vec::new(),
            call_number: 0,
            procs: Vec::new(),
            defines: defines::Defines::default(),
            structures: FxHashMap::default(),
            definition: None,
            relocation: relocation::Relocation::new(carried.relocation_table),
            saves: saves::Saves::default(),
            values: values::Values::new(carried.stand_in),
            layout: layout::Layout::new(job),
            listing: Listing::new(options.listing),
            tests: tests::Tests::default(),
            placements: Vec::new(),
            first_instruction: None,
            included: FxHashSet::default(),
            has_missing_file: false,
            object_streams: BTreeSet::new(),
            is_abandoned: false,
        }
    }

    /// Whether another pass would give the same.
    pub fn is_settled(&self) -> bool {
        self.is_abandoned
            || self.calculator.symbols.is_settled()
                && self.calculator.system.is_settled(&self.output)
                && self.relocation.is_settled()
                && !self.values.was_undecided
    }

    pub fn carry(mut self) -> Carried {
        self.calculator.symbols.begin_next_pass();
        let Calculator { names, symbols, .. } = self.calculator;
        Carried {
            names,
            symbols,
            bytes: self.output.bytes,
            relocation_table: self.relocation.table,
            spent: self.spent,
            stand_in: self.values.stand_in,
        }
    }

    #[inline]
    fn statement(&mut self, statement: &Statement, sources: &mut Sources) -> Fallible {
        if statement.tokens.is_empty() && !self.listing.is_on() {
            return Ok(());
        }
        let head = self.head(statement);
        if self.is_skipping() {
            return self.skip(statement, &head);
        }
        self.note_position();
        let (start, offset) = (self.output.location(), self.output.bytes.len());
        let is_code = matches!(head.operation, Operation::Instruction(_));
        let listed =
            self.listing.begin(statement, head.label, self.site, start.address, offset, is_code);
        let outcome =
            self.check_parameters().and_then(|()| self.perform(statement, &head, sources));
        let len = self.output.bytes.len() - offset;
        if let Some(entry) = listed {
            let is_org = head.operation == Operation::Directive(Directive::Org);
            self.listing.end(entry, len, is_org.then(|| self.output.location().address));
        }
        if len > 0 && self.job.options.placements && self.places_here() {
            let content = if is_code { Content::Code } else { Content::Data };
            let (span, expansion) = (statement.span(head.rest), self.site.expansion);
            self.placements.push(Placement { start, len: len as u32, content, span, expansion });
        }
        self.report_warnings(self.site);
        outcome
    }

    /// Tells expressions what `$` is.
    #[inline]
    fn note_position(&mut self) {
        let address = self.output.address();
        self.calculator.here = Here {
            address,
            physical: self.output.counter,
            page: self.output.page(address),
            area: self.output.area,
            ..self.calculator.here
        };
    }

    #[inline]
    fn perform(
        &mut self,
        statement: &Statement,
        head: &Head<'_>,
        sources: &mut Sources,
    ) -> Fallible {
        if self.is_member(head) {
            return self.member(statement, head);
        }
        let takes_label = match head.operation {
            Operation::Unknown => match self.structure(head.rest[0].name) {
                Some(structure) => {
                    let operands =
                        Operands { statement, keyword: &head.rest[0], tokens: &head.rest[1..] };
                    return self.instance(&structure, head.label, operands);
                }
                None => false,
            },
            Operation::Directive(Directive::Equ | Directive::Defl | Directive::Macro) => true,
            Operation::Directive(Directive::Org | Directive::Align { .. }) => {
                self.rules.labels.follow_org
            }
            Operation::Directive(Directive::Section) => true,
            _ => false,
        };
        if !head.label.is_empty() && !takes_label {
            self.declare_label(statement, head);
        }
        let Some((keyword, tokens)) = head.rest.split_first() else { return Ok(()) };
        let operands = Operands { statement, keyword, tokens };
        match head.operation {
            Operation::Instruction(mnemonic) => self.instruction(mnemonic, operands),
            Operation::Directive(Directive::Equ) => self.equ(head.label, operands),
            Operation::Directive(Directive::Defl) => self.defl(head.label, operands),
            Operation::Directive(Directive::Macro) => self.define_macro(head.label, operands),
            Operation::Directive(directive) => {
                let outcome = self.directive(directive, operands, sources);
                if takes_label && !head.label.is_empty() {
                    self.note_position();
                    self.declare_label(statement, head);
                }
                outcome
            }
            Operation::Macro(key) => self.call_macro(key, operands),

            Operation::Unknown | Operation::None => {
                match self.prefixed_operation(operands, sources) {
                    Some(outcome) => outcome,
                    None if self.has_missing_file => Ok(()),
                    None => Err(self.unknown_operation(head, operands)),
                }
            }
        }
    }

    fn directive(
        &mut self,
        directive: Directive,
        operands: Operands<'_>,
        sources: &mut Sources,
    ) -> Fallible {
        match directive {
            Directive::Data(data) => self.data(data, operands),
            Directive::Org => self.org(operands),
            Directive::Phase => self.phase(operands),
            Directive::Dephase => self.dephase(operands),
            Directive::Section => self.section(operands),
            Directive::Align { fills } => self.align(fills, operands),
            Directive::Space { fills } => self.space(fills, operands),
            Directive::Paging(paging) => self.paging(paging, operands),
            Directive::Include => self.include(operands, sources),
            Directive::Incbin | Directive::IncludeHobeta => {
                self.incbin(directive, operands, sources)
            }
            Directive::If(condition) => self.open_if(condition, operands),
            Directive::ElseIf | Directive::Else => self.next_branch(directive, operands),
            Directive::EndIf => self.close_if(operands),
            Directive::End => self.end(operands),
            Directive::Entry => self.entry(operands),
            Directive::Repeat | Directive::ForEach | Directive::While => {
                self.repeat(directive, operands)
            }
            Directive::EndMacro | Directive::EndRepeat => Err(self.stray_end(directive, operands)),
            Directive::ExitMacro => self.exit_macro(operands),
            Directive::Shift => self.shift_arguments(operands),
            Directive::Local => self.local(operands),
            Directive::Proc | Directive::EndProc => self.proc(directive, operands),
            Directive::Module | Directive::EndModule => self.module(directive, operands),
            Directive::Public => self.public(operands),
            Directive::Assert => self.assert(operands),
            Directive::Error | Directive::Warning => self.raise(directive, operands),
            Directive::Display => self.display(operands),
            Directive::List | Directive::Obj => self.choose_stream(directive, operands),
            Directive::Opt => self.opt(operands),
            Directive::Test(test) => self.test(test, operands),
            Directive::Ignored => Ok(()),
            Directive::Lua => self.refuse_lua(operands),
            Directive::Define | Directive::DefineArray => self.define(directive, operands),
            Directive::Undefine => self.undefine(operands),
            Directive::Struct => self.begin_struct(operands),
            Directive::EndStruct => {
                Err(error(operands.whole(), "this ENDS has no STRUCT before it"))
            }
            Directive::SyntaxOptions => self.syntax_options(operands),
            Directive::RelocateStart | Directive::RelocateEnd | Directive::RelocateTable => {
                self.relocate(directive, operands)
            }
            Directive::Save(save) => self.save(save, operands),
            Directive::Refused | Directive::Equ | Directive::Defl | Directive::Macro => {
                Err(self.refuse(operands))
            }
        }
    }

    /// Reports an error or warning in the present statement.
    fn report(&mut self, diagnostic: Diagnostic) {
        self.report_at(self.site, diagnostic);
    }

    #[cold]
    fn report_in(&mut self, statement: &Statement, mut diagnostic: Diagnostic) {
        if statement.is_substituted() {
            let expanded = quote(statement.text_across(&statement.tokens));
            diagnostic = diagnostic.with_note(format!("the statement expands to {expanded}"));
        }
        self.report(diagnostic);
    }

    #[cold]
    fn report_at(&mut self, site: Site, diagnostic: Diagnostic) {
        const CALLS_SHOWN: usize = 8;
        let call = |id: Option<ExpansionId>| self.calls.get(id?.0 as usize);
        let mut chain = std::iter::successors(call(site.expansion), |inner| call(inner.parent));
        let mut diagnostic =
            chain.by_ref().take(CALLS_SHOWN).fold(diagnostic, |diagnostic, call| {
                let label = format!("in this call of `{}`", self.calculator.names.text(call.name));
                match diagnostic.related.iter().any(|(span, _)| *span == call.span) {
                    true => diagnostic,
                    false => diagnostic.with_related(call.span, label),
                }
            });
        if let Some(outer) = chain.next() {
            diagnostic = diagnostic.with_related(outer.root, "in the calls that began here");
        }
        let span = diagnostic.span;
        self.log.push(site, call(site.expansion).map(|call| call.root), diagnostic);
        if self.log.errors() == limits::ERRORS {
            let message = format!("assembly stops here, at the limit of {} errors", limits::ERRORS);
            self.abandon(error(span.unwrap_or_default(), message));
        }
    }

    #[inline]
    fn report_warnings(&mut self, site: Site) {
        if !self.calculator.warnings.is_empty() {
            for warning in std::mem::take(&mut self.calculator.warnings) {
                self.report_at(site, warning);
            }
        }
    }

    /// Ends the pass with an error after which the rest of the source would only mislead.
    #[cold]
    fn abandon(&mut self, diagnostic: Diagnostic) {
        if !std::mem::replace(&mut self.is_abandoned, true) {
            self.report(diagnostic);
        }
        self.frames.clear();
    }

    fn expansions(&self) -> Vec<Expansion> {
        let name = |call: &Call| self.calculator.names.text(call.name).to_string();
        self.calls
            .iter()
            .map(|call| Expansion { name: name(call), call: call.span, parent: call.parent })
            .collect()
    }
}
