//! `harness languages`.

use std::io::{self, Write};
use std::path::PathBuf;

use facit_engine::plan::Implementations;
use facit_suite::config::Config;
use facit_suite::error::Result;

use super::Exit;
use crate::languages::BUILT_IN;
use crate::output;

/// List the languages and their implementations, built in and configured
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  harness languages")]
pub(crate) struct Args {
    /// The configuration [default: harness.toml, here or in a folder above]
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
}

pub(crate) fn execute(args: &Args) -> Result<Exit> {
    let config = Config::find(args.config.as_deref(), BUILT_IN)?;
    let catalog = config.catalog();
    let implementations = Implementations::new(&catalog, config.implementation, None);
    let row = |id: &str| {
        let names: Vec<_> = implementations.of(id).into_iter().map(|implementation| implementation.name).collect();
        let name = catalog.built_in(id).map_or(id, |language| language.name());
        let names = if names.is_empty() { "(none)".to_owned() } else { names.join(", ") };
        [id.to_owned(), name.to_owned(), format!(".{}", catalog.extension(id)), names]
    };
    let built_in = catalog.built_ins().iter().map(|language| language.id());
    let ids = built_in.chain(catalog.ids().filter(|id| catalog.built_in(id).is_none()));
    let heading = ["ID", "NAME", "FILES", "IMPLEMENTATIONS"].map(str::to_owned);
    let rows: Vec<_> = [heading].into_iter().chain(ids.map(row)).collect();
    output::print(|out| write_table(&rows, out))?;
    Ok(Exit::Success)
}

fn write_table(rows: &[[String; 4]], out: &mut dyn Write) -> io::Result<()> {
    let [ids, names, files] = [0, 1, 2].map(|at| rows.iter().map(|row| row[at].chars().count()).max().unwrap_or(0));
    for [id, name, file, rest] in rows.iter() {
        writeln!(out, "{id:ids$}  {name:names$}  {file:files$}  {rest}")?;
    }
    Ok(())
}
