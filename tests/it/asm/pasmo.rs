//! The pasmo dialect against pasmo itself.

use std::fmt::Write;

use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

use super::fixtures::Fixture;
use crate::support::Folder;

#[test]
#[ignore = "needs pasmo"]
fn pasmo_gives_the_bytes_that_its_fixtures_expect() {
    for fixture in Fixture::all_in("pasmo") {
        let folder = Folder::with(&[("in.asm", &fixture.text)]);
        folder
            .program("pasmo", &[fixture.arguments(), vec!["in.asm", "out.bin"]].concat(), "")
            .ok();
        assert_eq!(folder.bytes("out.bin"), fixture.bytes(), "{}", fixture.path.display());
    }
}

#[test]
#[ignore = "needs pasmo"]
fn random_sources_give_pasmos_bytes() {
    for seed in 0..40 {
        let source = Writer(Xoshiro256PlusPlus::seed_from_u64(seed)).source();
        let folder = Folder::with(&[("in.asm", &source)]);
        folder.program("pasmo", &["in.asm", "theirs.bin"], "").ok();
        folder.usrc("build in.asm -o ours.bin --dialect pasmo").ok();
        assert!(folder.bytes("ours.bin") == folder.bytes("theirs.bin"), "seed {seed}:\n{source}");
    }
}

const LABELS: usize = 30;

struct Writer(Xoshiro256PlusPlus);

impl Writer {
    fn below(&mut self, bound: usize) -> usize {
        self.0.next_u32() as usize % bound
    }

    fn pick(&mut self, words: &'static str) -> &'static str {
        let words: Vec<&str> = words.split(' ').collect();
        words[self.below(words.len())]
    }

    /// `labels` is how many labels it may use.
    fn operand(&mut self, labels: usize, depth: usize) -> String {
        let number = self.below(0x10000) >> self.below(16);
        match self.below(if depth == 0 { 7 } else { 9 }) {
            0 => format!("${number:X}"),
            1 => format!("0{number:x}h"),
            2 => format!("{number:b}b"),
            3 => self.pick("$ 'q' counter").into(),
            4 if labels > 0 => format!("label{}", self.below(labels)),
            7 => format!("({})", self.expression(labels, depth - 1)),
            8 => format!(
                "({} {})",
                self.pick("- ~ ! not high low"),
                self.expression(labels, depth - 1)
            ),
            _ => number.to_string(),
        }
    }

    /// Pasmo takes a divisor that is not known yet for zero, so divisors are numbers.
    fn expression(&mut self, labels: usize, depth: usize) -> String {
        let mut text = self.operand(labels, depth);
        for _ in 0..self.below(4) {
            let (operator, operand) = match self.below(4) {
                0 => (self.pick("/ % mod << >> shl shr"), (1 + self.below(15)).to_string()),
                _ => (
                    self.pick("+ - * + - & | and or xor && || = != < >= gt le"),
                    self.operand(labels, depth),
                ),
            };
            write!(text, " {operator} {operand}").unwrap();
        }
        text
    }

    fn statement(&mut self, declared: usize) -> String {
        let (value, known) = (self.expression(LABELS, 2), self.expression(declared, 2));
        let (register, pair) =
            (self.pick("a b c d e h l (hl) (ix+5) (iy-7)"), self.pick("bc de hl sp ix iy"));
        match self.below(12) {
            0 => format!(" ld {register},0+{}", self.operand(LABELS, 2)),
            1 => format!(" ld {pair},({value})"),
            2 => format!(" {} {register}", self.pick("inc dec sub and xor cp rlc sra sll")),
            3 => format!(" {} {},{register}", self.pick("bit set res"), self.below(8)),
            4 => format!(" call {},label{}", self.pick("z nz c nc p m pe po"), self.below(LABELS)),
            5 => format!(" db {value},\"a\\n\""),
            6 => format!("counter defl {known}"),
            7 => format!(" if {known}\n ldir\n else\n exx\n endif"),
            8 => format!(" rept {}\n dw {value}\n endm", self.below(3)),
            9 => format!(" twice {}", self.operand(LABELS, 1)),
            _ => format!(" dw {value}"),
        }
    }

    fn source(&mut self) -> String {
        let mut text = " org 8000h\ncounter defl 1\ntwice macro value\n local here\nhere dw value*2,here\n endm\n".to_string();
        for label in 0..LABELS {
            writeln!(text, "label{label}:").unwrap();
            for _ in 0..6 {
                writeln!(text, "{}", self.statement(label)).unwrap();
            }
            writeln!(text, " djnz $-{}", self.below(100)).unwrap();
        }
        text
    }
}
