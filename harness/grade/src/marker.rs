//! Marks one submission. Its cases run one at a time, so none meets another, and any `-j` gives the same marks.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::Duration;

use facit_engine::progress::Progress;
use facit_process::sandbox;
use facit_reports::class::{Marked, Standing, Student, TimeSource};
use facit_reports::{Detail, Outcome, Status, counted, listed};
use facit_suite::Case;
use facit_suite::error::Result;
use facit_suite::recipe::Recipe;
use jiff::Timestamp;

use crate::builder::Builder;
use crate::detect::detect;
use crate::intake::{Expected, Submission};
use crate::journal::{Journal, Verdict};
use crate::plan::{GradedCase, GradingPlan};
use crate::publish::OutFolder;
use crate::recipe;
use crate::stop::{Refusal, Stop};
use crate::submission_run::{SharedState, SubmissionRun};
use crate::way::{self, Way};

/// Adds the commands with which a student runs a case again and reduces it, given how their submission was built and run.
type AddCommands<'a> = &'a (dyn Fn(Detail, &Way, &Case) -> Detail + Sync);

pub struct Marker<'a> {
    plan: &'a GradingPlan,
    out: &'a OutFolder,
    add_commands: AddCommands<'a>,
    shared: SharedState,
}

/// What is known so far of a submission.
#[derive(Default)]
struct Answers {
    /// One for each case of the plan.
    verdicts: Vec<Option<Verdict>>,
    way: Way,
    /// Whether the way was worked out, and not given.
    is_detected: bool,
    notes: Vec<String>,
    digest_of_code: String,
    last_commit: Option<Timestamp>,
}

impl<'a> Marker<'a> {
    /// No submission can read `secrets`. Fails if the sandbox or the staff's toolchain is not to be had.
    pub fn new(
        plan: &'a GradingPlan,
        out: &'a OutFolder,
        secrets: Vec<PathBuf>,
        fresh: bool,
        add_commands: AddCommands<'a>,
    ) -> Result<Self> {
        let settings = plan.options.settings;
        let mut policy = plan.options.sandbox.clone();
        if let Some(policy) = &mut policy {
            policy.isolation = Some(sandbox::check(policy.isolation)?.isolation);
            policy.hide.extend(secrets);
        }
        settings.check_for_commands()?;
        recipe::check_toolchain(&plan.recipe, plan.fetch.as_deref(), policy.as_ref())?;
        Ok(Self { plan, out, add_commands, shared: SharedState::new(settings, policy, fresh) })
    }

    /// The number of submissions that were to start warm, and could not go on so.
    pub fn went_cold(&self) -> usize {
        self.shared.went_cold.load(Ordering::Relaxed)
    }

    /// How many cases have been run, and how many verdicts were taken from an earlier run.
    pub fn effort(&self) -> (usize, usize) {
        (self.shared.ran.load(Ordering::Relaxed), self.shared.reused.load(Ordering::Relaxed))
    }

    /// Fails only for what would keep the rest of the class from being graded too.
    pub fn mark(&self, submission: &Submission, progress: &dyn Progress) -> Result<Marked> {
        let mut answers = Answers { verdicts: vec![None; self.plan.cases.len()], ..Answers::default() };
        let refusal = match self.run_cases(submission, &mut answers, progress) {
            Ok(()) => None,
            Err(Stop::Submission(refusal)) => Some(refusal),
            Err(Stop::Class(error)) => {
                facit_process::pause_if_interrupted();
                return Err(error);
            }
        };
        progress.discount(self.plan.counted() - answers.verdicts.iter().flatten().count());
        Ok(self.conclude(&submission.student, answers, refusal))
    }

    fn run_cases(&self, submission: &Submission, answers: &mut Answers, progress: &dyn Progress) -> Result<(), Stop> {
        let student = &submission.student;
        let (way, dir) = self.plan.way_of(student);
        let expected = dir.map_or_else(|| way.expected(), Expected::folder);
        let (builder, staged) = Builder::new(self.plan, &self.shared, submission, expected)?;
        answers.notes = staged.notes;
        answers.digest_of_code = staged.digests.code;
        answers.last_commit = staged.last_commit;
        answers.way = self.completed(way, dir, &staged.folder, &mut answers.notes)?;

        let setup = self.shared.setup(&staged.digests.whole);
        let journal = self.out.journal_of(student);
        let mut built = None;
        if answers.way.recipe.command.is_some() {
            answers.notes.extend(answers.way.expected().supply(&staged.folder.join(&answers.way.dir))?);
        } else {
            let setup = self.shared.setup_with(&setup, &answers.way);
            (answers.way, built) =
                detect(&answers.way, &staged.folder, &builder, &setup, &journal.with_extension("way"))?;
            answers.is_detected = true;
        }
        let journal = Journal::open(&journal, self.shared.setup_with(&setup, &answers.way), self.shared.fresh)?;
        SubmissionRun { builder: &builder, way: &answers.way, journal, progress, verdicts: &mut answers.verdicts }
            .run(built)
    }

    /// Fills in what staff have left open of `way`, from what the submission in `top` says itself and from where its
    /// files are. `dir` is the folder that staff name.
    fn completed(&self, mut way: Way, dir: Option<&Path>, top: &Path, notes: &mut Vec<String>) -> Result<Way, Stop> {
        if let Some(dir) = dir {
            if !top.join(dir).is_dir() {
                let note = format!("it has no folder {}; correct `dir` under [grade.student.NAME]", dir.display());
                return Err(Stop::not_graded(note));
            }
            way.dir = dir.to_owned();
        }
        if self.plan.recipe.command.is_none() {
            match recipe::own(&top.join(&way.dir)) {
                Ok(Some((below, own))) if dir.is_none() || below.as_os_str().is_empty() => {
                    way.dir.push(below);
                    way.recipe = way.recipe.or(Recipe { build: own.build.clone().filter(|_| !way.is_unbuilt), ..own });
                    return Ok(way);
                }
                Err(error) if way.recipe.command.is_none() => notes.push(format!("not read: {}", error.on_one_line())),
                _ => {}
            }
        }
        if dir.is_none() && way.recipe.command.is_some() {
            way.dir = way.expected().locate(top).map_err(|dirs| {
                let names: Vec<_> = dirs.iter().map(|dir| dir.to_string_lossy()).collect();
                let note = format!("several folders have what the command names ({}); give its `dir`", listed(&names));
                Refusal { keys: way::key("dir", &names[names.len() - 1]), ..Refusal::not_graded(note) }
            })?;
        }
        Ok(way)
    }

    fn conclude(&self, student: &Student, mut answers: Answers, refusal: Option<Refusal>) -> Marked {
        let refusal = refusal.unwrap_or_else(|| Refusal::new(remark(&self.plan.cases, &answers.verdicts)));
        if !refusal.is_graded {
            answers.verdicts.fill(None);
        }
        let name: Arc<str> = student.name.as_str().into();
        let outcome = |(graded, verdict): (&GradedCase, Option<Verdict>)| {
            let new = |status, duration| Outcome::new(Arc::clone(&graded.summary), Arc::clone(&name), status, duration);
            match (verdict, &graded.case.skip) {
                (Some(Verdict { status, flaky, duration, usage, detail, .. }), _) => {
                    let mut outcome = new(status, duration);
                    outcome.flaky = flaky;
                    outcome.usage = usage;
                    outcome.detail = detail.map(|it| Box::new((self.add_commands)(*it, &answers.way, &graded.case)));
                    outcome
                }
                (None, Some(reason)) => new(Status::Skip, Duration::ZERO).with_detail(Detail::new(reason)),
                (None, None) => {
                    new(Status::Error, Duration::ZERO).with_detail(Detail::new(format!("not run: {}", refusal.note)))
                }
            }
        };
        let mut marked =
            Marked::new(student.clone(), self.plan.cases.iter().zip(answers.verdicts).map(outcome).collect());
        let grade = &mut marked.grade;
        let keys = if answers.is_detected && refusal.is_graded { answers.way.keys() } else { refusal.keys };
        let notes = [refusal.note].into_iter().chain(answers.notes).filter(|note| !note.is_empty());
        grade.status = if refusal.is_graded { Standing::Graded } else { Standing::NotGraded };
        grade.note = Vec::from_iter(notes).join("; ");
        grade.log = refusal.log;
        grade.lines = way::table(&student.name, &keys);
        grade.digest = answers.digest_of_code;
        grade.terms.set_time(TimeSource::Commit, answers.last_commit.map(|time| time.to_string()));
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
