//! Adds to a definition what needs the library's help when it runs. The user's definitions and
//! the library's own have these in common.

use super::words::Library;
use crate::forth::definition::Compiler;
use crate::forth::dictionary::Workbench;
use crate::forth::fault::{Exception, Outcome};
use crate::forth::ir::{Op, WordId};
use crate::forth::memory::too_long;
use crate::forth::reader::Lexeme;
use crate::forth::vocabulary::Throw;

impl Library {
    /// The steps that give `text` to the word `user`, as an address and length.
    pub fn text_phrase(
        &mut self,
        text: Vec<u8>,
        user: &str,
        bench: &mut Workbench,
    ) -> Outcome<Vec<Op>> {
        let user = self.word(user, bench)?;
        let len = u16::try_from(text.len()).map_err(|_| too_long("string", 0xffff))?;
        Ok([vec![Op::Bytes(text.into()), Op::Literal(len)], bench.dictionary.ops_to_use(user)]
            .concat())
    }

    /// `POSTPONE`
    pub fn postpone(
        &mut self,
        word: WordId,
        by: &Lexeme,
        compiler: &mut Compiler,
        bench: &mut Workbench,
    ) -> Outcome {
        match bench.dictionary.entry(word).immediate {
            true => compiler.compile(word, by, bench.dictionary),
            false => self.pass_word(word, "(compile)", by, compiler, bench),
        }
    }

    /// `DOES>` ends the defining part, and begins a nameless word for what follows.
    pub fn does(&mut self, by: &Lexeme, compiler: &mut Compiler, bench: &mut Workbench) -> Outcome {
        let name = format!("{} does>", bench.dictionary.name(compiler.check_open(by)?));
        let part = bench.dictionary.add_empty(&name, by.span)?;
        self.pass_word(part, "(does)", by, compiler, bench)?;
        compiler.begin_part(part, by, bench.dictionary)
    }

    /// Gives `word` to `user` by its number, since a token would take memory in the built program.
    pub fn pass_word(
        &mut self,
        word: WordId,
        user: &str,
        by: &Lexeme,
        compiler: &mut Compiler,
        bench: &mut Workbench,
    ) -> Outcome {
        let number = [word.0 as u16, (word.0 >> 16) as u16];
        compiler.emit_all(number.map(Op::Literal), by, bench.dictionary)?;
        let user = self.word(user, bench)?;
        compiler.compile(user, by, bench.dictionary)
    }
}

/// Pops the number by which `POSTPONE` or `DOES>` has named a word.
pub fn pop_word_number(bench: &mut Workbench) -> Outcome<WordId> {
    let word = WordId(u32::from(bench.pop()?) << 16 | u32::from(bench.pop()?));
    if word.index() >= bench.dictionary.words().len() {
        let message = "the code that is running has been overwritten";
        return Err(Exception::new(Throw::BAD_ADDRESS, message).into());
    }
    Ok(word)
}
