//! Building one submission, and running its cases unless the journal knows how they go.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use facit_engine::execute::{Pipeline, Placement};
use facit_engine::judge::{Judged, judge_with_control};
use facit_engine::progress::Progress;
use facit_engine::settings::Settings;
use facit_engine::tries::{alone, sharing};
use facit_process::sandbox::Policy;
use facit_process::{Ending, Finished, Scratch};
use facit_reports::Status;
use facit_suite::Case;
use facit_suite::digest::Digest;
use facit_suite::error::Error;
use facit_suite::recipe::Recipe;

use super::intake::Staged;
use super::journal::{Journal, Verdict};
use super::plan::GradedCase;
use super::stop::{Refusal, Stop};

/// What the runs of all submissions share.
pub(super) struct SharedState {
    pub(super) settings: Settings,
    pub(super) policy: Option<Policy>,
    /// Whether to disregard what earlier runs found.
    pub(super) fresh: bool,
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
    policy: Option<Policy>,
    recipe: Recipe,
    journal: Journal,
    /// Made, and the submission built, only when a case has to be run.
    pipeline: Option<Pipeline>,
}

impl SharedState {
    pub(super) fn new(settings: Settings, policy: Option<Policy>, fresh: bool) -> Self {
        Self { settings, policy, fresh, ran: AtomicUsize::new(0), reused: AtomicUsize::new(0) }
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
        let policy = shared.policy.as_ref().map(Policy::anew);
        let confinement = policy.as_ref().map(|it| (it.isolation, &it.read, it.processes, it.file_size, it.disk));
        let build_limits = recipe.build.as_ref().map(|_| shared.settings.build_limits());
        let setup = Digest::of(&(
            env!("CARGO_PKG_VERSION"),
            staged.digest,
            &recipe,
            confinement,
            build_limits,
            shared.settings.stack,
        ));
        let journal = Journal::open(journal, setup, shared.fresh)?;
        Ok(Self { shared, stage, folder: staged.folder, spare: None, policy, recipe, journal, pipeline: None })
    }

    pub(super) fn answer(&mut self, graded: &GradedCase, progress: &dyn Progress) -> Result<Verdict, Stop> {
        if let Some(verdict) = self.journal.take(&graded.digest) {
            self.shared.reused.fetch_add(1, Ordering::Relaxed);
            progress.discount(1);
            return Ok(verdict);
        }
        let pipeline = self.pipeline.take().map_or_else(|| self.prepare(), Ok)?;
        let mut judged = self.fair_try(&pipeline, graded)?;
        for _ in 0..self.shared.settings.retries_of(&graded.case) {
            if judged.has_failed() {
                judged = Judged { is_retry: true, ..self.fair_try(&pipeline, graded)? };
            }
        }
        self.pipeline = Some(pipeline);
        self.shared.ran.fetch_add(1, Ordering::Relaxed);
        progress.advance(1, 0);
        let verdict = verdict_of(judged);
        // A checker that gave no verdict may give one next time.
        if verdict.status != Status::Error {
            self.journal.record(&graded.digest, &verdict)?;
        }
        Ok(verdict)
    }

    /// Points are at stake, so every timeout is tried again.
    fn fair_try(&self, pipeline: &Pipeline, GradedCase { case, extension, .. }: &GradedCase) -> Result<Judged, Stop> {
        let settings = &self.shared.settings;
        let limits = settings.for_commands(settings.limits_of(case));
        let attempt = |case: &Case| pipeline.attempt(case, extension, &limits).map_err(Stop::not_started);
        let once = || judge_with_control(case, Arc::default(), attempt, settings);
        let judged = sharing(once)?;
        if judged.status == Status::Timeout || judged.was_starved { alone(once) } else { Ok(judged) }
    }

    fn prepare(&mut self) -> Result<Pipeline, Stop> {
        if let Some(refusal) = self.journal.failed_build.clone() {
            return Err(refusal.into());
        }
        self.build()?;
        let refused = |error| self.refusal_of(error);
        let policy = self.policy.as_ref();
        let pipeline = Pipeline::new(&self.recipe, &self.folder, policy, Placement::Anonymous).map_err(refused)?;
        pipeline.check().map_err(refused)?;
        Ok(pipeline)
    }

    fn build(&mut self) -> Result<(), Stop> {
        let mut built = sharing(|| self.run_build())?;
        if built.as_ref().is_some_and(|finished| matches!(finished.ending, Ending::TimedOut(_))) {
            // What the first try left may be half-written.
            self.folder = (self.stage)(self.spare.insert(Scratch::new().map_err(Error::from)?).path())?.folder;
            self.policy = self.policy.as_ref().map(Policy::anew);
            built = alone(|| self.run_build())?;
        }
        let Some(failed) = built.filter(|finished| finished.ending != Ending::Exited(0)) else { return Ok(()) };
        let command = self.recipe.build.as_deref().unwrap_or_default();
        let refusal = Refusal::failed_build(command, &failed).without_path(&self.folder);
        self.journal.record_failed_build(&refusal)?;
        Err(refusal.into())
    }

    fn run_build(&self) -> Result<Option<Finished>, Stop> {
        let limits = &self.shared.settings.build_limits();
        Pipeline::build(&self.recipe, &self.folder, self.policy.as_ref(), limits).map_err(|error| {
            if error.is_fault_of_command { self.refusal_of(error).into() } else { Stop::Class(error.into()) }
        })
    }

    fn refusal_of(&self, error: facit_process::Error) -> Refusal {
        Refusal::from(Error::from(error)).without_path(&self.folder)
    }
}

fn verdict_of(judged: Judged) -> Verdict {
    let execution = judged.execution.as_ref();
    Verdict {
        // The case counts for all, so a submission that lacks its step or mode loses it.
        status: if judged.status == Status::Skip { Status::Fail } else { judged.status },
        flaky: judged.is_flaky(),
        duration: execution.map_or(Duration::ZERO, |it| it.duration),
        hint: execution.and_then(|it| it.hint.clone()).filter(|_| judged.detail.is_some()),
        detail: judged.detail,
    }
}
