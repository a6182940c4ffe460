//! Faults in cases that show only beside the settings and the implementations of a run.

use std::collections::BTreeSet;

use facit_reports::{Compare, listed};
use facit_suite::error::{Error, Result, choices};
use facit_suite::recipe::Recipe;
use facit_suite::{Case, Mode, RUN};

use crate::judge::as_meant;
use crate::settings::Settings;

/// Fails if an expectation is not what its way of comparing needs, such as a regular expression.
pub fn expectations(case: &Case, settings: &Settings) -> Result<()> {
    let stdout = case.stdout.as_ref().filter(|_| case.checker.is_none());
    let streams = [
        ("stdout", stdout, settings.compare_of(case)),
        ("stderr", case.stderr.as_ref(), settings.stderr_compare_of(case)),
    ];
    for (key, expected, compare) in streams {
        let Some(expected) = expected else { continue };
        if let Err(cause) = compare.check(&as_meant(case, expected, b"", compare)) {
            let file = expected.path().map(|path| format!(" ({})", path.display())).unwrap_or_default();
            return Err(case.blame(key, Error::new(format!("`{key}`{file} {cause}"))));
        }
    }
    Ok(())
}

/// Fails if the case has a mode or a step that none of `recipes` has, which is more likely a slip than a wish to skip.
pub fn names<'a>(case: &Case, recipes: impl Iterator<Item = &'a Recipe> + Clone) -> Result<()> {
    if let Mode::Other(mode) = &case.mode {
        let own = recipes.clone().flat_map(|recipe| recipe.modes.keys()).map(String::as_str);
        let help = "an implementation defines one under `modes`";
        check_name(case, ("mode", mode), own.chain(Mode::STANDARD).collect(), help)?;
    }
    let Some(step) = &case.step else { return Ok(()) };
    if case.mode != Mode::File && step != RUN {
        return Err(case.blame("step", Error::new(format!("the mode `{}` has no step but `{RUN}`", case.mode.name()))));
    }
    let own = recipes.flat_map(|recipe| &recipe.steps).map(|step| step.name.as_str());
    let help = "an implementation defines one under `steps`, or with --compile";
    check_name(case, ("step", step), own.chain([RUN]).collect(), help)
}

fn check_name(case: &Case, (key, name): (&str, &str), known: BTreeSet<&str>, help: &str) -> Result<()> {
    if known.contains(name) {
        return Ok(());
    }
    let help = format!("{}; {help}", choices(name, &format!("{key}s"), known)).replace("?;", "? If not,");
    Err(case.blame(key, Error::new(format!("unknown {key} `{name}`")).help(help)))
}

/// A note on the cases that have a `tolerance` and compare no numbers.
pub fn idle_tolerance<'a>(cases: impl Iterator<Item = &'a Case>, settings: &Settings) -> Option<String> {
    let reads_numbers = |compare| matches!(compare, Compare::Tokens { .. } | Compare::Json { .. });
    let is_idle = |case: &&Case| {
        case.tolerance > 0.0
            && !reads_numbers(settings.compare_of(case))
            && !reads_numbers(settings.stderr_compare_of(case))
    };
    let mut places: Vec<_> = cases.filter(is_idle).map(Case::place).collect();
    places.dedup();
    let advice = "without compare = \"tokens\" or \"json\"";
    (!places.is_empty()).then(|| format!("`tolerance` does nothing {advice}, at {}", listed(&places)))
}
