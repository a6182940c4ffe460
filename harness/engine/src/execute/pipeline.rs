//! The commands of a recipe, run one after another on a case.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::slice;
use std::sync::Arc;
use std::time::Duration;

use facit_process::sandbox::Policy;
use facit_process::{Call, Error, Finished, Launcher, Limits, Program, Start, Usage, Values, Variables, Workspace};
use facit_suite::recipe::{Cwd, Recipe};
use facit_suite::{Case, Mode, OUT, RUN};

use super::normalize::{Normalizer, text_without_folder};
use super::warming::Warming;
use super::{Attempt, Ending, Execution, Placement, Reached};
use crate::judge::Judged;
use crate::settings::Settings;

/// An `Err` from any of its methods means that no case can be run.
pub struct Pipeline {
    launcher: Arc<Launcher>,
    /// The last is the recipe's `command`.
    steps: Vec<Step>,
    modes: BTreeMap<String, Step>,
    cwd: Cwd,
    placement: Placement,
    normalizer: Normalizer,
    warming: Warming,
}

struct Step {
    name: Arc<str>,
    program: Program,
    /// Whether no case can do without it, so that it is pointless to go on if it cannot be started.
    is_vital: bool,
}

/// The places of one case, and how its commands start.
struct Stage<'a> {
    workspace: &'a Workspace,
    source: &'a Path,
    cwd: &'a Path,
    start: Start,
}

impl Pipeline {
    pub fn new(recipe: &Recipe, dir: &Path, policy: Option<&Policy>, placement: Placement) -> Result<Self, Error> {
        let launcher = Launcher::new(dir, &recipe.env, policy)?;
        let step = |name: &str, command: &str| {
            Ok::<_, Error>(Step { name: name.into(), program: Program::new(command, &launcher)?, is_vital: false })
        };
        let mut steps = recipe.steps.iter().map(|it| step(&it.name, &it.command)).collect::<Result<Vec<_>, _>>()?;
        steps.push(step(RUN, recipe.command.as_deref().unwrap_or_default())?);
        steps[0].is_vital = true;
        let mut modes = BTreeMap::new();
        for (mode, command) in &recipe.modes {
            modes.insert(mode.clone(), step(RUN, command)?);
        }
        let normalizer = Normalizer::new(&recipe.normalize);
        let cwd = recipe.cwd.unwrap_or_default();
        Ok(Self { launcher, steps, modes, cwd, placement, normalizer, warming: Warming::default() })
    }

    /// Runs the recipe's `build`, if it has one, where it may change `dir`.
    pub fn build(
        recipe: &Recipe,
        dir: &Path,
        policy: Option<&Policy>,
        limits: &Limits,
    ) -> Result<Option<Finished>, Error> {
        let Some(command) = &recipe.build else { return Ok(None) };
        Self::run_to_build(command, dir, &recipe.env, policy, limits).map(Some)
    }

    /// Runs `command` where it may change `dir`.
    pub fn run_to_build(
        command: &str,
        dir: &Path,
        variables: &Variables,
        policy: Option<&Policy>,
        limits: &Limits,
    ) -> Result<Finished, Error> {
        let policy = policy.map(Policy::for_build);
        let launcher = Launcher::new(dir, variables, policy.as_ref())?;
        Program::new(command, &launcher)?.run_bare(limits)
    }

    /// Fails if a program is missing that no step can make. Call it after the build.
    pub fn check(&self) -> Result<(), Error> {
        for Step { program, is_vital, .. } in &self.steps {
            if *is_vital && self.cwd == Cwd::Implementation {
                program.check_with_script()?;
            } else if *is_vital || !program.starts_own_file() {
                program.check()?;
            }
        }
        Ok(())
    }

    /// Whether any of its commands starts a runtime that can stay.
    pub fn can_start_warm(&self) -> bool {
        self.programs().any(Program::can_start_warm)
    }

    /// Why it has stopped starting warm, if it has.
    pub fn why_cold(&self) -> Option<&str> {
        self.warming.difference().or_else(|| self.programs().find_map(Program::why_cold))
    }

    /// Has `judge` run `case` and judge it: cold, or first warm if `settings` ask for that.
    pub fn judged<E>(
        &self,
        case: &Case,
        settings: &Settings,
        judge: impl Fn(Start) -> Result<Judged, E>,
    ) -> Result<Judged, E> {
        if settings.warm && self.can_start_warm() { self.warming.judge(case, judge) } else { judge(Start::Cold) }
    }

    fn programs(&self) -> impl Iterator<Item = &Program> {
        self.steps.iter().chain(self.modes.values()).map(|step| &step.program)
    }

    pub fn attempt(&self, case: &Case, extension: &str, limits: &Limits, start: Start) -> Result<Attempt, Error> {
        let steps = match self.steps_for(case) {
            Ok(steps) => steps,
            Err(reason) => return Ok(Attempt::Skipped(reason)),
        };
        let mut workspace = self.launcher.workspace()?;
        let mut execution = self.run_in(&mut workspace, steps, case, extension, limits, start)?;
        let has_failed = matches!(execution.ending, Ending::Exited(1..) | Ending::Signalled(_) | Ending::NotStarted(_));
        if let Some(mut second) = self.launcher.workspace_for_a_second_try(&workspace, has_failed, &execution.stderr)? {
            let again = self.run_in(&mut second, steps, case, extension, limits, start)?;
            if self.launcher.learns_from(&second) {
                execution = again;
            }
            self.launcher.release(second);
        }
        self.launcher.release(workspace);
        Ok(Attempt::Ran(execution))
    }

    fn run_in(
        &self,
        workspace: &mut Workspace,
        steps: &[Step],
        case: &Case,
        extension: &str,
        limits: &Limits,
        start: Start,
    ) -> Result<Execution, Error> {
        let is_started = steps.iter().any(|step| step.program.template().starts_the_file());
        let source = self.placement.place(case, extension, is_started, workspace)?;
        let cwd = match self.cwd {
            Cwd::Implementation => workspace.copy().unwrap_or(self.launcher.dir()),
            Cwd::Scratch => workspace.path(),
            Cwd::Case => source.parent().unwrap_or(workspace.path()),
        };
        self.run(steps, case, &Stage { workspace, source: &source, cwd, start }, limits)
    }

    /// Up to the one at which `case` ends. Fails, with the reason, if it cannot run the case.
    fn steps_for(&self, case: &Case) -> Result<&[Step], String> {
        let mode = case.mode.name();
        let all = match self.modes.get(mode) {
            _ if case.mode == Mode::File => &self.steps,
            Some(step) => slice::from_ref(step),
            None => return Err(lacks_mode(mode)),
        };
        if let Some(reason) = unfit_for_commands(case).filter(|_| all.len() == 1) {
            return Err(reason);
        }
        let Some(name) = &case.step else { return Ok(all) };
        let last = all.iter().position(|step| *step.name == **name);
        Ok(&all[..=last.ok_or_else(|| format!("the implementation has no step `{name}`"))?])
    }

    /// Goes on for as long as the steps succeed. There is at least one.
    fn run(&self, steps: &[Step], case: &Case, stage: &Stage, limits: &Limits) -> Result<Execution, Error> {
        let mut index = 0;
        let mut duration = Duration::ZERO;
        let mut usage = None;
        let mut execution = loop {
            let execution = steps[index].run(case, stage, index == 0, index + 1 == steps.len(), limits)?;
            duration += execution.duration;
            usage = usage.into_iter().chain(execution.usage).reduce(Usage::and_then);
            if index + 1 == steps.len() || !matches!(execution.ending, Ending::Exited(0)) {
                break execution;
            }
            index += 1;
        };
        if self.steps.len() > 1 && case.mode == Mode::File {
            execution.step = Some(Reached { name: Arc::clone(&steps[index].name), is_early: index + 1 < steps.len() });
        }
        execution.duration = duration;
        execution.usage = usage;
        execution.stdout = self.normalizer.apply(execution.stdout, stage.workspace.path());
        execution.stderr = self.normalizer.apply(execution.stderr, stage.workspace.path());
        Ok(execution)
    }
}

impl Step {
    /// The case's input goes to its own step, the one at which it is to end.
    fn run(
        &self,
        case: &Case,
        stage: &Stage,
        is_first: bool,
        is_own: bool,
        limits: &Limits,
    ) -> Result<Execution, Error> {
        let scratch = stage.workspace.path();
        let paths = [("{file}", &*self.way_to_source(stage)), ("{scratch}", scratch), ("{out}", &scratch.join(OUT))];
        let values = Values {
            paths: &paths,
            adds_file: is_first && !case.feeds_source(),
            args: Some(&case.args),
            adds_args: *self.name == *RUN,
        };
        let stdin = match is_own {
            _ if is_first && case.feeds_source() => case.source.bytes(),
            true => case.stdin_bytes(),
            false => &[],
        };
        let call = Call { values, cwd: Some(stage.cwd), variables: &case.env, stdin, limits, start: stage.start };
        match self.program.run(stage.workspace, &call) {
            Ok(finished) => Ok(finished.into()),
            Err(error) if error.is_fault_of_command && !self.is_vital => {
                let cause = facit_suite::error::Error::from(error).on_one_line();
                Ok(Execution::new(Ending::NotStarted(text_without_folder(cause, scratch))))
            }
            Err(error) => Err(error),
        }
    }

    /// A source among the user's files is given as they would type it, so that what is printed of it holds on any machine.
    fn way_to_source(&self, stage: &Stage) -> PathBuf {
        let template = self.program.template();
        let is_scratch = stage.source.starts_with(stage.workspace.path());
        match stage.source.strip_prefix(stage.cwd) {
            Ok(way) if !is_scratch && !template.changes_folder() => {
                let is_like_a_flag = way.as_os_str().as_encoded_bytes().starts_with(b"-");
                if is_like_a_flag || template.starts_the_file() { Path::new(".").join(way) } else { way.to_owned() }
            }
            _ => stage.source.to_owned(),
        }
    }
}

pub fn lacks_mode(mode: &str) -> String {
    format!("the command cannot run a case of mode `{mode}`; `modes` in harness.toml, or --mode, gives it one that can")
}

/// Why no command can run `case`, if none can.
pub fn unfit_for_commands(case: &Case) -> Option<String> {
    let has_two_inputs = case.feeds_source() && case.stdin.is_some();
    has_two_inputs
        .then(|| "a command gets this source on its standard input, so it can have no other `stdin`".to_owned())
}
