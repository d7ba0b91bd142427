//! Opens a colon definition, adds steps to it and closes it. `by` is always the word of the
//! source that asks for the work: steps stand for it, and errors blame it.

use super::open::Definition;
use crate::forth::dictionary::Dictionary;
use crate::forth::fault::{Exception, Fault, Outcome};
use crate::forth::ir::{Body, Op, Step, WordId};
use crate::forth::reader::Lexeme;
use crate::forth::vocabulary::Throw;
use crate::source::Span;
use crate::z80::Address;

/// The open definition, if there is one, and `STATE`.
#[derive(Clone, Debug, Default)]
pub struct Compiler {
    open: Option<Definition>,
    is_compiling: bool,
}

impl Compiler {
    /// Opens the definition of `word`, while `nesting` inputs are open.
    pub fn begin(&mut self, word: WordId, nesting: usize) {
        (self.open, self.is_compiling) = (Some(Definition::new(word, nesting)), true);
    }

    /// Drops the open definition, and gives its word.
    pub fn close(&mut self) -> Option<WordId> {
        self.is_compiling = false;
        self.open.take().map(|open| open.root)
    }

    pub fn open_word(&self) -> Option<WordId> {
        self.open.as_ref().map(|open| open.root)
    }

    /// Whether a definition is open that began in an input beyond the outermost `nesting`.
    pub fn began_beyond(&self, nesting: usize) -> bool {
        self.open.as_ref().is_some_and(|open| open.nesting > nesting)
    }

    /// The steps of the open part.
    pub fn steps(&self) -> &[Step] {
        self.open.as_ref().map_or(&[], |open| &open.steps)
    }

    pub fn take_last_step(&mut self) -> Option<Step> {
        self.open.as_mut()?.steps.pop()
    }

    /// How many steps there were when this was last asked in the open part.
    pub fn take_guarded(&mut self) -> usize {
        let Some(open) = &mut self.open else { return 0 };
        std::mem::replace(&mut open.guarded, open.steps.len()).min(open.steps.len())
    }

    /// Where data space ended at the open definition's last step, if `,` can compile.
    pub fn laid(&self) -> Option<Address> {
        self.open.as_ref()?.laid
    }

    pub fn set_laid(&mut self, here: Address) {
        if let Some(open) = &mut self.open {
            open.laid = Some(here);
        }
    }

    pub fn is_compiling(&self) -> bool {
        self.is_compiling
    }

    pub fn set_compiling(&mut self, is_compiling: bool) {
        self.is_compiling = is_compiling;
    }

    /// The error for a word that has no meaning outside a definition.
    pub fn outside_definition(by: &Lexeme) -> Fault {
        let message = format!("`{}` can be used only within a definition", by.text);
        Exception::new(Throw::COMPILE_ONLY, message).into()
    }

    pub(super) fn definition(&mut self, by: &Lexeme) -> Outcome<&mut Definition> {
        self.open.as_mut().ok_or_else(|| Self::outside_definition(by))
    }

    /// The word that is being defined, which there must be.
    pub fn check_open(&self, by: &Lexeme) -> Outcome<WordId> {
        self.open_word().ok_or_else(|| Self::outside_definition(by))
    }

    pub fn check_none_open(&self, by: &Lexeme, dictionary: &Dictionary) -> Outcome {
        let Some(outer) = self.open_word().map(|word| dictionary.word(word)) else { return Ok(()) };
        Err(Self::within_definition(by, &outer.name, outer.span))
    }

    /// The error for a word that has no meaning within the definition of `name`, which is `at`
    /// that place.
    pub fn within_definition(by: &Lexeme, name: &str, at: Option<Span>) -> Fault {
        let message = format!("`{}` cannot be used within a definition", by.text);
        let label = format!("`{name}` has had no `;`");
        Exception::new(Throw::STRUCTURE, message).with_related(at, label).into()
    }

    /// The error for text that ends within that definition.
    pub fn unclosed(name: &str, at: Option<Span>) -> Fault {
        let message = format!("the definition of `{name}` has no closing `;`");
        Exception::new(Throw::STRUCTURE, message).at(at).into()
    }

    pub fn emit(&mut self, op: Op, by: &Lexeme, dictionary: &mut Dictionary) -> Outcome {
        dictionary.count_step()?;
        self.definition(by)?.steps.push(Step { op, span: by.span });
        Ok(())
    }

    pub fn emit_all(
        &mut self,
        ops: impl IntoIterator<Item = Op>,
        by: &Lexeme,
        dictionary: &mut Dictionary,
    ) -> Outcome {
        ops.into_iter().try_for_each(|op| self.emit(op, by, dictionary))
    }

    /// Adds a use of `word`.
    pub fn compile(&mut self, word: WordId, by: &Lexeme, dictionary: &mut Dictionary) -> Outcome {
        self.emit_all(dictionary.ops_to_use(word), by, dictionary)
    }

    /// Gives the open part its steps, once every control structure in it is closed.
    pub fn finish_part(&mut self, by: &Lexeme, dictionary: &mut Dictionary) -> Outcome {
        let open = self.definition(by)?;
        if let Some(opener) = open.structures.pop().map(|unclosed| unclosed.opener) {
            let message = format!("this `{}` is never closed", opener.text);
            let error = Exception::new(Throw::STRUCTURE, message).at(opener.span);
            return Err(error.with_related(by.span, "the definition ends here").into());
        }
        open.guarded = 0;
        dictionary.set_body(open.part, Body::Steps(std::mem::take(&mut open.steps)));
        Ok(())
    }

    /// Finishes the open part, and gives the steps that follow to `part`.
    pub fn begin_part(
        &mut self,
        part: WordId,
        by: &Lexeme,
        dictionary: &mut Dictionary,
    ) -> Outcome {
        self.finish_part(by, dictionary)?;
        self.definition(by)?.part = part;
        Ok(())
    }
}
