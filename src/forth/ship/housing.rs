//! Finds a place for a µSource program's own code. Under the cartridge that took none of the
//! memory that the program uses as it likes.

use crate::basic::sysvars::{CHANNELS, USER_GRAPHICS};
use crate::forth::fault::Outcome;
use crate::forth::options::BasicUse;
use crate::image::{Area, gaps};
use crate::source::{Diagnostic, Sources, addresses_in};
use crate::z80::Address;

/// For BASIC's variables, and for the machine stack.
const WORKING_ROOM: usize = 0x400;
/// Left on each side of a dictionary, and after an address that the program mentions.
const MARGIN: usize = 0x800;
/// An address this near the top of memory may be that of something that reaches it.
const LARGE_TABLE: usize = 0x4000;
/// One further below may still be that of a copy of the screen.
const BUFFER: usize = 0x1c00;

/// Where `len` bytes go: where a run has its dictionary, if that is known and they are all that is
/// there; just below it if it `grows` by more than its words, so that it ends no higher than the
/// run's. Otherwise at the top of BASIC's memory, or before its start if the program may have a use
/// of its own for the top and has not placed its stack, or else wherever there is room.
pub fn house(
    len: usize,
    dictionaries: &[Area],
    grows: bool,
    basic: &BasicUse,
    sources: &Sources,
) -> Outcome<Address> {
    let (top, clears) = (basic.ramtops[0] + 1, &basic.ramtops[1..]);
    let stacks = clears.iter().map(|&ramtop| ramtop.saturating_sub(WORKING_ROOM)..ramtop + 1);
    let widened = |area: &Area| area.start.saturating_sub(MARGIN)..area.end + MARGIN;
    let owned = basic.code.iter().cloned().chain(stacks).chain(dictionaries.iter().map(widened));
    let owned: Vec<Area> = owned.filter(|area| area.end > CHANNELS.index()).collect();
    let free = CHANNELS.index()..USER_GRAPHICS.index();
    let lines = basic.texts.iter().flat_map(|&text| sources.text(text).lines());
    let mentioned: Vec<Area> = lines.filter_map(|line| addresses_in(line, &free)).collect();
    let with_mentioned = |size: usize| -> Vec<Area> {
        mentioned.iter().map(|it| it.start..it.end + size).chain(owned.iter().cloned()).collect()
    };

    let basic_end = basic.end + WORKING_ROOM;
    let low = |taken: &[Area]| {
        let starts = taken.iter().map(|area| area.start).chain([top]);
        starts.min().filter(|&lowest| basic_end + len <= lowest).map(|_| CHANNELS.index())
    };
    let high = |taken: &[Area]| {
        let free = gaps(basic_end..top, taken.iter().cloned());
        free.into_iter().rfind(|gap| gap.len() >= len + WORKING_ROOM).map(|gap| gap.end - len)
    };
    let is_top = |start: &usize| start + len == top && !basic.may_use_top;
    let wary = with_mentioned(MARGIN);
    let is_clear = |&start: &usize| {
        let taken = with_mentioned(if grows { BUFFER } else { MARGIN });
        let free = gaps(basic_end..top.saturating_sub(WORKING_ROOM), taken);
        dictionaries.is_empty() && free.iter().any(|gap| gap.start < start && start + len < gap.end)
    };
    let halfway = basic.halfway.map(|start| if grows { start.saturating_sub(len) } else { start });
    let start = halfway.filter(is_clear).or(high(&with_mentioned(LARGE_TABLE)).filter(is_top));
    // The data stack has all that is below a dictionary, and the user all that is above a CLEAR.
    let data_stack = dictionaries.iter().map(|area| 0..area.start).max_by_key(|area| area.end);
    let cleared = clears.iter().copied().chain([top.saturating_sub(MARGIN)]).map(|it| it..top);
    let above_stack = data_stack.clone().and_then(|stack| {
        high(&Vec::from_iter(with_mentioned(BUFFER).into_iter().chain(cleared).chain([stack])))
    });
    let anywhere = |taken: &[Area]| match data_stack {
        Some(_) => {
            let free = gaps(basic_end..top, taken.iter().cloned());
            free.iter()
                .find(|gap| gap.len() >= len + WORKING_ROOM)
                .map(|gap| gap.start + WORKING_ROOM)
        }
        None => high(taken),
    };
    let start = start.or(above_stack).or(low(&wary)).or(anywhere(&wary));
    let start = start.or(low(&owned)).or(anywhere(&owned));
    start.map(|start| Address(start as u16)).ok_or_else(|| {
        let message = format!("the program does not fit in memory: it has {len} bytes of code");
        Diagnostic::error(message).with_help("`-Os` makes smaller code").into()
    })
}
