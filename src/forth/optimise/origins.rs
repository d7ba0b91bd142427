//! Finds the node and the block that make each value.

use super::cell_op::{Binary, CellGraph, CellOp};
use super::graph::{Loop, Node, Value};

/// Where each value comes from.
pub struct Origins {
    nodes: Vec<Option<Node<CellOp>>>,
    blocks: Vec<Option<usize>>,
}

impl Origins {
    pub fn of(graph: &CellGraph) -> Self {
        let mut blocks = vec![None; graph.value_count()];
        for (number, block) in graph.blocks.iter().enumerate() {
            block.definitions().for_each(|value| blocks[value.index()] = Some(number));
        }
        Self { nodes: graph.definitions(), blocks }
    }

    pub fn binary(&self, value: Value) -> Option<(Binary, Value, Value)> {
        match self.nodes.get(value.index())?.as_ref()? {
            Node { op: CellOp::Binary(op), args, .. } => Some((*op, args[0], args[1])),
            _ => None,
        }
    }

    pub fn is_outside(&self, value: Value, within: &Loop) -> bool {
        self.blocks.get(value.index()).copied().flatten().is_none_or(|at| !within.contains(at))
    }
}
