//! From `file:line` to the instructions that begin that line.

use std::collections::BTreeMap;
use std::path::Path;

use super::debugger::Debugger;
use crate::image::{Content, Location, Placement, SourceIndex};
use crate::source::Span;

impl Debugger {
    /// Where a line's code begins: once for each use, if it is in a macro. A line with no code
    /// stands for the next that has some. An empty `file` is the one that the program is in.
    pub fn line_starts(&self, file: &str, line: u32) -> Result<Vec<Location>, String> {
        let (image, sources, machine) = (&self.session().image, self.sources(), self.machine());
        let index = SourceIndex::new(&image.placements);
        let present =
            index.at(machine.location(machine.pc())).map(|it| sources.place(it.span).file);
        let is_file = |name: &str| match file {
            "" => Some(name) == present,
            _ => Path::new(name).ends_with(file) || Path::new(file).ends_with(name),
        };
        let lines_of = |placement: &Placement| -> Vec<u32> {
            let calls = image.macro_calls(placement.expansion).map(|call| call.call);
            let places = calls.chain([placement.span]).map(|span: Span| sources.place(span));
            places.filter(|place| is_file(place.file)).map(|place| place.line).collect()
        };
        let mut starts: BTreeMap<u32, Vec<Location>> = BTreeMap::new();
        for placement in
            image.placements.iter().filter(|it| it.content == Content::Code && it.len > 0)
        {
            let before =
                index.at(Location { address: placement.start.address - 1, ..placement.start });
            let continued =
                before.filter(|it| it.content == Content::Code).map(lines_of).unwrap_or_default();
            let is_new_use = before
                .is_some_and(|it| it.span == placement.span && it.expansion != placement.expansion);
            for number in lines_of(placement) {
                let is_own_line = number == sources.place(placement.span).line;
                if !continued.contains(&number) || is_new_use && is_own_line {
                    starts.entry(number).or_default().push(placement.start);
                }
            }
        }
        if starts.is_empty() {
            return Err(format!("the program has no code from a file called `{file}`"));
        }
        let from_there = starts.split_off(&line).into_values().next();
        from_there.ok_or_else(|| format!("there is no code at or after line {line}"))
    }
}
