//! Optimises all the words that a program needs, callees before their callers, so that each call
//! knows its word's effect, registers and results.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::inst::{Inst, Operand, Reg, Regs};
use super::lower::{self, Setting, Signature};
use super::select::{self, Weights};
use super::survey::{Summary, Survey};
use super::unit::{Contents, Unit};
use super::{Context, Entry, Optimisation, arrange, peephole};
use crate::forth::ir::{Body, Convention, Passing, Symbol, WordId};
use crate::forth::optimise::graph::Exit;
use crate::forth::optimise::{self, Fact, Flat, Optimised, ResultFacts, Subject, Surroundings};
use crate::z80::isa::Shape as OperandShape;

/// For code that may run often, a byte is worth two T-states; more in each loop.
const HOT: Weights = Weights { time: 1.0, size: 2.0 };
const COLD: Weights = Weights { time: 1.0, size: 6.0 };
const SMALL: Weights = Weights { time: 1.0 / 4096.0, size: 1.0 };

/// What is remembered of optimised words from one generation to the next.
#[derive(Clone, Debug, Default)]
pub struct Knowledge {
    pub summaries: FxHashMap<WordId, Arc<Summary>>,
    pub signatures: FxHashMap<Symbol, Signature>,
    /// The code that never looks at IX, nor calls anything that does.
    pub stackless: FxHashSet<Symbol>,
}

impl Knowledge {
    /// Forgets what was assumed of the code for `symbol`, because it has other code now.
    pub fn forget_code(&mut self, symbol: Symbol) {
        self.signatures.remove(&symbol);
        self.stackless.remove(&symbol);
    }
}

struct Compiler<'a, 'b> {
    context: &'a mut Context<'b>,
    knowledge: &'a mut Knowledge,
    survey: Survey,
    units: FxHashMap<Symbol, Unit>,
}

/// The units of the words that could be optimised.
pub fn optimise(
    context: &mut Context<'_>,
    knowledge: &mut Knowledge,
    entries: &[Entry],
) -> FxHashMap<Symbol, Unit> {
    let survey = Survey::of(context, &mut knowledge.summaries, entries);
    let (order, wanted) =
        (survey.order.clone(), survey.wanted(context, &knowledge.summaries, entries));
    let mut compiler = Compiler { context, knowledge, survey, units: FxHashMap::default() };
    for word in order {
        let [by_registers, by_memory] = [Convention::Registers, Convention::Memory]
            .map(|how| wanted.contains(&Symbol::Word(word, how)));
        let has_failed = by_registers && compiler.compile(word, Convention::Registers).is_none();
        if by_memory || has_failed {
            compiler.compile(word, Convention::Memory);
        }
    }
    compiler.units
}

impl Compiler<'_, '_> {
    /// Whether `word` has code that takes registers.
    fn takes_registers(&self, word: WordId) -> bool {
        let symbol = Symbol::Word(word, Convention::Registers);
        match &self.context.words[word.index()] {
            found if let Body::Fixed { passing, .. } | Body::Gap { passing, .. } = found.body => {
                passing == Passing::Registers
                    && found.effect.is_some_and(|effect| effect.inputs.max(effect.outputs) <= 3)
            }
            _ => self.units.contains_key(&symbol) || self.context.address(symbol).is_some(),
        }
    }

    fn signature(&self, symbol: Symbol, caller: WordId) -> Signature {
        let Symbol::Word(word, _) = symbol else {
            return Signature { clobbers: Reg::A.into(), ..Signature::unknown(false) };
        };
        let is_open =
            self.knowledge.summaries.get(&word).is_none_or(|summary| summary.shape.is_open);
        let known = self.knowledge.signatures.get(&symbol);
        known.cloned().unwrap_or(Signature::unknown(is_open || word == caller))
    }

    fn compile(&mut self, word: WordId, convention: Convention) -> Option<()> {
        let symbol = Symbol::Word(word, convention);
        let summary = self.knowledge.summaries.get(&word)?.clone();
        let own = summary.flat.as_ref().filter(|_| !summary.is_plain)?;
        let is_wrapper = convention == Convention::Memory && self.takes_registers(word);
        let wrapper = Flat::calling(word);
        let flat = if is_wrapper { &wrapper } else { own };
        let is_recursive = !is_wrapper && flat.calls().any(|callee| callee == word);
        let mut pool = std::mem::take(&mut self.context.pool);
        let outcome = self.generate(symbol, flat, &summary, is_recursive, &mut pool);
        self.context.pool = pool;
        let (lines, signature) = outcome?;
        let name = &self.context.words[word.index()].name;
        let unit = Unit {
            symbol: Some(symbol),
            name: if is_wrapper { format!("({name})") } else { name.clone() },
            word: (!is_wrapper).then_some(word),
            contents: Contents::Lines(lines),
            expansions: flat.expansions.clone(),
        };
        if unit.instructions().all(|inst| self.ignores_data_stack(inst, symbol)) {
            self.knowledge.stackless.insert(symbol);
        }
        self.knowledge.signatures.insert(symbol, signature);
        self.units.insert(symbol, unit);
        let cells = summary.own_effect.map_or(0, optimise::cells_in_memory);
        if convention == Convention::Registers && cells > 0 {
            let area = Symbol::Arguments(word);
            self.units.insert(area, Unit::scratch(area, 2 * cells));
        }
        Some(())
    }

    fn generate(
        &self,
        symbol: Symbol,
        flat: &Flat,
        summary: &Summary,
        is_recursive: bool,
        pool: &mut crate::forth::ir::Pool,
    ) -> Option<(Vec<super::unit::Line>, Signature)> {
        let Symbol::Word(word, convention) = symbol else { return None };
        let favours_size = self.context.options.optimisation == Optimisation::Size;
        let shape_of = |word| super::survey::shape_of(&self.knowledge.summaries, word);
        let around = Surroundings {
            shape_of: &shape_of,
            execute_reach: self.survey.execute_reach,
            is_checked: self.context.options.stack_check.is_some(),
        };
        let convention_of = |callee| match callee == word && convention == Convention::Registers
            || self.takes_registers(callee)
        {
            true => Convention::Registers,
            false => Convention::Memory,
        };
        let is_reentered = is_recursive || summary.shape.is_open;
        let effect = summary.own_effect;
        let subject = Subject {
            word,
            flat,
            convention,
            effect,
            is_reentered,
            around: &around,
            convention_of: &convention_of,
        };
        let signature_of = |callee| self.signature(callee, word);
        let optimised = optimise::optimise(
            &subject,
            pool,
            &|callee| signature_of(callee).results,
            favours_size,
        )?;
        let results = returned_facts(&optimised, is_recursive);
        let is_hot = |depth: usize| !favours_size && (depth > 0 || self.survey.hot.contains(&word));
        let setting = Setting {
            runtime: self.context.runtime,
            signature_of: &signature_of,
            results: &results,
            is_hot: &is_hot,
            is_library: self.context.words[word.index()].span.is_none(),
        };
        let lowered = lower::lower(&optimised, &setting, pool)?;
        let weights = if favours_size {
            SMALL
        } else if is_hot(0) {
            HOT
        } else {
            COLD
        };
        let selection = select::select(
            &lowered,
            self.context.runtime,
            Symbol::Spills(word, convention),
            weights,
        )?;
        let lines = peephole::tidy(arrange::arrange(&selection, weights));
        let (reads, clobbers) =
            (selection.reads, if is_recursive { Regs::ALL } else { selection.clobbers });
        Some((lines, Signature { reads, clobbers, results, reenters: summary.shape.is_open }))
    }

    fn ignores_data_stack(&self, inst: &Inst, own: Symbol) -> bool {
        let is_index =
            |operand| matches!(operand, Operand::Indexed(_) | Operand::Other(OperandShape::Ix));
        !is_index(inst.1)
            && !is_index(inst.2)
            && inst.symbol().is_none_or(|symbol| match symbol {
                Symbol::Routine(number) => !self.context.runtime.routine(number).uses_data_stack,
                Symbol::Word(word, _) => match &self.context.words[word.index()].body {
                    Body::Steps(_) => symbol == own || self.knowledge.stackless.contains(&symbol),
                    Body::Gap { passing, uses, .. } => {
                        *passing == Passing::Registers && uses.is_empty()
                    }
                    Body::Fixed { passing, .. } => *passing == Passing::Registers,
                },
                Symbol::StackCheck(_) => false,
                _ => true,
            })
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
