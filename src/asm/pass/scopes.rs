//! The directives that scope names: LOCAL, PROC, PUBLIC and MODULE.

use super::values::Target;
use super::{Operands, Pass};
use crate::asm::dialect::Directive;
use crate::asm::errors::{Fallible, error};
use crate::asm::symbols::Region;
use crate::asm::text::{NameId, split_commas};

impl Pass<'_> {
    fn names_in(&self, operands: Operands<'_>) -> Fallible<Vec<NameId>> {
        if operands.tokens.is_empty() {
            self.only_name(operands)?;
        }
        split_commas(operands.tokens)
            .map(|tokens| self.only_name(Operands { tokens, ..operands }))
            .collect()
    }

    pub(super) fn local(&mut self, operands: Operands<'_>) -> Fallible {
        self.calculator.scope.end_auto_locals();
        for name in self.names_in(operands)? {
            if !self.calculator.scope.make_local(&mut self.calculator.names, name) {
                return Err(error(operands.whole(), "LOCAL is outside any PROC, macro or repeat"));
            }
        }
        Ok(())
    }

    /// Every symbol is public to the linker, so this only checks that the names exist.
    pub(super) fn public(&mut self, operands: Operands<'_>) -> Fallible {
        self.names_in(operands)?;
        for name in split_commas(operands.tokens) {
            let expr = self.parse(operands, name)?;
            self.store(expr, Target::Check);
        }
        Ok(())
    }

    pub(super) fn proc(&mut self, directive: Directive, operands: Operands<'_>) -> Fallible {
        let scope = &mut self.calculator.scope;
        scope.end_auto_locals();
        if directive == Directive::Proc {
            self.procs.push((operands.whole(), scope.depth()));
            scope.enter(Region::Block);
        } else {
            let (_, depth) = self
                .procs
                .pop()
                .ok_or_else(|| error(operands.whole(), "this ENDP has no PROC before it"))?;
            scope.leave_to(depth);
        }
        operands.none()
    }

    pub(super) fn module(&mut self, directive: Directive, operands: Operands<'_>) -> Fallible {
        if directive == Directive::Module {
            let name = self.only_name(operands)?;
            if self.calculator.scope.enter_module(self.calculator.names.text(name)) {
                return Ok(());
            }
            return Err(error(operands.whole(), "modules are nested too deeply"));
        }
        if !self.calculator.scope.leave_module() {
            return Err(error(
                operands.whole(),
                format!("this {} has no MODULE before it", operands.name()),
            ));
        }
        operands.none()
    }
}
