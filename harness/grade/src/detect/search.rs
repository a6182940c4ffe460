//! Trying the candidates in turn, and what to make of it if none of them passes a case.

use facit_suite::recipe::Recipe;

use super::candidates::{Candidate, MADE, candidates, distinct};
use super::made;
use super::probes::{Probes, Score, Trial, other_forms};
use super::survey::Survey;
use crate::builder::{Builder, Built};
use crate::obstacle;
use crate::runner::Runner;
use crate::stop::{Refusal, Stop};
use crate::way::Way;

const MOST_BUILDS: usize = 10;
const MOST_COMMANDS: usize = 80;
const MOST_TIMEOUTS: usize = 6;
/// Of each candidate, so many commands are also tried with other arguments.
const MOST_VARIED: usize = 2;

/// The way, with the copy that was built for it, if that has been kept, or else why it does not compile.
type Found = (Way, Result<Option<Built>, Refusal>);

/// Fails for a submission that is not graded.
pub(super) fn search(given: &Way, survey: &Survey, builder: &Builder<'_>, probes: &Probes<'_>) -> Result<Found, Stop> {
    let mut search = Search {
        given,
        survey,
        builder,
        probes,
        best: None,
        failures: Vec::new(),
        builds: 0,
        commands: 0,
        timeouts: 0,
    };
    for candidate in candidates(survey) {
        let is_needless = |best: &Best| {
            probes.is_perfect(best.score)
                || (probes.is_convincing(best.score)
                    && (!candidate.is_declared() || best.way.dir == given.dir.join(&candidate.dir)))
        };
        if !search.best.as_ref().is_some_and(is_needless) && !search.is_spent() {
            search.try_candidate(&candidate)?;
        }
    }
    search.conclude()
}

struct Search<'a> {
    given: &'a Way,
    survey: &'a Survey,
    builder: &'a Builder<'a>,
    probes: &'a Probes<'a>,
    best: Option<Best>,
    /// In the order in which they were tried.
    failures: Vec<Failure>,
    builds: usize,
    commands: usize,
    timeouts: usize,
}

struct Best {
    way: Way,
    score: Score,
    language: &'static str,
    built: Option<Built>,
}

/// A way that passes no case.
struct Failure {
    way: Way,
    language: &'static str,
    is_declared: bool,
    cause: Cause,
}

enum Cause {
    /// By something outside its own code.
    Blocked(Refusal),
    BuildFailed(Refusal),
    /// It `is_certain` if nothing suggests that another command was meant.
    Wrong {
        is_certain: bool,
    },
}

impl Failure {
    fn is_blocked(&self) -> bool {
        matches!(self.cause, Cause::Blocked(_))
    }

    fn has_run(&self) -> bool {
        matches!(self.cause, Cause::Wrong { .. })
    }

    /// Lower for the obstacle that staff should hear of: nothing else helps while the toolchain is the wrong one, and
    /// a script only passes on what its language lacks.
    fn rank(&self) -> (bool, bool) {
        let is_about_version =
            matches!(&self.cause, Cause::Blocked(refusal) if refusal.note.contains(obstacle::OTHER_VERSION));
        (!is_about_version, self.language.is_empty() && !self.is_declared)
    }
}

impl Search<'_> {
    fn is_spent(&self) -> bool {
        self.commands >= MOST_COMMANDS || self.timeouts >= MOST_TIMEOUTS || self.builder.budget.is_spent()
    }

    fn try_candidate(&mut self, candidate: &Candidate) -> Result<(), Stop> {
        let build = if self.given.is_build_given() { self.given.recipe.build.clone() } else { candidate.build.clone() };
        if build.is_some() && self.builds == MOST_BUILDS {
            return Ok(());
        }
        self.builds += usize::from(build.is_some());
        let recipe = Recipe { build, ..self.given.recipe.clone() };
        let way = Way { dir: self.given.dir.join(&candidate.dir), recipe, ..self.given.clone() };
        let built = match self.builder.build(&way) {
            Ok(built) => built,
            Err(Stop::Submission(refusal)) => {
                let cause = if refusal.is_graded { Cause::BuildFailed(refusal) } else { Cause::Blocked(refusal) };
                self.note_failure(candidate, way, cause);
                return Ok(());
            }
            Err(stop) => return Err(stop),
        };
        let expand = |command: &String| match command.as_str() {
            MADE => made::programs(self.survey, &candidate.dir, &built.folder),
            _ => vec![command.clone()],
        };
        let score_before = self.best_score();
        for (rank, command) in distinct(candidate.commands.iter().flat_map(expand)).iter().enumerate() {
            if !self.probes.is_perfect(self.best_score()) && !self.is_spent() {
                self.try_command(candidate, &way, &built, command, rank < MOST_VARIED)?;
            }
        }
        if let Some(best) = self.best.as_mut().filter(|best| best.score > score_before) {
            best.built = Some(built);
        }
        Ok(())
    }

    fn try_command(
        &mut self,
        candidate: &Candidate,
        way: &Way,
        built: &Built,
        command: &str,
        may_vary: bool,
    ) -> Result<(), Stop> {
        let plain = way.with_command(format!("{command} {{file}}"));
        let trial = match self.try_way(candidate, &plain, built) {
            Ok(trial) if trial.score.telling > 0 => return Ok(()),
            Ok(trial) => self.builder.runner(&plain, built).and_then(|runner| runner.check_start()).map(|()| trial),
            failed => failed,
        };
        let trial = match trial {
            Ok(trial) => trial,
            Err(Stop::Submission(refusal)) => {
                let cause =
                    if refusal.is_graded { Cause::Wrong { is_certain: false } } else { Cause::Blocked(refusal) };
                self.note_failure(candidate, plain, cause);
                return Ok(());
            }
            Err(stop) => return Err(stop),
        };
        let is_run_script = ["./run", "./run.sh", "sh run", "sh run.sh"].contains(&command);
        let is_only_start = self.survey.has_one_start() && (!trial.is_silent() || self.survey.count_sources() == 1);
        let is_certain = (is_run_script || is_only_start) && !trial.seems_misused();
        self.note_failure(candidate, plain, Cause::Wrong { is_certain });
        if may_vary && self.best.is_none() {
            for form in other_forms(command, &self.help_of(way, built, command)?) {
                if self.best.is_none() && !self.is_spent() {
                    unless_refused(self.try_way(candidate, &way.with_command(form), built))?;
                }
            }
        }
        Ok(())
    }

    fn try_way(&mut self, candidate: &Candidate, way: &Way, built: &Built) -> Result<Trial, Stop> {
        self.commands += 1;
        let trial = self.probes.try_on(&self.builder.runner(way, built)?)?;
        if trial.score.telling == 0 {
            self.timeouts += trial.timeouts;
        } else if trial.score > self.best_score() {
            self.best =
                Some(Best { way: way.clone(), score: trial.score, language: candidate.row.language, built: None });
        }
        Ok(trial)
    }

    fn help_of(&self, way: &Way, built: &Built, command: &str) -> Result<String, Stop> {
        let way = way.with_command(format!("{command} --help"));
        let output = |runner: Runner<'_>| runner.output_for_nothing();
        Ok(unless_refused(self.builder.runner(&way, built).and_then(output))?.unwrap_or_default())
    }

    fn best_score(&self) -> Score {
        self.best.as_ref().map(|best| best.score).unwrap_or_default()
    }

    fn note_failure(&mut self, candidate: &Candidate, way: Way, cause: Cause) {
        self.failures.push(Failure {
            way,
            language: candidate.row.language,
            is_declared: candidate.is_declared(),
            cause,
        });
    }

    fn conclude(mut self) -> Result<Found, Stop> {
        // One build that is blocked says nothing once another has given a program in that language.
        let have_run: Vec<_> = self.failures.iter().filter(|it| it.has_run()).map(|it| it.language).collect();
        let is_passed_over = |it: &mut Failure| {
            let is_a_blocked_build = it.is_blocked() && it.way.recipe.command.is_none();
            is_a_blocked_build && !it.language.is_empty() && have_run.contains(&it.language)
        };
        let passed_over: Vec<_> = self.failures.extract_if(.., is_passed_over).collect();
        if let Some(best) = self.best.take() {
            // What passes a little may be a sketch, beside the real thing that cannot be built here.
            let is_rival =
                |it: &&Failure| it.is_declared && it.is_blocked() && !["", best.language].contains(&it.language);
            return match self.failures.iter().find(is_rival).filter(|_| !self.probes.is_convincing(best.score)) {
                Some(rival) => Err(self.not_graded(Some(rival))),
                None => Ok((best.way, Ok(best.built))),
            };
        }
        let is_anything_blocked = self.failures.iter().any(Failure::is_blocked);
        let is_decisive = |failure: &&Failure| match &failure.cause {
            Cause::Blocked(_) => true,
            Cause::BuildFailed(Refusal { log, .. }) => {
                let is_the_only_way =
                    failure.is_declared || self.survey.count_sources() == 1 || self.given.is_build_given();
                (is_the_only_way && obstacle::blames_a_source(log))
                    || (!is_anything_blocked && obstacle::has_bad_syntax(log))
            }
            Cause::Wrong { is_certain } => *is_certain && !is_anything_blocked,
        };
        match self.failures.iter().find(is_decisive).filter(|_| !self.builder.budget.is_spent()) {
            Some(Failure { way, cause: Cause::BuildFailed(refusal), .. }) => Ok((way.clone(), Err(refusal.clone()))),
            Some(Failure { way, cause: Cause::Wrong { .. }, .. }) => Ok((way.clone(), Ok(None))),
            _ => {
                let blocked = self.failures.iter().filter(|it| it.is_blocked()).min_by_key(|it| it.rank());
                let ran = self.failures.iter().find(|it| it.has_run());
                // Among several programs, the one that ran may not be the one that the project's own build makes.
                let project = passed_over.iter().find(|it| it.is_declared && !self.survey.has_one_start());
                Err(self.not_graded(blocked.or(project).or(ran).or(self.failures.first())))
            }
        }
    }

    /// `failure` is the one that staff should start from.
    fn not_graded(&self, failure: Option<&Failure>) -> Stop {
        const ADVICE: &str = "give its `command` under [grade.student.NAME], or --cmd for the class";
        let unknown = |detail: &str| Refusal::not_graded(format!("found no way to run it: {detail}; {ADVICE}"));
        let refusal = match failure {
            Some(Failure { cause: Cause::Blocked(refusal), .. }) => refusal.clone(),
            _ if self.builder.budget.is_spent() => {
                Refusal { keys: self.given.keys(), ..unknown("the time ran out (--time-budget raises the limit)") }
            }
            Some(Failure { way, cause: Cause::BuildFailed(refusal), .. }) => {
                Refusal { log: refusal.log.clone(), keys: way.keys(), ..unknown("the build that was guessed fails") }
            }
            Some(Failure { way, .. }) => {
                Refusal { keys: way.keys(), ..unknown("no command that was tried passes a case") }
            }
            None => Refusal { keys: self.given.keys(), ..unknown("it has no run script, known project or main file") },
        };
        refusal.into()
    }
}

/// `None` for what only this command has run into.
fn unless_refused<T>(result: Result<T, Stop>) -> Result<Option<T>, Stop> {
    match result {
        Err(Stop::Submission(_)) => Ok(None),
        other => other.map(Some),
    }
}
