//! A program as a tape holds it, and the way from there to text.

use super::escape::write_escaped;
use super::line::{Line, Token};
use super::list::{embedded_source, list_line};
use super::listing::Listing;
use super::variables::{Value, Variable};
use crate::source::{Diagnostic, Diagnostics, Sources};

/// The contents of a `Program:` block.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Saved {
    pub program: Vec<u8>,
    pub variables: Vec<u8>,
    /// The line after `SAVE ... LINE`.
    pub start: Option<u16>,
}

impl Saved {
    /// Whether it has `REM !` or `REM #` lines.
    pub fn holds_source(&self) -> bool {
        let is_source = |line: &Line| {
            line.tokens().any(|(_, token)| matches!(token, Token::Remark(text) if embedded_source(text).is_some()))
        };
        Line::split(&self.program).0.iter().any(is_source)
    }

    /// Lists the program into `sources`, so that messages can point into it. The lines keep
    /// their own bytes.
    pub fn to_listing(&self, name: &str, sources: &mut Sources) -> Result<Listing, Diagnostic> {
        let (lines, damaged) = Line::split(&self.program);
        if !damaged.is_empty() {
            let offset = self.program.len() - damaged.len();
            let message = format!("the BASIC program in {name} is damaged at its offset {offset}");
            return Err(Diagnostic::error(message));
        }
        let file = sources.add_text(name, list(self));
        // What the ROM would refuse, it refuses when it gets there.
        let mut listing = Listing::tokenise(sources.file(file), [], &mut Diagnostics::default());
        listing.lines.iter_mut().zip(lines).for_each(|(listed, line)| listed.line = line);
        Ok(listing)
    }
}

/// The program as text that [`Listing::tokenise`] turns into the same program.
pub fn list(saved: &Saved) -> String {
    let (lines, damaged) = Line::split(&saved.program);
    let mut text = String::new();
    let is_odd = |line: &Line| line.number > Line::LAST_NUMBER;
    if lines.iter().any(is_odd) || !lines.is_sorted_by(|a, b| a.number < b.number) {
        text.push_str("#verbatim\n");
    }
    if let Some(start) = saved.start {
        text.push_str(&format!("#autostart {start}\n"));
    }
    let mut listed: Vec<String> = lines.iter().map(|line| list_line(line, false)).collect();
    // A line that reads back as something else is spelt out code by code. That can hide a
    // name from another line, so look again until all read back.
    let mut is_exact = vec![false; lines.len()];
    for round in 0.. {
        let misread = misread(&lines, &listed);
        let misread: Vec<_> = misread.into_iter().filter(|&index| !is_exact[index]).collect();
        if misread.is_empty() {
            break;
        }
        for index in if round < 3 { misread } else { (0..lines.len()).collect() } {
            (listed[index], is_exact[index]) = (list_line(&lines[index], true), true);
        }
    }
    text.extend(listed);
    if !damaged.is_empty() {
        text.push_str(&format!("# {} more bytes are not BASIC lines\n", damaged.len()));
    }
    list_variables(&saved.variables, &mut text);
    text
}

/// The indexes of the lines whose text does not mean what they do.
fn misread(lines: &[Line], listed: &[String]) -> Vec<usize> {
    let mut sources = Sources::default();
    let file = sources.add_text("", format!("#verbatim\n{}", listed.concat()));
    let again = Listing::tokenise(sources.file(file), [], &mut Diagnostics::default());
    let reads_back = |index: usize| {
        let again = again.lines.get(index).filter(|again| !again.statements.is_empty());
        again.is_some_and(|again| super::list::means_the_same(&lines[index], &again.line))
    };
    (0..lines.len()).filter(|&index| !reads_back(index)).collect()
}

fn list_variables(area: &[u8], text: &mut String) {
    let variables = Variable::read_all(area);
    let rest = &area[variables.last().map_or(0, |last| last.place.end)..];
    let described =
        variables.iter().map(|variable| (&area[variable.place.clone()], describe(variable)));
    for (bytes, description) in described.chain([(rest, "not a variable".into())]) {
        for (row, bytes) in bytes.chunks(24).enumerate() {
            text.push_str("#variable");
            text.extend(bytes.iter().map(|byte| format!(" {byte:02x}")));
            if row == 0 {
                text.extend([" ; ", &description]);
            }
            text.push('\n');
        }
    }
}

fn describe(variable: &Variable) -> String {
    let sizes =
        |dimensions: &[u16]| dimensions.iter().map(u16::to_string).collect::<Vec<_>>().join(",");
    let mut text = String::new();
    variable.name.bytes().for_each(|code| write_escaped(code, &mut text));
    match &variable.value {
        Value::Number(number) => text.push_str(&format!("={}", number.to_decimal())),
        Value::Text(codes) => {
            text.push_str("$=\"");
            codes.iter().for_each(|&code| write_escaped(code, &mut text));
            text.push('"');
        }
        Value::Numbers { dimensions, .. } => text.extend(["(", &sizes(dimensions), ")"]),
        Value::Characters { dimensions, .. } => text.extend(["$(", &sizes(dimensions), ")"]),
    }
    text
}
