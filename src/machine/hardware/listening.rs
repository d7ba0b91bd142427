//! Tells a tape loader from a program that waits for a key, since both poll the same port.
//!
//! Copies of the CPU and memory go on for a few instructions with the EAR bit low and high, and with
//! keys up and down. What makes a difference to them shows what the program is after.

use std::collections::BTreeSet;
use std::ops::ControlFlow::{self, Break, Continue};

use super::devices::Devices;
use super::devices::deck::Deck;
use super::state::Hardware;
use super::step::{Access, AccessKind, StepKind};
use crate::formats::{Player, Tape};
use crate::image::Port;
use crate::machine::stop::Stop;
use crate::z80::Address;

const TRIAL_STEPS: usize = 100;
const HALF_ROWS: usize = 8;
const AT_REST: u8 = 0xBF;
const EAR: u8 = 0x40;
/// A key of each half-row, and not SPACE, for which a loader looks too.
const KEY: u8 = 0x02;

/// What a program does when the port always gives one value.
struct Conduct {
    path: Vec<Address>,
    accesses: Vec<Access>,
    registers: [u16; 3],
}

impl Conduct {
    fn of_kind(&self, kind: AccessKind) -> impl Iterator<Item = &Access> {
        self.accesses.iter().filter(move |access| access.kind == kind)
    }

    fn keeps_the_same_as(&self, other: &Self) -> bool {
        self.registers == other.registers
            && self.of_kind(AccessKind::Write).eq(other.of_kind(AccessKind::Write))
    }

    /// Whether it goes round the keyboard's half-rows.
    fn scans_keys(&self) -> bool {
        let ports = BTreeSet::from_iter(self.of_kind(AccessKind::Input).map(|input| input.address));
        (2..=HALF_ROWS).contains(&ports.len())
    }
}

impl Hardware {
    /// Puts in a tape, wound to its start.
    pub fn insert_tape(&mut self, tape: Tape) {
        let is_48k = !self.description().memory.has_paging();
        self.devices.deck = Deck::with(Player::new(tape, is_48k));
    }

    /// The deck, with its tape where it is by now.
    pub fn deck_mut(&mut self) -> &mut Deck {
        self.devices.deck.play_until(self.devices.clock.now());
        &mut self.devices.deck
    }

    /// When a loader last heard the tape's signal.
    pub fn tape_heard_at(&self) -> Option<u64> {
        self.devices.deck.heard_at
    }

    /// What is wrong with the last damaged part of the tape that has been read.
    pub fn tape_fault(&self) -> Option<&str> {
        self.devices.deck.fault.as_deref()
    }

    /// Whether the tape may have more to be heard.
    pub fn has_tape_left(&self) -> bool {
        self.devices.deck.player.may_have_more()
    }

    /// Starts the tape if a loader has begun to poll for it.
    #[inline]
    pub fn work_tape(&mut self) -> ControlFlow<Stop> {
        let Some(port) = self.devices.deck.polled.take() else { return Continue(()) };
        let now = self.tstates();
        if !self.listens_to_tape(port) {
            self.devices.deck.disregard(now);
        } else if !self.devices.deck.start(now) {
            return Break(Stop::DamagedTape);
        }
        Continue(())
    }

    /// Whether the next instruction is a loader's IN.
    pub fn is_about_to_read_tape(&mut self) -> bool {
        let (pc, deck) = (self.pc(), &self.devices.deck);
        let port = match (self.peek(pc), self.peek(pc + 1)) {
            _ if deck.player.is_at_end() => return false,
            (0xDB, port) => port.into(),
            (0xED, opcode) if opcode & 0xC7 == 0x40 => self.registers().bc,
            _ => return false,
        };
        if deck.is_being_heard() || deck.reader == Some(pc) {
            return true;
        }
        let is_loader = self.devices.ports.reaches_ula(port) && self.listens_to_tape(port);
        self.devices.deck.reader = is_loader.then_some(pc);
        is_loader
    }

    fn listens_to_tape(&self, port: u16) -> bool {
        let conduct = |changed: u8| self.conduct(port, AT_REST ^ changed);
        let (low, high) = (conduct(0), conduct(EAR));
        if low.path == high.path {
            // It may record the level, and look at it later.
            return !low.keeps_the_same_as(&high)
                && !low.scans_keys()
                && conduct(KEY).path == low.path;
        }
        // One that compares the whole byte takes the EAR bit for just another key.
        let key = conduct(KEY).path;
        key != conduct(KEY | EAR).path || key != low.path && key != high.path
    }

    fn conduct(&self, port: u16, value: u8) -> Conduct {
        let mut devices = Devices::new(self.description());
        devices.paging = self.devices.paging.clone();
        devices.stubs.insert(Port(port & 0xFF), vec![value]);
        let mut trial = self.with_devices(devices);
        let (mut path, mut accesses) = (Vec::new(), Vec::new());
        for _ in 0..TRIAL_STEPS {
            trial.step(StepKind::Instruction, &mut accesses);
            path.push(trial.pc());
        }
        let registers = trial.registers();
        Conduct { path, accesses, registers: [registers.bc, registers.de, registers.hl] }
    }
}
