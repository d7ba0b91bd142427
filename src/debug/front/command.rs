//! The table of commands, and the splitting of a line into a command and its argument.

use crate::source::nearest;

/// What a command does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[rustfmt::skip]
pub enum Verb {
    Step, Call, Go, Finish, Jump, StepBack, RunBack, LastWrite, Break, Watch, Forget,
    Update, Replace, Exchange, Input, Print, Panel, Code, Screen, Dump, Ascii, PageBack, PageForward,
    Mask, ShowMask, Levels, Output, Help, Exit,
}

/// One row of the table.
#[derive(Debug)]
pub struct Command {
    pub verb: Verb,
    pub key: char,
    /// What may be written in place of the key in a script.
    name: &'static str,
    /// Empty if it takes none; in brackets if it acts as soon as its key is pressed.
    argument: &'static str,
    summary: &'static str,
}

const fn row(
    verb: Verb,
    key: char,
    name: &'static str,
    argument: &'static str,
    summary: &'static str,
) -> Command {
    Command { verb, key, name, argument, summary }
}

#[rustfmt::skip]
static COMMANDS: [Command; 29] = [
    row(Verb::Step, 'S', "step", "[n]", "one instruction"),
    row(Verb::Call, 'C', "call", "[n]", "step over a call"),
    row(Verb::Go, 'G', "go", "", "run to a breakpoint"),
    row(Verb::Finish, 'H', "finish", "n", "run until n returns"),
    row(Verb::Jump, 'J', "jump", "address", "call it, and come back"),
    row(Verb::StepBack, 'Z', "back", "[n]", "step backwards"),
    row(Verb::RunBack, 'V', "reverse", "", "run backwards"),
    row(Verb::LastWrite, 'Y', "why", "address", "back to its last write"),
    row(Verb::Break, 'B', "break", "place if ..", "breakpoint; alone, list"),
    row(Verb::Watch, 'W', "watch", "address,len", "also read, in, out, if"),
    row(Verb::Forget, 'F', "forget", "n|all", "remove either kind"),
    row(Verb::Update, 'U', "update", "what=value", "hl addr %addr #hl @hl m"),
    row(Verb::Replace, 'R', "replace", "[bytes]", "enter bytes from M on"),
    row(Verb::Exchange, 'E', "exchange", "", "swap the register sets"),
    row(Verb::Input, 'I', "input", "keys", "type at the program"),
    row(Verb::Panel, '\n', "panel", "", "the front panel"),
    row(Verb::Code, 'N', "code", "", "panel with disassembly"),
    row(Verb::Screen, 'T', "screen", "", "the Spectrum's screen"),
    row(Verb::Dump, 'D', "dump", "", "memory around M"),
    row(Verb::Ascii, '$', "ascii", "", "the same as text"),
    row(Verb::PageBack, 'Q', "up", "", "M back by B0h"),
    row(Verb::PageForward, 'A', "down", "", "M forward by B0h"),
    row(Verb::Print, 'P', "print", "expression", "show its value"),
    row(Verb::Mask, 'M', "mask", "what what..", "trace these"),
    row(Verb::ShowMask, 'K', "trace", "", "back to the trace"),
    row(Verb::Levels, 'L', "levels", "m,n", "call levels G traces"),
    row(Verb::Output, 'O', "output", "stream", "where the display goes"),
    row(Verb::Help, '?', "help", "", "these keys"),
    row(Verb::Exit, 'X', "exit", "", "leave"),
];

impl Command {
    pub fn of_key(key: char) -> Option<&'static Self> {
        COMMANDS.iter().find(|command| command.key == key.to_ascii_uppercase())
    }

    /// Whether the panel acts on its key alone.
    pub fn is_immediate(&self) -> bool {
        self.argument.is_empty() || self.argument.starts_with('[')
    }

    /// A line is a key or a name, an optional colon, and the argument. An empty one is ENTER.
    pub fn parse(line: &str) -> Result<(Verb, &str), String> {
        let line = line.trim();
        let Some(first) = line.chars().next() else { return Ok((Verb::Panel, "")) };
        let letters = line.bytes().take_while(u8::is_ascii_alphabetic).count();
        let (word, rest) = line.split_at(letters.max(first.len_utf8()));
        let named = || COMMANDS.iter().find(|command| command.name.eq_ignore_ascii_case(word));
        let Some(command) = (if letters > 1 { named() } else { Self::of_key(first) }) else {
            let near = nearest(&word.to_ascii_lowercase(), COMMANDS.iter().map(|it| it.name));
            let hint = near
                .filter(|_| letters > 1)
                .map_or("`?` lists them".into(), |name| format!("did you mean `{name}`?"));
            return Err(format!("there is no command `{word}`; {hint}"));
        };
        // `B :12` is a line of the present file.
        let argument = match rest.trim_start().strip_prefix(':') {
            Some(after) if command.verb != Verb::Break || rest.starts_with(':') => after.trim(),
            _ => rest.trim(),
        };
        if command.argument.is_empty() && !argument.is_empty() {
            return Err(format!("`{word}` takes nothing after it"));
        }
        Ok((command.verb, argument))
    }

    fn help(&self) -> String {
        let usage = match self.key {
            '\n' => "ENTER".into(),
            key => format!("{key} {}", self.argument),
        };
        format!("{usage:<14}{:<26}", self.summary)
    }
}

/// Every command, in two columns that fit 80.
pub fn help() -> Vec<String> {
    let (left, right) = COMMANDS.split_at(COMMANDS.len().div_ceil(2));
    let row = |(index, command): (usize, &Command)| {
        (command.help() + &right.get(index).map(Command::help).unwrap_or_default())
            .trim_end()
            .into()
    };
    left.iter().enumerate().map(row).collect()
}
