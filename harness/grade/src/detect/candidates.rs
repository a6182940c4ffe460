//! The rows of the table, filled in for one submission.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use facit_process::quote_word as quote;
use regex::Regex;

use super::survey::{Survey, folder_of, is_aside};
use super::table::{JAVASCRIPT, Row, TABLE};
use crate::intake::name_of;
use crate::pattern;

pub(super) const MADE: &str = "{made}";
/// A build is tried for no more main files than this.
const MOST_BUILT: usize = 2;
const MOST_HEADERS: usize = 1000;

static EDITION: LazyLock<Regex> = LazyLock::new(|| pattern(r#"(?m)^edition *= *"(\d+)""#));
static RELEASE: LazyLock<Regex> =
    LazyLock::new(|| pattern(r"(?:source>|release>|java\.version>|VERSION_|Version\.of\()(\d\d)\b"));

/// One build, and the commands to try after it.
pub(super) struct Candidate {
    pub(super) row: &'static Row,
    pub(super) dir: PathBuf,
    pub(super) build: Option<String>,
    /// [`MADE`] is still among them.
    pub(super) commands: Vec<String>,
}

impl Candidate {
    /// Whether the submission itself says that it is built so.
    pub(super) fn is_declared(&self) -> bool {
        !self.row.manifests.is_empty()
    }
}

/// The likeliest first.
pub(super) fn candidates(survey: &Survey) -> Vec<Candidate> {
    let mut all: Vec<Candidate> = Vec::new();
    for row in TABLE.iter().filter(|row| !row.commands.is_empty()) {
        for (dir, manifest) in places(survey, row) {
            let filler = Filler { survey, row, dir, manifest };
            let commands = distinct(row.commands.iter().flat_map(|command| filler.fill(command, usize::MAX)));
            let mut builds: Vec<_> =
                row.builds.iter().flat_map(|build| filler.fill(build, MOST_BUILT)).map(Some).collect();
            if row.builds.is_empty() {
                builds.push(None);
            }
            for build in builds.into_iter().filter(|_| !commands.is_empty()) {
                if build.is_none() || !all.iter().any(|it| it.dir == dir && it.build == build) {
                    all.push(Candidate { row, dir: dir.to_owned(), build, commands: commands.clone() });
                }
            }
        }
    }
    all
}

/// The folders in which a row's commands may run, each with its manifest.
fn places<'a>(survey: &'a Survey, row: &Row) -> Vec<(&'a Path, Option<&'a Path>)> {
    let top = Path::new("");
    if !row.manifests.is_empty() {
        let has_sources =
            |manifest: &&Path| row.language.is_empty() || !survey.sources(row, folder_of(manifest)).is_empty();
        return survey.manifests(row).into_iter().filter(has_sources).map(|it| (folder_of(it), Some(it))).collect();
    }
    let starts = if row.language.is_empty() { all_scripts(survey) } else { survey.mains(row, top) };
    let Some(likeliest) = starts.first() else { return Vec::new() };
    // A script may look for its other files from any folder above it.
    let mut dirs: Vec<_> = folder_of(likeliest).ancestors().collect();
    dirs.reverse();
    dirs.truncate(if row.builds.is_empty() { 4 } else { 1 });
    dirs.into_iter().map(|dir| (dir, None)).collect()
}

/// The shell scripts, and those of no known language, that are named like one that runs the program.
fn all_scripts(survey: &Survey) -> Vec<&Path> {
    let is_script = |path: &&Path| match path.extension() {
        Some(extension) => extension == "sh" || facit_process::is_for_windows(path),
        None => survey.text(path).starts_with("#!") || name_of(path).eq_ignore_ascii_case("run"),
    };
    let mut scripts: Vec<_> = survey.paths_under(Path::new("")).filter(is_script).collect();
    scripts.retain(|path| survey.has_main_name(path) && !is_aside(path) && !survey.text(path).is_empty());
    scripts.sort_by_key(|path| path.iter().count());
    scripts
}

struct Filler<'a> {
    survey: &'a Survey,
    row: &'static Row,
    dir: &'a Path,
    manifest: Option<&'a Path>,
}

impl Filler<'_> {
    /// The commands that `template` stands for, for at most `most` main files.
    fn fill(&self, template: &str, most: usize) -> Vec<String> {
        let mut texts = vec![with_installed_tool(template)];
        if ["{main}", "{module}", "{near}", "{sources}"].iter().any(|name| template.contains(name)) {
            let mains = self.survey.mains(self.row, self.dir);
            texts = mains.iter().take(most).flat_map(|main| self.with_main(&texts[0], main)).collect();
        }
        for name in [
            "{manifest}",
            "{javascript}",
            "{entry}",
            "{all}",
            "{includes}",
            "{target}",
            "{anew}",
            "{edition}",
            "{release}",
            "{scripts}",
        ] {
            if template.contains(name) {
                let values = self.values_of(name);
                texts = texts.iter().flat_map(|text| values.iter().map(|value| put(text, name, value))).collect();
            }
        }
        let needs_a_shell = |text: &str| {
            text.contains("/*.") || text.contains(" *.") || template.contains("&&") || template.contains("$(")
        };
        texts
            .into_iter()
            .map(|text| if needs_a_shell(&text) { format!("sh -c {}", quote(&text)) } else { text })
            .collect()
    }

    fn with_main(&self, template: &str, main: &Path) -> Vec<String> {
        let others = self.survey.sources(self.row, self.dir).into_iter();
        let sources: Vec<_> =
            others.filter(|path| *path == main || !self.survey.starts_a_program(self.row, path)).collect();
        let is_near = |path: &&Path| match self.row.language {
            // Every folder is a package of its own.
            "Go" => folder_of(path) == folder_of(main),
            _ => path.starts_with(folder_of(main)),
        };
        let near: Vec<_> = sources.iter().copied().filter(is_near).collect();
        let text = put(template, "{main}", &self.word(main));
        let text = put(&put(&text, "{near}", &self.list(&near)), "{sources}", &self.list(&sources));
        let with_root = |root: &Path| {
            let module = main.strip_prefix(root).unwrap_or(main).with_extension("");
            let parts: Vec<_> =
                module.iter().map(|part| part.to_string_lossy()).filter(|part| part != "__main__").collect();
            put(&put(&text, "{root}", &self.word(root)), "{module}", &quote(&parts.join(".")))
        };
        let root = self.root_of(main);
        let mut roots = vec![root];
        // A package need not have an `__init__.py`.
        if template.contains("{module}") {
            roots.extend(root.ancestors().skip(1).take(2).filter(|above| above.starts_with(self.dir)));
            roots.retain(|root| *root != folder_of(main));
        }
        roots.into_iter().map(with_root).collect()
    }

    /// The folder above the package that `main` is in.
    fn root_of<'p>(&self, main: &'p Path) -> &'p Path {
        let declared = package_of(self.survey.text(main)).map_or(0, |package| package.split('.').count());
        let is_package =
            |folder: &&Path| self.survey.paths_under(folder).any(|path| path == folder.join("__init__.py"));
        let mut above = folder_of(main).ancestors().take_while(|folder| folder.starts_with(self.dir)).skip(declared);
        above.find(|folder| !is_package(folder)).unwrap_or(folder_of(main))
    }

    fn values_of(&self, name: &str) -> Vec<String> {
        let Self { survey, row, dir, manifest } = *self;
        match name {
            "{manifest}" => Vec::from_iter(manifest.map(|path| self.word(path))),
            "{javascript}" => survey.mains(&JAVASCRIPT, dir).into_iter().map(|path| self.word(path)).collect(),
            "{entry}" => self.entries(),
            "{all}" => vec![self.list(&survey.sources(row, dir))],
            "{includes}" => vec![self.includes()],
            "{target}" => self.targets(),
            "{anew}" => vec![if survey.has_compiled_files { "-B" } else { "" }.to_owned()],
            "{edition}" => vec![self.declared(&EDITION, &["Cargo.toml"]).unwrap_or("2021").to_owned()],
            "{release}" => Vec::from_iter(
                self.declared(&RELEASE, &["pom.xml", "build.gradle", "build.gradle.kts"]).map(String::from),
            ),
            _ => self.scripts(),
        }
    }

    fn entries(&self) -> Vec<String> {
        static ENTRY: LazyLock<Regex> = LazyLock::new(|| pattern(r#"= *["']?([\w.]+):(\w+)["']?,?\s*\n"#));
        let texts = ["pyproject.toml", "setup.cfg", "setup.py"].map(|name| self.survey.text(&self.dir.join(name)));
        let found = texts.iter().flat_map(|text| ENTRY.captures_iter(text)).map(|found| found.extract().1);
        let statement =
            |[module, function]: [&str; 2]| format!("'from {module} import {function}; exit({function}())'");
        found.take(2).map(statement).collect()
    }

    /// The folders from which its files include its headers.
    fn includes(&self) -> String {
        static INCLUDE: LazyLock<Regex> = LazyLock::new(|| pattern(r#"(?m)^\s*#\s*include\s*([<"])([^>"\n]+)"#));
        let paths: BTreeSet<_> = self.survey.paths_under(self.dir).filter(|path| !is_aside(path)).collect();
        let mut wanted = BTreeSet::new();
        for path in &paths {
            let found = INCLUDE.captures_iter(self.survey.text(path)).map(|found| found.extract().1);
            wanted.extend(found.filter(|[mark, name]| *mark == "<" || !paths.contains(&*folder_of(path).join(name))));
        }
        let flag_for = |[mark, name]: [&str; 2]| {
            let header = paths.iter().find(|path| path.ends_with(name))?;
            let folder =
                header.ancestors().nth(Path::new(name).iter().count()).filter(|it| it.starts_with(self.dir))?;
            // A header of its own may have the name of one of the system's, such as `string.h`.
            let is_its_own = name.contains('/') || folder.ends_with("include");
            let flag = if mark == "<" { is_its_own.then_some("-I")? } else { "-iquote" };
            Some(format!("{flag} {}", self.word(folder)))
        };
        distinct(wanted.into_iter().take(MOST_HEADERS).filter_map(flag_for)).join(" ")
    }

    fn targets(&self) -> Vec<String> {
        static TARGET: LazyLock<Regex> = LazyLock::new(|| pattern(r"(?m)^([\w-]+) *:(?:[^=]|$)"));
        let text = self.manifest.map_or("", |path| self.survey.text(path));
        // The first is what a bare `make` builds.
        let others = TARGET.captures_iter(text).skip(1).map(|found| found[1].to_owned());
        let sounds_right = |target: &String| {
            let is_named_so = self.survey.is_named_for_the_language(target) && !is_aside(Path::new(target));
            is_named_so || ["all", "build", "compile", "main", "release"].contains(&target.as_str())
        };
        others.filter(sounds_right).take(2).collect()
    }

    /// What `pattern` finds in a file with one of `names`.
    fn declared(&self, pattern: &Regex, names: &[&str]) -> Option<&str> {
        let mut manifests =
            self.survey.paths_under(self.dir).filter(|path| names.iter().any(|name| path.ends_with(name)));
        manifests.find_map(|path| Some(pattern.captures(self.survey.text(path))?.get(1)?.as_str()))
    }

    fn scripts(&self) -> Vec<String> {
        let is_here = |path: &&Path| [self.dir, &self.dir.join("bin")].contains(&folder_of(path));
        let command = |path: &Path| {
            let word = self.word(path);
            let starts_itself = self.survey.text(path).starts_with("#!") || facit_process::is_for_windows(path);
            if starts_itself { format!("./{word}") } else { format!("sh {word}") }
        };
        all_scripts(self.survey).into_iter().filter(is_here).take(3).map(command).collect()
    }

    /// `files`, with a pattern for those of a folder where that names no others.
    fn list(&self, files: &[&Path]) -> String {
        let mut kinds = BTreeMap::<_, Vec<&Path>>::new();
        for path in files {
            kinds.entry((folder_of(path), path.extension().unwrap_or_default())).or_default().push(path);
        }
        let mut words = Vec::new();
        for ((folder, extension), paths) in kinds {
            let is_of_kind = |path: &&Path| folder_of(path) == folder && path.extension() == Some(extension);
            if paths.len() > 1 && self.survey.paths_under(folder).filter(is_of_kind).count() == paths.len() {
                let way = if folder == self.dir { String::new() } else { self.word(folder) + "/" };
                words.push(format!("{way}*.{}", quote(&extension.to_string_lossy())));
            } else {
                words.extend(paths.iter().map(|path| self.word(path)));
            }
        }
        words.join(" ")
    }

    fn word(&self, path: &Path) -> String {
        word(path.strip_prefix(self.dir).unwrap_or(path))
    }
}

/// A relative path as one word of a command.
pub(super) fn word(path: &Path) -> String {
    let text = facit_suite::files::with_slashes(path);
    match text.chars().next() {
        None => ".".to_owned(),
        Some('-') => quote(&format!("./{text}")).into_owned(),
        Some(_) => quote(&text).into_owned(),
    }
}

/// The package that a source in Java or Kotlin says it is in.
pub(super) fn package_of(text: &str) -> Option<&str> {
    static PACKAGE: LazyLock<Regex> = LazyLock::new(|| pattern(r"(?m)^package +([\w.]+) *;"));
    Some(PACKAGE.captures(text)?.get(1)?.as_str())
}

pub(super) fn distinct(commands: impl Iterator<Item = String>) -> Vec<String> {
    let mut seen = BTreeSet::new();
    commands.filter(|command| seen.insert(command.clone())).collect()
}

fn put(template: &str, name: &str, value: &str) -> String {
    if value.is_empty() { template.replace(&format!(" {name}"), "") } else { template.replace(name, value) }
}

fn with_installed_tool(template: &str) -> String {
    let Some((tools, rest)) = template.split_once(' ').filter(|(first, _)| first.contains('|')) else {
        return template.to_owned();
    };
    let is_installed = |tool: &&str| !facit_process::candidates(tool.as_ref(), Path::new("/nonexistent")).is_empty();
    let tool = tools.split('|').find(is_installed).or(tools.split('|').next());
    format!("{} {rest}", tool.unwrap_or_default())
}
