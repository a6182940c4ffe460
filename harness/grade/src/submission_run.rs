//! Running the cases of one submission, unless the journal knows how they go.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use facit_engine::judge::Judged;
use facit_engine::progress::Progress;
use facit_engine::settings::Settings;
use facit_process::sandbox::Policy;
use facit_reports::{Detail, Status};
use facit_suite::digest::Digest;

use crate::builder::{Builder, Built};
use crate::journal::{Journal, Verdict};
use crate::plan::GradedCase;
use crate::runner::Runner;
use crate::stop::{Refusal, Stop};
use crate::way::Way;

/// Where time is short, a case may at first take this many times as long as the submission's usual one.
const PATIENCE: u32 = 4;

/// What the runs of all submissions share.
pub(crate) struct SharedState {
    pub(crate) settings: Settings,
    pub(crate) policy: Option<Policy>,
    /// Whether to disregard what earlier runs found.
    pub(crate) fresh: bool,
    pub(crate) ran: AtomicUsize,
    pub(crate) reused: AtomicUsize,
    /// The number of submissions that were to start warm, and could not go on so.
    pub(crate) went_cold: AtomicUsize,
}

impl SharedState {
    pub(crate) fn new(settings: Settings, policy: Option<Policy>, fresh: bool) -> Self {
        Self {
            settings,
            policy,
            fresh,
            ran: AtomicUsize::new(0),
            reused: AtomicUsize::new(0),
            went_cold: AtomicUsize::new(0),
        }
    }

    /// A digest of all that every verdict of a submission depends on, but for its way.
    pub(crate) fn setup(&self, contents: &str) -> String {
        let confinement = self.policy.as_ref().map(|it| (it.isolation, &it.read, it.processes, it.file_size, it.disk));
        Digest::of(&(env!("CARGO_PKG_VERSION"), contents, confinement, self.settings.stack))
    }

    /// The same with its way.
    pub(crate) fn setup_with(&self, setup: &str, way: &Way) -> String {
        let build_limits = way.recipe.build.as_ref().map(|_| self.settings.build_limits());
        Digest::of(&(setup, way.dir_key(), &way.fetch, &way.recipe, way.timeout, build_limits))
    }
}

/// A submission that is being marked.
pub(crate) struct SubmissionRun<'a> {
    pub(crate) builder: &'a Builder<'a>,
    pub(crate) way: &'a Way,
    pub(crate) journal: Journal,
    pub(crate) progress: &'a dyn Progress,
    /// One for each case of the plan.
    pub(crate) verdicts: &'a mut [Option<Verdict>],
}

impl SubmissionRun<'_> {
    /// `built` is a copy that is ready, if there is one. Otherwise one is built only if there is something to run.
    pub(crate) fn run(mut self, built: Option<Built>) -> Result<(), Stop> {
        let result = self.run_all(built);
        // Staff will mend the machine, which no digest would show.
        if matches!(&result, Err(Stop::Submission(refusal)) if !refusal.is_graded) {
            self.journal.discard()?;
        }
        result
    }

    fn run_all(&mut self, built: Option<Built>) -> Result<(), Stop> {
        let builder = self.builder;
        let known = self.take_known();
        if let Some(stopped) = known.filter(|_| self.is_known_to_start()) {
            return stopped;
        }
        let built = built.map_or_else(|| self.build(), Ok)?;
        let runner = builder.runner(self.way, &built)?;
        let result = self.run_unknown(&runner);
        builder.shared.went_cold.fetch_add(usize::from(runner.why_cold().is_some()), Ordering::Relaxed);
        if !matches!(result, Err(Stop::Class(_))) && !self.is_known_to_start() {
            runner.check_start()?;
            self.journal.record_start()?;
        }
        result
    }

    /// Takes the journal's verdicts, as far as a run would get. Gives how that run would end, unless a case is unknown.
    fn take_known(&mut self) -> Option<Result<(), Stop>> {
        let Builder { plan, shared, budget, .. } = self.builder;
        let mut is_complete = true;
        let mut timeouts = 0;
        for (done, &index) in plan.order.iter().enumerate() {
            if timeouts == plan.max_timeouts {
                return is_complete.then(|| Err(Refusal::too_many_timeouts(timeouts, plan.counted() - done).into()));
            }
            let verdict = self.journal.take(&plan.cases[index].digest);
            timeouts = if verdict.as_ref().is_some_and(Verdict::is_timeout) { timeouts + 1 } else { 0 };
            is_complete &= verdict.is_some();
            if let Some(verdict) = verdict {
                // Or else every regrade would get further.
                budget.charge(verdict.cost);
                shared.reused.fetch_add(1, Ordering::Relaxed);
                self.progress.discount(1);
                self.verdicts[index] = Some(verdict);
            }
        }
        is_complete.then_some(Ok(()))
    }

    /// An error is also what comes of a program that never starts, so a case that expects one proves nothing.
    fn is_known_to_start(&self) -> bool {
        let proves_it = |(graded, verdict): (&GradedCase, &Option<Verdict>)| {
            graded.case.expects_success() && verdict.as_ref().is_some_and(|it| it.status == Status::Pass)
        };
        self.journal.has_started || self.builder.plan.cases.iter().zip(&*self.verdicts).any(proves_it)
    }

    fn build(&mut self) -> Result<Built, Stop> {
        if let Some(refusal) = self.journal.failed_build.clone() {
            return Err(refusal.into());
        }
        let built = self.builder.build(self.way);
        if let Err(Stop::Submission(refusal)) = &built {
            self.journal.record_failed_build(refusal)?;
        }
        built
    }

    fn run_unknown(&mut self, runner: &Runner<'_>) -> Result<(), Stop> {
        let mut put_off = Vec::new();
        let stopped = self.first_round(runner, &mut put_off)?;
        for (index, first) in put_off {
            self.second_try(runner, index, first)?;
        }
        stopped.map_or(Ok(()), |refusal| Err(refusal.into()))
    }

    /// Within a budget, cases that hang must not use up the time of those after them. So they are cut short if need be,
    /// and `put_off` until all have had a try. Gives the reason for stopping early, if there is one.
    fn first_round(
        &mut self,
        runner: &Runner<'_>,
        put_off: &mut Vec<(usize, Verdict)>,
    ) -> Result<Option<Refusal>, Stop> {
        let Builder { plan, budget, .. } = self.builder;
        let mut timeouts = 0;
        let mut pace = Pace::default();
        for (done, &index) in plan.order.iter().enumerate() {
            let graded = &plan.cases[index];
            let left = plan.counted() - done;
            if timeouts == plan.max_timeouts {
                plan.order[done..].iter().for_each(|&later| self.verdicts[later] = None);
                return Ok(Some(Refusal::too_many_timeouts(timeouts, left)));
            }
            if self.verdicts[index].is_none() && budget.is_spent() {
                let unknown = plan.order[done..].iter().filter(|&&later| self.verdicts[later].is_none()).count();
                return Ok(Some(Refusal::out_of_time(unknown)));
            }
            if self.verdicts[index].is_none() && budget.limit.is_none() {
                self.settle(index, self.tried(graded, || runner.fair_try(graded))?)?;
            } else if self.verdicts[index].is_none() {
                let most = pace.time_for_one_of(left, budget.left());
                let verdict = self.tried(graded, || runner.try_beside_others(graded, most))?;
                if verdict.is_timeout() {
                    timeouts += usize::from(most >= runner.time_for(graded));
                    put_off.push((index, verdict));
                    continue;
                }
                pace.add(verdict.cost);
                self.settle(index, verdict)?;
            }
            timeouts = if self.verdicts[index].as_ref().is_some_and(Verdict::is_timeout) { timeouts + 1 } else { 0 };
        }
        Ok(None)
    }

    fn second_try(&mut self, runner: &Runner<'_>, index: usize, first: Verdict) -> Result<(), Stop> {
        let Builder { plan, shared, budget, .. } = self.builder;
        let graded = &plan.cases[index];
        let has_its_time = budget.left() >= runner.time_for(graded);
        let mut verdict =
            if budget.is_spent() { first.clone() } else { self.tried(graded, || runner.try_alone(graded))? };
        if verdict.is_timeout() && !has_its_time {
            // A larger budget may tell more, so the journal is not told.
            let cause = "the program was stopped early, as the time for the whole submission ran out";
            verdict.detail = Some(Box::new(Detail::new(cause).source_bytes(graded.case.source.bytes())));
            self.count(index, verdict);
            return Ok(());
        }
        // Hidden cases have run by now, and without the sandbox it could repeat what it saw.
        if verdict.detail.is_some() && shared.policy.is_none() {
            verdict = Verdict { cost: verdict.cost, ..first.clone() };
        }
        verdict.cost += first.cost;
        self.settle(index, verdict)
    }

    /// With the further tries that a failure is to get.
    fn tried(&self, graded: &GradedCase, attempt: impl Fn() -> Result<Judged, Stop>) -> Result<Verdict, Stop> {
        let Builder { shared, budget, .. } = self.builder;
        let spent_before = budget.spent();
        let mut judged = attempt()?;
        for _ in 0..shared.settings.retries_of(&graded.case) {
            if judged.has_failed() && !budget.is_spent() {
                judged = Judged { is_retry: true, ..attempt()? };
            }
        }
        Ok(verdict_of(judged, budget.spent() - spent_before))
    }

    fn settle(&mut self, index: usize, verdict: Verdict) -> Result<(), Stop> {
        // A checker that gave no verdict may give one next time.
        if verdict.status != Status::Error {
            self.journal.record(&self.builder.plan.cases[index].digest, &verdict)?;
        }
        self.count(index, verdict);
        Ok(())
    }

    fn count(&mut self, index: usize, verdict: Verdict) {
        self.builder.shared.ran.fetch_add(1, Ordering::Relaxed);
        self.progress.advance(1, 0);
        self.verdicts[index] = Some(verdict);
    }
}

/// How long the cases that came to an end have taken.
#[derive(Default)]
struct Pace {
    time: Duration,
    cases: u32,
}

impl Pace {
    fn add(&mut self, time: Duration) {
        self.time += time;
        self.cases += 1;
    }

    /// An even share of the `time` for `cases`, or more if that would cut the submission's usual case short.
    fn time_for_one_of(&self, cases: usize, time: Duration) -> Duration {
        let share = time.div_f64(cases as f64);
        match self.time.checked_div(self.cases) {
            Some(usual) => share.max(usual * PATIENCE),
            None => share.max(time / 10),
        }
    }
}

fn verdict_of(judged: Judged, cost: Duration) -> Verdict {
    let execution = judged.execution.as_ref();
    Verdict {
        // The case counts for all, so a submission that lacks its step or mode loses it.
        status: if judged.status == Status::Skip { Status::Fail } else { judged.status },
        flaky: judged.is_flaky(),
        duration: execution.map_or(Duration::ZERO, |it| it.duration),
        usage: judged.usage(),
        cost,
        hint: execution.and_then(|it| it.hint.clone()).filter(|_| judged.detail.is_some()),
        detail: judged.detail,
    }
}
