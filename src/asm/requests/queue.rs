//! The requests in their order, and the meeting of them.

use std::ops::Range;

use super::memory::PagedMemory;
use crate::asm::assembly::{FileContents, RequestedFile};
use crate::asm::errors::{Fallible, error, no_room};
use crate::asm::layout::{Layout, Paging};
use crate::asm::limits;
use crate::asm::report::Log;
use crate::formats::{self, TapeBlock};
use crate::image::{Bank, Image, Reservation};
use crate::source::Span;
use crate::z80::Address;

/// Bytes of a file, or of one block of a tape.
pub enum Extent {
    Literal(Vec<u8>),
    /// What is made from the request until it is closed, padded with zeros to a size.
    Following {
        end: Option<usize>,
        size: usize,
    },
    /// Memory by address, as it was paged.
    Addresses(Paging, Range<usize>),
    /// All the pages laid end to end.
    Pages(Range<usize>),
}

impl Extent {
    pub const OPEN: Self = Self::Following { end: None, size: 0 };
}

/// A file that holds all of memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ProgramFile {
    Snapshot,
    Tape,
}

pub enum Action {
    Empty,
    Append(Extent),
    /// With its flag.
    AppendBlock(u8, Extent),
    /// With its entry point.
    Program(ProgramFile, Paging, Option<Address>),
}

#[derive(Clone, Copy, Debug)]
pub struct RequestId(usize);

struct Request {
    path: String,
    span: Span,
    /// How many bytes had been made.
    made: usize,
    action: Action,
}

#[derive(Default)]
pub struct Requests(Vec<Request>);

impl Requests {
    /// Queues one action or more on a file, and names the last.
    pub fn add(
        &mut self,
        path: &str,
        actions: Vec<Action>,
        span: Span,
        layout: &Layout,
    ) -> Fallible<RequestId> {
        if self.0.len() > limits::SAVES {
            let message = format!("files are saved more often than the limit of {}", limits::SAVES);
            return Err(no_room(span, message));
        }
        let request = |action| Request { path: path.into(), span, made: layout.made(), action };
        self.0.extend(actions.into_iter().map(request));
        Ok(RequestId(self.0.len() - 1))
    }

    /// Ends an [`Extent::Following`] at the next byte.
    pub fn close(&mut self, id: RequestId, layout: &Layout) {
        if let Some(Extent::Following { end, .. }) = self.extent(id) {
            *end = Some(layout.made());
        }
    }

    /// Gives an [`Extent::Following`] its size.
    pub fn pad_to(&mut self, id: RequestId, wanted: usize) {
        if let Some(Extent::Following { size, .. }) = self.extent(id) {
            *size = wanted;
        }
    }

    fn extent(&mut self, id: RequestId) -> Option<&mut Extent> {
        match &mut self.0[id.0].action {
            Action::Append(extent) | Action::AppendBlock(_, extent) => Some(extent),
            Action::Empty | Action::Program(..) => None,
        }
    }

    /// `early_paging` places what was assembled while memory was not paged.
    pub fn meet(
        &self,
        early_paging: Option<Paging>,
        entry: Option<Address>,
        layout: &Layout,
        log: &mut Log,
    ) -> Vec<RequestedFile> {
        let mut files: Vec<RequestedFile> = Vec::new();
        let (mut memory, mut total) = (PagedMemory::new(early_paging), 0);
        for request in &self.0 {
            let index =
                files.iter().position(|file| file.path == request.path).unwrap_or(files.len());
            if index == files.len() {
                files.push(RequestedFile {
                    path: request.path.clone(),
                    span: request.span,
                    contents: FileContents::Bytes(Vec::new()),
                });
            }
            match request.meet(&mut files[index].contents, &mut memory, entry, layout) {
                Ok(len) => total += len,
                Err(error) => log.report(error),
            }
            if total > limits::OUTPUT_BYTES {
                let message =
                    format!("the saved files pass the limit of {} MiB", limits::OUTPUT_BYTES >> 20);
                log.report(no_room(request.span, message));
                break;
            }
        }
        files
    }
}

impl Request {
    /// Says how many bytes that added.
    fn meet(
        &self,
        contents: &mut FileContents,
        memory: &mut PagedMemory,
        usual_entry: Option<Address>,
        layout: &Layout,
    ) -> Fallible<usize> {
        let added = match &self.action {
            Action::Empty => {
                *contents = FileContents::Bytes(Vec::new());
                return Ok(0);
            }
            Action::Program(file, paging, entry) => {
                let missing = || error(self.span, "this needs an entry point, here or after END");
                let entry = entry.or(usual_entry).ok_or_else(missing)?;
                *contents = self.program(*file, paging, entry, layout);
                return Ok(self.made);
            }
            Action::Append(extent) => self.read(extent, memory, layout),
            Action::AppendBlock(flag, extent) => {
                let block = TapeBlock::new(*flag, &self.read(extent, memory, layout));
                formats::tap::write(&[block]).map_err(|error| error.at(self.span))?
            }
        };
        let FileContents::Bytes(bytes) = contents else {
            return Err(error(self.span, "a file that holds all of memory cannot be added to"));
        };
        bytes.extend_from_slice(&added);
        Ok(added.len())
    }

    fn read(&self, extent: &Extent, memory: &mut PagedMemory, layout: &Layout) -> Vec<u8> {
        match extent {
            Extent::Literal(bytes) => bytes.clone(),
            Extent::Following { end, size } => {
                let mut bytes = layout.bytes()[self.made..end.unwrap_or(layout.made())].to_vec();
                bytes.resize(bytes.len().max(*size), 0);
                bytes
            }
            Extent::Addresses(paging, range) => {
                let indexes = range.clone().map(|address| paging.index(Address(address as u16)));
                memory.read(layout, self.made, indexes)
            }
            Extent::Pages(range) => memory.read(layout, self.made, range.clone()),
        }
    }

    fn program(
        &self,
        file: ProgramFile,
        paging: &Paging,
        entry: Address,
        layout: &Layout,
    ) -> FileContents {
        // The stack must keep clear of a bank that is paged in.
        let pages = paging.model().description().memory.paging;
        let has_window = pages.is_some_and(|pages| pages.page_size == Bank::SIZE);
        let keeps_paging = file == ProgramFile::Snapshot && has_window;
        let paged = paging.page(Bank::WINDOW).bank.filter(|_| keeps_paging);
        let window = Reservation {
            start: Bank::WINDOW.into(),
            len: Bank::SIZE,
            origin: None,
            section: None,
        };
        let image = Box::new(Image {
            paged,
            reserved: paged.map(|_| window).into_iter().collect(),
            model: paging.model(),
            segments: layout.segments(self.made),
            entry: Some(entry),
            ..Image::default()
        });
        match file {
            ProgramFile::Snapshot => FileContents::Snapshot(image),
            ProgramFile::Tape => FileContents::Tape(image),
        }
    }
}
