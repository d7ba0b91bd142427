//! The manual's errors by name.

use crate::source::{Diagnostic, Span};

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

/// For a TESTCASE within the one at `open`, whether tests are assembled or skipped.
pub fn nested_test(span: Span, open: Span) -> Diagnostic {
    error(span, "a TESTCASE cannot begin inside another")
        .with_related(open, "this one has had no ENDTEST")
}

/// Source text in backquotes, cut short if it is long.
pub fn quote(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((cut, _)) => format!("`{}...`", &text[..cut]),
        None => format!("`{text}`"),
    }
}
