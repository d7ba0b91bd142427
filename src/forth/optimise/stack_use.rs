//! Works out what a word does to the two stacks, without running it.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::flatten::{Flat, destination};
use crate::forth::ir::{Effect, Label, Op, Primitive, WordId};

/// A word that takes or leaves more cells than this keeps them in memory.
pub const MAX_CELLS: u8 = 16;

/// What callers must know of a word.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct StackUse {
    pub effect: Option<Effect>,
    /// How many return-stack cells from before its call it touches, its return address first.
    pub reach: u8,
    /// Whether only plain code will do, because it needs the stacks as they are written.
    pub is_plain: bool,
    /// Whether it may call any word at all, even its caller.
    pub is_open: bool,
}

impl StackUse {
    pub const UNKNOWN: Self = Self { effect: None, reach: 0, is_plain: false, is_open: true };
}

/// What the analysis is told about the rest of the program.
pub struct Surroundings<'a> {
    pub stack_use_of: &'a dyn Fn(WordId) -> StackUse,
    /// The greatest reach of a word that EXECUTE might call.
    pub execute_reach: u8,
    /// Whether taking a cell that is not there is an error, so that none may be taken early.
    pub is_checked: bool,
}

/// The stacks at one step, counted from where they were at the start.
#[derive(Clone, Copy, Default, PartialEq)]
struct Depths {
    data: i32,
    returns: i32,
    /// The lowest that the data stack has been on every way here.
    surely_reached: i32,
}

/// One walk over the steps.
#[derive(Default)]
struct Walk {
    at_labels: FxHashMap<usize, Depths>,
    pending: BTreeMap<usize, Depths>,
    lowest: i32,
    lowest_return: i32,
    at_exit: Option<Depths>,
    is_unknown: bool,
    is_plain: bool,
    is_open: bool,
}

/// The constant that the step before `at` pushes.
pub fn literal_before(flat: &Flat, at: usize) -> Option<u8> {
    match flat.steps[..at].last()?.0 {
        Op::Literal(number) => u8::try_from(number).ok().filter(|&number| number < MAX_CELLS),
        _ => None,
    }
}

/// What the word `own`, whose steps are `flat`, does to the stacks.
pub fn analyse(flat: &Flat, own: WordId, around: &Surroundings<'_>) -> StackUse {
    let labels = flat.labels();
    let walk = |guess: Option<StackUse>| {
        let stack_use_of =
            |word| if word == own { guess } else { Some((around.stack_use_of)(word)) };
        Walk::over(flat, 0..flat.steps.len(), &labels, &stack_use_of, around).stack_use(around)
    };
    // The paths that do not recurse give a first guess, which the others must bear out.
    let mut found = walk(None);
    if !flat.calls().any(|word| word == own) {
        return found;
    }
    for _ in 0..3 {
        let checked = walk(Some(found));
        if std::mem::replace(&mut found, checked) == checked {
            return found;
        }
    }
    walk(Some(StackUse { effect: None, ..found }))
}

/// How many cells the loop in `steps` takes, if it always leaves as many.
pub fn loop_inputs(
    flat: &Flat,
    steps: std::ops::Range<usize>,
    labels: &FxHashMap<Label, usize>,
    around: &Surroundings<'_>,
) -> Option<usize> {
    let walk = Walk::over(flat, steps, labels, &|word| Some((around.stack_use_of)(word)), around);
    (!walk.is_unknown).then_some(walk.lowest.unsigned_abs() as usize)
}

impl Walk {
    /// A path ends at a call of a word for which `stack_use_of` has no answer.
    fn over(
        flat: &Flat,
        steps: std::ops::Range<usize>,
        labels: &FxHashMap<Label, usize>,
        stack_use_of: &dyn Fn(WordId) -> Option<StackUse>,
        around: &Surroundings<'_>,
    ) -> Self {
        let mut walk = Self::default();
        walk.arrive(steps.start, Depths::default());
        while let Some((start, mut depths)) = walk.pending.pop_first() {
            for at in start..steps.end {
                let op = &flat.steps[at].0;
                if matches!(op, Op::Label(_)) && at > start {
                    walk.arrive(at, depths);
                    break;
                }
                let goes_on = match *op {
                    Op::Call(word) => {
                        stack_use_of(word).map(|found| walk.call(&mut depths, found)).is_some()
                    }
                    _ => walk.step(&mut depths, op, literal_before(flat, at), around),
                };
                match destination(op).map(|label| labels.get(&label)) {
                    Some(Some(target)) if steps.contains(target) => walk.arrive(*target, depths),
                    Some(None) => walk.is_plain = true,
                    _ => {}
                }
                if matches!(op, Op::Loop(..) | Op::PlusLoop(..)) {
                    depths.returns -= 2;
                }
                if !goes_on {
                    break;
                }
            }
        }
        walk
    }

    fn stack_use(&self, around: &Surroundings<'_>) -> StackUse {
        let reach = self.lowest_return.unsigned_abs().min(u8::MAX.into()) as u8;
        let is_plain = self.is_plain || reach > 0;
        let end = self.at_exit.unwrap_or(Depths { data: self.lowest, ..Depths::default() });
        let (inputs, outputs) = (-self.lowest, end.data - self.lowest);
        let takes_too_early = around.is_checked && end.surely_reached != self.lowest;
        let is_known = !(self.is_unknown || is_plain || takes_too_early)
            && inputs.max(outputs) <= MAX_CELLS.into();
        let effect = is_known.then(|| Effect::new(inputs as u8, outputs as u8));
        StackUse { effect, reach, is_plain, is_open: self.is_open }
    }

    fn arrive(&mut self, at: usize, mut depths: Depths) {
        if let Some(&known) = self.at_labels.get(&at) {
            self.compare(known, depths);
            if depths.surely_reached <= known.surely_reached {
                return;
            }
            depths = Depths { surely_reached: depths.surely_reached, ..known };
        }
        self.at_labels.insert(at, depths);
        self.pending.insert(at, depths);
    }

    fn compare(&mut self, one: Depths, other: Depths) {
        self.is_unknown |= one.data != other.data;
        self.is_plain |= one.returns != other.returns;
    }

    fn apply(&mut self, depths: &mut Depths, effect: Effect) {
        depths.data -= i32::from(effect.inputs);
        self.lowest = self.lowest.min(depths.data);
        depths.surely_reached = depths.surely_reached.min(depths.data);
        depths.data += i32::from(effect.outputs);
    }

    fn touch_returns(&mut self, depths: &Depths, cells: i32) {
        self.lowest_return = self.lowest_return.min(depths.returns - cells);
    }

    fn call(&mut self, depths: &mut Depths, callee: StackUse) {
        self.apply(depths, callee.effect.unwrap_or_default());
        self.is_unknown |= callee.effect.is_none();
        self.is_open |= callee.is_open;
        if callee.reach > 0 {
            self.is_plain = true;
            self.touch_returns(depths, i32::from(callee.reach) - 1);
        }
    }

    /// Returns whether the next step can follow.
    fn step(
        &mut self,
        depths: &mut Depths,
        op: &Op,
        literal: Option<u8>,
        around: &Surroundings<'_>,
    ) -> bool {
        match *op {
            Op::Literal(_) | Op::Bytes(_) | Op::Token(_) => self.apply(depths, Effect::new(0, 1)),
            Op::Primitive(Primitive::ReturnPointerStore) => {
                (self.is_plain, self.is_unknown) = (true, true);
                return false;
            }
            Op::Primitive(primitive) => self.primitive(depths, primitive, literal, around),
            Op::Compare(..) => self.apply(depths, Effect::new(2, 1)),
            Op::JumpIfZero(_) => self.apply(depths, Effect::new(1, 0)),
            Op::Do => {
                self.apply(depths, Effect::new(2, 0));
                depths.returns += 2;
            }
            Op::Loop(..) | Op::PlusLoop(..) => {
                self.apply(depths, Effect::new(matches!(op, Op::PlusLoop(..)).into(), 0));
                self.touch_returns(depths, 2);
            }
            Op::Exit => {
                let first = *self.at_exit.get_or_insert(*depths);
                self.compare(Depths { returns: 0, ..first }, *depths);
                let surely_reached = first.surely_reached.max(depths.surely_reached);
                self.at_exit = Some(Depths { surely_reached, ..first });
                return false;
            }
            Op::Jump(_) => return false,
            Op::Label(_) | Op::Call(_) => {}
        }
        true
    }

    fn primitive(
        &mut self,
        depths: &mut Depths,
        primitive: Primitive,
        literal: Option<u8>,
        around: &Surroundings<'_>,
    ) {
        use Primitive::*;
        let effect = match (primitive, literal) {
            (Pick, Some(index)) => Effect::new(index + 2, index + 2),
            (Roll, Some(index)) => Effect::new(index + 2, index + 1),
            _ => primitive.effect(),
        };
        self.apply(depths, effect);
        match (primitive, literal) {
            (Pick | Roll, None) | (DupIfNonZero, _) => self.is_unknown = true,
            (Execute, _) => {
                self.call(depths, StackUse { reach: around.execute_reach, ..StackUse::UNKNOWN })
            }
            (ToReturn, _) => depths.returns += 1,
            (FromReturn | ReturnDrop, _) => {
                self.touch_returns(depths, 1);
                depths.returns -= 1;
            }
            (ReturnFetch, _) => self.touch_returns(depths, 1),
            (ReturnPick, Some(index)) => self.touch_returns(depths, i32::from(index) + 1),
            // It may look at its caller's loops.
            (ReturnPick, None) => self.touch_returns(depths, depths.returns + 3),
            // So may a word that has the stack's address, as FIG-Forth's `J` does.
            (ReturnPointerFetch, _) => self.touch_returns(depths, depths.returns + 2),
            (StackPointerFetch | StackPointerStore, _) => self.is_plain = true,
            _ => {}
        }
    }
}
