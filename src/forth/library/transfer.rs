//! Chooses the library word by which `GET`, `PUT` or `COPY` reaches a variable of BASIC's.

use crate::forth::fault::{Exception, Fault, Outcome};
use crate::forth::reader::Lexeme;
use crate::forth::vocabulary::Throw;
use crate::forth::vocabulary::builtin::Transferring;

/// A variable's name as the ROM reads it, and the library word that is to be given it.
pub struct Transfer {
    pub text: Vec<u8>,
    pub user: &'static str,
}

impl Transfer {
    pub fn of(word: Transferring, name: &Lexeme) -> Outcome<Self> {
        let refusal = |kind| {
            let message = format!("`{}` is not the name of {kind} variable", name.text);
            Err(Exception::new(Throw::TRANSFER, message).at(name.span).into())
        };
        let user = match (name.text.to_ascii_lowercase().as_bytes(), word) {
            ([b'a'..=b'z', b'$'], Transferring::Copy) => "copy-string",
            ([b'a'..=b'z', b'$'], _) => return refusal("a numeric"),
            (b"forsv1", Transferring::Copy) => "copy-forsv1",
            (b"forsv2", Transferring::Copy) => "copy-forsv2",
            ([b'a'..=b'z', rest @ ..], _) if rest.iter().all(u8::is_ascii_alphanumeric) => {
                match word {
                    Transferring::Put => "put-number",
                    Transferring::Copy => "copy-number",
                    _ => "get-number",
                }
            }
            _ => return refusal("a simple"),
        };
        Ok(Self { text: [name.text.as_bytes(), b"\r"].concat(), user })
    }

    /// The error for a built program that is Forth alone.
    pub fn without_basic(name: &Lexeme) -> Fault {
        let message = format!("there is no BASIC program to have a variable `{}`", name.text);
        Exception::new(Throw::TRANSFER, message).at(name.span).into()
    }
}
