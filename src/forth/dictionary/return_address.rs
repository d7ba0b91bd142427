//! What a word does with its own return address, as far as one pass over its steps shows.

use rustc_hash::FxHashMap;

use super::entry::Kind;
use super::words::Dictionary;
use crate::forth::ir::{Op, Primitive, Step, WordId};
use crate::z80::Address;

/// How far the address is followed into the words that it is handed to.
const CALLS_FOLLOWED: usize = 3;

/// For each cell of the two stacks, whether it is the return address.
#[derive(Default)]
struct Trace {
    data: Vec<bool>,
    returns: Vec<bool>,
    is_taken: bool,
    is_read: bool,
}

impl Dictionary {
    /// Whether `word` takes its return address for that of data, which it reads or steps over.
    pub fn reads_after_its_call(&self, word: WordId) -> bool {
        self.trace(word).is_read
    }

    /// Whether `word` takes or looks at its return address at all, or leaves another in its place.
    pub fn uses_return_address(&self, word: WordId) -> bool {
        let trace = self.trace(word);
        trace.is_taken || trace.returns.len() > 1
    }

    /// Whether the program's own `EXECUTE`, when `word` runs, may be given a word that uses its
    /// return address.
    pub fn may_execute_return_user(&self, word: WordId) -> bool {
        self.closure(word).into_iter().any(|used| self.is_users(used) && self.can_execute(used))
            && self.tokens().any(|(_, word)| self.uses_return_address(word))
    }

    /// Whether `word` is copied into its caller, and works on the return stack there.
    pub fn works_on_callers_returns(&self, word: WordId) -> bool {
        use Primitive::{ReturnPointerFetch, ReturnPointerStore};
        let entry = self.entry(word);
        let moves_stack =
            |step: &Step| matches!(step.op, Op::Primitive(ReturnPointerFetch | ReturnPointerStore));
        matches!(entry.kind, Kind::Spliced)
            && (entry.compile_only || self.steps(word).iter().any(moves_stack))
    }

    /// What `word` does, for a word that is called: its return address waits in `cell` meanwhile.
    pub fn with_return_address_aside(&self, word: WordId, cell: Address) -> Vec<Op> {
        use Primitive::{Fetch, FromReturn, Store, ToReturn};
        let before = [Op::Primitive(FromReturn), Op::Literal(cell.0), Op::Primitive(Store)];
        let after = [Op::Literal(cell.0), Op::Primitive(Fetch), Op::Primitive(ToReturn)];
        before.into_iter().chain(self.ops_to_use(word)).chain(after).collect()
    }

    /// Fits a word like `I` to be run by its token. Definitions go on copying what it was.
    pub(super) fn make_callable(&mut self, word: WordId, cell: Address) {
        let name = self.name(word).to_owned();
        let spliced = self.add_ops(&name, Kind::Spliced, self.ops_to_use(word));
        self.redefine(word, Kind::Spliced, self.with_return_address_aside(word, cell));
        self.set_effect(word, None);
        self.entry_mut(word).spliced_as = Some(spliced);
    }

    fn trace(&self, word: WordId) -> Trace {
        let mut trace = Trace { returns: vec![true], ..Trace::default() };
        trace.follow(word, self, CALLS_FOLLOWED);
        trace
    }
}

impl Trace {
    fn follow(&mut self, word: WordId, dictionary: &Dictionary, calls: usize) {
        // The stacks at each label that a jump leads to, and at the word's end under `None`.
        let mut waiting = FxHashMap::default();
        let mut is_reached = true;
        for step in dictionary.steps(word) {
            match step.op {
                Op::Label(label) => {
                    if let Some(stacks) = waiting.remove(&Some(label)).filter(|_| !is_reached) {
                        ((self.data, self.returns), is_reached) = (stacks, true);
                    }
                }
                _ if !is_reached => {}
                Op::Jump(label) => {
                    waiting.insert(Some(label), self.stacks());
                    is_reached = false;
                }
                Op::Exit => {
                    waiting.insert(None, self.stacks());
                    is_reached = false;
                }
                Op::JumpIfZero(label) => {
                    self.replace(1, 0);
                    waiting.insert(Some(label), self.stacks());
                }
                Op::Literal(_) | Op::Bytes(_) | Op::Token(_) => self.data.push(false),
                Op::Primitive(primitive) => self.primitive(primitive),
                Op::Compare(..) => drop(self.replace(2, 1)),
                Op::Call(callee) if calls > 0 && self.data.contains(&true) => {
                    self.returns.push(false);
                    self.follow(callee, dictionary, calls - 1);
                    self.returns.pop();
                }
                Op::Call(_) => self.data.clear(),
                Op::Do => {
                    self.replace(2, 0);
                    self.returns.extend([false; 2]);
                }
                Op::Loop(..) | Op::PlusLoop(..) => {
                    self.replace(matches!(step.op, Op::PlusLoop(..)).into(), 0);
                    self.returns.truncate(self.returns.len().saturating_sub(2));
                }
            }
        }
        if let Some(stacks) = waiting.remove(&None).filter(|_| !is_reached) {
            (self.data, self.returns) = stacks;
        }
    }

    fn stacks(&self) -> (Vec<bool>, Vec<bool>) {
        (self.data.clone(), self.returns.clone())
    }

    fn primitive(&mut self, primitive: Primitive) {
        match primitive {
            Primitive::Dup => self.shuffle(1, &[0, 0]),
            Primitive::Drop | Primitive::Execute => self.shuffle(1, &[]),
            Primitive::Swap => self.shuffle(2, &[1, 0]),
            Primitive::Over => self.shuffle(2, &[0, 1, 0]),
            Primitive::Rot => self.shuffle(3, &[1, 2, 0]),
            Primitive::ToReturn => self.returns.push(self.data.pop().unwrap_or_default()),
            Primitive::FromReturn | Primitive::ReturnFetch | Primitive::ReturnDrop => {
                let top = self.returns.pop().unwrap_or_default();
                self.is_taken |= top;
                self.returns.extend((primitive == Primitive::ReturnFetch).then_some(top));
                self.data.extend((primitive != Primitive::ReturnDrop).then_some(top));
            }
            Primitive::ReturnPointerFetch | Primitive::ReturnPointerStore => {
                self.is_taken = true;
                self.data.clear();
                if primitive == Primitive::ReturnPointerStore {
                    self.returns.clear();
                }
            }
            _ => {
                let effect = primitive.effect();
                self.is_read |= self.replace(effect.inputs.into(), effect.outputs.into());
            }
        }
    }

    /// Takes `count` cells, deepest first.
    fn take(&mut self, count: usize) -> Vec<bool> {
        let mut cells: Vec<bool> =
            (0..count).map(|_| self.data.pop().unwrap_or_default()).collect();
        cells.reverse();
        cells
    }

    fn shuffle(&mut self, count: usize, order: &[usize]) {
        let cells = self.take(count);
        self.data.extend(order.iter().map(|&index| cells[index]));
    }

    /// Says whether the return address was among the `inputs`.
    fn replace(&mut self, inputs: usize, outputs: usize) -> bool {
        let was_there = self.take(inputs).contains(&true);
        self.data.resize(self.data.len() + outputs, false);
        was_there
    }
}
