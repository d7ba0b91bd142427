//! Defining words. Each works in two halves, since between them the interpreter may have to run
//! code to find where data space ends, and so where the new word goes.

use super::transferring::linked_value;
use crate::forth::definition::{Author, Compiler, read_code_word, read_register_effect};
use crate::forth::dictionary::{Kind, Mark, Role, Workbench};
use crate::forth::emulation::CodeStore;
use crate::forth::fault::Outcome;
use crate::forth::ir::{Op, Primitive, WordId};
use crate::forth::library::{Library, find};
use crate::forth::outer::top_level::{TopLevel, When};
use crate::forth::reader::{Lexeme, Reader};
use crate::forth::vocabulary::builtin::Defining;
use crate::z80::Address;

/// A word whose name has been read, and that has no place in the dictionary yet.
pub struct NewWord {
    word: WordId,
    contents: Contents,
}

/// What a word is given once it has its header.
enum Contents {
    /// It has its code already.
    Nothing,
    Steps,
    Data(Role, Vec<u8>),
    Variable,
    /// As `<BUILDS` makes it: a cell that is the system's, and then the data.
    Built,
    Constant(u16),
    /// A value that is known only when the recorded top level runs.
    LaterValue,
}

/// The parts that a defining word needs.
pub struct Definer<'a> {
    pub reader: &'a mut Reader,
    pub compiler: &'a mut Compiler,
    pub top_level: &'a mut TopLevel,
    pub when: When,
    pub code: &'a mut CodeStore,
    pub library: &'a mut Library,
    pub bench: Workbench<'a>,
}

impl Definer<'_> {
    /// Takes the word's operands and reads its name. A nameless word has no second half.
    pub fn begin(&mut self, word: Defining) -> Outcome<Option<NewWord>> {
        if let Defining::Constant = word {
            self.check_none_open()?;
        }
        let is_unknown = self.when == When::Later && self.top_level.known_cells(&self.bench) == 0;
        let contents = match word {
            Defining::NoName => return self.nameless().map(|()| None),
            Defining::Code => return self.code_word().map(Some),
            Defining::Extern => return self.routine().map(Some),
            Defining::Colon => Contents::Steps,
            Defining::Create => Contents::Data(Role::Variable, Vec::new()),
            Defining::Builds => Contents::Built,
            Defining::Variable => Contents::Variable,
            Defining::Constant | Defining::Value if is_unknown => Contents::LaterValue,
            Defining::Constant => Contents::Constant(self.bench.pop()?),
            Defining::Value => Contents::Data(Role::Value, self.bench.pop()?.to_le_bytes().into()),
            Defining::DoubleValue => {
                let cells = [self.bench.pop()?, self.bench.pop()?];
                Contents::Data(Role::DoubleValue, cells.map(u16::to_le_bytes).concat())
            }
            Defining::Defer => {
                let unset = self.library.word("unset-action", &mut self.bench)?;
                let token =
                    self.code.token_of(unset, Mark::Ticked, self.library, &mut self.bench)?;
                Contents::Data(Role::Deferred, token.0.to_le_bytes().into())
            }
        };
        let name = self.new_name()?;
        let word = self.bench.dictionary.add_empty(&name.text, name.span)?;
        Ok(Some(NewWord { word, contents }))
    }

    /// Gives the word its header at the end of data space, and what follows that.
    pub fn finish(&mut self, NewWord { word, contents }: NewWord) -> Outcome {
        let at = self.reader.lexeme().span;
        self.bench.publish(word)?;
        match contents {
            Contents::Nothing => self.bench.add_guard_cell(word)?,
            Contents::Steps => {
                self.bench.set_hidden(word, !self.bench.options.rules().recursive);
                self.bench.add_guard_cell(word)?;
                self.compiler.begin(word, self.reader.depth());
                if self.bench.options.rules().was_threaded {
                    self.compiler.set_laid(self.bench.here());
                }
            }
            Contents::Built => {
                self.bench.add_guard_cell(word)?;
                self.give_data(word, Role::Variable, &[])?;
            }
            Contents::Data(role, bytes) => drop(self.give_data(word, role, &bytes)?),
            Contents::Variable => {
                let body = self.give_data(word, Role::Variable, &[0, 0])?;
                if self.when == When::Later {
                    self.top_level.record_first_value(body, 0, at);
                }
            }
            // A FIG-Forth program that can find a constant's data field may store into it.
            Contents::Constant(value) if self.bench.has_seals() => {
                self.give_data(word, Role::Value, &value.to_le_bytes())?;
                self.bench.dictionary.set_constant(word, value);
            }
            Contents::Constant(value) => {
                if self.bench.dictionary.headers().is_some() {
                    self.give_data(word, Role::Value, &value.to_le_bytes())?;
                }
                self.bench.dictionary.redefine(word, Kind::Constant(value), [Op::Literal(value)]);
            }
            Contents::LaterValue => {
                let body = self.give_data(word, Role::Value, &[0, 0])?;
                let store = vec![Op::Literal(body.0), Op::Primitive(Primitive::Store)];
                self.top_level.record_ops(store, at, &mut self.bench)?;
            }
        }
        Ok(())
    }

    fn check_none_open(&self) -> Outcome {
        self.compiler.check_none_open(self.reader.lexeme(), self.bench.dictionary)
    }

    fn new_name(&mut self) -> Outcome<Lexeme> {
        self.check_none_open()?;
        self.reader.name()
    }

    fn code_word(&mut self) -> Outcome<NewWord> {
        let name = self.new_name()?;
        let word =
            read_code_word(&name, Author::User, self.reader, &mut self.bench, |name, bench| {
                find(name, self.library, bench)
            })?;
        Ok(NewWord { word, contents: Contents::Nothing })
    }

    fn routine(&mut self) -> Outcome<NewWord> {
        let name = self.new_name()?;
        let address = Address(linked_value(&name, self.bench.options)?);
        let effect = read_register_effect(self.reader.input())?.unwrap_or_default();
        let word = self.bench.dictionary.add_routine(&name.text, address, effect);
        Ok(NewWord { word, contents: Contents::Nothing })
    }

    fn nameless(&mut self) -> Outcome {
        self.check_none_open()?;
        let word = self.bench.dictionary.add_empty("(noname)", self.reader.lexeme().span)?;
        self.code.hand_out_token(word, self.library, &mut self.bench)?;
        self.compiler.begin(word, self.reader.depth());
        Ok(())
    }

    /// Gives `word`, which has just had its header, a data field that starts as `bytes`.
    fn give_data(&mut self, word: WordId, role: Role, bytes: &[u8]) -> Outcome<Address> {
        let after: &[&str] = match role {
            Role::Variable | Role::Does => &[],
            Role::Value => &["@"],
            Role::DoubleValue => &["2@"],
            Role::Deferred => &["@", "execute"],
        };
        let bench = &mut self.bench;
        let body = CodeStore::next_data_field(bench);
        let mut ops = vec![Op::Literal(body.0)];
        for name in after {
            let used = self.library.word(name, bench)?;
            ops.extend(bench.dictionary.ops_to_use(used));
        }
        bench.dictionary.redefine(word, Kind::Data { body, role }, ops);
        self.code.add_data_word(word, role, bench)?;
        bench.append(bytes)
    }
}
