//! Divides a segment's bytes into instructions and data, from first byte to last.

use crate::image::{Location, Segment};
use crate::z80::isa::{FieldKind, Instruction, decode};

/// Fewer equal bytes than this are taken for code.
const SHORTEST_FILL: usize = 16;
const SHORTEST_TEXT: usize = 8;
const LONGEST_TEXT: usize = 32;

/// How some bytes are written as source.
#[derive(Clone, Copy, Debug)]
pub(super) enum Form {
    Code(Instruction),
    /// As numbers, with the instruction that they would run as: one whose text would assemble
    /// to other bytes.
    Bytes(Option<Instruction>),
    Text,
    /// One byte, repeated.
    Fill,
}

pub(super) struct Item<'a> {
    pub start: Location,
    pub bytes: &'a [u8],
    pub form: Form,
}

/// No item runs past one of `boundaries`, which are offsets in ascending order.
pub(super) fn sweep<'a>(segment: &'a Segment, boundaries: &[usize], next: bool) -> Vec<Item<'a>> {
    let mut items = Vec::new();
    let mut offset = 0;
    for &end in boundaries.iter().chain([&segment.bytes.len()]) {
        while offset < end {
            let (start, rest) = (segment.start + offset as u16, &segment.bytes[offset..end]);
            let (len, form) = first_item(rest, start, next);
            items.push(Item { start, bytes: &rest[..len], form });
            offset += len;
        }
    }
    items
}

fn first_item(bytes: &[u8], start: Location, next: bool) -> (usize, Form) {
    let same = bytes.iter().take_while(|&&byte| byte == bytes[0]).count();
    if same >= SHORTEST_FILL {
        return (same, Form::Fill);
    }
    if let Some(len) = text_len(bytes) {
        return (len, Form::Text);
    }
    match decode(bytes, start.address, next) {
        None => (bytes.len(), Form::Bytes(None)),
        Some(code) if code.is_canonical && !wraps(&code) => (code.len.into(), Form::Code(code)),
        Some(code) => (code.len.into(), Form::Bytes(Some(code))),
    }
}

/// Letters are also the opcodes of `ld r,r`, so text must have a space as well. The characters
/// allowed mean the same in every dialect's strings.
fn text_len(bytes: &[u8]) -> Option<usize> {
    let is_plain = |byte: &&u8| byte.is_ascii_alphanumeric() || b" .,:?-".contains(byte);
    let text = &bytes[..bytes.iter().take(LONGEST_TEXT).take_while(is_plain).count()];
    let letters = text.iter().filter(|byte| byte.is_ascii_alphabetic()).count();
    let is_prose = text.len() >= SHORTEST_TEXT && text.contains(&b' ') && letters * 2 > text.len();
    (is_prose && text[0].is_ascii_alphabetic()).then_some(text.len())
}

/// Whether it is a relative jump round the end of memory, which assemblers call too far.
fn wraps(instruction: &Instruction) -> bool {
    instruction.operands().any(|operand| match operand.value {
        Some((FieldKind::Relative, target)) => {
            let distance = target - i32::from(instruction.address.0) - 2;
            !FieldKind::Relative.range().contains(&distance)
        }
        _ => false,
    })
}
