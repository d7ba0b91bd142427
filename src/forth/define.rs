//! Makes new words: their names and headers, and the steps of the one that is open.

use super::Forth;
use super::builtins::Control;
use super::cells::Cell;
use super::dictionary::{Entry, Kind, Role};
use super::fault::{Outcome, Throw};
use super::input::Token;
use super::ir::{Body, Label, Op, Step, WordId};
use super::options::Host;
use crate::machine::Machine;
use crate::z80::Address;

const MAX_WORDS: usize = 100_000;
/// In all definitions together.
const MAX_STEPS: usize = 2_000_000;

/// A colon definition that has not had its `;`.
#[derive(Clone, Debug)]
pub(super) struct Definition {
    /// The word that was named.
    pub root: WordId,
    /// The word that gets the steps: the same, or one of its `DOES>` parts.
    pub part: WordId,
    pub steps: Vec<Step>,
    pub control: Vec<Control>,
    labels: u32,
    /// How many inputs were open at its start.
    pub nesting: usize,
}

impl Definition {
    pub fn new_label(&mut self) -> Label {
        self.labels += 1;
        Label(self.labels)
    }
}

impl Forth {
    /// Adds a word of the user's that has no name yet, or never will.
    pub(super) fn add_word(&mut self, name: &Token) -> Outcome<WordId> {
        if self.dictionary.words().len() >= MAX_WORDS {
            return Err(
                self.past_limit(format!("there are more than the limit of {MAX_WORDS} words"))
            );
        }
        Ok(self.dictionary.add(&name.text, name.span, Body::Steps(Vec::new()), Entry::default()))
    }

    /// Reads the name of a new word. No definition may be open.
    pub(super) fn new_name(&mut self) -> Outcome<Token> {
        self.check_none_open()?;
        self.name()
    }

    pub(super) fn check_none_open(&self) -> Outcome {
        if let Some(open) = &self.open {
            let outer = self.dictionary.word(open.root);
            let message = format!("`{}` cannot be used within a definition", self.token.text);
            let label = format!("`{}` has had no `;`", outer.name);
            return Err(self
                .error(Throw::STRUCTURE, message)
                .map(|error| error.with_related(outer.span, label)));
        }
        Ok(())
    }

    /// Reads a name, and defines it as a word with no steps.
    pub(super) fn create(&mut self, host: &mut Host) -> Outcome<WordId> {
        let name = self.new_name()?;
        let word = self.add_word(&name)?;
        self.publish(host, word)?;
        Ok(word)
    }

    /// Makes `word` the newest definition, with a header if the vocabulary has them.
    pub(super) fn publish(&mut self, host: &mut Host, word: WordId) -> Outcome {
        self.settle_data_space(host)?;
        let wordlist = self.wordlist(host.machine, Cell::Current);
        let start = self.here(host.machine);
        if let Some(layout) = self.rules.headers.filter(|_| self.has_headers) {
            let named = self.dictionary.word(word);
            if named.name.len() > layout.length_mask.into() {
                let message = format!("a name can have at most {} characters", layout.length_mask);
                return Err(self.error_at(Throw::NO_NAME, message, named.span));
            }
            let mut header = layout.bytes(self.latest, named.name.as_bytes());
            let token = start + header.len() as u16;
            header.resize(header.len() + if self.has_resident_code() { 0 } else { 3 }, 0);
            self.append(host.machine, &header)?;
            self.set_latest(host.machine, start);
            if wordlist != 0 {
                host.machine.poke_word(Address(wordlist), start.0);
            }
            let entry = self.dictionary.entry_mut(word);
            (entry.header, entry.token) = (Some(start), Some(token));
            if !self.has_resident_code() {
                self.give_token(host.machine, word, token);
            }
        }
        let entry = self.dictionary.entry_mut(word);
        (entry.wordlist, entry.start) = (wordlist, start);
        self.dictionary.publish(word);
        self.newest = Some(word);
        Ok(())
    }

    pub(super) fn set_latest(&mut self, machine: &mut Machine, header: Address) {
        self.latest = header;
        self.cells.set(machine, Cell::Latest, header.0);
    }

    /// Sets a word's flags, in its header too.
    pub(super) fn set_flags(
        &mut self,
        machine: &mut Machine,
        word: WordId,
        change: impl FnOnce(&mut Entry),
    ) {
        let entry = self.dictionary.entry_mut(word);
        change(entry);
        if let (Some(layout), Some(header)) = (self.rules.headers, entry.header) {
            let flags = u8::from(entry.immediate) * layout.immediate_bit
                + u8::from(entry.hidden) * layout.hidden_bit;
            let others =
                machine.peek(layout.flags(header)) & !(layout.immediate_bit | layout.hidden_bit);
            machine.poke(layout.flags(header), others | flags);
        }
    }

    /// Gives `word`, which has just been created, a data field that starts as `bytes`.
    pub(super) fn give_data(
        &mut self,
        host: &mut Host,
        word: WordId,
        role: Role,
        bytes: &[u8],
    ) -> Outcome<Address> {
        let here = self.here(host.machine);
        let after: &[&str] = match role {
            Role::Variable | Role::Does => &[],
            Role::Value => &["@"],
            Role::DoubleValue => &["2@"],
            Role::Deferred => &["@", "execute"],
        };
        let body = if self.has_resident_code() {
            here + resident_data_code(here, role).len() as u16
        } else {
            here
        };
        let mut steps = vec![Step { op: Op::Literal(body.0), span: None }];
        for name in after {
            let word = self.library_word(host, name)?;
            steps.extend(self.steps_to_use(word).into_iter().map(|op| Step { op, span: None }));
        }
        self.dictionary.word_mut(word).body = Body::Steps(steps);
        self.dictionary.entry_mut(word).kind = Kind::Data { body, role };
        if self.has_resident_code() {
            let code = resident_data_code(body, role);
            self.append(host.machine, &code)?;
            self.resident.place(&self.dictionary.word(word).name, word, here, code.len());
        }
        self.append(host.machine, bytes)
    }

    pub(super) fn begin_definition(&mut self, word: WordId) {
        let (steps, control, nesting) = (Vec::new(), Vec::new(), self.inputs.len());
        self.open = Some(Definition { root: word, part: word, steps, control, labels: 0, nesting });
        self.is_compiling = true;
    }

    /// The open definition, which the word being interpreted needs.
    pub(super) fn definition(&mut self) -> Outcome<&mut Definition> {
        match self.open {
            Some(ref mut open) => Ok(open),
            None => Err(self.outside_definition()),
        }
    }

    /// Gives the open part its steps, once every control structure in it is closed.
    pub(super) fn finish_part(&mut self) -> Outcome {
        if let Some(unclosed) = self.definition()?.control.pop() {
            return Err(self.unclosed(&unclosed));
        }
        let open = self.definition()?;
        let (part, steps) = (open.part, std::mem::take(&mut open.steps));
        self.dictionary.word_mut(part).body = Body::Steps(steps);
        Ok(())
    }

    /// Drops the open definition, if there is one, and gives its memory back.
    pub(super) fn abandon_definition(&mut self, machine: &mut Machine) {
        self.is_compiling = false;
        if let Some(open) = self.open.take()
            && self.dictionary.named().last() == Some(&open.root)
        {
            self.forget_from(machine, self.dictionary.named().len() - 1);
        }
    }

    /// Adds `op` to the open definition.
    pub(super) fn emit(&mut self, op: Op) -> Outcome {
        self.count_step()?;
        let span = self.token.span.filter(|_| self.scope.is_none());
        self.definition()?.steps.push(Step { op, span });
        Ok(())
    }

    pub(super) fn count_step(&mut self) -> Outcome {
        self.steps_compiled += 1;
        if self.steps_compiled > MAX_STEPS {
            return Err(self.past_limit(format!(
                "the definitions have passed the limit of {MAX_STEPS} words in all"
            )));
        }
        Ok(())
    }

    /// Adds a use of `word` to the open definition.
    pub(super) fn compile(&mut self, word: WordId) -> Outcome {
        self.steps_to_use(word).into_iter().try_for_each(|op| self.emit(op))
    }

    pub(super) fn compile_named(&mut self, host: &mut Host, name: &str) -> Outcome {
        let word = self.library_word(host, name)?;
        self.compile(word)
    }

    /// Adds `word`'s execution token to the open definition.
    pub(super) fn compile_token(&mut self, host: &mut Host, word: WordId) -> Outcome {
        let token = self.token_of(host, word)?;
        self.dictionary.entry_mut(word).is_ticked = true;
        self.emit(Op::Literal(token.0))
    }

    pub(super) fn steps_to_use(&self, word: WordId) -> Vec<Op> {
        let entry = self.dictionary.entry(word);
        match (&entry.kind, &self.dictionary.word(word).body) {
            (Kind::Spliced | Kind::Constant(_) | Kind::Data { .. }, Body::Steps(steps))
                if !entry.build_only =>
            {
                steps.iter().map(|step| step.op.clone()).collect()
            }
            _ => vec![Op::Call(word)],
        }
    }
}

/// The code between a guest's header and its data at `body`. Its size does not depend on `body`.
fn resident_data_code(body: Address, role: Role) -> Vec<u8> {
    let load_hl = if role == Role::Variable { 0x21 } else { 0x2a };
    let [low, high] = body.0.to_le_bytes();
    // ld hl,body or ld hl,(body); dec ix; dec ix; ld (ix+0),l; ld (ix+1),h; ret
    vec![load_hl, low, high, 0xdd, 0x2b, 0xdd, 0x2b, 0xdd, 0x75, 0, 0xdd, 0x74, 1, 0xc9]
}
