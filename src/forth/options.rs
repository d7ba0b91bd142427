//! What the compiler is given, and what it gives back.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::backend::Optimisation;
use super::vocabulary::{NumberSyntax, Rules, Vocabulary};
use crate::image::{Image, Model, Symbol, SymbolKind};
use crate::machine::{Driver, Machine, Stop};
use crate::source::{Diagnostic, Diagnostics, Sources};
use crate::z80::Address;

/// The name under which a Next must have the block file mounted.
pub const BLOCK_FILE: &str = "!Blocks.bin";

/// How to compile.
#[derive(Clone, Debug, Default)]
pub struct Options {
    pub vocabulary: Vocabulary,
    pub model: Model,
    pub optimisation: Optimisation,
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
    /// The other modules, already placed. Forth keeps clear of them and can use their symbols.
    pub linked: Image,
    /// Names that the other modules use and do not declare.
    pub exports: Vec<String>,
    /// Whether to build an interactive Forth that has the program's words in its dictionary.
    pub resident: bool,
    /// The block file's contents, for top-level code in a build.
    pub blocks: Option<Vec<u8>>,
    /// Once another thread sets this, code that runs at build time is stopped.
    pub is_abandoned: Arc<AtomicBool>,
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
