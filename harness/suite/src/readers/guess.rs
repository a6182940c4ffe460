//! Telling from a folder how its tests are written. The answer is the text of a `[[tests]]` table, so what a run guesses
//! and what `harness init` writes cannot differ.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use facit_reports::counted;
use toml_writer::ToTomlKey;

use super::comments::COMMENT_SIGNS;
use super::listing::{File, Listing, commonest_extension, extensions_by_count};
use super::{Reader, Tests, siblings, turnt};
use crate::catalog::is_name;
use crate::document::Document;
use crate::error::{Error, Result};
use crate::files;
use crate::location::Part;
use crate::pattern::Pattern;
use crate::write::string;

/// How many files are read, and how large one may be.
const SAMPLE: usize = 200;
const LARGEST: usize = 1 << 20;
const LIT_CONFIGS: [&str; 2] = ["lit.cfg", "lit.cfg.py"];

pub struct Guess {
    pub reader: Reader,
    /// That of most programs.
    pub extension: String,
    /// Further lines of the table.
    keys: String,
}

impl Guess {
    /// `None` if `folder` holds case files, or no reader knows its tests.
    pub fn in_folder(folder: &Path) -> Result<Option<Self>> {
        if crate::discover::has_case_files(folder) {
            return Ok(None);
        }
        Self::of(&Part::new(folder, &[])?, None)
    }

    /// The reader for the tests at `path`, whatever case files lie among them.
    pub fn reader_of(path: &Path) -> Result<Option<Reader>> {
        Ok(Self::of(&Part::new(path, &[])?, None)?.map(|guess| guess.reader))
    }

    /// With a `reader`, only the rest of the table is guessed.
    pub(crate) fn of(part: &Part, reader: Option<Reader>) -> Result<Option<Self>> {
        let listing = Listing::of(part)?;
        let folder = if part.path.is_dir() { &part.path } else { files::folder_of(&part.path) };
        let survey = Survey::new(&listing, folder);
        let Some(reader) = reader.or_else(|| survey.reader()) else { return Ok(None) };
        let keys = match reader {
            Reader::Lox | Reader::Wren => survey.keys_for_comments(reader),
            Reader::Lit => survey.lit_config().map(|config| keys_for_lit(&config, &part.root)).unwrap_or_default(),
            _ => String::new(),
        };
        Ok(Some(Self { reader, extension: survey.extension(reader).to_owned(), keys }))
    }

    /// A language's id to go with it, where the user has named none.
    pub fn lang(&self) -> &str {
        let is_one_language = !self.reader.brings_commands() && is_name(&self.extension);
        if is_one_language { &self.extension } else { self.reader.name() }
    }

    pub fn table(&self, path: &Path, lang: Option<&str>) -> String {
        let path = string(&crate::files::with_slashes(path));
        let lang = lang.map(|lang| format!("lang = {}\n", string(lang))).unwrap_or_default();
        format!("[[tests]]\npath = {path}\nreader = \"{}\"\n{lang}{}", self.reader.name(), self.keys)
    }

    pub(crate) fn tests(&self, path: &Path, lang: Option<&str>) -> Result<Tests> {
        let document = Document { path: "--reader".as_ref(), text: &self.table(path, lang) };
        let needs_more = |_| {
            let error = Error::new(format!("the reader `{}` needs more than its name", self.reader.name()));
            error.help("write a [[tests]] table in harness.toml, with its `comments` or its `list`")
        };
        Ok(Tests::take_all(&mut document.table()?, document).map_err(needs_more)?.remove(0))
    }
}

/// A few lines on what `part` holds and what to do, for when no reader knows it.
pub(crate) fn advice(part: &Part) -> String {
    let files = Listing::of(part).map(|listing| listing.files).unwrap_or_default();
    let kinds = extensions_by_count(files.iter());
    let Some((commonest, _)) = kinds.first() else {
        return "a case is a .toml file with `source` and `stdout`; `harness init` writes an example".to_owned();
    };
    let kind = |(extension, count): &(&str, usize)| {
        if extension.is_empty() { format!("{count} with no extension") } else { format!("{count} .{extension}") }
    };
    let example = files.iter().find(|file| file.extension() == *commonest).map(|file| file.path.display().to_string());
    let found = facit_reports::listed(&Vec::from_iter(kinds.iter().map(kind)));
    let table = Guess { reader: Reader::Files, extension: String::new(), keys: String::new() }.table(&part.path, None);
    format!(
        "it holds {} ({found}), such as {}.\n\
         There is no case file, `// expect:`, RUN:, turnt.toml or NAME.out.\n\
         Say in harness.toml how its tests are written, as in\n{table}include = [\"*.{commonest}\"]\n\
         stdout = {{ file = \"{{stem}}.txt\" }}  # or accept = [\"valid/**\"] and reject = [\"invalid/**\"]\n\
         For any other format there are the readers `comments` and `command`; `harness init` writes an example of a case",
        counted(files.len(), "file"),
        example.unwrap_or_default()
    )
}

/// What a folder's files show.
struct Survey<'a> {
    listing: &'a Listing,
    folder: &'a Path,
    /// Files from all over it, with their text.
    sample: Vec<(&'a File, String)>,
}

impl<'a> Survey<'a> {
    fn new(listing: &'a Listing, folder: &'a Path) -> Self {
        let is_wanted = |file: &&File| {
            listing.only.as_ref().map_or(siblings::may_be_program(listing, file), |only| file.way == *only)
        };
        let candidates: Vec<_> = listing.files.iter().filter(is_wanted).collect();
        let read = |file: &&'a File| {
            let bytes = files::read_file_at_most(&file.path, LARGEST).ok()??;
            Some((*file, files::decode_text(&file.path, &bytes).ok()?.into_owned()))
        };
        Self {
            listing,
            folder,
            sample: candidates.iter().step_by(candidates.len() / SAMPLE + 1).filter_map(read).collect(),
        }
    }

    fn reader(&self) -> Option<Reader> {
        if turnt::config_for(self.folder).is_some() || self.listing.files.iter().any(|it| it.name() == turnt::FILE_NAME)
        {
            return Some(Reader::Turnt);
        }
        let is_wren =
            self.sample.iter().any(|(file, text)| file.extension() == "wren" || text.contains("// expect error"));
        let by_comments = if is_wren && self.extension(Reader::Lox) != "lox" { Reader::Wren } else { Reader::Lox };
        let counts = [by_comments, Reader::Lit, Reader::Files].map(|reader| (self.tests_of(reader).count(), reader));
        let has_pairs = || {
            self.listing.files.iter().any(|file| siblings::has_expectation(self.listing, file) && file.may_be_program())
        };
        let best = counts.into_iter().max_by_key(|(count, _)| *count).filter(|(count, _)| *count > 0);
        best.map(|(_, reader)| reader).or_else(|| has_pairs().then_some(Reader::Files))
    }

    /// Those of the sample that look like tests for `reader`.
    fn tests_of(&self, reader: Reader) -> impl Iterator<Item = &'a File> {
        let looks_like_one = move |(file, text): &&(&File, String)| match reader {
            Reader::Files | Reader::Turnt => siblings::has_expectation(self.listing, file),
            Reader::Lit => {
                text.lines().any(|line| line.trim_start_matches(|it: char| !it.is_alphanumeric()).starts_with("RUN:"))
            }
            _ => COMMENT_SIGNS.iter().any(|sign| has_comments(text, sign)),
        };
        self.sample.iter().filter(looks_like_one).map(|(file, _)| *file)
    }

    fn extension(&self, reader: Reader) -> &'a str {
        commonest_extension(self.tests_of(reader))
            .or_else(|| commonest_extension(self.sample.iter().map(|it| it.0)))
            .unwrap_or_default()
    }

    fn keys_for_comments(&self, reader: Reader) -> String {
        if self.extension(reader) == reader.name() {
            // The book's runner skips these for a finished interpreter.
            let is_the_books = ["scanning", "expressions"].iter().all(|early| self.folder.join(early).is_dir());
            let exclude = "exclude = [\"scanning/**\", \"expressions/**\"] # for the book's early chapters\n";
            return if is_the_books && reader == Reader::Lox { exclude.to_owned() } else { String::new() };
        }
        let uses = |sign: &&&str| self.sample.iter().filter(|(_, text)| has_comments(text, sign)).count();
        match COMMENT_SIGNS.iter().rev().max_by_key(uses) {
            Some(&sign) if sign != "//" => format!("comment = {}\n", string(sign)),
            _ => String::new(),
        }
    }

    fn lit_config(&self) -> Option<PathBuf> {
        let above = LIT_CONFIGS.iter().find_map(|name| files::nearest(self.folder, name));
        let below = self.listing.files.iter().filter(|file| LIT_CONFIGS.contains(&file.name()));
        above.or_else(|| below.min_by_key(|file| file.way.len()).map(|file| file.path.clone()))
    }
}

fn has_comments(text: &str, sign: &str) -> bool {
    let expectations = ["expect:", "expect runtime error:", "expect handled runtime error:", "expect error"];
    let errors = ["Error at ", "[line ", "[java line ", "[c line "];
    expectations.iter().chain(&errors).any(|it| text.contains(&format!("{sign} {it}")))
}

/// A lit configuration is Python, which is not run. This takes from it what is said outright and on no condition.
fn keys_for_lit(config: &Path, root: &Path) -> String {
    const LITERAL: &str = r#"(?:'([^'\\]*)'|"([^"\\]*)")"#;
    let text = files::read_with_lf(config).unwrap_or_default();
    let literals_in = |statement: &str| -> Vec<Vec<String>> {
        let (Ok(statement), Ok(literal)) =
            (Pattern::try_from(format!("(?m)^{statement}")), Pattern::try_from(LITERAL.to_owned()))
        else {
            return Vec::new();
        };
        let unquoted =
            |found: regex::bytes::Match| String::from_utf8_lossy(&found.as_bytes()[1..found.len() - 1]).into_owned();
        statement
            .find_iter(text.as_bytes())
            .map(|found| literal.find_iter(found.as_bytes()).map(unquoted).collect())
            .collect()
    };
    let list = |key: &str, items: Vec<String>| {
        let items: Vec<_> = items.iter().map(|item| string(item)).collect();
        if items.is_empty() { String::new() } else { format!("{key} = [{}]\n", items.join(", ")) }
    };
    let home = files::resolve(files::folder_of(config));
    let below = home.strip_prefix(root).ok().filter(|way| !way.as_os_str().is_empty());
    let start = below.map(|way| format!("{}/**/", crate::discover::slashed(way))).unwrap_or_default();
    let suffixes = literals_in(r"config\.suffixes\s*=\s*[\[{][^\]}]*").concat();
    let mut keys = list("include", suffixes.iter().map(|suffix| format!("{start}*{suffix}")).collect());
    keys += &list("exclude", literals_in(r"config\.excludes\s*=\s*[\[{][^\]}]*").concat());
    keys += &list("features", literals_in(&format!(r"config\.available_features\.add\({LITERAL}\)")).concat());
    let pairs = literals_in(&format!(r"config\.substitutions\.append\(\s*\(\s*{LITERAL}\s*,\s*{LITERAL}\s*,?\s*\)"));
    for (name, by) in pairs.iter().filter_map(|pair| pair.first().zip(pair.last())).collect::<BTreeMap<_, _>>() {
        keys += &format!("substitutions.{} = {}\n", name.as_str().to_toml_key(), string(by));
    }
    keys
}
