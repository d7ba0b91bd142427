//! Headers as they lie in emulated memory.

use crate::machine::Machine;
use crate::z80::Address;

/// What lies at a word's execution token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CodeField {
    /// A jump to its code.
    Jump,
    /// The address of its code, as in FIG-Forth.
    Pointer,
}

impl CodeField {
    pub const fn size(self) -> u16 {
        match self {
            Self::Jump => 3,
            Self::Pointer => 2,
        }
    }
}

/// The order and flags of a header's link, length byte and name. Code follows them.
#[derive(Clone, Copy, Debug)]
pub struct HeaderFormat {
    /// Whether the link comes before the length byte, rather than after the name.
    link_first: bool,
    /// The bits of the length byte that hold the length.
    pub length_mask: u8,
    pub immediate_bit: u8,
    pub hidden_bit: u8,
    /// Set in the length byte and in the name's last character.
    end_mark: u8,
}

/// A header read back from memory.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Header {
    pub link: Address,
    pub name: String,
    pub code: Address,
}

impl HeaderFormat {
    /// The µSource manual's Fig. 5.
    pub const PLAIN: Self =
        Self { link_first: true, length_mask: 0xff, immediate_bit: 0, hidden_bit: 0, end_mark: 0 };
    /// Firth's.
    pub const FLAGGED: Self =
        Self { length_mask: 0x3f, immediate_bit: 0x80, hidden_bit: 0x40, ..Self::PLAIN };
    pub const FIG: Self = Self {
        link_first: false,
        length_mask: 0x1f,
        immediate_bit: 0x40,
        hidden_bit: 0x20,
        end_mark: 0x80,
    };

    /// Says why a header cannot hold `name`, if it cannot.
    pub fn check_name(self, name: &str) -> Result<(), String> {
        match name.len() > self.length_mask.into() {
            true => Err(format!("a name can have at most {} characters", self.length_mask)),
            false => Ok(()),
        }
    }

    /// The header of `name`, which must fit the length byte.
    pub fn bytes(self, link: Address, name: &[u8]) -> Vec<u8> {
        let mut counted = [&[name.len() as u8 | self.end_mark], name].concat();
        counted[name.len()] |= self.end_mark;
        let link = link.0.to_le_bytes();
        if self.link_first {
            [&link, &counted[..]].concat()
        } else {
            [&counted[..], &link].concat()
        }
    }

    /// The same for a library word, which may be immediate from the start.
    pub fn flagged_bytes(self, link: Address, name: &[u8], is_immediate: bool) -> Vec<u8> {
        let mut bytes = self.bytes(link, name);
        bytes[self.flags(Address(0)).index()] |= u8::from(is_immediate) * self.immediate_bit;
        bytes
    }

    /// Where the length byte and its flags are.
    pub fn flags(self, header: Address) -> Address {
        if self.link_first { header + 2 } else { header }
    }

    /// Where the link is.
    pub fn link(self, machine: &Machine, header: Address) -> Address {
        let length = machine.peek(self.flags(header)) & self.length_mask;
        if self.link_first { header } else { header + 1 + length.into() }
    }

    pub fn read(self, machine: &Machine, header: Address) -> Header {
        let length = machine.peek(self.flags(header)) & self.length_mask;
        let start = self.flags(header) + 1;
        let name = machine.read(start, length.into()).into_iter();

        Header {
            link: Address(machine.peek_word(self.link(machine, header))),
            name: decode_name(name.map(|code| code & !self.end_mark).collect()),
            code: header + 3 + length.into(),
        }
    }
}

/// A name as text. Bytes that are not UTF-8 each get a character of their own.
pub fn decode_name(bytes: Vec<u8>) -> String {
    String::from_utf8(bytes)
        .unwrap_or_else(|error| error.as_bytes().iter().map(|&byte| char::from(byte)).collect())
}
