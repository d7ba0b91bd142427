//! Sets Forth up in a machine: at first, again for each block, and afresh for `STACK` and `ORG`.

use super::Forth;
use super::cells::Cell;
use super::code_area::CodeArea;
use super::fault::{Fault, Outcome, Throw};
use super::input::Token;
use super::layout::Layout;
use super::options::Host;
use super::survey;
use crate::machine::Machine;
use crate::source::{Diagnostic, Sources, Span};
use crate::z80::Address;

/// The system variable that marks the end of BASIC's memory.
const STKEND: Address = Address(23653);

impl Forth {
    /// Where the first word is `STACK`, starts there, so that no other memory is ever touched.
    pub(super) fn foresee_stack(&mut self, sources: &Sources, texts: &[Span]) {
        if self.rules.guest && !self.is_started {
            let texts: Vec<&str> = texts.iter().map(|&text| sources.text(text)).collect();
            self.foreseen_start =
                survey::leading_stack(&texts.join("\n")).map(|top| Address(top) + 1);
        }
    }

    pub(super) fn enter(&mut self, host: &mut Host) -> Outcome {
        self.token = Token::default();
        if let Some(name) = self.rules.spectrum_only.filter(|_| !self.options.model.is_spectrum()) {
            let error = Diagnostic::error(format!("{name} runs only on a Spectrum"));
            return Err(error.with_help("choose another vocabulary with `--forth`").into());
        }
        self.set_traps(host.machine, true);
        if !self.is_started {
            // If a foreseen start is impossible, the `STACK` will say so in its own place.
            if self.foreseen_start.is_none() || self.start_at(host, self.foreseen_start).is_err() {
                self.start_at(host, self.options.dictionary_start)?;
            }
            self.is_started = true;
        } else if self.rules.guest {
            let here = self.here(host.machine);
            let layout = self.guest_layout(host.machine, self.layout.origin, here)?;
            if layout.home != self.layout.home {
                self.workspace = CodeArea::default();
                self.swapped = vec![0; layout.home.len()];
            }
            self.layout.rearrange(layout);
            self.swap_workspace(host.machine);
            self.reopen_stream(host)?;
        }
        Ok(())
    }

    /// BASIC has had the output since the last block, so `#` must choose again.
    fn reopen_stream(&mut self, host: &mut Host) -> Outcome {
        if self.recorder.is_none() && self.cells.get(host.machine, Cell::Stream) != Some(2) {
            let reopen = self.library_word(host, "reopen-stream")?;
            self.call(host, reopen)?;
        }
        Ok(())
    }

    /// Starts an empty dictionary and stack, as `STACK` and `ORG` do.
    pub(super) fn start_at(&mut self, host: &mut Host, origin: Option<Address>) -> Outcome {
        let layout = if self.rules.guest {
            let bounds = [Address(host.machine.peek_word(STKEND)), self.return_base];
            let origin = origin.unwrap_or_else(|| Layout::guest_origin(bounds, &self.taken));
            self.adopt(origin);
            self.guest_layout(host.machine, origin, origin)?
        } else {
            Layout::own(&self.target, &self.taken, origin).ok_or_else(|| self.no_room(origin))?
        };
        self.swap_workspace(host.machine);
        self.swapped = vec![0; if self.rules.guest { layout.home.len() } else { 0 }];
        self.layout = layout;
        self.swap_workspace(host.machine);
        self.stack_pointer = self.layout.empty_stack();
        self.dictionary.truncate(0);
        self.compiled.clear();
        self.library_data.clear();
        self.kept_strings.clear();
        self.tokens.clear();
        (self.resident, self.workspace, self.cells) = Default::default();
        (self.latest, self.newest, self.last_here) = (Address(0), None, self.layout.origin);
        // A saved dictionary relies on this order.
        let cells =
            [Cell::ExitSp, Cell::Base, Cell::Here, Cell::Latest, Cell::Stream, Cell::SavedStack];
        let needed = match (self.rules.guest, self.rules.headers) {
            (true, _) => &cells[..],
            (false, Some(_)) => &cells[..4],
            (false, None) => &cells[..3],
        };
        for cell in needed {
            self.library_word(host, cell.name())?;
        }
        if matches!(self.rules.numbers, super::number::NumberSyntax::Pointed) {
            // A number sets it before any word has asked for it.
            self.library_word(host, Cell::Places.name())?;
        }
        self.cells.set(host.machine, Cell::Here, self.layout.origin.0);
        self.mark_stack_ends(host.machine);
        Ok(())
    }

    /// Another module that begins where the dictionary does is taken for a saved dictionary.
    fn adopt(&mut self, origin: Address) {
        if let Some(index) = self.taken.iter().position(|area| area.start == origin.index()) {
            self.adopted = self.taken.remove(index);
        }
    }

    fn guest_layout(&self, machine: &Machine, origin: Address, here: Address) -> Outcome<Layout> {
        let bounds = [Address(machine.peek_word(STKEND)), self.return_base];
        Layout::guest(origin, here, bounds, &self.taken).ok_or_else(|| self.no_room(Some(origin)))
    }

    fn no_room(&self, origin: Option<Address>) -> Fault {
        let place = origin.map_or(String::new(), |origin| format!(" at {origin}"));
        let message = format!("there is no room for Forth's dictionary and stacks{place}");
        self.error(Throw::FULL, message).map(|diagnostic| {
            diagnostic
                .with_note("they must keep clear of BASIC, the machine stack and assembled code")
        })
    }

    /// A guest's workspace is in memory only while Forth runs, so that it destroys nothing.
    pub(super) fn swap_workspace(&mut self, machine: &mut Machine) {
        let start = Address(self.layout.home.start as u16);
        let hidden = machine.read(start, self.swapped.len());
        machine.write(start, &std::mem::replace(&mut self.swapped, hidden));
    }
}
