//! Making copies of one submission, and fetching and building in them.

use std::cell::Cell;
use std::path::PathBuf;

use facit_engine::execute::Pipeline;
use facit_process::sandbox::Policy;
use facit_process::{Ending, Excess, Finished, Scratch, Variables};
use facit_suite::error::Error;
use facit_suite::recipe::Recipe;

use crate::budget::Budget;
use crate::intake::{self, Expected, Staged, Submission};
use crate::obstacle::{self, Obstacle, Surroundings};
use crate::plan::GradingPlan;
use crate::runner::Runner;
use crate::stop::{Refusal, Stop, excerpt, output_of};
use crate::submission_run::SharedState;
use crate::way::{Way, key};
use crate::{detect, fetch};

pub(crate) struct Builder<'a> {
    pub(crate) plan: &'a GradingPlan,
    pub(crate) shared: &'a SharedState,
    pub(crate) budget: Budget,
    submission: &'a Submission,
    /// By which wrapping folders are told from others.
    expected: Expected,
    /// The copy that was made first, until a build takes it.
    unused: Cell<Option<(Scratch, PathBuf)>>,
}

/// A copy that is ready for cases.
pub(crate) struct Built {
    _scratch: Scratch,
    /// Where its commands run.
    pub(crate) folder: PathBuf,
    pub(crate) policy: Option<Policy>,
    /// Those of its recipe, and those that lead to its cache.
    pub(crate) variables: Variables,
    /// It may do without, so this counts only once something else fails.
    pub(crate) failed_fetch: Option<Refusal>,
}

impl<'a> Builder<'a> {
    /// With the first copy, which is there to look at until something is built.
    pub(crate) fn new(
        plan: &'a GradingPlan,
        shared: &'a SharedState,
        submission: &'a Submission,
        expected: Expected,
    ) -> Result<(Self, Staged), Stop> {
        let budget = Budget::new(plan.options.time_budget);
        let builder = Self { plan, shared, budget, submission, expected, unused: Cell::new(None) };
        let (scratch, staged) = builder.copy()?;
        builder.unused.set(Some((scratch, staged.folder.clone())));
        Ok((builder, staged))
    }

    pub(crate) fn build(&self, way: &Way) -> Result<Built, Stop> {
        let Some(command) = &way.recipe.build else { return self.fetched(way) };
        let mut built = self.fetched(way)?;
        let mut finished = self.budget.sharing(|| self.run(command, way, &built, false))?;
        if matches!(finished.ending, Ending::TimedOut(_)) && !self.budget.is_spent() {
            // What the first try left may be half-written.
            built = self.fetched(way)?;
            finished = self.budget.alone(|| self.run(command, way, &built, false))?;
        }
        match finished.ending {
            Ending::Exited(0) => Ok(built),
            _ => Err(self.failed_build(command, &finished, way, &built).without_path(&built.folder).into()),
        }
    }

    pub(crate) fn runner<'b>(&'b self, way: &'b Way, built: &'b Built) -> Result<Runner<'b>, Stop> {
        Runner::new(self, way, built)
    }

    fn copy(&self) -> Result<(Scratch, Staged), Stop> {
        let scratch = Scratch::new().map_err(Error::from)?;
        let GradingPlan { options, filter, .. } = self.plan;
        let stage = || intake::stage(self.submission, scratch.path(), options.allowance, filter, &self.expected);
        let staged = self.budget.sharing(stage)?;
        Ok((scratch, staged))
    }

    /// A fresh copy, in which the way's `fetch` has run.
    fn fetched(&self, way: &Way) -> Result<Built, Stop> {
        let (scratch, top) = match self.unused.take() {
            Some(first) => first,
            None => self.copy().map(|(scratch, staged)| (scratch, staged.folder))?,
        };
        let folder = top.join(&way.dir).components().collect::<PathBuf>();
        way.expected().supply(&folder)?;
        let policy = self.shared.policy.as_ref().map(Policy::anew);
        let mut built =
            Built { _scratch: scratch, folder, policy, variables: way.recipe.env.clone(), failed_fetch: None };
        let Some(command) = &way.fetch else { return Ok(built) };
        let cache = fetch::make_cache(&built.folder, built.policy.is_some());
        built.variables = cache.map_err(|cause| Stop::copying("a cache", &cause))?;
        built.variables.extend(way.recipe.env.clone());
        built.failed_fetch = match self.budget.sharing(|| self.run(command, way, &built, true)) {
            Ok(finished) if finished.ending == Ending::Exited(0) => None,
            Ok(finished) => {
                let note = format!("fetch failed: `{command}` {}; mend the cause, and grade again", finished.ending);
                Some(
                    Refusal { log: excerpt(&output_of(&finished)), ..Refusal::not_graded(note) }
                        .without_path(&built.folder),
                )
            }
            Err(Stop::Submission(refusal)) => Some(Refusal { is_graded: false, ..refusal }),
            Err(stop) => return Err(stop),
        };
        Ok(built)
    }

    fn run(&self, command: &str, way: &Way, built: &Built, has_network: bool) -> Result<Finished, Stop> {
        let mut limits = self.shared.settings.build_limits();
        limits.time = limits.time.min(self.budget.left());
        let mut env = if has_network { fetch::routes() } else { Variables::new() };
        env.extend(built.variables.clone());
        let policy =
            built.policy.as_ref().map(|policy| if has_network { policy.with_network() } else { policy.clone() });
        Pipeline::run_to_build(command, &built.folder, &env, policy.as_ref(), &limits)
            .map_err(|error| built.not_started(error, [command], way))
    }

    fn failed_build(&self, command: &str, finished: &Finished, way: &Way, built: &Built) -> Refusal {
        let output = output_of(finished);
        let failure = format!("build failed: `{command}` {}", finished.ending);
        let refusal = match finished.ending {
            Ending::TimedOut(_) if self.budget.is_spent() => {
                Refusal::not_graded(format!("`{command}` used up the time; --time-budget raises the limit"))
            }
            Ending::TimedOut(_) => Refusal::new(format!("{failure}; --build-timeout raises the limit")),
            Ending::Exceeded(Excess::Output(_)) => Refusal::new(failure),
            Ending::Exceeded(_) => Refusal::not_graded(failure),
            _ => match (built.surroundings().of_build(&output, finished.hint.as_deref()), &built.failed_fetch) {
                (Some(_), Some(failed_fetch)) => return failed_fetch.clone(),
                (None, Some(failed_fetch)) if !obstacle::blames_a_source(&output) => return failed_fetch.clone(),
                (Some(obstacle), _) => built.blocked_by(obstacle, way, "it cannot be built here: "),
                (None, _) => Refusal::new(finished.hint.iter().fold(failure, |note, hint| format!("{note}; {hint}"))),
            },
        };
        Refusal { log: excerpt(&output), ..refusal }
    }
}

impl Built {
    pub(crate) fn surroundings(&self) -> Surroundings<'_> {
        Surroundings { folder: &self.folder, variables: &self.variables, policy: self.policy.as_ref() }
    }

    pub(crate) fn recipe_for(&self, way: &Way) -> Recipe {
        Recipe { env: self.variables.clone(), ..way.recipe.clone() }
    }

    /// `lead` goes before the cause.
    pub(crate) fn blocked_by(&self, obstacle: Obstacle, way: &Way, lead: &str) -> Refusal {
        let note = format!("{lead}{}", obstacle.cause);
        if !obstacle.wants_fetch {
            return Refusal { keys: way.keys(), ..Refusal::not_graded(note) };
        }
        match detect::fetch_for(&self.folder).filter(|&known| way.fetch.as_deref() != Some(known)) {
            Some(fetch) => {
                let note = format!("{note}; `fetch` can bring what it needs: {}", key("fetch", fetch).trim_end());
                Refusal { keys: way.dir_key() + &key("fetch", fetch), ..Refusal::not_graded(note) }
            }
            None => {
                let note = format!("{note}; install what it needs, or give a `fetch` that brings it");
                Refusal { keys: format!("{}# {}", way.dir_key(), key("fetch", "COMMAND")), ..Refusal::not_graded(note) }
            }
        }
    }

    /// One of `commands` could not be started. A file that the submission lacks is its own fault. A tool that the
    /// machine lacks is not, and a scratch folder that cannot be made stops the class.
    pub(crate) fn not_started<'a>(
        &self,
        error: facit_process::Error,
        commands: impl IntoIterator<Item = &'a str>,
        way: &Way,
    ) -> Stop {
        if !error.is_fault_of_command {
            return Stop::Class(error.into());
        }
        let note = Error::from(error).on_one_line();
        let failed = commands.into_iter().find(|command| note.starts_with(&format!("cannot start `{command}`")));
        let program = failed.and_then(|command| facit_process::split_command(command).ok()?.into_iter().next());
        let obstacle = program.and_then(|name| self.surroundings().missing_tool(name.trim_start_matches("{dir}/")));
        let refusal = match obstacle {
            Some(obstacle) => self.blocked_by(Obstacle { cause: note, ..obstacle }, way, ""),
            None => Refusal::new(note),
        };
        refusal.without_path(&self.folder).into()
    }
}
