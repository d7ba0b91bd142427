//! Gives words execution tokens when they are first asked for.
//!
//! A token is the address of a jump in memory that is shipped, so it means the same word in the
//! built program, where all code is made afresh.

use super::entry::Kind;
use super::workbench::Workbench;
use crate::forth::fault::{Exception, Outcome};
use crate::forth::ir::WordId;
use crate::forth::memory::opcode::{CALL, JUMP, instruction};
use crate::forth::vocabulary::{TOKEN_SIZE, Throw};
use crate::z80::Address;

impl Workbench<'_> {
    /// The token of `word`. If it has none, it is given a jump in the system area.
    pub fn token_of(&mut self, word: WordId) -> Outcome<Address> {
        let entry = self.dictionary.entry(word);
        if let Some(token) = entry.token {
            return Ok(token);
        }
        let name = self.dictionary.name(word).as_bytes();
        let mut bytes = self.dictionary.headers().map_or(vec![0; TOKEN_SIZE.into()], |format| {
            let name = name[..name.len().min(format.length_mask.into())].to_ascii_uppercase();
            format.with_room_for_token(Address(0), &name, entry.immediate)
        });
        let header_len = bytes.len() as u16 - TOKEN_SIZE;
        if let Kind::Data { body, .. } = entry.kind {
            bytes.extend(body.0.to_le_bytes());
        }
        let token = self.add_to_system_area(&bytes)? + header_len;
        self.give_token(word, token);
        Ok(token)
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

    /// Makes `token` jump to `code`.
    pub fn resolve(&mut self, token: Address, code: Address) {
        self.machine.write(token, &instruction(JUMP, code));
    }

    /// Makes `token` ask the host for its word's code.
    pub fn unresolve(&mut self, token: Address) {
        self.machine.write(token, &instruction(CALL, self.memory.traps().resolve()));
    }

    pub fn unresolve_all(&mut self) {
        self.fill_tokens(instruction(CALL, self.memory.traps().resolve()));
    }

    /// Makes every token lead nowhere, since the host's traps are not shipped.
    pub fn blank_tokens(&mut self) {
        self.fill_tokens([0; TOKEN_SIZE as usize]);
    }

    fn fill_tokens(&mut self, bytes: [u8; TOKEN_SIZE as usize]) {
        self.dictionary.tokens.keys().for_each(|&token| self.machine.write(token, &bytes));
    }
}
