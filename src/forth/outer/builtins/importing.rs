//! Words that add what is made of a file to data space.

use std::ops::RangeInclusive;

use super::sourcing::file_name;
use crate::formats::picture::{self, Request, Setting};
use crate::forth::dictionary::{Kind, Workbench};
use crate::forth::fault::{Exception, Outcome};
use crate::forth::library::{Library, find};
use crate::forth::reader::{Lexeme, Reader};
use crate::forth::vocabulary::builtin::Importing;
use crate::forth::vocabulary::{Number, Throw};
use crate::source::Include;

pub fn perform(
    word: Importing,
    reader: &mut Reader,
    library: &mut Library,
    bench: &mut Workbench,
) -> Outcome {
    let name = file_name(reader)?;
    let from = reader.lexeme().span.unwrap_or_default();
    let file = bench.sources.include_binary(Include::Quoted(&name), from);
    let file = file.map_err(|error| Exception::new(Throw::NO_FILE, error.to_string()))?;
    let (bytes, is_packed) = match word {
        Importing::Packed => (Ok(file), true),
        Importing::Picture => {
            let request = request(reader, library, bench)?;
            (picture::convert(&file, &request), request.is_packed())
        }
    };
    let bytes = bytes.and_then(|bytes| match is_packed {
        true => bench.options.packer.pack(&bytes).map(|packed| packed.bytes),
        false => Ok(bytes),
    });
    let refusal = |problem| Exception::new(Throw::UNSUPPORTED, format!("{name}: {problem}"));
    bench.append(&bytes.map_err(refusal)?).map(drop)
}

/// Reads the rest of the line, up to any comment.
fn request(reader: &mut Reader, library: &mut Library, bench: &mut Workbench) -> Outcome<Request> {
    let refuse = |at: &Lexeme, problem| Exception::new(Throw::UNSUPPORTED, problem).at(at.span);
    let Some(kind) = reader.input().next_lexeme() else {
        let message = format!("`incpng` needs a kind after the file: {}", Request::KINDS);
        return Err(Exception::new(Throw::NO_NAME, message).into());
    };
    let mut request = Request::of_kind(&kind.text).map_err(|problem| refuse(&kind, problem))?;
    while let Some(option) = reader.input().next_lexeme() {
        if ["\\", "("].contains(&option.text.as_str()) {
            reader.input().shorten(&option, 0);
            break;
        }
        let outcome = match option.text.split_once('=') {
            None => request.set(&option.text, None),
            Some((name, text)) => {
                let word = Lexeme { text: text.into(), span: option.span };
                let number = number_of(&word, library, bench);
                request.set(name, Some(&mut Value { word, number }))
            }
        };
        outcome.map_err(|problem| refuse(&option, problem))?;
    }
    Ok(request)
}

fn number_of(word: &Lexeme, library: &mut Library, bench: &mut Workbench) -> Option<u16> {
    match find(word, library, bench).ok()?.map(|found| &bench.dictionary.entry(found).kind) {
        Some(&Kind::Constant(value)) => Some(value),
        Some(_) => None,
        None => match bench
            .options
            .rules()
            .numbers
            .parse(&word.text, bench.memory.base(bench.machine))?
        {
            Number::Single(value) => Some(value),
            _ => None,
        },
    }
}

struct Value {
    word: Lexeme,
    number: Option<u16>,
}

impl Setting for Value {
    fn word(&self) -> &str {
        &self.word.text
    }

    fn number(&mut self, range: RangeInclusive<i64>) -> Result<i64, String> {
        self.number.map(i64::from).filter(|number| range.contains(number)).ok_or_else(|| {
            let (text, least, most) = (self.word(), range.start(), range.end());
            format!("`{text}` is not a number or a constant from {least} to {most}")
        })
    }
}
