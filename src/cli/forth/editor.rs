//! The prompt on a terminal: line editing, history and completion.

use std::path::PathBuf;

use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Context, Editor};

use super::session::Session;
use crate::cli::console;
use crate::cli::failure::Failure;
use crate::source::printable;

pub fn converse(session: &mut Session) -> Result<(), Failure> {
    let unusable =
        |error: ReadlineError| Failure::usage(format!("cannot use the terminal: {error}"));
    let config = Config::builder().auto_add_history(true).completion_type(CompletionType::List);
    let mut editor: Editor<Names, FileHistory> =
        Editor::with_config(config.build()).map_err(unusable)?;
    let history = history_path();
    // A history that cannot be read or kept is no reason to stop.
    history.iter().for_each(|path| drop(editor.load_history(path)));
    session.driver.end_line()?;
    console::print("Tab completes a word, and Ctrl-D leaves.\n")?;
    while !session.forth.has_said_bye() {
        editor
            .set_helper(Some(Names(session.forth.names().into_iter().map(String::from).collect())));
        match editor.readline(if session.forth.is_defining() { "| " } else { "> " }) {
            Ok(line) => session.enter(line, || editor.readline("| ").ok())?,
            Err(ReadlineError::Interrupted) => continue,
            Err(ReadlineError::Eof) => break,
            Err(error) => return Err(unusable(error)),
        }
        session.driver.end_line()?;
        if !session.forth.is_defining() {
            console::print(session.stack() + "\n")?;
        }
    }
    if let Some(path) = history {
        path.parent().map(std::fs::create_dir_all);
        drop(editor.append_history(&path));
    }
    Ok(())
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
