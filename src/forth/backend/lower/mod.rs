//! Splits a graph of cells into one of bytes, leaving out every byte that the facts settle.

mod arithmetic;
mod calls;
mod compare;
mod narrow;

use rustc_hash::FxHashMap;

pub use self::calls::Signature;
use super::bytes::{Alu, ByteGraph, ByteOp, Cell, Lowered};
use super::inst::{Half, Imm, Pair, Reg};
use super::runtime::Runtime;
use crate::forth::ir::{Pool, Symbol};
use crate::forth::optimise::graph::{Block, Edge, Exit, Loops, Node, Site, Value, Values};
use crate::forth::optimise::{Binary, CellGraph, CellOp, Constant, Fact, Optimised, Width};

/// An address this close to another is reached by stepping the register.
const NEAR: std::ops::RangeInclusive<i16> = -2..=4;

/// What lowering is told about the word and the program.
pub struct Setting<'a> {
    pub runtime: &'a Runtime,
    pub signature_of: &'a dyn Fn(Symbol) -> Signature,
    /// What callers will assume of each returned cell.
    pub results: &'a [Fact],
    /// Whether code that is in this many loops is worth making larger for speed.
    pub is_hot: &'a dyn Fn(usize) -> bool,
    pub is_library: bool,
}

struct Lowerer<'a> {
    setting: &'a Setting<'a>,
    source: &'a CellGraph,
    facts: &'a [Fact],
    definitions: Vec<Option<Node<CellOp>>>,
    uses: Vec<u32>,
    /// How often each cell is used other than as an address.
    data_uses: Vec<u32>,
    pool: &'a mut Pool,
    graph: ByteGraph,
    cells: Vec<Option<Cell>>,
    /// The bits that may be set in a byte, where that is not all of them.
    bits: FxHashMap<Value, u8>,
    mates: Vec<(Value, Value)>,
    nodes: Vec<Node<ByteOp>>,
    site: Site,
    is_hot: bool,
}

/// Which of a cell's bytes must be passed when both sides know `fact`.
fn varying_halves(fact: Fact) -> impl Iterator<Item = usize> {
    let is_high_needed = fact.min >> 8 != fact.max >> 8 && !fact.is_flag;
    let is_low_needed = fact.bits & 0xff != 0 && fact.min != fact.max;
    [0, 1].into_iter().filter(move |&half| [is_high_needed, is_low_needed][half])
}

/// The pairs in which `count` cells are passed, deepest cell first.
fn passing_pairs(count: usize) -> impl Iterator<Item = Pair> {
    Pair::ALL.into_iter().take(count).rev()
}

pub fn lower(optimised: &Optimised, setting: &Setting<'_>, pool: &mut Pool) -> Option<Lowered> {
    let source = &optimised.graph;
    let mut data_uses = source.use_counts();
    for node in source.blocks.iter().flat_map(|block| &block.nodes) {
        if let (CellOp::Load(_) | CellOp::Store(_), Some(address)) = (node.op, node.args.last()) {
            data_uses[address.index()] -= 1;
        }
    }
    let mut lowerer = Lowerer {
        setting,
        source,
        facts: &optimised.facts,
        definitions: source.definitions(),
        uses: source.use_counts(),
        data_uses,
        pool,
        graph: ByteGraph::default(),
        cells: vec![None; source.value_count()],
        bits: FxHashMap::default(),
        mates: Vec::new(),
        nodes: Vec::new(),
        site: Site::default(),
        is_hot: false,
    };
    let loops = Loops::find(source)?;
    for (number, block) in source.blocks.iter().enumerate() {
        lowerer.is_hot = (setting.is_hot)(loops.depth(number));
        let block = lowerer.block(block);
        lowerer.graph.add_block(block);
    }
    lowerer.finish()
}

impl Lowerer<'_> {
    fn finish(mut self) -> Option<Lowered> {
        narrow::improve(&mut self.graph);
        let loops = self.graph.loops_with_preheaders()?;
        let mut mates = vec![None; self.graph.value_count()];
        for (high, low) in self.mates {
            mates[high.index()].get_or_insert((low, 0));
            mates[low.index()].get_or_insert((high, 1));
        }
        for found in &loops.all {
            // A preheader may have new parameters, which pair up as the header's do.
            let (params, given) = (
                &self.graph.blocks[found.header].params,
                &self.graph.blocks[found.entries[0]].exit.edges()[0].args,
            );
            for (param, arg) in params.iter().zip(given) {
                let passed_for = |(mate, half)| {
                    Some((given[params.iter().position(|&other| other == mate)?], half))
                };
                mates[arg.index()] =
                    mates[arg.index()].or(mates[param.index()].and_then(passed_for));
            }
        }
        let inputs = passing_pairs(self.source.blocks[0].params.len()).flat_map(Pair::halves);
        let results = self.setting.results;
        let outputs = passing_pairs(results.len()).zip(results);
        let outputs = outputs
            .flat_map(|(pair, &fact)| varying_halves(fact).map(move |half| pair.halves()[half]));
        Some(Lowered {
            graph: self.graph,
            loops,
            inputs: inputs.collect(),
            outputs: outputs.collect::<Vec<Reg>>(),
            mates,
        })
    }

    fn block(&mut self, block: &Block<CellOp>) -> Block<ByteOp> {
        let mut params = Values::new();
        for &param in &block.params {
            let cell = self.receive(self.fact(param), &mut params);
            self.define(param, cell);
        }
        for node in &block.nodes {
            self.site = node.site;
            for (&result, cell) in node.results.iter().zip(self.node(node)) {
                self.define(result, cell);
            }
        }
        self.site = block.exit_site;
        let exit = match &block.exit {
            Exit::Jump(edge) => Exit::Jump(self.edge(edge)),
            Exit::Return(values) => {
                Exit::Return(self.send(values, self.setting.results.iter().copied()))
            }
            Exit::Branch(test, args, [yes, no]) => {
                let (test, args, outcome) = self.test(*test, args[0], args[1]);
                let (yes, no) = (self.edge(yes), self.edge(no));
                Exit::Branch(test, args, if outcome { [yes, no] } else { [no, yes] })
            }
        };
        Block { params, nodes: std::mem::take(&mut self.nodes), exit, exit_site: self.site }
    }

    fn edge(&mut self, edge: &Edge) -> Edge {
        let (facts, params) = (self.facts, &self.source.blocks[edge.to].params);
        Edge {
            to: edge.to,
            args: self.send(&edge.args, params.iter().map(|param| facts[param.index()])),
        }
    }

    /// The bytes to pass for cells of which the receiver knows `facts`.
    fn send(&mut self, cells: &[Value], facts: impl Iterator<Item = Fact>) -> Values {
        let mut bytes = Values::new();
        for (&value, fact) in cells.iter().zip(facts) {
            let cell = self.cell(value);
            bytes.extend(varying_halves(fact).map(|half| cell[half]));
        }
        bytes
    }

    /// A cell that arrives by [`Self::send`]; the bytes that are passed go on `passed`.
    fn receive(&mut self, fact: Fact, passed: &mut Values) -> Cell {
        let low = if fact.bits & 0xff == 0 { 0 } else { fact.min as u8 };
        let mut cell = [(fact.min >> 8) as u8, low].map(|byte| self.graph.byte(byte));
        for half in varying_halves(fact) {
            cell[half] = self.graph.new_value();
            passed.push(cell[half]);
        }
        if fact.is_flag { [cell[1]; 2] } else { cell }
    }

    fn fact(&self, value: Value) -> Fact {
        self.facts[value.index()]
    }

    fn define(&mut self, value: Value, mut cell: Cell) {
        let fact = self.fact(value);
        if fact.min >> 8 == fact.max >> 8 {
            cell[0] = self.graph.byte((fact.min >> 8) as u8);
        }
        for (byte, bits) in cell.iter_mut().zip(fact.bits.to_be_bytes()) {
            *byte = self.limit_bits(*byte, bits);
        }
        self.mates.extend((cell[0] != cell[1]).then_some((cell[0], cell[1])));
        self.cells[value.index()] = Some(cell);
    }

    fn cell(&mut self, value: Value) -> Cell {
        match self.source.constant(value) {
            Some(Constant::Number(number)) => self.number(number),
            Some(Constant::Address(symbol, offset)) => self.address_of(symbol, offset),
            None => self.cells[value.index()]
                .unwrap_or_else(|| unreachable!("{value:?} has no definition")),
        }
    }

    fn number(&mut self, number: u16) -> Cell {
        number.to_be_bytes().map(|byte| self.graph.byte(byte))
    }

    fn address_of(&mut self, symbol: Symbol, offset: u16) -> Cell {
        [Half::High, Half::Low].map(|half| self.graph.intern(Imm::Symbol(symbol, offset, half)))
    }

    fn emit(&mut self, op: ByteOp, args: &[Value], results: usize) -> Values {
        let results = self.graph.new_values(results);
        self.nodes.push(Node { op, args: args.into(), results: results.clone(), site: self.site });
        results
    }

    fn emit_cell(&mut self, op: ByteOp, args: &[Value]) -> Cell {
        let results = self.emit(op, args, 2);
        [results[0], results[1]]
    }

    /// The operands of the node that made `value`, if that did `op`.
    fn made_by(&self, value: Value, op: Binary) -> Option<(Value, Value)> {
        let node = self.definitions[value.index()].as_ref()?;
        (node.op == CellOp::Binary(op)).then(|| (node.args[0], node.args[1]))
    }

    /// An address as a cell and a small offset from it.
    fn address(&mut self, value: Value) -> (Cell, i8) {
        let parts = self.made_by(value, Binary::Add).filter(|_| self.data_uses[value.index()] == 0);
        match parts.and_then(|(base, offset)| Some((base, self.source.as_number(offset)? as i16))) {
            Some((base, offset)) if NEAR.contains(&offset) => (self.cell(base), offset as i8),
            _ => (self.cell(value), 0),
        }
    }

    fn node(&mut self, node: &Node<CellOp>) -> Vec<Cell> {
        let cells: Vec<Cell> = node.args.iter().map(|&arg| self.cell(arg)).collect();
        match node.op {
            CellOp::Binary(op) => {
                vec![self.binary(op, node.args[0], node.args[1], self.fact(node.results[0]))]
            }
            CellOp::Flag(test, wanted) => {
                let (test, args, outcome) = self.test(test, node.args[0], node.args[1]);
                vec![[self.emit(ByteOp::Flag(test, outcome == wanted), &args, 1)[0]; 2]]
            }
            CellOp::AddWide | CellOp::SubtractWide => {
                let op =
                    ByteOp::Sum(if node.op == CellOp::AddWide { Alu::Add } else { Alu::Subtract });
                let low = self.emit(op.clone(), [cells[0], cells[2]].as_flattened(), 3);
                let high = self.emit_cell(op, &[&cells[1][..], &cells[3], &low[2..]].concat());
                vec![[low[0], low[1]], high]
            }
            CellOp::Load(_) | CellOp::LoadFixed => {
                let (address, offset) = self.address(node.args[0]);
                let op = ByteOp::Load { offset, is_fixed: node.op == CellOp::LoadFixed };
                vec![match node.op {
                    CellOp::Load(Width::Byte) => {
                        [self.graph.byte(0), self.emit(op, &address, 1)[0]]
                    }
                    _ => self.emit_cell(op, &address),
                }]
            }
            CellOp::Store(width) => {
                let (address, offset) = self.address(node.args[1]);
                let args = [&address, &cells[0][2 - width as usize..]].concat();
                self.emit(ByteOp::Store { offset }, &args, 0);
                Vec::new()
            }
            CellOp::Push => {
                self.emit(ByteOp::Push, &cells[0], 0);
                Vec::new()
            }
            CellOp::Pop => vec![self.emit_cell(ByteOp::Pop, &[])],
            _ => self.call(node, &cells),
        }
    }
}
