//! Removes what a graph does not need: blocks, parameters and nodes.

use std::mem::take;

use super::block::{Block, Exit, Node, Operation, Value, Values};
use super::flow_graph::Graph;

impl<O: Operation> Graph<O> {
    pub fn tidy(&mut self) {
        self.reorder();
        self.drop_constant_params();
        self.remove_dead();
        self.skip_empty_blocks();
        self.reorder();
        self.merge_blocks();
        self.reorder();
    }

    /// Puts the blocks in reverse postorder, which keeps the source's order where it can, and
    /// drops those that cannot be reached.
    pub fn reorder(&mut self) {
        let mut order = Vec::with_capacity(self.blocks.len());
        let mut seen = vec![false; self.blocks.len()];
        let mut path = vec![0];
        seen[0] = true;
        while let Some(&block) = path.last() {
            let targets = self.blocks[block].exit.edges().iter().map(|edge| edge.to);
            match targets.filter(|&to| !seen[to]).max() {
                Some(to) => {
                    seen[to] = true;
                    path.push(to);
                }
                None => order.extend(path.pop()),
            }
        }
        order.reverse();
        let mut numbers = vec![0; self.blocks.len()];
        order.iter().enumerate().for_each(|(new, &old)| numbers[old] = new);
        self.blocks = order.iter().map(|&old| take(&mut self.blocks[old])).collect();
        let edges = self.blocks.iter_mut().flat_map(|block| block.exit.edges_mut());
        edges.for_each(|edge| edge.to = numbers[edge.to]);
    }

    /// Replaces each parameter that is given the same value on every edge.
    fn drop_constant_params(&mut self) {
        let predecessors = self.predecessors();
        let mut aliases: Vec<Value> = (0..self.value_count() as u32).map(Value).collect();
        let resolve = |aliases: &[Value], mut value: Value| {
            while aliases[value.index()] != value {
                value = aliases[value.index()];
            }
            value
        };
        let mut changed = true;
        while take(&mut changed) {
            for (to, block) in self.blocks.iter().enumerate().skip(1) {
                for (position, &param) in block.params.iter().enumerate() {
                    if aliases[param.index()] != param {
                        aliases[param.index()] = resolve(&aliases, param);
                        continue;
                    }
                    let edges = predecessors[to].iter().flat_map(|&at| self.edges_between(at, to));
                    let mut given = edges
                        .map(|edge| resolve(&aliases, edge.args[position]))
                        .filter(|&value| value != param);
                    if let Some(first) = given.next().filter(|&first| given.all(|v| v == first)) {
                        aliases[param.index()] = first;
                        changed = true;
                    }
                }
            }
        }
        self.replace_uses(|value| resolve(&aliases, value));
    }

    /// Whether each value can affect what the code does. `matters` is asked about a node's
    /// argument by its position, and told which values are live so far.
    pub fn live_values(&self, matters: impl Fn(&Node<O>, usize, &[bool]) -> bool) -> Vec<bool> {
        let mut live = vec![false; self.value_count()];
        let mut changed = true;
        while take(&mut changed) {
            let mut mark = |live: &mut [bool], value: Value| {
                changed |= !std::mem::replace(&mut live[value.index()], true);
            };
            for block in self.blocks.iter().rev() {
                for edge in block.exit.edges() {
                    for (param, &arg) in self.blocks[edge.to].params.iter().zip(&edge.args) {
                        if live[param.index()] {
                            mark(&mut live, arg);
                        }
                    }
                }
                block.exit.args().iter().for_each(|&arg| mark(&mut live, arg));
                for node in block.nodes.iter().rev() {
                    if node.op.is_removable() && !node.results.iter().any(|r| live[r.index()]) {
                        continue;
                    }
                    for (position, &arg) in node.args.iter().enumerate() {
                        if matters(node, position, &live) {
                            mark(&mut live, arg);
                        }
                    }
                }
            }
        }
        live
    }

    fn remove_dead(&mut self) {
        let live = self.live_values(|_, _, _| true);
        let params: Vec<Values> = self.blocks.iter().map(|block| block.params.clone()).collect();
        for (number, block) in self.blocks.iter_mut().enumerate() {
            // The entry's parameters are the word's inputs, used or not.
            block.params.retain(|param| number == 0 || live[param.index()]);
            block.nodes.retain(|node| {
                !node.op.is_removable() || node.results.iter().any(|result| live[result.index()])
            });
            for edge in block.exit.edges_mut() {
                let mut params = params[edge.to].iter();
                edge.args.retain(|_| params.next().is_some_and(|param| live[param.index()]));
            }
        }
    }

    /// Sends edges past blocks that only jump on, and drops tests that decide nothing.
    fn skip_empty_blocks(&mut self) {
        for from in (0..self.blocks.len()).rev() {
            for position in 0..self.blocks[from].exit.edges().len() {
                let to = self.blocks[from].exit.edges()[position].to;
                if let Block { params, nodes, exit: Exit::Jump(onward), .. } = &self.blocks[to]
                    && params.is_empty()
                    && nodes.is_empty()
                    && to > from
                {
                    self.blocks[from].exit.edges_mut()[position] = onward.clone();
                }
            }
            if let Exit::Branch(_, _, [yes, no]) = &self.blocks[from].exit
                && yes == no
            {
                self.blocks[from].exit = Exit::Jump(yes.clone());
            }
        }
    }

    /// Joins each block to the one that alone leads to it by a jump.
    fn merge_blocks(&mut self) {
        let predecessors = self.predecessors();
        for from in 0..self.blocks.len() {
            while let Exit::Jump(edge) = &self.blocks[from].exit
                && edge.to > from
                && edge.args.is_empty()
                && predecessors[edge.to].len() == 1
            {
                let to = edge.to;
                let Block { nodes, exit, exit_site, .. } = take(&mut self.blocks[to]);
                let block = &mut self.blocks[from];
                block.nodes.extend(nodes);
                (block.exit, block.exit_site) = (exit, exit_site);
            }
        }
    }
}
