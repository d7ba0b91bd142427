//! Conditional assembly, and END.

use super::head::{Head, Operation};
use super::{Operands, Pass};
use crate::asm::dialect::{Condition, Directive, Test};
use crate::asm::errors::{Fallible, bad_expression, error, quote};
use crate::asm::text::{Kind, NameId, Statement};
use crate::source::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum State {
    Taking,
    /// No branch has been taken yet.
    Seeking,
    /// No more of it will be.
    Done,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Opener {
    Asif,
    If,
    /// A TESTCASE that this build leaves out.
    Test,
}

pub struct Block {
    state: State,
    opener: Opener,
    span: Span,
    has_else: bool,
}

impl Block {
    pub fn needs_endif(&self) -> bool {
        self.opener == Opener::If
    }
}

impl Pass<'_> {
    #[inline]
    pub(super) fn is_skipping(&self) -> bool {
        self.blocks.last().is_some_and(|block| block.state != State::Taking)
    }

    /// Follows the nesting of a statement that is not assembled.
    pub(super) fn skip(&mut self, statement: &Statement, head: &Head<'_>) -> Fallible {
        let (Operation::Directive(directive), [keyword, tokens @ ..]) = (head.operation, head.rest)
        else {
            return Ok(());
        };
        let operands = Operands { statement, keyword, tokens };
        let innermost = self.blocks.last().map(|block| block.opener);
        match directive {
            Directive::If(condition) => {
                self.push_block(opener_of(condition), State::Done, operands)
            }
            Directive::Test(Test::End) if innermost == Some(Opener::Test) => {
                self.end_skipped_test()
            }
            Directive::Test(Test::Begin) if innermost == Some(Opener::Test) => {
                return Err(self.nested_test(operands));
            }
            _ if innermost == Some(Opener::Test) => {}
            Directive::Else | Directive::ElseIf => {
                self.note_position();
                self.next_branch(directive, operands)?;
            }
            Directive::EndIf => self.close_if(operands)?,
            Directive::End if innermost == Some(Opener::Asif) => self.close_if(operands)?,
            _ => {}
        }
        if !self.is_skipping() {
            let (address, offset) = (self.output.location().address, self.output.bytes.len());
            self.listing.begin(statement, head.label, self.site, address, offset, false);
        }
        self.report_warnings(self.site);
        Ok(())
    }

    pub(super) fn skip_test(&mut self, operands: Operands<'_>) {
        self.push_block(Opener::Test, State::Done, operands);
    }

    fn end_skipped_test(&mut self) {
        self.blocks.pop();
        self.tests.leave();
    }

    fn push_block(&mut self, opener: Opener, state: State, operands: Operands<'_>) {
        self.blocks.push(Block { state, opener, span: operands.whole(), has_else: false });
    }

    /// A block whose condition is wrong or unknown has none of its branches assembled.
    pub(super) fn open_if(&mut self, condition: Condition, operands: Operands<'_>) -> Fallible {
        let outcome = self.holds(condition, operands);
        self.push_block(opener_of(condition), state_of(&outcome), operands);
        outcome.map(drop)
    }

    fn holds(&mut self, condition: Condition, operands: Operands<'_>) -> Fallible<Option<bool>> {
        let wanted = matches!(
            condition,
            Condition::Asif | Condition::True | Condition::Defined | Condition::Used
        );
        let is_true = match condition {
            Condition::Asif | Condition::True | Condition::False => self.condition_now(operands)?,
            Condition::Defined | Condition::Undefined => {
                let name = self.only_name(operands)?;
                Some(self.is_defined(name))
            }
            Condition::Used | Condition::Unused => {
                let owner = self.calculator.scope.owner().filter(|_| operands.tokens.is_empty());
                let full = match owner {
                    Some(owner) => owner,
                    None => {
                        let name = self.only_name(operands)?;
                        self.calculator.scope.declaring(&mut self.calculator.names, name).0
                    }
                };
                Some(self.calculator.symbols.will_be_used(self.calculator.names.key(full)))
            }
        };
        Ok(is_true.map(|is_true| is_true == wanted))
    }

    fn is_defined(&mut self, name: NameId) -> bool {
        if self.rules.text_defines {
            self.has_define(name)
        } else {
            self.calculator.is_defined(name)
        }
    }

    pub(super) fn only_name(&self, operands: Operands<'_>) -> Fallible<NameId> {
        match operands.tokens {
            [name] if name.kind == Kind::Word => Ok(name.name),
            tokens => Err(bad_expression(
                operands.span_or_keyword(tokens),
                format!("{} takes one name", operands.name()),
            )),
        }
    }

    pub(super) fn next_branch(&mut self, directive: Directive, operands: Operands<'_>) -> Fallible {
        let block = self.innermost_block(operands)?;
        let (state, span) = (block.state, block.span);
        if std::mem::replace(&mut block.has_else, directive == Directive::Else) {
            block.state = State::Done;
            let message = format!("{} comes after this block's ELSE", operands.name());
            return Err(
                error(operands.whole(), message).with_related(span, "the block begins here")
            );
        }
        let outcome = match (state, directive) {
            (State::Seeking, Directive::Else) => Ok(Some(true)),
            (State::Seeking, _) => self.condition_now(operands),
            _ => Ok(None),
        };
        self.innermost_block(operands)?.state = state_of(&outcome);
        if directive == Directive::Else { operands.none() } else { outcome.map(drop) }
    }

    pub(super) fn close_if(&mut self, operands: Operands<'_>) -> Fallible {
        self.innermost_block(operands)?;
        self.blocks.pop();
        operands.none()
    }

    fn innermost_block(&mut self, operands: Operands<'_>) -> Fallible<&mut Block> {
        let keyword = quote(operands.statement.text_of(operands.keyword));
        self.blocks
            .last_mut()
            .ok_or_else(|| error(operands.whole(), format!("{keyword} has no IF before it")))
    }

    pub(super) fn close_blocks_to(&mut self, depth: usize) {
        while self.blocks.len() > depth {
            if let Some(block) = self.blocks.pop().filter(|block| block.opener == Opener::Test) {
                self.report(error(block.span, "this TESTCASE has no ENDTEST"));
                self.tests.leave();
            }
        }
    }

    pub(super) fn end(&mut self, operands: Operands<'_>) -> Fallible {
        if self.blocks.last().is_some_and(|block| block.opener == Opener::Asif) {
            return self.close_if(operands);
        }
        self.frames.clear();
        self.blocks.retain(|block| block.opener == Opener::Asif);
        if operands.tokens.is_empty() { Ok(()) } else { self.entry(operands) }
    }

    pub(super) fn check_nothing_is_open(&mut self) {
        self.site.expansion = None;
        for block in std::mem::take(&mut self.blocks) {
            let message = match block.opener {
                Opener::Asif => "this ASIF has no END",
                Opener::If => "this IF has no ENDIF",
                Opener::Test => "this TESTCASE has no ENDTEST",
            };
            self.report(error(block.span, message));
        }
        for (span, _) in std::mem::take(&mut self.procs) {
            self.report(error(span, "this PROC has no ENDP"));
        }
        if let Some(definition) = self.definition.take() {
            self.report(error(definition.span, "this STRUCT has no ENDS"));
        }
        self.check_test_is_closed();
    }
}

fn opener_of(condition: Condition) -> Opener {
    if condition == Condition::Asif { Opener::Asif } else { Opener::If }
}

fn state_of(outcome: &Fallible<Option<bool>>) -> State {
    match outcome {
        Ok(Some(true)) => State::Taking,
        Ok(Some(false)) => State::Seeking,
        _ => State::Done,
    }
}
