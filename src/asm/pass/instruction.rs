//! Instructions: operands become shapes, the table gives the bytes, and values fill the fields.

use smallvec::SmallVec;

use super::head::{Head, Operation};
use super::values::Target;
use super::{Operands, Pass};
use crate::asm::errors::{Fallible, bad_operands, quote};
use crate::asm::expr::{Expr, Syntax};
use crate::asm::output::Destination;
use crate::asm::text::{Kind, Statement, Token, split_commas};
use crate::image::Model;
use crate::source::Diagnostic;
use crate::z80::isa::{self, Encoding, FieldKind, InstructionSet, Mnemonic, Shape};

/// An operand whose value, if it has one, is still text.
#[derive(Clone, Copy, Debug)]
pub struct Operand<'s> {
    pub shape: Shape,
    pub value: &'s [Token],
    /// Added to the value, for the second half of a 16-bit load.
    pub addend: i8,
    /// Whether it is `(value)` in round brackets, which may only be grouping.
    may_group: bool,
}

impl Operand<'_> {
    pub const fn plain(shape: Shape) -> Self {
        Self { shape, value: &[], addend: 0, may_group: false }
    }
}

pub type OperandList<'s> = SmallVec<[Operand<'s>; 3]>;

impl Pass<'_> {
    /// Assembles an instruction that has only registers for operands, as most have, if nothing
    /// about it needs a second look.
    #[inline]
    pub(super) fn plain_instruction(&mut self, mnemonic: Mnemonic, tokens: &[Token]) -> bool {
        let register = |token: &Token| {
            let word = self.calculator.names.word(token.name);
            word.register.filter(|_| !word.is_added)
        };
        let encoding = match tokens {
            [] => isa::encode(mnemonic, &[]),
            [only] => register(only).and_then(|only| isa::encode(mnemonic, &[only])),
            [to, comma, from] if comma.kind == Kind::Comma => register(to)
                .zip(register(from))
                .and_then(|(to, from)| isa::encode(mnemonic, &[to, from])),
            [to, comma, open, from, close]
                if [comma.kind, open.kind, close.kind]
                    == [Kind::Comma, Kind::Open, Kind::Close] =>
            {
                register(to)
                    .zip(register(from).and_then(pointed_by))
                    .and_then(|(to, from)| isa::encode(mnemonic, &[to, from]))
            }
            [open, to, close, comma, from]
                if [open.kind, close.kind, comma.kind]
                    == [Kind::Open, Kind::Close, Kind::Comma] =>
            {
                register(to)
                    .and_then(pointed_by)
                    .zip(register(from))
                    .and_then(|(to, from)| isa::encode(mnemonic, &[to, from]))
            }
            _ => None,
        };
        let is_plain = |encoding: &&Encoding| {
            encoding.set != InstructionSet::Next
                && self.first_instruction.is_some()
                && encoding.bytes().len() <= self.output.room()
        };
        encoding
            .as_ref()
            .filter(is_plain)
            .map(|encoding| self.output.append(encoding.bytes()))
            .is_some()
    }
    #[inline]
    pub(super) fn instruction(&mut self, mnemonic: Mnemonic, operands: Operands<'_>) -> Fallible {
        let mut list = OperandList::new();
        self.read_operands(mnemonic, operands, &mut list);
        match self.encoding(mnemonic, &list) {
            Some(encoding) => self.assemble(&encoding, &list, operands),
            None => self.unusual_instruction(mnemonic, &list, operands),
        }
    }

    #[inline]
    fn read_operands<'s>(
        &mut self,
        mnemonic: Mnemonic,
        operands: Operands<'s>,
        list: &mut OperandList<'s>,
    ) {
        for tokens in split_commas(operands.tokens) {
            let is_last = tokens.as_ptr_range().end == operands.tokens.as_ptr_range().end;
            let is_condition = match mnemonic {
                Mnemonic::Jp | Mnemonic::Jr | Mnemonic::Call => !is_last,
                _ => mnemonic == Mnemonic::Ret,
            };
            let mut operand = self.operand(operands.statement, tokens, is_condition);
            let is_target = !is_condition
                && matches!(
                    mnemonic,
                    Mnemonic::Jp | Mnemonic::Jr | Mnemonic::Call | Mnemonic::Djnz
                );
            if is_target && operand.shape <= Shape::R && self.calculator.exists(tokens[0].name) {
                operand = Operand { value: tokens, ..Operand::plain(Shape::Value) };
            }
            list.push(operand);
        }
    }

    #[inline]
    fn operand<'s>(
        &mut self,
        statement: &Statement,
        tokens: &'s [Token],
        is_condition: bool,
    ) -> Operand<'s> {
        let value = Operand { value: tokens, ..Operand::plain(Shape::Value) };
        match tokens {
            [word] => self.register(word, is_condition).map_or(value, Operand::plain),
            [open, inside @ .., _] if self.encloses(open, tokens) => {
                self.memory(statement, inside, open.kind == Kind::Open)
            }
            [half, pair] if self.spellings.fakes => {
                self.half_of_pair(statement, half, pair).map_or(value, Operand::plain)
            }
            _ => value,
        }
    }

    /// A condition's name is a label where no condition can stand, and a user's label hides the
    /// registers that Zilog did not name.
    #[inline]
    fn register(&mut self, token: &Token, is_condition: bool) -> Option<Shape> {
        let word = self.calculator.names.word(token.name);
        let (shape, is_added) = (word.register?, word.is_added);
        let is_name = if shape >= Shape::Nz {
            !is_condition
        } else {
            is_added && self.calculator.exists(token.name)
        };
        (!is_name).then_some(shape)
    }

    fn half_of_pair(&self, statement: &Statement, half: &Token, pair: &Token) -> Option<Shape> {
        let halves = halves(self.calculator.names.word(pair.name).register?)?;
        let half = statement.text_of(half).to_ascii_lowercase();
        ["high", "low"].iter().position(|name| *name == half).map(|index| halves[index])
    }

    /// Whether the bracket that opens `tokens` closes at their end.
    #[inline]
    fn encloses(&self, open: &Token, tokens: &[Token]) -> bool {
        let closer = match open.kind {
            Kind::Open => Kind::Close,
            Kind::OpenSquare if self.spellings.square_brackets => Kind::CloseSquare,
            _ => return false,
        };
        let mut depth = 0;
        let closes = |token: &Token| {
            depth += i32::from(token.kind == open.kind) - i32::from(token.kind == closer);
            depth == 0
        };
        tokens.iter().position(closes) == Some(tokens.len() - 1)
    }

    #[inline]
    fn memory<'s>(
        &self,
        statement: &Statement,
        inside: &'s [Token],
        may_group: bool,
    ) -> Operand<'s> {
        let register =
            inside.first().and_then(|first| self.calculator.names.word(first.name).register);
        let is_signed =
            || inside.get(1).is_some_and(|sign| matches!(statement.text_of(sign), "+" | "-"));
        let shape = match (register, inside.len()) {
            (Some(register), 1) if let Some(shape) = pointed_by(register) => shape,
            (Some(index @ (Shape::Ix | Shape::Iy)), _) if is_signed() => {
                let shape = if index == Shape::Ix { Shape::AtIxOffset } else { Shape::AtIyOffset };
                let is_plus = inside.len() > 2 && statement.text_of(&inside[1]) == "+";
                return Operand {
                    value: &inside[1 + usize::from(is_plus)..],
                    ..Operand::plain(shape)
                };
            }
            _ => return Operand { value: inside, may_group, ..Operand::plain(Shape::AtValue) },
        };
        Operand::plain(shape)
    }

    /// The form for these operands, if this machine has one.
    #[inline]
    pub(super) fn encoding(&self, mnemonic: Mnemonic, list: &[Operand<'_>]) -> Option<Encoding> {
        let encoding = match list {
            [] => isa::encode(mnemonic, &[]),
            [a] => isa::encode(mnemonic, &[a.shape]),
            [a, b] => isa::encode(mnemonic, &[a.shape, b.shape]),
            [a, b, c] => isa::encode(mnemonic, &[a.shape, b.shape, c.shape]),
            _ => None,
        };
        encoding
            .filter(|encoding| encoding.set != InstructionSet::Next || self.model == Model::Next)
    }

    #[inline]
    pub(super) fn assemble(
        &mut self,
        encoding: &Encoding,
        list: &[Operand<'_>],
        operands: Operands<'_>,
    ) -> Fallible {
        if self.first_instruction.is_none() && self.output.destination == Destination::Memory {
            self.note_first_instruction();
        }
        let (start, from) = (self.output.bytes.len() as u32, self.output.address() + 2);
        if !self.emit(encoding.bytes(), operands) {
            return Ok(());
        }
        for field in encoding.fields() {
            let (operand, offset) =
                (&list[usize::from(field.operand)], start + u32::from(field.offset));
            if operand.value.is_empty()
                && operand.addend == 0
                && field.kind == FieldKind::Displacement
            {
                continue;
            }
            let expr = self.field_value(encoding.mnemonic, operand, operands)?;
            let target = match field.kind {
                FieldKind::Relative => Target::Jump { offset, from, mnemonic: encoding.mnemonic },
                kind => Target::Field { offset, kind },
            };
            self.store(expr, target);
        }
        Ok(())
    }

    #[inline]
    fn field_value(
        &mut self,
        mnemonic: Mnemonic,
        operand: &Operand<'_>,
        operands: Operands<'_>,
    ) -> Fallible<Expr> {
        let is_jump =
            matches!(mnemonic, Mnemonic::Jp | Mnemonic::Jr | Mnemonic::Call | Mnemonic::Djnz);
        let syntax = if is_jump { Syntax::Target } else { Syntax::Plain };
        if operand.addend == 0 {
            return self.calculator.parse(operands.statement, operand.value, syntax);
        }
        let expr = match operand.value {
            [] => self.calculator.arena.constant(0, operands.whole()),
            tokens => self.parse(operands, tokens)?,
        };
        Ok(self.calculator.arena.plus(expr, operand.addend.into()))
    }

    /// How far into this statement's instruction its last value is.
    pub(super) fn immediate_offset(
        &mut self,
        statement: &Statement,
        head: &Head<'_>,
    ) -> Option<u32> {
        let (Operation::Instruction(mnemonic), [keyword, tokens @ ..]) =
            (head.operation, head.rest)
        else {
            return None;
        };
        let mut list = OperandList::new();
        self.read_operands(mnemonic, Operands { statement, keyword, tokens }, &mut list);
        let field = *self.encoding(mnemonic, &list)?.fields().last()?;
        matches!(
            field.kind,
            FieldKind::Byte | FieldKind::Word | FieldKind::Relative | FieldKind::BigEndianWord
        )
        .then_some(field.offset.into())
    }

    fn unusual_instruction(
        &mut self,
        mnemonic: Mnemonic,
        list: &[Operand<'_>],
        operands: Operands<'_>,
    ) -> Fallible {
        let spelling = operands.statement.text_of(operands.keyword);
        let Some(steps) = self.respell(self.spellings, mnemonic, spelling, list) else {
            return Err(self.no_such_form(mnemonic, list, operands));
        };
        steps.iter().try_for_each(|(encoding, list)| self.assemble(encoding, list, operands))
    }

    /// The same operands with `(value)` as a plain value.
    pub(super) fn ungrouped<'s>(&self, list: &[Operand<'s>]) -> OperandList<'s> {
        let is_register = |tokens: &[Token]| {
            tokens.first().is_some_and(|first| {
                self.calculator
                    .names
                    .word(first.name)
                    .register
                    .is_some_and(|shape| shape < Shape::Nz)
            })
        };
        let ungroup =
            |&operand: &Operand<'s>| match operand.may_group && !is_register(operand.value) {
                true => Operand { shape: Shape::Value, ..operand },
                false => operand,
            };
        list.iter().map(ungroup).collect()
    }

    #[cold]
    fn no_such_form(
        &self,
        mnemonic: Mnemonic,
        list: &[Operand<'_>],
        operands: Operands<'_>,
    ) -> Diagnostic {
        let (statement, span) = (operands.statement, operands.whole());
        let is_odd = |token: &&Token| {
            matches!(token.kind, Kind::Stray | Kind::OpenText | Kind::Colon | Kind::OpenComment)
        };
        let is_comment = |[a, b]: &&[Token; 2]| {
            a.end == b.start && matches!(statement.text_across(&[*a, *b]), "//" | "/*")
        };
        let comment = operands.tokens.array_windows().find(is_comment).map(|[first, _]| first);
        if let Some(token) = comment.or(operands.tokens.iter().find(is_odd)) {
            return self.calculator.unexpected(statement, token, "an operand");
        }
        let written = quote(
            statement.text[operands.keyword.start as usize
                ..operands.tokens.last().unwrap_or(operands.keyword).end as usize]
                .trim(),
        );
        let shapes: Vec<Shape> = list.iter().map(|operand| operand.shape).collect();
        if mnemonic.is_next_only() && self.model != Model::Next
            || isa::encode(mnemonic, &shapes).is_some() && self.encoding(mnemonic, list).is_none()
        {
            let error = bad_operands(span, format!("{written} exists only on the Spectrum Next"));
            return error.with_help("build with `--machine next`");
        }
        let error = bad_operands(span, format!("there is no instruction {written}"))
            .with_note(self.forms(mnemonic, &shapes));
        let spelling = statement.text_of(operands.keyword);
        let has_square_brackets =
            operands.tokens.iter().any(|token| token.kind == Kind::OpenSquare);
        let advice = match self.encoding(mnemonic, &self.ungrouped(list)) {
            Some(_) => Some(
                "brackets round a whole operand mean memory: take them off, or write `+(...)`"
                    .into(),
            ),
            None => self.rules.elsewhere(&written, |other| {
                has_square_brackets
                    && other.instructions.square_brackets
                    && !self.spellings.square_brackets
                    || self.respell(other.instructions, mnemonic, spelling, list).is_some()
            }),
        };
        advice.into_iter().fold(error, Diagnostic::with_help)
    }

    /// The forms that exist; of many, those that share an operand with the one written.
    fn forms(&self, mnemonic: Mnemonic, shapes: &[Shape]) -> String {
        const SHOWN: usize = 24;
        let exists =
            |form: &&Encoding| form.set != InstructionSet::Next || self.model == Model::Next;
        let mut forms: Vec<&Encoding> = isa::forms(mnemonic).filter(exists).collect();
        let count = forms.len();
        if count > SHOWN {
            let shares = |form: &Encoding, at: usize| {
                form.shapes().get(at).is_some() && form.shapes().get(at) == shapes.get(at)
            };
            if let Some(at) = (0..2).find(|&at| forms.iter().any(|form| shares(form, at))) {
                forms.retain(|form| shares(form, at));
            }
            forms.truncate(SHOWN);
        }
        let shown: Vec<String> = forms.iter().map(|form| format!("`{form}`")).collect();
        let opening = match count {
            1 => "the only form is",
            _ if count == shown.len() => "the forms are",
            _ => "the nearest forms are",
        };
        format!("{opening} {}", shown.join(", "))
    }
}

/// A register in brackets.
#[inline]
fn pointed_by(register: Shape) -> Option<Shape> {
    Some(match register {
        Shape::Hl => Shape::AtHl,
        Shape::De => Shape::AtDe,
        Shape::Bc => Shape::AtBc,
        Shape::Sp => Shape::AtSp,
        Shape::C => Shape::AtC,
        Shape::Ix => Shape::AtIx,
        Shape::Iy => Shape::AtIy,
        _ => return None,
    })
}

/// The high and low halves of a pair.
pub fn halves(pair: Shape) -> Option<[Shape; 2]> {
    Some(match pair {
        Shape::Bc => [Shape::B, Shape::C],
        Shape::De => [Shape::D, Shape::E],
        Shape::Hl => [Shape::H, Shape::L],
        Shape::Ix => [Shape::Ixh, Shape::Ixl],
        Shape::Iy => [Shape::Iyh, Shape::Iyl],
        _ => return None,
    })
}
