//! A beam search: the few cheapest ways found so far of writing the code up to one point.

use std::ops::Range;
use std::rc::Rc;

use super::draft::{Draft, Scene};
use super::state::State;
use crate::forth::backend::inst::Regs;
use crate::forth::backend::unit::{Item, Local};
use crate::forth::optimise::graph::Site;

/// How many T-states behind the best a path may fall, for each of the first few extra paths.
const MARGIN: u32 = 6;
/// How much dearer than the best a draft may be, and still turn out to have better prospects.
const HIDDEN_GAIN: u32 = 8;

/// An edge, by its block and its position there.
pub type EdgeId = (usize, usize);

/// Something that happened in a step, besides its code.
#[derive(Clone)]
pub enum Note {
    /// The code of this loop follows the step.
    Loop(usize),
    /// The edge leaves the loop. The code around it takes over at the label.
    Exit(EdgeId, Local, State),
    /// The edge goes round again, and this is where the values were before they were put back.
    Again(EdgeId, State),
}

/// What a step may change besides its draft.
pub struct Plans {
    /// Where values are on entry to blocks that are still ahead.
    pub entries: Rc<Vec<(usize, State)>>,
    pub notes: Vec<Note>,
}

pub struct Step {
    previous: Option<usize>,
    code: Range<usize>,
    pub site: Site,
    pub notes: Vec<Note>,
}

#[derive(Clone)]
pub struct Path {
    pub state: State,
    pub entries: Rc<Vec<(usize, State)>>,
    pub cost: f64,
    pub touched: Regs,
    /// How many slots have been used.
    pub slots: usize,
    last: Option<usize>,
}

struct Candidate {
    outlook: f64,
    path: Path,
    step: Step,
}

pub struct Beam {
    /// The most promising first.
    pub paths: Vec<Path>,
    width: usize,
    steps: Vec<Step>,
    code: Vec<Item>,
    candidates: Vec<Candidate>,
}

impl Beam {
    pub fn new(block: usize, entry: &State, width: usize) -> Self {
        let path = Path {
            state: State::default(),
            entries: Rc::new(vec![(block, entry.clone())]),
            cost: 0.0,
            touched: Regs::NONE,
            slots: entry.slots.len(),
            last: None,
        };
        Self {
            paths: vec![path],
            width,
            steps: Vec::new(),
            code: Vec::new(),
            candidates: Vec::new(),
        }
    }

    /// Tries `write` on every path in each of `ways`, and keeps the best. `None` if all fail.
    pub fn advance(
        &mut self,
        scene: &Scene<'_>,
        site: Site,
        ways: usize,
        write: impl Fn(&mut Draft<'_>, &mut Plans, usize) -> Option<()>,
    ) -> Option<()> {
        let margin = MARGIN * (self.width as u32 - 1).min(3);
        for path in std::mem::take(&mut self.paths) {
            for way in 0..ways {
                let best = self.candidates.first().map_or(f64::INFINITY, |best| best.path.cost);
                let limit = best + scene.weigh(margin + HIDDEN_GAIN);
                let start = self.code.len();
                let Path { cost, touched, .. } = path;
                let (state, code, time_weight) =
                    (path.state.clone(), &mut self.code, scene.time_weight);
                let mut draft = Draft {
                    scene,
                    state,
                    code,
                    cost,
                    touched,
                    time_weight,
                    slots: path.slots,
                    limit,
                };
                let mut plans = Plans { entries: path.entries.clone(), notes: Vec::new() };
                if write(&mut draft, &mut plans, way).is_none() {
                    self.code.truncate(start);
                    continue;
                }
                draft.state.retain(|value| scene.is_live(value) || scene.is_constant(value));
                let outlook = draft.outlook();
                let Draft { state, cost, touched, slots, .. } = draft;
                let step = Step {
                    previous: path.last,
                    code: start..self.code.len(),
                    site,
                    notes: plans.notes,
                };
                let path = Path { state, entries: plans.entries, cost, touched, slots, last: None };
                if !self.offer(Candidate { outlook, path, step }) {
                    self.code.truncate(start);
                }
            }
        }
        let cutoff = self.candidates.first()?.outlook + scene.weigh(margin);
        for Candidate { path, step, .. } in
            self.candidates.drain(..).filter(|kept| kept.outlook <= cutoff)
        {
            self.paths.push(Path { last: Some(self.steps.len()), ..path });
            self.steps.push(step);
        }
        Some(())
    }

    /// Returns whether the candidate is among the best so far.
    fn offer(&mut self, new: Candidate) -> bool {
        let position = self.candidates.partition_point(|old| old.outlook <= new.outlook);
        if position >= self.width {
            return false;
        }
        let is_alike = |old: &Candidate| {
            old.path.state == new.path.state
                && (Rc::ptr_eq(&old.path.entries, &new.path.entries)
                    || old.path.entries == new.path.entries)
        };
        match self.candidates.iter().position(is_alike) {
            Some(twin) if twin < position => return false,
            Some(twin) => drop(self.candidates.remove(twin)),
            None => self.candidates.truncate(self.width - 1),
        }
        self.candidates.insert(position, new);
        true
    }

    /// The steps of the best path, in order, each with its code.
    pub fn best_steps(&self) -> impl Iterator<Item = (&Step, &[Item])> {
        let step = |at: Option<usize>| at.map(|at| &self.steps[at]);
        let backward = std::iter::successors(step(self.paths[0].last), |last| step(last.previous));
        let backward: Vec<&Step> = backward.collect();
        backward.into_iter().rev().map(|step| (step, &self.code[step.code.clone()]))
    }
}
