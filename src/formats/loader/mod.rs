//! Turns an image into a tape that starts itself: a BASIC loader, a loading screen, the code, and
//! last the main program if that is BASIC. The code finds a clear screen with the upper part open,
//! and BASIC is still whole when it returns.

mod blocks;
mod home;
mod mark;
mod packing;
mod program;

use super::memory::{check_in_ram, filled};
use super::scr::{self, Screen};
use super::snapshot::Snapshot;
use super::tape::{TapeBlock, TapeFileKind, TapeHeader};
use crate::basic::code_of;
use crate::image::{BasicMain, Image, Model, Segment};
use crate::source::Diagnostic;
use blocks::{Load, Loads};
use home::Home;
pub use home::basic_home;
pub use mark::model_of_tape;
pub use packing::{Packing, UNPACKER_MARK};

/// What a tape has besides its program.
#[derive(Clone, Copy, Default)]
pub struct TapeOptions<'a> {
    /// The name in every header. Ten characters are kept.
    pub name: &'a str,
    pub loading_screen: Option<&'a Screen>,
    pub packing: Option<Packing<'a>>,
}

/// The blocks of a tape that loads and starts `image`.
pub fn program_tape(
    image: &Image,
    options: &TapeOptions<'_>,
) -> Result<Vec<TapeBlock>, Diagnostic> {
    check_in_ram(image, "a tape", Snapshot::BANKS)?;
    home::check_system_variables(image)?;
    let mut tape = Tape::named(options.name);
    let is_bare = filled(image).next().is_none() && options.loading_screen.is_none();
    let main_len = |main: &BasicMain| main.program.len() + main.variables.len();
    match &image.basic {
        None if is_bare => {
            let message = "there is nothing to put on the tape: the program has no bytes";
            return Err(Diagnostic::error(message));
        }
        Some(main) if is_bare && image.basic_memory.is_none() => {
            Home::find(image, |_| main_len(main))?;
            tape.program(main);
            return Ok(tape.finish(image.model));
        }
        _ => {}
    }
    let main = |home: &Home| image.basic.as_ref().map(|main| program::after_loader(main, home));
    let screen = options.loading_screen.map(|screen| Segment {
        start: scr::START.into(),
        bytes: screen.to_vec(),
        ..Segment::default()
    });
    let loads = |home: &Home| Loads {
        screen: screen.clone().map(Load::from),
        code: blocks::code_blocks(image, home).into_iter().map(Load::from).collect(),
    };
    // Packing has no say in this, since the program may count on where the stack is.
    let home = Home::find(image, |home| {
        let loader = program::loader(image, home, &loads(home));
        loader.program.len().max(main(home).as_ref().map_or(0, main_len))
    })?;
    let loads = match options.packing {
        Some(packing) => packing.pack(loads(&home), image, &home)?,
        None => loads(&home),
    };
    tape.program(&program::loader(image, &home, &loads));
    for load in loads.screen.iter().chain(&loads.code) {
        tape.file(TapeFileKind::Code { start: load.start.address }, &load.bytes);
    }
    main(&home).iter().for_each(|main| tape.program(main));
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
