//! Words that ask what is defined.

use super::see::see;
use super::sequel::Sequel;
use crate::forth::definition::Compiler;
use crate::forth::dictionary::{Mark, Workbench};
use crate::forth::emulation::CodeStore;
use crate::forth::fault::{Exception, Fault, Outcome};
use crate::forth::library::{Library, find, find_defined, usable_names};
use crate::forth::memory::Variable;
use crate::forth::outer::top_level::TopLevel;
use crate::forth::reader::{Lexeme, Reader};
use crate::forth::vocabulary::builtin::Searching;
use crate::forth::vocabulary::{Throw, decode_name};
use crate::z80::Address;

pub fn perform(
    word: Searching,
    reader: &mut Reader,
    compiler: &Compiler,
    top_level: &TopLevel,
    code: &mut CodeStore,
    library: &mut Library,
    bench: &mut Workbench,
) -> Outcome<Sequel> {
    let shown = match word {
        Searching::Words => (usable_names(bench.dictionary, library).join(" ") + " ").into_bytes(),
        Searching::ContextWords => (context_names(library, bench).join(" ") + " ").into_bytes(),
        Searching::See => see(bench.pop_word()?, bench)?,
        Searching::Tick => {
            let word = find_defined(&reader.name()?, library, bench)?;
            return code.hand_out_token(word, library, bench).map(Sequel::from);
        }
        Searching::GuestTick => {
            compiler.check_none_open(reader.lexeme(), bench.dictionary)?;
            let word = find_defined(&reader.name()?, library, bench)?;
            if top_level.is_recorded() && bench.dictionary.entry(word).token.is_none() {
                return Err(Exception::no_address().into());
            }
            return code.hand_out_token(word, library, bench).map(Sequel::from);
        }
        Searching::IsDefined | Searching::IsUndefined => {
            let is_defined = matches!(find(&reader.name()?, library, bench), Ok(Some(_)));
            let is_wanted = matches!(word, Searching::IsDefined);
            return bench.push_flag(is_defined == is_wanted).map(Sequel::from);
        }
        Searching::Find => return find_counted(code, library, bench).map(Sequel::from),
        Searching::Header => return header(code, library, bench).map(Sequel::from),
        Searching::IsOwn => return is_own(bench).map(Sequel::from),
        Searching::CountNames => {
            return bench.push(bench.dictionary.names().all().len() as u16).map(Sequel::from);
        }
    };
    Sequel::with_text(&shown, "type", library, bench)
}

/// `( c-addr -- c-addr 0 | xt 1 | xt -1 )`
fn find_counted(code: &mut CodeStore, library: &mut Library, bench: &mut Workbench) -> Outcome {
    let counted = Address(bench.pop()?);
    let text = decode_name(bench.machine.read(counted + 1, bench.machine.peek(counted).into()));
    let Ok(Some(word)) = find(&Lexeme { text, span: None }, library, bench) else {
        return bench.memory.stack_mut().push_string(bench.machine, counted, 0);
    };
    code.hand_out_token(word, library, bench)?;
    bench.push(if bench.dictionary.entry(word).immediate { 1 } else { u16::MAX })
}

/// `( addr u -- header | 0 )`
fn header(code: &mut CodeStore, library: &mut Library, bench: &mut Workbench) -> Outcome {
    let (_, name) = bench.memory.stack_mut().pop_string(bench.machine)?;
    let word = match find(&Lexeme { text: decode_name(name), span: None }, library, bench) {
        Ok(Some(word)) => word,
        Ok(None) | Err(Fault::Exception(Exception { code: Throw::UNSUPPORTED, .. })) => {
            return bench.push(0);
        }
        Err(fault) => return Err(fault),
    };
    code.token_of(word, Mark::Escaped, library, bench)?;
    bench.push(bench.dictionary.entry(word).header.unwrap_or_default().0)
}

/// `( header -- flag )` Whether it is one of the program's, and so in the chain.
fn is_own(bench: &mut Workbench) -> Outcome {
    let header = Some(Address(bench.pop()?));
    let named = bench.dictionary.names().all();
    bench.push_flag(named.iter().any(|&word| bench.dictionary.entry(word).header == header))
}

/// The names in the CONTEXT vocabulary, and then those in its parents.
fn context_names(library: &Library, bench: &Workbench) -> Vec<String> {
    let dictionary = &*bench.dictionary;
    let users = bench.lineage(Variable::Context).flat_map(|wordlist| {
        dictionary.names().all().iter().rev().filter(move |&&word| {
            let entry = dictionary.entry(word);
            !entry.hidden && entry.wordlist == wordlist
        })
    });
    let users = users.map(|&word| dictionary.name(word).to_owned());
    users
        .chain(library.index().names().map(|name| dictionary.system_names.present_name(name)))
        .collect()
}
