//! Words that read a name, and get or set its value: a value's or deferred word's, a BASIC
//! variable's, or that of another module's label.

use super::destination::Destination;
use super::sequel::Sequel;
use crate::forth::dictionary::{Kind, Role, Workbench};
use crate::forth::fault::{Exception, Outcome};
use crate::forth::library::{Library, Transfer, find_defined};
use crate::forth::options::Options;
use crate::forth::reader::{Lexeme, Reader};
use crate::forth::vocabulary::Throw;
use crate::forth::vocabulary::builtin::Transferring;
use crate::source::nearest;

pub fn perform(
    word: Transferring,
    reader: &mut Reader,
    mut destination: Destination,
    library: &mut Library,
    bench: &mut Workbench,
) -> Outcome<Sequel> {
    let is_compiling = destination.compiler().is_compiling();
    let name = if is_compiling { reader.name_in_definition()? } else { reader.name()? };
    let is_listing = reader.input().is_listing();
    match word {
        Transferring::To | Transferring::ActionOf => {
            let (field, role) = field(&name, library, bench)?;
            let user = match (word, role) {
                (Transferring::ActionOf, _) => "@",
                (_, Role::DoubleValue) => "2!",
                _ => "!",
            };
            return destination.pass_value(field, user, reader.lexeme(), library, bench);
        }
        Transferring::AddressOf => {
            let value = linked_value(&name, bench.options)?;
            return destination.literal(value, reader.lexeme(), bench).map(Sequel::from);
        }
        Transferring::Get => {
            if let Some(value) = bench.options.value_to_get(&name.text, is_listing) {
                return destination.literal(value, reader.lexeme(), bench).map(Sequel::from);
            }
        }
        Transferring::Put | Transferring::Copy => {}
    }
    let Transfer { text, user } = Transfer::of(word, &name)?;
    if destination.is_recording() && !is_listing {
        return Err(Transfer::without_basic(&name));
    }
    if let Some((word, name)) = reader.lexeme().span.zip(name.span)
        && bench.sources.line_around(word).contains(name)
    {
        reader.point_at(Some(word.to(name)));
    }
    destination.pass_text(text, user, reader.lexeme(), library, bench)
}

/// The address of the data field of the value or deferred word `name`.
fn field(name: &Lexeme, library: &mut Library, bench: &mut Workbench) -> Outcome<(u16, Role)> {
    let word = find_defined(name, library, bench)?;
    match bench.dictionary.entry(word).kind {
        Kind::Data { body, role: role @ (Role::Value | Role::DoubleValue | Role::Deferred) } => {
            Ok((body.0, role))
        }
        _ => {
            let message = format!("`{}` is neither a value nor a deferred word", name.text);
            Err(Exception::new(Throw::WRONG_NAME, message).at(name.span).into())
        }
    }
}

/// The value that another module or a `-D` must give `name`.
pub(super) fn linked_value(name: &Lexeme, options: &Options) -> Outcome<u16> {
    options.linked_value(&name.text).ok_or_else(|| {
        let message = format!("no other module declares `{}`", name.text);
        let error = Exception::new(Throw::UNDEFINED, message).at(name.span);
        let symbols = options.linked.symbols.iter().map(|symbol| symbol.name.as_str());
        match nearest(&name.text, symbols) {
            Some(near) => error.with_help(format!("did you mean `{near}`?")).into(),
            None => error.into(),
        }
    })
}
