//! Chooses the length of each jump in a unit, and so finds where its labels are.

use rustc_hash::FxHashMap;

use super::inst::Cond;
use super::unit::{Item, Line, Local, Prefer};
use crate::source::Diagnostic;
use crate::z80::isa::FieldKind;

/// The size of each of a unit's lines, and so where its labels are.
#[derive(Default)]
pub struct Sizes {
    lines: Vec<u8>,
    labels: FxHashMap<Local, usize>,
    total: usize,
}

impl Sizes {
    /// For a unit that has no lines.
    pub fn solid(total: usize) -> Self {
        Self { total, ..Self::default() }
    }

    pub fn lines(&self) -> &[u8] {
        &self.lines
    }

    pub fn offset_of(&self, label: Local) -> usize {
        self.labels[&label]
    }

    pub fn total(&self) -> usize {
        self.total
    }
}

/// Starts with every jump as short as it may be, and lengthens those that do not reach.
pub fn relax(lines: &[Line]) -> Result<Sizes, Diagnostic> {
    let least = |line: &Line| match line.item {
        Item::Inst(inst) => inst.encoding().bytes().len() as u8,
        Item::Label(_) => 0,
        Item::Jump(cond, _, Prefer::Short) if cond.is_none_or(Cond::suits_relative_jump) => 2,
        Item::Jump(..) => 3,
        Item::CountDown(_) => 2,
    };
    let mut sizes = Sizes { lines: lines.iter().map(least).collect(), ..Sizes::default() };
    loop {
        sizes.total = 0;
        for (line, &size) in lines.iter().zip(&sizes.lines) {
            if let Item::Label(label) = line.item {
                sizes.labels.insert(label, sizes.total);
            }
            sizes.total += usize::from(size);
        }
        let (mut end, mut grown) = (0, false);
        for (line, size) in lines.iter().zip(&mut sizes.lines) {
            end += usize::from(*size);
            let Some(label) = line.item.destination() else { continue };
            let unresolved = || Diagnostic::error("this branch has no destination").at(line.span);
            let distance = *sizes.labels.get(&label).ok_or_else(unresolved)? as i32 - end as i32;
            if *size == 2 && !FieldKind::Relative.range().contains(&distance) {
                *size = if matches!(line.item, Item::CountDown(_)) { 4 } else { 3 };
                grown = true;
            }
        }
        if !grown {
            return Ok(sizes);
        }
    }
}
