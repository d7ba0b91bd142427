//! A Forth system that lives on a machine from one piece of text to the next.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::cells::{Cell, Cells};
use super::code_area::CodeArea;
use super::define::Definition;
use super::dictionary::Dictionary;
use super::fault::{Fault, Outcome, Throw};
use super::input::{Input, Token};
use super::ir::WordId;
use super::layout::{self, Area, Layout, Target};
use super::library::{ItemId, Library};
use super::options::{Host, Interruption, Options};
use super::record::Recorder;
use super::testing::Tests;
use super::vocabulary::Rules;
use crate::machine::Machine;
use crate::source::{Diagnostic, Diagnostics, FileId, Span};
use crate::z80::Address;

/// Reads a line that a person has typed, if there is one.
type ReadLine = fn() -> Option<String>;

/// The outer interpreter. Its stacks, data and code are in the machine that it is given.
#[derive(Clone, Debug)]
pub struct Forth {
    pub(super) options: Options,
    pub(super) rules: &'static Rules,
    pub(super) target: Target,
    /// Memory that belongs to others.
    pub(super) taken: Vec<Area>,
    /// Another module's memory that `LINK` is expected to take up.
    pub(super) adopted: Area,
    /// What a leading `STACK` is about to ask for.
    pub(super) foreseen_start: Option<Address>,
    pub(super) layout: Layout,
    pub(super) cells: Cells,
    pub(super) is_started: bool,

    pub(super) library: Library,
    pub(super) compiled: FxHashMap<ItemId, WordId>,
    /// Builtins and primitives, by name.
    pub(super) intrinsics: FxHashMap<String, WordId>,
    /// Other modules' symbols and `-D` values, by name.
    pub(super) externals: FxHashMap<String, WordId>,
    /// Where each of the library's variables and tables is.
    pub(super) library_data: Vec<Address>,
    /// The library item that is being compiled.
    pub(super) scope: Option<ItemId>,
    pub(super) dictionary: Dictionary,
    pub(super) has_headers: bool,
    /// The newest header, as the host last saw it.
    pub(super) latest: Address,
    /// The word that `IMMEDIATE` and `DOES>` work on.
    pub(super) newest: Option<WordId>,
    /// Where data space ended when it was last checked.
    pub(super) last_here: Address,
    pub(super) tokens: FxHashMap<Address, WordId>,

    /// The code that follows a guest's headers.
    pub(super) resident: CodeArea,
    pub(super) workspace: CodeArea,
    /// While a guest runs, the bytes that its workspace hides; otherwise the workspace's own.
    pub(super) swapped: Vec<u8>,
    /// The builtins by the number of their trap.
    pub(super) traps: Vec<WordId>,
    pub(super) stack_pointer: Address,
    /// SP when no word is running.
    pub(super) return_base: Address,
    pub(super) is_running: bool,
    /// The word that a builtin wants run in its place.
    pub(super) tail_call: Option<WordId>,
    /// Where the top level's strings are: those that can be shipped, and those that cannot.
    pub(super) kept_strings: Vec<Area>,
    pub(super) transients: FxHashSet<Address>,
    pub(super) next_string: usize,

    pub(super) inputs: Vec<Input>,
    pub(super) included: FxHashSet<FileId>,
    pub(super) token: Token,
    pub(super) open: Option<Definition>,
    pub(super) is_compiling: bool,
    pub(super) recorder: Option<Recorder>,
    /// Words known to use neither the compiler nor the end of data space.
    pub(super) self_contained: FxHashSet<WordId>,
    pub(super) tests: Tests,
    /// The user's words that top-level text has run by name.
    pub(super) interpreted: FxHashSet<WordId>,
    /// Where `KEY` gets its lines at a prompt, and what is left of the last one.
    pub(super) keyboard: Option<ReadLine>,
    pub(super) typed: VecDeque<u8>,
    pub(super) has_said_bye: bool,

    /// Whether text comes a line at a time, so that a definition may stay open after it.
    pub(super) is_interactive: bool,
    /// Whether to go on after an undefined word in a definition, to find more.
    pub(super) finds_all_errors: bool,
    pub(super) errors: Diagnostics,
    /// The error that `CATCH` was last given, in case it is thrown on.
    pub(super) caught: Option<(Throw, Diagnostic)>,
    pub(super) words_read: usize,
    pub(super) steps_compiled: usize,
}

impl Forth {
    pub fn new(options: Options) -> Self {
        let rules = if options.resident {
            options.vocabulary.resident_rules()
        } else {
            options.vocabulary.rules()
        };
        Self {
            rules,
            target: Target::of(options.model).below(rules.ram_end),
            taken: layout::occupied(&options.linked),
            adopted: 0..0,
            foreseen_start: None,
            layout: Layout::default(),
            cells: Cells::default(),
            is_started: false,
            library: Library::new(rules, options.model),
            compiled: FxHashMap::default(),
            intrinsics: FxHashMap::default(),
            externals: FxHashMap::default(),
            self_contained: FxHashSet::default(),
            library_data: Vec::new(),
            scope: None,
            dictionary: Dictionary::default(),
            has_headers: rules.headers.is_some(),
            latest: Address(0),
            newest: None,
            last_here: Address(0),
            tokens: FxHashMap::default(),
            resident: CodeArea::default(),
            workspace: CodeArea::default(),
            swapped: Vec::new(),
            traps: Vec::new(),
            stack_pointer: Address(0),
            return_base: Address(0),
            is_running: false,
            tail_call: None,
            kept_strings: Vec::new(),
            transients: FxHashSet::default(),
            next_string: 0,
            inputs: Vec::new(),
            included: FxHashSet::default(),
            token: Token::default(),
            open: None,
            is_compiling: false,
            recorder: None,
            tests: Tests::default(),
            interpreted: FxHashSet::default(),
            keyboard: None,
            typed: VecDeque::new(),
            has_said_bye: false,
            is_interactive: false,
            finds_all_errors: false,
            errors: Diagnostics::default(),
            caught: None,
            words_read: 0,
            steps_compiled: 0,
            options,
        }
    }

    /// A Forth for a prompt: a definition may span calls of [`interpret`](Self::interpret),
    /// `T{ ... }T` is checked at once, and `KEY` and `ACCEPT` read from `keyboard`.
    pub fn interactive(options: Options, keyboard: ReadLine) -> Self {
        Self { is_interactive: true, keyboard: Some(keyboard), ..Self::new(options) }
    }

    /// Keeps the dictionary and the workspace out of these `len` bytes.
    pub fn keep_clear(&mut self, start: Address, len: usize) {
        let area = start.index()..start.index() + len;
        if !self.taken.contains(&area) {
            self.taken.push(area);
        }
    }

    /// Interprets the `REM #` lines of one block, each given from after its `#`. It changes any
    /// register but IY, and uses the machine stack below SP.
    pub fn interpret(&mut self, host: &mut Host, lines: &[Span]) -> Result<(), Interruption> {
        let mut input = Input::lines(host.sources, lines);
        input.is_listing = true;
        self.foresee_stack(host.sources, lines);
        self.session(host, |forth, host| forth.read(host, input))
    }

    /// Interprets a plain file, or a line typed at a prompt.
    pub fn interpret_file(&mut self, host: &mut Host, file: FileId) -> Result<(), Interruption> {
        let input = Input::lines(host.sources, &[host.sources.file(file).span()]);
        self.included.insert(file);
        self.foresee_stack(host.sources, &[host.sources.file(file).span()]);
        self.session(host, |forth, host| forth.read(host, input))
    }

    /// Whether a definition is waiting for more text.
    pub fn is_defining(&self) -> bool {
        self.open.is_some()
    }

    /// Whether `BYE` has run.
    pub fn has_said_bye(&self) -> bool {
        self.has_said_bye
    }

    /// The base in which numbers are read.
    pub fn base(&self, machine: &Machine) -> u16 {
        self.cells.get(machine, Cell::Base).filter(|_| !self.rules.guest).unwrap_or(10)
    }

    /// Does `work` with Forth set up in the machine, and leaves it ready for more.
    pub(super) fn session<T: Default>(
        &mut self,
        host: &mut Host,
        work: impl FnOnce(&mut Self, &mut Host) -> Outcome<T>,
    ) -> Result<T, Interruption> {
        let sp = host.machine.registers().sp;
        self.return_base = Address(sp);
        self.words_read = 0;
        let entered = self.enter(host);
        let was_entered = entered.is_ok();
        let outcome = entered.and_then(|()| work(self, host));
        if outcome.is_err() {
            self.recover(host.machine);
        }
        if was_entered {
            self.swap_workspace(host.machine);
        }
        self.set_traps(host.machine, false);
        host.machine.registers_mut().sp = sp;
        let mut errors = std::mem::take(&mut self.errors);
        match outcome {
            Ok(value) if !errors.has_errors() => return Ok(value),
            Err(Fault::Quit) if !errors.has_errors() => return Ok(T::default()),
            Err(Fault::Stopped(stop, at)) if !errors.has_errors() => {
                return Err(Interruption::Stopped(stop, at));
            }
            Err(Fault::Error(_, diagnostic) | Fault::Fatal(diagnostic)) => errors.push(diagnostic),
            _ => {}
        }
        Err(Interruption::Error(errors))
    }

    /// Drops whatever an error or `ABORT` has left half done. The data stack stays if it is sound.
    pub(super) fn recover(&mut self, machine: &mut Machine) {
        self.abandon_definition(machine);
        self.inputs.clear();
        self.tests.abandon();
        (self.scope, self.tail_call, self.is_running) = (None, None, false);
        self.cells.set(machine, Cell::Handler, 0);
        let stack = &self.layout.stack;
        if !(stack.start + 8..=stack.end).contains(&self.stack_pointer.index()) {
            self.stack_pointer = self.layout.empty_stack();
        }
        if !(self.layout.origin.index()..=self.layout.limit).contains(&self.here(machine).index()) {
            self.cells.set(machine, Cell::Here, self.last_here.0);
        }
        self.mark_stack_ends(machine);
    }
}
