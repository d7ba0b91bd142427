//! Works backward from where values will be needed, so that they are made there to begin with.

use super::region::Region;
use crate::forth::backend::byte_op::ByteOp;
use crate::forth::backend::inst::{Pair, Reg};
use crate::forth::backend::select::ways::{EMPTY, State};
use crate::forth::optimise::graph::{Edge, Exit, Node, Value};

struct Hints<'a>(&'a mut [Option<Reg>]);

impl Hints<'_> {
    fn place(&mut self, regs: impl IntoIterator<Item = Reg>, values: &[Value]) {
        regs.into_iter().zip(values).for_each(|(reg, value)| self.0[value.index()] = Some(reg));
    }

    fn inherit(&mut self, values: &[Value], from: &[Value]) {
        for (value, later) in values.iter().zip(from) {
            self.0[value.index()] = self.0[later.index()].or(self.0[value.index()]);
        }
    }

    fn match_state(&mut self, state: &State) {
        for reg in Reg::ALL.into_iter().filter(|&reg| state[reg] != EMPTY) {
            self.0[state[reg].index()] = Some(reg);
        }
    }

    fn node(&mut self, node: &Node<ByteOp>) {
        match &node.op {
            ByteOp::Fixed(fixed) => self.place(fixed.inputs.iter().copied(), &node.args),
            ByteOp::Load { .. } | ByteOp::Store { .. } => self.place(Pair::Hl.halves(), &node.args),
            ByteOp::AluMemory(_) => self.place(Pair::Hl.halves(), &node.args[1..]),
            ByteOp::Sum(_) | ByteOp::ShiftCell(..) => self.inherit(&node.args[..2], &node.results),
            ByteOp::Alu(_) | ByteOp::Shift(..) => self.inherit(&node.args, &node.results),
            _ => {}
        }
    }
}

impl Region<'_> {
    pub fn give_hints(&self, hints: &mut [Option<Reg>]) {
        let graph = &self.task.word.graph;
        let own = || {
            self.blocks
                .iter()
                .filter(|&&block| self.inner(block).is_none())
                .map(|&block| &graph.blocks[block])
        };
        own()
            .flat_map(|block| block.uses().chain(block.definitions()))
            .for_each(|value| hints[value.index()] = None);
        let mut hints = Hints(hints);
        for block in own().rev() {
            block.exit.edges().iter().for_each(|edge| self.hint_edge(&mut hints, edge));
            if let Exit::Return(values) = &block.exit {
                hints.place(self.task.word.outputs.iter().copied(), values);
            }
            block.nodes.iter().rev().for_each(|node| hints.node(node));
        }
        if self.within.is_some() {
            hints.match_state(&self.entry);
        }
    }

    fn hint_edge(&self, hints: &mut Hints<'_>, edge: &Edge) {
        match self.inner(edge.to) {
            _ if !self.contains(edge.to) => {}
            Some((_, inner)) => hints.match_state(&self.before(edge, &inner.entry)),
            None if edge.to == self.header => hints.match_state(&self.before(edge, &self.entry)),
            None => hints.inherit(&edge.args, &self.task.word.graph.blocks[edge.to].params),
        }
    }
}
