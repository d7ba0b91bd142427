//! Listings. Statements are noted as they are assembled, and laid out at the end, when their
//! forward references have been patched.

mod page;

use std::collections::BTreeMap;
use std::ops::Range;

use super::errors::Site;
use super::options::ListingOptions;
use super::text::{Statement, Token};
use crate::image::{Segment, Symbol};
use crate::source::{Diagnostic, Severity};
use crate::z80::Address;
use page::Page;

pub const SCREEN: u8 = 2;

/// The operand of OPT.
#[derive(Clone, Copy, Debug, Default)]
pub struct OptionBits(pub u8);

impl OptionBits {
    pub fn ignores_protection(self) -> bool {
        self.0 & 1 != 0
    }

    fn lists_symbols(self) -> bool {
        self.0 & 2 != 0
    }

    pub fn waits_on_error(self) -> bool {
        self.0 & 4 != 0
    }

    fn hides_expansions(self) -> bool {
        self.0 & 8 != 0
    }

    fn is_wide(self) -> bool {
        self.0 & 16 != 0
    }

    fn lists_blocks(self) -> bool {
        self.0 & 32 != 0
    }

    pub fn terminates_on_error(self) -> bool {
        self.0 & 64 != 0
    }
}

struct Entry {
    ordinal: u32,
    /// `None` in a macro's expansion.
    line: Option<u32>,
    address: Address,
    bytes: Range<u32>,
    /// In the listing's `text`: the label, then the rest.
    text: [u32; 3],
    is_code: bool,
    stream: u8,
    options: OptionBits,
}

/// What is known only at the end.
pub struct Summary<'a> {
    pub bytes: &'a [u8],
    pub log: &'a [(Site, Diagnostic)],
    pub symbols: &'a [Symbol],
    pub blocks: Vec<Segment>,
    pub has_next_opcodes: bool,
}

pub struct Listing {
    /// What the caller asked for, apart from LIST.
    asked: Option<ListingOptions>,
    /// Where LIST sends it; 0 is nowhere.
    stream: u8,
    pub options: OptionBits,
    entries: Vec<Entry>,
    text: String,
}

impl Listing {
    pub fn new(asked: Option<ListingOptions>) -> Self {
        Self {
            asked,
            stream: 0,
            options: OptionBits::default(),
            entries: Vec::new(),
            text: String::new(),
        }
    }

    #[inline]
    pub fn is_on(&self) -> bool {
        self.asked.is_some() || self.stream != 0
    }

    pub fn has_entries(&self) -> bool {
        self.is_on() || !self.entries.is_empty()
    }

    pub fn send_to(&mut self, stream: u8) {
        self.stream = stream;
    }

    /// The OPT statement itself is listed in the form that it asks for.
    pub fn set_options(&mut self, options: OptionBits) {
        self.options = options;
        if let Some(entry) =
            self.entries.last_mut().filter(|_| self.asked.is_some() || self.stream != 0)
        {
            entry.options = options;
        }
    }

    /// Notes a statement whose bytes will start at `offset`, and gives its number.
    #[inline]
    pub fn begin(
        &mut self,
        statement: &Statement,
        label: &[Token],
        site: Site,
        address: Address,
        offset: usize,
        is_code: bool,
    ) -> Option<usize> {
        if !self.is_on() {
            return None;
        }
        let mut label_end = label.last().map_or(0, |last| last.end as usize);
        label_end += usize::from(label_end > 0 && statement.text[label_end..].starts_with(':'));
        let (label, rest) = statement.text.split_at(label_end);
        let text = ["", label, rest].map(|part| {
            self.text.push_str(part.trim());
            self.text.len() as u32
        });
        self.entries.push(Entry {
            ordinal: site.ordinal,
            line: site.expansion.is_none().then_some(statement.line),
            address,
            bytes: offset as u32..offset as u32,
            text,
            is_code,
            stream: self.stream,
            options: self.options,
        });
        Some(self.entries.len() - 1)
    }

    /// An ORG is listed at the address that it sets.
    pub fn end(&mut self, index: usize, len: usize, address: Option<Address>) {
        let entry = &mut self.entries[index];
        entry.bytes.end += len as u32;
        entry.address = address.unwrap_or(entry.address);
    }

    /// The listing that the caller asked for: all of it, in 80 columns.
    pub fn whole(&self, summary: &Summary<'_>) -> Option<String> {
        let mut page = Page::new(self.asked?, self.text.len() + self.entries.len() * 40);
        self.each_entry(summary, |entry, errors| {
            self.lay_out(&mut page, entry, true, errors, summary)
        });
        Some(page.finish(summary, true, true))
    }

    /// What LIST sent to each stream.
    pub fn streams(&self, summary: &Summary<'_>) -> BTreeMap<u8, String> {
        let mut pages = BTreeMap::new();
        let new_page = || Page::new(ListingOptions::default(), 0);
        self.each_entry(summary, |entry, errors| {
            if entry.stream != 0 {
                let page = pages.entry(entry.stream).or_insert_with(new_page);
                self.lay_out(page, entry, entry.options.is_wide(), errors, summary);
            }
        });
        if self.stream != 0 {
            pages.entry(self.stream).or_insert_with(new_page);
        }
        let finish = |(stream, page): (u8, Page)| match stream == self.stream {
            true => (
                stream,
                page.finish(summary, self.options.lists_symbols(), self.options.lists_blocks()),
            ),
            false => (stream, page.into_text()),
        };
        pages.into_iter().map(finish).collect()
    }

    /// A statement with an error is listed even in a hidden expansion.
    fn each_entry(
        &self,
        summary: &Summary<'_>,
        mut visit: impl FnMut(&Entry, &[(Site, Diagnostic)]),
    ) {
        let mut log = summary.log;
        for entry in &self.entries {
            log = &log[log.iter().take_while(|(site, _)| site.ordinal < entry.ordinal).count()..];
            let own =
                &log[..log.iter().take_while(|(site, _)| site.ordinal == entry.ordinal).count()];
            if entry.line.is_some() || !entry.options.hides_expansions() || !own.is_empty() {
                visit(entry, own);
            }
        }
    }

    fn lay_out(
        &self,
        page: &mut Page,
        entry: &Entry,
        is_wide: bool,
        log: &[(Site, Diagnostic)],
        summary: &Summary<'_>,
    ) {
        let [start, middle, end] = entry.text.map(|offset| offset as usize);
        let row = page::Row {
            line: entry.line,
            address: entry.address,
            bytes: &summary.bytes[entry.bytes.start as usize..entry.bytes.end as usize],
            label: &self.text[start..middle],
            rest: &self.text[middle..end],
        };
        if is_wide {
            page.wide(&row, entry.is_code, summary.has_next_opcodes);
        } else {
            page.narrow(&row);
        }
        for (_, error) in log.iter().filter(|(_, entry)| entry.severity == Severity::Error) {
            page.error(error.name.unwrap_or(&error.message), is_wide);
        }
    }
}
