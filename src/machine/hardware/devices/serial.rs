//! The queue of input for the serial board and CP/M, and the board's 6850 ACIA.
//!
//! Sending takes no time. A byte is received only when the program can take it, so that none is
//! lost however long the program thinks.

use std::collections::VecDeque;

const RECEIVED: u8 = 0x01;
const CAN_SEND: u8 = 0x02;
const INTERRUPTING: u8 = 0x80;

const MASTER_RESET: u8 = 0x03;
const TRANSMIT_CONTROL: u8 = 0x60;
const INTERRUPT_TO_SEND: u8 = 0x20;
const RTS_HIGH: u8 = 0x40;
const INTERRUPT_ON_RECEIPT: u8 = 0x80;

#[derive(Clone, Default)]
pub struct Serial {
    pub waiting: VecDeque<u8>,
    last_queued: u8,
    control: u8,
    data: u8,
    is_full: bool,
    /// Whether the program has looked for input since it last sent anything.
    pub was_polled: bool,
    /// When the line next considers sending a byte.
    pub next_look: u64,
    /// When it last sent one.
    pub last_sent: u64,
}

impl Serial {
    pub fn queue(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            match (std::mem::replace(&mut self.last_queued, byte), byte) {
                (b'\r', b'\n') => {}
                (_, b'\n') => self.waiting.push_back(b'\r'),
                _ => self.waiting.push_back(byte),
            }
        }
    }

    pub fn control(&mut self, value: u8) {
        if value & MASTER_RESET == MASTER_RESET {
            if std::mem::take(&mut self.is_full) {
                self.waiting.push_front(self.data);
            }
            self.control = 0;
        } else {
            self.control = value;
        }
    }

    /// Reads the data register, or else the status.
    pub fn read(&mut self, data: bool) -> u8 {
        if !self.interrupts_on_receipt() {
            self.receive();
        }
        if data {
            self.is_full = false;
            return self.data;
        }
        self.was_polled = true;
        let interrupting = if self.is_interrupting() { INTERRUPTING } else { 0 };
        CAN_SEND | interrupting | if self.is_full { RECEIVED } else { 0 }
    }

    /// Moves the next byte into the data register, if there is room and RTS allows.
    pub fn receive(&mut self) {
        if !self.is_full
            && self.control & TRANSMIT_CONTROL != RTS_HIGH
            && let Some(byte) = self.waiting.pop_front()
        {
            (self.data, self.is_full) = (byte, true);
        }
    }

    pub fn interrupts_on_receipt(&self) -> bool {
        self.control & INTERRUPT_ON_RECEIPT != 0
    }

    pub fn can_interrupt(&self) -> bool {
        self.interrupts_on_receipt() || self.is_interrupting()
    }

    #[inline]
    pub fn is_interrupting(&self) -> bool {
        self.is_full && self.interrupts_on_receipt()
            || self.control & TRANSMIT_CONTROL == INTERRUPT_TO_SEND
    }

    pub fn footprint(&self) -> usize {
        self.waiting.len()
    }
}
