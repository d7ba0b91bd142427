//! Takes one word through the stages: a graph of cells, one of bytes, instructions, their order.

use rustc_hash::FxHashMap;

use crate::forth::backend::inst::{Reg, Regs};
use crate::forth::backend::lower::{self, Setting};
use crate::forth::backend::runtime::Runtime;
use crate::forth::backend::select::{self, Effort, Weights};
use crate::forth::backend::signature::Signature;
use crate::forth::backend::unit::{Contents, Line, Unit};
use crate::forth::backend::{arrange, peephole};
use crate::forth::ir::{Body, Convention, Passing, Pool, Symbol, Word, WordId};
use crate::forth::optimise::{
    self, CallGraph, Flat, Optimised, Subject, Summaries, Summary, Surroundings,
};

/// In code that may run often a byte is worth two T-states, and fewer in each loop.
const HOT: Weights = Weights { time: 1.0, size: 2.0 };
const COLD: Weights = Weights { time: 1.0, size: 6.0 };
const SMALL: Weights = Weights { time: 1.0 / 4096.0, size: 1.0 };

/// What is settled before the first word is compiled.
pub struct Premises<'a> {
    pub words: &'a [Word],
    pub call_graph: &'a CallGraph,
    pub summaries: &'a Summaries,
    pub runtime: &'a Runtime,
    /// The greatest reach of a word that EXECUTE might call.
    pub execute_reach: u8,
    pub is_checked: bool,
    pub favours_size: bool,
    pub effort: Effort,
}

pub struct UnitMaker<'a> {
    premises: Premises<'a>,
    signatures: &'a mut FxHashMap<Symbol, Signature>,
    units: FxHashMap<Symbol, Unit>,
}

/// One way into a word, and the steps that it takes.
struct Job<'a> {
    word: WordId,
    convention: Convention,
    flat: &'a Flat,
    summary: &'a Summary,
    is_recursive: bool,
}

impl<'a> UnitMaker<'a> {
    pub fn new(premises: Premises<'a>, signatures: &'a mut FxHashMap<Symbol, Signature>) -> Self {
        Self { premises, signatures, units: FxHashMap::default() }
    }

    pub fn into_units(self) -> FxHashMap<Symbol, Unit> {
        self.units
    }

    /// Whether `word` has code that takes registers.
    fn takes_registers(&self, word: WordId) -> bool {
        let found = &self.premises.words[word.index()];
        match found.body {
            Body::Steps(_) => {
                self.signatures.contains_key(&Symbol::Word(word, Convention::Registers))
            }
            Body::Fixed { passing, .. } | Body::Gap { passing, .. } => {
                passing == Passing::Registers
                    && found.effect.is_some_and(|effect| optimise::cells_in_memory(effect) == 0)
            }
        }
    }

    fn signature(&self, symbol: Symbol, caller: WordId) -> Signature {
        let Symbol::Word(word, _) = symbol else {
            return Signature { clobbers: Reg::A.into(), ..Signature::unknown(false) };
        };
        let reenters = word == caller || self.premises.summaries.stack_use(word).is_open;
        self.signatures.get(&symbol).cloned().unwrap_or(Signature::unknown(reenters))
    }

    /// Adds the unit for one way into `word`. `None` if it needs plain code.
    pub fn compile(&mut self, word: WordId, convention: Convention, pool: &mut Pool) -> Option<()> {
        let summary = self.premises.summaries.get(word)?;
        let own = summary.flat.as_ref().filter(|_| !summary.is_plain)?;
        let is_wrapper = convention == Convention::Memory && self.takes_registers(word);
        let flat = if is_wrapper { &Flat::calling(word) } else { own };
        let is_recursive = !is_wrapper && summary.is_recursive;
        let job = Job { word, convention, flat, summary, is_recursive };
        let (lines, signature) = self.generate(&job, pool)?;
        let (symbol, name) =
            (Symbol::Word(word, convention), &self.premises.words[word.index()].name);
        let unit = Unit {
            symbol,
            name: if is_wrapper { format!("({name})") } else { name.clone() },
            word: (!is_wrapper).then_some(word),
            contents: Contents::Lines(lines),
            expansions: flat.expansions.clone(),
        };
        self.signatures.insert(symbol, signature);
        self.units.insert(symbol, unit);
        let cells = summary.own_effect.map_or(0, optimise::cells_in_memory);
        if convention == Convention::Registers && cells > 0 {
            let area = Symbol::Arguments(word);
            self.units.insert(area, Unit::scratch(area, 2 * cells));
        }
        Some(())
    }

    fn simplify(&self, job: &Job<'_>, pool: &mut Pool) -> Option<Optimised> {
        let Job { word, convention, flat, summary, is_recursive } = *job;
        let around = Surroundings {
            stack_use_of: &|word| self.premises.summaries.stack_use(word),
            execute_reach: self.premises.execute_reach,
            is_checked: self.premises.is_checked,
        };
        let convention_of = |callee| match self.takes_registers(callee) {
            true => Convention::Registers,
            false if callee == word => convention,
            false => Convention::Memory,
        };
        let subject = Subject {
            word,
            flat,
            convention,
            effect: summary.own_effect,
            is_reentered: is_recursive || summary.stack_use.is_open,
            around: &around,
            convention_of: &convention_of,
        };
        optimise::optimise(
            &subject,
            pool,
            &|callee| self.signature(callee, word).results,
            self.premises.favours_size,
        )
    }

    fn generate(&self, job: &Job<'_>, pool: &mut Pool) -> Option<(Vec<Line>, Signature)> {
        let optimised = self.simplify(job, pool)?;
        let results = optimised.returned_facts(job.is_recursive);
        let is_hot = |depth: usize| {
            !self.premises.favours_size && (depth > 0 || self.premises.call_graph.is_hot(job.word))
        };
        let setting = Setting {
            runtime: self.premises.runtime,
            signature_of: &|callee| self.signature(callee, job.word),
            results: &results,
            is_hot: &is_hot,
            is_library: self.premises.words[job.word.index()].span.is_none(),
        };
        let lowered = lower::lower(&optimised, &setting, pool)?;
        let weights = match (self.premises.favours_size, is_hot(0)) {
            (true, _) => SMALL,
            (false, true) => HOT,
            (false, false) => COLD,
        };
        let selection = select::select(
            &lowered,
            self.premises.runtime,
            Symbol::Spills(job.word, job.convention),
            weights,
            self.premises.effort,
        )?;
        let lines = peephole::tidy(arrange::arrange(&selection, weights));
        let clobbers = if job.is_recursive { Regs::ALL } else { selection.clobbers };
        Some((
            lines,
            Signature {
                reads: selection.reads,
                clobbers,
                results,
                reenters: job.summary.stack_use.is_open,
            },
        ))
    }
}
