//! Gives words execution tokens when they are first asked for.
//!
//! A token is the address of a code field in memory that is shipped, so it means the same word in
//! the built program, where all code is made afresh.

use std::collections::BTreeMap;

use super::entry::Kind;
use super::seals::Part;
use super::workbench::Workbench;
use crate::forth::fault::{Exception, Outcome};
use crate::forth::ir::WordId;
use crate::forth::memory::Variable;
use crate::forth::memory::opcode::{CALL, JUMP, instruction};
use crate::forth::vocabulary::{CodeField, Throw};
use crate::z80::Address;

/// The sealed bytes between a FIG word's code field and a variable of the library's: enough for the
/// cells of a thread that a program is likely to patch.
const GUARD_BEFORE_DATA: usize = 14;

impl Workbench<'_> {
    /// The token of `word`. If it has none, it is given a code field in the system area.
    pub fn token_of(&mut self, word: WordId) -> Outcome<Address> {
        let entry = self.dictionary.entry(word);
        if let Some(token) = entry.token {
            return Ok(token);
        }
        if self.dictionary.works_on_callers_returns(word)
            && entry.spliced_as.is_none()
            && !self.options.resident
        {
            let cell = self.add_to_system_area(&[0; 2])?;
            self.dictionary.make_callable(word, cell);
        }
        let entry = self.dictionary.entry(word);
        let (name, is_fig) = (self.header_name(word), self.options.rules().is_fig);
        let header = self.system_header(&name, entry.immediate);
        let field = self.dictionary.system_names.header_with_field(&name.to_lowercase());
        let cell = match entry.kind {
            Kind::Data { body: Address(cell), .. } => Some(cell),
            Kind::Constant(value) if is_fig => Some(value),
            _ => is_fig.then_some(0),
        };
        let mut after = cell.map_or(Vec::new(), |cell| cell.to_le_bytes().into());
        if cell == Some(0) && self.would_adjoin_data() {
            after.resize(GUARD_BEFORE_DATA, 0);
        }
        let start = match field {
            Some(start) => start,
            None => self.add_with_code_field(&header, &after)?,
        };
        let token = start + header.len() as u16;
        self.machine.write(start, &header);
        self.give_token(word, token);
        if self.dictionary.headers().is_some() {
            self.dictionary.entry_mut(word).header = Some(start);
            self.seal_header(word, start, token);
        }
        if field.is_none() {
            self.seal_thread(word, token + self.dictionary.code_field().size(), after.len());
        }
        Ok(token)
    }

    /// Whether a header that is added to the system area now has something unsealed after it.
    fn would_adjoin_data(&self) -> bool {
        let next = Address(self.memory.plan().system_in_use().start as u16);
        self.has_seals() && self.dictionary.seals.at(next).is_none()
    }

    /// Adds `bytes` to the system area as the data field of the library's word `name`.
    pub fn add_system_field(&mut self, name: &str, bytes: &[u8]) -> Outcome<Address> {
        let header = self.system_header(name, false);
        let start = self.add_with_code_field(&header, bytes)?;
        self.dictionary.system_names.note_field(name, start);
        Ok(start + header.len() as u16 + self.dictionary.code_field().size())
    }

    /// The name that is, or would be, in the word's header.
    pub fn header_name(&self, word: WordId) -> String {
        let (name, spelling) =
            (self.dictionary.name(word), self.dictionary.system_names.spelling(word));
        if self.dictionary.is_users(word) {
            name.into()
        } else {
            spelling.unwrap_or(name).to_uppercase()
        }
    }

    /// Nothing, if the dictionary has no headers.
    fn system_header(&self, name: &str, is_immediate: bool) -> Vec<u8> {
        self.dictionary.headers().map_or(Vec::new(), |format| {
            let name = &name.as_bytes()[..name.len().min(format.length_mask.into())];
            format.flagged_bytes(Address(0), &name.to_ascii_uppercase(), is_immediate)
        })
    }

    fn add_with_code_field(&mut self, header: &[u8], after: &[u8]) -> Outcome<Address> {
        let code_field = vec![0; self.dictionary.code_field().size().into()];
        self.add_to_system_area(&[header, &code_field, after].concat())
    }

    pub(super) fn seal_header(&mut self, word: WordId, header: Address, token: Address) {
        self.seal(word, Part::Header, header, (token - header.0).index());
        self.seal(word, Part::CodeField, token, self.dictionary.code_field().size().into());
    }

    /// Makes the bytes at `token` lead to `word`.
    pub fn give_token(&mut self, word: WordId, token: Address) {
        self.dictionary.entry_mut(word).token = Some(token);
        self.dictionary.tokens.insert(token, word);
        self.unresolve(token);
    }

    /// Pops a token, and gives its word.
    pub fn pop_word(&mut self) -> Outcome<WordId> {
        let token = Address(self.pop()?);
        self.dictionary.word_with_token(token).ok_or_else(|| {
            Exception::new(Throw::BAD_ADDRESS, format!("{token} is not an execution token")).into()
        })
    }

    /// Makes `token` lead to `code`.
    pub fn resolve(&mut self, token: Address, code: Address) {
        self.write_code_field(token, instruction(JUMP, code));
    }

    /// Makes `token` ask the host for its word's code.
    pub fn unresolve(&mut self, token: Address) {
        let Some(word) = self.dictionary.word_with_token(token) else { return };
        let trap = self.memory.traps().resolve(word, self.dictionary.is_users(word));
        self.write_code_field(token, instruction(CALL, trap));
    }

    /// The token that has just asked for its word's code.
    pub fn take_unresolved(&mut self) -> Address {
        match self.dictionary.code_field() {
            CodeField::Jump => Address(self.machine.pop()) - CodeField::Jump.size(),
            CodeField::Pointer => {
                Address(self.memory.variables().get(self.machine, Variable::Running).unwrap_or(0))
            }
        }
    }

    pub fn unresolve_all(&mut self) {
        self.all_tokens().into_iter().for_each(|token| self.unresolve(token));
    }

    /// Makes every token lead nowhere, since the host's traps are not shipped.
    pub fn blank_tokens(&mut self) {
        self.all_tokens().into_iter().for_each(|token| self.write_code_field(token, [0; 3]));
    }

    /// Gives every token and its word, and forgets them.
    pub fn take_tokens(&mut self) -> BTreeMap<Address, WordId> {
        self.dictionary.tokens.drain().collect()
    }

    fn all_tokens(&self) -> Vec<Address> {
        self.dictionary.tokens.keys().copied().collect()
    }

    /// A pointer is the operand of `transfer`, without its opcode.
    fn write_code_field(&mut self, token: Address, transfer: [u8; 3]) {
        let bytes = &transfer[transfer.len() - usize::from(self.dictionary.code_field().size())..];
        self.machine.write(token, bytes);
        self.dictionary.seals.amend(token, bytes);
    }
}
