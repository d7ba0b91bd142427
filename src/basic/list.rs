//! Writes one tokenised line as text.

use super::embedded::Language;
use super::escape::{write_escaped, write_numbered};
use super::keyword::Keyword;
use super::line::{Line, NUMBER_MARK, Token, control_len};
use super::number::Number;
use super::tokenise::decimal_or_hex;

/// The ROM's own reading of digits is often wrong in the last bits.
const ROUNDING: f64 = 1e-8;

/// The line as LIST would show it, with a newline. An `exact` one has an escape for each code
/// that could be read as anything else.
pub(super) fn list_line(line: &Line, exact: bool) -> String {
    let mut text = format!("{:4} ", line.number);
    let (mut in_heading, mut digits_start, mut is_binary) = (false, 0, false);
    for (place, token) in line.tokens() {
        match token {
            Token::Remark(codes) => write_remark(codes, &mut text),
            Token::Keyword(Keyword::Rem) if exact => text.push_str("\\{REM} "),
            _ if exact => {
                line.body[place.clone()].iter().for_each(|&code| write_numbered(code, &mut text))
            }
            Token::Keyword(keyword) => write_keyword(keyword, &mut text),
            Token::Value(_) if in_heading => {}
            Token::Value(value) => {
                let digits = String::from_utf8_lossy(&line.body[digits_start..place.start]);
                if !shown_value(&digits, is_binary).is_some_and(|shown| is_near(shown, value)) {
                    text.truncate(text.trim_end().len());
                    text.extend(["\\{=", &value.to_decimal(), "}"]);
                }
            }
            Token::Quoted(codes) => write_codes(codes, &mut text),
            Token::Control(_) => {}
            Token::Character(code) => write_escaped(code, &mut text),
        }
        match token {
            Token::Keyword(Keyword::DefFn) => in_heading = true,
            Token::Character(b'=') => in_heading = false,
            _ => {}
        }
        let is_exponent_sign = matches!(token, Token::Character(b'+' | b'-'))
            && matches!(
                line.body[digits_start..place.start].trim_ascii_start(),
                [b'0'..=b'9' | b'.', .., b'e' | b'E']
            );
        let in_number = matches!(token, Token::Character(code) if code.is_ascii_alphanumeric() || b". ".contains(&code));
        if !in_number && !is_exponent_sign {
            (digits_start, is_binary) = (place.end, token == Token::Keyword(Keyword::Bin));
        }
    }
    if !line.tokens().any(|(_, token)| matches!(token, Token::Remark(_) | Token::Quoted(_))) {
        text.truncate(text.trim_end().len());
    }
    text.push('\n');
    text
}

/// Whether two lines differ only in what the ROM passes over and in how they were rounded.
pub(super) fn means_the_same(line: &Line, other: &Line) -> bool {
    fn significant(line: &Line) -> Vec<Token<'_>> {
        let mut in_heading = false;
        let tokens = line.tokens().filter_map(|(_, token)| {
            in_heading = token == Token::Keyword(Keyword::DefFn)
                || in_heading && token != Token::Character(b'=');
            match token {
                Token::Control(_) | Token::Character(b' ') | Token::Remark(_) => None,
                Token::Value(_) if in_heading => Some(Token::Value(Number::default())),
                _ => Some(token),
            }
        });
        tokens.collect()
    }
    let (ours, theirs) = (significant(line), significant(other));
    ours.len() == theirs.len()
        && ours.iter().zip(&theirs).all(|pair| match pair {
            (Token::Value(a), Token::Value(b)) => a == b || is_near(a.to_f64(), *b),
            (a, b) => a == b,
        })
}

/// The source in a remark, from its `!` or `#`. Machine code kept in a REM may begin with
/// either byte, so a remark with other controls than colours is not source.
pub(super) fn embedded_source(remark: &[u8]) -> Option<Vec<u8>> {
    let (mut source, mut at) = (Vec::new(), 0);
    let mut quotes = Quotes::default();
    while let Some(&code) = remark.get(at) {
        let skipped = if code == NUMBER_MARK { Some(6) } else { control_len(code) };
        match skipped {
            Some(len) if !quotes.is_open() => at += len,
            None if code < b' ' && code != b'\t' && !quotes.is_open() => return None,
            _ => {
                source.push(code);
                quotes.see(source.trim_ascii_start());
                at += 1;
            }
        }
    }
    let source = source.trim_ascii_start();
    Language::marked_by(source).map(|_| source.to_vec())
}

/// Follows the strings of assembly or Forth source.
#[derive(Default)]
struct Quotes {
    open: Option<u8>,
    in_comment: bool,
}

impl Quotes {
    fn is_open(&self) -> bool {
        self.open.is_some()
    }

    /// Takes account of the last code of `source`, which begins with its marker.
    fn see(&mut self, source: &[u8]) {
        match (source, self.open) {
            ([b'!', .., b'!'], _) => *self = Self::default(),
            ([.., last], Some(quote)) if *last == quote => self.open = None,
            (_, Some(_)) => {}
            ([b'#', .., b'.', b'"'], _) => self.open = Some(b'"'),
            ([b'!', .., b';'], _) => self.in_comment = true,
            ([b'!', .., b'a' | b'A', b'f' | b'F', b'\''], _) => {}
            ([b'!', .., quote @ (b'"' | b'\'')], _) if !self.in_comment => self.open = Some(*quote),
            _ => {}
        }
    }
}

/// In source, keywords outside strings are spelt out, as a compiler wants them.
fn write_remark(remark: &[u8], text: &mut String) {
    let Some(source) = embedded_source(remark) else {
        // So that it does not read back as source.
        let disguised = remark.iter().take_while(|&&code| code == b' ').count();
        let (lead, rest) = match Language::marked_by(&remark[disguised..]) {
            Some(_) => remark.split_at(disguised + 1),
            None => remark.split_at(0),
        };
        lead.iter().for_each(|&code| write_numbered(code, text));
        return write_codes(rest, text);
    };
    let mut quotes = Quotes::default();
    for (at, &code) in source.iter().enumerate() {
        match Keyword::from_code(code).filter(|_| !quotes.is_open()) {
            Some(keyword) => write_source_keyword(keyword, &source[at + 1..], text),
            None if code == b'\t' && !quotes.is_open() => text.push(' '),
            None => write_escaped(code, text),
        }
        quotes.see(&source[..=at]);
    }
}

/// Forth words such as `AND` and `<=` end where their token does; in assembly it is harmless.
fn write_source_keyword(keyword: Keyword, after: &[u8], text: &mut String) {
    let joins = |last: char| last.is_ascii_alphanumeric();
    if keyword.has_leading_space() && !text.ends_with(' ')
        || !keyword.is_comparison() && text.ends_with(joins)
    {
        text.push(' ');
    }
    text.push_str(keyword.text());
    let next_joins =
        !keyword.is_comparison() && after.first().is_some_and(u8::is_ascii_alphanumeric);
    if (keyword.has_trailing_space() || next_joins)
        && after.first().is_some_and(|&next| next != b' ')
    {
        text.push(' ');
    }
}

fn write_keyword(keyword: Keyword, text: &mut String) {
    let ends_word =
        text.ends_with(|last: char| last.is_ascii_alphanumeric() || "\"$".contains(last));
    if (keyword.has_leading_space() || ends_word && !keyword.is_comparison())
        && !text.ends_with(' ')
    {
        text.push(' ');
    }
    text.push_str(keyword.text());
    if keyword.has_trailing_space() {
        text.push(' ');
    }
}

fn write_codes(codes: &[u8], text: &mut String) {
    let mut arguments = 0;
    for &code in codes {
        if arguments > 0 && code != b'"' {
            arguments -= 1;
            write_numbered(code, text);
        } else {
            arguments = control_len(code).map_or(0, |len| len - 1);
            write_escaped(code, text);
        }
    }
}

fn shown_value(digits: &str, is_binary: bool) -> Option<f64> {
    let digits = digits.replace(' ', "");
    if is_binary {
        return u16::from_str_radix(&format!("0{digits}"), 2).ok().map(f64::from);
    }
    let (len, value) = decimal_or_hex(&digits);
    value.filter(|_| len == digits.len())
}

fn is_near(shown: f64, hidden: Number) -> bool {
    (shown - hidden.to_f64()).abs() <= shown.abs() * ROUNDING
}
