//! Calls of words and run-time routines, and instructions that need particular registers.

use std::rc::Rc;

use super::lowerer::Lowerer;
use crate::forth::backend::byte_op::{Alu, ByteOp, Cell, Fixed};
use crate::forth::backend::inst::Pair::{Bc, De, Hl};
use crate::forth::backend::inst::{Imm, Inst, Operand, Pair, Reg, Regs, inst};
use crate::forth::backend::runtime::primitive_routine;
use crate::forth::backend::signature::{Signature, passing_pairs, varying_halves};
use crate::forth::optimise::graph::{Node, Value, Values};
use crate::forth::optimise::{Binary, CellOp, Fact, Sign};
use crate::z80::isa::{Mnemonic, Shape};

/// From this many bytes on, an unrolled routine is worth its size.
const LONG_RUN: u16 = 48;
/// The largest divisor that `divide_byte` takes.
const LARGEST_BYTE_DIVISOR: u16 = 128;

/// Bytes, each with its register.
type Inputs<'a> = &'a [(Reg, Value)];

fn in_pair(pair: Pair, cell: Cell) -> [(Reg, Value); 2] {
    [0, 1].map(|half| (pair.halves()[half], cell[half]))
}

fn in_pairs(cells: &[(Pair, Cell)]) -> Vec<(Reg, Value)> {
    cells.iter().flat_map(|&(pair, cell)| in_pair(pair, cell)).collect()
}

impl Lowerer<'_> {
    fn routine(&self, label: &str) -> Inst {
        inst!(Mnemonic::Call, self.setting.runtime.symbol(label))
    }

    fn fixed(
        &mut self,
        code: Inst,
        inputs: Inputs<'_>,
        outputs: &[Reg],
        clobbers: Regs,
        is_pure: bool,
    ) -> Values {
        let (inputs, args): (Vec<Reg>, Values) = inputs.iter().copied().unzip();
        let fixed =
            Fixed { code, inputs, outputs: outputs.into(), clobbers, is_pure, reenters: false };
        self.emit(ByteOp::Fixed(Rc::new(fixed)), &args, outputs.len())
    }

    /// Calls a pure routine that leaves cells in `outputs`.
    fn compute(
        &mut self,
        label: &str,
        inputs: Inputs<'_>,
        outputs: &[Pair],
        clobbers: Regs,
    ) -> Vec<Cell> {
        let outputs: Vec<Reg> = outputs.iter().flat_map(|pair| pair.halves()).collect();
        self.fixed(self.routine(label), inputs, &outputs, clobbers, true).as_chunks().0.into()
    }

    pub(super) fn call(&mut self, node: &Node<CellOp>, cells: &[Cell]) -> Vec<Cell> {
        let by_sign = |sign, signed, unsigned| if sign == Sign::Signed { signed } else { unsigned };
        let (label, pairs): (_, &[Pair]) = match node.op {
            CellOp::Divide(sign) if let Some(results) = self.divide_by_byte(sign, node, cells) => {
                return results;
            }
            CellOp::MultiplyWide(_) if self.is_unused(node.results[1]) => {
                return vec![self.multiply(node.args[0], node.args[1]), cells[0]];
            }
            CellOp::Divide(sign) if self.divides_quickly() => {
                (by_sign(sign, "divide_quick", "divide_unsigned_quick"), &[Hl, De])
            }
            CellOp::Divide(sign) => (by_sign(sign, "divide", "divide_unsigned"), &[Hl, De]),
            CellOp::MultiplyWide(sign) => {
                (by_sign(sign, "multiply_wide", "multiply_wide_unsigned"), &[De, Hl])
            }
            CellOp::DivideWide(sign) => {
                (by_sign(sign, "divide_wide", "divide_wide_unsigned"), &[Bc, Hl, De])
            }
            CellOp::PortIn | CellOp::PortOut => return self.port(cells),
            CellOp::Fill | CellOp::CopyUp | CellOp::CopyDown => {
                self.block_move(node, cells);
                return Vec::new();
            }
            _ => return self.call_word(node, cells),
        };
        let inputs: Vec<_> =
            pairs.iter().zip(cells).flat_map(|(&pair, &cell)| in_pair(pair, cell)).collect();
        self.compute(label, &inputs, &[De, Hl], Regs::ALL)
    }

    fn call_word(&mut self, node: &Node<CellOp>, cells: &[Cell]) -> Vec<Cell> {
        let (code, signature) = match node.op {
            CellOp::Call(symbol) => {
                (inst!(Mnemonic::Call, symbol), (self.setting.signature_of)(symbol))
            }
            CellOp::OnStack(primitive) => {
                (self.routine(primitive_routine(primitive)), Signature::unknown(false))
            }
            _ => (self.routine("jump_hl"), Signature::unknown(true)),
        };
        let passed =
            passing_pairs(cells.len()).zip(cells).flat_map(|(pair, &cell)| in_pair(pair, cell));
        let (inputs, args): (Vec<Reg>, Values) =
            passed.filter(|&(reg, _)| signature.reads.has(reg)).unzip();
        let (mut outputs, mut results, mut returned) = (Vec::new(), Values::new(), Vec::new());
        for (position, pair) in passing_pairs(node.results.len()).enumerate() {
            let fact = signature.results.get(position).copied().unwrap_or(Fact::ANY);
            outputs.extend(varying_halves(fact).map(|half| pair.halves()[half]));
            returned.push(self.receive(fact, &mut results));
        }
        let Signature { clobbers, reenters, .. } = signature;
        let fixed = Fixed { code, inputs, outputs, clobbers, is_pure: false, reenters };
        self.add_node(ByteOp::Fixed(Rc::new(fixed)), args, results);
        returned
    }

    /// The library divides in order to print, which takes far longer than any division.
    fn divides_quickly(&self) -> bool {
        self.is_hot && !self.setting.is_library
    }

    fn divide_by_byte(
        &mut self,
        sign: Sign,
        node: &Node<CellOp>,
        cells: &[Cell],
    ) -> Option<Vec<Cell>> {
        let divisor = self.fact(node.args[1]);
        if !self.divides_quickly() || divisor.min == 0 || divisor.max > LARGEST_BYTE_DIVISOR {
            return None;
        }
        let inputs = [&in_pair(Hl, cells[0])[..], &[(Reg::C, cells[1][1])]].concat();
        if sign == Sign::Signed {
            return Some(self.compute(
                "divide_signed_by_byte",
                &inputs,
                &[De, Hl],
                Regs::ALL.without(Bc),
            ));
        }
        let outputs = [Reg::H, Reg::L, Reg::A];
        let results = self.fixed(
            self.routine("divide_byte"),
            &inputs,
            &outputs,
            outputs.into_iter().collect(),
            true,
        );
        Some(vec![[self.graph.byte(0), results[2]], [results[0], results[1]]])
    }

    pub(super) fn multiply_by_routine(&mut self, a: Cell, b: Cell) -> Cell {
        let (a, b) = if self.bits(a[0]) == 0 { (b, a) } else { (a, b) };
        let both = in_pairs(&[(De, a), (Hl, b)]);
        let results = match (self.is_hot, self.bits(b[0])) {
            (false, _) => self.compute("multiply", &both, &[Hl], Regs::ALL.without(De)),
            (true, 0) => {
                let inputs = [both[0], both[1], (Reg::A, b[1])];
                self.compute("multiply_byte", &inputs, &[Hl], Regs::from(Hl).with(Reg::A))
            }
            (true, _) => self.compute("multiply_quick", &both, &[Hl], Regs::ALL.without(Reg::B)),
        };
        results[0]
    }

    pub(super) fn shift_by_variable(
        &mut self,
        op: Binary,
        left: Value,
        right: Value,
        result: Fact,
    ) -> Cell {
        let (a, b) = (self.cell(left), self.cell(right));
        let counts = 0..=self.fact(right).max;
        if let Some(number) =
            self.source.as_number(left).filter(|_| *counts.end() < 16 && self.is_hot)
        {
            let mut cell = self.number(0);
            for (half, byte) in cell.iter_mut().enumerate().skip(result.is_byte().into()) {
                let table =
                    counts.clone().map(|count| op.evaluate(number, count).to_be_bytes()[half]);
                let symbol = self.pool.add(table.collect());
                let start = self.address_of(symbol, 0);
                let entry = self.sum(Alu::Add, b, start);
                *byte = self.emit(ByteOp::Load { offset: 0, is_fixed: true }, &entry, 1)[0];
            }
            return cell;
        }
        let label = if op == Binary::ShiftLeft { "shift_left" } else { "shift_right" };
        self.compute(label, &in_pairs(&[(Hl, a), (De, b)]), &[Hl], Regs::from(Hl).with(Reg::A))[0]
    }

    /// The port is the last cell; one before it is the byte to write.
    fn port(&mut self, cells: &[Cell]) -> Vec<Cell> {
        let (port, zero) = (cells[cells.len() - 1], self.graph.byte(0));
        if let [[_, byte], _] = *cells {
            let inputs = [&in_pair(Bc, port)[..], &[(Reg::A, byte)]].concat();
            self.fixed(inst!(Mnemonic::Out, Shape::AtC, Reg::A), &inputs, &[], Regs::NONE, false);
            return Vec::new();
        }
        let (source, inputs) = match self.graph.as_byte(port[1]) {
            Some(low) => (Operand::AtImm(Imm::Number(low.into())), vec![(Reg::A, port[0])]),
            None => (Shape::AtC.into(), in_pair(Bc, port).into()),
        };
        let read = inst!(Mnemonic::In, Reg::A, source);
        vec![[zero, self.fixed(read, &inputs, &[Reg::A], Reg::A.into(), false)[0]]]
    }

    fn block_move(&mut self, node: &Node<CellOp>, cells: &[Cell]) {
        let count = self.fact(node.args[if node.op == CellOp::Fill { 1 } else { 2 }]);
        let is_long = (self.setting.is_hot)(1)
            && count.max >= LONG_RUN
            && (self.is_hot || count.min >= 8 * LONG_RUN);
        let (mut inputs, mut clobbers) =
            (in_pairs(&[(Hl, cells[0]), (De, cells[1]), (Bc, cells[2])]), Regs::ALL);
        let code = match node.op {
            CellOp::Fill => {
                inputs = [in_pairs(&[(Hl, cells[0]), (Bc, cells[1])]), vec![(Reg::A, cells[2][1])]]
                    .concat();
                self.routine(if is_long { "fill_quick" } else { "fill" })
            }
            CellOp::CopyUp if is_long => self.routine("copy_up_quick"),
            CellOp::CopyUp if count.min > 0 => {
                clobbers = clobbers.without(Reg::A);
                inst!(Mnemonic::Ldir)
            }
            CellOp::CopyUp => self.routine("copy_up"),
            _ => self.routine("copy_down"),
        };
        self.fixed(code, &inputs, &[], clobbers, false);
    }
}
