//! Gives the word for a library item, a builtin or a primitive, and makes each only once.

use rustc_hash::FxHashMap;

use super::index::{Form, Index, ItemId};
use crate::forth::dictionary::{Kind, Mark, Workbench};
use crate::forth::fault::{Exception, Fault, Outcome};
use crate::forth::ir::{Body, Op, Passing, Primitive, Truth, WordId};
use crate::forth::options::Options;
use crate::forth::vocabulary::{Builtin, Throw};
use crate::z80::Address;

/// The library of one vocabulary on one machine, and those of its words that have been made.
#[derive(Clone, Debug)]
pub struct Library {
    index: Index,
    compiled: FxHashMap<ItemId, WordId>,
    /// Builtins and primitives, by name.
    intrinsics: FxHashMap<String, WordId>,
}

impl Library {
    pub fn new(options: &Options) -> Self {
        let index = Index::new(options.rules(), options.model);
        Self { index, compiled: FxHashMap::default(), intrinsics: FxHashMap::default() }
    }

    pub fn index(&self) -> &Index {
        &self.index
    }

    /// Forgets the items that have been compiled, because their variables have gone.
    pub fn restart(&mut self) {
        self.compiled.clear();
    }

    /// The word that the compiler itself knows as `name`, whether or not users can see it.
    pub fn word(&mut self, name: &str, bench: &mut Workbench) -> Outcome<WordId> {
        let word = match self.word_before(name, self.index.after_standard(), bench)? {
            None => self.word_before(name, ItemId::END, bench)?,
            word => word,
        };
        word.ok_or_else(|| lacks(name))
    }

    /// Where the variable that the compiler knows as `name` is.
    pub fn variable(&mut self, name: &str, bench: &mut Workbench) -> Outcome<Address> {
        let word = self.word(name, bench)?;
        Ok(Address(bench.dictionary.entry(word).value_for_assembly().unwrap_or_default()))
    }

    /// What `name` means to the item at `place`.
    pub fn word_before(
        &mut self,
        name: &str,
        place: ItemId,
        bench: &mut Workbench,
    ) -> Outcome<Option<WordId>> {
        match self.index.before(name, place) {
            Some(item) => self.item_word(item, bench).map(Some),
            None => Ok(self.intrinsic(name, bench)),
        }
    }

    pub fn item_word(&mut self, item: ItemId, bench: &mut Workbench) -> Outcome<WordId> {
        if let Some(&word) = self.compiled.get(&item) {
            return Ok(word);
        }
        let word = match self.index.item(item).form.clone() {
            Form::Source { file, range } => Some(self.compile_item(item, file, range, bench)?),
            // A case-sensitive layer exports `DUP` for `dup`.
            Form::Alias(old) => match self.word_before(old, item, bench)? {
                None => self.word_before(&old.to_lowercase(), item, bench)?,
                word => word,
            },
            Form::Refused(_) => None,
        };
        let word = word.ok_or_else(|| lacks(self.index.item(item).name))?;
        self.compiled.insert(item, word);
        Ok(word)
    }

    /// Compiles every item of the vocabulary's own layers.
    pub fn compile_own_layers(&mut self, bench: &mut Workbench) -> Outcome {
        for item in self.index.ids() {
            let is_refused = matches!(self.index.item(item).form, Form::Refused(_));
            if item >= self.index.after_standard() && !is_refused {
                self.item_word(item, bench)?;
            }
        }
        Ok(())
    }

    /// A builtin or primitive. `unit` before a comparison makes its true 1.
    pub(super) fn intrinsic(&mut self, name: &str, bench: &mut Workbench) -> Option<WordId> {
        if let Some(&word) = self.intrinsics.get(name) {
            return Some(word);
        }
        let dictionary = &mut *bench.dictionary;
        let (word, mark) = if let Some((builtin, is_immediate)) = Builtin::named(name) {
            let address = bench.memory.traps_mut().add(bench.machine, builtin);
            let body = Body::Fixed { address, passing: Passing::Stack };
            let word = dictionary.add(name, None, body, Kind::Builtin(builtin));
            dictionary.mark(word, Mark::BuildOnly);
            (word, is_immediate.then_some(Mark::Immediate))
        } else {
            let op = match name.strip_prefix("unit") {
                Some(comparison) => Op::named(comparison, Truth::One)?,
                None => Op::named(name, Truth::AllBits)?,
            };
            let mark = uses_return_stack(&op).then_some(Mark::CompileOnly);
            (dictionary.add_ops(name, Kind::Spliced, [op]), mark)
        };
        if let Some(mark) = mark {
            dictionary.mark(word, mark);
        }
        self.intrinsics.insert(name.into(), word);
        Some(word)
    }
}

fn lacks(name: &str) -> Fault {
    Exception::new(Throw::UNDEFINED, format!("the library lacks `{name}`")).into()
}

fn uses_return_stack(op: &Op) -> bool {
    use Primitive::{FromReturn, ReturnDrop, ReturnFetch, ReturnPick, ToReturn};
    matches!(op, Op::Primitive(ToReturn | FromReturn | ReturnFetch | ReturnDrop | ReturnPick))
}

#[cfg(test)]
mod tests {
    use clap::ValueEnum;

    use super::{Form, Library, Options, Workbench};
    use crate::forth::dictionary::Dictionary;
    use crate::forth::memory::Memory;
    use crate::forth::vocabulary::Vocabulary;
    use crate::image::Model;
    use crate::machine::Machine;
    use crate::source::Sources;
    use crate::z80::Address;

    fn compile_all(options: &Options) {
        let (sources, machine) = (&mut Sources::default(), &mut Machine::start(options.model));
        let dictionary = &mut Dictionary::new(options.rules(), true);
        let (memory, mut library) = (&mut Memory::new(options), Library::new(options));
        memory.restart(machine, None, Address(machine.registers().sp)).unwrap();
        if options.rules().guest {
            memory.house_variables(0x8000..0x8100);
        }
        let bench = &mut Workbench { options, dictionary, memory, machine, sources };
        let own = library.index.after_standard();
        for id in library.index.ids().filter(|&id| id >= own || options.rules().shows_standard) {
            let item = library.index.item(id).clone();
            if !matches!(item.form, Form::Refused(_)) {
                let word = library.item_word(id, bench);
                word.unwrap_or_else(|fault| panic!("{options:?} {item:?} {fault:?}"));
            }
        }
    }

    #[test]
    fn every_library_word_compiles() {
        for &vocabulary in Vocabulary::value_variants() {
            for model in [Model::Spectrum48, Model::Next, Model::Sbc, Model::Cpm] {
                if vocabulary.rules().spectrum_only.is_none()
                    || model.description().has_sinclair_rom()
                {
                    for resident in [false, true] {
                        compile_all(&Options { vocabulary, model, resident, ..Options::default() });
                    }
                }
            }
        }
    }
}
