//! REPT, IRP, DUP and WHILE.

use super::bodies::read_body;
use super::frames::{Feed, Frame};
use super::reader::Reader;
use super::repetition::Repetition;
use crate::asm::dialect::Directive;
use crate::asm::errors::{Fallible, bad_macro};
use crate::asm::expand::{Arguments, Body, Parameters, Replay, split_arguments};
use crate::asm::layout::Layout;
use crate::asm::listing::Listing;
use crate::asm::report::Log;
use crate::asm::symbols::Symbols;
use crate::asm::text::{Kind, NameId, Operands, Statement};
use crate::asm::values::{Calculator, Values};

/// A repeat whose body has not been read.
pub struct Repeat<'s> {
    operands: Operands<'s>,
    parameters: Vec<NameId>,
    arguments: Arguments,
    /// An error here waits until the body has been passed over.
    repetition: Fallible<Repetition>,
}

impl<'s> Repeat<'s> {
    pub fn new(
        kind: Directive,
        operands: Operands<'s>,
        calculator: &mut Calculator<'_, '_>,
        layout: &Layout,
    ) -> Self {
        let (mut parameters, mut arguments) = (Vec::new(), Arguments::default());
        let repetition = match (kind, operands.tokens) {
            (Directive::ForEach, [name, comma, list @ ..])
                if name.kind == Kind::Word && comma.kind == Kind::Comma =>
            {
                parameters.push(calculator.names().key(name.name));
                arguments = split_arguments(operands.statement, list, false, None);
                Ok(Repetition::times(arguments.len() as i64, operands))
            }
            (Directive::ForEach, _) => {
                Err(bad_macro(operands.whole(), "IRP takes a name and a list of arguments"))
            }
            _ => Repetition::read(kind, operands, calculator, layout),
        };
        Self { operands, parameters, arguments, repetition }
    }

    /// Reads the body, and begins the first round.
    pub fn begin(
        self,
        reader: &mut Reader,
        symbols: &mut Symbols,
        values: &mut Values<'_>,
        layout: &Layout,
        listing: &mut Listing,
        log: &mut Log,
    ) -> Fallible {
        let body = Body::new(Parameters::Named(self.parameters), false);
        let body =
            read_body(body, self.operands, reader, symbols.names_mut(), layout, listing, log)?;
        let replay = Replay::new(body, self.arguments, 0);
        first_round(replay, self.repetition?, reader, symbols, values, layout, log);
        Ok(())
    }
}

/// Begins a repeat whose body is one statement.
pub fn repeat_statement(
    statement: &Statement,
    repetition: Repetition,
    reader: &mut Reader,
    symbols: &mut Symbols,
    values: &mut Values<'_>,
    layout: &Layout,
    log: &mut Log,
) {
    let mut body = Body::new(Parameters::Named(Vec::new()), false);
    body.push(statement, reader.macros().rules(), symbols.names());
    let replay = Replay::new(body.into(), Arguments::default(), 0);
    first_round(replay, repetition, reader, symbols, values, layout, log);
}

/// Leaves a frame that has no more statements. A repeat's may then begin again.
pub fn end_frame(
    reader: &mut Reader,
    symbols: &mut Symbols,
    values: &mut Values<'_>,
    layout: &mut Layout,
    log: &mut Log,
) {
    if let Some(Frame { feed: Feed::Repeat(replay, repetition), expansion, .. }) =
        reader.pop(symbols, layout, log)
    {
        log.return_to(expansion);
        next_round(replay, repetition, reader, symbols, values, layout, log);
    }
}

fn first_round(
    replay: Replay,
    repetition: Repetition,
    reader: &mut Reader,
    symbols: &mut Symbols,
    values: &mut Values<'_>,
    layout: &Layout,
    log: &mut Log,
) {
    if reader.frames_mut().has_room_for_body(repetition.opener().whole(), log) {
        next_round(replay, repetition.into(), reader, symbols, values, layout, log);
    }
}

/// Plays the body once more, if the repeat is not over.
fn next_round(
    mut replay: Replay,
    mut repetition: Box<Repetition>,
    reader: &mut Reader,
    symbols: &mut Symbols,
    values: &mut Values<'_>,
    layout: &Layout,
    log: &mut Log,
) {
    reader.frames_mut().spend(repetition.opener().statement, symbols.names(), log);
    let goes_on = repetition.goes_on(|condition| {
        values.note_position(layout, condition.statement.in_rem);
        Calculator::new(values, symbols, log).condition_now(condition, layout)
    });
    match goes_on {
        Ok(true) if !log.is_abandoned() => {}
        Ok(_) => return,
        Err(error) => return log.report(error),
    }
    let variable = repetition.begin_round(&mut replay);
    reader.push(Feed::Repeat(replay, repetition), log.site().expansion, true, symbols);
    if let Some((name, span, value)) = variable {
        if !reader.macros().rules().global_counters {
            symbols.make_local(name);
        }
        if let Err(error) = symbols.assign(name, values.variable_here(Some(value), span), true, log)
        {
            log.report(error);
        }
    }
}
