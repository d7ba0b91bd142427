//! A BASIC program together with its text: its tokenised lines, where each statement stands, and
//! the assembly and Forth in its REM lines.

use super::embedded::{Embedded, Language};
use super::line::Line;
use super::numbering::{is_source_line, number, split_number};
use super::tokenise::{Context, Tokenised, tokenise};
use super::word::command_at;
use crate::source::{Diagnostic, Diagnostics, SourceFile, Span};

/// A line and its text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ListedLine {
    pub line: Line,
    pub span: Span,
    /// The text of each of [`Line::statements`].
    pub statements: Vec<Span>,
    pub embedded: Option<Embedded>,
}

/// A tokenised program.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Listing {
    pub lines: Vec<ListedLine>,
    /// The line at which it starts itself, keeping its variables.
    pub start: Option<u16>,
    /// The variables that it was saved with.
    pub variables: Vec<u8>,
}

impl Listing {
    /// The ROM takes a statement number above this for a flag.
    const MOST_STATEMENTS: usize = 127;

    /// Tokenises `file`. `imports` are names that the program may use without declaring them.
    pub fn tokenise<'a>(
        file: &SourceFile,
        imports: impl IntoIterator<Item = &'a str>,
        diagnostics: &mut Diagnostics,
    ) -> Self {
        let numbered = number(file, diagnostics);
        let mut context = Context::default();
        imports.into_iter().for_each(|name| context.names.declare(name));
        for line in &numbered.lines {
            for label in &line.labels {
                if context.line_labels.insert(label, line.number).is_some() {
                    let message = format!("two lines are labelled `@{label}`");
                    diagnostics.push(Diagnostic::error(message).at(line.span));
                }
            }
        }
        // A name may be used before it is declared, so a first pass only gathers the names.
        for line in &numbered.lines {
            // A line may fail only for lack of a name that it assigns earlier on.
            let text = file.slice(line.statements);
            let mut ends = [text.len()].into_iter().chain(text.rmatch_indices(':').map(|it| it.0));
            let first_pass = ends.find_map(|end| {
                tokenise(&text[..end], line.statements.slice(0..end), &context).ok()
            });
            let Tokenised { assigned, embedded, .. } = first_pass.unwrap_or_default();
            assigned.into_iter().for_each(|name| context.names.declare(name));
            if let Some(Embedded { language: Language::Assembly, text }) = embedded {
                context.names.declare_labels(file.slice(text));
            }
        }
        let lines = numbered.lines.iter().map(|line| {
            let tokenised = tokenise(file.slice(line.statements), line.statements, &context);
            let Tokenised { body, statements, embedded, .. } = tokenised.unwrap_or_else(|error| {
                diagnostics.push(error);
                Tokenised::default()
            });
            if let Some(&extra) = statements.get(Self::MOST_STATEMENTS) {
                let message = format!("a line holds at most {} statements", Self::MOST_STATEMENTS);
                diagnostics.push(Diagnostic::error(message).at(extra));
            }
            ListedLine {
                line: Line { number: line.number, body },
                span: line.span,
                statements,
                embedded,
            }
        });
        Self { lines: lines.collect(), start: numbered.start, variables: numbered.variables }
    }

    /// Whether any line holds source in `language`.
    pub fn holds(&self, language: Language) -> bool {
        self.lines.iter().filter_map(|line| line.embedded).any(|source| source.language == language)
    }
}

/// Whether `text` is a BASIC listing, whatever its file is called: it begins with a BASIC
/// statement, and has a `REM !` or `REM #`.
pub fn is_listing(text: &str) -> bool {
    let lines = || {
        let is_code = |line: &&str| !line.trim().is_empty() && !line.trim_start().starts_with('#');
        text.lines().filter(is_code).map(split_number)
    };
    let is_statement = |rest: &str| command_at(rest.trim_start()).is_some();
    let hands_over = |rest: &str| rest.split(':').any(is_source_line);
    // The first line decides for most files, so a long assembly source is not read through.
    if !lines().next().is_some_and(|(_, rest)| is_statement(rest) || rest.starts_with('@')) {
        return false;
    }
    lines().any(|(_, rest)| is_statement(rest) && hands_over(rest))
}
