//! Rebuilds each node in its simplest form, and reuses results that are still at hand.

mod arithmetic;
mod conditions;
mod division;

use std::mem::take;

use smallvec::SmallVec;

use self::conditions::Condition;
use super::cells::{Binary, CellGraph, CellOp, Constant, Test, Width};
use super::facts::{self, CallFacts, Fact};
use super::graph::{Exit, Loops, Node, Operation, Site, Value, Values};

/// How many results are remembered. An older one is cheaper to make again than to keep.
const REMEMBERED: usize = 16;
const MOST_SHOWN: usize = 6;
/// Below this there is ROM on some machine, where a store changes nothing.
const FIRST_RAM: u16 = 0x4000;

/// What is known of one value.
#[derive(Clone)]
struct Known {
    fact: Fact,
    uses: u32,
    source: Option<(CellOp, Values)>,
    /// The loop that it is made in.
    within: Option<usize>,
}

/// A node that has been run on the way here.
#[derive(Clone)]
struct Earlier {
    op: CellOp,
    args: Values,
    results: Values,
}

type Shown = SmallVec<[(Value, Fact); MOST_SHOWN]>;

struct Folder<'a> {
    graph: &'a mut CellGraph,
    calls: CallFacts<'a>,
    favours_size: bool,
    known: Vec<Known>,
    at_hand: Vec<Earlier>,
    /// What the tests on every way here have shown, the latest last.
    shown: Shown,
    nodes: Vec<Node<CellOp>>,
    site: Site,
    within: Option<usize>,
}

pub fn fold(
    graph: &mut CellGraph,
    loops: &Loops,
    facts: &[Fact],
    calls: CallFacts<'_>,
    favours_size: bool,
) {
    let uses = graph.use_counts().into_iter();
    let known = facts
        .iter()
        .zip(uses)
        .map(|(&fact, uses)| Known { fact, uses, source: None, within: None })
        .collect();
    let predecessors = graph.predecessors();
    let mut aliases: Vec<Value> = (0..graph.value_count() as u32).map(Value).collect();
    let mut inherited = vec![Vec::new(); graph.blocks.len()];
    let mut shown_at: Vec<Option<Shown>> = vec![None; graph.blocks.len()];
    let (at_hand, shown, nodes, site) = Default::default();
    let mut folder =
        Folder { graph, calls, favours_size, known, at_hand, shown, nodes, site, within: None };
    for number in 0..inherited.len() {
        let mut block = take(&mut folder.graph.blocks[number]);
        folder.within = loops.innermost[number];
        folder.at_hand = take(&mut inherited[number]);
        folder.shown = shown_at[number].take().unwrap_or_default();
        block.params.iter().for_each(|&param| aliases[param.index()] = folder.settled(param));
        for node in take(&mut block.nodes) {
            folder.site = node.site;
            let args: Values = node.args.iter().map(|arg| aliases[arg.index()]).collect();
            let first_new = folder.graph.value_count();
            for (old, new) in
                node.results.iter().zip(folder.make(node.op, &args, node.results.len()))
            {
                aliases[old.index()] = new;
                let earlier =
                    if new.index() < first_new { folder.known[new.index()].uses } else { 0 };
                folder.known[new.index()].uses =
                    earlier.saturating_add(folder.known[old.index()].uses);
            }
        }
        folder.site = block.exit_site;
        block.exit.replace_uses(|value| aliases[value.index()]);
        folder.fold_exit(&mut block.exit);
        for (position, edge) in block.exit.edges().iter().enumerate() {
            let shown = folder.shown_on(&block.exit, position == 0);
            shown_at[edge.to]
                .get_or_insert_with(|| shown.clone())
                .retain(|both| shown.contains(both));
            if predecessors[edge.to].len() == 1 {
                inherited[edge.to] = folder.at_hand_on(&block.exit, position == 0);
            }
        }
        block.nodes = take(&mut folder.nodes);
        folder.graph.blocks[number] = block;
    }
}

impl Folder<'_> {
    fn constant(&mut self, constant: Constant) -> Value {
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

    fn number(&mut self, number: u16) -> Value {
        self.constant(Constant::Number(number))
    }

    fn as_number(&self, value: Value) -> Option<u16> {
        self.graph.as_number(value)
    }

    fn fact(&self, value: Value) -> Fact {
        let shown = self.shown.iter().rfind(|(tested, _)| *tested == value);
        shown.map_or(self.known[value.index()].fact, |&(_, fact)| fact)
    }

    /// The constant that `value` must be, or else itself.
    fn settled(&mut self, value: Value) -> Value {
        self.fact(value).exact().map_or(value, |number| self.number(number))
    }

    fn source(&self, value: Value) -> Option<(Binary, Value, Value)> {
        match &self.known[value.index()].source {
            Some((CellOp::Binary(op), args)) => Some((*op, args[0], args[1])),
            _ => None,
        }
    }

    /// The operand and the number, if `value` comes from them by `op`.
    fn with_number(&self, value: Value, op: Binary) -> Option<(Value, u16)> {
        let (found, operand, number) = self.source(value)?;
        (found == op).then_some((operand, self.as_number(number)?))
    }

    /// Whether taking `value` apart would leave it unused, and bring no work into a loop.
    fn is_used_once(&self, value: Value) -> bool {
        let known = &self.known[value.index()];
        known.uses <= 1 && known.within == self.within
    }

    fn make(&mut self, op: CellOp, args: &[Value], results: usize) -> Values {
        let numbers: Option<SmallVec<[u16; 4]>> =
            args.iter().map(|&arg| self.as_number(arg)).collect();
        if let Some(numbers) = numbers.and_then(|numbers| op.evaluate(&numbers)) {
            return numbers.into_iter().map(|number| self.number(number)).collect();
        }
        let simpler = match (op, args) {
            (CellOp::Binary(op), &[a, b]) => return [self.binary(op, a, b)][..].into(),
            (CellOp::Flag(test, outcome), &[a, b]) => {
                return [self.flag(test, outcome, a, b)][..].into();
            }
            (CellOp::Divide(sign), &[a, b]) => self.divide(sign, a, b),
            (CellOp::MultiplyWide(sign), &[a, b]) => self.multiply_wide(sign, a, b),
            (CellOp::DivideWide(sign), &[low, high, b]) => self.divide_wide(sign, low, high, b),
            (CellOp::Fill, &[_, count, _])
            | (CellOp::CopyUp | CellOp::CopyDown, &[_, _, count])
                if self.as_number(count) == Some(0) =>
            {
                return Values::new();
            }
            _ => None,
        };
        simpler.map_or_else(|| self.add_node(op, args, results), |pair| pair[..].into())
    }

    /// Adds the node as it is, unless its results are at hand.
    fn add_node(&mut self, op: CellOp, args: &[Value], count: usize) -> Values {
        if let Some(found) =
            self.at_hand.iter().find(|found| found.op == op && *found.args == *args)
        {
            return found.results.clone();
        }
        let arg_facts: SmallVec<[Fact; 4]> = args.iter().map(|&arg| self.fact(arg)).collect();
        let facts = facts::results(op, &arg_facts, self.calls);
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
            _ if op.is_removable() => self.remember(op, args, &results),
            _ => self.at_hand.clear(),
        }
        results
    }

    fn remember(&mut self, op: CellOp, args: &[Value], results: &[Value]) {
        if self.at_hand.len() >= REMEMBERED {
            self.at_hand.remove(0);
        }
        self.at_hand.push(Earlier { op, args: args.into(), results: results.into() });
    }

    fn note_store(&mut self, width: Width, value: Value, address: Value) {
        let place = |address: Value| match self.as_number(address) {
            Some(number) => (None, number),
            None => self
                .with_number(address, Binary::Add)
                .map_or((Some(address), 0), |(base, n)| (Some(base), n)),
        };
        let (base, start) = place(address);
        let survives = |result: &&Earlier| match result.op {
            CellOp::Load(loaded) => {
                let (other, from) = place(result.args[0]);
                other == base
                    && from.wrapping_sub(start) >= width as u16
                    && start.wrapping_sub(from) >= loaded as u16
            }
            _ => true,
        };
        self.at_hand = self.at_hand.iter().filter(survives).cloned().collect();
        let is_ram = base.is_none() && (FIRST_RAM..u16::MAX).contains(&start);
        if is_ram && (width == Width::Cell || self.fact(value).is_byte()) {
            self.remember(CellOp::Load(width), &[address], &[value]);
        }
    }

    fn flag(&mut self, test: Test, outcome: bool, a: Value, b: Value) -> Value {
        match self.condition(test, a, b) {
            Condition::Known(holds) => self.number(if holds == outcome { !0 } else { 0 }),
            Condition::Tested(test, holds, args) => match (test, self.as_number(args[1])) {
                (Test::Equal, Some(0)) if holds != outcome && self.fact(args[0]).is_flag => args[0],
                _ => self.add_node(CellOp::Flag(test, holds == outcome), &args, 1)[0],
            },
        }
    }

    fn fold_exit(&mut self, exit: &mut Exit<Test>) {
        let Exit::Branch(test, args, edges) = exit else { return };
        match self.condition(*test, args[0], args[1]) {
            Condition::Known(holds) => *exit = Exit::Jump(edges[usize::from(!holds)].clone()),
            Condition::Tested(simpler, holds, operands) => {
                (*test, *args) = (simpler, operands[..].into());
                if !holds {
                    edges.reverse();
                }
            }
        }
    }

    fn shown_on(&self, exit: &Exit<Test>, holds: bool) -> Shown {
        let mut shown = self.shown.clone();
        if let Exit::Branch(test, args, _) = exit
            && let Some(number) = self.as_number(args[1])
        {
            let (old, new) = (self.fact(args[0]), self.fact(args[0]).given(*test, number, holds));
            // Folding takes a cell of known value to be a constant.
            if new != old && new.exact().is_none() {
                shown.drain(..shown.len().saturating_sub(MOST_SHOWN - 1));
                shown.push((args[0], new));
            }
        }
        shown
    }

    /// What is at hand on one of the edges, the outcome of the test included.
    fn at_hand_on(&mut self, exit: &Exit<Test>, holds: bool) -> Vec<Earlier> {
        let mut at_hand = self.at_hand.clone();
        if let Exit::Branch(test, args, _) = exit {
            at_hand
                .retain(|result| !(matches!(result.op, CellOp::Flag(..)) && result.args == *args));
            at_hand.drain(..at_hand.len().saturating_sub(REMEMBERED - 1));
            let results = [self.number(!0)][..].into();
            at_hand.push(Earlier { op: CellOp::Flag(*test, holds), args: args.clone(), results });
        }
        at_hand
    }
}
