//! The parts of a graph: values, the nodes that make them, and blocks with their exits.

use std::fmt::Debug;
use std::hash::Hash;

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
