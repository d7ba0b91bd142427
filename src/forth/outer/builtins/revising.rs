//! Words that change or forget the words that there are.

use crate::forth::definition::Compiler;
use crate::forth::dictionary::{Entry, Kind, Mark, Role, Workbench};
use crate::forth::emulation::CodeStore;
use crate::forth::fault::{Exception, Outcome};
use crate::forth::ir::Op;
use crate::forth::library::{Library, find_defined, pop_word_number};
use crate::forth::outer::top_level::TopLevel;
use crate::forth::reader::Reader;
use crate::forth::vocabulary::Throw;
use crate::forth::vocabulary::builtin::Revising;
use crate::z80::Address;

pub fn perform(
    word: Revising,
    reader: &mut Reader,
    compiler: &Compiler,
    top_level: &TopLevel,
    code: &mut CodeStore,
    library: &mut Library,
    bench: &mut Workbench,
) -> Outcome {
    let keeps_memory = top_level.needs_forgotten_words(bench.dictionary);
    match word {
        Revising::AttachDoes => attach_does(code, bench)?,
        Revising::LendCell => {
            if let Some(newest) = bench.dictionary.names().newest() {
                bench.dictionary.mark(newest, Mark::LendsCell);
            }
        }
        Revising::WholeField => give_whole_field(bench),
        Revising::Immediate | Revising::ToggleImmediate => {
            let undefined = || Exception::new(Throw::STRUCTURE, "no word has been defined yet");
            let newest = bench.dictionary.names().newest().ok_or_else(undefined)?;
            let toggles = matches!(word, Revising::ToggleImmediate);
            bench.set_immediate(newest, !(toggles && bench.dictionary.entry(newest).immediate));
        }
        Revising::Forget => {
            compiler.check_none_open(reader.lexeme(), bench.dictionary)?;
            let name = reader.name()?;
            let word = find_defined(&name, library, bench)?;
            let named = bench.dictionary.names().all();
            let Some(index) = named.iter().rposition(|&named| named == word) else {
                return Err(Exception::unforgettable(&name.text).at(name.span).into());
            };
            code.forget_names(index, keeps_memory, bench);
        }
        Revising::ForgetToCount => code.forget_names(bench.pop()?.into(), keeps_memory, bench),
        Revising::Empty => {
            code.forget_names(0, keeps_memory, bench);
            if !keeps_memory {
                bench.memory.set_here(bench.machine, bench.memory.plan().origin);
            }
        }
        // Takes up a change to the name or flags of any header.
        Revising::Reread => {
            bench.follow_patches(reader.lexeme().span)?;
            if let Some(format) = bench.dictionary.headers() {
                bench.relink(format, bench.dictionary.latest(), reader.lexeme().span)?;
            }
        }
    }
    Ok(())
}

/// Makes the newest word give all that follows its code field, as FIG's `;CODE` needs.
fn give_whole_field(bench: &mut Workbench) {
    if let Some(word) = bench.dictionary.names().newest()
        && let &Entry { kind: Kind::Data { .. }, token: Some(token), .. } =
            bench.dictionary.entry(word)
    {
        bench.release_guard_cell(token);
        let body = token + bench.dictionary.code_field().size();
        let kind = Kind::Data { body, role: Role::Variable };
        bench.dictionary.redefine(word, kind, [Op::Literal(body.0)]);
    }
}

/// Where the data that `DOES>` would give a word begins.
fn data_for_does(entry: &Entry, is_fig: bool) -> Option<Address> {
    match entry.kind {
        Kind::Data { body, role: Role::Variable } if entry.lends_cell => Some(body + 2),
        Kind::Data { body, role: Role::Value } if is_fig => Some(body + 2),
        Kind::Data { body, role: Role::Variable | Role::Does } => Some(body),
        _ => None,
    }
}

fn attach_does(code: &mut CodeStore, bench: &mut Workbench) -> Outcome {
    let (part, is_fig) = (pop_word_number(bench)?, bench.options.rules().is_fig);
    let with_data = |word| Some((word, data_for_does(bench.dictionary.entry(word), is_fig)?));
    let Some((word, body)) = bench.dictionary.names().newest().and_then(with_data) else {
        let message = "`does>` needs the newest word to be one that `create` made";
        return Err(Exception::new(Throw::NOT_CREATED, message).into());
    };
    if bench.dictionary.entry(word).token == Some(body - 4) {
        bench.seal_does_cell(word, body - 2, part);
    }
    let kind = Kind::Data { body, role: Role::Does };
    bench.dictionary.redefine(word, kind, [Op::Literal(body.0), Op::Call(part)]);
    code.forget_word(word, bench);
    Ok(())
}
