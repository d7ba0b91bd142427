//! A program at one moment, and playing it on from there. Playing is deterministic, which is
//! all that going backwards needs.

use std::ops::{ControlFlow, Range};
use std::sync::Arc;

use crate::cartridge::Event;
use crate::machine::{Driver, Machine, Observer, Step, StepKind, Stop};
use crate::run::{CallStack, Session};
use crate::source::{Diagnostics, Sources};
use crate::z80::Address;

/// How the program came to where it is.
#[derive(Clone, Debug, Default)]
pub struct Trail {
    pub calls: CallStack,
    /// For each interrupt handler in progress, how many calls lie outside it.
    handlers: Vec<usize>,
    /// A block instruction that has begun to repeat.
    unfinished: Option<Address>,
}

impl Trail {
    pub fn depth(&self) -> usize {
        self.calls.frames().len()
    }

    pub fn interrupts(&self) -> usize {
        self.handlers.len()
    }

    /// Whether the instruction at `pc` is only about to have another turn.
    pub fn is_repeating(&self, pc: Address) -> bool {
        self.unfinished == Some(pc)
    }

    fn follow(&mut self, machine: &Machine, step: &Step<'_>) {
        if let Some(change) = self.calls.follow(machine, step) {
            self.handlers.retain(|&outside| outside < change.kept);
            if step.kind == StepKind::Interrupt {
                self.handlers.push(change.kept);
            }
        }
        if step.kind == StepKind::Instruction {
            if machine.pc() == step.pc && machine.peek(step.pc) == 0xED {
                self.unfinished = Some(step.pc);
            } else if self.is_repeating(step.pc) {
                self.unfinished = None;
            }
        }
    }
}

/// Decides where playing stops.
pub trait Judge {
    fn before(&mut self, machine: &Machine, trail: &Trail) -> ControlFlow<()>;

    fn after(&mut self, _machine: &Machine, _step: &Step<'_>) {}

    /// Hears of something that happened between instructions.
    fn notice(&mut self, _incident: Incident) {}
}

/// Something that the program can go on from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Incident {
    Reset,
    /// The routine that the user called has returned.
    DetourOver,
}

/// Why the program cannot go on as it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    Stopped(Stop),
    /// The cartridge gave one of its reports.
    Failed,
}

pub enum Outcome {
    Judged,
    Time,
    Ended(End),
}

/// A call that the user made, and what to go back to after it.
#[derive(Clone, Copy)]
struct Detour {
    pc: Address,
    sp: u16,
    end: Option<End>,
}

#[derive(Clone)]
pub struct State {
    pub session: Session,
    pub trail: Trail,
    /// Set once the program is over.
    pub end: Option<End>,
    /// Whether it rests in Forth code that the cartridge is running. Such a state can only be
    /// looked at, since the cartridge's own work was abandoned.
    pub is_in_cartridge: bool,
    pub diagnostics: Diagnostics,
    detours: Vec<Detour>,
}

impl State {
    pub fn new(session: Session) -> Self {
        let (trail, diagnostics) = Default::default();
        Self { session, trail, end: None, is_in_cartridge: false, diagnostics, detours: Vec::new() }
    }

    pub fn footprint(&self) -> usize {
        self.session.footprint() + size_of_val(self.trail.calls.frames())
    }

    pub fn begin_detour(&mut self, address: Address) {
        let machine = &mut self.session.machine;
        let before = *machine.registers();
        self.detours.push(Detour { pc: machine.pc(), sp: before.sp, end: self.end.take() });
        machine.call(address);
        machine.registers_mut().bc = before.bc;
    }

    /// Plays until `times.end`. The judge has no say before `times.start`.
    pub fn play(
        &mut self,
        sources: &mut Sources,
        judge: &mut dyn Judge,
        times: Range<u64>,
    ) -> Outcome {
        loop {
            let mut follower =
                Follower { trail: &mut self.trail, judge, from: times.start, paused: None };
            let stop = self.session.machine.run_observed(times.end, &mut follower);
            let end = match stop {
                Stop::Observer => return Outcome::Judged,
                Stop::Limit => return Outcome::Time,
                Stop::Trap(trap) => self.serve_cartridge(trap, sources, judge, times.start),
                _ => self.take_stop(stop, judge, times.start),
            };
            if self.is_in_cartridge {
                return Outcome::Judged;
            } else if let Some(end) = end {
                if matches!(end, End::Failed | End::Stopped(Stop::Returned | Stop::Report(_)))
                    || matches!(stop, Stop::Trap(_))
                {
                    self.end = Some(end);
                }
                return Outcome::Ended(end);
            }
        }
    }

    fn take_stop(&mut self, stop: Stop, judge: &mut dyn Judge, from: u64) -> Option<End> {
        let machine = &mut self.session.machine;
        let incident = match stop {
            Stop::Reset => Incident::Reset,
            Stop::Returned
                if let Some(detour) =
                    self.detours.pop_if(|detour| detour.sp == machine.registers().sp) =>
            {
                machine.jump(detour.pc);
                if detour.end.is_some() {
                    return detour.end;
                }
                Incident::DetourOver
            }
            _ => return Some(End::Stopped(stop)),
        };
        if machine.tstates() >= from {
            judge.notice(incident);
        }
        None
    }

    fn serve_cartridge(
        &mut self,
        trap: Address,
        sources: &mut Sources,
        judge: &mut dyn Judge,
        from: u64,
    ) -> Option<End> {
        let Session { machine, cartridge: Some(cartridge), image, .. } = &mut self.session else {
            return None;
        };
        let mut follower = Follower { trail: &mut self.trail, judge, from, paused: None };
        let event = cartridge.take_over(trap, sources, machine, &mut follower)?;
        let diagnostics = cartridge.take_diagnostics();
        if let Some(paused) = follower.paused {
            (*machine, self.is_in_cartridge) = (paused, true);
        } else if machine.tstates() >= from {
            self.diagnostics.append(diagnostics);
        }
        *image = Arc::new(cartridge.image(machine));
        match event {
            Event::Changed | Event::Debug(_) => None,
            Event::Stopped(stop) => Some(End::Stopped(stop)),
            Event::Failed => Some(End::Failed),
        }
    }
}

/// Keeps the trail, and consults the judge.
struct Follower<'a> {
    trail: &'a mut Trail,
    judge: &'a mut dyn Judge,
    from: u64,
    /// The machine as it was when the judge stopped code that the cartridge ran.
    paused: Option<Machine>,
}

impl Observer for Follower<'_> {
    fn before(&mut self, machine: &Machine) -> ControlFlow<()> {
        if machine.tstates() < self.from {
            return ControlFlow::Continue(());
        }
        self.judge.before(machine, self.trail)
    }

    fn after(&mut self, machine: &Machine, step: &Step<'_>) -> ControlFlow<()> {
        self.trail.follow(machine, step);
        if machine.tstates() > self.from {
            self.judge.after(machine, step);
        }
        ControlFlow::Continue(())
    }
}

impl Driver for Follower<'_> {
    fn run(&mut self, machine: &mut Machine) -> Stop {
        if self.paused.is_some() {
            return Stop::Observer;
        }
        let stop = machine.run_observed(u64::MAX, self);
        if stop == Stop::Observer {
            self.paused = Some(machine.clone());
        }
        stop
    }
}
