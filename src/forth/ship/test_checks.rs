//! What is checked while a test runs. Its stack is laid out as `divide-test` in `kernel.fs` has it.

use crate::image::{Area, BinaryOp, CheckAction, Probe, Register, Segment};
use crate::z80::Address;

/// Lies beyond the base of a test's stack. A word that takes cells that are not there finds these
/// unlikely ones, and is found out if it puts others back.
pub const GUARD: [u8; 16] = [
    0x9d, 0xb6, 0x47, 0xd3, 0x6b, 0x95, 0xe2, 0x58, 0x39, 0xca, 0x74, 0xad, 0x1e, 0x63, 0xc5, 0x8b,
];

const UNDERFLOW: &str = "more was taken from the stack than was put on it";

const DIFFERENT: &str =
    "this was done at build time, with a value that is different now that the test runs";
pub const UNREHEARSED: &str =
    "this needs the words before it to have run at build time, and there they did not finish";

/// The two parts of `T{ actual -> expected }T`.
#[derive(Clone, Copy)]
pub enum Side {
    Actual,
    Expected,
}

/// The data stack of a program that is built for tests.
#[derive(Clone, Copy, Debug)]
pub struct TestStack {
    /// Its far end, where `->` keeps a checksum, a length and the actual results.
    floor: Address,
    /// IX when it is empty.
    empty: Address,
}

impl TestStack {
    pub fn new(area: Area) -> Self {
        Self { floor: Address(area.start as u16), empty: Address(area.end as u16) }
    }

    pub fn guard(self) -> Segment {
        Segment::new(self.empty, GUARD.into())
    }

    /// That it has at least this many `cells`.
    pub fn holds(self, cells: u16) -> CheckAction {
        let needed = address(self.empty - cells.saturating_mul(2));
        let spare = binary(BinaryOp::Subtract, needed, Probe::Register(Register::Ix));
        let sign = binary(BinaryOp::BitAnd, spare, Probe::Number(0x8000));
        CheckAction::Require(binary(BinaryOp::Equal, sign, Probe::Number(0)), UNDERFLOW)
    }

    /// That nothing on this `side` has put a cell beyond its base.
    pub fn is_guarded(self, side: Side) -> CheckAction {
        let guard = match side {
            Side::Actual => GUARD,
            Side::Expected => GUARD.map(|byte| !byte),
        };
        let len = Probe::Number(GUARD.len() as i64);
        let found = Probe::Bytes { start: address(self.empty).into(), len: len.into() };
        CheckAction::Require(binary(BinaryOp::Equal, found, Probe::Text(guard.into())), UNDERFLOW)
    }

    /// That the actual results are as they were kept, given their present checksum in HL.
    pub fn has_kept_results(self) -> CheckAction {
        let kept = Probe::Word(address(self.floor).into());
        let is_same = binary(BinaryOp::Equal, Probe::Register(Register::Hl), kept);
        CheckAction::Require(is_same, "the results before `->` were overwritten after it")
    }

    /// That the top cell, which a rehearsal gave, is the same as the next.
    pub fn is_as_rehearsed(self) -> CheckAction {
        let cell = |offset| {
            let at = binary(BinaryOp::Add, Probe::Register(Register::Ix), Probe::Number(offset));
            Probe::Word(at.into())
        };
        CheckAction::Require(binary(BinaryOp::Equal, cell(0), cell(2)), DIFFERENT)
    }

    /// That the two sides have left the same cells.
    pub fn comparison(self) -> CheckAction {
        let (len, results) = (Probe::Word(address(self.floor + 2).into()), self.floor + 4);
        let actual = cells(binary(BinaryOp::Add, address(results), len), address(results));
        let expected = cells(address(self.empty), Probe::Register(Register::Ix));
        CheckAction::Expect(binary(BinaryOp::Equal, actual, expected))
    }
}

fn cells(base: Probe, top: Probe) -> Probe {
    Probe::Cells { base: base.into(), top: top.into() }
}

fn binary(op: BinaryOp, left: Probe, right: Probe) -> Probe {
    Probe::Binary(op, left.into(), right.into())
}

fn address(address: Address) -> Probe {
    Probe::Number(address.0.into())
}
