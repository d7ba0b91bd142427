//! A beam search: the few cheapest ways found so far of writing the code up to one point.

use std::ops::Range;
use std::rc::Rc;

use crate::forth::backend::select::ways::{Draft, Progress, Scene, State};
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

/// What one draft added to a path.
struct Step {
    previous: Option<usize>,
    code: Range<usize>,
    site: Site,
    notes: Vec<Note>,
}

struct Path {
    progress: Progress,
    entries: Rc<Vec<(usize, State)>>,
    last: Option<usize>,
}

struct Candidate {
    outlook: f64,
    path: Path,
    step: Step,
}

pub struct Beam {
    /// The most promising first.
    paths: Vec<Path>,
    width: usize,
    steps: Vec<Step>,
    code: Vec<Item>,
    candidates: Vec<Candidate>,
}

impl Beam {
    pub fn new(block: usize, entry: &State, width: usize) -> Self {
        let path = Path {
            progress: Progress { slots: entry.slots.len(), ..Progress::default() },
            entries: Rc::new(vec![(block, entry.clone())]),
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
                let best =
                    self.candidates.first().map_or(f64::INFINITY, |best| best.path.progress.cost);
                let limit = best + scene.weigh(margin + HIDDEN_GAIN);
                let start = self.code.len();
                let mut draft = Draft::new(scene, path.progress.clone(), &mut self.code, limit);
                let mut plans = Plans { entries: path.entries.clone(), notes: Vec::new() };
                if write(&mut draft, &mut plans, way).is_none() {
                    self.code.truncate(start);
                    continue;
                }
                let (outlook, progress) = draft.finish();
                let step = Step {
                    previous: path.last,
                    code: start..self.code.len(),
                    site,
                    notes: plans.notes,
                };
                let path = Path { progress, entries: plans.entries, last: None };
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
            old.path.progress.state == new.path.progress.state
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

    pub fn has_path_below(&self, cost: f64) -> bool {
        self.paths.iter().any(|path| path.progress.cost < cost)
    }

    pub fn best(&self) -> &Progress {
        &self.paths[0].progress
    }

    /// The source, code and notes of each step of the best path, in order.
    pub fn best_steps(&self) -> impl Iterator<Item = (Site, &[Item], &[Note])> {
        let step = |at: Option<usize>| at.map(|at| &self.steps[at]);
        let backward = std::iter::successors(step(self.paths[0].last), |last| step(last.previous));
        let backward: Vec<&Step> = backward.collect();
        backward
            .into_iter()
            .rev()
            .map(|step| (step.site, &self.code[step.code.clone()], &step.notes[..]))
    }
}
