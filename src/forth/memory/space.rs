//! Shares the machine's memory out, and keeps data space and the workspace within their shares.

use rustc_hash::FxHashSet;

use super::plan::Plan;
use super::stack::Stack;
use super::strings::Strings;
use super::target::Target;
use super::test_text::{TestText, TextUse};
use super::traps::Traps;
use super::variables::{Variable, Variables};
use crate::basic::sysvars::STKEND;
use crate::forth::fault::{Exception, Fault, Outcome};
use crate::forth::options::Options;
use crate::forth::vocabulary::Throw;
use crate::image::Area;
use crate::machine::Machine;
use crate::z80::Address;

/// The least that a guest's workspace has free between words.
const GUEST_RESERVE: usize = 0x100;
/// An end of data space that is further below the origin is taken to have wrapped round.
const NEAR_ORIGIN: u16 = 0x400;
/// The origins that are advised for a dictionary that is full.
const LOW_ORIGIN: Address = Address(0x6200);
const LOW_GUEST_ORIGIN: Address = Address(28001);

/// What Forth has of a machine's memory.
#[derive(Clone, Debug)]
pub struct Memory {
    target: Target,
    is_guest: bool,
    /// Memory that belongs to others.
    taken: Vec<Area>,
    /// Another module's memory that `LINK` is expected to take up.
    adopted: Area,
    plan: Plan,
    /// Where data space ended when it was last checked.
    last_here: Address,
    /// While a guest runs, the bytes that its workspace hides; otherwise the workspace's own.
    swapped: Vec<u8>,
    variables: Variables,
    stack: Stack,
    strings: Strings,
    test_text: TestText,
    traps: Traps,
}

impl Memory {
    pub fn new(options: &Options) -> Self {
        let target = Target::of(options.model).under(options.rules());
        Self {
            is_guest: options.rules().guest,
            taken: options.linked.areas(),
            adopted: 0..0,
            plan: Plan::default(),
            last_here: Address(0),
            swapped: Vec::new(),
            variables: Variables::default(),
            stack: Stack::default(),
            strings: Strings::default(),
            test_text: TestText::default(),
            traps: Traps::new(target.traps),
            target,
        }
    }

    pub fn target(&self) -> &Target {
        &self.target
    }

    pub fn plan(&self) -> &Plan {
        &self.plan
    }

    pub fn variables(&self) -> &Variables {
        &self.variables
    }

    pub fn stack(&self) -> &Stack {
        &self.stack
    }

    pub fn stack_mut(&mut self) -> &mut Stack {
        &mut self.stack
    }

    pub fn strings(&self) -> &Strings {
        &self.strings
    }

    pub fn strings_mut(&mut self) -> &mut Strings {
        &mut self.strings
    }

    pub fn test_text_mut(&mut self) -> &mut TestText {
        &mut self.test_text
    }

    pub fn traps(&self) -> &Traps {
        &self.traps
    }

    pub fn traps_mut(&mut self) -> &mut Traps {
        &mut self.traps
    }

    pub fn taken(&self) -> impl Iterator<Item = Area> {
        self.taken.iter().cloned()
    }

    pub fn keep_clear(&mut self, area: Area) {
        if !self.taken.contains(&area) {
            self.taken.push(area);
        }
    }

    pub fn adopted(&self) -> Area {
        self.adopted.clone()
    }

    /// Makes the saved dictionary's bytes Forth's own, to be written over like any others.
    pub fn take_over_adopted(&mut self) {
        self.adopted = 0..0;
    }

    /// Divides memory afresh, with an empty stack. A guest keeps clear of `machine_stack`.
    pub fn restart(
        &mut self,
        machine: &mut Machine,
        origin: Option<Address>,
        machine_stack: Address,
    ) -> Outcome {
        let plan = if self.is_guest {
            let bounds = [Address(machine.peek_word(STKEND)), machine_stack];
            let origin = origin.unwrap_or_else(|| Plan::guest_origin(bounds, &self.taken));
            self.adopt(origin);
            Plan::guest(origin, origin, bounds, &self.taken).ok_or_else(|| no_room(Some(origin)))?
        } else {
            Plan::own(&self.target, &self.taken, origin).ok_or_else(|| no_room(origin))?
        };
        self.swap_workspace(machine);
        self.swapped = vec![0; if self.is_guest { plan.home.len() } else { 0 }];
        self.stack.follow(&plan);
        self.stack.clear();
        self.strings.restart(&plan);
        self.test_text = TestText::default();
        (self.variables, self.last_here) = (Variables::default(), plan.origin);
        self.plan = plan;
        self.swap_workspace(machine);
        Ok(())
    }

    /// Makes `area` an empty system area, for a program that finds its data space when it runs.
    pub fn house_variables(&mut self, area: Area) {
        self.plan.move_system(area);
        self.variables = Variables::default();
    }

    /// Another module that begins where the dictionary does is taken for a saved dictionary.
    fn adopt(&mut self, origin: Address) {
        if let Some(index) = self.taken.iter().position(|area| area.start == origin.index()) {
            self.adopted = self.taken.remove(index);
        }
    }

    /// Fits a guest in again, after BASIC has had the machine. Says whether the workspace has had
    /// to move, and so lost its code.
    pub fn reenter(&mut self, machine: &mut Machine, machine_stack: Address) -> Outcome<bool> {
        let bounds = [Address(machine.peek_word(STKEND)), machine_stack];
        let plan = Plan::guest(self.plan.origin, self.here(machine), bounds, &self.taken)
            .ok_or_else(|| no_room(Some(self.plan.origin)))?;
        let has_moved = plan.home != self.plan.home;
        if has_moved {
            self.swapped = vec![0; plan.home.len()];
        }
        self.plan.rearrange(plan);
        self.stack.follow(&self.plan);
        self.swap_workspace(machine);
        Ok(has_moved)
    }

    /// A guest's workspace is in memory only while Forth runs, so that it destroys nothing.
    pub fn swap_workspace(&mut self, machine: &mut Machine) {
        let start = Address(self.plan.home.start as u16);
        let hidden = machine.read(start, self.swapped.len());
        machine.write(start, &std::mem::replace(&mut self.swapped, hidden));
    }

    /// Undoes the harm that an error has done to the stacks and to the end of data space.
    pub fn recover(&mut self, machine: &mut Machine) {
        self.variables.set(machine, Variable::Handler, 0);
        self.stack.clear_if_unsound();
        self.test_text.close(|_| false);
        if !self.is_in_data_space(self.here(machine)) {
            self.set_here(machine, self.last_here);
        }
        self.stack.mark_ends(machine);
    }

    /// The base in which numbers are read.
    pub fn base(&self, machine: &Machine) -> u16 {
        self.variables.get(machine, Variable::Base).filter(|_| !self.is_guest).unwrap_or(10)
    }

    /// The end of data space.
    pub fn here(&self, machine: &Machine) -> Address {
        self.variables.get(machine, Variable::Here).map_or(self.plan.origin, Address)
    }

    pub fn set_here(&self, machine: &mut Machine, here: Address) {
        self.variables.set(machine, Variable::Here, here.0);
    }

    /// Makes `here` the end that data space goes back to, should later code spoil it.
    pub fn trust_here(&mut self, here: Address) {
        self.last_here = here;
    }

    /// The end of data space, unless the code that has just run has moved it out of bounds.
    pub fn checked_here(&mut self, machine: &Machine) -> Outcome<Address> {
        let here = self.here(machine);
        if (1..=NEAR_ORIGIN).contains(&self.plan.origin.0.wrapping_sub(here.0)) {
            let message = "this takes back more of the dictionary than there is";
            return Err(Exception::new(Throw::BAD_ADDRESS, message).into());
        }
        if !self.is_in_data_space(here) {
            let notes = [
                (here < self.plan.origin)
                    .then_some("or else a negative size has taken back more of it than there is"),
                self.is_guest.then_some(
                    "or else a store, or BASIC's growing variables, have overwritten `H` below it",
                ),
            ];
            return Err(notes.into_iter().flatten().fold(self.full(), Exception::with_note).into());
        }
        self.trust_here(here);
        Ok(here)
    }

    fn is_in_data_space(&self, address: Address) -> bool {
        (self.plan.origin.index()..=self.plan.limit).contains(&address.index())
    }

    /// The bytes from the origin to HERE.
    pub fn data_space(&self, machine: &Machine) -> Vec<u8> {
        machine.read(self.plan.origin, (self.here(machine) - self.plan.origin.0).index())
    }

    /// Every value that two neighbouring bytes of data space make.
    pub fn stored_cells(&self, machine: &Machine) -> FxHashSet<u16> {
        let data = self.data_space(machine);
        data.windows(2).map(|cell| u16::from_le_bytes([cell[0], cell[1]])).collect()
    }

    /// Adds `bytes` to data space, and gives their address.
    pub fn append(&self, machine: &mut Machine, bytes: &[u8]) -> Outcome<Address> {
        let start = self.here(machine);
        if start.index() + bytes.len() > self.plan.limit {
            return Err(self.full().into());
        }
        if self.adopted.contains(&start.index()) {
            let message = format!("this would overwrite another module, at {start}");
            let help = "if that is a saved dictionary, take it up with `LINK` first";
            return Err(Exception::new(Throw::FULL, message).with_help(help).into());
        }
        machine.write(start, bytes);
        self.set_here(machine, start + bytes.len() as u16);
        Ok(start)
    }

    /// The error for a dictionary that has no more room.
    pub fn full(&self) -> Exception {
        let origin = self.plan.origin;
        let room = self.plan.limit.saturating_sub(origin.index());
        let message = format!("the dictionary is full: it has {room} bytes, from {origin}");
        let help = match self.is_guest {
            true => (origin > LOW_GUEST_ORIGIN)
                .then_some("start it lower with `STACK`, as in `STACK 28000`"),
            false => self.could_start_lower().then_some(
                "start it lower with `org` before the first definition, as in `$6200 org`",
            ),
        };
        help.into_iter().fold(Exception::new(Throw::FULL, message), Exception::with_help)
    }

    /// Whether `$6200 org` would give more room.
    pub fn could_start_lower(&self) -> bool {
        let lower = Plan::own(&self.target, &self.taken, Some(LOW_ORIGIN));
        let room = |plan: &Plan| plan.end - plan.origin.index();
        !self.is_guest && lower.is_some_and(|lower| room(&lower) > room(&self.plan))
    }

    /// Adds `bytes` to the system area, if it has room.
    pub fn add_to_system_area(&mut self, machine: &mut Machine, bytes: &[u8]) -> Option<Address> {
        self.plan.take_system(bytes.len()).inspect(|&start| machine.write(start, bytes))
    }

    /// Puts `text` with an open test's other text, if there is such a test and it has room.
    pub fn add_test_string(&mut self, machine: &mut Machine, text: &[u8]) -> Option<Address> {
        let start = self.test_text.place(TextUse::String, text.len(), &mut self.plan);
        start.inspect(|&start| machine.write(start, text))
    }

    /// Puts parsed `text` where Z80 code can read it, as can the run of an open test.
    pub fn add_text(
        &mut self,
        machine: &mut Machine,
        usage: TextUse,
        text: &[u8],
    ) -> Outcome<Address> {
        if self.test_text.is_open() {
            let start = self.test_text.place(usage, text.len(), &mut self.plan);
            let message = format!("the test has no room for {} bytes of parsed text", text.len());
            let help = "divide it into shorter lines, or smaller tests";
            let start = start.ok_or(Exception::new(Throw::TOO_LONG, message).with_help(help))?;
            machine.write(start, text);
            return Ok(start);
        }
        match usage {
            TextUse::String => self.strings.transient(machine, text),
            TextUse::Line => self.strings.line(machine, text),
            TextUse::Word => self.strings.word(machine, text),
        }
    }

    /// Whether all that may read the text at `address` has it. A test's run lacks the buffers.
    pub fn is_text_in_reach(&self, address: Address) -> bool {
        !self.test_text.is_open() || !self.strings.is_in_buffers(address)
    }

    /// Notes that the library's variable or table `name` is at `address`.
    pub fn note_variable(&mut self, name: &str, address: Address) {
        self.variables.note(name, address);
    }

    /// Makes `len` bytes of workspace free, if need be from the top of data space.
    pub fn make_workspace(&mut self, machine: &Machine, len: usize) -> Outcome {
        let has_room = self.plan.make_room(len, self.here(machine));
        if has_room { Ok(()) } else { Err(Fault::NoWorkspace(len)) }
    }

    /// Puts `bytes` where they will last until the workspace is next cleared.
    pub fn add_to_workspace(&mut self, machine: &mut Machine, bytes: &[u8]) -> Outcome<Address> {
        self.make_workspace(machine, bytes.len())?;
        let start = Address(self.plan.workspace.start as u16);
        machine.write(start, bytes);
        self.plan.workspace.start += bytes.len();
        Ok(start)
    }

    /// Whether the workspace has taken room that data space could use.
    pub fn is_workspace_crowded(&self, machine: &Machine) -> bool {
        match self.is_guest {
            true => self.plan.has_spilled() || self.plan.workspace.len() < GUEST_RESERVE,
            false => {
                let here = self.here(machine);
                self.plan.is_crowded(here)
                    || self.plan.is_in_way_of(here, self.stack().top(machine))
            }
        }
    }

    pub fn clear_workspace(&mut self, machine: &mut Machine) {
        let spilled = self.plan.clear_workspace();
        machine.write(Address(spilled.start as u16), &vec![0; spilled.len()]);
    }
}

pub fn no_room(origin: Option<Address>) -> Exception {
    let place = origin.map_or(String::new(), |origin| format!(" at {origin}"));
    let message = format!("there is no room for Forth's dictionary and stacks{place}");
    Exception::new(Throw::FULL, message)
        .with_note("they must keep clear of BASIC, the machine stack and assembled code")
}
