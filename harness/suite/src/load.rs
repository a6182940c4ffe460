//! A whole suite, found and read.

use rayon::prelude::*;

use crate::case::Case;
use crate::catalog::Catalog;
use crate::error::{Error, Result};
use crate::location::Location;
use crate::rules::Rulebook;
use crate::{discover, parse, slots};

/// Cases in their fixed order: by file, then by place in the file, then by language.
#[derive(Debug, Default)]
pub struct Suite {
    pub cases: Vec<Case>,
    pub rules: Rulebook,
}

impl Suite {
    /// Reads every case at `location`, on all the threads of the current pool.
    pub fn load(location: &Location, catalog: &Catalog, max_file: usize) -> Result<Self> {
        let suite = Self::load_with_any_rules(location, catalog, max_file)?;
        suite.rules.check(&suite.cases)?;
        Ok(suite)
    }

    /// Like [`Self::load`], but a case may cite an id that is no rule.
    pub fn load_with_any_rules(location: &Location, catalog: &Catalog, max_file: usize) -> Result<Self> {
        let found = discover::files_at(location, catalog)?;
        let parsed: Vec<_> =
            found.case_files.into_par_iter().map(|file| parse::cases(file, catalog, max_file)).collect();
        let pieces = parsed.into_iter().collect::<Result<Vec<_>>>()?.into_par_iter().flatten_iter().collect();
        let mut cases = slots::concat(pieces);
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

fn check_ids(cases: &[Case]) -> Result<()> {
    let mut by_id: Vec<_> = cases.par_iter().collect();
    by_id.par_sort_by(|a, b| a.id.cmp(&b.id));
    let clash = by_id.par_windows(2).find_first(|pair| pair[0].id == pair[1].id && !pair[0].is_written_with(pair[1]));
    let Some([first, second]) = clash else { return Ok(()) };
    let cause = format!("the id `{}` is taken by the case at {}", second.id, first.place());
    Err(Error::at(&second.file.path, second.line, cause).help("give each case a `name` of its own"))
}
