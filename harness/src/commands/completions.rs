//! `harness completions`.

use clap::Command;
use clap_complete::Shell;
use facit_suite::error::Result;

use super::Exit;
use crate::output;

const EXAMPLES: &str = "\
Examples:
  harness completions bash > ~/.local/share/bash-completion/completions/harness
  harness completions fish > ~/.config/fish/completions/harness.fish";

/// Print a script that completes this program's commands and flags
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The shell that the script is for
    shell: Shell,
}

pub(crate) fn execute(args: &Args, mut program: Command) -> Result<Exit> {
    // The generator panics if it cannot write, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut program, "harness", &mut script);
    output::print(|out| out.write_all(&script))?;
    Ok(Exit::Success)
}
