//! The steps from blocks to an image.

use rustc_hash::FxHashSet;

use super::binding::bind;
use super::blocks::Blocks;
use super::lowering::lower;
use super::scanning::scan;
use super::script::{Action, LAYING, Script};
use super::starting::write_start;
use super::storage::Plan;
use super::{fixed, refusals};
use crate::forth::backend::{self, EmptyStack, EntryPoint, Generator, Optimisation, StackCheck};
use crate::forth::definition::fill_in_assembly;
use crate::forth::dictionary::Workbench;
use crate::forth::emulation::{CodeArea, add_first_variables, describe};
use crate::forth::fault::{Exception, Outcome};
use crate::forth::ir::WordId;
use crate::forth::library::Library;
use crate::forth::memory::opcode::{CALL, JUMP, instruction};
use crate::forth::options::{BasicUse, Compilation, Host};
use crate::forth::outer::Forth;
use crate::forth::ship::{check_starts_empty, house, listing_with_inlined};
use crate::forth::vocabulary::{OuterReturn, Throw};
use crate::image::{Area, Segment, Symbol, SymbolKind};
use crate::z80::Address;

/// Where a program is first made, to find its size, and the room that its cells have there.
const TRIAL: Area = 0x4000..0x6000;

/// Builds the program, unless its dictionary is better made at build time.
pub fn build(
    forth: &mut Forth,
    host: &mut Host,
    blocks: &Blocks,
    basic: &BasicUse,
) -> Outcome<Option<Compilation>> {
    let script = match forth.amend(host, |library, bench| scan(blocks, library, bench)) {
        // The interpreter finds the same fault, and any before it.
        Err(_) if blocks.are_files => return Ok(None),
        script => script?,
    };
    match (fixed::need(&script, blocks), fixed::obstacle(&script, blocks)) {
        (Some((what, place)), Some(obstacle)) => {
            let message = format!("{what} needs a dictionary that can be fixed at build time");
            let error = Exception::new(Throw::UNSUPPORTED, message).at(place);
            let error = error.with_note(format!("this program's cannot be, since {obstacle}"));
            return Err(error.with_help("`usrc run` can run it").into());
        }
        (need, None) if need.is_some() || fixed::is_preferred(&script, blocks) => return Ok(None),
        _ => {}
    }
    let bindings = bind(&script, blocks);
    let faults = refusals::faults(&script, &bindings);
    if !faults.is_empty() {
        let names = script.sites.iter().map(|site| &site.name);
        return Err(forth.report(host, names, faults));
    }
    let program = Program { script: &script, plan: &Plan::new(&script, &bindings), blocks, basic };
    forth.amend(host, |library, bench| program.housed(library, bench).map(Some))
}

struct Program<'a> {
    script: &'a Script,
    plan: &'a Plan<'a>,
    blocks: &'a Blocks,
    basic: &'a BasicUse,
}

impl Program<'_> {
    /// The code depends on where it is, so it is made again until it fits the room that it has.
    fn housed(&self, library: &mut Library, bench: &mut Workbench) -> Outcome<Compilation> {
        let stacks = self.script.actions().filter_map(|action| match *action {
            Action::Stack(top, _) => Some(usize::from(top)..usize::from(top) + 1),
            _ => None,
        });
        let dictionaries: Vec<Area> = stacks.collect();
        let grows = self.script.uses_any(&LAYING) || self.script.uses_any(&["H", "HERE"]);
        let size = |made: &Compilation| made.image.segments[0].bytes.len();
        let (mut trial, may_underflow) = self.make(TRIAL, TRIAL.len(), false, library, bench)?;
        if may_underflow {
            (trial, _) = self.make(TRIAL, TRIAL.len(), true, library, bench)?;
        }
        let (mut len, cells) = (size(&trial), bench.memory.plan().system_in_use().len());
        loop {
            let start = house(len, &dictionaries, grows, self.basic, bench.sources)?.index();
            let (made, _) = self.make(start..start + len, cells, may_underflow, library, bench)?;
            if size(&made) <= len {
                return Ok(made);
            }
            len = size(&made);
        }
    }

    /// Makes the program for `housed`: this many bytes of `cells`, the entrances, and the code.
    /// Says too whether a block may take cells that it has not made.
    fn make(
        &self,
        housed: Area,
        cells: usize,
        is_checked: bool,
        library: &mut Library,
        bench: &mut Workbench,
    ) -> Outcome<(Compilation, bool)> {
        bench.memory.house_variables(housed.start..housed.start + cells);
        library.restart();
        add_first_variables(library, bench)?;
        let lowered = lower(self.script, self.plan, self.basic, library, bench)?;
        if let [only] = lowered.blocks[..] {
            check_starts_empty(only, bench.dictionary)?;
        }
        let mut used = self.script.actions().filter_map(Action::used);
        let has_returns = used.any(|used| OuterReturn::named(self.script.name(used)).is_some());
        let afresh = write_start(&housed, self.basic, has_returns, library, bench)?;
        let entrances = self.entrances(&lowered.blocks, library, bench)?;

        let empty = EmptyStack::In(library.variable("empty-stack", bench)?);
        let stack_check =
            is_checked.then_some(StackCheck { empty, handler: library.word("no-room", bench)? });
        let optimisation = bench.options.optimisation;
        let options = backend::Options { optimisation, stack_check, ..Default::default() };
        let mut called: Vec<WordId> = entrances.iter().flatten().map(|&(_, word)| word).collect();
        called.push(afresh);
        called.sort();
        called.dedup();
        let reached = bench.dictionary.closure_without(called.clone(), &FxHashSet::default());
        // As in the cartridge's dictionary, each word gets code of its own for a map to show.
        let shown = reached[called.len()..]
            .iter()
            .copied()
            .filter(|&word| optimisation != Optimisation::Size && bench.dictionary.is_users(word));
        let entries = called.iter().copied().map(EntryPoint::Once);
        let entries: Vec<EntryPoint> = entries.chain(shown.map(EntryPoint::Word)).collect();

        let variables = bench.memory.plan().system_in_use();
        let (start, first) = (Address(variables.start as u16), Address(variables.end as u16));
        let entrances_len = 3 * entrances.iter().map(Vec::len).sum::<usize>() as u16;
        let (origin, mut generator) = (first + entrances_len, Generator::default());
        let mut code = generator.generate(bench.dictionary.words(), &entries, origin, &options)?;
        fill_in_assembly(&mut code, origin, &generator, bench)?;

        let mut made = Compilation::default();
        let mut bytes = bench.machine.read(start, variables.len());
        for entrance in &entrances {
            made.blocks.push(start + bytes.len() as u16);
            let entry = |word| code.entries[called.partition_point(|&other| other < word)];
            bytes.extend(entrance.iter().flat_map(|&(op, word)| instruction(op, entry(word))));
        }
        bytes.extend(&code.bytes);
        made.noting_start = made.blocks.pop_if(|_| self.blocks.keeps_variable);
        let image = &mut made.image;
        image.entry = made.blocks.pop_if(|_| self.blocks.are_files);
        image.model = bench.options.model;
        image
            .segments
            .push(Segment { name: Some("Forth code".into()), ..Segment::new(start, bytes) });
        let kind = SymbolKind::Word { size: entrances_len };
        image.symbols.push(Symbol::new("(entry)", first.0, kind, None));
        let mut area = CodeArea::default();
        area.note(&code);
        describe(image, area, bench.dictionary, bench.memory, bench.machine);
        image.symbols.extend(lowered.symbols);
        let listing = || listing_with_inlined(image, bench.sources, &reached, bench.dictionary);
        made.listing = bench.options.listing.then(listing);
        let may_take = |&block: &WordId| generator.effect(block).is_none_or(|it| it.inputs > 0);
        Ok((made, lowered.blocks.iter().any(may_take)))
    }

    /// Each way in, as instructions that have a word for their operand.
    fn entrances(
        &self,
        blocks: &[WordId],
        library: &mut Library,
        bench: &mut Workbench,
    ) -> Outcome<Vec<Vec<(u8, WordId)>>> {
        let are_files = self.blocks.are_files;
        let open = library.word(if are_files { "open-files" } else { "open-built" }, bench)?;
        let close = if self.plan.has_dictionary { "close-dictionary" } else { "close-built" };
        let close = library.word(close, bench)?;
        let entrance = |run: &[WordId]| {
            let calls = [open].into_iter().chain(run.iter().copied()).map(|word| (CALL, word));
            calls.chain([(JUMP, close)]).collect()
        };
        let mut all: Vec<_> =
            blocks.chunks(if are_files { usize::MAX } else { 1 }).map(entrance).collect();
        if self.blocks.keeps_variable {
            all.push(vec![(JUMP, library.word("note-start", bench)?)]);
        }
        Ok(all)
    }
}
