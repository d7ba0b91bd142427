//! Compiles a library word when something first needs it. No Z80 code runs meanwhile, so this
//! can happen in the middle of anything, even of a user's definition.

use super::Forth;
use super::builtins::Builtin;
use super::dictionary::{Entry, Kind, Role};
use super::execute::trap;
use super::fault::{Outcome, Throw};
use super::input::Input;
use super::interpret::Meaning;
use super::ir::{Body, Effect, Op, Passing, Primitive, Step, Truth, WordId};
use super::library::{Form, ItemId};
use super::number::NumberSyntax;
use super::options::Host;

/// The most steps that are copied in place of a call.
const MAX_SPLICED: usize = 4;

impl Forth {
    /// The word that the compiler itself knows as `name`, whether or not users can see it.
    pub(super) fn library_word(&mut self, host: &mut Host, name: &str) -> Outcome<WordId> {
        let word = match self.library_word_before(host, name, self.library.after_standard())? {
            None => self.library_word_before(host, name, ItemId::END)?,
            word => word,
        };
        word.ok_or_else(|| self.error(Throw::UNDEFINED, format!("the library lacks `{name}`")))
    }

    pub(super) fn library_word_before(
        &mut self,
        host: &mut Host,
        name: &str,
        place: ItemId,
    ) -> Outcome<Option<WordId>> {
        match self.library.before(name, place) {
            Some(item) => self.compile_item(host, item).map(Some),
            None => Ok(self.intrinsic(host, name)),
        }
    }

    /// A builtin or primitive. `unit` before a comparison makes its true 1.
    fn intrinsic(&mut self, host: &mut Host, name: &str) -> Option<WordId> {
        if let Some(&word) = self.intrinsics.get(name) {
            return Some(word);
        }
        let word = if let Some(builtin) = Builtin::named(name) {
            let address = self.target.traps + trap::BUILTINS + self.traps.len() as u16;
            host.machine.set_trap(address);
            let (kind, immediate) = (Kind::Builtin(builtin), builtin.immediate);
            let entry = Entry { kind, immediate, build_only: true, ..Entry::default() };
            let body = Body::Fixed { address, passing: Passing::Stack };
            self.traps.push(self.dictionary.add(name, None, body, entry));
            self.traps[self.traps.len() - 1]
        } else {
            let op = match name.strip_prefix("unit") {
                Some(comparison) => Op::named(comparison, Truth::One)?,
                None => Op::named(name, Truth::AllBits)?,
            };
            let entry = Entry {
                kind: Kind::Spliced,
                compile_only: uses_return_stack(&op),
                ..Entry::default()
            };
            self.dictionary.add(name, None, Body::Steps(vec![Step { op, span: None }]), entry)
        };
        self.intrinsics.insert(name.into(), word);
        Some(word)
    }

    pub(super) fn compile_item(&mut self, host: &mut Host, item: ItemId) -> Outcome<WordId> {
        if let Some(&word) = self.compiled.get(&item) {
            return Ok(word);
        }
        let name = self.library.item(item).name;
        let word = match self.library.item(item).form.clone() {
            Form::Source { file, range } => {
                let file = host.sources.library_file(&format!("forth/{file}"));
                let text = file.map(|file| host.sources.file(file).span().slice(range));
                self.inputs.push(Input::lines(host.sources, text.as_slice()));
                let outer = (
                    self.scope.replace(item),
                    self.open.take(),
                    self.is_compiling,
                    self.token.clone(),
                );
                let word = self.compile_source(host);
                (self.scope, self.open, self.is_compiling, self.token) = outer;
                self.inputs.pop();
                Some(word?)
            }
            // A case-sensitive layer exports `DUP` for `dup`.
            Form::Alias(old) => match self.library_word_before(host, old, item)? {
                None => self.library_word_before(host, &old.to_lowercase(), item)?,
                word => word,
            },
            Form::Refused(_) => None,
        };
        let word = word
            .ok_or_else(|| self.error(Throw::UNDEFINED, format!("the library lacks `{name}`")))?;
        self.compiled.insert(item, word);
        Ok(word)
    }

    fn compile_source(&mut self, host: &mut Host) -> Outcome<WordId> {
        let first = self.name()?;
        let word = match first.text.as_str() {
            ":" => self.compile_colon(host)?,
            "code" => {
                let name = self.name()?;
                self.add_assembly(host, &name)?
            }
            "variable" | "create" => self.compile_data(host, first.text == "variable")?,
            number => {
                let value = self.library_number(number)?;
                self.name()?;
                let name = self.name()?;
                self.add_constant(&name.text, None, value)
            }
        };
        self.read_attributes(host, word)
    }

    fn compile_colon(&mut self, host: &mut Host) -> Outcome<WordId> {
        let name = self.name()?;
        let word = self.dictionary.add(&name.text, None, Body::Steps(Vec::new()), Entry::default());
        self.begin_definition(word);
        while self.open.is_some() {
            let token = self.input().next_token_anywhere();
            self.token = token.ok_or_else(|| self.error(Throw::STRUCTURE, "a `;` is missing"))?;
            match self.meaning(host)? {
                Meaning::Number(number) => self.number(host, number)?,
                Meaning::Word(word) => match self.dictionary.entry(word) {
                    Entry { immediate: false, .. } => self.compile(word)?,
                    Entry { kind: Kind::Builtin(builtin), .. } => (builtin.action)(self, host)?,
                    _ => return Err(self.error(Throw::UNSUPPORTED, "the library cannot run this")),
                },
            }
        }
        if let Body::Steps(steps) = &self.dictionary.word(word).body
            && steps.len() <= MAX_SPLICED
            && steps
                .iter()
                .all(|step| matches!(step.op, Op::Literal(_) | Op::Primitive(_) | Op::Compare(..)))
        {
            self.dictionary.entry_mut(word).kind = Kind::Spliced;
        }
        Ok(word)
    }

    fn compile_data(&mut self, host: &mut Host, is_variable: bool) -> Outcome<WordId> {
        let name = self.name()?;
        let mut bytes = vec![0; 2 * usize::from(is_variable)];
        while let Some(number) = self.input().next_token_anywhere() {
            let Ok(value) = self.library_number(&number.text) else {
                self.input().shorten(number, 0);
                break;
            };
            match self.name()?.text.as_str() {
                "," => bytes.extend(value.to_le_bytes()),
                "c," => bytes.push(value as u8),
                _ => bytes.resize(bytes.len() + usize::from(value), 0),
            }
        }
        let body = self.add_to_system_area(host.machine, &bytes)?;
        self.cells.note(&name.text, body);
        let word = self.add_constant(&name.text, None, body.0);
        self.dictionary.entry_mut(word).kind = Kind::Data { body, role: Role::Variable };
        self.library_data.push(body);
        Ok(word)
    }

    fn read_attributes(&mut self, host: &mut Host, mut word: WordId) -> Outcome<WordId> {
        while let Some(attribute) = self.input().next_token_anywhere() {
            let entry = self.dictionary.entry_mut(word);
            match attribute.text.as_str() {
                "immediate" => entry.immediate = true,
                "compile-only" => entry.compile_only = true,
                "inline" => (entry.kind, entry.compile_only) = (Kind::Spliced, true),
                "build-only" => entry.build_only = true,
                "layout" => (entry.kind, entry.layout) = (Kind::Called, true),
                "effect" => {
                    let (inputs, outputs) = (self.name()?, self.name()?);
                    let [inputs, outputs] =
                        [self.library_number(&inputs.text)?, self.library_number(&outputs.text)?];
                    self.dictionary.word_mut(word).effect =
                        Some(Effect::new(inputs as u8, outputs as u8));
                }
                "hosted" => {
                    let name = self.dictionary.name(word).to_owned();
                    let builtin =
                        self.intrinsic(host, &name).ok_or_else(|| self.undefined(&attribute))?;
                    self.dictionary.entry_mut(builtin).shipped = Some(word);
                    word = builtin;
                }
                "\\" => self.input().skip_line(),
                _ => return Err(self.undefined(&attribute)),
            }
        }
        Ok(word)
    }

    fn library_number(&self, text: &str) -> Outcome<u16> {
        let number = NumberSyntax::Prefixed.single(text);
        number.ok_or_else(|| {
            self.error(Throw::UNDEFINED, format!("the library has `{text}` for a number"))
        })
    }
}

fn uses_return_stack(op: &Op) -> bool {
    use Primitive::{FromReturn, ReturnDrop, ReturnFetch, ReturnPick, ToReturn};
    matches!(op, Op::Primitive(ToReturn | FromReturn | ReturnFetch | ReturnDrop | ReturnPick))
}

#[cfg(test)]
mod tests {
    use clap::ValueEnum;

    use super::super::library::Form;
    use super::super::{Forth, Host, Options, Vocabulary};
    use crate::image::Model;
    use crate::machine::{Limited, Machine};
    use crate::source::Sources;

    #[test]
    fn every_library_word_compiles() {
        for &vocabulary in Vocabulary::value_variants() {
            for model in [Model::Spectrum48, Model::Sbc, Model::Cpm] {
                if vocabulary.rules().spectrum_only.is_some() && !model.is_spectrum() {
                    continue;
                }
                let (sources, machine) = (&mut Sources::default(), &mut Machine::start(model));
                let host = &mut Host { sources, machine, driver: &mut Limited { tstates: 0 } };
                let mut forth = Forth::new(Options { vocabulary, model, ..Options::default() });
                let own = forth.library.after_standard();
                let all = |forth: &mut Forth, host: &mut Host| {
                    let is_wanted = |&id: &_| id >= own || vocabulary == Vocabulary::Standard;
                    for id in forth.library.ids().filter(is_wanted) {
                        if !matches!(forth.library.item(id).form, Form::Refused(_)) {
                            forth.compile_item(host, id)?;
                        }
                    }
                    Ok(())
                };
                forth
                    .session(host, all)
                    .unwrap_or_else(|error| panic!("{vocabulary:?} {model:?} {error:?}"));
            }
        }
    }
}
