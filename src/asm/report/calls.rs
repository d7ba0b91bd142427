//! Every macro call of a pass, so that a diagnostic can show those that led to it.

use std::rc::Rc;

use crate::image::{Expansion, ExpansionId};
use crate::source::{Diagnostic, Span};

struct Call {
    name: Rc<str>,
    span: Span,
    parent: Option<ExpansionId>,
    /// The outermost call that led to it.
    root: Span,
}

#[derive(Default)]
pub struct Calls(Vec<Call>);

impl Calls {
    #[inline]
    pub fn add(&mut self, name: Rc<str>, span: Span, parent: Option<ExpansionId>) -> ExpansionId {
        let root = self.root(parent).unwrap_or(span);
        self.0.push(Call { name, span, parent, root });
        ExpansionId(self.0.len() as u32 - 1)
    }

    /// The outermost call that led to `expansion`.
    #[inline]
    pub fn root(&self, expansion: Option<ExpansionId>) -> Option<Span> {
        self.get(expansion).map(|call| call.root)
    }

    /// Adds the calls that led to `expansion`, from the innermost out.
    pub fn trace(&self, expansion: Option<ExpansionId>, diagnostic: Diagnostic) -> Diagnostic {
        const CALLS_SHOWN: usize = 8;
        let mut chain = std::iter::successors(self.get(expansion), |inner| self.get(inner.parent));
        let diagnostic = chain.by_ref().take(CALLS_SHOWN).fold(diagnostic, |diagnostic, call| {
            let label = format!("in this call of `{}`", call.name);
            match diagnostic.related.iter().any(|(span, _)| *span == call.span) {
                true => diagnostic,
                false => diagnostic.with_related(call.span, label),
            }
        });
        match chain.next() {
            Some(outer) => diagnostic.with_related(outer.root, "in the calls that began here"),
            None => diagnostic,
        }
    }

    pub fn expansions(&self) -> Vec<Expansion> {
        let expansion = |call: &Call| Expansion {
            name: String::from(&*call.name),
            call: call.span,
            parent: call.parent,
        };
        self.0.iter().map(expansion).collect()
    }

    #[inline]
    fn get(&self, expansion: Option<ExpansionId>) -> Option<&Call> {
        self.0.get(expansion?.0 as usize)
    }
}
