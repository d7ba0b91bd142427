//! Runs words for the interpreter, and serves the traps by which they reach the compiler.

use super::parts::{Forth, bench};
use crate::forth::dictionary::{Kind, Role};
use crate::forth::emulation::Event;
use crate::forth::fault::{Exception, Failure, Fault, Outcome};
use crate::forth::ir::WordId;
use crate::forth::memory::Variable;
use crate::forth::options::Host;
use crate::forth::outer::builtins::{Sequel, laid};
use crate::forth::vocabulary::{Builtin, Throw};
use crate::machine::Machine;
use crate::z80::Address;

impl Forth {
    /// Runs `word` for the interpreter.
    pub(super) fn call(&mut self, host: &mut Host, word: WordId) -> Outcome {
        match self.dictionary.entry(word).kind {
            Kind::Constant(value) | Kind::Data { body: Address(value), role: Role::Variable } => {
                return self.memory.stack_mut().push(host.machine, value);
            }
            Kind::Builtin(builtin) => {
                return match self.perform(host, builtin)? {
                    Sequel::Nothing => Ok(()),
                    Sequel::Run(word) => self.call(host, word),
                };
            }
            _ => {}
        }
        // The word may be one whose definition had an error.
        if self.errors.noted().has_errors() && self.dictionary.is_users(word) {
            return Err(Fault::QUIT);
        }
        laid::guard_steps(&mut self.compiler, &mut bench!(self, host))?;
        let code = self.code_of(host, word)?;
        self.call_code(host, code)
    }

    fn call_code(&mut self, host: &mut Host, code: Address) -> Outcome {
        self.runner.prepare_call(self.reader.waiting_caller(), &self.memory, host.machine);
        self.run_from(host, code)
    }

    pub(super) fn code_of(&mut self, host: &mut Host, word: WordId) -> Outcome<Address> {
        if self.compiler.open_word() == Some(word) {
            let message = format!("`{}` cannot run before its `;`", self.dictionary.name(word));
            return Err(Exception::new(Throw::STRUCTURE, message).into());
        }
        self.code.code_of(word, &mut self.library, &mut bench!(self, host))
    }

    /// Gives `word` code, and makes its `token` lead there.
    pub(super) fn resolve(
        &mut self,
        host: &mut Host,
        token: Address,
        word: WordId,
    ) -> Outcome<Address> {
        self.code_of(host, word).inspect(|&code| bench!(self, host).resolve(token, code))
    }

    /// Goes on with the code that opened the input that has just ended.
    pub(super) fn resume(&mut self, host: &mut Host, sp: Address) -> Outcome {
        host.machine.registers_mut().sp = sp.0;
        let next = Address(host.machine.pop());
        self.run_from(host, next)
    }

    /// Hands an error of the compiler's to the `CATCH` that is waiting with this `frame`.
    pub(super) fn throw(&mut self, host: &mut Host, code: Throw, frame: u16) -> Outcome {
        let throw = self.library.word("throw", &mut bench!(self, host))?;
        let address = self.code_of(host, throw)?;
        self.memory.stack_mut().prepare_throw(host.machine, code)?;
        host.machine.registers_mut().sp = frame.wrapping_sub(2);
        self.run_from(host, address)
    }

    /// Runs until the interpreter's call returns, or the code has opened an input.
    fn run_from(&mut self, host: &mut Host, mut next: Address) -> Outcome {
        self.runner.set_running(true);
        loop {
            self.reader.count_word()?;
            self.store_state(host.machine);
            let stop = self.runner.run(next, &mut self.memory, host);
            self.check_block_is_kept(host.machine)?;
            self.load_state(host);
            let by = self.reader.lexeme();
            next = match self.runner.event(stop, by, &mut self.code, &mut bench!(self, host))? {
                Event::Returned => break,
                Event::GoOn(next) => next,
                Event::Token(token, word) => self.resolve(host, token, word)?,
                Event::Builtin(builtin) => match self.serve(host, builtin)? {
                    Some(next) => next,
                    None => break,
                },
            };
        }
        self.runner.set_running(false);
        Ok(())
    }

    /// Does a builtin's work for Z80 code, and says where that goes on, unless it must wait.
    fn serve(&mut self, host: &mut Host, builtin: Builtin) -> Outcome<Option<Address>> {
        let open_inputs = self.reader.depth();
        let sequel = self.perform(host, builtin)?;
        laid::guard_steps(&mut self.compiler, &mut bench!(self, host))?;
        if self.reader.depth() > open_inputs {
            self.reader.keep_waiting(Address(host.machine.registers().sp));
            return Ok(None);
        }
        Ok(Some(match sequel {
            Sequel::Run(word) => self.code_of(host, word)?,
            Sequel::Nothing => Address(host.machine.pop()),
        }))
    }

    /// Puts the interpreter's state where Z80 code looks for it.
    fn store_state(&self, machine: &mut Machine) {
        let input = self.reader.innermost();
        let state = if self.compiler.is_compiling() { self.options.rules().compiling } else { 0 };
        for (variable, value) in [
            (Variable::ToIn, input.map_or(0, |input| input.offset() as u16)),
            (Variable::Block, input.map_or(0, |input| input.block())),
            (Variable::State, state),
            (Variable::Nesting, self.reader.depth() as u16),
        ] {
            self.memory.variables().set(machine, variable, value);
        }
    }

    /// In FIG-Forth, setting `BLK` makes that block the input.
    fn check_block_is_kept(&self, machine: &Machine) -> Outcome {
        let own = self.reader.innermost().map_or(0, |input| input.block());
        match self.memory.variables().get(machine, Variable::Block) {
            Some(block @ 1..) if block != own => {
                let message = "`BLK` cannot choose the input while cross-compiling";
                let help = "use `LOAD` or `-->`, or a resident system";
                Err(Exception::new(Throw::UNSUPPORTED, message).with_help(help).into())
            }
            _ => Ok(()),
        }
    }

    /// Takes up what Z80 code has done to that state.
    fn load_state(&mut self, host: &mut Host) {
        let [state, nesting, offset] = [Variable::State, Variable::Nesting, Variable::ToIn]
            .map(|variable| self.memory.variables().get(host.machine, variable));
        if let Some(state) = state {
            self.compiler.set_compiling(state != 0);
        }
        // `THROW` closes the inputs that were opened since its `CATCH`.
        if let Some(nesting) = nesting.map(usize::from).filter(|&left| left < self.reader.depth()) {
            self.unread.note_closed(self.reader.close_to(nesting));
            if self.compiler.began_beyond(nesting) {
                self.abandon_definition(host);
            }
        } else if let (Some(offset), Some(input)) = (offset, self.reader.innermost())
            && offset != input.offset() as u16
        {
            self.reader.input().seek(offset.into());
        }
    }

    /// Finds where data space will end, by running what has been recorded on a copy of the machine.
    pub(super) fn settle_data_space(&mut self, host: &mut Host) -> Outcome {
        let Some((replay, moved_at)) = self.top_level.replay(&mut self.dictionary) else {
            return Ok(());
        };
        let transfers = self.library.word("find-variable", &mut bench!(self, host))?;
        if self.dictionary.closure(replay).contains(&transfers) {
            let message = "the size of the dictionary depends on BASIC's variables, \
                           so it cannot be fixed at build time";
            let label = "this definition needs to know where the dictionary ends";
            let error = Exception::new(Throw::UNSUPPORTED, message).at(moved_at);
            return Err(error.with_related(self.reader.lexeme().span, label).into());
        }
        let code = self.code_of(host, replay)?;
        let (mut copy, machine) = (self.clone(), &mut host.machine.clone());
        copy.top_level.stop_recording();
        copy.memory.stack_mut().clear();
        copy.reader.point_at(moved_at);
        let outcome =
            copy.call_code(&mut Host { sources: host.sources, machine, driver: host.driver }, code);
        match outcome.map_err(|fault| copy.explain(fault, machine)) {
            Ok(()) | Err(Failure::Quit) => {}
            Err(failure) => return Err(failure.into()),
        }
        self.memory.set_here(host.machine, copy.memory.here(machine));
        Ok(())
    }
}
