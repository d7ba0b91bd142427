//! What a builtin leaves for the interpreter to do.

use crate::forth::dictionary::Workbench;
use crate::forth::fault::Outcome;
use crate::forth::ir::WordId;
use crate::forth::library::Library;

/// What follows a builtin.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub enum Sequel {
    Nothing,
    /// This word runs in its place.
    Run(WordId),
}

impl Sequel {
    /// Gives `text` to the library word `user`, as an address and length that it does not keep.
    pub fn with_text(
        text: &[u8],
        user: &str,
        library: &mut Library,
        bench: &mut Workbench,
    ) -> Outcome<Self> {
        let user = library.word(user, bench)?;
        let address = bench.memory.add_to_workspace(bench.machine, text)?;
        bench.memory.stack_mut().push_string(bench.machine, address, text.len())?;
        Ok(Self::Run(user))
    }
}

impl From<()> for Sequel {
    fn from((): ()) -> Self {
        Self::Nothing
    }
}
