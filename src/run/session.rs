//! A program in a machine, whatever kind of file it came from.

use std::sync::Arc;

use super::saved;
use crate::basic::rom::USR_RETURN;
use crate::build::{self, Goal, Input, LoadError, Project};
use crate::cartridge::{self, Cartridge, Event};
use crate::formats::Tape;
use crate::image::Image;
use crate::link::Products;
use crate::machine::{BasicReport, Driver, KeyScript, Machine, Stop};
use crate::source::Sources;
use crate::z80::cpu::Registers;

/// What a checkpoint is charged for the cartridge's compilers, whose size we cannot ask.
const CARTRIDGE_FOOTPRINT: usize = 512 << 10;

/// What is plugged into a machine before it runs.
#[derive(Clone, Debug, Default)]
pub struct Peripherals {
    pub keys: Option<KeyScript>,
    /// What the program's own LOADs read.
    pub tape: Tape,
    /// Forth's block file.
    pub blocks: Option<Vec<u8>>,
    /// The streams from 3 to 15 that are open.
    pub streams: Vec<u8>,
    pub records_audio: bool,
}

impl Peripherals {
    /// The streams and the block file of a project.
    pub fn of(project: &Project) -> Self {
        let streams = project.settings.streams.keys().copied().collect();
        Self { streams, blocks: project.blocks.clone(), ..Self::default() }
    }

    pub fn connect(&self, machine: &mut Machine) {
        if let Some(keys) = &self.keys {
            machine.press(keys);
        }
        if let Some(blocks) = &self.blocks {
            machine.mount_file(crate::forth::BLOCK_FILE, blocks.clone());
        }
        self.streams.iter().for_each(|&stream| machine.open_stream(stream));
        if self.records_audio {
            machine.record_audio();
        }
    }
}

/// Whether keys are for BASIC's prompt, so that a report does not end the run while some are left.
#[derive(Clone, Copy)]
enum Prompt {
    /// Keys are only for the program.
    Never,
    /// They will be if a direct command ends, as the `LOAD ""` of a tape that starts nothing does.
    AfterCommand,
    Reached,
}

/// A program that has been started.
#[derive(Clone)]
pub struct Session {
    pub machine: Machine,
    /// All that is known of the program. Of a tape or snapshot, that is the symbols of any map.
    pub image: Arc<Image>,
    pub cartridge: Option<Cartridge>,
    /// The machine's T-states at the entry point.
    pub origin: u64,
    /// The stack pointer with which the code that a tape's or snapshot's USR called will come back.
    loader_sp: Option<u16>,
    /// The time and registers when it did.
    pub(super) returned: Option<(u64, Registers)>,
    prompt: Prompt,
}

impl Session {
    /// Builds what needs building, and stops before the first instruction. There is no session if
    /// the products have errors.
    pub fn start(
        project: &Project,
        peripherals: &Peripherals,
        sources: &mut Sources,
    ) -> Result<(Option<Self>, Products), LoadError> {
        let goal = Goal { placements: true, ..Goal::default() };
        let mut products = Products::default();
        let mut session = match project.basic(true, sources)? {
            Some(mut basic) if cartridge::assembly_only(&basic.listing).is_none() => {
                basic.tape.append(&peripherals.tape);
                let (options, mut machine, others) =
                    project.cartridge(&mut basic, goal, sources)?;
                products = others;
                let cartridge = Cartridge::insert(&basic.listing, options, sources, &mut machine)?;
                Self {
                    cartridge: Some(cartridge),
                    ..Self::new(machine, std::mem::take(&mut products.image))
                }
            }
            None if project.inputs.iter().any(|(_, input)| input.is_whole_program()) => {
                Self::of_saved(project, peripherals)?
            }
            basic => {
                // A tape that was passed over, as one that loads itself, may hold what a build takes.
                let passed_over = &project.inputs[..basic.as_ref().map_or(0, |basic| basic.input)];
                products = match passed_over.iter().any(|(_, input)| input.is_whole_program()) {
                    true => project.build(goal, sources)?,
                    false => project.build_with(basic, goal, sources)?,
                };
                if products.diagnostics.has_errors() {
                    return Ok((None, products));
                }
                match Self::of_image(project, std::mem::take(&mut products.image), peripherals) {
                    Err(LoadError::Source(errors)) => {
                        products.diagnostics.append(errors);
                        return Ok((None, products));
                    }
                    other => other?,
                }
            }
        };
        peripherals.connect(&mut session.machine);
        if let Some(blocks) = &products.block_file {
            session.machine.mount_file(crate::forth::BLOCK_FILE, blocks.clone());
        }
        Ok((Some(session), products))
    }

    pub fn new(machine: Machine, image: Image) -> Self {
        Self {
            origin: machine.tstates(),
            machine,
            image: Arc::new(image),
            cartridge: None,
            loader_sp: None,
            returned: None,
            prompt: Prompt::Never,
        }
    }

    pub(super) fn of_image(
        project: &Project,
        image: Image,
        peripherals: &Peripherals,
    ) -> Result<Self, LoadError> {
        let mut machine = project.machine(image.model)?;
        machine.insert_tape(peripherals.tape.clone());
        build::start(&mut machine, &image)?;
        Ok(Self::new(machine, image))
    }

    /// Starts a tape, a snapshot or a .nex file, with any maps beside it for their symbols.
    fn of_saved(project: &Project, peripherals: &Peripherals) -> Result<Self, LoadError> {
        let mut symbols = Image { model: project.model, ..Image::default() };
        let mut files = Vec::new();
        for file in &project.inputs {
            match file {
                (_, Input::Built(map)) if map.segments.is_empty() => {
                    symbols.symbols.extend_from_slice(&map.symbols)
                }
                _ => files.push(file),
            }
        }
        let (machine, loader_sp) = saved::start(project, files, &peripherals.tape)?;
        let prompt = if machine.is_at_prompt() { Prompt::Reached } else { Prompt::AfterCommand };
        Ok(Self { loader_sp, prompt, ..Self::new(machine, symbols) })
    }

    /// About how many bytes a clone takes.
    pub fn footprint(&self) -> usize {
        self.machine.footprint() + self.cartridge.as_ref().map_or(0, |_| CARTRIDGE_FOOTPRINT)
    }

    /// Runs until there is something to tell.
    pub fn advance(&mut self, sources: &mut Sources, driver: &mut dyn Driver) -> Event {
        if let Some(cartridge) = &mut self.cartridge {
            let event = cartridge.run(sources, &mut self.machine, driver);
            self.image = Arc::new(cartridge.image(&self.machine));
            return event;
        }
        loop {
            if self.loader_sp.is_some() {
                self.machine.set_trap(USR_RETURN);
            }
            match driver.run_resumably(&mut self.machine) {
                Stop::Trap(USR_RETURN) if self.loader_sp.is_some() => {
                    if self.loader_sp.take_if(|sp| *sp == self.machine.registers().sp).is_some() {
                        self.machine.clear_trap(USR_RETURN);
                        self.returned = Some((self.machine.tstates(), *self.machine.registers()));
                    }
                }
                Stop::Report(report) if self.has_command_after(report) => {
                    self.prompt = Prompt::Reached
                }
                stop => return Event::Stopped(stop),
            }
        }
    }

    fn has_command_after(&self, report: BasicReport) -> bool {
        let is_at_prompt = match self.prompt {
            Prompt::Never => false,
            Prompt::AfterCommand => report.line == 0,
            Prompt::Reached => true,
        };
        match self.machine.is_attended() {
            // A person who is at the prompt goes on after a mistake.
            true => is_at_prompt && (!report.is_error() || matches!(self.prompt, Prompt::Reached)),
            false => is_at_prompt && !report.is_error() && self.machine.has_more_keys(),
        }
    }
}
