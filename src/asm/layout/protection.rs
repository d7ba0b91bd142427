//! The memory that code may not be assembled into.

use crate::asm::errors::bad_org;
use crate::asm::options::{Environment, Protected};
use crate::basic::sysvars;
use crate::formats::scr;
use crate::source::{Diagnostic, Span};
use crate::z80::Address;

const ATTRIBUTES: u16 = scr::START.0 + scr::PIXEL_BYTES as u16;

/// The manual's protected memory: where each part starts, and the first address after it.
const PROTECTED: [(u16, u16, &str); 3] = [
    (scr::START.0, ATTRIBUTES, "the screen"),
    (ATTRIBUTES, scr::START.0 + scr::SIZE as u16, "the screen's attributes"),
    (sysvars::KSTATE.0, sysvars::CHANNELS.0, "BASIC's system variables"),
];

#[derive(Default)]
pub struct Protection {
    closed: Vec<Protected>,
    is_lifted: bool,
}

impl Protection {
    pub fn of_spectrum(environment: Option<&dyn Environment>) -> Self {
        let always = PROTECTED.map(|(start, end, what)| Protected {
            addresses: Address(start)..=Address(end - 1),
            what,
        });
        let more = environment.into_iter().flat_map(Environment::protected);
        Self { closed: always.into_iter().chain(more).collect(), is_lifted: false }
    }

    pub fn lift(&mut self, is_lifted: bool) {
        self.is_lifted = is_lifted;
    }

    /// Where the next protected memory starts.
    pub fn next_after(&self, counter: u32) -> Option<u32> {
        let starts = self.in_force().iter().map(|closed| u32::from(closed.addresses.start().0));
        starts.filter(|&start| start > counter).min()
    }

    /// The error for code at `address`, if it is protected.
    pub fn refusal(&self, address: Address, span: Span) -> Option<Diagnostic> {
        let closed = self.in_force().iter().find(|closed| closed.addresses.contains(&address))?;
        let (first, last) = (closed.addresses.start(), closed.addresses.end());
        let error =
            bad_org(span, format!("{address} is in {}, from {first} to {last}", closed.what));
        Some(error.with_help("move the code with ORG, or allow it with `OPT 1`"))
    }

    fn in_force(&self) -> &[Protected] {
        if self.is_lifted { &[] } else { &self.closed }
    }
}
