//! Tidies neighbouring instructions that were chosen apart.

use super::inst::{Imm, Inst, Operand, Reg, inst};
use super::unit::{Item, Line};
use crate::forth::ir::Symbol;
use crate::z80::isa::Mnemonic::*;
use crate::z80::isa::Shape;

/// How far a change of IX may be put off; `(ix+d)` reaches further.
const MOST_DEFERRED: i8 = 64;

pub fn tidy(lines: Vec<Line>) -> Vec<Line> {
    let mut tidied: Vec<Line> = Vec::with_capacity(lines.len());
    for line in defer_index_steps(lines) {
        let last = tidied.last().map(|last| last.item);
        match (last, line.item) {
            (Some(Item::Inst(first)), Item::Inst(second))
                if let Some(joined) = join(first, second) =>
            {
                let last = tidied.pop().unwrap_or(line);
                tidied.extend(joined.map(|inst| Line { item: Item::Inst(inst), ..last }));
            }
            _ => tidied.push(line),
        }
    }
    tidied
}

/// What two instructions come to, if that is one or none.
fn join(first: Inst, second: Inst) -> Option<Option<Inst>> {
    use Operand::{Imm as Value, Pair, Reg as In};
    Some(match (first, second) {
        (Inst(Inc, Pair(a), _), Inst(Dec, Pair(b), _))
        | (Inst(Dec, Pair(a), _), Inst(Inc, Pair(b), _))
            if a == b =>
        {
            None
        }
        (Inst(Ex, ..), _) if first == second => None,
        (Inst(Push, a, _), Inst(Pop, b, _)) if a == b => None,
        (Inst(Ld, In(a), b @ (In(_) | Operand::Indexed(_))), Inst(Ld, c, In(d)))
            if a == d && b == c =>
        {
            Some(first)
        }
        (Inst(And, Value(Imm::Number(a)), _), Inst(And, Value(Imm::Number(b)), _)) => {
            Some(inst!(And, a & b))
        }
        (Inst(Sbc, In(Reg::A), In(Reg::A)), Inst(Rra, ..)) => Some(first),
        (Inst(Call, target, _), _) if second == inst!(Ret) && can_be_jumped_to(target) => {
            Some(inst!(Jp, target))
        }
        _ => return None,
    })
}

/// A stack check needs its return address, to say where the fault is.
fn can_be_jumped_to(target: Operand) -> bool {
    !matches!(target, Operand::Imm(Imm::Symbol(Symbol::StackCheck(_), ..)))
}

/// Gathers the steps of IX in a straight run into one net change at its end.
fn defer_index_steps(lines: Vec<Line>) -> Vec<Line> {
    let mut deferred: i8 = 0;
    let mut result = Vec::with_capacity(lines.len());
    for mut line in lines {
        let inst = match &mut line.item {
            Item::Inst(inst) if !matches!(inst.0, Call | Jp | Ret) => Some(inst),
            _ => None,
        };
        match inst {
            Some(Inst(step @ (Inc | Dec), Operand::Other(Shape::Ix), _))
                if deferred.abs() < MOST_DEFERRED =>
            {
                deferred += if *step == Inc { 1 } else { -1 };
                continue;
            }
            Some(Inst(_, first, second)) if *first != Shape::Ix.into() => {
                for operand in [first, second] {
                    if let Operand::Indexed(offset) = operand {
                        *offset += deferred;
                    }
                }
            }
            _ => {
                let step = Item::Inst(inst!(if deferred > 0 { Inc } else { Dec }, Shape::Ix));
                let steps = std::mem::take(&mut deferred).unsigned_abs().into();
                let source = result.last().copied().unwrap_or(line);
                result.extend(std::iter::repeat_n(Line { item: step, ..source }, steps));
            }
        }
        result.push(line);
    }
    result
}
