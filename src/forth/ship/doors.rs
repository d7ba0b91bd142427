//! The ways into a built program. Each is a few bytes that call a word between two library
//! routines, which set the stacks up and put them away.

use super::Program;
use crate::forth::Forth;
use crate::forth::fault::Outcome;
use crate::forth::ir::WordId;
use crate::forth::options::{Compilation, Host};
use crate::forth::workspace::{CALL, JUMP, instruction};
use crate::image::{Symbol, SymbolKind};
use crate::source::Diagnostic;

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
        3 * self.instructions.len()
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
        let (before, word, after) = match door {
            Door::Initialise => return self.bare_stub(host, door, None, "init-forth"),
            // There is no stack to call with yet.
            Door::Main(word) if self.target.rom.is_some() => {
                return self.bare_stub(host, door, Some(word), "start-from-rom");
            }
            Door::Main(word) if self.rules.guest => ("open-guest", word, "close-block"),
            Door::Main(word) => ("start", word, "exit-forth"),
            Door::Block(word) => ("open-block", word, "close-block"),
            Door::Export(_, word) => ("enter-forth", word, "leave-forth"),
        };
        let (before, after) = (self.library_word(host, before)?, self.library_word(host, after)?);
        let instructions = vec![(CALL, before), (CALL, word), (JUMP, after)];
        Ok(Stub { door, instructions })
    }

    /// A stub that jumps to `routine`, with the address of any `word` in HL.
    fn bare_stub(
        &mut self,
        host: &mut Host,
        door: Door,
        word: Option<WordId>,
        routine: &str,
    ) -> Outcome<Stub> {
        let jump = (JUMP, self.library_word(host, routine)?);
        Ok(Stub {
            door,
            instructions: word.map(|word| (LOAD_HL, word)).into_iter().chain([jump]).collect(),
        })
    }

    /// The stubs' bytes. Says where each is, to whoever needs to know.
    pub(super) fn open_doors(&self, program: &Program, compilation: &mut Compilation) -> Vec<u8> {
        let mut bytes = Vec::new();
        for Stub { door, instructions } in &program.stubs {
            let address = program.start + bytes.len() as u16;
            let encode = |&(opcode, word): &(u8, WordId)| instruction(opcode, program.entry(word));
            bytes.extend(instructions.iter().flat_map(encode));
            let label = |name: &str, word| self.symbol(name, word, address.0, SymbolKind::Label);
            match door {
                Door::Main(_) => compilation.image.entry = Some(address),
                Door::Block(_) => compilation.blocks.push(address),
                Door::Initialise => compilation.exports.push(label(INITIALISE, instructions[0].1)),
                Door::Export(name, word) => compilation.exports.push(label(name, *word)),
            }
        }
        if let size @ 1.. = bytes.len() as u16 {
            let (value, kind) = (program.start.0.into(), SymbolKind::Word { size });
            compilation.image.symbols.push(Symbol {
                name: "(entry)".into(),
                value,
                bank: None,
                kind,
                span: None,
            });
        }
        bytes
    }
}
