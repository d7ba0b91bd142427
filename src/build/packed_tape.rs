//! What a tape that unpacks itself needs from the library, and what it gains.

use crate::asm::{self, Input};
use crate::formats::TapeBlock;
use crate::source::{Diagnostic, Severity, Sources};
use crate::z80::Address;

const ROUTINE: &str = "unzx0";

/// The library's small unpacker, assembled for `address`.
pub(super) fn routine(address: Address) -> Vec<u8> {
    let mut sources = Sources::default();
    let file = sources.library_file("asm/zx0.asm").expect("the library has the unpackers");
    let mut options = asm::Options::default();
    options.linking.places.insert(ROUTINE.into(), address.into());
    options.linking.dropped.insert("unzx0_fast".into());
    let segments = asm::assemble(&mut sources, &Input::File(file), &options).image.segments;
    segments.into_iter().flat_map(|segment| segment.bytes).collect()
}

/// Compares the times that two tapes of one program take to load.
pub(super) fn saving(plain: &[TapeBlock], packed: &[TapeBlock]) -> Diagnostic {
    let seconds = |blocks: &[TapeBlock]| {
        blocks.iter().map(TapeBlock::duration).sum::<std::time::Duration>().as_secs()
    };
    let clock = |seconds: u64| format!("{}:{:02}", seconds / 60, seconds % 60);
    let (before, after) = (seconds(plain), seconds(packed));
    let message = match before.saturating_sub(after) {
        0 => format!("packing saves no time: the tape loads in {}", clock(after)),
        saved => {
            let [saved, after, before] = [saved, after, before].map(clock);
            format!("packing saves {saved}: the tape loads in {after} instead of {before}")
        }
    };
    Diagnostic::new(Severity::Note, message)
}
