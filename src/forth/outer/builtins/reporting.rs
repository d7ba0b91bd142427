//! The words by which code that runs at build time reports its errors.

use crate::forth::dictionary::Workbench;
use crate::forth::fault::{Exception, Failure, Fault, Outcome};
use crate::forth::library::Library;
use crate::forth::outer::errors::Errors;
use crate::forth::vocabulary::Throw;
use crate::forth::vocabulary::builtin::Reporting;
use crate::source::Span;
use crate::z80::Address;

/// Fails as `word` says, for the code that is running `at` that place.
pub fn perform(
    word: Reporting,
    at: Option<Span>,
    errors: &mut Errors,
    library: &mut Library,
    bench: &mut Workbench,
) -> Outcome {
    let code = match word {
        Reporting::Underflow => return Err(Fault::Underflow(at)),
        Reporting::Uncaught => Throw(bench.pop()? as i16),
    };
    if let Some(diagnostic) = errors.take_caught(code) {
        return Err(Failure::Exception(code, diagnostic).into());
    }
    let message = match code {
        Throw::FULL => return Err(bench.memory.full().into()),
        Throw::ABORT_WITH_TEXT => {
            let text = library.variable("abort-text", bench)?;
            let [len, start] = [text, text + 2].map(|cell| bench.machine.peek_word(cell));
            let codes = bench.machine.read(Address(start), len.min(255).into());
            codes.into_iter().filter_map(crate::basic::character).collect()
        }
        _ => code.meaning().map_or(format!("exception {} was not caught", code.0), String::from),
    };
    Err(Exception::new(code, message).at(at).into())
}
