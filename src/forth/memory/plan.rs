//! Where things lie in the machine that Forth runs on while it compiles.
//!
//! Data space grows up from the origin, and keeps its addresses in a built program. So does the
//! system area, which grows down from there and holds the library's variables and the jumps that
//! serve as execution tokens. The workspace, for code made on demand, is never shipped.

use super::target::Target;
use crate::image::{Area, gaps};
use crate::z80::Address;

/// The room for `SOURCE`, `WORD` and interpreted strings.
pub(super) const BUFFERS: usize = 0x800;
const DATA_STACK: usize = 0x400;
const RETURN_STACK: usize = 0x800;
/// Above the data stack, so that a little underflow harms nothing before it is noticed.
const STACK_MARGIN: usize = 0x20;
/// A guest's system area: the same in every release, since saved dictionaries refer to it.
pub const GUEST_VARIABLES: u16 = 0x20;
const GUEST_WORKSPACE: usize = 0x800;
/// What a guest's stacks and dictionary are left to grow into, when its workspace is placed.
const GUEST_HEADROOM: usize = 0x200;
/// The least that is worth starting a guest's dictionary in.
const GUEST_ROOM: usize = 0x800;
const SMALLEST_WORKSPACE: usize = 0x200;

/// The present division of memory.
#[derive(Clone, Debug, Default)]
pub struct Plan {
    pub origin: Address,
    /// The part of the system area that is still free.
    system: Area,
    /// The data stack, which is empty when IX is at the end.
    pub stack: Area,
    /// `None` for a guest, which uses the machine stack as it finds it.
    pub return_stack: Option<Area>,
    pub buffers: Address,
    /// Where the workspace starts out.
    pub home: Area,
    /// The part of the workspace that is still free.
    pub workspace: Area,
    /// How far data space may grow while the workspace is at home.
    ceiling: usize,
    /// How far it may grow now.
    pub limit: usize,
    /// The end of the free memory that the origin is in.
    pub end: usize,
}

impl Plan {
    /// For a Forth that has the machine to itself, but for `taken`.
    pub(super) fn own(target: &Target, taken: &[Area], origin: Option<Address>) -> Option<Self> {
        let free = gaps(target.ram.clone(), taken.iter().cloned());
        let (gap, origin) = match origin {
            Some(origin) => {
                (free.iter().find(|gap| gap.contains(&origin.index()))?, origin.index())
            }
            None => roomiest(&free)?,
        };
        let floor = origin.saturating_sub(target.system_area).max(gap.start);
        let return_stack = gap.end - RETURN_STACK..gap.end;
        let empty = return_stack.start - STACK_MARGIN;
        let mut ceiling = empty - DATA_STACK;
        let elsewhere = gaps(target.ram.clone(), taken.iter().cloned().chain([floor..gap.end; 1]));
        let spare = elsewhere.into_iter().find(|gap| gap.len() >= BUFFERS + SMALLEST_WORKSPACE);
        let spare = spare.unwrap_or_else(|| {
            ceiling -= BUFFERS + SMALLEST_WORKSPACE;
            ceiling..empty - DATA_STACK
        });
        let home = spare.start + BUFFERS..spare.end;
        (origin <= ceiling && origin - floor >= usize::from(GUEST_VARIABLES)).then(|| Self {
            origin: Address(origin as u16),
            system: floor..origin,
            stack: empty - DATA_STACK..empty,
            return_stack: Some(return_stack),
            buffers: Address(spare.start as u16),
            workspace: home.clone(),
            home,
            ceiling,
            limit: ceiling,
            end: gap.end,
        })
    }

    /// Halfway between BASIC and the machine stack, unless assembled code leaves no room there.
    pub fn guest_origin([basic_end, machine_stack]: [Address; 2], taken: &[Area]) -> Address {
        let halfway = basic_end.index().midpoint(machine_stack.index());
        let free = gaps(basic_end.index()..machine_stack.index(), taken.iter().cloned());
        let has_room =
            |gap: &Area| gap.start + GUEST_HEADROOM <= halfway && halfway + GUEST_ROOM <= gap.end;
        let largest =
            free.iter().max_by_key(|gap| gap.len()).filter(|_| !free.iter().any(has_room));
        Address(largest.map_or(halfway, |gap| gap.start.midpoint(gap.end)) as u16)
    }

    /// For a guest of BASIC, whose workspace ends at `basic_end`, with SP at `machine_stack`.
    pub(super) fn guest(
        origin: Address,
        here: Address,
        [basic_end, machine_stack]: [Address; 2],
        taken: &[Area],
    ) -> Option<Self> {
        let empty = usize::from(origin.0.checked_sub(GUEST_VARIABLES)?);
        let basic = 0..basic_end.index() + GUEST_HEADROOM / 2;
        let machine_stack = machine_stack.index();
        let machine_stack = machine_stack.saturating_sub(GUEST_HEADROOM / 2)..machine_stack + 0x80;
        let taken = || taken.iter().cloned().chain([basic.clone(), machine_stack.clone()]);
        let own = empty.saturating_sub(GUEST_HEADROOM)..here.index() + GUEST_HEADROOM;
        let spare = gaps(0..0xff00, taken().chain([own; 1]));
        let fitting = |size: usize| spare.iter().find(|gap| gap.len() >= size);
        let gap = fitting(GUEST_WORKSPACE).or_else(|| fitting(SMALLEST_WORKSPACE))?;
        let size = gap.len().min(GUEST_WORKSPACE);
        let home =
            if gap.start < empty { gap.start..gap.start + size } else { gap.end - size..gap.end };
        let around = |free: Vec<Area>| {
            free.into_iter().find(|gap| {
                gap.start + usize::from(GUEST_VARIABLES) <= empty && gap.end >= here.index()
            })
        };
        let room = around(gaps(0..0xffff, taken().chain([home.clone(); 1])))?;
        Some(Self {
            origin,
            system: empty..origin.index(),
            stack: room.start..empty,
            return_stack: None,
            buffers: Address(0),
            workspace: home.clone(),
            home,
            ceiling: room.end,
            limit: room.end,
            end: room.end,
        })
    }

    /// Takes up `other`'s division of what a guest does not keep between blocks.
    pub(super) fn rearrange(&mut self, other: Self) {
        let workspace = if other.home == self.home { &self.workspace } else { &other.workspace };
        *self = Self { system: self.system.clone(), workspace: workspace.clone(), ..other };
    }

    pub(super) fn move_system(&mut self, area: Area) {
        (self.origin, self.system) = (Address(area.end as u16), area);
    }

    pub fn empty_stack(&self) -> Address {
        Address(self.stack.end as u16)
    }

    pub fn system_size(&self) -> usize {
        self.origin.index() - self.system.start
    }

    /// The part of the system area that is in use.
    pub fn system_in_use(&self) -> Area {
        self.system.end..self.origin.index()
    }

    pub(super) fn take_system(&mut self, len: usize) -> Option<Address> {
        self.system.end =
            self.system.end.checked_sub(len).filter(|&end| end >= self.system.start)?;
        Some(Address(self.system.end as u16))
    }

    /// Makes `len` bytes of workspace free, if need be from the top of data space.
    pub(super) fn make_room(&mut self, len: usize, here: Address) -> bool {
        if self.workspace.len() < len {
            let size = len.max(SMALLEST_WORKSPACE);
            if self.limit < here.index() + SMALLEST_WORKSPACE + size {
                return self.borrow_from_system(size);
            }
            self.workspace = self.limit - size..self.limit;
            self.limit -= size;
        }
        true
    }

    /// Gives the workspace's home `size` bytes that the system area has no use for yet.
    fn borrow_from_system(&mut self, size: usize) -> bool {
        let can =
            self.home.end == self.system.start && self.system.len() >= size + SMALLEST_WORKSPACE;
        if can {
            self.workspace = self.home.end..self.home.end + size;
            (self.home.end, self.system.start) = (self.workspace.end, self.workspace.end);
        }
        can
    }

    /// Whether the workspace has left home for memory that data space could use.
    pub fn has_spilled(&self) -> bool {
        self.limit < self.ceiling
    }

    /// Whether it has taken more of that than it may keep between words.
    pub fn is_crowded(&self, here: Address) -> bool {
        let spilled = self.ceiling - self.limit;
        spilled > self.limit.saturating_sub(here.index()) / 4
    }

    /// Whether it alone would stop `len` bytes being allotted.
    pub fn is_in_way_of(&self, here: Address, len: u16) -> bool {
        (self.limit + 1..=self.ceiling).contains(&(here.index() + usize::from(len)))
    }

    /// Frees the whole workspace, and gives the part that is data space's again.
    pub(super) fn clear_workspace(&mut self) -> Area {
        self.workspace = self.home.clone();
        std::mem::replace(&mut self.limit, self.ceiling)..self.ceiling
    }
}

/// The gap with most room, fast if possible, and the origin in it.
fn roomiest(free: &[Area]) -> Option<(&Area, usize)> {
    const ENOUGH: usize = 0x3000;
    let from = |lowest: usize| {
        // The first of the system area is fast too, and there is room for more below.
        let origins = free.iter().map(|gap| (gap, (lowest + 0x100).max(gap.start + 0x400)));
        origins.max_by_key(|(gap, origin)| gap.end.saturating_sub(*origin))
    };
    from(Target::FAST_RAM)
        .filter(|(gap, origin)| gap.end >= origin + ENOUGH)
        .or_else(|| from(0x6000))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::forth::vocabulary::Vocabulary;
    use crate::image::Model;

    #[test]
    fn forth_keeps_clear_of_other_modules() {
        let taken = [0x8000..0x9000, 0xf000..0xf100];
        let target = Target::of(Model::Spectrum48).under(Vocabulary::Standard.rules());
        let plan = Plan::own(&target, &taken, None).unwrap();
        assert_eq!((plan.system.start, plan.end), (0x9000, 0xf000));
        assert!(plan.home.end <= 0x8000);
    }
}
