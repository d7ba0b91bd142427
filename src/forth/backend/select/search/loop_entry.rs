//! Decides where a loop keeps its values, by writing it in several ways and taking the cheapest.

use rustc_hash::FxHashMap;

use super::region::{Region, Written};
use crate::forth::backend::byte_op::{ByteOp, Cell};
use crate::forth::backend::inst::Pair::{self, Bc, De, Hl};
use crate::forth::backend::inst::Reg;
use crate::forth::backend::select::costs::Effort;
use crate::forth::backend::select::ways::{Draft, EMPTY, Progress, Scene, State};
use crate::forth::optimise::graph::Value;

/// Cells take pairs from the front, and lone bytes from the back.
const ORDERS: [[Pair; 3]; 6] =
    [[Hl, De, Bc], [De, Hl, Bc], [De, Bc, Hl], [Bc, De, Hl], [Hl, Bc, De], [Bc, Hl, De]];

impl Region<'_> {
    pub fn write_loop(mut self, scene: &mut Scene<'_>, effort: Effort) -> Option<Written> {
        let graph = &self.task.word.graph;
        let size: usize =
            self.blocks.iter().map(|&block| graph.blocks[block].nodes.len() + 2).sum();
        let mut untried = self.candidates();
        let is_innermost = self.blocks.iter().all(|&block| self.inner(block).is_none());
        let trials = effort.trial_nodes / size / if is_innermost { 1 } else { 2 };
        untried.truncate(trials.max(1));
        untried.reverse();
        let mut tried: Vec<State> = Vec::new();
        let mut best: Option<Written> = None;
        for round in 0..3 {
            while let Some(entry) = untried.pop() {
                if !tried.contains(&entry) {
                    tried.push(entry.clone());
                    self.entry = entry;
                    self.improve(&mut best, scene, effort.trial_width);
                }
            }
            // The places that the values end up in may be a better start than those they had.
            let has_budget = round == 0 || round == 1 && trials > 3;
            untried.extend(
                best.as_ref().filter(|_| has_budget).and_then(|best| self.settled(scene, best)),
            );
        }
        if effort.loop_width > effort.trial_width {
            self.entry = best.as_ref().map_or(self.entry, |best| best.entry.clone());
            self.improve(&mut best, scene, effort.loop_width);
        }
        best
    }

    fn improve(&self, best: &mut Option<Written>, scene: &mut Scene<'_>, width: usize) {
        // Getting a value into a slot and out again has a price that the loop does not see.
        let stored =
            |state: &State| state.slots.iter().filter(|cell| **cell != [EMPTY; 2]).count() as f64;
        let price = |written: &Written| {
            written.cost + stored(&written.entry) * 5.0 * self.task.weights.size
        };
        let limit = best.as_ref().map_or(f64::INFINITY, price);
        if let Some(written) =
            self.write(scene, width, limit).filter(|written| price(written) < limit)
        {
            *best = Some(written);
        }
    }

    fn settled(&self, scene: &Scene<'_>, written: &Written) -> Option<State> {
        let (edge, state) = written.again.clone()?;
        let state = State { stack: Default::default(), ..state };
        let no_code = &mut Vec::new();
        let draft = Draft::new(scene, Progress { state, ..Progress::default() }, no_code, 0.0);
        Some(self.propose(&draft, self.edge(edge)))
    }

    /// The values that are live at the header, the busiest first. A lone byte is beside `EMPTY`.
    fn residents(&self) -> Vec<Cell> {
        let (word, live) = (self.task.word, &self.task.liveness);
        let header = &live[self.header];
        let mut weights: FxHashMap<Value, f64> =
            header.params.iter().map(|&(param, _)| (param, header.frequency)).collect();
        for &block in &self.blocks {
            let frequency = live[block].frequency.min(header.frequency);
            word.graph.blocks[block]
                .uses()
                .for_each(|value| *weights.entry(value).or_default() += frequency);
        }
        let values = header.params.iter().chain(&header.live_in).map(|&(value, _)| value);
        let mut values: Vec<Value> = values.filter(|&value| self.sees(value)).collect();
        let weight = |value: &Value| weights.get(value).copied().unwrap_or(0.0);
        values.sort_by(|a, b| weight(b).total_cmp(&weight(a)));
        let mut cells = Vec::new();
        while !values.is_empty() {
            let value = values.remove(0);
            let (mate, half) = word.mates[value.index()].unwrap_or((EMPTY, 1));
            let mut cell = [EMPTY; 2];
            cell[half] = value;
            if let Some(position) = values.iter().position(|&other| other == mate) {
                cell[1 - half] = values.remove(position);
            }
            cells.push(cell);
        }
        cells
    }

    /// A lone byte that is an address within a fixed page, with that page beside it.
    fn with_page(&self, cell: Cell) -> Cell {
        let graph = &self.task.word.graph;
        let mut nodes = self.blocks.iter().flat_map(|&block| &graph.blocks[block].nodes);
        let access = nodes.find(|node| {
            matches!(node.op, ByteOp::Load { .. } | ByteOp::Store { .. }) && node.args[1] == cell[1]
        });
        match access.map(|node| node.args[0]) {
            Some(page) if cell[0] == EMPTY && graph.constant(page).is_some() => [page, cell[1]],
            _ => cell,
        }
    }

    fn candidates(&self) -> Vec<State> {
        let residents = self.residents();
        let with_pages: Vec<Cell> = residents.iter().map(|&cell| self.with_page(cell)).collect();
        let mut states = Vec::new();
        // Leaving a pair free to work in is usually worth a slot.
        let plans = [[De, Bc], [Hl, Bc], [Bc, De], [Hl, De]];
        let orders = plans
            .iter()
            .map(|pairs| &pairs[..])
            .zip(ORDERS.iter())
            .flat_map(|(two, three)| [two, three]);
        for pairs in orders.chain(ORDERS[4..].iter().map(|three| &three[..])) {
            for (residents, first_half) in [(&with_pages, 0), (&residents, 0), (&residents, 1)] {
                let state = self.assign(residents, pairs, first_half);
                if !states.contains(&state) {
                    states.push(state);
                }
            }
        }
        states
    }

    fn assign(&self, residents: &[Cell], pairs: &[Pair], first_half: usize) -> State {
        let mut state = State::default();
        for &cell in residents {
            let is_variable =
                |&value: &Value| value != EMPTY && self.task.word.graph.constant(value).is_none();
            let bytes = cell.into_iter().filter(is_variable);
            if !cell.contains(&EMPTY) {
                match pairs.iter().find(|&&pair| state.pair(pair) == [EMPTY; 2]) {
                    Some(&pair) => state.set_pair(pair, cell),
                    None => bytes.for_each(|value| self.put_in_slot(&mut state, value)),
                }
                continue;
            }
            let regs = pairs
                .iter()
                .rev()
                .flat_map(|pair| [pair.halves()[first_half], pair.halves()[1 - first_half]]);
            let free: Option<Reg> = regs.into_iter().find(|&reg| state[reg] == EMPTY);
            for value in bytes {
                match free {
                    Some(reg) => state[reg] = value,
                    None => self.put_in_slot(&mut state, value),
                }
            }
        }
        state
    }
}
