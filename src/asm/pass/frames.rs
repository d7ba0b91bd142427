//! The stack of files, macro calls and repeats that statements are being read from.

use super::Pass;
use super::repeats::Repetition;
use crate::asm::errors::{Fallible, no_room};
use crate::asm::expand::{Cursor, Replay};
use crate::asm::limits;
use crate::asm::options::Input;
use crate::asm::output::AreaId;
use crate::asm::symbols::Region;
use crate::asm::text::Statement;
use crate::image::ExpansionId;
use crate::source::{SourceFile, Sources};

pub enum Source {
    /// With the area to go back to if it leaves a section open.
    File(Cursor, AreaId),
    Call(Replay),
    Repeat(Replay, Box<Repetition>),
}

pub struct Frame {
    pub source: Source,
    /// How many conditional blocks and scopes were open before it.
    pub blocks: usize,
    pub scopes: usize,
    pub expansion: Option<ExpansionId>,
    /// How many files are open, this one included.
    pub files: usize,
    /// Whether its statements count toward the limits on expansion.
    is_repeated: bool,
    in_rem: bool,
}

/// How much has been expanded.
#[derive(Clone, Copy, Debug, Default)]
pub struct Spent {
    statements: usize,
    text: usize,
}

impl Spent {
    /// A binary file is read afresh each time, which is cheaper by the byte than expanding text.
    pub fn read(&mut self, len: usize) {
        self.text += len / 16;
    }
}

impl Pass<'_> {
    pub(super) fn open_input(&mut self, sources: &Sources) {
        let cursor = match self.job.input {
            Input::File(id) => {
                Some(Cursor::plain(sources.file(*id).clone(), sources.file(*id).span()))
            }
            Input::Fragment { text, .. } => {
                Some(Cursor::plain(sources.file_of(*text).clone(), *text))
            }
            Input::Rem(lines) => Cursor::rem(sources, lines),
        };
        if let Some(cursor) = cursor {
            self.push_frame(Source::File(cursor, AreaId::UNNAMED), None, false);
        }
    }

    pub(super) fn push_frame(
        &mut self,
        source: Source,
        expansion: Option<ExpansionId>,
        is_repeated: bool,
    ) {
        let (blocks, scopes) = (self.blocks.len(), self.calculator.scope.depth());
        let mut files = self.frames.last().map_or(0, |frame| frame.files);
        match &source {
            Source::File(cursor, _) => {
                (files, self.calculator.in_rem) = (files + 1, cursor.in_rem())
            }
            Source::Call(_) => self.calculator.scope.enter(Region::Call),
            Source::Repeat(..) if self.rules.macros.global_counters => {
                self.calculator.scope.enter(Region::Block)
            }
            Source::Repeat(..) => self.calculator.scope.enter(Region::Call),
        }
        let in_rem = self.calculator.in_rem;
        self.frames.push(Frame { source, blocks, scopes, expansion, files, is_repeated, in_rem });
    }

    /// False at the end of the source.
    #[inline]
    pub(super) fn next_statement(&mut self, statement: &mut Statement) -> bool {
        self.calculator.arena.sweep();
        while !self.read_from_frame(statement, false) {
            if self.frames.is_empty() {
                return false;
            }
            self.end_of_frame();
        }
        true
    }

    /// False at the end of the innermost frame. `verbatim` leaves a macro's parameters alone.
    #[inline]
    pub(super) fn read_from_frame(&mut self, statement: &mut Statement, verbatim: bool) -> bool {
        let Some(frame) = self.frames.last_mut() else { return false };
        let names = &mut self.calculator.names;
        let is_read = match &mut frame.source {
            Source::File(cursor, _) => cursor.read(statement, self.lexer, names),
            Source::Call(replay) | Source::Repeat(replay, _) => {
                replay.read(statement, verbatim, self.lexer, names)
            }
        };
        if !is_read {
            return false;
        }
        self.site.ordinal += 1;
        self.site.expansion = frame.expansion;
        if frame.is_repeated
            || statement.text.len() > limits::STATEMENT_LENGTH
            || names.len() > limits::NAMES
        {
            self.spend(statement);
        }
        !self.is_abandoned
    }

    /// Counts a statement that was not read for the first time, and enforces the limits.
    pub(super) fn spend(&mut self, statement: &Statement) {
        self.spent.statements += 1;
        self.spent.text += statement.text.len();
        let passed = if statement.text.len() > limits::STATEMENT_LENGTH {
            format!("this statement is longer than the limit of {} bytes", limits::STATEMENT_LENGTH)
        } else if self.spent.statements > limits::EXPANDED_STATEMENTS {
            format!(
                "macros and repeats expand past the limit of {} statements",
                limits::EXPANDED_STATEMENTS
            )
        } else if self.spent.text > limits::EXPANDED_TEXT {
            format!(
                "macros and repeats expand past the limit of {} MiB",
                limits::EXPANDED_TEXT >> 20
            )
        } else if self.calculator.names.len() > limits::NAMES {
            format!("the source passes the limit of {} different names", limits::NAMES)
        } else {
            return;
        };
        let first = statement.tokens.get(..1).unwrap_or_default();
        self.abandon(no_room(statement.span(first), passed));
    }

    #[inline]
    pub(super) fn check_parameters(&self) -> Fallible {
        match self.frames.last() {
            Some(Frame { source: Source::Call(replay), .. }) => replay.check(),
            _ => Ok(()),
        }
    }

    pub(super) fn is_expanding(&self) -> bool {
        self.frames.last().is_some_and(|frame| frame.is_repeated)
    }

    pub(super) fn file_being_read(&self) -> Option<&SourceFile> {
        self.frames.iter().rev().find_map(|frame| match &frame.source {
            Source::File(cursor, _) => Some(cursor.file()),
            _ => None,
        })
    }

    /// Counts work that one statement causes as that many more statements.
    pub(super) fn spend_more(&mut self, count: usize, statement: &Statement) {
        self.spent.statements += count;
        self.spend(statement);
    }

    /// The innermost macro call.
    pub(super) fn current_call(&mut self) -> Option<&mut Replay> {
        self.site.expansion?;
        self.frames.iter_mut().rev().find_map(|frame| match &mut frame.source {
            Source::Call(replay) => Some(replay),
            _ => None,
        })
    }

    fn end_of_frame(&mut self) {
        if let Some(Frame { source: Source::Repeat(replay, repetition), expansion, .. }) =
            self.pop_frame()
        {
            self.site.expansion = expansion;
            self.next_round(replay, repetition);
        }
    }

    /// The end of a body closes the blocks and scopes that were opened in it.
    pub(super) fn pop_frame(&mut self) -> Option<Frame> {
        let frame = self.frames.pop()?;
        self.calculator.in_rem = self.frames.last().is_some_and(|outer| outer.in_rem);
        match frame.source {
            Source::File(_, area) if self.output.area > AreaId::FIXED && !self.tests.is_open() => {
                self.enter_area(area)
            }
            Source::File(..) => {}
            Source::Call(_) | Source::Repeat(..) => {
                self.close_blocks_to(frame.blocks);
                self.calculator.scope.leave_to(frame.scopes);
                self.procs.retain(|&(_, scopes)| scopes < frame.scopes);
                if matches!(frame.source, Source::Call(_)) {
                    self.calculator.scope.end_auto_locals();
                }
            }
        }
        Some(frame)
    }
}
