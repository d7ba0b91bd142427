//! What an EXPECT can name besides symbols: the registers, flags and memory of a running machine.

use super::scanner::Scanner;
use crate::asm::dialect::power;
use crate::asm::expr::grammar::Term;
use crate::asm::expr::node::{Live, Node};
use crate::asm::text::{Kind, Token};
use crate::image::{Flag, Register};

#[rustfmt::skip]
const REGISTERS: &[(&str, Register)] = {
    use Register::*;
    &[
        ("a", A), ("f", F), ("b", B), ("c", C), ("d", D), ("e", E), ("h", H), ("l", L), ("i", I),
        ("r", R), ("ixh", Ixh), ("ixl", Ixl), ("iyh", Iyh), ("iyl", Iyl), ("af", Af), ("bc", Bc),
        ("de", De), ("hl", Hl), ("ix", Ix), ("iy", Iy), ("sp", Sp), ("pc", Pc), ("af'", AfAlt),
        ("bc'", BcAlt), ("de'", DeAlt), ("hl'", HlAlt),
    ]
};

/// Each name, its flag, and whether it is true when that is set.
#[rustfmt::skip]
const FLAGS: &[(&str, Flag, bool)] = {
    use Flag::*;
    &[
        ("carry", Carry, true), ("cf", Carry, true), ("nc", Carry, false),
        ("zero", Zero, true), ("zf", Zero, true), ("z", Zero, true), ("nz", Zero, false),
        ("sign", Sign, true), ("sf", Sign, true), ("m", Sign, true), ("p", Sign, false),
        ("parity", ParityOverflow, true), ("overflow", ParityOverflow, true),
        ("pf", ParityOverflow, true), ("pe", ParityOverflow, true), ("po", ParityOverflow, false),
        ("halfcarry", HalfCarry, true), ("hf", HalfCarry, true),
        ("subtract", Subtract, true), ("nf", Subtract, true),
    ]
};

fn register(text: &str) -> Option<Register> {
    REGISTERS.iter().find(|(name, _)| name.eq_ignore_ascii_case(text)).map(|&(_, found)| found)
}

pub fn is_byte_wide(register: Register) -> bool {
    (register as u8) < Register::Af as u8
}

impl Scanner<'_, '_> {
    /// Takes `token` as something that the machine knows, unless it is not or a symbol hides it.
    pub(super) fn live_operand(&mut self, token: &Token) -> bool {
        let text = self.statement.text_of(token).to_ascii_lowercase();
        let flag = FLAGS.iter().find(|(name, ..)| *name == text);
        let live = match (register(&text), flag, text.as_str()) {
            (Some(register), ..) => Live::Register(register),
            (_, Some(&(_, flag, is_set)), _) => Live::Flag { flag, is_set },
            (.., "output") => Live::Output,
            (.., "tstates") => Live::TStates,
            _ => return false,
        };
        let is_reserved = self.word(token).register.is_some();
        if !is_reserved && self.symbols.exists(token.name) {
            return false;
        }
        self.atom(Node::Live(live));
        true
    }

    /// Whether the bracket just read is memory, as in an instruction: it holds one name, or
    /// an indexed address, or a sum that is one whole side of a comparison.
    pub(super) fn brackets_mean_memory(&self) -> bool {
        let rest = &self.tokens[self.at..];
        let Some(len @ 1..) = rest.iter().position(|token| token.kind == Kind::Close) else {
            return false;
        };
        let is_address_part = |token: &Token| match (token.kind, self.statement.text_of(token)) {
            (Kind::Word, text) => {
                !register(text).is_some_and(is_byte_wide) && self.word(token).infix.is_none()
            }
            (Kind::Operator, "&" | "%") => *token == rest[0],
            (Kind::Operator, text) => matches!(text, "+" | "-" | "*"),
            (kind, _) => matches!(kind, Kind::Number | Kind::Dollar),
        };
        let is_argument = matches!(self.last_term(), Some(Term::Prefix(_, power::FUNCTION)));
        if is_argument || !rest[..len].iter().all(is_address_part) {
            return false;
        }
        let is_indexed = self.is_word(&rest[0], "ix") || self.is_word(&rest[0], "iy");
        let is_lone_name = len == 1 && rest[0].kind == Kind::Word;
        let before = self.at.checked_sub(2).map(|index| &self.tokens[index]);
        let is_loose =
            |token| self.word(token).infix.is_none_or(|(_, power)| power <= power::CLAIM);
        is_indexed || is_lone_name || before.into_iter().chain(rest.get(len + 1)).all(is_loose)
    }
}
