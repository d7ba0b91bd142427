//! Running: time is cut into slices, inside which only the CPU and its bus are at work.
//! Between slices come interrupts, traps, paging and keys.

use std::ops::ControlFlow::{self, Break, Continue};

use super::computer::Machine;
use super::hardware::{Access, Step, StepKind, Turn};
use super::observer::Observer;
use super::stop::Stop;
use crate::z80::Address;

impl Machine {
    /// Runs until something stops it, or the time is at least `until`.
    pub fn run(&mut self, until: u64) -> Stop {
        self.run_with(until, None)
    }

    /// As [`Self::run`] and with the same outcome, but a step at a time.
    pub fn run_observed(&mut self, until: u64, observer: &mut dyn Observer) -> Stop {
        self.run_with(until, Some(observer))
    }

    fn run_with(&mut self, until: u64, mut observer: Option<&mut dyn Observer>) -> Stop {
        let mut accesses = Vec::new();
        loop {
            let observer = observer.as_mut().map(|observer| &mut **observer as &mut dyn Observer);
            if let Break(stop) = self.advance(until, observer, &mut accesses)
                && !(stop == Stop::NeedsInput && self.send_next_byte())
            {
                return stop;
            }
        }
    }

    /// One slice, or one step where steps matter.
    #[inline(always)] // A call for each step slows tests and profiles by 2%.
    fn advance(
        &mut self,
        until: u64,
        mut observer: Option<&mut dyn Observer>,
        accesses: &mut Vec<Access>,
    ) -> ControlFlow<Stop> {
        if self.hardware.is_halted_for_good() {
            return Break(Stop::Halted);
        }
        if self.tstates() >= until {
            return Break(Stop::Limit);
        }
        self.work_keyboard();
        self.hardware.work_tape()?;
        self.hardware.feed_serial()?;
        let (deadline, kind) = (self.hardware.deadline(until), self.hardware.next_step());
        let (pc, sp, start) =
            (self.pc(), Address(self.registers().sp), self.hardware.frame_tstate());
        if kind == StepKind::Instruction {
            let trapped = self.hardware.is_at_trap();
            if trapped {
                self.serve_trap()?;
                if self.pc() != pc {
                    return Continue(());
                }
            }
            if let Some(observer) = &mut observer {
                observer.before(self).map_break(|()| Stop::Observer)?;
            } else if !(trapped
                || self.hardware.is_interrupt_near()
                || self.hardware.keyboard().is_listening())
            {
                self.hardware.run_slice(deadline);
                return Continue(());
            }
        }
        accesses.clear();
        match kind {
            StepKind::Halted => self.hardware.wait_halted(deadline),
            _ if self.hardware.keyboard().is_listening() => self.step_listening(kind, accesses),
            _ => self.hardware.step(kind, accesses),
        }
        let step = Step { kind, pc, sp, tstates: self.hardware.frame_tstate() - start, accesses };
        self.hardware.catch_up();
        match observer {
            Some(observer) => observer.after(self, &step).map_break(|()| Stop::Observer),
            None => Continue(()),
        }
    }

    fn serve_trap(&mut self) -> ControlFlow<Stop> {
        match self.hardware.take_turn() {
            Some(Turn::Caller) => Break(Stop::Trap(self.pc())),
            Some(Turn::System) => {
                let flow = self.serve_system();
                if let Break(
                    Stop::NeedsInput | Stop::EndOfTape | Stop::DamagedTape | Stop::Unserved(_),
                ) = flow
                {
                    self.hardware.put_off_system();
                }
                flow
            }
            None => Continue(()),
        }
    }
}
