//! Control structures. The control-flow stack is the compiler's own, apart from the data stack.

use super::Table;
use crate::forth::Forth;
use crate::forth::fault::{Fault, Outcome, Throw};
use crate::forth::input::Token;
use crate::forth::ir::{Comparison, Label, LoopRule, Op, Primitive, Truth};
use crate::forth::options::Host;

pub(super) const IMMEDIATE: Table = &[
    ("if", |forth, _| forth.branch_forward(Op::JumpIfZero)),
    ("ahead", |forth, _| forth.branch_forward(Op::Jump)),
    ("else", otherwise),
    ("then", |forth, _| forth.resolve_forward()),
    ("begin", begin),
    ("again", |forth, _| forth.branch_back(Op::Jump)),
    ("until", |forth, _| forth.branch_back(Op::JumpIfZero)),
    ("while", while_true),
    ("repeat", repeat),
    ("do", |forth, _| forth.begin_loop(false)),
    ("?do", |forth, _| forth.begin_loop(true)),
    ("loop", |forth, _| forth.end_loop(Op::Loop, LoopRule::Crossing)),
    ("+loop", |forth, _| forth.end_loop(Op::PlusLoop, LoopRule::Crossing)),
    ("signed-loop", |forth, _| forth.end_loop(Op::Loop, LoopRule::Signed)),
    ("signed+loop", |forth, _| forth.end_loop(Op::PlusLoop, LoopRule::Signed)),
    ("fig-loop", |forth, _| forth.end_loop(Op::Loop, LoopRule::Difference)),
    ("fig+loop", |forth, _| forth.end_loop(Op::PlusLoop, LoopRule::Difference)),
    ("leave", leave),
    ("exit", |forth, _| forth.emit(Op::Exit)),
    ("recurse", recurse),
    ("case", |forth, _| forth.open_control(Shape::Case)),
    ("of", of),
    ("endof", otherwise),
    ("endcase", end_case),
];

pub(super) const ORDINARY: Table = &[
    ("cs-pick", |forth, host| copy_control(forth, host, false)),
    ("cs-roll", |forth, host| copy_control(forth, host, true)),
];

/// A control structure that is not yet closed.
#[derive(Clone, Debug)]
pub(in crate::forth) struct Control {
    shape: Shape,
    opener: Token,
}

#[derive(Clone, Copy, Debug)]
enum Shape {
    /// A branch that has no target yet.
    Forward(Label),
    /// A target for a later branch.
    Back(Label),
    Loop {
        body: Label,
        end: Label,
    },
    Case,
}

impl Forth {
    fn new_label(&mut self) -> Outcome<Label> {
        Ok(self.definition()?.new_label())
    }

    fn open_control(&mut self, shape: Shape) -> Outcome {
        let opener = self.token.clone();
        self.definition()?.control.push(Control { shape, opener });
        Ok(())
    }

    /// Takes the innermost structure, which must be one that `opener` begins.
    fn close_control<T>(&mut self, opener: &str, parts: fn(Shape) -> Option<T>) -> Outcome<T> {
        let innermost = self.definition()?.control.pop();
        innermost.as_ref().and_then(|control| parts(control.shape)).ok_or_else(|| {
            let name = &self.token.text;
            let opener =
                if *name == name.to_lowercase() { opener.into() } else { opener.to_uppercase() };
            let error =
                self.error(Throw::STRUCTURE, format!("`{name}` has no `{opener}` to match"));
            error.map(|error| match &innermost {
                Some(open) => error.with_related(open.opener.span, "this is still open"),
                None => error,
            })
        })
    }

    pub(in crate::forth) fn unclosed(&self, control: &Control) -> Fault {
        let message = format!("this `{}` is never closed", control.opener.text);
        let error = self.error_at(Throw::STRUCTURE, message, control.opener.span);
        error.map(|error| error.with_related(self.token.span, "the definition ends here"))
    }

    pub(super) fn branch_forward(&mut self, branch: fn(Label) -> Op) -> Outcome {
        let label = self.new_label()?;
        self.emit(branch(label))?;
        self.open_control(Shape::Forward(label))
    }

    fn close_forward(&mut self, opener: &str) -> Outcome<Label> {
        self.close_control(opener, |shape| {
            if let Shape::Forward(label) = shape { Some(label) } else { None }
        })
    }

    fn close_back(&mut self) -> Outcome<Label> {
        self.close_control(
            "begin",
            |shape| if let Shape::Back(label) = shape { Some(label) } else { None },
        )
    }

    pub(super) fn resolve_forward(&mut self) -> Outcome {
        let label = self.close_forward("if")?;
        self.emit(Op::Label(label))
    }

    fn branch_back(&mut self, branch: fn(Label) -> Op) -> Outcome {
        let label = self.close_back()?;
        self.emit(branch(label))
    }

    fn emit_primitives(&mut self, primitives: &[Primitive]) -> Outcome {
        primitives.iter().try_for_each(|&primitive| self.emit(Op::Primitive(primitive)))
    }

    fn begin_loop(&mut self, may_skip: bool) -> Outcome {
        let (body, end) = (self.new_label()?, self.new_label()?);
        if may_skip {
            let start = self.new_label()?;
            self.emit_primitives(&[Primitive::Over, Primitive::Over])?;
            self.emit(Op::Compare(Comparison::Equal, Truth::AllBits))?;
            self.emit(Op::JumpIfZero(start))?;
            self.emit_primitives(&[Primitive::Drop, Primitive::Drop])?;
            self.emit(Op::Jump(end))?;
            self.emit(Op::Label(start))?;
        }
        self.emit(Op::Do)?;
        self.emit(Op::Label(body))?;
        self.open_control(Shape::Loop { body, end })
    }

    fn end_loop(&mut self, step: fn(Label, LoopRule) -> Op, rule: LoopRule) -> Outcome {
        let (body, end) = self.close_control("do", loop_labels)?;
        self.emit(step(body, rule))?;
        self.emit(Op::Label(end))
    }
}

fn loop_labels(shape: Shape) -> Option<(Label, Label)> {
    if let Shape::Loop { body, end } = shape { Some((body, end)) } else { None }
}

fn otherwise(forth: &mut Forth, _: &mut Host) -> Outcome {
    let opener = if forth.token.text.eq_ignore_ascii_case("endof") { "of" } else { "if" };
    let label = forth.close_forward(opener)?;
    forth.branch_forward(Op::Jump)?;
    forth.emit(Op::Label(label))
}

fn begin(forth: &mut Forth, _: &mut Host) -> Outcome {
    let label = forth.new_label()?;
    forth.emit(Op::Label(label))?;
    forth.open_control(Shape::Back(label))
}

fn while_true(forth: &mut Forth, _: &mut Host) -> Outcome {
    let begin = forth.definition()?.control.last().cloned();
    forth.close_back()?;
    forth.branch_forward(Op::JumpIfZero)?;
    forth.definition()?.control.extend(begin);
    Ok(())
}

fn repeat(forth: &mut Forth, _: &mut Host) -> Outcome {
    forth.branch_back(Op::Jump)?;
    let label = forth.close_forward("while")?;
    forth.emit(Op::Label(label))
}

fn leave(forth: &mut Forth, _: &mut Host) -> Outcome {
    let control = &forth.definition()?.control;
    let Some((_, end)) = control.iter().rev().find_map(|control| loop_labels(control.shape)) else {
        return Err(
            forth.error(Throw::STRUCTURE, format!("`{}` is not within a loop", forth.token.text))
        );
    };
    forth.emit_primitives(&[Primitive::ReturnDrop, Primitive::ReturnDrop])?;
    forth.emit(Op::Jump(end))
}

fn recurse(forth: &mut Forth, _: &mut Host) -> Outcome {
    let word = forth.definition()?.part;
    forth.emit(Op::Call(word))
}

fn of(forth: &mut Forth, _: &mut Host) -> Outcome {
    forth.emit_primitives(&[Primitive::Over])?;
    forth.emit(Op::Compare(Comparison::Equal, Truth::AllBits))?;
    forth.branch_forward(Op::JumpIfZero)?;
    forth.emit_primitives(&[Primitive::Drop])
}

fn end_case(forth: &mut Forth, _: &mut Host) -> Outcome {
    forth.emit_primitives(&[Primitive::Drop])?;
    let exit = |shape| match shape {
        Shape::Forward(label) => Some(Some(label)),
        Shape::Case => Some(None),
        _ => None,
    };
    while let Some(label) = forth.close_control("case", exit)? {
        forth.emit(Op::Label(label))?;
    }
    Ok(())
}

fn copy_control(forth: &mut Forth, host: &mut Host, moves: bool) -> Outcome {
    let depth = usize::from(forth.pop(host.machine)?);
    let control = &mut forth.definition()?.control;
    let Some(index) = control.len().checked_sub(depth + 1) else {
        return Err(forth.error(Throw::STRUCTURE, "there are too few open control structures"));
    };
    let item = if moves { control.remove(index) } else { control[index].clone() };
    control.push(item);
    Ok(())
}
