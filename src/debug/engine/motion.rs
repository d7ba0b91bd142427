//! The ways of moving through a program, each as a judge of where to stop.
//!
//! An interrupt that comes while the user moves is served unseen, unless it meets a breakpoint
//! or watchpoint.

use std::collections::VecDeque;
use std::ops::ControlFlow::{self, Break, Continue};

use super::points::Points;
use super::state::{End, Incident, Judge, State, Trail};
use crate::basic::sysvars;
use crate::image::Location;
use crate::machine::{Access, AccessKind, Machine, Step};
use crate::run::instruction_at;
use crate::z80::isa::Flow;

/// Instructions between polls of the monitor.
const POLL_INTERVAL: u32 = 4096;

/// How far to run forwards.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Motion {
    Step,
    /// A step, but a call or a repeating instruction is run to its end.
    Over,
    /// Until this many routines have returned.
    Out(usize),
    Go,
    /// Until BASIC comes to code of the program's own.
    IntoRam,
    /// Until the routine that the user called returns, past any breakpoints.
    Detour,
}

/// Why the debugger has come to rest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pause {
    Arrived,
    Breakpoint(usize),
    /// An access by the instruction at `by`, which a watchpoint saw or the user asked after.
    Access {
        watchpoint: Option<usize>,
        access: Access,
        by: Location,
    },
    Reset,
    Interrupted,
    Limit,
    StartOfHistory,
    Ended(End),
}

/// The user's side of a long move.
pub trait Monitor {
    /// Hears of each instruction that [`Motion::Go`] comes to, and how many calls deep it is.
    fn trace(&mut self, machine: &Machine, level: usize);

    /// Called now and then; `Break` interrupts the move.
    fn poll(&mut self, machine: &Machine, trail: &Trail) -> ControlFlow<()>;
}

/// Stops at the first chance.
pub struct Settle;

impl Judge for Settle {
    fn before(&mut self, _: &Machine, _: &Trail) -> ControlFlow<()> {
        Break(())
    }
}

pub struct Forward<'a> {
    motion: Motion,
    points: &'a Points,
    monitor: &'a mut dyn Monitor,
    origin: u64,
    start: u64,
    deadline: u64,
    /// The least depth of calls and of interrupts so far.
    depth: usize,
    interrupts: usize,
    /// Returns from routines that were in progress at the start, and the highest stack they left.
    returns: usize,
    sp: u16,
    until_poll: u32,
    pause: Option<Pause>,
}

impl<'a> Forward<'a> {
    pub fn new(
        motion: Motion,
        state: &State,
        points: &'a Points,
        monitor: &'a mut dyn Monitor,
        limit: u64,
    ) -> Self {
        let machine = &state.session.machine;
        Self {
            motion,
            points,
            monitor,
            origin: state.session.origin,
            start: machine.tstates(),
            deadline: machine.tstates().saturating_add(limit),
            depth: state.trail.depth(),
            interrupts: state.trail.interrupts(),
            returns: 0,
            sp: machine.registers().sp,
            until_poll: POLL_INTERVAL,
            pause: None,
        }
    }

    pub fn pause(&self) -> Pause {
        self.pause.unwrap_or(Pause::Arrived)
    }

    fn reason_to_pause(&mut self, machine: &Machine, trail: &Trail) -> Option<Pause> {
        self.returns += self.depth.saturating_sub(trail.depth());
        self.depth = self.depth.min(trail.depth());
        self.interrupts = self.interrupts.min(trail.interrupts());
        let (pc, level) = (machine.pc(), trail.depth() - self.depth);
        if self.motion != Motion::Detour
            && !trail.is_repeating(pc)
            && let Some(number) = self.points.stopping(machine, self.origin)
        {
            return Some(Pause::Breakpoint(number));
        }
        let has_arrived = match self.motion {
            // The only code in the printer buffer is an editor ROM's own, which swaps the ROMs.
            Motion::IntoRam => {
                !machine.is_rom(pc)
                    && (!machine.description().memory.has_editor_rom || pc >= sysvars::KSTATE)
            }
            _ if trail.interrupts() > self.interrupts => false,
            Motion::Step => true,
            Motion::Over => level == 0 && !trail.is_repeating(pc),
            Motion::Out(count) => self.returns >= count,
            Motion::Detour => false,
            Motion::Go => {
                self.monitor.trace(machine, level);
                false
            }
        };
        if has_arrived {
            return Some(Pause::Arrived);
        }
        self.until_poll -= 1;
        if self.until_poll == 0 {
            self.until_poll = POLL_INTERVAL;
            if self.monitor.poll(machine, trail).is_break() {
                return Some(Pause::Interrupted);
            }
        }
        (machine.tstates() >= self.deadline).then_some(Pause::Limit)
    }

    /// Counts a return from a routine whose call was made before the debugger began.
    fn count_outer_return(&mut self, machine: &Machine, step: &Step<'_>) {
        let sp = machine.registers().sp;
        let is_return =
            || instruction_at(machine, step.pc).is_some_and(|it| it.flow() == Flow::Return);
        if sp == (step.sp + 2).0 && sp.wrapping_sub(self.sp) as i16 > 0 && is_return() {
            self.sp = sp;
            self.returns += usize::from(self.depth == 0);
        }
    }
}

impl Judge for Forward<'_> {
    fn before(&mut self, machine: &Machine, trail: &Trail) -> ControlFlow<()> {
        if self.pause.is_none() && machine.tstates() > self.start {
            self.pause = self.reason_to_pause(machine, trail);
        }
        if self.pause.is_some() { Break(()) } else { Continue(()) }
    }

    fn after(&mut self, machine: &Machine, step: &Step<'_>) {
        match self.motion {
            Motion::Detour => return,
            Motion::Out(_) => self.count_outer_return(machine, step),
            _ => {}
        }
        if let Some((number, access)) = self.points.seeing(machine, step.accesses, self.origin) {
            let by = machine.location(step.pc);
            self.pause.get_or_insert(Pause::Access { watchpoint: Some(number), access, by });
        }
    }

    fn notice(&mut self, incident: Incident) {
        self.pause.get_or_insert(match incident {
            Incident::Reset => Pause::Reset,
            Incident::DetourOver => Pause::Arrived,
        });
    }
}

/// What to go back to.
#[derive(Clone, Copy)]
pub enum Sought<'a> {
    /// Any instruction outside handlers deeper than this.
    Instruction {
        interrupts: usize,
    },
    Point(&'a Points),
    Write(Location),
}

/// Notes the last few matches in a stretch of history.
pub struct Search<'a> {
    sought: Sought<'a>,
    origin: u64,
    wanted: usize,
    end: u64,
    /// When the latest instruction began.
    began: u64,
    /// Times at which to rest, oldest first.
    pub found: VecDeque<(u64, Pause)>,
}

impl<'a> Search<'a> {
    pub fn new(sought: Sought<'a>, state: &State, wanted: usize, end: u64) -> Self {
        let (origin, began) = (state.session.origin, state.session.machine.tstates());
        Self { sought, origin, wanted, end, began, found: VecDeque::new() }
    }

    fn note(&mut self, pause: Option<Pause>) {
        self.found.extend(pause.map(|pause| (self.began, pause)));
        if self.found.len() > self.wanted {
            self.found.pop_front();
        }
    }
}

impl Judge for Search<'_> {
    fn before(&mut self, machine: &Machine, trail: &Trail) -> ControlFlow<()> {
        self.began = machine.tstates();
        if self.began >= self.end {
            return Break(());
        }
        self.note(match self.sought {
            Sought::Instruction { interrupts } if trail.interrupts() <= interrupts => {
                Some(Pause::Arrived)
            }
            Sought::Point(points) if !trail.is_repeating(machine.pc()) => {
                points.stopping(machine, self.origin).map(Pause::Breakpoint)
            }
            _ => None,
        });
        Continue(())
    }

    fn after(&mut self, machine: &Machine, step: &Step<'_>) {
        let seen = match self.sought {
            Sought::Instruction { .. } => None,
            Sought::Point(points) => points
                .seeing(machine, step.accesses, self.origin)
                .map(|(number, access)| (Some(number), access)),
            Sought::Write(location) => {
                let is_it = |access: &&Access| {
                    access.kind == AccessKind::Write && machine.location(access.address) == location
                };
                step.accesses.iter().find(is_it).map(|access| (None, *access))
            }
        };
        self.note(seen.map(|(watchpoint, access)| Pause::Access {
            watchpoint,
            access,
            by: machine.location(step.pc),
        }));
    }
}
