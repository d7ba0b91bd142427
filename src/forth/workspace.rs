//! Gives words code when they are first run, and execution tokens when they are first asked for.
//!
//! A token is the address of a jump in memory that is shipped, so it means the same word in the
//! built program, where all code is made afresh.

use rustc_hash::FxHashSet;

use super::Forth;
use super::backend::{self, Code, Entry, Generator, StackCheck};
use super::code_area::CodeArea;
use super::dictionary::Kind;
use super::execute::trap;
use super::fault::{Fault, Outcome, Throw};
use super::ir::{Body, Op, WordId};
use super::options::Host;
use crate::machine::Machine;
use crate::z80::Address;

pub(super) const CALL: u8 = 0xcd;
pub(super) const JUMP: u8 = 0xc3;

pub(super) const RETURN: u8 = 0xc9;

/// An instruction whose operand is an address.
pub(super) fn instruction(opcode: u8, operand: Address) -> [u8; 3] {
    let [low, high] = operand.0.to_le_bytes();
    [opcode, low, high]
}

impl Forth {
    /// Where `word` can be called, with the stack in memory.
    pub(super) fn code_of(&mut self, host: &mut Host, word: WordId) -> Outcome<Address> {
        if let Body::Fixed { address, .. } = self.dictionary.word(word).body {
            return Ok(address);
        }
        let has_code = |area: &CodeArea| area.generator.address(word);
        let is_users = self.dictionary.entry(word).header.is_some();
        if let Some(address) =
            has_code(&self.resident).filter(|_| is_users).or(has_code(&self.workspace))
        {
            return Ok(address);
        }
        if self.open.as_ref().is_some_and(|open| open.root == word) {
            let message = format!("`{}` cannot run before its `;`", self.dictionary.name(word));
            return Err(self.error(Throw::STRUCTURE, message));
        }
        let mut options = self.checked_code(host, "(underflow)")?;
        if !self.may_run_long(word) {
            options.optimisation = backend::Optimisation::None;
        }
        let here = self.here(host.machine);
        let entries = [Entry::Word(word)];
        loop {
            let origin = Address(self.layout.workspace.start as u16);
            let mut generator = self.workspace.generator.clone();
            let generate = |generator: &mut Generator, origin| {
                generator.generate(self.dictionary.words(), &entries, origin, &options)
            };
            let len = match generate(&mut generator, origin) {
                Ok(mut code) if code.bytes.len() <= self.layout.workspace.len() => {
                    self.fill_gaps(host.sources, &mut code, origin, &generator)?;
                    host.machine.write(origin, &code.bytes);
                    self.layout.workspace.start += code.bytes.len();
                    self.workspace.generator = generator;
                    self.workspace.note(&code);
                    self.note_escapes(word);
                    return Ok(code.entries[0]);
                }
                Ok(code) => code.bytes.len(),
                // It may only have passed the end of memory.
                Err(error) => match generate(&mut self.workspace.generator.clone(), Address(0)) {
                    Ok(code) if code.bytes.len() > self.layout.workspace.len() => code.bytes.len(),
                    _ => return Err(error.into()),
                },
            };
            if !self.layout.make_room(len, here) {
                return Err(self.no_workspace(len));
            }
        }
    }

    /// Whether `word` has a loop of the user's that has no code yet. If not, optimising it would
    /// take longer than running it.
    fn may_run_long(&self, word: WordId) -> bool {
        let (mut waiting, mut seen) = (vec![word], FxHashSet::default());
        while let Some(word) = waiting.pop() {
            if self.dictionary.word(word).span.is_none()
                || self.workspace.generator.address(word).is_some()
                || !seen.insert(word)
            {
                continue;
            }
            let mut labels = FxHashSet::default();
            for step in self.steps(word) {
                match step.op {
                    Op::Label(label) => drop(labels.insert(label)),
                    Op::Jump(label) | Op::JumpIfZero(label) if labels.contains(&label) => {
                        return true;
                    }
                    Op::Loop(..) | Op::PlusLoop(..) => return true,
                    Op::Call(called) if called == word => return true,
                    Op::Call(called) => waiting.push(called),
                    _ => {}
                }
            }
        }
        false
    }

    fn no_workspace(&self, len: usize) -> Fault {
        self.dictionary_full().map(|diagnostic| {
            diagnostic.with_note(format!("`{}` needs {len} bytes of it to run in", self.token.text))
        })
    }

    /// Options for code that calls the library's `handler` when the stack runs out.
    pub(super) fn checked_code(
        &mut self,
        host: &mut Host,
        handler: &str,
    ) -> Outcome<backend::Options> {
        let handler = self.library_word(host, handler)?;
        Ok(backend::Options {
            optimisation: self.options.optimisation,
            stack_check: Some(StackCheck { empty: self.layout.empty_stack(), handler }),
            scratch: None,
        })
    }

    /// `word` is about to run, so the tokens that it can reach may end up anywhere.
    fn note_escapes(&mut self, word: WordId) {
        let mut waiting = vec![word];
        while let Some(word) = waiting.pop() {
            if !std::mem::replace(&mut self.dictionary.entry_mut(word).may_have_run, true) {
                waiting.extend(self.dictionary.word(word).references().map(|(used, _)| used));
                for (ticked, _) in self.ticks(word) {
                    self.dictionary.entry_mut(ticked).escaped = true;
                }
            }
        }
    }

    /// Puts `bytes` where they will last until the interpreter reads its next word.
    pub(super) fn scratch(&mut self, machine: &mut Machine, bytes: &[u8]) -> Outcome<Address> {
        if !self.layout.make_room(bytes.len(), self.here(machine)) {
            return Err(self.no_workspace(bytes.len()));
        }
        let start = Address(self.layout.workspace.start as u16);
        machine.write(start, bytes);
        self.layout.workspace.start += bytes.len();
        Ok(start)
    }

    /// Between words, throws the workspace's code away if data space could use the room.
    pub(super) fn tidy_workspace(&mut self, machine: &mut Machine) {
        const GUEST_RESERVE: usize = 0x100;
        let is_crowded = match self.rules.guest {
            true => self.layout.has_spilled() || self.layout.workspace.len() < GUEST_RESERVE,
            false => self.layout.is_crowded(self.here(machine)),
        };
        if is_crowded && self.waiting_caller().is_none() {
            let spilled = self.layout.clear_workspace();
            machine.write(Address(spilled.start as u16), &vec![0; spilled.len()]);
            self.workspace = CodeArea::default();
            if !self.has_resident_code() {
                self.tokens.keys().for_each(|&token| self.unresolve(machine, token));
            }
        }
    }

    /// Whether each definition's code follows its header, and is its token.
    pub(super) fn has_resident_code(&self) -> bool {
        self.rules.guest && self.has_headers
    }

    /// The execution token of `word`.
    pub(super) fn token_of(&mut self, host: &mut Host, word: WordId) -> Outcome<Address> {
        let entry = self.dictionary.entry(word);
        if let Some(token) = entry.token {
            return Ok(token);
        }
        if self.has_resident_code() {
            return self.code_of(host, word);
        }
        let name = self.dictionary.name(word).as_bytes();
        let header = self.rules.headers.filter(|_| self.has_headers).map(|layout| {
            let name = name[..name.len().min(layout.length_mask.into())].to_ascii_uppercase();
            let mut header = layout.bytes(Address(0), &name);
            header[layout.flags(Address(0)).index()] |=
                u8::from(entry.immediate) * layout.immediate_bit;
            header
        });
        let mut bytes = header.unwrap_or_default();
        let header_len = bytes.len() as u16;
        bytes.extend([0; 3]);
        if let Kind::Data { body, .. } = entry.kind {
            bytes.extend(body.0.to_le_bytes());
        }
        let token = self.add_to_system_area(host.machine, &bytes)? + header_len;
        self.give_token(host.machine, word, token);
        Ok(token)
    }

    /// The token of `word`, for the stack.
    pub(super) fn hand_out_token(&mut self, host: &mut Host, word: WordId) -> Outcome {
        let token = self.token_of(host, word)?;
        self.dictionary.entry_mut(word).escaped = true;
        self.push(host.machine, token.0)
    }

    /// Pops a token, and gives its word.
    pub(super) fn pop_word(&mut self, machine: &Machine) -> Outcome<WordId> {
        let token = Address(self.pop(machine)?);
        self.tokens.get(&token).copied().ok_or_else(|| {
            self.error(Throw::BAD_ADDRESS, format!("{token} is not an execution token"))
        })
    }

    pub(super) fn add_to_system_area(
        &mut self,
        machine: &mut Machine,
        bytes: &[u8],
    ) -> Outcome<Address> {
        let start = self.layout.take_system(bytes.len()).ok_or_else(|| {
            let (count, len) = (self.tokens.len(), self.layout.system_in_use().len());
            self.past_limit(format!(
                "{count} execution tokens have filled the {len} bytes kept for them"
            ))
        })?;
        machine.write(start, bytes);
        Ok(start)
    }

    /// Makes the three bytes at `token` lead to `word`.
    pub(super) fn give_token(&mut self, machine: &mut Machine, word: WordId, token: Address) {
        self.dictionary.entry_mut(word).token = Some(token);
        self.tokens.insert(token, word);
        self.unresolve(machine, token);
    }

    pub(super) fn unresolve(&self, machine: &mut Machine, token: Address) {
        machine.write(token, &instruction(CALL, self.target.traps + trap::RESOLVE));
    }

    /// Turns the token that has just been called into a jump, and gives its target.
    pub(super) fn resolve_token(&mut self, host: &mut Host) -> Outcome<Address> {
        let token = Address(host.machine.pop()) - 3;
        let Some(&word) = self.tokens.get(&token) else {
            let message = format!("{token} is the token of a word that has been forgotten");
            return Err(self.error(Throw::BAD_ADDRESS, message));
        };
        let code = self.code_of(host, word)?;
        host.machine.write(token, &instruction(JUMP, code));
        Ok(code)
    }

    /// Generates the code of a guest's `word` at the end of its dictionary, with every library
    /// word that it is the first to need, so that a saved dictionary needs nothing else.
    pub(super) fn make_resident(&mut self, host: &mut Host, word: WordId) -> Outcome {
        let options = self.checked_code(host, "out-of-stack")?;
        let origin = self.here(host.machine);
        let mut generator = std::mem::take(&mut self.resident.generator);
        let generated =
            generator.generate(self.dictionary.words(), &[Entry::Word(word)], origin, &options);
        let outcome = generated.map_err(|_| self.dictionary_full()).and_then(|mut code: Code| {
            self.fill_gaps(host.sources, &mut code, origin, &generator)?;
            if code.bytes.last() != Some(&RETURN) {
                code.bytes.push(RETURN);
            }
            self.append(host.machine, &code.bytes)?;
            Ok(code)
        });
        if outcome.is_err() {
            generator.forget_range(origin..=Address(u16::MAX));
        }
        self.resident.generator = generator;
        self.resident.note(&outcome?);
        Ok(())
    }
}
