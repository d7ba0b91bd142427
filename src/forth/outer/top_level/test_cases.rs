//! `T{ ... -> ... }T`: left out, made into a test of the image, or at a prompt checked at once.

use rustc_hash::FxHashMap;

use super::footprint::Footprint;
use super::influence::{is_independent, may_set};
use super::interleaving::Marks;
use super::recorder::{Recorder, When};
use super::snapshot::Snapshot;
use crate::forth::definition::Compiler;
use crate::forth::dictionary::{Kind, Workbench};
use crate::forth::fault::{Exception, Outcome};
use crate::forth::ir::{Op, WordId};
use crate::forth::library::Library;
use crate::forth::reader::{Input, Lexeme, Reader};
use crate::forth::vocabulary::builtin::Testing;
use crate::forth::vocabulary::{Builtin, Throw};
use crate::source::Span;
use crate::z80::Address;

const MAX_NAME: usize = 72;
const UNCLOSED: &str = "this test has no closing `}T`";

/// A test that has been compiled.
#[derive(Clone, Debug)]
pub struct CompiledTest {
    pub name: String,
    pub span: Span,
    /// Both sides, with a call of the library's `divide-test` between them.
    pub word: WordId,
    pub data: Snapshot,
    /// Whether its words that worked at build time had to do with the end of data space.
    pub has_used_here: bool,
}

/// A test that has not had its `}T`.
#[derive(Clone, Debug)]
struct OpenTest {
    span: Option<Span>,
    /// Where it begins in its line, for text that is in no file.
    offset: usize,
    waiting_caller: Option<Address>,
    /// The stack at `T{`.
    below: Vec<u16>,
    footprint: Footprint,
    /// For each variable that governs reading, how many steps are known not to set it; `None`
    /// once one may.
    searched: FxHashMap<Address, Option<usize>>,
    /// The cells at `->`, once it has been read. Only a prompt's tests have any.
    actual: Option<Vec<u16>>,
    outer: Option<Recorder>,
}

impl OpenTest {
    /// Refuses a side that has used up cells that were there before the test.
    fn check_own_cells_only(&self, bench: &Workbench) -> Outcome {
        if bench.memory.stack().cells(bench.machine).starts_with(&self.below) {
            return Ok(());
        }
        let message = "this test takes more from the stack than it has put on it";
        Err(Exception::new(Throw::UNDERFLOW, message).at(self.span).into())
    }

    /// The words between `T{` and the `}T` that `input` has just given.
    fn name(&self, span: Span, input: &Input, bench: &Workbench) -> String {
        let in_memory = input.address().and(input.line().get(self.offset..input.offset()));
        let (text, opener) = match in_memory {
            Some(text) => (String::from_utf8_lossy(text), 0),
            None => (bench.sources.text(span).into(), 1),
        };
        let words: Vec<&str> = text.split_whitespace().collect();
        let inner = words.get(opener..words.len().saturating_sub(1)).unwrap_or_default();
        inner.join(" ").chars().take(MAX_NAME).collect()
    }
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

    pub fn check_not_left(&self, by: &Lexeme) -> Outcome {
        let Some(open) = &self.open else { return Ok(()) };
        let error = Exception::new(Throw::STRUCTURE, "this test never reaches its comparison");
        let label = format!("`{}` leaves Forth at build time", by.text);
        Err(error.at(open.span).with_related(by.span, label).into())
    }

    pub fn waiting_caller(&self) -> Option<Address> {
        self.open.as_ref()?.waiting_caller
    }

    pub fn note_string(&mut self, len: usize) {
        if let Some(open) = &mut self.open {
            open.footprint.note_string(len);
        }
    }

    /// Notes that `word` is to run now. Says whether that must wait for the steps in `own`.
    pub fn note_running_now(
        &mut self,
        word: WordId,
        own: &Recorder,
        bench: &Workbench,
    ) -> Outcome<bool> {
        let Some(open) = &mut self.open else { return Ok(false) };
        let dictionary = &*bench.dictionary;
        if let Kind::Builtin(Builtin::Testing(Testing::End)) = dictionary.entry(word).kind {
            return Ok(open.footprint.is_lasting(own, bench));
        }
        if is_independent(word, dictionary) {
            return Ok(false);
        }
        let words = dictionary.closure(word);
        let has_checks = |word: &&WordId| {
            matches!(dictionary.entry(**word).kind, Kind::Assembly { has_checks: true, .. })
        };
        if let Some(&checked) = words.iter().find(has_checks) {
            let message = format!(
                "`{}` works at build time, where the checks in `{}` cannot be made",
                dictionary.name(word),
                dictionary.name(checked)
            );
            let help = "run it at the top level, before the test";
            return Err(Exception::new(Throw::UNSUPPORTED, message).with_help(help).into());
        }
        if dictionary.moves_data_space(&words, bench.memory) {
            open.footprint.note_use_of_here();
        }
        Ok(true)
    }

    /// Whether the steps in `own` that have not been rehearsed may set `variable`.
    pub fn may_have_set(&mut self, variable: Address, own: &Recorder, bench: &Workbench) -> bool {
        let steps = own.steps();
        let is_behind = own.interleaving().is_some_and(|it| it.is_behind(steps));
        let Some(open) = self.open.as_mut().filter(|_| is_behind) else { return false };
        let searched = open.searched.entry(variable).or_insert(Some(0));
        let is_clear = |&done: &usize| !may_set(variable, &steps[done..], bench);
        *searched = searched.filter(is_clear).map(|_| steps.len());
        searched.is_none()
    }

    /// `HERE`, `LAST`, `ALLOT`, `,` and `C,` work now, unless they would have to wait for `own`.
    pub fn lay_out(
        &mut self,
        word: WordId,
        own: &mut Recorder,
        at: Option<Span>,
        bench: &mut Workbench,
    ) -> Outcome<When> {
        let is_behind = own.interleaving().is_some_and(|it| it.is_behind(own.steps()));
        let name = bench.dictionary.name(word).to_lowercase();
        let is_query = matches!(name.as_str(), "here" | "last");
        if !is_behind && (is_query || own.known_cells(bench) > 0) {
            return Ok(When::Now);
        }
        if let Some(open) = self.open.as_mut().filter(|_| !is_query) {
            open.footprint.note_laying_out();
        }
        own.record(bench.dictionary.ops_to_use(word), at, bench).map(|()| When::Later)
    }

    /// `T{`
    pub fn begin(
        &mut self,
        is_at_prompt: bool,
        recorder: &mut Option<Recorder>,
        reader: &mut Reader,
        compiler: &Compiler,
        library: &mut Library,
        bench: &mut Workbench,
    ) -> Outcome {
        self.check_closed()?;
        if compiler.open_word().is_some() {
            let message = "a test cannot be within a definition";
            return Err(Exception::new(Throw::STRUCTURE, message).into());
        }
        if !bench.options.tests && !is_at_prompt {
            return skip_test(reader.input());
        }
        let below = bench.memory.stack().cells(bench.machine);
        let mut own = None;
        if bench.options.tests {
            own = Some(Recorder::for_test(below.len(), Marks::new(library, bench)?));
            bench.memory.test_text_mut().open();
        }
        self.open = Some(OpenTest {
            span: reader.lexeme().span,
            offset: reader.input().offset(),
            waiting_caller: reader.waiting_caller(),
            below,
            footprint: Footprint::new(bench),
            searched: FxHashMap::default(),
            actual: None,
            outer: std::mem::replace(recorder, own),
        });
        Ok(())
    }

    /// `->`
    pub fn divide(
        &mut self,
        recorder: &mut Option<Recorder>,
        at: Option<Span>,
        bench: &mut Workbench,
    ) -> Outcome {
        let Some(open) = self.open.as_mut().filter(|open| open.actual.is_none()) else {
            let message = "`->` belongs between `T{` and `}T`, once";
            return Err(Exception::new(Throw::STRUCTURE, message).into());
        };
        open.check_own_cells_only(bench)?;
        if let Some(recorder) = recorder
            && let Some(marks) = recorder.interleaving().map(|it| it.marks())
        {
            recorder.record(vec![Op::Call(marks.divide)], at, bench)?;
        }
        open.actual = Some(bench.memory.stack_mut().pop_above(bench.machine, open.below.len()));
        Ok(())
    }

    /// `}T`
    pub fn end(
        &mut self,
        recorder: &mut Option<Recorder>,
        reader: &mut Reader,
        bench: &mut Workbench,
    ) -> Outcome {
        self.open.iter().try_for_each(|open| open.check_own_cells_only(bench))?;
        let Some(open) = self.open.take_if(|open| open.actual.is_some()) else {
            let message = "`}T` needs a `T{` and a `->` before it";
            return Err(Exception::new(Throw::STRUCTURE, message).into());
        };
        let at = reader.lexeme().span;
        let (start, end) = (open.span.unwrap_or_default(), at.unwrap_or_default());
        let is_one_file = bench.sources.id_of(start) == bench.sources.id_of(end);
        let span = if is_one_file { start.to(end) } else { start };
        let Some(own) = recorder else {
            let expected = bench.memory.stack_mut().pop_above(bench.machine, open.below.len());
            let actual = open.actual.unwrap_or_default();
            if actual == expected {
                return Ok(());
            }
            let message = format!("the test gave {}, not {}", shown(&actual), shown(&expected));
            return Err(Exception::new(Throw::ABORT, message).at(span).into());
        };
        own.record(Vec::new(), at, bench)?;
        let name = open.name(span, reader.input(), bench);
        let has_used_here = open.footprint.has_used_here(own, bench);
        let earlier = self.finished.last().map(|test| &test.data);
        let data = open.footprint.close(own, span, earlier, bench)?;
        let word = own.finish("(test)", Some(span), bench.dictionary);
        self.finished.push(CompiledTest { name, span, word, data, has_used_here });
        *recorder = open.outer;
        Ok(())
    }
}

pub fn skip_test(input: &mut Input) -> Outcome {
    while let Some(lexeme) = input.skim_lexeme(false) {
        match lexeme.text.as_str() {
            "}T" | "}t" => return Ok(()),
            "T{" | "t{" => break,
            _ => {}
        }
    }
    Err(Exception::new(Throw::STRUCTURE, UNCLOSED).into())
}

fn shown(cells: &[u16]) -> String {
    let numbers: Vec<String> = cells.iter().map(|&cell| (cell as i16).to_string()).collect();
    if cells.is_empty() { "nothing".into() } else { numbers.join(" ") }
}
