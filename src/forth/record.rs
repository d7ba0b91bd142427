//! Compiles top-level text to be run later: a stand-alone µSource program, or a test.
//!
//! Cells that are known now stay on the real stack, so that defining words can use them. Any word
//! that must wait for run time turns them into literals first.

use super::Forth;
use super::cells::Cell;
use super::dictionary::{Entry, Kind, Role};
use super::fault::{Fault, Outcome, Throw};
use super::ir::{Body, Op, Primitive, Step, WordId};
use super::options::Host;
use crate::machine::Machine;
use crate::source::Span;
use crate::z80::Address;

/// The routine that top-level text is becoming.
#[derive(Clone, Debug, Default)]
pub(super) struct Recorder {
    steps: Vec<Step>,
    /// How many cells at the bottom of the stack were there before it began.
    floor: usize,
    /// The routines of earlier blocks.
    finished: Vec<WordId>,
    /// Whether it does more than give variables their first values.
    pub has_actions: bool,
    /// While the end of data space is known only at run time: the word that last moved it, and
    /// how many routines and steps there were after that word.
    unsettled: Option<(Option<Span>, usize, usize)>,
}

impl Recorder {
    pub fn above(floor: usize) -> Self {
        Self { floor, ..Self::default() }
    }

    /// Whether the stack may have cells that only the running program will know.
    pub fn has_unknown_cells(&self) -> bool {
        self.has_actions
    }
}

impl Forth {
    /// Whether the word being interpreted is to be recorded rather than run.
    pub(super) fn is_recording(&self) -> bool {
        self.recorder.is_some()
            && self.open.is_none()
            && !self.is_running
            && self.waiting_caller().is_none()
    }

    /// How many cells on top of the stack are known now.
    pub(super) fn known_cells(&self) -> usize {
        self.depth().saturating_sub(self.recorder.as_ref().map_or(0, |recorder| recorder.floor))
    }

    pub(super) fn record(&mut self, host: &mut Host, word: WordId) -> Outcome {
        let entry = self.dictionary.entry(word);
        let is_value =
            matches!(entry.kind, Kind::Constant(_) | Kind::Data { role: Role::Variable, .. });
        if entry.layout {
            return self.record_layout(host, word);
        }
        if is_value && !self.moves_data_space(&[word])
            || self.pure_inputs(word).is_some_and(|inputs| inputs <= self.known_cells())
        {
            return self.call(host, word);
        }
        let closure = self.closure_without(vec![word], &self.self_contained);
        let needs_compiler = |&word: &WordId| {
            let entry = self.dictionary.entry(word);
            entry.build_only && entry.shipped.is_none()
        };
        if closure.iter().any(needs_compiler) {
            return self.call(host, word);
        }
        if self.rules.guest && self.moves_data_space(&closure) {
            return self.record_unsettling(host, word);
        }
        self.self_contained.extend(closure);
        if self.steps_to_use(word) == [Op::Primitive(Primitive::Store)]
            && self.presets_variable(host.machine)
        {
            return self.record_preset(host.machine);
        }
        self.record_ops(host.machine, self.steps_to_use(word))
    }

    /// How many cells `word` takes, if its result depends on nothing else.
    fn pure_inputs(&self, word: WordId) -> Option<usize> {
        use Primitive::*;
        let (Kind::Spliced, Body::Steps(steps)) =
            (&self.dictionary.entry(word).kind, &self.dictionary.word(word).body)
        else {
            return None;
        };
        let (mut needed, mut held) = (0, 0);
        for step in steps {
            let (inputs, outputs) = match step.op {
                Op::Literal(_) => (0, 1),
                Op::Compare(..) => (2, 1),
                Op::Primitive(
                    primitive @ (Dup | Drop | Swap | Over | Rot | Add | Subtract | Multiply
                    | Negate | And | Or | Xor | Invert | ShiftLeft | ShiftRight
                    | Double | Halve | Divide | DivideUnsigned),
                ) => (
                    usize::from(primitive.effect().inputs),
                    usize::from(primitive.effect().outputs),
                ),
                _ => return None,
            };
            needed += inputs.saturating_sub(held);
            held = held.saturating_sub(inputs) + outputs;
        }
        Some(needed)
    }

    /// Whether any of `words` has the address of the pointer to the end of data space.
    pub(super) fn moves_data_space(&self, words: &[WordId]) -> bool {
        let pointer = self.cells.address(Cell::Here).map(|address| Op::Literal(address.0));
        words.iter().any(|&word| match &self.dictionary.word(word).body {
            Body::Steps(steps) => steps.iter().any(|step| Some(&step.op) == pointer.as_ref()),
            _ => false,
        })
    }

    /// `HERE`, `LAST`, `ALLOT`, `,` and `C,` work now, as far as they can.
    fn record_layout(&mut self, host: &mut Host, word: WordId) -> Outcome {
        let is_settled =
            self.recorder.as_ref().is_some_and(|recorder| recorder.unsettled.is_none());
        let (store, size) = match self.dictionary.name(word).to_lowercase().as_str() {
            "last" => return self.call(host, word),
            _ if !is_settled => return self.record_unsettling(host, word),
            "here" => return self.call(host, word),
            _ if self.known_cells() > 0 => return self.call(host, word),
            "," => (Primitive::Store, 2),
            "c," => (Primitive::StoreByte, 1),
            _ => return self.record_unsettling(host, word),
        };
        let address = self.append(host.machine, &[0; 2][..size])?;
        self.record_ops(host.machine, vec![Op::Literal(address.0), Op::Primitive(store)])
    }

    /// Records a word that may move the end of data space when it runs.
    fn record_unsettling(&mut self, host: &mut Host, word: WordId) -> Outcome {
        let mut ops = self.steps_to_use(word);
        if self.recorder.as_ref().is_some_and(|recorder| recorder.unsettled.is_none()) {
            let pointer = self.cells.address(Cell::Here).unwrap_or_default();
            let here = self.here(host.machine);
            ops.splice(
                ..0,
                [Op::Literal(here.0), Op::Literal(pointer.0), Op::Primitive(Primitive::Store)],
            );
        }
        self.record_ops(host.machine, ops)?;
        if let Some(recorder) = self.recorder.as_mut().filter(|_| self.rules.guest) {
            recorder.unsettled =
                Some((self.token.span, recorder.finished.len(), recorder.steps.len()));
        }
        Ok(())
    }

    /// Finds where data space will end, by running what has been recorded on a copy of the machine.
    pub(super) fn settle_data_space(&mut self, host: &mut Host) -> Outcome {
        let Some(recorder) = &mut self.recorder else { return Ok(()) };
        let Some((moved_at, routines, len)) = recorder.unsettled.take() else { return Ok(()) };
        let calls = recorder.finished[..routines]
            .iter()
            .map(|&word| Step { op: Op::Call(word), span: None });
        let last =
            match recorder.finished.get(routines).map(|&word| &self.dictionary.word(word).body) {
                Some(Body::Steps(steps)) => steps,
                _ => &recorder.steps,
            };
        let steps = calls.chain(last[..len].iter().cloned()).collect();
        let replay = self.dictionary.add("(top level)", None, Body::Steps(steps), Entry::default());
        let transfers = self.library_word(host, "find-variable")?;
        if self.closure(replay).contains(&transfers) {
            let message = "the size of the dictionary depends on BASIC's variables, \
                           so it cannot be fixed at build time";
            let label = "this definition needs to know where the dictionary ends";
            let error = self.error_at(Throw::UNSUPPORTED, message, moved_at);
            return Err(error.map(|error| error.with_related(self.token.span, label)));
        }
        let code = self.code_of(host, replay)?;
        let (mut copy, mut machine) = (self.clone(), host.machine.clone());
        let host_of_copy =
            &mut Host { sources: host.sources, machine: &mut machine, driver: host.driver };
        (copy.recorder, copy.stack_pointer) = (None, self.layout.empty_stack());
        copy.token.span = moved_at;
        copy.prepare_call(host_of_copy.machine);
        match copy.run_from(host_of_copy, code) {
            Ok(()) | Err(Fault::Quit) => {}
            Err(fault) => return Err(fault),
        }
        self.cells.set(host.machine, Cell::Here, copy.here(&machine).0);
        Ok(())
    }

    /// Whether a `!` now would store a known value in the dictionary before anything has run.
    fn presets_variable(&self, machine: &Machine) -> bool {
        let is_first = self
            .recorder
            .as_ref()
            .is_some_and(|recorder| !recorder.has_actions && recorder.finished.is_empty());
        let data = self.layout.origin.0..self.here(machine).0.saturating_sub(1);
        self.rules.guest
            && !self.tests.is_open()
            && is_first
            && self.known_cells() == 2
            && data.contains(&machine.peek_word(self.stack_pointer))
    }

    fn record_preset(&mut self, machine: &mut Machine) -> Outcome {
        let (address, value) = (Address(self.pop(machine)?), self.pop(machine)?);
        machine.poke_word(address, value);
        self.record_initial(address, value);
        Ok(())
    }

    /// Sets a cell again each time the routine runs. The image has that value there already.
    pub(super) fn record_initial(&mut self, address: Address, value: u16) {
        if let Some(recorder) = &mut self.recorder {
            let ops = [Op::Literal(value), Op::Literal(address.0), Op::Primitive(Primitive::Store)];
            recorder.steps.extend(ops.map(|op| Step { op, span: self.token.span }));
        }
    }

    /// Records the known cells as literals, and then `ops`.
    pub(super) fn record_ops(&mut self, machine: &Machine, ops: Vec<Op>) -> Outcome {
        let stack = self.stack(machine);
        let known = &stack[stack.len() - self.known_cells()..];
        self.stack_pointer = self.stack_pointer + 2 * known.len() as u16;
        for op in known.iter().map(|&cell| Op::Literal(cell)).chain(ops) {
            self.count_step()?;
            if let Some(recorder) = &mut self.recorder {
                recorder.steps.push(Step { op, span: self.token.span });
                recorder.has_actions = true;
            }
        }
        Ok(())
    }

    /// Makes a word of what has been recorded since the last one.
    pub(super) fn finish_routine(
        &mut self,
        machine: &Machine,
        name: &str,
        span: Option<Span>,
    ) -> Outcome<WordId> {
        self.record_ops(machine, Vec::new())?;
        let steps = self.recorder.as_mut().map(|recorder| std::mem::take(&mut recorder.steps));
        let word = self.dictionary.add(
            name,
            span,
            Body::Steps(steps.unwrap_or_default()),
            Entry::default(),
        );
        self.recorder.iter_mut().for_each(|recorder| recorder.finished.push(word));
        Ok(word)
    }
}
