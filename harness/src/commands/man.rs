//! `harness man`.

use std::path::{Path, PathBuf};

use clap::Command;
use clap_mangen::Man;
use facit_suite::error::Result;
use facit_suite::files;

use super::Exit;

/// Write the man pages, one for each command
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  harness man ~/.local/share/man/man1")]
pub(crate) struct Args {
    /// The folder to write them to
    dir: PathBuf,
}

pub(crate) fn execute(args: &Args, program: Command) -> Result<Exit> {
    let mut program = program.disable_help_subcommand(true);
    program.build();
    write_pages(&program, &args.dir)?;
    Ok(Exit::Success)
}

fn write_pages(command: &Command, folder: &Path) -> Result<()> {
    let page = Man::new(command.clone()).source(concat!("Facit ", env!("CARGO_PKG_VERSION")));
    files::replace_with(&folder.join(page.get_filename()), |out| page.render(out))?;
    for it in command.get_subcommands().filter(|it| !it.is_hide_set()) {
        write_pages(it, folder)?;
    }
    Ok(())
}
