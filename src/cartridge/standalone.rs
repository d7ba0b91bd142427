//! Rewrites a program so that it needs no cartridge.
//!
//! | statement | becomes |
//! | --- | --- |
//! | `LET assemble=1` | itself, and a LET for each label that the program names |
//! | `LET forth=1` | `LET forth=USR` the block's compiled code |
//!
//! Code is loaded with the tape, or else copied from a REM at line 0 by its invocation.

use std::collections::BTreeMap;
use std::ops::Range;

use super::copies::{Copies, Copying};
use super::footprint::Footprint;
use super::memory;
use super::options::Options;
use super::program::{Program, StatementId, program_area};
use super::rehearsal::Outcome;
use super::statement::{Invocation, Statement};
use super::succession::blocks_of;
use super::tenancy::{Ends, Tenancy};
use crate::basic::sysvars::VARS;
use crate::basic::{Keyword, Line, Token};
use crate::forth;
use crate::image::{BasicMain, Dictionary};
use crate::link::Products;
use crate::machine::Machine;
use crate::source::{Diagnostic, Sources};
use crate::z80::Address;

/// A line's number and length, and the REM.
const REM_OFFSET: usize = 5;
const MOST_STATEMENTS: usize = 127;

pub(super) struct Standalone<'a> {
    pub program: &'a Program,
    pub footprint: Footprint<'a>,
    pub outcomes: &'a BTreeMap<StatementId, Outcome>,
    /// Freshly started.
    pub machine: &'a Machine,
    /// The dictionary whose addresses the assembly has, if it has any.
    pub imported: Option<Dictionary>,
}

impl Standalone<'_> {
    /// Compiles the Forth and adds the rewritten BASIC to the rehearsal's `products`.
    pub fn complete(
        &self,
        products: &mut Products,
        options: &Options,
        sources: &mut Sources,
    ) -> Result<(), Diagnostic> {
        let mut image = products.image.clone();
        let (mut blocks, order) = blocks_of(self.footprint);
        blocks.is_imported = self.imported.is_some();
        let largest = Address(u16::MAX);
        let mut calls = Calls {
            blocks: order.iter().map(|&id| (id, largest)).collect(),
            noting_start: blocks.keeps_variable.then_some(largest),
        };
        let (start, ramtop) = (memory::program_start(self.machine), memory::ramtop(self.machine));
        let Self { program, footprint, outcomes, .. } = *self;
        let is_for_tests = options.forth.tests;
        let copying = Copying { footprint, outcomes, sources, is_for_tests };
        let end_with = |copies: &Copies| {
            start
                + self.rewrite(copies, &calls).map_or(0, |area| area.len())
                + program.variables.len()
        };
        let copies = copying.decide(&mut image, ramtop, end_with, &mut products.diagnostics)?;
        if !order.is_empty() {
            let ends = Ends { in_run: end_with(&Copies::default()), built: end_with(&copies) };
            let tenancy =
                Tenancy { footprint, machine: self.machine, ends, imported: self.imported };
            let options = tenancy.forth_options(&options.forth, &products.image, sources);
            let compiled = forth::compile_blocks(sources, &blocks, &options);
            products.diagnostics.append(compiled.diagnostics);
            if let Some(listing) = compiled.listing {
                products.listing.get_or_insert_default().push_str(&listing);
            }
            calls.blocks.extend(order.into_iter().zip(compiled.blocks));
            calls.noting_start = compiled.noting_start;
            image.append(compiled.image);
        }
        for id in program.invocations(Invocation::Debug) {
            let warning =
                Diagnostic::warning("a built program has no debugger, so this is left out");
            products.diagnostics.push(warning.at(program.statements[id].span));
        }
        if !is_for_tests && program.statements.iter().any(|it| it.invocation().is_some()) {
            image.leave_basic_up_to(ramtop);
        }
        let (first_line, variables) = (program.first_line, program.variables.clone());
        let program = self.rewrite(&copies, &calls)?;
        image.basic = Some(BasicMain { program, first_line, variables });
        products.image = image;
        Ok(())
    }

    /// The program area. Its length is written in it, which may make it longer.
    fn rewrite(&self, copies: &Copies, calls: &Calls) -> Result<Vec<u8>, Diagnostic> {
        let mut len = REM_OFFSET + copies.remark.len();
        loop {
            let area = self.rewrite_for_length(copies, calls, len)?;
            if area.len() == len || area.len() > usize::from(u16::MAX) {
                return Ok(area);
            }
            len = area.len();
        }
    }

    fn rewrite_for_length(
        &self,
        copies: &Copies,
        calls: &Calls,
        len: usize,
    ) -> Result<Vec<u8>, Diagnostic> {
        let mut lines = self.program.lines(|id| {
            let statement = &self.program.statements[id];
            Some(match statement.invocation() {
                Some(Invocation::Forth) => calls.statements(statement, calls.blocks[&id]),
                Some(invocation) => {
                    let own = match copies.offsets.get(&id) {
                        Some(offset) => {
                            adding_usr(invocation, statement, &in_remark(len - REM_OFFSET - offset))
                        }
                        None => statement.text.body.clone(),
                    };
                    let labels =
                        self.outcomes.get(&id).into_iter().flat_map(|outcome| &outcome.labels);
                    let labels = labels.map(|(name, value)| {
                        Line::new(0)
                            .keyword(Keyword::Let)
                            .codes(name)
                            .codes("=")
                            .integer(*value)
                            .body
                    });
                    [own].into_iter().chain(labels).collect::<Vec<_>>().join(&b':')
                }
                None if self.is_for_interface_1(id) => Vec::new(),
                None => return None,
            })
        });
        if !copies.remark.is_empty() {
            lines.insert(0, Line::new(0).keyword(Keyword::Rem).codes(&copies.remark));
        }
        let parts: Result<Vec<_>, _> =
            lines.into_iter().map(|line| self.within_limit(line)).collect();
        Ok(program_area(&parts?.concat()))
    }

    /// Whether `id` opens or closes a Microdrive file or the like, which has served its purpose.
    fn is_for_interface_1(&self, id: StatementId) -> bool {
        let (statements, stream) =
            (&self.program.statements, self.program.statements[id].argument());
        let opens_file = |open: &Statement| {
            open.command() == Some(Keyword::Open)
                && open.argument() == stream
                && open.tokens().any(|token| token == Token::Character(b';'))
        };
        matches!(statements[id].command(), Some(Keyword::Open | Keyword::Close))
            && statements.iter().any(opens_file)
    }

    /// Splits a line that its labels have made too long into several of one number, which run
    /// in order. The ROM could not find its way back into the later ones, nor skip them.
    fn within_limit(&self, line: Line) -> Result<Vec<Line>, Diagnostic> {
        let statements = line.statements();
        if statements.len() <= MOST_STATEMENTS {
            return Ok(vec![line]);
        }
        let needs_place = |code: &u8| {
            [Keyword::If, Keyword::For, Keyword::GoSub]
                .iter()
                .any(|keyword| keyword.code() == *code)
        };
        if statements.iter().filter_map(|place| line.body.get(place.start)).any(needs_place) {
            let place =
                self.program.find(line.number, 1).map(|id| self.program.statements[id].span);
            let error = Diagnostic::error(format!(
                "the labels do not fit in this line's {MOST_STATEMENTS} statements"
            ));
            return Err(error.at(place).with_help("give `LET assemble` a line of its own"));
        }
        let part = |places: &[Range<usize>]| {
            Line::new(line.number).codes(&line.body[places[0].start..places[places.len() - 1].end])
        };
        Ok(statements.chunks(MOST_STATEMENTS).map(part).collect())
    }
}

/// The addresses that `LET forth` comes to call.
struct Calls {
    blocks: BTreeMap<StatementId, Address>,
    noting_start: Option<Address>,
}

impl Calls {
    /// What takes the place of `statement`, whose code is at `block`.
    fn statements(&self, statement: &Statement, block: Address) -> Vec<u8> {
        let forth = Invocation::Forth;
        let call = forth.assignment(0).keyword(Keyword::Usr).integer(block.0);
        let Some(noting) = self.noting_start else { return call.body };
        let own = adding_usr(forth, statement, &Line::new(0).integer(noting.0));
        [own, call.codes("*").integer(0).codes("+").codes(forth.variable()).body].join(&b':')
    }
}

/// `statement`, made to call a `routine` that gives 0.
fn adding_usr(invocation: Invocation, statement: &Statement, routine: &Line) -> Vec<u8> {
    let value = invocation.assignment(0).codes("(").codes(statement.assigned()).codes(")+");
    value.keyword(Keyword::Usr).codes(&routine.body).body
}

/// `(PEEK 23627+256*PEEK 23628-n)`. It counts back from VARS, where the program ends, since a
/// tape's loader may add to its start.
fn in_remark(before_end: usize) -> Line {
    let low = Line::new(0).codes("(").keyword(Keyword::Peek).integer(VARS.0);
    let vars = low.codes("+").integer(256).codes("*").keyword(Keyword::Peek).integer(VARS.0 + 1);
    vars.codes("-").integer(before_end as u16).codes(")")
}
