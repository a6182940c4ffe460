//! The keys of a case file, as written.

use std::collections::BTreeMap;

use serde::Deserialize;
use toml::Spanned;

use crate::case::{Compare, Mode};

/// One case, or at the top of a file the defaults of its `[[case]]` tables.
#[derive(Debug, Default, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields, expecting = "a table of a case's keys")]
pub(crate) struct Keys {
    /// The language's id. By default, that of the nearest folder above that is named like a language.
    pub(super) lang: Option<String>,
    /// The last part of the case's id.
    pub(super) name: Option<String>,
    /// What the case shows.
    pub(super) description: Option<String>,
    /// The program.
    pub(super) source: Option<String>,
    /// A program for each language, by id, all with the same expectation.
    pub(super) sources: Option<BTreeMap<String, String>>,
    /// The program's input.
    pub(super) stdin: Option<String>,
    /// The expected output. Without it, the implementations must agree with each other.
    #[serde(alias = "expected_stdout")]
    pub(super) stdout: Option<String>,
    /// The kind of error that the program must stop with.
    pub(super) error: Option<String>,
    /// The exact exit status.
    pub(super) exit: Option<i32>,
    /// Text that standard error must hold.
    pub(super) stderr_contains: Option<String>,
    /// How output is compared.
    pub(super) compare: Option<Compare>,
    /// With `compare = "tokens"`, the absolute or relative difference that numbers may have.
    pub(super) tolerance: Option<f64>,
    /// How the source reaches the implementation.
    pub(super) mode: Option<Mode>,
    /// Ids of rules in the language's `SPEC.md`.
    pub(super) rules: Option<Vec<String>>,
    /// Free labels, for `--tag`.
    pub(super) tags: Option<Vec<String>>,
    /// Its weight in a grade.
    pub(super) points: Option<f64>,
    /// Whether it is kept from students.
    pub(super) hidden: Option<bool>,
    /// Seconds that it may take.
    pub(super) timeout: Option<f64>,
    /// A reason not to run it.
    pub(super) skip: Option<String>,
    /// Several cases.
    #[cfg_attr(test, schemars(with = "Option<Vec<Keys>>"))]
    pub(super) case: Option<Vec<Spanned<Keys>>>,
}

impl Keys {
    /// Fills in what is not given from `defaults`.
    pub(super) fn or(mut self, defaults: &Self) -> Self {
        macro_rules! inherit {
            ($($key:ident),*) => {{ $(self.$key = self.$key.or_else(|| defaults.$key.clone());)* }};
        }
        if self.source.is_none() && self.sources.is_none() {
            inherit!(source, sources);
        }
        inherit!(lang, name, description, stdin, stdout, error, exit, stderr_contains, compare, tolerance, mode);
        inherit!(rules, tags, points, hidden, timeout, skip);
        self
    }

    /// The first key whose value cannot be, and why.
    pub(super) fn fault(&self) -> Option<(&'static str, &'static str)> {
        let is_negative = |number: Option<f64>| number.is_some_and(|number| !(number >= 0.0 && number.is_finite()));
        let is_blank = |text: &Option<String>| text.as_deref().is_some_and(|text| text.trim().is_empty());
        let faults = [
            (self.source.is_some() && self.sources.is_some(), "sources", "cannot stand beside `source`"),
            (self.sources.as_ref().is_some_and(BTreeMap::is_empty), "sources", "must name a language"),
            (is_blank(&self.name), "name", "must not be empty"),
            (is_blank(&self.error), "error", "must name a kind of error, such as \"syntax\""),
            (self.error.is_some() && self.exit == Some(0), "exit", "cannot be 0 where an `error` is expected"),
            (self.stderr_contains.as_deref() == Some(""), "stderr_contains", "must not be empty"),
            (is_negative(self.tolerance), "tolerance", "must be a number that is 0 or more"),
            (is_negative(self.points), "points", "must be a number that is 0 or more"),
            (self.timeout.is_some_and(|it| crate::units::seconds(it).is_err()), "timeout", "must be above 0 seconds"),
        ];
        faults.into_iter().find(|(found, ..)| *found).map(|(_, key, cause)| (key, cause))
    }
}
