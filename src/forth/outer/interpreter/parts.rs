//! The parts of a Forth, and what can be asked of it between pieces of text.

use crate::forth::definition::Compiler;
use crate::forth::dictionary::Dictionary;
use crate::forth::emulation::{Beginning, CodeStore, Runner, describe};
use crate::forth::library::{Library, usable_names};
use crate::forth::memory::Memory;
use crate::forth::options::Options;
use crate::forth::outer::builtins::{Prompt, ReadLine};
use crate::forth::outer::errors::Errors;
use crate::forth::outer::returns::OuterReturns;
use crate::forth::outer::top_level::TopLevel;
use crate::forth::outer::unread::Unread;
use crate::forth::reader::Reader;
use crate::image::{Image, Segment};
use crate::machine::Machine;
use crate::z80::Address;

/// The outer interpreter. Its stacks, data and code are in the machine that it is given.
#[derive(Clone, Debug)]
pub struct Forth {
    pub(super) options: Options,
    pub(super) reader: Reader,
    pub(super) memory: Memory,
    pub(super) dictionary: Dictionary,
    pub(super) compiler: Compiler,
    pub(super) library: Library,
    pub(super) beginning: Beginning,
    pub(super) code: CodeStore,
    pub(super) runner: Runner,
    pub(super) top_level: TopLevel,
    pub(super) returns: OuterReturns,
    pub(super) unread: Unread,
    pub(super) prompt: Prompt,
    pub(super) errors: Errors,
}

/// Lends the dictionary and the memory, and leaves the other parts free to be lent too.
macro_rules! bench {
    ($forth:ident, $host:ident) => {
        $crate::forth::dictionary::Workbench::new(
            &$forth.options,
            &mut $forth.dictionary,
            &mut $forth.memory,
            $host,
        )
    };
}
pub(super) use bench;

impl Forth {
    pub fn new(options: Options) -> Self {
        Self::with_headers(options, true)
    }

    /// A Forth that leaves its vocabulary's headers out unless it `wants_headers`.
    pub fn with_headers(options: Options, wants_headers: bool) -> Self {
        Self {
            reader: Reader::new(
                options.rules().loose_spacing,
                options.model.description().has_sinclair_rom(),
            ),
            memory: Memory::new(&options),
            dictionary: Dictionary::new(options.rules(), wants_headers),
            compiler: Compiler::default(),
            library: Library::new(&options),
            beginning: Beginning::ToCome(None),
            code: CodeStore::default(),
            runner: Runner::default(),
            top_level: TopLevel::default(),
            returns: OuterReturns::default(),
            unread: Unread::new(&options),
            prompt: Prompt::default(),
            errors: Errors::default(),
            options,
        }
    }

    /// The same for a built program. It reports every undefined word, and if `is_recorded` makes
    /// its top level a part of the program.
    pub fn for_program(options: Options, wants_headers: bool, is_recorded: bool) -> Self {
        let top_level = if is_recorded { TopLevel::recorded() } else { TopLevel::default() };
        Self {
            top_level,
            errors: Errors::finding_all(),
            ..Self::with_headers(options, wants_headers)
        }
    }

    /// A Forth for a prompt: a definition may span calls of [`interpret`](Self::interpret),
    /// `T{ ... }T` is checked at once, and `KEY` and `ACCEPT` read from `keyboard`.
    pub fn interactive(options: Options, keyboard: ReadLine) -> Self {
        Self { prompt: Prompt::at(keyboard), ..Self::new(options) }
    }

    pub fn options(&self) -> &Options {
        &self.options
    }

    /// Keeps the dictionary and the workspace out of these `len` bytes, unless it has allotted them.
    pub fn keep_clear(&mut self, start: Address, len: usize, machine: &Machine) {
        let area = start.index()..start.index() + len;
        if start < self.memory.plan().origin || area.end > self.memory.here(machine).index() {
            self.memory.keep_clear(area);
        }
    }

    /// Whether a definition is waiting for more text.
    pub fn is_defining(&self) -> bool {
        self.compiler.open_word().is_some()
    }

    /// Whether `BYE` has run.
    pub fn has_said_bye(&self) -> bool {
        self.prompt.has_said_bye()
    }

    /// The base in which numbers are read.
    pub fn base(&self, machine: &Machine) -> u16 {
        self.memory.base(machine)
    }

    /// The cells on the data stack, deepest first.
    pub fn stack(&self, machine: &Machine) -> Vec<u16> {
        self.memory.stack().cells(machine)
    }

    /// Every name that can be used now: the user's from the newest, then the library's.
    pub fn names(&self) -> Vec<&str> {
        usable_names(&self.dictionary, &self.library)
    }

    /// The dictionary as it stands in `machine`. A µSource one can be saved and linked again.
    pub fn image(&self, machine: &Machine) -> Image {
        let plan = self.memory.plan();
        let forth_stack = Some(plan.empty_stack());
        let mut image = Image { model: self.options.model, forth_stack, ..Image::default() };
        let bytes = self.memory.data_space(machine);
        if !bytes.is_empty() {
            let name = Some("Forth dictionary".into());
            image.segments.push(Segment { name, ..Segment::new(plan.origin, bytes) });
        }
        let area = self.code.in_dictionary(&self.dictionary).unwrap_or(self.code.workspace());
        describe(&mut image, area.clone(), &self.dictionary, &self.memory, machine);
        image
    }
}
