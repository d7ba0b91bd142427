//! A project whose main program is BASIC, which the cartridge builds or runs.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::path::PathBuf;

use super::detection;
use super::error::LoadError;
use super::input::{Input, SourceKind, programs};
use super::project::{Goal, Project, read_if_there};
use crate::basic::{Language, Listing};
use crate::formats::{self, Tape};
use crate::image::{BasicMain, Image, Symbol};
use crate::link::{self, Products};
use crate::machine::Machine;
use crate::source::{Diagnostic, Diagnostics, FileId, Severity, Sources};
use crate::{cartridge, forth};

/// The BASIC program of a project.
pub struct Basic {
    /// Its index among the inputs.
    pub input: usize,
    pub listing: Listing,
    /// The blocks that its LOADs read.
    pub tape: Tape,
    pub warnings: Diagnostics,
}

impl Project {
    /// The BASIC program among the inputs, if there is one.
    /// A tape's program counts if it holds source; with `may_be_loaded`, only if no program
    /// before it starts itself.
    pub fn basic(
        &self,
        may_be_loaded: bool,
        sources: &mut Sources,
    ) -> Result<Option<Basic>, LoadError> {
        for (index, (path, input)) in self.inputs.iter().enumerate() {
            match input {
                Input::Source(SourceKind::Basic, file) => {
                    // Only the other modules can tell that `draw_all` or `code1` is a label.
                    let labels = match self.inputs.len() {
                        1 => Vec::new(),
                        _ => self.link_others(index, Goal::default(), sources)?.image.symbols,
                    };
                    let (listing, diagnostics) = self.tokenise(*file, &labels, sources);
                    return match diagnostics.has_errors() {
                        true => Err(LoadError::Source(diagnostics)),
                        false => Ok(Some(Basic {
                            input: index,
                            listing,
                            tape: Tape::default(),
                            warnings: diagnostics,
                        })),
                    };
                }
                Input::Tape(blocks) => {
                    let first = programs(blocks).find(|(saved, _)| {
                        saved.holds_source() || may_be_loaded && saved.start.is_some()
                    });
                    if let Some((saved, end)) = first.filter(|(saved, _)| saved.holds_source()) {
                        let listing = saved.to_listing(&path.display().to_string(), sources)?;
                        return Ok(Some(Basic {
                            input: index,
                            listing,
                            tape: blocks.after(end),
                            warnings: Diagnostics::default(),
                        }));
                    }
                }
                _ => {}
            }
        }
        Ok(None)
    }

    pub(super) fn build_basic(
        &self,
        basic: &mut Basic,
        goal: Goal,
        sources: &mut Sources,
    ) -> Result<Products, LoadError> {
        let (options, machine, others) =
            self.cartridge_with(basic, goal, |_, modules| modules.basic_memory.clone(), sources)?;
        let target = if goal.raw { cartridge::Target::Code } else { cartridge::Target::Standalone };
        let mut products = cartridge::build(sources, &basic.listing, &options, machine, target);
        if products.diagnostics.has_errors() {
            return Ok(products);
        }
        link::join(&mut products, others);
        if let Some(entry) = &self.settings.entry {
            products.diagnostics.extend(link::set_entry(&mut products.image, entry).err());
        }
        Ok(products)
    }

    /// What the cartridge needs for `basic`: its options, and a machine with the
    /// tape in and the other inputs, also given back, built and loaded. The listing is given
    /// their labels.
    pub fn cartridge(
        &self,
        basic: &mut Basic,
        goal: Goal,
        sources: &mut Sources,
    ) -> Result<(cartridge::Options, Machine, Products), LoadError> {
        self.cartridge_with(basic, goal, memory_beside, sources)
    }

    /// `memory` gives BASIC's. A build leaves that to the tape's loader.
    fn cartridge_with(
        &self,
        basic: &mut Basic,
        goal: Goal,
        memory: fn(&Listing, &Image) -> Option<Range<usize>>,
        sources: &mut Sources,
    ) -> Result<(cartridge::Options, Machine, Products), LoadError> {
        let mut tape = basic.tape.clone();
        for (_, (_, input)) in self.others(basic.input) {
            if let Input::Tape(blocks) = input {
                tape.append(blocks);
            }
        }
        let mut others = self.link_others(basic.input, goal, sources)?;
        others.diagnostics.append(basic.warnings.clone());
        let mut machine = self.machine(self.model)?;
        let basic_memory = memory(&basic.listing, &others.image);
        machine.load(&Image { basic_memory, ..others.image.clone() })?;
        machine.insert_tape(tape);
        let mut assembler = self.assembler_options(None, goal);
        assembler.linking.externals.clone_from(&others.image.symbols);
        let basic_labels = cartridge::take_in_labels(&mut basic.listing, &others.image, sources);
        let forth = forth::Options {
            linked: others.image.clone(),
            basic_labels,
            ..self.forth_options(goal, sources)
        };
        let mut streams = BTreeMap::new();
        for (&stream, path) in &self.settings.streams {
            streams.insert(stream, read_if_there(path)?);
        }
        Ok((cartridge::Options { assembler, forth, streams }, machine, others))
    }

    fn tokenise(
        &self,
        file: FileId,
        labels: &[Symbol],
        sources: &Sources,
    ) -> (Listing, Diagnostics) {
        let mut diagnostics = Diagnostics::default();
        let defined = self.settings.defines.iter().map(|(name, _)| name.as_str());
        // These two take no operand, so nothing tells a label from them.
        let is_function = |name: &&str| ["rnd", "pi"].contains(&&*name.to_ascii_lowercase());
        let labels = labels.iter().map(|label| label.name.as_str());
        let text = sources.file(file).text();
        let is_used =
            |name: &&str| text.split(|it: char| !it.is_alphanumeric()).any(|it| it == *name);
        diagnostics.extend(labels.clone().filter(is_function).filter(is_used).map(|name| {
            let message = format!("in BASIC, `{name}` is the function and not the module's label");
            Diagnostic::new(Severity::Note, message).with_help("give the label another name")
        }));
        let labels = labels.filter(|name| !is_function(name));
        (
            Listing::tokenise(sources.file(file), defined.chain(labels), &mut diagnostics),
            diagnostics,
        )
    }

    /// The inputs but for the one at `index`.
    fn others(&self, index: usize) -> impl Iterator<Item = (usize, &(PathBuf, Input))> {
        self.inputs.iter().enumerate().filter(move |(other, _)| *other != index)
    }

    /// Builds the modules among those.
    fn link_others(
        &self,
        index: usize,
        goal: Goal,
        sources: &mut Sources,
    ) -> Result<Products, LoadError> {
        let mut modules = Vec::new();
        for (other, _) in
            self.others(index).filter(|(_, (_, input))| !matches!(input, Input::Tape(_)))
        {
            modules.extend(self.module(other, goal)?);
        }
        modules.extend(self.forth_module(goal, sources));
        let text = match &self.inputs[index].1 {
            Input::Source(_, file) => sources.file(*file).text(),
            _ => "",
        };
        let names = text.split(|it: char| !it.is_ascii_alphanumeric() && it != '_');
        let names = names.filter(|name| name.starts_with(char::is_alphabetic));
        let asked_for = BTreeSet::from_iter(names.map(String::from)).into_iter().collect();
        let options = link::Options { model: self.model, asked_for, ..Default::default() };
        match detection::link(sources, modules, &options) {
            others if others.diagnostics.has_errors() => Err(LoadError::Source(others.diagnostics)),
            others => Ok(others),
        }
    }
}

/// The memory that a tape would leave a plain BASIC program beside `modules`. One that holds source
/// has all of it, as under the cartridge.
fn memory_beside(listing: &Listing, modules: &Image) -> Option<Range<usize>> {
    /// In less than this beyond the program, a run cannot start.
    const CARTRIDGE_ROOM: usize = 384;
    let has_source = listing.holds(Language::Assembly) || listing.holds(Language::Forth);
    if has_source {
        return modules.basic_memory.clone();
    }
    let program: Vec<u8> = listing.lines.iter().flat_map(|listed| listed.line.to_bytes()).collect();
    let least = program.len() + listing.variables.len() + CARTRIDGE_ROOM;
    let basic = Some(BasicMain { program, variables: listing.variables.clone(), first_line: 0 });
    formats::basic_home(&Image { basic, ..modules.clone() }, 0)
        .ok()
        .flatten()
        .filter(|home| home.len() >= least)
}
