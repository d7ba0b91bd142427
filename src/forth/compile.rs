//! Whole programs: from files or `REM #` blocks to an image, or to a run of their top level.

use super::backend::Optimisation;
use super::emulation::BuildDriver;
use super::fault::Outcome;
use super::library::skim;
use super::memory::{Plan, Target};
use super::options::{BLOCK_FILE, BasicUse, Compilation, Host, Interruption, Options};
use super::outer::Forth;
use super::ship::{Entrance, make_resident_system, ship, ship_resident};
use super::standalone::{self, Blocks};
use crate::basic::sysvars::{PROGRAM_START, USER_GRAPHICS};
use crate::image::{Bank, Image, TIME_LIMIT_SECONDS};
use crate::machine::{Machine, Stop};
use crate::source::{Diagnostic, FileId, Sources, Span};
use crate::z80::Address;

/// As low as BASIC and the library's variables allow.
const RESIDENT_ORIGIN: Address = Address(0x6c00);
/// The same where the library's headers are among those.
const THREADED_ORIGIN: Address = Address(0x7600);

/// Builds a program from Forth files. Their top level runs now, on a machine of its own; in
/// µSource it runs when the program does.
pub fn compile(sources: &mut Sources, files: &[FileId], options: &Options) -> Compilation {
    if options.resident {
        return compile_resident(sources, files, options);
    }
    let (texts, is_guest) = (texts_of(sources, files), options.rules().guest);
    let is_used = has_entry(sources, &texts, options) || !options.exports.is_empty();
    let is_program =
        is_guest && !options.tests && !options.dictionary && options.exports.is_empty();
    let basic = is_program.then(|| loader_use(&texts, options));
    if let Some(basic) = &basic
        && let Some(mut built) = standalone(sources, &Blocks::of_files(&texts), basic, options)
    {
        built.image.leave_basic_up_to(basic.ramtops[0]);
        return built;
    }
    // Beside other code, the loader keeps BASIC below all that the program has.
    let mut options =
        Options { basic: basic.filter(|basic| !basic.may_use_top), ..options.clone() };
    let mut has_headers =
        is_guest && options.dictionary && !is_used || sees_headers(sources, &texts, &options);
    loop {
        let mut forth =
            Forth::for_program(options.clone(), has_headers, is_guest && !options.tests);
        forth.foresee(sources, &texts);
        let mut is_dictionary = false;
        let mut compilation = on_own_machine(forth, sources, |forth, host| {
            forth.read_files(host, files)?;
            // Definitions that nothing uses can only be meant as a dictionary.
            is_dictionary = forth.is_idle() && !is_used;
            let main = main_entrance(forth, host, texts.first().copied())?;
            ship(forth.interpreted(host), Vec::from_iter(main))
        });
        match options.basic.take() {
            Some(basic) if !is_dictionary => compilation.image.leave_basic_up_to(basic.ramtops[0]),
            None if has_headers || !is_dictionary => {}
            _ => {
                has_headers = true;
                continue;
            }
        }
        return compilation;
    }
}

fn compile_resident(sources: &mut Sources, files: &[FileId], options: &Options) -> Compilation {
    let (mut options, rules) = (options.clone(), options.rules());
    if Target::of(options.model).rom.is_none() && options.linked.segments.is_empty() {
        options.dictionary_start.get_or_insert(if rules.is_fig {
            THREADED_ORIGIN
        } else {
            RESIDENT_ORIGIN
        });
    }
    // What the system does not take is room for what is typed at it.
    if options.optimisation == Optimisation::Speed {
        options.optimisation = Optimisation::Size;
    }
    on_own_machine(Forth::for_program(options, true, false), sources, |forth, host| {
        let Some(format) = rules.headers.filter(|_| !rules.guest) else {
            let error = Diagnostic::error("µSource Forth has no resident system");
            return Err(error.with_help("choose firth, vforth or standard with `--forth`").into());
        };
        forth.read_files(host, files)?;
        let system =
            forth.amend(host, |library, bench| make_resident_system(format, library, bench))?;
        ship_resident(forth.interpreted(host), system)
    })
}

/// Builds a routine for BASIC to call in place of each block of `REM #` lines.
pub fn compile_blocks(sources: &mut Sources, blocks: &Blocks, options: &Options) -> Compilation {
    let basic = options.basic.as_ref();
    if let Some(built) = basic.and_then(|basic| standalone(sources, blocks, basic, options)) {
        return built;
    }
    let texts: Vec<Span> = blocks.all.iter().flat_map(|block| block.lines.clone()).collect();
    let has_headers = blocks.is_imported || sees_headers(sources, &texts, options);
    let mut forth = Forth::for_program(options.clone(), has_headers, !options.tests);
    forth.foresee(sources, &texts);
    on_own_machine(forth, sources, |forth, host| {
        let mut entrances = Vec::new();
        for (index, block) in blocks.all.iter().enumerate() {
            let name = format!("(block {})", index + 1);
            entrances.push(Entrance::Block(forth.read_block(host, &name, &block.lines)?));
        }
        ship(forth.interpreted(host), entrances)
    })
}

/// Builds a µSource program that makes its dictionary as it runs, if it is one that should.
fn standalone(
    sources: &mut Sources,
    blocks: &Blocks,
    basic: &BasicUse,
    options: &Options,
) -> Option<Compilation> {
    let (forth, mut is_built) = (Forth::for_program(options.clone(), false, false), true);
    let compilation = on_own_machine(forth, sources, |forth, host| {
        let built = standalone::build(forth, host, blocks, basic)?;
        is_built = built.is_some();
        Ok(built.unwrap_or_default())
    });
    is_built.then_some(compilation)
}

/// Runs the top level of Forth files on the host's machine. If they have an entry word, gives
/// the program that is then to be run on a fresh machine.
pub fn run(
    host: &mut Host,
    files: &[FileId],
    options: &Options,
) -> Result<Option<Image>, Interruption> {
    let (texts, is_guest) = (texts_of(host.sources, files), options.rules().guest);
    if options.resident || is_guest && has_entry(host.sources, &texts, options) {
        let Compilation { image, diagnostics, .. } = compile(host.sources, files, options);
        if !diagnostics.has_errors() {
            return Ok(Some(image));
        } else if options.resident {
            return Err(Interruption::Error(diagnostics));
        }
    }
    host.machine.load(&options.linked).map_err(Interruption::from)?;
    let has_headers = is_guest || sees_headers(host.sources, &texts, options);
    let mut forth = Forth::with_headers(options.clone(), has_headers);
    forth.foresee(host.sources, &texts);
    forth.session(host, |forth, host| {
        forth.read_files(host, files)?;
        match forth.entry_word(host) {
            Some(entry) if is_guest => forth.end_with(host, entry).map(|()| None),
            Some(entry) => {
                Ok(Some(ship(forth.interpreted(host), vec![Entrance::Main(entry)])?.image))
            }
            None => Ok(None),
        }
    })
}

/// The BASIC that loads plain files with these `texts`.
fn loader_use(texts: &[Span], options: &Options) -> BasicUse {
    const LOADER_SIZE: u16 = 0x100;
    let has_paging = options.model.description().memory.has_paging();
    let top = if has_paging { Bank::WINDOW } else { USER_GRAPHICS };
    let code = options.linked.areas();
    let end = PROGRAM_START + LOADER_SIZE;
    BasicUse {
        end: end.index(),
        halfway: Some(
            Plan::guest_origin([PROGRAM_START, top - BasicUse::STACK_IN_USE], &code).index(),
        ),
        ramtops: vec![top.index() - 1],
        may_use_top: has_paging || !code.is_empty(),
        code,
        texts: texts.to_vec(),
    }
}

fn texts_of(sources: &Sources, files: &[FileId]) -> Vec<Span> {
    files.iter().map(|&file| sources.file(file).span()).collect()
}

/// Whether an entry word is named, or is defined in µSource's way.
fn has_entry(sources: &Sources, texts: &[Span], options: &Options) -> bool {
    options.entry.is_some() || texts.iter().any(|&text| skim::defines(sources.text(text), "main"))
}

fn sees_headers(sources: &Sources, texts: &[Span], options: &Options) -> bool {
    texts.iter().any(|&text| skim::sees_headers(sources.text(text), options.rules()))
}

fn on_own_machine(
    mut forth: Forth,
    sources: &mut Sources,
    work: impl FnOnce(&mut Forth, &mut Host) -> Outcome<Compilation>,
) -> Compilation {
    let machine = &mut Machine::start(forth.options().model);
    let is_abandoned = &forth.options().is_abandoned.clone();
    let tstates = machine.description().timing.time_limit();
    let driver = &mut BuildDriver { tstates, is_abandoned };
    if let Some(blocks) = &forth.options().blocks {
        machine.mount_file(BLOCK_FILE, blocks.clone());
    }
    let loaded = machine.load(&forth.options().linked).map_err(Interruption::from);
    let built = loaded.and_then(|()| forth.session(&mut Host { sources, machine, driver }, work));
    let compilation = built.unwrap_or_else(|interruption| {
        let interruption = match interruption {
            Interruption::Stopped(Stop::Limit, diagnostic) => diagnostic
                .with_note(format!(
                    "a build runs for at most {TIME_LIMIT_SECONDS} emulated seconds"
                ))
                .with_help("what the program is to do when it runs belongs in `main`")
                .into(),
            other => other,
        };
        Compilation { diagnostics: interruption.into_diagnostics(), ..Compilation::default() }
    });
    let block_file = machine.take_changed_file(BLOCK_FILE).map(Vec::from);
    Compilation { printed: machine.take_output(), block_file, ..compilation }
}

/// The entry word, after the top level if that has been recorded. `text` is the first file's.
fn main_entrance(
    forth: &mut Forth,
    host: &mut Host,
    text: Option<Span>,
) -> Outcome<Option<Entrance>> {
    let (entry, options) = (forth.entry_word(host), forth.options());
    if !forth.is_recorded() {
        if entry.is_none() && !options.tests && options.linked.segments.is_empty() {
            let name = options.entry.as_deref().unwrap_or("main");
            let error = Diagnostic::error(format!("the program has no word `{name}` to start at"));
            return Err(error
                .with_help("define `main`, or name another word with `--entry`")
                .into());
        }
        return Ok(entry.map(Entrance::Main));
    }
    let is_library = options.dictionary || !options.exports.is_empty();
    if let Some(entry) = entry {
        forth.end_with(host, entry)?;
    }
    if forth.is_idle() && is_library {
        return Ok(None);
    }
    let top_level =
        forth.finish_top_level(host, "(top level)", text.map(|text| text.slice(0..0)))?;
    Ok(Some(Entrance::Main(top_level)))
}
