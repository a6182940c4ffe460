//! Which files a run depends on.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use facit_process::Canonical;
use facit_process::Template;
use facit_suite::CONFIG_FILE;
use facit_suite::config::{Config, ImplementationConfig};
use facit_suite::error::{Error, Result};
use facit_suite::recipe::Recipe;
use notify::RecursiveMode;
use walkdir::{DirEntry, WalkDir};

/// What people write implementations in.
const SOURCE_EXTENSIONS: &str = "c cc clj cpp cs cxx d dart el erl ex exs fs go h hpp hs java jl js kt l lisp lua mjs \
    ml nim php pl py rb rkt rs scala scm sh swift ts y zig";

/// All paths are canonical.
#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Scope {
    suites: Vec<PathBuf>,
    implementations: Vec<PathBuf>,
    /// The configuration, the baseline, and the files of the suite that lie outside its folders.
    settings: BTreeSet<PathBuf>,
    /// The files that commands name, which may lie anywhere.
    programs: BTreeSet<PathBuf>,
}

impl Scope {
    pub(crate) fn new<'a>(
        config: &Config,
        suites: Vec<PathBuf>,
        implementations: impl IntoIterator<Item = &'a ImplementationConfig>,
        inputs: &[PathBuf],
    ) -> Self {
        let settings = [config.path.as_deref().unwrap_or(CONFIG_FILE.as_ref())]
            .into_iter()
            .chain(inputs.iter().map(PathBuf::as_path));
        let mut scope = Self { suites, settings: settings.filter_map(located).collect(), ..Self::default() };
        for implementation in implementations {
            let Ok(dir) = implementation.dir.canonical() else { continue };
            let recipe = Recipe { build: None, ..implementation.recipe() };
            let commands = recipe.commands().filter_map(|command| Template::parse(command).ok());
            let named = commands.flat_map(|command| command.files_named(&dir));
            scope.programs.extend(named.filter_map(|path| located(&path)));
            scope.implementations.push(dir);
        }
        follow_links(&mut scope.suites, &mut scope.settings);
        follow_links(&mut scope.implementations, &mut scope.programs);
        scope
    }

    /// A single file is watched through its folder, since an editor saves it by putting another in its place.
    pub(super) fn folders(&self) -> Result<BTreeMap<&Path, RecursiveMode>> {
        if self.trees().next().is_none() {
            return Err(Error::new("there is nothing to watch: the suite is embedded and the engines are built in")
                .help("name a folder of cases, or an implementation with --cmd"));
        }
        let parents = self.settings.iter().chain(&self.programs).filter_map(|file| file.parent());
        let flat = parents.map(|folder| (folder, RecursiveMode::NonRecursive));
        let mut folders: BTreeMap<_, _> = flat.chain(self.trees().map(|it| (it, RecursiveMode::Recursive))).collect();
        folders.retain(|folder, _| !self.trees().any(|tree| folder.starts_with(tree) && *folder != tree));
        Ok(folders)
    }

    pub(super) fn concerns(&self, path: &Path) -> bool {
        let is_within =
            |tree: &Path| path.starts_with(tree) && !path.ancestors().take_while(|it| *it != tree).any(is_litter);
        self.settings.contains(path)
            || self.programs.contains(path)
            || (self.trees().any(is_within) && !is_our_output(path))
    }

    /// Whether it is a case file, a `SPEC.md`, the configuration or the baseline.
    pub(super) fn is_input(&self, path: &Path) -> bool {
        let is_of_suite = path.file_name().is_some_and(facit_suite::is_suite_file);
        self.settings.contains(path) || (is_of_suite && self.suites.iter().any(|suite| path.starts_with(suite)))
    }

    pub(super) fn is_source(&self, path: &Path) -> bool {
        let is_known = |extension| SOURCE_EXTENSIONS.split(' ').any(|known| extension == known);
        self.programs.contains(path) || path.extension().is_some_and(is_known)
    }

    fn trees(&self) -> impl Iterator<Item = &Path> {
        self.suites.iter().chain(&self.implementations).map(PathBuf::as_path)
    }
}

/// The system reports a change only where the file really is. So the folders that links in `trees` lead out to are added
/// to them, and such files to `files`.
fn follow_links(trees: &mut Vec<PathBuf>, files: &mut BTreeSet<PathBuf>) {
    let mut next = 0;
    while let Some(tree) = trees.get(next).cloned() {
        next += 1;
        let entries =
            WalkDir::new(tree).into_iter().filter_entry(|entry| entry.depth() == 0 || !is_litter(entry.path()));
        let links = entries.flatten().filter(DirEntry::path_is_symlink);
        for target in links.filter_map(|link| link.path().canonical().ok()) {
            // A link to a folder above would take in all its neighbours.
            if trees.iter().any(|tree| target.starts_with(tree) || tree.starts_with(&target)) {
                continue;
            } else if target.is_dir() {
                trees.push(target);
            } else {
                files.insert(target);
            }
        }
    }
}

/// The canonical path of a file that may be missing, as long as its folder is not.
pub(super) fn located(file: &Path) -> Option<PathBuf> {
    let in_folder = || Some(std::path::absolute(file).ok()?.parent()?.canonical().ok()?.join(file.file_name()?));
    file.canonical().ok().or_else(in_folder)
}

/// What editors, version control and compilers keep for themselves. Vim tries a folder out with a file named 4913.
pub(crate) fn is_litter(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let is_cache = matches!(&*name, "__pycache__" | "node_modules" | "4913") || path.join("CACHEDIR.TAG").exists();
    is_cache || name.starts_with(['.', '#']) || name.ends_with('~')
}

/// As in `harness --watch > log`.
pub(crate) fn is_our_output(path: &Path) -> bool {
    use same_file::Handle;
    let file = Some(path).filter(|path| path.is_file()).and_then(|path| Handle::from_path(path).ok());
    file.is_some_and(|file| [Handle::stdout(), Handle::stderr()].into_iter().flatten().any(|stream| stream == file))
}
