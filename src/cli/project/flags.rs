//! A command line that is built up in layers, of which the later override the earlier.

use std::collections::BTreeMap;
use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

use clap::parser::ValueSource;
use clap::{Arg, ArgMatches, Command};

use super::keys::{WRITTEN, flag};
use crate::build::manifest::{Setting, Value};
use crate::machine::KeyScript;
use crate::source::Sources;

/// Flags whose values are `NAME=VALUE`, and override only that of the same name.
const NAMED: [&str; 2] = ["define", "stream"];
/// Flags to which a later layer only adds.
const GATHERED: [&str; 2] = ["include-dir", "link"];

/// Flags of which either overrides the other.
const KEYS: [&str; 2] = ["keys", "keys-file"];

/// A script's end overrides this too, so in each layer it is set last.
const FRAMES: &str = "frames";

pub struct Flags<'c> {
    cli: &'c Command,
    subcommand: &'c str,
    /// Each long flag, with its value if it has one.
    all: Vec<(String, Option<OsString>)>,
}

impl<'c> Flags<'c> {
    pub fn new(cli: &'c Command, subcommand: &'c str) -> Self {
        Self { cli, subcommand, all: Vec::new() }
    }

    /// Adds one layer, but for the keys that are no flags of this subcommand's.
    pub fn add_settings<'s>(&mut self, settings: impl IntoIterator<Item = &'s Setting>) {
        let mut settings = Vec::from_iter(settings);
        settings.sort_by_key(|it| it.key == FRAMES);
        settings.into_iter().for_each(|it| self.add_setting(it));
    }

    fn add_setting(&mut self, Setting { key, value, .. }: &Setting) {
        if flag(self.cli, self.subcommand, key).is_some() {
            self.set(
                key,
                match value {
                    Value::Switch(is_on) => Vec::from_iter(is_on.then_some(None)),
                    Value::Texts(texts) => {
                        texts.iter().map(|(text, _)| Some(text.into())).collect()
                    }
                },
            );
        }
    }

    /// Adds those of the flags that the user has typed, `from` that folder, which are `wanted`.
    pub fn add_typed(&mut self, typed: &ArgMatches, from: &Path, wanted: impl Fn(&str) -> bool) {
        let flags =
            self.cli.find_subcommand(self.subcommand).into_iter().flat_map(Command::get_arguments);
        let mut flags =
            Vec::from_iter(flags.filter(|flag| typed.ids().any(|id| id == flag.get_id())));
        flags.sort_by_key(|flag| flag.get_long() == Some(FRAMES));
        for flag in flags {
            let (id, key) = (flag.get_id().as_str(), flag.get_long().unwrap_or_default());
            if typed.value_source(id) != Some(ValueSource::CommandLine)
                || key == "program"
                || !wanted(key)
            {
                continue;
            }
            let values = typed.get_raw(id).into_iter().flatten();
            let value = |it| flag.get_action().takes_values().then(|| rebased(flag, it, from));
            self.set(key, values.map(value).collect());
        }
    }

    fn set(&mut self, key: &str, values: Vec<Option<OsString>>) {
        let name = |value: &Option<OsString>| {
            Some(value.as_ref()?.to_string_lossy().split('=').next()?.to_owned())
        };
        if KEYS.contains(&key) {
            let has_end = values.iter().flatten().any(|value| has_end(key, value));
            self.all.retain(|(old, _)| !(KEYS.contains(&old.as_str()) || has_end && old == FRAMES));
        }
        self.all.retain(|(old_key, old)| {
            let is_other = NAMED.contains(&key) && values.iter().all(|new| name(new) != name(old));
            old_key != key || is_other || GATHERED.contains(&key)
        });
        self.all.splice(..0, values.into_iter().map(|value| (key.into(), value)));
    }

    pub fn values(&self, key: &str) -> impl Iterator<Item = &OsString> {
        self.all.iter().filter(move |(own, _)| own == key).filter_map(|(_, value)| value.as_ref())
    }

    /// Gives `key` this value, unless it has one.
    pub fn assume(&mut self, key: &str, value: impl Into<OsString>) {
        if self.values(key).next().is_none() {
            self.set(key, vec![Some(value.into())]);
        }
    }

    /// Those that `other` could have, and does not have just so.
    pub fn beyond(&self, other: &Self) -> BTreeMap<&str, Vec<Option<&OsStr>>> {
        let mut groups: BTreeMap<&str, Vec<_>> = BTreeMap::new();
        let is_new = |key: &str| {
            flag(self.cli, other.subcommand, key).is_some()
                && self.all.iter().any(|own| own.0 == key && !other.all.contains(own))
        };
        for (key, value) in
            self.all.iter().filter(|(key, _)| is_new(key) && !KEYS.contains(&key.as_str()))
        {
            groups.entry(key).or_default().push(value.as_deref());
        }
        groups
    }

    pub fn written(&self) -> Vec<PathBuf> {
        WRITTEN.into_iter().flat_map(|key| self.values(key)).map(PathBuf::from).collect()
    }

    pub fn command_line(&self, inputs: &[impl AsRef<OsStr>]) -> Vec<OsString> {
        let flags = self.all.iter().map(|(key, value)| match value {
            Some(value) => [OsStr::new(&format!("--{key}=")), value].into_iter().collect(),
            None => format!("--{key}").into(),
        });
        let inputs = inputs.iter().map(|input| input.as_ref().into());
        ["usrc".into(), self.subcommand.into()]
            .into_iter()
            .chain(flags)
            .chain(["--".into()])
            .chain(inputs)
            .collect()
    }
}

/// Whether the script that `key` has for its `value` says where it ends.
fn has_end(key: &str, value: &OsStr) -> bool {
    let mut sources = Sources::default();
    let text = match key {
        "keys" => value.to_str(),
        // A pipe can be read only once.
        _ if !Path::new(value).is_file() => None,
        _ => {
            let bytes = sources.read(value.as_ref()).unwrap_or_default();
            let file = sources.add_file(value.as_ref(), bytes).ok();
            file.map(|file| sources.file(file).text())
        }
    };
    text.is_some_and(|text| text.parse::<KeyScript>().is_ok_and(|script| script.end().is_some()))
}

/// `value`, as seen from the project's folder if it is a path that was typed in `from`.
fn rebased(flag: &Arg, value: &OsStr, from: &Path) -> OsString {
    let kind = flag.get_value_names().and_then(<[_]>::first).map_or("", |name| name.as_str());
    match (kind, value.to_str().and_then(|text| text.split_once('='))) {
        ("N=FILE", Some((number, path))) => {
            format!("{number}={}", from.join(path).display()).into()
        }
        _ if kind.starts_with("FILE") || ["DIR", "INPUT", "OUT"].contains(&kind) => {
            from.join(value).into()
        }
        _ => value.into(),
    }
}
