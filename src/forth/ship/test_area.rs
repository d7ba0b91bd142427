//! Tests in a built program. They take turns in one area, which each fills as it is set up, so
//! there can be any number. Their own code is plain; the words that they call are as shipped.

use super::program_code::ProgramCode;
use crate::forth::backend::{self, EntryPoint, Generator, Optimisation};
use crate::forth::dictionary::{Dictionary, Workbench};
use crate::forth::fault::Outcome;
use crate::forth::ir::{Op, WordId};
use crate::forth::library::Library;
use crate::forth::memory::opcode::{CALL, RETURN, instruction};
use crate::forth::memory::{Memory, Variable};
use crate::forth::outer::CompiledTest;
use crate::forth::vocabulary::TOKEN_SIZE;
use crate::image::{
    BinaryOp, Check, CheckAction, Image, Probe, Register, Segment, Symbol, SymbolKind, TestCase,
};
use crate::source::Diagnostic;
use crate::z80::Address;

/// `call open-test`, `call test` and `ret`.
const STUB_SIZE: u16 = 7;
/// The most that one step of plain code takes, and the most that its run-time routines do.
const STEP_SIZE: usize = 8;
const ROUTINES_SIZE: usize = 0x400;

/// The words that `tests` call.
pub fn tested_words(
    tests: &[CompiledTest],
    library: &mut Library,
    bench: &mut Workbench,
) -> Outcome<Vec<WordId>> {
    if tests.is_empty() {
        return Ok(Vec::new());
    }
    let opener = library.word("open-test", bench)?;
    let uses = tests.iter().flat_map(|test| bench.dictionary.word(test.word).references());
    Ok(uses.map(|(word, _)| word).chain([opener]).collect())
}

/// Where the tests take their turns.
#[derive(Clone, Copy, Debug)]
pub struct TestArea {
    start: Address,
    len: u16,
}

impl TestArea {
    /// Adds room for the largest of `tests` to data space, if there are any.
    pub fn reserve(tests: &[CompiledTest], bench: &mut Workbench) -> Outcome<Option<Self>> {
        let size = |test: &CompiledTest| -> usize {
            let text = |op: &Op| if let Op::Bytes(bytes) = op { bytes.len() } else { 0 };
            bench.dictionary.steps(test.word).iter().map(|step| STEP_SIZE + text(&step.op)).sum()
        };
        let Some(largest) = tests.iter().map(size).max() else { return Ok(None) };
        let len = largest + ROUTINES_SIZE;
        Ok(Some(Self { start: bench.append(&vec![0; len])?, len: len as u16 }))
    }

    pub fn add_tests(
        self,
        tests: &[CompiledTest],
        image: &mut Image,
        program: &mut ProgramCode,
        library: &mut Library,
        bench: &mut Workbench,
    ) -> Outcome {
        let opener = program.entry(library.word("open-test", bench)?);
        let (dictionary, memory, origin) =
            (&*bench.dictionary, &*bench.memory, bench.memory.plan().origin);
        let action = CheckAction::Expect(comparison(image.forth_stack.unwrap_or_default(), memory));
        let data = bench.machine.read(origin, (self.start - origin.0).index());
        let end = (self.start + STUB_SIZE - 1).into();
        for test in tests {
            let mut setup = changes_since(&test.data, &data, origin, dictionary);
            let base = memory.variables().address(Variable::Base);
            setup.extend(base.map(|cell| Segment::new(cell, test.base.to_le_bytes().into())));
            let code = self.code(test, opener, &mut program.generator, dictionary)?;
            setup.push(Segment::new(self.start, code));
            image.checks.push(Check {
                at: end,
                action: action.clone(),
                span: test.span,
                expansion: None,
                test: Some(image.tests.len()),
                labels_after: Vec::new(),
            });
            let (name, span) = (test.name.clone(), test.span);
            image.tests.push(TestCase { name, span, entry: self.start.into(), end, setup });
        }
        image.symbols.push(Symbol::new(
            "(test)",
            self.start.0,
            SymbolKind::Word { size: self.len },
            None,
        ));
        for placement in &mut image.placements {
            let room = (self.start - placement.start.address.0).0.into();
            placement.len = placement.len.min(room);
        }
        Ok(())
    }

    fn code(
        self,
        test: &CompiledTest,
        opener: Address,
        generator: &mut Generator,
        dictionary: &Dictionary,
    ) -> Outcome<Vec<u8>> {
        let options = backend::Options { optimisation: Optimisation::None, ..Default::default() };
        let (words, entries) = (dictionary.words(), [EntryPoint::Once(test.word)]);
        let code = generator.generate(words, &entries, self.start + STUB_SIZE, &options)?;
        generator.forget_range(self.start..=self.start + self.len - 1);
        let stub = [instruction(CALL, opener), instruction(CALL, code.entries[0])].concat();
        let bytes = [&stub[..], &[RETURN], &code.bytes].concat();
        if bytes.len() > self.len.into() {
            return Err(Diagnostic::error("this test is too large").at(test.span).into());
        }
        Ok(bytes)
    }
}

/// The expected cells lie on top of the actual ones, with the boundary in a library variable.
fn comparison(empty_stack: Address, memory: &Memory) -> Probe {
    let number = |address: Address| Box::new(Probe::Number(address.0.into()));
    let boundary = memory.variables().address(Variable::TestMiddle).unwrap_or_default();
    let middle = Box::new(Probe::Word(number(boundary)));
    let actual = Probe::Cells { base: number(empty_stack), top: middle.clone() };
    let expected = Probe::Cells { base: middle, top: Box::new(Probe::Register(Register::Ix)) };
    Probe::Binary(BinaryOp::Equal, Box::new(actual), Box::new(expected))
}

/// What must be written over `now` to make data space as it was `then`, tokens apart.
fn changes_since(
    then: &[u8],
    now: &[u8],
    origin: Address,
    dictionary: &Dictionary,
) -> Vec<Segment> {
    let mut changes: Vec<Segment> = Vec::new();
    if now.starts_with(then) {
        return changes;
    }
    for (offset, (&old, _)) in then.iter().zip(now).enumerate().filter(|(_, (old, new))| old != new)
    {
        let address = origin + offset as u16;
        match changes.last_mut() {
            _ if (0..TOKEN_SIZE)
                .any(|back| dictionary.word_with_token(address - back).is_some()) => {}
            Some(last) if last.end() == address.index() => last.bytes.push(old),
            _ => changes.push(Segment::new(address, vec![old])),
        }
    }
    changes
}
