//! The files that a source asks for. Each request notes how far the output had got, and is met
//! at the end, when forward references have been patched.

use std::ops::Range;

use super::includes::FileName;
use super::{Operands, Pass};
use crate::asm::assembly::{FileContents, RequestedFile};
use crate::asm::dialect::Save;
use crate::asm::errors::{Fallible, bad_operands, error, no_room};
use crate::asm::limits;
use crate::asm::output::{Device, DeviceMemory};
use crate::asm::text::{Token, split_commas};
use crate::formats::{self, TapeBlock};
use crate::image::{Bank, Image, Model, Reservation};
use crate::source::Span;
use crate::z80::Address;

/// Bytes of a file, or of one block of a tape.
enum Source {
    Literal(Vec<u8>),
    /// Part of the output as it was made, padded with zeros to a size.
    Output(Range<usize>, usize),
    /// A DEVICE's memory by address, as it was paged.
    Addresses(Device, Range<usize>),
    /// A DEVICE's pages laid end to end.
    Pages(Range<usize>),
}

enum Action {
    Empty,
    Append(Source),
    /// With its flag.
    AppendBlock(u8, Source),
    /// All of memory as a snapshot or a tape, with its entry point.
    Program(Save, Device, Option<Address>),
}

struct Request {
    path: String,
    span: Span,
    /// How many bytes had been made.
    made: usize,
    action: Action,
}

#[derive(Default)]
pub struct Saves {
    requests: Vec<Request>,
    /// The requests of OUTPUT and of TAPOUT that are still taking bytes.
    open: [Option<usize>; 2],
}

impl Pass<'_> {
    pub(super) fn save(&mut self, save: Save, operands: Operands<'_>) -> Fallible {
        match save {
            Save::Output | Save::OutputEnd => self.close_output(0),
            Save::TapeOutput | Save::TapeOutputEnd => self.close_output(1),
            Save::Size => return self.output_size(operands),
            _ => {}
        }
        if matches!(save, Save::OutputEnd | Save::TapeOutputEnd) {
            return operands.none();
        }
        let FileName { name: path, rest, .. } = self.file_name(operands)?;
        let made = self.output.bytes.len();
        let actions = match save {
            Save::Output => match rest.text() {
                "" | "t" | "T" => {
                    vec![Action::Empty, Action::Append(Source::Output(made..usize::MAX, 0))]
                }
                "a" | "A" => vec![Action::Append(Source::Output(made..usize::MAX, 0))],
                _ => {
                    return Err(error(
                        operands.whole(),
                        "OUTPUT is supported only in the modes `t` and `a`",
                    ));
                }
            },
            Save::TapeOutput => {
                let flag = self.optional_now(rest, rest.tokens, 0..=255, "a flag")?.unwrap_or(255);
                vec![Action::AppendBlock(flag as u8, Source::Output(made..usize::MAX, 0))]
            }
            Save::Binary => {
                vec![Action::Empty, Action::Append(self.addresses(rest, rest.split(1)?)?)]
            }
            Save::Device => vec![Action::Empty, Action::Append(self.pages(rest)?)],
            Save::Tape if split_commas(rest.tokens).count() > 1 => self.tape_file(rest)?,
            Save::Tape | Save::Snapshot => {
                let entry = self.optional_now(rest, rest.tokens, 0..=0xffff, "an address")?;
                vec![Action::Program(
                    save,
                    self.device(operands)?.clone(),
                    entry.map(|entry| Address(entry as u16)),
                )]
            }
            _ => rest.none().map(|()| vec![Action::Empty])?,
        };
        if self.saves.requests.len() > limits::SAVES {
            return Err(no_room(
                operands.whole(),
                format!("files are saved more often than the limit of {}", limits::SAVES),
            ));
        }
        let span = operands.whole();
        self.saves.requests.extend(actions.into_iter().map(|action| Request {
            path: path.clone(),
            span,
            made,
            action,
        }));
        if matches!(save, Save::Output | Save::TapeOutput) {
            self.saves.open[usize::from(save == Save::TapeOutput)] =
                Some(self.saves.requests.len() - 1);
        }
        Ok(())
    }

    fn open_output(&mut self, which: usize) -> Option<(&mut Range<usize>, &mut usize)> {
        match &mut self.saves.requests[self.saves.open[which]?].action {
            Action::Append(Source::Output(range, size))
            | Action::AppendBlock(_, Source::Output(range, size)) => Some((range, size)),
            _ => None,
        }
    }

    fn close_output(&mut self, which: usize) {
        let made = self.output.bytes.len();
        if let Some((range, _)) = self.open_output(which) {
            range.end = made;
        }
        self.saves.open[which] = None;
    }

    fn output_size(&mut self, operands: Operands<'_>) -> Fallible {
        let wanted =
            self.integer_now(operands, operands.tokens, 0..=limits::OUTPUT_BYTES as i64, "a size")?;
        let (_, size) = self
            .open_output(0)
            .ok_or_else(|| error(operands.whole(), "SIZE needs an OUTPUT before it"))?;
        *size = wanted.unwrap_or(0) as usize;
        Ok(())
    }

    /// Without a length, or with one that is too long, the rest of memory.
    fn addresses(
        &mut self,
        operands: Operands<'_>,
        [start, len]: [&[Token]; 2],
    ) -> Fallible<Source> {
        let start =
            self.integer_now(operands, start, 0..=0xffff, "an address")?.unwrap_or(0) as usize;
        let len = self
            .optional_now(operands, len, 0..=i32::MAX.into(), "a length")?
            .filter(|&len| len > 0);
        let end = len.map_or(0x10000, |len| (start + len as usize).min(0x10000));
        Ok(Source::Addresses(self.device(operands)?.clone(), start..end))
    }

    fn pages(&mut self, operands: Operands<'_>) -> Fallible<Source> {
        let [page, offset, len] = operands.split(3)?;
        let (size, count) = self
            .device(operands)
            .map(|device| (device.slot_size() as i64, device.page_count as i64))?;
        let first = self.integer_now(operands, page, 0..=count - 1, "a page")?.unwrap_or(0) * size;
        let start = first
            + self
                .integer_now(operands, offset, -first..=size * count - first, "the offset")?
                .unwrap_or(0);
        let len =
            self.integer_now(operands, len, 0..=size * count - start, "the length")?.unwrap_or(0);
        Ok(Source::Pages(start as usize..(start + len) as usize))
    }

    /// A header and its data, or a block without a header.
    fn tape_file(&mut self, operands: Operands<'_>) -> Fallible<Vec<Action>> {
        const NONE: i64 = 0x8000;
        let [kind, first, second, third, fourth, fifth] = operands.split(3)?;
        let kind = operands.statement.text_across(kind).to_ascii_lowercase();
        if kind == "headless" {
            let flag = self.optional_now(operands, third, 0..=255, "a flag")?.unwrap_or(255);
            return Ok(vec![Action::AppendBlock(
                flag as u8,
                self.addresses(operands, [first, second])?,
            )]);
        }
        let Some(code) =
            ["basic", "numbers", "chars", "code"].iter().position(|known| *known == kind)
        else {
            return Err(bad_operands(
                operands.whole(),
                "expected BASIC, CODE, NUMBERS, CHARS or HEADLESS",
            ));
        };
        let mut name = self
            .file_name(Operands { tokens: first, ..operands })
            .map(|file| file.name)
            .unwrap_or_default();
        name.push_str(&" ".repeat(10));
        let mut word = |tokens| self.optional_now(operands, tokens, 0..=0xffff, "this number");
        let (start, len, fourth, fifth) =
            (word(second)?.unwrap_or(0), word(third)?.unwrap_or(0), word(fourth)?, word(fifth)?);
        let array = |mark: i64| (mark | fourth.map_or(1, |letter| letter & 0x1f)) << 8;
        let parameters = match code {
            0 => [fourth.unwrap_or(NONE), fifth.unwrap_or(len)],
            1 => [array(0x80), NONE],
            2 => [array(0xc0), NONE],
            _ => [fourth.unwrap_or(start), fifth.unwrap_or(NONE)],
        };
        let mut header = vec![code as u8];
        header.extend_from_slice(&operands.statement.encoding().original_bytes(&name)[..10]);
        header.extend(
            [len, parameters[0], parameters[1]]
                .into_iter()
                .flat_map(|word| (word as u16).to_le_bytes()),
        );
        let data = Source::Addresses(
            self.device(operands)?.clone(),
            start as usize..(start + len) as usize,
        );
        Ok(vec![
            Action::AppendBlock(TapeBlock::HEADER_FLAG, Source::Literal(header)),
            Action::AppendBlock(TapeBlock::DATA_FLAG, data),
        ])
    }

    pub(super) fn requested_files(&mut self) -> Vec<RequestedFile> {
        let mut files: Vec<RequestedFile> = Vec::new();
        let (mut memory, mut total) = (DeviceMemory::new(self.layout.only_device()), 0);
        for request in std::mem::take(&mut self.saves.requests) {
            let index =
                files.iter().position(|file| file.path == request.path).unwrap_or(files.len());
            if index == files.len() {
                files.push(RequestedFile {
                    path: request.path.clone(),
                    span: request.span,
                    contents: FileContents::Bytes(Vec::new()),
                });
            }
            match self.meet(&request, &mut files[index].contents, &mut memory) {
                Ok(len) => total += len,
                Err(error) => self.report(error),
            }
            if total > limits::OUTPUT_BYTES {
                self.report(no_room(
                    request.span,
                    format!("the saved files pass the limit of {} MiB", limits::OUTPUT_BYTES >> 20),
                ));
                break;
            }
        }
        files
    }

    /// Says how many bytes that added.
    fn meet(
        &self,
        request: &Request,
        contents: &mut FileContents,
        memory: &mut DeviceMemory,
    ) -> Fallible<usize> {
        let mut read = |source: &Source| match source {
            Source::Literal(bytes) => bytes.clone(),
            Source::Output(range, size) => {
                let mut bytes =
                    self.output.bytes[range.start..range.end.min(self.output.bytes.len())].to_vec();
                bytes.resize(bytes.len().max(*size), 0);
                bytes
            }
            Source::Addresses(device, range) => memory.read(
                &self.output,
                request.made,
                range.clone().map(|address| device.index(Address(address as u16))),
            ),
            Source::Pages(range) => memory.read(&self.output, request.made, range.clone()),
        };
        let added = match &request.action {
            Action::Empty => {
                *contents = FileContents::Bytes(Vec::new());
                return Ok(0);
            }
            Action::Program(save, device, entry) => {
                let missing =
                    || error(request.span, "this needs an entry point, here or after END");
                let entry = Some(entry.or(self.values.entry).ok_or_else(missing)?);
                // The stack must keep clear of a bank that is paged in.
                let paged = device
                    .page(Address(0xc000))
                    .bank
                    .filter(|_| *save == Save::Snapshot && device.model == Model::Spectrum128);
                let window = Reservation {
                    start: Address(0xc000).into(),
                    len: Bank::SIZE,
                    origin: None,
                    section: None,
                };
                let image = Image {
                    paged,
                    reserved: paged.map(|_| window).into_iter().collect(),
                    model: device.model,
                    segments: self.segments(request.made),
                    entry,
                    ..Image::default()
                };

                *contents = if *save == Save::Tape {
                    FileContents::Tape(image.into())
                } else {
                    FileContents::Snapshot(image.into())
                };

                return Ok(request.made);
            }
            Action::Append(source) => read(source),
            Action::AppendBlock(flag, source) => {
                formats::tap::write(&[TapeBlock::new(*flag, &read(source))])
                    .map_err(|error| error.at(request.span))?
            }
        };
        let FileContents::Bytes(bytes) = contents else {
            return Err(error(request.span, "a file that holds all of memory cannot be added to"));
        };
        bytes.extend_from_slice(&added);
        Ok(added.len())
    }
}
