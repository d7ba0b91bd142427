//! What a v-Forth or Firth program lays down with `,` and its kin while a definition is open. There it
//! would be threaded code; here it is read back, and becomes steps or an error.

use crate::forth::definition::Compiler;
use crate::forth::dictionary::{Kind, Workbench};
use crate::forth::fault::{Exception, Fault, Outcome};
use crate::forth::ir::{Op, Primitive, Step, WordId};
use crate::forth::library::Library;
use crate::forth::memory::opcode::RETURN;
use crate::forth::reader::Lexeme;
use crate::forth::vocabulary::builtin::{Compiling, Control};
use crate::forth::vocabulary::{Builtin, Throw};
use crate::z80::Address;

/// Makes ready for `builtin`, if it adds to the open definition or ends it.
pub fn prepare_for(
    builtin: Builtin,
    by: &Lexeme,
    compiler: &mut Compiler,
    library: &mut Library,
    bench: &mut Workbench,
) -> Outcome {
    let Some(start) = compiler.laid() else { return Ok(()) };
    match builtin {
        Builtin::Compiling(Compiling::LeftBracket | Compiling::RightBracket) => Ok(()),
        // `[ HERE 8 ALLOT ] LITERAL` asks for data.
        Builtin::Compiling(Compiling::Literal)
            if (start.0..bench.here().0).contains(&bench.memory.stack().top(bench.machine))
                && last_reader(compiler, bench).is_none() =>
        {
            pass_over(compiler, bench);
            Ok(())
        }
        Builtin::Compiling(Compiling::Semicolon | Compiling::Does) => {
            take_up(by, compiler, library, bench)?;
            check_all_have_data(compiler.steps(), bench)?;
            guard_steps(compiler, bench)
        }
        Builtin::Compiling(_)
        | Builtin::Control(_)
        | Builtin::Quoting(_)
        | Builtin::Transferring(_) => take_up(by, compiler, library, bench),
        _ => Ok(()),
    }
}

/// Moves `HERE` past the newest steps, as their thread would, so that a store into it is caught.
pub fn guard_steps(compiler: &mut Compiler, bench: &mut Workbench) -> Outcome {
    let here = bench.here();
    let Some(word) = compiler.open_word().filter(|_| compiler.laid() == Some(here)) else {
        return Ok(());
    };
    // `;CODE` has taken `HERE` for the address of its code.
    if compiler.steps().iter().all(|step| step.op != Op::Literal(here.0)) {
        let guarded = compiler.take_guarded();
        bench.add_thread_guard(word, &compiler.steps()[guarded..])?;
        pass_over(compiler, bench);
    }
    Ok(())
}

/// Takes what has been laid down since the last step for data.
fn pass_over(compiler: &mut Compiler, bench: &Workbench) {
    if compiler.laid().is_some() {
        compiler.set_laid(bench.here());
    }
}

/// Takes what has been laid down since the last step for a text, which may not be patched.
pub fn seal_text(compiler: &mut Compiler, bench: &mut Workbench) {
    if let (Some(start), Some(word)) = (compiler.laid(), compiler.open_word())
        && start < bench.here()
    {
        bench.seal_thread(word, start, (bench.here().0 - start.0).into());
    }
    pass_over(compiler, bench);
}

/// Adds to the open definition what has been laid down since its last step.
pub fn take_up(
    by: &Lexeme,
    compiler: &mut Compiler,
    library: &mut Library,
    bench: &mut Workbench,
) -> Outcome {
    let (Some(next), Some(word)) = (compiler.laid(), compiler.open_word()) else { return Ok(()) };
    if next > bench.here() {
        let message = "what has been compiled cannot be taken back: it is native code";
        return Err(Exception::new(Throw::UNSUPPORTED, message).into());
    }
    let end = bench.here();
    let mut thread = Thread { word, next, end, by, compiler, library, bench };
    while thread.next < end {
        thread.read_item()?;
    }
    pass_over(compiler, bench);
    Ok(())
}

/// Whether FIG's `COMPILE` is followed by `[COMPILE]`, and so means the word after that.
pub fn defers_next(word: WordId, bench: &Workbench) -> bool {
    let kind = &bench.dictionary.entry(word).kind;
    bench.options.rules().is_fig
        && matches!(kind, Kind::Builtin(Builtin::Compiling(Compiling::Compile)))
}

/// The word that threaded code would have for `word`. Only `COMPILE` is immediate here and reads
/// the thread there.
pub fn in_thread(word: WordId, library: &mut Library, bench: &mut Workbench) -> Outcome<WordId> {
    match bench.dictionary.entry(word).kind {
        Kind::Builtin(Builtin::Compiling(Compiling::Postpone)) if bench.options.rules().is_fig => {
            library.word("compile-next", bench)
        }
        _ => Ok(word),
    }
}

/// The word that `step` calls, if that expects data after the call.
fn reader_called(step: &Step, bench: &Workbench) -> Option<WordId> {
    match step.op {
        Op::Call(word) if bench.dictionary.reads_after_its_call(word) => Some(word),
        _ => None,
    }
}

fn last_reader(compiler: &Compiler, bench: &Workbench) -> Option<WordId> {
    reader_called(compiler.steps().last()?, bench)
}

fn check_all_have_data(steps: &[Step], bench: &Workbench) -> Outcome {
    let Some((word, at)) =
        steps.iter().find_map(|step| Some((reader_called(step, bench)?, step.span)))
    else {
        return Ok(());
    };
    let name = bench.dictionary.name(word);
    let message = format!("`{name}` reads what follows its call, and here that is native code");
    let help = "lay its data down after it, with `,` or `C,`";
    Err(Exception::new(Throw::UNSUPPORTED, message).at(at).with_help(help).into())
}

/// The bytes from `next` to `end`, which are to become steps of `word`.
struct Thread<'a, 'b> {
    word: WordId,
    next: Address,
    end: Address,
    by: &'a Lexeme,
    compiler: &'a mut Compiler,
    library: &'a mut Library,
    bench: &'a mut Workbench<'b>,
}

impl Thread<'_, '_> {
    fn read_item(&mut self) -> Outcome {
        let ops = match last_reader(self.compiler, self.bench) {
            Some(reader) => {
                self.compiler.take_last_step();
                self.data_for(reader)?
            }
            None => self.token()?,
        };
        self.compiler.emit_all(ops, self.by, self.bench.dictionary)
    }

    /// Moves on by `len` bytes, and gives their address.
    fn take(&mut self, len: u16) -> Outcome<Address> {
        if len > self.end.0 - self.next.0 {
            return Err(self.not_code());
        }
        self.next = self.next + len;
        Ok(self.next - len)
    }

    fn word_at(&self, cell: Address) -> Option<WordId> {
        self.bench.dictionary.word_with_token(Address(self.bench.machine.peek_word(cell)))
    }

    fn take_word(&mut self) -> Outcome<WordId> {
        let word = self.word_at(self.next).ok_or_else(|| self.not_code())?;
        let cell = self.take(2)?;
        self.bench.seal_thread(self.word, cell, 2);
        in_thread(word, self.library, self.bench)
    }

    /// Whether `word` is FIG-Forth's of that `name`.
    fn is(&mut self, word: WordId, name: &str) -> Outcome<bool> {
        Ok(self.bench.options.rules().is_fig && word == self.library.word(name, self.bench)?)
    }

    fn token(&mut self) -> Outcome<Vec<Op>> {
        let word = self.take_word()?;
        let kind = &self.bench.dictionary.entry(word).kind;
        let is_exit = matches!(kind, Kind::Builtin(Builtin::Control(Control::Exit)));
        Ok(match is_exit || self.is(word, ";s")? {
            true => vec![Op::Exit],
            false => self.bench.dictionary.ops_to_use(word),
        })
    }

    fn data_for(&mut self, reader: WordId) -> Outcome<Vec<Op>> {
        // The cell is fetched, since it may be given its value later.
        if self.is(reader, "lit")? {
            return Ok(vec![Op::Literal(self.take(2)?.0), Op::Primitive(Primitive::Fetch)]);
        }
        if self.is(reader, "(.\")")? {
            let len = u16::from(self.bench.machine.peek(self.next));
            let (text, user) = (self.take(len + 1)?, self.library.word(".counted", self.bench)?);
            return Ok(vec![Op::Literal(text.0), Op::Call(user)]);
        }
        if self.is(reader, "compile-next")? {
            let word = self.take_word()?;
            self.library.pass_word(word, "(compile)", self.by, self.compiler, self.bench)?;
            return Ok(Vec::new());
        }
        self.call_with_data(reader)
    }

    /// How much `reader` will take is not known, so it is given all that is left. It is entered with
    /// that for its return address, and comes back to a RET after it.
    fn call_with_data(&mut self, reader: WordId) -> Outcome<Vec<Op>> {
        let (len, name) = (self.end.0 - self.next.0, self.bench.dictionary.name(reader).to_owned());
        if self.bench.dictionary.jumps_by_operand(reader) {
            let message =
                format!("`{name}` goes on at an address in a thread, and this is native code");
            let help =
                "build control structures from `IF`, `BEGIN` and their kin, or use `--resident`";
            return Err(Exception::new(Throw::UNSUPPORTED, message).with_help(help).into());
        } else if len > 2 && self.word_at(self.end - 2).is_some() {
            let message = format!("it is not clear where the data after `{name}` ends");
            let help = "compile the next word by its name, or with `COMPILE`";
            return Err(Exception::new(Throw::UNSUPPORTED, message).with_help(help).into());
        }
        let data = self.take(len)?;
        self.bench.append(&[RETURN])?;
        self.bench.seal_thread(self.word, self.end, 1);
        let to_return = || Op::Primitive(Primitive::ToReturn);
        let ops = [Op::Literal(data.0), to_return(), Op::Token(reader), to_return()];
        Ok(vec![Op::Call(self.bench.dictionary.add_ops(&name, Kind::Called, ops))])
    }

    fn not_code(&self) -> Fault {
        let bytes = self.bench.machine.read(self.next, (self.end.0 - self.next.0).min(4).into());
        let bytes: Vec<String> = bytes.iter().map(|byte| format!("{byte:02X}")).collect();
        let message = format!(
            "the bytes laid down in `{}` before this ({}) are not a word's token",
            self.bench.dictionary.name(self.word),
            bytes.join(" ")
        );
        let help =
            "only tokens can be compiled with `,`, and data for a word that reads it by `R>`";
        Exception::new(Throw::UNSUPPORTED, message).with_help(help).into()
    }
}
