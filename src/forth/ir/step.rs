//! The operations of the stack machine.

use std::sync::Arc;

use super::id::{Label, WordId};
use super::primitive::{Comparison, Primitive, Truth};
use crate::source::Span;

/// An operation and the source that it stands for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Step {
    pub op: Op,
    pub span: Option<Span>,
}

/// One operation of the stack machine.
///
/// A DO loop keeps its index on top of the return stack and its limit beneath, both unbiased.
/// So `I` is `r@`, `J` is `2 rpick`, `UNLOOP` is `rdrop rdrop`, and `LEAVE` is that and a jump.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Op {
    Literal(u16),
    /// Pushes the address of these read-only bytes, which are kept with the code.
    Bytes(Arc<[u8]>),
    /// Pushes the address at which the word takes the stack in memory, as `execute` needs.
    Token(WordId),
    Primitive(Primitive),
    /// `( a b -- flag )`
    Compare(Comparison, Truth),
    Call(WordId),
    Label(Label),
    Jump(Label),
    /// `( flag -- )`
    JumpIfZero(Label),
    /// `( limit index -- ) ( R: -- limit index )`; the body's label comes next.
    Do,
    /// Adds one to the index, and jumps to the label or else drops the index and limit.
    Loop(Label, LoopRule),
    /// `( step -- )` The same with any step.
    PlusLoop(Label, LoopRule),
    Exit,
}

/// When a DO loop ends, judged after the step has been added to the index.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LoopRule {
    /// Forth 2012: the index has crossed the boundary between the limit minus one and the limit.
    Crossing,
    /// Forth-79, signed: index >= limit, or for a negative step index < limit.
    Signed,
    /// FIG: index - limit, or for a negative step limit - index, is not negative in 16 bits.
    Difference,
}

impl Op {
    /// The primitive or comparison with this lower-case name.
    pub fn named(name: &str, truth: Truth) -> Option<Self> {
        let comparison = || Comparison::named(name).map(|kind| Self::Compare(kind, truth));
        Primitive::named(name).map(Self::Primitive).or_else(comparison)
    }
}
