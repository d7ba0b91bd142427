//! The Next's .nex file: a header, any loading screens, then whole 16K banks. Versions 1.2
//! and 1.3 are written; 1.0 to 1.3 are read, without their screens.

use super::error::{Format, FormatError, put_word, word_at};
use super::memory::{check_in_ram, filled};
use super::nex_screen::{LoadingScreen, Mode, PALETTE_LEN};
use super::snapshot::Snapshot;
use crate::image::{Bank, Image, Location, Model, Segment};
use crate::source::Diagnostic;
use crate::z80::Address;

pub(super) const SIGNATURE: &[u8] = b"Next";
const FORMAT: Format = Format("NEX file");
/// The machine that the format is for.
pub const MODEL: Model = Model::Next;
const HEADER_LEN: usize = 512;
pub const COPPER_LEN: usize = 2048;
pub const BANKS: u8 = 112;
/// A Next with no memory added has this many.
const STANDARD_BANKS: u8 = 48;
const NEEDS_MORE_RAM: usize = 8;
const BANK_COUNT: usize = 9;
const SCREENS: usize = 10;
const BORDER: usize = 11;
const SP: usize = 12;
const PC: usize = 14;
const BANK_FLAGS: usize = 18;
const BAR: usize = 130;
const CORE: usize = 135;
const SCREEN_COLOUR: usize = 138;
const ENTRY_BANK: usize = 139;
const FILE_HANDLE: usize = 140;
/// The fields from here on are only in version 1.3.
const KEEPS_BUS: usize = 142;
const HAS_CHECKSUM: usize = 143;
const BANKS_OFFSET: usize = 144;
const COMMAND_LINE: usize = 148;
const LATER_SCREEN: usize = 152;
const HAS_COPPER: usize = 153;
const TILE_REGISTERS: usize = 154;
const BAR_ROW: usize = 158;
const CHECKSUM: usize = 508;
/// Among the flags at [`SCREENS`].
const NO_PALETTE: u8 = 0x80;

/// What a .nex file holds.
#[derive(Clone, Debug)]
pub struct Nex {
    /// One segment for each bank, and the entry point unless the file only loads.
    pub image: Image,
    pub sp: Address,
    pub border: u8,
    /// The bank at C000h when the program starts.
    pub entry_bank: Bank,
}

/// What the header tells the loader. A choice that is a byte is 0 or 1.
#[derive(Clone, Copy, Debug, Default)]
pub struct Settings {
    pub is_version_3: bool,
    /// Zero if the file only loads.
    pub pc: Address,
    pub sp: Address,
    pub entry_bank: Bank,
    pub border: u8,
    pub more_ram: u8,
    /// The earliest version of the Next's core that will do.
    pub core: [u8; 3],
    pub keeps_registers: u8,
    /// 0 closes the file, 1 passes its handle in BC, and an address has it put there.
    pub file_handle: u16,
    pub bar: u8,
    pub bar_colour: u8,
    pub bar_row: u8,
    /// In frames.
    pub bank_delay: u8,
    pub start_delay: u8,
    pub keeps_bus: bool,
    pub has_checksum: bool,
    pub command_line: Address,
    pub command_line_len: u16,
}

/// All that goes into a file.
#[derive(Clone, Debug, Default)]
pub struct Contents {
    pub settings: Settings,
    pub screen: Option<LoadingScreen>,
    pub copper: Option<Vec<u8>>,
    /// In the file's order.
    pub banks: Vec<(Bank, Vec<u8>)>,
    /// For the program to read.
    pub appended: Vec<u8>,
    /// The checksum is of the rest of the file, and then of a header with these.
    pub checked_settings: Settings,
}

pub fn banks_in_file_order() -> impl Iterator<Item = Bank> {
    [5, 2, 0, 1, 3, 4].into_iter().chain(6..BANKS).map(Bank)
}

/// How many banks may come before it.
pub fn place_in_file(bank: Bank) -> usize {
    banks_in_file_order().take_while(|&earlier| earlier != bank).count()
}

pub fn needs_more_ram(banks: &[(Bank, Vec<u8>)]) -> bool {
    banks.iter().any(|(bank, _)| bank.0 >= STANDARD_BANKS)
}

pub fn read(bytes: &[u8]) -> Result<Nex, FormatError> {
    if !bytes.starts_with(SIGNATURE) && !SIGNATURE.starts_with(bytes) {
        return Err(FORMAT.corrupt(0, "it does not begin with `Next`"));
    }
    let mut cursor = FORMAT.cursor(bytes);
    let header = cursor.take(HEADER_LEN, "the header")?;
    let screens_len = match &header[4..8] {
        b"V1.0" | b"V1.1" | b"V1.2" => screens_len(header[SCREENS]),
        b"V1.3" => (usize::from(word_at(header, BANKS_OFFSET + 2)) << 16
            | usize::from(word_at(header, BANKS_OFFSET)))
        .checked_sub(HEADER_LEN)
        .ok_or_else(|| FORMAT.corrupt(BANKS_OFFSET, "its banks begin inside its header"))?,
        _ => return Err(FORMAT.unsupported(4, "only versions 1.0 to 1.3 are known")),
    };
    cursor.take(screens_len, "the loading screen")?;
    let entry = Some(Address(word_at(header, PC))).filter(|pc| pc.0 != 0);
    let mut image = Image { model: MODEL, entry, ..Image::default() };
    for bank in banks_in_file_order().filter(|bank| header[BANK_FLAGS + usize::from(bank.0)] != 0) {
        let start = match bank {
            Bank(5) => Address(0x4000).into(),
            Bank(2) => Address(0x8000).into(),
            _ => Location::new(Some(bank), Bank::WINDOW),
        };
        let bytes = cursor.take(Bank::SIZE, "a bank")?.to_vec();
        image.segments.push(Segment { start, bytes, ..Segment::default() });
    }
    if header[ENTRY_BANK] >= BANKS {
        return Err(FORMAT.corrupt(ENTRY_BANK, format!("there is no bank {}", header[ENTRY_BANK])));
    }
    let (sp, entry_bank) = (Address(word_at(header, SP)), Bank(header[ENTRY_BANK]));
    Ok(Nex { image, sp, border: header[BORDER] & 7, entry_bank })
}

fn screens_len(flags: u8) -> usize {
    let modes = || Mode::EARLY.into_iter().filter(|mode| flags & mode.codes().0 != 0);
    let has_palette = modes().any(Mode::takes_palette) && flags & NO_PALETTE == 0;
    modes().map(Mode::size).sum::<usize>() + if has_palette { PALETTE_LEN } else { 0 }
}

/// Writes the banks that `image` uses. `snapshot`, in which it has been loaded, gives the start,
/// the stack, the screen and the system variables, so that ROM calls work.
pub fn write(snapshot: &Snapshot, image: &Image) -> Result<Vec<u8>, Diagnostic> {
    check_in_ram(image, "a .nex file", BANKS)?;
    let mut banks: Vec<Option<Vec<u8>>> = vec![None; BANKS.into()];
    let contents = |bank: Bank| match bank.0 < Snapshot::BANKS {
        true => snapshot.bank(bank).to_vec(),
        false => vec![0; Bank::SIZE],
    };
    for bank in snapshot.paged_banks() {
        if snapshot.bank(bank).iter().any(|&byte| byte != 0) {
            banks[usize::from(bank.0)] = Some(contents(bank));
        }
    }
    for segment in filled(image) {
        for (offset, &byte) in (0..=u16::MAX).zip(&segment.bytes) {
            let location = segment.start + offset;
            if let Some(bank) = location.ram_bank() {
                let memory = banks[usize::from(bank.0)].get_or_insert_with(|| contents(bank));
                memory[location.address.index() % Bank::SIZE] = byte;
            }
        }
    }
    let taken = |bank: Bank| Some((bank, banks[usize::from(bank.0)].take()?));
    let banks: Vec<(Bank, Vec<u8>)> = banks_in_file_order().filter_map(taken).collect();
    let settings = Settings {
        pc: Address(snapshot.cpu.pc),
        sp: Address(snapshot.cpu.sp),
        entry_bank: snapshot.paged_banks()[2],
        border: snapshot.border,
        more_ram: needs_more_ram(&banks).into(),
        ..Settings::default()
    };
    Ok(Contents { settings, banks, ..Contents::default() }.write())
}

impl Contents {
    pub fn write(&self) -> Vec<u8> {
        let mut file = header(&self.settings);
        if let Some(screen) = &self.screen {
            add_screen(screen, &mut file);
        }
        file[HAS_COPPER] = self.copper.is_some().into();
        file.extend(self.copper.as_deref().unwrap_or_default());
        if self.settings.is_version_3 {
            let offset = file.len() as u32;
            file[BANKS_OFFSET..][..4].copy_from_slice(&offset.to_le_bytes());
        }
        for (Bank(number), bytes) in &self.banks {
            file[BANK_FLAGS + usize::from(*number)] = 1;
            file[BANK_COUNT] += 1;
            file.extend(bytes);
        }
        file.extend(&self.appended);
        if self.settings.has_checksum {
            let checked =
                [&file[HEADER_LEN..], &header(&self.checked_settings)[..CHECKSUM]].concat();
            let checksum = crc_32c(&checked);
            file[CHECKSUM..HEADER_LEN].copy_from_slice(&checksum.to_le_bytes());
        }
        file
    }
}

fn crc_32c(bytes: &[u8]) -> u32 {
    let shift = |crc: u32, _| (crc >> 1) ^ ((crc & 1) * 0x82f6_3b78);
    !bytes.iter().fold(!0, |crc, &byte| (0..8).fold(crc ^ u32::from(byte), shift))
}

fn header(settings: &Settings) -> Vec<u8> {
    let mut header = vec![0; HEADER_LEN];
    header[..8].copy_from_slice(if settings.is_version_3 { b"NextV1.3" } else { b"NextV1.2" });
    (header[NEEDS_MORE_RAM], header[BORDER]) = (settings.more_ram, settings.border);
    put_word(&mut header, SP, settings.sp.0);
    put_word(&mut header, PC, settings.pc.0);
    let Settings { bar, bar_colour, bank_delay, start_delay, keeps_registers, .. } = *settings;
    header[BAR..CORE].copy_from_slice(&[bar, bar_colour, bank_delay, start_delay, keeps_registers]);
    header[CORE..SCREEN_COLOUR].copy_from_slice(&settings.core);
    header[ENTRY_BANK] = settings.entry_bank.0;
    put_word(&mut header, FILE_HANDLE, settings.file_handle);
    if settings.is_version_3 {
        header[KEEPS_BUS] = settings.keeps_bus.into();
        header[HAS_CHECKSUM] = settings.has_checksum.into();
        put_word(&mut header, COMMAND_LINE, settings.command_line.0);
        put_word(&mut header, COMMAND_LINE + 2, settings.command_line_len);
        header[BAR_ROW] = settings.bar_row;
    }
    header
}

fn add_screen(screen: &LoadingScreen, file: &mut Vec<u8>) {
    (file[SCREENS], file[LATER_SCREEN]) = screen.mode.codes();
    match screen.mode {
        Mode::HighRes(ink) => file[SCREEN_COLOUR] = ink << 3,
        Mode::Wide(offset) | Mode::Widest(offset) => file[SCREEN_COLOUR] = offset,
        Mode::Tiles(registers) => file[TILE_REGISTERS..BAR_ROW].copy_from_slice(&registers),
        Mode::Layer2 | Mode::Ula | Mode::LowRes | Mode::HighColour => {}
    }
    match &screen.palette {
        _ if !screen.mode.takes_palette() => {}
        Some(palette) => file.extend(palette),
        None => file[SCREENS] |= NO_PALETTE,
    }
    file.extend(&screen.pixels);
}
