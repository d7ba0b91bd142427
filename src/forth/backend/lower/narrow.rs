//! Improves a graph of bytes: work on cells whose high byte nobody wants is done on bytes, and
//! nodes are put in an order that needs few registers.

use crate::forth::backend::bytes::{Alu, ByteGraph, ByteOp, Shift};
use crate::forth::optimise::graph::Node;

pub fn improve(graph: &mut ByteGraph) {
    let live =
        graph.live_values(|node, position, live| !is_narrow(node, live) || position % 2 == 1);
    for node in graph.blocks.iter_mut().flat_map(|block| &mut block.nodes) {
        if node.results.len() == 3
            && matches!(node.op, ByteOp::Sum(_))
            && !live[node.results[2].index()]
        {
            node.results.pop();
        }
        if is_narrow(node, &live) {
            node.op = match node.op {
                ByteOp::Sum(op) => ByteOp::Alu(op),
                ByteOp::ShiftCell(shift, count) => ByteOp::Shift(shift, count),
                _ => continue,
            };
            node.args = node.args.iter().copied().skip(1).step_by(2).collect();
            node.results.remove(0);
        } else if matches!(node.op, ByteOp::Load { .. })
            && node.results.len() == 2
            && !live[node.results[0].index()]
        {
            node.results.remove(0);
        }
    }
    graph.tidy();
    graph.sink_into_branches();
    graph.delay_nodes();
    use_memory_operands(graph);
}

/// Whether the low bytes of the arguments are all that the node's live results depend on.
fn is_narrow(node: &Node<ByteOp>, live: &[bool]) -> bool {
    let is_upward = matches!(node.op, ByteOp::Sum(_) | ByteOp::ShiftCell(Shift::Left, _));
    is_upward
        && node.args.len() <= 4
        && node.results.iter().step_by(2).all(|result| !live[result.index()])
}

/// Joins a load to the operation straight after it, if nothing else wants the byte.
fn use_memory_operands(graph: &mut ByteGraph) {
    let uses = graph.use_counts();
    for number in 0..graph.blocks.len() {
        let mut nodes: Vec<Node<ByteOp>> = Vec::new();
        for mut node in std::mem::take(&mut graph.blocks[number].nodes) {
            if let (ByteOp::Alu(op), Some(load)) = (&node.op, nodes.last())
                && let (ByteOp::Load { offset: 0, .. }, &[byte]) = (&load.op, &load.results[..])
                && uses[byte.index()] == 1
                && graph.as_word([load.args[0], load.args[1]]).is_none()
                && (node.args[1] == byte || node.args[0] == byte && *op != Alu::Subtract)
            {
                node.op = ByteOp::AluMemory(*op);
                node.args.retain(|arg| *arg != byte);
                node.args.extend(load.args.iter().copied());
                nodes.pop();
            }
            nodes.push(node);
        }
        graph.blocks[number].nodes = nodes;
    }
}
