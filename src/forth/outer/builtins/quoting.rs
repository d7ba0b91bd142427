//! String literals.

use super::destination::Destination;
use super::sequel::Sequel;
use crate::forth::dictionary::Workbench;
use crate::forth::fault::Outcome;
use crate::forth::library::Library;
use crate::forth::memory::counted;
use crate::forth::reader::Reader;
use crate::forth::vocabulary::builtin::{Control, Quoting};

pub fn perform(
    word: Quoting,
    reader: &mut Reader,
    mut destination: Destination,
    library: &mut Library,
    bench: &mut Workbench,
) -> Outcome<Sequel> {
    let by = &reader.lexeme().clone();
    let string = match word {
        Quoting::Print => {
            return destination.pass_text(reader.delimited(b'"')?, "type", by, library, bench);
        }
        Quoting::PrintNow => {
            return Sequel::with_text(&reader.delimited(b')')?, "type", library, bench);
        }
        Quoting::Counted => {
            let text = counted(&reader.delimited(b'"')?)?;
            return destination.text_literal(&text, by, bench).map(Sequel::from);
        }
        Quoting::Abort => {
            destination.control(Control::If, by, bench)?;
            let text = reader.delimited(b'"')?;
            let sequel = destination.pass_text(text, "abort-with-text", by, library, bench)?;
            return destination.control(Control::Then, by, bench).map(|()| sequel);
        }
        Quoting::String => reader.delimited(b'"')?,
        Quoting::Escaped => reader.escaped()?,
        Quoting::FromStack => {
            destination.compiler().check_open(by)?;
            bench.memory.stack_mut().pop_string(bench.machine)?.1
        }
    };
    destination.text_literal(&string, by, bench)?;
    destination.literal(string.len() as u16, by, bench).map(Sequel::from)
}
