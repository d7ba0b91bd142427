//! The speaker and the AY's registers. No sound is made here: changes are only noted, on request.

use std::ops::Range;

use crate::formats::AyState;

/// The bits that each AY register has.
const AY_MASKS: [u8; 16] = [
    0xFF, 0x0F, 0xFF, 0x0F, 0xFF, 0x0F, 0x1F, 0xFF, 0x1F, 0x1F, 0x1F, 0xFF, 0xFF, 0x0F, 0xFF, 0xFF,
];

/// The register whose top two bits make outputs of the AY's ports.
const MIXER: usize = 7;
/// What the pins of ports A and B show. A's bit 6 is the serial line's DTR, which says to send.
const PORT_PINS: [u8; 2] = [0xBF, 0xFF];

#[derive(Clone, Copy)]
pub enum Change {
    Speaker(bool),
    Ay { register: u8, value: u8 },
}

/// Changes within a span of time, each with its time.
#[derive(Clone)]
pub struct Recording {
    pub span: Range<u64>,
    pub changes: Vec<(u64, Change)>,
}

#[derive(Clone, Default)]
pub struct Sound {
    pub speaker: bool,
    /// The line to the tape recorder, which is too faint to hear.
    pub mic: bool,
    pub ay: AyState,
    pub recording: Option<Recording>,
}

impl Sound {
    /// Starts a recording, which opens with the present state.
    pub fn record(&mut self, span: Range<u64>) {
        let registers =
            (0..).zip(self.ay.registers).map(|(register, value)| Change::Ay { register, value });
        let changes =
            registers.chain([Change::Speaker(self.speaker)]).map(|change| (span.start, change));
        self.recording = Some(Recording { changes: changes.collect(), span });
    }

    pub fn set_speaker(&mut self, now: u64, level: bool) {
        if level != self.speaker {
            self.speaker = level;
            self.note(now, Change::Speaker(level));
        }
    }

    pub fn read_ay(&self) -> u8 {
        let AyState { selected, registers } = &self.ay;
        match usize::from(*selected) {
            register @ ..14 => registers[register],
            register @ 14..16 => {
                let port = register - 14;
                let is_output = registers[MIXER] & 0x40 << port != 0;
                PORT_PINS[port] & if is_output { registers[register] } else { 0xFF }
            }
            _ => 0xFF,
        }
    }

    /// Takes on `state`, less the bits that the chip does not have.
    pub fn restore_ay(&mut self, state: AyState) {
        let registers = std::array::from_fn(|index| state.registers[index] & AY_MASKS[index]);
        self.ay = AyState { registers, ..state };
    }

    pub fn write_ay(&mut self, now: u64, value: u8) {
        let register = self.ay.selected;
        if let Some(mask) = AY_MASKS.get(usize::from(register)) {
            self.ay.registers[usize::from(register)] = value & mask;
            self.note(now, Change::Ay { register, value: value & mask });
        }
    }

    fn note(&mut self, now: u64, change: Change) {
        if let Some(recording) = &mut self.recording
            && now < recording.span.end
        {
            recording.changes.push((now, change));
        }
    }

    pub fn footprint(&self) -> usize {
        self.recording.as_ref().map_or(0, |recording| size_of_val(&*recording.changes))
    }
}
