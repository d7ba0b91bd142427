//! Sees that each key of a project file is a flag, and has a value that the flag takes.

use std::path::Path;

use clap::error::{ContextKind, ContextValue, ErrorKind};
use clap::{Arg, ArgAction, Command};

use crate::build::SourceKind;
use crate::build::manifest::{COMMANDS, Layer, Manifest, OWN_KEYS, Setting, Value};
use crate::cli::outputs::resolve;
use crate::formats::picture::is_png;
use crate::machine::Picture;
use crate::source::{Diagnostic, Span, nearest};

/// Flags that say what to do with a project, and so cannot be in it.
const NOT_KEYS: [&str; 3] = ["help", "program", "watch"];
/// Flags that name a file to be written.
pub const WRITTEN: [&str; 14] = [
    "output",
    "map",
    "listing",
    "depfile",
    "junit",
    "coverage",
    "screenshot",
    "screen-diff",
    "audio",
    "video",
    "record",
    "report",
    "profile",
    "save-tape",
];

/// The flags of `subcommand` that a project can give. `cli` must have been built.
fn flags_of<'c>(cli: &'c Command, subcommand: &str) -> impl Iterator<Item = &'c Arg> + use<'c> {
    let all = cli.find_subcommand(subcommand).into_iter().flat_map(Command::get_arguments);
    all.filter(|flag| flag.get_long().is_some_and(|long| !NOT_KEYS.contains(&long)))
}

pub fn flag<'c>(cli: &'c Command, subcommand: &str, key: &str) -> Option<&'c Arg> {
    flags_of(cli, subcommand).find(|flag| flag.get_long() == Some(key))
}

/// All that is wrong, whichever subcommand is wanted now.
pub fn faults(manifest: &Manifest, cli: &Command, whole: Span) -> Vec<Diagnostic> {
    let layers = manifest.programs.iter().map(|program| &program.layer);
    let settings = layers.chain([&manifest.common]).flat_map(|layer| &layer.settings);
    let in_checks = manifest.checks.iter().flat_map(|check| &check.settings);
    let all =
        settings.map(|(command, it)| (*command, it)).chain(in_checks.map(|it| (Some("run"), it)));
    let mut faults: Vec<_> =
        all.clone().filter_map(|(command, it)| check(it, command, cli).err()).collect();
    faults.extend(overwritings(&Vec::from_iter(all.map(|(_, it)| it)), manifest));
    for (name, span) in manifest.checks.iter().filter_map(|check| check.program.as_ref()) {
        faults.extend(check_program(name, manifest).err().map(|error| error.at(*span)));
    }
    let layers = manifest.programs.iter().map(|program| &program.layer);
    for Layer { settings, .. } in layers.chain([&manifest.common]) {
        for (index, (table, Setting { key, span, .. })) in settings.iter().enumerate() {
            // TOML lets this pass if the key is spelt in another way.
            if settings[..index].iter().any(|(other, it)| other == table && it.key == *key) {
                faults.push(Diagnostic::error(format!("`{key}` has been given already")).at(*span));
            }
        }
    }
    let lacking = manifest.programs.iter().find(|program| manifest.inputs(program).is_empty());
    if let Some(program) = lacking.filter(|_| faults.is_empty()) {
        let whose = program.name.as_ref().map_or("the project".into(), |name| format!("`{name}`"));
        let error = Diagnostic::error(format!("{whose} has no inputs")).at(whole.slice(0..0));
        faults.push(error.with_help("name its files, as in `inputs = [\"main.asm\"]`"));
    }
    faults.sort_by_key(|fault| fault.span.map(|span| span.start));
    faults
}

/// The files to be written that any program or check of the project reads.
fn overwritings(settings: &[&Setting], manifest: &Manifest) -> Vec<Diagnostic> {
    let files = settings.iter().flat_map(|setting| match &setting.value {
        Value::Texts(texts) => {
            Vec::from_iter(texts.iter().map(|(path, at)| (&*setting.key, path, *at)))
        }
        Value::Switch(_) => Vec::new(),
    });
    let is_same = |one: &str, other: &str| resolve(one.as_ref()) == resolve(other.as_ref());
    let inputs: Vec<_> = manifest.programs.iter().flat_map(|it| manifest.inputs(it)).collect();
    let mut faults = Vec::new();
    for (key, path, at) in files.clone().filter(|(key, ..)| WRITTEN.contains(key)) {
        // One program may well be linked into another.
        let is_built = ["output", "map", "save-tape"].contains(&key);
        let reads = |key: &str| {
            key.starts_with("expect-")
                || ["loading-screen", "keys-file"].contains(&key)
                || !is_built && ["rom", "tape", "link"].contains(&key)
        };
        let reader = files.clone().find(|it| reads(it.0) && is_same(it.1, path));
        let what = match reader {
            Some((key, ..)) => format!("the file of `{key}`"),
            None if is_built => continue,
            None if inputs.iter().any(|it| is_same(it, path)) => "an input".into(),
            None if SourceKind::of(path.as_ref()).is_some() => "named as source is".into(),
            None if is_artwork(path) => "a picture that usrc did not write".into(),
            None => continue,
        };
        let error = Diagnostic::error(format!("this would replace {path}, which is {what}"));
        faults.push(error.at(at).with_related(reader.map(|it| it.2), "it is read here"));
    }
    faults
}

/// Whether `path` has a PNG that is no screenshot of ours, and so may be one that a program includes.
fn is_artwork(path: &str) -> bool {
    let is_ours =
        |bytes: &[u8]| memchr::memmem::find(bytes, Picture::VERSION_KEYWORD.as_bytes()).is_some();
    Path::new(path).is_file()
        && std::fs::read(path).is_ok_and(|bytes| is_png(&bytes) && !is_ours(&bytes))
}

pub fn check_program(name: &str, manifest: &Manifest) -> Result<(), Diagnostic> {
    let names: Vec<&str> = manifest.programs.iter().filter_map(|it| it.name.as_deref()).collect();
    let error = Diagnostic::error(format!("the project has no program `{name}`"));
    match &names[..] {
        _ if names.contains(&name) => Ok(()),
        [] => Err(error.with_help("it has only one, which has no name")),
        _ => Err(error.with_help(format!("it has {}", names.join(", ")))),
    }
}

fn check(setting: &Setting, only: Option<&str>, cli: &Command) -> Result<(), Diagnostic> {
    let Setting { key, span, value } = setting;
    let commands = || COMMANDS.into_iter().filter(|&command| only.is_none_or(|it| it == command));
    let Some(flag) = commands().find_map(|command| flag(cli, command, key)) else {
        let flags = commands().flat_map(|command| flags_of(cli, command)).filter_map(Arg::get_long);
        let own = OWN_KEYS.into_iter().chain(COMMANDS).filter(|_| only.is_none());
        let error = Diagnostic::error(format!("there is no key `{key}` here")).at(*span);
        let other = COMMANDS.into_iter().find(|command| self::flag(cli, command, key).is_some());
        return Err(error.with_help(match (other, nearest(key, flags.chain(own))) {
            _ if NOT_KEYS.contains(&key.as_str()) => {
                format!("`--{key}` is only for the command line")
            }
            (Some(command), _) => format!("it is a flag of `usrc {command}`"),
            (_, Some(near)) if near == key => "it belongs at the top of the file".into(),
            (_, Some(near)) => format!("did you mean `{near}`?"),
            (_, None) => "the keys are the long flags, without their dashes".into(),
        }));
    };
    let wrong = |what: &str| Err(Diagnostic::error(format!("`{key}` takes {what}")).at(*span));
    let needs_value = flag.get_num_args().is_some_and(|range| range.min_values() > 0);
    match (value, flag.get_action()) {
        (Value::Switch(_), _) if needs_value => wrong("a value, not true or false"),
        (Value::Switch(_), _) => Ok(()),
        (Value::Texts(_), ArgAction::SetTrue) => wrong("true or false"),
        (Value::Texts(texts), ArgAction::Set) if texts.len() != 1 => wrong("one value"),
        (Value::Texts(texts), _) => {
            texts.iter().try_for_each(|(text, at)| check_value(flag, key, text, *at))
        }
    }
}

fn check_value(flag: &Arg, key: &str, text: &str, at: Span) -> Result<(), Diagnostic> {
    let mut lone = Arg::new("value").long("value").value_parser(flag.get_value_parser().clone());
    lone = lone.ignore_case(flag.is_ignore_case_set()).value_delimiter(flag.get_value_delimiter());
    let line = ["usrc".into(), format!("--value={text}")];
    let Err(error) = Command::new("usrc").arg(lone).try_get_matches_from(line) else {
        return Ok(());
    };
    let reason = match (error.get(ContextKind::ValidValue), std::error::Error::source(&error)) {
        (Some(ContextValue::Strings(valid)), _) if !valid.is_empty() => {
            format!("it must be one of {}", valid.join(", "))
        }
        (_, Some(reason)) => reason.to_string(),
        _ => ErrorKind::InvalidValue.to_string(),
    };
    Err(Diagnostic::error(format!("`{key}` cannot be `{text}`: {reason}")).at(at))
}
