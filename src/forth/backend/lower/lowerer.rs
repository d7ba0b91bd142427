//! The graph of bytes as it grows, and which of its bytes stand for each cell.

use rustc_hash::FxHashMap;

use crate::forth::backend::byte_op::{ByteGraph, ByteOp, ByteTest, Cell};
use crate::forth::backend::inst::{Half, Imm};
use crate::forth::backend::runtime::Runtime;
use crate::forth::backend::signature::{Signature, varying_halves};
use crate::forth::ir::{Pool, Symbol};
use crate::forth::optimise::graph::{Block, Edge, Exit, Node, Site, Value, Values};
use crate::forth::optimise::{Binary, CellGraph, CellOp, Constant, Fact, Optimised};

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

pub struct Lowerer<'a> {
    pub(super) setting: &'a Setting<'a>,
    pub(super) source: &'a CellGraph,
    facts: &'a [Fact],
    definitions: Vec<Option<Node<CellOp>>>,
    uses: Vec<u32>,
    /// How often each cell is used other than as an address.
    data_uses: Vec<u32>,
    pub(super) pool: &'a mut Pool,
    pub(super) graph: ByteGraph,
    cells: Vec<Option<Cell>>,
    /// The bits that may be set in a byte, where that is not all of them.
    bits: FxHashMap<Value, u8>,
    mates: Vec<(Value, Value)>,
    nodes: Vec<Node<ByteOp>>,
    pub(super) site: Site,
    pub(super) is_hot: bool,
}

impl<'a> Lowerer<'a> {
    pub fn new(optimised: &'a Optimised, setting: &'a Setting<'a>, pool: &'a mut Pool) -> Self {
        let source = &optimised.graph;
        let mut data_uses = source.use_counts();
        for node in source.blocks.iter().flat_map(|block| &block.nodes) {
            if let (CellOp::Load(_) | CellOp::Store(_), Some(address)) = (node.op, node.args.last())
            {
                data_uses[address.index()] -= 1;
            }
        }
        Self {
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
        }
    }

    /// The graph, and the high and low bytes that have made a cell together.
    pub fn finish(self) -> (ByteGraph, Vec<(Value, Value)>) {
        (self.graph, self.mates)
    }

    pub fn bits(&self, byte: Value) -> u8 {
        self.graph.as_byte(byte).or_else(|| self.bits.get(&byte).copied()).unwrap_or(0xff)
    }

    /// Records that only `bits` of `byte` may be set. Gives a constant if none may.
    pub fn limit_bits(&mut self, byte: Value, bits: u8) -> Value {
        match self.bits(byte) & bits {
            0 => return self.graph.byte(0),
            0xff => {}
            bits => drop(self.bits.insert(byte, bits)),
        }
        byte
    }

    pub fn edge(&mut self, edge: &Edge) -> Edge {
        let (facts, params) = (self.facts, &self.source.blocks[edge.to].params);
        Edge {
            to: edge.to,
            args: self.send(&edge.args, params.iter().map(|param| facts[param.index()])),
        }
    }

    /// The bytes to pass for cells of which the receiver knows `facts`.
    pub fn send(&mut self, cells: &[Value], facts: impl Iterator<Item = Fact>) -> Values {
        let mut bytes = Values::new();
        for (&value, fact) in cells.iter().zip(facts) {
            let cell = self.cell(value);
            bytes.extend(varying_halves(fact).map(|half| cell[half]));
        }
        bytes
    }

    /// A cell that arrives by [`Self::send`]; the bytes that are passed go on `passed`.
    pub fn receive(&mut self, fact: Fact, passed: &mut Values) -> Cell {
        let low = if fact.bits & 0xff == 0 { 0 } else { fact.min as u8 };
        let mut cell = [(fact.min >> 8) as u8, low].map(|byte| self.graph.byte(byte));
        for half in varying_halves(fact) {
            cell[half] = self.graph.new_value();
            passed.push(cell[half]);
        }
        if fact.is_flag { [cell[1]; 2] } else { cell }
    }

    pub fn fact(&self, value: Value) -> Fact {
        self.facts[value.index()]
    }

    pub fn define(&mut self, value: Value, mut cell: Cell) {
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

    pub fn cell(&mut self, value: Value) -> Cell {
        match self.source.constant(value) {
            Some(Constant::Number(number)) => self.number(number),
            Some(Constant::Address(symbol, offset)) => self.address_of(symbol, offset),
            None => self.cells[value.index()]
                .unwrap_or_else(|| unreachable!("{value:?} has no definition")),
        }
    }

    pub fn number(&mut self, number: u16) -> Cell {
        number.to_be_bytes().map(|byte| self.graph.byte(byte))
    }

    pub fn address_of(&mut self, symbol: Symbol, offset: u16) -> Cell {
        [Half::High, Half::Low].map(|half| self.graph.intern(Imm::Symbol(symbol, offset, half)))
    }

    pub fn is_unused(&self, value: Value) -> bool {
        self.uses[value.index()] == 0
    }

    pub fn add_node(&mut self, op: ByteOp, args: Values, results: Values) {
        self.nodes.push(Node { op, args, results, site: self.site });
    }

    /// Adds a block of the nodes since the last one.
    pub fn end_block(&mut self, params: Values, exit: Exit<ByteTest>) {
        let nodes = std::mem::take(&mut self.nodes);
        self.graph.add_block(Block { params, nodes, exit, exit_site: self.site });
    }

    pub fn emit(&mut self, op: ByteOp, args: &[Value], results: usize) -> Values {
        let results = self.graph.new_values(results);
        self.add_node(op, args.into(), results.clone());
        results
    }

    pub fn emit_cell(&mut self, op: ByteOp, args: &[Value]) -> Cell {
        let results = self.emit(op, args, 2);
        [results[0], results[1]]
    }

    /// The operands of the node that made `value`, if that did `op`.
    pub fn made_by(&self, value: Value, op: Binary) -> Option<(Value, Value)> {
        let node = self.definitions[value.index()].as_ref()?;
        (node.op == CellOp::Binary(op)).then(|| (node.args[0], node.args[1]))
    }

    /// An address as a cell and a small offset from it.
    pub fn address(&mut self, value: Value) -> (Cell, i8) {
        let parts = self.made_by(value, Binary::Add).filter(|_| self.data_uses[value.index()] == 0);
        match parts.and_then(|(base, offset)| Some((base, self.source.as_number(offset)? as i16))) {
            Some((base, offset)) if NEAR.contains(&offset) => (self.cell(base), offset as i8),
            _ => (self.cell(value), 0),
        }
    }
}
