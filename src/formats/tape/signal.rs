//! What a block of a tape sounds like, pulse by pulse. Lengths are in T-states.

use std::time::Duration;

use super::block::TapeBlock;
use super::pulse::{HERTZ, Pulse, Start, bit};
use super::symbols::Symbols;

/// The tone that announces data, and the two pulses that end it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Leader {
    pub pulse: u16,
    pub count: u16,
    pub sync: [u16; 2],
}

/// How bytes become pulses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Coding {
    pub leader: Option<Leader>,
    /// Each of the two pulses of a 0, and of a 1.
    pub bits: [u16; 2],
    /// How many bits of the last byte are there, from its top.
    pub last_bits: u8,
}

impl Coding {
    /// As the ROM saves `block`.
    pub fn standard(block: &TapeBlock) -> Self {
        let count = if block.flag().is_some_and(|flag| flag < 0x80) { 8063 } else { 3223 };
        let leader = Some(Leader { pulse: 2168, count, sync: [667, 735] });
        Self { leader, bits: [855, 1710], last_bits: 8 }
    }
}

impl TapeBlock {
    /// How long it plays as the ROM saves it, with the second's pause after it.
    pub fn duration(&self) -> Duration {
        const TSTATES_PER_SECOND: f64 = 3_500_000.0;
        let Coding { leader, bits, .. } = Coding::standard(self);
        let leader = leader.map_or(0, |Leader { pulse, count, sync }| {
            u32::from(pulse) * u32::from(count) + u32::from(sync[0] + sync[1])
        });
        let [zero, one] = bits.map(|pulse| 2 * u32::from(pulse));
        let byte = |byte: &u8| f64::from(byte.count_zeros() * zero + byte.count_ones() * one);
        let tstates = f64::from(leader) + self.bytes.iter().map(byte).sum::<f64>();
        Duration::from_secs_f64(1.0 + tstates / TSTATES_PER_SECOND)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Data {
    pub block: TapeBlock,
    pub coding: Coding,
}

impl Data {
    /// The fewest pulses in which the ROM recognises a leader.
    const LEAST_LEADER: u16 = 512;
    /// Before it counts those, it lets a second pass from the first edge, and takes a few more.
    const ROM_WAIT: u32 = 3_520_000;

    pub fn standard(block: TapeBlock) -> Self {
        Self { coding: Coding::standard(&block), block }
    }

    /// Whether its leader is long enough for a loader to come in late.
    pub fn has_long_leader(&self) -> bool {
        self.coding.leader.is_some_and(|leader| leader.count >= Self::LEAST_LEADER)
    }

    /// Whether it is so near the ROM's own speed, and its leader so long, that the ROM is sure to read it.
    pub fn suits_rom(&self) -> bool {
        let lengths = |coding: Coding| {
            let Leader { pulse, sync, .. } = coding.leader?;
            Some([pulse, sync[0], sync[1], coding.bits[0], coding.bits[1]])
        };
        let is_near = |(own, usual): (u16, u16)| own.abs_diff(usual) <= usual / 8;
        let both = lengths(self.coding).zip(lengths(Coding::standard(&self.block)));
        let outlasts_wait = |Leader { pulse, count, .. }| {
            u32::from(count.saturating_sub(Self::LEAST_LEADER)) * u32::from(pulse) >= Self::ROM_WAIT
        };
        self.coding.leader.is_some_and(outlasts_wait)
            && self.coding.last_bits == 8
            && both.is_some_and(|(own, usual)| own.into_iter().zip(usual).all(is_near))
    }

    /// How many pulses come before the first bit.
    pub fn lead_in(&self) -> u64 {
        self.coding.leader.map_or(0, |leader| u64::from(leader.count) + 2)
    }

    fn length(&self, index: u64) -> u16 {
        match (self.coding.leader, self.lead_in().checked_sub(index)) {
            (Some(leader), Some(3..)) => leader.pulse,
            (Some(leader), Some(2)) => leader.sync[0],
            (Some(leader), Some(1)) => leader.sync[1],
            _ => {
                self.coding.bits[usize::from(bit(&self.block.bytes, (index - self.lead_in()) / 2))]
            }
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Signal {
    Silence,
    Data(Data),
    Tone {
        pulse: u16,
        count: u16,
    },
    Pulses(Vec<u16>),
    /// A bit is a level, which lasts for `period`.
    Samples {
        period: u16,
        bytes: Vec<u8>,
        last_bits: u8,
    },
    /// Pulses, each so many samples long.
    SquareWave {
        hertz: u32,
        samples: Vec<u32>,
    },
    Symbols(Symbols),
}

impl Signal {
    /// One more than the greatest index of a pulse.
    pub fn end(&self) -> u64 {
        match self {
            Self::Silence => 0,
            Self::Data(data) => data.lead_in() + 2 * bits(&data.block.bytes, data.coding.last_bits),
            Self::Tone { count, .. } => (*count).into(),
            Self::Pulses(lengths) => lengths.len() as u64,
            Self::Samples { bytes, last_bits, .. } => bits(bytes, *last_bits),
            Self::SquareWave { samples, .. } => samples.len() as u64,
            Self::Symbols(symbols) => symbols.end(),
        }
    }

    /// Whether the level stays as its last pulse had it, where other signals end with an edge.
    pub fn is_sampled(&self) -> bool {
        matches!(self, Self::Samples { .. } | Self::SquareWave { .. })
    }

    /// The pulse at `index`, and the index of the next.
    pub(super) fn pulse(&self, index: u64) -> (Pulse, u64) {
        let pulse = match self {
            Self::Silence => Pulse::held(0, Start::Low),
            Self::Data(data) => Pulse::plain(data.length(index).into()),
            Self::Tone { pulse, .. } => Pulse::plain((*pulse).into()),
            Self::Pulses(lengths) => Pulse::plain(lengths[index as usize].into()),
            Self::Samples { period, bytes, .. } => {
                Pulse::held((*period).into(), Start::at(bit(bytes, index)))
            }
            Self::SquareWave { hertz, samples } => {
                let hertz = u64::from(*hertz);
                let length = (u64::from(samples[index as usize]) * HERTZ + hertz / 2) / hertz;
                Pulse { ends_with_edge: index + 1 < self.end(), ..Pulse::plain(length) }
            }
            Self::Symbols(symbols) => return symbols.pulse(index),
        };
        (pulse, index + 1)
    }
}

fn bits(bytes: &[u8], last_bits: u8) -> u64 {
    (bytes.len() as u64).checked_sub(1).map_or(0, |whole| whole * 8 + u64::from(last_bits))
}
