//! Charges T-states to the tree of calls, and finds the longest stretch of work between HALTs.

use rustc_hash::FxHashMap;

use super::calls::Change;
use crate::image::Location;
use crate::machine::{Machine, Step, StepKind};

/// Calls deeper than this, or past this many paths, are charged to their caller's path.
const MAX_DEPTH: usize = 200;
const MAX_NODES: usize = 1 << 20;

/// One routine, reached by one path. A node comes after its parent.
#[derive(Clone, Debug)]
pub(super) struct Node {
    pub parent: Option<usize>,
    pub routine: Location,
    pub own: u64,
}

/// Work done without a HALT.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Stretch {
    /// The frame in which it began, counted from the entry point.
    pub frame: u64,
    pub tstates: u64,
}

/// Where the time went.
#[derive(Clone, Debug)]
pub struct Profile {
    pub(super) nodes: Vec<Node>,
    pub(super) calls: FxHashMap<Location, u64>,
    pub(super) halted: u64,
    /// The work before the first wait in a HALT, which is no frame of a game's.
    pub(super) start_up: u64,
    pub(super) worst: Stretch,
    pub(super) budget: u64,
    children: FxHashMap<(usize, Location), usize>,
    /// The node of each open frame, after the root's.
    path: Vec<usize>,
    stretch: Stretch,
    origin: u64,
}

impl Profile {
    /// Starts at the instruction that `machine` is about to run.
    pub fn new(machine: &Machine) -> Self {
        let routine = machine.location(machine.pc());
        Self {
            nodes: vec![Node { parent: None, routine, own: 0 }],
            calls: [(routine, 1)].into_iter().collect(),
            halted: 0,
            start_up: 0,
            worst: Stretch::default(),
            budget: machine.frame_length(),
            children: FxHashMap::default(),
            path: vec![0],
            stretch: Stretch::default(),
            origin: machine.tstates(),
        }
    }

    /// A CALL is its caller's, and a RET its routine's.
    pub(super) fn charge(&mut self, machine: &Machine, step: &Step<'_>) {
        let tstates = u64::from(step.tstates);
        if step.kind == StepKind::Halted {
            if self.halted == 0 {
                self.start_up = std::mem::take(&mut self.worst).tstates;
            }
            self.halted += tstates;
        } else {
            let node = self.current();
            self.nodes[node].own += tstates;
            self.stretch.tstates += tstates;
        }
        if self.stretch.tstates > self.worst.tstates {
            self.worst = self.stretch;
        }
        if machine.is_halted() {
            self.stretch =
                Stretch { frame: (machine.tstates() - self.origin) / self.budget, tstates: 0 };
        }
    }

    pub(super) fn follow(&mut self, change: Change) {
        self.path.truncate(change.kept + 1);
        let Some(routine) = change.entered else { return };
        *self.calls.entry(routine).or_default() += 1;
        let parent = self.current();
        let known = self.children.get(&(parent, routine)).copied();
        let node = known.unwrap_or_else(|| {
            if self.path.len() > MAX_DEPTH || self.nodes.len() == MAX_NODES {
                return parent;
            }
            self.nodes.push(Node { parent: Some(parent), routine, own: 0 });
            self.children.insert((parent, routine), self.nodes.len() - 1);
            self.nodes.len() - 1
        });
        self.path.push(node);
    }

    fn current(&self) -> usize {
        self.path.last().copied().unwrap_or_default()
    }

    /// Each node's time with that of all below it.
    pub(super) fn inclusive(&self) -> Vec<u64> {
        let mut totals: Vec<u64> = self.nodes.iter().map(|node| node.own).collect();
        for (index, node) in self.nodes.iter().enumerate().rev() {
            if let Some(parent) = node.parent {
                totals[parent] += totals[index];
            }
        }
        totals
    }
}
