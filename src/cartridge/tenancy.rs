//! Tells the Forth compiler what memory a built program's BASIC has, or may come to use.

use std::ops::Range;

use super::footprint::{Footprint, REACH};
use super::memory::{self, ELBOW_ROOM};
use super::statement::Statement;
use crate::basic::Keyword;
use crate::forth::{self, BasicUse};
use crate::image::{Dictionary, Image, Reservation};
use crate::machine::Machine;
use crate::source::Sources;
use crate::z80::Address;

/// Where the BASIC ends, with the variables that it starts with.
#[derive(Clone, Copy)]
pub(super) struct Ends {
    pub in_run: usize,
    /// With its copies of code.
    pub built: usize,
}

pub(super) struct Tenancy<'a> {
    pub footprint: Footprint<'a>,
    /// Freshly started.
    pub machine: &'a Machine,
    pub ends: Ends,
    /// Where the dictionary must be.
    pub imported: Option<Dictionary>,
}

impl Tenancy<'_> {
    /// `options`, for a program that has assembled this `code`.
    pub fn forth_options(
        &self,
        options: &forth::Options,
        code: &Image,
        sources: &Sources,
    ) -> forth::Options {
        let statements = &self.footprint.program.statements;
        let lowered =
            statements.iter().filter(|it| it.sets_ramtop()).filter_map(Statement::argument);
        let lowered = lowered.map(usize::from).filter(|&ramtop| ramtop > 0);
        let ramtops: Vec<_> = [memory::ramtop(self.machine)].into_iter().chain(lowered).collect();
        let mut linked = options.linked.clone();
        linked.append(code.clone());
        if let Some(Dictionary { start, here, .. }) = self.imported {
            // Forth has allotted the room for such code.
            linked.segments.retain(|it| it.start.address < start || it.end() > here.index());
        }
        let code = linked.areas();

        let basic = memory::program_start(self.machine)..self.ends.built + ELBOW_ROOM;
        let at_start = self.footprint.ramtops_of_forth(ramtops[0]);
        let stacks = at_start.iter().map(|&top| top.saturating_sub(ELBOW_ROOM)..top + 1);
        linked.reserved.extend(stacks.chain([basic]).map(reservation));
        let lowest = at_start.first().unwrap_or(&ramtops[0]);
        let stack = lowest.saturating_sub(BasicUse::STACK_IN_USE.into());
        let free = self.ends.in_run + ELBOW_ROOM..stack.saturating_sub(ELBOW_ROOM);
        let halfway =
            self.imported.map_or_else(|| memory::dictionary_start(free, &linked), |it| it.start);

        let around = halfway.index().saturating_sub(ELBOW_ROOM)..halfway.index() + ELBOW_ROOM;
        let is_below = |it: &Range<usize>| it.start < around.end && around.start < it.end + REACH;
        let may_aim = code.iter().any(is_below) || self.footprint.names_near(&around, sources);
        let is_forths = at_start.len() <= 1
            && self.footprint.is_steady()
            && !self.footprint.may_write_without_forth(&around, may_aim);
        let loads_code =
            |it: &Statement| it.command() == Some(Keyword::Load) && it.has(Keyword::Code);
        let basic = (!options.tests).then(|| BasicUse {
            end: self.ends.built + self.footprint.arrays(),
            ramtops,
            halfway: is_forths.then_some(halfway.index()),
            may_use_top: !code.is_empty()
                || self.footprint.looks_at_top()
                || statements.iter().any(|it| it.sets_ramtop() || loads_code(it)),
            code,
            texts: statements.iter().map(|statement| statement.span).collect(),
        });
        forth::Options { linked, dictionary_start: Some(halfway), basic, ..options.clone() }
    }
}

fn reservation(area: Range<usize>) -> Reservation {
    let start = Address(area.start as u16).into();
    Reservation { start, len: area.len(), origin: None, section: None }
}
