//! Where a built program's code, data and stacks go.

use rustc_hash::FxHashSet;

use super::Program;
use crate::forth::Forth;
use crate::forth::cells::Cell;
use crate::forth::dictionary::Kind;
use crate::forth::fault::{Fault, Outcome};
use crate::forth::layout::{Area, gaps};
use crate::forth::options::Host;
use crate::forth::reach::Reach;
use crate::image::{Image, Reservation, Segment};
use crate::machine::Machine;
use crate::source::Diagnostic;
use crate::z80::Address;

/// The bytes of each stack: a quarter of the free memory, within these bounds.
const STACK_SIZES: std::ops::RangeInclusive<usize> = 0x100..=0x1000;
/// Leaves BASIC room for a loader.
const LOWEST_CODE: usize = 0x6000;
/// Left after a saved dictionary, for the words that use HERE as a buffer.
const GUEST_MARGIN: u16 = 0x100;
/// Where the 128K's pages begin.
const PAGED: usize = 0xc000;

impl Forth {
    /// Where code most likely goes.
    pub(super) fn first_choice(&self, here: Address) -> Address {
        self.target.rom.as_ref().map_or(here, |rom| Address(rom.start as u16))
    }

    /// Where `len` bytes of code go.
    pub(super) fn place_code(&self, here: Address, len: usize, reach: &Reach) -> Outcome<Address> {
        let taken = self.taken.iter().cloned();
        let start = if let Some(rom) = &self.target.rom {
            gaps(rom.clone(), taken).into_iter().find(|gap| gap.len() >= len).map(|gap| gap.start)
        } else if self.rules.guest {
            let stack = self.guest_stack_floor();
            let free =
                gaps(LOWEST_CODE..self.target.ram.end, taken.chain([stack..here.index(); 1]));
            let fits = |gap: &&Area| gap.len() >= len;
            let below = free
                .iter()
                .rev()
                .filter(fits)
                .find(|gap| gap.end <= stack)
                .map(|gap| gap.end - len);
            let after = (here + if self.has_headers { GUEST_MARGIN } else { 0 }).index();
            let above = free
                .iter()
                .find(|gap| gap.end >= gap.start.max(after) + len)
                .map(|gap| gap.start.max(after));
            let keeps_here_free = self.moves_data_space(&reach.words)
                || (self.has_headers && !self.options.dictionary);
            let highest = free.iter().rfind(fits).map(|gap| gap.end - len);
            if keeps_here_free { below.or(highest) } else { above.or(below) }
        } else {
            (here.index() + len + 2 * STACK_SIZES.start() <= self.layout.end)
                .then_some(here.index())
        };
        start.map(|start| Address(start as u16)).ok_or_else(|| self.too_large(here, len))
    }

    fn too_large(&self, here: Address, code: usize) -> Fault {
        let data = (here - self.layout.origin.0).index();
        let place = if self.target.rom.is_some() { "the ROM" } else { "memory" };
        let message = format!(
            "the program does not fit in {place}: it has {code} bytes of code and {data} of data"
        );
        let help = match self.rules.guest || self.target.rom.is_some() {
            true => "`-Os` makes smaller code",
            false => "`-Os` makes smaller code, and a first line `$6200 org` gives more room",
        };
        Diagnostic::error(message).with_help(help).into()
    }

    /// Adds data and stacks to `image`, tells the library where they are, and gives any bytes
    /// that must follow the code.
    pub(super) fn lay_out_memory(
        &mut self,
        host: &mut Host,
        program: &Program,
        reach: &Reach,
        image: &mut Image,
    ) -> Outcome<Vec<u8>> {
        let here = self.here(host.machine);
        // A guest sets its few variables up when it starts, so its image can begin with a header.
        let is_bare = self.rules.guest && !self.options.tests;
        let data = if is_bare { self.layout.origin } else { self.lowest_used(host.machine, reach) }
            .index()..here.index();
        let code_end = program.start.index() + program.len();
        let free = match self.target.rom {
            Some(_) => here.index() + usize::from(program.code.scratch_len),
            None if self.rules.guest => here.index(),
            None => code_end,
        };
        let (data_stack, return_stack) =
            self.stacks(free).ok_or_else(|| self.too_large(here, program.len()))?;
        self.set_first_cells(host.machine, free, &data_stack);
        let mut copy = host.machine.read(Address(data.start as u16), data.len());
        copy.truncate(copy.iter().rposition(|&byte| byte != 0).map_or(1, |last| last + 1));
        self.set_constants(
            host,
            &[
                ("data-stack", data_stack.end),
                ("return-stack", return_stack.end),
                ("data-start", data.start),
                ("data-size", data.len()),
                ("data-copy", code_end),
                ("data-copy-size", copy.len()),
                ("first-here", here.index()),
                ("first-latest", self.latest.index()),
            ],
        )?;
        image.forth_stack = Some(Address(data_stack.end as u16));
        if !program.stubs.is_empty() {
            reserve(
                image,
                data_stack.start..if self.rules.guest { data.start } else { return_stack.end },
            );
        }
        if self.target.rom.is_none() || self.options.tests {
            self.add_data(host.machine, data, image);
        } else {
            reserve(image, data.start..free);
        }
        match self.target.rom {
            None => Ok(Vec::new()),
            Some(_)
                if self.place_code(here, program.len() + copy.len(), reach)? == program.start =>
            {
                Ok(copy)
            }
            Some(_) => Err(self.too_large(here, program.len())),
        }
    }

    /// Gives the library's variables the values that a built program starts with.
    fn set_first_cells(&self, machine: &mut Machine, free: usize, data_stack: &Area) {
        for (cell, value) in [
            (Cell::Here, free),
            (Cell::Limit, data_stack.start),
            (Cell::EmptyStack, data_stack.end),
            (Cell::Handler, 0),
            (Cell::ExitSp, 0),
        ] {
            self.cells.set(machine, cell, value as u16);
        }
    }

    fn set_constants(&mut self, host: &mut Host, constants: &[(&str, usize)]) -> Outcome {
        for &(name, value) in constants {
            let constant = self.library_word(host, name)?;
            self.dictionary.entry_mut(constant).kind = Kind::Constant(value as u16);
        }
        Ok(())
    }

    fn add_data(&self, machine: &Machine, data: Area, image: &mut Image) {
        for area in gaps(data, [self.adopted.clone(); 1]) {
            let start = Address(area.start as u16);
            let name = Some("Forth data".into());
            image
                .segments
                .push(Segment { name, ..Segment::new(start, machine.read(start, area.len())) });
        }
    }

    /// Where a guest's data stack ends, if the code is to lie below it.
    fn guest_stack_floor(&self) -> usize {
        let empty = self.layout.stack.end;
        let size =
            (empty.saturating_sub(LOWEST_CODE) / 4).clamp(*STACK_SIZES.start(), *STACK_SIZES.end());
        empty.saturating_sub(size).max(self.layout.stack.start)
    }

    /// The data stack and the return stack, which take the top of the memory from `free` up.
    fn stacks(&self, free: usize) -> Option<(Area, Area)> {
        if self.rules.guest {
            return Some((self.guest_stack_floor()..self.layout.stack.end, 0..0));
        }
        // Where they can, they stay clear of memory that a program may page out.
        let is_unpaged = self.options.model.banks() > 0 && free + STACK_SIZES.end() <= PAGED;
        let top = if is_unpaged { self.layout.end.min(PAGED) } else { self.layout.end };
        let size =
            (top.checked_sub(free)? / 4).clamp(*STACK_SIZES.start(), *STACK_SIZES.end()) & !1;
        (top >= free + 2 * size).then(|| (top - 2 * size..top - size, top - size..top))
    }

    /// The lowest byte of the system area that the program needs.
    fn lowest_used(&self, machine: &Machine, reach: &Reach) -> Address {
        let mut values: FxHashSet<u16> = FxHashSet::default();
        for &word in &reach.words {
            values.extend(self.literals(word).map(|(value, _)| value));
            if let Kind::Assembly { uses, .. } = &self.dictionary.entry(word).kind {
                values.extend(uses.iter().filter_map(|(_, used)| self.value_for_assembly(*used)));
            }
        }
        let data = self.data_space(machine);
        let stored = data.windows(2).map(|cell| u16::from_le_bytes([cell[0], cell[1]]));
        let held: FxHashSet<u16> = stored.chain(values.iter().copied()).collect();
        let is_held = |string: &&Area| {
            (string.start..string.end).any(|address| held.contains(&(address as u16)))
        };
        let strings =
            self.kept_strings.iter().filter(is_held).map(|string| Address(string.start as u16));
        let variables = self.library_data.iter().copied().filter(|start| values.contains(&start.0));
        let tokens = reach
            .executed
            .iter()
            .chain(&reach.lost)
            .filter_map(|&word| self.dictionary.entry(word).token);
        // Headers lie below tokens, and BASE is kept so that the data is never empty.
        let headers = self.has_headers.then(|| Address(self.layout.system_in_use().start as u16));
        variables
            .chain(strings)
            .chain(tokens)
            .chain(headers)
            .chain(self.cells.address(Cell::Base))
            .min()
            .unwrap_or(self.layout.origin)
    }
}

fn reserve(image: &mut Image, area: Area) {
    let start = Address(area.start as u16).into();
    let reservation = Reservation { start, len: area.len(), origin: None, section: None };
    image.reserved.extend((!area.is_empty()).then_some(reservation));
}
