//! Hands what is SjASMPlus's own to the code for it.

use super::arguments::Arguments;
use super::devices::Devices;
use super::drift::Drift;
use super::extents::Extents;
use super::files::{self, Lists, Saves};
use super::lua::Scripts;
use super::opt::Opt;
use super::relocation::Relocation;
use super::structures::Structures;
use super::{cspect, data, display, encoding, marks, sldopt, slots};
use crate::asm::assembly::Assembly;
use crate::asm::dialect::{Data, Own, Rules, Sjasmplus as S};
use crate::asm::directives::incbin::included_bytes;
use crate::asm::directives::labels::Label;
use crate::asm::directives::messages::refusal;
use crate::asm::errors::{Fallible, error};
use crate::asm::extension::contract::{Event, Extension, Script, Unknown};
use crate::asm::parts::Parts;
use crate::asm::read::Head;
use crate::asm::symbols::Declaration;
use crate::asm::text::{Operands, split_commas};
use crate::asm::values::Calculator;
use crate::source::Sources;

pub struct Hooks {
    structures: Structures,
    relocation: Relocation,
    devices: Devices,
    saves: Saves,
    lists: Lists,
    opt: Opt,
    extents: Extents,
    scripts: Scripts,
    drift: Drift,
}

impl Hooks {
    pub fn new(rules: &'static Rules) -> Self {
        Self {
            structures: Structures::default(),
            relocation: Relocation::default(),
            devices: Devices::default(),
            saves: Saves::default(),
            lists: Lists::default(),
            opt: Opt::new(rules),
            extents: Extents::default(),
            scripts: Scripts::default(),
            drift: Drift::default(),
        }
    }

    /// Notes the names that an ENDS has declared, after the first `declared`.
    fn measure_structure(&mut self, declared: usize, parts: &Parts<'_>) {
        for key in parts.symbols.table().declared_since(declared) {
            self.extents.add(key, self.structures.size_of(key), &parts.layout);
        }
    }
}

impl Extension for Hooks {
    fn begin(&mut self, parts: &mut Parts<'_>) {
        self.devices.begin(&mut parts.layout);
        self.saves.name_output_after(parts.reader.first_path());
        if parts.options.opens_hex {
            self.saves.open_hex();
        }
    }

    fn statement(&mut self, head: &Head<'_>, parts: &mut Parts<'_>) -> Option<Fallible> {
        let Parts { reader, symbols, values, layout, log, .. } = parts;
        if self.structures.is_member(head) {
            let declared = symbols.table().declared_count();
            let outcome = self.structures.member(head, reader, symbols, values, layout, log);
            self.measure_structure(declared, parts);
            return Some(outcome);
        }
        let instance = self.structures.instance(head, symbols)?;
        Some(instance.place(&mut self.extents, reader, symbols, values, layout, log))
    }

    fn label(&mut self, head: &Head<'_>, parts: &mut Parts<'_>) -> Option<Label> {
        let Parts { symbols, values, layout, encoder, log, .. } = parts;
        marks::label(head, encoder, symbols, values, layout, log)
    }

    fn directive(
        &mut self,
        own: Own,
        operands: Operands<'_>,
        parts: &mut Parts<'_>,
        sources: &mut Sources,
    ) -> Fallible {
        let Parts { reader, symbols, values, layout, encoder, log, .. } = parts;
        let calculator = &mut Calculator::new(values, symbols, log);
        let Own::Sjasmplus(directive) = own else {
            return Err(refusal(operands, calculator.rules()));
        };
        if matches!(directive, S::Device | S::Slot | S::Page | S::Mmu) {
            layout.end_run();
        }
        match directive {
            S::Offset => data::offset(Data::Text, operands, calculator, layout, log),
            S::OffsetZeroEnded => data::offset(Data::ZeroEnded, operands, calculator, layout, log),
            S::OffsetHighEnded => data::offset(Data::HighEnded, operands, calculator, layout, log),
            S::Hex => data::hex_digits(operands, layout, log),
            S::Picture => data::picture(operands, layout, log),
            S::IncludeHobeta => {
                let bytes = included_bytes(
                    operands,
                    data::in_hobeta,
                    sources,
                    reader.frames_mut(),
                    calculator,
                    layout,
                    log,
                )?;
                layout.emit(&bytes, operands, log);
                Ok(())
            }
            S::IncludeDisk => {
                let bytes = files::include_from_disk(&mut arguments(operands, parts), sources)?;
                parts.layout.emit(&bytes, operands, &mut parts.log);
                Ok(())
            }
            S::Device => {
                let is_own = |(_, symbol): (_, &Declaration)| !symbol.class.is_foreign();
                let has_names = symbols.table().declared().any(is_own);
                let (is_late, options) =
                    (has_names || layout.made() + log.errors() > 0, parts.options);
                let paging =
                    self.devices.choose(&mut arguments(operands, parts), is_late, options)?;
                Devices::switch(paging, &mut parts.layout);
                Ok(())
            }
            S::DefineDevice => self.devices.define(&mut arguments(operands, parts)),
            S::Slot | S::Page | S::Mmu if layout.paging().is_none() => {
                let message = format!("{} does nothing without a DEVICE", operands.name());
                arguments(operands, parts).warn(message);
                Ok(())
            }
            S::Slot => slots::slot(operands, calculator, layout),
            S::Page => slots::page(operands, calculator, layout),
            S::Mmu => {
                if split_commas(operands.tokens).count() > 2 && !layout.is_phased() {
                    self.extents.end_all(layout);
                }
                slots::mmu(operands, calculator, layout)
            }
            S::Struct => self.structures.begin(operands, reader, symbols, values, layout, log),
            S::EndStruct => Err(error(operands.whole(), "this ENDS has no STRUCT before it")),
            S::Display => display::display(operands, calculator, layout, log),
            S::Opt => self.opt.opt(operands, reader, encoder, layout, log),
            S::SldOpt => sldopt::sldopt(operands, &mut parts.outline),
            S::RelocateStart => self.relocation.switch(true, operands, values, layout),
            S::RelocateEnd => self.relocation.switch(false, operands, values, layout),
            S::RelocateTable => self.relocation.lay_down(operands, calculator, layout, log),
            // Tests write nothing, and so need not be able to.
            S::Save(_) | S::List(_) if parts.options.tests => Ok(()),
            S::Save(save) => {
                let outcome = self.saves.save(save, &mut arguments(operands, parts), sources);
                parts.layout.set_past_end(parts.options.past_end.max(self.saves.past_end()));
                outcome
            }
            S::List(list) => {
                self.lists.list(list, &mut arguments(operands, parts), sources);
                Ok(())
            }
            S::Lua => self.scripts.block(operands, reader, symbols, log),
            S::EndLua => Err(error(operands.whole(), "this ENDLUA has no LUA before it")),
            S::IncludeLua => self.scripts.include(operands, sources, reader, symbols),
            S::Encoding => encoding::encoding(operands, values),
            S::EndExtent | S::EndLocalExtent => {
                self.extents.end(directive == S::EndLocalExtent, reader.frames(), layout);
                Ok(())
            }
        }
    }

    fn script(&mut self) -> Option<Script> {
        self.scripts.take_due()
    }

    fn note(&mut self, event: Event, parts: &Parts<'_>) {
        let (frames, layout) = (parts.reader.frames(), &parts.layout);
        match event {
            Event::Declared(key) => self.extents.declare(key, &parts.symbols, frames, layout),
            Event::Break => self.extents.end_all(layout),
            Event::Assigned { name, is_local } => {
                self.extents.end(is_local, frames, layout);
                self.extents.add(name, 0, layout);
            }
            Event::EndOfModule => self.extents.end(false, frames, layout),
            Event::EndOfText => self.extents.end_text(frames, layout),
        }
    }

    fn page_of_org(&mut self, page: Operands<'_>, parts: &mut Parts<'_>) -> Fallible {
        let Parts { symbols, values, layout, log, .. } = parts;
        layout.end_run();
        slots::page(page, &mut Calculator::new(values, symbols, log), layout)
    }

    fn page_of_phase(&mut self, page: Operands<'_>, parts: &mut Parts<'_>) -> Fallible {
        let page = slots::running_page(&mut arguments(page, parts));
        parts.layout.set_phase_page(page);
        Ok(())
    }

    fn unknown<'s>(
        &mut self,
        operands: Operands<'s>,
        parts: &mut Parts<'_>,
    ) -> Option<Unknown<'s>> {
        let Parts { reader, symbols, values, layout, log, .. } = parts;
        if self.opt.is_for_cspect() {
            let calculator = &mut Calculator::new(values, symbols, log);
            if let Some(outcome) = cspect::instruction(operands, calculator, layout, log) {
                return Some(Unknown::Done(outcome));
            }
        }
        marks::not_a_macro(operands, symbols.names()).map(Unknown::Means).or_else(|| {
            marks::repeated(operands, reader, symbols, values, layout, log).map(Unknown::Done)
        })
    }

    fn end_of_source(&mut self, parts: &mut Parts<'_>) {
        // Without SLDOPT, no comment is meant for a debugger.
        parts.outline.choose_keywords([]);
        self.structures.report_open(&mut parts.log);
        self.relocation.declare_size(&mut parts.symbols);
        self.scripts.end_source(&parts.reader, &mut parts.log);
        self.extents.end_all(&parts.layout);
        self.extents.declare_measures(&mut parts.symbols);
        if let Err(error) = self.saves.close(&parts.layout) {
            parts.log.report(error);
        }
    }

    fn end_of_pass(&mut self, parts: &mut Parts<'_>) {
        let Parts { symbols, values, layout, log, .. } = parts;
        self.relocation.make_table(symbols, values, layout, log);
        self.drift.end_pass(symbols, log);
    }

    fn is_settled(&self) -> bool {
        self.relocation.is_settled() && self.devices.is_settled()
    }

    fn next_pass(self: Box<Self>) -> Box<dyn Extension> {
        Box::new(Self {
            relocation: self.relocation.next_pass(),
            devices: self.devices.next_pass(),
            scripts: self.scripts.next_pass(),
            drift: self.drift,
            ..Self::new(self.opt.rules())
        })
    }

    fn finish(&mut self, assembly: &mut Assembly, parts: &mut Parts<'_>) {
        let Parts { options, symbols, values, layout, log, .. } = parts;
        assembly.files =
            self.saves.take_requests().meet(&self.devices.used(), values.entry(), layout, log);
        assembly.paddings = self.saves.take_paddings();
        assembly.files.splice(..0, self.scripts.written_files());
        assembly.files.extend(std::mem::take(&mut self.lists).into_files(
            options.label_order,
            symbols,
            layout,
            log,
        ));
    }
}

fn arguments<'s, 'a>(operands: Operands<'s>, parts: &'s mut Parts<'a>) -> Arguments<'s, 'a> {
    let Parts { symbols, values, layout, log, .. } = parts;
    Arguments::new(operands, Calculator::new(values, symbols, log), layout, log)
}
