//! Tests of cells, made on one byte where that decides them.

use super::lowerer::Lowerer;
use crate::forth::backend::byte_op::ByteTest;
use crate::forth::optimise::graph::{Value, Values};
use crate::forth::optimise::{Binary, Test};

/// A test, its arguments, and the outcome with which the cells' test holds.
type Choice = (ByteTest, Values, bool);

impl Lowerer<'_> {
    pub(super) fn test(&mut self, test: Test, left: Value, right: Value) -> Choice {
        let (a, b) = (self.cell(left), self.cell(right));
        let both = [a, b].as_flattened().into();
        let right_fact = self.fact(right);
        match test {
            Test::Equal => self.equal(left, right),
            Test::Below if a[0] == b[0] => self.below(a[1], b[1]),
            Test::Below if self.bits(b[1]) == 0 => self.below(a[0], b[0]),
            Test::Below => (ByteTest::BelowCells, both, true),
            Test::Less if right_fact.max == 0 => (ByteTest::Bit(7), [a[0]][..].into(), true),
            Test::Less => {
                let is_negative =
                    (right_fact.min ^ right_fact.max < 0x8000).then_some(!right_fact.is_natural());
                (ByteTest::LessCells { is_negative }, both, true)
            }
        }
    }

    fn below(&mut self, a: Value, b: Value) -> Choice {
        match self.graph.as_byte(b) {
            Some(1) => (ByteTest::Equal, [a, self.graph.byte(0)][..].into(), true),
            _ => (ByteTest::Below, [a, b][..].into(), true),
        }
    }

    fn equal(&mut self, left: Value, right: Value) -> Choice {
        let (a, b) = (self.cell(left), self.cell(right));
        let (x, y) = (self.fact(left), self.fact(right));
        if let Some((masked, mask)) = self.made_by(left, Binary::And)
            && let Some(mask) = self.source.as_number(mask).filter(|mask| mask.is_power_of_two())
            && y.max == 0
        {
            let bit = mask.trailing_zeros() as u8;
            let byte = self.cell(masked)[usize::from(bit < 8)];
            return (ByteTest::Bit(bit % 8), [byte][..].into(), false);
        }
        let range = x.or(y);
        // At either end of the range, a page boundary is told by the high byte alone.
        let is_page_edge = y
            .exact()
            .is_some_and(|n| n == x.max && n & 0xff == 0 || n == x.min && n & 0xff == 0xff);
        let half = match () {
            () if range.max - range.min < 0x100 || a[0] == b[0] || range.is_flag => 1,
            () if a[1] == b[1] || is_page_edge => 0,
            () => return (ByteTest::EqualCells, [a, b].as_flattened().into(), true),
        };
        (ByteTest::Equal, [a[half], b[half]][..].into(), true)
    }
}
