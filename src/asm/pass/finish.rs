//! Turns the last pass into an [`Assembly`].

use std::collections::BTreeSet;

use super::Pass;
use crate::asm::assembly::{Assembly, Section, StreamOutput};
use crate::asm::listing::Summary;
use crate::asm::output::{AreaId, Destination, Output, Run};
use crate::asm::symbols::{Class, Declaration, State};
use crate::formats;
use crate::image::{Image, Model, Reservation, Segment, Symbol, SymbolKind};

impl Pass<'_> {
    pub fn finish(mut self) -> Assembly {
        self.output.enter(AreaId::FIXED);
        let mut assembly = Assembly {
            image: self.image(),
            first_instruction: self.first_instruction,
            sections: self.sections(),
            files: self.requested_files(),
            terminate_on_error: self.listing.options.terminates_on_error(),
            wait_on_error: self.listing.options.waits_on_error(),
            ..Assembly::default()
        };
        if !assembly.sections.is_empty() {
            self.trace_uses(&mut assembly);
        }
        let undefined = self.values.undefined.iter();
        assembly.undefined =
            undefined.map(|&(key, span)| (self.shown_name(self.spelling(key)), span)).collect();
        self.write_object_streams(&mut assembly);
        let log = std::mem::take(&mut self.log).into_sorted();
        if self.listing.has_entries() {
            let summary = Summary {
                bytes: &self.output.bytes,
                log: &log,
                symbols: &assembly.image.symbols,
                blocks: self.output.segments(usize::MAX, |run| {
                    (run.destination != Destination::Nowhere && !self.is_dropped(run.area))
                        .then_some(None)
                }),
                has_next_opcodes: self.model == Model::Next,
            };
            assembly.listing = self.listing.whole(&summary);
            for (stream, text) in self.listing.streams(&summary) {
                assembly.streams.entry(stream).or_default().bytes.extend(text.into_bytes());
            }
        }
        assembly.diagnostics.extend(log.into_iter().map(|(_, diagnostic)| diagnostic));
        assembly
    }

    /// With an ORG anywhere, what comes before it is at 0000h and is no section.
    fn section_name(&self, area: AreaId) -> Option<String> {
        let is_fixed = area == AreaId::FIXED || area == AreaId::UNNAMED && self.layout.has_org;
        (!is_fixed).then(|| self.output.areas[area.0 as usize].name.clone())
    }

    /// The program in the first `len` bytes that were made.
    pub(super) fn segments(&self, len: usize) -> Vec<Segment> {
        let is_kept =
            |run: &Run| run.destination == Destination::Memory && !self.is_dropped(run.area);
        let segments =
            self.output.segments(len, |run| is_kept(run).then(|| self.section_name(run.area)));
        if self.rules.overwrites { Output::flatten(segments) } else { segments }
    }

    fn image(&mut self) -> Image {
        let checks = std::mem::take(&mut self.tests.checks).into_iter();
        let reserved = self.layout.reserved.iter().map(|&(start, len, area, span)| Reservation {
            start,
            len,
            origin: Some(span),
            section: self.section_name(area),
        });

        let symbols =
            self.calculator.symbols.declared().filter(|(_, symbol)| !self.is_dropped(symbol.area));
        Image {
            model: self.image_model(),
            segments: self.segments(usize::MAX),
            reserved: reserved.filter(|_| !self.rules.overwrites).collect(),
            symbols: symbols.filter_map(|(_, symbol)| self.symbol(symbol)).collect(),
            expansions: if self.job.options.placements || self.job.options.tests {
                self.expansions()
            } else {
                Vec::new()
            },
            entry: self.values.entry,
            checks: checks
                .filter(|(area, _)| !self.is_dropped(*area))
                .map(|(_, check)| check)
                .collect(),
            tests: std::mem::take(&mut self.tests.cases),
            placements: std::mem::take(&mut self.placements),
            ..Image::default()
        }
    }

    /// A serial number is spelt so that other assemblers can read the name.
    fn exported_name(&self, symbol: &Declaration) -> String {
        let name = self.calculator.names.text(symbol.spelling);
        if !name.contains('>') {
            return name.into();
        }
        let name = name.trim_start_matches('.').replace('>', ".");
        if name.starts_with(|first: char| first.is_ascii_digit()) {
            format!("_{name}")
        } else {
            name
        }
    }

    fn symbol(&self, symbol: &Declaration) -> Option<Symbol> {
        let State::Known(value) = symbol.state else { return None };
        let is_private = || self.calculator.names.text(symbol.spelling).contains('>');
        let kind = match symbol.class {
            Class::Import | Class::External => return None,
            Class::Constant | Class::Variable if is_private() => return None,
            Class::Constant | Class::Variable => SymbolKind::Constant,
            Class::Label if !is_private() => SymbolKind::Label,
            Class::Label | Class::Local => SymbolKind::Local,
        };
        Some(Symbol {
            name: self.exported_name(symbol),
            value: value as i64 as i32,
            bank: symbol.page.bank,
            kind,
            span: Some(symbol.span),
        })
    }

    /// The areas that are sections. The unnamed one is, if it holds anything.
    fn section_areas(&self) -> impl Iterator<Item = AreaId> {
        let unnamed = &self.output.areas[0];
        let is_used = !self.layout.has_org
            && (unnamed.counter != u32::from(unnamed.start.address.0) || self.has_unnamed_label());
        is_used
            .then_some(AreaId::UNNAMED)
            .into_iter()
            .chain((2..self.output.areas.len() as u32).map(AreaId))
    }

    fn has_unnamed_label(&self) -> bool {
        self.calculator
            .symbols
            .declared()
            .any(|(_, symbol)| symbol.area == AreaId::UNNAMED && symbol.class == Class::Label)
    }

    fn sections(&self) -> Vec<Section> {
        let section = |id: AreaId| {
            let area = &self.output.areas[id.0 as usize];
            let first_run =
                || self.output.runs.iter().find(|run| run.area == id).map(|run| run.origin);
            Section {
                name: area.name.clone(),
                span: if id == AreaId::UNNAMED {
                    first_run().unwrap_or(area.span)
                } else {
                    area.span
                },
                start: area.start,
                size: (area.counter + area.wrapped).saturating_sub(area.start.address.0.into())
                    as usize,
                alignment: area.alignment as usize,
                bank: area.bank,
                uncontended: area.uncontended,
                library: area.library,
                declares: Vec::new(),
                uses: Vec::new(),
            }
        };
        self.section_areas().map(section).collect()
    }

    /// Tells the linker which names each section declares and uses.
    fn trace_uses(&self, assembly: &mut Assembly) {
        let mut section_of = vec![None; self.output.areas.len()];
        self.section_areas()
            .enumerate()
            .for_each(|(index, area)| section_of[area.0 as usize] = Some(index));
        let symbols = &self.calculator.symbols;
        for (_, symbol) in symbols
            .declared()
            .filter(|(_, symbol)| !matches!(symbol.class, Class::Import | Class::External))
        {
            if let Some(index) = section_of[symbol.area.0 as usize] {
                assembly.sections[index].declares.push(self.exported_name(symbol));
            }
        }
        let uses: BTreeSet<(AreaId, String)> = symbols
            .uses()
            .iter()
            .filter_map(|&(area, key)| {
                let entry = symbols.get(key)?;
                Some((
                    area,
                    if entry.is_declared() {
                        self.exported_name(&entry.now)
                    } else {
                        self.shown_name(key)
                    },
                ))
            })
            .collect();
        for (area, name) in uses {
            match section_of[area.0 as usize] {
                Some(index) => assembly.sections[index].uses.push(name),
                None => assembly.fixed_uses.push(name),
            }
        }
    }

    fn write_object_streams(&mut self, assembly: &mut Assembly) {
        for stream in std::mem::take(&mut self.object_streams) {
            let segments = self.output.segments(usize::MAX, |run| {
                (run.destination == Destination::Stream(stream)).then_some(None)
            });
            match formats::obj::write(&Image { segments, ..Image::default() }) {
                Ok(bytes) => drop(assembly.streams.insert(stream, StreamOutput { bytes })),
                Err(error) => self.report(error),
            }
        }
    }
}
