//! Splits a listing's text into lines, gives numbers to those without, and reads the `#` lines
//! that say how a program was saved.

use super::embedded::Language;
use super::line::Line;
use super::tokenise::{CONTINUATION, line_label_at};
use crate::source::{Diagnostic, Diagnostics, SourceFile, Span};

const STEP: usize = 10;

/// A line of BASIC, not yet tokenised.
#[derive(Debug)]
pub(super) struct TextLine<'a> {
    pub number: u16,
    /// Whether the number is in the text.
    pub is_numbered: bool,
    pub labels: Vec<&'a str>,
    /// The whole line.
    pub span: Span,
    /// What follows the number and labels.
    pub statements: Span,
}

/// What the text holds.
#[derive(Debug, Default)]
pub(super) struct Numbered<'a> {
    pub lines: Vec<TextLine<'a>>,
    /// `#autostart LINE`
    pub start: Option<u16>,
    /// `#variable HEX`
    pub variables: Vec<u8>,
    /// `#verbatim`: the numbers may be any, in any order.
    is_verbatim: bool,
}

pub(super) fn number<'a>(file: &'a SourceFile, diagnostics: &mut Diagnostics) -> Numbered<'a> {
    let (mut numbered, mut labels) = (Numbered::default(), Vec::new());
    for span in joined_lines(file) {
        let text = file.slice(span);
        let read = match text.trim_start().strip_prefix('#') {
            Some(directive) => numbered.directive(directive),
            None => numbered.line(text, span, &mut labels),
        };
        diagnostics.extend(read.err().map(|message| Diagnostic::error(message).at(span)));
    }
    numbered.fill_gaps(file, diagnostics);
    if !numbered.is_verbatim {
        numbered.sort(diagnostics);
    }
    numbered
}

/// The text after any line number, if the line is a `REM !` or `REM #` and nothing else.
pub(super) fn is_source_line(statements: &str) -> bool {
    let text = statements.trim_start();
    text.get(..3).is_some_and(|word| word.eq_ignore_ascii_case("rem"))
        && Language::marked_by(text[3..].trim_start()).is_some()
}

/// Splits a line into its number's digits, which may be none, and the rest.
pub(super) fn split_number(line: &str) -> (&str, &str) {
    let line = line.trim_start();
    line.split_at(line.bytes().take_while(u8::is_ascii_digit).count())
}

fn joined_lines(file: &SourceFile) -> Vec<Span> {
    let (mut lines, mut at, mut is_continued) = (Vec::<Span>::new(), 0, false);
    for text in file.text().split_inclusive('\n') {
        let span = file.span().slice(at..at + text.trim_end_matches('\n').len());
        at += text.len();
        let (digits, rest) = split_number(text);
        // A remark may well end in a backslash; it must not swallow a line of the program.
        let stands_alone = is_source_line(rest)
            || !digits.is_empty() && super::word::command_at(rest.trim_start()).is_some();
        match lines.last_mut() {
            Some(last) if is_continued && !stands_alone => *last = last.to(span),
            _ => lines.push(span),
        }
        let backslashes = text.bytes().rev().skip(1).take_while(|&byte| byte == b'\\').count();
        is_continued = text.ends_with(CONTINUATION)
            && backslashes % 2 == 1
            && !is_source_line(rest)
            && !rest.starts_with('#');
    }
    lines
}

impl<'a> Numbered<'a> {
    /// Any other line that begins with `#` is a comment, as in zmakebas.
    fn directive(&mut self, text: &str) -> Result<(), String> {
        let mut words = text.split(';').next().unwrap_or_default().split(char::is_whitespace);
        let name = words.next();
        let mut words = words.filter(|word| !word.is_empty());
        match name {
            Some("autostart") => {
                let line = words.next().unwrap_or("0");
                self.start =
                    Some(line.parse().map_err(|_| format!("`{line}` is not a line number"))?);
            }
            Some("variable") => {
                for word in words {
                    let byte = u8::from_str_radix(word, 16);
                    self.variables
                        .push(byte.map_err(|_| format!("`{word}` is not a byte in hex"))?);
                }
            }
            Some("verbatim") => self.is_verbatim = true,
            _ => {}
        }
        Ok(())
    }

    fn line(&mut self, text: &'a str, span: Span, labels: &mut Vec<&'a str>) -> Result<(), String> {
        let (digits, mut rest) = split_number(text);
        if let Some(label) = line_label_at(rest.trim_start())
            && let Some(after) = rest.trim_start()[1 + label.len()..].strip_prefix(':')
        {
            labels.push(label);
            rest = after;
        }
        if digits.is_empty() && rest.trim().is_empty() {
            return Ok(());
        }
        let number = match digits.parse::<u16>() {
            _ if digits.is_empty() => 0,
            Ok(number) if number <= Line::LAST_NUMBER || self.is_verbatim => number,
            _ => return Err(format!("line number {digits} is past {}", Line::LAST_NUMBER)),
        };
        self.lines.push(TextLine {
            number,
            is_numbered: !digits.is_empty(),
            labels: std::mem::take(labels),
            span,
            statements: span.slice(text.len() - rest.len()..text.len()),
        });
        Ok(())
    }

    /// Numbers each run of unnumbered lines, in tens if they fit before the next numbered one.
    /// Where even ones do not fit, lines of assembly and Forth share the number before them.
    fn fill_gaps(&mut self, file: &SourceFile, diagnostics: &mut Diagnostics) {
        let mut at = 0;
        while at < self.lines.len() {
            let run = self.lines[at..].iter().take_while(|line| !line.is_numbered).count();
            let mut number =
                at.checked_sub(1).map_or(0, |last| usize::from(self.lines[last].number));
            let limit = self.lines.get(at + run).map_or(Line::LAST_NUMBER + 1, |next| next.number);
            let room = usize::from(limit).saturating_sub(number + 1);
            let step = if run * STEP <= room { STEP } else { 1 };
            for line in &mut self.lines[at..at + run] {
                let shares = run > room && is_source_line(file.slice(line.statements));
                number += if shares { 0 } else { step };
                if !shares && number >= usize::from(limit) {
                    let error = Diagnostic::error("no line number is free for this line");
                    diagnostics.push(error.at(line.span));
                }
                line.number = number.min(usize::from(Line::LAST_NUMBER)) as u16;
            }
            at += run + 1;
        }
    }

    /// Puts the lines in order, as typing them in would.
    fn sort(&mut self, diagnostics: &mut Diagnostics) {
        if let Some([before, line]) =
            self.lines.windows(2).find(|pair| pair[0].number > pair[1].number)
        {
            let message = format!("line {} comes after line {}", line.number, before.number);
            let note = "the lines run in the order of their numbers";
            diagnostics.push(Diagnostic::warning(message).at(line.span).with_note(note));
        }
        self.lines.sort_by_key(|line| line.number);
        let written: Vec<_> = self.lines.iter().filter(|line| line.is_numbered).collect();
        for pair in written.windows(2).filter(|pair| pair[0].number == pair[1].number) {
            let error = Diagnostic::error(format!("two lines are numbered {}", pair[1].number));
            diagnostics.push(error.at(pair[1].span).with_related(pair[0].span, "the first"));
        }
    }
}
