//! `harness kit`.

use std::path::PathBuf;

use facit_grade::{GradingPlan, Kit};
use facit_reports::counted;
use facit_suite::error::{Error, Printable, Result};
use facit_suite::files;

use super::Exit;
use crate::flags::grading::GradingArgs;
use crate::output;

const EXAMPLES: &str = "\
Example:
  harness kit tests --lang lox --out kit
  cd kit
  harness --cmd \"python3 ../lox.py {file}\"";

/// Write what students get: the visible cases, judged as `grade` will judge them with the same flags
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The folder to write. An earlier kit there is replaced
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    #[command(flatten)]
    grading: GradingArgs,
}

pub(crate) fn execute(args: &Args) -> Result<Exit> {
    let config = args.grading.suite.config()?;
    let plan = GradingPlan::new(args.grading.options(&config)?, &config)?;
    let out = files::resolve(&args.out);
    if plan.options.location.roots().iter().any(|root| out.starts_with(root) || root.starts_with(&out)) {
        return Err(Error::new("overlaps the suite").about(&args.out).help("give --out a folder elsewhere"));
    }
    let kit = Kit::new(&plan)?;
    kit.write(&args.out)?;
    output::print(|out| {
        let hidden = match plan.counted() - kit.cases {
            0 => String::new(),
            count => format!(" and without {}", counted(count, "hidden case")),
        };
        writeln!(out, "Wrote {}, with {}{hidden}", args.out.display(), counted(kit.cases, "case"))?;
        for path in &kit.checker_files {
            writeln!(out, "  students can read this file of a checker: {}", Printable(&path.to_string_lossy()))?;
        }
        Ok(())
    })?;
    Ok(Exit::Success)
}
