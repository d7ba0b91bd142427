//! TZX's generalized data: two alphabets of symbols, each symbol a few pulses.

use super::pulse::{Pulse, Start, bit};

/// A pulse's index is this many times its symbol's, plus its place in the symbol.
const STRIDE: u64 = 256;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Symbol {
    pub start: Start,
    /// At most 255.
    pub pulses: Vec<u16>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Symbols {
    pub leader_alphabet: Vec<Symbol>,
    /// Runs of one symbol, each with the number of symbols up to its end.
    pub leader: Vec<(u8, u64)>,
    pub data_alphabet: Vec<Symbol>,
    pub data_count: u64,
    /// As few bits to a symbol as tell them apart.
    pub data: Vec<u8>,
}

impl Symbols {
    pub fn leader_count(&self) -> u64 {
        self.leader.last().map_or(0, |(_, end)| *end)
    }

    pub fn bits_per_symbol(&self) -> u64 {
        self.data_alphabet.len().next_power_of_two().trailing_zeros().into()
    }

    /// Whether every symbol that is used is in its alphabet.
    pub fn is_spelt_right(&self) -> bool {
        let known = self.data_alphabet.len();
        self.leader.iter().all(|(symbol, _)| usize::from(*symbol) < self.leader_alphabet.len())
            && (known.is_power_of_two() || (0..self.data_count).all(|at| self.datum(at) < known))
    }

    pub(super) fn end(&self) -> u64 {
        (self.leader_count() + self.data_count) * STRIDE
    }

    /// The pulse at `index`, and the index of the next.
    pub(super) fn pulse(&self, index: u64) -> (Pulse, u64) {
        let (number, place) = (index / STRIDE, (index % STRIDE) as usize);
        let symbol = match number.checked_sub(self.leader_count()) {
            Some(at) => &self.data_alphabet[self.datum(at)],
            None => {
                let run = self.leader.partition_point(|(_, end)| *end <= number);
                &self.leader_alphabet[usize::from(self.leader[run].0)]
            }
        };
        let start = if place == 0 { symbol.start } else { Start::Usual };
        let pulse = match symbol.pulses.get(place) {
            Some(&length) => Pulse { start, ..Pulse::plain(length.into()) },
            None => Pulse::held(0, start),
        };
        (pulse, if place + 1 < symbol.pulses.len() { index + 1 } else { (number + 1) * STRIDE })
    }

    fn datum(&self, at: u64) -> usize {
        let bits = at * self.bits_per_symbol()..(at + 1) * self.bits_per_symbol();
        bits.fold(0, |high, index| high << 1 | usize::from(bit(&self.data, index)))
    }
}
