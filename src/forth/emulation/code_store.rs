//! Gives words code in the machine when they are first run.

use rustc_hash::FxHashSet;

use super::code_area::CodeArea;
use crate::forth::backend::{self, Code, EmptyStack, EntryPoint, Generator, StackCheck};
use crate::forth::definition::fill_in_assembly;
use crate::forth::dictionary::{Dictionary, Mark, Role, Workbench};
use crate::forth::fault::Outcome;
use crate::forth::ir::{Body, Op, WordId};
use crate::forth::library::Library;
use crate::forth::memory::opcode::{LOAD_HL, LOAD_HL_FROM, RETURN, instruction};
use crate::source::Span;
use crate::z80::Address;

/// `dec ix; dec ix; ld (ix+0),l; ld (ix+1),h; ret`
const PUSH_HL_AND_RETURN: [u8; 11] = [0xdd, 0x2b, 0xdd, 0x2b, 0xdd, 0x75, 0, 0xdd, 0x74, 1, RETURN];

/// The size of the code between a guest's header and the cell of a variable or constant.
pub const DATA_WORD_CODE: u16 = 3 + PUSH_HL_AND_RETURN.len() as u16;

/// The code that is in the machine.
#[derive(Clone, Debug, Default)]
pub struct CodeStore {
    /// What follows a guest's headers.
    in_dictionary: CodeArea,
    /// What is made on demand, and thrown away when its room is wanted.
    workspace: CodeArea,
}

impl CodeStore {
    /// The code that is part of `dictionary`, and is saved or shipped with it.
    pub fn in_dictionary(&self, dictionary: &Dictionary) -> Option<&CodeArea> {
        dictionary.holds_code().then_some(&self.in_dictionary)
    }

    pub fn workspace(&self) -> &CodeArea {
        &self.workspace
    }

    /// The step of a user's definition that has code at `address`.
    pub(super) fn span_at(&self, address: Address) -> Option<Span> {
        self.in_dictionary.span_at(address).or_else(|| self.workspace.span_at(address))
    }

    /// Where `word` can be called, with the stack in memory.
    pub fn code_of(
        &mut self,
        word: WordId,
        library: &mut Library,
        bench: &mut Workbench,
    ) -> Outcome<Address> {
        if let Body::Fixed { address, .. } = bench.dictionary.word(word).body {
            return Ok(address);
        }
        let has_code = |area: &CodeArea| area.generator.address(word);
        let has_header = bench.dictionary.entry(word).header.is_some();
        if let Some(address) =
            has_code(&self.in_dictionary).filter(|_| has_header).or(has_code(&self.workspace))
        {
            return Ok(address);
        }
        let mut options = checked_code("(underflow)", library, bench)?;
        // The optimiser is shown only this word, and not those whose tokens it may be given.
        if !self.may_run_long(word, bench.dictionary)
            || bench.dictionary.may_execute_return_user(word)
        {
            options.optimisation = backend::Optimisation::None;
        }
        loop {
            let free = bench.memory.plan().workspace.clone();
            let origin = Address(free.start as u16);
            let mut generator = self.workspace.generator.clone();
            let generate = |generator: &mut Generator, origin| {
                generator.generate(
                    bench.dictionary.words(),
                    &[EntryPoint::Word(word)],
                    origin,
                    &options,
                )
            };
            let len = match generate(&mut generator, origin) {
                Ok(mut code) if code.bytes.len() <= free.len() => {
                    fill_in_assembly(&mut code, origin, &generator, bench)?;
                    bench.memory.add_to_workspace(bench.machine, &code.bytes)?;
                    self.workspace.generator = generator;
                    self.workspace.note(&code);
                    bench.dictionary.note_escapes(word);
                    return Ok(code.entries[0]);
                }
                Ok(code) => code.bytes.len(),
                // It may only have passed the end of memory.
                Err(error) => match generate(&mut self.workspace.generator.clone(), Address(0)) {
                    Ok(code) if code.bytes.len() > free.len() => code.bytes.len(),
                    _ => return Err(error.into()),
                },
            };
            bench.memory.make_workspace(bench.machine, len)?;
        }
    }

    /// Whether `word` has a loop of the user's that has no code yet. If not, optimising it would
    /// take longer than running it.
    fn may_run_long(&self, word: WordId, dictionary: &Dictionary) -> bool {
        let (mut waiting, mut seen) = (vec![word], FxHashSet::default());
        while let Some(word) = waiting.pop() {
            if !dictionary.is_users(word)
                || self.workspace.generator.address(word).is_some()
                || !seen.insert(word)
            {
                continue;
            }
            let mut labels = FxHashSet::default();
            for step in dictionary.steps(word) {
                match step.op {
                    Op::Label(label) => drop(labels.insert(label)),
                    Op::Jump(label) | Op::JumpIfZero(label) if labels.contains(&label) => {
                        return true;
                    }
                    Op::Loop(..) | Op::PlusLoop(..) => return true,
                    Op::Call(called) if called == word => return true,
                    Op::Call(called) => waiting.push(called),
                    _ => {}
                }
            }
        }
        false
    }

    /// The execution token of `word`, which is marked as `used`: ticked if the token is to be
    /// compiled or stored, and escaped if it is for the stack.
    pub fn token_of(
        &mut self,
        word: WordId,
        used: Mark,
        library: &mut Library,
        bench: &mut Workbench,
    ) -> Outcome<Address> {
        let token = match bench.dictionary.entry(word).token {
            None if bench.dictionary.holds_code() => self.code_of(word, library, bench)?,
            _ => bench.token_of(word)?,
        };
        bench.dictionary.mark(word, used);
        Ok(token)
    }

    /// Pushes the token of `word`.
    pub fn hand_out_token(
        &mut self,
        word: WordId,
        library: &mut Library,
        bench: &mut Workbench,
    ) -> Outcome {
        let token = self.token_of(word, Mark::Escaped, library, bench)?;
        bench.push(token.0)
    }

    /// Generates the code of a guest's `word` at the end of its dictionary, with every library
    /// word that it is the first to need, so that a saved dictionary needs nothing else.
    pub fn add_to_dictionary(
        &mut self,
        word: WordId,
        library: &mut Library,
        bench: &mut Workbench,
    ) -> Outcome {
        let options = checked_code("out-of-stack", library, bench)?;
        let (origin, generator) = (bench.here(), &mut self.in_dictionary.generator);
        let generated = generator.generate(
            bench.dictionary.words(),
            &[EntryPoint::Word(word)],
            origin,
            &options,
        );
        let outcome =
            generated.map_err(|_| bench.memory.full().into()).and_then(|mut code: Code| {
                fill_in_assembly(&mut code, origin, generator, bench)?;
                if code.bytes.last() != Some(&RETURN) {
                    code.bytes.push(RETURN);
                }
                bench.append(&code.bytes).map(|_| code)
            });
        if outcome.is_err() {
            generator.forget_range(origin..=Address(u16::MAX));
        }
        self.in_dictionary.note(&outcome?);
        Ok(())
    }

    /// Where the data field of a word will be, if its header is the last thing laid down.
    pub fn next_data_field(bench: &Workbench) -> Address {
        bench.here() + if bench.dictionary.holds_code() { DATA_WORD_CODE } else { 0 }
    }

    /// Lays down the code between a guest's header and the data field that follows.
    pub fn add_data_word(&mut self, word: WordId, role: Role, bench: &mut Workbench) -> Outcome {
        if bench.dictionary.holds_code() {
            let load = if role == Role::Variable { LOAD_HL } else { LOAD_HL_FROM };
            let code = [&instruction(load, Self::next_data_field(bench))[..], &PUSH_HL_AND_RETURN]
                .concat();
            let start = bench.append(&code)?;
            self.in_dictionary.place(bench.dictionary.name(word), word, start, code.len());
        }
        Ok(())
    }

    /// Forgets the code of a word whose steps have changed.
    pub fn forget_word(&mut self, word: WordId, bench: &mut Workbench) {
        self.workspace.generator.forget_word(word);
        if let Some(token) = bench.dictionary.entry(word).token {
            bench.unresolve(token);
        }
    }

    /// Forgets the names from the one at `index` on, and gives their memory back unless
    /// `keeps_memory`.
    pub fn forget_names(&mut self, index: usize, keeps_memory: bool, bench: &mut Workbench) {
        if let Some(start) = bench.forget_names(index).filter(|_| !keeps_memory) {
            bench.release(start);
            self.cut_at(start);
        }
    }

    /// Forgets the code that is no longer in the dictionary, now that it ends at `here`.
    pub(super) fn cut_at(&mut self, here: Address) {
        self.in_dictionary.forget_from(here);
    }

    /// Forgets the workspace's code, which memory no longer has.
    pub(super) fn lose_workspace(&mut self) {
        self.workspace = CodeArea::default();
    }

    /// Throws the workspace's code away if data space could use the room. No code may be running
    /// or waiting.
    pub fn tidy(&mut self, bench: &mut Workbench) {
        if bench.memory.is_workspace_crowded(bench.machine) {
            bench.memory.clear_workspace(bench.machine);
            self.lose_workspace();
            if !bench.dictionary.holds_code() {
                bench.unresolve_all();
            }
        }
    }
}

/// Options for code that calls the library's `handler` when the stack runs out.
pub fn checked_code(
    handler: &str,
    library: &mut Library,
    bench: &mut Workbench,
) -> Outcome<backend::Options> {
    let handler = library.word(handler, bench)?;
    Ok(backend::Options {
        optimisation: bench.options.optimisation,
        stack_check: Some(StackCheck {
            empty: EmptyStack::At(bench.memory.plan().empty_stack()),
            handler,
        }),
        ..backend::Options::default()
    })
}
