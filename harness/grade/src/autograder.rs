//! The zip that makes Gradescope grade as `harness grade` does.

use std::collections::{BTreeMap, BTreeSet};
use std::env;
use std::io::{self, Cursor, Write};
use std::path::{Component, Path, PathBuf};

use facit_process::Canonical;
use facit_suite::config::{Config, ImplementationConfig};
use facit_suite::error::{Error, Result};
use facit_suite::write::CaseText;
use facit_suite::{CONFIG_FILE, Case, Format, SPEC, files, is_case_file};
use walkdir::{DirEntry, WalkDir};
use zip::write::{SimpleFileOptions, ZipWriter};

use crate::plan::{GradingPlan, whole_suite};

const SETUP: &str = include_str!("autograder/setup.sh");
const RUN: &str = include_str!("autograder/run_autograder");

/// The files of the zip, by their names in it.
#[derive(Default)]
pub struct Autograder {
    files: BTreeMap<String, Vec<u8>>,
}

impl Autograder {
    /// `arguments` are the flags for `harness grade`, each after a space.
    /// `setup` are shell commands that install the students' toolchain. `program` is a `harness` for Linux.
    pub fn new(
        plan: &GradingPlan,
        config: &Config,
        arguments: &str,
        setup: &[String],
        program: Option<&Path>,
    ) -> Result<Self> {
        let mut autograder = Self::default();
        let (own, others): (Vec<_>, Vec<_>) = whole_suite(&plan.options, config)?
            .cases
            .into_iter()
            .partition(|case| matches!(case.file.format, Format::Toml));
        let mut roots = autograder.add_suite(plan, &own)?;
        if !others.is_empty() {
            roots.truncate(if own.is_empty() { 0 } else { roots.len() });
            roots.push(autograder.add_converted(plan, &others)?);
        }
        autograder.files.insert(
            CONFIG_FILE.into(),
            configuration(config, &roots, &others, plan.options.implementation.as_deref())?.into(),
        );
        autograder.files.insert("setup.sh".into(), SETUP.replace("# TOOLCHAIN", &setup.join("\n")).into());
        autograder.files.insert("run_autograder".into(), RUN.replace(" \"$@\"", arguments).into());
        autograder.files.insert("harness".into(), linux_program(program)?);
        Ok(autograder)
    }

    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
        for (name, contents) in &self.files {
            let is_program = name == "setup.sh" || contents.starts_with(b"#!") || contents.starts_with(b"\x7fELF");
            let mode = if is_program { 0o755 } else { 0o644 };
            zip.start_file(name, SimpleFileOptions::default().unix_permissions(mode).compression_level(Some(1)))?;
            zip.write_all(contents)?;
        }
        out.write_all(zip.finish()?.get_ref())
    }

    /// Adds the case files and the rules where they keep their ids, and returns the suite's folders in the zip. The
    /// embedded suite has none, since it travels in the program.
    fn add_suite(&mut self, plan: &GradingPlan, cases: &[Case]) -> Result<Vec<String>> {
        let roots = plan.options.location.roots();
        let folders: Vec<_> = (1..).zip(&roots).map(|(number, root)| folder_for(number, root)).collect();
        let mut paths: BTreeSet<_> =
            cases.iter().filter(|case| !case.file.embedded).flat_map(Case::made_from).collect();
        // Nothing tells which modules and data a checker reads, so then all of the suite goes along.
        let has_checker = cases.iter().any(|case| case.checker.is_some());
        let is_visible =
            |entry: &DirEntry| entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".");
        let everything =
            roots.iter().flat_map(|root| WalkDir::new(root).into_iter().filter_entry(is_visible)).flatten();
        let is_needed = |entry: &DirEntry| {
            entry.file_name() == SPEC || (has_checker && entry.path().is_file() && !is_case_file(entry.file_name()))
        };
        paths.extend(everything.filter(is_needed).map(DirEntry::into_path));
        for path in paths {
            let name = name_in_zip(&path, &roots, &folders).ok_or_else(|| {
                Error::new("lies outside the suite, or is reached through a link out of it")
                    .about(&path)
                    .help("copy it into the suite")
            })?;
            self.files.insert(name, files::read(&path)?);
        }
        Ok(folders)
    }

    /// Adds cases of other formats as case files, so that nothing there has to guess or list them. Gives their folder.
    fn add_converted(&mut self, plan: &GradingPlan, cases: &[Case]) -> Result<String> {
        const FOLDER: &str = "converted";
        const CHECKERS: &str = "checkers";
        for case in cases {
            let checker_dir = "../".repeat(case.id.split('/').count()) + CHECKERS;
            let text = CaseText::default().case(case, checker_dir.as_ref()).to_string();
            // A file's name may be one that is kept for other tools, but never in capitals.
            self.files.insert(format!("{FOLDER}/{}.TOML", case.id), text.into());
        }
        for spec in plan.options.location.roots().iter().map(|root| root.join(SPEC)).filter(|spec| spec.is_file()) {
            self.files.insert(format!("{FOLDER}/{SPEC}"), files::read(&spec)?);
        }
        let scripts = cases.iter().filter_map(|case| Some((&case.checker.as_ref()?.dir, case.checker_files())));
        for (dir, script) in
            BTreeSet::from_iter(scripts.flat_map(|(dir, all)| all.into_iter().map(move |it| (dir, it))))
        {
            // Those beside it in its own language may be its modules.
            let neighbours =
                WalkDir::new(files::folder_of(&script)).max_depth(1).into_iter().flatten().map(DirEntry::into_path);
            for path in neighbours
                .filter(|path| *path == script || path.extension().is_some_and(|it| Some(it) == script.extension()))
            {
                let way = path.strip_prefix(dir).unwrap_or(&path).to_string_lossy().replace('\\', "/");
                self.files.insert(format!("{CHECKERS}/{way}"), files::read(&path)?);
            }
        }
        Ok(FOLDER.to_owned())
    }
}

/// A root keeps its name, which may tell its cases' language.
fn folder_for(number: usize, root: &Path) -> String {
    format!("suite-{number}/{}", root.file_name().unwrap_or("cases".as_ref()).display())
}

fn name_in_zip(path: &Path, roots: &[PathBuf], folders: &[String]) -> Option<String> {
    let absolute = std::path::absolute(path).ok()?;
    absolute.ancestors().skip(1).find_map(|above| {
        let real = above.canonical().ok()?;
        let folder = &folders[roots.iter().position(|root| *root == real)?];
        let way = absolute.strip_prefix(above).ok()?;
        let goes_up = way.components().any(|part| part == Component::ParentDir);
        let way = if goes_up { files::resolve(path).strip_prefix(&real).ok()?.to_owned() } else { way.to_owned() };
        Some(format!("{folder}/{}", way.to_string_lossy().replace('\\', "/")))
    })
}

/// The staff's own configuration, with the suite where the zip has it. Of its implementations, only what bears on a
/// mark stays: the one that is `used`, and those that name steps or modes.
fn configuration(config: &Config, roots: &[String], converted: &[Case], used: Option<&str>) -> Result<String> {
    let text = config.path.as_deref().map(files::read_with_lf).transpose()?.unwrap_or_default();
    let document = text.parse::<toml_edit::DocumentMut>();
    let mut document = document.map_err(|cause| Error::new(format!("cannot copy the configuration: {cause}")))?;
    let is_needed = |name: &str| {
        let names_more = |it: &ImplementationConfig| !it.steps.is_empty() || !it.modes.is_empty();
        used == Some(name) || config.implementation.get(name).is_some_and(names_more)
    };
    if let Some(tables) = document.get_mut("implementation").and_then(toml_edit::Item::as_table_like_mut) {
        for name in config.implementation.keys().filter(|name| !is_needed(name)) {
            tables.remove(name);
        }
    }
    document.remove("tests");
    for case in converted {
        let extension = case.source.path().and_then(Path::extension).map(|it| it.to_string_lossy());
        if config.language.get(&*case.lang).is_none_or(|language| language.extension.is_none()) {
            document["language"][&*case.lang]["extension"] =
                toml_edit::value(extension.as_deref().unwrap_or(&case.lang));
        }
    }
    document["suite"] = toml_edit::value(toml_edit::Array::from_iter(roots));
    Ok(document.to_string())
}

fn linux_program(given: Option<&Path>) -> Result<Vec<u8>> {
    const X86_64: [u8; 2] = [0x3e, 0];
    let path = given.map(Path::to_owned).or_else(|| env::current_exe().ok()).unwrap_or_default();
    let program = files::read(&path)?;
    if !program.starts_with(b"\x7fELF") || (given.is_none() && program.get(18..20) != Some(&X86_64)) {
        let error = Error::new("is not a program for Linux on x86-64, which Gradescope runs").about(&path);
        return Err(error.help("give --harness the program from the release's Linux tarball"));
    }
    Ok(program)
}
