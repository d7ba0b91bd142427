//! The machine stack, the chain of calls, and Forth's word and data stack.

use ratatui::text::Line;

use super::scene::View;
use super::text::labelled;
use crate::image::{Location, SymbolKind};
use crate::run::Atlas;
use crate::source::printable;
use crate::z80::Address;

const NAME_WIDTH: usize = 6;
/// IX further than this below the empty stack is being used for something else.
const MAX_FORTH_CELLS: u16 = 0x2000;

impl View<'_> {
    pub(super) fn stacks(&self, atlas: &Atlas<'_>, width: usize) -> Vec<Line<'static>> {
        let room = width.saturating_sub(NAME_WIDTH);
        let sp = Address(self.machine.registers().sp);
        let words = (0..(room as u16 / 5).min(8))
            .map(|index| format!("{:04X}", self.machine.peek_word(sp + index * 2)));
        let mut lines = vec![labelled("Stack", words.collect::<Vec<_>>().join(" "))];

        let callers = self.trail.calls.frames().iter().rev().map(|frame| frame.caller);
        let chain: Vec<Location> = std::iter::once(self.here()).chain(callers).take(room).collect();
        let mut names: Vec<String> =
            chain.iter().map(|place| atlas.symbols.describe(*place)).collect();
        while names.len() > 2 && names.join(" < ").len() > room {
            names.splice(names.len() - 2.., ["..".into()]);
        }
        lines.push(labelled("Calls", printable(&names.join(" < "))));

        if let Some(empty) = self.image.forth_stack {
            let word = chain.iter().find_map(|place| self.word_at(atlas, *place));
            lines.push(labelled("Word", word.unwrap_or_default()));
            lines.push(labelled("Data", self.data_stack(empty, room)));
        }
        lines
    }

    pub(super) fn here(&self) -> Location {
        self.machine.location(self.machine.pc())
    }

    /// The word that holds `place`, and the word of its source that is being carried out.
    fn word_at(&self, atlas: &Atlas<'_>, place: Location) -> Option<String> {
        let (symbol, _) = atlas.symbols.before(place)?;
        let placement =
            atlas.lines.at(place).filter(|_| matches!(symbol.kind, SymbolKind::Word { .. }))?;
        let inlined = self.image.macro_calls(placement.expansion).next();
        let name = inlined.map_or(&symbol.name, |call| &call.name);
        let token = self.sources.text(placement.span).split_whitespace().next().unwrap_or_default();
        Some(printable(&format!("{name}  at {token}")).into())
    }

    /// The depth, then the cells with the top one last.
    fn data_stack(&self, empty: Address, room: usize) -> String {
        let top = Address(self.machine.registers().ix);
        let depth = empty.0.wrapping_sub(top.0) / 2;
        if depth > MAX_FORTH_CELLS {
            return "(IX is not in the stack)".into();
        }
        let (heading, mut cells) = (format!("<{depth}>"), String::new());
        for index in 0..depth {
            let cell = format!(" {}", self.machine.peek_word(top + index * 2) as i16);
            if heading.len() + cells.len() + cell.len() + " ..".len() > room {
                cells.insert_str(0, " ..");
                break;
            }
            cells.insert_str(0, &cell);
        }
        heading + &cells
    }
}
