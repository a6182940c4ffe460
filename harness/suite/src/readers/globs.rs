//! Patterns for paths under a table's folder.

use glob::{MatchOptions, Pattern};
use serde::Deserialize;

/// `*` stays within one part of a path, and `**` stands for any number of them.
pub(crate) const BY_PARTS: MatchOptions =
    MatchOptions { case_sensitive: true, require_literal_separator: true, require_literal_leading_dot: false };

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(try_from = "OneOrMore")]
#[cfg_attr(test, derive(schemars::JsonSchema), schemars(with = "OneOrMore"))]
pub(crate) struct Globs(Vec<Pattern>);

#[derive(Deserialize)]
#[serde(untagged, expecting = "expected a glob, or a list of them")]
#[cfg_attr(test, derive(schemars::JsonSchema))]
enum OneOrMore {
    One(String),
    More(Vec<String>),
}

impl Globs {
    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether one matches `way` or a folder above it. One without a `/` matches a name at any depth.
    pub(crate) fn matches(&self, way: &str) -> bool {
        let way = facit_reports::composed(way);
        let folders = || way.match_indices('/').map(|(end, _)| &way[..end]);
        self.0.iter().any(|glob| match glob.as_str().contains('/') {
            true => folders().chain([&*way]).any(|start| glob.matches_with(start, BY_PARTS)),
            false => way.split('/').any(|name| glob.matches_with(name, BY_PARTS)),
        })
    }
}

impl TryFrom<OneOrMore> for Globs {
    type Error = String;

    fn try_from(given: OneOrMore) -> Result<Self, String> {
        let texts = match given {
            OneOrMore::One(text) => vec![text],
            OneOrMore::More(texts) => texts,
        };
        let compile = |text: &String| {
            if text.contains('{') && text.contains(',') {
                return Err(format!("the glob `{text}` has {{a,b}}, which globs here lack; list each one"));
            }
            let plain = facit_reports::composed(text.trim_start_matches("./").trim_end_matches('/'));
            Pattern::new(&plain).map_err(|cause| format!("`{text}` is no glob: {}", cause.msg))
        };
        texts.iter().map(compile).collect::<Result<_, _>>().map(Self)
    }
}
