//! Building one submission, and running its cases unless the journal knows how they go.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, PoisonError, RwLock};

use facit_engine::execute::Attempt;
use facit_engine::judge::judge;
use facit_engine::progress::Progress;
use facit_engine::settings::{Settings, command_limits};
use facit_process::sandbox::Policy;
use facit_process::{Ending, Finished, Program, Scratch};
use facit_reports::Status;
use facit_suite::digest::Digest;
use facit_suite::error::Error;

use super::intake::Staged;
use super::journal::{Journal, Verdict};
use super::plan::GradedCase;
use super::recipe::Recipe;
use super::stop::{Refusal, Stop};

/// What the runs of all submissions share.
pub(super) struct SharedState {
    pub(super) settings: Settings,
    pub(super) policy: Option<Policy>,
    /// Whether to disregard what earlier runs found.
    pub(super) fresh: bool,
    /// Shared by all work, and held alone by the second try of a case or a build that timed out.
    pub(super) machine: RwLock<()>,
    pub(super) ran: AtomicUsize,
    pub(super) reused: AtomicUsize,
}

/// Copies a submission into an empty folder.
type Stage<'a> = &'a dyn Fn(&Path) -> Result<Staged, Stop>;

/// A submission that is being marked.
pub(super) struct SubmissionRun<'a> {
    shared: &'a SharedState,
    stage: Stage<'a>,
    folder: PathBuf,
    /// Holds the copy for the second try of a build.
    spare: Option<Scratch>,
    recipe: Recipe,
    journal: Journal,
    /// Made, and the submission built, only when a case has to be run.
    program: Option<Program>,
}

impl SharedState {
    pub(super) fn new(settings: Settings, policy: Option<Policy>, fresh: bool) -> Self {
        Self {
            settings,
            policy,
            fresh,
            machine: RwLock::default(),
            ran: AtomicUsize::new(0),
            reused: AtomicUsize::new(0),
        }
    }

    pub(super) fn sharing<T>(&self, work: impl FnOnce() -> T) -> T {
        let _shared = self.machine.read().unwrap_or_else(PoisonError::into_inner);
        work()
    }

    fn alone<T>(&self, work: impl FnOnce() -> T) -> T {
        let _alone = self.machine.write().unwrap_or_else(PoisonError::into_inner);
        work()
    }
}

impl<'a> SubmissionRun<'a> {
    pub(super) fn new(
        shared: &'a SharedState,
        stage: Stage<'a>,
        staged: Staged,
        recipe: Recipe,
        journal: &Path,
    ) -> Result<Self, Stop> {
        let confinement = shared.policy.as_ref().map(|policy| (&policy.read, policy.processes, policy.file_size));
        let build_limits = recipe.build.as_ref().map(|_| shared.settings.build_limits());
        let setup = Digest::of(&(env!("CARGO_PKG_VERSION"), staged.digest, &recipe, confinement, build_limits));
        let journal = Journal::open(journal, setup, shared.fresh)?;
        Ok(Self { shared, stage, folder: staged.folder, spare: None, recipe, journal, program: None })
    }

    pub(super) fn answer(&mut self, graded: &GradedCase, progress: &dyn Progress) -> Result<Verdict, Stop> {
        if let Some(verdict) = self.journal.take(&graded.digest) {
            self.shared.reused.fetch_add(1, Ordering::Relaxed);
            progress.discount(1);
            return Ok(verdict);
        }
        let program = self.program.take().map_or_else(|| self.prepare(), Ok)?;
        let mut verdict = self.shared.sharing(|| self.run(&program, graded))?;
        if verdict.status == Status::Timeout {
            verdict = self.shared.alone(|| self.run(&program, graded))?;
        }
        self.program = Some(program);
        self.shared.ran.fetch_add(1, Ordering::Relaxed);
        progress.advance(1, 0);
        self.journal.record(&graded.digest, &verdict)?;
        Ok(verdict)
    }

    fn run(&self, program: &Program, GradedCase { case, extension, .. }: &GradedCase) -> Result<Verdict, Stop> {
        let settings = &self.shared.settings;
        let stdin = case.stdin.as_deref().unwrap_or_default();
        let finished = program.run_case(
            case.source.as_bytes(),
            extension,
            stdin.as_bytes(),
            &command_limits(settings.limits_of(case)),
        );
        let finished = finished.map_err(Stop::not_started)?;
        let duration = finished.duration;
        let hint = finished.hint.clone();
        let judged = judge(case, Arc::default(), Attempt::Ran(finished.into()), settings);
        Ok(Verdict {
            status: judged.status,
            duration,
            hint: hint.filter(|_| judged.detail.is_some()),
            detail: judged.detail,
        })
    }

    fn prepare(&mut self) -> Result<Program, Stop> {
        if let Some(refusal) = self.journal.failed_build.clone() {
            return Err(refusal.into());
        }
        if let Some(build) = self.recipe.build.clone() {
            self.build(&build)?;
        }
        self.program(self.recipe.command.as_deref().unwrap_or_default(), self.shared.policy.as_ref())
    }

    fn build(&mut self, command: &str) -> Result<(), Stop> {
        let mut finished = self.shared.sharing(|| self.run_build(command))?;
        if matches!(finished.ending, Ending::TimedOut(_)) {
            // What the first try left may be half-written.
            self.folder = (self.stage)(self.spare.insert(Scratch::new().map_err(Error::from)?).path())?.folder;
            finished = self.shared.alone(|| self.run_build(command))?;
        }
        if finished.ending == Ending::Exited(0) {
            return Ok(());
        }
        let refusal = Refusal::failed_build(command, &finished).without_path(&self.folder);
        self.journal.record_failed_build(&refusal)?;
        Err(refusal.into())
    }

    fn run_build(&self, command: &str) -> Result<Finished, Stop> {
        let policy = self.shared.policy.clone().map(|policy| Policy { write: vec![self.folder.clone()], ..policy });
        self.program(command, policy.as_ref())?
            .run_build(&self.shared.settings.build_limits())
            .map_err(Stop::not_started)
    }

    fn program(&self, command: &str, policy: Option<&Policy>) -> Result<Program, Stop> {
        let refused = |error: facit_process::Error| Refusal::from(Error::from(error)).without_path(&self.folder);
        let program = Program::new(command, &self.folder, policy).map_err(refused)?;
        program.check_with_script().map_err(refused)?;
        Ok(program)
    }
}
