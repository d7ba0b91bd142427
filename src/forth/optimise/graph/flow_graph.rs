//! A word's blocks, with the numbering of its values and constants.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::block::{Block, Edge, Node, Operation, Value, Values};

#[derive(Clone, Debug)]
pub struct Graph<O: Operation> {
    pub blocks: Vec<Block<O>>,
    constants: Vec<Option<O::Constant>>,
    interned: FxHashMap<O::Constant, Value>,
}

impl<O: Operation> Default for Graph<O> {
    fn default() -> Self {
        Self { blocks: Vec::new(), constants: Vec::new(), interned: FxHashMap::default() }
    }
}

impl<O: Operation> Graph<O> {
    pub fn value_count(&self) -> usize {
        self.constants.len()
    }

    pub fn new_value(&mut self) -> Value {
        self.constants.push(None);
        Value(self.constants.len() as u32 - 1)
    }

    pub fn new_values(&mut self, count: usize) -> Values {
        (0..count).map(|_| self.new_value()).collect()
    }

    /// The one value that stands for `constant`.
    pub fn intern(&mut self, constant: O::Constant) -> Value {
        *self.interned.entry(constant).or_insert_with(|| {
            self.constants.push(Some(constant));
            Value(self.constants.len() as u32 - 1)
        })
    }

    pub fn constant(&self, value: Value) -> Option<O::Constant> {
        self.constants[value.index()]
    }

    pub fn add_block(&mut self, block: Block<O>) -> usize {
        self.blocks.push(block);
        self.blocks.len() - 1
    }

    /// For each block, the source of every edge to it.
    pub fn predecessors(&self) -> Vec<SmallVec<[usize; 2]>> {
        let mut sources = vec![SmallVec::new(); self.blocks.len()];
        for (from, block) in self.blocks.iter().enumerate() {
            block.exit.edges().iter().for_each(|edge| sources[edge.to].push(from));
        }
        sources
    }

    /// The edges from `from` to `to`.
    pub fn edges_between(&self, from: usize, to: usize) -> impl Iterator<Item = &Edge> {
        self.blocks[from].exit.edges().iter().filter(move |edge| edge.to == to)
    }

    pub fn use_counts(&self) -> Vec<u32> {
        let mut counts = vec![0; self.value_count()];
        self.blocks.iter().flat_map(Block::uses).for_each(|value| counts[value.index()] += 1);
        counts
    }

    /// A copy of the node that defines each value, where one does.
    pub fn definitions(&self) -> Vec<Option<Node<O>>> {
        let mut nodes = vec![None; self.value_count()];
        for node in self.blocks.iter().flat_map(|block| &block.nodes) {
            node.results.iter().for_each(|result| nodes[result.index()] = Some(node.clone()));
        }
        nodes
    }

    pub fn replace_uses(&mut self, replace: impl Fn(Value) -> Value) {
        for block in &mut self.blocks {
            let args = block.nodes.iter_mut().flat_map(|node| &mut node.args);
            args.for_each(|arg| *arg = replace(*arg));
            block.exit.replace_uses(&replace);
        }
    }
}
