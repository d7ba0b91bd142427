//! Optimises all the words that a program needs, callees before their callers, so that each call
//! knows its word's effect, registers and results.

use rustc_hash::FxHashMap;

use super::inst::{Reg, Regs};
use super::lower::{self, Setting, Signature};
use super::select::{self, Effort, Weights};
use super::survey::{self, Summaries, Summary, Survey};
use super::unit::{Contents, Line, Unit};
use super::{Context, Entry, Optimisation, arrange, peephole};
use crate::forth::ir::{Body, Convention, Passing, Pool, Symbol, WordId};
use crate::forth::optimise::graph::Exit;
use crate::forth::optimise::{self, Fact, Flat, Optimised, ResultFacts, Subject, Surroundings};

/// In code that may run often a byte is worth two T-states, and fewer in each loop.
const HOT: Weights = Weights { time: 1.0, size: 2.0 };
const COLD: Weights = Weights { time: 1.0, size: 6.0 };
const SMALL: Weights = Weights { time: 1.0 / 4096.0, size: 1.0 };

/// What is remembered of optimised words from one generation to the next.
#[derive(Clone, Debug, Default)]
pub struct Knowledge {
    pub summaries: Summaries,
    /// Only for code that is optimised and in memory.
    pub signatures: FxHashMap<Symbol, Signature>,
    /// How many steps there have been to optimise.
    steps: usize,
}

struct Compiler<'a, 'b> {
    context: &'a mut Context<'b>,
    knowledge: &'a mut Knowledge,
    survey: Survey,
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

/// The units of the words that could be optimised.
pub fn optimise(
    context: &mut Context<'_>,
    knowledge: &mut Knowledge,
    entries: &[Entry],
) -> FxHashMap<Symbol, Unit> {
    let survey = Survey::of(context, &mut knowledge.summaries, entries);
    let (order, wanted) =
        (survey.order.clone(), survey::wanted(context, &knowledge.summaries, entries));
    let size = |symbol: &Symbol| match symbol {
        Symbol::Word(word, _) => Some(knowledge.summaries.get(word)?.flat.as_ref()?.steps.len()),
        _ => None,
    };
    knowledge.steps += wanted.iter().filter_map(size).sum::<usize>();
    let mut compiler = Compiler { context, knowledge, survey, units: FxHashMap::default() };
    for word in order {
        let is_wanted = |how| wanted.contains(&Symbol::Word(word, how));
        let has_failed = is_wanted(Convention::Registers)
            && compiler.compile(word, Convention::Registers).is_none();
        if is_wanted(Convention::Memory) || has_failed {
            compiler.compile(word, Convention::Memory);
        }
    }
    compiler.units
}

impl Compiler<'_, '_> {
    /// Whether `word` has code that takes registers.
    fn takes_registers(&self, word: WordId) -> bool {
        let found = &self.context.words[word.index()];
        match found.body {
            Body::Steps(_) => {
                self.knowledge.signatures.contains_key(&Symbol::Word(word, Convention::Registers))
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
        let reenters = word == caller || survey::shape_of(&self.knowledge.summaries, word).is_open;
        self.knowledge.signatures.get(&symbol).cloned().unwrap_or(Signature::unknown(reenters))
    }

    fn compile(&mut self, word: WordId, convention: Convention) -> Option<()> {
        let summary = self.knowledge.summaries.get(&word)?.clone();
        let own = summary.flat.as_ref().filter(|_| !summary.is_plain)?;
        let is_wrapper = convention == Convention::Memory && self.takes_registers(word);
        let flat = if is_wrapper { &Flat::calling(word) } else { own };
        let is_recursive = !is_wrapper && summary.is_recursive;
        let mut pool = std::mem::take(&mut self.context.pool);
        let outcome = self
            .generate(&Job { word, convention, flat, summary: &summary, is_recursive }, &mut pool);
        self.context.pool = pool;
        let (lines, signature) = outcome?;
        let (symbol, name) =
            (Symbol::Word(word, convention), &self.context.words[word.index()].name);
        let unit = Unit {
            symbol,
            name: if is_wrapper { format!("({name})") } else { name.clone() },
            word: (!is_wrapper).then_some(word),
            contents: Contents::Lines(lines),
            expansions: flat.expansions.clone(),
        };
        self.knowledge.signatures.insert(symbol, signature);
        self.units.insert(symbol, unit);
        let cells = summary.own_effect.map_or(0, optimise::cells_in_memory);
        if convention == Convention::Registers && cells > 0 {
            let area = Symbol::Arguments(word);
            self.units.insert(area, Unit::scratch(area, 2 * cells));
        }
        Some(())
    }

    fn favours_size(&self) -> bool {
        self.context.options.optimisation == Optimisation::Size
    }

    fn simplify(&self, job: &Job<'_>, pool: &mut Pool) -> Option<Optimised> {
        let Job { word, convention, flat, summary, is_recursive } = *job;
        let around = Surroundings {
            shape_of: &|word| survey::shape_of(&self.knowledge.summaries, word),
            execute_reach: self.survey.execute_reach,
            is_checked: self.context.options.stack_check.is_some(),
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
            is_reentered: is_recursive || summary.shape.is_open,
            around: &around,
            convention_of: &convention_of,
        };
        optimise::optimise(
            &subject,
            pool,
            &|callee| self.signature(callee, word).results,
            self.favours_size(),
        )
    }

    fn generate(&self, job: &Job<'_>, pool: &mut Pool) -> Option<(Vec<Line>, Signature)> {
        let optimised = self.simplify(job, pool)?;
        let results = returned_facts(&optimised, job.is_recursive);
        let is_hot = |depth: usize| {
            !self.favours_size() && (depth > 0 || self.survey.hot.contains(&job.word))
        };
        let setting = Setting {
            runtime: self.context.runtime,
            signature_of: &|callee| self.signature(callee, job.word),
            results: &results,
            is_hot: &is_hot,
            is_library: self.context.words[job.word.index()].span.is_none(),
        };
        let lowered = lower::lower(&optimised, &setting, pool)?;
        let weights = match (self.favours_size(), is_hot(0)) {
            (true, _) => SMALL,
            (false, true) => HOT,
            (false, false) => COLD,
        };
        let selection = select::select(
            &lowered,
            self.context.runtime,
            Symbol::Spills(job.word, job.convention),
            weights,
            Effort::for_steps(self.knowledge.steps),
        )?;
        let lines = peephole::tidy(arrange::arrange(&selection, weights));
        let clobbers = if job.is_recursive { Regs::ALL } else { selection.clobbers };
        Some((
            lines,
            Signature {
                reads: selection.reads,
                clobbers,
                results,
                reenters: job.summary.shape.is_open,
            },
        ))
    }
}

/// What callers may assume of the results. A word that calls itself has assumed nothing.
fn returned_facts(optimised: &Optimised, is_recursive: bool) -> ResultFacts {
    let returns = optimised.graph.blocks.iter().filter_map(|block| match &block.exit {
        Exit::Return(values) => Some(
            values
                .iter()
                .map(|value| if is_recursive { Fact::ANY } else { optimised.facts[value.index()] })
                .collect(),
        ),
        _ => None,
    });
    returns
        .reduce(|all: ResultFacts, more: ResultFacts| {
            all.iter().zip(more).map(|(fact, other)| fact.or(other)).collect()
        })
        .unwrap_or_default()
}
