//! Searches a word's blocks for the cheapest sequence of drafts, innermost loops first.
//!
//! It decides where values are at each edge and loop. It must not know how a node becomes
//! instructions: it only counts the ways, and tries each.

mod beam;
mod blocks;
mod edges;
mod hints;
mod liveness;
mod loop_entry;
mod region;
mod task;

use region::{Region, Written};
use task::Task;

use super::costs::{Effort, Weights};
use super::ways::{DEAD, Scene};
use crate::forth::backend::byte_op::Lowered;
use crate::forth::backend::inst::Regs;
use crate::forth::backend::runtime::Runtime;
use crate::forth::backend::unit::Line;
use crate::forth::ir::Symbol;

/// A word's code, with a jump at the end of every block.
pub struct Selection {
    pub lines: Vec<Line>,
    /// What a T-state costs at each label.
    pub time_weights: Vec<f64>,
    /// Those of its input registers that it uses.
    pub reads: Regs,
    pub clobbers: Regs,
}

/// `None` if the search finds no way, so that the word needs plain code.
pub fn select(
    word: &Lowered,
    runtime: &Runtime,
    spills: Symbol,
    weights: Weights,
    effort: Effort,
) -> Option<Selection> {
    let task = Task::new(word, weights);
    let mut scene = Scene::new(word, runtime, spills, weights);
    let mut written: Vec<Option<Written>> = word.loops.all.iter().map(|_| None).collect();
    for number in (0..written.len()).rev() {
        written[number] =
            Some(Region::new(&task, &written, Some(number)).write_loop(&mut scene, effort)?);
    }
    let mut region = Region::new(&task, &written, None);
    let inputs =
        word.inputs.iter().zip(&task.liveness[0].params).filter(|(_, (_, next))| *next != DEAD);
    inputs.clone().for_each(|(&reg, &(value, _))| region.entry[reg] = value);
    let reads = inputs.map(|(&reg, _)| reg).collect();
    let Written { lines, touched, .. } =
        region.write(&mut scene, effort.word_width, f64::INFINITY)?;
    Some(Selection { lines, time_weights: task.into_time_weights(), reads, clobbers: touched })
}
