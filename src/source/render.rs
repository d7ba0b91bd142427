//! The three forms in which a diagnostic is shown.

use std::borrow::Cow;
use std::ops::Range;

use ariadne::{Color, Config, IndexType, Label, Report, ReportKind, Source};
use serde_json::{Value, json};

use super::diagnostic::{Diagnostic, Severity};
use super::files::{FileId, Sources};
use super::span::Span;

const JSON_VERSION: u32 = 1;
/// A line is cut to this many bytes either side of the place, in case it is a whole binary file.
const LINE_CONTEXT: usize = 160;

/// How diagnostics are shown.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum MessageFormat {
    /// With the source lines concerned
    #[default]
    Human,
    /// `file:line:col: error: ...`, as make and editors parse
    Short,
    /// One JSON object a line
    Json,
}

/// The text of `diagnostic`, ending in a newline.
pub fn render(
    diagnostic: &Diagnostic,
    sources: &Sources,
    format: MessageFormat,
    colour: bool,
) -> String {
    match format {
        MessageFormat::Human => human(diagnostic, sources, colour),
        MessageFormat::Short => short(diagnostic, sources),
        MessageFormat::Json => format!("{}\n", json(diagnostic, sources)),
    }
}

/// Replaces what a terminal would obey, newlines and tabs apart, so users' text stays text.
pub fn printable(text: &str) -> Cow<'_, str> {
    if text.contains(commands_terminal) {
        text.replace(commands_terminal, "\u{fffd}").into()
    } else {
        text.into()
    }
}

fn commands_terminal(c: char) -> bool {
    let reorders_or_breaks =
        matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}');
    reorders_or_breaks || (c.is_control() && c != '\n' && c != '\t')
}

/// A stretch of one line, made safe to show, and where the span falls in it.
struct Excerpt {
    file: FileId,
    line: u32,
    text: String,
    range: Range<usize>,
}

impl Excerpt {
    fn new(sources: &Sources, span: Span) -> Self {
        let line = sources.line_around(span);
        let text = sources.text(line);
        let start = (span.start - line.start) as usize;
        let end = text.floor_char_boundary(start + span.len().min(LINE_CONTEXT));
        let from = text.floor_char_boundary(start.saturating_sub(LINE_CONTEXT));
        let to = text.floor_char_boundary(end + LINE_CONTEXT);
        let [before, within, after] =
            [from..start, start..end, end..to].map(|part| printable(&text[part]));
        Self {
            file: sources.id_of(span),
            line: sources.file_of(span).line_of(span),
            text: format!("{before}{within}{after} \n"),
            range: before.len()..before.len() + within.len().max(1),
        }
    }
}

fn human(diagnostic: &Diagnostic, sources: &Sources, colour: bool) -> String {
    let tint = match diagnostic.severity {
        Severity::Error => Color::Red,
        Severity::Warning => Color::Yellow,
        Severity::Note => Color::Cyan,
    };
    let severity = diagnostic.severity.as_str();
    let primary =
        diagnostic.span.map(|span| (span, diagnostic.label.as_deref().unwrap_or("here"), tint));
    let related =
        diagnostic.related.iter().map(|(span, label)| (*span, label.as_str(), Color::Blue));

    // Ariadne is given only the lines concerned, so a report costs the same in any size of file.
    let mut excerpts: Vec<(LineId, Source<String>)> = Vec::new();
    let mut labels = Vec::new();
    for (order, (span, label, tint)) in primary.into_iter().chain(related).enumerate() {
        let excerpt = Excerpt::new(sources, span);
        let name = printable(sources.file(excerpt.file).name()).into_owned();
        let id = LineId { name, line: excerpt.line, text: excerpt.text.clone() };
        let source = Source::from(excerpt.text).with_display_line_offset(excerpt.line as usize - 1);
        excerpts.push((id.clone(), source));
        let label = Label::new((id, excerpt.range)).with_message(printable(label));
        labels.push(label.with_color(tint).with_order(order as i32));
    }
    let headline = printable(&diagnostic.headline()).into_owned();
    let trailer = || {
        let notes = diagnostic.notes.iter().map(|note| ("note", note));
        notes.chain(diagnostic.help.iter().map(|help| ("help", help)))
    };
    let mut text = if colour {
        format!("{}: {headline}\n", ariadne::Fmt::fg(severity, tint))
    } else {
        format!("{severity}: {headline}\n")
    };
    if let (Some((id, _)), Some(first)) =
        (excerpts.first(), diagnostic.span.or(diagnostic.related.first().map(|r| r.0)))
    {
        let config = Config::new().with_color(colour).with_index_type(IndexType::Byte);
        let report =
            Report::build(ReportKind::Error, (id.clone(), Excerpt::new(sources, first).range))
                .with_config(config)
                .with_labels(labels)
                .finish();
        let mut drawn = Vec::new();
        if report.write(Excerpts(excerpts), &mut drawn).is_ok() {
            // The first line is ariadne's own heading, which ours replaces.
            for line in String::from_utf8_lossy(&drawn).lines().skip(1) {
                text.extend([line.trim_end(), "\n"]);
            }
        }
    }
    for (kind, remark) in trailer() {
        text.push_str(&format!(
            "  = {kind}: {}\n",
            printable(remark).replace('\n', "\n          ")
        ));
    }
    text
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct LineId {
    name: String,
    line: u32,
    text: String,
}

struct Excerpts(Vec<(LineId, Source<String>)>);

impl ariadne::Cache<LineId> for Excerpts {
    type Storage = String;

    fn fetch(&mut self, id: &LineId) -> Result<&Source<String>, impl std::fmt::Debug> {
        self.0.iter().find(|(known, _)| known == id).map(|(_, source)| source).ok_or("no such line")
    }

    fn display<'a>(&self, id: &'a LineId) -> Option<impl std::fmt::Display + 'a> {
        Some(&id.name)
    }
}

fn short(diagnostic: &Diagnostic, sources: &Sources) -> String {
    let line = |span: Option<Span>, severity: Severity, message: &str| {
        let place = span.map_or("usrc".into(), |span| sources.place(span).to_string());
        let line = format!("{place}: {}: {message}", severity.as_str());
        format!("{}\n", printable(&line).replace('\n', " "))
    };
    let mut headline = diagnostic.headline();
    if let Some(help) = &diagnostic.help {
        headline = format!("{headline} ({help})");
    }
    let related =
        diagnostic.related.iter().map(|(span, label)| line(Some(*span), Severity::Note, label));
    std::iter::once(line(diagnostic.span, diagnostic.severity, &headline)).chain(related).collect()
}

fn json(diagnostic: &Diagnostic, sources: &Sources) -> Value {
    let located = |span: Span, label: Option<&str>| {
        let (start, end) = (sources.place(span), sources.place(Span::new(span.end, span.end)));
        json!({
            "file": start.file, "line": start.line, "column": start.column,
            "end_line": end.line, "end_column": end.column, "label": label,
        })
    };
    let related: Vec<Value> =
        diagnostic.related.iter().map(|(span, label)| located(*span, Some(label))).collect();
    json!({
        "version": JSON_VERSION,
        "severity": diagnostic.severity.as_str(),
        "name": diagnostic.name,
        "message": diagnostic.message,
        "span": diagnostic.span.map(|span| located(span, diagnostic.label.as_deref())),
        "related": related,
        "notes": diagnostic.notes,
        "help": diagnostic.help,
    })
}
