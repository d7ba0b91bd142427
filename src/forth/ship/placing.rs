//! Where a built program's code, data and stacks go.

use rustc_hash::FxHashSet;

use super::housing::house;
use super::reach::Reach;
use super::test_checks::GUARD;
use crate::forth::backend::Optimisation;
use crate::forth::dictionary::{Kind, Workbench};
use crate::forth::fault::{Fault, Outcome};
use crate::forth::library::Library;
use crate::forth::memory::{Plan, Variable};
use crate::image::{Area, Bank, Image, Reservation, Segment, gaps};
use crate::source::Diagnostic;
use crate::z80::Address;

/// The bytes of each stack: a quarter of the free memory, within these bounds.
const STACK_SIZES: std::ops::RangeInclusive<usize> = 0x100..=0x1000;
/// The data stack and return stack of a resident FIG system. The first can grow into free memory.
const THREADED_STACKS: [usize; 2] = [0x100, 0x400];
/// Leaves BASIC room for a loader.
const LOWEST_CODE: usize = 0x6000;
/// Left after a saved dictionary, for the words that use HERE as a buffer.
const GUEST_MARGIN: u16 = 0x100;

/// The room that a program's code takes.
#[derive(Clone, Copy, Debug)]
pub struct Extent {
    pub start: Address,
    pub len: usize,
    /// The RAM that it needs after data space, if it is in ROM.
    pub scratch_len: usize,
    /// Whether anything can run it, so that it needs stacks.
    pub has_entrances: bool,
    /// Where its RAM begins, if that is above the stacks and not at the end of data space.
    pub raised_to: Option<Address>,
}

/// Where code most likely goes.
pub fn first_choice(bench: &Workbench) -> Address {
    bench.memory.target().rom.as_ref().map_or(bench.here(), |rom| Address(rom.start as u16))
}

/// Where `len` bytes go that are to leave the end of data space free, unless Forth is a guest.
pub fn raise(len: usize, bench: &Workbench) -> Option<Address> {
    let start = top_for(bench.here().index() + len, bench).saturating_sub(len);
    (!bench.options.rules().guest).then_some(Address(start as u16))
}

/// Where `len` bytes of code go. A guest's keep away from the end of data space if `is_here_used`.
pub fn place_code(len: usize, is_here_used: bool, bench: &Workbench) -> Outcome<Address> {
    let here = bench.here();
    let (memory, target) = (&*bench.memory, bench.memory.target());
    let start = if let Some(rom) = &target.rom {
        let free = gaps(rom.clone(), memory.taken());
        free.into_iter().find(|gap| gap.len() >= len).map(|gap| gap.start)
    } else if bench.options.rules().guest {
        let (stack, has_headers) =
            (guest_stack_floor(memory.plan()), bench.dictionary.headers().is_some());
        let free =
            gaps(LOWEST_CODE..target.ram.end, memory.taken().chain([stack..here.index(); 1]));
        let fits = |gap: &&Area| gap.len() >= len;
        let below =
            free.iter().rev().filter(fits).find(|gap| gap.end <= stack).map(|gap| gap.end - len);
        let after = (here + if has_headers { GUEST_MARGIN } else { 0 }).index();
        let above = free
            .iter()
            .find(|gap| gap.end >= gap.start.max(after) + len)
            .map(|gap| gap.start.max(after));
        let keeps_here_free = is_here_used || (has_headers && !bench.options.dictionary);
        let highest = free.iter().rfind(fits).map(|gap| gap.end - len);
        if let Some(basic) = bench.options.basic.as_ref().filter(|_| keeps_here_free) {
            let dictionary = memory.plan().origin.index()..here.index();
            return house(len, &[dictionary], false, basic, bench.sources);
        }
        if keeps_here_free { below.or(highest) } else { above.or(below) }
    } else {
        (here.index() + len + 2 * STACK_SIZES.start() <= memory.plan().end).then_some(here.index())
    };
    start.map(|start| Address(start as u16)).ok_or_else(|| too_large(here, len, bench))
}

pub fn too_large(here: Address, code: usize, bench: &Workbench) -> Fault {
    let data = (here - bench.memory.plan().origin.0).index();
    let is_in_rom = bench.memory.target().rom.is_some();
    let place = match (is_in_rom, bench.options.is_paged) {
        (true, _) => "the ROM",
        (false, true) => "the memory below C000h, as it must with its stacks if it pages",
        (false, false) => "memory",
    };
    let message = format!(
        "the program does not fit in {place}: it has {code} bytes of code and {data} of data"
    );
    let is_small = bench.options.optimisation == Optimisation::Size;
    let help = match (is_small, !is_in_rom && bench.memory.could_start_lower()) {
        (false, false) => "`-Os` makes smaller code",
        (false, true) => "`-Os` makes smaller code, and a first line `$6200 org` gives more room",
        (true, true) => "a first line `$6200 org` gives more room",
        (true, false) => return Diagnostic::error(message).into(),
    };
    Diagnostic::error(message).with_help(help).into()
}

/// Where HERE is when the program starts.
fn free_memory(code: Extent, bench: &Workbench) -> usize {
    match (bench.memory.target().rom.is_some(), bench.options.rules().guest) {
        _ if code.raised_to.is_some() => bench.here().index(),
        (true, _) => bench.here().index() + code.scratch_len,
        (false, true) => bench.here().index(),
        (false, false) => code.start.index() + code.len,
    }
}

/// The data stack and the return stack. For tests, a guard lies between the first and its bound.
pub fn stacks(code: Extent, bench: &Workbench) -> Outcome<(Area, Area)> {
    let free = free_memory(code, bench);
    let top = code.raised_to.map_or_else(|| top_for(free, bench), |start| start.index());
    let (data, returns) =
        stacks_between(free, top, bench).ok_or_else(|| too_large(bench.here(), code.len, bench))?;
    let guard = if bench.options.tests { GUARD.len() } else { 0 };
    Ok((data.start..data.end - guard, returns))
}

/// The end of the free memory that follows data space.
pub fn end_of_free_memory(code: Extent, bench: &Workbench) -> Outcome<usize> {
    let here = bench.here();
    Ok(match (code.raised_to, bench.options.rules().guest) {
        (Some(_), _) => stacks(code, bench)?.0.start,
        (None, true) if code.start >= here => code.start.index(),
        (None, true) => bench.memory.plan().end,
        (None, false) => here.index(),
    })
}

/// Adds data and stacks to `image`, tells the library where they are, and gives any bytes that
/// must follow the `code`.
pub fn add_data_and_stacks(
    image: &mut Image,
    code: Extent,
    reach: &Reach,
    library: &mut Library,
    bench: &mut Workbench,
) -> Outcome<Vec<u8>> {
    let (here, is_guest) = (bench.here(), bench.options.rules().guest);
    let is_in_rom = bench.memory.target().rom.is_some();
    // A guest sets its few variables up when it starts, so its image can begin with a header.
    let lowest = match (bench.options.tests, is_guest) {
        (true, _) => Address(bench.memory.plan().system_in_use().start as u16),
        (false, true) => bench.memory.plan().origin,
        (false, false) => lowest_used(reach, bench),
    };
    let (data, code_end) = (lowest.index()..here.index(), code.start.index() + code.len);
    let free = free_memory(code, bench);
    let (data_stack, return_stack) = stacks(code, bench)?;
    for (variable, value) in [
        (Variable::Here, free),
        (Variable::Limit, data_stack.start),
        (Variable::EmptyStack, data_stack.end),
        (Variable::Handler, 0),
        (Variable::ExitSp, 0),
    ] {
        bench.memory.variables().set(bench.machine, variable, value as u16);
    }
    let mut copy = bench.machine.read(lowest, data.len());
    copy.truncate(copy.iter().rposition(|&byte| byte != 0).map_or(1, |last| last + 1));
    for (name, value) in [
        ("data-stack", data_stack.end),
        ("stack-floor", data_stack.start),
        ("return-stack", return_stack.end),
        ("data-start", data.start),
        ("data-size", data.len()),
        ("data-copy", code_end),
        ("data-copy-size", copy.len()),
        ("first-here", here.index()),
        ("first-latest", bench.dictionary.latest().index()),
    ] {
        let constant = library.word(name, bench)?;
        bench.dictionary.set_kind(constant, Kind::Constant(value as u16));
    }
    image.forth_stack = Some(Address(data_stack.end as u16));
    if code.has_entrances && bench.options.basic.is_none() {
        reserve(image, data_stack.start..if is_guest { data.start } else { return_stack.end });
    }
    if !is_in_rom || bench.options.tests {
        add_data(image, data, bench);
    } else {
        reserve(image, data.start..free);
    }
    // Only the image's HERE is beyond the code. The last word's data still ends where it did.
    bench.memory.set_here(bench.machine, here);
    // Tests start with their data in place, and only an entrance would copy it.
    if !is_in_rom || bench.options.tests && !code.has_entrances {
        return Ok(Vec::new());
    }
    let has_room = place_code(code.len + copy.len(), false, bench)? == code.start;
    if has_room { Ok(copy) } else { Err(too_large(here, code.len, bench)) }
}

fn add_data(image: &mut Image, data: Area, bench: &Workbench) {
    for area in gaps(data, [bench.memory.adopted(); 1]) {
        let (start, name) = (Address(area.start as u16), Some("Forth data".into()));
        image
            .segments
            .push(Segment { name, ..Segment::new(start, bench.machine.read(start, area.len())) });
    }
}

/// Where a guest's data stack ends, if the code is to lie below it.
fn guest_stack_floor(plan: &Plan) -> usize {
    let empty = plan.stack.end;
    let size =
        (empty.saturating_sub(LOWEST_CODE) / 4).clamp(*STACK_SIZES.start(), *STACK_SIZES.end());
    empty.saturating_sub(size).max(plan.stack.start)
}

/// The top of the memory that is used, from `free` up. Where it can, it stays clear of memory that
/// a program may page out.
fn top_for(free: usize, bench: &Workbench) -> usize {
    let (end, paged) = (bench.memory.plan().end, Bank::WINDOW.index());
    let is_unpaged =
        bench.options.model.description().memory.has_paging() && free + STACK_SIZES.end() <= paged;
    if bench.options.is_paged || is_unpaged && !is_threaded(bench) { end.min(paged) } else { end }
}

/// The data stack and the return stack, which take the top of the memory from `free` to `top`.
fn stacks_between(free: usize, top: usize, bench: &Workbench) -> Option<(Area, Area)> {
    let plan = bench.memory.plan();
    if bench.options.rules().guest {
        return Some((guest_stack_floor(plan)..plan.stack.end, 0..0));
    }
    if is_threaded(bench) {
        let [data, returns] = THREADED_STACKS;
        let floor = top - data - returns;
        return (floor >= free).then(|| (floor..floor + data, top - returns..top));
    }
    let size = (top.checked_sub(free)? / 4).clamp(*STACK_SIZES.start(), *STACK_SIZES.end()) & !1;
    (top >= free + 2 * size).then(|| (top - 2 * size..top - size, top - size..top))
}

fn is_threaded(bench: &Workbench) -> bool {
    bench.options.resident && bench.options.rules().is_fig
}

/// The lowest byte of the system area that the program needs.
fn lowest_used(reach: &Reach, bench: &Workbench) -> Address {
    let (dictionary, memory) = (&*bench.dictionary, &*bench.memory);
    let mut values: FxHashSet<u16> = FxHashSet::default();
    for &word in reach.words() {
        values.extend(dictionary.literals(word).map(|(value, _)| value));
        values.extend(dictionary.values_in_assembly(word));
    }
    let mut held = memory.stored_cells(bench.machine);
    held.extend(&values);
    let is_held =
        |string: &&Area| (string.start..string.end).any(|address| held.contains(&(address as u16)));
    let strings = memory.strings().kept().iter().filter(is_held);
    let variables =
        memory.variables().all().iter().copied().filter(|start| values.contains(&start.0));
    let with_tokens = reach.executed().iter().chain(reach.lost());
    // Headers lie below tokens, and BASE is kept so that the data is never empty.
    let headers = dictionary.headers().map(|_| Address(memory.plan().system_in_use().start as u16));
    variables
        .chain(strings.map(|string| Address(string.start as u16)))
        .chain(with_tokens.filter_map(|&word| dictionary.entry(word).token))
        .chain(headers)
        .chain(memory.variables().address(Variable::Base))
        .min()
        .unwrap_or(memory.plan().origin)
}

fn reserve(image: &mut Image, area: Area) {
    let start = Address(area.start as u16).into();
    let reservation = Reservation { start, len: area.len(), origin: None, section: None };
    image.reserved.extend((!area.is_empty()).then_some(reservation));
}
