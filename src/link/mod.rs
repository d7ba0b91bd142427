//! The linker: many modules in, one image out.
//!
//! There are no relocation records. The linker places what the assembler reports, tells it the
//! other modules' symbols, and has it assemble again until nothing moves. So any expression
//! works across modules, and a lone source with an ORG is assembled only once.

mod reach;
mod rounds;
mod space;
mod verify;

use std::collections::BTreeMap;

use crate::asm::{self, RequestedFile};
use crate::forth;
use crate::image::Image;
use crate::source::{Diagnostics, FileId, Sources, Span};

pub use verify::set_entry;

/// One input of a build.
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
    pub model: crate::image::Model,
    /// `--entry`: a name or an address.
    pub entry: Option<String>,
    /// Whether code with no ORG may start at 0000h on a Spectrum, as µSource has it.
    pub from_zero: bool,
}

/// All that a build makes. With errors, only the diagnostics and the listings may be used.
#[derive(Clone, Debug, Default)]
pub struct Products {
    pub image: Image,
    pub diagnostics: Diagnostics,
    pub listing: Option<String>,
    /// What was sent to each stream; 2 is standard output.
    pub streams: BTreeMap<u8, Vec<u8>>,
    /// What Forth's top-level code printed.
    pub printed: String,
    /// The files that the source itself asks for.
    pub files: Vec<RequestedFile>,
    /// The names that assembly uses and no module declares. Each has its error too.
    pub undefined: Vec<(String, Span)>,
    /// `OPT 4`: wait after each error, where there is a terminal.
    pub wait_on_error: bool,
    /// `OPT 64`: errors end with "X Program Terminated".
    pub terminate_on_error: bool,
}

/// Builds `modules` into one program.
pub fn link(sources: &mut Sources, modules: Vec<Module<'_>>, options: &Options) -> Products {
    let mut linker = rounds::Linker::new(modules, options);
    linker.settle(sources);
    linker.finish()
}

/// Adds `others` to a program that was built knowing of them.
pub fn join(program: &mut Products, others: Products) {
    let part = |image| verify::Part { name: None, image, exports_all: true };
    let parts = [part(std::mem::take(&mut program.image)), part(others.image)];
    program.diagnostics.append(others.diagnostics);
    verify::check_parts(&parts, &mut program.diagnostics);
    let [first, second] = parts;
    program.image = first.image;
    program.image.append(second.image);
    program.files.extend(others.files);
    if let Some((listing, other)) = program.listing.as_mut().zip(others.listing) {
        listing.push_str(&other);
    }
}
