//! What students get: the visible cases, and a configuration under which they are judged as `grade` will judge them.

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write as _;
use std::path::{Path, PathBuf};
use std::{fs, io};

use facit_engine::settings::Settings;
use facit_suite::error::{Error, Result};
use facit_suite::recipe::Recipe;
use facit_suite::units::MIB;
use facit_suite::write::{CaseText, string};
use facit_suite::{CONFIG_FILE, Case, SPEC, files, is_case_file};

use crate::plan::{GradedCase, GradingPlan};
use crate::way::key;

/// By this first line a folder is known for a kit, which may be written anew.
const HEADING: &str =
    "# Written by `harness kit`: the course's visible cases, judged as they will be when you hand in.";
const CASES: &str = "cases";
const CHECKERS: &str = "checkers";

pub struct Kit {
    /// By their paths in its folder.
    files: BTreeMap<PathBuf, Vec<u8>>,
    pub cases: usize,
    /// The files of staff's checkers that it holds, which students can read.
    pub checker_files: Vec<PathBuf>,
}

impl Kit {
    /// Each case is written anew from its keys, so that no comment and no hidden neighbour comes along.
    pub fn new(plan: &GradingPlan) -> Result<Self> {
        let visible: Vec<_> = plan.counted_cases().filter(|graded| !graded.case.hidden).collect();
        if visible.is_empty() {
            return Err(Error::new("every case is hidden, so a kit would be empty").help("leave some without `hidden`"));
        }
        let extensions: BTreeMap<_, _> = visible.iter().map(|it| (&*it.case.lang, it.extension.as_str())).collect();
        // The languages of a portable case share its id.
        let root_of = |lang: &str| if extensions.len() > 1 { format!("{CASES}/{lang}") } else { CASES.to_owned() };
        let mut kit = Self { files: BTreeMap::new(), cases: visible.len(), checker_files: Vec::new() };
        for graded in &visible {
            kit.add_case(&root_of(&graded.case.lang), &graded.case)?;
        }
        for lang in extensions.keys() {
            kit.add_rules(&root_of(lang), lang, plan);
        }
        kit.add_checkers(&visible, plan)?;
        let roots: Vec<_> = extensions.keys().map(|lang| root_of(lang)).collect();
        kit.files.insert(CONFIG_FILE.into(), configuration(plan, &roots, &extensions).into());
        Ok(kit)
    }

    /// Takes the place of an earlier kit in `folder`, of which a case may be hidden by now. Other files there stay.
    pub fn write(&self, folder: &Path) -> Result<()> {
        let is_a_kit = fs::read(folder.join(CONFIG_FILE)).is_ok_and(|text| text.starts_with(HEADING.as_bytes()));
        let own = [CONFIG_FILE, CASES, CHECKERS].map(|name| folder.join(name));
        if let Some(taken) = own.iter().find(|path| !is_a_kit && path.symlink_metadata().is_ok()) {
            return Err(Error::new("is in the way, and is no part of a kit")
                .about(taken)
                .help("give --out a new folder"));
        }
        for path in &own[1..] {
            if let Err(cause) = fs::remove_dir_all(path)
                && cause.kind() != io::ErrorKind::NotFound
            {
                return Err(Error::io("remove", path, &cause));
            }
        }
        // The configuration comes first, so that a kit that was cut short is known for one.
        for (name, contents) in self.files.iter().rev() {
            let path = folder.join(name);
            files::replace(&path, contents)?;
            if name.starts_with(CHECKERS) && (contents.starts_with(b"#!") || contents.starts_with(b"\x7fELF")) {
                crate::intake::make_executable(&path).map_err(|cause| Error::io("write", &path, &cause))?;
            }
        }
        Ok(())
    }

    fn add_case(&mut self, root: &str, case: &Case) -> Result<()> {
        if case.id.split('/').any(|part| part.is_empty() || part.starts_with('.')) {
            let error = Error::at(&case.file.path, case.line, format!("the id `{}` cannot be a file's path", case.id));
            return Err(error.help("give the case a name that does not start with a dot"));
        }
        let mut path = PathBuf::from(format!("{root}/{}.toml", case.id));
        // The name may be one that is kept for other tools, but never in capitals.
        if !path.file_name().is_some_and(is_case_file) {
            path.set_extension("TOML");
        }
        let checker_dir = "../".repeat(path.iter().count() - 1) + &folder_for_checker(case);
        self.files.insert(path, CaseText::default().case(case, checker_dir.as_ref()).to_string().into());
        Ok(())
    }

    fn add_rules(&mut self, root: &str, lang: &str, plan: &GradingPlan) {
        let rules = plan.rules.iter().filter(|rule| rule.lang.as_deref().is_none_or(|own| own == lang));
        let bullets: String =
            rules.map(|rule| format!("- `{}` {}\n", rule.id, rule.text.replace('\n', "\n  "))).collect();
        if !bullets.is_empty() {
            self.files.insert(Path::new(root).join(SPEC), format!("# The rules that cases cite\n\n{bullets}").into());
        }
    }

    /// Adds what their commands name, and the files beside those that they name in turn, unless a hidden case is in one.
    fn add_checkers(&mut self, visible: &[&GradedCase], plan: &GradingPlan) -> Result<()> {
        let hidden = plan.cases.iter().filter(|graded| graded.case.hidden);
        let secrets: BTreeSet<_> = hidden.flat_map(|graded| graded.case.made_from()).collect();
        for case in visible.iter().map(|graded| &graded.case) {
            let Some(checker) = &case.checker else { continue };
            let mut waiting = case.checker_files();
            while let Some(path) = waiting.pop() {
                let name = Path::new(&folder_for_checker(case)).join(path.strip_prefix(&checker.dir).unwrap_or(&path));
                if name.iter().any(|part| part == "..") {
                    let error = Error::new("lies above the folder in which its checker runs").about(&path);
                    return Err(error.help("move it there, or set `checker_dir`"));
                }
                if let Entry::Vacant(entry) = self.files.entry(name) {
                    let contents = entry.insert(files::read(&path)?);
                    waiting.extend(neighbours_named_in(contents, &path).into_iter().filter(|it| !secrets.contains(it)));
                    self.checker_files.push(path);
                }
            }
        }
        Ok(())
    }
}

/// Checkers that run in different folders may have files of one name.
fn folder_for_checker(case: &Case) -> String {
    let dir = case.checker.as_ref().map(|checker| files::way_between(case.file.folder(), &checker.dir));
    let topic = case.id.rsplit_once('/').map_or("", |(topic, _)| topic);
    format!("{CHECKERS}/{}", &facit_suite::digest::Digest::of(&(topic, dir))[..6])
}

/// A module is named without its extension.
fn neighbours_named_in(contents: &[u8], path: &Path) -> Vec<PathBuf> {
    let text = String::from_utf8_lossy(contents);
    let words: BTreeSet<_> = text.split(|sign: char| !sign.is_alphanumeric() && !"._-".contains(sign)).collect();
    let is_named = |other: &PathBuf| {
        let name = if other.extension() == path.extension() { other.file_stem() } else { None };
        [other.file_name(), name].into_iter().flatten().any(|name| words.contains(&*name.to_string_lossy()))
    };
    let names = fs::read_dir(files::folder_of(path)).into_iter().flatten().flatten().map(|entry| entry.file_name());
    let others = names.filter(|name| !is_case_file(name) && name != CONFIG_FILE).map(|name| path.with_file_name(name));
    others.filter(|other| other.is_file() && is_named(other)).collect()
}

fn configuration(plan: &GradingPlan, roots: &[String], extensions: &BTreeMap<&str, &str>) -> String {
    let roots: Vec<_> = roots.iter().map(|root| string(root)).collect();
    let mut text = format!("{HEADING}\n# Put these files in your project's folder, and run `harness` there.\n");
    let _ = writeln!(text, "suite = [{}]", roots.join(", "));
    text += &keys_of_settings(&plan.options.settings);
    text += &keys_of_recipe(&plan.recipe, &plan.options.passed_on);
    for (lang, extension) in extensions {
        let _ = write!(text, "\n[language.{}]\n{}", string(lang), key("extension", extension));
    }
    text
}

/// Those that differ from the defaults, and the time.
fn keys_of_settings(settings: &Settings) -> String {
    let usual = Settings::default();
    let mebibytes = |bytes: usize| bytes.div_ceil(MIB).to_string();
    let keys = [
        ("timeout", settings.limits.time.map(|time| format!("{:?}", time.as_secs_f64()))),
        ("compare", (settings.compare != usual.compare).then(|| string(settings.compare.name()))),
        ("strict_errors", settings.strict_errors.then(|| true.to_string())),
        ("warm", settings.warm.then(|| true.to_string())),
        ("retries", (settings.retries != usual.retries).then(|| settings.retries.to_string())),
        ("max_memory", (settings.limits.memory != usual.limits.memory).then(|| mebibytes(settings.limits.memory))),
        ("max_output", settings.limits.output.filter(|_| settings.limits.output != usual.limits.output).map(mebibytes)),
        ("max_stack", (settings.stack != usual.stack).then(|| mebibytes(settings.stack as usize))),
    ];
    keys.into_iter().filter_map(|(name, value)| Some(format!("{name} = {}\n", value?))).collect()
}

/// The variables that are `passed_on` have their values from staff's environment, and may be secrets.
fn keys_of_recipe(recipe: &Recipe, passed_on: &[String]) -> String {
    let mut text = String::from("\n");
    text.extend(recipe.build.as_deref().map(|build| key("build", build)));
    match &recipe.command {
        Some(command) => text += &key("command", command),
        None => text += "# Say here how your program is run, or give --cmd.\n# command = \"python3 main.py {file}\"\n",
    }
    let steps =
        recipe.steps.iter().map(|it| format!("{{ name = {}, command = {} }}", string(&it.name), string(&it.command)));
    let changes =
        recipe.normalize.iter().map(|it| format!("{{ regex = {}, to = {} }}", string(&it.regex), string(&it.to)));
    for (name, items) in [("steps", Vec::from_iter(steps)), ("normalize", Vec::from_iter(changes))] {
        if !items.is_empty() {
            let _ = writeln!(text, "{name} = [{}]", items.join(", "));
        }
    }
    text.extend(recipe.cwd.map(|cwd| key("cwd", cwd.name())));
    text.extend(recipe.modes.iter().map(|(name, command)| key(&format!("modes.{}", string(name)), command)));
    let variables = recipe.env.iter().filter(|(name, _)| !passed_on.contains(name));
    text.extend(variables.map(|(name, value)| key(&format!("env.{}", string(name)), value)));
    text
}
