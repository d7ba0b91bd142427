//! LIST and OBJ, which send the listing and the code to BASIC's streams.

use std::collections::{BTreeMap, BTreeSet};

use crate::asm::assembly::StreamOutput;
use crate::asm::errors::{Fallible, bad_stream};
use crate::asm::layout::{Destination, Layout};
use crate::asm::listing::Listing;
use crate::asm::report::Log;
use crate::asm::text::Operands;
use crate::asm::values::Calculator;
use crate::basic::{LAST_STREAM, SCREEN_STREAM};
use crate::formats;
use crate::image::Image;

/// Stream 1 is the lower screen.
pub fn list(
    operands: Operands<'_>,
    open: &[u8],
    calculator: &mut Calculator<'_, '_>,
    layout: &Layout,
    listing: &mut Listing,
) -> Fallible {
    if let Some(stream) = stream(operands, open, calculator, layout)? {
        listing.send_to(if stream == 1 { SCREEN_STREAM } else { stream });
    }
    Ok(())
}

/// The streams that OBJ has named.
#[derive(Default)]
pub struct ObjectStreams(BTreeSet<u8>);

impl ObjectStreams {
    /// Stream 1 is memory.
    pub fn obj(
        &mut self,
        operands: Operands<'_>,
        open: &[u8],
        calculator: &mut Calculator<'_, '_>,
        layout: &mut Layout,
    ) -> Fallible {
        match stream(operands, open, calculator, layout)? {
            None => {}
            Some(0) => layout.send_to(Destination::Nowhere),
            Some(1) => layout.send_to(Destination::Memory),
            Some(stream) => {
                self.0.insert(stream);
                layout.send_to(Destination::Stream(stream));
            }
        }
        Ok(())
    }

    pub fn write(&self, layout: &Layout, log: &mut Log) -> BTreeMap<u8, StreamOutput> {
        let mut written = BTreeMap::new();
        for &stream in &self.0 {
            let segments = layout.segments_sent_to(Destination::Stream(stream));
            match formats::obj::write(&Image { segments, ..Image::default() }) {
                Ok(bytes) => drop(written.insert(stream, StreamOutput { bytes })),
                Err(error) => log.report(error),
            }
        }
        written
    }
}

fn stream(
    operands: Operands<'_>,
    open: &[u8],
    calculator: &mut Calculator<'_, '_>,
    layout: &Layout,
) -> Fallible<Option<u8>> {
    let [tokens] = operands.split(1)?;
    let stream =
        calculator.integer_now(operands, tokens, 0..=LAST_STREAM.into(), "a stream", layout)?;
    match stream.map(|stream| stream as u8) {
        Some(stream) if stream > SCREEN_STREAM && !open.contains(&stream) => {
            let error =
                bad_stream(operands.statement.span(tokens), format!("stream {stream} is not open"));
            Err(error.with_help(format!("give it a file with `--stream {stream}=FILE`")))
        }
        stream => Ok(stream),
    }
}
