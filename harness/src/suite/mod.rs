//! Finding and reading cases.

mod case;
mod discover;
mod keys;
mod location;
mod parse;
mod rules;

use std::collections::HashMap;
use std::path::PathBuf;

use rayon::prelude::*;

pub(crate) use case::{Case, CaseFile, Compare, Mode};
pub(crate) use location::Location;
pub(crate) use rules::Rulebook;

use crate::catalog::Catalog;
use crate::error::{Error, Result};

/// The largest case file, unless a flag says otherwise.
pub(crate) const MAX_CASE_FILE: usize = 64 * crate::units::MIB;

/// Cases in their fixed order: by file, then by place in the file, then by language.
#[derive(Debug, Default)]
pub(crate) struct Suite {
    /// The folders at which ids start; none for the embedded suite.
    pub(crate) roots: Vec<PathBuf>,
    pub(crate) cases: Vec<Case>,
    pub(crate) rules: Rulebook,
}

impl Suite {
    /// Reads every case at `location`, on all the threads of the current pool.
    pub(crate) fn load(location: &Location, catalog: &Catalog, max_file: usize) -> Result<Self> {
        let suite = Self::load_with_any_rules(location, catalog, max_file)?;
        suite.rules.check(&suite.cases)?;
        Ok(suite)
    }

    /// Like [`Self::load`], but a case may cite an id that is no rule.
    pub(crate) fn load_with_any_rules(location: &Location, catalog: &Catalog, max_file: usize) -> Result<Self> {
        let found = discover::files_at(location, catalog)?;
        let parsed: Vec<_> =
            found.case_files.into_par_iter().map(|file| parse::cases(file, catalog, max_file)).collect();
        let mut cases = Vec::with_capacity(parsed.iter().flatten().flatten().map(Vec::len).sum());
        for pieces in parsed {
            pieces?.into_iter().for_each(|piece| cases.extend(piece));
        }
        if cases.is_empty() {
            let help = "a case is a .toml file with `source` and `stdout`; `harness init` writes an example";
            return Err(Error::new(format!("there are no cases in {location}")).help(help));
        }
        check_ids(&cases)?;
        let rules = Rulebook::read(found.specs)?;
        rules.share_out(&mut cases);
        Ok(Self { roots: location.roots(), cases, rules })
    }
}

fn check_ids(cases: &[Case]) -> Result<()> {
    let mut seen = HashMap::with_capacity(cases.len());
    for case in cases {
        if let Some(first) = seen.insert(case.id.as_str(), case).filter(|first| !first.is_written_with(case)) {
            let cause = format!("the id `{}` is taken by the case at {}", case.id, first.place());
            return Err(Error::at(&case.file.path, case.line, cause).help("give each case a `name` of its own"));
        }
    }
    Ok(())
}
