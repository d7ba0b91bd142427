//! A listing as the cartridge sees it: BASIC statements for the ROM, and source for the compilers.
//!
//! The source is left out of the Spectrum's memory, so that its size limits nothing.

use std::ops::Range;

use super::statement::{Invocation, Statement};
use crate::asm::{self, RemLine};
use crate::basic::{Embedded, Keyword, Language, Line, Listing};
use crate::forth;
use crate::source::{Diagnostic, Sources, Span};

const STRAY_HELP: &str =
    "a block ends at the first line that is not `REM #`; begin another with `LET forth=1`";

/// An index into [`Program::statements`].
pub(super) type StatementId = usize;

#[derive(Debug)]
pub(super) struct Program {
    pub statements: Vec<Statement>,
    pub assembly: Vec<RemLine>,
    pub first_line: u16,
    pub variables: Vec<u8>,
}

/// The assembly in a listing that has nothing else, and so is no BASIC program at all.
pub fn assembly_only(listing: &Listing) -> Option<asm::Input> {
    let is_all_remarks = statements_of(listing).iter().all(Statement::is_remark);
    let is_assembly = listing.holds(Language::Assembly) && !listing.holds(Language::Forth);
    (is_all_remarks && is_assembly).then(|| asm::Input::Rem(assembly_of(listing)))
}

fn assembly_of(listing: &Listing) -> Vec<RemLine> {
    let lines = listing.lines.iter().filter_map(|listed| match listed.embedded? {
        Embedded { language: Language::Assembly, text } => {
            Some(RemLine { number: listed.line.number, text })
        }
        _ => None,
    });
    lines.collect()
}

fn statements_of(listing: &Listing) -> Vec<Statement> {
    let mut statements = Vec::new();
    for listed in &listing.lines {
        let places = listed.line.statements();
        let last = places.len() - 1;
        statements.extend(places.into_iter().enumerate().map(|(index, place)| Statement {
            text: Line::new(listed.line.number).codes(&listed.line.body[place]),
            starts_line: index == 0,
            span: listed.statements.get(index).copied().unwrap_or(listed.span),
            embedded: listed.embedded.filter(|_| index == last),
        }));
    }
    statements
}

impl Program {
    /// A listing with source and nothing to invoke it is given the invocations.
    pub fn new(listing: &Listing) -> Self {
        let mut program = Self::as_it_stands(listing);
        let only_invokes =
            |statement: &Statement| statement.is_remark() || statement.invocation().is_some();
        // Among other BASIC, a `REM ####` is more likely a banner.
        if program.invocations(Invocation::Forth).next().is_none()
            && program.statements.iter().all(only_invokes)
        {
            program.imply_forth();
        }
        if program.invocations(Invocation::Assemble).next().is_none() {
            program.imply_assemble();
        }
        program
    }

    pub fn as_it_stands(listing: &Listing) -> Self {
        Self {
            statements: statements_of(listing),
            assembly: assembly_of(listing),
            first_line: listing.start.unwrap_or(0),
            variables: listing.variables.clone(),
        }
    }

    fn imply_forth(&mut self) {
        let mut follows_forth = false;
        for mut statement in std::mem::take(&mut self.statements) {
            let is_forth = forth_text(&statement).is_some();
            if is_forth && !follows_forth {
                let text = Invocation::Forth.assignment(statement.line()).integer(1);
                self.statements.push(Statement { text, embedded: None, ..statement });
                statement.starts_line = false;
            }
            follows_forth = is_forth;
            self.statements.push(statement);
        }
    }

    fn imply_assemble(&mut self) {
        let Some(span) = self.assembly.first().map(|line| line.text) else { return };
        let implied = |text, starts_line| Statement { text, starts_line, span, embedded: None };
        let assemble = |line| Invocation::Assemble.assignment(line).integer(1);
        let first =
            (self.first()..self.statements.len()).find(|&id| !self.statements[id].is_remark());
        // A CLEAR would take the labels away again.
        if let Some(id) = first.filter(|&id| self.statements[id].command() == Some(Keyword::Clear))
        {
            self.statements.insert(id + 1, implied(assemble(self.statements[id].line()), false));
            return;
        }
        if self.first() > 0 {
            let go_on = Line::new(0).keyword(Keyword::GoTo).integer(self.first_line);
            self.statements.insert(0, implied(go_on, false));
        }
        self.statements.insert(0, implied(assemble(0), true));
        self.first_line = 0;
    }

    /// Where a run starts.
    pub fn first(&self) -> StatementId {
        self.start_of(self.first_line)
    }

    /// Where `GO TO line` goes, which may be just past the end.
    pub fn start_of(&self, line: u16) -> StatementId {
        let found = self.statements.iter().position(|statement| statement.line() >= line);
        found.unwrap_or(self.statements.len())
    }

    /// The statements from `id` to the end of its line.
    pub fn rest_of_line(&self, id: StatementId) -> Range<StatementId> {
        let more = self.statements[id + 1..].iter().take_while(|statement| !statement.starts_line);
        id..id + 1 + more.count()
    }

    /// The statement that the ROM calls `line:number`.
    pub fn find(&self, line: u16, number: u8) -> Option<StatementId> {
        let is_line =
            |id: &StatementId| self.statements[*id].line() == line && !self.is_left_out(*id);
        let start = (0..self.statements.len()).find(is_line)?;
        self.rest_of_line(start).nth(usize::from(number.saturating_sub(1)))
    }

    pub fn invocations(&self, wanted: Invocation) -> impl Iterator<Item = StatementId> {
        (0..self.statements.len())
            .filter(move |&id| self.statements[id].invocation() == Some(wanted))
    }

    /// The text that the `LET forth` at `id` interprets.
    pub fn forth_block(&self, id: StatementId) -> Vec<Span> {
        let (own, following) = self.statements.split_at(self.rest_of_line(id).end);
        let own = own.last().and_then(forth_text);
        own.into_iter().chain(following.iter().map_while(forth_text)).collect()
    }

    /// Each run of Forth lines that nothing interprets.
    fn stray_runs(&self) -> Vec<Vec<Span>> {
        let interpreted: rustc_hash::FxHashSet<_> =
            self.invocations(Invocation::Forth).flat_map(|id| self.forth_block(id)).collect();
        let runs =
            self.statements.chunk_by(|a, b| forth_text(a).is_some() && forth_text(b).is_some());
        let runs = runs.map(|run| run.iter().filter_map(forth_text).collect::<Vec<_>>());
        runs.filter(|run| run.first().is_some_and(|text| !interpreted.contains(text))).collect()
    }

    /// A warning for each of those, if the program uses Forth at all.
    pub fn stray_forth(&self) -> Vec<Diagnostic> {
        if self.invocations(Invocation::Forth).next().is_none() {
            return Vec::new();
        }
        let warning = Diagnostic::warning("this Forth is never interpreted").with_help(STRAY_HELP);
        self.stray_runs().iter().map(|run| warning.clone().at(run[0])).collect()
    }

    /// Refuses a test among them.
    pub fn check_no_stray_test(&self, sources: &Sources) -> Result<(), Diagnostic> {
        let has_test = |&line: &Span| forth::has_test(sources.text(line));
        let Some(line) = self.stray_runs().into_iter().flatten().find(has_test) else {
            return Ok(());
        };
        let error = Diagnostic::error("this test is never read, so it cannot run");
        Err(error.at(line).with_help(STRAY_HELP))
    }

    /// The last line stays, since the closing report names it.
    fn is_left_out(&self, id: StatementId) -> bool {
        let statement = &self.statements[id];
        statement.starts_line && statement.embedded.is_some() && id + 1 < self.statements.len()
    }

    /// The lines without their source, and with each statement that `replace` gives tokens for
    /// replaced by them.
    pub fn lines(&self, replace: impl Fn(StatementId) -> Option<Vec<u8>>) -> Vec<Line> {
        self.join(|id, statement| match statement.embedded {
            Some(_) if self.is_left_out(id) => None,
            Some(_) => Some(vec![Keyword::Rem.code()]),
            None => replace(id).or_else(|| Some(statement.text.body.clone())),
        })
    }

    /// The lines with their source, for a program that lists or saves itself.
    pub fn whole_lines(&self, replace: impl Fn(StatementId) -> Option<Vec<u8>>) -> Vec<Line> {
        self.join(|id, statement| replace(id).or_else(|| Some(statement.text.body.clone())))
    }

    pub fn looks_at_itself(&self) -> bool {
        use Keyword::{Code, Data, List, Llist, Save, Screen};
        self.statements.iter().any(|statement| match statement.command() {
            Some(Save) => ![Code, Data, Screen].into_iter().any(|kind| statement.has(kind)),
            command => matches!(command, Some(List | Llist)),
        })
    }

    fn join(&self, tokens: impl Fn(StatementId, &Statement) -> Option<Vec<u8>>) -> Vec<Line> {
        let (mut lines, mut follows_then) = (Vec::<Line>::new(), false);
        for (id, statement) in self.statements.iter().enumerate() {
            let Some(body) = tokens(id, statement) else { continue };
            let is_unchanged_if = statement.has(Keyword::Then) && body == statement.text.body;
            match lines.last_mut().filter(|_| !statement.starts_line) {
                Some(line) => {
                    line.body.extend((!follows_then).then_some(b':').into_iter().chain(body))
                }
                None => lines.push(Line { number: statement.line(), body }),
            }
            follows_then = is_unchanged_if;
        }
        lines
    }
}

pub(super) fn forth_text(statement: &Statement) -> Option<Span> {
    statement.embedded.filter(|source| source.language == Language::Forth).map(|source| source.text)
}

/// Lines as they lie in the program area.
pub(super) fn program_area(lines: &[Line]) -> Vec<u8> {
    lines.iter().flat_map(Line::to_bytes).collect()
}
