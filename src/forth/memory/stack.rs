//! The data stack, and the marks by which an overflow of either stack is found.

use super::plan::Plan;
use crate::forth::fault::{Exception, Fault, Outcome};
use crate::forth::vocabulary::Throw;
use crate::image::Area;
use crate::machine::Machine;
use crate::z80::Address;

/// Kept at the far end of each stack, to show an overflow that has since been unwound.
const END_MARK: u16 = 0x5aa5;

/// The data stack. Its cells are in the machine, and its pointer is IX while Z80 code runs.
#[derive(Clone, Debug, Default)]
pub struct Stack {
    area: Area,
    /// The return stack, if Forth has one of its own.
    returns: Option<Area>,
    pointer: Address,
}

impl Stack {
    /// Takes up the bounds that `plan` gives.
    pub(super) fn follow(&mut self, plan: &Plan) {
        (self.area, self.returns) = (plan.stack.clone(), plan.return_stack.clone());
    }

    pub fn hand_to_code(&self, machine: &mut Machine) {
        machine.registers_mut().ix = self.pointer.0;
    }

    pub fn take_from_code(&mut self, machine: &Machine) {
        self.pointer = Address(machine.registers().ix);
    }

    pub fn depth(&self) -> usize {
        self.area.end.saturating_sub(self.pointer.index()) / 2
    }

    /// The cells, deepest first.
    pub fn cells(&self, machine: &Machine) -> Vec<u16> {
        let cell = |index: usize| machine.peek_word(self.pointer + 2 * index as u16);
        (0..self.depth()).rev().map(cell).collect()
    }

    /// The top cell, which there must be.
    pub fn top(&self, machine: &Machine) -> u16 {
        machine.peek_word(self.pointer)
    }

    pub fn push(&mut self, machine: &mut Machine, value: u16) -> Outcome {
        if self.pointer.index() < self.area.start + 4 {
            return Err(self.overflow());
        }
        self.pointer = self.pointer - 2;
        machine.poke_word(self.pointer, value);
        Ok(())
    }

    pub fn push_flag(&mut self, machine: &mut Machine, flag: bool) -> Outcome {
        self.push(machine, if flag { u16::MAX } else { 0 })
    }

    pub fn push_string(&mut self, machine: &mut Machine, at: Address, len: usize) -> Outcome {
        self.push(machine, at.0)?;
        self.push(machine, len as u16)
    }

    pub fn pop(&mut self, machine: &Machine) -> Outcome<u16> {
        if self.depth() == 0 {
            return Err(Fault::Underflow(None));
        }
        self.pointer = self.pointer + 2;
        Ok(machine.peek_word(self.pointer - 2))
    }

    /// Pops an address and a length, and reads those bytes.
    pub fn pop_string(&mut self, machine: &Machine) -> Outcome<(Address, Vec<u8>)> {
        let (len, address) = (usize::from(self.pop(machine)?), Address(self.pop(machine)?));
        if address.index() + len > 0x10000 {
            let message = format!("a string of {len} bytes at {address} passes the end of memory");
            return Err(Exception::new(Throw::BAD_ADDRESS, message).into());
        }
        Ok((address, machine.read(address, len)))
    }

    /// Pops all but the deepest `floor` cells, and gives them deepest first.
    pub fn pop_above(&mut self, machine: &Machine, floor: usize) -> Vec<u16> {
        let cells = self.cells(machine).split_off(floor.min(self.depth()));
        self.pointer = self.pointer + 2 * cells.len() as u16;
        cells
    }

    pub fn clear(&mut self) {
        self.pointer = Address(self.area.end as u16);
    }

    /// Gives `THROW` its code. The stack may be in any state, and the far end holds nothing that
    /// `CATCH` keeps.
    pub fn prepare_throw(&mut self, machine: &mut Machine, code: Throw) -> Outcome {
        self.pointer = Address(self.area.start as u16) + 16;
        self.push(machine, code.0 as u16)?;
        self.mark_ends(machine);
        Ok(())
    }

    /// After an error, keeps the cells if the stack is sound.
    pub(super) fn clear_if_unsound(&mut self) {
        if !(self.area.start + 8..=self.area.end).contains(&self.pointer.index()) {
            self.clear();
        }
    }

    pub fn mark_ends(&self, machine: &mut Machine) {
        if let Some(returns) = &self.returns {
            for end in [self.area.start, returns.start] {
                machine.poke_word(Address(end as u16), END_MARK);
            }
        }
    }

    /// Refuses to go on if either stack has passed its end, even if it has since come back.
    pub fn check_ends(&self, machine: &Machine) -> Outcome {
        let Some(returns) = &self.returns else { return Ok(()) };
        let is_unmarked = |end: usize| machine.peek_word(Address(end as u16)) != END_MARK;
        if is_unmarked(returns.start) {
            let message = format!("the return stack has passed its {} cells", returns.len() / 2);
            return Err(Exception::new(Throw::RETURN_OVERFLOW, message).into());
        }
        if is_unmarked(self.area.start) { Err(self.overflow()) } else { Ok(()) }
    }

    pub fn has_underflowed(&self) -> bool {
        self.pointer.index() > self.area.end
    }

    pub fn check_overflow(&self) -> Outcome {
        if self.pointer.index() < self.area.start { Err(self.overflow()) } else { Ok(()) }
    }

    fn overflow(&self) -> Fault {
        let message = format!("the data stack has passed its {} cells", self.area.len() / 2);
        Exception::new(Throw::OVERFLOW, message).into()
    }
}
