//! Marks one submission. Its cases run one at a time, so none meets another, and any `-j` gives the same marks.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::Duration;

use facit_engine::progress::Progress;
use facit_engine::tries::sharing;
use facit_process::{Scratch, sandbox};
use facit_reports::class::{Marked, Student};
use facit_reports::{Detail, Outcome, Status, counted};
use facit_suite::Case;
use facit_suite::error::Result;
use facit_suite::recipe::Recipe;

use super::intake::{self, Submission};
use super::journal::Verdict;
use super::plan::{GradedCase, GradingPlan};
use super::publish::OutFolder;
use super::recipe;
use super::stop::{Refusal, Stop};
use super::submission_run::{SharedState, SubmissionRun};

/// The command with which a student runs a case again, given how their submission was built and run.
type RerunCommand<'a> = &'a (dyn Fn(&Recipe, &Case) -> String + Sync);

pub struct Marker<'a> {
    plan: &'a GradingPlan,
    out: &'a OutFolder,
    rerun: RerunCommand<'a>,
    shared: SharedState,
}

/// What is known so far of a submission.
struct Answers {
    /// One for each case of the plan.
    verdicts: Vec<Option<Verdict>>,
    recipe: Recipe,
}

impl<'a> Marker<'a> {
    /// No submission can read `secrets`. Fails if the sandbox or the staff's toolchain is not to be had.
    pub fn new(
        plan: &'a GradingPlan,
        out: &'a OutFolder,
        secrets: Vec<PathBuf>,
        fresh: bool,
        rerun: RerunCommand<'a>,
    ) -> Result<Self> {
        let settings = plan.options.settings;
        let mut policy = plan.options.sandbox.clone();
        if let Some(policy) = &mut policy {
            policy.isolation = Some(sandbox::check(policy.isolation)?.isolation);
            policy.hide.extend(secrets);
        }
        settings.check_for_commands()?;
        recipe::check_toolchain(&plan.recipe, policy.as_ref())?;
        Ok(Self { plan, out, rerun, shared: SharedState::new(settings, policy, fresh) })
    }

    /// How many cases have been run, and how many verdicts were taken from an earlier run.
    pub fn effort(&self) -> (usize, usize) {
        (self.shared.ran.load(Ordering::Relaxed), self.shared.reused.load(Ordering::Relaxed))
    }

    /// Fails only for what is not the student's fault.
    pub fn mark(&self, submission: &Submission, progress: &dyn Progress) -> Result<Marked> {
        let mut answers = Answers { verdicts: vec![None; self.plan.cases.len()], recipe: self.plan.recipe.clone() };
        let scratch = Scratch::new()?;
        let refusal = match self.run_cases(submission, scratch.path(), &mut answers, progress) {
            Ok(()) => None,
            Err(Stop::Submission(refusal)) => Some(refusal.without_path(&scratch.path().join(intake::FOLDER))),
            Err(Stop::Class(error)) => {
                facit_process::pause_if_interrupted();
                return Err(error);
            }
        };
        progress.discount(self.plan.counted() - answers.verdicts.iter().flatten().count());
        Ok(self.conclude(&submission.student, answers, refusal))
    }

    fn run_cases(
        &self,
        submission: &Submission,
        scratch: &Path,
        answers: &mut Answers,
        progress: &dyn Progress,
    ) -> Result<(), Stop> {
        let words = recipe::words(&self.plan.recipe);
        let stage = |into: &Path| sharing(|| intake::stage(submission, into, self.plan.options.allowance, &words));
        let staged = stage(scratch)?;
        answers.recipe = recipe::completed(&self.plan.recipe, &staged.folder).map_err(Refusal::from)?;
        let journal = self.out.journal_of(&submission.student);
        let mut run = SubmissionRun::new(&self.shared, &stage, staged, answers.recipe.clone(), &journal)?;
        let mut timeouts = 0;
        for (done, &index) in self.plan.order.iter().enumerate() {
            if timeouts == self.plan.max_timeouts {
                return Err(Refusal::too_many_timeouts(timeouts, self.plan.counted() - done).into());
            }
            let verdict = run.answer(&self.plan.cases[index], progress)?;
            timeouts = if verdict.status == Status::Timeout { timeouts + 1 } else { 0 };
            answers.verdicts[index] = Some(verdict);
        }
        Ok(())
    }

    fn conclude(&self, student: &Student, answers: Answers, refusal: Option<Refusal>) -> Marked {
        let remark = remark(&self.plan.cases, &answers.verdicts);
        let Refusal { note, log } = refusal.unwrap_or(Refusal::new(remark));
        let name: Arc<str> = student.name.as_str().into();
        let outcome = |(graded, verdict): (&GradedCase, Option<Verdict>)| {
            let new = |status, duration| Outcome::new(Arc::clone(&graded.summary), Arc::clone(&name), status, duration);
            match (verdict, &graded.case.skip) {
                (Some(Verdict { status, flaky, duration, detail: None, .. }), _) => {
                    let mut outcome = new(status, duration);
                    outcome.flaky = flaky;
                    outcome
                }
                (Some(Verdict { status, duration, detail: Some(detail), .. }), _) => {
                    new(status, duration).with_detail(detail.rerun((self.rerun)(&answers.recipe, &graded.case)))
                }
                (None, Some(reason)) => new(Status::Skip, Duration::ZERO).with_detail(Detail::new(reason)),
                (None, None) => new(Status::Error, Duration::ZERO).with_detail(Detail::new(format!("not run: {note}"))),
            }
        };
        let mut marked =
            Marked::new(student.clone(), self.plan.cases.iter().zip(answers.verdicts).map(outcome).collect());
        marked.grade.note = note;
        marked.grade.log = log;
        marked
    }
}

/// What staff should know of a submission that ran all its cases. A hint may quote the program, so it comes from a
/// visible case.
fn remark(cases: &[GradedCase], verdicts: &[Option<Verdict>]) -> String {
    let answered =
        || cases.iter().zip(verdicts).filter_map(|(graded, verdict)| Some((&graded.case, verdict.as_ref()?)));
    let hint = answered().filter(|(case, _)| !case.hidden).find_map(|(_, verdict)| verdict.hint.clone());
    let passes = |expects_success: bool| {
        let of_kind = answered().filter(move |(case, _)| case.expects_success() == expects_success);
        of_kind.map(|(_, verdict)| verdict.status == Status::Pass).max()
    };
    let only_errors = passes(true) == Some(false) && passes(false) == Some(true);
    let unjudged = answered().filter(|(_, verdict)| verdict.status == Status::Error).count();
    let unjudged =
        (unjudged > 0).then(|| format!("a checker could not judge {}, for 0 points", counted(unjudged, "case")));
    unjudged
        .or(hint)
        .or_else(|| only_errors.then(|| "passes only cases that expect an error".to_owned()))
        .unwrap_or_default()
}
