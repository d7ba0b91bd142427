//! What build-time code has changed in the memory that a test's machine also has.

use crate::forth::dictionary::Workbench;
use crate::forth::ir::{Op, Primitive, Step};
use crate::z80::Address;

/// Unchanged bytes of new data are copied along with the rest, if there are at most this many.
const LONGEST_GAP: u16 = 16;

#[derive(Clone, Copy, Debug)]
pub struct Change {
    pub at: Address,
    pub old: u8,
    pub new: u8,
}

/// A copy of the library's variables, data space, the free memory after it, and other modules.
#[derive(Clone, Debug)]
pub struct Baseline {
    copies: Vec<(Address, Vec<u8>)>,
    here: Address,
    limit: usize,
}

impl Baseline {
    pub fn take(bench: &Workbench) -> Self {
        let plan = bench.memory.plan();
        let others = bench.memory.taken().filter(|area| area.end <= 0x1_0000);
        let copies = others.chain([plan.system_in_use().start..plan.limit; 1]).map(|area| {
            let start = Address(area.start as u16);
            (start, bench.machine.read(start, area.len()))
        });
        Self { copies: copies.collect(), here: bench.here(), limit: plan.limit }
    }

    /// The bytes that differ now, but for the compiler's own.
    pub fn changes(&self, bench: &Workbench) -> Vec<Change> {
        let workspace = bench.memory.plan().limit..self.limit;
        let mut changes = Vec::new();
        for (start, then) in &self.copies {
            let now = bench.machine.read(*start, then.len());
            let bytes = then.iter().zip(now).enumerate().filter(|(_, (old, new))| *old != new);
            changes.extend(bytes.map(|(offset, (&old, new))| Change {
                at: *start + offset as u16,
                old,
                new,
            }));
        }
        changes.retain(|change| {
            !workspace.contains(&change.at.index()) && !is_compilers(change.at, bench)
        });
        changes
    }

    /// Steps that make these `changes` again.
    pub fn replay(&self, changes: &[Change], bench: &Workbench) -> Vec<Op> {
        let is_one_run = |one: &Change, next: &Change| {
            let gap = one.at.0.saturating_add(1)..next.at.0;
            one.at + 1 == next.at
                || (self.here..bench.here()).contains(&one.at)
                    && (1..=LONGEST_GAP.into()).contains(&gap.len())
                    && !gap.into_iter().any(|at| is_compilers(Address(at), bench))
        };
        let len = |run: &[Change]| run[run.len() - 1].at.0 - run[0].at.0 + 1;
        changes.chunk_by(is_one_run).flat_map(|run| copy(run[0].at, len(run), bench)).collect()
    }

    /// Steps that put back the tokens of new headers, which lie where the test may have written.
    /// Their bytes are not right until [`renew_tokens`] has seen them.
    pub fn replay_tokens(&self, bench: &Workbench) -> Vec<Op> {
        let new = (self.here.0..bench.here().0).map(Address);
        let tokens = new.filter(|&at| bench.dictionary.word_with_token(at).is_some());
        tokens.flat_map(|token| copy(token, bench.dictionary.code_field().size(), bench)).collect()
    }
}

/// Steps that store the bytes that memory now has from `start`.
fn copy(start: Address, len: u16, bench: &Workbench) -> [Op; 4] {
    let bytes = Op::Bytes(bench.machine.read(start, len.into()).into());
    [bytes, Op::Literal(start.0), Op::Literal(len), Op::Primitive(Primitive::CopyUp)]
}

/// Has those of a test's `steps` that put a token back use the jump that it has now.
pub fn renew_tokens(steps: &mut [Step], bench: &Workbench) {
    for index in 3..steps.len() {
        if let [
            Op::Bytes(_),
            &Op::Literal(start),
            &Op::Literal(len),
            Op::Primitive(Primitive::CopyUp),
        ] = [3, 2, 1, 0].map(|back| &steps[index - back].op)
            && len == bench.dictionary.code_field().size()
            && bench.dictionary.word_with_token(Address(start)).is_some()
        {
            [steps[index - 3].op, ..] = copy(Address(start), len, bench);
        }
    }
}

/// Whether a built program has another value there than the compiler.
fn is_compilers(address: Address, bench: &Workbench) -> bool {
    bench.memory.variables().is_machine_state(address)
        || bench.dictionary.word_with_token_over(address).is_some()
}
