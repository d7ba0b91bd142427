//! Symbols as `name EQU value` lines, which any assembler can include.

use std::fmt::Write;

use rustc_hash::FxHashSet;

use crate::image::Image;
use crate::source::printable;
use crate::z80::isa::{Mnemonic, Shape};

/// Whether assemblers would take `name` as a label. Many Forth words' names fail.
pub(super) fn is_portable(name: &str) -> bool {
    let is_reserved = || {
        let lower = name.to_ascii_lowercase();
        Mnemonic::parse(&lower).is_some_and(|mnemonic| !mnemonic.is_next_only())
            || Shape::parse(&lower).is_some_and(|shape| !matches!(shape, Shape::Value | Shape::F))
    };
    name.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_')
        && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'.'))
        && !(name.len() <= 4 && is_reserved())
}

/// A name that could not be included, or that has been given already, is left as a comment.
pub fn write(image: &Image) -> Vec<u8> {
    let mut text = String::new();
    let mut seen = FxHashSet::default();
    seen.reserve(image.symbols.len());
    for symbol in &image.symbols {
        if is_portable(&symbol.name) && seen.insert(&symbol.name) {
            text.push_str(&symbol.name);
        } else {
            let _ = write!(text, "; {}", printable(&symbol.name));
        }
        let _ = match symbol.value {
            value @ 0.. => write!(text, " EQU 0{value:04X}h"),
            value => write!(text, " EQU {value}"),
        };
        if let Some(bank) = symbol.bank {
            let _ = write!(text, " ; bank {}", bank.0);
        }
        text.push('\n');
    }
    text.into_bytes()
}
