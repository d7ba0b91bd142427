//! Control structures.

use super::compiler::Compiler;
use super::open::{Definition, Shape, Structure};
use crate::forth::dictionary::Dictionary;
use crate::forth::fault::{Exception, Outcome};
use crate::forth::ir::{Comparison, Label, LoopRule, Op, Primitive, Truth};
use crate::forth::reader::Lexeme;
use crate::forth::vocabulary::Throw;
use crate::forth::vocabulary::builtin::Control;

/// Adds a part of a control structure to the open definition.
pub fn compile_control(
    word: Control,
    by: &Lexeme,
    compiler: &mut Compiler,
    dictionary: &mut Dictionary,
) -> Outcome {
    let flow = &mut Flow { by, compiler, dictionary };
    match word {
        Control::If => flow.branch_forward(Op::JumpIfZero),
        Control::Ahead => flow.branch_forward(Op::Jump),
        Control::Else => flow.otherwise(),
        Control::Then => flow.resolve_forward("if"),
        Control::Begin => flow.begin(),
        Control::Again => flow.branch_back(Op::Jump),
        Control::Until => flow.branch_back(Op::JumpIfZero),
        Control::While => flow.while_true(),
        Control::Repeat => flow.branch_back(Op::Jump).and_then(|()| flow.resolve_forward("while")),
        Control::Do => flow.begin_loop(false),
        Control::MaybeDo => flow.begin_loop(true),
        Control::Loop => flow.end_loop(Op::Loop, LoopRule::Crossing),
        Control::PlusLoop => flow.end_loop(Op::PlusLoop, LoopRule::Crossing),
        Control::SignedLoop => flow.end_loop(Op::Loop, LoopRule::Signed),
        Control::SignedPlusLoop => flow.end_loop(Op::PlusLoop, LoopRule::Signed),
        Control::FigLoop => flow.end_loop(Op::Loop, LoopRule::Difference),
        Control::FigPlusLoop => flow.end_loop(Op::PlusLoop, LoopRule::Difference),
        Control::Leave => flow.leave(),
        Control::Exit => flow.emit(Op::Exit),
        Control::Recurse => flow.recurse(),
        Control::Case => flow.open(Shape::Case),
        Control::Of => flow.of(),
        Control::EndCase => flow.end_case(),
    }
}

/// Makes the structure that is `depth` from the innermost the innermost too, or instead if it
/// `moves`.
pub fn copy_control(depth: usize, moves: bool, by: &Lexeme, compiler: &mut Compiler) -> Outcome {
    let structures = &mut compiler.definition(by)?.structures;
    let Some(index) = structures.len().checked_sub(depth + 1) else {
        let message = "there are too few open control structures";
        return Err(Exception::new(Throw::STRUCTURE, message).into());
    };
    let structure = if moves { structures.remove(index) } else { structures[index].clone() };
    structures.push(structure);
    Ok(())
}

/// One control word at work.
struct Flow<'a> {
    by: &'a Lexeme,
    compiler: &'a mut Compiler,
    dictionary: &'a mut Dictionary,
}

impl Flow<'_> {
    fn definition(&mut self) -> Outcome<&mut Definition> {
        self.compiler.definition(self.by)
    }

    fn emit(&mut self, op: Op) -> Outcome {
        self.compiler.emit(op, self.by, self.dictionary)
    }

    fn emit_primitives(&mut self, primitives: &[Primitive]) -> Outcome {
        primitives.iter().try_for_each(|&primitive| self.emit(Op::Primitive(primitive)))
    }

    fn new_label(&mut self) -> Outcome<Label> {
        Ok(self.definition()?.new_label())
    }

    fn open(&mut self, shape: Shape) -> Outcome {
        let opener = self.by.clone();
        self.definition()?.structures.push(Structure { shape, opener });
        Ok(())
    }

    /// Takes the innermost structure, which must be one that `opener` begins.
    fn close<T>(&mut self, opener: &str, parts: fn(Shape) -> Option<T>) -> Outcome<T> {
        let innermost = self.definition()?.structures.pop();
        innermost.as_ref().and_then(|open| parts(open.shape)).ok_or_else(|| {
            let name = &self.by.text;
            let opener =
                if *name == name.to_lowercase() { opener.into() } else { opener.to_uppercase() };
            Exception::new(Throw::STRUCTURE, format!("`{name}` has no `{opener}` to match"))
                .with_related(innermost.and_then(|open| open.opener.span), "this is still open")
                .into()
        })
    }

    fn close_forward(&mut self, opener: &str) -> Outcome<Label> {
        self.close(
            opener,
            |shape| if let Shape::Forward(label) = shape { Some(label) } else { None },
        )
    }

    fn close_back(&mut self) -> Outcome<Label> {
        self.close("begin", |shape| if let Shape::Back(label) = shape { Some(label) } else { None })
    }

    fn branch_forward(&mut self, branch: fn(Label) -> Op) -> Outcome {
        let label = self.new_label()?;
        self.emit(branch(label))?;
        self.open(Shape::Forward(label))
    }

    fn resolve_forward(&mut self, opener: &str) -> Outcome {
        let label = self.close_forward(opener)?;
        self.emit(Op::Label(label))
    }

    fn otherwise(&mut self) -> Outcome {
        let opener = if self.by.text.eq_ignore_ascii_case("endof") { "of" } else { "if" };
        let label = self.close_forward(opener)?;
        self.branch_forward(Op::Jump)?;
        self.emit(Op::Label(label))
    }

    fn begin(&mut self) -> Outcome {
        let label = self.new_label()?;
        self.emit(Op::Label(label))?;
        self.open(Shape::Back(label))
    }

    fn branch_back(&mut self, branch: fn(Label) -> Op) -> Outcome {
        let label = self.close_back()?;
        self.emit(branch(label))
    }

    fn while_true(&mut self) -> Outcome {
        let begin = self.definition()?.structures.last().cloned();
        self.close_back()?;
        self.branch_forward(Op::JumpIfZero)?;
        self.definition()?.structures.extend(begin);
        Ok(())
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
        self.open(Shape::Loop { body, end })
    }

    fn end_loop(&mut self, step: fn(Label, LoopRule) -> Op, rule: LoopRule) -> Outcome {
        let (body, end) = self.close("do", loop_labels)?;
        self.emit(step(body, rule))?;
        self.emit(Op::Label(end))
    }

    fn leave(&mut self) -> Outcome {
        let structures = &self.definition()?.structures;
        let Some((_, end)) = structures.iter().rev().find_map(|open| loop_labels(open.shape))
        else {
            let message = format!("`{}` is not within a loop", self.by.text);
            return Err(Exception::new(Throw::STRUCTURE, message).into());
        };
        self.emit_primitives(&[Primitive::ReturnDrop, Primitive::ReturnDrop])?;
        self.emit(Op::Jump(end))
    }

    fn recurse(&mut self) -> Outcome {
        let word = self.definition()?.part;
        self.emit(Op::Call(word))
    }

    fn of(&mut self) -> Outcome {
        self.emit_primitives(&[Primitive::Over])?;
        self.emit(Op::Compare(Comparison::Equal, Truth::AllBits))?;
        self.branch_forward(Op::JumpIfZero)?;
        self.emit_primitives(&[Primitive::Drop])
    }

    fn end_case(&mut self) -> Outcome {
        self.emit_primitives(&[Primitive::Drop])?;
        let exit = |shape| match shape {
            Shape::Forward(label) => Some(Some(label)),
            Shape::Case => Some(None),
            _ => None,
        };
        while let Some(label) = self.close("case", exit)? {
            self.emit(Op::Label(label))?;
        }
        Ok(())
    }
}

fn loop_labels(shape: Shape) -> Option<(Label, Label)> {
    if let Shape::Loop { body, end } = shape { Some((body, end)) } else { None }
}
