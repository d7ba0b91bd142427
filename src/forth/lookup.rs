//! Finds the word that a name means: the user's, the library's, or another module's.

use super::Forth;
use super::cells::Cell;
use super::dictionary::{Entry, Kind};
use super::fault::{Outcome, Throw};
use super::input::Token;
use super::ir::{Body, Effect, Op, Passing, Step, WordId};
use super::library::Form;
use super::number::NumberSyntax;
use super::options::Host;
use crate::image::{Symbol, SymbolKind};
use crate::machine::Machine;
use crate::source::Span;
use crate::z80::Address;

/// `push ix`, `call`, `pop ix` and `ret`.
pub(super) const ROUTINE_SIZE: u16 = 8;

impl Forth {
    pub(super) fn find(&mut self, host: &mut Host, token: &Token) -> Outcome<Option<WordId>> {
        let name = token.text.as_str();
        if let Some(scope) = self.scope {
            return self.library_word_before(host, name, scope);
        }
        if let Some(word) = self.users_word(host.machine, name) {
            return Ok(Some(word));
        }
        let item = match self.rules.case_sensitive {
            true => self.library.visible(name),
            false if self.minds_case(host.machine) && name != name.to_uppercase() => None,
            false => self.library.visible(&name.to_lowercase()),
        };
        if item.is_none_or(|item| self.library.item(item).gives_way)
            && let Some(word) = self.external(name)
        {
            return Ok(Some(word));
        }
        // In hex, `B` is a number rather than the line editor's word.
        let digit = u16::from_str_radix(name, 16).ok().filter(|_| name.len() == 1);
        let is_digit = digit.is_some_and(|digit| (10..self.base(host.machine)).contains(&digit));
        let Some(item) = item.filter(|_| !is_digit) else { return Ok(None) };
        if let Form::Refused(advice) = self.library.item(item).form {
            let message = format!("`{name}` is not available");
            let advice: Vec<&str> = advice.split_whitespace().collect();
            return Err(self
                .error_at(Throw::UNSUPPORTED, message, token.span)
                .with_help(advice.join(" ")));
        }
        self.compile_item(host, item).map(Some)
    }

    /// Searches the CONTEXT wordlist, then CURRENT, then the first.
    pub(super) fn users_word(&self, machine: &Machine, name: &str) -> Option<WordId> {
        let minds_case = self.minds_case(machine);
        let order = [Cell::Context, Cell::Current].map(|cell| self.wordlist(machine, cell));
        order.into_iter().chain([0]).find_map(|wordlist| {
            self.dictionary.called(name).find(|&word| {
                let entry = self.dictionary.entry(word);
                entry.wordlist == wordlist
                    && !entry.hidden
                    && (!minds_case || self.dictionary.name(word) == name)
            })
        })
    }

    /// The wordlist that `CONTEXT` or `CURRENT` holds: the address of the cell for its newest
    /// header, or 0 for the first, whose cell is `LATEST`.
    pub(super) fn wordlist(&self, machine: &Machine, cell: Cell) -> u16 {
        let is_first =
            |wordlist: &u16| self.cells.address(Cell::Latest) == Some(Address(*wordlist));
        self.cells.get(machine, cell).filter(|wordlist| !is_first(wordlist)).unwrap_or(0)
    }

    fn minds_case(&self, machine: &Machine) -> bool {
        self.cells.get(machine, Cell::CaseSensitive).map_or(self.rules.case_sensitive, |on| on != 0)
    }

    /// Every name that can be used now: the user's from the newest, then the library's.
    pub fn names(&self) -> Vec<&str> {
        let named = self.dictionary.named().iter().rev();
        let users = named.filter(|&&word| !self.dictionary.entry(word).hidden);
        users
            .map(|&word| self.dictionary.name(word))
            .chain(self.library.names().map(|name| name as &str))
            .collect()
    }

    /// The symbol of another module that `name` spells, with `-` for `_` if need be.
    pub(super) fn linked_symbol(&self, name: &str) -> Option<&Symbol> {
        let linked = &self.options.linked;
        let symbol = linked.symbol(name).or_else(|| linked.symbol(&name.replace('-', "_")));
        symbol.filter(|symbol| symbol.kind != SymbolKind::Local)
    }

    /// The number in a `-D`, which assembly may be sharing.
    fn defined_value(&self, name: &str) -> Option<u16> {
        let (_, text) =
            self.options.defines.iter().find(|(known, _)| known.eq_ignore_ascii_case(name))?;
        let text = text.replacen("0x", "$", 1);
        NumberSyntax::Prefixed.single(&text).or(NumberSyntax::Suffixed.single(&text))
    }

    pub(super) fn linked_value(&self, name: &str) -> Option<u16> {
        self.defined_value(name).or(self.linked_symbol(name).map(|symbol| symbol.value as u16))
    }

    /// A `-D` value or another module's symbol, as a word.
    fn external(&mut self, name: &str) -> Option<WordId> {
        if let Some(&word) = self.externals.get(name) {
            return Some(word);
        }
        let word = match self.defined_value(name) {
            Some(value) => self.add_constant(name, None, value),
            None => match self.linked_symbol(name)?.clone() {
                Symbol { kind: SymbolKind::Constant, value, .. } => {
                    self.add_constant(name, None, value as u16)
                }
                symbol => self.add_routine(name, None, symbol.address(), Effect::new(0, 0)),
            },
        };
        self.externals.insert(name.into(), word);
        Some(word)
    }

    pub(super) fn add_constant(&mut self, name: &str, span: Option<Span>, value: u16) -> WordId {
        let body = Body::Steps(vec![Step { op: Op::Literal(value), span: None }]);
        self.dictionary.add(
            name,
            span,
            body,
            Entry { kind: Kind::Constant(value), ..Entry::default() },
        )
    }

    /// A word that calls another module's routine with its cells in registers.
    pub(super) fn add_routine(
        &mut self,
        name: &str,
        span: Option<Span>,
        at: Address,
        effect: Effect,
    ) -> WordId {
        let body = Body::Gap { size: ROUTINE_SIZE, passing: Passing::Registers, uses: Vec::new() };
        let word = self.dictionary.add(
            name,
            span,
            body,
            Entry { kind: Kind::Routine(at), ..Entry::default() },
        );
        self.dictionary.word_mut(word).effect = Some(effect);
        word
    }
}
