//! From the keys of a case to the case, with the files that it names read.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use facit_process::signal;

use crate::case::{Case, CaseFile, Checker};
use crate::catalog::Catalog;
use crate::content::Content;
use crate::discover::one_line;
use crate::error::{Error, Result};
use crate::keys::Keys;
use crate::names::{OUT, PROGRAM};
use crate::values::{Control, Given};
use crate::{files, units};

/// How a suite is read.
#[derive(Clone, Copy, Debug)]
pub struct LoadOptions {
    /// Bytes in a case file, or in a file that a case names.
    pub max_file: usize,
    pub purpose: Purpose,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    Run,
    /// The file of an expected output may be missing, since it is about to be recorded.
    Bless,
    /// Programs are to run away from their folder, and take along what they import.
    Copy,
    /// As for `Copy`, and a mistake in a test is only remarked on.
    Import,
}

impl From<usize> for LoadOptions {
    fn from(max_file: usize) -> Self {
        Self { max_file, purpose: Purpose::Run }
    }
}

/// What is wrong with a case, and the key that has the fault.
pub(crate) type Fault = (&'static str, Error);

/// Makes the cases of one file.
pub(crate) struct Maker<'a> {
    file: Arc<CaseFile>,
    catalog: &'a Catalog,
    options: LoadOptions,
    /// Each is read once, however many cases name it.
    named: Mutex<HashMap<PathBuf, Content>>,
}

/// Where in its file a case stands, and what it is called unless it has a `name`.
#[derive(Clone, Copy)]
pub(crate) struct Position<'a> {
    pub(crate) id: &'a str,
    /// That of its folder.
    pub(crate) lang: Option<&'a Arc<str>>,
    pub(crate) table: Option<usize>,
    pub(crate) line: usize,
}

impl<'a> Maker<'a> {
    pub(crate) fn new(file: CaseFile, catalog: &'a Catalog, options: LoadOptions) -> Self {
        Self { file: Arc::new(file), catalog, options, named: Mutex::default() }
    }

    /// Adds the case that `keys` describe, once for each of its languages.
    pub(crate) fn add(&self, mut keys: Keys, position: Position, cases: &mut Vec<Case>) -> Result<(), Fault> {
        let control = keys.control.take();
        if let Some(sources) = keys.sources.take() {
            let model = self.without_program(keys, Arc::clone(&self.file.name), position)?;
            for (id, source) in sources {
                let lang = self.catalog.resolve(&id).map_err(|error| ("sources", error))?;
                let control = control_among_several(control.as_ref(), &id).map_err(|error| ("control", error))?;
                cases.push(self.with_program(Case { lang, ..model.clone() }, ("sources", source), control)?);
            }
            return Ok(());
        }
        let missing = || Error::new("the case has no `source`").help("add its program, as in source = '''…'''");
        let source = keys.source.take().ok_or_else(|| ("", missing()))?;
        let lang = self.language(keys.lang.as_deref(), position).map_err(|error| ("lang", error))?;
        let control = match control {
            Some(Control::One(program)) => Some(program),
            several => control_among_several(several.as_ref(), &lang).map_err(|error| ("control", error))?,
        };
        cases.push(self.with_program(self.without_program(keys, lang, position)?, ("source", source), control)?);
        Ok(())
    }

    fn language(&self, named: Option<&str>, position: Position) -> Result<Arc<str>> {
        if let Some(id) = named {
            return self.catalog.resolve(id);
        }
        position.lang.cloned().or_else(|| self.catalog.fallback()).ok_or_else(|| {
            Error::new("the case has no language")
                .help("add lang = \"ID\", or move it to a folder named like a language that is built in or configured")
        })
    }

    fn without_program(&self, keys: Keys, lang: Arc<str>, position: Position) -> Result<Case, Fault> {
        let Position { id, table, line, .. } = position;
        let mut files = BTreeMap::new();
        for (name, given) in keys.files.unwrap_or_default() {
            files.insert(name, self.content("files", given)?);
        }
        Ok(Case {
            id: keys.name.map_or_else(|| id.to_owned(), |name| [id, "/", &one_line(&name)].concat()),
            lang,
            file: Arc::clone(&self.file),
            table,
            line,
            description: keys.description,
            source: Content::default(),
            control: None,
            files,
            stdin: self.optional("stdin", keys.stdin)?,
            args: keys.args.unwrap_or_default(),
            env: keys.env.unwrap_or_default(),
            mode: keys.mode.unwrap_or_default(),
            step: keys.step,
            feed: keys.feed.unwrap_or_default(),
            script: None,
            stdout: self.optional("stdout", keys.stdout)?,
            stderr: self.optional("stderr", keys.stderr)?,
            error: keys.error,
            exit: keys.exit,
            signal: keys.signal.as_deref().and_then(signal::number),
            stderr_contains: keys.stderr_contains,
            compare: keys.compare,
            stderr_compare: keys.stderr_compare,
            tolerance: keys.tolerance.unwrap_or(0.0),
            checker: keys.checker.map(|command| {
                let dir = files::joined(self.file.folder(), &keys.checker_dir.unwrap_or_default());
                Box::new(Checker { command, dir })
            }),
            diagnostics: keys.diagnostics,
            exact_means: None,
            answer_comments: keys.answer_comments.unwrap_or_default(),
            rules: cited(keys.about.clone(), keys.rules.unwrap_or_default()),
            about: keys.about,
            tags: keys.tags.unwrap_or_default(),
            points: keys.points.unwrap_or(1.0),
            hidden: keys.hidden.unwrap_or(false),
            timeout: keys.timeout.and_then(|number| units::seconds(number).ok()),
            retries: keys.retries,
            skip: keys.skip,
            skip_on: keys.skip_on.unwrap_or_default(),
        })
    }

    fn with_program(
        &self,
        mut case: Case,
        source: (&'static str, Given),
        control: Option<Given>,
    ) -> Result<Case, Fault> {
        case.source = self.content(source.0, source.1)?;
        case.control = self.optional("control", control)?;
        if let Some(name) = case.files.keys().find(|name| self.is_taken(name, &case)) {
            let error = Error::new(format!("the name `{name}` in `files` is taken by the source or by {{out}}"));
            return Err(("files", error.help("choose another name")));
        }
        Ok(case)
    }

    fn is_taken(&self, name: &str, case: &Case) -> bool {
        let top = name.split('/').next().unwrap_or(name);
        let own = case.source.path();
        let extensions = [Some(self.catalog.extension(&case.lang).as_ref()), own.and_then(Path::extension)];
        let is_neutral =
            extensions.into_iter().flatten().any(|it| Path::new(PROGRAM).with_extension(it) == Path::new(top));
        is_neutral || top == OUT || own.and_then(Path::file_name).is_some_and(|own| own == top)
    }

    fn optional(&self, key: &'static str, given: Option<Given>) -> Result<Option<Content>, Fault> {
        given.map(|given| self.content(key, given)).transpose()
    }

    fn content(&self, key: &'static str, given: Given) -> Result<Content, Fault> {
        let path = match given {
            Given::Text(text) => return Ok(Content::Text(text)),
            Given::Bytes(bytes) => return Ok(Content::Bytes(bytes)),
            Given::Read(content) => return Ok(content),
            Given::File(path) => files::joined(self.file.folder(), &path),
        };
        let content = self.read(&path).map_err(|error| (key, error))?;
        let is_expected = matches!(key, "stdout" | "stderr");
        if content.is_missing() && !(is_expected && self.options.purpose == Purpose::Bless) {
            let error = Error::new(format!("`{key}` names the file {}, which does not exist", path.display()));
            let remedy = if is_expected { ", and --bless writes a missing output" } else { "" };
            return Err((key, error.help(format!("the path starts from the case file's folder{remedy}"))));
        }
        Ok(content)
    }

    fn read(&self, path: &Path) -> Result<Content> {
        let mut named = self.named.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = named.get(path) {
            return Ok(known.clone());
        }
        let content = Content::read(path, self.options.max_file)?;
        Ok(named.entry(path.to_owned()).or_insert(content).clone())
    }
}

fn control_among_several(control: Option<&Control>, lang: &str) -> Result<Option<Given>> {
    match control {
        None => Ok(None),
        Some(Control::ByLanguage(programs)) if programs.contains_key(lang) => Ok(programs.get(lang).cloned()),
        Some(_) => Err(Error::new(format!("`control` has no program for {lang}"))
            .help("beside `sources`, it is a table with a program for each language")),
    }
}

/// The rule that a case is about, and then those that it merely uses.
fn cited(about: Option<String>, mut rules: Vec<String>) -> Vec<String> {
    if let Some(about) = about {
        rules.retain(|id| *id != about);
        rules.insert(0, about);
    }
    rules
}
