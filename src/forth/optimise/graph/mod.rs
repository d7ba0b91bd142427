//! A control-flow graph of values that are each assigned once. The optimiser uses it for cells
//! and the back end for bytes; the passes here serve both.
//!
//! Blocks take parameters from the edges that reach them. A constant is a value without a
//! definition. After [`Graph::tidy`], block 0 is the entry and only the edges that close a loop
//! lead to an earlier block or the same one.

mod loops;
mod motion;
mod tidy;

use std::fmt::Debug;
use std::hash::Hash;

pub use loops::{Loop, Loops};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::image::ExpansionId;
use crate::source::Span;

/// What the nodes of one kind of graph do.
pub trait Operation: Clone + Debug + PartialEq {
    type Constant: Copy + Debug + Eq + Hash;
    type Test: Copy + Debug;

    /// Whether its results depend on its arguments alone, and it does nothing else.
    fn is_pure(&self) -> bool;

    /// Whether it can be left out if nothing uses its results.
    fn is_removable(&self) -> bool;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Value(pub u32);

impl Value {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

pub type Values = SmallVec<[Value; 4]>;

/// The source that something came from.
#[derive(Clone, Copy, Debug, Default)]
pub struct Site {
    pub span: Option<Span>,
    pub expansion: Option<ExpansionId>,
}

#[derive(Clone, Debug)]
pub struct Node<O> {
    pub op: O,
    pub args: Values,
    pub results: Values,
    pub site: Site,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edge {
    pub to: usize,
    pub args: Values,
}

impl Edge {
    pub fn bare(to: usize) -> Self {
        Self { to, args: Values::new() }
    }
}

/// How a block ends.
#[derive(Clone, Debug)]
pub enum Exit<T> {
    Jump(Edge),
    /// Takes the first edge if the test holds, else the second.
    Branch(T, Values, [Edge; 2]),
    Return(Values),
}

impl<T> Exit<T> {
    pub fn edges(&self) -> &[Edge] {
        match self {
            Self::Jump(edge) => std::slice::from_ref(edge),
            Self::Branch(_, _, edges) => edges,
            Self::Return(_) => &[],
        }
    }

    pub fn edges_mut(&mut self) -> &mut [Edge] {
        match self {
            Self::Jump(edge) => std::slice::from_mut(edge),
            Self::Branch(_, _, edges) => edges,
            Self::Return(_) => &mut [],
        }
    }

    /// What is tested or returned.
    pub fn args(&self) -> &[Value] {
        match self {
            Self::Jump(_) => &[],
            Self::Branch(_, args, _) | Self::Return(args) => args,
        }
    }

    /// Its own arguments and those of its edges.
    pub fn uses(&self) -> impl Iterator<Item = Value> {
        self.args().iter().chain(self.edges().iter().flat_map(|edge| &edge.args)).copied()
    }

    pub fn replace_uses(&mut self, mut replace: impl FnMut(Value) -> Value) {
        if let Self::Branch(_, args, _) | Self::Return(args) = self {
            args.iter_mut().for_each(|arg| *arg = replace(*arg));
        }
        let passed = self.edges_mut().iter_mut().flat_map(|edge| &mut edge.args);
        passed.for_each(|arg| *arg = replace(*arg));
    }
}

#[derive(Clone, Debug)]
pub struct Block<O: Operation> {
    pub params: Values,
    pub nodes: Vec<Node<O>>,
    pub exit: Exit<O::Test>,
    pub exit_site: Site,
}

impl<O: Operation> Default for Block<O> {
    fn default() -> Self {
        let exit = Exit::Return(Values::new());
        Self { params: Values::new(), nodes: Vec::new(), exit, exit_site: Site::default() }
    }
}

impl<O: Operation> Block<O> {
    pub fn uses(&self) -> impl Iterator<Item = Value> {
        self.nodes.iter().flat_map(|node| &node.args).copied().chain(self.exit.uses())
    }

    pub fn definitions(&self) -> impl Iterator<Item = Value> {
        self.params.iter().chain(self.nodes.iter().flat_map(|node| &node.results)).copied()
    }
}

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
