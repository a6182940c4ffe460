//! The cases of a test target, paired with their implementations, and the names of its tests.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use facit_engine::execute::Implementation;
use facit_engine::plan::{Implementations, Plan};
use facit_engine::settings::{Settings, thread_pool};
use facit_reports::Rule;
use facit_suite::config::Config;
use facit_suite::error::Result;
use facit_suite::{Case, LoadOptions, Location, MAX_CASE_FILE, Suite};

pub(crate) struct Target {
    pub(crate) root: PathBuf,
    pub(crate) config: Config,
}

pub(crate) struct Loaded {
    pub(crate) plan: Plan,
    pub(crate) rules: Vec<Rule>,
    pub(crate) settings: Settings,
    /// Where builds take turns, since nextest starts a process for each test.
    pub(crate) lock: PathBuf,
    has_one_language: bool,
}

impl Target {
    /// Reads the whole suite, or just the files of the tests `exact_names`. nextest starts a process for each test, so
    /// reading all in each would take the square of the time.
    pub(crate) fn load(&self, exact_names: &[String], is_blessing: bool) -> Result<Loaded> {
        let mut files: Vec<_> = exact_names.iter().flat_map(|name| self.files_for(name)).collect();
        files.sort();
        files.dedup();
        // A thread for each core is not worth starting for one file.
        let pool = thread_pool((files.len() == 1).then_some(NonZeroUsize::MIN))?;
        let location = Location::inside(&self.root, files)?;
        let catalog = self.config.catalog().with_sole_fallback();
        let suite =
            pool.install(|| Suite::load(&location, &catalog, LoadOptions { max_file: MAX_CASE_FILE, is_blessing }))?;
        let implementations = Implementations::new(&catalog, self.config.implementation.clone(), None);
        let settings = Settings::configured(&self.config);
        pool.install(|| implementations.validate(&suite.cases, &settings))?;
        Ok(Loaded {
            plan: implementations.plan(suite.cases)?,
            rules: suite.rules.summaries(|_| true),
            settings,
            lock: self.config.path.clone().unwrap_or_else(|| self.root.clone()),
            has_one_language: catalog.ids().count() == 1,
        })
    }

    /// The files that the test `name` can come from: those whose path it starts with.
    fn files_for(&self, name: &str) -> Vec<PathBuf> {
        let starts = name.match_indices("::").map(|(end, _)| name[..end].replace("::", "/"));
        starts.map(|start| self.root.join(start + ".toml")).filter(|path| path.is_file()).collect()
    }
}

impl Loaded {
    pub(crate) fn test_name(&self, case: &Case, implementation: &Implementation) -> String {
        let mut parts: Vec<_> = case.id.split('/').collect();
        if !self.has_one_language && parts[0] != &*case.lang {
            parts.push(&case.lang);
        }
        parts.push(&implementation.name);
        parts.join("::")
    }
}
