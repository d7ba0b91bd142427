//! From bytes back to an instruction, as the CPU would read them.

use std::fmt::{self, Write};

use super::encoding::{Encoding, FieldKind, InstructionSet, Timing};
use super::index::{by_opcode, is_preferred};
use super::names::{Mnemonic, Shape};
use crate::z80::Address;

/// An operand with its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Operand {
    pub shape: Shape,
    /// For a relative jump, the target's address.
    pub value: Option<(FieldKind, i32)>,
}

/// Where an instruction can send the CPU.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flow {
    Continue,
    Jump(Address),
    /// `jp (hl)` and the like.
    IndirectJump,
    /// A call or a restart.
    Call(Address),
    Return,
    /// A block instruction that may run again.
    Repeat,
    Halt,
}

/// A decoded instruction. It is shown as source text.
#[derive(Clone, Copy, Debug)]
pub struct Instruction {
    pub mnemonic: Mnemonic,
    pub address: Address,
    pub len: u8,
    pub timing: Timing,
    /// Whether its text assembles to these very bytes. It does not for a duplicate opcode, a
    /// prefix without effect, or an undefined opcode, which is shown as `nop`.
    pub is_canonical: bool,
    row: &'static Encoding,
    /// From the last prefix on.
    bytes: [u8; 4],
}

/// Decodes the instruction at the start of `bytes`; `None` if they end before it does. Four
/// bytes are always enough. `next` enables the Next's opcodes.
pub fn decode(bytes: &[u8], address: Address, next: bool) -> Option<Instruction> {
    let mut padded = [0; 4];
    padded.iter_mut().zip(bytes).for_each(|(to, from)| *to = *from);
    let known = by_opcode(padded).filter(|row| next || row.set != InstructionSet::Next);
    let instruction = match (known, padded) {
        (Some(row), _) => Instruction::new(row, padded, address),
        (None, [0xed, ..]) => Instruction::new(by_opcode([0; 4])?, padded, address).prefixed(),
        (None, [_, 0xdd | 0xed | 0xfd, ..]) => Instruction {
            is_canonical: false,
            ..Instruction::new(by_opcode([0; 4])?, padded, address)
        },
        (None, _) => decode(bytes.get(1..)?, address, next)?.prefixed(),
    };
    (usize::from(instruction.len) <= bytes.len()).then_some(instruction)
}

impl Instruction {
    fn new(row: &'static Encoding, bytes: [u8; 4], address: Address) -> Self {
        let (mnemonic, len, timing) = (row.mnemonic, row.len, row.timing);
        Self { mnemonic, address, len, timing, is_canonical: is_preferred(row), row, bytes }
    }

    /// The same after a prefix that changes nothing.
    fn prefixed(self) -> Self {
        let timing = Timing { taken: self.timing.taken + 4, not_taken: self.timing.not_taken + 4 };
        Self { len: self.len + 1, timing, is_canonical: false, ..self }
    }

    /// The address after it.
    pub fn end(&self) -> Address {
        self.address + u16::from(self.len)
    }

    pub fn operands(&self) -> impl Iterator<Item = Operand> + '_ {
        self.row.shapes().iter().enumerate().map(|(position, &shape)| {
            let value = self.row.field_of(position).map(|field| {
                let stored = field.kind.get(&self.bytes[usize::from(field.offset)..]);
                match field.kind {
                    FieldKind::Relative => (field.kind, (self.end() + stored as u16).0.into()),
                    kind => (kind, stored),
                }
            });
            Operand { shape, value }
        })
    }

    pub fn flow(&self) -> Flow {
        let target = self.operands().find_map(|operand| operand.value);
        match (self.mnemonic, target.map(|(_, value)| Address(value as u16))) {
            (Mnemonic::Jp | Mnemonic::Jr | Mnemonic::Djnz, Some(target)) => Flow::Jump(target),
            (Mnemonic::Jp, None) => Flow::IndirectJump,
            (Mnemonic::Call | Mnemonic::Rst, Some(target)) => Flow::Call(target),
            (Mnemonic::Ret | Mnemonic::Reti | Mnemonic::Retn, _) => Flow::Return,
            (Mnemonic::Halt, _) => Flow::Halt,
            _ if self.timing.taken != self.timing.not_taken => Flow::Repeat,
            _ => Flow::Continue,
        }
    }

    /// Whether it is a jump, call or return that may not be taken.
    pub fn is_conditional(&self) -> bool {
        match self.mnemonic {
            Mnemonic::Jp | Mnemonic::Jr | Mnemonic::Call => self.row.shapes().len() == 2,
            Mnemonic::Ret => self.row.shapes().len() == 1,
            mnemonic => mnemonic == Mnemonic::Djnz,
        }
    }

    /// Its text, with each 16-bit value replaced by the name that `label` has for it, if any.
    pub fn with_labels(&self, label: impl Fn(Address) -> Option<String>) -> String {
        let mut text = self.mnemonic.name().to_owned();
        for (position, operand) in self.operands().enumerate() {
            text.push(if position == 0 { ' ' } else { ',' });
            let value = match operand.value {
                None => operand.shape.name().to_owned(),
                Some((FieldKind::Displacement, offset)) => {
                    format!("{}{offset:+})", &operand.shape.name()[..3])
                }
                Some((FieldKind::Byte | FieldKind::Restart, value)) => hex(value, 2),
                Some((kind, value)) if kind.size() == 0 => value.to_string(),
                Some((_, value)) => label(Address(value as u16)).unwrap_or_else(|| hex(value, 4)),
            };
            let _ = match operand.shape {
                Shape::AtValue => write!(text, "({value})"),
                _ => write!(text, "{value}"),
            };
        }
        text
    }
}

/// A number as every assembler reads it: `3Eh`, `0C9h`.
pub fn hex(value: i32, digits: usize) -> String {
    let text = format!("{value:0digits$X}h");
    if text.starts_with(|first: char| first.is_ascii_digit()) { text } else { format!("0{text}") }
}

impl fmt::Display for Instruction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.with_labels(|_| None))
    }
}
