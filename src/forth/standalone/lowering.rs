//! Makes a word of each colon definition and of each block.

use rustc_hash::FxHashSet;

use super::script::{Action, Fallback, LAYING, MentionId, Phrase, Script, SiteId, SiteKind};
use super::starting::stack_limit;
use super::storage::{Plan, Route, Storage};
use crate::forth::definition::{Compiler, compile_control};
use crate::forth::dictionary::Workbench;
use crate::forth::emulation::DATA_WORD_CODE;
use crate::forth::fault::Outcome;
use crate::forth::ir::{Op, Primitive, WordId};
use crate::forth::library::{Library, find_defined};
use crate::forth::memory::opcode::RETURN;
use crate::forth::options::BasicUse;
use crate::forth::reader::Lexeme;
use crate::forth::vocabulary::OuterReturn;
use crate::forth::vocabulary::builtin::Control;
use crate::image::{Symbol, SymbolKind};

/// What `lay-jump` and `lay-cell-setter` put between a header and the captured tokens.
const JUMP_SIZE: u16 = 3;
const SETTER_SIZE: u16 = 6;

const FETCH: Op = Op::Primitive(Primitive::Fetch);
const STORE: Op = Op::Primitive(Primitive::Store);
const ADD: Op = Op::Primitive(Primitive::Add);

pub struct Lowered {
    pub blocks: Vec<WordId>,
    /// The constants and variables that have a value or an address at build time.
    pub symbols: Vec<Symbol>,
}

pub fn lower(
    script: &Script,
    plan: &Plan,
    basic: &BasicUse,
    library: &mut Library,
    bench: &mut Workbench,
) -> Outcome<Lowered> {
    let (mut made, mut symbols) = (Vec::new(), Vec::new());
    for (id, site) in script.sites.iter().enumerate() {
        let (name, captures) = (&site.name, plan.captures(id));
        let has_cell = match plan.storage(id) {
            _ if site.is_colon() => !captures.is_empty(),
            storage => matches!(storage, Storage::Beside | Storage::Single),
        };
        let cell = if has_cell { bench.add_to_system_area(&[0, 0])?.0 } else { 0 };
        symbols.extend(
            match plan.storage(id) {
                Storage::Literal(value) => Some((value, SymbolKind::Constant)),
                Storage::Beside => Some((cell, SymbolKind::Label)),
                _ => None,
            }
            .map(|(value, kind)| Symbol::new(&name.text, value, kind, name.span)),
        );
        made.push(Made {
            word: bench.dictionary.add_empty(&name.text, name.span)?,
            cell,
            captures,
        });
    }
    let unbalancing = script.reaching(&["R>"]);
    let calls_own_code = script.may_call_own_code();
    let (compiler, by) = Default::default();
    let mut writer = Writer {
        script,
        plan,
        basic,
        made: &made,
        unbalancing,
        laying: script.reaching(&LAYING),
        calls_own_code,
        compiler,
        by,
        library,
        bench,
    };
    (0..script.sites.len()).try_for_each(|site| writer.colon(site))?;
    let blocks = script.blocks.iter().enumerate();
    let blocks = blocks.map(|(index, actions)| writer.block(index, actions));
    Ok(Lowered { blocks: blocks.collect::<Outcome<_>>()?, symbols })
}

/// What a site has in the built program.
struct Made {
    word: WordId,
    /// Where its cell is, if its [`Storage`] gives it one.
    cell: u16,
    captures: Vec<MentionId>,
}

struct Writer<'a, 'b> {
    script: &'a Script,
    plan: &'a Plan<'a>,
    basic: &'a BasicUse,
    made: &'a [Made],
    /// The names of the words that may take their own return address.
    unbalancing: FxHashSet<&'a str>,
    /// And of those that may fill the dictionary.
    laying: FxHashSet<&'a str>,
    calls_own_code: bool,
    compiler: Compiler,
    /// The word of the text that steps now stand for.
    by: Lexeme,
    library: &'a mut Library,
    bench: &'a mut Workbench<'b>,
}

impl Writer<'_, '_> {
    fn colon(&mut self, site: SiteId) -> Outcome {
        let SiteKind::Colon(body, end) = &self.script.sites[site].kind else { return Ok(()) };
        self.compiler.begin(self.made[site].word, 0);
        let is_reentered = self.plan.is_reentered(site);
        for phrase in body {
            let keeps_cell = is_reentered && phrase.used().is_some_and(|it| self.is_own_code(it));
            match phrase {
                &Phrase::Use(mention) if keeps_cell => self.call_keeping_cell(mention, site)?,
                _ => self.phrase(phrase, Some(site))?,
            }
        }
        self.compiler.finish_part(end, self.bench.dictionary)?;
        self.library.add_break_checks(self.made[site].word, self.bench)
    }

    fn block(&mut self, index: usize, actions: &[Action]) -> Outcome<WordId> {
        let start = self.script.starts.get(index).copied().flatten();
        let word = self.bench.dictionary.add_empty(&format!("(block {})", index + 1), start)?;
        self.compiler.begin(word, 0);
        for action in actions {
            self.action(action)?;
        }
        self.compiler.finish_part(&self.by, self.bench.dictionary)?;
        Ok(word)
    }

    fn action(&mut self, action: &Action) -> Outcome {
        match *action {
            Action::Do(Phrase::Use(mention)) if self.laying.contains(self.script.name(mention)) => {
                self.use_word(mention, None).and_then(|()| self.call("check-room"))
            }
            Action::Do(ref phrase) => self.phrase(phrase, None),
            Action::Define(site) => self.define(site),
            Action::Forget(mention) => self.seek(mention, "forget-word"),
            Action::Tick(mention) => self.seek(mention, "need-token"),
            Action::Empty(ref by) => self.at(by).call("empty-dictionary"),
            Action::Stack(top, ref by) => {
                let limit = stack_limit(top, self.basic).map_err(|error| error.at(by.span))?;
                self.at(by).emit([Op::Literal(top + 1), Op::Literal(limit)])?;
                self.call("with-stack").and_then(|()| self.call("begin-at"))
            }
            Action::Link(_) => Ok(()),
        }
    }

    fn phrase(&mut self, phrase: &Phrase, within: Option<SiteId>) -> Outcome {
        match *phrase {
            Phrase::Use(mention) => self.use_word(mention, within),
            Phrase::Syntax(_) => Ok(()),
            Phrase::Control(word, ref by) => self.at(by).control(word),
            Phrase::Literal(value, ref by) => self.at(by).emit([Op::Literal(value)]),
            Phrase::Text(ref text, user, ref by) => {
                let ops = self.library.text_phrase(text.clone(), user, self.bench)?;
                self.at(by).emit(ops)
            }
        }
    }

    fn define(&mut self, id: SiteId) -> Outcome {
        let (site, cell) = (&self.script.sites[id], Op::Literal(self.made[id].cell));
        let storage = self.plan.storage(id);
        self.at(&site.name);
        match site.kind {
            SiteKind::Colon(..) => return self.define_colon(id),
            SiteKind::Variable if storage == Storage::Beside => {
                self.emit([Op::Literal(0), cell.clone(), STORE])?;
            }
            SiteKind::Constant if storage == Storage::Single => {
                self.emit([Op::Primitive(Primitive::Dup), cell.clone(), STORE])?;
            }
            _ => {}
        }
        let is_variable = matches!(site.kind, SiteKind::Variable);
        if !self.plan.has_header(id) {
            return self.emit((!is_variable).then_some(Op::Primitive(Primitive::Drop)));
        }
        self.pass_name(&site.name, if is_variable { "lay-variable" } else { "lay-constant" })?;
        if is_variable && storage == Storage::Single {
            self.emit([cell])?;
            self.call("note-variable")?;
        }
        Ok(())
    }

    fn define_colon(&mut self, id: SiteId) -> Outcome {
        let (site, Made { word, cell, captures }) = (&self.script.sites[id], &self.made[id]);
        let mut checked = FxHashSet::default();
        for mention in site.uses() {
            if matches!(self.plan.route(mention, Some(id)), Route::Direct(_))
                && checked.insert(self.script.name(mention))
            {
                self.check_defined(mention)?;
            }
        }
        if !self.plan.has_header(id) {
            return Ok(());
        }
        self.at(&site.name).pass_name(&site.name, "lay-header")?;
        let is_executed = self.plan.is_executed(id);
        if !captures.is_empty() {
            self.emit([Op::Literal(*cell)])?;
            self.call(if is_executed { "lay-cell-setter" } else { "note-token" })?;
        }
        if is_executed {
            self.emit([Op::Token(*word)])?;
            self.call("lay-jump")?;
        }
        for &mention in captures {
            self.token(mention, None)?;
            self.call("lay-cell")?;
        }
        if self.plan.is_seen {
            self.emit([Op::Literal(RETURN.into())])?;
            self.call("lay-byte")?;
        }
        Ok(())
    }

    fn use_word(&mut self, mention: MentionId, within: Option<SiteId>) -> Outcome {
        self.at(&self.script.mentions[mention].name);
        // In a run it is an error for a word to return past the interpreter.
        let is_guarded = within.is_none() && self.unbalancing.contains(self.script.name(mention));
        let site = match self.plan.route(mention, within) {
            Route::Fallback if !self.plan.meaning(mention).may_fall_back => return Ok(()),
            Route::Fallback => return self.fallback(mention, within),
            Route::Token => return self.execute(mention, within, is_guarded),
            Route::Direct(site) => {
                if within.is_none() {
                    self.check_defined(mention)?;
                }
                site
            }
            Route::Instance(site) => {
                self.token(mention, within)?;
                let data = [Op::Literal(DATA_WORD_CODE), ADD];
                match self.script.sites[site].kind {
                    SiteKind::Variable => return self.emit(data),
                    SiteKind::Constant => return self.emit(data.into_iter().chain([FETCH])),
                    SiteKind::Colon(..) => self.emit([Op::Literal(self.made[site].cell), STORE])?,
                }
                site
            }
        };
        let Made { word, cell, .. } = self.made[site];
        match self.plan.storage(site) {
            Storage::Literal(value) => self.emit([Op::Literal(value)]),
            Storage::Beside => self.emit([Op::Literal(cell)]),
            _ if !self.script.sites[site].is_colon() => self.emit([Op::Literal(cell), FETCH]),
            _ if is_guarded => self.emit([Op::Token(word)]).and_then(|()| self.call("guarded")),
            _ => self.emit([Op::Call(word)]),
        }
    }

    fn execute(&mut self, mention: MentionId, within: Option<SiteId>, is_guarded: bool) -> Outcome {
        self.token(mention, within)?;
        let has_choice = self.has_choice(mention);
        if has_choice {
            self.emit([Op::Primitive(Primitive::Dup)])?;
            self.control(Control::If)?;
        }
        match is_guarded {
            true => self.call("guarded")?,
            false => self.emit([Op::Primitive(Primitive::Execute)])?,
        }
        if has_choice {
            self.control(Control::Else)?;
            self.emit([Op::Primitive(Primitive::Drop)])?;
            self.fallback(mention, within)?;
            self.control(Control::Then)?;
        }
        Ok(())
    }

    /// An older word of the same `site` may run meanwhile, and take the site's cell for its own.
    fn call_keeping_cell(&mut self, mention: MentionId, site: SiteId) -> Outcome {
        let cell = Op::Literal(self.made[site].cell);
        self.emit([cell.clone(), FETCH, Op::Primitive(Primitive::ToReturn)])?;
        self.use_word(mention, Some(site))?;
        self.emit([Op::Primitive(Primitive::FromReturn), cell, STORE])
    }

    fn fallback(&mut self, mention: MentionId, within: Option<SiteId>) -> Outcome {
        let name = &self.script.mentions[mention].name;
        if let Fallback::Number(value) = self.script.mentions[mention].fallback {
            return self.emit([Op::Literal(value)]);
        }
        if name.text == "USR" && self.calls_own_code {
            return self.call("usr-with-stack");
        }
        let word = find_defined(name, self.library, self.bench)?;
        if within.is_some() || !self.bench.dictionary.entry(word).compile_only {
            return self.compiler.compile(word, &self.by, self.bench.dictionary);
        }
        match OuterReturn::named(&name.text) {
            Some(OuterReturn::Push) => self.call("outer-push"),
            Some(OuterReturn::Pop) => self.call("outer-pop"),
            Some(OuterReturn::Copy(number)) => {
                self.emit(number.map(Op::Literal)).and_then(|()| self.call("outer-copy"))
            }
            None => Err(Compiler::outside_definition(name).or_at(name.span)),
        }
    }

    /// Pushes the token that `mention` had when the word that it is `within` was made, or has now.
    fn token(&mut self, mention: MentionId, within: Option<SiteId>) -> Outcome {
        let Some(site) = within else {
            return self
                .seek(mention, if self.has_choice(mention) { "find-token" } else { "need-token" });
        };
        let Made { cell, captures, .. } = &self.made[site];
        let name = self.script.name(mention);
        let index = captures.iter().take_while(|&&other| self.script.name(other) != name).count();
        let code = if self.plan.is_executed(site) { SETTER_SIZE + JUMP_SIZE } else { 0 };
        self.emit([Op::Literal(*cell), FETCH, Op::Literal(code + 2 * index as u16), ADD, FETCH])
    }

    fn check_defined(&mut self, mention: MentionId) -> Outcome {
        match self.plan.meaning(mention).may_fall_back {
            true => self.seek(mention, "check-defined"),
            false => Ok(()),
        }
    }

    fn has_choice(&self, mention: MentionId) -> bool {
        self.plan.meaning(mention).may_fall_back
            && self.script.mentions[mention].fallback != Fallback::Nothing
    }

    fn is_own_code(&self, mention: MentionId) -> bool {
        self.plan.meaning(mention).sites.iter().any(|&site| self.script.sites[site].is_colon())
    }

    fn seek(&mut self, mention: MentionId, user: &str) -> Outcome {
        let name = &self.script.mentions[mention].name;
        self.at(name).pass_name(name, user)
    }

    /// Gives `name`, after its length, to the library word `user`.
    fn pass_name(&mut self, name: &Lexeme, user: &str) -> Outcome {
        let counted = [&[name.text.len() as u8], name.text.as_bytes()].concat();
        self.emit([Op::Bytes(counted.into())])?;
        self.call(user)
    }

    fn at(&mut self, by: &Lexeme) -> &mut Self {
        self.by = by.clone();
        self
    }

    fn emit(&mut self, ops: impl IntoIterator<Item = Op>) -> Outcome {
        self.compiler.emit_all(ops, &self.by, self.bench.dictionary)
    }

    fn call(&mut self, name: &str) -> Outcome {
        let word = self.library.word(name, self.bench)?;
        self.compiler.compile(word, &self.by, self.bench.dictionary)
    }

    fn control(&mut self, word: Control) -> Outcome {
        let by = &self.by;
        compile_control(word, by, &mut self.compiler, self.bench.dictionary)
            .map_err(|fault| fault.or_at(by.span))
    }
}
