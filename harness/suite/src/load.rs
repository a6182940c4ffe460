//! A whole suite, found and read.

use std::collections::HashSet;

use rayon::prelude::*;

use crate::case::{Case, Format};
use crate::catalog::Catalog;
use crate::discover::{self, Entry};
use crate::error::{Error, Result};
use crate::location::Location;
use crate::make::{LoadOptions, Purpose};
use crate::readers::{self, guess};
use crate::remarks::Remarks;
use crate::rules::Rulebook;
use crate::{files, parse, slots};

/// Cases in their fixed order: by file, then by place in the file, then by language.
#[derive(Debug, Default)]
pub struct Suite {
    pub cases: Vec<Case>,
    pub rules: Rulebook,
    pub remarks: Remarks,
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
        let remarks = Remarks::default();
        let (mut cases, faults) = cases_in(&found.case_files, catalog, options);
        cases.extend(cases_in_other_formats(location, catalog, options, &remarks)?);
        check_faults(faults, &cases, location, options)?;
        if cases.is_empty() {
            return Err(nothing_in(location, options, &remarks));
        }
        check_ids(&cases)?;
        for part in location.parts().iter().filter(|_| location.parts().len() > 1) {
            if part.tests.is_none() && part.path.is_dir() && !discover::has_case_files(&part.path) {
                remarks.add("there are no cases here, and no tests that a reader knows", part.path.display());
            }
        }
        let rules = Rulebook::read(found.specs)?;
        rules.share_out(&mut cases);
        Ok(Self { cases, rules, remarks })
    }
}

type Fault<'a> = (&'a Entry, Error);

fn cases_in<'a>(entries: &'a [Entry], catalog: &Catalog, options: LoadOptions) -> (Vec<Case>, Vec<Fault<'a>>) {
    let parsed: Vec<_> = entries.par_iter().map(|entry| parse::cases(entry, catalog, options)).collect();
    let mut pieces = Vec::new();
    let mut faults = Vec::new();
    for (entry, cases) in entries.iter().zip(parsed) {
        match cases {
            Ok(cases) => pieces.extend(cases),
            Err(error) => faults.push((entry, error)),
        }
    }
    (slots::concat(pieces), faults)
}

fn cases_in_other_formats(
    location: &Location,
    catalog: &Catalog,
    options: LoadOptions,
    remarks: &Remarks,
) -> Result<Vec<Case>> {
    let mut cases = Vec::new();
    for part in location.parts() {
        if let Some(tests) = &part.tests {
            cases.extend(readers::read(tests, part, catalog, options, remarks)?);
        }
    }
    // Parts may overlap.
    if location.tables().count() > 1 {
        let mut seen = HashSet::new();
        cases.retain(|case| seen.insert((case.id.clone(), case.lang.clone(), files::resolve(&case.file.path))));
    }
    Ok(cases)
}

/// Fails for the first `.toml` file that is meant as a case, and could not be read as one.
fn check_faults(faults: Vec<Fault>, cases: &[Case], location: &Location, options: LoadOptions) -> Result<()> {
    const A_FEW: usize = 3;
    if faults.is_empty() {
        return Ok(());
    }
    if cases.is_empty()
        && faults.len() > A_FEW
        && !faults.iter().any(|(entry, _)| discover::looks_like_case(&entry.path))
    {
        return Err(nothing_in(location, options, &Remarks::default()));
    }
    // One that a case names, or that lies among tests in another format, is a program or data.
    let named: HashSet<_> = cases.iter().flat_map(Case::named_files).map(|path| files::resolve(&path)).collect();
    let folders: Vec<_> = location.tables().map(|tests| files::resolve(&tests.path)).collect();
    let is_meant = |entry: &Entry| {
        let path = files::resolve(&entry.path);
        let is_data = folders.iter().any(|folder| path.starts_with(folder)) && !discover::looks_like_case(&path);
        !named.contains(&path) && !is_data && !entry.is_foreign()
    };
    faults.into_iter().find(|(entry, _)| is_meant(entry)).map_or(Ok(()), |(_, error)| Err(error))
}

fn nothing_in(location: &Location, options: LoadOptions, remarks: &Remarks) -> Error {
    const SHOWN: usize = 3;
    let what = if options.purpose == Purpose::Import { "tests to import" } else { "cases" };
    let error = Error::new(format!("there are no {what} in {location}\n{}", remarks.in_full(SHOWN)).trim_end());
    match location.parts().first() {
        Some(part) if part.tests.is_none() => error.help(guess::advice(part)),
        _ => error.help("`include` in a [[tests]] table says which files are programs"),
    }
}

fn check_ids(cases: &[Case]) -> Result<()> {
    let mut by_id: Vec<_> = cases.par_iter().collect();
    by_id.par_sort_by(|a, b| a.id.cmp(&b.id));
    let clash = by_id.par_windows(2).find_first(|pair| pair[0].id == pair[1].id && !pair[0].is_written_with(pair[1]));
    let Some([first, second]) = clash else { return Ok(()) };
    let cause = format!("the id `{}` is taken by the case at {}", second.id, first.place());
    let help = match second.file.format {
        Format::Toml => "give each case a `name` of its own",
        _ => {
            "ids start at a table's `path`, so give the tables one `path` above both, and tell them apart with `include`"
        }
    };
    Err(Error::at(&second.file.path, second.line, cause).help(help))
}
