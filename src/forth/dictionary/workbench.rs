//! The dictionary together with the memory that it lies in.

use super::words::Dictionary;
use crate::forth::fault::{Fault, Outcome};
use crate::forth::memory::Memory;
use crate::forth::options::{Host, Options};
use crate::machine::Machine;
use crate::source::Sources;
use crate::z80::Address;

/// What it takes to make a word, on loan. Its methods keep the host's side of the dictionary and
/// the machine's in step.
pub struct Workbench<'a> {
    pub options: &'a Options,
    pub dictionary: &'a mut Dictionary,
    pub memory: &'a mut Memory,
    pub machine: &'a mut Machine,
    pub sources: &'a mut Sources,
}

impl<'a> Workbench<'a> {
    pub fn new(
        options: &'a Options,
        dictionary: &'a mut Dictionary,
        memory: &'a mut Memory,
        host: &'a mut Host,
    ) -> Self {
        Self { options, dictionary, memory, machine: host.machine, sources: host.sources }
    }

    pub fn push(&mut self, value: u16) -> Outcome {
        self.memory.stack_mut().push(self.machine, value)
    }

    pub fn push_flag(&mut self, flag: bool) -> Outcome {
        self.memory.stack_mut().push_flag(self.machine, flag)
    }

    pub fn pop(&mut self) -> Outcome<u16> {
        self.memory.stack_mut().pop(self.machine)
    }

    /// The end of data space.
    pub fn here(&self) -> Address {
        self.memory.here(self.machine)
    }

    /// Adds `bytes` to data space, and gives their address.
    pub fn append(&mut self, bytes: &[u8]) -> Outcome<Address> {
        self.memory.append(self.machine, bytes)
    }

    pub fn add_to_system_area(&mut self, bytes: &[u8]) -> Outcome<Address> {
        self.memory.add_to_system_area(self.machine, bytes).ok_or_else(|| {
            let count = self.dictionary.tokens.len();
            let len = self.memory.plan().system_in_use().len();
            Fault::PastLimit(format!(
                "{count} execution tokens have filled the {len} bytes kept for them"
            ))
        })
    }
}
