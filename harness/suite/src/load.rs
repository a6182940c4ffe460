//! A whole suite, found and read.

use std::collections::HashSet;

use rayon::prelude::*;

use crate::case::Case;
use crate::catalog::Catalog;
use crate::discover::{self, Entry};
use crate::error::{Error, Result};
use crate::location::Location;
use crate::make::LoadOptions;
use crate::rules::Rulebook;
use crate::{files, parse, slots};

/// Cases in their fixed order: by file, then by place in the file, then by language.
#[derive(Debug, Default)]
pub struct Suite {
    pub cases: Vec<Case>,
    pub rules: Rulebook,
}

impl Suite {
    /// Reads every case at `location`, on all the threads of the current pool.
    pub fn load(location: &Location, catalog: &Catalog, options: impl Into<LoadOptions>) -> Result<Self> {
        let suite = Self::load_with_any_rules(location, catalog, options.into())?;
        suite.rules.check(&suite.cases)?;
        Ok(suite)
    }

    /// Like [`Self::load`], but a case may cite an id that is no rule.
    pub fn load_with_any_rules(location: &Location, catalog: &Catalog, options: LoadOptions) -> Result<Self> {
        let found = discover::files_at(location, catalog)?;
        let mut cases = cases_in(&found.case_files, catalog, options)?;
        if cases.is_empty() {
            let help = "a case is a .toml file with `source` and `stdout`; `harness init` writes an example";
            return Err(Error::new(format!("there are no cases in {location}")).help(help));
        }
        check_ids(&cases)?;
        let rules = Rulebook::read(found.specs)?;
        rules.share_out(&mut cases);
        Ok(Self { cases, rules })
    }
}

fn cases_in(entries: &[Entry], catalog: &Catalog, options: LoadOptions) -> Result<Vec<Case>> {
    let parsed: Vec<_> = entries.par_iter().map(|entry| parse::cases(entry, catalog, options)).collect();
    let mut pieces = Vec::new();
    let mut faults = Vec::new();
    for (entry, cases) in entries.iter().zip(parsed) {
        match cases {
            Ok(cases) => pieces.extend(cases),
            Err(error) => faults.push((entry, error)),
        }
    }
    let cases = slots::concat(pieces);
    if faults.is_empty() {
        return Ok(cases);
    }
    // A `.toml` file that a case names is its program or its data.
    let named: HashSet<_> = cases.iter().flat_map(Case::named_files).map(|path| files::resolve(&path)).collect();
    let is_meant = |entry: &Entry| !named.contains(&files::resolve(&entry.path)) && !entry.is_foreign();
    faults.into_iter().find(|(entry, _)| is_meant(entry)).map_or(Ok(cases), |(_, error)| Err(error))
}

fn check_ids(cases: &[Case]) -> Result<()> {
    let mut by_id: Vec<_> = cases.par_iter().collect();
    by_id.par_sort_by(|a, b| a.id.cmp(&b.id));
    let clash = by_id.par_windows(2).find_first(|pair| pair[0].id == pair[1].id && !pair[0].is_written_with(pair[1]));
    let Some([first, second]) = clash else { return Ok(()) };
    let cause = format!("the id `{}` is taken by the case at {}", second.id, first.place());
    Err(Error::at(&second.file.path, second.line, cause).help("give each case a `name` of its own"))
}
