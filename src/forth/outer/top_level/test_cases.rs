//! `T{ ... -> ... }T`: left out, made into a test of the image, or at a prompt checked at once.

use std::sync::Arc;

use super::recorder::Recorder;
use crate::forth::definition::Compiler;
use crate::forth::dictionary::Workbench;
use crate::forth::fault::{Exception, Outcome};
use crate::forth::ir::WordId;
use crate::forth::library::Library;
use crate::forth::reader::{Input, Reader};
use crate::forth::vocabulary::Throw;
use crate::source::Span;

const MAX_NAME: usize = 72;
const UNCLOSED: &str = "this test has no closing `}T`";

/// A test that has been compiled.
#[derive(Clone, Debug)]
pub struct CompiledTest {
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

/// The tests so far. While one is open, it has the top level's `recorder` to itself.
#[derive(Clone, Debug, Default)]
pub struct Tests {
    finished: Vec<CompiledTest>,
    open: Option<OpenTest>,
}

impl Tests {
    pub fn finished(&self) -> &[CompiledTest] {
        &self.finished
    }

    pub fn is_open(&self) -> bool {
        self.open.is_some()
    }

    pub fn abandon(&mut self) {
        self.open = None;
    }

    pub fn check_closed(&self) -> Outcome {
        match &self.open {
            Some(open) => Err(Exception::new(Throw::STRUCTURE, UNCLOSED).at(open.span).into()),
            None => Ok(()),
        }
    }

    /// `T{`
    pub fn begin(
        &mut self,
        is_at_prompt: bool,
        recorder: &mut Option<Recorder>,
        reader: &mut Reader,
        compiler: &Compiler,
        bench: &Workbench,
    ) -> Outcome {
        self.check_closed()?;
        if compiler.open_word().is_some() {
            let message = "a test cannot be within a definition";
            return Err(Exception::new(Throw::STRUCTURE, message).into());
        }
        if !bench.options.tests && !is_at_prompt {
            return skip_test(reader.input());
        }
        let floor = bench.memory.stack().depth();
        let outer =
            std::mem::replace(recorder, bench.options.tests.then(|| Recorder::above(floor)));
        self.open = Some(OpenTest { span: reader.lexeme().span, floor, actual: None, outer });
        Ok(())
    }

    /// `->`
    pub fn divide(
        &mut self,
        recorder: &mut Option<Recorder>,
        at: Option<Span>,
        library: &mut Library,
        bench: &mut Workbench,
    ) -> Outcome {
        let Some(open) = self.open.as_mut().filter(|open| open.actual.is_none()) else {
            let message = "`->` belongs between `T{` and `}T`, once";
            return Err(Exception::new(Throw::STRUCTURE, message).into());
        };
        if let Some(recorder) = recorder {
            let divide = library.word("test-divide", bench)?;
            recorder.record(bench.dictionary.ops_to_use(divide), at, bench)?;
        }
        open.actual = Some(bench.memory.stack_mut().pop_above(bench.machine, open.floor));
        Ok(())
    }

    /// `}T`
    pub fn end(
        &mut self,
        recorder: &mut Option<Recorder>,
        at: Option<Span>,
        bench: &mut Workbench,
    ) -> Outcome {
        let Some(OpenTest { span: start, floor, actual: Some(actual), outer }) = self.open.take()
        else {
            let message = "`}T` needs a `T{` and a `->` before it";
            return Err(Exception::new(Throw::STRUCTURE, message).into());
        };
        let (start, end) = (start.unwrap_or_default(), at.unwrap_or_default());
        let is_one_file = bench.sources.id_of(start) == bench.sources.id_of(end);
        let span = if is_one_file { start.to(end) } else { start };
        let Some(own) = recorder else {
            let expected = bench.memory.stack_mut().pop_above(bench.machine, floor);
            if actual == expected {
                return Ok(());
            }
            let message = format!("the test gave {}, not {}", shown(&actual), shown(&expected));
            return Err(Exception::new(Throw::ABORT, message).at(span).into());
        };
        own.record(Vec::new(), at, bench)?;
        let word = own.finish("(test)", Some(span), bench.dictionary);
        *recorder = outer;
        let data = bench.memory.data_space(bench.machine);
        let last = self.finished.last().map(|test| &test.data);
        let data = last.filter(|last| ***last == *data).cloned().unwrap_or_else(|| data.into());
        let (name, base) = (test_name(bench.sources.text(span)), bench.memory.base(bench.machine));
        self.finished.push(CompiledTest { name, span, word, data, base });
        Ok(())
    }
}

fn skip_test(input: &mut Input) -> Outcome {
    while let Some(lexeme) = input.next_lexeme_anywhere() {
        match lexeme.text.as_str() {
            "}T" | "}t" => return Ok(()),
            "T{" | "t{" => break,
            "\\" => input.skip_line(),
            "(" | ".(" => drop(input.until(b')')),
            word if word.len() > 1 && word.ends_with('"') && word.matches('"').count() == 1 => {
                input.until(b'"');
            }
            _ => {}
        }
    }
    Err(Exception::new(Throw::STRUCTURE, UNCLOSED).into())
}

/// The words between `T{` and `}T`.
fn test_name(text: &str) -> String {
    let words: Vec<&str> = text.split_whitespace().collect();
    let inner = words.get(1..words.len().saturating_sub(1)).unwrap_or_default();
    inner.join(" ").chars().take(MAX_NAME).collect()
}

fn shown(cells: &[u16]) -> String {
    let numbers: Vec<String> = cells.iter().map(|&cell| (cell as i16).to_string()).collect();
    if cells.is_empty() { "nothing".into() } else { numbers.join(" ") }
}
