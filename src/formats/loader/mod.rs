//! Turns an image into a tape that starts itself: a BASIC loader, a loading screen, the code, and
//! last the main program if that is BASIC. The code finds a clear screen with the upper part open,
//! and BASIC is still whole when it returns.

mod blocks;
mod home;
mod mark;
mod program;

use super::memory::{check_in_ram, filled};
use super::scr::{self, Screen};
use super::snapshot::Snapshot;
use super::tape::{TapeBlock, TapeFileKind, TapeHeader};
use crate::basic::code_of;
use crate::image::{BasicMain, Image, Model};
use crate::source::Diagnostic;
use home::Home;
pub use home::basic_home;
pub use mark::model_of_tape;

/// What a tape has besides its program.
#[derive(Clone, Copy, Debug, Default)]
pub struct TapeOptions<'a> {
    /// The name in every header. Ten characters are kept.
    pub name: &'a str,
    pub loading_screen: Option<&'a Screen>,
}

/// The blocks of a tape that loads and starts `image`.
pub fn program_tape(
    image: &Image,
    options: &TapeOptions<'_>,
) -> Result<Vec<TapeBlock>, Diagnostic> {
    check_in_ram(image, "a tape", Snapshot::BANKS)?;
    home::check_system_variables(image)?;
    let mut tape = Tape::named(options.name);
    let has_screen = options.loading_screen.is_some();
    if filled(image).next().is_none() && !has_screen {
        let main = image.basic.as_ref().ok_or_else(|| {
            Diagnostic::error("there is nothing to put on the tape: the program has no bytes")
        })?;
        Home::find(image, |_| main.program.len() + main.variables.len())?;
        tape.program(main);
        return Ok(tape.finish(image.model));
    }
    let programs = |home: &Home| {
        let code = blocks::code_blocks(image, home);
        let loader = program::loader(image, home, &code, has_screen);
        (loader, code, image.basic.as_ref().map(|main| program::after_loader(main, home)))
    };
    let home = Home::find(image, |home| {
        let (loader, _, main) = programs(home);
        loader.program.len().max(main.map_or(0, |main| main.program.len() + main.variables.len()))
    })?;
    let (loader, code, main) = programs(&home);
    tape.program(&loader);
    if let Some(screen) = options.loading_screen {
        tape.file(TapeFileKind::Code { start: scr::START }, screen);
    }
    for block in code {
        tape.file(TapeFileKind::Code { start: block.start.address }, &block.bytes);
    }
    main.iter().for_each(|main| tape.program(main));
    Ok(tape.finish(image.model))
}

struct Tape {
    name: [u8; 10],
    blocks: Vec<TapeBlock>,
}

impl Tape {
    fn named(text: &str) -> Self {
        let mut name = [b' '; 10];
        for (code, character) in name.iter_mut().zip(text.chars()) {
            *code = code_of(character).filter(|&code| code >= b' ').unwrap_or(b'?');
        }
        Self { name, blocks: Vec::new() }
    }

    fn finish(mut self, model: Model) -> Vec<TapeBlock> {
        mark::mark(&mut self.blocks, model);
        self.blocks
    }

    /// `data` fits in RAM, and so in a block.
    fn file(&mut self, kind: TapeFileKind, data: &[u8]) {
        self.blocks.push(TapeHeader { kind, name: self.name, len: data.len() as u16 }.to_block());
        self.blocks.push(TapeBlock::new(TapeBlock::DATA_FLAG, data));
    }

    fn program(&mut self, basic: &BasicMain) {
        let (first_line, program_len) = (Some(basic.first_line), basic.program.len() as u16);
        let data = [&basic.program[..], &basic.variables].concat();
        self.file(TapeFileKind::Program { first_line, program_len }, &data);
    }
}
