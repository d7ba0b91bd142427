//! Defining words, and the words that add to a definition.

use super::Table;
use crate::forth::Forth;
use crate::forth::dictionary::{Kind, Role};
use crate::forth::fault::{Outcome, Throw};
use crate::forth::input::Token;
use crate::forth::ir::{Body, Op, Primitive, Step, WordId};
use crate::forth::options::Host;

pub(super) const IMMEDIATE: Table = &[
    (";", semicolon),
    ("does>", does),
    ("[", |forth, _| set_compiling(forth, false)),
    ("literal", literal),
    ("[']", |forth, host| compile_next(forth, host, Forth::compile_token)),
    ("[compile]", |forth, host| compile_next(forth, host, |forth, _, word| forth.compile(word))),
    ("postpone", |forth, host| compile_next(forth, host, postpone)),
    ("to", to),
    ("is", to),
    ("action-of", action_of),
];

pub(super) const ORDINARY: Table = &[
    (":", colon),
    (":noname", no_name),
    ("]", |forth, _| set_compiling(forth, true)),
    ("create", |forth, host| data(forth, host, Role::Variable, &[])),
    ("variable", variable),
    ("constant", constant),
    ("value", |forth, host| value(forth, host, Role::Value, 1)),
    ("2value", |forth, host| value(forth, host, Role::DoubleValue, 2)),
    ("defer", defer),
    ("(does)", attach_does),
    ("immediate", immediate),
    ("compile,", compile_token),
    ("(compile)", compile_number),
    ("(names)", |forth, host| forth.push(host.machine, forth.dictionary.named().len() as u16)),
    ("(forget)", forget_to_count),
    ("forget", forget),
];

pub(super) fn colon(forth: &mut Forth, host: &mut Host) -> Outcome {
    let word = forth.create(host)?;
    let hidden = !forth.rules.recursive;
    forth.set_flags(host.machine, word, |entry| entry.hidden = hidden);
    forth.begin_definition(word);
    Ok(())
}

fn no_name(forth: &mut Forth, host: &mut Host) -> Outcome {
    forth.check_none_open()?;
    let word = forth.add_word(&Token { text: "(noname)".into(), span: forth.token.span })?;
    forth.hand_out_token(host, word)?;
    forth.begin_definition(word);
    Ok(())
}

fn semicolon(forth: &mut Forth, host: &mut Host) -> Outcome {
    forth.finish_part()?;
    let word = forth.definition()?.root;
    if forth.has_resident_code() && forth.scope.is_none() {
        forth.make_resident(host, word)?;
    }
    forth.set_flags(host.machine, word, |entry| entry.hidden = false);
    (forth.open, forth.is_compiling) = (None, false);
    Ok(())
}

fn set_compiling(forth: &mut Forth, is_compiling: bool) -> Outcome {
    forth.definition()?;
    forth.is_compiling = is_compiling;
    Ok(())
}

fn literal(forth: &mut Forth, host: &mut Host) -> Outcome {
    forth.definition()?;
    let value = forth.pop(host.machine)?;
    forth.emit(Op::Literal(value))
}

fn compile_next(
    forth: &mut Forth,
    host: &mut Host,
    how: fn(&mut Forth, &mut Host, WordId) -> Outcome,
) -> Outcome {
    forth.definition()?;
    let word = forth.named_word(host)?;
    how(forth, host, word)
}

/// A postponed word goes by its number, since a token would take memory in the built program.
fn postpone(forth: &mut Forth, host: &mut Host, word: WordId) -> Outcome {
    if forth.dictionary.entry(word).immediate {
        return forth.compile(word);
    }
    forth.emit_word_number(word)?;
    forth.compile_named(host, "(compile)")
}

impl Forth {
    fn emit_word_number(&mut self, word: WordId) -> Outcome {
        self.emit(Op::Literal(word.0 as u16))?;
        self.emit(Op::Literal((word.0 >> 16) as u16))
    }

    fn pop_word_number(&mut self, host: &mut Host) -> Outcome<WordId> {
        let word =
            WordId(u32::from(self.pop(host.machine)?) << 16 | u32::from(self.pop(host.machine)?));
        match word.index() < self.dictionary.words().len() {
            true => Ok(word),
            false => {
                Err(self.error(Throw::BAD_ADDRESS, "the code that is running has been overwritten"))
            }
        }
    }

    /// Reads the name of a value or deferred word, and gives its data field's address.
    fn named_field(&mut self, host: &mut Host) -> Outcome<(u16, Role)> {
        let name = self.name()?;
        let word = self.find(host, &name)?.ok_or_else(|| self.undefined(&name))?;
        match self.dictionary.entry(word).kind {
            Kind::Data {
                body,
                role: role @ (Role::Value | Role::DoubleValue | Role::Deferred),
            } => Ok((body.0, role)),
            _ => {
                let message = format!("`{}` is neither a value nor a deferred word", name.text);
                Err(self.error_at(Throw::WRONG_NAME, message, name.span))
            }
        }
    }

    /// Gives `value` to the library word `user`: now if interpreting, else when the code runs.
    fn pass_value(&mut self, host: &mut Host, value: u16, user: &str) -> Outcome {
        let user = self.library_word(host, user)?;
        self.literal(host, value)?;
        if self.is_compiling {
            self.compile(user)
        } else if self.is_recording() {
            self.record_ops(host.machine, self.steps_to_use(user))
        } else {
            self.tail_call = Some(user);
            Ok(())
        }
    }
}

fn compile_number(forth: &mut Forth, host: &mut Host) -> Outcome {
    let word = forth.pop_word_number(host)?;
    forth.compile(word)
}

fn compile_token(forth: &mut Forth, host: &mut Host) -> Outcome {
    let word = forth.pop_word(host.machine)?;
    forth.compile(word)
}

fn data(forth: &mut Forth, host: &mut Host, role: Role, bytes: &[u8]) -> Outcome {
    let word = forth.create(host)?;
    forth.give_data(host, word, role, bytes).map(drop)
}

pub(super) fn variable(forth: &mut Forth, host: &mut Host) -> Outcome {
    let word = forth.create(host)?;
    let body = forth.give_data(host, word, Role::Variable, &[0, 0])?;
    if forth.is_recording() && !forth.tests.is_open() {
        forth.record_initial(body, 0);
    }
    Ok(())
}

pub(super) fn constant(forth: &mut Forth, host: &mut Host) -> Outcome {
    forth.check_none_open()?;
    if forth.is_recording() && forth.known_cells() == 0 {
        return value(forth, host, Role::Value, 1);
    }
    let value = forth.pop(host.machine)?;
    let word = forth.create(host)?;
    if forth.has_headers {
        forth.give_data(host, word, Role::Value, &value.to_le_bytes())?;
    }
    forth.dictionary.word_mut(word).body =
        Body::Steps(vec![Step { op: Op::Literal(value), span: None }]);
    forth.dictionary.entry_mut(word).kind = Kind::Constant(value);
    Ok(())
}

fn value(forth: &mut Forth, host: &mut Host, role: Role, cells: usize) -> Outcome {
    if cells == 1 && forth.is_recording() && forth.known_cells() == 0 {
        let word = forth.create(host)?;
        let body = forth.give_data(host, word, role, &[0, 0])?;
        return forth
            .record_ops(host.machine, vec![Op::Literal(body.0), Op::Primitive(Primitive::Store)]);
    }
    let cells = (0..cells).map(|_| forth.pop(host.machine).map(u16::to_le_bytes));
    let bytes = cells.collect::<Outcome<Vec<_>>>()?.concat();
    data(forth, host, role, &bytes)
}

fn defer(forth: &mut Forth, host: &mut Host) -> Outcome {
    let unset = forth.library_word(host, "unset-action")?;
    let token = forth.token_of(host, unset)?;
    forth.dictionary.entry_mut(unset).is_ticked = true;
    data(forth, host, Role::Deferred, &token.0.to_le_bytes())
}

fn to(forth: &mut Forth, host: &mut Host) -> Outcome {
    let (field, role) = forth.named_field(host)?;
    forth.pass_value(host, field, if role == Role::DoubleValue { "2!" } else { "!" })
}

fn action_of(forth: &mut Forth, host: &mut Host) -> Outcome {
    let (field, _) = forth.named_field(host)?;
    forth.pass_value(host, field, "@")
}

/// Ends the defining part, and begins a nameless word for what follows.
fn does(forth: &mut Forth, host: &mut Host) -> Outcome {
    let root = forth.definition()?.root;
    let text = format!("{} does>", forth.dictionary.name(root));
    let part = forth
        .add_word(&Token { text, span: forth.token.span.filter(|_| forth.scope.is_none()) })?;
    forth.emit_word_number(part)?;
    forth.compile_named(host, "(does)")?;
    forth.finish_part()?;
    forth.definition()?.part = part;
    Ok(())
}

fn attach_does(forth: &mut Forth, host: &mut Host) -> Outcome {
    let part = forth.pop_word_number(host)?;
    let created = forth.newest.map(|word| (word, &forth.dictionary.entry(word).kind));
    let Some((word, &Kind::Data { body, role: Role::Variable | Role::Does })) = created else {
        return Err(forth.error(
            Throw::NOT_CREATED,
            "`does>` needs the newest word to be one that `create` made",
        ));
    };
    let steps = [Op::Literal(body.0), Op::Call(part)].map(|op| Step { op, span: None });
    forth.dictionary.word_mut(word).body = Body::Steps(steps.into());
    forth.dictionary.entry_mut(word).kind = Kind::Data { body, role: Role::Does };
    forth.workspace.generator.forget_word(word);
    if let Some(token) = forth.dictionary.entry(word).token {
        forth.unresolve(host.machine, token);
    }
    Ok(())
}

fn immediate(forth: &mut Forth, host: &mut Host) -> Outcome {
    let word = forth
        .newest
        .ok_or_else(|| forth.error(Throw::STRUCTURE, "no word has been defined yet"))?;
    forth.set_flags(host.machine, word, |entry| entry.immediate = true);
    Ok(())
}

fn forget_to_count(forth: &mut Forth, host: &mut Host) -> Outcome {
    let count = forth.pop(host.machine)?;
    forth.forget_from(host.machine, count.into());
    Ok(())
}

pub(super) fn forget(forth: &mut Forth, host: &mut Host) -> Outcome {
    let name = forth.new_name()?;
    let word = forth.find(host, &name)?.ok_or_else(|| forth.undefined(&name))?;
    let Some(index) = forth.dictionary.named().iter().rposition(|&named| named == word) else {
        let message = format!("`{}` is the system's, and cannot be forgotten", name.text);
        return Err(forth.error_at(Throw::NO_NAME, message, name.span));
    };
    forth.forget_from(host.machine, index);
    Ok(())
}
