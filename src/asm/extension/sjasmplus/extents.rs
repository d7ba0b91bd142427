//! SIZEOF, `$$$label` and `$$$$label`: how far each label reaches, and where its bytes go.

use rustc_hash::FxHashMap;

use crate::asm::dialect::Measure;
use crate::asm::layout::{Layout, Page};
use crate::asm::read::Frames;
use crate::asm::symbols::{Class, Declaration, State, Symbols};
use crate::asm::text::NameId;
use crate::z80::Address;

struct Extent {
    key: NameId,
    start: u32,
    /// How many bytes had been made before it.
    made: usize,
    page: u16,
    size: u32,
}

impl Extent {
    /// A slot that turns its page ends a label.
    fn reach(&self, layout: &Layout) -> u32 {
        let moved = layout.counter().wrapping_sub(self.start);
        let made = layout.written(self.made..layout.made()).count() as u32;
        let slot = layout.paging().map(|paging| paging.slot_size() as u32);
        let room = slot.map(|size| size - self.start % size);
        room.filter(|&room| made >= room && made != moved).unwrap_or(moved)
    }
}

#[derive(Default)]
pub struct Extents {
    all: Vec<Extent>,
    /// The level and index of each that has not ended. A file or macro call is two levels in from
    /// the text around it, and a local label one more.
    open: Vec<(usize, usize)>,
}

impl Extents {
    /// A name ends those of its level. Only a label has a size, and a numbered one counts for nothing.
    pub fn declare(&mut self, key: NameId, symbols: &Symbols, frames: &Frames, layout: &Layout) {
        let Some(record) = symbols.table().get(key) else { return };
        if symbols.names().text(key).starts_with(|first: char| first.is_ascii_digit()) {
            return;
        }
        let is_local = symbols.is_local(key);
        self.end(is_local, frames, layout);
        if record.now.class.is_label() && record.now.state == State::Known(layout.address().into())
        {
            self.open.push((level(is_local, frames), self.all.len()));
        }
        self.add(key, 0, layout);
    }

    /// A name whose size is known.
    pub fn add(&mut self, key: NameId, size: u32, layout: &Layout) {
        let start = layout.counter();
        let page = layout
            .paging()
            .map_or(Page::NO_DEVICE, |paging| paging.page(Address(start as u16)).number);
        self.all.push(Extent { key, start, made: layout.made(), page, size });
    }

    /// Ends the labels of the innermost text, or only its local ones.
    pub fn end(&mut self, is_local: bool, frames: &Frames, layout: &Layout) {
        self.end_from(level(is_local, frames), layout);
    }

    /// After the innermost text has been left.
    pub fn end_text(&mut self, frames: &Frames, layout: &Layout) {
        self.end_from(level(false, frames) + 2, layout);
    }

    pub fn end_all(&mut self, layout: &Layout) {
        self.end_from(0, layout);
    }

    fn end_from(&mut self, least: usize, layout: &Layout) {
        while let Some((_, index)) = self.open.pop_if(|(level, _)| *level >= least) {
            self.all[index].size = self.all[index].reach(layout);
        }
    }

    /// Declares each [`Measure`] that the source has used.
    pub fn declare_measures(&self, symbols: &mut Symbols) {
        let wanted = |&(_, fact): &(_, NameId)| {
            let text = symbols.names().text(fact);
            let (name, measure) = Measure::ALL
                .into_iter()
                .find_map(|it| Some((text.strip_prefix(it.prefix())?, it)))?;
            Some((text.to_owned(), symbols.names().find(name)?, measure))
        };
        let wanted: Vec<_> = symbols.table().uses().iter().filter_map(wanted).collect();
        let known = self.all.iter().take_while(|_| !wanted.is_empty());
        let by_key: FxHashMap<NameId, &Extent> = known.map(|extent| (extent.key, extent)).collect();
        for (text, key, measure) in wanted {
            let Some(record) = symbols.table().get(key).filter(|it| it.is_declared()) else {
                continue;
            };
            let (value, page) = record.value().unwrap_or_default();
            let value = match (measure, by_key.get(&key)) {
                (Measure::Size, extent) => extent.map_or(0, |extent| extent.size).into(),
                (Measure::LoadAddress, extent) => extent.map_or(value, |it| it.start.into()),
                (Measure::LoadPage, extent) => extent.map_or(page.number, |it| it.page).into(),
            };
            let (state, class) = (State::Known(value), Class::Import);
            symbols.set_global(&text, Declaration { state, class, ..Declaration::default() });
        }
    }
}

fn level(is_local: bool, frames: &Frames) -> usize {
    2 * frames.texts() + usize::from(is_local)
}
