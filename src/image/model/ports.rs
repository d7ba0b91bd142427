//! A machine's devices, and the port addresses that reach them.

/// How a machine decodes IN and OUT. In each list, an access reaches the first that fits.
pub struct Ports {
    /// Whether there is a ULA: screen, border, speaker, keyboard and the frame's interrupt. It
    /// answers every even port, so one write can reach it and another device too.
    pub has_ula: bool,
    /// Whether a port with nothing behind it gives the byte that the display is reading.
    pub has_floating_bus: bool,
    pub inputs: &'static [(Decoding, InputPort)],
    pub outputs: &'static [(Decoding, OutputPort)],
}

/// The port addresses that have `value` on the lines in `mask`.
#[derive(Clone, Copy, Debug)]
pub struct Decoding {
    pub mask: u16,
    pub value: u16,
}

/// What an IN can read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum InputPort {
    AyData,
    Kempston,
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
        decode(self.inputs, port)
    }

    #[inline]
    pub fn output(&self, port: u16) -> Option<OutputPort> {
        decode(self.outputs, port)
    }

    pub fn has_ay(&self) -> bool {
        self.has_output(OutputPort::AyData)
    }

    /// Whether there is a 6850 ACIA.
    pub fn has_serial(&self) -> bool {
        self.has_output(OutputPort::SerialData)
    }

    fn has_output(&self, wanted: OutputPort) -> bool {
        self.outputs.iter().any(|(_, output)| *output == wanted)
    }
}

#[inline]
fn decode<T: Copy>(devices: &[(Decoding, T)], port: u16) -> Option<T> {
    devices.iter().find(|(lines, _)| port & lines.mask == lines.value).map(|(_, device)| *device)
}
