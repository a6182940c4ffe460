//! `harness coverage`.

use std::collections::{BTreeMap, HashSet};
use std::io::{self, Write};

use facit_reports::counted;
use facit_suite::error::{Error, Printable, Result};
use facit_suite::{Case, Rulebook, Suite};

use super::Exit;
use crate::flags::selection::SuiteArgs;
use crate::output;

const EXAMPLES: &str = "\
Examples:
  harness coverage
  harness coverage tests --lang lox

Exit status: 1 if a rule has no case, or a case cites an id that is no rule.";

/// List the rules that no case cites, and the cited ids that are no rule
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// Only this language (may repeat)
    #[arg(long = "lang", value_name = "ID")]
    langs: Vec<String>,
    #[command(flatten)]
    suite: SuiteArgs,
}

/// How one language's cases and rules fit each other. Each gap is a line to show.
struct Coverage<'a> {
    lang: &'a str,
    cases: usize,
    rules: usize,
    uncited: Vec<String>,
    unknown: Vec<String>,
}

pub(crate) fn execute(args: &Args) -> Result<Exit> {
    let config = args.suite.config()?;
    let location = args.suite.location(&config, &args.langs)?;
    let catalog = location.completed(config.catalog()).open_to(&args.langs);
    let suite = Suite::load_with_any_rules(&location, &catalog, args.suite.max_case_file().into())?;
    let mut languages = by_language(&suite, location.is_whole());
    languages.retain(|id, _| args.langs.is_empty() || args.langs.iter().any(|wanted| wanted == id));
    let measured: Vec<_> = languages.iter().filter_map(|(id, cases)| Coverage::of(id, cases, &suite.rules)).collect();
    if measured.is_empty() {
        let help = "a rule is a bullet of a SPEC.md, in the suite's root or a language's folder, that starts with its id \
                    in backticks";
        return Err(Error::new(format!("no selected language in {location} has a SPEC.md")).help(help));
    }
    output::print(|out| measured.iter().try_for_each(|coverage| coverage.write(out)))?;
    Ok(Exit::success_if(measured.iter().all(|it| it.uncited.is_empty() && it.unknown.is_empty())))
}

/// In a suite that `is_whole`, a language with rules counts even if it has no case.
fn by_language(suite: &Suite, is_whole: bool) -> BTreeMap<&str, Vec<&Case>> {
    let specified = suite.rules.specs.iter().filter_map(|spec| spec.lang.as_deref()).filter(|_| is_whole);
    let mut languages: BTreeMap<_, _> = specified.map(|id| (id, Vec::new())).collect();
    for case in &suite.cases {
        languages.entry(&case.lang).or_default().push(case);
    }
    languages
}

impl<'a> Coverage<'a> {
    fn of(lang: &'a str, cases: &[&Case], rulebook: &Rulebook) -> Option<Self> {
        let known = rulebook.ids_of(lang)?;
        let citations = cases.iter().flat_map(|case| case.rules.iter().map(move |id| (id.as_str(), case)));
        let cited: HashSet<_> = citations.clone().map(|(id, _)| id).collect();
        let rules = rulebook.specs_of(lang).flat_map(|spec| spec.rules.iter().map(move |rule| (spec, rule)));
        let uncited = rules.filter(|(_, rule)| !cited.contains(rule.id.as_str()));
        let uncited =
            uncited.map(|(spec, rule)| format!("{} ({}:{})", rule.id, spec.path.display(), rule.line)).collect();
        let unknown =
            citations.filter(|(id, _)| !known.contains(id)).map(|(id, case)| format!("{id} ({})", case.place()));
        Some(Self { lang, cases: cases.len(), rules: known.len(), uncited, unknown: unknown.collect() })
    }

    fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let cited = self.rules.saturating_sub(self.uncited.len());
        let rules = counted(self.rules, "rule");
        writeln!(out, "{}: {cited} of {rules} cited, by {}", self.lang, counted(self.cases, "case"))?;
        for rule in &self.uncited {
            writeln!(out, "  no case cites {}", Printable(rule))?;
        }
        for id in &self.unknown {
            writeln!(out, "  no such rule: {}", Printable(id))?;
        }
        Ok(())
    }
}
