//! Rewrites a program so that it needs no cartridge.
//!
//! | statement | becomes |
//! | --- | --- |
//! | `LET assemble=1` | a LET for each label that the program names |
//! | `LET forth=1` | `LET forth=USR` the block's compiled code |
//! | `LET loader=n`, `LET debug=n` | nothing |
//!
//! Code is loaded with the tape. Where an invocation would have put it in place again, or put
//! other code there, a copy is kept in a REM at line 0 and the invocation copies from that.

use std::collections::BTreeMap;
use std::ops::Range;

use super::flow::Flow;
use super::memory::{self, ELBOW_ROOM};
use super::options::Options;
use super::program::{Program, StatementId, program_area};
use super::rehearsal::Outcome;
use super::statement::{Invocation, Statement};
use crate::basic::sysvars::VARS;
use crate::basic::{Keyword, Line, Token};
use crate::formats::scr;
use crate::forth;
use crate::image::{BasicMain, Image, Reservation, Segment};
use crate::link::Products;
use crate::machine::Machine;
use crate::source::{Diagnostic, Sources};
use crate::z80::Address;

/// A line's number and length, and the REM.
const REM_OFFSET: usize = 5;
/// Room for the program's variables and the loader's stack, between the BASIC and the code.
const WORKING_ROOM: usize = 1024;
const MOST_STATEMENTS: usize = 127;
/// The loader's messages, and the first CLS, would spoil code below this.
const SCREEN_END: usize = scr::START.index() + scr::SIZE;

pub(super) struct Standalone<'a> {
    pub program: &'a Program,
    pub flow: &'a Flow,
    pub outcomes: &'a BTreeMap<StatementId, Outcome>,
    /// Freshly started.
    pub machine: &'a Machine,
}

/// Routines that copy code into place, to be kept in a REM.
#[derive(Default)]
struct Copies {
    remark: Vec<u8>,
    /// Where each invocation's routine is in `remark`.
    offsets: BTreeMap<StatementId, usize>,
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

        let copies = self.copies(&mut image, products)?;
        let mut blocks: BTreeMap<_, _> =
            self.program.invocations(Invocation::Forth).map(|id| (id, Address(u16::MAX))).collect();
        if !blocks.is_empty() {
            let size = self.rewrite(&copies, &blocks)?.len() + self.program.variables.len();
            let order = self.forth_order();
            let texts: Vec<_> = order.iter().map(|&id| self.program.forth_block(id)).collect();
            let compiled =
                forth::compile_blocks(sources, &texts, &self.forth_options(options, &image, size));
            products.diagnostics.append(compiled.diagnostics);
            if let Some(listing) = compiled.listing {
                products.listing.get_or_insert_default().push_str(&listing);
            }
            blocks.extend(order.into_iter().zip(compiled.blocks));
            image.append(compiled.image);
        }
        for id in self.program.invocations(Invocation::Debug) {
            let warning =
                Diagnostic::warning("a built program has no debugger, so this is left out");
            products.diagnostics.push(warning.at(self.program.statements[id].span));
        }
        let program = self.rewrite(&copies, &blocks)?;
        let (first_line, variables) = (self.program.first_line, self.program.variables.clone());
        image.basic = Some(BasicMain { program, first_line, variables });
        products.image = image;
        Ok(())
    }

    /// The blocks in the order that a run is likely to define their words.
    fn forth_order(&self) -> Vec<StatementId> {
        let likely = self.flow.likely_order(self.program.first());
        let mut blocks: Vec<_> = self.program.invocations(Invocation::Forth).collect();
        blocks.sort_by_key(|block| likely.iter().position(|id| id == block).unwrap_or(usize::MAX));
        blocks
    }

    /// Puts the dictionary about where a run would, which is under the lowest CLEAR.
    fn forth_options(&self, options: &Options, code: &Image, basic_size: usize) -> forth::Options {
        let clears = self
            .program
            .statements
            .iter()
            .filter(|statement| statement.command() == Some(Keyword::Clear));
        let mut ramtops: Vec<_> = clears
            .filter_map(|clear| clear.argument())
            .map(usize::from)
            .filter(|&top| top > 0)
            .collect();
        ramtops.push(memory::ramtop(self.machine));
        let start = memory::program_start(self.machine);
        let free =
            start + basic_size + ELBOW_ROOM..ramtops.iter().copied().min().unwrap_or_default();
        let reserve = |range: Range<usize>| Reservation {
            start: Address(range.start as u16).into(),
            len: range.len(),
            origin: None,
            section: None,
        };
        let stacks = ramtops.iter().map(|&top| top.saturating_sub(ELBOW_ROOM)..top + 1);
        let mut linked = options.forth.linked.clone();
        linked.append(code.clone());
        linked.reserved.extend(stacks.chain(std::iter::once(start..free.start)).map(reserve));
        let dictionary_start = Some(memory::dictionary_start(free, &linked));
        forth::Options { linked, dictionary_start, ..options.forth.clone() }
    }

    /// Decides which code must be copied at run time, and takes it out of `image`.
    fn copies(&self, image: &mut Image, products: &mut Products) -> Result<Copies, Diagnostic> {
        let all_code = || {
            self.outcomes
                .iter()
                .flat_map(|(id, outcome)| outcome.code.iter().map(move |segment| (*id, segment)))
        };
        let meets = |id: StatementId, segment: &Segment, differing: bool| {
            all_code().any(|(other_id, other)| {
                other_id != id && overlap(segment, other) && (segment != other || !differing)
            })
        };
        let in_screen = |segment: &Segment| {
            segment.start.ram_bank().is_some() && segment.start.address.index() < SCREEN_END
        };
        let must = |id, segment: &Segment| in_screen(segment) || meets(id, segment, true);
        let should = |id, segment: &Segment| {
            must(id, segment) || meets(id, segment, false) || self.flow.can_repeat(id)
        };
        let starts = image.segments.iter().filter(|segment| !in_screen(segment));
        let lowest = starts
            .map(|segment| segment.start.address.index())
            .min()
            .unwrap_or(memory::ramtop(self.machine));
        let fits = |copies: &Copies| {
            let size = self.rewrite(copies, &BTreeMap::new()).map_or(0, |program| program.len());
            copies.remark.is_empty()
                || memory::program_start(self.machine) + size + WORKING_ROOM <= lowest
        };
        let mut copies = self.copies_of(should);
        if !fits(&copies) {
            let span = |copies: &Copies| {
                copies.offsets.keys().next().map(|&id| self.program.statements[id].span)
            };
            let message =
                "this can be reached again, but the built program has no room to restore the code";
            let note = "the code is loaded once, so what the program changes in it stays changed";
            products
                .diagnostics
                .push(Diagnostic::warning(message).at(span(&copies)).with_note(note));
            copies = self.copies_of(must);
            if !fits(&copies) {
                let message = "this code must be put in place at run time, and there is no room for a copy of it";
                return Err(Diagnostic::error(message).named("No Room").at(span(&copies)));
            }
        }
        image.segments.retain(|segment| !in_screen(segment));
        Ok(copies)
    }

    fn copies_of(&self, is_copied: impl Fn(StatementId, &Segment) -> bool) -> Copies {
        let (mut copies, mut made) = (Copies::default(), BTreeMap::new());
        for (&id, outcome) in self.outcomes {
            let code = outcome
                .code
                .iter()
                .filter(|segment| segment.start.bank.is_none() && !segment.bytes.is_empty());
            let code: Vec<_> = code.filter(|segment| is_copied(id, segment)).collect();
            if !code.is_empty() {
                let offset = made.entry(copier(&code)).or_insert_with_key(|routine| {
                    copies.remark.extend(routine);
                    copies.remark.len() - routine.len()
                });
                copies.offsets.insert(id, *offset);
            }
        }
        copies
    }

    /// The program area. Its length is written in it, which may make it longer.
    fn rewrite(
        &self,
        copies: &Copies,
        blocks: &BTreeMap<StatementId, Address>,
    ) -> Result<Vec<u8>, Diagnostic> {
        let mut len = REM_OFFSET + copies.remark.len();
        loop {
            let area = self.rewrite_for_length(copies, blocks, len)?;
            if area.len() == len || area.len() > usize::from(u16::MAX) {
                return Ok(area);
            }
            len = area.len();
        }
    }

    fn rewrite_for_length(
        &self,
        copies: &Copies,
        blocks: &BTreeMap<StatementId, Address>,
        len: usize,
    ) -> Result<Vec<u8>, Diagnostic> {
        let mut lines = self.program.lines(|id| {
            let statement = &self.program.statements[id];
            Some(match statement.invocation() {
                Some(forth @ Invocation::Forth) => {
                    forth.assignment(0).keyword(Keyword::Usr).integer(blocks.get(&id)?.0).body
                }
                Some(invocation) => {
                    let copy = copies
                        .offsets
                        .get(&id)
                        .map(|&offset| call_remark(invocation, len - REM_OFFSET - offset));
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
                    copy.into_iter().chain(labels).collect::<Vec<_>>().join(&b':')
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

fn overlap(one: &Segment, other: &Segment) -> bool {
    let (start, other_start) = (one.start.physical(), other.start.physical());
    start < other_start + other.bytes.len() && other_start < start + one.bytes.len()
}

/// `LET assemble=USR (PEEK 23627+256*PEEK 23628-n)`. It counts back from VARS, where the program
/// ends, since a tape's loader may add to its start.
fn call_remark(invocation: Invocation, before_end: usize) -> Vec<u8> {
    let call = invocation
        .assignment(0)
        .keyword(Keyword::Usr)
        .codes("(")
        .keyword(Keyword::Peek)
        .integer(VARS.0);
    let call = call.codes("+").integer(256).codes("*").keyword(Keyword::Peek).integer(VARS.0 + 1);
    call.codes("-").integer(before_end as u16).codes(")").body
}

/// A routine that runs wherever it is, with its own address in BC as USR leaves it, followed by
/// the code that it copies. It starts with a zero, so that the REM never looks like source.
fn copier(code: &[&Segment]) -> Vec<u8> {
    const NOP: u8 = 0x00;
    const LD_BC: u8 = 0x01;
    const ADD_HL_BC: u8 = 0x09;
    const LD_DE: u8 = 0x11;
    const LD_HL: u8 = 0x21;
    const RET: u8 = 0xc9;
    const LDIR: [u8; 2] = [0xed, 0xb0];
    let word = |value: usize| (value as u16).to_le_bytes();
    let mut moves = Vec::new();
    for segment in code {
        let ([to_low, to_high], [low, high]) =
            (word(segment.start.address.index()), word(segment.bytes.len()));
        moves.extend([LD_DE, to_low, to_high, LD_BC, low, high, LDIR[0], LDIR[1]]);
    }
    moves.push(RET);
    let [low, high] = word(5 + moves.len());
    let bytes = code.iter().flat_map(|segment| segment.bytes.iter().copied());
    [NOP, LD_HL, low, high, ADD_HL_BC].into_iter().chain(moves).chain(bytes).collect()
}
