//! The models, and the description of each.

use super::decoder::{Decoder, Decoding};
use super::description::{Description, System};
use super::memory_map::{Contention, MemoryMap, Paging};
use super::ports::{InputPort, OutputPort, Ports, Relative, SoundBox};
use super::timing::{Timing, Waits, ula_waits};
use crate::basic::sysvars;
use crate::image::memory::Bank;
use crate::z80::Address;

/// A target machine.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Model {
    /// ZX Spectrum 48K
    #[default]
    #[value(name = "48")]
    Spectrum48,
    /// ZX Spectrum 128K
    #[value(name = "128")]
    Spectrum128,
    /// ZX Spectrum Next: its opcodes, registers and paging
    Next,
    /// A serial board such as the RC2014
    Sbc,
    /// CP/M, with console calls only
    Cpm,
}

impl Model {
    /// How many there are. `model as usize` is less.
    pub const COUNT: usize = 5;

    pub fn description(self) -> &'static Description {
        match self {
            Self::Spectrum48 => &SPECTRUM_48,
            Self::Spectrum128 => &SPECTRUM_128,
            Self::Next => &NEXT,
            Self::Sbc => &SERIAL_BOARD,
            Self::Cpm => &CPM,
        }
    }

    /// The first model whose description is as `wanted`.
    pub fn first_with(wanted: impl Fn(&Description) -> bool) -> Option<Self> {
        let models = <Self as clap::ValueEnum>::value_variants();
        models.iter().copied().find(|model| wanted(model.description()))
    }
}

impl Relative {
    pub fn ports(self) -> &'static Ports {
        match self {
            Self::Plus3 => &OF_PLUS_3,
            Self::Pentagon => &OF_PENTAGON,
        }
    }
}

impl SoundBox {
    /// Those of a 48K that has it.
    pub fn ports(self) -> &'static Ports {
        match self {
            Self::Melodik => &WITH_MELODIK,
            Self::Fuller => &WITH_FULLER,
        }
    }
}

static WAITS_48: Waits = ula_waits(14_336, 224);
static WAITS_128: Waits = ula_waits(14_362, 228);

const KEMPSTON: Decoding = Decoding { mask: 0x00E0, value: 0x0000 };
/// Known as ports FFFDh and BFFDh.
const AY_SELECT: Decoding = Decoding { mask: 0xC002, value: 0xC000 };
const AY_DATA: Decoding = Decoding { mask: 0xC002, value: 0x8000 };
const FULLER_SELECT: Decoding = Decoding { mask: 0x00FF, value: 0x003F };
const FULLER_DATA: Decoding = Decoding { mask: 0x00FF, value: 0x005F };
const FULLER_JOYSTICK: Decoding = Decoding { mask: 0x00FF, value: 0x007F };
const NEXT_REGISTER_SELECT: Decoding = Decoding { mask: 0xFFFF, value: 0x243B };
const NEXT_REGISTER_DATA: Decoding = Decoding { mask: 0xFFFF, value: 0x253B };
const ACIA_CONTROL: Decoding = Decoding { mask: 0x00FF, value: 0x0080 };
const ACIA_DATA: Decoding = Decoding { mask: 0x00FF, value: 0x0081 };

static SPECTRUM_48: Description = Description {
    has_next_opcodes: false,
    timing: Timing {
        hertz: 3_500_000,
        frame: 69_888,
        line: 224,
        first_pixel: 14_336,
        interrupt: 32,
        waits: &WAITS_48,
    },
    memory: MemoryMap {
        rom_size: Bank::SIZE,
        has_editor_rom: false,
        program_start: sysvars::PROGRAM_START,
        paging: None,
        contention: Contention::LowerRam,
    },
    ports: Ports {
        has_ula: true,
        has_floating_bus: true,
        reads_reach_paging: false,
        inputs: Decoder::new(&[(KEMPSTON, InputPort::Kempston)]),
        outputs: Decoder::new(&[]),
    },
    system: System::Sinclair,
    has_esxdos: false,
};

static WITH_MELODIK: Ports = Ports {
    inputs: SPECTRUM_128.ports.inputs,
    outputs: Decoder::new(&[(AY_SELECT, OutputPort::AySelect), (AY_DATA, OutputPort::AyData)]),
    ..SPECTRUM_48.ports
};

static WITH_FULLER: Ports = Ports {
    inputs: Decoder::new(&[
        (FULLER_SELECT, InputPort::AyData),
        (FULLER_JOYSTICK, InputPort::EmptySocket),
        (KEMPSTON, InputPort::Kempston),
    ]),
    outputs: Decoder::new(&[
        (FULLER_SELECT, OutputPort::AySelect),
        (FULLER_DATA, OutputPort::AyData),
    ]),
    ..SPECTRUM_48.ports
};

static OF_PENTAGON: Ports =
    Ports { reads_reach_paging: false, has_floating_bus: false, ..SPECTRUM_128.ports };

static OF_PLUS_3: Ports = Ports {
    outputs: Decoder::new(&[
        (Decoding { mask: 0xC002, value: 0x4000 }, OutputPort::Paging),
        (AY_SELECT, OutputPort::AySelect),
        (AY_DATA, OutputPort::AyData),
    ]),
    ..OF_PENTAGON
};

static SPECTRUM_128: Description = Description {
    timing: Timing {
        hertz: 3_546_900,
        frame: 70_908,
        line: 228,
        first_pixel: 14_362,
        interrupt: 36,
        waits: &WAITS_128,
    },
    memory: MemoryMap {
        has_editor_rom: true,
        paging: Some(Paging { banks: 8, page_size: Bank::SIZE }),
        contention: Contention::OddBanks,
        ..SPECTRUM_48.memory
    },
    ports: Ports {
        reads_reach_paging: true,
        inputs: Decoder::new(&[(AY_SELECT, InputPort::AyData), (KEMPSTON, InputPort::Kempston)]),
        outputs: Decoder::new(&[
            (Decoding { mask: 0x8002, value: 0x0000 }, OutputPort::Paging),
            (AY_SELECT, OutputPort::AySelect),
            (AY_DATA, OutputPort::AyData),
        ]),
        ..SPECTRUM_48.ports
    },
    ..SPECTRUM_48
};

static NEXT: Description = Description {
    has_next_opcodes: true,
    timing: SPECTRUM_128.timing,
    memory: MemoryMap {
        paging: Some(Paging { banks: 112, page_size: Bank::SIZE / 2 }),
        contention: Contention::None,
        ..SPECTRUM_48.memory
    },
    ports: Ports {
        has_ula: true,
        has_floating_bus: false,
        reads_reach_paging: false,
        inputs: Decoder::new(&[
            (NEXT_REGISTER_SELECT, InputPort::NextRegisterSelect),
            (NEXT_REGISTER_DATA, InputPort::NextRegisterData),
            (AY_SELECT, InputPort::AyData),
            (KEMPSTON, InputPort::Kempston),
        ]),
        outputs: Decoder::new(&[
            (NEXT_REGISTER_SELECT, OutputPort::NextRegisterSelect),
            (NEXT_REGISTER_DATA, OutputPort::NextRegisterData),
            (Decoding { mask: 0xFFFF, value: 0xDFFD }, OutputPort::ExtendedPaging),
            (Decoding { mask: 0xC002, value: 0x4000 }, OutputPort::Paging),
            (AY_SELECT, OutputPort::AySelect),
            (AY_DATA, OutputPort::AyData),
        ]),
    },
    system: System::Sinclair,
    has_esxdos: true,
};

static SERIAL_BOARD: Description = Description {
    has_next_opcodes: false,
    timing: Timing { hertz: 7_372_800, frame: 147_456, interrupt: 0, ..SPECTRUM_48.timing },
    memory: MemoryMap {
        rom_size: 0x2000,
        has_editor_rom: false,
        program_start: Address(0),
        paging: None,
        contention: Contention::None,
    },
    ports: Ports {
        has_ula: false,
        has_floating_bus: false,
        reads_reach_paging: false,
        inputs: Decoder::new(&[
            (ACIA_CONTROL, InputPort::SerialStatus),
            (ACIA_DATA, InputPort::SerialData),
        ]),
        outputs: Decoder::new(&[
            (ACIA_CONTROL, OutputPort::SerialControl),
            (ACIA_DATA, OutputPort::SerialData),
        ]),
    },
    system: System::Bare,
    has_esxdos: false,
};

static CPM: Description = Description {
    timing: Timing { hertz: 4_000_000, frame: 80_000, ..SERIAL_BOARD.timing },
    memory: MemoryMap { rom_size: 0, program_start: Address(0x100), ..SERIAL_BOARD.memory },
    ports: Ports { inputs: Decoder::new(&[]), outputs: Decoder::new(&[]), ..SERIAL_BOARD.ports },
    system: System::Cpm,
    ..SERIAL_BOARD
};

#[cfg(test)]
mod tests {
    use clap::ValueEnum;

    use super::*;

    #[test]
    fn every_model_is_counted() {
        assert_eq!(Model::value_variants().len(), Model::COUNT);
    }
}
