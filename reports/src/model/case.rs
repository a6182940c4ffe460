//! What is known of a case and a rule before anything runs.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

/// A case in one language. The results of all its implementations share one.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Case {
    /// Its id, such as `openj/loops/while-counts-down`.
    pub id: String,
    /// The id of its language.
    pub lang: Arc<str>,
    /// Its file, as the user would open it from the folder of the run. Empty if there is none.
    pub file: Arc<str>,
    /// The line of that file where it starts, from 1; 0 if unknown.
    pub line: u32,
    /// What it is meant to show.
    pub description: Option<String>,
    /// The ids of the rules that it tests.
    pub rules: Vec<String>,
    /// The one of those that it is about, if it merely uses the others.
    pub about: Option<String>,
    /// Free labels.
    pub tags: Vec<String>,
    /// Its weight in a grade.
    pub points: f64,
    /// Whether it is kept from students.
    pub hidden: bool,
}

impl Case {
    /// A visible case that is worth one point.
    pub fn new(id: impl Into<String>, lang: impl Into<Arc<str>>) -> Self {
        Self {
            id: id.into(),
            lang: lang.into(),
            file: Arc::default(),
            line: 0,
            description: None,
            rules: Vec::new(),
            about: None,
            tags: Vec::new(),
            points: 1.0,
            hidden: false,
        }
    }

    /// The id without its last part, such as `openj/loops`. Empty for a case at the suite's root.
    pub fn topic(&self) -> &str {
        self.id.rsplit_once('/').map_or("", |(topic, _)| topic)
    }

    /// `file:line`, as far as they are known.
    pub(crate) fn place(&self) -> Option<String> {
        match (&*self.file, self.line) {
            ("", _) => None,
            (file, 0) => Some(file.to_owned()),
            (file, line) => Some(format!("{file}:{line}")),
        }
    }
}

/// A rule of a language: one bullet of a `SPEC.md`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Rule {
    /// Its id, such as `openj.while`.
    pub id: String,
    /// Its text, in Markdown, without the id.
    pub text: String,
    /// The language whose `SPEC.md` holds it; none for a rule of every language in the suite.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub lang: Option<String>,
}

impl Rule {
    /// A rule of every language in the suite, until `lang` is set.
    pub fn new(id: impl Into<String>, text: impl Into<String>) -> Self {
        Self { id: id.into(), text: text.into(), lang: None }
    }

    /// The rule that a case in `lang` means by `id`.
    pub(crate) fn find<'a>(rules: &'a [Self], id: &str, lang: &str) -> Option<&'a Self> {
        let named = || rules.iter().filter(|rule| rule.id == id);
        named().find(|rule| rule.lang.as_deref() == Some(lang)).or_else(|| named().next())
    }
}
