//! Reads tokens as terms. Whether an operand or an operator is due decides what a token means
//! (`%101` or `a % 101`), and lets every syntax error be named at its token.

use smallvec::SmallVec;

use super::Calculator;
use super::grammar::Term;
use super::node::Node;
use crate::asm::dialect::{
    Binary, CONVENTIONAL, EXPECTATIONS, Operator, Query, Unary, Word, power,
};
use crate::asm::errors::{Fallible, bad_expression, quote};
use crate::asm::limits;
use crate::asm::text::{Kind, Statement, Token};
use crate::basic;
use crate::source::{Diagnostic, Span};

/// The last subscript of `a$(n TO)`.
pub const TO_THE_END: f64 = f64::INFINITY;

/// Which operators and operands there are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Syntax {
    Plain,
    /// The target of a jump, where `1b` may be a label.
    Target,
    /// µSource's text as other assemblers read it.
    Conventional,
    Expectation,
}

/// What a bracket does with the values in it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Purpose {
    Group,
    /// Takes as many as the node has operands.
    Apply(Node),
    Slice,
    Element(u8),
    List,
}

/// Something that still waits for its end.
#[derive(Clone, Copy, Debug)]
enum Open {
    Prefix(u8),
    Question,
    Bracket { span: Span, closer: Kind, purpose: Purpose, values: u32 },
}

pub struct Scanner<'s, 'a> {
    pub calculator: &'s mut Calculator<'a>,
    pub statement: &'s Statement,
    pub tokens: &'s [Token],
    /// The next token.
    pub at: usize,
    pub syntax: Syntax,
    /// Whether it has something that other assemblers lack, so that only one reading exists.
    pub is_basic_only: bool,
    has_contested_operator: bool,
    wants_operand: bool,
    open: SmallVec<[Open; 8]>,
}

/// Fills the calculator's `terms`, and says whether they have another reading to compare.
pub fn scan(
    calculator: &mut Calculator<'_>,
    statement: &Statement,
    tokens: &[Token],
    syntax: Syntax,
) -> Fallible<bool> {
    calculator.terms.clear();
    let mut scanner = Scanner {
        calculator,
        statement,
        tokens,
        at: 0,
        syntax,
        is_basic_only: false,
        has_contested_operator: false,
        wants_operand: true,
        open: SmallVec::new(),
    };
    while let Some(token) = tokens.get(scanner.at) {
        scanner.at += 1;
        if scanner.wants_operand {
            scanner.operand(token)?
        } else {
            scanner.operator(token)?
        }
        if scanner.open.len() > limits::EXPRESSION_DEPTH {
            let message =
                format!("the expression is nested past the limit of {}", limits::EXPRESSION_DEPTH);
            return Err(bad_expression(statement.span_of(token), message));
        }
    }
    scanner.finish()?;
    Ok(scanner.has_contested_operator
        && !scanner.is_basic_only
        && scanner.calculator.compares_readings)
}

impl Scanner<'_, '_> {
    pub fn peek(&self) -> Option<&Token> {
        self.tokens.get(self.at)
    }

    pub fn is_word(&self, token: &Token, word: &str) -> bool {
        token.kind == Kind::Word && self.statement.text_of(token).eq_ignore_ascii_case(word)
    }

    /// The token's meanings in this syntax.
    pub fn word(&self, token: &Token) -> Word {
        let mut word = *self.calculator.names.word(token.name);
        let overrides = match self.syntax {
            Syntax::Conventional => CONVENTIONAL,
            Syntax::Expectation => EXPECTATIONS,
            Syntax::Plain | Syntax::Target => return word,
        };
        let text = self.statement.text_of(token);
        let spelt = overrides.iter().filter(|(spelling, _)| spelling.eq_ignore_ascii_case(text));
        spelt.for_each(|&(_, operator)| word.add_operator(operator));
        word
    }

    pub fn atom(&mut self, node: Node) {
        self.calculator.terms.push(Term::Atom(node));
        self.wants_operand = false;
    }

    pub fn prefix(&mut self, node: Node, power: u8) {
        self.has_contested_operator |= node == Node::Unary(Unary::Not);
        self.calculator.terms.push(Term::Prefix(node, power));
        self.open.push(Open::Prefix(power));
    }

    pub fn open_bracket(&mut self, token: &Token, purpose: Purpose) {
        let closer = match token.kind {
            Kind::OpenSquare => Kind::CloseSquare,
            Kind::OpenCurly => Kind::CloseCurly,
            _ => Kind::Close,
        };
        self.push_operator(if purpose == Purpose::Slice { Term::Subscript } else { Term::Open });
        let span = self.statement.span_of(token);
        self.open.push(Open::Bracket { span, closer, purpose, values: 1 });
    }

    /// Supplies the subscript that `(TO n)` or `(n TO)` leaves out; false if `token` is neither.
    pub fn omitted_subscript(&mut self, token: &Token) -> Fallible<bool> {
        let Some(&Open::Bracket { purpose: Purpose::Slice, values, .. }) = self.open.last() else {
            return Ok(false);
        };
        let subscript = match (self.calculator.terms.last(), values) {
            (Some(Term::Subscript), 1) if self.is_word(token, "to") => 1.0,
            (Some(Term::Comma), 2) if token.kind == Kind::Close => TO_THE_END,
            _ => return Ok(false),
        };
        self.atom(Node::Number(subscript));
        self.operator(token).map(|()| true)
    }

    fn operator(&mut self, token: &Token) -> Fallible {
        let word = self.word(token);
        if let Some((binary, power)) = word.infix {
            self.has_contested_operator |= matches!(
                binary,
                Binary::Divide | Binary::Power | Binary::BasicAnd | Binary::BasicOr
            );
            self.is_basic_only |= binary == Binary::Power && self.statement.text_of(token) != "^";
            self.end_prefixes(power);
            self.push_operator(Term::Infix(Node::Binary(binary), power));
            return Ok(());
        }
        let after_text = matches!(
            self.calculator.terms.last(),
            Some(Term::Atom(Node::Text(_)) | Term::Close(_))
        );
        if token.kind == Kind::Open && after_text && self.calculator.rules.lexical.string_names {
            self.open_bracket(token, Purpose::Slice);
            return Ok(());
        }
        if word.prefix == Some(Operator::Query(Query::Choice)) {
            self.end_prefixes(power::CHOICE);
            self.open.push(Open::Question);
            self.push_operator(Term::Question);
            return Ok(());
        }
        self.punctuation(token)
    }

    fn punctuation(&mut self, token: &Token) -> Fallible {
        while matches!(self.open.last(), Some(Open::Prefix(_))) {
            self.open.pop();
        }
        let is_to = self.is_word(token, "to");
        match self.open.last_mut() {
            Some(open @ Open::Question) if token.kind == Kind::Colon => {
                *open = Open::Prefix(power::CHOICE);
                self.push_operator(Term::Colon);
            }
            Some(&mut Open::Bracket { span, closer, purpose, values }) if token.kind == closer => {
                self.open.pop();
                let node = closing_node(purpose, values, span)?;
                self.calculator.terms.push(Term::Close(node));
            }
            Some(Open::Bracket { purpose: Purpose::Slice, values: values @ 1, .. }) if is_to => {
                *values += 1;
                self.push_operator(Term::Comma);
            }
            Some(Open::Bracket { purpose, values, .. })
                if token.kind == Kind::Comma
                    && !matches!(purpose, Purpose::Group | Purpose::Slice) =>
            {
                *values += 1;
                self.push_operator(Term::Comma);
            }
            _ => return Err(self.unexpected(token, "an operator")),
        }
        Ok(())
    }

    fn push_operator(&mut self, term: Term) {
        self.calculator.terms.push(term);
        self.wants_operand = true;
    }

    fn end_prefixes(&mut self, power: u8) {
        while matches!(self.open.last(), Some(&Open::Prefix(open)) if open > power) {
            self.open.pop();
        }
    }

    fn finish(&self) -> Fallible {
        let Some(last) = self.tokens.last() else {
            return Err(bad_expression(self.statement.span(&[]), "a value is missing"));
        };
        if self.wants_operand {
            let message = format!("a value must follow {}", quote(self.statement.text_of(last)));
            return Err(bad_expression(self.statement.span_of(last), message));
        }
        match self.open.iter().rfind(|open| !matches!(open, Open::Prefix(_))) {
            Some(&Open::Bracket { span, .. }) => {
                Err(bad_expression(span, "this bracket is never closed"))
            }
            Some(_) => Err(bad_expression(self.statement.span(self.tokens), "the `?` has no `:`")),
            None => Ok(()),
        }
    }

    #[cold]
    pub fn unexpected(&self, token: &Token, wanted: &str) -> Diagnostic {
        match token.kind {
            Kind::Close if !self.wants_operand => {
                bad_expression(self.statement.span_of(token), "this `)` closes nothing")
            }
            _ => self.calculator.unexpected(self.statement, token, wanted),
        }
    }
}

impl Calculator<'_> {
    /// The error for a token that is out of place, naming any dialect in which it is not.
    #[cold]
    pub fn unexpected(&self, statement: &Statement, token: &Token, wanted: &str) -> Diagnostic {
        let (text, span) = (statement.text_of(token), statement.span_of(token));
        let first = text.chars().next().unwrap_or(' ');
        let error = match token.kind {
            Kind::OpenText if self.in_rem => {
                let note = "in a REM line a `!` ends the statement, even in a string: use DEFB 33";
                return bad_expression(span, "this string has no closing quote").with_note(note);
            }
            Kind::OpenText => return bad_expression(span, "this string has no closing quote"),
            Kind::OpenComment => return bad_expression(span, "this comment has no `*/`"),
            Kind::Stray if "‘’‚“”„‐‑‒–—−".contains(first) => {
                return bad_expression(span, basic::lacks(first));
            }
            Kind::Stray if !first.is_ascii_graphic() => bad_expression(
                span,
                format!("`{text}` (U+{:04X}) cannot be used here", u32::from(first)),
            ),
            _ => bad_expression(span, format!("expected {wanted}, found {}", quote(text))),
        };
        let lower = text.to_ascii_lowercase();
        let (before, after) = statement.text.split_at(token.start as usize);
        let is_comment = after.starts_with("//")
            || after.starts_with("/*")
            || before.ends_with('/') && after.starts_with(['/', '*']);
        let what = if is_comment { "this kind of comment".into() } else { quote(text) };
        let advice = self.rules.elsewhere(&what, |other| match token.kind {
            _ if is_comment => other.lexical.c_comments,
            Kind::Colon => other.lexical.separator == Some(b':'),
            Kind::OpenSquare => other.instructions.square_brackets,
            Kind::OpenCurly | Kind::Dollar => other.has_devices,
            _ if text == "@" => other.lexical.name_sigils.contains(&b'@'),
            _ if text == "##" => other.macros.paste == Some(text),
            _ if self.names.word(token.name).infix.is_some() => false,
            _ => other.operators.iter().any(|(spelling, _)| *spelling == lower),
        });
        advice.into_iter().fold(error, Diagnostic::with_help)
    }
}

fn closing_node(purpose: Purpose, values: u32, span: Span) -> Fallible<Option<Node>> {
    Ok(Some(match purpose {
        Purpose::Group => return Ok(None),
        Purpose::Apply(node) if node.operands() == values as usize => node,
        Purpose::Apply(node) => {
            let message = format!("these brackets need {} values, not {values}", node.operands());
            return Err(bad_expression(span, message));
        }
        Purpose::Slice => Node::Slice(values),
        Purpose::Element(letter) => Node::Element { letter, subscripts: values },
        Purpose::List => Node::List(values),
    }))
}
