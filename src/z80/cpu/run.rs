//! Setting the CPU going.

use super::bus::Bus;
use super::executor::Executor;
use super::flags::PARITY;
use super::state::{Cpu, Residue};

impl Cpu {
    /// Executes instructions until the bus declines to begin one, or one is a HALT. The bus is
    /// passed by value and handed back so that its fields can live in host registers.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn run<B: Bus>(&mut self, bus: B) -> B {
        if self.halted {
            return bus;
        }
        let mut executor = Executor::new(self, bus);
        executor.run();
        executor.finish()
    }

    /// Takes a maskable interrupt. The data bus holds FFh, as it does on all our machines, so
    /// mode 0 executes RST 38h.
    pub fn interrupt<B: Bus>(&mut self, bus: B) -> B {
        if self.residue.0 & Residue::READ_IFF2 != 0 {
            self.registers.f &= !PARITY;
        }
        self.halted = false;
        let mut executor = Executor::new(self, bus);
        executor.interrupt();
        executor.finish()
    }
}
