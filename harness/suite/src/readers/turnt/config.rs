//! `turnt.toml`, and the options with which a test overrides it.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::Deserialize;

use crate::document::Document;
use crate::error::{Error, Result};
use crate::files;

pub(crate) const FILE_NAME: &str = "turnt.toml";
pub(super) const STDOUT: &str = "-";
pub(super) const STDERR: &str = "2";

pub(super) struct Config {
    pub(super) path: PathBuf,
    /// With their names. A file without `[envs]` is one named `default`.
    pub(super) environments: Vec<(String, Environment)>,
}

#[derive(Clone, Deserialize)]
#[serde(default)]
pub(super) struct Environment {
    pub(super) command: Option<String>,
    pub(super) return_code: i32,
    /// What each snapshot, by its extension, is of.
    pub(super) output: BTreeMap<String, String>,
    pub(super) out_dir: PathBuf,
    /// The stem of the snapshots of a test that is a folder.
    pub(super) out_base: String,
    /// The file that holds the options of such a test.
    pub(super) opts_file: Option<String>,
    pub(super) default: bool,
    pub(super) binary: bool,
    pub(super) todo: bool,
    #[serde(skip)]
    pub(super) args: String,
    envs: Option<BTreeMap<String, Environment>>,
}

impl Default for Environment {
    fn default() -> Self {
        Self {
            command: None,
            return_code: 0,
            output: BTreeMap::from([("out".to_owned(), STDOUT.to_owned())]),
            out_dir: PathBuf::new(),
            out_base: "out".to_owned(),
            opts_file: None,
            default: true,
            binary: false,
            todo: false,
            args: String::new(),
            envs: None,
        }
    }
}

impl Config {
    pub(super) fn load(path: &Path) -> Result<Self> {
        let text = files::read_with_lf(path)?;
        let mut top: Environment = Document { path, text: &text }.parse()?;
        let environments = top.envs.take().map_or_else(|| vec![("default".to_owned(), top)], Vec::from_iter);
        Ok(Self { path: path.to_owned(), environments })
    }

    /// Whether a file of this name is what some environment saves.
    pub(super) fn saves(&self, name: &str) -> bool {
        let mut extensions = self.environments.iter().flat_map(|(_, environment)| environment.output.keys());
        extensions.any(|extension| name.strip_suffix(extension).is_some_and(|rest| rest.ends_with('.')))
    }
}

impl Environment {
    /// With the options in `text`. A fault comes with its line.
    pub(super) fn overridden_by(&self, text: &str) -> Result<Self, (usize, Error)> {
        let mut new = self.clone();
        if self.binary {
            return Ok(new);
        }
        let first = |key| options(text, key).next().filter(|(_, value)| !value.is_empty());
        if let Some((_, command)) = first("CMD") {
            new.command = Some(command.to_owned());
        }
        if let Some((_, args)) = first("ARGS") {
            new.args = args.to_owned();
        }
        if let Some((_, todo)) = first("TODO") {
            new.todo = todo == "true";
        }
        if let Some((line, status)) = first("RETURN") {
            new.return_code = status.trim().parse().map_err(|_| (line, Error::new("its RETURN: is no number")))?;
        }
        let mut outputs = BTreeMap::new();
        for (line, value) in options(text, "OUT") {
            let [extension, of] = value.split_whitespace().collect::<Vec<_>>()[..] else {
                return Err((
                    line,
                    Error::new("an OUT: is not two words").help("write an extension, and - or 2 or a file"),
                ));
            };
            outputs.insert(extension.to_owned(), of.to_owned());
        }
        if !outputs.is_empty() {
            new.output = outputs;
        }
        Ok(new)
    }
}

/// What follows each `KEY:` that is a word of its own and has a blank after it, and its line. As in turnt, the blanks
/// may run on into later lines.
fn options<'a>(text: &'a str, key: &'a str) -> impl Iterator<Item = (usize, &'a str)> {
    text.match_indices(key).filter_map(move |(at, _)| {
        let rest = text[at + key.len()..].strip_prefix(':').filter(|rest| rest.starts_with(char::is_whitespace))?;
        let is_word = !text[..at].ends_with(|last: char| last.is_alphanumeric() || last == '_');
        is_word.then(|| {
            (1 + files::count_lines(&text.as_bytes()[..at]), rest.trim_start().lines().next().unwrap_or_default())
        })
    })
}

/// Fills in `template` as Python's `str.format` would.
pub(super) fn format(template: &str, values: &[(&str, &str)]) -> Result<String> {
    let mut filled = String::new();
    let mut rest = template;
    while let Some(brace) = rest.find(['{', '}']) {
        filled += &rest[..brace];
        rest = &rest[brace..];
        let doubled = ["{{", "}}"].into_iter().find(|it| rest.starts_with(it)).map(|it| (it, &it[..1]));
        let Some((placeholder, value)) =
            doubled.or_else(|| values.iter().copied().find(|(it, _)| rest.starts_with(it)))
        else {
            let known = Vec::from_iter(values.iter().map(|(placeholder, _)| *placeholder)).join(", ");
            let error = Error::new(format!("`{template}` has a brace that starts no placeholder"));
            return Err(error.help(format!("turnt knows {known}; write any other brace twice")));
        };
        filled += value;
        rest = &rest[placeholder.len()..];
    }
    Ok(filled + rest)
}
