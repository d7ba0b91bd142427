//! Runs words on the machine, and serves the traps by which they reach the compiler.

use super::Forth;
use super::cells::Cell;
use super::dictionary::{Kind, Role};
use super::fault::{Fault, Outcome, Throw};
use super::ir::WordId;
use super::options::Host;
use crate::basic::Report;
use crate::image::Model;
use crate::machine::{Machine, Stop};
use crate::z80::Address;

/// The first traps, by their offset. The builtins' follow.
pub(super) mod trap {
    /// The word that the interpreter called has returned.
    pub const RETURN: u16 = 0;
    /// The program leaves Forth.
    pub const QUIT: u16 = 1;
    /// Called by the token of a word that has no code yet.
    pub const RESOLVE: u16 = 2;
    /// Lies under `RETURN`, for a word that has dropped that.
    pub const UNBALANCED: u16 = 3;
    pub const BUILTINS: u16 = 4;
}

/// The Spectrum ROM's error restart.
const ERROR_RESTART: Address = Address(8);
/// The codes after an `RST 8` that ask the Next for a service.
const FILE_CALLS: std::ops::Range<u8> = 0x80..0xff;
/// Kept at the far end of each stack, to show an overflow that has since been unwound.
const STACK_END_MARK: u16 = 0x5aa5;

impl Forth {
    pub(super) fn set_traps(&self, machine: &mut Machine, on: bool) {
        let count = trap::BUILTINS + self.traps.len() as u16;
        let traps = (0..count).map(|offset| self.target.traps + offset);
        for address in traps.chain(self.options.model.is_spectrum().then_some(ERROR_RESTART)) {
            if on { machine.set_trap(address) } else { machine.clear_trap(address) }
        }
    }

    /// Runs `word` for the interpreter.
    pub(super) fn call(&mut self, host: &mut Host, word: WordId) -> Outcome {
        match self.dictionary.entry(word).kind {
            Kind::Constant(value) => return self.push(host.machine, value),
            Kind::Data { body, role: Role::Variable } => return self.push(host.machine, body.0),
            Kind::Builtin(builtin) => {
                (builtin.action)(self, host)?;
                return self.tail_call.take().map_or(Ok(()), |word| self.call(host, word));
            }
            _ => {}
        }
        // The word may be one whose definition had an error.
        if self.errors.has_errors() && self.dictionary.word(word).span.is_some() {
            return Err(Fault::Quit);
        }
        let code = self.code_of(host, word)?;
        self.prepare_call(host.machine);
        self.run_from(host, code)
    }

    /// Sets SP below any code that is waiting, with the way back to the interpreter on top.
    pub(super) fn prepare_call(&self, machine: &mut Machine) {
        let base =
            self.layout.return_stack.as_ref().map_or(self.return_base.0, |stack| stack.end as u16);
        machine.registers_mut().sp = base;
        machine.push((self.target.traps + trap::QUIT).0);
        self.cells.set(machine, Cell::ExitSp, base.wrapping_sub(2));
        machine.push((self.target.traps + trap::UNBALANCED).0);
        if let Some(sp) = self.waiting_caller() {
            machine.registers_mut().sp = sp.0;
        }
        machine.push((self.target.traps + trap::RETURN).0);
    }

    /// SP of the innermost Z80 code that waits for an input to end.
    pub(super) fn waiting_caller(&self) -> Option<Address> {
        self.inputs.iter().rev().find_map(|input| input.caller)
    }

    /// Goes on with the code that opened the input that has just ended.
    pub(super) fn resume(&mut self, host: &mut Host, sp: Address) -> Outcome {
        host.machine.registers_mut().sp = sp.0;
        let next = Address(host.machine.pop());
        self.run_from(host, next)
    }

    /// Hands an error of the compiler's to the `CATCH` that is waiting.
    pub(super) fn throw(&mut self, host: &mut Host, code: Throw) -> Outcome {
        let throw = self.library_word(host, "throw")?;
        let address = self.code_of(host, throw)?;
        // The stack may be in any state, and the far end holds nothing that `CATCH` keeps.
        self.stack_pointer = Address(self.layout.stack.start as u16) + 16;
        self.push(host.machine, code.0 as u16)?;
        self.mark_stack_ends(host.machine);
        let frame = self.cells.get(host.machine, Cell::Handler).unwrap_or_default();
        host.machine.registers_mut().sp = frame.wrapping_sub(2);
        self.run_from(host, address)
    }

    /// Runs until the interpreter's call returns, or the code has opened an input.
    pub(super) fn run_from(&mut self, host: &mut Host, mut next: Address) -> Outcome {
        self.is_running = true;
        loop {
            self.count_word()?;
            self.store_state(host.machine);
            host.machine.registers_mut().pc = next.0;
            // A machine that is started at a trap would run what is there.
            let stop = match self.trap_number(next) {
                Some(_) => Stop::Trap(next),
                None => host.driver.run(host.machine),
            };
            self.load_state(host.machine);
            self.check_stack_ends(host.machine)?;
            let Stop::Trap(address) = stop else { return Err(self.stopped(host.machine, stop)) };
            if address == ERROR_RESTART {
                let code = Address(host.machine.peek_word(Address(host.machine.registers().sp)));
                if self.options.model == Model::Next
                    && FILE_CALLS.contains(&host.machine.peek(code))
                {
                    next = address;
                    continue;
                }
                return Err(self.report(host.machine, code));
            }
            let offset =
                self.trap_number(address).ok_or_else(|| self.stopped(host.machine, stop))?;
            self.check_memory(host.machine)?;
            next = match offset {
                trap::RETURN => break,
                trap::QUIT => return Err(Fault::Quit),
                trap::UNBALANCED => {
                    let message = format!(
                        "`{}` took a cell that it did not put on the return stack",
                        self.token.text
                    );
                    return Err(self.error(Throw::STRUCTURE, message));
                }
                trap::RESOLVE => self.resolve_token(host)?,
                _ => match self.serve(host, self.traps[usize::from(offset - trap::BUILTINS)])? {
                    Some(next) => next,
                    None => break,
                },
            };
        }
        self.is_running = false;
        Ok(())
    }

    fn trap_number(&self, address: Address) -> Option<u16> {
        let offset = address.0.wrapping_sub(self.target.traps.0);
        (offset < trap::BUILTINS + self.traps.len() as u16).then_some(offset)
    }

    /// Does a builtin's work for Z80 code, and says where that goes on, unless it must wait.
    fn serve(&mut self, host: &mut Host, word: WordId) -> Outcome<Option<Address>> {
        let open_inputs = self.inputs.len();
        if let Kind::Builtin(builtin) = self.dictionary.entry(word).kind {
            (builtin.action)(self, host)?;
        }
        if self.inputs.len() > open_inputs {
            self.input().caller = Some(Address(host.machine.registers().sp));
            return Ok(None);
        }
        Ok(Some(match self.tail_call.take() {
            Some(word) => self.code_of(host, word)?,
            None => Address(host.machine.pop()),
        }))
    }

    /// Puts what the host knows where Z80 code looks for it.
    pub(super) fn store_state(&mut self, machine: &mut Machine) {
        let (offset, block) =
            self.inputs.last().map_or((0, 0), |input| (input.offset, input.block));
        machine.registers_mut().ix = self.stack_pointer.0;
        for (cell, value) in [
            (Cell::ToIn, offset as u16),
            (Cell::Block, block),
            (Cell::State, if self.is_compiling { self.rules.compiling } else { 0 }),
            (Cell::Nesting, self.inputs.len() as u16),
            (Cell::Limit, self.layout.limit as u16),
            (Cell::EmptyStack, self.layout.empty_stack().0),
        ] {
            self.cells.set(machine, cell, value);
        }
    }

    fn load_state(&mut self, machine: &mut Machine) {
        self.stack_pointer = Address(machine.registers().ix);
        if let Some(state) = self.cells.get(machine, Cell::State) {
            self.is_compiling = state != 0;
        }
        // `THROW` closes the inputs that were opened since its `CATCH`.
        let nesting = self.cells.get(machine, Cell::Nesting).map_or(usize::MAX, usize::from);
        if nesting < self.inputs.len() {
            self.inputs.truncate(nesting);
            if self.open.as_ref().is_some_and(|open| open.nesting > nesting) {
                self.abandon_definition(machine);
            }
        } else if let (Some(offset), Some(input)) =
            (self.cells.get(machine, Cell::ToIn), self.inputs.last_mut())
            && offset != input.offset as u16
        {
            input.offset = offset.into();
        }
    }

    pub(super) fn mark_stack_ends(&self, machine: &mut Machine) {
        if let Some(return_stack) = &self.layout.return_stack {
            for end in [self.layout.stack.start, return_stack.start] {
                machine.poke_word(Address(end as u16), STACK_END_MARK);
            }
        }
    }

    /// An overflow is looked for first, since it may be why the machine has stopped.
    fn check_stack_ends(&self, machine: &Machine) -> Outcome {
        let Some(return_stack) = &self.layout.return_stack else { return Ok(()) };
        let is_unmarked = |end: usize| machine.peek_word(Address(end as u16)) != STACK_END_MARK;
        if is_unmarked(return_stack.start) {
            let message =
                format!("the return stack has passed its {} cells", return_stack.len() / 2);
            return Err(self.error(Throw::RETURN_OVERFLOW, message));
        }
        if is_unmarked(self.layout.stack.start) { Err(self.stack_overflow()) } else { Ok(()) }
    }

    /// Refuses to go on if the code that has just run has left its stack or data space.
    fn check_memory(&mut self, machine: &mut Machine) -> Outcome {
        if self.stack_pointer.index() > self.layout.stack.end {
            return Err(self.underflow(self.running_at(machine)));
        }
        if self.stack_pointer.index() < self.layout.stack.start {
            return Err(self.stack_overflow());
        }
        let here = self.here(machine);
        if !(self.layout.origin.index()..=self.layout.limit).contains(&here.index()) {
            return Err(self.dictionary_full());
        }
        self.last_here = here;
        self.resident.forget_from(here);
        self.follow_links(machine)
    }

    /// The error that Z80 code has raised with `RST 8`. µSource's own follow the code with their
    /// letter, so that a plain Spectrum shows one of its usual reports instead.
    fn report(&self, machine: &Machine, code: Address) -> Fault {
        let at = self.running_at(machine);
        match machine.peek(code + 1) {
            b'U' if code.0 >= 0x4000 => {
                let name = machine.read(Address(machine.registers().de), 80);
                let name = name.split(|&code| code == b'\r').next().unwrap_or_default();
                let name = String::from_utf8_lossy(name);
                self.error_at(Throw::TRANSFER, format!("BASIC has no simple variable `{name}`"), at)
            }
            b'V' if code.0 >= 0x4000 => self.underflow(at),
            _ => {
                let report = Report::from_err_nr(machine.peek(code));
                let message = format!("`{}` ended with the report {report}", self.token.text);
                self.error_at(Throw::UNSUPPORTED, message, at)
            }
        }
    }
}
