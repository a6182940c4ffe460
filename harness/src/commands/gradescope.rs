//! `harness gradescope`.

use std::path::PathBuf;

use super::Exit;
use crate::error::Result;
use crate::grade::{Autograder, ExamArgs};
use crate::{files, output};

const EXAMPLES: &str = "\
Example:
  harness gradescope tests --lang openj --cmd 'python3 main.py {file}' --out autograder.zip \\
      --setup 'apt-get update && apt-get install -y python3'";

/// Write a Gradescope autograder that marks as `grade` does with the same flags
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The zip to write
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// A shell command for setup.sh, such as one that installs the students' toolchain (may repeat)
    #[arg(long, value_name = "COMMAND")]
    setup: Vec<String>,
    /// The program to put in the zip, which must run on Gradescope's Ubuntu [default: this one]
    #[arg(long, value_name = "FILE")]
    harness: Option<PathBuf>,
    #[command(flatten)]
    exam: ExamArgs,
}

pub(crate) fn execute(args: &Args) -> Result<Exit> {
    let autograder = Autograder::new(&args.exam, &args.exam.suite.config()?, &args.setup, args.harness.as_deref())?;
    files::replace_with(&args.out, |out| autograder.write(out))?;
    output::print(|out| writeln!(out, "Wrote {}; upload it under Configure Autograder", args.out.display()))?;
    Ok(Exit::Success)
}
