//! Code blocks that unpack themselves.
//!
//! Such a block is loaded into the end of its own place, and BASIC calls its start. That copies the
//! unpacker to unused memory, from where it works and then wipes itself. The block's last few
//! bytes go with the unpacker as they are, so that the stream can overhang the rest.

use std::ops::Range;

use super::blocks::{Load, Loads};
use super::home::{CHANNELS, GRAPHICS, Home, needed_for};
use super::program::{CALL_VARIABLE, call_len, loader};
use crate::basic::rom::LDIR_AND_RET;
use crate::basic::sysvars::{KSTATE, PRINTER_BUFFER};
use crate::formats::memory::{MEMORY_END, PAGED_START, segment_in};
use crate::formats::zx0::Packer;
use crate::image::{Image, Location, gaps};
use crate::source::Diagnostic;
use crate::z80::Address;

/// What a block that unpacks itself starts with: a jump over four letters.
pub const UNPACKER_MARK: [u8; 6] = *b"\x18\x04uZX0";
/// No stream needs to overhang by more: its end could be one run of literals and the end mark.
const TAIL: usize = 8;
/// What is left for BASIC's stack, above the unpacker.
const STACK_ROOM: usize = 64;

/// What a tape is packed with.
#[derive(Clone, Copy)]
pub struct Packing<'a> {
    pub packer: &'a Packer,
    /// The code, for an address, of a routine that unpacks the stream at HL to DE.
    pub routine: &'a dyn Fn(Address) -> Vec<u8>,
}

/// Where the parts of an unpacker find things.
#[derive(Default)]
struct Places {
    /// Where the block is loaded, where its stream then is, and where its contents go.
    block: usize,
    stream: usize,
    contents: usize,
    /// Where the unpacker is copied to, and its length.
    scratch: usize,
    len: usize,
    /// Memory to be wiped afterwards.
    borrowed: Option<Range<usize>>,
}

#[derive(Default)]
struct Code(Vec<u8>);

impl Code {
    const LD_BC: u8 = 0x01;
    const LD_DE: u8 = 0x11;
    const LD_HL: u8 = 0x21;
    const JP: u8 = 0xc3;
    const CALL: u8 = 0xcd;
    const DI: [u8; 1] = [0xf3];
    const EI_AND_HALT: [u8; 2] = [0xfb, 0x76];
    const LDIR: [u8; 2] = [0xed, 0xb0];
    const ZERO_AT_HL: [u8; 2] = [0x36, 0];

    fn bytes(mut self, bytes: &[u8]) -> Self {
        self.0.extend(bytes);
        self
    }

    fn word(self, opcode: u8, word: usize) -> Self {
        self.bytes(&[opcode]).bytes(&(word as u16).to_le_bytes())
    }

    /// Leaves LDIR to be run.
    fn copy(self, from: usize, to: usize, len: usize) -> Self {
        self.word(Self::LD_HL, from).word(Self::LD_DE, to).word(Self::LD_BC, len)
    }

    /// Leaves LDIR to be run.
    fn wipe(self, start: usize, len: usize) -> Self {
        self.copy(start, start + 1, len.saturating_sub(1)).bytes(&Self::ZERO_AT_HL)
    }
}

impl Packing<'_> {
    /// Packs those of `plain` that gain by it.
    pub(super) fn pack(
        &self,
        plain: Loads,
        image: &Image,
        home: &Home,
    ) -> Result<Loads, Diagnostic> {
        let called = |load: &Load| Load { is_packed: true, ..load.clone() };
        let (screen, code) = (plain.screen.as_ref().map(called), plain.code.iter().map(called));
        let basic_len =
            |loads: &Loads| needed_for(loader(image, home, loads).program.len() + CALL_VARIABLE);
        let most_basic = home.0.start + basic_len(&Loads { screen, code: code.collect() });
        let within = most_basic..home.0.end - STACK_ROOM;
        let room = self.room();
        let found = scratch_areas(&plain, image, home, within.clone()).find(|it| it.len() >= room);
        let scratch = found.as_ref().map_or(0..room, |area| area.end - room..area.end);

        // The screen is loaded first, so it can wait in the code's place and then appear whole.
        let spare = [home.0.end..GRAPHICS, within, CHANNELS..home.0.start];
        let beside = |it: &Range<usize>| {
            [it.start..it.end.min(scratch.start), it.start.max(scratch.end)..it.end]
        };
        let spare: Vec<_> = spare.iter().flat_map(beside).collect();
        let pack = |load: Load, spare| self.packed(&load, scratch.start, spare).unwrap_or(load);
        let packed = Loads {
            screen: plain.screen.map(|screen| pack(screen, &spare)),
            code: plain.code.into_iter().map(|block| pack(block, &[])).collect(),
        };

        let (needed, has) = (basic_len(&packed), home.0.len());
        let reason = if !packed.screen.iter().chain(&packed.code).any(|load| load.is_packed) {
            return Ok(packed);
        } else if needed > has {
            format!("BASIC needs {needed} bytes for a loader that unpacks, and has {has}")
        } else if found.is_none() {
            format!("the unpacker needs {room} bytes that neither BASIC nor the program has")
        } else {
            return Ok(packed);
        };
        let above =
            segment_in(image, home.0.end..home.0.end + 1).and_then(|segment| segment.origin);
        let error = Diagnostic::error("there is no room to unpack the tape").at(above);
        Err(error.with_note(reason).with_help("start the code higher, or leave out `--compress`"))
    }

    /// The size of the largest unpacker.
    fn room(&self) -> usize {
        self.unpacker(&Places { borrowed: Some(0..0), ..Places::default() }, &[0; TAIL]).len()
    }

    /// `block` is loaded into one of the `spare` areas if it fits.
    fn packed(&self, block: &Load, scratch: usize, spare: &[Range<usize>]) -> Option<Load> {
        let (body, tail) = block.bytes.split_last_chunk::<TAIL>()?;
        let stream = self.packer.pack(body).ok().filter(|it| it.overhang <= TAIL)?;
        let lead_len = Self::lead(&Places::default()).len();
        let size = |unpacker: usize| lead_len + unpacker + stream.bytes.len();
        let most = size(self.room());
        // In the middle, since a tool that waits for the program's entry would stop at the start.
        let start =
            spare.iter().find(|it| it.len() >= most).map(|it| it.start + (it.len() - most) / 2);
        let borrowed = start.map(|start| start..start + most);
        let mut places = Places { borrowed, scratch, ..Places::default() };
        places.len = self.unpacker(&places, tail).len();
        let saved = block.bytes.len().checked_sub(size(places.len))?;
        // The statement that calls it takes room on the tape too.
        if saved <= call_len() {
            return None;
        }
        places.contents = block.start.address.index();
        places.block = places.borrowed.as_ref().map_or(places.contents + saved, |it| it.start);
        places.stream = places.block + lead_len + places.len;
        let bytes = [Self::lead(&places), self.unpacker(&places, tail), stream.bytes].concat();
        let start = Location::new(block.start.bank, Address(places.block as u16));
        Some(Load { start, bytes, is_packed: true })
    }

    /// The part that BASIC calls.
    fn lead(places: &Places) -> Vec<u8> {
        let unpacker = places.stream - places.len;
        let code = Code::default().bytes(&UNPACKER_MARK).bytes(&Code::DI);
        let code = code.copy(unpacker, places.scratch, places.len).bytes(&Code::LDIR);
        code.word(Code::JP, places.scratch).0
    }

    /// The part that is copied: its steps, the routine and the tail.
    fn unpacker(&self, places: &Places, tail: &[u8; TAIL]) -> Vec<u8> {
        let steps = |routine: usize| {
            let code = Code::default().word(Code::LD_HL, places.stream);
            let code = code.word(Code::LD_DE, places.contents).word(Code::CALL, routine);
            let code = code.word(Code::LD_HL, (places.scratch + places.len).saturating_sub(TAIL));
            let mut code = code.word(Code::LD_BC, TAIL).bytes(&Code::LDIR);
            if let Some(borrowed) = &places.borrowed {
                code = code.wipe(borrowed.start, borrowed.len()).bytes(&Code::LDIR);
            }
            // The wait makes the program start at one point of a frame, whatever it has unpacked.
            let code = code.wipe(places.scratch, places.len).bytes(&Code::EI_AND_HALT);
            code.word(Code::JP, LDIR_AND_RET.index())
        };
        let routine = places.scratch + steps(0).0.len();
        steps(routine).bytes(&(self.routine)(Address(routine as u16))).bytes(tail).0
    }
}

/// The memory that is unused throughout the loading, starting with that `within` BASIC's.
fn scratch_areas(
    loads: &Loads,
    image: &Image,
    home: &Home,
    within: Range<usize>,
) -> impl Iterator<Item = Range<usize>> {
    let extent = |load: &Load| load.start.physical()..load.start.physical() + load.bytes.len();
    let mut used: Vec<_> = loads.code.iter().map(extent).collect();
    let is_banked = used.iter().any(|area| area.start >= MEMORY_END);
    let has_paging = image.model.description().memory.has_paging();
    let variables = if has_paging { PRINTER_BUFFER } else { KSTATE }.index()..CHANNELS;
    used.extend([variables, home.0.clone()]);
    let top = if is_banked { PAGED_START } else { GRAPHICS };
    gaps(PRINTER_BUFFER.index()..top, used).into_iter().chain([within]).rev()
}
