//! What every submission is given: the cases, what each is worth, and how they are run.

use std::collections::{BTreeMap, BTreeSet};
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use facit_reports::Run;
use facit_reports::class::{Assignment, Grade, Student};
use serde::Deserialize;

use super::recipe::Recipe;
use crate::catalog::Catalog;
use crate::config::Config;
use crate::digest::Digest;
use crate::document::Document;
use crate::error::{Error, Result, choices};
use crate::execute::{self, Attempt, Ending, Execution};
use crate::judge::judge;
use crate::process::Template;
use crate::process::sandbox;
use crate::selection::{Selection, SuiteArgs};
use crate::settings::{Settings, SettingsArgs};
use crate::suite::{Case, Location, Suite};

/// Long enough that a submission which hangs on a third of the cases hardly ever meets so many in a row.
const MAX_TIMEOUTS: usize = 10;
const UNCHECKED: &str = "the case expects nothing, so no answer could be wrong";

/// How `harness grade` marks a class.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub(crate) struct GradeConfig {
    /// The command that runs a program, in each submission's folder.
    pub(crate) command: Option<String>,
    /// A command to run once in each submission's folder, before its cases.
    pub(crate) build: Option<String>,
    /// How many timeouts in a row stop a submission.
    pub(crate) max_timeouts: Option<NonZeroUsize>,
    /// By tag, a factor for the points of the cases that have it.
    pub(crate) weights: BTreeMap<String, f64>,
}

/// The flags that bear on a mark.
#[derive(Clone, Debug, clap::Args)]
pub(crate) struct ExamArgs {
    #[command(flatten)]
    pub(crate) suite: SuiteArgs,
    #[command(flatten)]
    pub(crate) selection: Selection,
    #[arg(
        long,
        value_name = "COMMAND",
        help_heading = "Submissions",
        help = "Run this in each submission's folder, with the program's path in place of {file}, or else last \
                [default: what the submission's own harness.toml says]"
    )]
    pub(crate) cmd: Option<String>,
    /// Run this once in each submission's folder, before its cases
    #[arg(long, value_name = "COMMAND", help_heading = "Submissions")]
    pub(crate) build: Option<String>,
    /// Take the command and the build from this implementation in harness.toml
    #[arg(long = "impl", value_name = "NAME", conflicts_with = "cmd", help_heading = "Submissions")]
    pub(crate) implementation: Option<String>,
    #[command(flatten)]
    pub(crate) settings: SettingsArgs,
    /// Timeouts in a row after which a submission is stopped [default: 10]
    #[arg(long, value_name = "N", help_heading = "Limits")]
    pub(crate) max_timeouts: Option<NonZeroUsize>,
    /// The size of a submission, unpacked
    #[arg(long, value_name = "MIB", default_value_t = 512, help_heading = "Limits")]
    pub(crate) max_size: u64,
    /// The number of files in a submission
    #[arg(long, value_name = "N", default_value_t = 50_000, help_heading = "Limits")]
    pub(crate) max_files: u64,
    /// Let submissions do all that you can do, such as read the suite and change your files
    #[arg(long, help_heading = "Sandbox")]
    pub(crate) no_sandbox: bool,
    /// Confine builds and cases (the default)
    #[arg(long, conflicts_with = "no_sandbox", hide = true)]
    sandbox: bool,
    #[command(flatten, next_help_heading = "Sandbox")]
    pub(crate) sandbox_flags: sandbox::Flags,
}

pub(crate) struct Exam {
    pub(crate) location: Location,
    /// In the suite's order.
    pub(super) questions: Vec<Question>,
    /// The places in `questions` of those that are not skipped, in the order in which they are run.
    pub(super) order: Vec<usize>,
    pub(super) settings: Settings,
    pub(super) max_timeouts: usize,
    /// What staff said of how to build and run.
    pub(super) recipe: Recipe,
    rules: Vec<facit_reports::Rule>,
}

/// A case, with its weights in its points.
pub(super) struct Question {
    pub(super) case: Case,
    pub(super) summary: Arc<facit_reports::Case>,
    pub(super) extension: String,
    /// Changes whenever the verdict could, and not with the case's worth.
    pub(super) digest: String,
}

impl GradeConfig {
    pub(crate) fn check(&self, document: Document) -> Result<()> {
        for (key, command) in [("command", &self.command), ("build", &self.build)] {
            command.as_deref().map(Template::parse).transpose().map_err(|e| document.blame(&["grade", key], e))?;
        }
        self.weights.iter().find(|(_, weight)| !(0.0..1e9).contains(*weight)).map_or(Ok(()), |(tag, weight)| {
            let error = Error::new(format!("the weight of `{tag}` is {weight}")).help("write a number of 0 or more");
            Err(document.blame(&["grade", "weights", tag], error))
        })
    }
}

impl ExamArgs {
    pub(super) fn catalog(&self, config: &Config) -> Catalog {
        Catalog::new(config).open_to(&self.selection.langs)
    }

    /// Every case at `location`, whether selected or not.
    pub(super) fn whole_suite(&self, location: &Location, config: &Config) -> Result<Suite> {
        Suite::load(location, &self.catalog(config), self.suite.max_case_file())
    }
}

impl Exam {
    pub(crate) fn new(args: &ExamArgs, config: &Config) -> Result<Self> {
        let (catalog, settings) = (args.catalog(config), args.settings.settings(config));
        let location = args.suite.location(config)?;
        let suite = args.selection.load(&location, &catalog, args.suite.max_case_file())?;
        let langs = check_languages(&suite.cases, &args.selection)?;
        if unknown_weight(&suite.cases, config).is_some() {
            unknown_weight(&args.whole_suite(&location, config)?.cases, config).map_or(Ok(()), Err)?;
        }
        let rules = suite.rules.summaries(|id| langs.iter().any(|lang| lang == id));
        let question = |case| Question::new(case, &config.grade, &catalog, &settings);
        let questions: Vec<_> = suite.cases.into_iter().map(question).collect();
        let max_timeouts = args.max_timeouts.or(config.grade.max_timeouts).map_or(MAX_TIMEOUTS, NonZeroUsize::get);
        let (order, recipe) = (order(&questions)?, Recipe::of_staff(args, config)?);
        Ok(Self { location, questions, order, settings, max_timeouts, recipe, rules })
    }

    /// The number of cases that count.
    pub(crate) fn len(&self) -> usize {
        self.order.len()
    }

    /// The number of cases that are skipped because they expect nothing, which staff will not have meant.
    pub(crate) fn unchecked(&self) -> usize {
        self.questions.iter().filter(|question| question.case.skip.as_deref() == Some(UNCHECKED)).count()
    }

    /// The suite's folders, and the files that it links to elsewhere.
    pub(crate) fn places(&self) -> Vec<PathBuf> {
        let roots = self.location.roots();
        let files: BTreeSet<_> =
            self.questions.iter().map(|it| &it.case.file).filter(|it| !it.embedded).map(|it| &it.path).collect();
        let real = files.into_iter().filter_map(|path| path.canonicalize().ok());
        let elsewhere: Vec<_> = real.filter(|path| !roots.iter().any(|root| path.starts_with(root))).collect();
        [roots, elsewhere].concat()
    }

    /// What reports say of it, when it is given to `class`. The suite's path is left out, as it may name a hidden case.
    pub(crate) fn assignment<'a>(&self, class: impl Iterator<Item = &'a Student>) -> Assignment {
        let langs: BTreeSet<_> = self.questions.iter().map(|question| &*question.case.lang).collect();
        let mut run = Run::new(Vec::from_iter(langs).join(", "));
        let cases: Vec<_> = self.questions.iter().map(|it| (&it.case.id, &it.digest, it.case.points)).collect();
        run.suite.fingerprint = Digest::of(&(cases, &self.recipe, self.max_timeouts, Vec::from_iter(class)));
        run.rules.clone_from(&self.rules);
        Assignment { run, error_only_points: self.error_only_points() }
    }

    fn error_only_points(&self) -> f64 {
        let outcomes = self.order.iter().map(|&index| {
            let Question { case, summary, .. } = &self.questions[index];
            let (stdout, stderr, duration) = (Vec::new(), Vec::new(), Duration::ZERO);
            let failure = Execution { stdout, stderr, ending: Ending::Exited(1), duration, hint: None };
            judge(case, Arc::default(), Attempt::Ran(failure), &self.settings).into_outcome(summary, |_| String::new())
        });
        Grade::new(Student::new(""), &outcomes.collect::<Vec<_>>()).points
    }
}

impl Question {
    fn new(mut case: Case, config: &GradeConfig, catalog: &Catalog, settings: &Settings) -> Self {
        let weights = config.weights.iter().filter(|(tag, _)| case.tags.contains(tag));
        case.points *= weights.map(|(_, weight)| weight).product::<f64>();
        let unchecked = (!case.has_expectation()).then(|| UNCHECKED.to_owned());
        case.skip = execute::skipped_by_commands(&case).or(unchecked);
        let extension = catalog.extension(&case.lang).to_owned();
        let given = (&case.source, &case.stdin, &extension, case.hidden, &case.skip);
        let expected = (&case.stdout, &case.error, case.exit, &case.stderr_contains, settings.compare_of(&case));
        let digest = Digest::of(&(&case.id, given, expected, settings.strict_errors, settings.limits_of(&case)));
        Self { summary: case.summary(), case, extension, digest }
    }
}

/// Visible cases come first, so that none can print what it learnt from a hidden one, even without the sandbox. Within
/// each kind the topics are mixed, so that one topic that hangs is no run of timeouts.
fn order(questions: &[Question]) -> Result<Vec<usize>> {
    let mut order: Vec<_> = (0..questions.len()).filter(|&index| questions[index].case.skip.is_none()).collect();
    order.sort_by_cached_key(|&index| (questions[index].case.hidden, Digest::of(&questions[index].case.id)));
    match questions.first().filter(|_| order.is_empty()) {
        Some(Question { case, .. }) => {
            let reason = case.skip.as_deref().unwrap_or_default();
            Err(Error::new("every selected case is skipped").help(format!("{}, for one: {reason}", case.id)))
        }
        None => Ok(order),
    }
}

/// A class implements one language, unless staff say otherwise.
fn check_languages(cases: &[Case], selection: &Selection) -> Result<Vec<String>> {
    let langs = Vec::from_iter(cases.iter().map(|case| case.lang.to_string()).collect::<BTreeSet<_>>());
    if langs.len() > 1 && selection.langs.is_empty() {
        let error = Error::new(format!("the suite has cases in several languages: {}", langs.join(", ")));
        return Err(error.help(format!("say which the class implements, as in --lang {}", langs[0])));
    }
    Ok(langs)
}

/// A mistyped tag would change every mark without a word.
fn unknown_weight(cases: &[Case], config: &Config) -> Option<Error> {
    let tags: BTreeSet<_> = cases.iter().flat_map(|case| &case.tags).map(String::as_str).collect();
    let unknown = config.grade.weights.keys().find(|tag| !tags.contains(tag.as_str()))?;
    let error = Error::new(format!("gives a weight to the tag `{unknown}`, which no case has"));
    Some(error.about(config.path.as_deref()?).help(choices(unknown, "tags", tags)))
}
