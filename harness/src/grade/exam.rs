//! What every submission is given: the cases, what each is worth, and how they are run.

use std::collections::BTreeSet;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use facit_reports::Run;
use facit_reports::class::{Assignment, Grade, Student};

use super::ExamArgs;
use super::recipe::Recipe;
use crate::catalog::Catalog;
use crate::config::{Config, GradeConfig};
use crate::digest::Digest;
use crate::error::{Error, Result, choices};
use crate::execute::{self, Attempt, Ending, Execution};
use crate::judge::judge;
use crate::selection::Selection;
use crate::settings::Settings;
use crate::suite::{Case, Location};

/// Long enough that a submission which hangs on a third of the cases hardly ever meets so many in a row.
const MAX_TIMEOUTS: usize = 10;
const UNCHECKED: &str = "the case expects nothing, so no answer could be wrong";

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
