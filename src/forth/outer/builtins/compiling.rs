//! Words that add to the open definition, or end it.

use super::laid;
use crate::forth::definition::{Compiler, copy_control};
use crate::forth::dictionary::{Mark, Workbench};
use crate::forth::emulation::CodeStore;
use crate::forth::fault::{Exception, Outcome};
use crate::forth::ir::{Op, WordId};
use crate::forth::library::{Library, find_defined, pop_word_number};
use crate::forth::reader::Reader;
use crate::forth::vocabulary::Throw;
use crate::forth::vocabulary::builtin::Compiling;

pub fn perform(
    word: Compiling,
    reader: &mut Reader,
    compiler: &mut Compiler,
    code: &mut CodeStore,
    library: &mut Library,
    bench: &mut Workbench,
) -> Outcome {
    match word {
        Compiling::Semicolon => {
            compiler.finish_part(reader.lexeme(), bench.dictionary)?;
            let word = compiler.check_open(reader.lexeme())?;
            library.add_break_checks(word, bench)?;
            if bench.dictionary.holds_code() {
                code.add_to_dictionary(word, library, bench)?;
            }
            let toggles = bench.options.rules().is_fig;
            bench.set_hidden(word, toggles && !bench.dictionary.entry(word).hidden);
            compiler.close();
            Ok(())
        }
        Compiling::Does => library.does(reader.lexeme(), compiler, bench),
        Compiling::RightBracket if compiler.open_word().is_none() => {
            let message = match reader.lexeme().text.as_str() {
                "]" => "`]` can be used only within a definition".into(),
                name => format!("`{name}` runs `]`, which can be used only within a definition"),
            };
            Err(Exception::new(Throw::COMPILE_ONLY, message).into())
        }
        Compiling::LeftBracket | Compiling::RightBracket => {
            compiler.check_open(reader.lexeme())?;
            compiler.set_compiling(matches!(word, Compiling::RightBracket));
            Ok(())
        }
        Compiling::Literal => {
            compiler.check_open(reader.lexeme())?;
            compiler.emit(Op::Literal(bench.pop()?), reader.lexeme(), bench.dictionary)
        }
        Compiling::Character => {
            let code = reader.character()?;
            compiler.emit(Op::Literal(code.into()), reader.lexeme(), bench.dictionary)
        }
        Compiling::Tick => {
            let word = named_word(reader, compiler, library, bench)?;
            let token = code.token_of(word, Mark::Ticked, library, bench)?;
            compiler.emit(Op::Literal(token.0), reader.lexeme(), bench.dictionary)
        }
        Compiling::Compile => {
            let word = named_word(reader, compiler, library, bench)?;
            compiler.compile(word, reader.lexeme(), bench.dictionary)
        }
        Compiling::Postpone => {
            let word = named_word(reader, compiler, library, bench)?;
            let later = match laid::defers_next(word, bench) {
                true => named_word(reader, compiler, library, bench)?,
                false => laid::in_thread(word, library, bench)?,
            };
            match later == word {
                true => library.postpone(word, reader.lexeme(), compiler, bench),
                false => library.pass_word(later, "(compile)", reader.lexeme(), compiler, bench),
            }
        }
        Compiling::CompileToken => {
            compiler.compile(bench.pop_word()?, reader.lexeme(), bench.dictionary)
        }
        Compiling::CompileNumber => {
            compiler.compile(pop_word_number(bench)?, reader.lexeme(), bench.dictionary)
        }
        Compiling::PickControl => {
            copy_control(bench.pop()?.into(), false, reader.lexeme(), compiler)
        }
        Compiling::RollControl => {
            copy_control(bench.pop()?.into(), true, reader.lexeme(), compiler)
        }
    }
}

/// Reads a name that must be defined, within a definition that must be open.
fn named_word(
    reader: &mut Reader,
    compiler: &Compiler,
    library: &mut Library,
    bench: &mut Workbench,
) -> Outcome<WordId> {
    compiler.check_open(reader.lexeme())?;
    find_defined(&reader.name_in_definition()?, library, bench)
}
