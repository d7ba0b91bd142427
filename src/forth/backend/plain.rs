//! The `-O0` generator: each step becomes a call or a few instructions, and the whole stack is
//! in memory between steps. It takes any word, whatever that does to either stack.

use super::inst::{Cond, Imm, Inst, Operand, Pair, Reg, inst};
use super::options::{EmptyStack, StackCheck};
use super::runtime::{Runtime, comparison_routine, primitive_routine};
use super::unit::{Contents, Item, Line, Local, Prefer, Unit};
use crate::forth::ir::{
    Body, Convention, Effect, LoopRule, Op, Passing, Pool, Primitive, Step, Symbol, Truth, Word,
    WordId,
};
use crate::source::{Diagnostic, Span};
use crate::z80::Address;
use crate::z80::isa::Mnemonic::*;
use crate::z80::isa::Shape;

struct Writer<'a> {
    runtime: &'a Runtime,
    lines: Vec<Line>,
    span: Option<Span>,
    /// How many cells the stack is known to have; `None` if it is not checked.
    known_depth: Option<u8>,
}

pub struct Plain<'a> {
    words: &'a [Word],
    runtime: &'a Runtime,
    stack_check: Option<StackCheck>,
}

impl<'a> Plain<'a> {
    pub fn new(words: &'a [Word], runtime: &'a Runtime, stack_check: Option<StackCheck>) -> Self {
        Self { words, runtime, stack_check }
    }

    /// A word's steps as they stand, the gap for its machine code, or a way into that code.
    pub fn word(
        &self,
        id: WordId,
        convention: Convention,
        pool: &mut Pool,
    ) -> Result<Unit, Diagnostic> {
        let word = &self.words[id.index()];
        let symbol = Symbol::Word(id, convention);
        let contents = match (&word.body, convention) {
            (Body::Steps(steps), _) => Contents::Lines(self.steps(word, steps, pool)),
            (Body::Gap { size, passing: Passing::Stack, uses }, _)
            | (Body::Gap { size, uses, .. }, Convention::Registers) => {
                Contents::Gap { size: *size, uses: uses.clone() }
            }
            (Body::Gap { .. } | Body::Fixed { .. }, _) => {
                let effect = word.effect.filter(|effect| effect.inputs.max(effect.outputs) <= 3);
                let effect = effect.ok_or_else(|| {
                    let message = format!("`{}` cannot take its cells in registers", word.name);
                    Diagnostic::error(message).at(word.span).with_note("at most three go each way")
                })?;
                let lines = Contents::Lines(self.wrapper(id, effect));
                return Ok(Unit::new(symbol, format!("({})", word.name), lines));
            }
        };
        Ok(Unit { word: Some(id), ..Unit::new(symbol, word.name.clone(), contents) })
    }

    /// The routine that checks that the stack has `cells`.
    pub fn stack_check(&self, cells: u8) -> Unit {
        let lines = self.stack_check.map(|check| check_for(check, cells)).unwrap_or_default();
        Unit::new(Symbol::StackCheck(cells), format!("(need_{cells})"), Contents::Lines(lines))
    }

    fn steps(&self, word: &Word, steps: &[Step], pool: &mut Pool) -> Vec<Line> {
        let mut writer = Writer::new(self.runtime, self.stack_check.is_some());
        for step in steps {
            writer.span = step.span;
            writer.check_depth(effect(self.words, &step.op));
            writer.step(pool, &step.op);
        }
        let last = steps.last().and_then(|step| step.span);
        writer.span = last.or(word.span);
        writer.emit(inst!(Ret));
        writer.lines
    }

    /// An entry that takes the stack in memory, for machine code that takes registers.
    fn wrapper(&self, id: WordId, effect: Effect) -> Vec<Line> {
        let mut writer = Writer::new(self.runtime, self.stack_check.is_some());
        writer.check_depth(Ok(effect));
        for pair in Pair::ALL.iter().take(effect.inputs.into()) {
            writer.call(&format!("pop_{}", pair.name()));
        }
        writer.emit(inst!(Call, Symbol::Word(id, Convention::Registers)));
        for pair in Pair::ALL.iter().take(effect.outputs.into()).rev() {
            writer.call(&format!("push_{}", pair.name()));
        }
        writer.emit(inst!(Ret));
        writer.lines
    }
}

/// Returns if the stack has `cells`, changing only AF. Otherwise it goes to the handler, which
/// then finds the caller's address on the return stack.
fn check_for(check: StackCheck, cells: u8) -> Vec<Line> {
    let size = 2 * u16::from(cells);
    let test = match check.empty {
        EmptyStack::At(empty) => {
            let [low, high] = (empty + 1 - size).0.to_le_bytes();
            vec![
                inst!(Ld, Reg::A, Shape::Ixl),
                inst!(Sub, u16::from(low)),
                inst!(Ld, Reg::A, Shape::Ixh),
                inst!(Sbc, Reg::A, u16::from(high)),
                inst!(Ret, Cond::C),
            ]
        }
        // The depth is never negative, so its low byte alone is most often enough.
        EmptyStack::In(variable) => {
            let load = |at: Address| inst!(Ld, Reg::A, Operand::AtImm(Imm::Number(at.0)));
            let low_byte = [load(variable), inst!(Sub, Shape::Ixl)];
            let is_enough = [inst!(Cp, size.min(0xff)), inst!(Ret, Cond::Nc)];
            let is_deep =
                [load(variable + 1), inst!(Sbc, Reg::A, Shape::Ixh), inst!(Ret, Cond::Nz)];
            [&low_byte[..], &is_enough, &low_byte, &is_deep].concat()
        }
    };
    let failure = inst!(Jp, Symbol::Word(check.handler, Convention::Memory));
    test.into_iter().chain([failure]).map(Line::from).collect()
}

/// What `op` does to the depth, or if that is unknown, how many cells it needs at least.
fn effect(words: &[Word], op: &Op) -> Result<Effect, u8> {
    use Primitive::{Execute, Roll, StackPointerStore};
    Ok(match op {
        Op::Literal(_) | Op::Bytes(_) | Op::Token(_) => Effect::new(0, 1),
        Op::Primitive(Execute | Roll | StackPointerStore) => return Err(1),
        Op::Primitive(primitive) => primitive.effect(),
        Op::Compare(..) => Effect::new(2, 1),
        Op::JumpIfZero(_) | Op::PlusLoop(..) => Effect::new(1, 0),
        Op::Do => Effect::new(2, 0),
        Op::Label(_) => return Err(0),
        Op::Call(word) => match &words[word.index()] {
            word if matches!(word.body, Body::Steps(_)) => return Err(0),
            word => return Err(word.effect.map_or(0, |effect| effect.inputs)),
        },
        Op::Jump(_) | Op::Loop(..) | Op::Exit => Effect::new(0, 0),
    })
}

impl<'a> Writer<'a> {
    fn new(runtime: &'a Runtime, is_checked: bool) -> Self {
        let known_depth = is_checked.then_some(0);
        Self { runtime, lines: Vec::new(), span: None, known_depth }
    }

    fn add(&mut self, item: Item) {
        self.lines.push(Line { item, span: self.span, expansion: None });
    }

    fn emit(&mut self, inst: Inst) {
        self.add(Item::Inst(inst));
    }

    fn call(&mut self, routine: &str) {
        self.emit(inst!(Call, self.runtime.symbol(routine)));
    }

    fn check_depth(&mut self, effect: Result<Effect, u8>) {
        let Some(known) = self.known_depth else { return };
        let needed = effect.map_or_else(|needed| needed, |effect| effect.inputs);
        if needed > known {
            self.emit(inst!(Call, Symbol::StackCheck(needed)));
        }
        let left = known.saturating_sub(needed);
        self.known_depth = Some(effect.map_or(0, |effect| left.saturating_add(effect.outputs)));
    }

    fn step(&mut self, pool: &mut Pool, op: &Op) {
        match *op {
            Op::Literal(byte @ 0..=255) => {
                self.emit(inst!(Ld, Reg::A, byte));
                self.call("push_a");
            }
            Op::Literal(number) => self.push(inst!(Ld, Pair::Hl, number)),
            Op::Bytes(ref bytes) => self.push(inst!(Ld, Pair::Hl, pool.add(bytes.clone()))),
            Op::Token(id) => self.push(inst!(Ld, Pair::Hl, Symbol::Word(id, Convention::Memory))),
            Op::Primitive(primitive) => self.primitive(primitive),
            Op::Compare(comparison, truth) => {
                self.call(comparison_routine(comparison));
                if truth == Truth::One {
                    self.call("stack_negate");
                }
            }
            Op::Call(word) => self.emit(inst!(Call, Symbol::Word(word, Convention::Memory))),
            Op::Label(label) => self.add(Item::Label(Local(label.0))),
            Op::Jump(label) => self.add(Item::Jump(None, Local(label.0), Prefer::Short)),
            Op::JumpIfZero(label) => {
                self.call("pop_flag");
                self.add(Item::Jump(Some(Cond::Z), Local(label.0), Prefer::Short));
            }
            Op::Do => self.call("start_loop"),
            Op::Loop(body, rule) => {
                self.emit(inst!(Ld, Pair::Bc, 1));
                self.end_loop(Local(body.0), rule);
            }
            Op::PlusLoop(body, rule) => {
                self.call("pop_bc");
                self.end_loop(Local(body.0), rule);
            }
            Op::Exit => self.emit(inst!(Ret)),
        }
    }

    fn push(&mut self, load_hl: Inst) {
        self.emit(load_hl);
        self.call("push_hl");
    }

    fn end_loop(&mut self, body: Local, rule: LoopRule) {
        self.call(match rule {
            LoopRule::Crossing => "step_crossing",
            LoopRule::Signed => "step_signed",
            LoopRule::Difference => "step_difference",
        });
        self.add(Item::Jump(Some(Cond::C), body, Prefer::Short));
        self.emit(inst!(Pop, Pair::Hl));
        self.emit(inst!(Pop, Pair::Hl));
    }

    fn primitive(&mut self, primitive: Primitive) {
        match primitive {
            Primitive::ToReturn => {
                self.call("pop_hl");
                self.emit(inst!(Push, Pair::Hl));
            }
            Primitive::FromReturn => self.push(inst!(Pop, Pair::Hl)),
            Primitive::ReturnFetch => {
                self.emit(inst!(Pop, Pair::Hl));
                self.push(inst!(Push, Pair::Hl));
            }
            Primitive::ReturnDrop => self.emit(inst!(Pop, Pair::Hl)),
            Primitive::ReturnPointerFetch => {
                self.emit(inst!(Ld, Pair::Hl, 0));
                self.push(inst!(Add, Pair::Hl, Shape::Sp));
            }
            Primitive::ReturnPointerStore => {
                self.call("pop_hl");
                self.emit(inst!(Ld, Shape::Sp, Pair::Hl));
            }
            _ => self.call(primitive_routine(primitive)),
        }
    }
}
