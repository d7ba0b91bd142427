//! Refuses a built FIG-Forth program that would store into a definition's thread when it runs.
//! Only addresses that are fixed at build time can be seen.

use super::reach::Reach;
use crate::forth::dictionary::{Kind, Workbench};
use crate::forth::fault::{Exception, Outcome};
use crate::forth::ir::{Op, Primitive, WordId};
use crate::z80::Address;

/// How far an address is followed into the words that it is handed to.
const CALLS_FOLLOWED: usize = 2;

pub fn check_patches_no_thread(reach: &Reach, bench: &Workbench) -> Outcome {
    let dictionary = &*bench.dictionary;
    for &word in
        reach.words().iter().filter(|&&word| bench.has_seals() && dictionary.is_users(word))
    {
        let mut trace = Trace { bench, known: Vec::new() };
        for step in dictionary.steps(word) {
            if let Some(refusal) = trace.follow(&step.op, CALLS_FOLLOWED) {
                return Err(refusal.at(step.span).into());
            }
        }
    }
    Ok(())
}

struct Trace<'a, 'b> {
    bench: &'a Workbench<'b>,
    /// The cells at the top of the stack, as far down as they are known.
    known: Vec<u16>,
}

impl Trace<'_, '_> {
    /// Gives the error, if `op` stores into a thread.
    fn follow(&mut self, op: &Op, calls: usize) -> Option<Exception> {
        use Primitive::{Add, Fetch};
        match (op, &self.known[..]) {
            (&Op::Literal(value), _) => self.known.push(value),
            (Op::Primitive(Add), &[.., a, b]) => self.replace(2, a.wrapping_add(b)),
            (Op::Primitive(Fetch), &[.., cell]) if self.is_constant(Address(cell)) => {
                self.replace(1, self.bench.machine.peek_word(Address(cell)));
            }
            (op, &[.., address]) if is_store(op) => {
                self.known.clear();
                return self.bench.refusal_of_store(Address(address));
            }
            (&Op::Call(word), [_, ..]) if calls > 0 && self.is_straight(word) => {
                let steps = self.bench.dictionary.steps(word);
                return steps.iter().find_map(|step| self.follow(&step.op, calls - 1));
            }
            _ => self.known.clear(),
        }
        None
    }

    fn replace(&mut self, count: usize, value: u16) {
        self.known.truncate(self.known.len() - count);
        self.known.push(value);
    }

    fn is_constant(&self, cell: Address) -> bool {
        let dictionary = &self.bench.dictionary;
        dictionary.word_with_token(cell - 2).is_some_and(|word| {
            let entry = dictionary.entry(word);
            matches!(entry.kind, Kind::Data { body, .. } if body == cell)
                && entry.constant.is_some()
        })
    }

    /// Whether `word` has steps, and runs each of them once.
    fn is_straight(&self, word: WordId) -> bool {
        let steps = self.bench.dictionary.steps(word);
        !steps.is_empty() && !steps.iter().any(|step| matches!(step.op, Op::Label(_) | Op::Exit))
    }
}

fn is_store(op: &Op) -> bool {
    matches!(op, Op::Primitive(Primitive::Store | Primitive::AddStore | Primitive::StoreByte))
}
