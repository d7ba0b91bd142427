//! `usrc forth`: a prompt on a terminal, or a filter on a pipe.

use std::io::{self, BufRead, IsTerminal, Read};
use std::path::PathBuf;

use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Context, Editor};

use super::Failure;
use super::console::{self, Console};
use crate::forth::{Forth, Host, Options, Vocabulary};
use crate::image::Model;
use crate::machine::{Driver, Limited, Machine, Stop};
use crate::source::{FileId, Sources, printable};

/// Five emulated minutes, for each line or file.
const MAX_TSTATES: u64 = 300 * 3_500_000;
const MAX_LINE_BYTES: u64 = 1 << 20;
const CELLS_SHOWN: usize = 16;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  usrc forth words.fs
  echo '6 7 * .' | usrc forth --forth standard")]
pub struct Args {
    /// Files to load first
    files: Vec<PathBuf>,
    /// The vocabulary [default: chosen from the text]
    #[arg(long, value_name = "VOCABULARY")]
    forth: Option<Vocabulary>,
    #[arg(long, default_value = "48")]
    machine: Model,
}

/// A Forth, its machine and all that has been typed at it.
struct Session {
    console: Console,
    options: Options,
    sources: Sources,
    fresh: Machine,
    machine: Machine,
    forth: Forth,
    /// While nothing has shown which vocabulary is meant, the text that did no harm.
    undecided: Option<Vec<FileId>>,
    printer: Printer,
    lines: usize,
    has_failed: bool,
}

/// Runs the machine, and shows what it prints as soon as it stops.
struct Printer {
    limit: Limited,
    is_mid_line: bool,
    failure: Option<Failure>,
}

impl Driver for Printer {
    fn run(&mut self, machine: &mut Machine) -> Stop {
        let stop = self.limit.run(machine);
        self.print(&machine.take_output());
        stop
    }
}

impl Printer {
    fn print(&mut self, text: &str) {
        if !text.is_empty() {
            self.is_mid_line = !text.ends_with('\n');
            self.failure = self.failure.take().or(console::print(text).err());
        }
    }

    fn end_line(&mut self) {
        if self.is_mid_line {
            self.print("\n");
        }
    }
}

pub fn run(args: &Args, console: Console) -> Result<(), Failure> {
    let mut sources = Sources::new(Vec::new());
    let mut files = Vec::new();
    for path in &args.files {
        let bytes = sources.read(path)?;
        files.push(sources.add_file(path, bytes)?);
    }
    let is_terminal = io::stdin().is_terminal();
    let mut text: String =
        files.iter().flat_map(|&file| [sources.file(file).text(), "\n"]).collect();
    if !is_terminal && args.forth.is_none() {
        // Whatever has arrived is looked at, without waiting for a writer that wants answers.
        text += &String::from_utf8_lossy(io::stdin().lock().fill_buf().unwrap_or_default());
    }
    let vocabulary = args.forth.or_else(|| Vocabulary::shown_by(&text));
    let options = Options {
        vocabulary: vocabulary.unwrap_or_default(),
        model: args.machine,
        ..Options::default()
    };
    let fresh = Machine::start(args.machine);
    let mut session = Session {
        console,
        forth: Forth::interactive(options.clone(), read_line),
        options,
        sources,
        machine: fresh.clone(),
        fresh,
        undecided: vocabulary.is_none().then(Vec::new),
        printer: Printer { limit: Limited { tstates: 0 }, is_mid_line: false, failure: None },
        lines: 0,
        has_failed: false,
    };
    files.into_iter().try_for_each(|file| session.interpret(file))?;
    if is_terminal { session.converse() } else { session.filter() }
}

impl Session {
    /// Reads a pipe. Only what the words print goes out, and then any cells that are left.
    fn filter(mut self) -> Result<(), Failure> {
        while let Some(line) = (!self.forth.has_said_bye()).then(read_line).flatten() {
            self.enter(line, read_line)?;
        }
        if self.forth.is_defining() {
            self.has_failed = true;
            self.console.report(
                &crate::source::Diagnostic::error("the input ended within a definition"),
                &self.sources,
            );
        }
        self.printer.end_line();
        if !self.forth.stack(&self.machine).is_empty() {
            console::print(self.stack() + "\n")?;
        }
        if self.has_failed { Err(Failure::Program) } else { Ok(()) }
    }

    fn converse(mut self) -> Result<(), Failure> {
        let unusable =
            |error: ReadlineError| Failure::usage(format!("cannot use the terminal: {error}"));
        let config = Config::builder().auto_add_history(true).completion_type(CompletionType::List);
        let mut editor: Editor<Names, FileHistory> =
            Editor::with_config(config.build()).map_err(unusable)?;
        let history = history_path();
        // A history that cannot be read or kept is no reason to stop.
        history.iter().for_each(|path| drop(editor.load_history(path)));
        self.printer.end_line();
        console::print("Tab completes a word, and Ctrl-D leaves.\n")?;
        while !self.forth.has_said_bye() {
            editor.set_helper(Some(Names(
                self.forth.names().into_iter().map(String::from).collect(),
            )));
            match editor.readline(if self.forth.is_defining() { "| " } else { "> " }) {
                Ok(line) => self.enter(line, || editor.readline("| ").ok())?,
                Err(ReadlineError::Interrupted) => continue,
                Err(ReadlineError::Eof) => break,
                Err(error) => return Err(unusable(error)),
            }
            self.printer.end_line();
            if !self.forth.is_defining() {
                console::print(self.stack() + "\n")?;
            }
        }
        if let Some(path) = history {
            path.parent().map(std::fs::create_dir_all);
            drop(editor.append_history(&path));
        }
        Ok(())
    }

    /// Interprets a line, or all the lines of a `CODE` word.
    fn enter(
        &mut self,
        mut text: String,
        mut more: impl FnMut() -> Option<String>,
    ) -> Result<(), Failure> {
        let is = |word: &str, wanted: &str| word.eq_ignore_ascii_case(wanted);
        let ends_code = |line: &str| line.split_whitespace().any(|word| is(word, "end-code"));
        let mut is_open = text.split_whitespace().next().is_some_and(|word| is(word, "code"))
            && !ends_code(&text);
        let name = format!("<line {}>", self.lines + 1);
        while let Some(line) = is_open.then(&mut more).flatten() {
            is_open = !ends_code(&line);
            text.extend(["\n", &line]);
        }
        self.lines += text.lines().count().max(1);
        if self.undecided.is_some() {
            Vocabulary::shown_by(&text).into_iter().for_each(|vocabulary| self.decide(vocabulary));
        }
        let file = self.sources.add_text(name, text);
        self.interpret(file)
    }

    /// Starts again in `vocabulary` if need be, and silently repeats what has been typed.
    fn decide(&mut self, vocabulary: Vocabulary) {
        let typed = self.undecided.take().unwrap_or_default();
        if vocabulary != std::mem::replace(&mut self.options.vocabulary, vocabulary) {
            self.forth = Forth::interactive(self.options.clone(), read_line);
            self.machine = self.fresh.clone();
            let driver = &mut Limited { tstates: MAX_TSTATES };
            let host = &mut Host { sources: &mut self.sources, machine: &mut self.machine, driver };
            typed.into_iter().for_each(|file| drop(self.forth.interpret_file(host, file)));
            self.machine.take_output();
        }
    }

    fn interpret(&mut self, file: FileId) -> Result<(), Failure> {
        self.printer.limit.tstates = MAX_TSTATES;
        let host = &mut Host {
            sources: &mut self.sources,
            machine: &mut self.machine,
            driver: &mut self.printer,
        };
        match self.forth.interpret_file(host, file) {
            Ok(()) => self.undecided.iter_mut().for_each(|typed| typed.push(file)),
            Err(interruption) => {
                self.printer.end_line();
                self.has_failed |=
                    self.console.check(&interruption.into_diagnostics(), &self.sources).is_err();
            }
        }
        self.printer.failure.take().map_or(Ok(()), Err)
    }

    /// The depth and the top cells, as `.s` shows them.
    fn stack(&self) -> String {
        let cells = self.forth.stack(&self.machine);
        let is_hex = self.forth.base(&self.machine) == 16;
        let hidden = cells.len().saturating_sub(CELLS_SHOWN);
        let shown = cells[hidden..]
            .iter()
            .map(|&cell| if is_hex { format!(" {cell:X}") } else { format!(" {}", cell as i16) });
        format!(
            "<{}>{}{}",
            cells.len(),
            if hidden > 0 { " ..." } else { "" },
            shown.collect::<String>()
        )
    }
}

fn read_line() -> Option<String> {
    let mut line = Vec::new();
    let len = io::stdin().lock().take(MAX_LINE_BYTES).read_until(b'\n', &mut line).ok()?;
    let text = String::from_utf8_lossy(&line);
    (len > 0).then(|| text.trim_start_matches('\u{feff}').trim_end_matches(['\r', '\n']).into())
}

fn history_path() -> Option<PathBuf> {
    let state = std::env::var_os("XDG_STATE_HOME").map(PathBuf::from);
    let state = state.or_else(|| Some(std::env::home_dir()?.join(".local/state")))?;
    Some(state.join("usrc/forth-history"))
}

/// Completes the word before the cursor.
struct Names(Vec<String>);

impl rustyline::completion::Completer for Names {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &Context,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        let typed = line[..cursor].rsplit(char::is_whitespace).next().unwrap_or_default();
        let wanted = typed.to_lowercase();
        let matching = self.0.iter().filter(|name| name.to_lowercase().starts_with(&wanted));
        let mut names: Vec<String> = matching.map(|name| printable(name).into()).collect();
        names.sort();
        names.dedup();
        Ok((cursor - typed.len(), names))
    }
}

impl rustyline::hint::Hinter for Names {
    type Hint = String;
}

impl rustyline::highlight::Highlighter for Names {}
impl rustyline::validate::Validator for Names {}
impl rustyline::Helper for Names {}
