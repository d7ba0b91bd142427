//! Calls `usrc` in this process, on files in a scratch folder. A target's input is one byte that
//! chooses a command line, then the file that the command reads.

use std::sync::LazyLock;

use tempfile::TempDir;

static SCRATCH: LazyLock<TempDir> = LazyLock::new(|| {
    let folder = tempfile::tempdir().expect("a scratch folder");
    std::env::set_current_dir(folder.path()).expect("the scratch folder exists");
    folder
});

pub fn write(name: &str, contents: &[u8]) {
    std::fs::write(SCRATCH.path().join(name), contents).expect("the scratch folder is writable");
}

/// Any exit status is fine: only a panic, a hang or a runaway allocation is a finding.
pub fn usrc<'a>(arguments: impl IntoIterator<Item = &'a str>) {
    usrc::cli::run(std::iter::once("usrc").chain(arguments));
}

/// Runs one of `commands`, whose second word names the file to write.
pub fn feed(input: &[u8], commands: &[&str]) {
    let Some((&choice, contents)) = input.split_first() else { return };
    let words: Vec<&str> = commands[usize::from(choice) % commands.len()].split(' ').collect();
    let name = words[1].trim_start_matches("--map=").split('@').next().unwrap_or_default();
    write(name, contents);
    usrc(words);
}
