//! Reads `usrc.toml`. Most of its keys are flags, whose meaning is the command line's to tell.

use std::ops::Range;

use toml::Spanned;
use toml::de::{DeString, DeTable, DeValue};

use crate::source::{Diagnostic, SourceFile, Span};

pub const FILE_NAME: &str = "usrc.toml";
const VERSION: &str = "1";
/// The subcommands that can have a table of their own.
pub const COMMANDS: [&str; 5] = ["build", "run", "play", "test", "debug"];
/// The keys that are no flags.
pub const OWN_KEYS: [&str; 4] = ["version", "inputs", "programs", "checks"];

/// A key that stands for a flag.
#[derive(Clone, Debug)]
pub struct Setting {
    pub key: String,
    pub span: Span,
    pub value: Value,
}

#[derive(Clone, Debug)]
pub enum Value {
    Switch(bool),
    /// A table gives each of its entries as `key=value`.
    Texts(Vec<(String, Span)>),
}

/// The top of the file, or one program.
#[derive(Clone, Debug, Default)]
pub struct Layer {
    pub inputs: Vec<String>,
    /// Each with the subcommand that it is for, unless it is for all that have such a flag.
    pub settings: Vec<(Option<&'static str>, Setting)>,
}

#[derive(Clone, Debug)]
pub struct Program {
    /// `None` for the only program of a file that names none.
    pub name: Option<String>,
    pub layer: Layer,
}

/// A run of a whole program that `usrc test` makes.
#[derive(Clone, Debug)]
pub struct Check {
    pub name: String,
    pub span: Span,
    /// `None` for every program.
    pub program: Option<(String, Span)>,
    pub settings: Vec<Setting>,
}

#[derive(Clone, Debug)]
pub struct Manifest {
    pub common: Layer,
    /// At least one, in the order of the file.
    pub programs: Vec<Program>,
    pub checks: Vec<Check>,
}

type Entry<'a> = (&'a Spanned<DeString<'a>>, &'a Spanned<DeValue<'a>>);

impl Manifest {
    pub fn read(file: &SourceFile) -> Result<Self, Diagnostic> {
        let reader = Reader(file);
        let top = DeTable::parse(file.text()).map_err(|error| {
            Diagnostic::error(error.message()).at(error.span().map(|range| reader.span(range)))
        })?;
        let (top, start) = (top.get_ref(), reader.span(0..0));
        let Some(version) = top.get("version") else {
            let error = Diagnostic::error("the project file has no version").at(start);
            return Err(error.with_help(format!("begin it with `version = {VERSION}`")));
        };
        if reader.text(version)? != VERSION {
            let message = format!("this usrc reads only version {VERSION} of the project file");
            return Err(reader.error(version, message).with_help("install a newer usrc"));
        }
        let is_common =
            |(key, _): &Entry<'_>| !["version", "programs", "checks"].contains(&&**key.get_ref());
        let common = reader.layer(top.iter().filter(is_common))?;
        let mut programs = Vec::new();
        for (name, table) in
            top.get("programs").map(|it| reader.table(it)).transpose()?.into_iter().flatten()
        {
            let layer = reader.layer(reader.table(table)?.iter())?;
            programs.push(Program { name: Some(name.get_ref().to_string()), layer });
        }
        if programs.is_empty() {
            programs.push(Program { name: None, layer: Layer::default() });
        }
        let checks = match top.get("checks") {
            Some(checks) => checks.get_ref().as_array().map(|it| &it[..]).ok_or_else(|| {
                reader.error(checks, "each check begins with `[[checks]]`, in double brackets")
            })?,
            None => &[],
        };
        let checks = checks.iter().map(|check| reader.check(check)).collect::<Result<_, _>>()?;
        Ok(Self { common, programs, checks })
    }

    pub fn inputs<'a>(&'a self, program: &'a Program) -> &'a [String] {
        if program.layer.inputs.is_empty() { &self.common.inputs } else { &program.layer.inputs }
    }
}

struct Reader<'a>(&'a SourceFile);

impl Reader<'_> {
    fn span(&self, range: Range<usize>) -> Span {
        let text = self.0.text();
        self.0
            .span()
            .slice(text.floor_char_boundary(range.start)..text.ceil_char_boundary(range.end))
    }

    fn error<T>(&self, at: &Spanned<T>, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(message).at(self.span(at.span()))
    }

    fn table<'v>(&self, value: &'v Spanned<DeValue<'v>>) -> Result<&'v DeTable<'v>, Diagnostic> {
        value.get_ref().as_table().ok_or_else(|| self.error(value, "this must be a table"))
    }

    fn text(&self, value: &Spanned<DeValue<'_>>) -> Result<String, Diagnostic> {
        match value.get_ref() {
            DeValue::String(text) => Ok(text.to_string()),
            DeValue::Integer(number) => i64::from_str_radix(number.as_str(), number.radix())
                .map(|number| number.to_string())
                .map_err(|_| self.error(value, "this number is too large")),
            other => {
                let message =
                    format!("expected a string or an integer, not this {}", other.type_str());
                Err(self.error(value, message))
            }
        }
    }

    fn texts(&self, value: &Spanned<DeValue<'_>>) -> Result<Vec<(String, Span)>, Diagnostic> {
        let placed = |item: &Spanned<DeValue<'_>>| Ok((self.text(item)?, self.span(item.span())));
        let pair = |(key, item): Entry<'_>| {
            let text = item
                .get_ref()
                .as_bool()
                .map_or_else(|| self.text(item), |it| Ok(u8::from(it).to_string()));
            Ok((format!("{}={}", key.get_ref(), text?), self.span(key.span())))
        };
        match value.get_ref() {
            DeValue::Array(items) => items.iter().map(placed).collect(),
            DeValue::Table(table) => table.iter().map(pair).collect(),
            _ => Ok(vec![placed(value)?]),
        }
    }

    fn setting(&self, (key, value): Entry<'_>) -> Result<Setting, Diagnostic> {
        let is_list_of_tables =
            |it: &DeValue<'_>| it.get(0).is_some_and(|it| it.get_ref().is_table());
        let has_tables = |it: &DeTable<'_>| it.values().any(|it| it.get_ref().is_table());
        let name = &**key.get_ref();
        if is_list_of_tables(value.get_ref()) || value.get_ref().as_table().is_some_and(has_tables)
        {
            let error = self.error(key, format!("`{name}` cannot hold tables here"));
            return Err(error.with_help("the file can have `[programs.NAME]` and `[[checks]]`"));
        }
        let value = match value.get_ref().as_bool() {
            Some(is_on) => Value::Switch(is_on),
            None => Value::Texts(self.texts(value)?),
        };
        let name = if name == "outputs" { "output" } else { name };
        Ok(Setting { key: name.into(), span: self.span(key.span()), value })
    }

    fn layer<'v>(&self, entries: impl Iterator<Item = Entry<'v>>) -> Result<Layer, Diagnostic> {
        let mut layer = Layer::default();
        for entry @ (key, value) in entries {
            if let Some(&command) = COMMANDS.iter().find(|command| **command == key.get_ref()) {
                for entry in self.table(value)? {
                    layer.settings.push((Some(command), self.setting(entry)?));
                }
            } else if ["inputs", "input"].contains(&&**key.get_ref()) {
                layer.inputs.extend(self.texts(value)?.into_iter().map(|(path, _)| path));
            } else {
                layer.settings.push((None, self.setting(entry)?));
            }
        }
        layer.settings.sort_by_key(|(command, _)| command.is_some());
        Ok(layer)
    }

    fn check(&self, value: &Spanned<DeValue<'_>>) -> Result<Check, Diagnostic> {
        let table = self.table(value)?;
        let name =
            table.get("name").ok_or_else(|| self.error(value, "this check has no `name`"))?;
        let program = table.get("program").map(|it| Ok((self.text(it)?, self.span(it.span()))));
        let flags =
            table.iter().filter(|(key, _)| !["name", "program"].contains(&&**key.get_ref()));
        Ok(Check {
            name: self.text(name)?,
            span: self.span(name.span()),
            program: program.transpose()?,
            settings: flags.map(|entry| self.setting(entry)).collect::<Result<_, _>>()?,
        })
    }
}
