//! The places in Sinclair's ROMs at which we listen or step in. The comments give the names that
//! the routines are known by.

use std::ops::ControlFlow::{self, Break, Continue};

use super::super::{BasicReport, Machine, Stop};
use super::boot::{ROM_48, ROM_128};
use super::sysvars::{ERR_NR, ERR_SP, PPC, SUBPPC};
use crate::basic::Report;
use crate::image::Model;
use crate::z80::Address;

#[derive(Clone, Copy)]
enum Hook {
    /// Notes something or adjusts the machine; the run goes on.
    Act(fn(&mut Machine)),
    /// May also end the run.
    Decide(fn(&mut Machine) -> ControlFlow<Stop>),
}
use Hook::{Act, Decide};

const BASIC_HOOKS: [(u16, Hook); 15] = [
    (0x0008, Decide(Machine::on_error)),      // ERROR-1
    (0x04C2, Decide(Machine::save_block)),    // SA-BYTES
    (0x056C, Decide(Machine::load_block)),    // LD-START
    (0x0775, Act(Machine::mute)),             // in LD-LOOK-H, before a header is shown
    (0x07B7, Act(Machine::unmute)),           // after LD-CH-PR
    (0x0971, Act(Machine::skip_tape_prompt)), // in SA-CONTRL
    (0x0A4F, Act(Machine::on_enter)),         // PO-ENTER
    (0x0A99, Act(Machine::on_at)),            // in PO-CONT
    (0x0B24, Act(Machine::on_character)),     // PO-ANY
    (0x0C88, Act(Machine::allow_scroll)),     // PO-SCR-2
    (0x11B7, Decide(|_| Break(Stop::Reset))), // NEW
    (0x11CB, Decide(|_| Break(Stop::Reset))), // START-NEW
    (0x1303, Decide(Machine::on_report)),     // MAIN-4
    (0x15F2, Act(Machine::on_stream_output)), // PRINT-A-2
    (0x1601, Act(Machine::on_stream_choice)), // CHAN-OPEN
];

/// In the 128K's editor ROM, which runs statements and reports errors itself.
const EDITOR_HOOKS: [(u16, Hook); 3] = [
    (0x019D, Decide(|_| Break(Stop::Reset))), // NEW
    (0x02C0, Decide(Machine::on_report)),     // a command with bad syntax
    (0x0321, Decide(Machine::on_report)),     // the error handler
];

/// How much of the ROM must be Sinclair's at a hook for it to apply.
const SIGNATURE_LEN: u16 = 4;
/// Stack words searched for the code that called a failing ROM routine.
const CALLER_SEARCH_WORDS: u16 = 32;
/// `rst 8` is followed by a NextZXOS hook, not an error code, from this value to the last but one.
const FIRST_ESXDOS_HOOK: u8 = 0x80;

pub fn addresses(model: Model) -> impl Iterator<Item = Address> {
    let editor = EDITOR_HOOKS.iter().filter(move |_| model == Model::Spectrum128);
    let hooked = BASIC_HOOKS.iter().chain(editor).map(|(address, _)| Address(*address));
    hooked.chain([Address(0)])
}

/// Whether the CPU sees `original`'s code at `address`, and not that of some other ROM.
pub fn is_original(machine: &Machine, address: Address, original: &[u8]) -> bool {
    let mut addresses = (0..SIGNATURE_LEN).map(|offset| address + offset);
    addresses.all(|address| machine.peek(address) == original[address.index()])
}

impl Machine {
    pub(super) fn serve_rom(&mut self) -> ControlFlow<Stop> {
        let pc = self.pc();
        let find = |hooks: &[(u16, Hook)], original| {
            let (_, hook) = hooks.iter().find(|(address, _)| *address == pc.0)?;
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
        if self.model() == Model::Next && (FIRST_ESXDOS_HOOK..0xFF).contains(&code) {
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
        const SWAP_ROUTINES_128: std::ops::Range<u16> = 0x5B00..0x5B58;
        let is_system = self.model() == Model::Spectrum128 && SWAP_ROUTINES_128.contains(&after.0);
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
