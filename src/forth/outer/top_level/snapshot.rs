//! Forth's memory as it stood at a test.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::forth::dictionary::Workbench;
use crate::image::Area;
use crate::z80::Address;

const PAGE_SIZE: usize = 0x400;
/// How much of the free memory after data space is kept, for `PAD` and `HERE` as buffers.
const SCRATCH_SIZE: usize = 0x400;

/// A copy of the system area, data space and a little more. It shares unchanged pages with the one
/// before, since there may be thousands.
#[derive(Clone, Debug, Default)]
pub struct Snapshot {
    area: Area,
    here: Address,
    /// From the one in which `area` starts.
    pages: Vec<Arc<[u8]>>,
}

impl Snapshot {
    /// Of data that ends at `here`, with the `replaced` bytes for those in memory.
    pub fn take(
        here: Address,
        replaced: &FxHashMap<Address, u8>,
        earlier: Option<&Self>,
        bench: &Workbench,
    ) -> Self {
        let plan = bench.memory.plan();
        let area = plan.system_in_use().start..plan.limit.min(here.index() + SCRATCH_SIZE);
        let start = area.start - area.start % PAGE_SIZE;
        let mut bytes = bench.machine.read(Address(start as u16), area.end - start);
        for (at, &byte) in replaced.iter().filter(|(at, _)| area.contains(&at.index())) {
            bytes[at.index() - start] = byte;
        }
        let page = |(number, bytes): (usize, &[u8])| {
            let same = earlier.and_then(|earlier| earlier.page(number));
            same.filter(|same| ***same == *bytes).cloned().unwrap_or_else(|| bytes.into())
        };
        let pages = (start / PAGE_SIZE..).zip(bytes.chunks(PAGE_SIZE)).map(page).collect();
        Self { area, here, pages }
    }

    fn page(&self, number: usize) -> Option<&Arc<[u8]>> {
        self.pages.get(number.checked_sub(self.area.start / PAGE_SIZE)?)
    }

    /// The end of its data space.
    pub fn here(&self) -> Address {
        self.here
    }

    /// Each of its bytes that `memory`, which starts at address 0, has room for and does not have.
    pub fn lost_in<'a>(&'a self, memory: &'a [u8]) -> impl Iterator<Item = (Address, u8)> + 'a {
        let chunks = memory.chunks(PAGE_SIZE).enumerate().skip(self.area.start / PAGE_SIZE);
        let pages = self.pages.iter().zip(chunks);
        let changed = pages.filter(|(then, (_, now))| !now.starts_with(then));
        changed.flat_map(|(then, (number, now))| {
            let bytes = (number * PAGE_SIZE..).zip(then.iter().zip(now));
            bytes
                .filter(|(at, (old, new))| old != new && self.area.contains(at))
                .map(|(at, (&old, _))| (Address(at as u16), old))
        })
    }
}
