//! Tests in other tools' formats. A reader only finds what each test says; one function here makes that a case.

pub(crate) mod comments;
pub(crate) mod globs;
pub mod guess;
mod listed;
mod listing;
mod lit;
mod siblings;
pub(crate) mod table;
mod turnt;

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rayon::prelude::*;
pub use table::{Reader, Tests};

use self::listing::{File, Listing};
use self::siblings::Role;
use self::table::Skipped;
use crate::case::{Case, CaseFile, Compare, Format};
use crate::catalog::Catalog;
use crate::content::Content;
use crate::discover::one_line;
use crate::error::{Error, Result};
use crate::files;
use crate::keys::Keys;
use crate::location::Part;
use crate::make::{LoadOptions, Maker, Position, Purpose};
use crate::remarks::Remarks;
use crate::script::Script;
use crate::values::Given;

/// What every reader is given.
struct Context<'a> {
    tests: &'a Tests,
    catalog: &'a Catalog,
    options: LoadOptions,
    remarks: &'a Remarks,
}

/// What one test says of itself.
#[derive(Default)]
struct Found {
    /// Of its program, from the current folder.
    path: PathBuf,
    /// The same, from the table's folder.
    way: String,
    /// Its id, less the label.
    base: String,
    /// What tells it from the other cases of its program.
    label: Option<String>,
    keys: Keys,
    format: Format,
    /// What its own runner takes for the same output.
    exact_means: Option<Compare>,
    script: Option<Script>,
    /// The files that belong to it, besides those in its keys.
    parts: Vec<PathBuf>,
}

impl Found {
    fn at(program: &File, source: Content) -> Self {
        let keys = Keys { source: Some(Given::Read(source)), ..Keys::default() };
        Self {
            path: program.path.clone(),
            way: program.way.clone(),
            base: program.base().to_owned(),
            keys,
            ..Self::default()
        }
    }
}

/// The cases of `part`, which lies in the folder of `tests`.
pub(crate) fn read(
    tests: &Tests,
    part: &Part,
    catalog: &Catalog,
    options: LoadOptions,
    remarks: &Remarks,
) -> Result<Vec<Case>> {
    let context = &Context { tests, catalog, options, remarks };
    if tests.reader == Reader::Command {
        return context.cases_of(listed::read(context, part)?);
    }
    let listing = &Listing::of(part)?;
    let mut found = match tests.reader {
        Reader::Files => siblings::read(context, listing)?,
        Reader::Turnt => turnt::read(context, listing)?,
        Reader::Lit => lit::read(context, listing)?,
        _ => comments::read(context, listing)?,
    };
    keep_extensions_that_tell_apart(&mut found);
    let parts: Vec<_> = found.iter_mut().flat_map(|it| std::mem::take(&mut it.parts)).collect();
    let cases = context.cases_of(found)?;
    context.note_unread_siblings(listing, &cases, &parts);
    Ok(cases)
}

fn keep_extensions_that_tell_apart(found: &mut [Found]) {
    let mut first_with = HashMap::new();
    let shared = found.iter().filter(|it| *first_with.entry(&it.base).or_insert(&it.way) != &it.way);
    let shared: HashSet<_> = shared.map(|it| it.base.clone()).collect();
    for it in found.iter_mut().filter(|it| shared.contains(&it.base)) {
        it.base.clone_from(&it.way);
    }
}

impl Context<'_> {
    /// The files that may be programs: those that `include` names, or without it those that suit the reader.
    fn programs<'l>(&self, listing: &'l Listing, suits: impl Fn(&File) -> bool) -> Vec<&'l File> {
        let is_program = |file: &&File| match &listing.only {
            Some(only) => file.way == *only,
            None => !self.tests.options.include.is_empty() || suits(file),
        };
        let (admitted, others): (Vec<_>, _) =
            listing.files.iter().filter(is_program).partition(|it| self.tests.admits(&it.way));
        for file in
            others.into_iter().filter(|file| self.is_importing() && self.tests.options.exclude.matches(&file.way))
        {
            self.remarks.add("left out: `exclude` names it", file.path.display());
        }
        admitted
    }

    /// The extension of the table's language, if some file has it.
    fn known_extension(&self, listing: &Listing) -> Option<&str> {
        let known = self.catalog.extension(self.tests.lang()?);
        listing.files.iter().any(|file| file.extension() == known).then_some(known)
    }

    fn is_importing(&self) -> bool {
        self.options.purpose == Purpose::Import
    }

    fn content(&self, path: &Path) -> Result<Content> {
        Content::read(path, self.options.max_file)
    }

    /// A mistake in a test stops a run, but an import only lists it.
    fn mistake(&self, path: &Path, line: usize, error: Error) -> Result<()> {
        if !self.is_importing() {
            return Err(error.located(path, line));
        }
        self.remarks.add(error.on_one_line(), format_args!("{}:{line}", path.display()));
        Ok(())
    }

    fn cases_of(&self, found: Vec<Found>) -> Result<Vec<Case>> {
        let made: Vec<_> = found.into_par_iter().enumerate().map(|(index, found)| self.make(found, index)).collect();
        Ok(made.into_iter().collect::<Result<Vec<_>>>()?.into_iter().flatten().collect())
    }

    /// An override beats what the test says, and that beats the table's defaults.
    fn make(&self, found: Found, index: usize) -> Result<Vec<Case>> {
        let Found { path, way, base, label, keys: own, format, exact_means, script, .. } = found;
        let mut layers: Vec<_> = self.tests.layers(&way).map(|it| self.placed(&it.keys, &path)).collect();
        layers.insert(layers.len() - 1, own);
        let mut keys = layers.into_iter().reduce(|upper, lower| upper.or(&lower)).unwrap_or_default();
        for (implementation, skipped) in &self.tests.options.skip_on {
            let reason = match skipped {
                Skipped::All(reason) => reason.clone(),
                Skipped::Some(globs) if globs.matches(&way) => format!("`skip_on` names it for {implementation}"),
                Skipped::Some(_) => continue,
            };
            keys.skip_on.get_or_insert_default().insert(implementation.clone(), reason);
        }
        // A program that is only to be refused has no output to check.
        if keys.stdout.is_none() && matches!(format, Format::Files { .. }) && self.is_judged_by_status(&way) {
            keys.checker = None;
        }
        if keys.checker.is_some() {
            keys.checker_dir = Some(files::resolve(&self.tests.folder().join(keys.checker_dir.unwrap_or_default())));
        }

        let id = label.map_or_else(|| base.clone(), |label| format!("{base}/{label}"));
        let lang = self.language_of(&path);
        let position = Position { id: &one_line(&id), lang: Some(&lang), table: Some(index), line: 1 };
        let file =
            CaseFile { name: crate::files::with_slashes(&path).into(), path: path.clone(), embedded: false, format };
        let mut cases = Vec::with_capacity(1);
        let made = Maker::new(file, self.catalog, self.options).add(keys, position, &mut cases);
        made.map_err(|(_, error)| self.tests.blame(error.about(&PathBuf::from(format!("{id}:")))))?;
        let script = script.map(Arc::new);
        for case in &mut cases {
            case.exact_means = exact_means;
            case.script.clone_from(&script);
        }
        Ok(cases)
    }

    fn is_judged_by_status(&self, way: &str) -> bool {
        self.tests.options.reject.matches(way) || self.tests.options.either.matches(way)
    }

    /// For a table that names none.
    fn language_of(&self, program: &Path) -> Arc<str> {
        let extension = program.extension().and_then(|it| it.to_str()).unwrap_or_default();
        let by_extension = self.catalog.ids().find(|id| self.catalog.extension(id) == extension).map(Arc::from);
        let is_named_for_one =
            matches!(self.tests.reader, Reader::Lox | Reader::Wren) || self.tests.reader.brings_commands();
        let last_resort = if is_named_for_one || extension.is_empty() { self.tests.reader.name() } else { extension };
        self.catalog.fallback().or(by_extension).unwrap_or_else(|| last_resort.into())
    }

    /// `keys` of the table, with the files that they name as the program at `path` sees them.
    fn placed(&self, keys: &Keys, path: &Path) -> Keys {
        let mut keys = keys.clone();
        for given in keys.contents_mut() {
            if let Given::File(name) = given {
                let stem = path.file_stem().unwrap_or_default().to_string_lossy();
                *name = files::resolve(&self.locate(&name.to_string_lossy(), path, &stem));
            }
        }
        keys
    }

    /// The file that the table calls `name`. It lies beside `program`, unless it is one for all and lies beside the table.
    fn locate(&self, name: &str, program: &Path, stem: &str) -> PathBuf {
        let own_name = program.file_name().unwrap_or_default().to_string_lossy();
        let filled = name.split("{stem}").map(|part| part.replace("{name}", &own_name)).collect::<Vec<_>>().join(stem);
        let beside = files::joined(files::folder_of(program), filled.as_ref());
        let shared = files::joined(self.tests.folder(), filled.as_ref());
        if filled == name && !beside.exists() && shared.exists() { shared } else { beside }
    }

    fn note_unread_siblings(&self, listing: &Listing, cases: &[Case], parts: &[PathBuf]) {
        let named: Vec<_> = cases.iter().flat_map(Case::made_from).collect();
        let used: HashSet<_> = named.iter().chain(parts).map(|path| path.as_os_str()).collect();
        let programs: HashSet<_> = cases.iter().map(|case| case.file.path.as_os_str()).collect();
        for program in listing.files.iter().filter(|file| programs.contains(file.path.as_os_str())) {
            for (_, sibling) in listing.kin_of(program.base()).filter(|(_, it)| !used.contains(it.path.as_os_str())) {
                let is_telling = Role::of_extension(sibling.extension()).is_some();
                if is_telling || (self.tests.reader == Reader::Files && self.is_of_unknown_kind(sibling, program)) {
                    let remark = format!("nothing reads the .{} file beside a test", sibling.extension());
                    self.remarks.add(remark, sibling.path.display());
                }
            }
        }
    }

    fn is_of_unknown_kind(&self, sibling: &File, program: &File) -> bool {
        sibling.may_be_program()
            && sibling.extension() != program.extension()
            && !self.tests.options.exclude.matches(&sibling.way)
    }
}
