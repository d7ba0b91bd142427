//! Makes counted loops cheaper: a simpler test, pointers in place of `base + index * size`, and
//! a count down to zero where the index itself is not wanted.

use rustc_hash::FxHashMap;

use super::cell_op::{Binary, CellGraph, CellOp, Test};
use super::counters::{Counter, While};
use super::fact::Fact;
use super::graph::{Exit, Loop, Loops, Node, Value};
use super::origins::Origins;
use super::ranges::Pinned;

/// More would not fit in the registers beside a count.
const MOST_POINTERS: usize = 2;
/// One pointer also serves the addresses this close to it.
const NEARBY: u16 = 4;

struct Rewriter<'a> {
    graph: &'a mut CellGraph,
    within: &'a Loop,
    origins: &'a Origins,
    facts: &'a [Fact],
    counter: Counter,
    pinned: &'a mut Pinned,
}

/// Every loop must have a preheader. Returns whether anything changed.
pub fn reduce(
    graph: &mut CellGraph,
    loops: &Loops,
    origins: &Origins,
    counters: &[Counter],
    facts: &[Fact],
    pinned: &mut Pinned,
) -> bool {
    let uses = graph.use_counts();
    let mut replacements = FxHashMap::default();
    let mut changed = false;
    for &counter in counters {
        let within = &loops.all[counter.within];
        let mut rewriter = Rewriter { graph, within, origins, facts, counter, pinned };
        changed |= rewriter.simplify_test();
        if rewriter.counter.condition == While::Unequal && uses[counter.next.index()] == 2 {
            changed |= rewriter.replace_index(&uses, &mut replacements).is_some();
        }
    }
    graph.replace_uses(|value| replacements.get(&value).copied().unwrap_or(value));
    changed
}

impl Rewriter<'_> {
    fn append(&mut self, block: usize, op: Binary, a: Value, b: Value) -> Value {
        let result = self.graph.new_value();
        let block = &mut self.graph.blocks[block];
        let (args, results) = ([a, b][..].into(), [result][..].into());
        block.nodes.push(Node { op: CellOp::Binary(op), args, results, site: block.exit_site });
        result
    }

    fn before_loop(&mut self, op: Binary, a: Value, b: Value) -> Value {
        self.append(self.within.entries[0], op, a, b)
    }

    /// Makes the loop go round again when `test` has `outcome`.
    fn set_test(&mut self, test: Test, a: Value, b: Value, outcome: bool) {
        if let Exit::Branch(old, args, edges) = &mut self.graph.blocks[self.within.latches[0]].exit
        {
            (*old, *args) = (test, [a, b][..].into());
            if (edges[0].to == self.within.header) != outcome {
                edges.reverse();
            }
        }
    }

    fn simplify_test(&mut self) -> bool {
        let Counter { next, start, limit, step, condition, .. } = self.counter;
        let (first, bound) = (self.facts[start.index()], self.facts[limit.index()]);
        let range = self.counter.range(self.facts);
        let end = match (self.counter.trips(self.facts), range) {
            _ if condition == While::Unequal => return false,
            (Some(trips), _) => {
                self.graph.number(first.min.wrapping_add(trips.wrapping_mul(step as u16)))
            }
            (_, Some(_)) if step == 1 && self.counter.starts_below(first, bound) => limit,
            (_, Some(range)) if condition == While::Uncrossed || condition == While::Behind => {
                match step {
                    0.. if range.max.checked_add(step as u16).is_some() => {
                        self.set_test(Test::Below, next, limit, true);
                    }
                    ..=-1 if range.is_natural() => self.set_test(Test::Less, next, limit, false),
                    _ => return false,
                }
                return true;
            }
            _ => return false,
        };
        self.set_test(Test::Equal, next, end, false);
        self.counter = Counter { limit: end, condition: While::Unequal, ..self.counter };
        true
    }

    /// The values that are the index times a constant plus something fixed, with that constant.
    /// Those that anything else uses come second.
    fn linear_values(&self, uses: &[u32]) -> (FxHashMap<Value, u16>, Vec<Value>) {
        let Counter { index, next, .. } = self.counter;
        let mut scales = FxHashMap::from_iter([(index, 1u16)]);
        let mut linear_uses = FxHashMap::from_iter([(index, 1)]);
        let mut order = vec![index];
        let nodes = self.within.blocks.iter().flat_map(|&block| &self.graph.blocks[block].nodes);
        for result in nodes.filter_map(|node| node.results.first().copied()) {
            let Some((op, a, b)) = self.origins.binary(result).filter(|_| result != next) else {
                continue;
            };
            let (from, other) = if scales.contains_key(&a) { (a, b) } else { (b, a) };
            let Some(&scale) = scales.get(&from) else { continue };
            let scale = match (op, self.graph.as_number(b)) {
                _ if !self.origins.is_outside(other, self.within) => continue,
                (Binary::Subtract, _) if from == b => scale.wrapping_neg(),
                (Binary::Add | Binary::Subtract, _) => scale,
                (Binary::Multiply | Binary::ShiftLeft, Some(number)) => op.evaluate(scale, number),
                _ => continue,
            };
            scales.insert(result, scale);
            *linear_uses.entry(from).or_default() += 1;
            order.push(result);
        }
        order.retain(|value| uses[value.index()] > linear_uses.get(value).copied().unwrap_or(0));
        (scales, order)
    }

    /// `value` as something plus a constant.
    fn split_offset(&self, value: Value) -> (Value, u16) {
        match self.origins.binary(value) {
            Some((Binary::Add, base, offset)) => {
                let (base, inner) = self.split_offset(base);
                self.graph.as_number(offset).map_or((value, 0), |n| (base, inner.wrapping_add(n)))
            }
            _ => (value, 0),
        }
    }

    /// Computes, before the loop, what `value` is when the index is `index`.
    fn evaluate_at(&mut self, value: Value, index: Value, scales: &FxHashMap<Value, u16>) -> Value {
        match self.origins.binary(value) {
            _ if value == self.counter.index => index,
            Some((op, a, b)) if scales.contains_key(&value) => {
                let [a, b] = [a, b].map(|arg| self.evaluate_at(arg, index, scales));
                self.before_loop(op, a, b)
            }
            _ => value,
        }
    }

    /// Adds a parameter to the loop. Gives it, and its value for the next time round.
    fn add_stepper(&mut self, start: Value, step: u16) -> (Value, Value) {
        let Loop { header, ref entries, ref latches, .. } = *self.within;
        let (param, step) = (self.graph.new_value(), self.graph.number(step));
        let next = self.append(latches[0], Binary::Add, param, step);
        self.graph.blocks[header].params.push(param);
        for (from, value) in [(entries[0], start), (latches[0], next)] {
            let edges = self.graph.blocks[from].exit.edges_mut().iter_mut();
            edges.filter(|edge| edge.to == header).for_each(|edge| edge.args.push(value));
        }
        (param, next)
    }

    /// How often the body runs, as a value and as a fact; 0 stands for 65536.
    fn trip_count(&mut self) -> Option<(Value, Fact)> {
        let Counter { start, limit, step, .. } = self.counter;
        let fact = |value: Value| match self.graph.constant(value) {
            Some(constant) => Fact::of(constant),
            None => self.facts[value.index()],
        };
        let (from, to) = if step > 0 { (start, limit) } else { (limit, start) };
        let distance = Fact::binary(Binary::Subtract, fact(to), fact(from));
        match (step.unsigned_abs(), distance.exact()) {
            (1, _) => Some((self.before_loop(Binary::Subtract, to, from), distance)),
            (stride, Some(distance @ 1..)) if distance % stride == 0 => {
                let trips = distance / stride;
                Some((self.graph.number(trips), Fact::new(trips, trips, trips)))
            }
            _ => None,
        }
    }

    fn replace_index(
        &mut self,
        uses: &[u32],
        replacements: &mut FxHashMap<Value, Value>,
    ) -> Option<()> {
        let Counter { index, start, limit, step, is_guarded, .. } = self.counter;
        let (scales, wanted) = self.linear_values(uses);
        let distance = |a: Value, b: Value| {
            let ((base, from), (other, to)) = (self.split_offset(a), self.split_offset(b));
            (base == other && from.abs_diff(to) <= NEARBY).then(|| to.wrapping_sub(from))
        };
        let mut leaders: Vec<Value> = Vec::new();
        let mut members = Vec::new();
        for &value in &wanted {
            let near = leaders
                .iter()
                .enumerate()
                .find_map(|(at, &leader)| Some((at, distance(leader, value)?)));
            members.push(near.unwrap_or((leaders.len(), 0)));
            leaders.extend(near.is_none().then_some(value));
        }
        let counts_down_already = step == -1 && self.graph.as_number(limit) == Some(0);
        if wanted.contains(&index) || leaders.len() > MOST_POINTERS || counts_down_already {
            return None;
        }
        let (count, trips) = self.trip_count()?;
        let most_trips = if trips.min > 0 || is_guarded { u32::from(trips.max) } else { 0x1_0000 };
        let mut pointers = Vec::new();
        let mut end = None;
        for leader in leaders {
            let first = self.evaluate_at(leader, start, &scales);
            let stride = scales[&leader].wrapping_mul(step as u16);
            let (pointer, next) = self.add_stepper(first, stride);
            let span = u32::from((stride as i16).unsigned_abs()) * most_trips;
            let fact = self.facts[leader.index()];
            self.pinned.insert(pointer, fact);
            if (most_trips > 0x100 || fact.is_byte()) && (1..=0x1_0000).contains(&span) {
                end = Some((next, self.evaluate_at(leader, limit, &scales)));
            }
            pointers.push(pointer);
        }
        let (next, end) =
            end.unwrap_or_else(|| (self.add_stepper(count, !0).1, self.graph.number(0)));
        self.set_test(Test::Equal, next, end, false);
        for (value, (leader, offset)) in wanted.into_iter().zip(members) {
            replacements.insert(value, self.offset_at_header(pointers[leader], offset));
        }
        Some(())
    }

    fn offset_at_header(&mut self, pointer: Value, offset: u16) -> Value {
        let (header, offset) = (self.within.header, self.graph.number(offset));
        let sum = self.append(header, Binary::Add, pointer, offset);
        self.graph.blocks[header].nodes.rotate_right(1);
        sum
    }
}
