//! The files that take bytes as they are assembled: those of OUTPUT, TAPOUT and HEXOUT.

use std::io::SeekFrom;
use std::ops::Range;
use std::path::Path;

use super::{dumps, tape};
use crate::asm::assembly::Padding;
use crate::asm::errors::Fallible;
use crate::asm::extension::sjasmplus::arguments::Arguments;
use crate::asm::files::{Change, FileContents, Purpose};
use crate::asm::layout::Layout;
use crate::asm::limits;
use crate::asm::requests::Requests;
use crate::formats::hex;
use crate::source::{Diagnostic, Span};
use crate::z80::Address;

struct Recording {
    path: String,
    purpose: Purpose,
    span: Span,
    /// How many bytes had been made when it was opened.
    start: usize,
}

impl Recording {
    fn open(path: String, args: &Arguments<'_, '_>) -> Self {
        Self { path, purpose: Purpose::Program, span: args.span(), start: args.layout().made() }
    }

    fn offsets(&self, layout: &Layout) -> Range<usize> {
        self.start..layout.made()
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    Truncate,
    Append,
    Rewind,
}

struct Output {
    recording: Recording,
    mode: Mode,
    /// Each FPOS, after how many bytes had been made.
    moves: Vec<(usize, SeekFrom)>,
}

#[derive(Default)]
pub struct Recordings {
    output: Option<Output>,
    /// For an OUTPUT that names no file: that of the last, or one named after the source.
    output_path: String,
    /// How many bytes the open or the next OUTPUT must write.
    size: Option<usize>,
    /// With its block's flag.
    tape: Option<(Recording, u8)>,
    hex: Option<Recording>,
    paddings: Vec<Padding>,
}

impl Recordings {
    pub fn output(&mut self, args: &mut Arguments<'_, '_>, requests: &mut Requests) -> Fallible {
        const MODES: &[(&str, Mode)] =
            &[("t", Mode::Truncate), ("a", Mode::Append), ("r", Mode::Rewind)];
        self.end_output(args.layout(), requests)?;
        if let Some(path) = args.optional_file()? {
            self.output_path = path;
        }
        let recording = Recording::open(self.output_path.clone(), args);
        let mode = if args.left() == 0 { Mode::Truncate } else { args.choice(MODES)? };
        if mode == Mode::Truncate {
            let empty = FileContents::Bytes(Vec::new());
            requests.add(&recording.path, recording.span, args.layout(), |_| Ok(empty))?;
        }
        self.output = Some(Output { recording, mode, moves: Vec::new() });
        Ok(())
    }

    pub fn name_output_after(&mut self, source: Option<&Path>) {
        let source = source.unwrap_or(Path::new("asm"));
        self.output_path = source.with_extension("out").display().to_string();
    }

    pub fn has_output(&self) -> bool {
        self.output.is_some()
    }

    pub fn take_paddings(&mut self) -> Vec<Padding> {
        std::mem::take(&mut self.paddings)
    }

    pub fn size(&mut self, args: &mut Arguments<'_, '_>) -> Fallible {
        self.size = Some(args.number(0..=limits::OUTPUT_BYTES as i64, "a size")? as usize);
        Ok(())
    }

    /// With a sign, FPOS counts from where the file has got to.
    pub fn position(&mut self, args: &mut Arguments<'_, '_>) -> Fallible {
        const MOST: i64 = limits::OUTPUT_BYTES as i64;
        let step = if args.text().starts_with(['+', '-']) {
            SeekFrom::Current(args.number(-MOST..=MOST, "a distance")?)
        } else {
            SeekFrom::Start(args.number(0..=MOST, "a position")? as u64)
        };
        match &mut self.output {
            Some(output) => output.moves.push((args.layout().made(), step)),
            None => args.warn("FPOS does nothing without an OUTPUT before it"),
        }
        Ok(())
    }

    pub fn end_output(&mut self, layout: &Layout, requests: &mut Requests) -> Fallible {
        let Some(Output { recording, mode, mut moves }) = self.output.take() else { return Ok(()) };
        let (offsets, size, span) = (recording.offsets(layout), self.size.take(), recording.span);
        let written = layout.written(offsets.clone()).count();
        let len = size.unwrap_or(0).saturating_sub(written);
        self.paddings.extend((len > 0).then_some(Padding { after: offsets.end, len }));
        requests.add(&recording.path, span, layout, move |moment| {
            if let Some(size) = size.filter(|&size| size < written) {
                let message = format!("this file gets {written} bytes, and its SIZE is {size}");
                moment.log.report(Diagnostic::warning(message).at(span));
            }
            let padding = vec![0; len];
            let made = |offsets| moment.layout.written_bytes(offsets);
            if mode != Mode::Rewind && moves.is_empty() {
                return Ok(FileContents::Changed(Change::Append(
                    [made(offsets), padding].concat(),
                )));
            }
            let first = if mode == Mode::Append { SeekFrom::End(0) } else { SeekFrom::Start(0) };
            moves.insert(0, (offsets.start, first));
            let ends = moves[1..].iter().map(|&(start, _)| start).chain([offsets.end]);
            let pieces =
                moves.iter().zip(ends).map(|(&(start, step), end)| (step, made(start..end)));
            let pieces = pieces.chain([(SeekFrom::Current(0), padding)]);
            Ok(FileContents::Changed(Change::Write(pieces.collect())))
        })
    }

    pub fn tape(&mut self, args: &mut Arguments<'_, '_>, requests: &mut Requests) -> Fallible {
        self.end_tape(args.layout(), requests)?;
        self.tape = Some((Recording::open(args.file()?, args), tape::flag(args)?));
        Ok(())
    }

    pub fn end_tape(&mut self, layout: &Layout, requests: &mut Requests) -> Fallible {
        let Some((recording, flag)) = self.tape.take() else { return Ok(()) };
        let offsets = recording.offsets(layout);
        requests.add(&recording.path, recording.span, layout, move |moment| {
            tape::appended(None, flag, &moment.layout.written_bytes(offsets))
        })
    }

    pub fn hex(&mut self, args: &mut Arguments<'_, '_>) -> Fallible {
        if let Some(open) = &self.hex {
            let error =
                args.refuse("a HEXOUT cannot begin before the HEXEND of another, or of `--hex`");
            let other = Some(open.span).filter(|_| open.purpose == Purpose::Program);
            return Err(error.with_related(other, "this one is still open"));
        }
        self.hex = Some(Recording::open(args.file()?, args));
        Ok(())
    }

    /// A HEXOUT from the first byte, whose file the command line names.
    pub fn open_hex(&mut self) {
        let (path, span) = Default::default();
        self.hex = Some(Recording { path, purpose: Purpose::Hex, span, start: 0 });
    }

    pub fn end_hex(&mut self, args: &mut Arguments<'_, '_>, requests: &mut Requests) -> Fallible {
        let open =
            self.hex.take().ok_or_else(|| args.refuse("this HEXEND has no HEXOUT before it"))?;
        let entry = if args.left() == 0 { None } else { Some(dumps::hex_entry(args)?) };
        close_hex(open, entry, args.layout(), requests)
    }

    pub fn close(&mut self, layout: &Layout, requests: &mut Requests) -> Fallible {
        self.end_output(layout, requests)?;
        self.end_tape(layout, requests)?;
        self.hex.take().map_or(Ok(()), |open| close_hex(open, None, layout, requests))
    }
}

/// Unless it is `chosen`, the entry point is that of END.
fn close_hex(
    open: Recording,
    chosen: Option<Option<Address>>,
    layout: &Layout,
    requests: &mut Requests,
) -> Fallible {
    let offsets = open.offsets(layout);
    requests.add_for(open.purpose, &open.path, open.span, layout, move |moment| {
        let blocks = moment.layout.running_segments(offsets);
        hex::write_segments(&blocks, chosen.unwrap_or(moment.entry)).map(FileContents::Bytes)
    })
}
