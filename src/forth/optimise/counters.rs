//! Recognises loops that step an index toward a limit, whether written with DO or not.

use super::cell_op::{Binary, CellGraph, Test};
use super::fact::Fact;
use super::graph::{Exit, Loop, Loops, Value};
use super::origins::Origins;

/// When a counted loop goes round again, judged by its next index.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum While {
    Unequal,
    /// Counting up, it is less than the limit; counting down, it is not.
    Short(Test),
    /// It has not passed between the limit minus one and the limit.
    Uncrossed,
    /// Counting up, it minus the limit is negative.
    Behind,
}

#[derive(Clone, Copy, Debug)]
pub struct Counter {
    /// The loop's number.
    pub within: usize,
    pub index: Value,
    pub next: Value,
    pub start: Value,
    pub limit: Value,
    pub step: i16,
    pub condition: While,
    /// Whether the loop is entered only if its start and limit differ.
    pub is_guarded: bool,
}

pub fn find(graph: &mut CellGraph, loops: &Loops, origins: &Origins) -> Vec<Counter> {
    let predecessors = graph.predecessors();
    let counter = |(number, within): (usize, &Loop)| {
        let mut counter = recognise(graph, number, within, origins)?;
        let tests_bounds = |from: usize, to: usize| match &graph.blocks[from].exit {
            Exit::Branch(Test::Equal, args, [yes, _]) => {
                yes.to != to && args.contains(&counter.start) && args.contains(&counter.limit)
            }
            _ => false,
        };
        let entry = within.entries[0];
        counter.is_guarded = counter.start != counter.limit
            && (tests_bounds(entry, within.header)
                || matches!(predecessors[entry][..], [before] if tests_bounds(before, entry)));
        Some(counter)
    };
    loops.all.iter().enumerate().filter_map(counter).collect()
}

fn recognise(
    graph: &mut CellGraph,
    number: usize,
    within: &Loop,
    origins: &Origins,
) -> Option<Counter> {
    let (&[entry], &[latch]) = (&within.entries[..], &within.latches[..]) else { return None };
    let Exit::Branch(test, args, edges) = graph.blocks[latch].exit.clone() else { return None };
    let again = edges[0].to == within.header;
    let back = &edges[usize::from(!again)];
    let starts = graph.edges_between(entry, within.header).next()?.args.clone();
    let params = graph.blocks[within.header].params.clone();
    (0..params.len()).find_map(|position| {
        let (index, next) = (params[position], back.args[position]);
        let (Binary::Add, stepped, step) = origins.binary(next)? else { return None };
        let step = graph.as_number(step).filter(|&step| stepped == index && step != 0x8000)? as i16;
        let right = graph.as_number(args[1]);
        let difference_from = match origins.binary(args[0]) {
            Some((Binary::Subtract, from, limit)) if from == next => Some(limit),
            Some((Binary::Add, from, offset)) if from == next => {
                graph.as_number(offset).map(|offset| graph.number(offset.wrapping_neg()))
            }
            _ => (args[0] == next).then(|| graph.number(0)),
        };
        let (condition, limit) = match test {
            Test::Equal if !again && args[0] == next => (While::Unequal, args[1]),
            Test::Equal if !again && args[1] == next => (While::Unequal, args[0]),
            Test::Less | Test::Below if args[0] == next && again == (step > 0) => {
                (While::Short(test), args[1])
            }
            Test::Below if right == Some(step as u16) && again == (step < 0) => {
                (While::Uncrossed, difference_from?)
            }
            Test::Less if right == Some(0) && again && step > 0 => {
                (While::Behind, difference_from?)
            }
            _ => return None,
        };
        let start = starts[position];
        let counter = Counter {
            within: number,
            index,
            next,
            start,
            limit,
            step,
            condition,
            is_guarded: false,
        };
        (step != 0 && origins.is_outside(limit, within)).then_some(counter)
    })
}

impl Counter {
    /// How often the body runs, if that is fixed and the index does not come round again.
    pub fn trips(&self, facts: &[Fact]) -> Option<u16> {
        let (start, limit) =
            (facts[self.start.index()].exact()?, facts[self.limit.index()].exact()?);
        let stride = i32::from(self.step).abs();
        let is_up = self.step > 0;
        let ahead =
            i32::from(if is_up { limit.wrapping_sub(start) } else { start.wrapping_sub(limit) });
        let trips = match self.condition {
            While::Unequal => (ahead % stride == 0).then_some(ahead / stride)?,
            While::Uncrossed if is_up => (ahead + stride - 1) / stride,
            While::Uncrossed => ahead / stride + 1,
            While::Behind => (ahead < 0x8000).then_some((ahead + stride - 1) / stride)?,
            While::Short(test) => {
                let bias = if test == Test::Less { 0x8000 } else { 0 };
                let (start, limit) = (i32::from(start ^ bias), i32::from(limit ^ bias));
                let trips = if is_up { limit - start + stride - 1 } else { start - limit + stride }
                    / stride;
                u16::try_from(start + trips * i32::from(self.step)).ok().map(|_| trips)?
            }
        };
        (trips > 0 && trips * stride <= u16::MAX.into()).then_some(trips as u16)
    }

    /// What is known of the index in the loop's body.
    pub fn range(&self, facts: &[Fact]) -> Option<Fact> {
        let (start, limit) = (facts[self.start.index()], facts[self.limit.index()]);
        let (min, max) = match self.trips(facts) {
            Some(trips) => {
                let last = i32::from(start.min) + i32::from(trips - 1) * i32::from(self.step);
                let last = u16::try_from(last).ok()?;
                (last.min(start.min), last.max(start.min))
            }
            None if self.step > 0 => (start.min, self.highest(start, limit)?),
            None => (self.lowest(start, limit)?, start.max),
        };
        let low_zeros = (start.bits | self.step as u16).trailing_zeros();
        (min <= max).then(|| Fact::new(min, max, u16::MAX << low_zeros))
    }

    /// Whether the index starts short of the limit, counting up without a sign.
    pub fn starts_below(&self, start: Fact, limit: Fact) -> bool {
        start.max < limit.min || self.is_guarded && start.max == limit.min
    }

    fn highest(&self, start: Fact, limit: Fact) -> Option<u16> {
        let highest = start.max.max(limit.max.saturating_sub(1));
        let beyond = highest.checked_add(self.step as u16);
        let holds = match self.condition {
            While::Unequal => self.step == 1 && self.starts_below(start, limit),
            While::Uncrossed => self.starts_below(start, limit),
            While::Short(Test::Below) => beyond.is_some(),
            While::Short(_) | While::Behind => limit.is_natural() && beyond? < 0x8000,
        };
        holds.then_some(highest)
    }

    fn lowest(&self, start: Fact, limit: Fact) -> Option<u16> {
        let lowest = start.min.min(limit.min);
        let holds = match self.condition {
            While::Unequal if self.step != -1 => false,
            While::Unequal if limit.min == u16::MAX => return (start.max < u16::MAX).then_some(0),
            While::Unequal => start.min > limit.max || self.is_guarded && start.min == limit.max,
            While::Uncrossed => start.min >= limit.max,
            While::Short(Test::Below) => lowest >= self.step.unsigned_abs(),
            While::Short(_) => start.is_natural() && limit.is_natural(),
            While::Behind => false,
        };
        let stops_short = u16::from(self.condition == While::Unequal);
        holds.then(|| lowest + stops_short)
    }
}
