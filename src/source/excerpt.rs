//! A diagnostic for people: with the source lines concerned.

use std::ops::Range;

use codespan_reporting::diagnostic::{self as codespan, Label, LabelStyle};
use codespan_reporting::files::{Error, Files};
use codespan_reporting::term::termcolor::Buffer;
use codespan_reporting::term::{Config, emit_to_write_style};

use super::diagnostic::{Diagnostic, Severity};
use super::files::{Place, Sources};
use super::printable::printable;
use super::span::Span;

/// A line is cut to this many bytes either side of the place, in case it is a whole binary file.
const LINE_CONTEXT: usize = 160;

/// A stretch of one line, made safe to show.
struct Excerpt<'a> {
    place: Place<'a>,
    text: String,
}

/// The renderer sees each excerpt as a file of one line, so it never reads a real file through.
#[derive(Default)]
struct Excerpts<'a>(Vec<Excerpt<'a>>);

impl<'a> Excerpts<'a> {
    /// The excerpt around `span`, and where the span falls in it.
    fn add(&mut self, sources: &'a Sources, span: Span) -> (usize, Range<usize>) {
        let line = sources.line_around(span);
        let text = sources.text(line);
        let start = (span.start - line.start) as usize;
        let end = text.floor_char_boundary(start + span.len().min(LINE_CONTEXT));
        let from = text.floor_char_boundary(start.saturating_sub(LINE_CONTEXT));
        let to = text.floor_char_boundary(end + LINE_CONTEXT);
        let [before, within, after] =
            [from..start, start..end, end..to].map(|part| printable(&text[part]));
        let (place, text) = (sources.place(span), format!("{before}{within}{after}"));
        let is_same = |known: &Excerpt<'_>| {
            (known.place.file, known.place.line, &known.text) == (place.file, place.line, &text)
        };
        let id = self.0.iter().position(is_same).unwrap_or(self.0.len());
        if id == self.0.len() {
            self.0.push(Excerpt { place, text });
        }
        (id, before.len()..before.len() + within.len())
    }
}

impl<'a> Files<'a> for Excerpts<'_> {
    type FileId = usize;
    type Name = String;
    type Source = &'a str;

    fn name(&'a self, id: usize) -> Result<String, Error> {
        Ok(printable(self.0[id].place.file).into())
    }

    fn source(&'a self, id: usize) -> Result<&'a str, Error> {
        Ok(&self.0[id].text)
    }

    fn line_index(&'a self, _: usize, _: usize) -> Result<usize, Error> {
        Ok(0)
    }

    fn line_range(&'a self, id: usize, _: usize) -> Result<Range<usize>, Error> {
        Ok(0..self.0[id].text.len())
    }

    fn line_number(&'a self, id: usize, _: usize) -> Result<usize, Error> {
        Ok(self.0[id].place.line as usize)
    }

    fn column_number(&'a self, id: usize, _: usize, _: usize) -> Result<usize, Error> {
        Ok(self.0[id].place.column as usize)
    }
}

pub(super) fn human(diagnostic: &Diagnostic, sources: &Sources, colour: bool) -> String {
    let mut excerpts = Excerpts::default();
    let primary = diagnostic
        .span
        .map(|span| (LabelStyle::Primary, span, diagnostic.label.as_deref().unwrap_or_default()));
    let related = diagnostic
        .related
        .iter()
        .map(|(span, label)| (LabelStyle::Secondary, *span, label.as_str()));
    let labels = primary.into_iter().chain(related).map(|(style, span, label)| {
        let (id, range) = excerpts.add(sources, span);
        Label::new(style, id, range).with_message(printable(label))
    });
    let notes = diagnostic.notes.iter().map(|note| ("note", note));
    let remarks = notes.chain(diagnostic.help.iter().map(|help| ("help", help)));
    let severity = match diagnostic.severity {
        Severity::Error => codespan::Severity::Error,
        Severity::Warning => codespan::Severity::Warning,
        Severity::Note => codespan::Severity::Note,
    };
    let report = codespan::Diagnostic::new(severity)
        .with_message(printable(&diagnostic.headline()))
        .with_labels_iter(labels)
        .with_notes_iter(remarks.map(|(kind, text)| format!("{kind}: {}", printable(text))));
    let mut drawn = if colour { Buffer::ansi() } else { Buffer::no_color() };
    emit_to_write_style(&mut drawn, &Config::default(), &excerpts, &report)
        .expect("each label lies in its excerpt, and memory takes any write");
    String::from_utf8_lossy(drawn.as_slice()).into_owned()
}
