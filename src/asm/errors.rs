//! The manual's errors by name, and the log that keeps them in source order, once each.

use rustc_hash::FxHashSet;

use super::limits;
use crate::image::ExpansionId;
use crate::source::{Diagnostic, Severity, Span};

pub type Fallible<T = ()> = Result<T, Diagnostic>;

macro_rules! named_errors {
    ($($function:ident $name:literal,)*) => {$(
        #[cold]
        pub fn $function(span: Span, message: impl Into<String>) -> Diagnostic {
            Diagnostic::error(message).named($name).at(span)
        }
    )*};
}

named_errors! {
    bad_expression "Bad Expression",
    no_such_macro "No Such Macro",
    bad_operands "Bad Operands",
    no_room "No Room",
    bad_allophone "Bad Allophone",
    out_of_range "Out of Range",
    bad_org "Bad Org",
    bad_macro "Bad Macro",
    bad_stream "Bad Stream or Data",
}

/// An error for which the manual has no name.
#[cold]
pub fn error(span: Span, message: impl Into<String>) -> Diagnostic {
    Diagnostic::error(message).at(span)
}

/// Source text in backquotes, cut short if it is long.
pub fn quote(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((cut, _)) => format!("`{}...`", &text[..cut]),
        None => format!("`{text}`"),
    }
}

/// Which statement something belongs to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Site {
    /// Counts every statement read, so that it orders them.
    pub ordinal: u32,
    pub expansion: Option<ExpansionId>,
}

/// The diagnostics of one pass.
#[derive(Default)]
pub struct Log {
    entries: Vec<(Site, Diagnostic)>,
    seen: FxHashSet<(Option<Span>, String, Option<Span>)>,
    errors: usize,
}

impl Log {
    /// `root` is the outermost macro call: one mistake in a macro counts once for each.
    pub fn push(&mut self, site: Site, root: Option<Span>, diagnostic: Diagnostic) {
        let is_error = diagnostic.severity == Severity::Error;
        if !is_error && self.entries.len() - self.errors >= limits::ERRORS {
            return;
        }
        let key = (diagnostic.span, diagnostic.message.clone(), root);
        if self.seen.insert(key) || diagnostic.severity == Severity::Note {
            self.errors += usize::from(is_error);
            self.entries.push((site, diagnostic));
        }
    }

    /// Drops the errors that a wrong address can cause.
    pub fn forget_ranges(&mut self) {
        self.entries.retain(|(_, entry)| {
            !matches!(entry.name, Some("Out of Range" | "No Room" | "Bad Org"))
        });
        self.errors =
            self.entries.iter().filter(|(_, entry)| entry.severity == Severity::Error).count();
    }

    pub fn errors(&self) -> usize {
        self.errors
    }

    pub fn into_sorted(mut self) -> Vec<(Site, Diagnostic)> {
        self.entries.sort_by_key(|(site, _)| site.ordinal);
        self.entries
    }
}
