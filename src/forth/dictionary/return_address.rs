//! What a word does with its own return address, as far as one pass over its steps shows.

use rustc_hash::FxHashMap;

use super::entry::Kind;
use super::words::Dictionary;
use crate::forth::ir::{Op, Primitive, Step, WordId};
use crate::z80::Address;

/// How far the address is followed into the words that it is handed to.
const CALLS_FOLLOWED: usize = 3;

/// What a cell has to do with the return address. What is worked out from several is the greatest.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Cell {
    #[default]
    Unrelated,
    /// It is the address, or one near it.
    Return,
    /// It was fetched from there.
    Operand,
}

#[derive(Clone, Default)]
struct Stacks {
    data: Vec<Cell>,
    returns: Vec<Cell>,
}

#[derive(Default)]
struct Trace {
    stacks: Stacks,
    is_taken: bool,
    is_read: bool,
}

impl Dictionary {
    /// Whether `word` takes its return address for that of data, which it reads or steps over.
    pub fn reads_after_its_call(&self, word: WordId) -> bool {
        self.trace(word).is_read
    }

    /// Whether `word` may go on at an address that it has read after its call, as a branch does.
    pub fn jumps_by_operand(&self, word: WordId) -> bool {
        self.trace(word).stacks.returns.last() == Some(&Cell::Operand)
    }

    /// Whether `word` takes or looks at its return address at all, or leaves another in its place.
    pub fn uses_return_address(&self, word: WordId) -> bool {
        let trace = self.trace(word);
        trace.is_taken || trace.stacks.returns.len() > 1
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
        let mut trace = Trace::default();
        trace.stacks.returns.push(Cell::Return);
        trace.follow(word, self, CALLS_FOLLOWED);
        trace
    }
}

impl Trace {
    fn follow(&mut self, word: WordId, dictionary: &Dictionary, calls: usize) {
        // The stacks at each label that a jump leads to, and at the word's end under `None`.
        let mut waiting: FxHashMap<_, Stacks> = FxHashMap::default();
        let mut is_reached = true;
        for step in dictionary.steps(word) {
            let stacks = &mut self.stacks;
            let mut leave_for = |target, stacks: &Stacks| {
                waiting.entry(target).and_modify(|it| it.merge(stacks)).or_insert(stacks.clone());
            };
            match step.op {
                Op::Label(label) => {
                    is_reached |= stacks.join(waiting.remove(&Some(label)), is_reached)
                }
                _ if !is_reached => {}
                Op::Jump(label) => {
                    leave_for(Some(label), stacks);
                    is_reached = false;
                }
                Op::Exit => {
                    leave_for(None, stacks);
                    is_reached = false;
                }
                Op::JumpIfZero(label) => {
                    stacks.take(1);
                    leave_for(Some(label), stacks);
                }
                Op::Literal(_) | Op::Bytes(_) | Op::Token(_) => stacks.data.push(Cell::Unrelated),
                Op::Primitive(primitive) => self.primitive(primitive),
                Op::Compare(..) => {
                    stacks.take(2);
                    stacks.data.push(Cell::Unrelated);
                }
                Op::Call(callee) => self.call(callee, dictionary, calls),
                Op::Do => {
                    stacks.take(2);
                    stacks.returns.extend([Cell::Unrelated; 2]);
                }
                Op::Loop(..) | Op::PlusLoop(..) => {
                    stacks.take(matches!(step.op, Op::PlusLoop(..)).into());
                    stacks.returns.truncate(stacks.returns.len().saturating_sub(2));
                }
            }
        }
        self.stacks.join(waiting.remove(&None), is_reached);
    }

    fn call(&mut self, callee: WordId, dictionary: &Dictionary, calls: usize) {
        let pops = |step: &Step| step.op == Op::Primitive(Primitive::FromReturn);
        let may_reach = self.stacks.data.iter().any(|&cell| cell != Cell::Unrelated)
            || dictionary.is_users(callee) && dictionary.steps(callee).iter().any(pops);
        if calls == 0 || !may_reach {
            return self.stacks.data.clear();
        }
        let depth = self.stacks.returns.len();
        self.stacks.returns.push(Cell::Unrelated);
        self.follow(callee, dictionary, calls - 1);
        // One that has put our return address on top runs our caller first, and then comes back.
        let returns = &mut self.stacks.returns;
        if returns.pop() == Some(Cell::Return) && returns.len() == depth {
            returns.pop();
        }
    }

    fn primitive(&mut self, primitive: Primitive) {
        let stacks = &mut self.stacks;
        match primitive {
            Primitive::Dup => stacks.shuffle(1, &[0, 0]),
            Primitive::Drop | Primitive::Execute => stacks.shuffle(1, &[]),
            Primitive::Swap => stacks.shuffle(2, &[1, 0]),
            Primitive::Over => stacks.shuffle(2, &[0, 1, 0]),
            Primitive::Rot => stacks.shuffle(3, &[1, 2, 0]),
            Primitive::ToReturn => stacks.returns.push(stacks.data.pop().unwrap_or_default()),
            Primitive::FromReturn | Primitive::ReturnFetch | Primitive::ReturnDrop => {
                let top = stacks.returns.pop().unwrap_or_default();
                self.is_taken |= top == Cell::Return;
                stacks.returns.extend((primitive == Primitive::ReturnFetch).then_some(top));
                stacks.data.extend((primitive != Primitive::ReturnDrop).then_some(top));
            }
            Primitive::ReturnPointerFetch | Primitive::ReturnPointerStore => {
                self.is_taken = true;
                stacks.data.clear();
                if primitive == Primitive::ReturnPointerStore {
                    stacks.returns.clear();
                }
            }
            _ => {
                let effect = primitive.effect();
                let inputs = stacks.take(effect.inputs.into());
                self.is_read |= inputs.contains(&Cell::Return);
                let result = match (primitive, inputs.into_iter().max().unwrap_or_default()) {
                    (Primitive::Fetch, Cell::Return) => Cell::Operand,
                    // A byte is a text's length.
                    (Primitive::FetchByte, _) => Cell::Unrelated,
                    (_, greatest) => greatest,
                };
                stacks.data.resize(stacks.data.len() + usize::from(effect.outputs), result);
            }
        }
    }
}

impl Stacks {
    /// Takes in the stacks of a jump to here, and says whether there was one.
    fn join(&mut self, jumped: Option<Self>, is_reached: bool) -> bool {
        match jumped {
            Some(other) if is_reached => self.merge(&other),
            Some(other) => *self = other,
            None => return false,
        }
        true
    }

    /// Only a jump matters enough to be kept from a second way here.
    fn merge(&mut self, other: &Self) {
        for (own, other) in [(&mut self.data, &other.data), (&mut self.returns, &other.returns)] {
            let pairs = own.iter_mut().rev().zip(other.iter().rev());
            pairs
                .filter(|(_, other)| **other == Cell::Operand)
                .for_each(|(own, _)| *own = Cell::Operand);
        }
    }

    /// Takes `count` cells, deepest first.
    fn take(&mut self, count: usize) -> Vec<Cell> {
        let mut cells: Vec<Cell> =
            (0..count).map(|_| self.data.pop().unwrap_or_default()).collect();
        cells.reverse();
        cells
    }

    fn shuffle(&mut self, count: usize, order: &[usize]) {
        let cells = self.take(count);
        self.data.extend(order.iter().map(|&index| cells[index]));
    }
}
