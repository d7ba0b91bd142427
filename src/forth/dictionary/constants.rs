//! Takes up, or refuses, a store where a constant's cell is or would be. Its value has been copied
//! into the definitions that use it, so only the newest word can still change.

use super::entry::Kind;
use super::workbench::Workbench;
use crate::forth::fault::{Exception, Outcome};
use crate::forth::ir::{Op, WordId};
use crate::forth::vocabulary::Throw;

impl Workbench<'_> {
    /// Gives the constant whose value has changed, if there is one.
    pub fn follow_constants(&mut self) -> Outcome<Option<WordId>> {
        let rules = self.options.rules();
        if rules.guest || rules.headers.is_none() {
            return Ok(None);
        }
        if self.dictionary.headers().is_none() {
            return self.check_newest_is_kept().map(|()| None);
        }
        let (here, size) = (self.here(), self.dictionary.code_field().size());
        let changed = self.dictionary.names().all().iter().find_map(|&word| {
            let entry = self.dictionary.entry(word);
            let Kind::Constant(old) = entry.kind else { return None };
            let cell = entry.token? + size;
            (cell < here && self.machine.peek_word(cell) != old).then_some((word, cell, old))
        });
        let Some((word, cell, old)) = changed else { return Ok(None) };
        if self.dictionary.names().newest() != Some(word) {
            self.machine.poke_word(cell, old);
            let name = self.dictionary.name(word);
            let message = format!("the constant `{name}` cannot be changed once a word follows it");
            return Err(Exception::new(Throw::PROTECTED, message)
                .with_help("use a variable")
                .into());
        }
        let value = self.machine.peek_word(cell);
        self.dictionary.redefine(word, Kind::Constant(value), [Op::Literal(value)]);
        Ok(Some(word))
    }

    /// With no headers a constant or a definition takes no room, so what is before it is another's.
    fn check_newest_is_kept(&mut self) -> Outcome {
        let Some(word) = self.dictionary.names().newest() else { return Ok(()) };
        let start = self.dictionary.entry(word).start;
        if self.here() >= start {
            return Ok(());
        }
        self.memory.set_here(self.machine, start);
        let message =
            format!("this takes back more than the data of `{}`", self.dictionary.name(word));
        let help = "to take back a constant's cell, write `-2 ALLOT`";
        Err(Exception::new(Throw::PROTECTED, message).with_help(help).into())
    }
}
