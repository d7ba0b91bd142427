//! A machine's devices, and the port addresses that reach them.

use super::decoder::Decoder;

/// How a machine decodes IN and OUT.
pub struct Ports {
    /// Whether there is a ULA: screen, border, speaker, keyboard and the frame's interrupt. It
    /// answers every even port, so one write can reach it and another device too.
    pub has_ula: bool,
    /// Whether a port with nothing behind it gives the byte that the display is reading.
    pub has_floating_bus: bool,
    /// Whether the paging port takes a read for a write, and so keeps whatever is on the bus.
    pub reads_reach_paging: bool,
    pub inputs: Decoder<InputPort>,
    pub outputs: Decoder<OutputPort>,
}

/// An AY that is plugged into a 48K.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SoundBox {
    /// At the 128K's ports.
    Melodik,
    /// At ports 3Fh and 5Fh.
    Fuller,
}

/// A machine that is played by the 128K, with ports of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relative {
    /// Or the +2A.
    Plus3,
    Pentagon,
}

/// What an IN can read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum InputPort {
    AyData,
    Kempston,
    /// For a joystick whose switches pull their bits low.
    EmptySocket,
    NextRegisterSelect,
    NextRegisterData,
    SerialStatus,
    SerialData,
}

/// What an OUT can set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OutputPort {
    AySelect,
    AyData,
    /// Known as port 7FFDh.
    Paging,
    /// The high bits of the bank at C000h.
    ExtendedPaging,
    NextRegisterSelect,
    NextRegisterData,
    SerialControl,
    SerialData,
}

impl Ports {
    #[inline]
    pub fn reaches_ula(&self, port: u16) -> bool {
        self.has_ula && port & 1 == 0
    }

    #[inline]
    pub fn input(&self, port: u16) -> Option<InputPort> {
        self.inputs.device(port)
    }

    #[inline]
    pub fn output(&self, port: u16) -> Option<OutputPort> {
        self.outputs.device(port)
    }

    pub fn has_ay(&self) -> bool {
        self.outputs.has(OutputPort::AyData)
    }

    /// Whether there is a 6850 ACIA.
    pub fn has_serial(&self) -> bool {
        self.outputs.has(OutputPort::SerialData)
    }
}
