//! BASIC's part of the machine's memory: its program, its variables and the room round them.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::ops::Range;

use super::effects::Name;
use super::statement::Invocation;
use crate::asm::{Environment, Protected};
use crate::basic::sysvars::{
    CHANNELS, E_LINE, FLAGX, PPC, PROG, RAMTOP, SEED, STKEND, SUBPPC, VARS,
};
use crate::basic::{Number, Value, Variable};
use crate::image::Image;
use crate::machine::Machine;
use crate::z80::Address;

/// In FLAGX: the variable being assigned did not exist.
const IS_NEW: u8 = 0x02;
/// What the ROM needs beyond each end of free memory to run a statement and an interrupt.
pub(super) const ELBOW_ROOM: usize = 128;

fn pointer(machine: &Machine, variable: Address) -> usize {
    usize::from(machine.peek_word(variable))
}

fn read(machine: &Machine, range: Range<usize>) -> Vec<u8> {
    machine.read(Address(range.start as u16), range.len())
}

/// The line and statement being run.
pub(super) fn position(machine: &Machine) -> (u16, u8) {
    (machine.peek_word(PPC), machine.peek(SUBPPC))
}

pub(super) fn program_start(machine: &Machine) -> usize {
    pointer(machine, PROG)
}

pub(super) fn program(machine: &Machine) -> Vec<u8> {
    read(machine, program_start(machine)..pointer(machine, VARS))
}

fn variables_area(machine: &Machine) -> Range<usize> {
    pointer(machine, VARS)..pointer(machine, E_LINE).saturating_sub(1)
}

pub(super) fn variables(machine: &Machine) -> Vec<Variable> {
    Variable::read_all(&read(machine, variables_area(machine)))
}

/// What lies between BASIC's workspace and the machine stack.
pub(super) fn free(machine: &Machine) -> Range<usize> {
    pointer(machine, STKEND) + ELBOW_ROOM
        ..usize::from(machine.registers().sp).saturating_sub(ELBOW_ROOM)
}

/// Halfway through free memory, as in the manual's Fig. 4; or if `code` is near there, halfway
/// through the largest part that it leaves.
pub(super) fn dictionary_start(free: Range<usize>, code: &Image) -> Address {
    const NEAR: usize = 0x800;
    let mut taken = code.areas();
    taken.sort_by_key(|area| area.start);
    let (mut gaps, mut start) = (Vec::new(), free.start);
    for area in taken.into_iter().chain(std::iter::once(free.end..free.end)) {
        gaps.push(start..area.start.min(free.end));
        start = start.max(area.end);
    }
    let middle = |area: &Range<usize>| area.start.midpoint(area.end);
    let is_roomy =
        |gap: &Range<usize>| gap.start + NEAR <= middle(&free) && middle(&free) + NEAR <= gap.end;
    let largest = gaps.iter().max_by_key(|gap| gap.len()).filter(|_| !gaps.iter().any(is_roomy));
    Address(middle(largest.unwrap_or(&free)) as u16)
}

/// The same machine, in which RND will give other numbers.
pub(super) fn with_other_seed(machine: &Machine) -> Machine {
    let mut other = machine.clone();
    other.poke_word(SEED, machine.peek_word(SEED) ^ 0x5a5a);
    other
}

pub(super) fn ramtop(machine: &Machine) -> usize {
    pointer(machine, RAMTOP)
}

/// At the end of a LET, with HL at the value: the reserved variable that it set, and to what.
pub(super) fn assigned(machine: &Machine) -> Option<(Invocation, Number)> {
    let value = Address(machine.registers().hl);
    let ends_name = |invocation: &Invocation| {
        let name = invocation.variable();
        let stored = Variable::encode(name, Number::default()).unwrap_or_default();
        machine.read(value - name.len() as u16, name.len()) == stored[..name.len()]
    };
    let invocation = Invocation::ALL.into_iter().find(ends_name)?;
    let offset = value.index().checked_sub(pointer(machine, VARS))?;
    let variables = variables(machine);
    let named = variables.iter().filter(|variable| variable.name == invocation.variable());
    let (number, _) = named.filter_map(Variable::number).find(|&(_, at)| at == offset)?;
    Some((invocation, number))
}

/// At the end of a LET: whether it made its variable, as the first after RUN or CLEAR does.
pub(super) fn made_variable(machine: &Machine) -> bool {
    machine.peek(FLAGX) & IS_NEW != 0
}

/// Gives numeric variables these values. New ones are made only while free memory then still
/// starts at or below `limit`. Returns how many, from the first, were set.
pub(super) fn set_numbers(machine: &mut Machine, numbers: &[(String, u16)], limit: usize) -> usize {
    let area = variables_area(machine);
    let existing = variables(machine);
    let existing =
        existing.iter().filter_map(|variable| Some((&variable.name, variable.number()?.1)));
    let existing: rustc_hash::FxHashMap<_, _> = existing.collect();
    let room = limit.min(free(machine).end).saturating_sub(free(machine).start);
    let (mut new, mut count) = (Vec::new(), 0);
    for (name, value) in numbers {
        let (number, bytes) = (Number::from(*value), Variable::encode(name, Number::from(*value)));
        match (existing.get(name), bytes.unwrap_or_default()) {
            (Some(offset), _) => machine.write(Address((area.start + offset) as u16), &number.0),
            (None, bytes) if new.len() + bytes.len() <= room => new.extend(bytes),
            (None, _) => break,
        }
        count += 1;
    }
    add_variables(machine, &new);
    count
}

/// Puts `bytes` at the end of the variables. The caller sees that there is room.
pub(super) fn add_variables(machine: &mut Machine, bytes: &[u8]) {
    machine.insert_in_basic(Address(variables_area(machine).end as u16), bytes);
}

/// What the assembler sees of BASIC.
pub(super) struct Imports<'a> {
    pub machine: &'a Machine,
    pub variables: Vec<Variable>,
    /// Areas to protect besides BASIC's own.
    pub protected: Vec<Protected>,
    /// What the assembler asked for, other than numeric variables, which it takes all at once.
    pub consulted: RefCell<BTreeSet<Name>>,
}

impl Imports<'_> {
    fn values(&self, letter: char) -> impl Iterator<Item = &Value> {
        let named =
            self.variables.iter().filter(move |variable| variable.name.chars().eq([letter]));
        named.map(|variable| &variable.value)
    }
}

impl Environment for Imports<'_> {
    fn numbers(&self) -> Vec<(String, f64)> {
        let number =
            |variable: &Variable| Some((variable.name.clone(), variable.number()?.0.to_f64()));
        self.variables.iter().filter_map(number).collect()
    }

    fn string(&self, letter: char) -> Option<Vec<u8>> {
        self.consulted.borrow_mut().insert(Name::Text(letter));
        self.values(letter).find_map(|value| match value {
            Value::Text(codes) => Some(codes.clone()),
            Value::Characters { dimensions, elements } if dimensions.len() == 1 => {
                Some(elements.clone())
            }
            _ => None,
        })
    }

    fn element(&self, letter: char, subscripts: &[u16]) -> Option<f64> {
        self.consulted.borrow_mut().insert(Name::Array(letter));
        let (dimensions, elements) = self.values(letter).find_map(|value| match value {
            Value::Numbers { dimensions, elements } if dimensions.len() == subscripts.len() => {
                Some((dimensions, elements))
            }
            _ => None,
        })?;
        let index =
            dimensions.iter().zip(subscripts).try_fold(0usize, |index, (&size, &subscript)| {
                let offset = subscript.checked_sub(1).filter(|&offset| offset < size)?;
                index.checked_mul(size.into())?.checked_add(offset.into())
            })?;
        elements.get(index).map(|number| number.to_f64())
    }

    fn peek(&self, address: Address) -> u8 {
        self.consulted.borrow_mut().extend(Name::of_byte(address));
        self.machine.peek(address)
    }

    fn seed(&self) -> u16 {
        self.machine.peek_word(SEED)
    }

    fn protected(&self) -> Vec<Protected> {
        let (free, address) =
            (free(self.machine), |index: usize| Address(index.min(0xffff) as u16));
        let basic = [
            Protected {
                addresses: CHANNELS..=address(free.start - 1),
                what: "the BASIC program and its variables",
            },
            Protected {
                addresses: address(free.end)..=address(ramtop(self.machine)),
                what: "the machine stack, which CLEAR would move below it",
            },
        ];
        basic.into_iter().chain(self.protected.iter().cloned()).collect()
    }
}
