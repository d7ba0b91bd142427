//! Tells the Forth compiler what memory a built program's BASIC has, or may come to use.

use std::ops::Range;

use super::effects::{Effects, Name};
use super::memory::{self, ELBOW_ROOM};
use super::program::Program;
use super::statement::Statement;
use crate::basic::{Keyword, Token};
use crate::forth::{self, BasicUse};
use crate::image::{Image, Reservation};
use crate::machine::Machine;
use crate::z80::Address;

/// Where the BASIC ends, with the variables that it starts with.
#[derive(Clone, Copy)]
pub(super) struct Ends {
    pub in_run: usize,
    /// With its copies of code.
    pub built: usize,
}

pub(super) struct Tenancy<'a> {
    pub program: &'a Program,
    pub effects: &'a [Effects],
    /// Freshly started.
    pub machine: &'a Machine,
    pub ends: Ends,
}

impl Tenancy<'_> {
    /// `options`, for a program that has assembled this `code`.
    pub fn forth_options(&self, options: &forth::Options, code: &Image) -> forth::Options {
        let statements = &self.program.statements;
        let lowered =
            statements.iter().filter(|it| sets_ramtop(it)).filter_map(Statement::argument);
        let lowered = lowered.map(usize::from).filter(|&ramtop| ramtop > 0);
        let ramtops: Vec<_> = [memory::ramtop(self.machine)].into_iter().chain(lowered).collect();
        let mut linked = options.linked.clone();
        linked.append(code.clone());
        let code = linked.areas();

        let basic = memory::program_start(self.machine)..self.ends.built + ELBOW_ROOM;
        let stacks = ramtops.iter().map(|&top| top.saturating_sub(ELBOW_ROOM)..top + 1);
        linked.reserved.extend(stacks.chain([basic]).map(reservation));
        let free = self.ends.in_run + ELBOW_ROOM..ramtops.iter().copied().min().unwrap_or_default();
        let halfway = memory::dictionary_start(free, &linked);

        let loads_code =
            |it: &Statement| it.command() == Some(Keyword::Load) && it.has(Keyword::Code);
        let basic = (!options.tests).then(|| BasicUse {
            end: self.ends.built,
            ramtops,
            halfway: self.is_steady().then_some(halfway.index()),
            may_use_top: !code.is_empty()
                || statements.iter().any(|it| sets_ramtop(it) || loads_code(it)),
            code,
            texts: statements.iter().map(|statement| statement.span).collect(),
        });
        forth::Options { linked, dictionary_start: Some(halfway), basic, ..options.clone() }
    }

    /// Whether free memory stays about as it is at the start.
    fn is_steady(&self) -> bool {
        let mut statements = self.program.statements.iter().zip(self.effects);
        !statements.any(|(statement, Effects { reads, writes, .. })| {
            let is_string = |name: &Name| matches!(name, Name::Text(_));
            match statement.command() {
                Some(Keyword::Dim) => !is_small_array(statement),
                Some(Keyword::Merge) => true,
                Some(Keyword::Load) => !statement.has(Keyword::Screen),
                Some(Keyword::Clear) => sets_ramtop(statement) && statement.argument().is_none(),
                Some(Keyword::Let) if statement.invocation().is_none() => {
                    writes.iter().any(is_string) && reads.iter().any(is_string)
                }
                _ => false,
            }
        })
    }
}

fn sets_ramtop(statement: &Statement) -> bool {
    statement.command() == Some(Keyword::Clear) && statement.tokens().count() > 1
}

/// Whether a DIM has only plain numbers, and few elements.
fn is_small_array(dim: &Statement) -> bool {
    const MOST_ELEMENTS: f64 = 256.0;
    let sizes = dim.tokens().skip_while(|token| *token != Token::Character(b'('));
    let elements = sizes.map(|token| match token {
        Token::Value(size) => Some(size.to_f64()),
        Token::Character(b'0'..=b'9' | b'(' | b',' | b')') => Some(1.0),
        _ => None,
    });
    elements.product::<Option<f64>>().is_some_and(|count| count <= MOST_ELEMENTS)
}

fn reservation(area: Range<usize>) -> Reservation {
    let start = Address(area.start as u16).into();
    Reservation { start, len: area.len(), origin: None, section: None }
}
