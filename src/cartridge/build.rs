//! Builds a mixed program.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::effects::{Effects, Name, effects_of};
use super::flow::Flow;
use super::footprint::Footprint;
use super::memory;
use super::options::{Options, Target};
use super::program::{Program, StatementId};
use super::rehearsal::{Outcome, Script};
use super::settled::Settlement;
use super::standalone::Standalone;
use super::statement::Invocation;
use crate::basic::sysvars::{CHANNELS, FRAMES, LAST_K};
use crate::basic::{Keyword, Listing};
use crate::forth::Optimisation;
use crate::image::{Dictionary, Image};
use crate::link::Products;
use crate::machine::Machine;
use crate::source::{Diagnostic, Sources};

/// Builds `listing`, running what it must of the BASIC on the freshly started `machine`.
pub fn build(
    sources: &mut Sources,
    listing: &Listing,
    options: &Options,
    machine: Machine,
    target: Target,
) -> Products {
    let program = Arc::new(Program::new(listing));
    let (effects, flow) = (effects_of(&program, sources), Flow::of(&program));
    let kinds: &[Invocation] = match target {
        Target::Code => &[Invocation::Assemble, Invocation::Loader, Invocation::Forth],
        Target::Standalone => &[Invocation::Assemble, Invocation::Loader],
    };
    let mut wanted: Vec<_> = kinds.iter().flat_map(|&kind| program.invocations(kind)).collect();
    wanted.sort_unstable();
    let once = if target == Target::Standalone { &wanted[..] } else { &[] };
    let settlement = Settlement::of(&program, &effects, &flow, &wanted, once);
    let to_the_end = target == Target::Code && wanted.iter().any(|&id| flow.following(id)[id]);
    let script = Script {
        target,
        program: &program,
        effects: &effects,
        flow: &flow,
        settlement: &settlement,
        wanted: &wanted,
        to_the_end,
        stand_in: 1,
    };
    let built = script.rehearse(options.clone(), sources, machine.clone()).and_then(
        |(mut products, outcomes)| {
            match target {
                _ if products.diagnostics.has_errors() => {}
                Target::Code => check_dictionary(script, options, sources, machine, &mut products)?,
                Target::Standalone => {
                    let standalone = Standalone {
                        program: &program,
                        footprint: Footprint { program: &program, effects: &effects, flow: &flow },
                        outcomes: &outcomes,
                        machine: &machine,
                        imported: imported_dictionary(
                            script, &outcomes, options, sources, &machine,
                        )?,
                    };
                    if options.forth.tests {
                        program.check_no_stray_test(sources)?;
                    }
                    check_only_let_invokes(&program, &effects)?;
                    standalone.complete(&mut products, options, sources)?;
                }
            }
            Ok(products)
        },
    );
    built.unwrap_or_else(|error| {
        let mut products = Products::default();
        products.diagnostics.push(error);
        products
    })
}

/// The cartridge takes over after an INPUT or READ of its variables too.
fn check_only_let_invokes(program: &Program, effects: &[Effects]) -> Result<(), Diagnostic> {
    for (id, statement) in program.statements.iter().enumerate() {
        let has_source = |invocation: &Invocation| match invocation {
            Invocation::Assemble => !program.assembly.is_empty(),
            _ => !program.forth_block(id).is_empty(),
        };
        let is_input = matches!(statement.command(), Some(Keyword::Input | Keyword::Read));
        let is_set = |invocation: &Invocation| {
            is_input && effects[id].writes.contains(&Name::Number(invocation.variable().into()))
        };
        let invoked = [Invocation::Assemble, Invocation::Forth].into_iter().filter(is_set);
        if let Some(name) = invoked.filter(has_source).map(Invocation::variable).next() {
            let message = format!("in a built program, only LET can hand over by `{name}`");
            let help = format!("use another variable here, and then `LET {name}=1`");
            return Err(Diagnostic::error(message).at(statement.span).with_help(help));
        }
    }
    Ok(())
}

/// What a rehearsal has otherwise than the first, to show whether the assembly depends on it.
#[derive(Clone, Copy)]
enum Variation {
    BasicMoved,
    Later,
    DictionaryMoved,
    OtherSizes,
}

/// The run's dictionary, if the assembly depends on its addresses. It may not depend on where
/// BASIC's variables are, nor on what Forth has read of the clock or the keys.
fn imported_dictionary(
    script: Script<'_>,
    outcomes: &BTreeMap<StatementId, Outcome>,
    options: &Options,
    sources: &mut Sources,
    machine: &Machine,
) -> Result<Option<Dictionary>, Diagnostic> {
    const MOVE: u16 = 77;
    if outcomes.is_empty() {
        return Ok(None);
    }
    let dictionary = outcomes.values().find_map(|it| it.dictionary);
    let mut first_changed = |variation| {
        let (mut options, mut machine) = (options.clone(), machine.clone());
        let forth = &mut options.forth;
        forth.dictionary_start = dictionary.map(|it| it.start);
        match variation {
            Variation::BasicMoved => {
                let basic_memory = Some((CHANNELS + MOVE).index()..memory::ramtop(&machine) + 1);
                machine.load(&Image { basic_memory, ..Image::default() })?;
            }
            _ if dictionary.is_none() => return Ok(None),
            Variation::Later => {
                machine.write(FRAMES, &[0x5B, 0x37, 1]);
                machine.poke(LAST_K, b'k');
            }
            Variation::DictionaryMoved => forth.padding = MOVE,
            Variation::OtherSizes if forth.optimisation == Optimisation::None => {
                forth.optimisation = Optimisation::Speed;
            }
            Variation::OtherSizes => forth.optimisation = Optimisation::None,
        }
        let others = script.rehearse(options, sources, machine).unwrap_or_default().1;
        let is_changed = |(id, own): &(&StatementId, &Outcome)| {
            others.get(id).is_some_and(|it| (&it.code, &it.labels) != (&own.code, &own.labels))
        };
        Ok::<_, Diagnostic>(outcomes.iter().find(is_changed).map(|(&id, _)| id))
    };
    for (variation, cause) in [
        (Variation::BasicMoved, "where BASIC is"),
        (Variation::Later, "the frame counter or the last key"),
    ] {
        if let Some(id) = first_changed(variation)? {
            let message =
                format!("this assembly cannot be fixed at build time: it depends on {cause}");
            let error = Diagnostic::error(message).at(script.program.statements[id].span);
            return Err(error.with_help("pass the value at run time, with POKE or USR"));
        }
    }
    let is_imported = first_changed(Variation::DictionaryMoved)?.is_some()
        || first_changed(Variation::OtherSizes)?.is_some();
    Ok(dictionary.filter(|_| is_imported))
}

/// Where Forth read unsettled variables, sees that other values give the same dictionary.
fn check_dictionary(
    script: Script<'_>,
    options: &Options,
    sources: &mut Sources,
    machine: Machine,
    products: &mut Products,
) -> Result<(), Diagnostic> {
    let Some(forth) = script.program.invocations(Invocation::Forth).next() else { return Ok(()) };
    let is_guessed = |name: &&Name| {
        matches!(name, Name::Number(_) | Name::Text(_))
            && script.settlement.unsettled.contains_key(name)
    };
    let Some(name) = script.effects[forth].reads.iter().find(is_guessed) else { return Ok(()) };
    let (other, _) =
        Script { stand_in: 2, ..script }.rehearse(options.clone(), sources, machine)?;
    if other.image.segments != products.image.segments {
        let message = format!("the dictionary cannot be fixed at build time: it depends on {name}");
        products
            .diagnostics
            .push(Diagnostic::error(message).at(script.program.statements[forth].span));
    }
    Ok(())
}
