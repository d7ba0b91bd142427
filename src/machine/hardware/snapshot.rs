//! A Spectrum to and from the plain data of a snapshot.

use super::memory::bank_start;
use super::state::Hardware;
use crate::formats::{CpuState, Snapshot};
use crate::image::{Bank, SoundBox};
use crate::z80::cpu::{Cpu, InterruptMode, Registers};

/// Copies the registers that both forms name alike.
macro_rules! with_shared_registers {
    ($from:ident, $to:ident { $($rest:tt)* }) => {
        with_shared_registers!(
            $from, $to { $($rest)* },
            bc de hl ix iy sp pc af_alt bc_alt de_alt hl_alt i r iff1 iff2
        )
    };
    ($from:ident, $to:ident { $($rest:tt)* }, $($field:ident)*) => {
        $to { $($field: $from.$field,)* $($rest)* }
    };
}

impl Hardware {
    /// The machine's state, as far as a snapshot can hold it.
    pub fn snapshot(&self) -> Snapshot {
        let from = self.registers();
        let mut snapshot = Snapshot::new(self.model());
        snapshot.cpu =
            with_shared_registers!(from, CpuState { af: from.af(), interrupt_mode: from.im as u8 });
        snapshot.cpu.pc = from.pc.wrapping_sub(self.cpu.halted.into());
        for bank in (0..Snapshot::BANKS).map(Bank) {
            if let Some(bytes) = self.memory.bank(bank) {
                snapshot.bank_mut(bank).copy_from_slice(bytes);
            }
        }
        snapshot.port_7ffd = self.devices.paging.port_7ffd;
        snapshot.border = self.devices.border.colour;
        snapshot.ay = self.devices.sound.ay;
        snapshot.frame_tstates = Some(self.devices.clock.tstate);
        snapshot
    }

    /// See [`Machine::restore`](crate::machine::Machine::restore).
    pub fn take_on(&mut self, snapshot: &Snapshot) {
        let from = &snapshot.cpu;
        let ([a, f], im) = (from.af.to_be_bytes(), InterruptMode::from_number(from.interrupt_mode));
        self.cpu = Cpu::new(self.description().has_next_opcodes);
        self.cpu.registers = with_shared_registers!(from, Registers { a, f, im, memptr: 0 });
        let is_paged = self.description().memory.has_paging();
        if is_paged && snapshot.has_paging() {
            for bank in (0..Snapshot::BANKS).map(Bank) {
                self.memory.store(bank_start(bank), snapshot.bank(bank));
            }
            self.devices.paging.write_7ffd(snapshot.port_7ffd);
        } else {
            for (start, bank) in (1..).map(|page| page * Bank::SIZE).zip(snapshot.paged_banks()) {
                self.memory.store(start, snapshot.bank(bank));
            }
            if is_paged {
                self.devices.paging.write_7ffd(0x30);
            } else if snapshot.is_16k {
                self.memory.remove_upper_ram();
            }
        }
        self.apply_paging();
        self.devices.restart_display(snapshot.border & 7, snapshot.frame_tstates.unwrap_or(0));
        // As in Fuse, a program that could have taken this frame's interrupt has done so.
        self.devices.clock.has_first_interrupt = snapshot.frame_tstates.is_some() && !from.iff1;
        self.devices.sound.restore_ay(snapshot.ay);
        if !is_paged {
            self.devices.is_issue_2 = snapshot.is_issue_2;
            self.devices.ports = snapshot.sound_box.map_or(self.devices.ports, SoundBox::ports);
        } else if let Some(relative) =
            snapshot.relative.filter(|_| self.description().memory.has_editor_rom)
        {
            self.devices.ports = relative.ports();
        }
    }
}
