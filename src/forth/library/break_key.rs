//! Has a µSource definition look at BREAK wherever it can run for long.

use super::words::Library;
use crate::forth::backend::Optimisation;
use crate::forth::dictionary::{Dictionary, Workbench};
use crate::forth::fault::Outcome;
use crate::forth::ir::{Body, Label, Op, Primitive, Step, WordId};

/// An innermost loop that is known to go round no more often than this is left alone.
const SHORT_LOOP: i32 = 256;

impl Library {
    /// Adds the checks to `word`, whose definition is complete, if its vocabulary has them.
    pub fn add_break_checks(&mut self, word: WordId, bench: &mut Workbench) -> Outcome {
        let options = bench.options;
        if !options.rules().guest || options.ignores_break || options.tests {
            return Ok(());
        }
        let steps = bench.dictionary.steps(word).to_vec();
        let places = places_to_check(word, &steps, bench.dictionary);
        if places.is_empty() {
            return Ok(());
        }
        let check = self.word("?break", bench)?;
        let mut labels = steps.iter().filter_map(|step| label_of(&step.op)).max().unwrap_or(0);
        let mut checked = Vec::new();
        for (index, step) in steps.into_iter().enumerate() {
            let span = step.span;
            if places.contains(&index) && options.optimisation == Optimisation::Speed {
                let first = labels + 1;
                for step in bench.dictionary.steps(check) {
                    let op = renumbered(&step.op, first);
                    labels = labels.max(label_of(&op).unwrap_or(0));
                    checked.push(Step { op, span });
                }
            } else if places.contains(&index) {
                checked.push(Step { op: Op::Call(check), span });
            }
            checked.push(step);
        }
        bench.dictionary.set_body(word, Body::Steps(checked));
        Ok(())
    }
}

/// The steps that a check is to come before: the first of each loop that may be long, and each call
/// of `word` itself.
fn places_to_check(word: WordId, steps: &[Step], dictionary: &Dictionary) -> Vec<usize> {
    let loops = loops_in(steps).filter(|&(start, end)| !is_short(steps, start, end, dictionary));
    let recursions = (0..steps.len()).filter(|&index| steps[index].op == Op::Call(word));
    loops.map(|(start, _)| start + 1).chain(recursions).collect()
}

/// Each step that goes back, after the label that it goes back to.
fn loops_in(steps: &[Step]) -> impl Iterator<Item = (usize, usize)> {
    let mut labels = rustc_hash::FxHashMap::default();
    steps.iter().enumerate().filter_map(move |(index, step)| match step.op {
        Op::Label(label) => labels.insert(label, index).and(None),
        Op::Jump(label) | Op::JumpIfZero(label) | Op::Loop(label, _) | Op::PlusLoop(label, _) => {
            Some((*labels.get(&label)?, index))
        }
        _ => None,
    })
}

fn is_short(steps: &[Step], start: usize, end: usize, dictionary: &Dictionary) -> bool {
    let ([.., limit, first, _], Op::Loop(..)) = (&steps[..start], &steps[end].op) else {
        return false;
    };
    let (&Op::Literal(limit), &Op::Literal(first)) = (&limit.op, &first.op) else { return false };
    let body = &steps[start + 1..end];
    let is_brief = |step: &Step| match step.op {
        Op::Primitive(Primitive::FromReturn | Primitive::Execute) => false,
        Op::Call(called) => dictionary.closure(called).into_iter().all(|word| {
            let has_loop = || loops_in(dictionary.steps(word)).next().is_some();
            let is_machine_code = dictionary.name(word) == "usr" || dictionary.can_execute(word);
            !(is_machine_code || dictionary.is_users(word) && has_loop())
        }),
        _ => true,
    };
    i32::from(limit as i16) - i32::from(first as i16) <= SHORT_LOOP
        && loops_in(body).next().is_none()
        && body.iter().all(is_brief)
}

fn label_of(op: &Op) -> Option<u32> {
    if let Op::Label(Label(number)) = *op { Some(number) } else { None }
}

fn renumbered(op: &Op, first: u32) -> Op {
    match *op {
        Op::Label(Label(number)) => Op::Label(Label(first + number)),
        Op::Jump(Label(number)) => Op::Jump(Label(first + number)),
        Op::JumpIfZero(Label(number)) => Op::JumpIfZero(Label(first + number)),
        _ => op.clone(),
    }
}
