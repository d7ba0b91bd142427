//! The steps from an interpreted program to its image.

use super::entrances::{self, Entrance, Stub};
use super::listing::listing_with_inlined;
use super::pages::Pointers;
use super::patching::check_patches_no_thread;
use super::placing::{add_data_and_stacks, end_of_free_memory, stacks};
use super::program_code::{Known, ProgramCode};
use super::reach::Reach;
use super::resident::Resident;
use super::test_area::{keep_data_of, needs_of, show_as_never_run, squeeze_in};
use super::test_checks::TestStack;
use super::test_code::{TestPlaces, add_tests, fence_checks, tested_words};
use super::underflow::check_starts_empty;
use crate::forth::backend::Optimisation;
use crate::forth::definition::fill_in_assembly;
use crate::forth::dictionary::Workbench;
use crate::forth::emulation::{checked_code, describe};
use crate::forth::fault::Outcome;
use crate::forth::ir::{Effect, WordId};
use crate::forth::library::Library;
use crate::forth::options::Compilation;
use crate::forth::outer::Interpreted;
use crate::image::Segment;
use crate::source::Diagnostic;
use crate::z80::Address;

/// Builds the program that has these ways in.
pub fn ship(made: Interpreted, entrances: Vec<Entrance>) -> Outcome<Compilation> {
    ship_with(made, entrances, &Pointers::default())
}

/// Builds a system that needs no host.
pub fn ship_resident(made: Interpreted, system: Resident) -> Outcome<Compilation> {
    ship_with(made, vec![Entrance::Main(system.start)], &system.pointers)
}

fn ship_with(
    mut made: Interpreted,
    mut entrances: Vec<Entrance>,
    pointers: &Pointers,
) -> Outcome<Compilation> {
    if let [Entrance::Main(first) | Entrance::Block(first)] = entrances[..] {
        check_starts_empty(first, made.bench.dictionary)?;
    }
    let mut compilation = Compilation::default();
    entrances.extend(entrances::exported(&made.bench, &mut compilation.exports));
    entrances.extend(entrances::initialising(&entrances, &made.bench)?);
    let stubs = entrances.into_iter().map(|way| Stub::new(way, made.library, &mut made.bench));
    let mut stubs = stubs.collect::<Outcome<Vec<_>>>()?;
    keep_data_of(made.tests, &mut made.bench)?;
    let (mut entered, mut reach, mut refusal) =
        choose_words(&stubs, pointers, Wanted::All, &mut made)?;
    check_strings_last(&reach, &made.bench)?;
    check_patches_no_thread(&reach, &made.bench)?;
    use_shipped_forms(&reach, made.library, &mut made.bench)?;
    let mut area = made.code.in_dictionary(made.bench.dictionary).cloned().unwrap_or_default();
    let needs = needs_of(made.tests, &made.bench)?;
    if let Some(lowest) = made.tests.iter().map(|test| test.data.here()).min()
        && needs.keeps_here
    {
        // What a guest's dictionary has after a test is free memory to that test.
        let dictionary = &*made.bench.dictionary;
        area.disuse_from(lowest, dictionary.ids().filter(|&word| dictionary.is_users(word)));
    }
    // The words in such a dictionary check the stack, so the top level does too.
    let is_checked = made.bench.options.basic.is_some() && made.bench.dictionary.holds_code();
    let checked = is_checked.then(|| checked_code("out-of-stack", made.library, &mut made.bench));
    let known = Known {
        generator: area.generator(),
        stack_check: checked.transpose()?.and_then(|options| options.stack_check),
    };
    let roomy = |stubs: &[Stub], entered: &[WordId], reach: &Reach, bench: &Workbench| {
        let program = ProgramCode::generate(stubs, entered, needs, known, reach, bench)?;
        let test_areas = Vec::from_iter(program.test_area());
        Outcome::Ok((program, test_areas))
    };
    let mut left_out = Vec::new();
    let (mut program, test_areas) = match roomy(&stubs, &entered, &reach, &made.bench) {
        // Every word with an entry of its own can take more room than the program does.
        Err(_) if !made.tests.is_empty() => {
            stubs.retain(|stub| !stub.is_main());
            let all = reach;
            (entered, reach, refusal) = choose_words(&stubs, pointers, Wanted::Tested, &mut made)?;
            left_out = all.words_not_in(&reach);
            roomy(&stubs, &entered, &reach, &made.bench)
                .or_else(|_| squeeze_in(&stubs, &entered, needs, known, &reach, &made.bench))?
        }
        whole => whole?,
    };

    let Interpreted { ref mut bench, library, tests, .. } = made;
    let entry = |word| program.entry(word);
    let mut bytes =
        entrances::encode(&stubs, program.start, entry, bench.dictionary, &mut compilation);
    redirect_tokens(&program, &reach, refusal, bench);
    let pages = pointers.fill(&program, bench)?;

    let image = &mut compilation.image;
    image.model = bench.options.model;
    let after_code = add_data_and_stacks(image, program.extent(), &reach, library, bench)?;
    let origin = program.origin();
    image.checks = fill_in_assembly(&mut program.code, origin, &program.generator, bench)?;
    image.checks.extend(fence_checks(&program.code, bench.dictionary));
    bytes.extend(program.code.bytes.iter().chain(&after_code));
    bytes.extend(pages.into_bytes(program.extent(), bench)?);
    if !bytes.is_empty() {
        let name = Some("Forth code".into());
        image.segments.push(Segment { name, ..Segment::new(program.start, bytes) });
    }
    area.note(&program.code);
    if let Some((start, mut code)) = program.overflow.take() {
        image.checks.extend(fill_in_assembly(&mut code, start, &program.generator, bench)?);
        area.note(&code);
        let name = Some("Forth code".into());
        image.segments.push(Segment { name, ..Segment::new(start, code.bytes) });
    }
    describe(image, area, bench.dictionary, bench.memory, bench.machine);
    if !tests.is_empty() {
        let stack = TestStack::new(stacks(program.extent(), bench)?.0);
        let free_end = end_of_free_memory(program.extent(), bench)?;
        let places = TestPlaces { areas: &test_areas, stack, free_end };
        add_tests(tests, places, image, &program.generator, library, bench)?;
        show_as_never_run(&left_out, stack.guard().start, image, bench.dictionary);
    }
    let listing = || listing_with_inlined(image, bench.sources, reach.words(), bench.dictionary);
    compilation.listing = bench.options.listing.then(listing);
    Ok(compilation)
}

/// Which of the user's words a build for tests has.
#[derive(Clone, Copy, PartialEq)]
enum Wanted {
    /// So that coverage can show those that no test reaches.
    All,
    Tested,
}

/// The words that need entries, in order; all that they reach; and the word that stands in for
/// those that cannot be shipped, if there are any.
fn choose_words(
    stubs: &[Stub],
    pointers: &Pointers,
    wanted: Wanted,
    made: &mut Interpreted,
) -> Outcome<(Vec<WordId>, Reach, Option<WordId>)> {
    let Interpreted { bench, library, tests, is_recorded, .. } = made;
    let mut entered: Vec<WordId> = stubs.iter().flat_map(Stub::words).collect();
    entered.extend(tested_words(tests, library, bench)?);
    entered.extend(pointers.near.iter().map(|pointer| pointer.word));
    let mut roots: Vec<WordId> =
        tests.iter().map(|test| test.word).chain(entered.clone()).collect();
    roots.extend(pointers.far.iter().map(|pointer| pointer.word));
    let mut reach = Reach::from_roots(&roots, bench)?;
    if bench.options.tests && wanted == Wanted::All {
        entered.extend(reach.add_untested(bench.dictionary));
    }
    let refusal =
        (!reach.lost().is_empty()).then(|| library.word("lost-action", bench)).transpose()?;
    reach.add_words_of(Reach::from_roots(refusal.as_slice(), bench)?);
    entered.extend(reach.executed().iter().chain(&refusal));
    // As in the cartridge's dictionary, each word gets code of its own for a map to show.
    let is_top_level = *is_recorded && bench.entry_word().is_none();
    if is_top_level && bench.options.optimisation != Optimisation::Size {
        entered.extend(reach.words().iter().filter(|&&word| bench.dictionary.is_users(word)));
    }
    entered.sort();
    entered.dedup();
    Ok((entered, reach, refusal))
}

/// Refuses a program that has the address of a string in the interpreter's buffers.
fn check_strings_last(reach: &Reach, bench: &Workbench) -> Outcome {
    let mut literals = reach.words().iter().flat_map(|&word| bench.dictionary.literals(word));
    let strings = bench.memory.strings();
    match literals.find(|(value, at)| at.is_some() && strings.is_transient(Address(*value))) {
        None => Ok(()),
        Some((_, at)) => {
            let error =
                Diagnostic::error("this is a top-level string that has not been kept").at(at);
            Err(error.with_help("put the string within a definition").into())
        }
    }
}

/// Changes the words that are one thing at build time and another in a built program.
fn use_shipped_forms(reach: &Reach, library: &mut Library, bench: &mut Workbench) -> Outcome {
    reach.words().iter().for_each(|&word| bench.dictionary.use_shipped_form(word));
    // What THROW leaves under a CATCH can be seen, so its callers must keep the stack whole.
    let reached = |name: &str| {
        let is_it = |&word: &WordId| {
            bench.dictionary.name(word) == name && !bench.dictionary.is_users(word)
        };
        reach.words().iter().copied().find(is_it)
    };
    if let (Some(throw), None) = (reached("throw"), reached("catch")) {
        let fatal = library.word("throw-uncaught", bench)?;
        bench.dictionary.set_body(throw, bench.dictionary.word(fatal).body.clone());
        bench.dictionary.set_effect(throw, Some(Effect::new(1, 0)));
    }
    Ok(())
}

/// Points each token at its word's new code.
fn redirect_tokens(
    program: &ProgramCode,
    reach: &Reach,
    refusal: Option<WordId>,
    bench: &mut Workbench,
) {
    bench.blank_tokens();
    let lost = reach.lost().iter().filter_map(|&word| Some((word, refusal?)));
    for (word, target) in lost.chain(reach.executed().iter().map(|&word| (word, word))) {
        if let Some(token) = bench.dictionary.entry(word).token {
            bench.resolve(token, program.entry(target));
        }
    }
}
