//! Collects the units that the entries need: nothing else goes into a program.

use std::collections::{BTreeSet, VecDeque};

use rustc_hash::{FxHashMap, FxHashSet};

use super::existing::Existing;
use super::inst::{Imm, Inst, Operand};
use super::plain::Plain;
use super::runtime::Runtime;
use super::unit::{Contents, Unit};
use crate::forth::ir::{Convention, EntryPoint, Pool, Symbol};
use crate::source::Diagnostic;

/// The units in the order that they are to be laid out. Words that are not among
/// `optimised` get plain code.
pub fn gather(
    entries: &[EntryPoint],
    mut optimised: FxHashMap<Symbol, Unit>,
    plain: &Plain<'_>,
    existing: Existing<'_>,
    runtime: &Runtime,
    pool: &mut Pool,
) -> Result<Vec<Unit>, Diagnostic> {
    let mut units = Vec::new();
    let mut pending = VecDeque::new();
    for entry in entries {
        pending.push_back(Symbol::Word(entry.word(), Convention::Memory));
    }
    let mut seen = FxHashSet::default();
    let (mut routines, mut scratch) = (BTreeSet::new(), Vec::new());
    while let Some(symbol) = pending.pop_front() {
        if existing.address(symbol).is_some() || !seen.insert(symbol) {
            continue;
        }
        let unit = match symbol {
            Symbol::Routine(number) => {
                add_routine(runtime, number, &mut routines, &mut pending);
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
                None => plain.word(id, convention, pool)?,
            },
            Symbol::StackCheck(cells) => plain.stack_check(cells),
            Symbol::Bytes(number) => {
                Unit::new(symbol, "(data)".into(), Contents::Data(pool.get(number).into()))
            }
            Symbol::Spills(..) | Symbol::Arguments(_) => continue,
        };
        if let Contents::Gap { uses, .. } = &unit.contents {
            pending.extend(uses.iter().map(|&used| Symbol::Word(used, Convention::Memory)));
        }
        pending.extend(unit.instructions().filter_map(Inst::symbol));
        units.push(unit);
    }

    units.extend(routines.into_iter().map(|number| {
        let name = format!("({})", runtime.routine(number).name);
        Unit::new(Symbol::Routine(number), name, Contents::Routine(number))
    }));
    units.extend(scratch);
    Ok(units)
}

fn add_routine(
    runtime: &Runtime,
    first: u8,
    routines: &mut BTreeSet<u8>,
    pending: &mut VecDeque<Symbol>,
) {
    for number in first.. {
        routines.insert(number);
        let routine = runtime.routine(number);
        pending.extend(routine.links.iter().map(|link| Symbol::Routine(link.routine)));
        if !routine.falls_through {
            break;
        }
    }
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
