//! Adds nodes and blocks to a graph, and keeps track of which values are on the two stacks.

use crate::forth::ir::{Effect, Symbol};
use crate::forth::optimise::cell_op::{Binary, CellGraph, CellOp, Constant, Test};
use crate::forth::optimise::graph::{Block, Edge, Exit, Node, Site, Value, Values};

/// A block that is being filled, and the stacks at its end.
#[derive(Clone, Default)]
pub struct Point {
    block: usize,
    data: Vec<Value>,
    returns: Vec<Value>,
}

impl Point {
    /// How many data cells are values, rather than in memory.
    pub fn held(&self) -> usize {
        self.data.len()
    }
}

pub struct GraphWriter {
    graph: CellGraph,
    point: Point,
    is_reachable: bool,
    site: Site,
    /// Whether to check that the stack in memory has the cells that are taken from it.
    is_checked: bool,
}

impl GraphWriter {
    pub fn new(site: Site, is_checked: bool) -> Self {
        let mut graph = CellGraph::default();
        graph.add_block(Block::default());
        Self { graph, point: Point::default(), is_reachable: true, site, is_checked }
    }

    pub fn finish(self) -> CellGraph {
        self.graph
    }

    /// Sets the source of what is added next.
    pub fn set_site(&mut self, site: Site) {
        self.site = site;
    }

    pub fn is_reachable(&self) -> bool {
        self.is_reachable
    }

    pub fn constant(&mut self, constant: Constant) -> Value {
        self.graph.intern(constant)
    }

    /// Pushes `count` cells that the word is given in registers.
    pub fn push_parameters(&mut self, count: usize) {
        self.graph.blocks[0].params = self.graph.new_values(count);
        self.point.data.extend(&self.graph.blocks[0].params);
    }

    pub fn push(&mut self, values: impl IntoIterator<Item = Value>) {
        self.point.data.extend(values);
    }

    pub fn take_held(&mut self) -> Values {
        self.take(self.point.held())
    }

    pub fn pick(&mut self, index: usize) {
        self.hold(index + 1);
        self.point.data.push(self.point.data[self.point.data.len() - 1 - index]);
    }

    pub fn roll(&mut self, index: usize) {
        self.hold(index + 1);
        let value = self.point.data.remove(self.point.data.len() - 1 - index);
        self.point.data.push(value);
    }

    pub fn push_returns(&mut self, values: impl IntoIterator<Item = Value>) {
        self.point.returns.extend(values);
    }

    pub fn pop_return(&mut self) -> Option<Value> {
        self.point.returns.pop()
    }

    /// The cell that is `index` below the top of the return stack.
    pub fn return_cell(&self, index: usize) -> Option<Value> {
        self.point.returns.iter().rev().nth(index).copied()
    }

    pub fn node(&mut self, op: CellOp, args: &[Value], results: usize) -> Values {
        let results = self.graph.new_values(results);
        let node = Node { op, args: args.into(), results: results.clone(), site: self.site };
        self.graph.blocks[self.point.block].nodes.push(node);
        results
    }

    pub fn binary(&mut self, op: Binary, a: Value, b: Value) -> Value {
        self.node(CellOp::Binary(op), &[a, b], 1)[0]
    }

    /// Pops cells from memory until there are `count` values.
    pub fn hold(&mut self, count: usize) {
        let missing = count.saturating_sub(self.point.data.len());
        if missing > 0 && self.is_checked {
            self.node(CellOp::Call(Symbol::StackCheck(missing as u8)), &[], 0);
        }
        for _ in 0..missing {
            let value = self.node(CellOp::Pop, &[], 1)[0];
            self.point.data.insert(0, value);
        }
    }

    /// Pushes the deepest values to memory until at most `count` are left.
    pub fn release(&mut self, count: usize) {
        let extra = self.point.data.len().saturating_sub(count);
        for value in self.point.data.drain(..extra).collect::<Values>() {
            self.node(CellOp::Push, &[value], 0);
        }
    }

    /// The top `count` cells, deepest first.
    pub fn take(&mut self, count: usize) -> Values {
        self.hold(count);
        self.point.data.drain(self.point.data.len() - count..).collect()
    }

    pub fn pop(&mut self) -> Value {
        self.take(1)[0]
    }

    pub fn push_constant(&mut self, constant: Constant) {
        self.point.data.push(self.graph.intern(constant));
    }

    pub fn apply(&mut self, op: CellOp, effect: Effect) {
        let args = self.take(effect.inputs.into());
        let results = self.node(op, &args, effect.outputs.into());
        self.point.data.extend(results);
    }

    pub fn apply_with(&mut self, op: Binary, number: u16) {
        self.hold(1);
        self.push_constant(Constant::Number(number));
        self.apply(CellOp::Binary(op), Effect::new(2, 1));
    }

    pub fn end_block(&mut self, exit: Exit<Test>) {
        let block = &mut self.graph.blocks[self.point.block];
        (block.exit, block.exit_site) = (exit, self.site);
        self.is_reachable = false;
    }

    pub fn resume(&mut self, point: Point) {
        (self.point, self.is_reachable) = (point, true);
    }

    /// Ends the block with a test. Gives the points at which it holds and fails.
    pub fn branch(&mut self, test: Test, a: Value, b: Value) -> [Point; 2] {
        let blocks = [(); 2].map(|()| self.graph.add_block(Block::default()));
        self.end_block(Exit::Branch(test, [a, b][..].into(), blocks.map(Edge::bare)));
        blocks.map(|block| Point { block, ..self.point.clone() })
    }

    /// Ends the block with a test of the top cell. Gives the points at which it is zero and not.
    pub fn branch_on_zero(&mut self) -> [Point; 2] {
        let (flag, zero) = (self.pop(), self.graph.number(0));
        // The arm that follows comes first, to keep the source's order.
        let [other, zero] = self.branch(Test::Equal, flag, zero);
        self.graph.blocks[self.point.block].exit.edges_mut().reverse();
        [zero, other]
    }

    /// Leaves the block unfinished, to be joined to another later.
    pub fn suspend(&mut self) -> Point {
        self.is_reachable = false;
        self.point.clone()
    }

    /// Ends `from` with a jump to a block that takes `cells` data cells.
    pub fn connect(&mut self, from: Point, to: usize, cells: usize) {
        self.point = from;
        self.hold(cells);
        self.release(cells);
        let args = self.point.data.iter().chain(&self.point.returns).copied().collect();
        self.end_block(Exit::Jump(Edge { to, args }));
    }

    /// Goes on in a new block, to which each of `points` passes `cells` data cells and its
    /// return stack. Gives that block.
    pub fn join(&mut self, points: Vec<Point>, cells: usize) -> usize {
        let params = self.graph.new_values(cells + points[0].returns.len());
        let block = self.graph.add_block(Block { params: params.clone(), ..Block::default() });
        points.into_iter().for_each(|point| self.connect(point, block, cells));
        self.resume(Point { block, data: params[..cells].into(), returns: params[cells..].into() });
        block
    }

    /// Goes on in a new block after `points`, which all have the same values on their stacks.
    pub fn join_alike(&mut self, points: Vec<Point>) {
        let block = self.graph.add_block(Block::default());
        for point in points {
            self.point = point;
            self.end_block(Exit::Jump(Edge::bare(block)));
        }
        self.resume(Point { block, ..self.point.clone() });
    }
}
