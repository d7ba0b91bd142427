//! Sets Forth up in a machine: at first, again for each block, and afresh for `STACK` and `ORG`.

use super::code_store::CodeStore;
use crate::forth::dictionary::Workbench;
use crate::forth::fault::Outcome;
use crate::forth::library::{Library, skim};
use crate::forth::memory::Variable;
use crate::forth::vocabulary::{NumberSyntax, Rules};
use crate::source::{Sources, Span};
use crate::z80::Address;

/// Whether Forth has been set up yet.
#[derive(Clone, Copy, Debug)]
pub enum Beginning {
    /// With the origin that a leading `STACK` is about to ask for.
    ToCome(Option<Address>),
    Made,
}

impl Beginning {
    /// Where the first word is `STACK`, starts there, so that no other memory is ever touched.
    pub fn foresee(&mut self, rules: &Rules, sources: &Sources, texts: &[Span]) {
        if let Self::ToCome(origin) = self
            && rules.guest
        {
            let texts: Vec<&str> = texts.iter().map(|&text| sources.text(text)).collect();
            *origin = skim::leading_stack(&texts.join("\n")).map(|top| Address(top) + 1);
        }
    }

    /// Makes the machine ready for Forth. Says whether Forth is a guest that has come back to it.
    pub fn enter(
        &mut self,
        machine_stack: Address,
        code: &mut CodeStore,
        library: &mut Library,
        bench: &mut Workbench,
    ) -> Outcome<bool> {
        match *self {
            Self::ToCome(foreseen) => {
                let usual = bench.options.dictionary_start;
                let mut start = |origin| start_at(origin, machine_stack, code, library, bench);
                // If a foreseen start is impossible, the `STACK` will say so in its own place.
                if foreseen.is_none() || start(foreseen).is_err() {
                    start(usual)?;
                }
                *self = Self::Made;
                Ok(false)
            }
            Self::Made if bench.options.rules().guest => {
                if bench.memory.reenter(bench.machine, machine_stack)? {
                    code.lose_workspace();
                }
                Ok(true)
            }
            Self::Made => Ok(false),
        }
    }
}

/// Makes the cells that `headers/fig.fs` gives `FORTH` those of the first wordlist.
fn start_forth_vocabulary(library: &mut Library, bench: &mut Workbench) -> Outcome {
    let head = library.variable("forth-field", bench)? + 4;
    bench.memory.note_variable(Variable::Latest.name(), head);
    for (name, value) in [("context", head), ("current", head), ("voc-link", head + 2)] {
        let variable = library.variable(name, bench)?;
        bench.machine.poke_word(variable, value.0);
    }
    if bench.dictionary.headers().is_some() {
        let forth = library.word("forth", bench)?;
        bench.set_root(forth)?;
    }
    if bench.options.resident {
        // So the variables lie together, and each data field is there before its header is wanted.
        library.compile_own_layers(bench)?;
    }
    Ok(())
}

/// Starts an empty dictionary and stack, as `STACK` and `ORG` do.
pub fn start_at(
    origin: Option<Address>,
    machine_stack: Address,
    code: &mut CodeStore,
    library: &mut Library,
    bench: &mut Workbench,
) -> Outcome {
    bench.memory.restart(bench.machine, origin, machine_stack)?;
    bench.dictionary.restart();
    library.restart();
    *code = CodeStore::default();
    add_first_variables(library, bench)?;
    bench.memory.set_here(bench.machine, bench.memory.plan().origin + bench.options.padding);
    bench.memory.stack().mark_ends(bench.machine);
    Ok(())
}

/// Makes the variables that are there before any word has asked for them.
pub fn add_first_variables(library: &mut Library, bench: &mut Workbench) -> Outcome {
    use Variable::{Base, ExitSp, Here, Latest, SavedStack, Stream};
    let rules = bench.options.rules();
    // A saved dictionary relies on this order.
    let variables = [ExitSp, Base, Here, Latest, Stream, SavedStack];
    let needed = match (rules.guest, rules.headers) {
        (true, _) => &variables[..],
        (false, Some(_)) if !rules.is_fig => &variables[..4],
        (false, _) => &variables[..3],
    };
    for variable in needed {
        library.word(variable.name(), bench)?;
    }
    if rules.is_fig {
        start_forth_vocabulary(library, bench)?;
    }
    if rules.numbers == NumberSyntax::Pointed {
        // A number sets it before any word has asked for it.
        library.word(Variable::Places.name(), bench)?;
    }
    Ok(())
}
