//! Assembles, places and compiles in turn until every module agrees with the others.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashSet;

use super::chains;
use super::exports::Exports;
use super::inputs::{Module, Options};
use super::placement::Placer;
use super::products::Products;
use super::verify::{self, Part};
use crate::asm::{self, Assembly, Dialect, NativeFile, Placing};
use crate::forth::{self, Compilation};
use crate::image::{Image, Symbol};
use crate::source::{Diagnostic, Diagnostics, FileId, Sources};

const MAX_ROUNDS: usize = 32;

struct AssemblyModule<'a> {
    input: asm::Input,
    options: asm::Options<'a>,
    result: Assembly,
    /// Every name that it has lacked.
    imports: BTreeSet<String>,
    /// Every word of its checks that a name would hide. Only these and `imports` are looked for.
    yielding_words: BTreeSet<String>,
}

struct ForthModule {
    files: Vec<FileId>,
    options: forth::Options,
    result: Option<Compilation>,
}

pub(super) struct Linker<'a> {
    options: Options,
    assemblies: Vec<AssemblyModule<'a>>,
    forth: Option<ForthModule>,
    built: Vec<(String, Image)>,
    /// Sections that found no room in the latest round, or the failure to settle.
    problems: Vec<Diagnostic>,
}

impl<'a> Linker<'a> {
    pub fn new(modules: Vec<Module<'a>>, options: &Options) -> Self {
        let mut linker = Self {
            options: options.clone(),
            assemblies: Vec::new(),
            forth: None,
            built: Vec::new(),
            problems: Vec::new(),
        };
        for module in modules {
            match module {
                Module::Assembly { input, options } => linker.assemblies.push(AssemblyModule {
                    input,
                    options,
                    result: Assembly::default(),
                    imports: BTreeSet::new(),
                    yielding_words: BTreeSet::new(),
                }),
                Module::Forth { files, options } => {
                    linker.forth = Some(ForthModule { files, options: *options, result: None });
                }
                Module::Built { name, image } => linker.built.push((name, *image)),
            }
        }
        linker
    }

    pub fn settle(&mut self, sources: &mut Sources) {
        self.assemblies.iter_mut().for_each(|module| module.assemble(sources));
        if matches!(&self.assemblies[..], [only] if only.result.sections.is_empty())
            && self.forth.is_none()
            && self.built.is_empty()
        {
            return;
        }
        for _ in 0..MAX_ROUNDS {
            // Forth runs the others' code while it compiles, so they settle first.
            if !self.reassemble(sources) && !self.compile_forth(sources) {
                return;
            }
        }
        self.problems.push(
            Diagnostic::error(format!(
                "the modules have not settled after {MAX_ROUNDS} rounds of linking"
            ))
            .with_help(
                "a size or an address depends, through another module or section, on itself",
            ),
        );
    }

    /// Assembles each module for which something has changed, and says whether any was.
    fn reassemble(&mut self, sources: &mut Sources) -> bool {
        let mut problems = Vec::new();
        let mut plans = self.placer().plan(&self.wanted_names(sources), &mut problems);
        self.problems = problems;
        let bounds = chains::bounds(&self.placer().chains(&mut Vec::new()), |module, section| {
            Some(plans[module].places.get(&section.name)?.address)
        });
        let exports = self.exports(&bounds);
        for (index, (module, plan)) in self.assemblies.iter().zip(&mut plans).enumerate() {
            let minds_case = module.options.dialect.is_some_and(Dialect::minds_case);
            let words = module.yielding_words.iter();
            let words = words.filter(|word| !minds_case || exports.has_exactly(word, index));
            module.imports.iter().chain(words).for_each(|name| exports.supply(name, index, plan));
        }
        let mut changed = false;
        for (module, plan) in self.assemblies.iter_mut().zip(plans) {
            let old = &module.options.linking;
            if (&old.externals, &old.namesakes, &old.places, &old.dropped)
                != (&plan.externals, &plan.namesakes, &plan.places, &plan.dropped)
            {
                module.options.linking = plan;
                module.assemble(sources);
                changed = true;
            }
        }
        changed
    }

    /// Compiles the Forth if what it is linked with has changed, and says whether it did.
    fn compile_forth(&mut self, sources: &mut Sources) -> bool {
        let is_paged =
            self.forth.is_some() && self.placer().has_paging(&self.wanted_names(sources));
        let Some(module) = &mut self.forth else { return false };
        let mut linked = Image { model: self.options.model, ..Image::default() };
        let assembled = self.assemblies.iter().map(|module| &module.result.image);
        for image in assembled.chain(self.built.iter().map(|(_, image)| image)) {
            linked.segments.extend_from_slice(&image.segments);
            linked.reserved.extend_from_slice(&image.reserved);
            linked.symbols.extend_from_slice(&image.symbols);
        }
        let imports = self.assemblies.iter().flat_map(|module| &module.imports);
        // To be asked for anything makes Forth a library, so it is asked only for what it may have.
        let words = self.assemblies.iter().flat_map(|module| &module.yielding_words);
        let words = words.chain(&self.options.asked_for);
        let words =
            words.filter(|word| module.words(sources).any(|it| it.eq_ignore_ascii_case(word)));
        let exports: Vec<String> =
            imports.chain(words).filter(|name| linked.symbol(name).is_none()).cloned().collect();
        let old = &module.options.linked;
        let unchanged = (&old.segments, &old.reserved, &old.symbols, &module.options.exports)
            == (&linked.segments, &linked.reserved, &linked.symbols, &exports);
        if unchanged && module.result.is_some() {
            return false;
        }
        (module.options.linked, module.options.exports) = (linked, exports);
        module.options.is_paged = is_paged;
        module.result = Some(forth::compile(sources, &module.files, &module.options));
        true
    }

    /// The names, in lower case, that something may ask of a library section.
    fn wanted_names(&self, sources: &Sources) -> FxHashSet<String> {
        let imports = self.assemblies.iter().flat_map(AssemblyModule::asked_for);
        let mut wanted: FxHashSet<String> =
            imports.chain(&self.options.entry).map(|name| name.to_lowercase()).collect();
        // Forth cannot name what has been dropped, so any word of its text counts as a use.
        let words = self.forth.iter().flat_map(|module| module.words(sources));
        wanted.extend(words.map(str::to_lowercase));
        wanted
    }

    fn placer(&self) -> Placer<'_> {
        Placer {
            assemblies: self.assemblies.iter().map(|module| &module.result).collect(),
            built: self.built.iter().map(|(_, image)| image).collect(),
            has_forth: self.forth.is_some(),
            options: &self.options,
        }
    }

    /// The files of the dialect's original, if they would hold the whole program.
    fn native_files(&self) -> Vec<NativeFile> {
        let placer = self.placer();
        let is_whole = |assembly: &&Assembly| {
            let free = assembly.sections.iter().filter(|it| it.placing == Placing::Free);
            let free: FxHashSet<&str> = free.map(|section| section.name.as_str()).collect();
            let mut names = assembly.image.segments.iter().filter_map(|it| it.name.as_deref());
            !names.any(|name| free.contains(name))
        };
        match &placer.assemblies[..] {
            all if placer.has_forth || !placer.built.is_empty() || !all.iter().all(is_whole) => {
                Vec::new()
            }
            all if placer.chains_from_zero() => {
                let images: Vec<&Image> = all.iter().map(|assembly| &assembly.image).collect();
                chains::files(&placer.chains(&mut Vec::new()), &images)
            }
            [only] => only.native.iter().cloned().collect(),
            _ => Vec::new(),
        }
    }

    /// `own` are the names that the linker itself declares.
    fn exports<'e>(&'e self, own: &'e [Symbol]) -> Exports<'e> {
        let assembled = self.assemblies.iter().map(|module| &module.result);
        let assembled = assembled.map(|result| (&result.image.symbols[..], result.public.as_ref()));
        let built = self.built.iter().map(|(_, image)| (&image.symbols[..], None));
        let compiled = self.forth.iter().flat_map(|module| &module.result);
        let compiled = compiled.map(|result| (&result.exports[..], None));
        let mut exports = Exports::default();
        if self.assemblies.iter().any(|module| module.asked_for().next().is_some()) {
            let all = assembled.chain(built).chain(compiled).chain([(own, None)]);
            for (module, (symbols, public)) in all.enumerate() {
                exports.add(module, symbols, public);
            }
        }
        exports
    }

    pub fn finish(self) -> Products {
        let mut products = Products { native: self.native_files(), ..Products::default() };
        let mut parts: Vec<Part> = Vec::new();
        let mut listings: Vec<String> = Vec::new();
        let mut streams: BTreeMap<u8, Vec<u8>> = BTreeMap::new();
        let mut diagnostics = Diagnostics::default();
        let mut first_instruction = None;
        // Any module's DEVICE can ask for more memory.
        let models = self.assemblies.iter().map(|module| module.result.image.model);
        let paged = models.filter(|model| model.description().memory.has_paging());
        let largest = paged.max_by_key(|model| model.description().memory.banks());
        for AssemblyModule { result, .. } in self.assemblies {
            for (stream, output) in result.streams {
                streams.entry(stream).or_default().extend(output.bytes);
            }
            first_instruction = first_instruction.or(result.first_instruction);
            products.wait_on_error |= result.wait_on_error;
            products.terminate_on_error |= result.terminate_on_error;
            products.undefined.extend(result.undefined);
            products.files.extend(result.files);
            listings.extend(result.listing);
            diagnostics.append(result.diagnostics);
            parts.push(Part { name: None, image: result.image, public: result.public });
        }
        let mut forth_entry = None;
        if let Some(mut result) = self.forth.and_then(|module| module.result) {
            // A word's own symbol is of its code, which is no use for a variable or a constant.
            let is_asked = |it: &&Symbol| self.options.asked_for.contains(&it.name);
            for export in result.exports.iter().filter(is_asked) {
                result.image.symbols.retain(|it| !it.name.eq_ignore_ascii_case(&export.name));
                result.image.symbols.push(export.clone());
            }
            forth_entry = result.image.entry;
            (products.printed, products.block_file) = (result.printed, result.block_file);
            listings.extend(result.listing);
            diagnostics.append(result.diagnostics);
            // Its own words shadow the other modules' names.
            parts.push(Part { name: None, image: result.image, public: Some(BTreeSet::new()) });
        }
        let built_entry = self.built.iter().find_map(|(_, image)| image.entry);
        let first_byte = self
            .built
            .iter()
            .flat_map(|(_, image)| &image.segments)
            .next()
            .map(|segment| segment.start.address);
        for (name, image) in self.built {
            parts.push(Part {
                name: Some(name),
                image: Image { entry: None, ..image },
                public: None,
            });
        }
        diagnostics.extend(self.problems);
        if !diagnostics.has_errors() {
            verify::check_parts(&parts, &mut diagnostics);
        }
        let mut images = parts.into_iter().map(|part| part.image);
        let mut image = images.next().unwrap_or_default();
        images.for_each(|other| image.append(other));
        image.model = match self.options.model == Default::default() {
            true => largest.unwrap_or(image.model),
            false => self.options.model,
        };
        image.entry = image.entry.or(first_instruction).or(built_entry).or(first_byte);
        match self.options.entry {
            // Forth starts a word of its own through code that sets up its stack.
            Some(_) if forth_entry.is_some() => image.entry = forth_entry,
            Some(entry) if !diagnostics.has_errors() => {
                diagnostics.extend(verify::set_entry(&mut image, &entry).err())
            }
            _ => {}
        }
        let listing = (!listings.is_empty()).then(|| listings.join("\n"));
        Products { image, diagnostics, listing, streams, ..products }
    }
}

impl AssemblyModule<'_> {
    fn assemble(&mut self, sources: &mut Sources) {
        self.result = asm::assemble(sources, &self.input, &self.options);
        self.imports.extend(self.result.undefined.iter().map(|(name, _)| name.clone()));
        self.yielding_words.extend(self.result.yielding_words.iter().cloned());
    }

    fn asked_for(&self) -> impl Iterator<Item = &String> {
        self.imports.iter().chain(&self.yielding_words)
    }
}

impl ForthModule {
    fn words<'s>(&self, sources: &'s Sources) -> impl Iterator<Item = &'s str> {
        self.files.iter().flat_map(|&file| sources.file(file).text().split_whitespace())
    }
}
