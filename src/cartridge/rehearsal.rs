//! Runs a program at build time, as far as its invocations, to learn what they make.
//!
//! The ROM runs a copy from which all that waits or depends on the outside world is taken out.
//! The assembler is offered only settled variables, and it is an error if it wants another.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::assembler::Assembled;
use super::effects::{Effects, Name};
use super::flow::Flow;
use super::live::{Cartridge, Event, Handover, terminated};
use super::memory;
use super::options::{Options, Target};
use super::program::{Program, StatementId};
use super::settled::{Cause, Settlement};
use super::statement::Invocation;
use crate::basic::{Keyword, Variable};
use crate::forth::Host;
use crate::image::{Dictionary, Segment};
use crate::link::Products;
use crate::machine::{Limited, Machine, Stop};
use crate::source::{Diagnostic, Severity, Sources};

/// A loop that has come to its invocations this often without changing their code never will.
const MOST_REPEATS: usize = 256;

/// What one `LET assemble` or `LET loader` does.
#[derive(Clone, Debug, Default)]
pub(super) struct Outcome {
    pub code: Vec<Segment>,
    /// The labels that the program names.
    pub labels: Vec<(String, u16)>,
    /// Where Forth's dictionary was then.
    pub dictionary: Option<Dictionary>,
}

/// What is to be rehearsed.
#[derive(Clone, Copy)]
pub(super) struct Script<'a> {
    pub target: Target,
    pub program: &'a Arc<Program>,
    pub effects: &'a [Effects],
    pub flow: &'a Flow,
    pub settlement: &'a Settlement,
    /// The invocations that must be reached.
    pub wanted: &'a [StatementId],
    /// Whether to go on while any can be reached again.
    pub to_the_end: bool,
    /// The value of any unsettled variable that Forth reads.
    pub stand_in: u16,
}

struct Rehearsal<'a> {
    script: &'a Script<'a>,
    cartridge: Cartridge,
    host: Host<'a>,
    outcomes: BTreeMap<StatementId, Outcome>,
    repeats: usize,
    /// It ran out of time, so no variable can be trusted.
    is_cut_short: bool,
    /// It is on its way to an invocation that no run comes to, so Forth there has no stack to go by.
    is_in_dead_code: bool,
}

/// The error is already among the cartridge's diagnostics.
struct Failed;

impl Script<'_> {
    /// What the program made, and the last outcome of each wanted invocation.
    pub fn rehearse(
        &self,
        options: Options,
        sources: &mut Sources,
        mut machine: Machine,
    ) -> Result<(Products, BTreeMap<StatementId, Outcome>), Diagnostic> {
        let replace = |id| self.replacement(id);
        let cartridge = Cartridge::insert_changed(
            self.program.clone(),
            options,
            sources,
            &mut machine,
            replace,
        )?;
        let mut driver = Limited::usual(&machine);
        let host = Host { sources, machine: &mut machine, driver: &mut driver };
        let mut rehearsal = Rehearsal {
            script: self,
            cartridge,
            host,
            outcomes: BTreeMap::new(),
            repeats: 0,
            is_cut_short: false,
            is_in_dead_code: false,
        };
        let outcomes = rehearsal.reach_all().map(|()| std::mem::take(&mut rehearsal.outcomes));
        let mut cartridge = rehearsal.cartridge;
        if self.target == Target::Standalone {
            // It ran only for the assembler's sake.
            cartridge.forget_forth();
        }
        Ok((cartridge.products(&mut machine, Some(sources)), outcomes.unwrap_or_default()))
    }

    fn replacement(&self, id: StatementId) -> Option<Vec<u8>> {
        use Keyword::{Beep, Close, Copy, Data, DefFn, Open, Pause, Save};
        let statement = &self.program.statements[id];
        match (statement.invocation(), statement.command()) {
            (Some(invocation), _) if self.wanted.contains(&id) => {
                let is_unknown = invocation != Invocation::Loader
                    && self.settlement.unrehearsable[id]
                    && statement.assigned_number().is_none();
                is_unknown.then(|| invocation.assignment(0).integer(1).body)
            }
            (_, Some(Data | DefFn)) => None,
            _ if !self.settlement.relevant[id] => Some(vec![Keyword::Stop.code()]),
            (Some(Invocation::Debug), _) | (_, Some(Beep | Close | Copy | Open | Pause | Save)) => {
                Some(Vec::new())
            }
            _ => self.settlement.unrehearsable[id].then(Vec::new),
        }
    }

    /// The line from which control runs straight on to `id`.
    fn approach(&self, id: StatementId) -> u16 {
        use Keyword::{Continue, GoTo, New, Return, Run, Stop};
        let statements = &self.program.statements;
        let jumps = |id: &StatementId| {
            matches!(statements[*id].command(), Some(Continue | GoTo | New | Return | Run | Stop))
        };
        let after_jump =
            (0..id).rev().find(jumps).map_or(0, |jump| self.program.rest_of_line(jump).end);
        statements[after_jump.min(id)].line()
    }
}

impl Rehearsal<'_> {
    fn reach_all(&mut self) -> Result<(), Failed> {
        let script = self.script;
        if let Some(Stop::Report(report)) = self.run()? {
            let is_faithful = !script.settlement.unrehearsable.contains(&true);
            if is_faithful && report.is_error() {
                let message = format!("the BASIC stops with `{report}`");
                return Err(self.fail(
                    Diagnostic::error(message)
                        .at(self.cartridge.place(report.line, report.statement)),
                ));
            }
        }
        // A run may take a way that the rehearsal did not.
        for &id in script.wanted {
            if !self.outcomes.contains_key(&id) && !self.is_cut_short {
                self.is_in_dead_code = script.target == Target::Standalone
                    && !script.flow.can_reach(script.program.first(), id);
                self.host.machine.go_to(script.approach(id));
                self.run().inspect_err(|Failed| {
                    let message = "the build went there out of turn, to reach this";
                    let note = Diagnostic::new(Severity::Note, message);
                    self.cartridge.say([note.at(script.program.statements[id].span)]);
                })?;
            }
            let statement = &script.program.statements[id];
            if let Some(invocation) =
                statement.invocation().filter(|_| !self.outcomes.contains_key(&id))
            {
                if invocation == Invocation::Loader {
                    return Err(self.fail(
                        Diagnostic::error(
                            "the stream that this loads cannot be fixed at build time",
                        )
                        .at(statement.span),
                    ));
                }
                self.serve(id, Handover { invocation, value: 1.into(), statement: Some(id) })?;
            }
        }
        Ok(())
    }

    /// Runs until enough has been seen, or the machine stops.
    fn run(&mut self) -> Result<Option<Stop>, Failed> {
        loop {
            let has_all = self.outcomes.len() == self.script.wanted.len();
            if has_all && (!self.script.to_the_end || self.repeats > MOST_REPEATS) {
                return Ok(None);
            }
            let trap = match self.host.driver.run(self.host.machine) {
                Stop::Trap(trap) => trap,
                stop => {
                    self.is_cut_short |= !matches!(stop, Stop::Report(_));
                    return Ok(Some(stop));
                }
            };
            let handover = self.cartridge.handover(trap, self.host.sources, self.host.machine);
            if let Some(handover @ Handover { statement: Some(id), .. }) = handover
                && let Some(stop) = self.serve(id, handover)?
            {
                self.is_cut_short |= !matches!(stop, Stop::Report(_));
                return Ok(Some(stop));
            }
        }
    }

    fn serve(&mut self, id: StatementId, handover: Handover) -> Result<Option<Stop>, Failed> {
        let (mut outcome, mut stop) = (Outcome::default(), None);
        match handover.invocation {
            Invocation::Assemble => outcome = self.assemble(id)?,
            Invocation::Loader => outcome.code = self.load(id, handover)?,
            Invocation::Debug => {}
            Invocation::Forth if self.is_in_dead_code && !self.gives_to_basic(id) => {}
            Invocation::Forth => {
                self.stand_in_for_unsettled(id);
                match self.cartridge.serve(handover, &mut self.host) {
                    Event::Failed => return Err(Failed),
                    Event::Stopped(stopped) => stop = Some(stopped),
                    Event::Changed | Event::Debug(_) => {}
                }
            }
        }
        if self.script.wanted.contains(&id) {
            let is_repeat = self.outcomes.get(&id).is_some_and(|last| last.code == outcome.code);
            self.repeats = if is_repeat { self.repeats + 1 } else { 0 };
            self.outcomes.insert(id, outcome);
        }
        Ok(stop)
    }

    fn gives_to_basic(&self, block: StatementId) -> bool {
        let is_put = |name: &Name| matches!(name, Name::Number(name) if name != Invocation::Forth.variable());
        self.script.effects[block].writes.iter().any(is_put)
    }

    fn assemble(&mut self, id: StatementId) -> Result<Outcome, Failed> {
        let (script, is_cut_short) = (self.script, self.is_cut_short);
        let offered =
            |name: &Name| !is_cut_short && !script.settlement.unsettled.contains_key(name);
        let assembled = self.cartridge.assemble(self.host.sources, self.host.machine, offered);
        let mut assembled =
            assembled.map_err(|error| self.fail(error.at(script.program.statements[id].span)))?;
        // The assembler takes the seed whether or not it has a use for it.
        if script.settlement.unsettled.contains_key(&Name::Seed) {
            let machine = memory::with_other_seed(self.host.machine);
            let other = self.cartridge.assemble(self.host.sources, &machine, offered);
            if other.is_ok_and(|other| {
                other.products.image.segments != assembled.products.image.segments
            }) {
                assembled.consulted.insert(Name::Seed);
            }
        }
        if let Some(error) =
            assembled.consulted.iter().find_map(|name| self.unfixable(name, id, &assembled))
        {
            return Err(self.fail(error));
        }
        if !self.cartridge.publish(&mut assembled) {
            self.cartridge.say(
                assembled
                    .products
                    .terminate_on_error
                    .then(|| terminated().at(script.program.statements[id].span)),
            );
            return Err(Failed);
        }
        self.cartridge.assembler.record(&assembled);
        let code = assembled.products.image.segments.clone();
        self.put(&code);
        if let Err(error) = self.cartridge.assembler.export_labels(&assembled, self.host.machine) {
            return Err(self.fail(error.at(script.program.statements[id].span)));
        }
        assembled.labels.truncate(assembled.named);
        let dictionary = self.cartridge.dictionary(self.host.machine);
        Ok(Outcome { code, labels: assembled.labels, dictionary })
    }

    fn load(&mut self, id: StatementId, handover: Handover) -> Result<Vec<Segment>, Failed> {
        let span = self.script.program.statements[id].span;
        if self.script.settlement.unrehearsable[id] && !self.script.effects[id].reads.is_empty() {
            return Err(self.fail(
                Diagnostic::error("the stream that this loads cannot be fixed at build time")
                    .at(span),
            ));
        }
        let code = self
            .cartridge
            .streams
            .next_object(handover.value)
            .map_err(|error| self.fail(error.at(span)))?;
        self.put(&code);
        self.cartridge.assembler.record_code(code.clone());
        Ok(code)
    }

    /// Code for the ROM's addresses is no error here: that depends on the output's format.
    fn put(&mut self, code: &[Segment]) {
        for segment in code.iter().filter(|segment| segment.start.ram_bank().is_some()) {
            if let Err(error) = self.cartridge.put(std::slice::from_ref(segment), self.host.machine)
            {
                self.cartridge.say([error]);
            }
        }
    }

    /// The error to give if the assembly at `id` must not depend on `name`.
    fn unfixable(&self, name: &Name, id: StatementId, assembled: &Assembled) -> Option<Diagnostic> {
        let (script, statements) = (self.script, &self.script.program.statements);
        let is_assigned = || script.effects.iter().any(|effects| effects.writes.contains(name));
        let used = assembled.undefined.iter().find(|(used, _)| used == name);
        let place = used.map_or(statements[id].span, |&(_, span)| span);
        let error = || {
            Diagnostic::error(format!(
                "this assembly cannot be fixed at build time: it depends on {name}"
            ))
            .at(place)
        };
        let error = match script.settlement.unsettled.get(name) {
            Some(&Cause::Input(input)) => {
                let source =
                    statements[input].command().filter(|&command| command == Keyword::Input);
                let label = format!(
                    "{} is known only when the program runs",
                    source.map_or("this", Keyword::text)
                );
                error().with_related(statements[input].span, label)
            }
            Some(&Cause::Loop(invocation)) => error()
                .with_related(statements[invocation].span, "this is in a loop that changes it"),
            None if *name == Name::World => error(),
            None if self.is_cut_short && is_assigned() => error().with_related(
                statements[id].span,
                "the BASIC does not get here within five emulated minutes",
            ),
            None => return None,
        };
        Some(
            error.with_help(
                "`usrc run` can run it; for a build, pass the value at run time with POKE",
            ),
        )
    }

    /// Forth may GET a variable whose INPUT the rehearsal left out.
    fn stand_in_for_unsettled(&mut self, id: StatementId) {
        let (script, machine) = (self.script, &mut *self.host.machine);
        let existing: Vec<_> = memory::variables(machine).iter().map(Name::of).collect();
        let reads = script.effects[id].reads.iter();
        for name in reads.filter(|name| {
            script.settlement.unsettled.contains_key(name) && !existing.contains(name)
        }) {
            let bytes = match name {
                Name::Number(name) => {
                    Variable::encode(name, script.stand_in.into()).unwrap_or_default()
                }
                Name::Text(letter) => {
                    Variable::encode_text(*letter, &b"?".repeat(script.stand_in.into()))
                }
                _ => Vec::new(),
            };
            if bytes.len() <= memory::free(machine).len() {
                memory::add_variables(machine, &bytes);
            }
        }
    }

    fn fail(&mut self, error: Diagnostic) -> Failed {
        self.cartridge.say([error]);
        Failed
    }
}
