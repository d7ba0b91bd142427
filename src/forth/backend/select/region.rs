//! Writes the code of one loop, or of a word outside its loops.
//!
//! Inner loops are written first, each with the registers that suit it best. To the code around
//! it a loop is like a call: it takes values in fixed places, and spoils some registers and slots.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::beam::{Beam, EdgeId, Note, Plans};
use super::draft::{DEAD, Draft, SELDOM, Scene};
use super::nodes::{self, OPENINGS};
use super::place::Request;
use super::state::{EMPTY, State};
use super::{Task, conditions};
use crate::forth::backend::bytes::{ByteOp, ByteTest};
use crate::forth::backend::inst::{Reg, Regs, inst};
use crate::forth::backend::unit::{Item, Line, Local, Prefer};
use crate::forth::optimise::graph::{Exit, Site, Value};
use crate::z80::isa::Mnemonic;

pub struct Region<'a> {
    pub task: &'a Task<'a>,
    /// The loops that have been written, by number.
    pub written: &'a [Option<Written>],
    /// `None` for the word itself.
    pub within: Option<usize>,
    pub header: usize,
    pub entry: State,
    /// Its own blocks, and the headers of the loops directly inside it.
    pub blocks: Vec<usize>,
    /// For a loop, the values that it uses or makes. The others pass by unseen.
    pub values: Option<FxHashSet<Value>>,
    pub first_slot: usize,
}

/// A region's code, and what the code around it must know.
pub struct Written {
    pub entry: State,
    pub lines: Vec<Line>,
    pub cost: f64,
    pub touched: Regs,
    pub slots: usize,
    pub reenters: bool,
    pub exits: Vec<(EdgeId, Local, State)>,
    pub again: Option<(EdgeId, State)>,
    /// The values that it takes or makes.
    pub values: FxHashSet<Value>,
}

struct Writer<'a, 'b> {
    region: &'a Region<'a>,
    scene: &'a mut Scene<'b>,
    beam: Beam,
    /// The values whose next use has been set in this block.
    tracked: Vec<Value>,
}

impl<'a> Region<'a> {
    pub fn new(task: &'a Task<'a>, written: &'a [Option<Written>], within: Option<usize>) -> Self {
        let (loops, graph) = (task.loops, &task.word.graph);
        let all: Vec<usize> = within
            .map_or_else(|| (0..graph.blocks.len()).collect(), |at| loops.all[at].blocks.clone());
        let values = within.map(|_| {
            all.iter()
                .map(|&at| &graph.blocks[at])
                .flat_map(|block| block.uses().chain(block.definitions()))
                .collect()
        });
        let is_own = |&block: &usize| {
            loops.innermost[block] == within
                || loops.headed_by(block).is_some_and(|inner| loops.all[inner].parent == within)
        };
        let blocks: Vec<usize> = all.iter().copied().filter(is_own).collect();
        let mut region = Self {
            task,
            written,
            within,
            header: all[0],
            entry: State::default(),
            blocks,
            values,
            first_slot: 0,
        };
        region.first_slot = region
            .blocks
            .iter()
            .filter_map(|&block| region.inner(block))
            .map(|(_, inner)| inner.slots)
            .max()
            .unwrap_or(0);
        region
    }

    pub fn contains(&self, block: usize) -> bool {
        self.within.is_none_or(|within| self.task.loops.all[within].contains(block))
    }

    pub fn sees(&self, value: Value) -> bool {
        self.values.as_ref().is_none_or(|values| values.contains(&value))
    }

    /// The inner loop that `block` heads.
    pub fn inner(&self, block: usize) -> Option<(usize, &'a Written)> {
        let number =
            self.task.loops.headed_by(block).filter(|&number| Some(number) != self.within)?;
        Some((number, self.written[number].as_ref()?))
    }

    /// `None` if no way is found that costs less than `limit`.
    pub fn write(&self, scene: &mut Scene<'_>, width: usize, limit: f64) -> Option<Written> {
        scene.first_slot = self.first_slot;
        self.give_hints(&mut scene.hints);
        let beam = Beam::new(self.header, &self.entry, width);
        let mut writer = Writer { region: self, scene, beam, tracked: Vec::new() };
        for &block in self.blocks.iter().filter(|&&block| self.inner(block).is_none()) {
            let outcome = writer.block(block);
            writer.forget_uses();
            outcome.filter(|()| writer.beam.paths.iter().any(|path| path.cost < limit))?;
        }
        Some(self.collect(&writer.beam))
    }

    fn collect(&self, beam: &Beam) -> Written {
        let best = &beam.paths[0];
        let mut nodes =
            self.blocks.iter().flat_map(|&block| &self.task.word.graph.blocks[block].nodes);
        let mut written = Written {
            entry: self.entry.clone(),
            lines: Vec::new(),
            cost: best.cost,
            touched: best.touched,
            slots: best.slots.max(self.first_slot),
            reenters: nodes.any(|node| matches!(&node.op, ByteOp::Fixed(fixed) if fixed.reenters)),
            exits: Vec::new(),
            again: None,
            values: self.values.clone().unwrap_or_default(),
        };
        for (step, code) in beam.best_steps() {
            let Site { span, expansion } = step.site;
            written.lines.extend(code.iter().map(|&item| Line { item, span, expansion }));
            for note in step.notes.iter().cloned() {
                match note {
                    Note::Exit(edge, label, state) => written.exits.push((edge, label, state)),
                    Note::Again(edge, state) => written.again = Some((edge, state)),
                    Note::Loop(number) => {
                        written
                            .lines
                            .extend(self.written[number].iter().flat_map(|inner| &inner.lines));
                        written.reenters |= self.written[number].iter().any(|inner| inner.reenters);
                    }
                }
            }
        }
        written
    }
}

impl Writer<'_, '_> {
    fn set_uses(&mut self, uses: impl IntoIterator<Item = (Value, u32)>) {
        for (value, next) in uses {
            if self.region.sees(value) && !self.scene.is_constant(value) {
                self.scene.next_use[value.index()] = next;
                self.tracked.push(value);
            }
        }
    }

    fn forget_uses(&mut self) {
        self.tracked.drain(..).for_each(|value| self.scene.next_use[value.index()] = DEAD);
    }

    fn prepare(&mut self, operands: &[Value]) {
        self.scene.operands.clear();
        self.scene.operands.extend(operands);
        self.scene.label = self.region.task.new_labels(2, self.scene.time_weight).0;
        self.region.task.new_labels(1, self.scene.time_weight * SELDOM);
    }

    fn block(&mut self, number: usize) -> Option<()> {
        let (region, task) = (self.region, self.region.task);
        let (block, flow) = (&task.word.graph.blocks[number], &task.flow.0[number]);
        self.scene.time_weight = task.weights.time * flow.frequency;
        self.set_uses(flow.live_in.iter().chain(&flow.params).copied());
        self.beam.advance(self.scene, Site::default(), 1, |draft, plans, _| {
            let position = plans.entries.iter().position(|(block, _)| *block == number)?;
            draft.state = Rc::make_mut(&mut plans.entries).remove(position).1;
            draft.code.push(Item::Label(Local(number as u32)));
            Some(())
        })?;
        let mut calls = (0..).zip(&block.nodes).filter_map(|(position, node)| match &node.op {
            ByteOp::Fixed(fixed) => Some((position, fixed.clobbers)),
            _ => None,
        });
        self.scene.next_call = calls.next();
        for (node, after) in block.nodes.iter().zip(&flow.after_nodes) {
            if matches!(node.op, ByteOp::Fixed(_)) {
                self.scene.next_call = calls.next();
            }
            self.set_uses(after.iter().copied());
            self.prepare(&node.args);
            let (ways, openings) = nodes::ways(node);
            self.beam.advance(self.scene, node.site, ways * openings, |draft, _, way| {
                draft.open(way / ways)?;
                draft.node(node, way % ways)
            })?;
        }
        self.set_uses(flow.after_exit.iter().copied());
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
                draft.emit(inst!(Mnemonic::Ret));
                draft.state = State::default();
                Some(())
            }),
        }
    }

    fn jump(&mut self, from: usize, site: Site) -> Option<()> {
        let region = self.region;
        let crossing =
            region.crossing((from, 0), region.task.new_labels(1, self.scene.time_weight));
        self.beam.advance(self.scene, site, 3, |draft, plans, way| {
            // The second way pops what the other arms of a branch may never push.
            if way == 1 {
                let shallowest = plans.entries.iter().map(|(_, entry)| entry.stack.len()).min()?;
                (draft.state.stack.len() > shallowest).then_some(())?;
                while draft.state.stack.len() > shallowest {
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
        let labels = task.flow.0[from]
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
        let [holds, fails] = task.flow.0[from].edge_frequencies;
        let shortcuts =
            conditions::Shortcuts { holds: (holds > fails).then_some(labels[0]), fails: labels[1] };
        let ways = conditions::ways(test);
        let write = |draft: &mut Draft<'_>, plans: &mut Plans, way: usize| {
            match way / ways {
                // Moving the values back before the test spares the loop a second jump.
                OPENINGS => draft.transfer(again.as_ref()?, &spared)?,
                opening => draft.open(opening)?,
            }
            let cond = draft.test(test, args, way % ways, shortcuts)?;
            draft.jump(cond, labels[0]);
            let tested = draft.state.clone();
            for position in [1, 0] {
                draft.state = tested.clone();
                draft.code.push(Item::Label(labels[position]));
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
        let live_in = region.task.flow.0[edge.to].live_in.iter().copied();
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
                .all(|(at, &cell)| super::state::satisfies(draft.state.slot(at), cell));
            draft.clobber(spoilt);
            draft.state.slots.iter_mut().take(first_safe).for_each(|cell| *cell = [EMPTY; 2]);
            draft.code.push(Item::Jump(None, Local(edge.to as u32), Prefer::Short));
            plans.notes.push(Note::Loop(number));
            has_slots.then_some(())
        })
    }

    fn leave_loop(&mut self, inner: &Written) -> Option<()> {
        let (region, task) = (self.region, self.region.task);
        for (edge, ..) in &inner.exits {
            self.set_uses(task.flow.along(region.edge(*edge)));
        }
        self.prepare(&[]);
        let share =
            |&((from, position), ..): &(EdgeId, _, _)| task.flow.0[from].edge_frequencies[position];
        let crossing = |exit: &(EdgeId, _, _)| {
            region.crossing(exit.0, task.new_labels(1, task.weights.time * share(exit)))
        };
        let crossings: Vec<_> = inner.exits.iter().map(crossing).collect();
        let site = inner
            .exits
            .first()
            .map_or_else(Site::default, |((from, _), ..)| task.word.graph.blocks[*from].exit_site);
        self.beam.advance(self.scene, site, 1, |draft, plans, _| {
            let around = std::mem::take(&mut draft.state);
            for ((_, label, inside), crossing) in inner.exits.iter().zip(&crossings) {
                draft.state = around.clone();
                draft.state.overlay(inside);
                draft.code.push(Item::Label(*label));
                region.follow(draft, plans, crossing)?;
            }
            Some(())
        })
    }
}
