//! Runs code on the machine until it comes back to the host, and says why it has.

use super::code_store::CodeStore;
use crate::basic::sysvars::RAM_START;
use crate::basic::{Report, rom};
use crate::forth::dictionary::Workbench;
use crate::forth::fault::{Exception, Fault, Outcome};
use crate::forth::ir::WordId;
use crate::forth::memory::{Memory, Trap, Variable};
use crate::forth::options::Host;
use crate::forth::reader::Lexeme;
use crate::forth::vocabulary::{Builtin, Throw};
use crate::machine::{Machine, Stop};
use crate::source::Span;
use crate::z80::Address;

/// How much of the return stack is searched for a word of the user's.
const FRAMES_SEARCHED: u16 = 64;

/// What the code that has just run wants of the host.
#[derive(Clone, Copy, Debug)]
pub enum Event {
    /// The word that the interpreter called has returned.
    Returned,
    /// Nothing: it is to go on from here.
    GoOn(Address),
    /// It has called this token, of a word that may have no code yet.
    Token(Address, WordId),
    Builtin(Builtin),
}

/// Forth's use of the CPU.
#[derive(Clone, Debug, Default)]
pub struct Runner {
    /// SP when no word is running.
    machine_stack: Address,
    is_running: bool,
}

impl Runner {
    /// Takes the machine over, and uses its stack below SP.
    pub fn take_machine(&mut self, memory: &Memory, machine: &mut Machine) {
        self.machine_stack = Address(machine.registers().sp);
        traps(memory, machine).for_each(|address| machine.set_trap(address));
    }

    pub fn give_machine_back(&self, memory: &Memory, machine: &mut Machine) {
        traps(memory, machine).for_each(|address| machine.clear_trap(address));
        machine.registers_mut().sp = self.machine_stack.0;
    }

    pub fn machine_stack(&self) -> Address {
        self.machine_stack
    }

    /// Whether Z80 code has been started, and has neither returned nor been left to wait.
    pub fn is_running(&self) -> bool {
        self.is_running
    }

    pub fn set_running(&mut self, is_running: bool) {
        self.is_running = is_running;
    }

    /// Sets SP below that of any code that is `waiting`, with the way back to the host on top.
    pub fn prepare_call(&self, waiting: Option<Address>, memory: &Memory, machine: &mut Machine) {
        let own = memory.plan().return_stack.as_ref();
        let base = own.map_or(self.machine_stack.0, |stack| stack.end as u16);
        machine.registers_mut().sp = base;
        machine.push(memory.traps().quit().0);
        memory.variables().set(machine, Variable::ExitSp, base.wrapping_sub(2));
        machine.push(memory.traps().unbalanced().0);
        if let Some(sp) = waiting {
            machine.registers_mut().sp = sp.0;
        }
        machine.push(memory.traps().returned().0);
    }

    /// Runs from `start` until the machine stops.
    pub fn run(&self, start: Address, memory: &mut Memory, host: &mut Host) -> Stop {
        let (plan, variables) = (memory.plan(), memory.variables());
        variables.set(host.machine, Variable::Limit, plan.limit as u16);
        variables.set(host.machine, Variable::EmptyStack, plan.empty_stack().0);
        memory.stack().hand_to_code(host.machine);
        host.machine.registers_mut().pc = start.0;
        // A machine that is started at a trap would run what is there.
        let stop = match memory.traps().at(start) {
            Some(_) => Stop::Trap(start),
            None => host.driver.run(host.machine),
        };
        memory.stack_mut().take_from_code(host.machine);
        stop
    }

    /// What `stop` means, if the code that `by` started has left Forth's memory sound.
    pub fn event(
        &self,
        stop: Stop,
        by: &Lexeme,
        code: &mut CodeStore,
        bench: &mut Workbench,
    ) -> Outcome<Event> {
        // An overflow is looked for first, since it may be why the machine has stopped.
        bench.memory.stack().check_ends(bench.machine)?;
        let Stop::Trap(address) = stop else { return Err(Fault::Stopped(stop)) };
        if address == rom::ERROR_1 {
            let machine = &*bench.machine;
            let after = Address(machine.peek_word(Address(machine.registers().sp)));
            // STOP and `0 OK` end BASIC, whose guest Forth is, without a fault.
            let report_code = Report::from_err_nr(machine.peek(after));
            let ends =
                bench.options.rules().guest && matches!(report_code, Report::OK | Report::STOP);
            if ends || machine.description().is_esxdos_call(machine.peek(after)) {
                return Ok(Event::GoOn(address));
            }
            return Err(report(machine, after, by, self.running_at(code, machine)));
        }
        let trap = bench.memory.traps().at(address).ok_or(Fault::Stopped(stop))?;
        if bench.memory.stack().has_underflowed() {
            return Err(Fault::Underflow(self.running_at(code, bench.machine)));
        }
        bench.memory.stack().check_overflow()?;
        code.cut_at(bench.memory.checked_here(bench.machine)?);
        bench.follow_links(by.span)?;
        if matches!(trap, Trap::Return | Trap::Quit) {
            bench.follow_patches(by.span)?;
            if let Some(constant) = bench.follow_constants()? {
                code.forget_word(constant, bench);
            }
        }
        match trap {
            Trap::Return => Ok(Event::Returned),
            Trap::Quit => Err(Fault::QUIT),
            Trap::Unbalanced => {
                let name = &by.text;
                let message =
                    format!("`{name}` took a cell that it did not put on the return stack");
                Err(Exception::new(Throw::STRUCTURE, message).into())
            }
            Trap::Resolve => {
                let token = bench.take_unresolved();
                let Some(word) = bench.dictionary.word_with_token(token) else {
                    let message = format!("{token} is the token of a word that has been forgotten");
                    return Err(Exception::new(Throw::BAD_ADDRESS, message).into());
                };
                Ok(Event::Token(token, word))
            }
            Trap::Builtin(builtin) => Ok(Event::Builtin(builtin)),
        }
    }

    /// The innermost place in a user's definition that the machine is running.
    pub fn running_at(&self, code: &CodeStore, machine: &Machine) -> Option<Span> {
        let sp = Address(machine.registers().sp);
        let frames = (self.machine_stack.0.saturating_sub(sp.0) / 2).min(FRAMES_SEARCHED);
        let calls = (0..frames).map(|frame| Address(machine.peek_word(sp + 2 * frame)) - 1);
        std::iter::once(machine.pc()).chain(calls).find_map(|address| code.span_at(address))
    }
}

fn traps(memory: &Memory, machine: &Machine) -> impl Iterator<Item = Address> + use<> {
    memory
        .traps()
        .addresses()
        .chain(machine.description().has_sinclair_rom().then_some(rom::ERROR_1))
}

/// The error that Z80 code has raised with `RST 8` and the byte at `code`. µSource's own follow
/// that with their letter, so that a plain Spectrum shows one of its usual reports instead.
fn report(machine: &Machine, code: Address, by: &Lexeme, at: Option<Span>) -> Fault {
    let error = match machine.peek(code + 1) {
        b'U' if code >= RAM_START => {
            let name = machine.read(Address(machine.registers().de), 80);
            let name = name.split(|&code| code == b'\r').next().unwrap_or_default();
            let name = String::from_utf8_lossy(name);
            Exception::new(Throw::TRANSFER, format!("BASIC has no simple variable `{name}`"))
        }
        b'V' if code >= RAM_START => return Fault::Underflow(at),
        _ => {
            let report = Report::from_err_nr(machine.peek(code));
            Exception::new(
                Throw::UNSUPPORTED,
                format!("`{}` ended with the report {report}", by.text),
            )
        }
    };
    error.at(at).into()
}
