//! The source around the present line, or else a disassembly.

use ratatui::style::Stylize;
use ratatui::text::{Line, Span};

use super::scene::View;
use super::settings::Mode;
use super::text::hex_bytes;
use crate::image::{Content, Location, Placement};
use crate::run::{Atlas, instruction_at};
use crate::source::{self, printable};
use crate::z80::Address;

const TAB_WIDTH: usize = 8;
/// Two marks, a line number and a space.
const GUTTER: usize = 7;

impl View<'_> {
    /// A heading, and `rows - 1` lines around the present one.
    pub(super) fn listing(
        &self,
        atlas: &Atlas<'_>,
        width: usize,
        rows: usize,
    ) -> Vec<Line<'static>> {
        let placement = atlas.lines.at(self.here()).filter(|it| it.content == Content::Code);
        let (title, body) = match placement.filter(|_| self.settings.mode != Mode::Code) {
            Some(placement) => {
                let place = self.sources.place(placement.span);
                let file = place.file.rsplit('/').next().unwrap_or_default();
                let title = format!(
                    "{file}:{}  {}",
                    place.line,
                    self.instruction(atlas, self.machine.pc()).0
                );
                (title, self.source(placement, width, rows.saturating_sub(1)))
            }
            None => (atlas.name(self.here()), self.disassembly(atlas, rows.saturating_sub(1))),
        };
        let heading = format!("{:-<width$}", format!("-- {} ", printable(&title)));
        std::iter::once(Line::from(heading.cyan())).chain(body).collect()
    }

    fn source(&self, placement: &Placement, width: usize, rows: usize) -> Vec<Line<'static>> {
        let file = self.sources.file_of(placement.span);
        let present = file.line_of(placement.span);
        let marked = self.lines_with_breakpoints(placement.span);
        let first = present.saturating_sub(rows as u32 / 3).max(1);
        let lines = (first..).map_while(|number| Some((number, file.line(number)?))).take(rows);
        let lines = lines.filter(|(_, line)| line.start < file.span().end);
        let draw = |(number, line): (u32, source::Span)| {
            let gutter = marks(marked.contains(&number), number == present);
            let mut spans = vec![gutter, format!("{number:>4} ").dim()];
            let column = self.sources.place(placement.span).column as usize - 1;
            let len = self.sources.text(placement.span).chars().count();
            let active = if number == present { column..column + len } else { 0..0 };
            spans.extend(source_line(file.slice(line), active, width.saturating_sub(GUTTER)));
            Line::from(spans)
        };
        lines.map(draw).collect()
    }

    /// In the file that holds `span`.
    fn lines_with_breakpoints(&self, span: source::Span) -> Vec<u32> {
        let file = self.sources.id_of(span);
        let stopped =
            self.image.placements.iter().filter(|it| it.len > 0 && self.has_breakpoint(it.start));
        let in_file = stopped.filter(|placement| self.sources.id_of(placement.span) == file);
        in_file.map(|placement| self.sources.place(placement.span).line).collect()
    }

    fn has_breakpoint(&self, location: Location) -> bool {
        self.points.iter().any(|(_, point)| point.is_at(location))
    }

    /// Its text, with labels, and its length.
    fn instruction(&self, atlas: &Atlas<'_>, address: Address) -> (String, u16) {
        let label = |target| Some(atlas.symbols.at(self.machine.location(target))?.name.clone());
        let decoded = instruction_at(self.machine, address);
        decoded.map_or(("?".into(), 1), |it| (it.with_labels(label), it.len.into()))
    }

    fn disassembly(&self, atlas: &Atlas<'_>, rows: usize) -> Vec<Line<'static>> {
        let pc = self.machine.pc();
        let mut address = self.instructions_before(atlas, rows / 3);
        let (mut lines, mut present) = (Vec::new(), None);
        while lines.len() < present.map_or(usize::MAX, |present| present + rows) {
            let location = self.machine.location(address);
            if let Some(symbol) = atlas.symbols.at(location) {
                lines.push(Line::from(format!("  {}:", printable(&symbol.name)).green()));
            }
            present = present.or((address == pc).then_some(lines.len()));
            let (text, len) = self.instruction(atlas, address);
            let bytes = hex_bytes(&self.machine.read(address, len.into()));
            let text = Span::from(printable(&text).into_owned());
            lines.push(Line::from(vec![
                marks(self.has_breakpoint(location), address == pc),
                format!("{:04X}  {bytes:<12}", address.0).dim(),
                if address == pc { text.reversed() } else { text },
            ]));
            address = address + len;
        }
        lines.into_iter().skip(present.unwrap_or(0).saturating_sub(rows / 3)).take(rows).collect()
    }

    /// An address some `count` instructions back, from which decoding arrives at the present one.
    fn instructions_before(&self, atlas: &Atlas<'_>, count: usize) -> Address {
        let pc = self.machine.pc();
        let leads_here = |distance: &u16| {
            let next =
                |offset: &u16| Some(offset + self.instruction(atlas, pc - *distance + *offset).1);
            std::iter::successors(Some(0), next).find(|offset| offset >= distance)
                == Some(*distance)
        };
        pc - (0..=count.min(64) as u16 * 4).rev().find(leads_here).unwrap_or(0)
    }
}

fn marks(has_breakpoint: bool, is_present: bool) -> Span<'static> {
    let marks = [if has_breakpoint { 'o' } else { ' ' }, if is_present { '>' } else { ' ' }];
    String::from_iter(marks).red().bold()
}

/// `text` with its tabs spread and the characters in `active` picked out, slid left if need be
/// to bring those within `width`.
fn source_line(text: &str, active: std::ops::Range<usize>, width: usize) -> Vec<Span<'static>> {
    let mut cells: Vec<(char, bool)> = Vec::new();
    for (index, character) in text.trim_end().chars().enumerate() {
        let (shown, count) = match character {
            '\t' => (' ', TAB_WIDTH - cells.len() % TAB_WIDTH),
            _ if character.is_control() => ('?', 1),
            _ => (character, 1),
        };
        cells.extend(std::iter::repeat_n((shown, active.contains(&index)), count));
    }
    let start = cells.iter().position(|(_, is_active)| *is_active).unwrap_or(0);
    let slide = (start + active.len()).saturating_sub(width).min(start);
    let visible = &cells[slide..cells.len().min(slide + width)];
    let draw = |run: &[(char, bool)]| {
        let span = Span::from(run.iter().map(|(character, _)| character).collect::<String>());
        if run[0].1 { span.reversed() } else { span }
    };
    visible.chunk_by(|a, b| a.1 == b.1).map(draw).collect()
}
