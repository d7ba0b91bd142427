//! Which blocks of Forth can follow which, and what else their compiler must know of the BASIC.

use super::effects::Name;
use super::footprint::{FREE, Footprint};
use super::program::StatementId;
use super::statement::{Invocation, Statement};
use crate::basic::Keyword;
use crate::forth::{Block, Blocks};

/// The program's blocks, and the invocation of each.
pub(super) fn blocks_of(footprint: Footprint<'_>) -> (Blocks, Vec<StatementId>) {
    let Footprint { program, effects, flow } = footprint;
    let statements = &program.statements;
    let likely = flow.likely_order(program.first());
    let mut order: Vec<_> = program.invocations(Invocation::Forth).collect();
    order.sort_by_key(|block| likely.iter().position(|id| id == block).unwrap_or(usize::MAX));
    let index_of = |id: &StatementId| order.iter().position(|block| block == id);
    let mut all: Vec<Block> = order
        .iter()
        .map(|&id| Block { lines: program.forth_block(id), ..Block::default() })
        .collect();

    let clears =
        |id: &StatementId| matches!(statements[*id].command(), Some(Keyword::Clear | Keyword::Run));
    let stops = flow.stopping_at(order.iter().copied().chain((0..statements.len()).filter(clears)));
    let (mut reached, mut can_restart) = (vec![false; statements.len()], false);
    let mut pending = vec![None];
    while let Some(from) = pending.pop() {
        let block = from.as_ref().and_then(index_of);
        for next in from.map_or_else(|| stops.from(program.first()), |id| stops.after(id)) {
            match (block, index_of(&next)) {
                (Some(block), Some(next)) => all[block].successors.push(next),
                (None, Some(next)) => all[next].may_be_first = true,
                (block, None) => can_restart |= block.is_some(),
            }
            pending.extend((!std::mem::replace(&mut reached[next], true)).then_some(Some(next)));
        }
    }
    // Such a block is for the user's own GO TO, when the rest has run.
    for index in (0..order.len()).filter(|&index| !reached[order[index]]) {
        match index.checked_sub(1) {
            Some(before) => all[before].successors.push(index),
            None => all[index].may_be_first = true,
        }
    }

    let is_saving = |statement: &Statement| {
        statement.command() == Some(Keyword::Save) && statement.has(Keyword::Code)
    };
    let variable = Name::Number(Invocation::Forth.variable().into());
    let is_read = effects.iter().any(|it| it.reads.contains(&variable));
    let may_be_read = effects.iter().any(|it| it.reads_any);
    let keeps_variable = is_read
        || order.iter().map(|&id| statements[id].assigned_number()).any(|number| match number {
            Some(number) => may_be_read && number != 1,
            None => true,
        });
    let saves_code = statements.iter().any(is_saving);
    let follows_use = footprint.may_use_before(&FREE, true, order.iter().copied());
    let blocks =
        Blocks { all, can_restart, saves_code, keeps_variable, follows_use, ..Blocks::default() };
    (blocks, order)
}
