//! Collects the units that the entries need: nothing else goes into a program.

use std::collections::{BTreeSet, VecDeque};

use rustc_hash::{FxHashMap, FxHashSet};

use super::inst::{Imm, Inst, Operand};
use super::unit::{Contents, Unit};
use super::{Context, Entry, plain};
use crate::forth::ir::{Body, Convention, Passing, Symbol, WordId};
use crate::source::Diagnostic;

/// The units in the order that they are to be laid out. Words that are not among
/// `optimised` get plain code.
pub fn gather(
    context: &mut Context<'_>,
    entries: &[Entry],
    mut optimised: FxHashMap<Symbol, Unit>,
) -> Result<Vec<Unit>, Diagnostic> {
    let mut units = Vec::new();
    let mut pending = VecDeque::new();
    for entry in entries {
        pending.push_back(Symbol::Word(entry.word(), Convention::Memory));
    }
    let mut seen = FxHashSet::default();
    let (mut routines, mut scratch) = (BTreeSet::new(), Vec::new());
    while let Some(symbol) = pending.pop_front() {
        if context.address(symbol).is_some() || !seen.insert(symbol) {
            continue;
        }
        let unit = match symbol {
            Symbol::Routine(number) => {
                add_routine(context, number, &mut routines, &mut pending);
                continue;
            }
            Symbol::Word(id, convention) => match optimised.remove(&symbol) {
                Some(unit) => {
                    scratch.extend(spill_area(&unit));
                    scratch.extend(
                        (convention == Convention::Registers)
                            .then(|| optimised.remove(&Symbol::Arguments(id)))
                            .flatten(),
                    );
                    unit
                }
                None => plain_word(context, id, convention, &mut pending)?,
            },
            Symbol::StackCheck(cells) => {
                let check =
                    context.options.stack_check.map(|check| plain::stack_check(check, cells));
                let lines = Contents::Lines(check.unwrap_or_default());
                Unit::new(symbol, format!("(need_{cells})"), lines)
            }
            Symbol::Bytes(number) => {
                Unit::new(symbol, "(data)".into(), Contents::Data(context.pool.get(number).into()))
            }
            Symbol::Spills(..) | Symbol::Arguments(_) => continue,
        };
        pending.extend(unit.instructions().filter_map(Inst::symbol));
        units.push(unit);
    }

    units.extend(routines.into_iter().map(|number| {
        let name = format!("({})", context.runtime.routine(number).name);
        Unit::new(Symbol::Routine(number), name, Contents::Routine(number))
    }));
    units.extend(scratch);
    Ok(units)
}

fn add_routine(
    context: &Context<'_>,
    first: u8,
    routines: &mut BTreeSet<u8>,
    pending: &mut VecDeque<Symbol>,
) {
    for number in first.. {
        routines.insert(number);
        let routine = context.runtime.routine(number);
        pending.extend(routine.links.iter().map(|link| Symbol::Routine(link.routine)));
        if !routine.falls_through {
            break;
        }
    }
}

fn plain_word(
    context: &mut Context<'_>,
    id: WordId,
    convention: Convention,
    pending: &mut VecDeque<Symbol>,
) -> Result<Unit, Diagnostic> {
    let word = &context.words[id.index()];
    let symbol = Symbol::Word(id, convention);
    let contents = match (&word.body, convention) {
        (Body::Steps(steps), _) => Contents::Lines(plain::word(context, id, steps)),
        (Body::Gap { size, passing: Passing::Stack, uses }, _)
        | (Body::Gap { size, uses, .. }, Convention::Registers) => {
            pending.extend(uses.iter().map(|&used| Symbol::Word(used, Convention::Memory)));
            Contents::Gap(*size)
        }
        (Body::Gap { .. } | Body::Fixed { .. }, _) => {
            let effect = word.effect.filter(|effect| effect.inputs.max(effect.outputs) <= 3);
            let effect = effect.ok_or_else(|| {
                let message = format!("`{}` cannot take its cells in registers", word.name);
                Diagnostic::error(message).at(word.span).with_note("at most three go each way")
            })?;
            let lines = Contents::Lines(plain::wrapper(context, id, effect));
            return Ok(Unit::new(symbol, format!("({})", word.name), lines));
        }
    };
    Ok(Unit { word: Some(id), ..Unit::new(symbol, word.name.clone(), contents) })
}

/// RAM for the slots that `unit` uses.
fn spill_area(unit: &Unit) -> Option<Unit> {
    let slots =
        unit.instructions().flat_map(|inst| [inst.1, inst.2]).filter_map(|operand| match operand {
            Operand::AtImm(Imm::Symbol(area @ Symbol::Spills(..), offset, _)) => {
                Some((area, offset))
            }
            _ => None,
        });
    let (area, last) = slots.max_by_key(|&(_, offset)| offset)?;
    Some(Unit::scratch(area, (last & !1) + 2))
}
