//! The parts of a module that each have a counter of their own: its sections, and all that is
//! under ORG.

use rustc_hash::FxHashMap;

use crate::asm::assembly::{Banking, Placing, Section};
use crate::asm::errors::{Fallible, error, no_room, out_of_range};
use crate::asm::limits;
use crate::asm::options::Linking;
use crate::image::{Bank, Location};
use crate::source::Span;
use crate::z80::Address;

/// A section, or all that is under ORG.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct AreaId(u32);

impl AreaId {
    /// What comes before any ORG or SECTION.
    pub const UNNAMED: Self = Self(0);
    pub const FIXED: Self = Self(1);

    /// Whether a SECTION or a test began it.
    #[inline]
    pub fn is_named(self) -> bool {
        self > Self::FIXED
    }
}

/// What a section asks of the linker.
#[derive(Clone, Copy, Debug)]
pub enum Constraint {
    Alignment(u32),
    Bank(Bank),
    Uncontended,
    Banking(Banking),
    Library,
    /// Where its chain starts afresh.
    Origin(Address),
}

#[derive(Default)]
struct Area {
    name: String,
    span: Span,
    start: Location,
    /// Where it goes on from when it is entered again.
    counter: u32,
    /// What the counter has lost by going past the end of memory.
    wrapped: u32,
    /// The most that it held before it was begun again.
    longest_turn: usize,
    alignment: u32,
    bank: Option<Bank>,
    uncontended: bool,
    banking: Banking,
    library: bool,
    is_dropped: bool,
    origin: Option<Address>,
}

impl Area {
    fn new(name: &str, span: Span, start: Location, linking: &Linking) -> Self {
        Self {
            name: name.into(),
            span,
            start,
            counter: start.address.0.into(),
            alignment: 1,
            is_dropped: linking.dropped.contains(name),
            ..Self::default()
        }
    }

    fn size(&self) -> usize {
        (self.counter + self.wrapped).saturating_sub(self.start.address.0.into()) as usize
    }
}

pub struct Areas {
    all: Vec<Area>,
    /// By their names, in lower case unless they are chained.
    ids: FxHashMap<String, AreaId>,
    /// With an ORG anywhere, what comes before it is at 0000h and is no section.
    has_org: bool,
    are_chained: bool,
}

impl Areas {
    /// `start` is that of the unnamed area.
    pub fn new(start: Location, linking: &Linking, are_chained: bool) -> Self {
        let unnamed = Area::new("", Span::default(), start, linking);
        let ids = FxHashMap::from_iter([(String::new(), AreaId::UNNAMED)]);
        Self { all: vec![unnamed, Area::default()], ids, has_org: false, are_chained }
    }

    pub fn note_org(&mut self) {
        self.has_org = true;
    }

    /// The section called `name`, which begins at `span` if it is new.
    pub fn named(&mut self, name: &str, span: Span, linking: &Linking) -> Fallible<AreaId> {
        let key = if self.are_chained { name.into() } else { name.to_ascii_lowercase() };
        if let Some(&known) = self.ids.get(&key) {
            return Ok(known);
        }
        let index = self.all.len();
        if index > limits::SECTIONS {
            let message = format!("the module passes the limit of {} sections", limits::SECTIONS);
            return Err(no_room(span, message));
        }
        let start = linking.places.get(name).copied().unwrap_or_default();
        self.all.push(Area::new(name, span, start, linking));
        self.ids.insert(key, AreaId(index as u32));
        Ok(AreaId(index as u32))
    }

    /// Keeps the counter of the area that is left, and gives that of the one that is entered.
    pub fn switch(&mut self, from: AreaId, counter: u32, to: AreaId) -> u32 {
        self.get_mut(from).counter = counter;
        self.get(to).counter
    }

    /// Takes an area that has been left back to its start, and gives the size that it had.
    pub fn rewind(&mut self, id: AreaId) -> usize {
        let area = self.get_mut(id);
        let size = area.size();
        area.longest_turn = area.longest_turn.max(size);
        (area.counter, area.wrapped) = (area.start.address.0.into(), 0);
        size
    }

    pub fn holds_tests(&self, id: AreaId) -> bool {
        self.get(id).name == Section::TESTS
    }

    pub fn constrain(&mut self, id: AreaId, constraint: Constraint, span: Span) -> Fallible {
        let area = self.get_mut(id);
        match constraint {
            Constraint::Alignment(alignment) if !alignment.is_power_of_two() => {
                let message = format!("an alignment must be a power of two, not {alignment}");
                return Err(out_of_range(span, message));
            }
            Constraint::Alignment(alignment) => area.alignment = area.alignment.max(alignment),
            Constraint::Bank(bank) => {
                if let Some(Bank(before)) = area.bank.replace(bank).filter(|&before| before != bank)
                {
                    let message = format!("this section has already been put in bank {before}");
                    return Err(error(span, message));
                }
            }
            Constraint::Uncontended => area.uncontended = true,
            Constraint::Banking(banking) => area.banking = area.banking.max(banking),
            Constraint::Library => area.library = true,
            Constraint::Origin(address) => {
                if area.origin.replace(address).is_some() {
                    return Err(error(span, "this section has had an ORG already")
                        .with_help("begin another with SECTION, or pad with DEFS"));
                }
            }
        }
        Ok(())
    }

    pub fn wrapped(&self, id: AreaId) -> u32 {
        self.get(id).wrapped
    }

    pub fn wrap(&mut self, id: AreaId, lost: u32) {
        self.get_mut(id).wrapped += lost;
    }

    /// The bank that the linker has put it in.
    #[inline]
    pub fn placed_bank(&self, id: AreaId) -> Option<Bank> {
        self.get(id).start.bank
    }

    /// Whether it follows the section before it. One that asks for any other place does not.
    pub fn is_chained(&self, id: AreaId) -> bool {
        let area = self.get(id);
        self.are_chained
            && self.section_name(id).is_some_and(|name| name != Section::TESTS)
            && !(area.library || area.uncontended || area.bank.is_some())
            && area.banking == Banking::Anywhere
    }

    /// Its first address, if sections are chained; else 0.
    #[inline]
    pub fn chain_base(&self, id: AreaId) -> u32 {
        if self.are_chained { self.get(id).start.address.0.into() } else { 0 }
    }

    pub fn is_library(&self, id: AreaId) -> bool {
        self.get(id).library
    }

    #[inline]
    pub fn is_dropped(&self, id: AreaId) -> bool {
        self.get(id).is_dropped
    }

    /// `None` if its addresses are fixed.
    pub fn section_name(&self, id: AreaId) -> Option<String> {
        let is_fixed = id == AreaId::FIXED || id == AreaId::UNNAMED && self.has_org;
        (!is_fixed).then(|| self.get(id).name.clone())
    }

    /// The areas that are sections, in order. The unnamed one is, if it holds anything.
    pub fn sections(&self, has_unnamed_label: impl FnOnce() -> bool) -> Vec<(AreaId, Section)> {
        let unnamed = self.get(AreaId::UNNAMED);
        let is_used = !self.has_org
            && (unnamed.counter != u32::from(unnamed.start.address.0)
                || unnamed.origin.is_some()
                || has_unnamed_label());
        let named = (0..self.all.len() as u32).map(AreaId).filter(|id| id.is_named());
        let ids = is_used.then_some(AreaId::UNNAMED).into_iter().chain(named);
        ids.map(|id| (id, self.section(id))).collect()
    }

    fn section(&self, id: AreaId) -> Section {
        let area = self.get(id);
        Section {
            name: area.name.clone(),
            span: area.span,
            start: area.start,
            size: area.size().max(area.longest_turn),
            alignment: area.alignment as usize,
            bank: area.bank,
            uncontended: area.uncontended,
            banking: area.banking,
            library: area.library,
            placing: match self.is_chained(id) {
                true => Placing::Chained { origin: area.origin },
                false => Placing::Free,
            },
            declares: Vec::new(),
            uses: Vec::new(),
        }
    }

    #[inline]
    fn get(&self, id: AreaId) -> &Area {
        &self.all[id.0 as usize]
    }

    fn get_mut(&mut self, id: AreaId) -> &mut Area {
        &mut self.all[id.0 as usize]
    }
}
