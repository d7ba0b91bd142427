//! Improves a graph of bytes: work on cells whose high byte nobody wants is done on bytes, and
//! nodes are put in an order that needs few registers.

use rustc_hash::FxHashMap;

use crate::forth::backend::byte_op::{Alu, ByteGraph, ByteOp, ByteTest, Shift};
use crate::forth::optimise::graph::{Block, Exit, Node, Value, Values};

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
    let uses = graph.use_counts();
    let predecessors = graph.predecessors();
    let mut aliases = FxHashMap::default();
    for number in 0..graph.blocks.len() {
        count_last(&mut graph.blocks[number]);
        let edges = graph.blocks[number].exit.edges().iter();
        let arms: Vec<usize> =
            edges.map(|edge| edge.to).filter(|&to| predecessors[to].len() == 1).collect();
        test_by_shifting(graph, number, &arms, &uses, &mut aliases);
    }
    graph.replace_uses(|value| aliases.get(&value).copied().unwrap_or(value));
}

/// Moves the step of a counter next to its test, which can then use the flags.
fn count_last(block: &mut Block<ByteOp>) {
    let Exit::Branch(ByteTest::Equal, args, _) = &block.exit else { return };
    let last_mention = block
        .nodes
        .iter()
        .rposition(|node| node.args.contains(&args[0]) || node.results.contains(&args[0]));
    if let Some(at) = last_mention
        && block.nodes[at].op == ByteOp::Alu(Alu::Add)
        && block.nodes[at].results[0] == args[0]
    {
        block.nodes[at..].rotate_left(1);
    }
}

/// Where a branch tests the bit that its block or arms go on to shift out of a cell, and nothing
/// else wants the cell, shifts first and tests the carry.
fn test_by_shifting(
    graph: &mut ByteGraph,
    number: usize,
    arms: &[usize],
    uses: &[u32],
    aliases: &mut FxHashMap<Value, Value>,
) -> Option<()> {
    let Exit::Branch(ByteTest::Bit(bit), args, _) = &graph.blocks[number].exit else { return None };
    let (bit, byte) = (*bit, args[0]);
    let drops_bit = |node: &Node<ByteOp>| match node.op {
        ByteOp::ShiftCell(Shift::Left, 1) => bit == 7 && node.args[0] == byte,
        ByteOp::ShiftCell(_, 1) => bit == 0 && node.args[1] == byte,
        _ => false,
    };
    let find =
        |&block: &usize| Some((block, graph.blocks[block].nodes.iter().position(drops_bit)?));
    let places: Vec<(usize, usize)> = [number].iter().chain(arms).filter_map(find).collect();
    let node = |&(block, at): &(usize, usize)| &graph.blocks[block].nodes[at];
    let shift = node(places.first()?).clone();
    let is_alike = |other: &Node<ByteOp>| other.op == shift.op && other.args == shift.args;
    let is_used_here = graph.blocks[number]
        .nodes
        .iter()
        .flat_map(|node| &node.args)
        .any(|arg| shift.results.contains(arg));
    let is_movable = shift.args.iter().all(|&arg| {
        arms.iter().all(|&arm| graph.blocks[arm].definitions().all(|made| made != arg))
    });
    (uses[byte.index()] as usize == places.len() + 1
        && places.iter().map(node).all(is_alike)
        && !is_used_here
        && is_movable)
        .then_some(())?;
    for (block, at) in places {
        aliases.extend(
            graph.blocks[block].nodes.remove(at).results.into_iter().zip(shift.results.clone()),
        );
    }
    let block = &mut graph.blocks[number];
    block.nodes.push(shift);
    if let Exit::Branch(test, args, _) = &mut block.exit {
        (*test, *args) = (ByteTest::Carry, Values::new());
    }
    Some(())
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
