//! Tests in a built program. They take turns in one area, which each fills as it is set up, so
//! there can be any number. Their own code is plain; the words that they call are as shipped.

use super::Program;
use crate::forth::Forth;
use crate::forth::backend::{self, Entry, Optimisation};
use crate::forth::cells::Cell;
use crate::forth::fault::Outcome;
use crate::forth::ir::{Op, WordId};
use crate::forth::options::Host;
use crate::forth::testing::Test;
use crate::forth::workspace::{CALL, RETURN, instruction};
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

/// Where the tests take their turns.
#[derive(Clone, Copy, Debug)]
pub(super) struct TestArea {
    start: Address,
    len: u16,
}

impl Forth {
    /// The words that the tests call.
    pub(super) fn tested_words(&mut self, host: &mut Host) -> Outcome<Vec<WordId>> {
        if self.tests.finished.is_empty() {
            return Ok(Vec::new());
        }
        let opener = self.library_word(host, "open-test")?;
        let uses = self
            .tests
            .finished
            .iter()
            .flat_map(|test| self.dictionary.word(test.word).references());
        Ok(uses.map(|(word, _)| word).chain([opener]).collect())
    }

    /// Adds room for the largest test to data space.
    pub(super) fn make_test_area(&mut self, host: &mut Host) -> Outcome<Option<TestArea>> {
        let size = |test: &Test| -> usize {
            let text = |op: &Op| if let Op::Bytes(bytes) = op { bytes.len() } else { 0 };
            self.steps(test.word).iter().map(|step| STEP_SIZE + text(&step.op)).sum()
        };
        let Some(largest) = self.tests.finished.iter().map(size).max() else { return Ok(None) };
        let len = largest + ROUTINES_SIZE;
        Ok(Some(TestArea { start: self.append(host.machine, &vec![0; len])?, len: len as u16 }))
    }

    pub(super) fn add_tests(
        &mut self,
        host: &mut Host,
        program: &mut Program,
        area: TestArea,
        image: &mut Image,
    ) -> Outcome {
        let opener = program.entry(self.library_word(host, "open-test")?);
        let action = CheckAction::Expect(self.comparison(image.forth_stack.unwrap_or_default()));
        let data =
            host.machine.read(self.layout.origin, (area.start - self.layout.origin.0).index());
        let end = (area.start + STUB_SIZE - 1).into();
        for test in &self.tests.finished {
            let mut setup = self.changes_since(&test.data, &data);
            let base = self.cells.address(Cell::Base);
            setup.extend(base.map(|cell| Segment::new(cell, test.base.to_le_bytes().into())));
            setup.push(Segment::new(area.start, self.test_code(program, test, area, opener)?));
            image.checks.push(Check {
                at: end,
                action: action.clone(),
                span: test.span,
                expansion: None,
                test: Some(image.tests.len()),
                labels_after: Vec::new(),
            });
            let (name, span) = (test.name.clone(), test.span);
            image.tests.push(TestCase { name, span, entry: area.start.into(), end, setup });
        }
        let (value, kind) = (area.start.0.into(), SymbolKind::Word { size: area.len });
        image.symbols.push(Symbol { name: "(test)".into(), value, bank: None, kind, span: None });
        for placement in &mut image.placements {
            let room = (area.start - placement.start.address.0).0.into();
            placement.len = placement.len.min(room);
        }
        Ok(())
    }

    fn test_code(
        &self,
        program: &mut Program,
        test: &Test,
        area: TestArea,
        opener: Address,
    ) -> Outcome<Vec<u8>> {
        let options = backend::Options { optimisation: Optimisation::None, ..Default::default() };
        let (words, entries) = (self.dictionary.words(), [Entry::Once(test.word)]);
        let code = program.generator.generate(words, &entries, area.start + STUB_SIZE, &options)?;
        program.generator.forget_range(area.start..=area.start + area.len - 1);
        let stub = [instruction(CALL, opener), instruction(CALL, code.entries[0])].concat();
        let bytes = [&stub[..], &[RETURN], &code.bytes].concat();
        if bytes.len() > area.len.into() {
            return Err(Diagnostic::error("this test is too large").at(test.span).into());
        }
        Ok(bytes)
    }

    /// The expected cells lie on top of the actual ones, with the boundary in a library variable.
    fn comparison(&self, empty_stack: Address) -> Probe {
        let number = |address: Address| Box::new(Probe::Number(address.0.into()));
        let middle =
            Box::new(Probe::Word(number(self.cells.address(Cell::TestMiddle).unwrap_or_default())));
        let actual = Probe::Cells { base: number(empty_stack), top: middle.clone() };
        let expected = Probe::Cells { base: middle, top: Box::new(Probe::Register(Register::Ix)) };
        Probe::Binary(BinaryOp::Equal, Box::new(actual), Box::new(expected))
    }

    /// What must be written over `now` to make data space as it was `then`, tokens apart.
    fn changes_since(&self, then: &[u8], now: &[u8]) -> Vec<Segment> {
        let mut changes: Vec<Segment> = Vec::new();
        if now.starts_with(then) {
            return changes;
        }
        for (offset, (&old, _)) in
            then.iter().zip(now).enumerate().filter(|(_, (old, new))| old != new)
        {
            let address = self.layout.origin + offset as u16;
            match changes.last_mut() {
                _ if (0..3).any(|back| self.tokens.contains_key(&(address - back))) => {}
                Some(last) if last.end() == address.index() => last.bytes.push(old),
                _ => changes.push(Segment::new(address, vec![old])),
            }
        }
        changes
    }
}
