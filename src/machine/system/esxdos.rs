//! The file calls of NextZXOS's esxDOS interface, on files held in memory.
//!
//! A program can reach only the files that the host has mounted, and can create no others.
//! A call is `rst 8` and a hook byte; carry set on return means that A holds an error number.

use std::ops::ControlFlow::{self, Break, Continue};
use std::sync::Arc;

use crate::machine::hardware::Hardware;
use crate::machine::stop::{Stop, SystemCall};
use crate::z80::Address;

const GET_OR_SET_DRIVE: u8 = 0x89;
const OPEN: u8 = 0x9A;
const CLOSE: u8 = 0x9B;
const SYNC: u8 = 0x9C;
const READ: u8 = 0x9D;
const WRITE: u8 = 0x9E;
const SEEK: u8 = 0x9F;
const POSITION: u8 = 0xA0;
const STATUS: u8 = 0xA1;

const MODE_WRITE: u8 = 0x02;
const MODE_CREATION: u8 = 0x0C;
const CREATE_NEW: u8 = 0x04;
const CREATE_OR_TRUNCATE: u8 = 0x0C;
const DRIVE_C: u8 = 0x10;
const MAX_OPEN_FILES: usize = 16;
/// v-Forth's block file has 16 MB.
const MAX_FILE_SIZE: usize = 32 << 20;

#[derive(Clone, Copy)]
enum DosError {
    NoSuchFile = 5,
    AccessDenied = 8,
    DriveFull = 9,
    TooManyOpenFiles = 12,
    BadHandle = 13,
    FileExists = 18,
}

#[derive(Clone, Copy)]
struct Handle {
    file: usize,
    position: usize,
    is_writable: bool,
}

#[derive(Clone, Default)]
pub struct Disk {
    /// Names and contents. Clones of the machine share the contents until one writes.
    files: Vec<(String, Arc<Vec<u8>>)>,
    handles: [Option<Handle>; MAX_OPEN_FILES],
    /// When a file last changed.
    written_at: Option<u64>,
    /// Whether one has changed since the host last took the news.
    has_news: bool,
}

impl Disk {
    /// Folders and letter case do not count.
    fn find(&self, path: &str) -> Option<usize> {
        let name = path.rsplit(['/', '\\', ':']).next()?;
        self.files.iter().position(|(known, _)| known.eq_ignore_ascii_case(name))
    }

    fn open(&mut self, path: &str, mode: u8) -> Result<u8, DosError> {
        let missing =
            if mode & MODE_CREATION == 0 { DosError::NoSuchFile } else { DosError::AccessDenied };
        let file = self.find(path).ok_or(missing)?;
        let free =
            self.handles.iter().position(Option::is_none).ok_or(DosError::TooManyOpenFiles)?;
        match mode & MODE_CREATION {
            CREATE_NEW => return Err(DosError::FileExists),
            CREATE_OR_TRUNCATE => (self.files[file].1, self.has_news) = (Arc::default(), true),
            _ => {}
        }
        self.handles[free] =
            Some(Handle { file, position: 0, is_writable: mode & MODE_WRITE != 0 });
        Ok(free as u8 + 1)
    }

    fn slot(&mut self, number: u8) -> Result<&mut Option<Handle>, DosError> {
        self.handles.get_mut(usize::from(number).wrapping_sub(1)).ok_or(DosError::BadHandle)
    }

    fn write(&mut self, handle: Handle, bytes: &[u8]) -> Result<(), DosError> {
        let end = handle.position + bytes.len();
        if !handle.is_writable {
            return Err(DosError::AccessDenied);
        } else if end > MAX_FILE_SIZE {
            return Err(DosError::DriveFull);
        }
        let contents = Arc::make_mut(&mut self.files[handle.file].1);
        contents.resize(end.max(contents.len()), 0);
        contents[handle.position..end].copy_from_slice(bytes);
        self.has_news = true;
        Ok(())
    }

    pub fn footprint(&self) -> usize {
        let sizes = self.files.iter().map(|(_, contents)| contents.len());
        if self.written_at.is_some() { sizes.sum() } else { 0 }
    }

    pub fn mount(&mut self, name: &str, contents: Vec<u8>) {
        match self.find(name) {
            Some(file) => self.files[file].1 = Arc::new(contents),
            None => self.files.push((name.into(), Arc::new(contents))),
        }
    }

    pub fn contents(&self, name: &str) -> Option<&[u8]> {
        Some(&self.files[self.find(name)?].1)
    }

    /// Whether a file has changed since this was last asked.
    pub fn take_news(&mut self) -> bool {
        std::mem::take(&mut self.has_news)
    }

    pub fn written_at(&self) -> Option<u64> {
        self.written_at
    }

    pub(super) fn serve(&mut self, hardware: &mut Hardware, hook: u8) -> ControlFlow<Stop> {
        let result = match hook {
            GET_OR_SET_DRIVE => Ok(DRIVE_C),
            OPEN => self.open_file(hardware),
            CLOSE..=STATUS => self.use_file(hardware, hook),
            _ => return Break(Stop::Unserved(SystemCall::EsxDos(hook))),
        };
        let registers = hardware.registers_mut();
        registers.a = result.unwrap_or_else(|error| error as u8);
        registers.f = registers.f & !1 | u8::from(result.is_err());
        let hook_byte = Address(hardware.pop());
        hardware.jump(hook_byte + 1);
        Continue(())
    }

    /// Opens the file named at IX, with the mode in B.
    fn open_file(&mut self, hardware: &Hardware) -> Result<u8, DosError> {
        let path = hardware.read(Address(hardware.registers().ix), 256);
        let path = path.split(|byte| *byte == 0).next().unwrap_or_default();
        self.open(&String::from_utf8_lossy(path), (hardware.registers().bc >> 8) as u8)
    }

    /// The calls that take a handle in A, with memory at IX and counts in BC or BCDE.
    fn use_file(&mut self, hardware: &mut Hardware, hook: u8) -> Result<u8, DosError> {
        let given = *hardware.registers();
        let mut handle = self.slot(given.a)?.ok_or(DosError::BadHandle)?;
        let (memory, count) = (Address(given.ix), usize::from(given.bc));
        let size = self.files[handle.file].1.len();
        match hook {
            READ => {
                let contents = Arc::clone(&self.files[handle.file].1);
                let rest = contents.get(handle.position..).unwrap_or_default();
                hardware.write(memory, &rest[..count.min(rest.len())]);
                end_transfer(hardware, &mut handle, count.min(rest.len()));
            }
            WRITE => {
                let bytes = hardware.read(memory, count);
                self.write(handle, &bytes)?;
                end_transfer(hardware, &mut handle, count);
                self.written_at = Some(hardware.tstates());
            }
            SEEK | POSITION => {
                let distance = count << 16 | usize::from(given.de);
                handle.position = match (hook, given.ix as u8) {
                    (POSITION, _) => handle.position,
                    (_, 0) => distance.min(size),
                    (_, 1) => handle.position.saturating_add(distance).min(size),
                    _ => handle.position.saturating_sub(distance),
                };
                let registers = hardware.registers_mut();
                (registers.bc, registers.de) =
                    ((handle.position >> 16) as u16, handle.position as u16);
            }
            STATUS => {
                let unknown_attributes_and_date = [b'*', 0x81, 0, 0, 0, 0, 0];
                hardware.write(memory, &unknown_attributes_and_date);
                hardware.write(memory + 7, &(size as u32).to_le_bytes());
            }
            _ => debug_assert!(matches!(hook, CLOSE | SYNC)),
        }
        *self.slot(given.a)? = (hook != CLOSE).then_some(handle);
        Ok(0)
    }
}

fn end_transfer(hardware: &mut Hardware, handle: &mut Handle, count: usize) {
    handle.position += count;
    hardware.charge_system_call(count);
    let registers = hardware.registers_mut();
    (registers.bc, registers.de) = (count as u16, count as u16);
    registers.hl = registers.ix.wrapping_add(count as u16);
}
