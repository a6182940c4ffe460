//! Running single cases on a copy that has been built.

use std::sync::Arc;
use std::time::Duration;

use facit_engine::execute::{Attempt, Ending, Execution, Pipeline, Placement};
use facit_engine::judge::{Judged, judge_with_control};
use facit_engine::settings::Settings;
use facit_process::{Limits, Start};
use facit_reports::Status;
use facit_suite::Case;

use crate::builder::{Builder, Built};
use crate::detect::all_output;
use crate::plan::GradedCase;
use crate::stop::{Refusal, Stop, excerpt};
use crate::way::Way;

pub(crate) struct Runner<'a> {
    builder: &'a Builder<'a>,
    way: &'a Way,
    built: &'a Built,
    pipeline: Pipeline,
    settings: Settings,
}

impl<'a> Runner<'a> {
    pub(crate) fn new(builder: &'a Builder<'a>, way: &'a Way, built: &'a Built) -> Result<Self, Stop> {
        let pipeline =
            Pipeline::new(&built.recipe_for(way), &built.folder, built.policy.as_ref(), Placement::Anonymous).map_err(
                |error| Refusal::new(facit_suite::error::Error::from(error).on_one_line()).without_path(&built.folder),
            )?;
        let mut settings = builder.shared.settings;
        settings.limits.time = way.timeout.or(settings.limits.time);
        let runner = Self { builder, way, built, pipeline, settings };
        runner.pipeline.check().map_err(|error| runner.not_started(error))?;
        Ok(runner)
    }

    pub(crate) fn time_for(&self, graded: &GradedCase) -> Duration {
        self.limits_of(&graded.case).time
    }

    /// Points are at stake, so a timeout is tried again while nothing else runs.
    pub(crate) fn fair_try(&self, graded: &GradedCase) -> Result<Judged, Stop> {
        let judged = self.try_beside_others(graded, Duration::MAX)?;
        let is_in_doubt = judged.status == Status::Timeout || judged.was_starved;
        if is_in_doubt && !self.builder.budget.is_spent() { self.try_alone(graded) } else { Ok(judged) }
    }

    /// Gives it no more time than `most`.
    pub(crate) fn try_beside_others(&self, graded: &GradedCase, most: Duration) -> Result<Judged, Stop> {
        self.builder.budget.sharing(|| self.judge(graded, most))
    }

    pub(crate) fn try_alone(&self, graded: &GradedCase) -> Result<Judged, Stop> {
        self.builder.budget.alone(|| self.judge(graded, Duration::MAX))
    }

    fn judge(&self, GradedCase { case, extension, .. }: &GradedCase, most: Duration) -> Result<Judged, Stop> {
        let mut limits = self.limits_of(case);
        limits.time = limits.time.min(most).min(self.builder.budget.left());
        self.pipeline.judged(case, &self.settings, |start| {
            let attempt = |case: &Case| self.pipeline.attempt(case, extension, &limits, start);
            judge_with_control(case, Arc::default(), attempt, &self.settings).map_err(|error| self.not_started(error))
        })
    }

    /// Why it has stopped starting warm, if it has.
    pub(crate) fn why_cold(&self) -> Option<&str> {
        self.pipeline.why_cold()
    }

    /// Fails if something outside the submission keeps it from starting. It is given an empty program, so that what it
    /// prints is no case's doing, and tells nothing of one.
    pub(crate) fn check_start(&self) -> Result<(), Stop> {
        let Some(execution) = self.run_nothing()? else { return Ok(()) };
        let output = all_output(&execution);
        let surroundings = self.built.surroundings();
        let obstacle = match execution.ending {
            Ending::Exited(status) => surroundings.of_start(&output, status),
            _ => None,
        };
        let refusal = match (obstacle, &self.built.failed_fetch) {
            (Some(_), Some(failed_fetch)) => failed_fetch.clone(),
            (Some(obstacle), None) => {
                Refusal { log: excerpt(&output), ..self.built.blocked_by(obstacle, self.way, "it does not start: ") }
            }
            (None, _) => return Ok(()),
        };
        Err(refusal.without_path(&self.built.folder).into())
    }

    /// What it prints for an empty program.
    pub(crate) fn output_for_nothing(&self) -> Result<String, Stop> {
        Ok(self.run_nothing()?.as_ref().map(all_output).unwrap_or_default())
    }

    fn run_nothing(&self) -> Result<Option<Execution>, Stop> {
        let first = self.builder.plan.first_case();
        let case = Case { id: "empty".into(), lang: Arc::clone(&first.case.lang), ..Case::default() };
        let mut limits = self.limits_of(&case);
        limits.time = limits.time.min(self.builder.budget.left());
        let attempt =
            self.builder.budget.sharing(|| self.pipeline.attempt(&case, &first.extension, &limits, Start::Cold));
        match attempt.map_err(|error| self.not_started(error))? {
            Attempt::Ran(execution) => Ok(Some(execution)),
            Attempt::Skipped(_) => Ok(None),
        }
    }

    fn limits_of(&self, case: &Case) -> Limits {
        self.settings.for_commands(self.settings.limits_of(case))
    }

    fn not_started(&self, error: facit_process::Error) -> Stop {
        match (self.built.not_started(error, self.way.recipe.commands(), self.way), &self.built.failed_fetch) {
            (Stop::Submission(refusal), Some(failed_fetch)) if !refusal.is_graded => failed_fetch.clone().into(),
            (stop, _) => stop,
        }
    }
}
