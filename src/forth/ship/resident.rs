//! Turns a compiled program into a Forth system that needs no host.
//!
//! The interpreter and compiler are Forth, in `stdlib/forth/resident`. There a word named `~NAME`
//! stands in for the builtin `NAME`, so whatever was defined over the builtins goes on working,
//! the program's own defining and immediate words too. Every library word that can then run on
//! the target gets a header.

use rustc_hash::FxHashMap;

use super::pages::Pointers;
use super::threaded::{Threader, can_be_shipped};
use super::word_numbers::{WordNumber, word_numbers};
use crate::forth::dictionary::{Dictionary, Kind, Mark, Role, Workbench};
use crate::forth::fault::Outcome;
use crate::forth::ir::{Op, Primitive, WordId};
use crate::forth::library::Library;
use crate::forth::memory::Variable;
use crate::forth::vocabulary::{CodeField, HeaderFormat};
use crate::z80::Address;

const STAND_IN: char = '~';

/// A system that is ready to be shipped.
pub struct Resident {
    pub(super) start: WordId,
    pub(super) pointers: Pointers,
}

/// No Z80 code may run at build time after this.
pub fn make_resident_system(
    format: HeaderFormat,
    library: &mut Library,
    bench: &mut Workbench,
) -> Outcome<Resident> {
    let start = library.word("resident-system", bench)?;
    let mut offered = Vec::new();
    for name in library.index().names().collect::<Vec<_>>() {
        if let Some(item) = library.index().visible(name) {
            offered.push((name, library.item_word(item, bench)?));
        }
    }
    put_in_stand_ins(library, bench)?;
    let numbered = word_numbers(library, bench)?;
    if bench.options.rules().is_fig {
        let pointers = Threader::new(format, library, bench).thread(numbered, offered)?;
        return Ok(Resident { start, pointers });
    }
    let mut adapter = Adapter {
        compile: library.word("~compile,", bench)?,
        compile_only: library.word("compile-only,", bench)?,
        return_address: library.variable("return-address", bench)?,
        callable: FxHashMap::default(),
    };
    numbered.into_iter().for_each(|number| adapter.replace(number, bench.dictionary));
    list_fields(library.variable("fields", bench)?, bench)?;
    let mut newest = Address(0);
    for (name, word) in offered {
        if can_be_shipped(word, bench.dictionary) {
            newest = adapter.give_header(format, (name, word), newest, bench)?;
        }
    }
    chain_after(format, newest, bench);
    Ok(Resident { start, pointers: Pointers::default() })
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
    fn replace(&mut self, number: WordNumber, dictionary: &mut Dictionary) {
        if number.is_does {
            let name = dictionary.name(number.named).to_owned();
            let ops = [Op::Primitive(Primitive::FromReturn), Op::Call(number.named)];
            let part = dictionary.add_ops(&name, Kind::Called, ops);
            number.replace(Op::Token(part), None, dictionary);
        } else {
            let callable = self.callable(number.named, dictionary);
            number.replace(Op::Token(callable), Some(self.compile), dictionary);
        }
    }

    /// `word`, or if it would meet its own return address, a word that puts that aside first.
    fn callable(&mut self, word: WordId, dictionary: &mut Dictionary) -> WordId {
        let is_execute = dictionary.ops_to_use(word) == [Op::Primitive(Primitive::Execute)];
        if !is_execute && !dictionary.works_on_callers_returns(word) {
            return word;
        }
        *self.callable.entry(word).or_insert_with(|| {
            // EXECUTE returns into the token, which so finds the caller's return address on top.
            let ops = match is_execute {
                true => vec![Op::Primitive(Primitive::ToReturn)],
                false => dictionary.with_return_address_aside(word, self.return_address),
            };
            let name = dictionary.name(word).to_owned();
            dictionary.add_ops(&name, Kind::Called, ops)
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
        let header = bench.append(&format.flagged_bytes(link, name.as_bytes(), is_immediate))?;
        let token = bench.append(&[0; CodeField::Jump.size() as usize])?;
        bench.give_token(target, token);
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

/// Makes the program's chain of headers go on into the library's, from `newest`.
fn chain_after(format: HeaderFormat, mut newest: Address, bench: &mut Workbench) {
    for word in bench.dictionary.names().all().to_vec() {
        bench.dictionary.mark(word, Mark::Escaped);
        if let Some(header) = bench.dictionary.entry(word).header {
            bench.machine.poke_word(format.link(bench.machine, header), newest.0);
            newest = header;
        }
    }
    bench.memory.variables().set(bench.machine, Variable::Latest, newest.0);
}
