//! Lowers a block: its parameters, each of its nodes, and its exit.

use super::lowerer::Lowerer;
use crate::forth::backend::byte_op::{Alu, ByteOp, Cell};
use crate::forth::optimise::graph::{Block, Exit, Node, Values};
use crate::forth::optimise::{CellOp, Width};

impl Lowerer<'_> {
    pub(super) fn block(&mut self, block: &Block<CellOp>) {
        let mut params = Values::new();
        for &param in &block.params {
            let cell = self.receive(self.fact(param), &mut params);
            self.define(param, cell);
        }
        for node in &block.nodes {
            self.site = node.site;
            for (&result, cell) in node.results.iter().zip(self.node(node)) {
                self.define(result, cell);
            }
        }
        self.site = block.exit_site;
        let exit = match &block.exit {
            Exit::Jump(edge) => Exit::Jump(self.edge(edge)),
            Exit::Return(values) => {
                Exit::Return(self.send(values, self.setting.results.iter().copied()))
            }
            Exit::Branch(test, args, [yes, no]) => {
                let (test, args, outcome) = self.test(*test, args[0], args[1]);
                let (yes, no) = (self.edge(yes), self.edge(no));
                Exit::Branch(test, args, if outcome { [yes, no] } else { [no, yes] })
            }
        };
        self.end_block(params, exit);
    }

    fn node(&mut self, node: &Node<CellOp>) -> Vec<Cell> {
        let cells: Vec<Cell> = node.args.iter().map(|&arg| self.cell(arg)).collect();
        match node.op {
            CellOp::Binary(op) => {
                vec![self.binary(op, node.args[0], node.args[1], self.fact(node.results[0]))]
            }
            CellOp::Flag(test, wanted) => {
                let (test, args, outcome) = self.test(test, node.args[0], node.args[1]);
                vec![[self.emit(ByteOp::Flag(test, outcome == wanted), &args, 1)[0]; 2]]
            }
            CellOp::AddWide | CellOp::SubtractWide => {
                let op =
                    ByteOp::Sum(if node.op == CellOp::AddWide { Alu::Add } else { Alu::Subtract });
                let low = self.emit(op.clone(), [cells[0], cells[2]].as_flattened(), 3);
                let high = self.emit_cell(op, &[&cells[1][..], &cells[3], &low[2..]].concat());
                vec![[low[0], low[1]], high]
            }
            CellOp::Load(_) | CellOp::LoadFixed => {
                let (address, offset) = self.address(node.args[0]);
                let op = ByteOp::Load { offset, is_fixed: node.op == CellOp::LoadFixed };
                vec![match node.op {
                    CellOp::Load(Width::Byte) => {
                        [self.graph.byte(0), self.emit(op, &address, 1)[0]]
                    }
                    _ => self.emit_cell(op, &address),
                }]
            }
            CellOp::Store(width) => {
                let (address, offset) = self.address(node.args[1]);
                let args = [&address, &cells[0][2 - width as usize..]].concat();
                self.emit(ByteOp::Store { offset }, &args, 0);
                Vec::new()
            }
            CellOp::Push => {
                self.emit(ByteOp::Push, &cells[0], 0);
                Vec::new()
            }
            CellOp::Pop => vec![self.emit_cell(ByteOp::Pop, &[])],
            _ => self.call(node, &cells),
        }
    }
}
