//! Compiles the source of one item.

use std::ops::Range;

use super::index::ItemId;
use super::words::Library;
use crate::forth::definition::{Author, Compiler, compile_control, read_code_word};
use crate::forth::dictionary::{Kind, Mark, Role, Workbench};
use crate::forth::fault::{Exception, Fault, Outcome};
use crate::forth::ir::{Effect, Op, WordId};
use crate::forth::reader::{Input, Lexeme, Reader};
use crate::forth::vocabulary::builtin::{Compiling, Control, Parsing, Quoting};
use crate::forth::vocabulary::{Builtin, NumberSyntax, Throw};

/// The most steps that are copied in place of a call.
const MAX_SPLICED: usize = 4;

impl Library {
    /// Compiles `item`, whose source is that `range` of `file`.
    pub(super) fn compile_item(
        &mut self,
        item: ItemId,
        file: &str,
        range: Range<usize>,
        bench: &mut Workbench,
    ) -> Outcome<WordId> {
        let file = bench.sources.library_file(&format!("forth/{file}"));
        let text = file.map(|file| bench.sources.file(file).span().slice(range));
        let mut reader = Reader::new(false, bench.options.model.description().has_sinclair_rom());
        reader.begin(Input::lines(bench.sources, text.as_slice()));
        let mut source = ItemSource { item, reader, library: self, bench };
        source.compile().map_err(|fault| fault.or_at(source.reader.lexeme().span))
    }
}

/// An item that is being read.
struct ItemSource<'a, 'b> {
    item: ItemId,
    reader: Reader,
    library: &'a mut Library,
    bench: &'a mut Workbench<'b>,
}

impl ItemSource<'_, '_> {
    fn compile(&mut self) -> Outcome<WordId> {
        let first = self.reader.name()?;
        let word = match first.text.as_str() {
            ":" => self.colon()?,
            "code" => {
                let name = self.reader.name()?;
                read_code_word(
                    &name,
                    Author::Library,
                    &mut self.reader,
                    self.bench,
                    |name, bench| self.library.word_before(&name.text, self.item, bench),
                )?
            }
            "variable" | "create" => self.data(first.text == "variable")?,
            _ => {
                let value = number(first)?;
                self.reader.name()?;
                self.bench.dictionary.add_constant(&self.reader.name()?.text, value)
            }
        };
        self.attributes(word)
    }

    fn find(&mut self, name: &str) -> Outcome<Option<WordId>> {
        self.library.word_before(name, self.item, self.bench)
    }

    fn named_word(&mut self) -> Outcome<WordId> {
        let name = self.reader.name()?;
        self.find(&name.text)?.ok_or(Fault::Undefined(name.text, name.span))
    }

    fn named_token(&mut self, used: Mark) -> Outcome<u16> {
        let name = self.reader.name()?;
        let word = self.find(&name.text)?.ok_or(Fault::Undefined(name.text.clone(), name.span))?;
        if let Some(item) = self.library.index().visible(&name.text) {
            let spelling = self.library.index().item(item).name;
            self.bench.dictionary.system_names.note_spelling(word, spelling);
        }
        self.bench.dictionary.mark(word, used);
        Ok(self.bench.token_of(word)?.0)
    }

    fn colon(&mut self) -> Outcome<WordId> {
        let word = self.bench.dictionary.add_ops(&self.reader.name()?.text, Kind::Called, []);
        let compiler = &mut Compiler::default();
        compiler.begin(word, 0);
        while compiler.open_word().is_some() {
            if !self.reader.advance() {
                return Err(Exception::new(Throw::STRUCTURE, "a `;` is missing").into());
            }
            // The library's steps stand for no source, so that errors point at the user's.
            let by = &Lexeme { text: self.reader.lexeme().text.clone(), span: None };
            let Some(used) = self.find(&by.text)? else {
                let cells =
                    NumberSyntax::Prefixed.parse(&by.text, 10).and_then(|number| number.cells());
                let cells =
                    cells.ok_or(Fault::Undefined(by.text.clone(), self.reader.lexeme().span))?;
                compiler.emit_all(cells.into_iter().map(Op::Literal), by, self.bench.dictionary)?;
                continue;
            };
            let entry = self.bench.dictionary.entry(used);
            match entry.kind {
                _ if !entry.immediate => compiler.compile(used, by, self.bench.dictionary)?,
                Kind::Builtin(builtin) => self.immediate(builtin, by, compiler)?,
                _ => return Err(cannot_run()),
            }
        }
        let steps = self.bench.dictionary.steps(word);
        let is_plain = |op: &Op| matches!(op, Op::Literal(_) | Op::Primitive(_) | Op::Compare(..));
        if steps.len() <= MAX_SPLICED && steps.iter().all(|step| is_plain(&step.op)) {
            self.bench.dictionary.set_kind(word, Kind::Spliced);
        }
        Ok(word)
    }

    fn immediate(&mut self, builtin: Builtin, by: &Lexeme, compiler: &mut Compiler) -> Outcome {
        let ops = match builtin {
            Builtin::Control(word) => {
                return compile_control(word, by, compiler, self.bench.dictionary);
            }
            Builtin::Compiling(word) => return self.compiling(word, by, compiler),
            Builtin::Parsing(Parsing::Comment) => {
                let is_closed = self.reader.input().skip_comment();
                return if is_closed { Ok(()) } else { Err(self.reader.unclosed_text(b')')) };
            }
            Builtin::Parsing(Parsing::LineComment) => {
                self.reader.input().skip_line();
                return Ok(());
            }
            Builtin::Quoting(Quoting::String) => string(self.reader.delimited(b'"')?),
            Builtin::Quoting(Quoting::Escaped) => string(self.reader.escaped()?),
            Builtin::Quoting(Quoting::Print) => self.text_for("type")?,
            Builtin::Quoting(Quoting::Abort) => {
                compile_control(Control::If, by, compiler, self.bench.dictionary)?;
                compiler.emit_all(self.text_for("abort-with-text")?, by, self.bench.dictionary)?;
                return compile_control(Control::Then, by, compiler, self.bench.dictionary);
            }
            _ => return Err(cannot_run()),
        };
        compiler.emit_all(ops, by, self.bench.dictionary)
    }

    fn compiling(&mut self, word: Compiling, by: &Lexeme, compiler: &mut Compiler) -> Outcome {
        let value = match word {
            Compiling::Semicolon => {
                compiler.finish_part(by, self.bench.dictionary)?;
                compiler.close();
                return Ok(());
            }
            Compiling::Does => return self.library.does(by, compiler, self.bench),
            Compiling::Postpone => {
                let word = self.named_word()?;
                return self.library.postpone(word, by, compiler, self.bench);
            }
            Compiling::Character => self.reader.character()?.into(),
            // Where a word's token is its code, that cannot be had without running the back end.
            Compiling::Tick if !self.bench.dictionary.holds_code() => {
                self.named_token(Mark::Ticked)?
            }
            _ => return Err(cannot_run()),
        };
        compiler.emit(Op::Literal(value), by, self.bench.dictionary)
    }

    /// Reads a string, and gives the steps that hand it to `user`.
    fn text_for(&mut self, user: &str) -> Outcome<Vec<Op>> {
        self.library.text_phrase(self.reader.delimited(b'"')?, user, self.bench)
    }

    fn data(&mut self, is_variable: bool) -> Outcome<WordId> {
        let name = self.reader.name()?;
        let mut bytes = vec![0; 2 * usize::from(is_variable)];
        let mut owner = None;
        while let Some(next) = self.reader.input().next_lexeme_anywhere() {
            let value = match (next.text.as_str(), NumberSyntax::Prefixed.single(&next.text)) {
                (_, Some(value)) => value,
                ("'", _) => self.named_token(Mark::Escaped)?,
                ("field-of", _) => {
                    owner = Some(self.reader.name()?.text);
                    break;
                }
                _ => {
                    self.reader.input().shorten(&next, 0);
                    break;
                }
            };
            match self.reader.name()?.text.as_str() {
                "," => bytes.extend(value.to_le_bytes()),
                "c," => bytes.push(value as u8),
                _ => bytes.resize(bytes.len() + usize::from(value), 0),
            }
        }
        let body = match owner.filter(|_| self.bench.dictionary.headers().is_some()) {
            Some(owner) => self.bench.add_system_field(&owner, &bytes)?,
            None => self.bench.add_to_system_area(&bytes)?,
        };
        self.bench.memory.note_variable(&name.text, body);
        let kind = Kind::Data { body, role: Role::Variable };
        Ok(self.bench.dictionary.add_ops(&name.text, kind, [Op::Literal(body.0)]))
    }

    fn attributes(&mut self, mut word: WordId) -> Outcome<WordId> {
        while let Some(attribute) = self.reader.input().next_lexeme_anywhere() {
            let dictionary = &mut *self.bench.dictionary;
            let undefined = || Fault::Undefined(attribute.text.clone(), attribute.span);
            match attribute.text.as_str() {
                "immediate" => dictionary.mark(word, Mark::Immediate),
                "compile-only" => dictionary.mark(word, Mark::CompileOnly),
                "build-only" => dictionary.mark(word, Mark::BuildOnly),
                "spliced" => dictionary.set_kind(word, Kind::Spliced),
                "inline" => {
                    dictionary.set_kind(word, Kind::Spliced);
                    dictionary.mark(word, Mark::CompileOnly);
                }
                "lays-out" => {
                    dictionary.set_kind(word, Kind::Called);
                    dictionary.mark(word, Mark::LaysOutData);
                }
                "effect" => {
                    let inputs = number(self.reader.name()?)? as u8;
                    let outputs = number(self.reader.name()?)? as u8;
                    dictionary.set_effect(word, Some(Effect::new(inputs, outputs)));
                }
                "hosted" => {
                    let name = dictionary.name(word).to_owned();
                    let builtin =
                        self.library.intrinsic(&name, self.bench).ok_or_else(undefined)?;
                    self.bench.dictionary.ship_as(builtin, word);
                    word = builtin;
                }
                "\\" => self.reader.input().skip_line(),
                _ => return Err(undefined()),
            }
        }
        Ok(word)
    }
}

/// The library's strings are kept with its code, and so take no room unless they are used.
fn string(text: Vec<u8>) -> Vec<Op> {
    let len = text.len() as u16;
    vec![Op::Bytes(text.into()), Op::Literal(len)]
}

fn number(lexeme: Lexeme) -> Outcome<u16> {
    NumberSyntax::Prefixed.single(&lexeme.text).ok_or_else(|| {
        let message = format!("the library has `{}` for a number", lexeme.text);
        Exception::new(Throw::UNDEFINED, message).at(lexeme.span).into()
    })
}

fn cannot_run() -> Fault {
    Exception::new(Throw::UNSUPPORTED, "the library cannot run this").into()
}
