//! Marks one submission. Its cases run one at a time, so none meets another, and any `-j` gives the same marks.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::Duration;

use facit_reports::class::{Marked, Student};
use facit_reports::{Detail, Outcome, Status};

use super::ExamArgs;
use super::exam::{Exam, Question};
use super::intake::{self, Submission};
use super::journal::Verdict;
use super::publish::Out;
use super::recipe::Recipe;
use super::sitting::{Hall, Sitting};
use super::stop::{Refusal, Stop};
use crate::error::Result;
use crate::process::{self, Scratch, sandbox};
use crate::progress::Progress;
use crate::rerun::Rerun;

pub(crate) struct Marker<'a> {
    exam: &'a Exam,
    args: &'a ExamArgs,
    out: &'a Out,
    hall: Hall,
}

/// What is known so far of a submission.
struct Answers {
    /// One for each question of the exam.
    verdicts: Vec<Option<Verdict>>,
    recipe: Recipe,
}

impl<'a> Marker<'a> {
    /// No submission can read `secrets`. Fails if the sandbox or the staff's toolchain is not to be had.
    pub(crate) fn new(
        exam: &'a Exam,
        args: &'a ExamArgs,
        out: &'a Out,
        secrets: Vec<PathBuf>,
        fresh: bool,
    ) -> Result<Self> {
        let confine = || sandbox::check().map(|()| args.sandbox_flags.policy(secrets));
        let policy = (!args.no_sandbox).then(confine).transpose()?;
        args.settings.limits.max_memory.map(|_| process::check_memory_limit()).transpose()?;
        exam.recipe.check_toolchain(policy.as_ref())?;
        let (machine, ran, reused) = Default::default();
        Ok(Self { exam, args, out, hall: Hall { settings: exam.settings, policy, fresh, machine, ran, reused } })
    }

    /// How many cases have been run, and how many verdicts were taken from an earlier run.
    pub(crate) fn effort(&self) -> (usize, usize) {
        (self.hall.ran.load(Ordering::Relaxed), self.hall.reused.load(Ordering::Relaxed))
    }

    /// Fails only for what is not the student's fault.
    pub(crate) fn mark(&self, submission: &Submission, progress: &Progress) -> Result<Marked> {
        let mut answers = Answers { verdicts: vec![None; self.exam.questions.len()], recipe: self.exam.recipe.clone() };
        let scratch = Scratch::new()?;
        let refusal = match self.sit(submission, scratch.path(), &mut answers, progress) {
            Ok(()) => None,
            Err(Stop::Submission(refusal)) => Some(refusal.without_path(&scratch.path().join(intake::FOLDER))),
            Err(Stop::Class(error)) => {
                process::pause_if_interrupted();
                return Err(error);
            }
        };
        progress.discount(self.exam.len() - answers.verdicts.iter().flatten().count());
        Ok(self.conclude(&submission.student, answers, refusal))
    }

    fn sit(
        &self,
        submission: &Submission,
        scratch: &Path,
        answers: &mut Answers,
        progress: &Progress,
    ) -> Result<(), Stop> {
        let words = self.exam.recipe.words();
        let stage = |into: &Path| self.hall.sharing(|| intake::stage(submission, into, self.args.allowance(), &words));
        let staged = stage(scratch)?;
        answers.recipe = self.exam.recipe.completed_by(&staged.folder).map_err(Refusal::from)?;
        let journal = self.out.journal_of(&submission.student);
        let mut sitting = Sitting::new(&self.hall, &stage, staged, answers.recipe.clone(), &journal)?;
        let mut timeouts = 0;
        for (done, &index) in self.exam.order.iter().enumerate() {
            if timeouts == self.exam.max_timeouts {
                return Err(Refusal::too_many_timeouts(timeouts, self.exam.len() - done).into());
            }
            let verdict = sitting.answer(&self.exam.questions[index], progress)?;
            timeouts = if verdict.status == Status::Timeout { timeouts + 1 } else { 0 };
            answers.verdicts[index] = Some(verdict);
        }
        Ok(())
    }

    fn conclude(&self, student: &Student, answers: Answers, refusal: Option<Refusal>) -> Marked {
        let remark = remark(&self.exam.questions, &answers.verdicts);
        let Refusal { note, log } = refusal.unwrap_or(Refusal::new(remark));
        let name: Arc<str> = student.name.as_str().into();
        let rerun = Rerun::for_students(answers.recipe.command, answers.recipe.build, &self.args.settings);
        let outcome = |(question, verdict): (&Question, Option<Verdict>)| {
            let new =
                |status, duration| Outcome::new(Arc::clone(&question.summary), Arc::clone(&name), status, duration);
            match (verdict, &question.case.skip) {
                (Some(Verdict { status, duration, detail: None, .. }), _) => new(status, duration),
                (Some(Verdict { status, duration, detail: Some(detail), .. }), _) => {
                    new(status, duration).with_detail(detail.rerun(rerun.command(&question.case, "cmd")))
                }
                (None, Some(reason)) => new(Status::Skip, Duration::ZERO).with_detail(Detail::new(reason)),
                (None, None) => new(Status::Error, Duration::ZERO).with_detail(Detail::new(format!("not run: {note}"))),
            }
        };
        let mut marked =
            Marked::new(student.clone(), self.exam.questions.iter().zip(answers.verdicts).map(outcome).collect());
        (marked.grade.note, marked.grade.log) = (note, log);
        marked
    }
}

/// What staff should know of a submission that ran all its cases. A hint may quote the program, so it comes from a
/// visible case.
fn remark(questions: &[Question], verdicts: &[Option<Verdict>]) -> String {
    let answered =
        || questions.iter().zip(verdicts).filter_map(|(question, verdict)| Some((&question.case, verdict.as_ref()?)));
    let hint = answered().filter(|(case, _)| !case.hidden).find_map(|(_, verdict)| verdict.hint.clone());
    let passes = |expects_success: bool| {
        let of_kind = answered()
            .filter(move |(case, _)| (case.error.is_none() && case.exit.unwrap_or(0) == 0) == expects_success);
        of_kind.map(|(_, verdict)| verdict.status == Status::Pass).max()
    };
    let only_errors = passes(true) == Some(false) && passes(false) == Some(true);
    hint.or_else(|| only_errors.then(|| "passes only cases that expect an error".to_owned())).unwrap_or_default()
}
