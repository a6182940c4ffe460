//! The cases of a test target, paired with their implementations, and the names of its tests.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::slice;

use facit_engine::execute::Implementation;
use facit_engine::plan::{Implementations, Plan};
use facit_engine::settings::{Settings, thread_pool};
use facit_reports::Rule;
use facit_suite::config::Config;
use facit_suite::error::Result;
use facit_suite::{Case, LoadOptions, Location, MAX_CASE_FILE, Purpose, Suite, Wish};

pub(crate) struct Target {
    pub(crate) root: PathBuf,
    pub(crate) config: Config,
}

pub(crate) struct Loaded {
    pub(crate) plan: Plan,
    pub(crate) rules: Vec<Rule>,
    pub(crate) settings: Settings,
    /// On what the readers could not make use of.
    pub(crate) notes: Vec<String>,
    /// Where builds take turns, since nextest starts a process for each test.
    pub(crate) lock: PathBuf,
    has_one_language: bool,
}

impl Target {
    /// Reads the whole suite, or just the files of the tests `exact_names`. nextest starts a process for each test, so
    /// reading all in each would take the square of the time.
    pub(crate) fn load(&self, exact_names: &[String], is_blessing: bool) -> Result<Loaded> {
        let options =
            LoadOptions { max_file: MAX_CASE_FILE, purpose: if is_blessing { Purpose::Bless } else { Purpose::Run } };
        let lang = self.config.catalog().with_sole_fallback().fallback();
        let wish =
            Wish { paths: slice::from_ref(&self.root), config: &self.config, reader: None, lang: lang.as_deref() };
        if !exact_names.is_empty() {
            let without_implementation =
                |name: &String| name.rsplit_once("::").map_or("", |(id, _)| id).replace("::", "/");
            let location =
                Location::of_ids(&self.root, &Vec::from_iter(exact_names.iter().map(without_implementation)), wish)?;
            // A thread for each core is not worth starting for one file.
            let pool = thread_pool((exact_names.len() == 1).then_some(NonZeroUsize::MIN))?;
            if let Ok(loaded) = pool.install(|| self.load_from(&location, options))
                && exact_names.iter().all(|name| loaded.has_test(name))
            {
                return Ok(loaded);
            }
        }
        thread_pool(None)?.install(|| self.load_from(&Location::choose(wish, &[])?, options))
    }

    fn load_from(&self, location: &Location, options: LoadOptions) -> Result<Loaded> {
        let catalog = location.completed(self.config.catalog()).with_sole_fallback();
        let suite = Suite::load(location, &catalog, options)?;
        let implementations = Implementations::new(&catalog, self.config.implementation.clone(), None);
        let settings = Settings::configured(&self.config);
        implementations.validate(&suite.cases, &settings)?;
        Ok(Loaded {
            plan: implementations.plan(suite.cases)?,
            rules: suite.rules.summaries(|_| true),
            settings,
            notes: suite.remarks.notes(),
            lock: self.config.path.clone().unwrap_or_else(|| self.root.clone()),
            has_one_language: catalog.ids().count() == 1,
        })
    }
}

impl Loaded {
    fn has_test(&self, name: &str) -> bool {
        let is_of = |case| self.plan.implementations_of(case).iter().any(|it| self.test_name(case, it) == name);
        self.plan.cases.iter().any(is_of)
    }

    pub(crate) fn test_name(&self, case: &Case, implementation: &Implementation) -> String {
        let mut parts: Vec<_> = case.id.split('/').collect();
        if !self.has_one_language && parts[0] != &*case.lang {
            parts.push(&case.lang);
        }
        parts.push(&implementation.name);
        parts.join("::")
    }
}
