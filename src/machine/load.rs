//! Putting a linked program into memory.

use std::ops::Range;

use super::computer::Machine;
use crate::basic::sysvars::{CHANS, ERR_SP, RAMTOP, STKEND};
use crate::image::{Bank, Image, Location};
use crate::source::Diagnostic;
use crate::z80::Address;

/// The stack that a program can count on, if there is room for it anywhere.
const STACK_ROOM: usize = 256;
/// What interrupts and the ROM's printing need.
const LEAST_STACK_ROOM: usize = 64;
const PAGED_MEMORY: usize = Bank::WINDOW.index();

impl Machine {
    /// Loads a program into memory. If the stack is in its way or could be paged out, the
    /// stack moves below the program, as after CLEAR.
    pub fn load(&mut self, image: &Image) -> Result<(), Diagnostic> {
        for segment in image.segments.iter().filter(|segment| !segment.bytes.is_empty()) {
            self.check_loadable(segment.start).map_err(|error| error.at(segment.origin))?;
        }
        match &image.basic_memory {
            _ if !self.description().has_sinclair_rom() || self.keeps_stack => {}
            Some(memory) => {
                self.move_stack_below(memory.end);
                let channels = Address(self.peek_word(CHANS));
                let distance = memory.start.saturating_sub(channels.index());
                // The gap opens before the last system variable, so that CHANS moves too.
                let gap = [self.peek(channels - 1)].into_iter().chain(std::iter::repeat(0));
                self.insert_in_basic(channels - 1, &gap.take(distance).collect::<Vec<_>>());
            }
            None => self.move_stack_clear_of(&occupied(image)),
        }
        for segment in &image.segments {
            self.store(segment.start, &segment.bytes);
        }
        Ok(())
    }

    /// Has [`Self::load`] leave the stack where the program that is already in memory has it.
    pub fn keep_stack(&mut self) {
        self.keeps_stack = true;
    }

    fn check_loadable(&self, start: Location) -> Result<(), Diagnostic> {
        match start.bank {
            Some(bank)
                if bank.0 >= self.description().memory.banks() && start.physical() > 0xFFFF =>
            {
                let error = Diagnostic::error(format!("this machine has no bank {}", bank.0));
                Err(error
                    .with_help("choose one that has, with `--machine 128` or `--machine next`"))
            }
            None if self.description().has_sinclair_rom() && start.ram_bank().is_none() => {
                let error = Diagnostic::error(format!("code at {start} would be in the ROM"));
                Err(error.with_help("a Spectrum's RAM starts at 4000h; try `org 8000h`"))
            }
            _ => Ok(()),
        }
    }

    fn move_stack_clear_of(&mut self, occupied: &[Range<usize>]) {
        let (ramtop, sp) = (self.peek_word(RAMTOP), self.registers().sp);
        let in_use = usize::from(ramtop.wrapping_sub(sp)) + 1;
        let floor = usize::from(self.peek_word(STKEND)) + in_use;
        let is_free = |end: usize, room: usize| {
            end >= floor + room
                && !occupied
                    .iter()
                    .any(|range| range.start < end && end - in_use - room < range.end)
        };
        let is_paged = self.description().memory.has_paging();
        let stays_in = !is_paged || usize::from(ramtop) < PAGED_MEMORY;
        if stays_in && is_free(usize::from(ramtop) + 1, STACK_ROOM) {
            return;
        }
        let ceiling = if is_paged { PAGED_MEMORY } else { usize::from(ramtop) + 1 };
        let mut ends: Vec<_> = occupied.iter().map(|range| range.start.min(ceiling)).collect();
        ends.sort_unstable();
        ends.extend([ceiling, usize::from(ramtop) + 1]);
        let with_room = |room| ends.iter().copied().find(|&end| is_free(end, room));
        if let Some(end) = with_room(STACK_ROOM).or_else(|| with_room(LEAST_STACK_ROOM)) {
            self.move_stack_below(end);
        }
    }

    fn move_stack_below(&mut self, end: usize) {
        let (ramtop, sp) = (self.peek_word(RAMTOP), self.registers().sp);
        let in_use = usize::from(ramtop.wrapping_sub(sp)) + 1;
        let shift = (end as u16).wrapping_sub(1).wrapping_sub(ramtop);
        let stack = self.read(Address(sp), in_use);
        self.write(Address(sp), &vec![0; in_use]);
        self.write(Address(sp) + shift, &stack);
        self.registers_mut().sp = sp.wrapping_add(shift);
        for pointer in [RAMTOP, ERR_SP] {
            self.poke_word(pointer, self.peek_word(pointer).wrapping_add(shift));
        }
    }
}

/// The places that a program loads or reserves.
fn occupied(image: &Image) -> Vec<Range<usize>> {
    let loaded = image.segments.iter().map(|segment| (segment.start, segment.bytes.len()));
    let reserved = image.reserved.iter().map(|area| (area.start, area.len));
    let areas = loaded.chain(reserved).filter(|(_, len)| *len > 0);
    areas.map(|(start, len)| start.physical()..start.physical() + len).collect()
}
