//! Inlines calls, and sends jumps straight to where a known flag would take them.

use rustc_hash::{FxHashMap, FxHashSet};

use super::graph::Site;
use crate::forth::ir::{Comparison, Label, Op, Primitive, Step, Word, WordId};
use crate::image::{Expansion, ExpansionId};

/// A word's steps with its inlined calls in place. Every path ends with an exit.
#[derive(Clone, Debug, Default)]
pub struct Flat {
    pub steps: Vec<(Op, Site)>,
    pub expansions: Vec<Expansion>,
    label_count: u32,
}

/// Where `op` may jump to.
pub fn destination(op: &Op) -> Option<Label> {
    match *op {
        Op::Jump(label) | Op::JumpIfZero(label) | Op::Loop(label, _) | Op::PlusLoop(label, _) => {
            Some(label)
        }
        _ => None,
    }
}

fn relabelled(op: &Op, mut new: impl FnMut(Label) -> Label) -> Op {
    match *op {
        Op::Label(label) => Op::Label(new(label)),
        Op::Jump(label) => Op::Jump(new(label)),
        Op::JumpIfZero(label) => Op::JumpIfZero(new(label)),
        Op::Loop(label, rule) => Op::Loop(new(label), rule),
        Op::PlusLoop(label, rule) => Op::PlusLoop(new(label), rule),
        _ => op.clone(),
    }
}

/// For each step, whether it is inside a loop.
pub fn in_loops(steps: &[Step]) -> Vec<bool> {
    let mut labels = FxHashMap::default();
    let mut inside = vec![false; steps.len()];
    let mut starts = vec![usize::MAX; steps.len()];
    for (at, step) in steps.iter().enumerate() {
        if let Op::Label(label) = step.op {
            labels.insert(label, at);
        } else if let Some(&start) = destination(&step.op).and_then(|label| labels.get(&label)) {
            starts[at] = start;
        }
    }
    let mut start = usize::MAX;
    for at in (0..steps.len()).rev() {
        start = start.min(starts[at]);
        inside[at] = start <= at;
    }
    inside
}

impl Flat {
    /// `inline` is asked about each call: the word, the step's index, and the size so far.
    pub fn new<'a>(
        words: &[Word],
        own: &Word,
        steps: &[Step],
        inline: impl Fn(WordId, usize, usize) -> Option<&'a Self>,
    ) -> Self {
        let mut flat = Self::default();
        let mut labels = FxHashMap::default();
        for (at, step) in steps.iter().enumerate() {
            let site = Site { span: step.span, expansion: None };
            if let Op::Call(word) = step.op
                && let Some(callee) = inline(word, at, flat.size())
            {
                flat.splice(callee, &words[word.index()].name, site);
            } else {
                let new = |label| *labels.entry(label).or_insert_with(|| flat.new_label());
                let op = relabelled(&step.op, new);
                flat.steps.push((op, site));
            }
        }
        let span = steps.last().and_then(|step| step.span).or(own.span);
        flat.steps.push((Op::Exit, Site { span, expansion: None }));
        flat.drop_unused_labels();
        flat.thread_jumps();
        flat.drop_unused_labels();
        flat
    }

    /// Steps that only call `word`.
    pub fn calling(word: WordId) -> Self {
        let steps = [Op::Call(word), Op::Exit].map(|op| (op, Site::default()));
        Self { steps: steps.into(), ..Self::default() }
    }

    /// What it costs the compiler to copy.
    pub fn size(&self) -> usize {
        self.steps.len() + self.expansions.len()
    }

    /// Roughly how many bytes its code takes.
    pub fn weight(&self) -> usize {
        use Primitive::*;
        let weight = |op: &Op| match op {
            Op::Label(_) | Op::Exit => 0,
            Op::Primitive(Drop | ReturnDrop) => 0,
            Op::Primitive(Dup | Swap | Over | Rot | ToReturn | FromReturn | ReturnFetch) => 1,
            Op::Primitive(Add | Double) => 1,
            Op::Literal(_) | Op::Jump(_) | Op::JumpIfZero(_) | Op::Do => 2,
            Op::Primitive(Fetch | FetchByte | StoreByte) => 2,
            Op::Compare(..) | Op::Primitive(And | Or | Xor | ShiftLeft | ShiftRight) => 4,
            Op::Loop(..) | Op::PlusLoop(..) | Op::Primitive(AddStore | AddWide | SubtractWide) => 8,
            _ => 3,
        };
        self.steps.iter().map(|(op, _)| weight(op)).sum()
    }

    pub fn calls(&self) -> impl Iterator<Item = WordId> {
        self.steps.iter().filter_map(|(op, _)| match op {
            Op::Call(word) => Some(*word),
            _ => None,
        })
    }

    pub fn tokens(&self) -> impl Iterator<Item = WordId> {
        self.steps.iter().filter_map(|(op, _)| match op {
            Op::Token(word) => Some(*word),
            _ => None,
        })
    }

    /// The index of each label's step.
    pub fn labels(&self) -> FxHashMap<Label, usize> {
        let label = |(at, (op, _)): (usize, &(Op, Site))| match op {
            Op::Label(label) => Some((*label, at)),
            _ => None,
        };
        self.steps.iter().enumerate().filter_map(label).collect()
    }

    /// For each label that heads a loop, the index of the last jump back to it.
    pub fn loop_ends(&self, labels: &FxHashMap<Label, usize>) -> FxHashMap<Label, usize> {
        let jumps = self.steps.iter().enumerate();
        let jumps = jumps.filter_map(|(at, (op, _))| Some((destination(op)?, at)));
        jumps.filter(|(label, at)| labels.get(label).is_some_and(|start| start < at)).collect()
    }

    fn new_label(&mut self) -> Label {
        self.label_count += 1;
        Label(self.label_count - 1)
    }

    fn splice(&mut self, callee: &Self, name: &str, call: Site) {
        let end = self.new_label();
        let first_label = self.label_count;
        self.label_count += callee.label_count;
        let outer = call.span.map(|span| {
            self.expansions.push(Expansion { name: name.into(), call: span, parent: None });
            ExpansionId(self.expansions.len() as u32 - 1)
        });
        let first = self.expansions.len() as u32;
        let renumber = |id: Option<ExpansionId>| id.map(|id| ExpansionId(id.0 + first)).or(outer);
        for inner in &callee.expansions {
            self.expansions.push(Expansion { parent: renumber(inner.parent), ..inner.clone() });
        }
        let body = match callee.steps.split_last() {
            Some(((Op::Exit, _), body)) => body,
            _ => &callee.steps,
        };
        for (op, site) in body {
            let op = match op {
                Op::Exit => Op::Jump(end),
                _ => relabelled(op, |label| Label(label.0 + first_label)),
            };
            let own = Site { span: site.span, expansion: renumber(site.expansion) };
            self.steps.push((op, if site.span.is_some() { own } else { call }));
        }
        self.steps.push((Op::Label(end), call));
    }

    fn drop_unused_labels(&mut self) {
        let used: FxHashSet<Label> =
            self.steps.iter().filter_map(|(op, _)| destination(op)).collect();
        self.steps.retain(|(op, _)| !matches!(op, Op::Label(label) if !used.contains(label)));
    }

    /// Lets `?DUP`, and each flag that is made just before a join, branch for itself. Then the
    /// flag need not exist, and words such as `( -- x true | false )` have a known depth.
    fn thread_jumps(&mut self) {
        let labels = self.labels();
        let loop_ends = self.loop_ends(&labels);
        let old = std::mem::take(&mut self.steps);
        let mut after_tests: FxHashMap<usize, Label> = FxHashMap::default();
        let mut at = 0;
        while let Some((op, site)) = old.get(at).cloned() {
            let makes_flag = matches!(op, Op::Literal(_) | Op::Compare(..));
            let is_conditional_dup = op == Op::Primitive(Primitive::DupIfNonZero);
            let follows_join = matches!(old.get(at + 1), Some((Op::Label(_) | Op::Jump(_), _)));
            let test = (is_conditional_dup || makes_flag && follows_join)
                .then(|| next_test(&old, at + 1, &labels, &loop_ends))
                .flatten();
            let mut ops = vec![op.clone()];
            if let Some((test, jumps_on_zero, target)) = test {
                let after = *after_tests.entry(test).or_insert_with(|| self.new_label());
                let (zero, other) = if jumps_on_zero { (target, after) } else { (after, target) };
                ops = self.branch_at_once(op, zero, other);
            } else if is_conditional_dup {
                let (dup, end) = (Op::Primitive(Primitive::Dup), self.new_label());
                ops = vec![dup.clone(), Op::JumpIfZero(end), dup, Op::Label(end)];
            }
            ops.extend(after_tests.get(&at).map(|&label| Op::Label(label)));
            self.steps.extend(ops.into_iter().map(|op| (op, site)));
            at += 1;
        }
    }

    fn branch_at_once(&mut self, op: Op, zero: Label, other: Label) -> Vec<Op> {
        match op {
            Op::Literal(flag) => vec![Op::Jump(if flag == 0 { zero } else { other })],
            Op::Compare(..) => vec![op, Op::JumpIfZero(zero), Op::Jump(other)],
            _ => {
                let (dup, drop) = (Op::Primitive(Primitive::Dup), Op::Primitive(Primitive::Drop));
                let was_zero = self.new_label();
                let test = Op::JumpIfZero(was_zero);
                vec![dup, test, Op::Jump(other), Op::Label(was_zero), drop, Op::Jump(zero)]
            }
        }
    }
}

/// If the next thing to happen from `at` is a branch on the top cell: its index, whether it
/// jumps when that cell is zero, and where to.
fn next_test(
    steps: &[(Op, Site)],
    mut at: usize,
    labels: &FxHashMap<Label, usize>,
    loop_ends: &FxHashMap<Label, usize>,
) -> Option<(usize, bool, Label)> {
    const FURTHEST: usize = 64;
    let mut jumps_on_zero = true;
    for _ in 0..FURTHEST {
        at = match (&steps.get(at)?.0, steps.get(at + 1).map(|step| &step.0)) {
            (Op::Label(label), _) if !loop_ends.contains_key(label) => at + 1,
            (Op::Jump(label), _) => *labels.get(label).filter(|&&target| target > at)?,
            (Op::Literal(0), Some(Op::Compare(Comparison::Equal, _))) => {
                jumps_on_zero = !jumps_on_zero;
                at + 2
            }
            (Op::JumpIfZero(label), _) => return Some((at, jumps_on_zero, *label)),
            _ => return None,
        };
    }
    None
}
