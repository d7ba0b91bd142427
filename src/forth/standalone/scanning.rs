//! Reads blocks into a [`Script`].
//!
//! A program may have a word called `IF` or `(x)`, so how text is read depends on what is defined.
//! The reading follows the likely run, and notes each place that another run might read otherwise.

use rustc_hash::FxHashSet;

use super::blocks::Blocks;
use super::script::{Action, Fallback, Mention, MentionId, Phrase, Script, Site, SiteKind};
use crate::forth::definition::Compiler;
use crate::forth::dictionary::{Kind, Workbench};
use crate::forth::fault::{Exception, Fault, Outcome};
use crate::forth::library::{Library, Transfer, find};
use crate::forth::outer::{read_stack_top, skip_test};
use crate::forth::reader::{Input, Lexeme, Reader};
use crate::forth::vocabulary::builtin::{
    Compiling, Defining, Locating, Parsing, Revising, Searching, Testing, Transferring,
};
use crate::forth::vocabulary::{Builtin, Throw};

pub fn scan(blocks: &Blocks, library: &mut Library, bench: &mut Workbench) -> Outcome<Script> {
    let reader = Reader::new(true, true);
    let mut scanner = Scanner { reader, library, bench, found: Found::default() };
    for block in &blocks.all {
        scanner.reader.begin(match blocks.are_files {
            true => Input::lines(scanner.bench.sources, &block.lines),
            false => Input::listing(scanner.bench.sources, &block.lines),
        });
        scanner.block().map_err(|fault| fault.or_at(scanner.reader.lexeme().span))?;
    }
    let mut script = scanner.found.script;
    script.starts = blocks.all.iter().map(|block| block.lines.first().copied()).collect();
    if blocks.are_files {
        end_with_entry(&mut script, bench.options.entry.as_deref());
    }
    drop_needless_notes(&mut script);
    Ok(script)
}

struct Scanner<'a, 'b> {
    reader: Reader,
    library: &'a mut Library,
    bench: &'a mut Workbench<'b>,
    found: Found,
}

#[derive(Default)]
struct Found {
    script: Script,
    actions: Vec<Action>,
    /// The name and body of the definition that is being read.
    open: Option<(Lexeme, Vec<Phrase>)>,
    /// The names that the likely run has, oldest first.
    defined: Vec<String>,
}

impl Found {
    fn add(&mut self, phrase: Phrase) {
        match &mut self.open {
            Some((_, body)) => body.push(phrase),
            None => self.actions.push(Action::Do(phrase)),
        }
    }

    fn mention(&mut self, name: Lexeme, fallback: Fallback) -> MentionId {
        self.script.mentions.push(Mention { name, fallback });
        self.script.mentions.len() - 1
    }

    fn define(&mut self, name: Lexeme, kind: SiteKind) {
        self.actions.push(Action::Define(self.script.sites.len()));
        self.script.sites.push(Site { name, kind });
    }
}

impl Scanner<'_, '_> {
    fn block(&mut self) -> Outcome {
        while self.reader.advance() && self.word()? {}
        if let Some((name, _)) = &self.found.open {
            return Err(Compiler::unclosed(&name.text, name.span));
        }
        self.found.script.blocks.push(std::mem::take(&mut self.found.actions));
        Ok(())
    }

    /// Reads the present word and its operands. Says whether the block goes on.
    fn word(&mut self) -> Outcome<bool> {
        let name = self.reader.lexeme().clone();
        let (fallback, builtin) = self.fallback(&name)?;
        let is_open = self.found.open.is_some();
        let is_own = || self.found.defined.contains(&name.text);
        let is_plain = matches!(fallback, Fallback::Word | Fallback::Number(_));
        if is_plain || is_own() || builtin.is_none() && !self.reader.split_lexeme(is_open) {
            let leaves = name.text == "ABORT" && !is_open && !is_own();
            let mention = self.found.mention(name, fallback);
            self.found.add(Phrase::Use(mention));
            return Ok(!leaves);
        }
        let mention = self.found.mention(name.clone(), Fallback::Syntax);
        self.found.add(Phrase::Syntax(mention));
        match builtin {
            Some(builtin) => self.builtin(builtin, name).map(|()| true),
            None => self.word(),
        }
    }

    fn fallback(&mut self, name: &Lexeme) -> Outcome<(Fallback, Option<Builtin>)> {
        let Some(word) = find(name, self.library, self.bench)? else {
            let number = self.bench.options.rules().numbers.single(&name.text);
            return Ok((number.map_or(Fallback::Nothing, Fallback::Number), None));
        };
        Ok(match self.bench.dictionary.entry(word).kind {
            Kind::Builtin(builtin) => (Fallback::Syntax, Some(builtin)),
            _ => (Fallback::Word, None),
        })
    }

    fn builtin(&mut self, builtin: Builtin, by: Lexeme) -> Outcome {
        let phrase = match builtin {
            Builtin::Parsing(Parsing::Comment) => {
                let is_closed = self.reader.input().skip_comment();
                return if is_closed { Ok(()) } else { Err(self.reader.unclosed_text(b')')) };
            }
            Builtin::Parsing(_) => {
                self.reader.input().skip_line();
                return Ok(());
            }
            Builtin::Compiling(Compiling::Semicolon) => {
                let open = self.found.open.take();
                let (name, body) = open.ok_or_else(|| Compiler::outside_definition(&by))?;
                self.found.define(name, SiteKind::Colon(body, by));
                return Ok(());
            }
            Builtin::Control(word) if self.found.open.is_some() => Phrase::Control(word, by),
            Builtin::Control(_) => return Err(Compiler::outside_definition(&by)),
            Builtin::Quoting(_) => Phrase::Text(self.reader.delimited(b'"')?, "type", by),
            Builtin::Transferring(word) => self.transfer(word, by)?,
            _ => {
                return match &self.found.open {
                    Some(_) if matches!(&*by.text, "EMPTY" | "LINK") => {
                        let message = format!(
                            "in a built program, `{}` must stand outside any definition",
                            by.text
                        );
                        Err(Exception::new(Throw::UNSUPPORTED, message).into())
                    }
                    Some((name, _)) => Err(Compiler::within_definition(&by, &name.text, name.span)),
                    None => self.action(builtin, by),
                };
            }
        };
        self.found.add(phrase);
        Ok(())
    }

    fn transfer(&mut self, word: Transferring, by: Lexeme) -> Outcome<Phrase> {
        let is_open = self.found.open.is_some();
        let name = if is_open { self.reader.name_in_definition()? } else { self.reader.name()? };
        let is_listing = self.reader.input().is_listing();
        let value = self.bench.options.value_to_get(&name.text, is_listing);
        if let Some(value) = value.filter(|_| matches!(word, Transferring::Get)) {
            return Ok(Phrase::Literal(value, by));
        } else if !is_open && !is_listing {
            return Err(Transfer::without_basic(&name));
        }
        let Transfer { text, user } = Transfer::of(word, &name)?;
        Ok(Phrase::Text(text, user, by))
    }

    /// A builtin that works only outside a definition.
    fn action(&mut self, builtin: Builtin, by: Lexeme) -> Outcome {
        let action = match builtin {
            Builtin::Defining(word) => return self.definition(word),
            Builtin::Testing(Testing::Begin) => return skip_test(self.reader.input()),
            Builtin::Revising(Revising::Forget) => {
                let mention = self.operand()?;
                let Found { script, defined, .. } = &mut self.found;
                let index = defined.iter().rposition(|name| name == script.name(mention));
                defined.truncate(index.unwrap_or(defined.len()));
                Action::Forget(mention)
            }
            Builtin::Searching(Searching::GuestTick) => Action::Tick(self.operand()?),
            Builtin::Revising(Revising::Empty) => Action::Empty(by),
            Builtin::Locating(Locating::Stack) => {
                Action::Stack(read_stack_top(&mut self.reader, self.bench.options)?, by)
            }
            Builtin::Locating(Locating::Link) => Action::Link(by),
            _ => {
                let message = format!("`{}` has no `T{{` before it", by.text);
                return Err(Fault::from(Exception::new(Throw::STRUCTURE, message)));
            }
        };
        if matches!(action, Action::Empty(_) | Action::Stack(..)) {
            self.found.defined.clear();
        }
        self.found.actions.push(action);
        Ok(())
    }

    fn operand(&mut self) -> Outcome<MentionId> {
        let name = self.reader.name()?;
        let fallback = match self.fallback(&name)? {
            (Fallback::Word | Fallback::Syntax, _) => Fallback::Word,
            _ => Fallback::Nothing,
        };
        Ok(self.found.mention(name, fallback))
    }

    fn definition(&mut self, word: Defining) -> Outcome {
        let name = self.reader.name()?;
        if let Some(format) = self.bench.options.rules().headers {
            format
                .check_name(&name.text)
                .map_err(|message| Exception::new(Throw::NO_NAME, message).at(name.span))?;
        }
        self.found.defined.push(name.text.clone());
        match word {
            Defining::Variable => self.found.define(name, SiteKind::Variable),
            Defining::Constant => self.found.define(name, SiteKind::Constant),
            _ => self.found.open = Some((name, Vec::new())),
        }
        Ok(())
    }
}

/// Has plain files call their entry word last, unless they have called it.
fn end_with_entry(script: &mut Script, named: Option<&str>) {
    let site = |name: &str| script.sites.iter().rfind(|site| site.name.text == name);
    let Some(name) = named.and_then(site).or(site("main")).map(|site| site.name.clone()) else {
        return;
    };
    let callers = script.reaching(&[&name.text]);
    if !script.actions().filter_map(Action::used).any(|used| callers.contains(script.name(used))) {
        script.mentions.push(Mention { name, fallback: Fallback::Nothing });
        script.blocks.push(vec![Action::Do(Phrase::Use(script.mentions.len() - 1))]);
    }
}

/// Syntax whose name the program never defines is syntax in every run.
fn drop_needless_notes(Script { sites, mentions, blocks, .. }: &mut Script) {
    let names: FxHashSet<String> = sites.iter().map(|site| site.name.text.clone()).collect();
    let is_needed = |phrase: &Phrase| match *phrase {
        Phrase::Syntax(mention) => names.contains(&mentions[mention].name.text),
        _ => true,
    };
    for site in sites {
        if let SiteKind::Colon(body, _) = &mut site.kind {
            body.retain(is_needed);
        }
    }
    for block in blocks {
        block.retain(|action| action.phrase().is_none_or(is_needed));
    }
}
