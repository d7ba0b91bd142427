//! The tables in `fixtures/vocabularies`, which have a row for each behaviour.

use crate::support::project;

pub const BLOCK: usize = 512;

pub struct Row {
    pub words: Vec<String>,
    pub source: String,
    pub expected: Expected,
    pub keys: Option<String>,
}

pub enum Expected {
    Output(String),
    /// It prints this and then aborts.
    Abort(String),
    /// It fails with this in the message.
    Error(String),
    /// The word is not there, and the advice has this in it.
    Refused(String),
}

pub fn rows(vocabulary: &str) -> Vec<Row> {
    let text = std::fs::read_to_string(project(&format!("fixtures/vocabularies/{vocabulary}.tsv")));
    let row = |line: &str| {
        let columns: Vec<_> = line.split('\t').collect();
        let expected = match columns[2].split_once(": ") {
            Some(("abort", text)) => Expected::Abort(text.into()),
            Some(("error", text)) => Expected::Error(text.into()),
            Some(("refused", text)) => Expected::Refused(text.into()),
            _ => Expected::Output(columns[2].into()),
        };
        let words = columns[0].split(' ').map(String::from).collect();
        Row {
            words,
            source: columns[1].into(),
            expected,
            keys: columns.get(3).map(|&keys| keys.into()),
        }
    };
    text.unwrap().lines().filter(|line| line.contains('\t')).map(row).collect()
}

/// Whether `output` is `expected`, in which `...` stands for anything and so does any spacing.
pub fn matches(output: &str, expected: &str) -> bool {
    let output = output.split_whitespace().collect::<Vec<_>>().join(" ");
    let mut parts = expected.split("...").map(str::trim);
    let Some(mut rest) = output.strip_prefix(parts.next().unwrap()) else { return false };
    for part in parts {
        let found =
            if part.is_empty() { Some("") } else { rest.split_once(part).map(|(_, after)| after) };
        let Some(after) = found else { return false };
        rest = after;
    }
    rest.is_empty()
}

/// A block file with these texts from block 1 on.
pub fn block_file<'a>(texts: impl IntoIterator<Item = &'a str>) -> String {
    texts.into_iter().map(|text| format!("{text:BLOCK$}")).collect()
}

/// The blocks that v-Forth's table expects.
pub const TABLE_BLOCKS: [&str; 9] =
    [".( L1)", ".( L2)", ".( L3)", "", "", "", "BLK ?", ": T 2 --> 1 .", "3 + . ; T"];
