//! The ways into a built program. Each is a few bytes that hand a word to a library routine,
//! which sets up the stacks.

use super::Program;
use crate::forth::Forth;
use crate::forth::cells::Cell;
use crate::forth::fault::Outcome;
use crate::forth::ir::WordId;
use crate::forth::options::{Compilation, Host};
use crate::forth::workspace::{CALL, JUMP, RETURN, instruction};
use crate::image::{
    BinaryOp, Check, CheckAction, Image, Probe, Register, Segment, Symbol, SymbolKind, TestCase,
};
use crate::source::Diagnostic;
use crate::z80::Address;

const LOAD_HL: u8 = 0x21;
const INITIALISE: &str = "init_forth";

/// A way in.
#[derive(Clone, Debug)]
pub(in crate::forth) enum Door {
    Main(WordId),
    /// For `LET forth=USR`.
    Block(WordId),
    /// For assembly, by this label.
    Export(String, WordId),
    /// For assembly that starts a program in ROM: it gives the data its first values.
    Initialise,
    /// By its index.
    Test(usize),
}

/// A door's instructions, each with a word for its operand.
#[derive(Clone, Debug)]
pub(super) struct Stub {
    door: Door,
    instructions: Vec<(u8, WordId)>,
}

impl Stub {
    pub fn words(&self) -> impl Iterator<Item = WordId> {
        self.instructions.iter().map(|(_, word)| *word)
    }

    pub fn is_export(&self) -> bool {
        matches!(self.door, Door::Export(..))
    }

    pub fn len(&self) -> usize {
        3 * self.instructions.len() + usize::from(matches!(self.door, Door::Test(_)))
    }
}

impl Forth {
    /// The words that assembly wants to call. Constants and variables go straight into `symbols`.
    pub(super) fn exported_doors(&self, host: &Host, symbols: &mut Vec<Symbol>) -> Vec<Door> {
        let mut doors = Vec::new();
        for label in &self.options.exports {
            let spellings = [label.clone(), label.replace('_', "-")];
            let exact = spellings.iter().find_map(|name| self.users_word(host.machine, name));
            let is_users = |word: &WordId| self.dictionary.word(*word).span.is_some();
            let found = exact
                .or_else(|| spellings.iter().find_map(|name| self.dictionary.called(name).next()));
            let Some(word) = found.filter(is_users) else { continue };
            match self.value_for_assembly(word) {
                Some(value) => symbols.push(self.symbol(label, word, value, SymbolKind::Constant)),
                None => doors.push(Door::Export(label.clone(), word)),
            }
        }
        doors
    }

    /// In ROM, Forth that does not start the program needs the assembly to set its data up.
    pub(super) fn initialising_door(&self, doors: &[Door]) -> Outcome<Option<Door>> {
        let is_asked_for =
            self.options.exports.iter().any(|label| label.eq_ignore_ascii_case(INITIALISE));
        let is_needed =
            !doors.is_empty() && !doors.iter().any(|door| matches!(door, Door::Main(_)));
        if self.target.rom.is_some() && is_needed && !is_asked_for && !self.options.tests {
            let error = Diagnostic::error("nothing gives Forth's data in RAM its first values");
            return Err(error
                .with_help(format!("begin the assembly with `call {INITIALISE}`"))
                .into());
        }
        Ok((self.target.rom.is_some() && is_asked_for).then_some(Door::Initialise))
    }

    pub(super) fn stub(&mut self, host: &mut Host, door: Door) -> Outcome<Stub> {
        let start = match (self.rules.guest, &self.target.rom) {
            (true, _) => "run-guest",
            (false, Some(_)) => "start-from-rom",
            (false, None) => "start",
        };
        let instructions = match door {
            Door::Main(word) => vec![(LOAD_HL, word), (JUMP, self.library_word(host, start)?)],
            Door::Initialise => vec![(JUMP, self.library_word(host, "init-forth")?)],
            Door::Block(word) => {
                vec![(LOAD_HL, word), (JUMP, self.library_word(host, "run-block")?)]
            }
            Door::Test(index) => {
                vec![
                    (LOAD_HL, self.tests.finished[index].word),
                    (CALL, self.library_word(host, "run-test")?),
                ]
            }
            Door::Export(_, word) => {
                let enter = self.library_word(host, "enter-forth")?;
                vec![(CALL, enter), (CALL, word), (JUMP, self.library_word(host, "leave-forth")?)]
            }
        };
        Ok(Stub { door, instructions })
    }

    /// The stubs' bytes. Says where each is, to whoever needs to know.
    pub(super) fn open_doors(
        &mut self,
        host: &mut Host,
        program: &Program,
        image: &mut Image,
        compilation: &mut Compilation,
    ) -> Outcome<Vec<u8>> {
        let mut bytes = Vec::new();
        let data = self.data_space(host.machine);
        for stub in &program.stubs {
            let address = program.start + bytes.len() as u16;
            bytes.extend(
                stub.instructions
                    .iter()
                    .flat_map(|&(opcode, word)| instruction(opcode, program.entry(word))),
            );
            match &stub.door {
                Door::Main(_) => image.entry = Some(address),
                Door::Initialise => {
                    let word = stub.instructions[0].1;
                    compilation.exports.push(self.symbol(
                        INITIALISE,
                        word,
                        address.0,
                        SymbolKind::Label,
                    ));
                }
                Door::Block(_) => compilation.blocks.push(address),
                Door::Export(label, word) => compilation.exports.push(self.symbol(
                    label,
                    *word,
                    address.0,
                    SymbolKind::Label,
                )),
                Door::Test(index) => {
                    bytes.push(RETURN);
                    self.add_test(
                        host,
                        *index,
                        address..address + (stub.len() - 1) as u16,
                        &data,
                        image,
                    )?;
                }
            }
        }
        Ok(bytes)
    }

    /// The expected cells lie on top of the actual ones, with the boundary in a library variable.
    fn add_test(
        &mut self,
        host: &mut Host,
        index: usize,
        code: std::ops::Range<Address>,
        data: &[u8],
        image: &mut Image,
    ) -> Outcome {
        let stack = self.library_word(host, "data-stack")?;
        let number = |value: u16| Box::new(Probe::Number(value.into()));
        let middle = Box::new(Probe::Word(number(
            self.cells.address(Cell::TestMiddle).unwrap_or_default().0,
        )));
        let actual = Probe::Cells {
            base: number(self.value_for_assembly(stack).unwrap_or_default()),
            top: middle.clone(),
        };
        let expected = Probe::Cells { base: middle, top: Box::new(Probe::Register(Register::Ix)) };
        let test = &self.tests.finished[index];
        image.checks.push(Check {
            labels_after: Vec::new(),
            at: code.end.into(),
            action: CheckAction::Expect(Probe::Binary(
                BinaryOp::Equal,
                Box::new(actual),
                Box::new(expected),
            )),
            span: test.span,
            expansion: None,
            test: Some(image.tests.len()),
        });
        let mut setup = self.changes_since(&test.data, data);
        setup.extend(
            self.cells
                .address(Cell::Base)
                .map(|cell| Segment::new(cell, test.base.to_le_bytes().into())),
        );
        let (name, span) = (test.name.clone(), test.span);
        image.tests.push(TestCase {
            name,
            span,
            entry: code.start.into(),
            end: code.end.into(),
            setup,
        });
        Ok(())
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
