//! Building one submission, and running its cases unless the journal knows how they go.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, PoisonError, RwLock};

use facit_reports::Status;

use super::exam::Question;
use super::intake::Staged;
use super::journal::{Journal, Verdict};
use super::recipe::Recipe;
use super::stop::{Refusal, Stop};
use crate::digest::Digest;
use crate::execute::Attempt;
use crate::judge::judge;
use crate::process::sandbox::Policy;
use crate::process::{Ending, Finished, Program, Scratch};
use crate::progress::Progress;
use crate::settings::Settings;

/// What all sittings share.
pub(super) struct Hall {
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
pub(super) struct Sitting<'a> {
    hall: &'a Hall,
    stage: Stage<'a>,
    folder: PathBuf,
    /// Holds the copy for the second try of a build.
    spare: Option<Scratch>,
    recipe: Recipe,
    journal: Journal,
    /// Made, and the submission built, only when a case has to be run.
    program: Option<Program>,
}

impl Hall {
    pub(super) fn sharing<T>(&self, work: impl FnOnce() -> T) -> T {
        let _shared = self.machine.read().unwrap_or_else(PoisonError::into_inner);
        work()
    }

    fn alone<T>(&self, work: impl FnOnce() -> T) -> T {
        let _alone = self.machine.write().unwrap_or_else(PoisonError::into_inner);
        work()
    }
}

impl<'a> Sitting<'a> {
    pub(super) fn new(
        hall: &'a Hall,
        stage: Stage<'a>,
        staged: Staged,
        recipe: Recipe,
        journal: &Path,
    ) -> Result<Self, Stop> {
        let confinement = hall.policy.as_ref().map(|policy| (&policy.read, policy.processes, policy.file_size));
        let build_limits = recipe.build.as_ref().map(|_| hall.settings.build_limits());
        let setup = Digest::of(&(env!("CARGO_PKG_VERSION"), staged.digest, &recipe, confinement, build_limits));
        let journal = Journal::open(journal, setup, hall.fresh)?;
        Ok(Self { hall, stage, folder: staged.folder, spare: None, recipe, journal, program: None })
    }

    pub(super) fn answer(&mut self, question: &Question, progress: &Progress) -> Result<Verdict, Stop> {
        if let Some(verdict) = self.journal.take(&question.digest) {
            self.hall.reused.fetch_add(1, Ordering::Relaxed);
            progress.discount(1);
            return Ok(verdict);
        }
        let program = self.program.take().map_or_else(|| self.prepare(), Ok)?;
        let mut verdict = self.hall.sharing(|| self.run(&program, question))?;
        if verdict.status == Status::Timeout {
            verdict = self.hall.alone(|| self.run(&program, question))?;
        }
        self.program = Some(program);
        self.hall.ran.fetch_add(1, Ordering::Relaxed);
        progress.advance(1, 0);
        self.journal.record(&question.digest, &verdict)?;
        Ok(verdict)
    }

    fn run(&self, program: &Program, Question { case, extension, .. }: &Question) -> Result<Verdict, Stop> {
        let (settings, stdin) = (&self.hall.settings, case.stdin.as_deref().unwrap_or_default());
        let finished =
            program.run_case(case.source.as_bytes(), extension, stdin.as_bytes(), &settings.limits_of(case).into());
        let finished = finished.map_err(Stop::not_started)?;
        let (duration, hint) = (finished.duration, finished.hint.clone());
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
        self.program(self.recipe.command.as_deref().unwrap_or_default(), self.hall.policy.as_ref())
    }

    fn build(&mut self, command: &str) -> Result<(), Stop> {
        let mut finished = self.hall.sharing(|| self.run_build(command))?;
        if matches!(finished.ending, Ending::TimedOut(_)) {
            // What the first try left may be half-written.
            self.folder = (self.stage)(self.spare.insert(Scratch::new()?).path())?.folder;
            finished = self.hall.alone(|| self.run_build(command))?;
        }
        if finished.ending == Ending::Exited(0) {
            return Ok(());
        }
        let refusal = Refusal::failed_build(command, &finished).without_path(&self.folder);
        self.journal.record_failed_build(&refusal)?;
        Err(refusal.into())
    }

    fn run_build(&self, command: &str) -> Result<Finished, Stop> {
        let policy = self.hall.policy.clone().map(|policy| Policy { write: vec![self.folder.clone()], ..policy });
        self.program(command, policy.as_ref())?.run_build(&self.hall.settings.build_limits()).map_err(Stop::not_started)
    }

    fn program(&self, command: &str, policy: Option<&Policy>) -> Result<Program, Stop> {
        let checked = |program: Program| program.check_with_script().map(|()| program);
        let program = Program::new(command, &self.folder, policy).and_then(checked);
        Ok(program.map_err(|error| Refusal::from(error).without_path(&self.folder))?)
    }
}
