//! Passes values along the edges between blocks. The first edge to reach a block decides where
//! its values are, and the others move theirs to match.

use std::rc::Rc;

use super::beam::{EdgeId, Note, Plans};
use super::region::Region;
use crate::forth::backend::inst::Reg;
use crate::forth::backend::select::ways::{Draft, EMPTY, State};
use crate::forth::backend::unit::Local;
use crate::forth::optimise::graph::{Edge, Value};

/// An edge that is about to be written.
pub struct Crossing {
    id: EdgeId,
    /// The values that the region needs along it.
    pub carried: Vec<Value>,
    /// Where the code around the region takes over, if the edge leaves it.
    outside: Local,
}

impl Region<'_> {
    pub fn edge(&self, (from, position): EdgeId) -> &Edge {
        &self.task.word.graph.blocks[from].exit.edges()[position]
    }

    pub fn crossing(&self, id: EdgeId, outside: Local) -> Crossing {
        Crossing { id, carried: self.carried(self.edge(id)), outside }
    }

    fn carried(&self, edge: &Edge) -> Vec<Value> {
        let values = self.task.liveness.along(edge).map(|(value, _)| value);
        values
            .filter(|&value| self.sees(value) && self.task.word.graph.constant(value).is_none())
            .collect()
    }

    /// `entry` with each of the target's parameters replaced by what `edge` passes for it.
    pub fn before(&self, edge: &Edge, entry: &State) -> State {
        let params = &self.task.word.graph.blocks[edge.to].params;
        let mut goal = entry.clone();
        for place in goal.places() {
            if let Some(position) = params.iter().position(|param| param == place) {
                *place = edge.args[position];
            }
        }
        goal
    }

    /// Writes the code of an edge.
    pub fn follow(
        &self,
        draft: &mut Draft<'_>,
        plans: &mut Plans,
        crossing: &Crossing,
    ) -> Option<()> {
        let Crossing { id, ref carried, outside } = *crossing;
        let edge = self.edge(id);
        draft.afford(0)?;
        carried.iter().all(|&value| draft.state().holds(value)).then_some(())?;
        let frequency = self.task.liveness[id.0].edge_frequencies[id.1];
        draft.start_edge(carried, self.task.weights.time * frequency);
        let mut label = Local(edge.to as u32);
        let start = draft.position();
        if !self.contains(edge.to) {
            label = outside;
            draft.charge_outlook();
            plans.notes.push(Note::Exit(id, label, draft.state().clone()));
        } else if edge.to == self.header {
            plans.notes.push(Note::Again(id, draft.state().clone()));
            draft.transfer(&self.before(edge, &self.entry), &[])?;
        } else if let Some((_, entry)) = plans.entries.iter().find(|(block, _)| *block == edge.to) {
            draft.transfer(&self.before(edge, entry), &[])?;
        } else if self.task.predecessors[edge.to] == 1 && edge.args.is_empty() {
            Rc::make_mut(&mut plans.entries).push((edge.to, draft.state().clone()));
        } else {
            let entry = self.propose(draft, edge);
            draft.transfer(&self.before(edge, &entry), &[])?;
            Rc::make_mut(&mut plans.entries).push((edge.to, entry));
        }
        if draft.position() > start && self.task.word.graph.blocks[id.0].exit.edges().len() > 1 {
            // Code on the edge of a branch usually takes a jump of its own.
            draft.charge(8, 2);
        }
        draft.end_edge(label);
        Some(())
    }

    /// Places for the values on entry to the target of `edge`, as near as can be to where they are.
    pub fn propose(&self, draft: &Draft<'_>, edge: &Edge) -> State {
        let params = &self.task.word.graph.blocks[edge.to].params;
        let live_in = self.task.liveness[edge.to].live_in.iter().map(|&(value, _)| value);
        let through: Vec<Value> = live_in.filter(|&value| self.sees(value)).collect();
        // What is still to be placed, and what it is called before the edge.
        let mut unplaced: Vec<(Value, Value)> =
            through.iter().map(|&value| (value, value)).collect();
        unplaced.extend(params.iter().copied().zip(edge.args.iter().copied()));
        let mut entry = State { flags: EMPTY, ..draft.state().clone() };
        for (position, place) in entry.places().enumerate() {
            let is_in_memory = position >= Reg::ALL.len();
            match unplaced
                .iter()
                .position(|(_, old)| old == place && !draft.scene().is_constant(*old))
            {
                Some(found) => *place = unplaced.remove(found).0,
                None if is_in_memory && through.contains(place) => {}
                // A constant that the loop keeps in a register would only be loaded again.
                None if !is_in_memory
                    && *place == self.entry.regs[position]
                    && draft.scene().is_constant(*place) => {}
                None => *place = EMPTY,
            }
        }
        while entry.stack.last() == Some(&[EMPTY; 2]) {
            entry.stack.pop();
        }
        for (value, _) in unplaced {
            let free = Reg::ALL.into_iter().filter(|&reg| entry[reg] == EMPTY).collect();
            let mate_slot = draft.scene().mate(value).and_then(|(mate, _)| entry.slot_of(mate));
            match draft.choose(value, free, &entry.regs).filter(|_| mate_slot.is_none()) {
                Some(reg) => entry[reg] = value,
                None => self.put_in_slot(&mut entry, value),
            }
        }
        entry.retain(|_| true);
        entry
    }

    /// Gives `value` a slot, beside its mate if there is room.
    pub fn put_in_slot(&self, state: &mut State, value: Value) {
        let (mate, half) = self.task.word.mates[value.index()].unwrap_or((value, 1));
        let beside = state
            .slot_of(mate)
            .map(|(slot, _)| slot)
            .filter(|&slot| state.slots[slot][half] == EMPTY);
        let slot = beside.unwrap_or(state.slots.len().max(self.first_slot));
        let mut cell = state.slot(slot);
        cell[half] = value;
        state.set_slot(slot, cell);
    }
}
