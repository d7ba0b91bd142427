//! Turns a compiled program into a Forth system that needs no host.
//!
//! The interpreter and compiler are Forth, in `stdlib/forth/resident`. There a word named `~NAME`
//! stands in for the builtin `NAME`, so whatever was defined over the builtins goes on working,
//! the program's own defining and immediate words too. Every library word that can then run on
//! the target gets a header.

use rustc_hash::FxHashMap;

use super::Forth;
use super::cells::Cell;
use super::dictionary::{Entry, Kind, Role};
use super::fault::Outcome;
use super::header::HeaderLayout;
use super::ir::{Body, Op, Primitive, Step, WordId};
use super::library::ItemId;
use super::options::Host;
use crate::z80::Address;

const STAND_IN: char = '~';

/// The resident words that this file builds on.
struct Tools {
    compile: WordId,
    compile_only: WordId,
    return_address: u16,
    /// Callable forms of the words that work on their caller's return stack.
    callable: FxHashMap<WordId, WordId>,
}

impl Forth {
    /// Gives the word that starts the system. No Z80 code may run at build time after this.
    pub(super) fn make_resident_system(
        &mut self,
        host: &mut Host,
        layout: HeaderLayout,
    ) -> Outcome<WordId> {
        let start = self.library_word(host, "resident-system")?;
        let mut offered = Vec::new();
        for name in self.library.names().collect::<Vec<_>>() {
            if let Some(item) = self.library.visible(name) {
                offered.push((name, self.compile_item(host, item)?));
            }
        }
        let mut tools = Tools {
            compile: self.library_word(host, "~compile,")?,
            compile_only: self.library_word(host, "compile-only,")?,
            return_address: self.variable(host, "return-address")?.0,
            callable: FxHashMap::default(),
        };
        self.put_in_stand_ins(host)?;
        self.replace_word_numbers(host, &mut tools)?;
        self.list_fields(host)?;
        let mut newest = Address(0);
        for (name, word) in offered {
            if !self.closure(word).iter().any(|&used| self.dictionary.entry(used).build_only) {
                newest = self.give_header(host, layout, (name, word), newest, &mut tools)?;
            }
        }
        self.chain_by_wordlist(host, layout, newest);
        Ok(start)
    }

    fn variable(&mut self, host: &mut Host, name: &str) -> Outcome<Address> {
        let word = self.library_word(host, name)?;
        Ok(Address(self.value_for_assembly(word).unwrap_or_default()))
    }

    fn add_steps(&mut self, name: &str, ops: impl IntoIterator<Item = Op>) -> WordId {
        let steps = ops.into_iter().map(|op| Step { op, span: None }).collect();
        self.dictionary.add(name, None, Body::Steps(steps), Entry::default())
    }

    fn put_in_stand_ins(&mut self, host: &mut Host) -> Outcome {
        let mut pairs = Vec::new();
        for item in self.library.ids() {
            if let Some(name) = self.library.item(item).name.strip_prefix(STAND_IN) {
                pairs.push((self.library_word(host, name)?, self.compile_item(host, item)?));
            }
        }
        for (old, new) in pairs {
            let word = self.dictionary.word_mut(old);
            (word.body, word.effect) =
                (Body::Steps(vec![Step { op: Op::Call(new), span: None }]), None);
            let entry = self.dictionary.entry_mut(old);
            (entry.build_only, entry.shipped) = (false, None);
        }
        for index in 0..self.dictionary.words().len() {
            let entry = self.dictionary.entry_mut(WordId(index as u32));
            entry.build_only &= matches!(entry.kind, Kind::Builtin(_)) && entry.shipped.is_none();
        }
        Ok(())
    }

    /// `POSTPONE` and `DOES>` name a word to the host by its number; the target needs its address.
    fn replace_word_numbers(&mut self, host: &mut Host, tools: &mut Tools) -> Outcome {
        let postponed = self.library_word_before(host, "(compile)", ItemId::END)?;
        let does = self.library_word_before(host, "(does)", ItemId::END)?;
        for word in (0..self.dictionary.words().len()).map(|index| WordId(index as u32)) {
            let mut steps = self.steps(word).to_vec();
            for at in (2..steps.len()).rev() {
                let [Op::Literal(low), Op::Literal(high), Op::Call(user)] =
                    [2, 1, 0].map(|back| steps[at - back].op.clone())
                else {
                    continue;
                };
                let named = WordId(u32::from(high) << 16 | u32::from(low));
                let (token, user) = if Some(user) == postponed {
                    (self.callable(named, tools), tools.compile)
                } else if Some(user) == does {
                    let name = self.dictionary.name(named).to_owned();
                    (
                        self.add_steps(
                            &name,
                            [Op::Primitive(Primitive::FromReturn), Op::Call(named)],
                        ),
                        user,
                    )
                } else {
                    continue;
                };
                (steps[at - 2].op, steps[at - 1].op) = (Op::Token(token), Op::Call(user));
                steps.remove(at);
                self.dictionary.word_mut(word).body = Body::Steps(steps.clone());
            }
        }
        Ok(())
    }

    /// `word`, or if it would meet its own return address, a word that puts that aside first.
    fn callable(&mut self, word: WordId, tools: &mut Tools) -> WordId {
        use Primitive::{
            Fetch, FromReturn, ReturnPointerFetch, ReturnPointerStore, Store, ToReturn,
        };
        let entry = self.dictionary.entry(word);
        let moves_stack =
            |step: &Step| matches!(step.op, Op::Primitive(ReturnPointerFetch | ReturnPointerStore));
        if !matches!(entry.kind, Kind::Spliced)
            || !(entry.compile_only || self.steps(word).iter().any(moves_stack))
        {
            return word;
        }
        if let Some(&made) = tools.callable.get(&word) {
            return made;
        }
        let cell = || Op::Literal(tools.return_address);
        let before = [Op::Primitive(FromReturn), cell(), Op::Primitive(Store)];
        let after = [cell(), Op::Primitive(Fetch), Op::Primitive(ToReturn)];
        let (name, steps) = (self.dictionary.name(word).to_owned(), self.steps_to_use(word));
        let made = self.add_steps(&name, before.into_iter().chain(steps).chain(after));
        tools.callable.insert(word, made);
        made
    }

    /// Tells the resident `TO` and `IS` of the program's values and deferred words.
    fn list_fields(&mut self, host: &mut Host) -> Outcome {
        let list = self.variable(host, "fields")?;
        for word in self.dictionary.named().to_vec() {
            let (body, cells) = match self.dictionary.entry(word).kind {
                Kind::Data { body, role: Role::Value | Role::Deferred } => (body, 1),
                Kind::Data { body, role: Role::DoubleValue } => (body, 2),
                _ => continue,
            };
            let entry = [host.machine.peek_word(list), body.0, cells].map(u16::to_le_bytes);
            let entry = self.append(host.machine, entry.as_flattened())?;
            host.machine.poke_word(list, entry.0);
        }
        Ok(())
    }

    /// Lays down a header that follows `link`, and gives its address.
    fn give_header(
        &mut self,
        host: &mut Host,
        layout: HeaderLayout,
        (name, word): (&str, WordId),
        link: Address,
        tools: &mut Tools,
    ) -> Outcome<Address> {
        let mut is_immediate = self.dictionary.entry(word).immediate;
        let mut target = self.callable(word, tools);
        if target != word && self.dictionary.entry(word).compile_only {
            target = self.add_steps(name, [Op::Token(target), Op::Call(tools.compile_only)]);
            is_immediate = true;
        } else if self.dictionary.entry(target).token.is_some() {
            target = self.add_steps(name, self.steps_to_use(target));
        }
        let spelt = if self.rules.shouts { name.to_uppercase() } else { name.into() };
        let mut bytes = layout.bytes(link, spelt.as_bytes());
        bytes[layout.flags(Address(0)).index()] |= u8::from(is_immediate) * layout.immediate_bit;
        let len = bytes.len() as u16;
        bytes.extend([0; 3]);
        let header = self.append(host.machine, &bytes)?;
        self.give_token(host.machine, target, header + len);
        self.dictionary.entry_mut(target).escaped = true;
        Ok(header)
    }

    /// The host keeps all the program's headers in one chain. The target has a chain for each
    /// wordlist, and the first goes on into the library's from `library`.
    fn chain_by_wordlist(&mut self, host: &mut Host, layout: HeaderLayout, library: Address) {
        let mut heads = std::collections::BTreeMap::from([(0, library)]);
        for word in self.dictionary.named().to_vec() {
            let entry = self.dictionary.entry_mut(word);
            entry.escaped = true;
            if let Some(header) = entry.header {
                let link = heads.insert(entry.wordlist, header).unwrap_or_default();
                host.machine.poke_word(layout.link(host.machine, header), link.0);
            }
        }
        for (wordlist, head) in heads {
            match wordlist {
                0 => self.cells.set(host.machine, Cell::Latest, head.0),
                _ => host.machine.poke_word(Address(wordlist), head.0),
            }
        }
    }
}
