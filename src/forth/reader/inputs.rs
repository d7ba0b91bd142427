//! The inputs that are open, and the words that are read from them.

use std::path::PathBuf;

use rustc_hash::FxHashSet;

use super::input::{Input, Lexeme};
use crate::forth::fault::{Exception, Fault, Outcome};
use crate::forth::vocabulary::Throw;
use crate::source::{FileId, Sources, Span};
use crate::z80::Address;

/// How deep `INCLUDE`, `EVALUATE` and `LOAD` may nest.
const MAX_INPUT_DEPTH: usize = 64;
/// How many words one file or block may make the interpreter read.
const MAX_WORDS_READ: usize = 5_000_000;

/// A place in the text that is being interpreted.
#[derive(Clone, Debug, Default)]
pub struct Reader {
    /// Whether `."text"`, `(text)`, `'name` and `word;` need no spaces.
    is_loose: bool,
    /// Whether strings are for a Spectrum, rather than for a terminal.
    pub(super) is_for_spectrum: bool,
    inputs: Vec<Input>,
    included: FxHashSet<FileId>,
    /// The same files, since each spelling of a path gives another id.
    included_paths: FxHashSet<PathBuf>,
    lexeme: Lexeme,
    words_read: usize,
}

impl Reader {
    pub fn new(is_loose: bool, is_for_spectrum: bool) -> Self {
        Self { is_loose, is_for_spectrum, ..Self::default() }
    }

    /// Forgets the last word, and how many there have been.
    pub fn reset(&mut self) {
        (self.lexeme, self.words_read) = Default::default();
    }

    /// Makes `input` the only one.
    pub fn begin(&mut self, input: Input) {
        self.inputs = vec![input];
    }

    /// Reads `input` before the rest of the present one.
    pub fn open(&mut self, mut input: Input) -> Outcome {
        // Blank lines and comments are work too, however often a file is included.
        self.words_read += input.line_count();
        if self.inputs.len() >= MAX_INPUT_DEPTH {
            let name = &self.lexeme.text;
            return Err(Fault::PastLimit(format!(
                "`{name}` nests sources deeper than the limit of {MAX_INPUT_DEPTH}"
            )));
        }
        input.opened_at = self.lexeme.span;
        self.inputs.push(input);
        Ok(())
    }

    /// Closes the innermost input, and gives it.
    pub fn close(&mut self) -> Option<Input> {
        self.inputs.pop()
    }

    /// Closes all but the outermost `depth` inputs, and gives them.
    pub fn close_to(&mut self, depth: usize) -> Vec<Input> {
        self.inputs.split_off(depth.min(self.inputs.len()))
    }

    pub fn depth(&self) -> usize {
        self.inputs.len()
    }

    /// Notes that `file` is read, and says whether that is for the first time.
    pub fn note_file(&mut self, file: FileId, sources: &Sources) -> bool {
        let path = || sources.file(file).path()?.canonicalize().ok();
        self.included.insert(file) && path().is_none_or(|path| self.included_paths.insert(path))
    }

    /// Where each open file was included, from the innermost out.
    pub fn inclusions(&self) -> impl Iterator<Item = Span> {
        let files = self.inputs.iter().rev().filter(|input| input.address().is_none());
        files.filter_map(|input| input.opened_at)
    }

    /// Notes that the Z80 code whose SP is `sp` goes on when the innermost input ends.
    pub fn keep_waiting(&mut self, sp: Address) {
        self.input().caller = Some(sp);
    }

    /// SP of the innermost Z80 code that waits for an input to end.
    pub fn waiting_caller(&self) -> Option<Address> {
        self.inputs.iter().rev().find_map(|input| input.caller)
    }

    /// The innermost input, if any is open.
    pub fn innermost(&self) -> Option<&Input> {
        self.inputs.last()
    }

    /// The input that is being read, which is an empty one if none is open.
    pub fn input(&mut self) -> &mut Input {
        if self.inputs.is_empty() {
            self.inputs.push(Input::default());
        }
        let last = self.inputs.len() - 1;
        &mut self.inputs[last]
    }

    /// The word that is being interpreted.
    pub fn lexeme(&self) -> &Lexeme {
        &self.lexeme
    }

    /// Goes on as if `lexeme` had just been read.
    pub fn assume(&mut self, lexeme: Lexeme) {
        self.lexeme = lexeme;
    }

    /// Goes on as if the word that is being interpreted were at `span`.
    pub fn point_at(&mut self, span: Option<Span>) {
        self.lexeme.span = span;
    }

    /// Moves on to the next word of the innermost input, if it has one.
    pub fn advance(&mut self) -> bool {
        let Some(lexeme) = self.input().next_lexeme_anywhere() else { return false };
        self.input().note_reached();
        self.lexeme = lexeme;
        true
    }

    /// Counts a word read or a trap served, neither of which need take emulated time.
    pub fn count_word(&mut self) -> Outcome {
        self.words_read += 1;
        if self.words_read > MAX_WORDS_READ {
            let message = format!("the interpreter has passed its limit of {MAX_WORDS_READ} words");
            return Err(Fault::PastLimit(message));
        }
        Ok(())
    }

    /// Where spacing is loose, gives back the part of the word that follows a `."`, `(` or `'`,
    /// or a sign after `IF`, or else a closing `;`. Says whether there was such a part.
    pub fn split_lexeme(&mut self, is_compiling: bool) -> bool {
        let text = self.lexeme.text.as_str();
        let opener = [".\"", "(", "'"].into_iter().find(|opener| text.starts_with(opener));
        let is_sign = |rest: &&str| rest.starts_with(|first: char| first.is_ascii_punctuation());
        let opener = opener.or(text.strip_prefix("IF").filter(is_sign).map(|_| "IF"));
        let closed = || text.strip_suffix(';').filter(|_| is_compiling).map(str::len);
        let kept = if text == "'I;" { closed() } else { opener.map(str::len).or_else(closed) };
        match kept {
            Some(kept) if self.is_loose && kept > 0 && kept < text.len() => {
                let whole = std::mem::take(&mut self.lexeme);
                self.lexeme = self.input().shorten(&whole, kept);
                true
            }
            _ => false,
        }
    }

    /// Reads the name that must follow the word being interpreted.
    pub fn name(&mut self) -> Outcome<Lexeme> {
        let is_loose = self.is_loose;
        let input = self.input();
        let name = if is_loose { input.next_lexeme_anywhere() } else { input.next_lexeme() };
        name.ok_or_else(|| {
            let message = format!("`{}` needs a name after it", self.lexeme.text);
            Exception::new(Throw::NO_NAME, message).into()
        })
    }

    /// The same within a definition, whose `;` may follow the name where spacing is loose.
    pub fn name_in_definition(&mut self) -> Outcome<Lexeme> {
        let name = self.name()?;
        Ok(match name.text.strip_suffix(';').map(str::len) {
            Some(kept @ 1..) if self.is_loose => self.input().shorten(&name, kept),
            _ => name,
        })
    }
}
