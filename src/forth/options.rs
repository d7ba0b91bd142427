//! What the compiler is given, and what it gives back.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::backend::Optimisation;
use super::vocabulary::{NumberSyntax, Rules, Vocabulary};
use crate::formats::zx0::Packer;
use crate::image::{Image, Model, Symbol, SymbolKind};
use crate::machine::{Driver, Machine, Stop};
use crate::source::{Diagnostic, Diagnostics, Sources, Span};
use crate::z80::Address;

/// The name under which a Next must have the block file mounted.
pub const BLOCK_FILE: &str = "!Blocks.bin";

/// How to compile.
#[derive(Clone, Debug, Default)]
pub struct Options {
    pub vocabulary: Vocabulary,
    pub model: Model,
    pub optimisation: Optimisation,
    /// Whether µSource's loops are made without a look at BREAK.
    pub ignores_break: bool,
    /// Each `-D NAME=VALUE`, which becomes a constant.
    pub defines: Vec<(String, String)>,
    /// The word to start at in place of `main`. A name that Forth lacks is left to the linker.
    pub entry: Option<String>,
    /// Whether each `T{ ... }T` becomes a test of the image, rather than being left out.
    pub tests: bool,
    /// Asks for [`Compilation::listing`].
    pub listing: bool,
    /// Whether a µSource file without `main` keeps its headers, so that `LINK` can take it up.
    pub dictionary: bool,
    /// Where a µSource dictionary starts, if not halfway between BASIC and the machine stack.
    pub dictionary_start: Option<Address>,
    /// Bytes that are left out at the start of the dictionary, to show what depends on its addresses.
    pub padding: u16,
    /// The BASIC that a built µSource program must leave room for.
    pub basic: Option<BasicUse>,
    /// The other modules, already placed. Forth keeps clear of them and can use their symbols.
    pub linked: Image,
    /// Whether those page memory from C000h up, so that Forth must keep below.
    pub is_paged: bool,
    /// Those of their labels that a listing's `GET` gives, since BASIC has no such variable.
    pub basic_labels: Vec<String>,
    /// Names that the other modules use and do not declare.
    pub exports: Vec<String>,
    /// Whether to build an interactive Forth that has the program's words in its dictionary.
    pub resident: bool,
    /// The block file's contents, for top-level code in a build.
    pub blocks: Option<Vec<u8>>,
    pub packer: Packer,
    /// Once another thread sets this, code that runs at build time is stopped.
    pub is_abandoned: Arc<AtomicBool>,
}

/// What is known of the memory that a BASIC program and its machine code use.
#[derive(Clone, Debug, Default)]
pub struct BasicUse {
    /// Where the program and the variables that it starts with end.
    pub end: usize,
    /// RAMTOP at the start, and then that of each CLEAR that plainly gives one.
    pub ramtops: Vec<usize>,
    pub code: Vec<Range<usize>>,
    /// Where a run starts Forth's dictionary, if that can be told and nothing else uses the place.
    pub halfway: Option<usize>,
    /// Whether it may use the top of memory in a way that its text does not show.
    pub may_use_top: bool,
    /// Its text, in which any number may be an address that it uses.
    pub texts: Vec<Span>,
}

impl BasicUse {
    /// No less than BASIC has on the stack when Forth starts, so that a dictionary never starts
    /// higher than a run's.
    pub const STACK_IN_USE: u16 = 48;
}

impl Options {
    pub(super) fn rules(&self) -> &'static Rules {
        if self.resident { self.vocabulary.resident_rules() } else { self.vocabulary.rules() }
    }

    /// The symbol of another module that `name` spells, with `-` for `_` if need be.
    pub(super) fn linked_symbol(&self, name: &str) -> Option<&Symbol> {
        let symbol =
            self.linked.symbol(name).or_else(|| self.linked.symbol(&name.replace('-', "_")));
        symbol.filter(|symbol| symbol.kind != SymbolKind::Local)
    }

    /// The number in a `-D`, which assembly may be sharing.
    pub(super) fn defined_value(&self, name: &str) -> Option<u16> {
        let (_, text) = self.defines.iter().find(|(known, _)| known.eq_ignore_ascii_case(name))?;
        let text = text.replacen("0x", "$", 1);
        NumberSyntax::Prefixed.single(&text).or(NumberSyntax::Suffixed.single(&text))
    }

    /// The value that `GET name` gives without asking BASIC, if there is one.
    pub(super) fn value_to_get(&self, name: &str, is_listing: bool) -> Option<u16> {
        let is_label = self.basic_labels.iter().any(|label| label.eq_ignore_ascii_case(name));
        self.linked_value(name).filter(|_| is_label || !is_listing)
    }

    /// The value of a `-D` or of another module's symbol.
    pub(super) fn linked_value(&self, name: &str) -> Option<u16> {
        self.defined_value(name).or(self.linked_symbol(name).map(|symbol| symbol.value as u16))
    }
}

/// A compiled program. With errors, the image must not be used.
#[derive(Clone, Debug, Default)]
pub struct Compilation {
    /// Its symbols include the library words in use.
    pub image: Image,
    /// Those of [`Options::exports`] that Forth has, as assembly can call or read them.
    pub exports: Vec<Symbol>,
    /// For each `REM #` block, the address that `LET forth=USR` calls.
    pub blocks: Vec<Address>,
    /// What the program's own `LET forth` is to call, if the variable keeps its value.
    pub noting_start: Option<Address>,
    pub diagnostics: Diagnostics,
    /// Each word with its address, size and instructions.
    pub listing: Option<String>,
    /// What top-level code printed at build time.
    pub printed: String,
    /// The block file, if top-level code changed it.
    pub block_file: Option<Vec<u8>>,
}

/// The machine that words run on, and where their source is.
pub struct Host<'a> {
    pub sources: &'a mut Sources,
    pub machine: &'a mut Machine,
    pub driver: &'a mut dyn Driver,
}

/// Why text was not interpreted to its end.
#[derive(Clone, Debug)]
pub enum Interruption {
    Error(Diagnostics),
    /// The machine stopped in the middle of a word. The diagnostic says where, for a caller to
    /// whom that is a fault.
    Stopped(Stop, Diagnostic),
}

impl Interruption {
    /// The messages of an interruption that is a fault.
    pub fn into_diagnostics(self) -> Diagnostics {
        match self {
            Self::Error(diagnostics) => diagnostics,
            Self::Stopped(_, diagnostic) => Self::from(diagnostic).into_diagnostics(),
        }
    }
}

impl From<Diagnostic> for Interruption {
    fn from(diagnostic: Diagnostic) -> Self {
        let mut diagnostics = Diagnostics::default();
        diagnostics.push(diagnostic);
        Self::Error(diagnostics)
    }
}
