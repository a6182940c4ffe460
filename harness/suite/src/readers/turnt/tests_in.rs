//! Which files and folders are turnt's tests. turnt is told so on its command line, so here the snapshots tell.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::config::{Config, Environment};
use super::config_for;
use crate::content::Content;
use crate::error::Result;
use crate::files;
use crate::readers::Context;
use crate::readers::listing::{File, Listing, commonest_extension, extensions_by_count};
use crate::readers::siblings::Role;

pub(super) struct Test {
    pub(super) file: File,
    pub(super) config: Arc<Config>,
    pub(super) is_folder: bool,
}

impl Test {
    pub(super) fn snapshot(&self, environment: &Environment, extension: &str) -> PathBuf {
        snapshot(&self.file, self.is_folder, environment, extension)
    }

    /// The text in which options may stand. turnt reads none from what is not UTF-8.
    pub(super) fn options(&self, environment: &Environment, source: &Content) -> String {
        match &environment.opts_file {
            Some(name) if self.is_folder => files::read_with_lf(&self.file.path.join(name)).unwrap_or_default(),
            _ if source.text().is_none() && !files::is_marked(source.bytes()) => String::new(),
            _ => files::with_lf(facit_language::decode(source.bytes())).into_owned(),
        }
    }
}

fn snapshot(test: &File, is_folder: bool, environment: &Environment, extension: &str) -> PathBuf {
    let (folder, stem) =
        if is_folder { (&*test.path, &*environment.out_base) } else { (files::folder_of(&test.path), test.stem()) };
    files::joined(folder, &environment.out_dir.join(format!("{stem}.{extension}")))
}

pub(super) fn listing(context: &Context, listing: &Listing) -> Result<Vec<Test>> {
    let configs = configs_by_folder(listing)?;
    let config_of = |file: &File| configs.get(files::folder_of(&file.path))?.as_ref();
    let folders = folders_that_are_tests(listing, &configs);
    let is_candidate = |file: &File| {
        let is_in_folder = file.way.match_indices('/').any(|(end, _)| folders.contains_key(&file.way[..end]));
        config_of(file).is_some_and(|config| !config.saves(file.name())) && !is_in_folder
    };
    let mut by_config = BTreeMap::<_, (_, Vec<_>)>::new();
    // A snapshot may have outlived the environment that saved it.
    let is_stale = |file: &File| Role::of_extension(file.extension()).is_some_and(Role::is_expectation);
    for file in listing.files.iter().filter(|file| is_candidate(file) && file.may_be_program() && !is_stale(file)) {
        if let Some(config) = config_of(file) {
            by_config.entry(&config.path).or_insert((config, Vec::new())).1.push(file);
        }
    }
    let extensions: HashMap<_, _> = by_config
        .into_iter()
        .map(|(path, (config, all))| (path, extensions_of_tests(config, &all, folders.is_empty())))
        .collect();
    let is_usual = |file: &File| {
        config_of(file).and_then(|it| extensions.get(&it.path)).is_some_and(|it| it.contains(file.extension()))
    };

    let mut tests = Vec::new();
    for file in context
        .programs(listing, is_usual)
        .into_iter()
        .filter(|file| is_candidate(file) && file.name() != super::FILE_NAME)
    {
        let copy = File { path: file.path.clone(), way: file.way.clone() };
        tests.extend(config_of(file).map(|config| Test { file: copy, config: Arc::clone(config), is_folder: false }));
    }
    tests.extend(folders.into_values().filter(|test| context.tests.admits(&test.file.way)));
    tests.sort_by(|a, b| a.file.way.cmp(&b.file.way));
    Ok(tests)
}

type Configs<'a> = HashMap<&'a Path, Option<Arc<Config>>>;

fn configs_by_folder(listing: &Listing) -> Result<Configs<'_>> {
    let mut loaded = HashMap::<PathBuf, Arc<Config>>::new();
    let mut by_folder = Configs::new();
    for folder in listing.files.iter().map(|file| files::folder_of(&file.path)) {
        if by_folder.contains_key(folder) {
            continue;
        }
        let path = config_for(folder);
        if let Some(path) = path.as_ref().filter(|path| !loaded.contains_key(*path)) {
            loaded.insert(path.clone(), Arc::new(Config::load(path)?));
        }
        by_folder.insert(folder, path.map(|path| Arc::clone(&loaded[&path])));
    }
    Ok(by_folder)
}

/// By their ways: those that hold a snapshot such as `out.out`, and no test that it could be of.
fn folders_that_are_tests<'a>(listing: &'a Listing, configs: &Configs) -> BTreeMap<&'a str, Test> {
    let as_test = |file: &'a File| {
        let (way, _) = file.way.rsplit_once('/')?;
        let folder = files::folder_of(&file.path);
        let config = configs.get(folder)?.as_ref().filter(|config| files::folder_of(&config.path) != folder)?;
        let stem = file.name().split('.').next()?;
        let is_its_snapshot =
            config.saves(file.name()) && config.environments.iter().any(|(_, it)| it.out_base == stem);
        let has_own_test = || listing.kin_of(&format!("{way}/{stem}")).any(|(_, it)| !config.saves(it.name()));
        let file = File { path: folder.to_owned(), way: way.to_owned() };
        (is_its_snapshot && !has_own_test()).then(|| (way, Test { file, config: Arc::clone(config), is_folder: true }))
    };
    listing.files.iter().filter_map(as_test).collect()
}

/// Those of the files that have a snapshot. Where two files have one stem, the commoner extension is the test's.
fn extensions_of_tests<'a>(config: &Config, candidates: &[&'a File], may_guess: bool) -> BTreeSet<&'a str> {
    let has_snapshot = |file: &&File| {
        let mut environments = config.environments.iter().map(|(_, environment)| environment);
        environments.any(|it| it.output.keys().any(|extension| snapshot(file, false, it, extension).is_file()))
    };
    let saved: Vec<_> = candidates.iter().copied().filter(has_snapshot).collect();
    let mut extensions = BTreeSet::new();
    let mut owned = BTreeSet::new();
    for (extension, _) in extensions_by_count(saved.iter().copied()) {
        let bases: Vec<_> = saved.iter().filter(|file| file.extension() == extension).map(|file| file.base()).collect();
        if bases.iter().any(|base| !owned.contains(base)) {
            extensions.insert(extension);
            owned.extend(bases);
        }
    }
    if extensions.is_empty() && may_guess {
        // A test may name its own snapshot with OUT:, so of two with one stem it is the one that says so.
        let names_one =
            |file: &&File| files::read(&file.path).is_ok_and(|text| memchr::memmem::find(&text, b"OUT:").is_some());
        let all = || candidates.iter().copied();
        extensions.extend(commonest_extension(all().filter(names_one)).or_else(|| commonest_extension(all())));
    }
    extensions
}
