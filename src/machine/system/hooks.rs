//! The places in Sinclair's ROMs at which we listen or step in.

use std::ops::ControlFlow::{self, Break, Continue};

use super::super::{BasicReport, Machine, Stop};
use super::boot::{ROM_48, ROM_128};
use crate::basic::sysvars::{ERR_NR, ERR_SP, PPC, PRINTER_BUFFER, SUBPPC, TARGET};
use crate::basic::{Report, rom};
use crate::image::MemoryMap;
use crate::z80::Address;

#[derive(Clone, Copy)]
enum Hook {
    /// Notes something or adjusts the machine; the run goes on.
    Act(fn(&mut Machine)),
    /// May also end the run.
    Decide(fn(&mut Machine) -> ControlFlow<Stop>),
}
use Hook::{Act, Decide};

const BASIC_HOOKS: [(Address, Hook); 15] = [
    (rom::ERROR_1, Decide(Machine::on_error)),
    (rom::SA_BYTES, Decide(Machine::save_block)),
    (rom::LD_START, Decide(Machine::load_block)),
    (rom::BEFORE_HEADER_SHOWN, Act(Machine::mute)),
    (rom::AFTER_HEADER_SHOWN, Act(Machine::unmute)),
    (rom::BEFORE_TAPE_PROMPT, Act(Machine::skip_tape_prompt)),
    (rom::PO_ENTER, Act(Machine::on_enter)),
    (rom::PRINT_AT, Act(Machine::on_at)),
    (rom::PO_ANY, Act(Machine::on_character)),
    (rom::PO_SCR_2, Act(Machine::allow_scroll)),
    (rom::NEW, Decide(|_| Break(Stop::Reset))),
    (rom::START_NEW, Decide(|_| Break(Stop::Reset))),
    (rom::MAIN_4, Decide(Machine::on_report)),
    (rom::PRINT_A_2, Act(Machine::on_stream_output)),
    (rom::CHAN_OPEN, Act(Machine::on_stream_choice)),
];

const EDITOR_HOOKS: [(Address, Hook); 3] = [
    (rom::editor::NEW, Decide(|_| Break(Stop::Reset))),
    (rom::editor::BAD_COMMAND, Decide(Machine::on_report)),
    (rom::editor::ERROR_HANDLER, Decide(Machine::on_report)),
];

/// How much of the ROM must be Sinclair's at a hook for it to apply.
const SIGNATURE_LEN: u16 = 4;
/// Stack words searched for the code that called a failing ROM routine.
const CALLER_SEARCH_WORDS: u16 = 32;

pub fn addresses(map: &MemoryMap) -> impl Iterator<Item = Address> {
    let editor = EDITOR_HOOKS.iter().filter(|_| map.has_editor_rom);
    let hooked = BASIC_HOOKS.iter().chain(editor).map(|(address, _)| *address);
    hooked.chain([rom::START])
}

/// Whether the CPU sees `original`'s code at `address`, and not that of some other ROM.
pub fn is_original(machine: &Machine, address: Address, original: &[u8]) -> bool {
    let mut addresses = (0..SIGNATURE_LEN).map(|offset| address + offset);
    addresses.all(|address| machine.peek(address) == original[address.index()])
}

impl Machine {
    pub(super) fn serve_rom(&mut self) -> ControlFlow<Stop> {
        let pc = self.pc();
        let find = |hooks: &[(Address, Hook)], original| {
            let (_, hook) = hooks.iter().find(|(address, _)| *address == pc)?;
            is_original(self, pc, original).then_some(*hook)
        };
        match find(&BASIC_HOOKS, ROM_48).or_else(|| find(&EDITOR_HOOKS, ROM_128)) {
            Some(Act(act)) => act(self),
            Some(Decide(decide)) => decide(self)?,
            None => {}
        }
        Continue(())
    }

    fn on_error(&mut self) -> ControlFlow<Stop> {
        let sp = Address(self.registers().sp);
        let code = self.peek(Address(self.peek_word(sp)));
        if self.description().is_esxdos_call(code) {
            return self.serve_esxdos(code);
        }
        let bottom = Address(self.peek_word(ERR_SP));
        let slots = (0..CALLER_SEARCH_WORDS).map(|index| sp + index * 2);
        let mut returns = slots.take_while(|slot| *slot != bottom).map(|slot| self.peek_word(slot));
        self.system.error_raised_at = returns.find_map(|after| self.call_into_rom(Address(after)));
        Continue(())
    }

    /// The call from RAM to ROM that returns to `after`, if there is one.
    fn call_into_rom(&self, after: Address) -> Option<Address> {
        let is_system =
            self.description().memory.has_editor_rom && (PRINTER_BUFFER..TARGET).contains(&after);
        if self.is_rom(after - 1) || is_system {
            return None;
        }
        let is_call =
            matches!(self.peek(after - 3), opcode if opcode == 0xCD || opcode & 0xC7 == 0xC4);
        if is_call && self.is_rom(Address(self.peek_word(after - 2))) {
            return Some(after - 3);
        }
        (self.peek(after - 1) & 0xC7 == 0xC7).then_some(after - 1)
    }

    fn on_report(&mut self) -> ControlFlow<Stop> {
        self.unmute();
        let line = self.peek_word(PPC);
        Break(Stop::Report(BasicReport {
            report: Report::from_err_nr(self.peek(ERR_NR)),
            line: if line < 0x8000 { line } else { 0 },
            statement: self.peek(SUBPPC),
            raised_at: self.system.error_raised_at.take(),
        }))
    }
}
