//! Hands each statement to the code for its operation.

use super::head::{Head, Operation};
use super::{Operands, Pass};
use crate::asm::dialect::Directive;
use crate::asm::errors::{Fallible, error};
use crate::asm::text::{Kind, Statement};
use crate::source::Sources;

impl Pass<'_> {
    #[inline]
    pub(super) fn perform(
        &mut self,
        statement: &Statement,
        head: &Head<'_>,
        sources: &mut Sources,
    ) -> Fallible {
        if self.is_member(head) {
            return self.member(statement, head);
        }
        let takes_label = match head.operation {
            Operation::Unknown => match self.structure(head.rest[0].name) {
                Some(structure) => {
                    let operands =
                        Operands { statement, keyword: &head.rest[0], tokens: &head.rest[1..] };
                    return self.instance(&structure, head.label, operands);
                }
                None => false,
            },
            Operation::Directive(Directive::Equ | Directive::Defl | Directive::Macro) => true,
            Operation::Directive(Directive::Org | Directive::Align { .. }) => {
                self.rules.labels.follow_org
            }
            Operation::Directive(Directive::Section) => true,
            _ => false,
        };
        if !head.label.is_empty() && !takes_label {
            self.declare_label(statement, head);
        }
        let Some((keyword, tokens)) = head.rest.split_first() else { return Ok(()) };
        let operands = Operands { statement, keyword, tokens };
        match head.operation {
            Operation::Instruction(mnemonic) => self.instruction(mnemonic, operands),
            Operation::Directive(Directive::Equ) => self.equ(head.label, operands),
            Operation::Directive(Directive::Defl) => self.defl(head.label, operands),
            Operation::Directive(Directive::Macro) => self.define_macro(head.label, operands),
            Operation::Directive(directive) => {
                let outcome = self.directive(directive, operands, sources);
                if takes_label && !head.label.is_empty() {
                    self.note_position();
                    self.declare_label(statement, head);
                }
                outcome
            }
            Operation::Macro(key) => self.call_macro(key, operands),

            Operation::Unknown | Operation::None => {
                match self.prefixed_operation(operands, sources) {
                    Some(outcome) => outcome,
                    // What follows something that could not be a label has had its error.
                    None if self.has_missing_file
                        || head.label.first().is_some_and(|first| first.kind == Kind::Operator) =>
                    {
                        Ok(())
                    }
                    None => Err(self.unknown_operation(head, operands)),
                }
            }
        }
    }

    fn directive(
        &mut self,
        directive: Directive,
        operands: Operands<'_>,
        sources: &mut Sources,
    ) -> Fallible {
        match directive {
            Directive::Data(data) => self.data(data, operands),
            Directive::Org => self.org(operands),
            Directive::Phase => self.phase(operands),
            Directive::Dephase => self.dephase(operands),
            Directive::Section => self.section(operands),
            Directive::Align { fills } => self.align(fills, operands),
            Directive::Space { fills } => self.space(fills, operands),
            Directive::Paging(paging) => self.paging(paging, operands),
            Directive::Include => self.include(operands, sources),
            Directive::Incbin | Directive::IncludeHobeta => {
                self.incbin(directive, operands, sources)
            }
            Directive::If(condition) => self.open_if(condition, operands),
            Directive::ElseIf | Directive::Else => self.next_branch(directive, operands),
            Directive::EndIf => self.close_if(operands),
            Directive::End => self.end(operands),
            Directive::Entry => self.entry(operands),
            Directive::Repeat | Directive::ForEach | Directive::While => {
                self.repeat(directive, operands)
            }
            Directive::EndMacro | Directive::EndRepeat => Err(self.stray_end(directive, operands)),
            Directive::ExitMacro => self.exit_macro(operands),
            Directive::Shift => self.shift_arguments(operands),
            Directive::Local => self.local(operands),
            Directive::Proc | Directive::EndProc => self.proc(directive, operands),
            Directive::Module | Directive::EndModule => self.module(directive, operands),
            Directive::Public => self.public(operands),
            Directive::Assert => self.assert(operands),
            Directive::Error | Directive::Warning => self.raise(directive, operands),
            Directive::Display => self.display(operands),
            Directive::List | Directive::Obj => self.choose_stream(directive, operands),
            Directive::Opt => self.opt(operands),
            Directive::Test(test) => self.test(test, operands),
            Directive::Ignored => Ok(()),
            Directive::Lua => self.refuse_lua(operands),
            Directive::Define | Directive::DefineArray => self.define(directive, operands),
            Directive::Undefine => self.undefine(operands),
            Directive::Struct => self.begin_struct(operands),
            Directive::EndStruct => {
                Err(error(operands.whole(), "this ENDS has no STRUCT before it"))
            }
            Directive::SyntaxOptions => self.syntax_options(operands),
            Directive::RelocateStart | Directive::RelocateEnd | Directive::RelocateTable => {
                self.relocate(directive, operands)
            }
            Directive::Save(save) => self.save(save, operands),
            Directive::Refused | Directive::Equ | Directive::Defl | Directive::Macro => {
                Err(self.refuse(operands))
            }
        }
    }
}
