//! Whole programs: from files or `REM #` blocks to an image, or to a run of their top level.

use super::Forth;
use super::backend::Optimisation;
use super::fault::{Fault, Outcome};
use super::input::{Input, Token};
use super::ir::WordId;
use super::options::{BLOCK_FILE, Compilation, Host, Interruption, Options};
use super::record::Recorder;
use super::ship::Door;
use super::survey;
use crate::image::Image;
use crate::machine::{Limited, Machine, Stop};
use crate::source::{Diagnostic, FileId, Sources, Span};

/// As low as BASIC and the library's variables allow.
const RESIDENT_ORIGIN: crate::z80::Address = crate::z80::Address(0x6c00);
/// How long top-level code may run in a build, in emulated seconds.
const MAX_BUILD_SECONDS: u64 = 300;
const TSTATES_PER_SECOND: u64 = 3_500_000;

/// Builds a program from Forth files. Their top level runs now, on a machine of its own; in
/// µSource it runs when the program does.
pub fn compile(sources: &mut Sources, files: &[FileId], options: &Options) -> Compilation {
    let texts: Vec<Span> = files.iter().map(|&file| sources.file(file).span()).collect();
    let has_entry = options.entry.is_some()
        || texts.iter().any(|&text| survey::defines(sources.text(text), "main"));
    let is_dictionary = options.vocabulary.rules().guest
        && options.dictionary
        && !has_entry
        && options.exports.is_empty();
    if options.resident {
        return compile_resident(sources, files, options);
    }
    let mut wants_headers = is_dictionary;
    loop {
        let mut forth = Forth::for_build(sources, &texts, options);
        forth.has_headers |= wants_headers;
        let had_headers = forth.has_headers;
        forth.recorder = (forth.rules.guest && !options.tests).then(Recorder::default);
        let compilation = forth.build(sources, |forth, host| {
            forth.read_files(host, files)?;
            // Definitions that nothing uses can only be meant as a dictionary.
            wants_headers = forth.is_idle() && !has_entry && options.exports.is_empty();
            let doors = forth.main_door(host, texts.first().copied())?;
            forth.ship(host, doors)
        });
        if had_headers || !wants_headers {
            return compilation;
        }
    }
}

fn compile_resident(sources: &mut Sources, files: &[FileId], options: &Options) -> Compilation {
    let mut forth = Forth::new(options.clone());
    if forth.target.rom.is_none() && options.linked.segments.is_empty() {
        forth.options.dictionary_start.get_or_insert(RESIDENT_ORIGIN);
    }
    // What the system does not take is room for what is typed at it.
    if options.optimisation == Optimisation::Speed {
        forth.options.optimisation = Optimisation::Size;
    }
    forth.finds_all_errors = true;
    forth.build(sources, |forth, host| {
        let Some(layout) = forth.rules.headers.filter(|_| !forth.rules.guest) else {
            let error = Diagnostic::error("µSource Forth has no resident system");
            return Err(error.with_help("choose firth, vforth or standard with `--forth`").into());
        };
        forth.read_files(host, files)?;
        let start = forth.make_resident_system(host, layout)?;
        forth.ship(host, vec![Door::Main(start)])
    })
}

/// Builds a routine for BASIC to call in place of each block of `REM #` lines.
pub fn compile_blocks(
    sources: &mut Sources,
    blocks: &[Vec<Span>],
    options: &Options,
) -> Compilation {
    let mut forth = Forth::for_build(sources, &blocks.concat(), options);
    forth.recorder = (!options.tests).then(Recorder::default);
    forth.build(sources, |forth, host| {
        let mut doors = Vec::new();
        for (index, lines) in blocks.iter().enumerate() {
            let mut input = Input::lines(host.sources, lines);
            input.is_listing = true;
            forth.read(host, input)?;
            let name = format!("(block {})", index + 1);
            doors.push(Door::Block(forth.finish_routine(
                host.machine,
                &name,
                lines.first().copied(),
            )?));
        }
        forth.ship(host, doors)
    })
}

/// Runs the top level of Forth files on the host's machine. If they have an entry word, gives
/// the program that is then to be run on a fresh machine.
pub fn run(
    host: &mut Host,
    files: &[FileId],
    options: &Options,
) -> Result<Option<Image>, Interruption> {
    if options.resident {
        let Compilation { image, diagnostics, .. } = compile(host.sources, files, options);
        return if diagnostics.has_errors() {
            Err(Interruption::Error(diagnostics))
        } else {
            Ok(Some(image))
        };
    }
    let mut forth = Forth::new(options.clone());
    let texts = || files.iter().map(|&file| host.sources.file(file).text());
    if forth.rules.guest
        && (options.entry.is_some() || texts().any(|text| survey::defines(text, "main")))
    {
        let compilation = compile(host.sources, files, options);
        if !compilation.diagnostics.has_errors() {
            return Ok(Some(compilation.image));
        }
    }
    host.machine.load(&options.linked).map_err(Interruption::from)?;
    let texts: Vec<Span> = files.iter().map(|&file| host.sources.file(file).span()).collect();
    forth.has_headers &= forth.rules.guest || forth.sees_headers(host.sources, &texts);
    forth.foresee_stack(host.sources, &texts);
    forth.session(host, |forth, host| {
        forth.read_files(host, files)?;
        match forth.entry_word(host.machine) {
            Some(entry) if !forth.rules.guest => {
                Ok(Some(forth.ship(host, vec![Door::Main(entry)])?.image))
            }
            Some(entry) if !forth.top_level_calls(entry) => {
                let word = forth.dictionary.word(entry);
                forth.token = Token { text: word.name.clone(), span: word.span };
                forth.call(host, entry).map(|()| None)
            }
            _ => Ok(None),
        }
    })
}

impl Forth {
    fn for_build(sources: &Sources, texts: &[Span], options: &Options) -> Self {
        let mut forth = Self::new(options.clone());
        forth.has_headers &= forth.sees_headers(sources, texts);
        forth.finds_all_errors = true;
        forth.foresee_stack(sources, texts);
        forth
    }

    fn sees_headers(&self, sources: &Sources, texts: &[Span]) -> bool {
        texts.iter().any(|&text| survey::sees_headers(sources.text(text), self.rules))
    }

    /// Does `work` on a machine of its own.
    fn build(
        mut self,
        sources: &mut Sources,
        work: impl FnOnce(&mut Self, &mut Host) -> Outcome<Compilation>,
    ) -> Compilation {
        let machine = &mut Machine::start(self.options.model);
        let driver = &mut Limited { tstates: MAX_BUILD_SECONDS * TSTATES_PER_SECOND };
        if let Some(blocks) = self.options.blocks.take() {
            machine.mount_file(BLOCK_FILE, blocks);
        }
        let loaded = machine.load(&self.options.linked).map_err(Interruption::from);
        let built =
            loaded.and_then(|()| self.session(&mut Host { sources, machine, driver }, work));
        let compilation = built.unwrap_or_else(|interruption| {
            let interruption = match interruption {
                Interruption::Stopped(Stop::Limit, diagnostic) => diagnostic
                    .with_note(format!(
                        "a build runs for at most {MAX_BUILD_SECONDS} emulated seconds"
                    ))
                    .with_help("what the program is to do when it runs belongs in `main`")
                    .into(),
                other => other,
            };
            Compilation { diagnostics: interruption.into_diagnostics(), ..Compilation::default() }
        });
        Compilation { printed: machine.take_output(), ..compilation }
    }

    /// Interprets each file. `BYE` ends them all, and `QUIT` or µSource's `ABORT` ends one.
    fn read_files(&mut self, host: &mut Host, files: &[FileId]) -> Outcome {
        for &file in files {
            self.included.insert(file);
            match self.read(host, Input::lines(host.sources, &[host.sources.file(file).span()])) {
                Err(Fault::Quit) => self.recover(host.machine),
                outcome => outcome?,
            }
            if self.has_said_bye {
                break;
            }
        }
        if self.errors.has_errors() { Err(Fault::Quit) } else { Ok(()) }
    }

    /// Whether the top level has been recorded, and does nothing but define.
    fn is_idle(&self) -> bool {
        self.recorder.as_ref().is_some_and(|recorder| !recorder.has_actions)
    }

    fn top_level_calls(&self, word: WordId) -> bool {
        let called = self.interpreted.iter().copied().collect();
        self.closure_without(called, &Default::default()).contains(&word)
    }

    /// The word that `--entry` names, else `main`.
    pub(super) fn entry_word(&self, machine: &Machine) -> Option<WordId> {
        let named = self.options.entry.as_ref().and_then(|name| self.users_word(machine, name));
        named.or_else(|| self.users_word(machine, "main"))
    }

    /// The entry word, after the top level if that has been recorded.
    fn main_door(&mut self, host: &mut Host, text: Option<Span>) -> Outcome<Vec<Door>> {
        let mut entry = self.entry_word(host.machine);
        if self.recorder.is_some() {
            if let Some(word) = entry.filter(|&word| !self.top_level_calls(word)) {
                self.token.span = self.dictionary.word(word).span;
                self.record_ops(host.machine, self.steps_to_use(word))?;
            }
            let is_library = self.options.dictionary || !self.options.exports.is_empty();
            let start = text.map(|text| text.slice(0..0));
            entry = if self.is_idle() && is_library {
                None
            } else {
                Some(self.finish_routine(host.machine, "(top level)", start)?)
            };
        } else if entry.is_none() && !self.options.tests && self.options.linked.segments.is_empty()
        {
            let name = self.options.entry.as_deref().unwrap_or("main");
            let error = Diagnostic::error(format!("the program has no word `{name}` to start at"));
            return Err(error
                .with_help("define `main`, or name another word with `--entry`")
                .into());
        }
        Ok(entry.map(Door::Main).into_iter().collect())
    }
}
