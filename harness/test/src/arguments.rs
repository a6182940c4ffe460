//! The command line of a test target. libtest-mimic reads it, but knows neither `--no-capture` nor a second filter.

use std::ffi::OsString;

use facit_reports::composed;

/// The flags whose value may be the next word.
const FLAGS_WITH_A_VALUE: [&str; 6] = ["--color", "--format", "--logfile", "--skip", "--test-threads", "-Z"];

pub(crate) struct Arguments {
    pub(crate) libtest: libtest_mimic::Arguments,
    filters: Vec<String>,
}

impl Arguments {
    pub(crate) fn from_command_line() -> Self {
        let mut words = std::env::args_os();
        let mut flags: Vec<OsString> = words.next().into_iter().collect();
        let mut filters = Vec::new();
        while let Some(word) = words.next() {
            match &*word.to_string_lossy() {
                // Nothing is captured, so these change nothing.
                "--no-capture" | "--nocapture" => {}
                "--" => filters.extend(words.by_ref().map(|filter| filter.to_string_lossy().into_owned())),
                flag if FLAGS_WITH_A_VALUE.contains(&flag) => {
                    flags.extend([flag.into()].into_iter().chain(words.next()))
                }
                flag if flag.starts_with('-') => flags.push(flag.into()),
                filter => filters.push(filter.to_owned()),
            }
        }
        let mut libtest = libtest_mimic::Arguments::from_iter(flags);
        // It then counts the tests that are filtered out. It would not match an accent that is spelled another way.
        if let [only] = &filters[..]
            && only.is_ascii()
        {
            libtest.filter = Some(only.clone());
        }
        Self { libtest, filters }
    }

    /// The names of the tests, if they are all given in full.
    pub(crate) fn exact_names(&self) -> &[String] {
        if self.libtest.exact { &self.filters } else { &[] }
    }

    /// Whether the test `name` is to be handed to libtest-mimic, which applies a lone filter itself.
    pub(crate) fn hands_over(&self, name: &str) -> bool {
        self.libtest.filter.is_some() || self.selects(name)
    }

    pub(crate) fn selects(&self, name: &str) -> bool {
        let name = composed(name);
        let matches = |filter: &String| {
            let filter = composed(filter);
            if self.libtest.exact { name == filter } else { name.contains(&*filter) }
        };
        let is_wanted = self.filters.is_empty() || self.filters.iter().any(matches);
        is_wanted && !self.libtest.skip.iter().any(matches)
    }
}
