//! `usrc new`.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::console::Console;
use super::failure::Failure;
use crate::source::{Diagnostic, Severity, Sources};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  usrc new game && cd game && usrc build && usrc test
  usrc new . --template forth")]
pub struct Args {
    /// The folder to make it in, whose name its tape gets
    #[arg(value_name = "NAME")]
    folder: PathBuf,
    /// What to start from
    #[arg(long, value_enum, ignore_case = true, default_value = "assembly")]
    template: Template,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Template {
    /// A 48K game in assembly
    #[value(alias = "asm", alias = "48k", alias = "48")]
    Assembly,
    /// A 128K program with banks and IM 2
    #[value(name = "128k", alias = "128")]
    Banked,
    /// A program in standard Forth
    Forth,
    /// A BASIC listing with assembly and Forth in it
    #[value(alias = "basic")]
    Usource,
}

/// A path in a project, and what it holds.
type Item = (&'static str, &'static [u8]);

macro_rules! items {
    ($folder:literal: $($path:literal),*) => {
        &[$(($path, include_bytes!(concat!("../../templates/", $folder, "/", $path)))),*]
    };
}

const COMMON: [Item; 3] = [
    (".gitignore", include_bytes!("../../templates/gitignore")),
    (".github/workflows/check.yml", include_bytes!("../../templates/check.yml")),
    ("Makefile", include_bytes!("../../templates/Makefile")),
];
/// It stands for the project's name in a template's text.
const NAME_MARK: &str = "{name}";

impl Template {
    fn items(self) -> &'static [Item] {
        match self {
            Self::Assembly => items!("assembly":
                "usrc.toml", "src/main.asm", "src/ship.asm", "pictures/ship.png", "checks/right.png"),
            Self::Banked => items!("128k":
                "usrc.toml", "src/main.asm", "src/music.asm", "pictures/title.png"),
            Self::Forth => items!("forth": "usrc.toml", "src/main.fs", "checks/output.txt"),
            Self::Usource => items!("usource": "usrc.toml", "src/main.bas", "checks/output.txt"),
        }
    }
}

pub fn make(Args { folder, template }: &Args, console: Console) -> Result<(), Failure> {
    let items =
        || template.items().iter().chain(&COMMON).map(|(path, it)| (folder.join(path), *it));
    if let Some((path, _)) = items().find(|(path, _)| path.symlink_metadata().is_ok()) {
        return Err(Failure::usage(format!(
            "{} is there already, so nothing was written",
            path.display()
        )));
    }
    let name = name_of(folder);
    for (count, (path, bytes)) in items().enumerate() {
        let text = str::from_utf8(bytes).map(|text| text.replace(NAME_MARK, &name));
        if let Err(error) = create(&path, text.as_ref().map_or(bytes, String::as_bytes)) {
            items().take(count).for_each(|(path, _)| drop(fs::remove_file(path)));
            return Err(Failure::unwritable(path.display(), &error));
        }
    }
    let made = Diagnostic::new(
        Severity::Note,
        format!("made the project `{name}` in {}", folder.display()),
    );
    console.report(
        &made.with_help("there, try `usrc play`, `usrc build` and `usrc test`"),
        &Sources::default(),
    );
    Ok(())
}

/// The folder's own name, in characters that need no quoting anywhere.
fn name_of(folder: &Path) -> String {
    let whole = folder.canonicalize().unwrap_or_else(|_| folder.into());
    let name = whole.file_name().unwrap_or_default().to_string_lossy();
    let words = name.split(|it: char| !it.is_ascii_alphanumeric() && it != '_');
    let words: Vec<&str> = words.filter(|word| !word.is_empty()).collect();
    if words.is_empty() { "game".into() } else { words.join("-") }
}

fn create(path: &Path, bytes: &[u8]) -> io::Result<()> {
    path.parent().map(fs::create_dir_all).transpose()?;
    File::create_new(path)?.write_all(bytes).inspect_err(|_| drop(fs::remove_file(path)))
}
