//! Makes a FIG dictionary one that threaded code can run: every word that was built in gets a code
//! field that leads to one of the routines of `resident/fig/inner.fs`.

use super::pages::{Pointer, Pointers};
use super::word_numbers::WordNumber;
use crate::forth::dictionary::{Dictionary, Kind, Mark, Role, Workbench};
use crate::forth::fault::Outcome;
use crate::forth::ir::{Op, Primitive, WordId};
use crate::forth::library::{ItemId, Library};
use crate::forth::memory::opcode::CALL;
use crate::forth::vocabulary::HeaderFormat;
use crate::z80::Address;

/// Before the name of what threaded code runs in place of a library word.
const THREADED_FORM: char = '^';

/// The system as it is being made.
pub struct Threader<'a, 'b> {
    format: HeaderFormat,
    library: &'a mut Library,
    bench: &'a mut Workbench<'b>,
    pointers: Pointers,
    /// The library's words that users can find: each one's token and name.
    named: Vec<(Address, &'static str)>,
}

impl<'a, 'b> Threader<'a, 'b> {
    pub fn new(
        format: HeaderFormat,
        library: &'a mut Library,
        bench: &'a mut Workbench<'b>,
    ) -> Self {
        Self { format, library, bench, pointers: Pointers::default(), named: Vec::new() }
    }

    /// Gives the cells that are to have the addresses of code. `offered` are the library's words.
    pub fn thread(
        mut self,
        numbers: Vec<WordNumber>,
        offered: Vec<(&'static str, WordId)>,
    ) -> Outcome<Pointers> {
        let (comma, mut parts) = (self.routine(",")?, Vec::new());
        for number in numbers {
            if number.is_does {
                let (action, token) = self.add_action()?;
                parts.push((token, number.named));
                number.replace(Op::Literal(action.0), None, self.bench.dictionary);
            } else {
                let token = self.bench.token_of(number.named)?;
                number.replace(Op::Literal(token.0), Some(comma), self.bench.dictionary);
            }
        }
        self.chain_headers(offered)?;
        for (token, part) in parts {
            self.run_natively(token, part, true)?;
        }
        for (token, word) in self.bench.take_tokens() {
            self.give_code_field(token, word)?;
        }
        self.list_seals()?;
        Ok(self.pointers)
    }

    /// Lays down what the resident `DOES>` would, with a thread of one new token. Gives both.
    fn add_action(&mut self) -> Outcome<(Address, Address)> {
        let token = self.bench.append(&[0; 4])?;
        let end = self.routine(";s")?;
        let thread = [token, self.bench.token_of(end)?].map(|token| token.0.to_le_bytes());
        Ok((self.add_call("do-created", thread.as_flattened())?, token))
    }

    /// Chains the headers of those of the library's words that can run on the target after FORTH's.
    fn chain_headers(&mut self, offered: Vec<(&'static str, WordId)>) -> Outcome {
        let mut headers = Vec::new();
        for (name, word) in offered {
            let form = self.threaded_form(name)?;
            if form.is_some() || can_be_shipped(word, self.bench.dictionary) {
                let word = self.with_own_header(name, word)?;
                if let Some(form) = form {
                    self.bench.set_immediate(word, self.bench.dictionary.entry(form).immediate);
                }
                headers.push((name == "forth", self.bench.dictionary.entry(word).header));
                self.named.push((self.bench.token_of(word)?, name));
            }
        }
        headers.sort_by_key(|&(is_root, _)| is_root);
        let mut previous = Address(0);
        for header in headers.into_iter().filter_map(|(_, header)| header) {
            self.bench.machine.poke_word(self.format.link(self.bench.machine, header), previous.0);
            previous = header;
        }
        Ok(())
    }

    fn routine(&mut self, name: &str) -> Outcome<WordId> {
        self.library.word(name, self.bench)
    }

    fn optional(&mut self, name: &str) -> Outcome<Option<WordId>> {
        self.library.word_before(name, ItemId::END, self.bench)
    }

    fn threaded_form(&mut self, name: &str) -> Outcome<Option<WordId>> {
        self.optional(&format!("{THREADED_FORM}{name}"))
    }

    /// `word`, or if its header is a synonym's, a word that does the same.
    fn with_own_header(&mut self, name: &'static str, mut word: WordId) -> Outcome<WordId> {
        let dictionary = &mut *self.bench.dictionary;
        if dictionary.entry(word).token.is_none() {
            dictionary.system_names.note_spelling(word, name);
        }
        if dictionary.system_names.spelling(word).unwrap_or(dictionary.name(word)) != name {
            let is_immediate = dictionary.entry(word).immediate;
            word = dictionary.add_ops(name, Kind::Called, dictionary.ops_to_use(word));
            if is_immediate {
                dictionary.mark(word, Mark::Immediate);
            }
        }
        self.bench.token_of(word).map(|_| word)
    }

    fn give_code_field(&mut self, token: Address, mut word: WordId) -> Outcome {
        let name = self.named.iter().find(|(named, _)| *named == token).map(|&(_, name)| name);
        if let Some(form) = name.map(|name| self.threaded_form(name)).transpose()?.flatten() {
            if let Kind::Assembly { .. } = self.bench.dictionary.entry(form).kind {
                self.pointers.near.push(Pointer { cell: token, word: form });
                return Ok(());
            }
            word = form;
        }
        let is_library = token < self.bench.memory.plan().origin;
        match self.bench.dictionary.entry(word).kind {
            Kind::Data { body, role: Role::Variable } if body == token + 2 => {
                self.point(token, "do-variable")
            }
            Kind::Data { role: Role::Value, .. } => self.point(token, "do-constant"),
            Kind::Constant(_) | Kind::Data { .. } if is_library => self.point(token, "do-constant"),
            _ if !self.bench.has_spare_cell(token) => {
                let (stub, word) = (self.add_call("do-stub", &[0, 0])?, self.for_threads(word)?);
                self.bench.machine.poke_word(token, stub.0);
                self.pointers.near.push(Pointer { cell: stub + 3, word });
                Ok(())
            }
            _ => {
                let name = name.unwrap_or(self.bench.dictionary.name(word));
                let is_unpaged = self.library.index().unpaged().contains(&name);
                self.run_natively(token, word, is_library && !is_unpaged)
            }
        }
    }

    /// Makes the code field at `token` run the native code of `word`, by way of the cell after it.
    fn run_natively(&mut self, token: Address, word: WordId, may_be_paged: bool) -> Outcome {
        let pointer = Pointer { cell: token + 2, word: self.for_threads(word)? };
        let may_be_paged =
            may_be_paged && pointer.word == word && !self.bench.dictionary.is_users(word);
        if may_be_paged && self.optional("do-paged")?.is_some() {
            self.pointers.far.push(pointer);
            self.pointers.native = Some(self.routine("do-native")?);
            return self.point(token, "do-paged");
        }
        self.pointers.near.push(pointer);
        self.point(token, "do-native")
    }

    /// `word`, or if it uses its return address, a copy that finds the thread's there.
    fn for_threads(&mut self, word: WordId) -> Outcome<WordId> {
        if !can_be_shipped(word, self.bench.dictionary) {
            return self.routine("lost-action");
        }
        if !self.bench.dictionary.uses_return_address(word) {
            return Ok(word);
        }
        let resume = self.routine("resume-thread")?;
        let dictionary = &mut *self.bench.dictionary;
        let mut ops = vec![Op::Primitive(Primitive::ReturnDrop)];
        for op in dictionary.steps(word).iter().map(|step| step.op.clone()).chain([Op::Exit]) {
            if op == Op::Exit {
                ops.extend([Op::Token(resume), Op::Primitive(Primitive::ToReturn)]);
            }
            ops.push(op);
        }
        let name = dictionary.name(word).to_owned();
        Ok(dictionary.add_ops(&name, Kind::Called, ops))
    }

    fn point(&mut self, cell: Address, routine: &str) -> Outcome {
        let word = self.routine(routine)?;
        self.pointers.near.push(Pointer { cell, word });
        Ok(())
    }

    /// Lays down a call of `routine` with `bytes` after it.
    fn add_call(&mut self, routine: &str, bytes: &[u8]) -> Outcome<Address> {
        let start = self.bench.append(&[&[CALL, 0, 0], bytes].concat())?;
        self.point(start + 1, routine).map(|()| start)
    }

    /// Tells `resident/fig/guards.fs` what may not be patched.
    fn list_seals(&mut self) -> Outcome {
        let runs = self.bench.sealed_system_runs();
        let cells = runs.iter().flat_map(|run| [run.start.0, run.end.0 - run.start.0]).chain([0]);
        let table = self.bench.append(&Vec::from_iter(cells.flat_map(u16::to_le_bytes)))?;
        for (name, value) in [("sealed", table), ("system-end", self.bench.memory.plan().origin)] {
            let variable = self.library.variable(name, self.bench)?;
            self.bench.machine.poke_word(variable, value.0);
        }
        Ok(())
    }
}

/// Whether `word` needs nothing that only the host has.
pub fn can_be_shipped(word: WordId, dictionary: &Dictionary) -> bool {
    !dictionary.closure(word).iter().any(|&used| dictionary.entry(used).build_only)
}
