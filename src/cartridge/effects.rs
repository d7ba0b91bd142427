//! What each statement reads and writes, judged from its text.

use std::collections::BTreeSet;
use std::fmt;

use super::program::Program;
use super::statement::{Invocation, Statement, plain_number};
use crate::basic::sysvars::{FRAMES, KSTATE, LAST_K, SEED};
use crate::basic::{Keyword, Language, Token, Value, Variable};
use crate::image::Location;
use crate::source::Sources;
use crate::z80::Address;

/// Something that holds a value from one statement to another.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Name {
    Number(String),
    Text(char),
    Array(char),
    /// All that POKE and machine code can change.
    Memory,
    /// Where RND has got to.
    Seed,
    /// Where READ has got to.
    Data,
    /// Forth's stacks and dictionary.
    Forth,
    /// The keyboard, the clock, ports, tapes and the screen.
    World,
}

impl Name {
    pub fn of(variable: &Variable) -> Self {
        let letter = variable.name.chars().next().unwrap_or_default();
        match variable.value {
            Value::Number(_) => Self::Number(variable.name.clone()),
            Value::Text(_) | Value::Characters { .. } => Self::Text(letter),
            Value::Numbers { .. } => Self::Array(letter),
        }
    }

    /// What a PEEK of `address` reads; nothing that can change, in the ROM.
    pub fn of_byte(address: Address) -> Option<Self> {
        let is_in = |start: Address, len: u16| (start..start + len).contains(&address);
        if Location::from(address).ram_bank().is_none() {
            None
        } else if (KSTATE..=LAST_K).contains(&address) || is_in(FRAMES, 3) {
            Some(Self::World)
        } else {
            Some(if is_in(SEED, 2) { Self::Seed } else { Self::Memory })
        }
    }

    /// `word` as Forth's GET and BASIC's VAL would take it.
    fn spelt(word: &str) -> Self {
        let word = word.to_ascii_lowercase();
        match word.as_bytes() {
            [letter, b'$'] => Self::Text(char::from(*letter)),
            _ => Self::Number(word),
        }
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(name) => write!(f, "`{name}`"),
            Self::Text(letter) => write!(f, "`{letter}$`"),
            Self::Array(letter) => write!(f, "`{letter}()`"),
            Self::Memory => f.write_str("the memory that it PEEKs"),
            Self::Seed => f.write_str("RND"),
            Self::Data => f.write_str("READ"),
            Self::Forth => f.write_str("Forth's stack"),
            Self::World => f.write_str("the keyboard or the clock"),
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Effects {
    pub reads: BTreeSet<Name>,
    pub writes: BTreeSet<Name>,
    /// It has a VAL of a computed string, which could read any variable.
    pub reads_any: bool,
}

/// The effects of each of the program's statements.
pub(super) fn effects_of(program: &Program, sources: &Sources) -> Vec<Effects> {
    let mut all: Vec<_> = program.statements.iter().map(Effects::of).collect();
    let reads_of = |all: &[Effects], command| -> Vec<Name> {
        let statements = program.statements.iter().zip(all);
        let found = statements.filter(|(statement, _)| statement.command() == Some(command));
        found.flat_map(|(_, effects)| effects.reads.iter().cloned()).collect()
    };
    let (functions, data) = (reads_of(&all, Keyword::DefFn), reads_of(&all, Keyword::Data));
    let forth = Effects::of_forth(program, sources);
    for (statement, effects) in program.statements.iter().zip(&mut all) {
        match statement.command() {
            Some(Keyword::DefFn | Keyword::Data) => {
                *effects = Effects { reads_any: effects.reads_any, ..Effects::default() }
            }
            Some(Keyword::Read) => effects.reads.extend(data.iter().chain(&functions).cloned()),
            _ if statement.has(Keyword::Fn) => effects.reads.extend(functions.iter().cloned()),
            _ => {}
        }
        if statement.invocation() == Some(Invocation::Forth) {
            effects.reads.extend(forth.reads.iter().cloned());
            effects.writes.extend(forth.writes.iter().cloned());
        }
        if effects.reads.contains(&Name::Seed) {
            effects.writes.insert(Name::Seed);
        }
    }
    all
}

impl Effects {
    fn of(statement: &Statement) -> Self {
        use Keyword::{
            Data, Dim, For, Input, Let, Load, Merge, Next, Poke, Randomize, Read, Restore, Verify,
        };
        let tokens: Vec<_> = statement.tokens().collect();
        let mut effects = Self::default();
        let command = statement.command();
        for (index, (name, depth)) in names(&tokens).into_iter().enumerate() {
            let is_target = match command {
                Some(Let | For | Next | Dim) => index == 0,
                Some(Read | Input) => depth == 0,
                Some(Load) => statement.has(Data),
                _ => false,
            };
            let is_sliced = matches!(tokens[..], [_, _, _, Token::Character(b'('), ..]);
            let is_part =
                matches!(name, Name::Array(_)) || matches!(name, Name::Text(_)) && is_sliced;
            if !is_target || command == Some(Next) || is_part && command != Some(Dim) {
                effects.reads.insert(name.clone());
            }
            effects.writes.extend(is_target.then_some(name));
        }
        (0..tokens.len()).for_each(|at| effects.add_function(&tokens[at..]));
        let (reads, writes): (&[Name], &[Name]) = match command {
            Some(Input | Verify) => (&[Name::World], &[]),
            Some(Load | Merge) => (&[Name::World], &[Name::Memory]),
            Some(Poke) => (&[Name::Memory], &[Name::Memory]),
            Some(Read) => (&[Name::Data], &[Name::Data]),
            Some(Restore) => (&[], &[Name::Data]),
            Some(Randomize) if tokens.len() == 1 || statement.argument() == Some(0) => {
                (&[Name::World], &[Name::Seed])
            }
            Some(Randomize) => (&[], &[Name::Seed]),
            _ => (&[], &[]),
        };
        effects.reads.extend(reads.iter().cloned());
        effects.writes.extend(writes.iter().cloned());
        effects
    }

    /// Adds what the function at the start of `tokens` does, if there is one.
    fn add_function(&mut self, tokens: &[Token<'_>]) {
        use Keyword::{Attr, In, Inkey, Peek, Point, Rnd, Screen, Usr, Val, ValString};
        let [Token::Keyword(function), operand @ ..] = tokens else { return };
        match (function, operand.first()) {
            (Inkey | In | Screen | Attr | Point, _) => self.reads.extend([Name::World]),
            (Rnd, _) => self.reads.extend([Name::Seed]),
            (Peek, _) => {
                // PEEK binds tighter than any operator, so the first number is its address.
                let end = operand
                    .iter()
                    .position(|token| matches!(token, Token::Value(_) | Token::Quoted(_)));
                let address = end.and_then(|end| plain_number(&operand[..=end]));
                self.reads.extend(
                    address.map_or(Some(Name::Memory), |address| Name::of_byte(Address(address))),
                );
            }
            (Usr, Some(Token::Quoted(_))) => {}
            (Usr, _) => {
                self.reads.insert(Name::Memory);
                self.writes.insert(Name::Memory);
            }
            (Val | ValString, Some(Token::Quoted([_, inside @ .., _]))) => {
                let line = crate::basic::Line::new(0).codes(inside);
                let tokens: Vec<_> = line.tokens().map(|(_, token)| token).collect();
                self.reads.extend(names(&tokens).into_iter().map(|(name, _)| name));
                (0..tokens.len()).for_each(|at| self.add_function(&tokens[at..]));
            }
            (Val | ValString, _) => self.reads_any = true,
            _ => {}
        }
    }

    /// Any block may call a word of any other, so they all have the effects of all.
    fn of_forth(program: &Program, sources: &Sources) -> Self {
        let state = BTreeSet::from([Name::Forth, Name::Memory]);
        let mut effects = Self { reads: state.clone(), writes: state, reads_any: false };
        let texts = program.statements.iter().filter_map(|statement| statement.embedded);
        let texts = texts.filter(|source| source.language == Language::Forth);
        let words: Vec<_> =
            texts.flat_map(|source| sources.text(source.text).split_whitespace()).collect();
        for pair in words.windows(2) {
            let name = || Name::spelt(pair[1].trim_end_matches(';'));
            effects.reads.extend(matches!(pair[0], "GET" | "COPY" | "PUT").then(name));
            effects.writes.extend(matches!(pair[0], "PUT" | "COPY").then(name));
        }
        effects
    }
}

/// The variables named in `tokens`, each with the number of brackets round it.
fn names(tokens: &[Token<'_>]) -> Vec<(Name, usize)> {
    let character = |token: &Token<'_>| match *token {
        Token::Character(code) if code.is_ascii_alphanumeric() || b". ".contains(&code) => {
            Some(char::from(code.to_ascii_lowercase()))
        }
        _ => None,
    };
    let (mut names, mut depth, mut at) = (Vec::new(), 0usize, 0);
    while at < tokens.len() {
        let run: String = tokens[at..].iter().map_while(character).collect();
        let is_function =
            at > 0 && matches!(tokens[at - 1], Token::Keyword(Keyword::Fn | Keyword::DefFn));
        match tokens[at] {
            Token::Character(b'(') => depth += 1,
            Token::Character(b')') => depth = depth.saturating_sub(1),
            _ => {}
        }
        at += run.len().max(1);
        let word = run.replace(' ', "");
        let Some(letter) =
            word.chars().next().filter(|first| first.is_ascii_lowercase() && !is_function)
        else {
            continue;
        };
        let name = match tokens.get(at) {
            Some(Token::Character(b'$')) => Name::Text(letter),
            Some(Token::Character(b'(')) => Name::Array(letter),
            _ => Name::Number(word),
        };
        names.push((name, depth));
    }
    names
}
