//! Tells tapes, snapshots and disks by what is in them, whatever they are called.

use super::{nex, scl, sna, tap, trd, tzx, z80};
use crate::source::is_text;

/// The files that hold a whole program, or many.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileKind {
    Tap,
    Tzx,
    Sna,
    Z80,
    Nex,
    Szx,
    Trd,
    Scl,
    /// One that is not read, by what it is called.
    Other(&'static str),
}

const DSK: FileKind = FileKind::Other("a +3 disk");
const MGT: FileKind = FileKind::Other("a +D disk");
const PZX: FileKind = FileKind::Other("a PZX tape");
const CSW: FileKind = FileKind::Other("a CSW tape");
const RZX: FileKind = FileKind::Other("an RZX recording");
const ZIP: FileKind = FileKind::Other("a ZIP archive");

/// What the content shows; failing that, what the lower-case `extension` claims, so that a damaged
/// file is refused as what it was meant to be.
pub fn identify(bytes: &[u8], extension: &str) -> Option<FileKind> {
    let by_name = match extension {
        "tap" => Some(FileKind::Tap),
        "tzx" => Some(FileKind::Tzx),
        "sna" | "snx" => Some(FileKind::Sna),
        "z80" if !is_text(bytes) => Some(FileKind::Z80),
        "nex" => Some(FileKind::Nex),
        "szx" => Some(FileKind::Szx),
        "trd" => Some(FileKind::Trd),
        "scl" => Some(FileKind::Scl),
        "dsk" => Some(DSK),
        "mgt" => Some(MGT),
        "pzx" => Some(PZX),
        "csw" => Some(CSW),
        "rzx" => Some(RZX),
        _ => None,
    };
    // These have no signature, so the name settles it where two fit.
    let fits = |kind: &FileKind| match kind {
        FileKind::Tap => tap::is_one(bytes),
        FileKind::Sna => sna::is_one(bytes),
        FileKind::Z80 => z80::is_one(bytes),
        _ => false,
    };
    let unsigned = || by_name.into_iter().chain([FileKind::Z80, FileKind::Tap, FileKind::Sna]);
    by_signature(bytes).or_else(|| unsigned().find(fits)).or(by_name)
}

fn by_signature(bytes: &[u8]) -> Option<FileKind> {
    let signatures: [(&[u8], FileKind); 10] = [
        (tzx::SIGNATURE, FileKind::Tzx),
        (nex::SIGNATURE, FileKind::Nex),
        (b"ZXST", FileKind::Szx),
        (scl::SIGNATURE, FileKind::Scl),
        (b"MV - CPC", DSK),
        (b"EXTENDED CPC DSK", DSK),
        (b"PZXT", PZX),
        (b"Compressed Square Wave\x1a", CSW),
        (b"RZX!", RZX),
        (b"PK\x03\x04", ZIP),
    ];
    // Most of those could begin a line of source.
    let could_be_text = || is_text(bytes) && !bytes.starts_with(tzx::SIGNATURE);
    let signed = signatures.iter().find(|(start, _)| bytes.starts_with(start) && !could_be_text());
    signed.map(|(_, kind)| *kind).or_else(|| trd::is_one(bytes).then_some(FileKind::Trd))
}
