//! Makes the built program: data space as it stands, and new code for the words that it can reach.

mod doors;
mod memory;
mod symbols;
mod test_cases;
mod underflow;

use rustc_hash::FxHashSet;

use super::Forth;
use super::backend::{self, Code, Entry, Generator};
use super::code_area::CodeArea;
use super::fault::Outcome;
use super::ir::{Effect, WordId};
use super::options::{Compilation, Host};
use super::reach::Reach;
use super::workspace::{JUMP, instruction};
use crate::image::Segment;
use crate::source::Diagnostic;
use crate::z80::Address;
pub(super) use doors::Door;
use doors::Stub;

/// The code of a built program.
struct Program {
    /// Where the stubs are. The generated code follows them.
    start: Address,
    stubs: Vec<Stub>,
    /// The words that were given entries, in the order of `code.entries`.
    entered: Vec<WordId>,
    code: Code,
    generator: Generator,
}

impl Program {
    fn stubs_len(&self) -> usize {
        self.stubs.iter().map(Stub::len).sum()
    }

    fn origin(&self) -> Address {
        self.start + self.stubs_len() as u16
    }

    fn len(&self) -> usize {
        self.stubs_len() + self.code.bytes.len()
    }

    fn entry(&self, word: WordId) -> Address {
        self.entered.binary_search(&word).map_or(Address(0), |index| self.code.entries[index])
    }
}

impl Forth {
    /// Builds the program that has these ways in. The Forth is of no use afterwards.
    pub(super) fn ship(&mut self, host: &mut Host, mut doors: Vec<Door>) -> Outcome<Compilation> {
        self.token = Default::default();
        if let [Door::Main(first) | Door::Block(first)] = doors[..] {
            self.check_starts_empty(first)?;
        }
        let mut compilation = Compilation::default();
        doors.extend(self.exported_doors(host, &mut compilation.exports));
        doors.extend(self.initialising_door(&doors)?);
        let stubs =
            doors.into_iter().map(|door| self.stub(host, door)).collect::<Outcome<Vec<_>>>()?;
        let (entered, reach, refusal) = self.gather_words(host, &stubs)?;
        self.check_strings_last(&reach)?;
        self.settle_bodies(host, &reach)?;
        let test_area = self.make_test_area(host)?;
        let mut program = self.generate_program(host, stubs, entered, &reach)?;
        compilation.image.model = self.options.model;
        let mut bytes = self.open_doors(&program, &mut compilation);
        let image = &mut compilation.image;
        self.redirect_tokens(host, &program, &reach, refusal);
        let after_code = self.lay_out_memory(host, &program, &reach, image)?;
        let origin = program.origin();
        self.fill_gaps(host.sources, &mut program.code, origin, &program.generator)?;
        bytes.extend(program.code.bytes.iter().chain(&after_code));
        if !bytes.is_empty() {
            let name = Some("Forth code".into());
            image.segments.push(Segment { name, ..Segment::new(program.start, bytes) });
        }
        let mut area =
            if self.has_resident_code() { self.resident.clone() } else { CodeArea::default() };
        area.note(&program.code);
        self.describe(host.machine, area, image);
        if let Some(area) = test_area {
            self.add_tests(host, &mut program, area, image)?;
        }
        compilation.listing =
            self.options.listing.then(|| self.listing_of(image, host.sources, &reach.words));
        Ok(compilation)
    }

    /// The words that need entries, in order; all that they reach; and the word that stands in for
    /// those that cannot be shipped, if there are any.
    fn gather_words(
        &mut self,
        host: &mut Host,
        stubs: &[Stub],
    ) -> Outcome<(Vec<WordId>, Reach, Option<WordId>)> {
        let mut entered: Vec<WordId> = stubs.iter().flat_map(Stub::words).collect();
        entered.extend(self.tested_words(host)?);
        let tests = self.tests.finished.iter().map(|test| test.word);
        let mut reach =
            self.reach(host.machine, &tests.chain(entered.clone()).collect::<Vec<_>>())?;
        if self.options.tests {
            entered.extend(self.reach_untested(&mut reach));
        }
        let refusal =
            (!reach.lost.is_empty()).then(|| self.library_word(host, "lost-action")).transpose()?;
        reach.words.extend(self.reach(host.machine, refusal.as_slice())?.words);
        entered.extend(reach.executed.iter().chain(&refusal));
        // As in the cartridge's dictionary, each word gets code of its own for a map to show.
        let is_top_level = self.recorder.is_some() && self.entry_word(host.machine).is_none();
        if is_top_level && self.options.optimisation != backend::Optimisation::Size {
            entered.extend(
                reach.words.iter().filter(|&&word| self.dictionary.word(word).span.is_some()),
            );
        }
        entered.sort();
        entered.dedup();
        Ok((entered, reach, refusal))
    }

    /// Refuses a program that has the address of a string in the interpreter's buffers.
    fn check_strings_last(&self, reach: &Reach) -> Outcome {
        let mut literals = reach.words.iter().flat_map(|&word| self.literals(word));
        match literals
            .find(|(value, at)| at.is_some() && self.transients.contains(&Address(*value)))
        {
            None => Ok(()),
            Some((_, at)) => {
                let error =
                    Diagnostic::error("this is a top-level string that has not been kept").at(at);
                Err(error.with_help("put the string within a definition").into())
            }
        }
    }

    /// Changes the words that are one thing at build time and another in a built program.
    fn settle_bodies(&mut self, host: &mut Host, reach: &Reach) -> Outcome {
        for &word in &reach.words {
            if let Some(shipped) = self.dictionary.entry(word).shipped {
                *self.dictionary.word_mut(word) = self.dictionary.word(shipped).clone();
            }
        }
        // What THROW leaves under a CATCH can be seen, so its callers must keep the stack whole.
        let reached = |name: &str| {
            let is_it = |word: &&WordId| {
                self.dictionary.name(**word) == name && self.dictionary.word(**word).span.is_none()
            };
            reach.words.iter().find(is_it).copied()
        };
        if let (Some(throw), None) = (reached("throw"), reached("catch")) {
            let fatal = self.library_word(host, "throw-uncaught")?;
            let body = self.dictionary.word(fatal).body.clone();
            let word = self.dictionary.word_mut(throw);
            (word.body, word.effect) = (body, Some(Effect::new(1, 0)));
        }
        Ok(())
    }

    fn generate_program(
        &self,
        host: &mut Host,
        stubs: Vec<Stub>,
        entered: Vec<WordId>,
        reach: &Reach,
    ) -> Outcome<Program> {
        let here = self.here(host.machine);
        let options = backend::Options {
            optimisation: self.options.optimisation,
            stack_check: None,
            scratch: self.target.rom.as_ref().map(|_| here),
        };
        let once: FxHashSet<WordId> =
            stubs.iter().filter(|stub| !stub.is_export()).flat_map(Stub::words).collect();
        let entry = |&word: &WordId| {
            if once.contains(&word) { Entry::Once(word) } else { Entry::Word(word) }
        };
        let entries: Vec<Entry> = entered.iter().map(entry).collect();
        let (code, generator) = Default::default();
        let mut program =
            Program { start: self.first_choice(here), stubs, entered, code, generator };
        let generate = |program: &mut Program| {
            program.generator = if self.has_resident_code() {
                self.resident.generator.clone()
            } else {
                Generator::default()
            };
            let origin = program.origin();
            program
                .generator
                .generate(self.dictionary.words(), &entries, origin, &options)
                .map(|code| program.code = code)
        };
        if generate(&mut program).is_err() {
            // It may only have passed the end of memory, and then its size is wanted.
            program.start = Address(0);
            generate(&mut program)?;
        }
        let start = self.place_code(here, program.len(), reach)?;
        if start != program.start {
            program.start = start;
            generate(&mut program)?;
        }
        Ok(program)
    }

    /// Points each token at its word's new code.
    fn redirect_tokens(
        &self,
        host: &mut Host,
        program: &Program,
        reach: &Reach,
        refusal: Option<WordId>,
    ) {
        self.tokens.keys().for_each(|&token| host.machine.write(token, &[0; 3]));
        let lost = reach.lost.iter().filter_map(|&word| Some((word, refusal?)));
        for (word, target) in lost.chain(reach.executed.iter().map(|&word| (word, word))) {
            if let Some(token) = self.dictionary.entry(word).token {
                host.machine.write(token, &instruction(JUMP, program.entry(target)));
            }
        }
    }
}
