//! Turns steps into a graph of cells, in which shuffling the stacks costs nothing.
//!
//! The top of the data stack is a list of values, and the rest is in memory. A word whose effect
//! is known never gets as far as the memory.

use rustc_hash::FxHashMap;

use super::cells::{Binary, CellGraph, CellOp, Constant, Sign, Test, Width};
use super::flatten::Flat;
use super::graph::{Block, Edge, Exit, Node, Site, Value, Values};
use super::shape::{self, Surroundings, literal_before};
use crate::forth::ir::{
    Comparison, Convention, Effect, Label, LoopRule, Op, Pool, Primitive, Symbol, Truth, WordId,
};

/// How many cells go to and from a word in registers.
const REGISTER_CELLS: usize = 3;

/// How many cells a word with this effect takes and leaves in its argument area.
pub fn cells_in_memory(effect: Effect) -> u16 {
    [effect.inputs, effect.outputs]
        .iter()
        .map(|&cells| u16::from(cells).saturating_sub(REGISTER_CELLS as u16))
        .sum()
}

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
    fn enter(&mut self) {
        self.graph.add_block(Block::default());
        let Subject { word, convention, effect, .. } = *self.subject;
        let inputs = effect.map_or(0, |effect| usize::from(effect.inputs));
        if convention == Convention::Memory {
            return self.hold(inputs);
        }
        let load =
            if self.subject.is_reentered { CellOp::Load(Width::Cell) } else { CellOp::LoadFixed };
        for cell in 0..inputs.saturating_sub(REGISTER_CELLS) {
            let address = self.argument(word, cell);
            let value = self.node(load, &[address], 1);
            self.point.data.extend(value);
        }
        self.graph.blocks[0].params = self.graph.new_values(inputs.min(REGISTER_CELLS));
        self.point.data.extend(&self.graph.blocks[0].params);
    }

    fn argument(&mut self, word: WordId, cell: usize) -> Value {
        self.graph.intern(Constant::Address(Symbol::Arguments(word), 2 * cell as u16))
    }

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

    fn exit(&mut self) {
        let kept = if self.subject.convention == Convention::Memory {
            self.release(0);
            Values::new()
        } else {
            let first = self.subject.effect.map_or(0, |effect| effect.inputs.into());
            let cells = std::mem::take(&mut self.point.data);
            self.pass(self.subject.word, &cells, first)
        };
        self.end_block(Exit::Return(kept));
    }

    /// Stores the cells that do not go in registers, and gives those that do. Results come after
    /// the `inputs` in the word's argument area.
    fn pass(&mut self, word: WordId, cells: &[Value], inputs: usize) -> Values {
        let (stored, kept) = cells.split_at(cells.len().saturating_sub(REGISTER_CELLS));
        for (cell, &value) in stored.iter().enumerate() {
            let address = self.argument(word, inputs.saturating_sub(REGISTER_CELLS) + cell);
            self.node(CellOp::Store(Width::Cell), &[value, address], 0);
        }
        kept.into()
    }

    fn call(&mut self, word: WordId) {
        let convention = (self.subject.convention_of)(word);
        let call = CellOp::Call(Symbol::Word(word, convention));
        let Some(effect) = (self.subject.around.shape_of)(word).effect else {
            self.release(0);
            self.node(call, &[], 0);
            return;
        };
        let (inputs, outputs) = (usize::from(effect.inputs), usize::from(effect.outputs));
        let args = self.take(inputs);
        if convention == Convention::Memory {
            args.iter().for_each(|&arg| drop(self.node(CellOp::Push, &[arg], 0)));
            self.node(call, &[], 0);
            let results: Values = (0..outputs).map(|_| self.node(CellOp::Pop, &[], 1)[0]).collect();
            return self.point.data.extend(results.into_iter().rev());
        }
        let args = self.pass(word, &args, 0);
        let results = self.node(call, &args, outputs.min(REGISTER_CELLS));
        for cell in 0..outputs - results.len() {
            let address = self.argument(word, inputs - args.len() + cell);
            let value = self.node(CellOp::Load(Width::Cell), &[address], 1);
            self.point.data.extend(value);
        }
        self.point.data.extend(results);
    }

    fn compare(&mut self, comparison: Comparison, truth: Truth) {
        let (test, outcome) = match comparison {
            Comparison::Equal => (Test::Equal, true),
            Comparison::NotEqual => (Test::Equal, false),
            Comparison::Less | Comparison::Greater => (Test::Less, true),
            Comparison::Below | Comparison::Above => (Test::Below, true),
        };
        if matches!(comparison, Comparison::Greater | Comparison::Above) {
            self.roll(1);
        }
        self.apply(CellOp::Flag(test, outcome), Effect::new(2, 1));
        if truth == Truth::One {
            self.apply_with(Binary::And, 1);
        }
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

    fn pick(&mut self, index: usize) {
        self.hold(index + 1);
        self.point.data.push(self.point.data[self.point.data.len() - 1 - index]);
    }

    fn roll(&mut self, index: usize) {
        self.hold(index + 1);
        let value = self.point.data.remove(self.point.data.len() - 1 - index);
        self.point.data.push(value);
    }

    fn pick_return(&mut self, index: usize) -> Option<()> {
        self.point.data.push(*self.point.returns.iter().rev().nth(index)?);
        Some(())
    }

    fn primitive(&mut self, primitive: Primitive, literal: Option<usize>) -> Option<()> {
        use Primitive::*;
        if matches!(primitive, Pick | Roll | ReturnPick) && literal.is_some() {
            self.pop();
        }
        match (primitive, literal) {
            (Dup, _) => self.pick(0),
            (Over, _) => self.pick(1),
            (Swap, _) => self.roll(1),
            (Rot, _) => self.roll(2),
            (Drop, _) => drop(self.take(1)),
            (Pick, Some(index)) => self.pick(index),
            (Roll, Some(index)) => self.roll(index),
            (Pick | Roll, None) => {
                self.hold(1);
                self.release(0);
                self.node(CellOp::OnStack(primitive), &[], 0);
            }
            (Execute, _) => {
                let token = self.pop();
                self.release(0);
                self.node(CellOp::Execute, &[token], 0);
            }
            (ToReturn, _) => {
                let value = self.pop();
                self.point.returns.push(value);
            }
            (FromReturn, _) => self.point.data.push(self.point.returns.pop()?),
            (ReturnDrop, _) => {
                self.point.returns.truncate(self.point.returns.len().checked_sub(1)?)
            }
            (ReturnFetch, _) => self.pick_return(0)?,
            (ReturnPick, Some(index)) => self.pick_return(index)?,
            (Invert, _) => self.apply_with(Binary::Xor, u16::MAX),
            (Negate, _) => self.apply_with(Binary::Multiply, u16::MAX),
            (Double, _) => self.apply_with(Binary::ShiftLeft, 1),
            (Halve, _) => self.apply_with(Binary::ShiftRightSigned, 1),
            (AddStore, _) => {
                let args = self.take(2);
                let old = self.node(CellOp::Load(Width::Cell), &args[1..], 1)[0];
                let sum = self.binary(Binary::Add, old, args[0]);
                self.node(CellOp::Store(Width::Cell), &[sum, args[1]], 0);
            }
            _ => self.apply(operation(primitive)?, primitive.effect()),
        }
        Some(())
    }
}

/// The node that takes and leaves just what `primitive` does.
fn operation(primitive: Primitive) -> Option<CellOp> {
    use Primitive::*;
    Some(match primitive {
        Add => CellOp::Binary(Binary::Add),
        Subtract => CellOp::Binary(Binary::Subtract),
        Multiply => CellOp::Binary(Binary::Multiply),
        And => CellOp::Binary(Binary::And),
        Or => CellOp::Binary(Binary::Or),
        Xor => CellOp::Binary(Binary::Xor),
        ShiftLeft => CellOp::Binary(Binary::ShiftLeft),
        ShiftRight => CellOp::Binary(Binary::ShiftRight),
        Divide => CellOp::Divide(Sign::Signed),
        DivideUnsigned => CellOp::Divide(Sign::Unsigned),
        MultiplyWide => CellOp::MultiplyWide(Sign::Signed),
        MultiplyWideUnsigned => CellOp::MultiplyWide(Sign::Unsigned),
        DivideWide => CellOp::DivideWide(Sign::Signed),
        DivideWideUnsigned => CellOp::DivideWide(Sign::Unsigned),
        AddWide => CellOp::AddWide,
        SubtractWide => CellOp::SubtractWide,
        Fetch => CellOp::Load(Width::Cell),
        FetchByte => CellOp::Load(Width::Byte),
        Store => CellOp::Store(Width::Cell),
        StoreByte => CellOp::Store(Width::Byte),
        Fill => CellOp::Fill,
        CopyUp => CellOp::CopyUp,
        CopyDown => CellOp::CopyDown,
        PortIn => CellOp::PortIn,
        PortOut => CellOp::PortOut,
        _ => return None,
    })
}
