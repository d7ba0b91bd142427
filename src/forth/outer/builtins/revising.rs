//! Words that change or forget the words that there are.

use crate::forth::definition::Compiler;
use crate::forth::dictionary::{Kind, Role, Workbench};
use crate::forth::emulation::CodeStore;
use crate::forth::fault::{Exception, Outcome};
use crate::forth::ir::Op;
use crate::forth::library::{Library, find_defined, pop_word_number};
use crate::forth::outer::top_level::TopLevel;
use crate::forth::reader::Reader;
use crate::forth::vocabulary::Throw;
use crate::forth::vocabulary::builtin::Revising;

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

fn attach_does(code: &mut CodeStore, bench: &mut Workbench) -> Outcome {
    let part = pop_word_number(bench)?;
    let newest = bench.dictionary.names().newest();
    let created = newest.map(|word| (word, &bench.dictionary.entry(word).kind));
    let Some((word, &Kind::Data { body, role: Role::Variable | Role::Does })) = created else {
        let message = "`does>` needs the newest word to be one that `create` made";
        return Err(Exception::new(Throw::NOT_CREATED, message).into());
    };
    let kind = Kind::Data { body, role: Role::Does };
    bench.dictionary.redefine(word, kind, [Op::Literal(body.0), Op::Call(part)]);
    code.forget_word(word, bench);
    Ok(())
}
