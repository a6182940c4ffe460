//! The command that runs just one case again.

use std::path::Path;

use facit_grade::Way;
use facit_process::Variables;
use facit_process::quoted_for_user as quote;
use facit_reports::Detail;
use facit_suite::config::CMD;
use facit_suite::readers::Reader;
use facit_suite::recipe::Recipe;
use facit_suite::{Case, files};

use crate::flags::grading::GradingArgs;
use crate::flags::implementations::ImplementationArgs;
use crate::flags::selection::SuiteArgs;
use crate::flags::settings::SettingsArgs;
use crate::flags::spelling::Flags;
use crate::languages;

/// In lines.
const LONG_PROGRAM: usize = 12;

pub(crate) struct Rerun {
    program: String,
    /// The suite's paths. They stay as they were given, since ids depend on them.
    paths: String,
    /// The flags that bear on a verdict.
    settings: Flags,
    /// The flags that define the implementation `cmd`, if there is one.
    command: Option<Flags>,
    /// The `--impl` flags that were given.
    implementations: Flags,
}

impl Rerun {
    pub(crate) fn new(suite: &SuiteArgs, implementations: &ImplementationArgs, settings: &SettingsArgs) -> Self {
        let paths: String = suite.paths.iter().map(|path| format!(" {}", quote(&as_argument(path)))).collect();
        let config = Flags::default()
            .with("config", suite.config.as_deref().map(Path::display))
            .with("reader", suite.reader.map(Reader::name));
        let mut settings = config.settings(settings, suite.max_case_file);
        if implementations.sandbox {
            settings = settings.switch("sandbox", true).sandbox(&implementations.sandbox_flags);
        }
        settings = settings.recipe(&implementations.overrides(), &implementations.recipe_flags);
        let own = Recipe { cwd: None, env: Variables::new(), ..implementations.recipe() };
        let command = Flags::default().recipe(&own, &implementations.recipe_flags);
        Self {
            program: quote(&program()).into_owned(),
            paths,
            settings,
            command: implementations.cmd.is_some().then_some(command),
            implementations: Flags::default().with("impl", &implementations.names),
        }
    }

    /// For a student, whose machine has none of the staff's paths.
    pub(crate) fn for_students(way: &Way, args: &GradingArgs) -> Self {
        let mut settings = args.settings.clone();
        settings.limits.timeout = way.timeout.or(settings.limits.timeout);
        Self {
            program: "harness".to_owned(),
            paths: String::new(),
            settings: Flags::default().settings(&settings, None),
            command: Some(Flags::default().recipe(&way.recipe, &args.recipe)),
            implementations: Flags::default(),
        }
    }

    pub(crate) fn command(&self, case: &Case, implementation: &str) -> String {
        self.selecting("test", "case", case, implementation)
    }

    /// A student has no reference to reduce against, unless the language is built in.
    pub(crate) fn add_for_student(&self, detail: Detail, case: &Case) -> Detail {
        let detail = detail.rerun(self.command(case, CMD));
        match self.reduce(case, CMD).filter(|_| is_built_in(case)) {
            Some(command) => detail.reduce(command),
            None => detail,
        }
    }

    /// The command that shortens the program of `case`, if that is long enough to be worth it.
    pub(crate) fn reduce(&self, case: &Case, implementation: &str) -> Option<String> {
        let is_long = case.source.text()?.lines().count() > LONG_PROGRAM;
        let reference = if is_built_in(case) { "" } else { " --reference RIGHT_COMMAND" };
        (is_long && case.script.is_none()).then(|| self.selecting("reduce", "case", case, implementation) + reference)
    }

    /// For a case whose id may get a prefix, since its folder may lie inside a suite.
    pub(crate) fn command_by_filter(&self, case: &Case, implementation: &str) -> String {
        self.selecting("test", "filter", case, implementation)
    }

    /// Without `subcommand`, a folder named like a command would be taken for it.
    fn selecting(&self, subcommand: &str, flag: &str, case: &Case, implementation: &str) -> String {
        let which = Flags::default().with(flag, [&case.id]).with("lang", [&case.lang]);
        let who = match &self.command {
            // Such a case is judged by comparing them all.
            command if !case.judges_output() && case.script.is_none() => {
                format!("{}{}", self.implementations, command.clone().unwrap_or_default())
            }
            Some(command) if implementation == CMD => command.to_string(),
            _ => Flags::default().with("impl", [implementation]).to_string(),
        };
        format!("{} {subcommand}{}{which}{who}{}", self.program, self.paths, self.settings)
    }
}

fn is_built_in(case: &Case) -> bool {
    languages::find(&case.lang).is_some()
}

/// How this program was called, which is how the same shell can call it again.
fn program() -> String {
    if let Some(own) = std::env::current_exe().ok().filter(|_| cfg!(windows)) {
        return program_on_windows(&own);
    }
    let called = std::env::args_os().next().unwrap_or_else(|| "harness".into());
    let is_found = |name| facit_process::candidates(name, Path::new("")).first().is_some_and(|path| *path == called);
    Path::new(&called).file_name().filter(|name| is_found(*name)).unwrap_or(&called).to_string_lossy().into_owned()
}

/// PowerShell, unlike cmd.exe, does not look in the current folder, and takes a quoted path for text.
fn program_on_windows(own: &Path) -> String {
    let folders = std::env::var_os("PATH").unwrap_or_default();
    let is_on_the_path =
        std::env::split_paths(&folders).any(|it| files::resolve(&it) == files::resolve(files::folder_of(own)));
    let here = files::resolve(Path::new("."));
    match (own.file_stem(), files::resolve(own).strip_prefix(&here)) {
        (Some(name), _) if is_on_the_path => name.to_string_lossy().into_owned(),
        (_, Ok(way)) => Path::new(".").join(way).to_string_lossy().into_owned(),
        _ => own.to_string_lossy().into_owned(),
    }
}

fn as_argument(path: &Path) -> String {
    let text = path.to_string_lossy();
    if text.starts_with('-') { format!("./{text}") } else { text.into_owned() }
}
