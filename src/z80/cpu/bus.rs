//! What the CPU needs from a machine.

/// Memory, ports and the clock. Each call is one machine cycle, whose T-states the bus counts,
/// with whatever waits the machine adds.
pub trait Bus {
    /// Gives the first opcode of an instruction, or ends the run with `None`. It counts only any
    /// wait: the fetch's own 4 T-states come through [`Self::wait`].
    fn begin(&mut self, pc: u16) -> Option<u8>;

    /// Fetches the opcode after a prefix (4 T-states).
    fn fetch(&mut self, address: u16) -> u8;

    /// Looks at memory in no time.
    fn peek(&self, address: u16) -> u8;

    /// Reads data (3 T-states).
    fn read(&mut self, address: u16) -> u8;

    /// Reads a byte of the instruction itself (3 T-states).
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn read_operand(&mut self, address: u16) -> u8 {
        self.read(address)
    }

    /// Writes data (3 T-states).
    fn write(&mut self, address: u16, value: u8);

    /// Spends T-states inside the CPU, with `address` left on the bus.
    fn idle(&mut self, address: u16, tstates: u32);

    /// Spends T-states that no machine stretches.
    fn wait(&mut self, tstates: u32);

    /// Reads a port (4 T-states).
    fn input(&mut self, port: u16) -> u8;

    /// Writes a port (4 T-states).
    fn output(&mut self, port: u16, value: u8);

    /// Writes one of the Next's registers, in no time.
    fn set_next_register(&mut self, _register: u8, _value: u8) {}

    /// Hears that interrupts may have been enabled, so as to end the run if one is waiting.
    fn interrupts_enabled(&mut self) {}
}
