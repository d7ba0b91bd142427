//! Takes a machine through a tape's loading, to where the program proper begins.

use std::ops::ControlFlow::{self, Break, Continue};

use crate::basic::rom::{LD_START, LDIR_AND_RET, USR_JUMP};
use crate::formats::UNPACKER_MARK;
use crate::machine::{Machine, Observer, Stop};
use crate::z80::Address;

/// A loader is done with the ROM when it has let this many frames pass without asking for a block.
const ROM_PATIENCE: u64 = 25;
/// One that reads the signal itself may first spend seconds decrypting itself, or in a pause.
const SIGNAL_PATIENCE: u64 = 1000;
/// A tape can go round for ever.
const MAX_LOADING_SECONDS: u64 = 30 * 60;
const TRAPS: [Address; 2] = [LD_START, USR_JUMP];

/// The moment at which the program begins, for all that is known so far.
struct Beginning {
    /// At that moment, or with no trap between it and `time`.
    machine: Machine,
    time: u64,
    /// The stack pointer with which the USR call that is under way will come back.
    usr_sp: Option<u16>,
    /// Whether it is that call's own start.
    is_call: bool,
}

impl Beginning {
    fn at(machine: &Machine, usr_sp: Option<u16>) -> Self {
        let is_call = usr_sp.is_some();
        Self { machine: machine.clone(), time: machine.tstates(), usr_sp, is_call }
    }
}

/// Types `LOAD ""` and gives the machine as it is at the USR call that follows the last block, or
/// else at that block: before it if the ROM loads it at once, and at its end if it is heard. So keys,
/// frames and T-states count from the same point as for source. The stack pointer with which USR
/// will come back comes too.
pub(super) fn run_loader(mut machine: Machine) -> (Machine, Option<u16>) {
    machine.load_tape();
    let frame = machine.frame_length();
    let end = machine.tstates() + machine.description().timing.seconds(MAX_LOADING_SECONDS);
    let mut beginning = Beginning::at(&machine, None);
    let mut last_read = machine.tstates();
    TRAPS.into_iter().for_each(|trap| machine.set_trap(trap));
    loop {
        let patience = if machine.has_tape_left() { SIGNAL_PATIENCE } else { ROM_PATIENCE };
        let limit = end.min(last_read + patience * frame);
        if machine.tstates() >= limit {
            break;
        }
        let before = machine.clone();
        let stop = machine.run(limit.min(machine.tstates() + ROM_PATIENCE * frame));
        if let Some(time) = machine.tape_heard_at().filter(|time| *time > before.tstates()) {
            (beginning, last_read) =
                (Beginning { machine: before, time, is_call: false, ..beginning }, time);
        }
        let is_prompt = machine.tstates() < last_read + ROM_PATIENCE * frame
            || machine.tape_heard_at().is_some();
        match stop {
            Stop::Trap(LD_START) if !is_prompt => break,
            Stop::Trap(LD_START) if machine.has_tape_left() => {
                (beginning, last_read) = (Beginning::at(&machine, None), machine.tstates());
            }
            Stop::Trap(USR_JUMP) if calls_unpacker(&machine) => {
                unpack(&mut machine);
                (beginning, last_read) = (Beginning::at(&machine, None), machine.tstates());
            }
            Stop::Trap(USR_JUMP) if is_prompt && !beginning.is_call => {
                machine.run(machine.tstates() + 1);
                beginning = Beginning::at(&machine, Some(machine.registers().sp.wrapping_add(2)));
                if !machine.has_tape_left() {
                    break;
                }
            }
            Stop::Trap(_) | Stop::Limit => {}
            _ => break,
        }
    }
    let Beginning { mut machine, time, usr_sp, .. } = beginning;
    TRAPS.into_iter().for_each(|trap| machine.clear_trap(trap));
    machine.run(time);
    (machine, usr_sp)
}

/// Whether the USR call that is about to start is to a packed block of ours.
fn calls_unpacker(machine: &Machine) -> bool {
    let target = Address(machine.peek_word(Address(machine.registers().sp)));
    machine.read(target, UNPACKER_MARK.len()) == UNPACKER_MARK
}

/// That call is still a part of loading. It ends in the ROM.
fn unpack(machine: &mut Machine) {
    const MOST_SECONDS: u64 = 5;
    machine.set_trap(LDIR_AND_RET);
    machine.run(machine.tstates() + machine.description().timing.seconds(MOST_SECONDS));
    machine.clear_trap(LDIR_AND_RET);
}

/// A loader that makes no USR call after its last block has yet to read that block.
pub(super) fn finish_loading(mut machine: Machine) -> Machine {
    struct InRom;
    impl Observer for InRom {
        fn before(&mut self, machine: &Machine) -> ControlFlow<()> {
            if machine.is_rom(machine.pc()) { Continue(()) } else { Break(()) }
        }
    }
    if machine.pc() == LD_START {
        let until = machine.tstates() + ROM_PATIENCE * machine.frame_length();
        machine.run_observed(until, &mut InRom);
    }
    machine.take_output();
    machine
}
