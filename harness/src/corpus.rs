//! Reading the programs that `fuzz` mutates.

use std::path::PathBuf;
use std::sync::Arc;

use facit_suite::catalog::Catalog;
use facit_suite::config::Config;
use facit_suite::error::Result;
use facit_suite::readers::Reader;
use facit_suite::selection::Selection;
use facit_suite::{Case, Content, LoadOptions, MAX_CASE_FILE, Purpose, files};

use crate::flags::selection::SuiteArgs;

/// The cases in `lang` at `paths`, or else the bare programs there.
pub(crate) fn load(
    paths: &[PathBuf],
    lang: &str,
    reader: Option<Reader>,
    config: &Config,
) -> Result<(Vec<Case>, Catalog)> {
    let langs = vec![lang.to_owned()];
    let of_suite = || {
        let location = SuiteArgs { paths: paths.to_vec(), reader, ..SuiteArgs::default() }.location(config, &langs)?;
        let catalog = location.completed(config.catalog()).open_to(&langs);
        let options = LoadOptions { max_file: MAX_CASE_FILE, purpose: Purpose::Copy };
        let suite = Selection { langs: langs.clone(), ..Selection::default() }.load(&location, &catalog, options)?;
        Ok((suite.cases, catalog))
    };
    of_suite().or_else(|error| {
        let catalog = config.catalog().open_to(&langs);
        let programs = bare_programs(paths, catalog.resolve(lang)?, catalog.extension(lang))?;
        if programs.is_empty() || reader.is_some() { Err(error) } else { Ok((programs, catalog)) }
    })
}

fn bare_programs(paths: &[PathBuf], lang: Arc<str>, extension: &str) -> Result<Vec<Case>> {
    let mut programs = Vec::new();
    for entry in paths.iter().flat_map(|path| walkdir::WalkDir::new(path).sort_by_file_name()).flatten() {
        let path = entry.path();
        if path.is_file() && path.extension().is_some_and(|own| own == extension) {
            let source = Content::from(files::read_within(path, MAX_CASE_FILE)?);
            programs.push(Case {
                id: path.to_string_lossy().into(),
                lang: Arc::clone(&lang),
                source,
                ..Case::default()
            });
        }
    }
    Ok(programs)
}
