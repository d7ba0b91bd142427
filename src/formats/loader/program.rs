//! The loader's BASIC.

use super::blocks::{Load, Loads};
use super::home::{CHANNELS, Home};
use crate::basic::Keyword::{self, *};
use crate::basic::{Line, rom, sysvars};
use crate::formats::memory::segment_in;
use crate::formats::scr;
use crate::formats::snapshot::Snapshot;
use crate::image::{Bank, BasicMain, Image};
use crate::z80::Address;

const FIRST_LINE: u16 = 10;
/// The ROM counts a line's statements in seven bits.
const STATEMENTS_PER_LINE: usize = 100;
/// The low byte of the screen channel's output routine, and its usual value.
const SCREEN_OUTPUT: u16 = CHANNELS as u16 + 5;
const PRINTING: u16 = rom::PRINT_OUT.0 & 0xff;
/// The value that makes it print nothing.
const HUSHED: u16 = rom::RET_NEAR_PRINT_OUT.0 & 0xff;
/// The 128K's paging port.
const PAGING_PORT: u16 = 0x7ffd;
const BASIC_ROM: u16 = 0x10;
/// With less memory than this, the loader saves room by being one line.
const TIGHT: usize = 512;

/// The size of the variable that a call of a packed block makes.
pub(super) const CALL_VARIABLE: usize = 6;

/// A statement, or part of one.
type Tokens = Vec<u8>;

fn number(value: u16) -> Tokens {
    Line::default().integer(value).body
}

struct Writer {
    lines: Vec<Vec<Tokens>>,
    is_tight: bool,
}

impl Writer {
    fn add(&mut self, keyword: Keyword, rest: &[&[u8]]) {
        let statement = [&[keyword.code()][..], &rest.concat()].concat();
        match self.lines.last_mut() {
            Some(line) if line.len() < STATEMENTS_PER_LINE => line.push(statement),
            _ => self.lines.push(vec![statement]),
        }
    }

    fn new_line(&mut self) {
        if !self.is_tight {
            self.lines.push(Vec::new());
        }
    }

    fn with_numbers(&mut self, keyword: Keyword, values: &[u16]) {
        let numbers: Vec<_> = values.iter().map(|&value| number(value)).collect();
        self.add(keyword, &[&numbers.join(&b',')]);
    }

    fn page_in(&mut self, Bank(number): Bank) {
        self.with_numbers(Poke, &[sysvars::BANKM.0, BASIC_ROM + u16::from(number)]);
        self.with_numbers(Out, &[PAGING_PORT, BASIC_ROM + u16::from(number)]);
    }

    fn load(&mut self, block: &Load) {
        self.add(Keyword::Load, &[b"\"\"", &[Code.code()]]);
        if block.is_packed {
            self.call(block.start.address);
        }
    }

    /// By LET, since RANDOMIZE would change what RND gives.
    fn call(&mut self, address: Address) {
        self.add(Let, &[b"b=", &[Usr.code()], &number(address.0)]);
    }

    /// Has the ROM open a gap before the channels, by a few bytes of code put in the screen.
    fn move_basic_up(&mut self, distance: u16) {
        const LD_HL: u8 = 0x21;
        const LD_BC: u8 = 0x01;
        const JP: u8 = 0xc3;
        let steps = [(LD_HL, CHANNELS as u16 - 1), (LD_BC, distance), (JP, rom::MAKE_ROOM.0)];
        let code: Vec<u16> = steps
            .iter()
            .flat_map(|&(opcode, word)| [opcode.into(), word & 0xff, word >> 8])
            .collect();
        let start = number(scr::START.0);
        let end = number(scr::START.0 + code.len() as u16 - 1);
        self.add(For, &[b"a=", &start, &[To.code()], &end]);
        self.add(Read, &[b"b"]);
        self.add(Poke, &[b"a,b"]);
        self.add(Next, &[b"a"]);
        self.with_numbers(Data, &code);
        self.call(scr::START);
        self.new_line();
    }

    fn finish(self) -> Vec<u8> {
        let lines = self.lines.iter().filter(|statements| !statements.is_empty());
        let numbered = lines.zip((FIRST_LINE..).step_by(10));
        numbered
            .flat_map(|(line, number)| Line::new(number).codes(line.join(&b':')).to_bytes())
            .collect()
    }
}

/// What the call of a packed block adds to the loader.
pub(super) fn call_len() -> usize {
    let mut basic = Writer { lines: Vec::new(), is_tight: true };
    basic.call(scr::START);
    basic.finish().len()
}

/// Whether `program` has the very statements by which a loader pages a bank in.
pub(super) fn pages_banks(program: &[u8]) -> bool {
    let starts_as_loader = program.starts_with(&FIRST_LINE.to_be_bytes());
    starts_as_loader
        && (0..Snapshot::BANKS).any(|bank| {
            let mut basic = Writer { lines: Vec::new(), is_tight: true };
            basic.page_in(Bank(bank));
            memchr::memmem::find(program, &basic.lines.concat().join(&b':')).is_some()
        })
}

pub(super) fn loader(image: &Image, home: &Home, Loads { screen, code }: &Loads) -> BasicMain {
    let mut basic = Writer { lines: Vec::new(), is_tight: home.0.len() < TIGHT };
    if home.shift() > 0 {
        basic.move_basic_up(home.shift());
    }
    basic.with_numbers(Clear, &[home.ramtop()]);
    // The ROM's "Bytes:" messages are cleared afterwards, or never shown if that cannot be done.
    let loads_screen =
        segment_in(image, scr::START.index()..scr::START.index() + scr::SIZE).is_some();
    let is_hushed = screen.is_some() || loads_screen || image.basic.is_some();
    let screen_output = SCREEN_OUTPUT + home.shift();
    if is_hushed {
        basic.with_numbers(Poke, &[screen_output, HUSHED]);
    }
    basic.new_line();
    match screen {
        Some(screen) if screen.is_packed => basic.load(screen),
        Some(_) => basic.add(Keyword::Load, &[b"\"\"", &[Screen.code()]]),
        None => {}
    }
    for blocks in code.chunk_by(|first, second| first.start.bank == second.start.bank) {
        if let Some(bank) = blocks[0].start.bank {
            basic.new_line();
            basic.page_in(bank);
        }
        blocks.iter().for_each(|block| basic.load(block));
    }
    basic.new_line();
    if image.paged.is_some() || code.last().is_some_and(|block| block.start.bank.is_some()) {
        basic.page_in(image.paged.unwrap_or(Bank(0)));
    }
    if image.basic.is_some() {
        basic.add(Keyword::Load, &[b"\"\""]);
    } else if is_hushed {
        basic.with_numbers(Poke, &[screen_output, PRINTING]);
    } else {
        // CLS leaves the lower screen open, and a PRINT of nothing opens the upper.
        basic.add(Cls, &[]);
        basic.add(Print, &[b";"]);
    }
    if let (None, Some(entry)) = (&image.basic, image.entry) {
        basic.add(Randomize, &[&[Usr.code()], &number(entry.0)]);
    }
    BasicMain { program: basic.finish(), variables: Vec::new(), first_line: FIRST_LINE }
}

/// `main` with a line 0 that turns printing back on, and does nothing when RUN comes by again. A
/// REM at the start may hold code or data, so it keeps its place, and lends that line its number.
pub(super) fn after_loader(main: &BasicMain, home: &Home) -> BasicMain {
    let screen_output = SCREEN_OUTPUT + home.shift();
    let first = Line::split(&main.program).0.into_iter().next();
    // One at line 0 may be a build's own, whose place is counted back from the end.
    let remark = first.filter(|line| line.number > 0 && line.body.first() == Some(&Rem.code()));
    let (number, kept) = remark.map_or((0, 0), |line| (line.number, line.to_bytes().len()));
    let line = Line::new(number).keyword(If).keyword(Peek).integer(screen_output).codes("=");
    let line = line.integer(HUSHED).keyword(Then);
    let line = line.keyword(Poke).integer(screen_output).codes(",").integer(PRINTING);
    let line = line.codes(":").keyword(GoTo).integer(main.first_line);
    let program = [&main.program[..kept], &line.to_bytes(), &main.program[kept..]].concat();
    BasicMain { program, variables: main.variables.clone(), first_line: number }
}
