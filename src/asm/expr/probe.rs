//! The expressions of EXPECT: what they can name besides symbols, and how they become
//! [`Probe`]s, with every part that is known at build time worked out.

use super::arithmetic::whole;
use super::evaluate::{Lookup, Outcome, Reading, Stuck, Value};
use super::grammar::Term;
use super::node::{Expr, Live, Node};
use super::scan::{Scanner, Syntax};
use super::{Calculator, System};
use crate::asm::dialect::{Binary, Function, Unary, power};
use crate::asm::errors::{bad_expression, quote};
use crate::asm::limits;
use crate::asm::options::Dialect;
use crate::asm::output::{Area, Output};
use crate::asm::symbols::{Declaration, Scope, State, Symbols};
use crate::asm::text::{Kind, Lexer, Names, Statement, Token};
use crate::image::{BinaryOp, Flag, Model, Probe, Register, Symbol, UnaryOp};
use crate::source::{Diagnostic, Sources, Span};

#[rustfmt::skip]
const REGISTERS: &[(&str, Register)] = {
    use Register::*;
    &[
        ("a", A), ("f", F), ("b", B), ("c", C), ("d", D), ("e", E), ("h", H), ("l", L), ("i", I),
        ("r", R), ("ixh", Ixh), ("ixl", Ixl), ("iyh", Iyh), ("iyl", Iyl), ("af", Af), ("bc", Bc),
        ("de", De), ("hl", Hl), ("ix", Ix), ("iy", Iy), ("sp", Sp), ("pc", Pc), ("af'", AfAlt),
        ("bc'", BcAlt), ("de'", DeAlt), ("hl'", HlAlt),
    ]
};

/// Each name, its flag, and whether it is true when that is set.
#[rustfmt::skip]
const FLAGS: &[(&str, Flag, bool)] = {
    use Flag::*;
    &[
        ("carry", Carry, true), ("cf", Carry, true), ("nc", Carry, false),
        ("zero", Zero, true), ("zf", Zero, true), ("z", Zero, true), ("nz", Zero, false),
        ("sign", Sign, true), ("sf", Sign, true), ("m", Sign, true), ("p", Sign, false),
        ("parity", ParityOverflow, true), ("overflow", ParityOverflow, true),
        ("pf", ParityOverflow, true), ("pe", ParityOverflow, true), ("po", ParityOverflow, false),
        ("halfcarry", HalfCarry, true), ("hf", HalfCarry, true),
        ("subtract", Subtract, true), ("nf", Subtract, true),
    ]
};

fn register(text: &str) -> Option<Register> {
    REGISTERS.iter().find(|(name, _)| name.eq_ignore_ascii_case(text)).map(|&(_, found)| found)
}

fn is_byte_wide(register: Register) -> bool {
    (register as u8) < Register::Af as u8
}

impl Scanner<'_, '_> {
    /// Takes `token` as something that the machine knows, unless it is not or a symbol hides it.
    pub(super) fn live_operand(&mut self, token: &Token) -> bool {
        let text = self.statement.text_of(token).to_ascii_lowercase();
        let flag = FLAGS.iter().find(|(name, ..)| *name == text);
        let live = match (register(&text), flag, text.as_str()) {
            (Some(register), ..) => Live::Register(register),
            (_, Some(&(_, flag, is_set)), _) => Live::Flag { flag, is_set },
            (.., "output") => Live::Output,
            (.., "tstates") => Live::TStates,
            _ => return false,
        };
        let is_reserved = self.word(token).register.is_some();
        if !is_reserved && self.calculator.exists(token.name) {
            return false;
        }
        self.atom(Node::Live(live));
        true
    }

    /// Whether the bracket just read is memory, as in an instruction: it holds one name, or
    /// an indexed address, or a sum that is one whole side of a comparison.
    pub(super) fn brackets_mean_memory(&self) -> bool {
        let rest = &self.tokens[self.at..];
        let Some(len @ 1..) = rest.iter().position(|token| token.kind == Kind::Close) else {
            return false;
        };
        let is_address_part = |token: &Token| match (token.kind, self.statement.text_of(token)) {
            (Kind::Word, text) => {
                !register(text).is_some_and(is_byte_wide) && self.word(token).infix.is_none()
            }
            (Kind::Operator, "&" | "%") => *token == rest[0],
            (Kind::Operator, text) => matches!(text, "+" | "-" | "*"),
            (kind, _) => matches!(kind, Kind::Number | Kind::Dollar),
        };
        let is_argument =
            matches!(self.calculator.terms.last(), Some(Term::Prefix(_, power::FUNCTION)));
        if is_argument || !rest[..len].iter().all(is_address_part) {
            return false;
        }
        let is_indexed = self.is_word(&rest[0], "ix") || self.is_word(&rest[0], "iy");
        let is_lone_name = len == 1 && rest[0].kind == Kind::Word;
        let before = self.at.checked_sub(2).map(|index| &self.tokens[index]);
        let is_loose =
            |token| self.word(token).infix.is_none_or(|(_, power)| power <= power::CLAIM);
        is_indexed || is_lone_name || before.into_iter().chain(rest.get(len + 1)).all(is_loose)
    }
}

/// Reads the text at `span` as an EXPECT would, knowing the names in `symbols`.
pub fn probe(sources: &Sources, span: Span, symbols: &[Symbol]) -> Result<Probe, Diagnostic> {
    let rules = Dialect::Usource.rules();
    let (scope, system) =
        (Scope::new(&rules.labels, false), System::new(None, Model::default(), Vec::new()));
    let mut calculator =
        Calculator::new(rules, Names::new(rules), Symbols::default(), scope, system);
    for symbol in symbols.iter().rev() {
        let spelling = calculator.names.intern(&symbol.name);
        let declaration = Declaration {
            state: State::Known(symbol.value.into()),
            spelling,
            ..Declaration::default()
        };
        calculator.symbols.declare(calculator.names.key(spelling), declaration);
    }
    let mut statement = Statement::default();
    statement.set_text(sources.text(span), span.start);
    statement.lex(Lexer { rules: &rules.lexical, in_rem: false }, &mut calculator.names);
    let expr = calculator.parse(&statement, &statement.tokens, Syntax::Expectation)?;
    calculator.probe(expr, &Output::new(Area::default())).map_err(|stuck| {
        let mut used = calculator.arena.nodes(expr).iter().filter_map(|node| node.symbol());
        let span = used
            .find(|&(key, _)| !calculator.symbols.is_declared(key))
            .map_or(span, |(_, span)| span);
        match stuck {
            Stuck::Fault(error) => error,
            _ => bad_expression(span, format!("{} is not declared", quote(sources.text(span)))),
        }
    })
}

/// A value on the way to a probe.
enum Part {
    Known(Outcome),
    Live(Probe),
}

impl Calculator<'_> {
    fn probe(&mut self, expr: Expr, output: &Output) -> Result<Probe, Stuck> {
        let reading = self.reading(expr, Lookup::Wait, output);
        let mut stack: Vec<Part> = Vec::new();
        let mut size = 0;
        for index in expr.start..expr.end {
            let node = self.arena.nodes[index as usize];
            let operands = stack.split_off(stack.len() - node.operands());
            let reads_machine = matches!(
                node,
                Node::Live(_)
                    | Node::Function(Function::Peek | Function::PeekWord | Function::Bytes)
            );
            let known: Option<Vec<Outcome>> = operands.iter().map(Part::known).collect();
            // A comparison is kept even between constants, so that a failure can show both.
            stack.push(match known.filter(|_| !reads_machine && !is_comparison(node)) {
                Some(known) => Part::Known(self.apply(node, &known, reading)),
                None => {
                    size += usize::from(node.operands() > 0);
                    Part::Live(live(node, operands, reading)?)
                }
            });
            if size > limits::EXPRESSION_DEPTH {
                let limit = limits::EXPRESSION_DEPTH;
                return Err(
                    reading.refuse(format!("an EXPECT cannot pass the limit of {limit} operators"))
                );
            }
        }
        stack.pop().ok_or(Stuck::Reported)?.into_probe(false)
    }

    /// A probe that is true or false. Alone, `c` is the carry flag, as it is in a jump.
    pub fn claim(&mut self, expr: Expr, output: &Output) -> Result<Probe, Stuck> {
        match self.probe(expr, output)? {
            Probe::Register(Register::C) => Ok(Probe::Flag(Flag::Carry)),
            probe if is_text(&probe) => Err(Stuck::Fault(bad_expression(
                expr.span,
                "text is neither true nor false: compare it",
            ))),
            probe => Ok(probe),
        }
    }
}

impl Part {
    fn known(&self) -> Option<Outcome> {
        if let Self::Known(outcome) = self { Some(outcome.clone()) } else { None }
    }

    fn is_text(&self) -> bool {
        match self {
            Self::Known(value) => matches!(value, Ok(Value::Text { code: None, .. })),
            Self::Live(probe) => is_text(probe),
        }
    }

    /// A lone character is a number, unless it is beside text.
    fn into_probe(self, as_text: bool) -> Result<Probe, Stuck> {
        Ok(match self {
            Self::Live(probe) => probe,
            Self::Known(value) => match value? {
                Value::Number(number) => Probe::Number(whole(number)),
                Value::Text { code: Some(code), .. } if !as_text => Probe::Number(code.into()),
                Value::Text { bytes, .. } => Probe::Text(bytes.to_vec()),
            },
        })
    }
}

fn is_text(probe: &Probe) -> bool {
    matches!(probe, Probe::Text(_) | Probe::Bytes { .. } | Probe::List(_) | Probe::Output)
}

fn is_comparison(node: Node) -> bool {
    matches!(node, Node::Binary(operator) if operator.is_comparison())
}

fn live(node: Node, operands: Vec<Part>, reading: Reading<'_>) -> Result<Probe, Stuck> {
    let as_text = operands.iter().any(Part::is_text) || node == Node::Binary(Binary::Contains);
    let probes = operands.into_iter().map(|part| part.into_probe(as_text));
    let probes: Vec<Probe> = probes.collect::<Result<_, _>>()?;
    if as_text && !(is_comparison(node) && probes.iter().all(is_text)) {
        return Err(reading.refuse("text can only be compared with text"));
    }
    if let Node::List(_) = node {
        return Ok(Probe::List(probes));
    }
    let unavailable =
        || reading.refuse("this operator cannot be used on a value of the running machine");
    let with = |operator, a, b: i64| Probe::Binary(operator, a, Probe::Number(b).into());
    let mut probes = probes.into_iter().map(Box::new);
    Ok(match (node, probes.next(), probes.next()) {
        (Node::Live(Live::Register(register)), ..) => Probe::Register(register),
        (Node::Live(Live::Flag { flag, is_set: true }), ..) => Probe::Flag(flag),
        (Node::Live(Live::Flag { flag, .. }), ..) => {
            Probe::Unary(UnaryOp::Not, Probe::Flag(flag).into())
        }
        (Node::Live(Live::Output), ..) => Probe::Output,
        (Node::Live(Live::TStates), ..) => Probe::TStates,
        (Node::Function(Function::Peek), Some(address), _) => Probe::Byte(address),
        (Node::Function(Function::PeekWord), Some(address), _) => Probe::Word(address),
        (Node::Function(Function::Bytes), Some(start), Some(len)) => Probe::Bytes { start, len },
        (Node::Unary(Unary::Plus), Some(a), _) => *a,
        (Node::Unary(Unary::Negate), Some(a), _) => Probe::Unary(UnaryOp::Negate, a),
        (Node::Unary(Unary::Not), Some(a), _) => Probe::Unary(UnaryOp::Not, a),
        (Node::Unary(Unary::Complement), Some(a), _) => Probe::Unary(UnaryOp::Complement, a),
        (Node::Unary(Unary::Low), Some(a), _) => with(BinaryOp::BitAnd, a, 0xff),
        (Node::Unary(Unary::High), Some(a), _) => {
            with(BinaryOp::BitAnd, with(BinaryOp::ShiftRight, a, 8).into(), 0xff)
        }
        (Node::Binary(operator), Some(mut a), Some(mut b)) => {
            if matches!(operator, Binary::Equal | Binary::NotEqual) {
                fit_negative(&mut a, &b);
                fit_negative(&mut b, &a);
            }
            Probe::Binary(binary(operator).ok_or_else(unavailable)?, a, b)
        }
        _ => return Err(unavailable()),
    })
}

/// Makes `a = -1` mean `a = 255`, however many bits the dialect gave the -1.
fn fit_negative(constant: &mut Probe, other: &Probe) {
    let is_byte = match other {
        Probe::Register(register) => is_byte_wide(*register),
        Probe::Byte(_) => true,
        Probe::Word(_) => false,
        _ => return,
    };
    match constant {
        Probe::Number(value @ (-128..0 | 0xff80..=0xffff)) if is_byte => *value &= 0xff,
        Probe::Number(value @ -32768..0) if !is_byte => *value &= 0xffff,
        _ => {}
    }
}

fn binary(operator: Binary) -> Option<BinaryOp> {
    Some(match operator {
        Binary::Add => BinaryOp::Add,
        Binary::Subtract => BinaryOp::Subtract,
        Binary::Multiply => BinaryOp::Multiply,
        Binary::Divide | Binary::Quotient => BinaryOp::Divide,
        Binary::Remainder => BinaryOp::Remainder,
        Binary::ShiftLeft => BinaryOp::ShiftLeft,
        Binary::ShiftRight => BinaryOp::ShiftRight,
        Binary::BitAnd => BinaryOp::BitAnd,
        Binary::BitOr => BinaryOp::BitOr,
        Binary::BitXor => BinaryOp::BitXor,
        Binary::And => BinaryOp::And,
        Binary::Or => BinaryOp::Or,
        Binary::Equal => BinaryOp::Equal,
        Binary::NotEqual => BinaryOp::NotEqual,
        Binary::Less => BinaryOp::Less,
        Binary::LessOrEqual => BinaryOp::LessOrEqual,
        Binary::Greater => BinaryOp::Greater,
        Binary::GreaterOrEqual => BinaryOp::GreaterOrEqual,
        Binary::Contains => BinaryOp::Contains,
        _ => return None,
    })
}
