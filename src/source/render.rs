//! The three forms in which a diagnostic is shown.

use serde_json::{Value, json};

use super::diagnostic::{Diagnostic, Severity};
use super::excerpt::human;
use super::files::Sources;
use super::printable::printable;
use super::span::Span;

const JSON_VERSION: u32 = 1;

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
