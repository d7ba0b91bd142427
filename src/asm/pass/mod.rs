//! One pass over the source. Each statement is read, lexed and assembled once; a value that is
//! not yet known leaves a hole that is patched at the end. The other files here add one family
//! of statements each to [`Pass`].

mod blocks;
mod circles;
mod constants;
mod data;
mod defines;
mod dispatch;
mod fields;
mod finish;
mod frames;
mod head;
mod imports;
mod includes;
mod instruction;
mod labels;
mod layout;
mod macros;
mod messages;
mod operand;
mod paging;
mod relocation;
mod repeats;
mod report;
mod respell;
mod saves;
mod scopes;
mod sections;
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
use super::errors::{Fallible, Log, Site};
use super::expr::{Calculator, Here, System};
use super::listing::Listing;
use super::options::{Input, Options};
use super::output::{Area, Output};
use super::symbols::{Scope, Symbols};
use super::text::{Lexer, NameId, Names, Statement, Token};
use crate::image::{Content, ExpansionId, Model, Placement};
use crate::source::{FileId, Sources, Span};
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
        if self.listing.is_on() || self.job.options.placements {
            return self.recorded_statement(statement, &head, sources);
        }
        if let (Operation::Instruction(mnemonic), [], [_, operands @ ..]) =
            (head.operation, head.label, head.rest)
            && self.definition.is_none()
            && self.plain_instruction(mnemonic, operands)
        {
            return Ok(());
        }
        self.assemble_statement(statement, &head, sources)
    }

    #[inline]
    fn assemble_statement(
        &mut self,
        statement: &Statement,
        head: &Head<'_>,
        sources: &mut Sources,
    ) -> Fallible {
        self.note_position();
        let outcome = self.check_parameters().and_then(|()| self.perform(statement, head, sources));
        self.report_warnings(self.site);
        outcome
    }

    /// Assembles a statement, and notes its bytes for the listing and the source map.
    fn recorded_statement(
        &mut self,
        statement: &Statement,
        head: &Head<'_>,
        sources: &mut Sources,
    ) -> Fallible {
        let (start, offset) = (self.output.location(), self.output.bytes.len());
        let is_code = matches!(head.operation, Operation::Instruction(_));
        let listed =
            self.listing.begin(statement, head.label, self.site, start.address, offset, is_code);
        let outcome = self.assemble_statement(statement, head, sources);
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
}
