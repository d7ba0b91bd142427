//! Writes a region's blocks in order, offering the beam every way of doing each node and exit.

use std::rc::Rc;

use super::beam::{Beam, EdgeId, Note, Plans};
use super::region::{Region, Written};
use crate::forth::backend::byte_op::{ByteOp, ByteTest};
use crate::forth::backend::inst::{Reg, Regs};
use crate::forth::backend::select::ways::{
    DEAD, Draft, EMPTY, OPENINGS, Request, SELDOM, Scene, Shortcuts, State, node_ways, satisfies,
    test_ways,
};
use crate::forth::backend::unit::Local;
use crate::forth::optimise::graph::{Exit, Site, Value};

struct Writer<'a, 'b> {
    region: &'a Region<'a>,
    scene: &'a mut Scene<'b>,
    beam: Beam,
    /// The values whose next use has been set in this block.
    tracked: Vec<Value>,
}

impl Region<'_> {
    /// `None` if no way is found that costs less than `limit`.
    pub fn write(&self, scene: &mut Scene<'_>, width: usize, limit: f64) -> Option<Written> {
        self.give_hints(scene.start_region(self.first_slot));
        let beam = Beam::new(self.header, &self.entry, width);
        let mut writer = Writer { region: self, scene, beam, tracked: Vec::new() };
        for &block in self.blocks.iter().filter(|&&block| self.inner(block).is_none()) {
            let outcome = writer.block(block);
            writer.forget_uses();
            outcome.filter(|()| writer.beam.has_path_below(limit))?;
        }
        Some(self.collect(&writer.beam))
    }
}

impl Writer<'_, '_> {
    fn set_uses(&mut self, uses: impl IntoIterator<Item = (Value, u32)>) {
        for (value, next) in uses {
            if self.region.sees(value) && !self.scene.is_constant(value) {
                self.scene.set_next_use(value, next);
                self.tracked.push(value);
            }
        }
    }

    fn forget_uses(&mut self) {
        self.tracked.drain(..).for_each(|value| self.scene.set_next_use(value, DEAD));
    }

    fn prepare(&mut self, operands: &[Value]) {
        let first_label = self.region.task.new_labels(2, self.scene.time_weight());
        self.scene.start_step(operands, first_label);
        self.region.task.new_labels(1, self.scene.time_weight() * SELDOM);
    }

    fn block(&mut self, number: usize) -> Option<()> {
        let (region, task) = (self.region, self.region.task);
        let (block, live) = (&task.word.graph.blocks[number], &task.liveness[number]);
        self.scene.start_block(task.weights.time * live.frequency);
        self.set_uses(live.live_in.iter().chain(&live.params).copied());
        self.beam.advance(self.scene, Site::default(), 1, |draft, plans, _| {
            let position = plans.entries.iter().position(|(block, _)| *block == number)?;
            let (_, entry) = Rc::make_mut(&mut plans.entries).remove(position);
            draft.arrive(Local(number as u32), entry);
            Some(())
        })?;
        let mut calls = (0..).zip(&block.nodes).filter_map(|(position, node)| match &node.op {
            ByteOp::Fixed(fixed) => Some((position, fixed.clobbers)),
            _ => None,
        });
        self.scene.set_next_call(calls.next());
        for (node, after) in block.nodes.iter().zip(&live.after_nodes) {
            if matches!(node.op, ByteOp::Fixed(_)) {
                self.scene.set_next_call(calls.next());
            }
            self.set_uses(after.iter().copied());
            self.prepare(&node.args);
            let (ways, openings) = node_ways(node);
            self.beam.advance(self.scene, node.site, ways * openings, |draft, _, way| {
                draft.open(way / ways)?;
                draft.node(node, way % ways)
            })?;
        }
        self.set_uses(live.after_exit.iter().copied());
        self.prepare(block.exit.args());
        let site = block.exit_site;
        match &block.exit {
            Exit::Branch(test, args, _) => self.branch(number, *test, args, site),
            Exit::Jump(edge) if let Some((inner, written)) = region.inner(edge.to) => {
                self.enter_loop(number, inner, written, site)?;
                self.leave_loop(written)
            }
            Exit::Jump(_) => self.jump(number, site),
            Exit::Return(values) => self.beam.advance(self.scene, site, 1, |draft, _, _| {
                let mut goal = State::default();
                task.word.outputs.iter().zip(values).for_each(|(&reg, &value)| goal[reg] = value);
                draft.transfer(&goal, &[])?;
                draft.end_word();
                Some(())
            }),
        }
    }

    fn jump(&mut self, from: usize, site: Site) -> Option<()> {
        let region = self.region;
        let crossing =
            region.crossing((from, 0), region.task.new_labels(1, self.scene.time_weight()));
        self.beam.advance(self.scene, site, 3, |draft, plans, way| {
            // The second way pops what the other arms of a branch may never push.
            if way == 1 {
                let shallowest = plans.entries.iter().map(|(_, entry)| entry.stack.len()).min()?;
                (draft.state().stack.len() > shallowest).then_some(())?;
                while draft.state().stack.len() > shallowest {
                    draft.unstack(&[EMPTY; 7])?;
                }
            }
            if way == 2 {
                draft.reunite()?;
            }
            region.follow(draft, plans, &crossing)
        })
    }

    fn branch(&mut self, from: usize, test: ByteTest, args: &[Value], site: Site) -> Option<()> {
        let (region, task) = (self.region, self.region.task);
        let labels = task.liveness[from]
            .edge_frequencies
            .map(|share| task.new_labels(2, task.weights.time * share));
        let edges = task.word.graph.blocks[from].exit.edges();
        let again = edges
            .iter()
            .find(|edge| edge.to == region.header)
            .map(|edge| region.before(edge, &region.entry));
        let crossings =
            [0, 1].map(|position| region.crossing((from, position), Local(labels[position].0 + 1)));
        let spared = [&crossings[0].carried, &crossings[1].carried, args].concat();
        let [holds, fails] = task.liveness[from].edge_frequencies;
        let shortcuts = Shortcuts { holds: (holds > fails).then_some(labels[0]), fails: labels[1] };
        let ways = test_ways(test);
        let write = |draft: &mut Draft<'_>, plans: &mut Plans, way: usize| {
            match way / ways {
                // Moving the values back before the test spares the loop a second jump.
                OPENINGS => draft.transfer(again.as_ref()?, &spared)?,
                opening => draft.open(opening)?,
            }
            let cond = draft.test(test, args, way % ways, shortcuts)?;
            draft.jump(cond, labels[0]);
            let tested = draft.state().clone();
            for position in [1, 0] {
                draft.arrive(labels[position], tested.clone());
                region.follow(draft, plans, &crossings[position])?;
            }
            Some(())
        };
        self.beam.advance(self.scene, site, ways * (OPENINGS + 1), write)
    }

    fn enter_loop(
        &mut self,
        from: usize,
        number: usize,
        inner: &Written,
        site: Site,
    ) -> Option<()> {
        let region = self.region;
        let edge = region.edge((from, 0));
        let goal = region.before(edge, &inner.entry);
        self.forget_uses();
        let live_in = region.task.liveness[edge.to].live_in.iter().copied();
        self.set_uses(live_in.filter(|(value, _)| !inner.values.contains(value)));
        self.prepare(&goal.values().collect::<Vec<_>>());
        let held: Regs = Reg::ALL.into_iter().filter(|&reg| goal[reg] != EMPTY).collect();
        let spoilt = inner.touched.with(held);
        let first_safe = if inner.reenters { usize::MAX } else { inner.slots };
        let request = Request::clobbering(spoilt).sparing_slots_from(first_safe);
        let request = held.iter().fold(request, |request, reg| request.reg(reg, goal[reg]));
        self.beam.advance(self.scene, site, OPENINGS, |draft, plans, opening| {
            draft.open(opening)?;
            draft.gather_operands(&request)?;
            draft.fill_slots(&goal.slots)?;
            draft.gather_operands(&request)?;
            draft.place_gathered(&request)?;
            let has_slots = goal
                .slots
                .iter()
                .enumerate()
                .all(|(at, &cell)| satisfies(draft.state().slot(at), cell));
            draft.run_loop(Local(edge.to as u32), spoilt, first_safe);
            plans.notes.push(Note::Loop(number));
            has_slots.then_some(())
        })
    }

    fn leave_loop(&mut self, inner: &Written) -> Option<()> {
        let (region, task) = (self.region, self.region.task);
        for (edge, ..) in &inner.exits {
            self.set_uses(task.liveness.along(region.edge(*edge)));
        }
        self.prepare(&[]);
        let share = |&((from, position), ..): &(EdgeId, _, _)| {
            task.liveness[from].edge_frequencies[position]
        };
        let crossing = |exit: &(EdgeId, _, _)| {
            region.crossing(exit.0, task.new_labels(1, task.weights.time * share(exit)))
        };
        let crossings: Vec<_> = inner.exits.iter().map(crossing).collect();
        let site = inner
            .exits
            .first()
            .map_or_else(Site::default, |((from, _), ..)| task.word.graph.blocks[*from].exit_site);
        self.beam.advance(self.scene, site, 1, |draft, plans, _| {
            let around = draft.take_state();
            for ((_, label, inside), crossing) in inner.exits.iter().zip(&crossings) {
                let mut state = around.clone();
                state.overlay(inside);
                draft.arrive(*label, state);
                region.follow(draft, plans, crossing)?;
            }
            Some(())
        })
    }
}
