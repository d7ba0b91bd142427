//! Moves pure nodes later, so that fewer are run and fewer values are held at once.

use std::mem::take;

use super::block::{Node, Operation, Value};
use super::flow_graph::Graph;

/// How far a node is looked ahead of, which keeps long blocks linear.
const WINDOW: usize = 32;

/// Where a value is used.
#[derive(Clone, Copy, PartialEq)]
enum Users {
    None,
    Block(usize),
    Several,
}

impl Users {
    fn and(self, other: Self) -> Self {
        match (self, other) {
            (Self::None, users) | (users, Self::None) => users,
            _ if self == other => self,
            _ => Self::Several,
        }
    }
}

impl<O: Operation> Graph<O> {
    /// Moves a node into the one arm of the block's branch that uses it.
    pub fn sink_into_branches(&mut self) {
        let predecessors = self.predecessors();
        let mut users = vec![Users::None; self.value_count()];
        let note = |users: &mut [Users], value: Value, block| {
            users[value.index()] = users[value.index()].and(Users::Block(block));
        };
        for from in (0..self.blocks.len()).rev() {
            self.blocks[from].exit.uses().for_each(|value| note(&mut users, value, from));
            let mut kept = Vec::new();
            for node in take(&mut self.blocks[from].nodes).into_iter().rev() {
                let all = node.results.iter().fold(Users::None, |all, r| all.and(users[r.index()]));
                let home = match all {
                    Users::Block(to) if node.op.is_pure() && predecessors[to][..] == [from] => to,
                    _ => from,
                };
                node.args.iter().for_each(|&arg| note(&mut users, arg, home));
                if home == from { kept.push(node) } else { self.blocks[home].nodes.insert(0, node) }
            }
            kept.reverse();
            self.blocks[from].nodes = kept;
        }
    }

    /// Delays each node that does not end a value's life until it does, or is needed.
    pub fn delay_nodes(&mut self) {
        let counts = self.use_counts();
        for number in 0..self.blocks.len() {
            let mut nodes = take(&mut self.blocks[number].nodes);
            let mut later_uses = rustc_hash::FxHashMap::<Value, u32>::default();
            nodes.iter().flat_map(|node| &node.args).for_each(|&arg| {
                *later_uses.entry(arg).or_default() += 1;
            });
            let outlives = |value: Value| later_uses[&value] < counts[value.index()];
            for at in (0..nodes.len()).rev() {
                if nodes[at].op.is_pure() {
                    let end = nodes.len().min(at + WINDOW);
                    let distance = self.delay(&nodes[at], &nodes[at + 1..end], outlives);
                    nodes[at..=at + distance].rotate_left(1);
                }
            }
            self.blocks[number].nodes = nodes;
        }
    }

    /// How many of the `following` nodes should come before `node`.
    fn delay(
        &self,
        node: &Node<O>,
        following: &[Node<O>],
        outlives: impl Fn(Value) -> bool,
    ) -> usize {
        let needs = |other: &Node<O>| other.args.iter().any(|arg| node.results.contains(arg));
        let limit = following.iter().position(needs).unwrap_or(following.len());
        let held_until = |&arg: &Value| {
            let last = following.iter().rposition(|other| other.args.contains(&arg));
            if outlives(arg) { limit } else { last.map_or(0, |last| last + 1) }
        };
        let variables = node.args.iter().filter(|&&arg| self.constant(arg).is_none());
        variables.map(held_until).fold(limit, usize::min)
    }
}
