//! One pass over the source, from making its parts to taking the result out of them. Each
//! statement is read, lexed and assembled once.

use crate::asm::assembly::Assembly;
use crate::asm::dialect::Rules;
use crate::asm::directives::imports;
use crate::asm::directives::packing::Packing;
use crate::asm::encode::Encoder;
use crate::asm::expr::{Expressions, System};
use crate::asm::extension::{self, Extension, Script};
use crate::asm::layout::{AreaId, Layout};
use crate::asm::listing::{Listing, Outline, Placements, Summary, Transcript};
use crate::asm::options::{Dialect, Environment, Input, Options};
use crate::asm::parts::Parts;
use crate::asm::read::{Epilogue, PassCount, Reader, Spent};
use crate::asm::report::Log;
use crate::asm::symbols::{Leftovers, Symbols};
use crate::asm::testcases::{Cases, Checks};
use crate::asm::values::{Circles, Resolver, Values};
use crate::image::Image;
use crate::source::{Sources, Span};

/// What stays the same from pass to pass.
pub struct Job<'a> {
    pub input: &'a Input,
    pub options: &'a Options<'a>,
    pub dialect: Dialect,
    pub rules: &'static Rules,
    /// Each `-D`: its name, and its value as source text.
    pub defines: Vec<(&'a str, Span)>,
}

/// What one pass hands to the next.
pub struct Carried {
    symbols: Symbols,
    bytes: Vec<u8>,
    spent: Spent,
    count: PassCount,
    leftovers: Leftovers,
    epilogue: Epilogue,
    packing: Packing,
    extension: Box<dyn Extension>,
}

impl Carried {
    pub fn new(job: &Job<'_>) -> Self {
        Self {
            symbols: Symbols::new(
                job.rules,
                job.options.auto_local,
                &job.options.linking.namesakes,
            ),
            bytes: Vec::new(),
            spent: Spent::default(),
            count: PassCount::default(),
            leftovers: Leftovers::default(),
            epilogue: Epilogue::default(),
            packing: Packing::default(),
            extension: extension::of(job.dialect),
        }
    }
}

pub struct Pass<'a> {
    pub(super) parts: Parts<'a>,
    pub(super) extension: Box<dyn Extension>,
    /// Due once the present statement is over.
    pub(super) script: Option<Script>,
    pub(super) epilogue: Epilogue,
    pub(super) packing: Packing,
    pub(super) cases: Cases,
    pub(super) checks: Checks,
    pub(super) placements: Placements,
    pub(super) transcript: Transcript,
}

impl<'a> Pass<'a> {
    pub fn run(
        job: &'a Job<'a>,
        stand_in: i64,
        sources: &mut Sources,
        mut carried: Carried,
    ) -> Self {
        let leftovers = std::mem::take(&mut carried.leftovers);
        leftovers.begin(&mut carried.symbols);
        let mut pass = Self::new(job, stand_in, sources, carried);
        pass.extension.begin(&mut pass.parts);
        pass.import(&job.defines, sources);
        while pass.parts.reader.begin_next_file() {
            pass.assemble_statements(0, sources);
        }
        if !pass.parts.log.is_abandoned() {
            leftovers.end(&mut pass.parts.symbols);
            pass.end_source();
            pass.resolve();
        }
        pass
    }

    fn new(job: &'a Job<'a>, stand_in: i64, sources: &Sources, carried: Carried) -> Self {
        let (rules, options) = (job.rules, job.options);
        let system = System::new(options.environment, options.model, carried.bytes);
        let warns_of_ambiguity = options.dialect.is_none() && matches!(job.input, Input::File(_));
        Self {
            parts: Parts {
                options,
                reader: Reader::new(job.input, sources, rules, carried.spent, carried.count),
                symbols: carried.symbols,
                values: Values::new(Expressions::new(rules, system, warns_of_ambiguity), stand_in),
                layout: Layout::new(job.input, options, rules),
                encoder: Encoder::new(rules.instructions),
                listing: Listing::new(options),
                outline: Outline::new(options.outline),
                log: Log::default(),
            },
            extension: carried.extension,
            script: None,
            epilogue: carried.epilogue,
            packing: carried.packing,
            cases: Cases::default(),
            checks: Checks::default(),
            placements: Placements::new(options.placements),
            transcript: Transcript::new(options.transcript),
        }
    }

    /// The `-D`s and BASIC's variables come before everything.
    fn import(&mut self, defines: &[(&str, Span)], sources: &Sources) {
        let Parts { options, reader, symbols, values, layout, log, .. } = &mut self.parts;
        for &(name, span) in defines {
            if symbols.names().rules().has_text_defines() {
                reader
                    .defines_mut()
                    .insert_constant(symbols.names_mut().intern(name), sources.text(span));
            } else {
                imports::define(name, span, sources, symbols, values, layout, log);
            }
        }
        for (name, value) in options.environment.map(Environment::numbers).unwrap_or_default() {
            symbols.import(&name, value, Span::default());
        }
    }

    /// Reports what is still open, and declares the names that come last.
    fn end_source(&mut self) {
        let Parts { reader, symbols, values, layout, log, .. } = &mut self.parts;
        log.return_to(None);
        self.packing.report_open(layout, log);
        values.note_end(reader.frames().in_rem());
        reader.conditions().report_open(log);
        symbols.report_open_procs(log);
        self.extension.end_of_source(&mut self.parts);
        self.cases.report_open(&mut self.parts.log);
        self.parts.symbols.declare_externals(&self.parts.options.linking.externals);
    }

    /// Works out all that has waited for later names.
    fn resolve(&mut self) {
        Self::resolving(&mut self.parts, |resolver, layout| resolver.resolve(layout));
        let Parts { options, layout, log, .. } = &mut self.parts;
        self.packing.pack(&options.packer, layout, log);
        self.extension.end_of_pass(&mut self.parts);
        Self::resolving(&mut self.parts, |resolver, layout| self.checks.resolve(resolver, layout));
    }

    fn resolving(parts: &mut Parts<'a>, work: impl FnOnce(&mut Resolver<'_, 'a>, &mut Layout)) {
        let Parts { reader, symbols, values, layout, log, .. } = parts;
        work(&mut Resolver::new(values, symbols, log, &|key| reader.macros().has(key)), layout);
    }

    /// Whether another pass would give the same.
    pub fn is_settled(&self) -> bool {
        let Parts { reader, symbols, values, layout, log, .. } = &self.parts;
        log.is_abandoned()
            || reader.pass().is_last()
                && symbols.table().is_settled()
                && values.is_settled(layout)
                && self.extension.is_settled()
                && self.epilogue.is_settled()
                && self.packing.is_settled()
    }

    pub fn carry(self) -> Carried {
        let Parts { reader, mut symbols, layout, .. } = self.parts;
        let leftovers =
            if reader.pass().is_last() { Leftovers::default() } else { Leftovers::of(&symbols) };
        symbols.begin_next_pass();
        let (bytes, spent) = (layout.into_bytes(), reader.frames().spent());
        let (epilogue, extension) = (self.epilogue.next_pass(), self.extension.next_pass());
        Carried {
            symbols,
            bytes,
            spent,
            count: reader.pass().next(),
            leftovers,
            epilogue,
            packing: self.packing.next_pass(),
            extension,
        }
    }

    /// What each guessed size or address came to.
    pub fn guesses(&self) -> Vec<Option<i64>> {
        self.parts.values.guesses()
    }

    pub fn reject_guess(&mut self, index: usize) {
        let Parts { symbols, values, log, .. } = &mut self.parts;
        Circles::new(values, symbols).reject_guess(index, log);
    }

    pub fn report_unsettled(&mut self, passes: usize) {
        let Parts { symbols, values, log, .. } = &mut self.parts;
        Circles::new(values, symbols).report_unsettled(passes, log);
    }

    /// The result, if this is the last pass.
    pub fn finish(mut self) -> Assembly {
        let mut assembly = Assembly::default();
        self.extension.finish(&mut assembly, &mut self.parts);
        let Parts {
            options, symbols, values, mut layout, encoder, listing, outline, mut log, ..
        } = self.parts;
        let mut sections = layout.close_sections(|| symbols.has_label_in(AreaId::UNNAMED));
        assembly.fixed_uses = symbols.trace_uses(&mut sections);
        assembly.sections = sections.into_iter().map(|(_, section)| section).collect();
        assembly.undefined = values.undefined(&symbols);
        assembly.public = symbols.names().rules().chains_sections.then(|| symbols.public_names());
        assembly.yielding_words = symbols.yielding_words();
        assembly.first_instruction = encoder.first_instruction();
        let needs_expansions = options.placements || options.tests || options.outline;
        assembly.image = Image {
            model: if options.model.description().has_sinclair_rom() {
                layout.model()
            } else {
                options.model
            },
            segments: layout.segments(usize::MAX),
            reserved: layout.reservations(),
            symbols: symbols.exported(&layout),
            expansions: if needs_expansions { log.expansions() } else { Vec::new() },
            entry: values.entry(),
            checks: self.checks.into_vec(&layout, &symbols),
            tests: self.cases.into_vec(&layout, &symbols),
            placements: self.placements.into_vec(),
            outline: outline.finish(&symbols, &layout),
            ..Image::default()
        };
        self.packing.check_entry(&assembly.image, &mut log);
        let log = log.into_sorted();
        if listing.has_lines() {
            let summary = Summary::new(&layout, &log, &assembly.image.symbols);
            assembly.listing = listing.whole(&summary);
            for (stream, text) in listing.streams(&summary) {
                assembly.streams.entry(stream).or_default().bytes.extend(text.into_bytes());
            }
        }
        if options.name_table {
            assembly.names = symbols.name_table();
        }
        (assembly.statements, assembly.bytes) = (self.transcript.into_vec(), layout.into_bytes());
        assembly.diagnostics.extend(log.into_iter().map(|(_, diagnostic)| diagnostic));
        assembly
    }
}
