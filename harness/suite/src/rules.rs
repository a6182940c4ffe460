//! The rules of a suite's `SPEC.md` files.

use std::collections::{HashMap, HashSet};
use std::path::PathBuf;
use std::sync::Arc;

use super::discover::Entry;
use crate::case::Case;
use crate::error::{Error, Result, did_you_mean};
use crate::units::MAX_CASE_FILE;

/// A bullet of a `SPEC.md` that starts with its id in backticks.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rule {
    pub id: String,
    /// The rest of the bullet, as Markdown.
    pub text: String,
    pub line: usize,
}

#[derive(Debug)]
pub struct Spec {
    pub path: PathBuf,
    /// `None` if its rules hold for every language.
    pub lang: Option<Arc<str>>,
    pub rules: Vec<Rule>,
}

#[derive(Debug, Default)]
pub struct Rulebook {
    pub specs: Vec<Spec>,
}

impl Rulebook {
    pub(super) fn read(entries: Vec<Entry>) -> Result<Self> {
        let read = |entry: Entry| {
            let rules = entry.read(MAX_CASE_FILE, |text| Ok(rules_in(text)))?;
            let is_at_root = !entry.id.contains('/');
            Ok(Spec { path: entry.path, lang: entry.lang.filter(|_| !is_at_root), rules })
        };
        Ok(Self { specs: entries.into_iter().map(read).collect::<Result<_>>()? })
    }

    /// The files whose rules hold for `lang`.
    pub fn specs_of<'a>(&'a self, lang: &'a str) -> impl Iterator<Item = &'a Spec> {
        self.specs.iter().filter(move |spec| spec.lang.as_deref().is_none_or(|own| own == lang))
    }

    /// The rules that hold for `lang`, or `None` if it has no `SPEC.md`.
    pub fn ids_of<'a>(&'a self, lang: &'a str) -> Option<HashSet<&'a str>> {
        self.specs_of(lang).next()?;
        Some(self.specs_of(lang).flat_map(|spec| &spec.rules).map(|rule| rule.id.as_str()).collect())
    }

    /// The rules of those languages that `is_run` says yes to, for reports.
    pub fn summaries(&self, is_run: impl Fn(&str) -> bool) -> Vec<facit_reports::Rule> {
        let specs = self.specs.iter().filter(|spec| spec.lang.as_deref().is_none_or(&is_run));
        let summary = |spec: &Spec, rule: &Rule| {
            let mut summary = facit_reports::Rule::new(&rule.id, &rule.text);
            summary.lang = spec.lang.as_deref().map(str::to_owned);
            summary
        };
        specs.flat_map(|spec| spec.rules.iter().map(move |rule| summary(spec, rule))).collect()
    }

    /// Leaves each language of a portable case only those of the cited rules that are not another language's.
    pub(super) fn share_out(&self, cases: &mut [Case]) {
        for portable in cases.chunk_by_mut(Case::is_written_with).filter(|group| group.len() > 1) {
            for case in portable {
                let has = |spec: &Spec, id: &str| spec.rules.iter().any(|rule| rule.id == id);
                let is_own = |id: &str| self.specs_of(&case.lang).any(|spec| has(spec, id));
                case.rules.retain(|id| is_own(id) || !self.specs.iter().any(|spec| has(spec, id)));
                case.about.take_if(|id| !case.rules.contains(id));
            }
        }
    }

    /// Fails if a case cites an id that is no rule of its language.
    pub(super) fn check(&self, cases: &[Case]) -> Result<()> {
        let mut known = HashMap::new();
        for case in cases.iter().filter(|case| !case.rules.is_empty()) {
            let Some(ids) = known.entry(&case.lang).or_insert_with(|| self.ids_of(&case.lang)) else { continue };
            if let Some(id) = case.rules.iter().find(|id| !ids.contains(id.as_str())) {
                let error = Error::at(&case.file.path, case.line, format!("`{id}` is no rule of {}", case.lang));
                let general = || "a rule is a bullet of SPEC.md that starts with its id in backticks".to_owned();
                return Err(error.help(did_you_mean(id, ids.iter().copied()).unwrap_or_else(general)));
            }
        }
        Ok(())
    }
}

fn rules_in(markdown: &str) -> Vec<Rule> {
    let mut rules: Vec<Rule> = Vec::new();
    let mut in_fence = false;
    let mut in_rule = false;
    for (index, line) in markdown.lines().enumerate() {
        let is_fence = line.trim_start().starts_with("```") || line.trim_start().starts_with("~~~");
        in_fence ^= is_fence;
        if in_fence || is_fence {
            in_rule = false;
        } else if let Some((id, text)) = bullet(line).filter(|(id, _)| !line.starts_with(' ') || id.contains('.')) {
            rules.push(Rule { id: id.to_owned(), text: text.to_owned(), line: index + 1 });
            in_rule = true;
        } else if let Some(rule) = rules.last_mut().filter(|_| in_rule && continues_a_bullet(line)) {
            rule.text.extend([" ", line.trim()]);
        } else {
            in_rule = false;
        }
    }
    rules
}

/// The id that a bullet starts with, and the text after it.
fn bullet(line: &str) -> Option<(&str, &str)> {
    let item = line.trim_start().strip_prefix(['-', '*', '+'])?.strip_prefix([' ', '\t'])?;
    let (id, text) = item.trim_start().strip_prefix('`')?.split_once('`')?;
    let fits = |character: char| character.is_alphanumeric() || "._-/:+#".contains(character);
    (id.starts_with(char::is_alphanumeric) && id.chars().all(fits)).then(|| (id, text.trim_start_matches(':').trim()))
}

fn continues_a_bullet(line: &str) -> bool {
    !line.trim().is_empty() && !line.starts_with(['-', '*', '+', '#', '|', '>'])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rule_is_a_whole_bullet_outside_any_fence() {
        let text = "# A\n- `a.one` First\n  and more.\n- `x = 1` is code.\n```text\n- `a.no` Quoted.\n```\n* `two`: Second\n\nProse";
        let found: Vec<_> = rules_in(text).into_iter().map(|rule| (rule.id, rule.text, rule.line)).collect();
        assert_eq!(found, [("a.one".into(), "First and more.".into(), 2), ("two".into(), "Second".into(), 8)]);
    }
}
