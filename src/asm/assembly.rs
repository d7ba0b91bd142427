//! What the assembler gives back.

use std::collections::{BTreeMap, BTreeSet};

use super::files::{NativeFile, RequestedFile};
use crate::image::{AssembledStatement, Bank, DeclaredName, Image, Location};
use crate::source::{Diagnostics, Span};
use crate::z80::Address;

/// The result of assembling one module. With errors, the image must not be used.
#[derive(Clone, Debug, Default)]
pub struct Assembly {
    /// Its `entry` is the operand of END, if there is one.
    pub image: Image,
    /// The entry point when nothing names another.
    pub first_instruction: Option<Address>,
    pub diagnostics: Diagnostics,
    /// The whole 80-column listing, if it was asked for.
    pub listing: Option<String>,
    /// Every byte, in the order that it was made.
    pub bytes: Vec<u8>,
    /// In their order.
    pub paddings: Vec<Padding>,
    /// Every statement that was assembled, if they were asked for.
    pub statements: Vec<AssembledStatement>,
    /// Every name that the source declares, if they were asked for.
    pub names: Vec<DeclaredName>,
    /// What LIST and OBJ sent to each stream; 2 is the screen.
    pub streams: BTreeMap<u8, StreamOutput>,
    /// The files that the source itself asks for.
    pub files: Vec<RequestedFile>,
    /// What the dialect's original writes for this module, if the source lays that out.
    pub native: Option<NativeFile>,
    /// The names that other modules may use, unless they may use all.
    pub public: Option<BTreeSet<String>>,
    /// The parts that the linker places. None if every byte follows an ORG.
    pub sections: Vec<Section>,
    /// The names that the code under ORG uses, filled only if there are sections.
    pub fixed_uses: Vec<String>,
    /// Names that are declared neither here nor in the externals. Each has its error in
    /// `diagnostics` too.
    pub undefined: Vec<(String, Span)>,
    /// Words such as `border` that a check uses, and that another module's name would hide.
    pub yielding_words: Vec<String>,
    /// `OPT 64`: errors end the BASIC program with "X Program Terminated".
    pub terminate_on_error: bool,
    /// `OPT 4`: wait after each error, where there is a terminal.
    pub wait_on_error: bool,
}

impl Assembly {
    /// The bytes with their paddings.
    pub fn raw(&self) -> Vec<u8> {
        let (mut raw, mut copied) = (Vec::new(), 0);
        for &Padding { after, len } in &self.paddings {
            raw.extend(&self.bytes[copied..after]);
            raw.resize(raw.len() + len, 0);
            copied = after;
        }
        raw.extend(&self.bytes[copied..]);
        raw
    }
}

/// Zeros that fill a file up to its size, and that have no address.
#[derive(Clone, Copy, Debug)]
pub struct Padding {
    /// How many bytes had been made.
    pub after: usize,
    pub len: usize,
}

/// What one stream received.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct StreamOutput {
    /// Listings are UTF-8; object code has the headers of an object stream.
    pub bytes: Vec<u8>,
}

/// What a section has to do with the paging of memory from C000h up.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Banking {
    #[default]
    Anywhere,
    /// It must lie below.
    Unpaged,
    /// It leaves another bank there, so it must lie below, and so should all that may run then.
    Pages,
}

/// A part of a module that has no address of its own.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Section {
    /// Empty for what comes before any ORG or SECTION. [`Section::TESTS`] holds the tests.
    pub name: String,
    pub span: Span,
    /// Where it was assembled this time.
    pub start: Location,
    pub size: usize,
    /// A power of two.
    pub alignment: usize,
    pub bank: Option<Bank>,
    pub uncontended: bool,
    pub banking: Banking,
    /// Whether it may be dropped when nothing uses a name that it declares.
    pub library: bool,
    pub placing: Placing,
    /// Spelt as in the image's symbols.
    pub declares: Vec<String>,
    /// Spelt as declared, whether here or among the externals.
    pub uses: Vec<String>,
}

/// How the linker finds a section's address.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Placing {
    /// Wherever there is room.
    Free,
    /// After its namesakes in earlier modules. Together they follow the name that was met before
    /// theirs, unless one of them has an origin.
    Chained { origin: Option<Address> },
}

impl Section {
    /// The section in which the TESTCASE blocks take turns. It is placed after everything else,
    /// so that it moves nothing.
    pub const TESTS: &str = "(tests)";
}
