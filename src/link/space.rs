//! Finds room for sections in the memory that is still free.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::asm::{Banking, Section};
use crate::basic::sysvars;
use crate::image::{Bank, Description, Location, Model, System};
use crate::z80::Address;

const TOP: usize = 0x1_0000;
/// Below this, a Spectrum needs the room for its BASIC loader and stack.
const ABOVE_BASIC: usize = 0x6000;
const UNCONTENDED: usize = 0x8000;
const PAGED: usize = Bank::WINDOW.index();
const USER_GRAPHICS: usize = sysvars::USER_GRAPHICS.index();
/// Above this is CP/M, with the stack.
const CPM_PROGRAM_END: usize = 0xf000;

#[derive(PartialEq, Eq, Hash)]
struct Search {
    bank: Option<Bank>,
    window: Range<usize>,
    size: usize,
    alignment: usize,
}

/// The memory of one machine, less what has been taken.
pub(super) struct Space {
    machine: &'static Description,
    /// Sorted ranges of [`Location::physical`], of which none touches another.
    taken: Vec<Range<usize>>,
    /// The address below which each search has found nothing. Free memory only shrinks, so the
    /// gaps there need not be tried again.
    tried_to: FxHashMap<Search, usize>,
    /// Where the search starts: at the program's own code, which keeps a `.bin` short.
    anchor: usize,
}

impl Space {
    /// What `fixed` leaves free. `from_zero` lets a Spectrum's sections start in place of the ROM.
    pub fn new<'a>(
        model: Model,
        fixed: impl Iterator<Item = (Location, usize)> + 'a,
        from_zero: bool,
    ) -> Self {
        let machine = model.description();
        let floor = if machine.has_sinclair_rom() && !from_zero { ABOVE_BASIC } else { 0 };
        let mut space =
            Self { machine, taken: Vec::new(), tried_to: FxHashMap::default(), anchor: TOP };
        for (start, len) in fixed {
            space.take(start, len);
            if start.bank.is_none() && start.address.index() >= floor {
                space.anchor = space.anchor.min(start.address.index());
            }
        }
        if space.anchor == TOP {
            space.anchor = if floor == 0 { 0 } else { UNCONTENDED };
        }
        space
    }

    /// Takes room for `section`. One that only reserves memory needs RAM.
    pub fn place(&mut self, section: &Section, has_bytes: bool) -> Option<Location> {
        let mut windows = self.windows(section, has_bytes).into_iter();
        let start = windows.find_map(|window| self.search(section, window))?;
        let location = Location::new(section.bank, Address(start as u16));
        self.take(location, section.size);
        Some(location)
    }

    /// A place for the tests, which lie over the program if nothing is free. The runner moves
    /// one that turns out to be in the way, by asking for the place that it `wants`.
    pub fn lend(&self, tests: &Section, wants: Option<Address>) -> Option<Location> {
        let wanted = wants.map(|start| 0..TOP.min(start.index() + tests.size));
        let windows = self.windows(tests, true);
        // As far from the program as can be, in case it uses the memory after its end.
        let free = windows
            .iter()
            .flat_map(|all| self.gaps(None, all.clone()).collect::<Vec<_>>().into_iter().rev());
        let mut gaps = wanted.into_iter().chain(free).chain(windows.iter().cloned());
        gaps.find_map(|gap| last_fit(&gap, tests)).map(|start| Address(start as u16).into())
    }

    /// The size of the largest gap in which `section` would be allowed.
    pub fn largest_gap(&self, section: &Section, has_bytes: bool) -> usize {
        let windows = self.windows(section, has_bytes).into_iter();
        windows
            .flat_map(|window| self.gaps(section.bank, window))
            .map(|gap| gap.len())
            .max()
            .unwrap_or(0)
    }

    /// The first address in `window` at which `section` fits.
    fn search(&mut self, section: &Section, window: Range<usize>) -> Option<usize> {
        let Section { bank, size, alignment, .. } = *section;
        let search = Search { bank, window: window.clone(), size, alignment };
        let from = self.tried_to.get(&search).copied().unwrap_or(window.start);
        let fit = |gap: Range<usize>| Some((gap.start, first_fit(&gap, section)?));
        let found = self.gaps(bank, from..window.end).find_map(fit);
        self.tried_to.insert(search, found.map_or(window.end, |(gap_start, _)| gap_start));
        found.map(|(_, start)| start)
    }

    fn take(&mut self, start: Location, len: usize) {
        let range = start.physical()..start.physical() + len;
        let touched = self.taken.partition_point(|taken| taken.end < range.start)
            ..self.taken.partition_point(|taken| taken.start <= range.end);
        let joined = self.taken[touched.clone()]
            .iter()
            .fold(range, |all, taken| all.start.min(taken.start)..all.end.max(taken.end));
        self.taken.splice(touched, [joined]);
    }

    /// The ranges of addresses to try, best first.
    fn windows(&self, section: &Section, has_bytes: bool) -> Vec<Range<usize>> {
        let (rom_end, program_start) =
            (self.machine.memory.rom_size, self.machine.memory.program_start.index());
        let windows: &[Range<usize>] = match (self.machine.system, section.bank) {
            (_, Some(Bank(5))) => &[ABOVE_BASIC..UNCONTENDED, 0..0],
            (_, Some(Bank(2))) => &[UNCONTENDED..PAGED, 0..0],
            (_, Some(_)) => &[PAGED..TOP, 0..0],
            (System::Bare, None) if has_bytes && section.name != Section::TESTS => {
                &[self.anchor..TOP, 0..TOP]
            }
            (System::Bare, None) => &[self.anchor.max(rom_end)..PAGED, rom_end..TOP],
            (System::Cpm, None) => {
                &[self.anchor.max(program_start)..CPM_PROGRAM_END, program_start..CPM_PROGRAM_END]
            }
            (System::Sinclair, None) if section.name == Section::TESTS => {
                &[UNCONTENDED..PAGED, UNCONTENDED..USER_GRAPHICS, ABOVE_BASIC..TOP]
            }
            // A source with no ORG stays at 0000h however it grows.
            (System::Sinclair, None)
                if self.anchor == 0 && has_bytes && section.name.is_empty() =>
            {
                &[0..TOP, 0..0]
            }
            (System::Sinclair, None) if self.anchor < rom_end && has_bytes => {
                &[self.anchor..rom_end, UNCONTENDED..TOP]
            }
            (System::Sinclair, None) => &[
                self.anchor.max(ABOVE_BASIC)..USER_GRAPHICS,
                UNCONTENDED..USER_GRAPHICS,
                ABOVE_BASIC..USER_GRAPHICS,
                ABOVE_BASIC..TOP,
            ],
        };
        let contended = |address: usize| {
            self.machine.memory.is_contended(Location::new(section.bank, Address(address as u16)))
        };
        let allowed = |window: &Range<usize>| {
            let mut start = window.start;
            while section.uncontended && start < window.end && contended(start) {
                start = (start + 1).next_multiple_of(Bank::SIZE);
            }
            let is_unpaged = section.banking >= Banking::Unpaged;
            start..if is_unpaged { window.end.min(PAGED) } else { window.end }
        };
        windows.iter().map(allowed).filter(|window| !window.is_empty()).collect()
    }

    /// The free ranges of addresses within `window`.
    fn gaps(&self, bank: Option<Bank>, window: Range<usize>) -> impl Iterator<Item = Range<usize>> {
        let first = Location::new(bank, Address(window.start as u16)).physical();
        let end = first + window.len();
        let later = &self.taken[self.taken.partition_point(|taken| taken.end <= first)..];
        let within = later.iter().take_while(move |taken| taken.start < end).cloned();
        let mut free_from = first;
        within
            .chain(std::iter::once(end..end))
            .map(move |taken| std::mem::replace(&mut free_from, taken.end)..taken.start)
            .filter(|gap| !gap.is_empty())
            .map(move |gap| gap.start - first + window.start..gap.end - first + window.start)
    }
}

fn first_fit(gap: &Range<usize>, section: &Section) -> Option<usize> {
    Some(gap.start.next_multiple_of(section.alignment))
        .filter(|start| start + section.size <= gap.end)
}

fn last_fit(gap: &Range<usize>, section: &Section) -> Option<usize> {
    let start = gap.end.checked_sub(section.size)?;
    Some(start - start % section.alignment).filter(|start| *start >= gap.start)
}
