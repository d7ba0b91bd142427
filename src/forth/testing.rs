//! `T{ ... -> ... }T`: left out, made into a test of the image, or at a prompt checked at once.

use std::sync::Arc;

use super::Forth;
use super::fault::{Outcome, Throw};
use super::ir::WordId;
use super::options::Host;
use super::record::Recorder;
use crate::machine::Machine;
use crate::source::Span;
use crate::z80::Address;

const MAX_NAME: usize = 72;

/// A test that has been compiled.
#[derive(Clone, Debug)]
pub(super) struct Test {
    pub name: String,
    pub span: Span,
    pub word: WordId,
    /// Data space as it stood at the test, from the origin.
    pub data: Arc<[u8]>,
    pub base: u16,
}

/// A test that has not had its `}T`.
#[derive(Clone, Debug)]
struct OpenTest {
    span: Option<Span>,
    /// The depth of the stack at `T{`.
    floor: usize,
    /// The cells at `->`, once it has been read. Only a prompt's tests have any.
    actual: Option<Vec<u16>>,
    outer: Option<Recorder>,
}

/// The tests so far.
#[derive(Clone, Debug, Default)]
pub(super) struct Tests {
    pub finished: Vec<Test>,
    open: Option<OpenTest>,
}

impl Tests {
    pub fn is_open(&self) -> bool {
        self.open.is_some()
    }

    pub fn abandon(&mut self) {
        self.open = None;
    }
}

impl Forth {
    pub(super) fn begin_test(&mut self, _: &mut Host) -> Outcome {
        self.check_test_closed()?;
        if self.open.is_some() {
            return Err(self.error(Throw::STRUCTURE, "a test cannot be within a definition"));
        }
        if !self.options.tests && !self.is_interactive {
            return self.skip_test();
        }
        let floor = self.depth();
        let recorder = self.options.tests.then(|| Recorder::above(floor));
        let outer = std::mem::replace(&mut self.recorder, recorder);
        self.tests.open = Some(OpenTest { span: self.token.span, floor, actual: None, outer });
        Ok(())
    }

    fn skip_test(&mut self) -> Outcome {
        while let Some(token) = self.input().next_token_anywhere() {
            match token.text.as_str() {
                "}T" | "}t" => return Ok(()),
                "T{" | "t{" => break,
                "\\" => self.input().skip_line(),
                "(" | ".(" => drop(self.input().until(b')')),
                word if word.len() > 1 && word.ends_with('"') && word.matches('"').count() == 1 => {
                    self.input().until(b'"');
                }
                _ => {}
            }
        }
        Err(self.error(Throw::STRUCTURE, "this test has no closing `}T`"))
    }

    pub(super) fn check_test_closed(&self) -> Outcome {
        match &self.tests.open {
            Some(open) => {
                Err(self.error_at(Throw::STRUCTURE, "this test has no closing `}T`", open.span))
            }
            None => Ok(()),
        }
    }

    /// `->`
    pub(super) fn divide_test(&mut self, host: &mut Host) -> Outcome {
        let Some(floor) =
            self.tests.open.as_ref().filter(|open| open.actual.is_none()).map(|open| open.floor)
        else {
            return Err(self.error(Throw::STRUCTURE, "`->` belongs between `T{` and `}T`, once"));
        };
        if self.options.tests {
            let divide = self.library_word(host, "test-divide")?;
            self.record_ops(host.machine, self.steps_to_use(divide))?;
        }
        let actual = self.take_cells_above(host.machine, floor);
        self.tests.open.iter_mut().for_each(|open| open.actual = Some(actual.clone()));
        Ok(())
    }

    pub(super) fn end_test(&mut self, host: &mut Host) -> Outcome {
        let Some(OpenTest { span: start, floor, actual: Some(actual), outer }) =
            self.tests.open.take()
        else {
            return Err(self.error(Throw::STRUCTURE, "`}T` needs a `T{` and a `->` before it"));
        };
        let (start, end) = (start.unwrap_or_default(), self.token.span.unwrap_or_default());
        let span = if host.sources.id_of(start) == host.sources.id_of(end) {
            start.to(end)
        } else {
            start
        };
        if !self.options.tests {
            let expected = self.take_cells_above(host.machine, floor);
            let message = format!("the test gave {}, not {}", shown(&actual), shown(&expected));
            return if actual == expected {
                Ok(())
            } else {
                Err(self.error_at(Throw::ABORT, message, Some(span)))
            };
        }
        let words: Vec<&str> = host.sources.text(span).split_whitespace().collect();
        let name: String = words
            .get(1..words.len().saturating_sub(1))
            .unwrap_or_default()
            .join(" ")
            .chars()
            .take(MAX_NAME)
            .collect();
        let word = self.finish_routine(host.machine, "(test)", Some(span))?;
        self.recorder = outer;
        let data = self.data_space(host.machine);
        let last = self.tests.finished.last().map(|test| &test.data);
        let data = last.filter(|last| ***last == *data).cloned().unwrap_or_else(|| data.into());
        let base = self.base(host.machine);
        self.tests.finished.push(Test { name, span, word, data, base });
        Ok(())
    }

    /// The bytes from the origin to HERE.
    pub(super) fn data_space(&self, machine: &Machine) -> Vec<u8> {
        machine.read(self.layout.origin, (self.here(machine) - self.layout.origin.0).index())
    }

    fn take_cells_above(&mut self, machine: &Machine, floor: usize) -> Vec<u16> {
        let cells = self.stack(machine).split_off(floor.min(self.depth()));
        self.stack_pointer = Address(self.stack_pointer.0 + 2 * cells.len() as u16);
        cells
    }
}

fn shown(cells: &[u16]) -> String {
    let numbers: Vec<String> = cells.iter().map(|&cell| (cell as i16).to_string()).collect();
    if cells.is_empty() { "nothing".into() } else { numbers.join(" ") }
}
