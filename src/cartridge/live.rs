//! The cartridge in a running machine.

use std::sync::Arc;

use super::assembler::{Assembled, Assembler};
use super::memory;
use super::options::Options;
use super::program::{Program, StatementId, program_area};
use super::statement::Invocation;
use super::streams::Streams;
use crate::basic::rom::{AFTER_LET, CHAN_OPEN};
use crate::basic::{Listing, Number, SCREEN_STREAM, Saved};
use crate::forth::{self, Forth, Host, Interruption};
use crate::image::{Dictionary, Image, Segment, overlap};
use crate::link::Products;
use crate::machine::{Driver, Machine, Stop};
use crate::source::{Diagnostic, Diagnostics, Severity, Sources, Span};
use crate::z80::Address;

/// What leads up to [`AFTER_LET`]. A 128K has other code there in its other ROM.
const LET_ENDING: [u8; 4] = [0xed, 0xb0, 0xe1, 0xc9];
/// A program that lists or saves itself keeps its source in memory, if it is no larger than this.
const MOST_KEPT_SOURCE: usize = 0x2000;

/// Why [`Cartridge::run`] came back.
#[derive(Clone, Debug)]
pub enum Event {
    Stopped(Stop),
    /// Code was assembled, loaded or compiled, or there are new diagnostics. Run again to go on.
    Changed,
    /// `LET debug=address`. Run again to go on with the BASIC.
    Debug(Address),
    /// One of the reports S to X ended the program. The diagnostics say why.
    Failed,
}

/// A reserved variable has just been assigned.
#[derive(Clone, Copy, Debug)]
pub(super) struct Handover {
    pub invocation: Invocation,
    pub value: Number,
    /// `None` in a direct command.
    pub statement: Option<StatementId>,
}

/// The cartridge, with a program to run.
#[derive(Clone)]
pub struct Cartridge {
    program: Arc<Program>,
    /// The program area as it was put in, to tell when another has been loaded.
    installed: Arc<[u8]>,
    pub(super) assembler: Assembler,
    forth_options: forth::Options,
    forth: Option<Forth>,
    pub(super) streams: Streams,
    diagnostics: Diagnostics,
    /// All that has been said, so that a loop does not say it again.
    said: Vec<Diagnostic>,
}

impl Cartridge {
    /// Puts the program into `machine` and starts it.
    pub fn insert(
        listing: &Listing,
        options: Options,
        sources: &Sources,
        machine: &mut Machine,
    ) -> Result<Self, Diagnostic> {
        Self::insert_changed(Arc::new(Program::new(listing)), options, sources, machine, |_| None)
    }

    /// As [`Self::insert`], with the statements that `replace` gives other tokens for.
    pub(super) fn insert_changed(
        program: Arc<Program>,
        options: Options,
        sources: &Sources,
        machine: &mut Machine,
        replace: impl Fn(StatementId) -> Option<Vec<u8>>,
    ) -> Result<Self, Diagnostic> {
        if !machine.has_basic() {
            return Err(Diagnostic::error("a BASIC program needs a Spectrum with its own ROM"));
        }
        let streams = Streams::open(options.streams, machine);
        let replace =
            |id| replace(id).or(streams.stand_in_for(&program.statements[id]).then(Vec::new));
        let whole = program.looks_at_itself().then(|| program_area(&program.whole_lines(replace)));
        let whole = whole.filter(|area| area.len() <= MOST_KEPT_SOURCE);
        let area = whole.unwrap_or_else(|| program_area(&program.lines(replace)));
        let (size, room) = (area.len() + program.variables.len(), memory::free(machine).len());
        if size > room {
            let message = format!(
                "the BASIC takes {size} bytes without its source, and there is room for {room}"
            );
            return Err(Diagnostic::error(message).named("Out of memory"));
        }
        machine.set_program(&area, &program.variables);
        machine.go_to(program.first_line);
        machine.set_trap(AFTER_LET);
        let mut cartridge = Self {
            assembler: Assembler::new(options.assembler, &program, sources),
            program,
            installed: area.into(),
            forth_options: options.forth,
            forth: None,
            streams,
            diagnostics: Diagnostics::default(),
            said: Vec::new(),
        };
        cartridge.say(cartridge.program.stray_forth());
        Ok(cartridge)
    }

    /// Runs the program until there is something to tell.
    pub fn run(
        &mut self,
        sources: &mut Sources,
        machine: &mut Machine,
        driver: &mut dyn Driver,
    ) -> Event {
        loop {
            match driver.run_resumably(machine) {
                Stop::Trap(AFTER_LET) => {}
                stop => return Event::Stopped(stop),
            }
            if let Some(event) = self.take_over(AFTER_LET, sources, machine, driver) {
                return event;
            }
        }
    }

    /// Serves a [`Stop::Trap`], for a caller that runs the machine itself. `None` means that
    /// the cartridge had nothing to do there.
    pub fn take_over(
        &mut self,
        trap: Address,
        sources: &mut Sources,
        machine: &mut Machine,
        driver: &mut dyn Driver,
    ) -> Option<Event> {
        let handover = self.handover(trap, sources, machine)?;
        Some(self.serve(handover, &mut Host { sources, machine, driver }))
    }

    /// Finishes the ROM's LET, and says what it asked of the cartridge, if anything.
    pub(super) fn handover(
        &mut self,
        trap: Address,
        sources: &mut Sources,
        machine: &mut Machine,
    ) -> Option<Handover> {
        if trap != AFTER_LET || machine.read(AFTER_LET - 3, 4) != LET_ENDING {
            return None;
        }
        machine.ret();
        let (invocation, value) = memory::assigned(machine)?;
        self.notice_new_program(sources, machine);
        self.streams.gather(machine);
        let (line, statement) = memory::position(machine);
        Some(Handover { invocation, value, statement: self.program.find(line, statement) })
    }

    /// After a LOAD or MERGE, the source is that of the program now in memory.
    fn notice_new_program(&mut self, sources: &mut Sources, machine: &Machine) {
        let saved = Saved { program: memory::program(machine), ..Saved::default() };
        if saved.program == *self.installed {
            return;
        }
        if saved.holds_source()
            && let Ok(listing) = saved.to_listing("(the loaded program)", sources)
        {
            self.program = Arc::new(Program::as_it_stands(&listing));
            self.assembler.take_program(&self.program, sources);
        }
        self.installed = saved.program.into();
    }

    pub(super) fn serve(&mut self, handover: Handover, host: &mut Host<'_>) -> Event {
        let place = handover.statement.map(|id| self.program.statements[id].span);
        let served =
            match handover.invocation {
                Invocation::Assemble => self
                    .assemble(host.sources, host.machine, |_| true)
                    .and_then(|assembled| self.install(assembled, host)),
                Invocation::Loader => self
                    .streams
                    .next_object(handover.value)
                    .and_then(|code| self.load(code, host.machine)),
                Invocation::Forth => return self.interpret(handover.statement, host),
                Invocation::Debug => match u16::try_from(handover.value.to_f64().round() as i64) {
                    Ok(address) => return Event::Debug(Address(address)),
                    Err(_) => Err(Diagnostic::error("an address is 0 to 65535")
                        .named("B Integer out of range")),
                },
            };
        let Err(error) = served else { return Event::Changed };
        let place = error.span.or(place);
        self.say([error.at(place)]);
        Event::Failed
    }

    /// Assembles with the variables that are `offered`. Nothing comes of it until it is installed.
    pub(super) fn assemble(
        &mut self,
        sources: &mut Sources,
        machine: &Machine,
        offered: impl Fn(&super::effects::Name) -> bool,
    ) -> Result<Assembled, Diagnostic> {
        let dictionary = self.dictionary(machine);
        self.assembler.assemble(sources, machine, self.streams.numbers(), dictionary, offered)
    }

    /// Sends an assembly's output to its streams. Returns whether it had no errors.
    pub(super) fn publish(&mut self, assembled: &mut Assembled) -> bool {
        let assembly = &mut assembled.products;
        self.say(assembly.diagnostics.iter().cloned());
        let is_sound = !assembly.diagnostics.has_errors();
        for (stream, output) in std::mem::take(&mut assembly.streams) {
            if is_sound || stream == SCREEN_STREAM {
                self.streams.write(stream, &output);
            }
        }
        is_sound
    }

    fn install(&mut self, mut assembled: Assembled, host: &mut Host<'_>) -> Result<(), Diagnostic> {
        let machine = &mut *host.machine;
        if let Some(listed) = assembled.products.streams.remove(&SCREEN_STREAM) {
            host.driver.show(machine, &listed);
        }
        if self.publish(&mut assembled) {
            self.assembler.record(&assembled);
            self.put(&assembled.products.image.segments, machine)?;
            self.warn_of_overlap(&assembled.products.image.segments);
            self.assembler.export_labels(&assembled, machine)
        } else if assembled.products.terminate_on_error {
            Err(terminated())
        } else {
            Ok(())
        }
    }

    fn load(&mut self, code: Vec<Segment>, machine: &mut Machine) -> Result<(), Diagnostic> {
        self.put(&code, machine)?;
        self.assembler.record_code(code);
        Ok(())
    }

    pub(super) fn put(
        &mut self,
        code: &[Segment],
        machine: &mut Machine,
    ) -> Result<(), Diagnostic> {
        if let Some(forth) = &mut self.forth {
            code.iter().for_each(|segment| {
                forth.keep_clear(segment.start.address, segment.bytes.len(), machine)
            });
        }
        // Loading is for a fresh machine, whose stack it may move; here it only finds the faults.
        machine.clone().load(&Image { segments: code.to_vec(), ..Image::default() })?;
        code.iter().for_each(|segment| machine.store(segment.start, &segment.bytes));
        Ok(())
    }

    /// A build refuses such `code`.
    fn warn_of_overlap(&mut self, code: &[Segment]) {
        let modules = &self.forth_options.linked.segments;
        let warning = code.iter().find_map(|own| {
            let other = modules.iter().find(|it| overlap(&it.extent(), &own.extent()))?;
            let message = format!("this code replaces another module's, at {}", other.start);
            Some(
                Diagnostic::warning(message)
                    .at(own.origin)
                    .with_related(other.origin, "that starts here"),
            )
        });
        self.say(warning);
    }

    fn interpret(&mut self, statement: Option<StatementId>, host: &mut Host<'_>) -> Event {
        if memory::made_variable(host.machine) {
            self.forth = None;
        }
        let forth = self.forth.get_or_insert_with(|| {
            let mut options = self.forth_options.clone();
            options.linked.append(self.assembler.image().clone());
            let halfway = memory::dictionary_start(memory::free(host.machine), &options.linked);
            options.dictionary_start.get_or_insert(halfway);
            Forth::new(options)
        });
        let block = statement.map(|id| self.program.forth_block(id)).unwrap_or_default();
        let registers = *host.machine.registers();
        host.machine.call(CHAN_OPEN);
        host.machine.registers_mut().a = SCREEN_STREAM;
        match host.driver.run(host.machine) {
            Stop::Returned => {}
            stop => return Event::Stopped(stop),
        }
        match forth.interpret(host, &block) {
            Ok(()) => {
                *host.machine.registers_mut() = registers;
                Event::Changed
            }
            Err(Interruption::Stopped(stop, _)) => Event::Stopped(stop),
            Err(Interruption::Error(errors)) => {
                let place = statement.map(|id| self.program.statements[id].span);
                self.say(errors.iter().map(|error| error.clone().at(error.span.or(place))));
                Event::Failed
            }
        }
    }

    pub(super) fn say(&mut self, diagnostics: impl IntoIterator<Item = Diagnostic>) {
        for diagnostic in diagnostics {
            let is_new = !self.said.contains(&diagnostic);
            if is_new
                && (self.said.len() < Diagnostics::LIMIT || diagnostic.severity == Severity::Error)
            {
                self.said.push(diagnostic.clone());
                self.diagnostics.push(diagnostic);
            }
        }
    }

    /// Whether the program has any use for the cartridge.
    pub fn is_invoked(&self) -> bool {
        Invocation::ALL.into_iter().any(|it| self.program.invocations(it).next().is_some())
    }

    /// Whether the program has a `LET debug`.
    pub fn invokes_debugger(&self) -> bool {
        self.program.invocations(Invocation::Debug).next().is_some()
    }

    /// The errors and warnings since the last call.
    pub fn take_diagnostics(&mut self) -> Diagnostics {
        std::mem::take(&mut self.diagnostics)
    }

    /// The text of the statement that a report names.
    pub fn place(&self, line: u16, statement: u8) -> Option<Span> {
        self.program.find(line, statement).map(|id| self.program.statements[id].span)
    }

    /// All that has been assembled and loaded so far, and Forth's dictionary as it is now.
    pub fn image(&self, machine: &Machine) -> Image {
        let mut image = self.assembler.image().clone();
        if let Some(forth) = &self.forth {
            image.append(forth.image(machine));
        }
        image
    }

    /// What the run made.
    pub fn finish(self, machine: &mut Machine) -> Products {
        self.products(machine, None)
    }

    pub(super) fn dictionary(&self, machine: &Machine) -> Option<Dictionary> {
        self.forth.as_ref()?.image(machine).dictionary
    }

    /// Leaves Forth out of the products.
    pub(super) fn forget_forth(&mut self) {
        self.forth = None;
    }

    /// With `sources`, a listing covers Forth too.
    pub(super) fn products(mut self, machine: &mut Machine, sources: Option<&Sources>) -> Products {
        self.streams.gather(machine);
        let image = self.image(machine);
        let mut products = self.assembler.into_by_products();
        if let Some((forth, sources)) =
            self.forth.zip(sources).filter(|_| self.forth_options.listing)
        {
            let words = forth::listing(&forth.image(machine), sources);
            products.listing.get_or_insert_default().push_str(&words);
        }
        let streams = self.streams.into_written();
        Products { image, diagnostics: self.diagnostics, streams, ..products }
    }
}

/// What follows assembly errors under `OPT 64`.
pub fn terminated() -> Diagnostic {
    Diagnostic::error("OPT 64 ends the program after assembly errors").named("X Program Terminated")
}
