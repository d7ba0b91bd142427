//! Where tests go in a built program. They take turns in the same memory, which each fills as it
//! is set up, so there can be any number.

use super::entrances::Stub;
use super::placing::{Extent, stacks};
use super::program_code::{Known, ProgramCode, TestNeeds};
use super::reach::Reach;
use crate::basic::sysvars::{PRINTER_BUFFER, RAM_START};
use crate::forth::dictionary::{Dictionary, Workbench};
use crate::forth::fault::Outcome;
use crate::forth::ir::{Op, WordId};
use crate::forth::outer::CompiledTest;
use crate::image::{Area, Content, Image, Location, Placement, gaps};

/// The most that one step of plain code takes, and the most that its run-time routines do.
const STEP_SIZE: usize = 8;
const ROUTINES_SIZE: usize = 0x400;
/// The pixels of the screen's last third, which printing reaches last.
const LOW_SCREEN: Area = RAM_START.index() + 0x1000..RAM_START.index() + 0x1800;

/// What `tests` ask of the program's layout.
pub fn needs_of(tests: &[CompiledTest], bench: &Workbench) -> Outcome<TestNeeds> {
    let roots: Vec<WordId> = tests.iter().map(|test| test.word).collect();
    let reach = Reach::from_roots(&roots, bench)?;
    // Such a program may have kept `HERE` or `PAD` for later.
    let has_seen_here = bench.options.rules().was_threaded
        && bench.dictionary.headers().is_some()
        && !bench.options.resident;
    let keeps_here = has_seen_here
        || tests.iter().any(|test| test.has_used_here)
        || bench.dictionary.moves_data_space(reach.words(), bench.memory);
    Ok(TestNeeds { room: room_for(tests, bench.dictionary), keeps_here })
}

/// Room that is enough for any of `tests`.
fn room_for(tests: &[CompiledTest], dictionary: &Dictionary) -> usize {
    let size = |test: &CompiledTest| -> usize {
        let text = |op: &Op| if let Op::Bytes(bytes) = op { bytes.len() } else { 0 };
        dictionary.steps(test.word).iter().map(|step| STEP_SIZE + text(&step.op)).sum()
    };
    tests.iter().map(size).max().map_or(0, |largest| largest + ROUTINES_SIZE)
}

/// Makes data space as long as it was at any test, in case some has been given back since.
pub fn keep_data_of(tests: &[CompiledTest], bench: &mut Workbench) -> Outcome {
    let end = tests.iter().map(|test| test.data.here().index()).max().unwrap_or_default();
    if let missing @ 1.. = end.saturating_sub(bench.here().index()) {
        bench.append(&vec![0; missing])?;
    }
    Ok(())
}

/// The memory that a program with this `code` does not use, from the best to the worst.
fn spare_areas(code: Extent, bench: &Workbench) -> Outcome<Vec<Area>> {
    let (memory, description) = (&*bench.memory, bench.options.model.description());
    let (plan, target) = (memory.plan(), memory.target());
    // The program may use all from its variables up, as it runs.
    let own = [
        plan.system_in_use().start..plan.end,
        stacks(code, bench)?.0.start..plan.end,
        code.start.index()..code.start.index() + code.len,
    ];
    let taken = || memory.taken().chain(own.clone()).chain(target.rom.clone());
    let mut areas = gaps(target.ram.clone(), taken());
    areas.sort_by_key(|area| std::cmp::Reverse(area.len()));
    if description.has_sinclair_rom() {
        // With paging, the printer's buffer holds system variables.
        let buffer = PRINTER_BUFFER.index()..PRINTER_BUFFER.index() + 0x100;
        let borrowed = (!description.memory.has_paging()).then_some(buffer);
        areas.extend(borrowed.into_iter().chain([LOW_SCREEN]).flat_map(|area| gaps(area, taken())));
    }
    Ok(areas)
}

/// The code for a program that leaves no room for tests, and the areas that they can have instead.
/// As many of `entered` as fit go where code does, and the rest in spare memory.
pub fn squeeze_in(
    stubs: &[Stub],
    entered: &[WordId],
    needs: TestNeeds,
    known: Known,
    reach: &Reach,
    bench: &Workbench,
) -> Outcome<(ProgramCode, Vec<Area>)> {
    let (room, needs) = (needs.room, TestNeeds { room: 0, ..needs });
    let with =
        |count: usize| ProgramCode::generate(stubs, &entered[..count], needs, known, reach, bench);
    let counts: Vec<usize> = (1..=entered.len()).collect();
    let fitting = counts.partition_point(|&count| with(count).is_ok());
    let mut program = with(fitting)?;
    let mut areas = spare_areas(program.extent(), bench)?;
    if fitting < entered.len() && !program.add_overflow(&entered[fitting..], &mut areas, bench) {
        return with(entered.len()).map(|whole| (whole, areas));
    }
    // The machine stack may have to go below them.
    areas.iter_mut().for_each(|area| area.start = area.start.max(area.end.saturating_sub(room)));
    Ok((program, areas))
}

/// Places the lines of `words`, for which there was no room, `at` a byte that is never executed.
/// Coverage then counts them as not run.
pub fn show_as_never_run(
    words: &[WordId],
    at: Location,
    image: &mut Image,
    dictionary: &Dictionary,
) {
    for &word in words.iter().filter(|&&word| dictionary.is_users(word)) {
        let steps = dictionary.steps(word);
        let name = dictionary.word(word).span.filter(|_| steps.is_empty());
        let spans = steps.iter().filter_map(|step| step.span).chain(name);
        let place =
            |span| Placement { start: at, len: 1, content: Content::Code, span, expansion: None };
        image.placements.extend(spans.map(place));
    }
}
