//! What the assembler is given.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeInclusive;

use crate::formats::equates::Order;
use crate::formats::zx0::Packer;
use crate::image::{Location, Model, Symbol};
use crate::source::{FileId, Span};
use crate::z80::Address;

/// Whose assembly language a source is written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Dialect {
    /// Currah's µSource, with the common spellings of today
    Usource,
    /// Pasmo 0.5
    Pasmo,
    /// SjASMPlus 1.23
    Sjasmplus,
    /// The asm80.com assembler
    Asm80,
    /// The Telemark Assembler 3.2
    Tasm,
    /// zasm 4.5
    Zasm,
    /// z80asm of z88dk 2.3
    Z88dk,
}

/// The text to assemble.
#[derive(Clone, Debug)]
pub enum Input {
    /// A plain file.
    File(FileId),
    /// Plain files that are read one after another. END ends only the one that it is in.
    Files(Vec<FileId>),
    /// The `REM !` statements of a BASIC program, in order.
    Rem(Vec<RemLine>),
    /// Plain lines within a file, such as a Forth CODE word, assembled at `origin`.
    /// No area is protected.
    Fragment { text: Span, origin: Address },
}

/// One `REM !`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RemLine {
    /// The BASIC line number, for listings.
    pub number: u16,
    /// From the `!` to the end of the line.
    pub text: Span,
}

/// The BASIC system around the assembler. Names are asked for in lower case, without spaces.
pub trait Environment {
    /// Every numeric variable that is to be imported.
    fn numbers(&self) -> Vec<(String, f64)>;

    /// The string variable `letter$`, in the Spectrum's codes.
    fn string(&self, letter: char) -> Option<Vec<u8>>;

    /// An element of the numeric array `letter()`; subscripts count from 1.
    fn element(&self, _letter: char, _subscripts: &[u16]) -> Option<f64> {
        None
    }

    /// The byte that PEEK sees.
    fn peek(&self, address: Address) -> u8;

    /// The system variable SEED, from which RND goes on.
    fn seed(&self) -> u16 {
        0
    }

    /// Areas that only `OPT 1` lets code into, besides the screen and the system variables.
    fn protected(&self) -> Vec<Protected> {
        Vec::new()
    }
}

/// Memory that assembling into is a Bad Org.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Protected {
    pub addresses: RangeInclusive<Address>,
    /// Completes "8000h is in ...".
    pub what: &'static str,
}

/// What a listing shows besides addresses, bytes and source.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ListingOptions {
    pub tstates: bool,
}

/// What the linker has decided so far. The default is for a module that stands alone.
#[derive(Clone, Debug, Default)]
pub struct Linking {
    /// Other modules' symbols, consulted only for names that this module does not declare.
    pub externals: Vec<Symbol>,
    /// Other modules' names that differ only in letter case, where this module has asked for one.
    /// It must spell these exactly, whatever its dialect.
    pub namesakes: Vec<String>,
    /// Where sections go, by [`Section::name`](super::Section::name). One that is not
    /// named here is assembled at 0000h.
    pub places: BTreeMap<String, Location>,
    /// Sections whose bytes and symbols are left out of the image.
    pub dropped: BTreeSet<String>,
}

/// What becomes of code that goes past FFFFh while memory is not paged. Unless it is an error, `$`
/// goes on counting, and the bytes are in files such as OUTPUT's but not in the image.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum PastEnd {
    #[default]
    Error,
    Warning,
    /// And ORG and PHASE may name an address there.
    Allowed,
}

/// How to assemble.
#[derive(Clone, Default)]
pub struct Options<'a> {
    /// `None` is µSource, with a warning wherever other assemblers would get another value.
    pub dialect: Option<Dialect>,
    /// Pasmo's `--alocal`: names that begin with `_` are local.
    pub auto_local: bool,
    /// Pasmo's `--nocase`, TASM's `-i` and zasm's `--casefold`, which no other dialect has.
    pub ignores_case: bool,
    pub model: Model,
    /// Whether `model` was asked for, so that a source which needs more must say so.
    pub is_model_chosen: bool,
    pub past_end: PastEnd,
    /// Whether a HEXOUT is open at the start, for [`Purpose::Hex`](super::Purpose::Hex).
    pub opens_hex: bool,
    /// Of the lists of labels that the source asks for.
    pub label_order: Order,
    /// Each `-D NAME=VALUE`; a bare `-D NAME` has the value `1`.
    pub defines: Vec<(String, String)>,
    /// `None` is a freshly started machine with no variables.
    pub environment: Option<&'a dyn Environment>,
    /// The streams from 3 to 15 that LIST and OBJ may use. Stream 2 is always open.
    pub open_streams: Vec<u8>,
    /// Whether to fill the image's `placements` and `expansions`.
    pub placements: bool,
    /// Whether to fill the image's `outline` as well.
    pub outline: bool,
    /// Asks for [`Assembly::statements`](super::Assembly::statements).
    pub transcript: bool,
    /// Asks for [`Assembly::names`](super::Assembly::names).
    pub name_table: bool,
    /// Asks for [`Assembly::listing`](super::Assembly::listing).
    pub listing: Option<ListingOptions>,
    /// Whether to assemble TESTCASE blocks and EXPECTs.
    pub tests: bool,
    pub linking: Linking,
    pub packer: Packer,
}
