//! Reporting errors with the macro calls that led to them.

use super::{Call, Pass};
use crate::asm::errors::{Site, error, quote};
use crate::asm::limits;
use crate::asm::text::Statement;
use crate::image::{Expansion, ExpansionId};
use crate::source::Diagnostic;

impl Pass<'_> {
    /// Reports an error or warning in the present statement.
    pub(super) fn report(&mut self, diagnostic: Diagnostic) {
        self.report_at(self.site, diagnostic);
    }

    #[cold]
    pub(super) fn report_in(&mut self, statement: &Statement, mut diagnostic: Diagnostic) {
        if statement.is_substituted() {
            let expanded = quote(statement.text_across(&statement.tokens));
            diagnostic = diagnostic.with_note(format!("the statement expands to {expanded}"));
        }
        self.report(diagnostic);
    }

    #[cold]
    pub(super) fn report_at(&mut self, site: Site, diagnostic: Diagnostic) {
        const CALLS_SHOWN: usize = 8;
        let call = |id: Option<ExpansionId>| self.calls.get(id?.0 as usize);
        let mut chain = std::iter::successors(call(site.expansion), |inner| call(inner.parent));
        let mut diagnostic =
            chain.by_ref().take(CALLS_SHOWN).fold(diagnostic, |diagnostic, call| {
                let label = format!("in this call of `{}`", self.calculator.names.text(call.name));
                match diagnostic.related.iter().any(|(span, _)| *span == call.span) {
                    true => diagnostic,
                    false => diagnostic.with_related(call.span, label),
                }
            });
        if let Some(outer) = chain.next() {
            diagnostic = diagnostic.with_related(outer.root, "in the calls that began here");
        }
        let span = diagnostic.span;
        self.log.push(site, call(site.expansion).map(|call| call.root), diagnostic);
        if self.log.errors() == limits::ERRORS {
            let message = format!("assembly stops here, at the limit of {} errors", limits::ERRORS);
            self.abandon(error(span.unwrap_or_default(), message));
        }
    }

    #[inline]
    pub(super) fn report_warnings(&mut self, site: Site) {
        if !self.calculator.warnings.is_empty() {
            for warning in std::mem::take(&mut self.calculator.warnings) {
                self.report_at(site, warning);
            }
        }
    }

    /// Ends the pass with an error after which the rest of the source would only mislead.
    #[cold]
    pub(super) fn abandon(&mut self, diagnostic: Diagnostic) {
        if !std::mem::replace(&mut self.is_abandoned, true) {
            self.report(diagnostic);
        }
        self.frames.clear();
    }

    pub(super) fn expansions(&self) -> Vec<Expansion> {
        let name = |call: &Call| self.calculator.names.text(call.name).to_string();
        self.calls
            .iter()
            .map(|call| Expansion { name: name(call), call: call.span, parent: call.parent })
            .collect()
    }
}
