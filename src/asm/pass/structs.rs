//! STRUCT: defining a layout of named members, and laying one down with values.

use std::iter::Peekable;
use std::rc::Rc;

use super::data::number_target;
use super::head::{Head, Operation};
use super::{Operands, Pass};
use crate::asm::dialect::{Data, Directive};
use crate::asm::errors::{Fallible, bad_operands, error, no_room, quote};
use crate::asm::expr::Expr;
use crate::asm::limits;
use crate::asm::symbols::{Class, Declaration, State};
use crate::asm::text::{Kind, NameId, Statement, Token};
use crate::source::Span;

#[derive(Clone)]
enum Member {
    Number {
        len: u8,
        value: Option<Expr>,
    },
    Text(Vec<u8>),
    /// Takes no value. Without a fill it leaves a DEVICE's memory as it was.
    Block {
        len: usize,
        fill: Option<u8>,
    },
    Nested(Vec<Member>),
}

#[derive(Default)]
pub struct Structure {
    members: Vec<Member>,
    /// Each member's name, nested ones too, and its offset.
    offsets: Vec<(String, usize)>,
    size: usize,
    /// Of members and names, nested ones too.
    count: usize,
    depth: usize,
}

/// A STRUCT that has not had its ENDS.
pub struct Definition {
    /// Its full name.
    name: NameId,
    pub span: Span,
    structure: Structure,
}

/// A piece of a list of values.
enum Piece {
    Value(Expr),
    Omitted,
    Open,
    Close,
}

type Pieces = Peekable<std::vec::IntoIter<Piece>>;

impl Pass<'_> {
    pub(super) fn begin_struct(&mut self, operands: Operands<'_>) -> Fallible {
        let [name, offset] = operands.split(1)?;
        let written = self.only_name(Operands { tokens: name, ..operands })?;
        let (name, _) = self.calculator.scope.declaring(&mut self.calculator.names, written);
        let len =
            self.optional_now(operands, offset, 0..=0xffff, "an offset")?.unwrap_or(0) as usize;
        let structure = Structure {
            members: vec![Member::Block { len, fill: None }],
            size: len,
            ..Structure::default()
        };
        self.definition = Some(Definition { name, span: operands.whole(), structure });
        Ok(())
    }

    /// The structure that `name` means here.
    pub(super) fn structure(&mut self, name: NameId) -> Option<Rc<Structure>> {
        if self.structures.is_empty() {
            return None;
        }
        let candidates = self.calculator.scope.candidates(&mut self.calculator.names, name);
        candidates.iter().find_map(|full| self.structures.get(full)).cloned()
    }

    /// Whether a statement between STRUCT and ENDS describes a member, and does not just steer.
    pub(super) fn is_member(&self, head: &Head<'_>) -> bool {
        use Directive::*;
        self.definition.is_some()
            && !matches!(
                head.operation,
                Operation::Macro(_)
                    | Operation::Directive(
                        If(_)
                            | ElseIf
                            | Else
                            | EndIf
                            | Repeat
                            | Assert
                            | Display
                            | Define
                            | Undefine
                    )
            )
    }

    pub(super) fn member(&mut self, statement: &Statement, head: &Head<'_>) -> Fallible {
        let offset = self.definition.as_ref().map_or(0, |definition| definition.structure.size);
        let label = statement.text_across(head.label).to_string();
        let mut added = Structure::default();
        if let [keyword, tokens @ ..] = head.rest {
            let operands = Operands { statement, keyword, tokens };
            if head.operation == Operation::Directive(Directive::EndStruct) {
                return self.end_struct(operands);
            }
            added = self.member_layout(head.operation, offset, operands)?;
        }
        let Some(Definition { structure, .. }) = &mut self.definition else { return Ok(()) };
        if !label.is_empty() {
            structure.offsets.push((label.clone(), offset));
            structure.offsets.extend(
                added.offsets.iter().map(|(name, at)| (format!("{label}.{name}"), offset + at)),
            );
        }
        structure.members.append(&mut added.members);
        (structure.size, structure.count) =
            (offset + added.size, structure.count + added.count + 1);
        structure.depth = structure.depth.max(added.depth);
        if structure.size.max(structure.count) > 0x10000 || structure.depth > limits::STRUCT_DEPTH {
            let message = format!(
                "a STRUCT cannot pass 64K, nor the limit of {} levels",
                limits::STRUCT_DEPTH
            );
            self.abandon(no_room(statement.whole(), message));
        }
        Ok(())
    }

    fn member_layout(
        &mut self,
        operation: Operation,
        offset: usize,
        operands: Operands<'_>,
    ) -> Fallible<Structure> {
        let keyword = operands.statement.text_of(operands.keyword);
        let (member, size) = match (operation, keyword) {
            (
                Operation::Directive(Directive::Data(
                    data @ (Data::Bytes | Data::Words | Data::Triples | Data::Longs),
                )),
                _,
            ) => {
                let len = [Data::Bytes, Data::Words, Data::Triples]
                    .iter()
                    .position(|&known| known == data)
                    .unwrap_or(3)
                    + 1;
                let value = (!operands.tokens.is_empty())
                    .then(|| self.parse(operands, operands.tokens))
                    .transpose()?;
                self.calculator.arena.keep();
                (Member::Number { len: len as u8, value }, len)
            }
            (Operation::Directive(Directive::Space { .. } | Directive::Align { .. }), _)
            | (_, "#" | "##") => {
                let aligns = keyword == "##"
                    || matches!(operation, Operation::Directive(Directive::Align { .. }));
                let [amount, fill] = operands.split(usize::from(!aligns))?;
                let amount =
                    self.optional_now(operands, amount, aligns.into()..=0xffff, "a size")?;
                let len = if aligns {
                    offset.next_multiple_of(amount.unwrap_or(4) as usize) - offset
                } else {
                    amount.unwrap_or(0) as usize
                };
                (Member::Block { len, fill: self.bytes_now(operands, fill)?.first().copied() }, len)
            }
            _ if keyword.eq_ignore_ascii_case("text") => {
                let [len, text] = operands.split(1)?;
                let len =
                    self.integer_now(operands, len, 1..=8192, "a length")?.unwrap_or(1) as usize;
                let mut bytes = self.bytes_now(
                    operands,
                    text.get(1..text.len().saturating_sub(1)).unwrap_or_default(),
                )?;
                bytes.resize(len, bytes.last().copied().unwrap_or(0));
                (Member::Text(bytes), len)
            }
            _ => {
                let unknown = || {
                    error(
                        operands.whole(),
                        format!("{} cannot be a member of a STRUCT", quote(keyword)),
                    )
                };
                let inner = self.structure(operands.keyword.name).ok_or_else(unknown)?;
                let members = vec![Member::Nested(self.initialised(&inner, operands)?)];
                return Ok(Structure {
                    members,
                    offsets: inner.offsets.clone(),
                    depth: inner.depth + 1,
                    ..*inner
                });
            }
        };
        Ok(Structure { members: vec![member], size, ..Structure::default() })
    }

    fn end_struct(&mut self, operands: Operands<'_>) -> Fallible {
        let Some(Definition { name, span, structure }) = self.definition.take() else {
            return Ok(());
        };
        let structure = Rc::new(structure);
        self.structures.insert(name, structure.clone());
        let declaration = Declaration {
            class: Class::Constant,
            span,
            area: self.output.area,
            ..Declaration::default()
        };
        self.declare_offsets(name, &structure, structure.size as i64, 0, declaration)?;
        operands.none()
    }

    /// Declares the full name `name` as `own`, and each member below it from `base`.
    fn declare_offsets(
        &mut self,
        name: NameId,
        structure: &Structure,
        own: i64,
        base: i64,
        like: Declaration,
    ) -> Fallible {
        let prefix = self.calculator.names.text(name).to_string();
        let members = structure
            .offsets
            .iter()
            .map(|(member, offset)| (format!("@{prefix}.{member}"), base + *offset as i64));
        for (text, value) in std::iter::once((format!("@{prefix}"), own)).chain(members) {
            let name = self.calculator.names.intern(&text);
            self.declare(name, Declaration { state: State::Known(value as f64), ..like }, false)?;
        }
        Ok(())
    }

    /// `label NAME values` lays a structure down; `label NAME = address` only names its members.
    pub(super) fn instance(
        &mut self,
        structure: &Structure,
        label: &[Token],
        operands: Operands<'_>,
    ) -> Fallible {
        let here = self.calculator.here;
        let address = operands
            .tokens
            .split_first()
            .filter(|(equals, _)| operands.statement.text_of(equals) == "=");
        let base = match address {
            Some((_, address)) => {
                self.integer_now(operands, address, 0..=0xffff, "an address")?.unwrap_or(0)
            }
            None => here.address.into(),
        };
        if !label.is_empty() {
            let (written, span) = self.named(label, operands)?;
            let (name, is_local) =
                self.calculator.scope.declaring(&mut self.calculator.names, written);
            if !is_local {
                self.calculator.scope.set_owner(name);
            }
            let class = if address.is_some() { Class::Constant } else { Class::Label };
            let (area, page, is_relocatable) = (here.area, here.page, here.is_relocatable);
            let like = Declaration {
                class,
                span,
                area,
                page,
                is_relocatable,
                cause: self.values.cause,
                ..Declaration::default()
            };
            self.declare_offsets(name, structure, base, base, like)?;
        }
        if address.is_none() {
            let members = self.initialised(structure, operands)?;
            self.lay_down(&members, operands);
        }
        self.spend_more(structure.count, operands.statement);
        Ok(())
    }

    fn lay_down(&mut self, members: &[Member], operands: Operands<'_>) {
        for member in members {
            match *member {
                Member::Number { len, value } => {
                    let offset = self.output.bytes.len() as u32;
                    if self.emit(&[0; 4][..len.into()], operands)
                        && let Some(value) = value
                    {
                        self.store(value, number_target(offset, len));
                    }
                }
                Member::Text(ref bytes) => _ = self.emit(bytes, operands),
                Member::Block { len: 0, .. } => {}
                Member::Block { len, fill: Some(fill) } => {
                    _ = self.emit(&vec![fill; len], operands)
                }
                Member::Block { len, fill: None } => self.pad(len, operands.whole()),
                Member::Nested(ref members) => self.lay_down(members, operands),
            }
        }
    }

    /// The members with the operands' values in place of their own. Braces may span lines.
    fn initialised(
        &mut self,
        structure: &Structure,
        operands: Operands<'_>,
    ) -> Fallible<Vec<Member>> {
        let (mut pieces, mut follows_value) = (Vec::new(), false);
        let mut depth = self.pieces(operands, &mut pieces, &mut follows_value)?;
        let mut line = Statement::default();
        while depth > 0 {
            if !self.read_from_frame(&mut line, false) {
                return Err(bad_operands(operands.whole(), "a `{` is never closed"));
            }
            self.apply_defines(&mut line)?;
            if let Some(keyword) = line.tokens.first() {
                depth += self.pieces(
                    Operands { statement: &line, keyword, tokens: &line.tokens },
                    &mut pieces,
                    &mut follows_value,
                )?;
            }
        }
        self.calculator.arena.keep();
        let (mut members, mut pieces) = (structure.members.clone(), pieces.into_iter().peekable());
        if self.assign_members(&mut members, &mut pieces)?
            && pieces.all(|piece| matches!(piece, Piece::Omitted))
        {
            return Ok(members);
        }
        Err(bad_operands(operands.whole(), "these values do not match the structure's members"))
    }

    /// Reads one line of values, and says how many more braces it opens than it closes.
    fn pieces(
        &mut self,
        operands: Operands<'_>,
        pieces: &mut Vec<Piece>,
        follows_value: &mut bool,
    ) -> Fallible<i32> {
        let (mut rest, mut depth) = (operands.tokens, 0);
        while let Some(first) = rest.first() {
            let mut brackets = 0;
            let ends_value = |token: &Token| {
                brackets +=
                    i32::from(token.kind == Kind::Open) - i32::from(token.kind == Kind::Close);
                brackets == 0
                    && matches!(token.kind, Kind::Comma | Kind::OpenCurly | Kind::CloseCurly)
            };
            let len = rest.iter().position(ends_value).unwrap_or(rest.len());
            match first.kind {
                Kind::Comma if *follows_value => {}
                Kind::Comma => pieces.push(Piece::Omitted),
                Kind::OpenCurly => pieces.push(Piece::Open),
                Kind::CloseCurly => pieces.push(Piece::Close),
                _ => pieces.push(Piece::Value(self.parse(operands, &rest[..len])?)),
            }
            depth += i32::from(first.kind == Kind::OpenCurly)
                - i32::from(first.kind == Kind::CloseCurly);
            *follows_value = !matches!(first.kind, Kind::Comma | Kind::OpenCurly);
            rest = &rest[len.max(1)..];
        }
        Ok(depth)
    }

    /// False if the braces do not fit the members.
    fn assign_members(&mut self, members: &mut [Member], pieces: &mut Pieces) -> Fallible<bool> {
        let is_braced = pieces.next_if(|piece| matches!(piece, Piece::Open)).is_some();
        for member in members {
            let fits = match (member, pieces.peek()) {
                (_, None | Some(Piece::Close)) => break,
                (Member::Block { .. }, _) | (Member::Number { .. }, Some(Piece::Open)) => true,
                (Member::Nested(members), _) => self.assign_members(members, pieces)?,
                (member, _) => match (member, pieces.next()) {
                    (Member::Number { value, .. }, Some(Piece::Value(given))) => {
                        *value = Some(given);
                        true
                    }
                    (Member::Text(bytes), Some(Piece::Open)) => self.assign_text(bytes, pieces)?,
                    (_, piece) => matches!(piece, Some(Piece::Omitted)),
                },
            };
            if !fits {
                return Ok(false);
            }
        }
        Ok(!is_braced
            || matches!(pieces.find(|piece| !matches!(piece, Piece::Omitted)), Some(Piece::Close)))
    }

    fn assign_text(&mut self, bytes: &mut [u8], pieces: &mut Pieces) -> Fallible<bool> {
        let mut given = Vec::new();
        while let Some(Piece::Value(expr)) =
            pieces.next_if(|piece| matches!(piece, Piece::Value(_)))
        {
            let item = self.classify(expr, false);
            self.append_item(item, &mut given)?;
        }
        let fits = given.len() <= bytes.len() && matches!(pieces.next(), Some(Piece::Close));
        bytes.iter_mut().zip(given).for_each(|(byte, given)| *byte = given);
        Ok(fits)
    }
}
