//! One BASIC statement, and the few things that the cartridge needs to recognise in it.

use crate::basic::{Embedded, Keyword, Line, Token};
use crate::source::Span;

/// What assigning to a reserved variable asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Invocation {
    Assemble,
    Forth,
    Loader,
    Debug,
}

impl Invocation {
    pub const ALL: [Self; 4] = [Self::Assemble, Self::Forth, Self::Loader, Self::Debug];

    pub fn variable(self) -> &'static str {
        match self {
            Self::Assemble => "assemble",
            Self::Forth => "forth",
            Self::Loader => "loader",
            Self::Debug => "debug",
        }
    }

    /// The start of a statement that assigns to its variable.
    pub fn assignment(self, line: u16) -> Line {
        Line::new(line).keyword(Keyword::Let).codes(self.variable()).codes("=")
    }
}

#[derive(Clone, Debug)]
pub(super) struct Statement {
    /// Its own tokens, under the number of its line.
    pub text: Line,
    pub starts_line: bool,
    pub span: Span,
    /// The source in it, if it is such a REM.
    pub embedded: Option<Embedded>,
}

impl Statement {
    pub fn line(&self) -> u16 {
        self.text.number
    }

    /// Its tokens, less those that the ROM passes over.
    pub fn tokens(&self) -> impl Iterator<Item = Token<'_>> {
        let tokens = self.text.tokens().map(|(_, token)| token);
        tokens.filter(|token| !matches!(token, Token::Control(_) | Token::Character(..=b' ')))
    }

    pub fn command(&self) -> Option<Keyword> {
        match self.tokens().next()? {
            Token::Keyword(keyword) => Some(keyword),
            _ => None,
        }
    }

    pub fn has(&self, keyword: Keyword) -> bool {
        self.tokens().any(|token| token == Token::Keyword(keyword))
    }

    /// Whether it does nothing.
    pub fn is_remark(&self) -> bool {
        matches!(self.tokens().next(), None | Some(Token::Keyword(Keyword::Rem)))
    }

    pub fn invocation(&self) -> Option<Invocation> {
        self.command().filter(|&command| command == Keyword::Let)?;
        let name = self.tokens().skip(1).map_while(|token| match token {
            Token::Character(code) if code != b'=' => Some(char::from(code.to_ascii_lowercase())),
            _ => None,
        });
        let name: String = name.collect();
        Invocation::ALL.into_iter().find(|invocation| invocation.variable() == name)
    }

    pub fn sets_ramtop(&self) -> bool {
        self.command() == Some(Keyword::Clear) && self.tokens().count() > 1
    }

    /// The tokens after the `=` of a LET.
    pub fn assigned(&self) -> &[u8] {
        let mut tokens = self.text.tokens();
        let sign = tokens.find(|(_, token)| *token == Token::Character(b'='));
        &self.text.body[sign.map_or(self.text.body.len(), |(place, _)| place.end)..]
    }

    /// The value of those, if it is plainly written.
    pub fn assigned_number(&self) -> Option<u16> {
        let after = self.tokens().skip_while(|token| *token != Token::Character(b'=')).skip(1);
        plain_number(&after.collect::<Vec<_>>())
    }

    /// The number after its command, if that is plainly written.
    pub fn argument(&self) -> Option<u16> {
        plain_number(&self.tokens().skip(1).collect::<Vec<_>>())
    }
}

/// The value of `tokens`, if they are a number or `VAL "digits"`, with no operator after.
pub(super) fn plain_number(tokens: &[Token<'_>]) -> Option<u16> {
    let is_digit = |token: &&Token<'_>| matches!(token, Token::Character(b'0'..=b'9'));
    let (value, after) = match &tokens[tokens.iter().take_while(is_digit).count()..] {
        [Token::Value(value), after @ ..] => (value.to_f64(), after),
        [Token::Keyword(Keyword::Val), Token::Quoted([_, digits @ .., _]), after @ ..] => {
            (std::str::from_utf8(digits).ok()?.parse().ok()?, after)
        }
        _ => return None,
    };
    let is_whole = matches!(after.first(), None | Some(Token::Character(b',' | b';')));
    (is_whole && (0.0..=65535.0).contains(&value)).then_some(value.round() as u16)
}
