//! `harness report`.

use std::path::{Path, PathBuf};

use facit_reports::Run;
use facit_suite::error::{Error, Result};
use facit_suite::files;

use super::Exit;
use crate::output::OutputArgs;

const EXAMPLES: &str = "\
Examples:
  harness report shard-1.json shard-2.json --report all.html
  harness report new.json --since old.json --report changes.md

The shards of a class are merged, with their marks, by `harness grade --merge`.
Exit status: that which the run itself had, or 2 if the files cannot be read or merged.";

/// Merge saved results, and show them or write reports of them
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// Results that --format json or --report FILE.json wrote: one run, all the shards of one, or several runs
    #[arg(value_name = "RESULTS.json", required = true)]
    results: Vec<PathBuf>,
    /// Say what broke and what was fixed since these results (repeat it for each shard)
    #[arg(long, value_name = "OLD.json")]
    since: Vec<PathBuf>,
    #[command(flatten)]
    output: OutputArgs,
}

pub(crate) fn execute(args: &Args) -> Result<Exit> {
    let output = args.output.open()?;
    let run = merge(&args.results)?;
    let old = if args.since.is_empty() { None } else { Some(merge(&args.since)?) };
    output.publish(&run, old.as_ref())?;
    Ok(Exit::success_if(run.succeeded()))
}

fn merge(paths: &[PathBuf]) -> Result<Run> {
    let parts = paths.iter().map(|path| Ok((path.display().to_string(), read(path)?))).collect::<Result<_>>()?;
    Run::merge(parts).map_err(|cause| Error::new(cause.to_string()))
}

fn read(path: &Path) -> Result<Run> {
    let help = "`harness --report FILE.json` saves the results of a run";
    let bytes = files::read(path).map_err(|error| error.help(help))?;
    let text = files::decode_unicode(path, &bytes)?;
    Run::from_json(text.as_bytes()).map_err(|cause| Error::in_file(path, cause))
}
