//! Makes each test's code, and what it starts from. Its own code is plain; the words that it calls
//! are the program's.

use super::test_checks::{Side, TestStack, UNREHEARSED};
use super::underflow::Needs;
use crate::forth::backend::{Code, Generator};
use crate::forth::dictionary::{Dictionary, Workbench};
use crate::forth::fault::Outcome;
use crate::forth::ir::{Body, Op, Primitive, Step, WordId};
use crate::forth::library::Library;
use crate::forth::outer::{CompiledTest, Marks, renew_tokens};
use crate::image::{
    Area, Bypass, Check, CheckAction, Image, Segment, Symbol, SymbolKind, TestCase,
};
use crate::source::{Diagnostic, Span};
use crate::z80::Address;

/// The library's routines that a test calls at its `T{`, `->` and `}T`.
fn routines(library: &mut Library, bench: &mut Workbench) -> Outcome<[WordId; 3]> {
    let mut routine = |name| library.word(name, bench);
    Ok([routine("open-test")?, routine("divide-test")?, routine("sum-results")?])
}

/// The words that `tests` call.
pub fn tested_words(
    tests: &[CompiledTest],
    library: &mut Library,
    bench: &mut Workbench,
) -> Outcome<Vec<WordId>> {
    if tests.is_empty() {
        return Ok(Vec::new());
    }
    let routines = routines(library, bench)?;
    let uses = tests.iter().flat_map(|test| bench.dictionary.word(test.word).references());
    Ok(uses.map(|(word, _)| word).chain(routines).collect())
}

/// Where tests find what they need.
#[derive(Clone, Copy)]
pub struct TestPlaces<'a> {
    /// Each test goes in the first that it fits.
    pub areas: &'a [Area],
    pub stack: TestStack,
    /// The end of the free memory after data space.
    pub free_end: usize,
}

/// Fails any test that runs past the end of one of the user's words in `code`.
pub fn fence_checks(code: &Code, dictionary: &Dictionary) -> impl Iterator<Item = Check> {
    code.fences.iter().filter_map(|&(word, at)| {
        Some(Check {
            at: at.into(),
            action: CheckAction::Fail(format!("`{}` has run past its end", dictionary.name(word))),
            span: dictionary.word(word).span?,
            expansion: None,
            test: None,
            bypass: Bypass::default(),
        })
    })
}

/// Adds `tests` to `image`.
pub fn add_tests(
    tests: &[CompiledTest],
    TestPlaces { areas, stack, free_end }: TestPlaces,
    image: &mut Image,
    generator: &Generator,
    library: &mut Library,
    bench: &mut Workbench,
) -> Outcome {
    let [open, divide, sum] = routines(library, bench)?;
    let (marks, mut needs) = (Marks::new(library, bench)?, Needs::default());
    let mut loaded = bench.machine.read(Address(0), bench.here().index());
    loaded.resize(free_end, 0);
    let mut used = vec![0; areas.len()];
    for test in tests {
        let call = |word| Step { op: Op::Call(word), span: Some(test.span) };
        let mut steps = [&[call(open)], bench.dictionary.steps(test.word), &[call(sum)]].concat();
        renew_tokens(&mut steps, bench);
        number_steps(test.word, &steps, bench.dictionary);
        let (area, code) = generate(test, areas, generator, bench.dictionary)?;
        used[area] = used[area].max(code.bytes.len());
        let entry = code.entries[0];
        let end = entry + (code.parts[0].len - 1);

        let mut expect = |at: Address, span: Option<Span>, action: CheckAction| {
            image.checks.push(Check {
                at: at.into(),
                action,
                span: span.unwrap_or(test.span),
                expansion: None,
                test: Some(image.tests.len()),
                bypass: Bypass::default(),
            });
        };
        for placement in code.placements.iter().skip(1) {
            let (at, index) = (placement.start.address, placement.span.start as usize);
            let (before, Step { op, span }) = (&steps[index - 1].op, &steps[index]);
            // The check after a call also shows that the call came back to its place.
            let follows_call = matches!(before, Op::Call(_) | Op::Primitive(Primitive::Execute));
            let side = match *op {
                Op::Call(word) if word == divide => Some(Side::Actual),
                Op::Call(word) if word == sum => Some(Side::Expected),
                _ => None,
            };
            let cells = needs.of(op, bench.dictionary);
            if cells > 0 || side.is_some() || follows_call && index > 1 {
                expect(at, *span, stack.holds(cells));
            }
            if let Some(side) = side {
                expect(at, *span, stack.is_guarded(side));
            }
            if *op == Op::Call(marks.assume) {
                expect(at, *span, stack.is_as_rehearsed());
            } else if *op == Op::Call(marks.astray) {
                expect(at, *span, CheckAction::Fail(UNREHEARSED.into()));
            }
        }
        expect(end, None, stack.has_kept_results());
        expect(end, None, stack.comparison());

        let mut setup = data_at(test, &loaded, bench);
        setup.extend([stack.guard(), Segment::new(entry, code.bytes)]);
        let (name, span) = (test.name.clone(), test.span);
        image.tests.push(TestCase {
            name,
            span,
            entry: entry.into(),
            end: end.into(),
            setup,
            ..TestCase::default()
        });
    }
    for (area, size) in areas.iter().zip(used).filter(|(_, size)| *size > 0) {
        let (start, name) = (Address(area.start as u16), Some("Forth tests".into()));
        image.segments.push(Segment { name, ..Segment::new(start, vec![0; size]) });
        let kind = SymbolKind::Word { size: size as u16 };
        image.symbols.push(Symbol::new("(test)", start.0, kind, None));
    }
    Ok(())
}

/// Gives `word` these steps with their indexes for spans, so that its placements say where each is.
fn number_steps(word: WordId, steps: &[Step], dictionary: &mut Dictionary) {
    let number = |(index, step): (u32, &Step)| Step {
        op: step.op.clone(),
        span: Some(Span::new(index, index)),
    };
    dictionary.set_body(word, Body::Steps((0..).zip(steps).map(number).collect()));
}

/// The index of the first of `areas` that `test` fits, and its code there.
fn generate(
    test: &CompiledTest,
    areas: &[Area],
    generator: &Generator,
    dictionary: &Dictionary,
) -> Outcome<(usize, Code)> {
    for (index, area) in areas.iter().enumerate() {
        let start = Address(area.start as u16);
        match generator.generate_plain_once(dictionary.words(), test.word, start) {
            Ok(code) if code.bytes.len() <= area.len() => return Ok((index, code)),
            _ => {}
        }
    }
    let error = Diagnostic::error("the program leaves no room for a test as large as this");
    Err(error.at(test.span).with_help("divide it into smaller tests").into())
}

/// What must be written over the `loaded` memory to make it as it stood at `test`. The tokens that
/// it can use stay, since they now lead to the program's code.
fn data_at(test: &CompiledTest, loaded: &[u8], bench: &Workbench) -> Vec<Segment> {
    let stays = |address: Address| {
        bench.dictionary.word_with_token_over(address).is_some_and(|word| word < test.word)
            || bench.memory.variables().is_machine_state(address)
    };
    let mut changes: Vec<Segment> = Vec::new();
    for (address, old) in test.data.lost_in(loaded).filter(|&(address, _)| !stays(address)) {
        match changes.last_mut() {
            Some(last) if last.end() == address.index() => last.bytes.push(old),
            _ => changes.push(Segment::new(address, vec![old])),
        }
    }
    changes
}
