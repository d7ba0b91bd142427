//! What a program's BASIC may do to free memory, judged from its text.

use std::collections::BTreeSet;
use std::ops::Range;

use super::effects::{Effects, Name};
use super::flow::Flow;
use super::program::{Program, StatementId, forth_text};
use super::statement::{Invocation, Statement};
use crate::basic::sysvars::{CHANNELS, RAMTOP, UDG, USER_GRAPHICS};
use crate::basic::{Keyword, Token};
use crate::source::{Sources, addresses_in};

pub(super) const FREE: Range<usize> = CHANNELS.index()..USER_GRAPHICS.index();
/// An array of up to this many bytes moves nothing far.
const SMALL_ARRAY: usize = 1280;
/// How far above an address the program is taken to reach by it.
pub(super) const REACH: usize = 0x4000;

#[derive(Clone, Copy)]
pub(super) struct Footprint<'a> {
    pub program: &'a Program,
    pub effects: &'a [Effects],
    pub flow: &'a Flow,
}

impl Footprint<'_> {
    fn ids(&self) -> Range<StatementId> {
        0..self.program.statements.len()
    }

    /// Whether free memory stays about as it is at the start.
    pub fn is_steady(&self) -> bool {
        self.ids().all(|id| {
            let statement = &self.program.statements[id];
            !(self.may_grow(id) || statement.sets_ramtop() && statement.argument().is_none())
        })
    }

    /// Whether it works an address out from the user graphics' or RAMTOP, as `USR "a"-256` does.
    pub fn looks_at_top(&self) -> bool {
        let is_pointer = |value: f64| [UDG, RAMTOP].iter().any(|it| f64::from(it.0) == value);
        self.program.statements.iter().any(|statement| {
            let tokens: Vec<_> = statement.tokens().collect();
            let is_below_graphics = tokens.windows(3).any(|three| {
                matches!(
                    three,
                    [Token::Keyword(Keyword::Usr), Token::Quoted(_), Token::Character(b'-')]
                )
            });
            is_below_graphics
                || tokens.iter().any(|it| matches!(it, Token::Value(it) if is_pointer(it.to_f64())))
        })
    }

    /// Each RAMTOP that Forth can start under, of a program that starts under the `first`.
    pub fn ramtops_of_forth(&self, first: usize) -> BTreeSet<usize> {
        let statements = &self.program.statements;
        let ramtop = |id: StatementId| {
            statements[id].argument().filter(|&it| it > 0 && statements[id].sets_ramtop())
        };
        let clears = self.ids().filter_map(|id| Some((id, usize::from(ramtop(id)?))));
        let blocks: Vec<_> = self.program.invocations(Invocation::Forth).collect();
        let stops =
            self.flow.stopping_at(clears.clone().map(|it| it.0).chain(blocks.iter().copied()));
        let start = (stops.from(self.program.first()), first);
        let ways = clears.map(|(id, ramtop)| (stops.after(id), ramtop)).chain([start]);
        ways.filter(|(next, _)| next.iter().any(|id| blocks.contains(id))).map(|it| it.1).collect()
    }

    /// The bytes of the arrays whose sizes are plainly written, and that nothing clears.
    pub fn arrays(&self) -> usize {
        let sizes =
            self.ids().filter_map(|id| Some((id, array_size(&self.program.statements[id])?)));
        sizes.filter(|&(id, _)| !self.is_cleared_after(id)).map(|(_, size)| size).sum()
    }

    /// Whether an address that the BASIC or Forth names may be used to reach `area`.
    pub fn names_near(&self, area: &Range<usize>, sources: &Sources) -> bool {
        let is_own = |it: &&Statement| {
            !it.sets_ramtop()
                && it.invocation() != Some(Invocation::Assemble)
                && (!it.is_remark() || forth_text(it).is_some())
        };
        let texts = self.program.statements.iter().filter(is_own).map(|it| sources.text(it.span));
        let mut named = texts.filter_map(|text| addresses_in(text, &FREE));
        named.any(|it| it.start < area.end && area.start < it.end + REACH)
    }

    /// Whether the program may use `area` before it comes to one of `ends`. What it does at
    /// addresses that it works out counts only if it `may_aim` there.
    pub fn may_use_before(
        &self,
        area: &Range<usize>,
        may_aim: bool,
        ends: impl Iterator<Item = StatementId>,
    ) -> bool {
        let ends: Vec<_> = ends.collect();
        let uses = |id: &StatementId| !ends.contains(id) && self.may_use(*id, area, may_aim);
        let stops = self.flow.stopping_at(self.ids().filter(uses).chain(ends.iter().copied()));
        stops.from(self.program.first()).iter().any(uses)
    }

    /// Whether the program may write over `area` while Forth has nothing there: before it first
    /// starts, or before it starts afresh.
    pub fn may_write_without_forth(&self, area: &Range<usize>, may_aim: bool) -> bool {
        let statements = &self.program.statements;
        let blocks: Vec<_> = self.program.invocations(Invocation::Forth).collect();
        let restarts = |&block: &StatementId| {
            let following = self.flow.following(block);
            let clears =
                |id: usize| matches!(statements[id].command(), Some(Keyword::Clear | Keyword::Run));
            self.ids().any(|id| following[id] && clears(id))
        };
        let writes = |&id: &StatementId| {
            statements[id].invocation().is_none()
                && self.effects[id].writes.contains(&Name::Memory)
                && self.may_use(id, area, may_aim)
        };
        if blocks.iter().any(restarts) {
            return self.ids().any(|id| writes(&id));
        }
        let stops = self.flow.stopping_at(self.ids().filter(writes).chain(blocks));
        stops.from(self.program.first()).iter().any(writes)
    }

    fn may_use(&self, id: StatementId, area: &Range<usize>, may_aim: bool) -> bool {
        use Keyword::{Code, Copy, Fn, Input, Load, Lprint, Peek, Poke, Print, Usr};
        let (statement, Effects { reads, writes, .. }) =
            (&self.program.statements[id], &self.effects[id]);
        let is_roms = area.start < FREE.start || area.end > FREE.end;
        match (statement.command(), statement.argument()) {
            (Some(Print | Lprint | Copy | Input), _) if is_roms => true,
            (Some(Load), _) if statement.has(Code) => true,
            (Some(Poke), Some(address)) if ![Peek, Usr, Fn].iter().any(|&it| statement.has(it)) => {
                area.contains(&address.into())
            }
            _ if self.may_grow(id) && self.is_cleared_after(id) => true,
            _ => may_aim && (reads.contains(&Name::Memory) || writes.contains(&Name::Memory)),
        }
    }

    fn may_grow(&self, id: StatementId) -> bool {
        let (statement, Effects { reads, writes, .. }) =
            (&self.program.statements[id], &self.effects[id]);
        let is_string = |name: &Name| matches!(name, Name::Text(_));
        match statement.command() {
            Some(Keyword::Dim) => array_size(statement).is_none_or(|size| size > SMALL_ARRAY),
            Some(Keyword::Merge) => true,
            Some(Keyword::Load) => !statement.has(Keyword::Screen),
            Some(Keyword::Let) if statement.invocation().is_none() => {
                writes.iter().any(is_string) && reads.iter().any(is_string)
            }
            _ => false,
        }
    }

    /// Whether what statement `id` has made can be removed again, short of starting again.
    fn is_cleared_after(&self, id: StatementId) -> bool {
        let (following, statements) = (self.flow.following(id), &self.program.statements);
        let removes = |other: StatementId| match statements[other].command() {
            Some(Keyword::Clear) => true,
            Some(Keyword::Dim) => {
                other != id && self.effects[other].writes == self.effects[id].writes
            }
            _ => false,
        };
        self.ids().any(|other| following[other] && removes(other))
    }
}

/// The bytes of the array that `statement` makes, if it is a DIM of plain numbers.
fn array_size(statement: &Statement) -> Option<usize> {
    const NUMBER_SIZE: f64 = 5.0;
    statement.command().filter(|&command| command == Keyword::Dim)?;
    let is_text = statement.tokens().any(|token| token == Token::Character(b'$'));
    let sizes = statement.tokens().skip_while(|token| *token != Token::Character(b'('));
    let factors = sizes.map(|token| match token {
        Token::Value(size) => Some(size.to_f64()),
        Token::Character(b'0'..=b'9' | b'(' | b',' | b')') => Some(1.0),
        _ => None,
    });
    let bytes = factors.product::<Option<f64>>()? * if is_text { 1.0 } else { NUMBER_SIZE };
    Some(bytes.min(FREE.len() as f64) as usize)
}
