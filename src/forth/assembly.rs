//! `CODE` words. Each is assembled once for its size, and again wherever it is placed.

use super::Forth;
use super::backend::{Code, Generator};
use super::dictionary::{Entry, Kind, Role};
use super::fault::{Fault, Outcome, Throw};
use super::input::Token;
use super::ir::{Body, Effect, Passing, WordId};
use super::options::Host;
use super::workspace::{CALL, RETURN, instruction};
use crate::asm::{self, Assembly};
use crate::image::{Symbol, SymbolKind};
use crate::source::{Diagnostic, Severity, Sources, Span};
use crate::z80::Address;

/// Where a word is assembled to find its size.
const TRIAL_ORIGIN: Address = Address(0x8000);
const MAX_REGISTER_CELLS: usize = 3;

impl Forth {
    /// Reads a `CODE` word from after its name to its `END-CODE`.
    pub(super) fn add_assembly(&mut self, host: &mut Host, name: &Token) -> Outcome<WordId> {
        let effect = self.register_effect()?;
        let text = self.assembly_text(host.sources)?;
        let mut assembly = self.assemble(host.sources, text, TRIAL_ORIGIN, Vec::new());
        let mut uses: Vec<(String, WordId)> = Vec::new();
        let mut externals = Vec::new();
        for (label, span) in std::mem::take(&mut assembly.undefined) {
            if let Some(symbol) = self.linked_symbol(&label).filter(|_| self.scope.is_none()) {
                externals.push(symbol.clone());
            } else if let Some(word) = self.word_for_label(host, &label, Some(span))? {
                externals
                    .push(symbol(&label, self.value_for_assembly(word).unwrap_or(TRIAL_ORIGIN.0)));
                uses.push((label, word));
            }
        }
        if !externals.is_empty() {
            assembly = self.assemble(host.sources, text, TRIAL_ORIGIN, externals);
        }
        let is_users = self.scope.is_none();
        let size =
            self.assembled_bytes(assembly, text, TRIAL_ORIGIN)?.len() as u16 + u16::from(is_users);
        let called = uses
            .iter()
            .map(|(_, word)| *word)
            .filter(|&word| self.value_for_assembly(word).is_none());
        let passing = if effect.is_some() { Passing::Registers } else { Passing::Stack };
        let body = Body::Gap { size, passing, uses: called.collect() };
        let entry =
            Entry { kind: Kind::Assembly { text, uses, add_return: is_users }, ..Entry::default() };
        let word = self.dictionary.add(&name.text, name.span.filter(|_| is_users), body, entry);
        self.dictionary.word_mut(word).effect = effect;
        Ok(word)
    }

    /// The word that assembly means by `label`, in which `_` may stand for `-`.
    pub(super) fn word_for_label(
        &mut self,
        host: &mut Host,
        label: &str,
        span: Option<Span>,
    ) -> Outcome<Option<WordId>> {
        for text in [label.to_owned(), label.replace('_', "-")] {
            if let Some(word) = self.find(host, &Token { text, span })? {
                return Ok(Some(word));
            }
        }
        Ok(None)
    }

    /// A constant's value or a data field's address. Other words are there to be called.
    pub(super) fn value_for_assembly(&self, word: WordId) -> Option<u16> {
        match self.dictionary.entry(word).kind {
            Kind::Constant(value) => Some(value),
            Kind::Data { body, role: Role::Variable | Role::Value | Role::DoubleValue } => {
                Some(body.0)
            }
            _ => None,
        }
    }

    /// Reads `{ a b -- c }`, which puts cells in registers, and any comments on the same line.
    pub(super) fn register_effect(&mut self) -> Outcome<Option<Effect>> {
        let mut effect = None;
        loop {
            let offset = self.input().offset;
            match self.input().next_token().as_ref().map(|token| token.text.as_str()) {
                Some("(") => drop(self.input().until(b')')),
                Some("\\") => self.input().skip_line(),
                Some("{") => {
                    let (range, is_closed) = self.input().until(b'}');
                    let cells = self.input().token(range);
                    let counts = cells.text.split_once("--").filter(|_| is_closed).map(
                        |(inputs, outputs)| {
                            [inputs, outputs].map(|names| names.split_whitespace().count())
                        },
                    );
                    let Some([inputs @ ..=MAX_REGISTER_CELLS, outputs @ ..=MAX_REGISTER_CELLS]) =
                        counts
                    else {
                        let message = "expected `{ a b -- c }`, with at most three cells each way";
                        return Err(self.error_at(Throw::STRUCTURE, message, cells.span));
                    };
                    effect = Some(Effect::new(inputs as u8, outputs as u8));
                }
                _ => {
                    self.input().offset = offset;
                    return Ok(effect);
                }
            }
        }
    }

    fn assembly_text(&mut self, sources: &mut Sources) -> Outcome<Span> {
        let input = self.input();
        // Keeping the space before it stops an instruction on the first line being a label.
        let is_spaced = input.offset > 0 && input.line().get(input.offset - 1) == Some(&b' ');
        let offset = input.offset.min(input.line().len()) - usize::from(is_spaced);
        let start =
            input.span(offset..offset).filter(|_| input.address.is_none() && !input.is_listing);
        let mut backslashes = Vec::new();
        while let Some(token) = input.next_token_anywhere() {
            let is_in_string =
                input.line()[..input.offset].iter().filter(|&&byte| byte == b'"').count() % 2 == 1;
            if is_in_string {
                continue;
            }
            if token.text.starts_with(';') || token.text == "\\" {
                backslashes.extend(token.span.filter(|_| token.text == "\\"));
                input.skip_line();
            } else if token.text.eq_ignore_ascii_case("end-code") {
                let text =
                    start.zip(token.span).map(|(start, end)| Span::new(start.start, end.start));
                return text.map(|text| with_semicolons(sources, text, &backslashes)).ok_or_else(
                    || self.error(Throw::UNSUPPORTED, "a CODE word must be in a plain file"),
                );
            }
        }
        Err(self.error(Throw::STRUCTURE, format!("this `{}` has no `end-code`", self.token.text)))
    }

    fn assemble(
        &self,
        sources: &mut Sources,
        text: Span,
        origin: Address,
        externals: Vec<Symbol>,
    ) -> Assembly {
        let options = asm::Options {
            dialect: Some(asm::Dialect::Usource),
            model: self.options.model,
            defines: self
                .options
                .defines
                .iter()
                .filter(|_| !sources.file_of(text).name().starts_with("<forth/"))
                .cloned()
                .collect(),
            placements: true,
            linking: asm::Linking { externals, ..asm::Linking::default() },
            ..asm::Options::default()
        };
        asm::assemble(sources, &asm::Input::Fragment { text, origin }, &options)
    }

    fn assembled_bytes(&self, assembly: Assembly, text: Span, origin: Address) -> Outcome<Vec<u8>> {
        if let Some(error) =
            assembly.diagnostics.iter().find(|message| message.severity == Severity::Error)
        {
            return Err(Fault::Error(Throw::STRUCTURE, error.clone()));
        }
        let image = &assembly.image;
        let reserved = image.reserved.iter().map(|gap| (gap.start.address, vec![0; gap.len]));
        let mut runs: Vec<_> = image
            .segments
            .iter()
            .map(|run| (run.start.address, run.bytes.clone()))
            .chain(reserved)
            .collect();
        runs.sort();
        let mut bytes = Vec::new();
        for (start, run) in runs.into_iter().filter(|(_, run)| !run.is_empty()) {
            if start.index() != origin.index() + bytes.len() {
                return Err(self.error_at(
                    Throw::STRUCTURE,
                    "a CODE word cannot choose its address",
                    Some(text),
                ));
            }
            bytes.extend(run);
        }
        Ok(bytes)
    }

    /// Assembles the machine code for which `code`, made at `origin`, has gaps.
    pub(super) fn fill_gaps(
        &self,
        sources: &mut Sources,
        code: &mut Code,
        origin: Address,
        generator: &Generator,
    ) -> Outcome {
        for part in &code.parts {
            let Some(word) = part.word else { continue };
            let Body::Gap { size, .. } = self.dictionary.word(word).body else { continue };
            let bytes = match &self.dictionary.entry(word).kind {
                Kind::Assembly { text, uses, add_return } => {
                    let value = |word: WordId| match self.dictionary.word(word).body {
                        Body::Fixed { address, .. } => Some(address.0),
                        _ => {
                            self.value_for_assembly(word).or(generator.address(word).map(|at| at.0))
                        }
                    };
                    let mut externals: Vec<Symbol> = uses
                        .iter()
                        .filter_map(|(label, word)| Some(symbol(label, value(*word)?)))
                        .collect();
                    externals.extend(
                        self.options.linked.symbols.iter().filter(|_| *add_return).cloned(),
                    );
                    let mut assembly = self.assemble(sources, *text, part.start, externals);
                    if *add_return {
                        let placements = std::mem::take(&mut assembly.image.placements).into_iter();
                        code.placements.retain(|placement| placement.start.address != part.start);
                        code.placements
                            .extend(placements.filter(|placement| placement.expansion.is_none()));
                    }
                    let mut bytes = self.assembled_bytes(assembly, *text, part.start)?;
                    bytes.extend(add_return.then_some(RETURN));
                    bytes
                }
                // push ix; call routine; pop ix; ret
                Kind::Routine(address) => {
                    [&[0xdd, 0xe5], &instruction(CALL, *address)[..], &[0xdd, 0xe1, RETURN]]
                        .concat()
                }
                _ => continue,
            };
            if bytes.len() != usize::from(size) {
                let message = format!("the size of `{}` depends on its address", part.name);
                return Err(Diagnostic::error(message).at(self.dictionary.word(word).span).into());
            }
            let start = usize::from(part.start.0.wrapping_sub(origin.0));
            code.bytes[start..start + bytes.len()].copy_from_slice(&bytes);
        }
        Ok(())
    }
}

/// `text`, or if it has Forth's comments a copy with the assembler's, on the same lines.
fn with_semicolons(sources: &mut Sources, text: Span, backslashes: &[Span]) -> Span {
    if backslashes.is_empty() {
        return text;
    }
    let place = sources.place(text);
    let margin = "\n".repeat(place.line as usize - 1) + &" ".repeat(place.column as usize - 1);
    let mut copy = sources.text(text).to_owned();
    for backslash in backslashes {
        let at = (backslash.start - text.start) as usize;
        copy.replace_range(at..=at, ";");
    }
    let file = sources.add_text(place.file.to_owned(), margin.clone() + &copy);
    sources.file(file).span().slice(margin.len()..margin.len() + copy.len())
}

fn symbol(name: &str, value: u16) -> Symbol {
    Symbol {
        name: name.into(),
        value: value.into(),
        bank: None,
        kind: SymbolKind::Label,
        span: None,
    }
}
