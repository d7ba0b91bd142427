//! Writes source that assembles to the very bytes that it was made from, whatever they are.

use std::collections::BTreeSet;
use std::fmt::Write;

use super::labels::{Label, Labels};
use super::sweep::{Form, Item, sweep};
use crate::basic::sysvars::PROGRAM_START;
use crate::formats::json_map::model_name;
use crate::formats::memory::{PAGED_START, RAM_START, filled, segment_in};
use crate::image::{Image, Location, Model, Segment};
use crate::z80::Address;
use crate::z80::isa::{Flow, Instruction, Shape, hex};

const INDENT: &str = "        ";

/// The source of `image`'s segments, with its symbols as labels.
pub fn disassemble(image: &Image) -> String {
    let next = image.model.description().has_next_opcodes;
    let (segments, overlaid) = without_overlaps(image);
    let mut labels = Labels::of(&image.symbols);
    let entry = image.entry.map(Location::from);
    let swept: Vec<_> = segments
        .iter()
        .map(|segment| sweep(segment, &boundaries(segment, &labels, entry), next))
        .collect();
    let starts: BTreeSet<_> = swept.iter().flatten().map(|item| item.start.physical()).collect();
    let targets = swept.iter().flatten().filter_map(jump_target).chain(entry);
    targets.filter(|to| starts.contains(&to.physical())).for_each(|to| labels.invent(to));

    let mut source = Source { text: String::new(), labels: &labels, used: BTreeSet::new() };
    swept.iter().for_each(|items| source.segment(items, true));
    for segment in overlaid {
        source.text += "\n; This block loads over an earlier one, so it is left out.\n";
        source.statement("if 0");
        source.segment(&sweep(segment, &[], next), false);
        source.statement("endif");
    }
    if let Some(entry) = entry.filter(|entry| starts.contains(&entry.physical())) {
        source.text.push('\n');
        source.statement(&format!("end {}", labels.by_place[&entry.physical()].name));
    }
    let outside = source.used.difference(&starts).map(|place| &labels.by_place[place]);
    let text = preamble(image, outside) + &source.text;
    text.trim_start_matches('\n').to_owned()
}

/// The segments that overlap no earlier one, and the others.
fn without_overlaps(image: &Image) -> (Vec<&Segment>, Vec<&Segment>) {
    let mut ends = std::collections::BTreeMap::new();
    filled(image).partition(|segment| {
        let extent = segment.extent();
        let before = ends.range(..extent.end).next_back();
        let is_clear = before.is_none_or(|(_, &end)| end <= extent.start);
        if is_clear {
            ends.insert(extent.start, extent.end);
        }
        is_clear
    })
}

/// Offsets at which a line must begin.
fn boundaries(segment: &Segment, labels: &Labels, entry: Option<Location>) -> Vec<usize> {
    let extent = segment.extent();
    let labelled = labels.by_place.range(extent.clone()).filter(|(_, label)| !label.is_constant);
    let entry = entry.map(Location::physical).filter(|place| extent.contains(place));
    let mut offsets: Vec<_> =
        labelled.map(|(&place, _)| place).chain(entry).map(|place| place - extent.start).collect();
    offsets.sort_unstable();
    offsets
}

/// What `address` means to code at `from`: an address in the top 16K is in the same bank.
fn seen_from(from: Location, address: Address) -> Location {
    let is_paged = |address: Address| address.index() >= PAGED_START;
    Location::new(from.bank.filter(|_| is_paged(from.address) && is_paged(address)), address)
}

fn jump_target(item: &Item<'_>) -> Option<Location> {
    let Form::Code(instruction) = item.form else { return None };
    match instruction.flow() {
        Flow::Jump(to) | Flow::Call(to) if instruction.len > 1 => Some(seen_from(item.start, to)),
        _ => None,
    }
}

fn preamble<'a>(image: &Image, outside: impl Iterator<Item = &'a Label>) -> String {
    let mut text = String::new();
    if image.model != Model::default() {
        let _ = writeln!(text, "; usrc: machine={}", model_name(image.model));
    }
    for Label { name, location, .. } in outside {
        let _ = writeln!(text, "{name:7} equ {}", hex(location.address.0.into(), 4));
    }
    if image.model.description().has_sinclair_rom()
        && segment_in(image, RAM_START..PROGRAM_START.index()).is_some()
    {
        let _ =
            writeln!(text, "{INDENT}{:24}; allow code in the screen and system variables", "opt 1");
    }
    text
}

struct Source<'a> {
    text: String,
    labels: &'a Labels,
    /// The places of the labels that operands name.
    used: BTreeSet<usize>,
}

impl Source<'_> {
    fn statement(&mut self, statement: &str) {
        let _ = writeln!(self.text, "{INDENT}{statement}");
    }

    fn segment(&mut self, items: &[Item<'_>], has_labels: bool) {
        let Some(first) = items.first() else { return };
        self.text.push('\n');
        if let Some(bank) = first.start.bank {
            self.statement(&format!("bank {}", bank.0));
        }
        self.statement(&format!("org {}", hex(first.start.address.0.into(), 4)));
        for item in items {
            if let Some(label) = self.labels.by_place.get(&item.start.physical())
                && has_labels
            {
                let _ = writeln!(self.text, "{}:", label.name);
            }
            self.item(item);
        }
    }

    fn item(&mut self, item: &Item<'_>) {
        let numbers = |bytes: &[u8]| {
            bytes.iter().map(|&byte| hex(byte.into(), 2)).collect::<Vec<_>>().join(",")
        };
        let (statement, remark) = match item.form {
            Form::Code(instruction) => {
                let bytes = item.bytes.iter().map(|byte| format!(" {byte:02X}")).collect();
                (self.instruction(&instruction, item), bytes)
            }
            Form::Bytes(runs_as) => {
                let remark = runs_as.map(|instruction| format!(" {instruction}"));
                (format!("defb {}", numbers(item.bytes)), remark.unwrap_or_default())
            }
            Form::Text => {
                (format!("defm \"{}\"", String::from_utf8_lossy(item.bytes)), String::new())
            }
            Form::Fill => (format!("rept {}", item.bytes.len()), String::new()),
        };
        self.statement(&format!("{statement:23} ; {:04X}{remark}", item.start.address.0));
        if let Form::Fill = item.form {
            self.statement(&format!("defb {}", numbers(&item.bytes[..1])));
            self.statement("endm");
        }
    }

    fn instruction(&mut self, instruction: &Instruction, item: &Item<'_>) -> String {
        let is_address = jump_target(item).is_some()
            || instruction.operands().any(|operand| operand.shape == Shape::AtValue);
        let named = std::cell::Cell::new(None);
        let text = instruction.with_labels(|address| {
            let place = seen_from(item.start, address).physical();
            let label = self.labels.by_place.get(&place)?;
            let is_likely = is_address || !(label.is_constant || label.is_invented);
            (is_likely && label.location.address == address).then(|| {
                named.set(Some(place));
                label.name.clone()
            })
        });
        self.used.extend(named.get());
        text
    }
}
