//! The ways of making a test, and of turning its outcome into a flag.

use super::draft::Draft;
use super::operands::Request;
use super::state::{EMPTY, SHIFTED_OUT};
use crate::forth::backend::byte_op::{ByteTest, Cell};
use crate::forth::backend::inst::Pair::{Bc, De, Hl};
use crate::forth::backend::inst::Reg::A;
use crate::forth::backend::inst::{Cond, Imm, Reg, Regs, inst};
use crate::forth::backend::unit::Local;
use crate::forth::optimise::graph::Value;
use crate::z80::isa::Mnemonic::*;

pub fn test_ways(test: ByteTest) -> usize {
    match test {
        ByteTest::Below | ByteTest::Carry => 1,
        ByteTest::Bit(_) | ByteTest::Equal | ByteTest::LessCells { .. } => 2,
        ByteTest::BelowCells | ByteTest::EqualCells => 4,
    }
}

/// Where a test may jump to before it is finished.
#[derive(Clone, Copy)]
pub struct Shortcuts {
    /// Given if the test is expected to hold.
    pub holds: Option<Local>,
    /// Reached with NZ.
    pub fails: Local,
}

impl Draft<'_> {
    /// Gives the condition under which the test holds.
    pub fn test(
        &mut self,
        test: ByteTest,
        args: &[Value],
        way: usize,
        shortcuts: Shortcuts,
    ) -> Option<Cond> {
        let cells = || ([args[0], args[1]], [args[2], args[3]]);
        let cond = match test {
            ByteTest::Carry => (self.state.flags == SHIFTED_OUT).then_some(Cond::C),
            ByteTest::BelowCells if way == 3 => {
                self.far_below(cells(), shortcuts.holds?).map(|()| Cond::C)
            }
            ByteTest::LessCells { is_negative } if way == 1 => {
                self.far_below(cells(), shortcuts.holds.filter(|_| is_negative == Some(false))?)?;
                self.emit(inst!(Or, self.operand(args[0])?));
                Some(Cond::M)
            }
            ByteTest::Bit(bit) => self.test_bit(bit, args[0], way),
            ByteTest::Equal => self.test_equal(args[0], args[1], way),
            ByteTest::Below => self.compare(args[0], args[1]).map(|()| Cond::C),
            ByteTest::EqualCells => {
                self.test_equal_cells(cells(), way, shortcuts.fails).map(|()| Cond::Z)
            }
            ByteTest::BelowCells if way == 0 => self.subtract_cells(cells()).map(|()| Cond::C),
            ByteTest::BelowCells => self.subtract_pairs(cells(), way - 1).map(|()| Cond::C),
            ByteTest::LessCells { is_negative } => {
                self.test_less(cells(), is_negative).map(|()| Cond::M)
            }
        };
        self.rejoin();
        cond
    }

    /// Subtracts a large constant, unless the high bytes show that `a` is below it.
    fn far_below(&mut self, (a, b): (Cell, Cell), holds: Local) -> Option<()> {
        const LEAST_PAGES: u8 = 4;
        let graph = self.scene.graph();
        (graph.as_byte(b[0])? >= LEAST_PAGES && graph.as_byte(b[1]).is_some()).then_some(())?;
        self.place(&Request::clobbering(A).reg(A, a[0]).loose(a[0], A).loose(a[1], A))?;
        self.compare_a(b[0])?;
        self.jump_mostly(Cond::C, holds);
        self.load_a(a[1])?;
        self.finish_subtracting((a, b))
    }

    pub(super) fn flag(
        &mut self,
        test: ByteTest,
        outcome: bool,
        args: &[Value],
        result: Value,
        way: usize,
    ) -> Option<()> {
        let joined = Local(self.scene.label + 1);
        let cond = self.test(test, args, way, Shortcuts { holds: None, fails: joined })?;
        // Getting A free only moves bytes, which keeps the flags; an early jump has freed it.
        if !self.can_lose_a() {
            let reg = Regs::ALL.without(A).iter().find(|&reg| !self.scene.is_live(self.state[reg]));
            match reg {
                Some(reg) => self.copy(reg, A),
                None => self.push(None),
            }
        }
        let has_sign_in_a = matches!(test, ByteTest::LessCells { .. });
        if has_sign_in_a {
            self.emit(inst!(Rla));
        }
        if has_sign_in_a || cond == Cond::C {
            self.repeat(u8::from(!outcome), &[inst!(Ccf)]);
            self.emit(inst!(Sbc, A, A));
        } else {
            self.label(joined);
            self.emit(inst!(Ld, A, 0));
            self.skip_if(
                if outcome { cond.opposite() } else { cond },
                inst!(Dec, A),
                Local(self.scene.label),
            );
        }
        self.state[A] = result;
        Some(())
    }

    fn can_lose_a(&self) -> bool {
        !self.scene.is_live(self.state[A])
            || self.can_overwrite(A.into())
            || self.state.is_stacked(self.state[A])
    }

    fn test_bit(&mut self, bit: u8, value: Value, way: usize) -> Option<Cond> {
        if way == 1 {
            self.place(&Request::clobbering(A).reg(A, value))?;
            let (inst, cond) = match bit {
                7 => (inst!(Rla), Cond::C),
                0 => (inst!(Rra), Cond::C),
                _ => (inst!(And, 1 << bit), Cond::Nz),
            };
            self.emit(inst);
            return Some(cond);
        }
        if bit == 7 && self.state.flags == value {
            return Some(Cond::M);
        }
        self.place(&Request::clobbering(Regs::NONE).loose(value, Regs::NONE))?;
        self.emit(inst!(Bit, u16::from(bit), self.state.reg_of(value)?));
        Some(Cond::Nz)
    }

    fn test_equal(&mut self, a: Value, b: Value, way: usize) -> Option<Cond> {
        match (self.scene.graph().as_byte(b), way) {
            // It will probably become DJNZ.
            (Some(0), _) if self.state.flags == a && self.state[Reg::B] == a => {
                self.discount(2);
            }
            (Some(0), _) if self.state.flags == a => {}
            (Some(0), 1) => {
                self.place(&Request::clobbering(Regs::NONE).loose(a, Regs::NONE))?;
                let reg = self.state.reg_of(a)?;
                self.repeat(1, &[inst!(Inc, reg), inst!(Dec, reg)]);
                self.state[reg] = a;
            }
            (Some(number @ (1 | 0xff)), 1) => {
                let reg = self.state.reg_of(a).unwrap_or(A);
                self.place(&Request::clobbering(reg).reg(reg, a))?;
                self.emit(inst!(if number == 1 { Dec } else { Inc }, reg));
            }
            (_, 1) => self.compare(b, a)?,
            _ => self.compare(a, b)?,
        }
        Some(Cond::Z)
    }

    fn compare(&mut self, a: Value, b: Value) -> Option<()> {
        self.place(&Request::clobbering(Regs::NONE).reg(A, a).loose(b, Regs::NONE))?;
        self.compare_a(b)
    }

    fn compare_a(&mut self, with: Value) -> Option<()> {
        let kept = self.state[A];
        let is_zero = self.scene.graph().as_byte(with) == Some(0);
        self.emit(if is_zero { inst!(Or, A) } else { inst!(Cp, self.operand(with)?) });
        self.state[A] = kept;
        Some(())
    }

    fn test_equal_cells(&mut self, (a, b): (Cell, Cell), way: usize, fails: Local) -> Option<()> {
        match (self.scene.graph().as_word(b), way) {
            (Some(Imm::Number(number @ (0 | 0xffff))), 0 | 1) => {
                self.place(&Request::clobbering(A).reg(A, a[way]).loose(a[1 - way], Regs::NONE))?;
                let other = self.operand(a[1 - way])?;
                match number {
                    0 => self.emit(inst!(Or, other)),
                    _ => self.repeat(1, &[inst!(And, other), inst!(Inc, A)]),
                }
            }
            (_, 0 | 1) => {
                let (a, b) = if way == 0 { (a, b) } else { (b, a) };
                self.place_chain(a, b, A)?;
                self.compare_a(b[1])?;
                self.jump_mostly(Cond::Nz, fails);
                self.load_a(a[0])?;
                self.compare_a(b[0])?;
                self.state[A] = EMPTY;
            }
            _ => self.subtract_pairs((a, b), way - 2)?,
        }
        Some(())
    }

    fn subtract_pairs(&mut self, (a, b): (Cell, Cell), way: usize) -> Option<()> {
        let other = [De, Bc][way];
        self.place(&Request::clobbering(Hl).pair(Hl, a).pair(other, b))?;
        self.subtract_from_hl(other);
        Some(())
    }

    /// Leaves the high byte of the difference in A.
    fn subtract_cells(&mut self, (a, b): (Cell, Cell)) -> Option<()> {
        self.place_chain(a, b, A)?;
        self.finish_subtracting((a, b))
    }

    fn finish_subtracting(&mut self, (a, b): (Cell, Cell)) -> Option<()> {
        self.emit(inst!(Sub, self.operand(b[1])?));
        self.load_a(a[0])?;
        self.emit(inst!(Sbc, A, self.operand(b[0])?));
        Some(())
    }

    /// Sets the top bit of A, and the sign flag, if `a` is less than `b`.
    fn test_less(&mut self, (a, b): (Cell, Cell), is_b_negative: Option<bool>) -> Option<()> {
        if self.scene.graph().as_byte(b[1]) == Some(0) {
            self.place(
                &Request::clobbering(A).reg(A, a[0]).loose(a[0], A).loose(b[0], Regs::NONE),
            )?;
            self.emit(inst!(Sub, self.operand(b[0])?));
        } else {
            self.subtract_cells((a, b))?;
        }
        // The difference can overflow only if the signs differ, and then the sign of `a` decides.
        match (is_b_negative, self.operand(a[0])) {
            (Some(false), Some(high)) => self.emit(inst!(Or, high)),
            (Some(true), Some(high)) => self.emit(inst!(And, high)),
            _ => self.skip_if(Cond::Po, inst!(Xor, 0x80), Local(self.scene.label)),
        }
        Some(())
    }
}
