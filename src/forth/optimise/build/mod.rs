//! Turns steps into a graph of cells, in which shuffling the stacks costs nothing.
//!
//! The top of the data stack is a list of values, and the rest is in memory. A word whose effect
//! is known never gets as far as the memory.

mod calls;
mod primitives;

use rustc_hash::FxHashMap;

pub use self::calls::cells_in_memory;

use super::cells::{Binary, CellGraph, CellOp, Constant, Test};
use super::flatten::Flat;
use super::graph::{Block, Edge, Exit, Node, Site, Value, Values};
use super::shape::{self, Surroundings, literal_before};
use crate::forth::ir::{Convention, Effect, Label, LoopRule, Op, Pool, Symbol, WordId};

/// The word to build a graph for.
pub struct Subject<'a> {
    pub word: WordId,
    pub flat: &'a Flat,
    pub convention: Convention,
    /// Of the steps; always known with [`Convention::Registers`].
    pub effect: Option<Effect>,
    /// Whether it may be called again before it returns.
    pub is_reentered: bool,
    pub around: &'a Surroundings<'a>,
    /// The convention by which to call each word.
    pub convention_of: &'a dyn Fn(WordId) -> Convention,
}

/// A block that is being filled, and the stacks at its end.
#[derive(Clone, Default)]
struct Point {
    block: usize,
    data: Vec<Value>,
    returns: Vec<Value>,
}

struct Builder<'a> {
    subject: &'a Subject<'a>,
    pool: &'a mut Pool,
    graph: CellGraph,
    point: Point,
    is_reachable: bool,
    site: Site,
    /// The points that jump to each label that is still ahead.
    waiting: FxHashMap<Label, Vec<Point>>,
    /// The block at each label that is behind, and how many data cells it takes.
    passed: FxHashMap<Label, (usize, usize)>,
}

/// `None` if the steps jump back to somewhere that they never came through.
pub fn build(subject: &Subject<'_>, pool: &mut Pool) -> Option<CellGraph> {
    let mut builder = Builder {
        subject,
        pool,
        graph: CellGraph::default(),
        point: Point::default(),
        is_reachable: true,
        site: subject.flat.steps.first()?.1,
        waiting: FxHashMap::default(),
        passed: FxHashMap::default(),
    };
    builder.enter();
    let (flat, labels) = (subject.flat, subject.flat.labels());
    let loop_ends = flat.loop_ends(&labels);
    for (at, (op, site)) in flat.steps.iter().enumerate() {
        builder.site = *site;
        if let Op::Label(label) = op {
            let end = loop_ends.get(label).filter(|_| subject.effect.is_none());
            let inputs =
                end.map(|end| shape::loop_inputs(flat, at..end + 1, &labels, subject.around));
            builder.label(*label, inputs);
        } else if builder.is_reachable {
            builder.step(op, literal_before(flat, at))?;
        }
    }
    builder.waiting.is_empty().then_some(builder.graph)
}

impl Builder<'_> {
    fn node(&mut self, op: CellOp, args: &[Value], results: usize) -> Values {
        let results = self.graph.new_values(results);
        let node = Node { op, args: args.into(), results: results.clone(), site: self.site };
        self.graph.blocks[self.point.block].nodes.push(node);
        results
    }

    fn binary(&mut self, op: Binary, a: Value, b: Value) -> Value {
        self.node(CellOp::Binary(op), &[a, b], 1)[0]
    }

    /// Pops cells from memory until there are `count` values.
    fn hold(&mut self, count: usize) {
        let missing = count.saturating_sub(self.point.data.len());
        if missing > 0 && self.subject.around.is_checked {
            self.node(CellOp::Call(Symbol::StackCheck(missing as u8)), &[], 0);
        }
        for _ in 0..missing {
            let value = self.node(CellOp::Pop, &[], 1)[0];
            self.point.data.insert(0, value);
        }
    }

    /// Pushes the deepest values to memory until at most `count` are left.
    fn release(&mut self, count: usize) {
        let extra = self.point.data.len().saturating_sub(count);
        for value in self.point.data.drain(..extra).collect::<Values>() {
            self.node(CellOp::Push, &[value], 0);
        }
    }

    /// The top `count` cells, deepest first.
    fn take(&mut self, count: usize) -> Values {
        self.hold(count);
        self.point.data.drain(self.point.data.len() - count..).collect()
    }

    fn pop(&mut self) -> Value {
        self.take(1)[0]
    }

    fn push_constant(&mut self, constant: Constant) {
        self.point.data.push(self.graph.intern(constant));
    }

    fn apply(&mut self, op: CellOp, effect: Effect) {
        let args = self.take(effect.inputs.into());
        let results = self.node(op, &args, effect.outputs.into());
        self.point.data.extend(results);
    }

    fn apply_with(&mut self, op: Binary, number: u16) {
        self.hold(1);
        self.push_constant(Constant::Number(number));
        self.apply(CellOp::Binary(op), Effect::new(2, 1));
    }

    fn end_block(&mut self, exit: Exit<Test>) {
        let block = &mut self.graph.blocks[self.point.block];
        (block.exit, block.exit_site) = (exit, self.site);
        self.is_reachable = false;
    }

    fn resume(&mut self, point: Point) {
        (self.point, self.is_reachable) = (point, true);
    }

    /// Ends the block with a test. Gives the points at which it holds and fails.
    fn branch(&mut self, test: Test, a: Value, b: Value) -> [Point; 2] {
        let blocks = [(); 2].map(|()| self.graph.add_block(Block::default()));
        self.end_block(Exit::Branch(test, [a, b][..].into(), blocks.map(Edge::bare)));
        blocks.map(|block| Point { block, ..self.point.clone() })
    }

    fn jump(&mut self, from: Point, label: Label) {
        match self.passed.get(&label) {
            Some(&(block, cells)) => self.connect(from, block, cells),
            None => self.waiting.entry(label).or_default().push(from),
        }
        self.is_reachable = false;
    }

    fn connect(&mut self, from: Point, to: usize, cells: usize) {
        self.point = from;
        self.hold(cells);
        self.release(cells);
        let args = self.point.data.iter().chain(&self.point.returns).copied().collect();
        self.end_block(Exit::Jump(Edge { to, args }));
    }

    /// `loop_inputs` is given for a loop in a word of unknown effect.
    fn label(&mut self, label: Label, loop_inputs: Option<Option<usize>>) {
        let mut points = self.waiting.remove(&label).unwrap_or_default();
        points.extend(self.is_reachable.then(|| self.point.clone()));
        let Some(held) = points.iter().map(|point| point.data.len()).min() else { return };
        let cells = match loop_inputs {
            Some(Some(inputs)) if !self.subject.around.is_checked => held.max(inputs),
            Some(Some(inputs)) if inputs <= held => held,
            Some(_) => 0,
            None => held,
        };
        let params = self.graph.new_values(cells + points[0].returns.len());
        let block = self.graph.add_block(Block { params: params.clone(), ..Block::default() });
        points.into_iter().for_each(|point| self.connect(point, block, cells));
        self.passed.insert(label, (block, cells));
        self.resume(Point { block, data: params[..cells].into(), returns: params[cells..].into() });
    }

    fn step(&mut self, op: &Op, literal: Option<u8>) -> Option<()> {
        match *op {
            Op::Literal(number) => self.push_constant(Constant::Number(number)),
            Op::Bytes(ref bytes) => {
                let symbol = self.pool.add(bytes.clone());
                self.push_constant(Constant::Address(symbol, 0));
            }
            Op::Token(word) => {
                self.push_constant(Constant::Address(Symbol::Word(word, Convention::Memory), 0));
            }
            Op::Primitive(primitive) => self.primitive(primitive, literal.map(usize::from))?,
            Op::Compare(comparison, truth) => self.compare(comparison, truth),
            Op::Call(word) => self.call(word),
            Op::Jump(label) => self.jump(self.point.clone(), label),
            Op::JumpIfZero(label) => {
                let (flag, zero) = (self.pop(), self.graph.number(0));
                // The arm that follows comes first, to keep the source's order.
                let [other, zero] = self.branch(Test::Equal, flag, zero);
                self.graph.blocks[self.point.block].exit.edges_mut().reverse();
                self.jump(zero, label);
                self.resume(other);
            }
            Op::Do => {
                let bounds = self.take(2);
                self.point.returns.extend(bounds);
            }
            Op::Loop(body, rule) => {
                self.push_constant(Constant::Number(1));
                self.end_loop(body, rule)?;
            }
            Op::PlusLoop(body, rule) => self.end_loop(body, rule)?,
            Op::Exit => self.exit(),
            Op::Label(_) => {}
        }
        Some(())
    }

    /// Makes a test for each sign of the step. Folding drops the one that cannot happen.
    fn end_loop(&mut self, body: Label, rule: LoopRule) -> Option<()> {
        let (step, zero) = (self.pop(), self.graph.number(0));
        let (index, limit) = (self.point.returns.pop()?, *self.point.returns.last()?);
        let next = self.binary(Binary::Add, index, step);
        self.point.returns.push(next);
        let mut ends = Vec::new();
        for (point, is_down) in self.branch(Test::Less, step, zero).into_iter().zip([true, false]) {
            self.resume(point);
            let (from, to) = if is_down { (limit, next) } else { (next, limit) };
            let (test, a, b, goes_on) = match rule {
                LoopRule::Crossing => {
                    (Test::Below, self.binary(Binary::Subtract, next, limit), step, is_down)
                }
                LoopRule::Signed => (Test::Less, next, limit, !is_down),
                LoopRule::Difference => {
                    (Test::Less, self.binary(Binary::Subtract, from, to), zero, true)
                }
            };
            let [holds, fails] = self.branch(test, a, b);
            let (again, end) = if goes_on { (holds, fails) } else { (fails, holds) };
            self.jump(again, body);
            ends.push(end);
        }
        let block = self.graph.add_block(Block::default());
        for end in ends {
            self.point = end;
            self.end_block(Exit::Jump(Edge::bare(block)));
        }
        self.point.returns.truncate(self.point.returns.len() - 2);
        self.resume(Point { block, ..self.point.clone() });
        Some(())
    }
}
