//! The linked program. Both compilers produce an [`Image`]; the writers, the runner, the tests
//! and the debugger consume nothing else.

mod area;
mod check;
mod memory;
mod model;
mod outline;
mod probe;
mod source_map;
mod symbol;

use std::ops::Range;

pub use area::{Area, gaps, overlap};
pub use check::{Assignment, Bypass, Check, CheckAction, Choice, Spot, TestCase};
pub use memory::{Bank, Location, Segment};
pub use model::{
    Description, FRAMES_PER_SECOND, InputPort, MemoryMap, Model, OutputPort, Ports, Relative,
    SoundBox, System, TIME_LIMIT_SECONDS, Timing, Waits,
};
pub use outline::{AssembledStatement, DeclaredName, Home, Landmark, LandmarkKind, ScopedName};
pub use probe::{BinaryOp, Flag, Port, Probe, Register, Routine, ScreenPart, Setting, UnaryOp};
pub use source_map::{Content, Expansion, ExpansionId, Placement, SourceIndex};
pub use symbol::{Symbol, SymbolIndex, SymbolKind};

use crate::basic::sysvars::CHANNELS;
use crate::source::Span;
use crate::z80::Address;

/// A program with every address decided.
#[derive(Clone, Debug, Default)]
pub struct Image {
    pub model: Model,
    /// Runs of bytes in the order that they were made. After linking, none overlaps another.
    pub segments: Vec<Segment>,
    /// Memory that the program owns but does not load: DEFS areas, Forth's stacks.
    pub reserved: Vec<Reservation>,
    pub symbols: Vec<Symbol>,
    /// The address-to-source map. It is filled only on request, since a plain build needs none.
    pub placements: Vec<Placement>,
    /// The macro calls that `placements` refer to.
    pub expansions: Vec<Expansion>,
    /// What a debugger is told of assembly source. It too is filled only on request.
    pub outline: Vec<Landmark>,
    pub entry: Option<Address>,
    /// The bank that is at C000h when the program starts, if it is not bank 0.
    pub paged: Option<Bank>,
    /// A BASIC program that is the main program, in place of a loader and an entry point.
    pub basic: Option<BasicMain>,
    /// The memory from BASIC's channels to RAMTOP, if the program chooses it. As under the µSource
    /// cartridge, code may lie in the free part of it.
    pub basic_memory: Option<Range<usize>>,
    pub dictionary: Option<Dictionary>,
    /// Where IX points when Forth's data stack is empty.
    pub forth_stack: Option<Address>,
    pub tests: Vec<TestCase>,
    pub checks: Vec<Check>,
}

/// Memory set aside without contents.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reservation {
    pub start: Location,
    pub len: usize,
    /// The relocatable section that it is in, if any.
    pub section: Option<String>,
    pub origin: Option<Span>,
}

/// BASIC that calls the image's code.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BasicMain {
    /// The program area, tokenised.
    pub program: Vec<u8>,
    /// The variables saved with it, without their end marker.
    pub variables: Vec<u8>,
    /// The line to start at.
    pub first_line: u16,
}

/// What `STACK` and `LINK` need to take up a saved Forth dictionary.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Dictionary {
    pub start: Address,
    pub here: Address,
    pub last: Address,
}

impl Image {
    /// The symbol called `name`: as spelt if there is one, else in any letter case, unless
    /// that could mean two things.
    pub fn symbol(&self, name: &str) -> Option<&Symbol> {
        let exact = self.symbols.iter().find(|symbol| symbol.name == name);
        exact.or_else(|| {
            let mut alike = self.symbols.iter().filter(|it| it.name.eq_ignore_ascii_case(name));
            let first = alike.next()?;
            let agrees = |it: &Symbol| it.name == first.name || it.location() == first.location();
            alike.all(agrees).then_some(first)
        })
    }

    /// Adds all of `other`. Where both have an entry point, BASIC or a dictionary, ours stays.
    pub fn append(&mut self, mut other: Self) {
        let renumber = |id: &mut Option<ExpansionId>| {
            *id = id.map(|id| ExpansionId(id.0 + self.expansions.len() as u32));
        };
        let in_tests = other.tests.iter_mut().flat_map(|test| &mut test.placements);
        let placements = other.placements.iter_mut().chain(in_tests);
        placements.for_each(|placement| renumber(&mut placement.expansion));
        other.outline.iter_mut().for_each(|landmark| renumber(&mut landmark.expansion));
        other.expansions.iter_mut().for_each(|expansion| renumber(&mut expansion.parent));
        for check in &mut other.checks {
            renumber(&mut check.expansion);
            check.renumber_tests(self.tests.len());
        }
        self.segments.append(&mut other.segments);
        self.reserved.append(&mut other.reserved);
        self.symbols.append(&mut other.symbols);
        self.placements.append(&mut other.placements);
        self.expansions.append(&mut other.expansions);
        self.outline.append(&mut other.outline);
        self.tests.append(&mut other.tests);
        self.checks.append(&mut other.checks);
        self.entry = self.entry.or(other.entry);
        self.basic = self.basic.take().or(other.basic);
        self.basic_memory = self.basic_memory.take().or(other.basic_memory);
        self.forth_stack = self.forth_stack.or(other.forth_stack);
        self.dictionary = self.dictionary.or(other.dictionary);
    }

    /// The memory that it loads or reserves, as offsets into all of RAM.
    pub fn areas(&self) -> Vec<Range<usize>> {
        let area = |start: Location, len: usize| start.physical()..start.physical() + len;
        let loaded = self.segments.iter().map(|segment| area(segment.start, segment.bytes.len()));
        let reserved = self.reserved.iter().map(|reserved| area(reserved.start, reserved.len));
        loaded.chain(reserved).filter(|area| !area.is_empty()).collect()
    }

    /// Leaves BASIC its memory up to `ramtop`, less any code that lies at either end of it.
    pub fn leave_basic_up_to(&mut self, ramtop: usize) {
        const STACK_ROOM: usize = 256;
        let (mut areas, mut memory) = (self.areas(), CHANNELS.index()..ramtop + 1);
        areas.sort_by_key(|area| std::cmp::Reverse(area.start));
        for area in areas {
            if area.start == memory.start {
                memory.start = area.end;
            } else if area.start < memory.end && memory.end < area.end + STACK_ROOM {
                memory.end = area.start;
            }
        }
        self.basic_memory = Some(memory);
    }

    /// The macro calls that led to `expansion`, from the innermost out.
    pub fn macro_calls(&self, expansion: Option<ExpansionId>) -> impl Iterator<Item = &Expansion> {
        let get = |id: Option<ExpansionId>| self.expansions.get(id?.0 as usize);
        std::iter::successors(get(expansion), move |call| get(call.parent))
    }
}
