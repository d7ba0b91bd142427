//! What folding knows of the values so far, and the nodes that it has kept of the present block.

use std::mem::take;

use smallvec::SmallVec;

use super::at_hand::AtHand;
use super::shown::Shown;
use crate::basic::sysvars::RAM_START;
use crate::forth::optimise::cell_op::{Binary, CellGraph, CellOp, Constant, Test, Width};
use crate::forth::optimise::fact::{self, CallFacts, Fact};
use crate::forth::optimise::graph::{Exit, Node, Operation, Site, Value, Values};

/// What is known of one value.
#[derive(Clone)]
struct Known {
    fact: Fact,
    uses: u32,
    source: Option<(CellOp, Values)>,
    /// The loop that it is made in.
    within: Option<usize>,
}

pub struct Simplifier<'a> {
    graph: &'a mut CellGraph,
    calls: CallFacts<'a>,
    favours_size: bool,
    known: Vec<Known>,
    at_hand: AtHand,
    shown: Shown,
    nodes: Vec<Node<CellOp>>,
    site: Site,
    within: Option<usize>,
}

impl<'a> Simplifier<'a> {
    /// `uses` and `facts` are by value.
    pub fn new(
        graph: &'a mut CellGraph,
        facts: &[Fact],
        uses: &[u32],
        calls: CallFacts<'a>,
        favours_size: bool,
    ) -> Self {
        let known = facts
            .iter()
            .zip(uses)
            .map(|(&fact, &uses)| Known { fact, uses, source: None, within: None })
            .collect();
        let (at_hand, shown, nodes, site) = Default::default();
        Self { graph, calls, favours_size, known, at_hand, shown, nodes, site, within: None }
    }

    /// `within` is the loop that the block is in.
    pub fn start_block(&mut self, within: Option<usize>, at_hand: AtHand, shown: Shown) {
        (self.within, self.at_hand, self.shown) = (within, at_hand, shown);
    }

    pub fn take_nodes(&mut self) -> Vec<Node<CellOp>> {
        take(&mut self.nodes)
    }

    /// Sets the source of the nodes that are added next.
    pub fn set_site(&mut self, site: Site) {
        self.site = site;
    }

    pub fn favours_size(&self) -> bool {
        self.favours_size
    }

    pub fn value_count(&self) -> usize {
        self.graph.value_count()
    }

    /// Counts the uses of `old` for `new`, which stands in for it.
    pub fn inherit_uses(&mut self, new: Value, old: Value, has_own_uses: bool) {
        let own = if has_own_uses { self.known[new.index()].uses } else { 0 };
        self.known[new.index()].uses = own.saturating_add(self.known[old.index()].uses);
    }

    pub fn constant(&mut self, constant: Constant) -> Value {
        let value = self.graph.intern(constant);
        if value.index() == self.known.len() {
            self.known.push(Known {
                fact: Fact::of(constant),
                uses: 0,
                source: None,
                within: None,
            });
        }
        value
    }

    pub fn number(&mut self, number: u16) -> Value {
        self.constant(Constant::Number(number))
    }

    pub fn as_number(&self, value: Value) -> Option<u16> {
        self.graph.as_number(value)
    }

    pub fn fact(&self, value: Value) -> Fact {
        self.shown.fact(value).unwrap_or(self.known[value.index()].fact)
    }

    /// The constant that `value` must be, or else itself.
    pub fn settled(&mut self, value: Value) -> Value {
        self.fact(value).exact().map_or(value, |number| self.number(number))
    }

    pub fn as_constant(&self, value: Value) -> Option<Constant> {
        self.graph.constant(value)
    }

    /// The test, its outcome and its operands, if `value` is the flag of one.
    pub fn flag_source(&self, value: Value) -> Option<(Test, bool, [Value; 2])> {
        match &self.known[value.index()].source {
            Some((CellOp::Flag(test, outcome), args)) => {
                Some((*test, *outcome, [args[0], args[1]]))
            }
            _ => None,
        }
    }

    pub fn source(&self, value: Value) -> Option<(Binary, Value, Value)> {
        match &self.known[value.index()].source {
            Some((CellOp::Binary(op), args)) => Some((*op, args[0], args[1])),
            _ => None,
        }
    }

    /// The operand and the number, if `value` comes from them by `op`.
    pub fn with_number(&self, value: Value, op: Binary) -> Option<(Value, u16)> {
        let (found, operand, number) = self.source(value)?;
        (found == op).then_some((operand, self.as_number(number)?))
    }

    /// Whether taking `value` apart would leave it unused, and bring no work into a loop.
    pub fn is_used_once(&self, value: Value) -> bool {
        let known = &self.known[value.index()];
        known.uses <= 1 && known.within == self.within
    }

    /// The outcome of this test, if one on the way here has decided it.
    pub fn tested_before(&self, test: Test, a: Value, b: Value) -> Option<bool> {
        let mut flags = self.at_hand.flags_of(test, [a, b]);
        flags.find_map(|(outcome, flag)| Some(outcome == (self.as_number(flag)? != 0)))
    }

    /// Adds the node as it is, unless its results are at hand.
    pub fn add_node(&mut self, op: CellOp, args: &[Value], count: usize) -> Values {
        if let Some(results) = self.at_hand.results_of(op, args) {
            return results.clone();
        }
        let arg_facts: SmallVec<[Fact; 4]> = args.iter().map(|&arg| self.fact(arg)).collect();
        let facts = fact::results(op, &arg_facts, self.calls);
        let results = self.graph.new_values(count);
        for position in 0..count {
            let fact = facts.get(position).copied().unwrap_or(Fact::ANY);
            let source = (count == 1).then(|| (op, args.into()));
            self.known.push(Known { fact, uses: 1, source, within: self.within });
        }
        self.nodes.push(Node { op, args: args.into(), results: results.clone(), site: self.site });
        let results: Values = results.into_iter().map(|result| self.settled(result)).collect();
        match op {
            CellOp::Store(width) => self.note_store(width, args[0], args[1]),
            _ if op.is_removable() => self.at_hand.remember(op, args, &results),
            _ => self.at_hand.clear(),
        }
        results
    }

    fn note_store(&mut self, width: Width, value: Value, address: Value) {
        let mut at_hand = take(&mut self.at_hand);
        let place = |address: Value| match self.as_number(address) {
            Some(number) => (None, number),
            None => self
                .with_number(address, Binary::Add)
                .map_or((Some(address), 0), |(base, n)| (Some(base), n)),
        };
        let (base, start) = place(address);
        at_hand.retain_loads(|loaded, address| {
            let (other, from) = place(address);
            other == base
                && from.wrapping_sub(start) >= width as u16
                && start.wrapping_sub(from) >= loaded as u16
        });
        self.at_hand = at_hand;
        // Below that there is ROM on some machine, where a store changes nothing.
        let is_ram = base.is_none() && (RAM_START.0..u16::MAX).contains(&start);
        if is_ram && (width == Width::Cell || self.fact(value).is_byte()) {
            self.at_hand.remember(CellOp::Load(width), &[address], &[value]);
        }
    }

    /// What has been shown on one of the edges, the outcome of the test included.
    pub fn shown_on(&self, exit: &Exit<Test>, holds: bool) -> Shown {
        let mut shown = self.shown.clone();
        if let Exit::Branch(test, args, _) = exit
            && let Some(number) = self.as_number(args[1])
        {
            let (old, new) = (self.fact(args[0]), self.fact(args[0]).given(*test, number, holds));
            // Folding takes a cell of known value to be a constant.
            if new != old && new.exact().is_none() {
                shown.add(args[0], new);
            }
        }
        shown
    }

    /// What is at hand on one of the edges, the outcome of the test included.
    pub fn at_hand_on(&mut self, exit: &Exit<Test>, holds: bool) -> AtHand {
        let mut at_hand = self.at_hand.clone();
        if let Exit::Branch(test, args, _) = exit {
            at_hand.forget_flags(args);
            at_hand.remember(CellOp::Flag(*test, holds), args, &[self.number(!0)]);
        }
        at_hand
    }
}
