//! What the linker is given.

use crate::image::{Image, Model};
use crate::source::FileId;
use crate::z80::Address;
use crate::{asm, forth};

/// One input of a build.
#[derive(Clone)]
pub enum Module<'a> {
    Assembly {
        input: asm::Input,
        options: asm::Options<'a>,
    },
    /// All the Forth files, which share one dictionary.
    Forth {
        files: Vec<FileId>,
        options: Box<forth::Options>,
    },
    /// Code that has its addresses already, and the name of its file.
    Built {
        name: String,
        image: Box<Image>,
    },
}

/// How to link.
#[derive(Clone, Debug, Default)]
pub struct Options {
    pub model: Model,
    /// `--entry`: a name or an address.
    pub entry: Option<String>,
    /// The names that a BASIC program may ask of the Forth.
    pub asked_for: Vec<String>,
    /// Whether code with no ORG may start at 0000h on a Spectrum, as µSource has it.
    pub from_zero: bool,
    /// Whether only files of bare code are wanted.
    pub is_raw: bool,
    /// Where the assembler's tests go, whatever else is there.
    pub tests_at: Option<Address>,
}
