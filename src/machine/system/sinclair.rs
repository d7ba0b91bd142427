//! The places in Sinclair's ROMs at which we listen or step in.

use std::ops::ControlFlow::{self, Break, Continue};

use super::esxdos::Disk;
use super::printing::Printing;
use super::roms::{ROM_48, ROM_128, is_original};
use super::tape::{Recorder, load_block};
use crate::basic::sysvars::{ERR_NR, ERR_SP, PPC, PRINTER_BUFFER, SCR_CT, SUBPPC, TARGET};
use crate::basic::{Report, rom};
use crate::machine::hardware::Hardware;
use crate::machine::stop::{BasicReport, Stop, SystemCall};
use crate::z80::Address;

/// What we keep on behalf of Sinclair's ROM.
#[derive(Clone, Default)]
pub struct Sinclair {
    pub tape: Recorder,
    pub disk: Disk,
    printing: Printing,
    /// See [`BasicReport::raised_at`].
    error_raised_at: Option<Address>,
}

#[derive(Clone, Copy)]
enum Hook {
    /// Notes something or adjusts the machine; the run goes on.
    Act(fn(&mut Sinclair, &mut Hardware)),
    /// May also end the run.
    Decide(fn(&mut Sinclair, &mut Hardware) -> ControlFlow<Stop>),
}
use Hook::{Act, Decide};

const BASIC_HOOKS: [(Address, Hook); 15] = [
    (rom::ERROR_1, Decide(Sinclair::on_error)),
    (rom::SA_BYTES, Decide(|system, hardware| system.tape.save_block(hardware))),
    (rom::LD_START, Decide(Sinclair::on_load)),
    (rom::BEFORE_HEADER_SHOWN, Act(|system, _| system.printing.mute())),
    (rom::AFTER_HEADER_SHOWN, Act(|system, _| system.printing.unmute())),
    (rom::BEFORE_TAPE_PROMPT, Act(|_, hardware| hardware.jump(rom::AFTER_TAPE_PROMPT))),
    (rom::PO_ENTER, Act(|system, hardware| system.printing.on_enter(hardware))),
    (rom::PRINT_AT, Act(|system, hardware| system.printing.on_at(hardware))),
    (rom::PO_ANY, Act(|system, hardware| system.printing.on_character(hardware))),
    // It never asks "scroll?".
    (rom::PO_SCR_2, Act(|_, hardware| hardware.poke(SCR_CT, 0xFF))),
    (rom::NEW, Decide(|_, _| Break(Stop::Reset))),
    (rom::START_NEW, Decide(|_, _| Break(Stop::Reset))),
    (rom::MAIN_4, Decide(Sinclair::on_report)),
    (rom::PRINT_A_2, Act(|system, hardware| system.printing.on_stream_output(hardware))),
    (rom::CHAN_OPEN, Act(|system, hardware| system.printing.on_stream_choice(hardware))),
];

const EDITOR_HOOKS: [(Address, Hook); 3] = [
    (rom::editor::NEW, Decide(|_, _| Break(Stop::Reset))),
    (rom::editor::BAD_COMMAND, Decide(Sinclair::on_report)),
    (rom::editor::ERROR_HANDLER, Decide(Sinclair::on_report)),
];

/// The routines in RAM by which 128 BASIC pages the editor's ROM in, SWAP and ONERR, and how each begins.
const EDITOR_CALLS: [(Address, [u8; 4]); 2] =
    [(Address(0x5B00), [0xF5, 0xC5, 0x01, 0xFD]), (Address(0x5B1D), [0xF3, 0x3A, 0x5C, 0x5B])];

/// Stack words searched for the code that called a failing ROM routine.
const CALLER_SEARCH_WORDS: u16 = 32;

/// Has the hardware stop at every hook.
pub fn install(hardware: &mut Hardware) {
    let has_editor = hardware.description().memory.has_editor_rom;
    let hooks = BASIC_HOOKS.iter().chain(EDITOR_HOOKS.iter().filter(|_| has_editor));
    hooks.for_each(|(address, _)| hardware.intercept(*address));
    hardware.intercept(rom::START);
}

/// Those of the [`EDITOR_CALLS`] that are in memory, on a machine that lacks the ROM.
fn vain_editor_calls(hardware: &Hardware) -> impl Iterator<Item = Address> {
    let lacks_editor = !hardware.description().memory.has_editor_rom;
    let calls = EDITOR_CALLS.into_iter();
    calls.filter_map(move |(at, code)| (lacks_editor && hardware.read(at, 4) == code).then_some(at))
}

/// Has a snapshot of 128 BASIC stop where it would page in a ROM that this machine lacks.
pub fn guard_editor_calls(hardware: &mut Hardware) {
    if hardware.description().memory.has_paging() {
        let calls: Vec<_> = vain_editor_calls(hardware).collect();
        calls.into_iter().for_each(|call| hardware.intercept(call));
    }
}

impl Sinclair {
    pub fn serve(&mut self, hardware: &mut Hardware) -> ControlFlow<Stop> {
        let pc = hardware.pc();
        if pc == rom::START && hardware.is_rom(pc) {
            return Break(Stop::Reset);
        }
        if !hardware.is_rom(pc) && vain_editor_calls(hardware).any(|call| call == pc) {
            return Break(Stop::Unserved(SystemCall::Editor));
        }
        let find = |hooks: &[(Address, Hook)], original| {
            let (_, hook) = hooks.iter().find(|(address, _)| *address == pc)?;
            is_original(hardware, pc, original).then_some(*hook)
        };
        match find(&BASIC_HOOKS, ROM_48).or_else(|| find(&EDITOR_HOOKS, ROM_128)) {
            Some(Act(act)) => act(self, hardware),
            Some(Decide(decide)) => decide(self, hardware)?,
            None => {}
        }
        Continue(())
    }

    fn on_error(&mut self, hardware: &mut Hardware) -> ControlFlow<Stop> {
        let sp = Address(hardware.registers().sp);
        let code = hardware.peek(Address(hardware.peek_word(sp)));
        if hardware.description().is_esxdos_call(code) {
            return self.disk.serve(hardware, code);
        }
        let bottom = Address(hardware.peek_word(ERR_SP));
        let slots = (0..CALLER_SEARCH_WORDS).map(|index| sp + index * 2);
        let mut returns =
            slots.take_while(|slot| *slot != bottom).map(|slot| hardware.peek_word(slot));
        self.error_raised_at = returns.find_map(|after| call_into_rom(hardware, Address(after)));
        Continue(())
    }

    fn on_load(&mut self, hardware: &mut Hardware) -> ControlFlow<Stop> {
        self.printing.unmute();
        load_block(hardware)
    }

    fn on_report(&mut self, hardware: &mut Hardware) -> ControlFlow<Stop> {
        self.printing.unmute();
        let line = hardware.peek_word(PPC);
        Break(Stop::Report(BasicReport {
            report: Report::from_err_nr(hardware.peek(ERR_NR)),
            line: if line < 0x8000 { line } else { 0 },
            statement: hardware.peek(SUBPPC),
            raised_at: self.error_raised_at.take(),
        }))
    }
}

/// The call from RAM to ROM that returns to `after`, if there is one.
fn call_into_rom(hardware: &Hardware, after: Address) -> Option<Address> {
    let is_system =
        hardware.description().memory.has_editor_rom && (PRINTER_BUFFER..TARGET).contains(&after);
    if hardware.is_rom(after - 1) || is_system {
        return None;
    }
    let is_call =
        matches!(hardware.peek(after - 3), opcode if opcode == 0xCD || opcode & 0xC7 == 0xC4);
    if is_call && hardware.is_rom(Address(hardware.peek_word(after - 2))) {
        return Some(after - 3);
    }
    (hardware.peek(after - 1) & 0xC7 == 0xC7).then_some(after - 1)
}
