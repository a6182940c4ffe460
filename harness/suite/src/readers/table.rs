//! A `[[tests]]` table: a folder of tests in another format, and how to read them.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::comments::Markers;
use super::globs::Globs;
use super::siblings::Role;
use crate::document::Document;
use crate::error::{Error, Result};
use crate::files;
use crate::keys::Keys;

/// How a folder's tests are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub enum Reader {
    /// Expectations in the program's comments, by the regular expressions under `comments`.
    Comments,
    /// The comments of Crafting Interpreters.
    Lox,
    /// The comments of Wren.
    Wren,
    /// Programs with sibling files.
    Files,
    /// turnt.toml and its snapshots.
    Turnt,
    /// RUN: lines.
    Lit,
    /// What the command `list` prints.
    Command,
}

impl Reader {
    pub const ALL: [Self; 7] =
        [Self::Comments, Self::Lox, Self::Wren, Self::Files, Self::Turnt, Self::Lit, Self::Command];

    pub fn name(self) -> &'static str {
        ["comments", "lox", "wren", "files", "turnt", "lit", "command"][self as usize]
    }

    /// Whether its tests have commands of their own, and so need no implementation.
    pub fn brings_commands(self) -> bool {
        matches!(self, Self::Turnt | Self::Lit)
    }
}

/// The keys of the table that are no keys of a case.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub(crate) struct Options {
    /// The folder of the tests.
    pub(crate) path: PathBuf,
    /// How they are written.
    pub(crate) reader: Option<Reader>,
    /// Globs of the programs. By default the reader tells them by their extension.
    pub(crate) include: Globs,
    /// Globs of what is left out.
    pub(crate) exclude: Globs,
    /// By implementation, globs of the programs that it skips, or a reason to skip all.
    pub(crate) skip_on: BTreeMap<String, Skipped>,
    /// For `comments`, `lox` and `wren`: what the comments look like.
    pub(crate) comments: Markers,
    /// For `lox` and `wren`: what starts a comment, if not `//`.
    pub(crate) comment: Option<String>,
    /// For `comments` and `lox`: whose compile errors to expect. Without it, those of any dialect pass.
    pub(crate) dialect: Option<String>,
    /// For `files`: globs of programs that must exit with 0.
    pub(crate) accept: Globs,
    /// For `files`: globs of programs that must not.
    pub(crate) reject: Globs,
    /// For `files`: globs of programs that may do both.
    pub(crate) either: Globs,
    /// For `turnt`: the environments to run, if not the default ones.
    pub(crate) envs: Vec<String>,
    /// For `lit`: text to replace in RUN lines, the longest first.
    pub(crate) substitutions: BTreeMap<String, String>,
    /// For `lit`: the features that are available.
    pub(crate) features: Vec<String>,
    /// For `command`: a command that prints one case on each line, as a JSON object.
    pub(crate) list: Option<String>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(untagged, expecting = "expected a list of globs, or a reason")]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub(crate) enum Skipped {
    All(String),
    Some(Globs),
}

/// Each key of [`Options`], and the readers that it is for, if not all.
const OPTIONS: [(&str, &[Reader]); 15] = [
    ("path", &[]),
    ("reader", &[]),
    ("include", &[]),
    ("exclude", &[]),
    ("skip_on", &[]),
    ("comments", &[Reader::Comments, Reader::Lox, Reader::Wren]),
    ("comment", &[Reader::Lox, Reader::Wren]),
    ("dialect", &[Reader::Comments, Reader::Lox]),
    ("accept", &[Reader::Files]),
    ("reject", &[Reader::Files]),
    ("either", &[Reader::Files]),
    ("envs", &[Reader::Turnt]),
    ("substitutions", &[Reader::Lit]),
    ("features", &[Reader::Lit]),
    ("list", &[Reader::Command]),
];

/// Keys of a case that a table gives to several.
#[derive(Clone, Debug, Default)]
pub(crate) struct Defaults {
    pub(crate) keys: Keys,
    /// For `files`: the names of siblings, with `{stem}` and `{name}` in them.
    pub(crate) named: BTreeMap<Role, String>,
}

#[derive(Clone, Debug)]
pub struct Tests {
    /// From the current folder.
    pub path: PathBuf,
    pub reader: Reader,
    pub(crate) options: Options,
    pub(crate) defaults: Defaults,
    /// The last that matches comes first.
    pub(crate) overrides: Vec<(Globs, Defaults)>,
    /// The file that holds the table, and the line of its header.
    pub(crate) origin: (PathBuf, usize),
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Selector {
    glob: Globs,
}

type Table<'a> = Spanned<DeTable<'a>>;

impl Tests {
    /// Takes the tables out of `top`, which is all of `document`.
    pub(crate) fn take_all<'a>(top: &mut Table<'a>, document: Document<'a>) -> Result<Vec<Self>> {
        tables_under("tests", top, document)?.into_iter().map(|table| Self::new(table, document)).collect()
    }

    fn new<'a>(mut table: Table<'a>, document: Document<'a>) -> Result<Self> {
        let line = document.line_at(table.span().start);
        let fault = |error: Error| error.located(document.path, line);
        let override_tables = tables_under("override", &mut table, document)?;
        let own = split_off(&mut table, &OPTIONS.map(|(key, _)| key));
        let mut options: Options = document.deserialize(own.clone())?;
        let help = format!("the readers are {}", Reader::ALL.map(Reader::name).join(", "));
        let reader = options.reader.ok_or_else(|| fault(Error::new("the table has no `reader`").help(help)))?;
        check_fit(reader, &own, document)?;
        if reader == Reader::Command {
            let missing = || {
                fault(Error::new("the reader `command` needs a `list`").help("name a command that prints the cases"))
            };
            facit_process::Template::parse(options.list.as_ref().ok_or_else(missing)?)
                .map_err(|error| fault(error.into()))?;
        }
        options.comments = Markers::of(reader, &options).map_err(fault)?;

        let mut overrides = Vec::new();
        for mut table in override_tables.into_iter().rev() {
            let Selector { glob } = document.deserialize(split_off(&mut table, &["glob"]))?;
            overrides.push((glob, Defaults::new(table, reader, document)?));
        }
        let path = files::joined(files::folder_of(document.path), &options.path);
        let defaults = Defaults::new(table, reader, document)?;
        Ok(Self { path, reader, options, defaults, overrides, origin: (document.path.to_owned(), line) })
    }

    pub fn lang(&self) -> Option<&str> {
        self.defaults.keys.lang.as_deref()
    }

    /// Its language, and those of its overrides.
    pub fn langs(&self) -> impl Iterator<Item = &str> {
        self.lang().into_iter().chain(self.overrides.iter().filter_map(|(_, it)| it.keys.lang.as_deref()))
    }

    /// Where the paths in the table start.
    pub(crate) fn folder(&self) -> &Path {
        files::folder_of(&self.origin.0)
    }

    pub(crate) fn blame(&self, error: Error) -> Error {
        error.located(&self.origin.0, self.origin.1)
    }

    /// What holds for the program at `way`, the most specific first and the table's own defaults last.
    pub(crate) fn layers<'a>(&'a self, way: &'a str) -> impl Iterator<Item = &'a Defaults> {
        let overrides = self.overrides.iter().filter(|(glob, _)| glob.matches(way));
        overrides.map(|(_, defaults)| defaults).chain([&self.defaults])
    }

    /// Whether `exclude` and `include` let the file at `way` be a program.
    pub(crate) fn admits(&self, way: &str) -> bool {
        let Options { include, exclude, .. } = &self.options;
        !exclude.matches(way) && (include.is_empty() || include.matches(way))
    }
}

impl Defaults {
    fn new<'a>(mut table: Table<'a>, reader: Reader, document: Document<'a>) -> Result<Self> {
        let mut named = BTreeMap::new();
        for role in Role::ALL.into_iter().filter(|_| reader == Reader::Files) {
            let value = table.get_ref().get(role.key()).and_then(|value| value.get_ref().as_table());
            let name = value.filter(|it| it.len() == 1).and_then(|it| it.get("file")?.get_ref().as_str());
            if let Some(name) = name.map(str::to_owned) {
                named.insert(role, name);
                table.get_mut().remove(role.key());
            }
        }
        let keys: Keys = document.deserialize(table.clone())?;
        let own = ["source", "sources", "name", "case"].into_iter().find(|key| table.get_ref().contains_key(*key));
        let misplaced =
            own.map(|key| (key, Error::new(format!("`{key}` belongs to one case, and cannot be a default here"))));
        match misplaced.or_else(|| keys.fault()) {
            Some((key, error)) => Err(error.located(document.path, line_of(key, &table, document))),
            None => Ok(Self { keys, named }),
        }
    }
}

fn line_of(key: &str, table: &Table, document: Document) -> usize {
    document.line_at(table.get_ref().get(key).map_or(table.span(), Spanned::span).start)
}

/// A key that its reader does not know would do nothing, without a word.
fn check_fit(reader: Reader, own: &Table, document: Document) -> Result<()> {
    for (key, readers) in OPTIONS.into_iter().filter(|(key, _)| own.get_ref().contains_key(*key)) {
        if !readers.is_empty() && !readers.contains(&reader) {
            let names = Vec::from_iter(readers.iter().map(|it| it.name())).join(" and ");
            let error = Error::new(format!("the reader `{}` has no key `{key}`", reader.name()));
            return Err(error.located(document.path, line_of(key, own, document)).help(format!("it is for {names}")));
        }
    }
    Ok(())
}

/// Moves `keys` to a table of their own. A slip for one of them goes along, to be told so.
fn split_off<'a>(table: &mut Table<'a>, keys: &[&str]) -> Table<'a> {
    let is_own = |key: &str| {
        let is_slip = || facit_language::nearest(key, keys.iter().copied()).is_some() && !Keys::has(key);
        keys.contains(&key) || is_slip()
    };
    let (own, rest) = std::mem::take(table.get_mut()).into_iter().partition(|(key, _)| is_own(key.get_ref()));
    *table.get_mut() = rest;
    Spanned::new(table.span(), own)
}

fn tables_under<'a>(key: &str, parent: &mut Table<'a>, document: Document) -> Result<Vec<Table<'a>>> {
    let line = line_of(key, parent, document);
    let wrong =
        || Error::at(document.path, line, format!("`{key}` must be a list of tables")).help("double its brackets");
    let items = match parent.get_mut().remove(key).map(Spanned::into_inner) {
        None => return Ok(Vec::new()),
        Some(DeValue::Array(items)) => items,
        Some(_) => return Err(wrong()),
    };
    let table_of = |item: &Spanned<DeValue<'a>>| Some(Spanned::new(item.span(), item.get_ref().as_table()?.clone()));
    items.iter().map(|item| table_of(item).ok_or_else(wrong)).collect()
}
