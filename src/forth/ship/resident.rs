//! Turns a compiled program into a Forth system that needs no host.
//!
//! The interpreter and compiler are Forth, in `stdlib/forth/resident`. There a word named `~NAME`
//! stands in for the builtin `NAME`, so whatever was defined over the builtins goes on working,
//! the program's own defining and immediate words too. Every library word that can then run on
//! the target gets a header.

use rustc_hash::FxHashMap;

use crate::forth::dictionary::{Dictionary, Kind, Mark, Role, Workbench};
use crate::forth::fault::Outcome;
use crate::forth::ir::{Body, Op, Primitive, Step, WordId};
use crate::forth::library::{ItemId, Library};
use crate::forth::memory::Variable;
use crate::forth::vocabulary::{HeaderFormat, TOKEN_SIZE};
use crate::z80::Address;

const STAND_IN: char = '~';

/// Gives the word that starts the system. No Z80 code may run at build time after this.
pub fn make_resident_system(
    format: HeaderFormat,
    library: &mut Library,
    bench: &mut Workbench,
) -> Outcome<WordId> {
    let start = library.word("resident-system", bench)?;
    let mut offered = Vec::new();
    for name in library.index().names().collect::<Vec<_>>() {
        if let Some(item) = library.index().visible(name) {
            offered.push((name, library.item_word(item, bench)?));
        }
    }
    let mut adapter = Adapter {
        compile: library.word("~compile,", bench)?,
        compile_only: library.word("compile-only,", bench)?,
        return_address: library.variable("return-address", bench)?,
        callable: FxHashMap::default(),
    };
    put_in_stand_ins(library, bench)?;
    adapter.replace_word_numbers(library, bench)?;
    list_fields(library.variable("fields", bench)?, bench)?;
    let mut newest = Address(0);
    for (name, word) in offered {
        let dictionary = &*bench.dictionary;
        if !dictionary.closure(word).iter().any(|&used| dictionary.entry(used).build_only) {
            newest = adapter.give_header(format, (name, word), newest, bench)?;
        }
    }
    chain_by_wordlist(format, newest, bench);
    Ok(start)
}

fn put_in_stand_ins(library: &mut Library, bench: &mut Workbench) -> Outcome {
    let mut pairs = Vec::new();
    for item in library.index().ids() {
        if let Some(name) = library.index().item(item).name.strip_prefix(STAND_IN) {
            pairs.push((library.word(name, bench)?, library.item_word(item, bench)?));
        }
    }
    bench.dictionary.replace_builtins(&pairs);
    Ok(())
}

/// Fits words that were made for the host's compiler to the target's, with these words of its.
struct Adapter {
    compile: WordId,
    compile_only: WordId,
    return_address: Address,
    /// Callable forms of the words that work on their caller's return stack.
    callable: FxHashMap<WordId, WordId>,
}

impl Adapter {
    /// `POSTPONE` and `DOES>` name a word to the host by its number; the target needs its address.
    fn replace_word_numbers(&mut self, library: &mut Library, bench: &mut Workbench) -> Outcome {
        let postponed = library.word_before("(compile)", ItemId::END, bench)?;
        let does = library.word_before("(does)", ItemId::END, bench)?;
        let dictionary = &mut *bench.dictionary;
        for word in dictionary.ids() {
            let mut steps = dictionary.steps(word).to_vec();
            for at in (2..steps.len()).rev() {
                let [Op::Literal(low), Op::Literal(high), Op::Call(user)] =
                    [2, 1, 0].map(|back| steps[at - back].op.clone())
                else {
                    continue;
                };
                let named = WordId(u32::from(high) << 16 | u32::from(low));
                let (token, user) = if Some(user) == postponed {
                    (self.callable(named, dictionary), self.compile)
                } else if Some(user) == does {
                    let name = dictionary.name(named).to_owned();
                    let ops = [Op::Primitive(Primitive::FromReturn), Op::Call(named)];
                    (dictionary.add_ops(&name, Kind::Called, ops), user)
                } else {
                    continue;
                };
                (steps[at - 2].op, steps[at - 1].op) = (Op::Token(token), Op::Call(user));
                steps.remove(at);
                dictionary.set_body(word, Body::Steps(steps.clone()));
            }
        }
        Ok(())
    }

    /// `word`, or if it would meet its own return address, a word that puts that aside first.
    fn callable(&mut self, word: WordId, dictionary: &mut Dictionary) -> WordId {
        use Primitive::{
            Fetch, FromReturn, ReturnPointerFetch, ReturnPointerStore, Store, ToReturn,
        };
        let entry = dictionary.entry(word);
        let moves_stack =
            |step: &Step| matches!(step.op, Op::Primitive(ReturnPointerFetch | ReturnPointerStore));
        if !matches!(entry.kind, Kind::Spliced)
            || !(entry.compile_only || dictionary.steps(word).iter().any(moves_stack))
        {
            return word;
        }
        *self.callable.entry(word).or_insert_with(|| {
            let cell = || Op::Literal(self.return_address.0);
            let before = [Op::Primitive(FromReturn), cell(), Op::Primitive(Store)];
            let after = [cell(), Op::Primitive(Fetch), Op::Primitive(ToReturn)];
            let (name, ops) = (dictionary.name(word).to_owned(), dictionary.ops_to_use(word));
            dictionary.add_ops(&name, Kind::Called, before.into_iter().chain(ops).chain(after))
        })
    }

    /// Lays down a header that follows `link`, and gives its address.
    fn give_header(
        &mut self,
        format: HeaderFormat,
        (name, word): (&str, WordId),
        link: Address,
        bench: &mut Workbench,
    ) -> Outcome<Address> {
        let dictionary = &mut *bench.dictionary;
        let mut is_immediate = dictionary.entry(word).immediate;
        let mut target = self.callable(word, dictionary);
        if target != word && dictionary.entry(word).compile_only {
            let ops = [Op::Token(target), Op::Call(self.compile_only)];
            (target, is_immediate) = (dictionary.add_ops(name, Kind::Called, ops), true);
        } else if dictionary.entry(target).token.is_some() {
            target = dictionary.add_ops(name, Kind::Called, dictionary.ops_to_use(target));
        }
        let spelt = if bench.options.rules().shouts { name.to_uppercase() } else { name.into() };
        let bytes = format.with_room_for_token(link, spelt.as_bytes(), is_immediate);
        let header = bench.append(&bytes)?;
        bench.give_token(target, header + bytes.len() as u16 - TOKEN_SIZE);
        bench.dictionary.mark(target, Mark::Escaped);
        Ok(header)
    }
}

/// Tells the resident `TO` and `IS` of the program's values and deferred words, by their `list`.
fn list_fields(list: Address, bench: &mut Workbench) -> Outcome {
    for word in bench.dictionary.names().all().to_vec() {
        let (body, cells) = match bench.dictionary.entry(word).kind {
            Kind::Data { body, role: Role::Value | Role::Deferred } => (body, 1),
            Kind::Data { body, role: Role::DoubleValue } => (body, 2),
            _ => continue,
        };
        let entry = [bench.machine.peek_word(list), body.0, cells].map(u16::to_le_bytes);
        let entry = bench.append(entry.as_flattened())?;
        bench.machine.poke_word(list, entry.0);
    }
    Ok(())
}

/// The host keeps all the program's headers in one chain. The target has a chain for each
/// wordlist, and the first goes on into the library's from `library`.
fn chain_by_wordlist(format: HeaderFormat, library: Address, bench: &mut Workbench) {
    let mut heads = std::collections::BTreeMap::from([(0, library)]);
    for word in bench.dictionary.names().all().to_vec() {
        bench.dictionary.mark(word, Mark::Escaped);
        let entry = bench.dictionary.entry(word);
        if let Some(header) = entry.header {
            let link = heads.insert(entry.wordlist, header).unwrap_or_default();
            bench.machine.poke_word(format.link(bench.machine, header), link.0);
        }
    }
    for (wordlist, head) in heads {
        match wordlist {
            0 => bench.memory.variables().set(bench.machine, Variable::Latest, head.0),
            _ => bench.machine.poke_word(Address(wordlist), head.0),
        }
    }
}
