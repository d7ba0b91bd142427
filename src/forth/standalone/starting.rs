//! Has a built program find room for its stack and dictionary when Forth starts, as the cartridge
//! does.

use crate::basic::sysvars::CHANNELS;
use crate::forth::dictionary::{Kind, Workbench};
use crate::forth::fault::{Exception, Outcome};
use crate::forth::ir::{Op, WordId};
use crate::forth::library::Library;
use crate::forth::memory::{GUEST_VARIABLES, no_room};
use crate::forth::options::BasicUse;
use crate::image::{Area, gaps};
use crate::z80::Address;

const MEMORY_END: usize = 0xffff;

/// Where the dictionary that `STACK top` starts must end.
pub fn stack_limit(top: u16, basic: &BasicUse) -> Result<u16, Exception> {
    let origin = Address(top) + 1;
    let empty = origin.index().saturating_sub(GUEST_VARIABLES.into());
    let free = gaps(basic.end..MEMORY_END, basic.code.iter().cloned());
    let room = free.into_iter().find(|gap| gap.start < empty && origin.index() < gap.end);
    room.map(|gap| gap.end as u16).ok_or_else(|| no_room(Some(origin)))
}

/// Gives the library's `begin-afresh` its steps, for a program whose own code is in `housed`, and
/// gives that word.
pub fn write_start(
    housed: &Area,
    basic: &BasicUse,
    has_outer_returns: bool,
    library: &mut Library,
    bench: &mut Workbench,
) -> Outcome<WordId> {
    let taken = basic.code.iter().chain([housed]).cloned();
    let mut free = gaps(CHANNELS.index()..MEMORY_END, taken);
    free.retain(|gap| gap.end > basic.end && basic.ramtops.iter().any(|&top| gap.start < top));
    let mut call = |name| library.word(name, bench).map(Op::Call);
    let literal = |address: usize| Op::Literal(address as u16);
    let above = free.iter().find(|gap| gap.start == housed.end);
    let mut ops =
        match above.filter(|_| [housed.start, housed.end].map(Some).contains(&basic.halfway)) {
            // The code is the first part of the dictionary, as in a run, or lies just below it.
            Some(above) => [housed.start, above.start, above.end].map(literal).to_vec(),
            None => {
                // Otherwise the stack is to lose nothing by it.
                let mut ops = vec![literal(housed.len() / 2), call("usual-origin")?];
                if let [only] = &free[..] {
                    ops.push(literal(only.end));
                } else {
                    let bounds = free.iter().flat_map(|gap| [gap.start, gap.end]).chain([0]);
                    let table = bounds.flat_map(|bound| (bound as u16).to_le_bytes()).collect();
                    ops.extend([Op::Bytes(table), call("among-gaps")?]);
                }
                ops.push(call("with-stack")?);
                ops
            }
        };
    if has_outer_returns {
        ops.push(call("outer-clear")?);
    }
    ops.push(call("begin-at")?);
    let start = library.word("begin-afresh", bench)?;
    bench.dictionary.redefine(start, Kind::Called, ops);
    Ok(start)
}
