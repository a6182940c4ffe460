//! What every submission is given: the cases, what each is worth, and how they are run.

use std::collections::BTreeSet;
use std::convert::Infallible;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use facit_engine::execute::{self, Attempt, Ending, Execution, Reached};
use facit_engine::judge::judge_with_control;
use facit_engine::validate;
use facit_process::Canonical;
use facit_reports::Run;
use facit_reports::class::{Assignment, Grade, Student};
use facit_suite::catalog::Catalog;
use facit_suite::config::{Config, ImplementationConfig};
use facit_suite::digest::Digest;
use facit_suite::error::{Error, Result, choices};
use facit_suite::recipe::Recipe;
use facit_suite::selection::Selection;
use facit_suite::{Case, LoadOptions, Mode, Purpose, Suite, files, units};

use crate::detect::Probes;
use crate::intake::Filter;
use crate::options::GradingOptions;
use crate::recipe;
use crate::staff::StaffWord;
use crate::way::Way;

/// Long enough that a submission which hangs on a third of the cases hardly ever meets so many in a row.
const MAX_TIMEOUTS: usize = 10;
const UNCHECKED: &str = "the case expects nothing, so no answer could be wrong";

pub struct GradingPlan {
    pub options: GradingOptions,
    /// In the suite's order.
    pub(super) cases: Vec<GradedCase>,
    /// The places in `cases` of those that are not skipped, in the order in which they are run.
    pub(super) order: Vec<usize>,
    pub max_timeouts: usize,
    /// What staff said of how to build and run.
    pub recipe: Recipe,
    pub fetch: Option<String>,
    pub filter: Filter,
    pub staff: StaffWord,
    /// On what the readers could not make use of.
    pub notes: Vec<String>,
    pub(super) rules: Vec<facit_reports::Rule>,
}

/// A case, with its weights in its points.
pub(super) struct GradedCase {
    pub(super) case: Case,
    pub(super) summary: Arc<facit_reports::Case>,
    pub(super) extension: String,
    /// Changes whenever the verdict could, and not with the case's worth.
    pub(super) digest: String,
}

impl GradingPlan {
    pub fn new(options: GradingOptions, config: &Config) -> Result<Self> {
        if let Some(table) = options.location.tables().find(|table| table.reader.brings_commands()) {
            let error = Error::new(format!(
                "holds {} tests, whose commands are their own and no submission's",
                table.reader.name()
            ));
            return Err(error.about(&table.path).help("`harness import` makes cases of turnt's tests"));
        }
        let catalog = catalog_of(&options, config);
        let suite = options.selection.load(&options.location, &catalog, load_options(&options))?;
        let langs = check_languages(&suite.cases, &options.selection)?;
        // The tag may be that of a case that is not selected.
        if check_weights(&suite.cases, config).is_err() {
            check_weights(&whole_suite(&options, config)?.cases, config)?;
        }
        let rules = suite.rules.summaries(|id| langs.iter().any(|lang| lang == id));
        let recipe = recipe::of_staff(&options.recipe, options.implementation.as_deref(), config)?;
        let mut known: Vec<_> = config.implementation.values().map(ImplementationConfig::recipe).collect();
        known.push(recipe.clone());
        for case in &suite.cases {
            validate::expectations(case, &options.settings)?;
            // Otherwise each submission brings its own steps and modes.
            if recipe.command.is_some() {
                validate::names(case, known.iter())?;
            }
        }
        let graded = |mut case: Case| {
            case.skip = reason_to_skip(&case, options.implementation.as_deref(), &known);
            case.blank_answers();
            GradedCase::new(case, config, &catalog, &options)
        };
        let cases: Vec<_> = suite.cases.into_iter().map(graded).collect();
        let max_timeouts = options.max_timeouts.or(config.grade.max_timeouts).map_or(MAX_TIMEOUTS, NonZeroUsize::get);
        let order = order(&cases)?;
        let fetch = options.fetch.clone().or(config.grade.fetch.clone()).filter(|fetch| !fetch.is_empty());
        let filter = Filter::new(&config.grade);
        let staff = StaffWord::new(config)?;
        Ok(Self {
            options,
            cases,
            order,
            max_timeouts,
            recipe,
            fetch,
            filter,
            staff,
            notes: suite.remarks.notes(),
            rules,
        })
    }

    /// What staff say of how to run the submission of `student`, and the folder in it that they name.
    pub(super) fn way_of(&self, student: &Student) -> (Way, Option<&Path>) {
        let of_class = Way { recipe: self.recipe.clone(), fetch: self.fetch.clone(), ..Way::default() };
        let Some(own) = self.staff.table_of(student) else { return (of_class, None) };
        let is_unbuilt = own.build.as_deref() == Some("");
        let build = of_class.recipe.build.clone().filter(|_| !is_unbuilt);
        let way = Way {
            recipe: own.recipe().or(Recipe { build, ..of_class.recipe }),
            fetch: own.fetch.clone().or(of_class.fetch).filter(|fetch| !fetch.is_empty()),
            timeout: own.timeout.and_then(|seconds| units::seconds(seconds).ok()),
            is_unbuilt,
            dir: PathBuf::new(),
        };
        (way, own.dir.as_deref())
    }

    /// The cases that count, in the order in which they are run. There is at least one.
    pub(super) fn counted_cases(&self) -> impl Iterator<Item = &GradedCase> {
        self.order.iter().map(|&index| &self.cases[index])
    }

    pub(super) fn first_case(&self) -> &GradedCase {
        &self.cases[self.order[0]]
    }

    pub(super) fn lang(&self) -> &str {
        &self.first_case().case.lang
    }

    pub(super) fn probes(&self) -> Probes<'_> {
        Probes::among(&Vec::from_iter(self.counted_cases()))
    }

    pub fn max_points(&self) -> f64 {
        self.counted_cases().map(|graded| graded.case.points).sum()
    }

    /// The number of cases that count.
    pub fn counted(&self) -> usize {
        self.order.len()
    }

    /// The number of cases that are skipped because they expect nothing, which staff will not have meant.
    pub fn unchecked(&self) -> usize {
        self.cases.iter().filter(|graded| graded.case.skip.as_deref() == Some(UNCHECKED)).count()
    }

    /// The suite's folders, and the files that it links to elsewhere.
    pub fn places(&self) -> Vec<PathBuf> {
        let roots = self.options.location.roots();
        let on_disk = self.cases.iter().map(|it| &it.case).filter(|case| !case.file.embedded);
        let files: BTreeSet<_> = on_disk.flat_map(Case::made_from).collect();
        let real = files.into_iter().filter_map(|path| path.canonical().ok());
        let elsewhere: Vec<_> = real.filter(|path| !roots.iter().any(|root| path.starts_with(root))).collect();
        [roots, elsewhere].concat()
    }

    /// What reports say of it, when it is given to `class`. The suite's path is left out, as it may name a hidden case.
    pub fn assignment<'a>(&self, class: impl Iterator<Item = &'a Student>) -> Assignment {
        let langs: BTreeSet<_> = self.cases.iter().map(|graded| &*graded.case.lang).collect();
        let mut run = Run::new(Vec::from_iter(langs).join(", "));
        let cases: Vec<_> = self.cases.iter().map(|it| (&it.case.id, &it.digest, it.case.points)).collect();
        run.suite.fingerprint = Digest::of(&(cases, &self.recipe, self.max_timeouts, Vec::from_iter(class)));
        run.rules.clone_from(&self.rules);
        Assignment { run, error_only_points: self.error_only_points() }
    }

    /// What comes of a submission that exits with 1 whatever it is given.
    fn failure_at_once(&self, case: &Case) -> Execution {
        let first = self.recipe.steps.first().filter(|_| case.mode == Mode::File);
        let step = first
            .map(|step| Reached { name: step.name.as_str().into(), is_early: case.step.as_ref() != Some(&step.name) });
        Execution { step, ..Execution::new(Ending::Exited(1)) }
    }

    fn error_only_points(&self) -> f64 {
        let outcomes = self.order.iter().map(|&index| {
            let GradedCase { case, summary, .. } = &self.cases[index];
            let failure = |case: &Case| Ok::<_, Infallible>(Attempt::Ran(self.failure_at_once(case)));
            let Ok(judged) = judge_with_control(case, Arc::default(), failure, &self.options.settings);
            judged.into_outcome(summary, |_| String::new())
        });
        Grade::new(Student::new(""), &outcomes.collect::<Vec<_>>()).points
    }
}

impl GradedCase {
    fn new(mut case: Case, config: &Config, catalog: &Catalog, options: &GradingOptions) -> Self {
        let settings = &options.settings;
        let weights = config.grade.weights.iter().filter(|(tag, _)| case.tags.contains(tag));
        case.points *= weights.map(|(_, weight)| weight).product::<f64>();
        let extension = catalog.extension(&case.lang).to_owned();
        let given = (&case.source, &case.stdin, &extension, case.hidden, &case.skip);
        let expected = (&case.stdout, &case.error, &case.exit, &case.stderr_contains, settings.compare_of(&case));
        let checker: Vec<_> = case.checker_files().iter().map(|path| files::read(path).ok()).collect();
        let rules = (settings.strict_errors, settings.limits_of(&case), settings.retries);
        let digest = Digest::of(&(&case.id, given, expected, rules, case.newer_keys(), &case.mode, checker));
        Self { summary: case.summary(), case, extension, digest }
    }
}

/// Why `case` counts for nobody. The standard modes count only if one of the staff's `recipes` has them.
fn reason_to_skip(case: &Case, implementation: Option<&str>, recipes: &[Recipe]) -> Option<String> {
    let mode = case.mode.name();
    let is_optional = matches!(case.mode, Mode::Value | Mode::Session);
    if let Some(reason) = case.skipped_on(implementation.unwrap_or_default()) {
        Some(reason.clone())
    } else if is_optional && !recipes.iter().any(|recipe| recipe.modes.contains_key(mode)) {
        Some(execute::lacks_mode(mode))
    } else if !case.has_expectation() {
        Some(UNCHECKED.to_owned())
    } else {
        execute::unfit_for_commands(case)
    }
}

/// Visible cases come first, so that none can print what it learnt from a hidden one, even without the sandbox. Within
/// each kind the topics are mixed, so that one topic that hangs is no run of timeouts.
fn order(cases: &[GradedCase]) -> Result<Vec<usize>> {
    let mut order: Vec<_> = (0..cases.len()).filter(|&index| cases[index].case.skip.is_none()).collect();
    order.sort_by_cached_key(|&index| (cases[index].case.hidden, Digest::of(&cases[index].case.id)));
    match cases.first().filter(|_| order.is_empty()) {
        Some(GradedCase { case, .. }) => {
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

/// Every case of the suite, whether selected or not.
pub(crate) fn whole_suite(options: &GradingOptions, config: &Config) -> Result<Suite> {
    Suite::load(&options.location, &catalog_of(options, config), load_options(options))
}

fn catalog_of(options: &GradingOptions, config: &Config) -> Catalog {
    options.location.completed(config.catalog()).open_to(&options.selection.langs)
}

fn load_options(options: &GradingOptions) -> LoadOptions {
    LoadOptions { max_file: options.max_case_file, purpose: Purpose::Copy }
}

/// A mistyped tag would change every mark without a word.
fn check_weights(cases: &[Case], config: &Config) -> Result<()> {
    let tags: BTreeSet<_> = cases.iter().flat_map(|case| &case.tags).map(String::as_str).collect();
    let unknown = config.grade.weights.keys().find(|tag| !tags.contains(tag.as_str()));
    let (Some(unknown), Some(path)) = (unknown, &config.path) else { return Ok(()) };
    let error = Error::new(format!("gives a weight to the tag `{unknown}`, which no case has"));
    Err(error.about(path).help(choices(unknown, "tags", tags)))
}
