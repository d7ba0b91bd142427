//! What the command line cannot show of the machines: exact moments, traps and observers.

mod running;
mod scripts;
mod timing;

use super::*;
use crate::image::Model;
use crate::z80::Address;
use crate::z80::cpu::Registers;

const ORIGIN: Address = Address(0x8000);

/// A fresh machine that has just called `code`.
fn calling(model: Model, origin: Address, code: &[u8]) -> Machine {
    let mut machine = Machine::start(model);
    machine.store(origin.into(), code);
    machine.call(origin);
    machine
}
