//! Chooses the instructions for one node.

use super::access::{LOAD_WAYS, STACK_WAYS, STORE_WAYS};
use super::arithmetic::{ALU_WAYS, CELL_SHIFT_WAYS, SHIFT_WAYS, SUM_WAYS};
use super::conditions::test_ways;
use super::draft::Draft;
use crate::forth::backend::byte_op::ByteOp;
use crate::forth::backend::inst::Pair;
use crate::forth::optimise::graph::Node;

/// Before any way of doing a node comes nothing, EX DE,HL or EX (SP),HL.
pub const OPENINGS: usize = 3;

/// How many ways there are, and with how many openings each is worth trying.
pub fn node_ways(node: &Node<ByteOp>) -> (usize, usize) {
    match node.op {
        ByteOp::Alu(_) => (ALU_WAYS, 1),
        ByteOp::RotateLeft(_) => (1, 1),
        ByteOp::Shift(..) => (SHIFT_WAYS, 1),
        ByteOp::Flag(test, _) => (test_ways(test), OPENINGS),
        ByteOp::Sum(_) => (SUM_WAYS, OPENINGS),
        ByteOp::ShiftCell(..) => (CELL_SHIFT_WAYS, OPENINGS),
        ByteOp::Load { .. } => (LOAD_WAYS, OPENINGS),
        ByteOp::Store { .. } => (STORE_WAYS, OPENINGS),
        ByteOp::Push | ByteOp::Pop => (STACK_WAYS, 1),
        ByteOp::AluMemory(_) | ByteOp::Fixed(_) => (1, OPENINGS),
    }
}

impl Draft<'_> {
    /// `None` if this opening cannot help.
    pub fn open(&mut self, opening: usize) -> Option<()> {
        let scene = self.scene;
        let holds_any = |pair| self.state.pair(pair).iter().any(|&value| scene.is_needed(value));
        match opening {
            0 => Some(()),
            1 => (holds_any(Pair::Hl) || holds_any(Pair::De)).then(|| self.exchange()),
            _ => {
                let is_missed =
                    |value| scene.operands.contains(value) && !self.state.is_at_hand(*value);
                (self.state.stack.last()?.iter().any(is_missed) && holds_any(Pair::Hl))
                    .then_some(())?;
                self.exchange_with_top()
            }
        }
    }

    pub fn node(&mut self, node: &Node<ByteOp>, way: usize) -> Option<()> {
        match (&node.op, &node.args[..], &node.results[..]) {
            (&ByteOp::Alu(op), &[a, b], &[result]) => self.alu(op, [a, b], result, way),
            (&ByteOp::AluMemory(op), &[a, high, low], &[result]) => {
                self.alu_with_memory(op, a, [high, low], result)
            }
            (&ByteOp::RotateLeft(count), &[a], &[result]) => self.rotate(count, a, result),
            (&ByteOp::Shift(shift, count), &[a], &[result]) => {
                self.shift(shift, count, a, result, way)
            }
            (&ByteOp::Flag(test, outcome), args, &[result]) => {
                self.flag(test, outcome, args, result, way)
            }
            (&ByteOp::Sum(op), args, results) => self.sum(op, args, results, way),
            (&ByteOp::ShiftCell(shift, count), &[a, b], &[high, low]) => {
                self.shift_cell(shift, count, [a, b], [high, low], way)
            }
            (&ByteOp::Load { offset, .. }, &[a, b], &[result]) => {
                self.load_byte([a, b], offset, result, way)
            }
            (&ByteOp::Load { offset, .. }, &[a, b], &[high, low]) => {
                self.load_cell([a, b], offset, [high, low], way)
            }
            (&ByteOp::Store { offset }, &[a, b, byte], _) => {
                self.store_byte([a, b], offset, byte, way)
            }
            (&ByteOp::Store { offset }, &[a, b, high, low], _) => {
                self.store_cell([a, b], offset, [high, low], way)
            }
            (ByteOp::Push, &[high, low], _) => self.push_data([high, low], way),
            (ByteOp::Pop, _, &[high, low]) => self.pop_data([high, low], way),
            (ByteOp::Fixed(fixed), args, results) => self.run_fixed(fixed, args, results),
            _ => None,
        }
    }
}
