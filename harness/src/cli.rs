//! The command line, and the table of subcommands.

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};
use facit_suite::error::{Error, Result};

use crate::arguments;
use crate::commands::{self, Exit};

/// Run golden cases through implementations of a programming language
#[derive(Debug, Parser)]
#[command(name = "harness", version, max_term_width = 120, args_conflicts_with_subcommands = true)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    test: commands::test::Args,
}

/// Each variant's help is the doc comment of its `Args`.
#[derive(Debug, Subcommand)]
#[allow(clippy::large_enum_variant, reason = "one is made in a run")]
enum Command {
    Test(commands::test::Args),
    Run(commands::run::Args),
    Repl(commands::repl::Args),
    Grade(commands::grade::Args),
    Gradescope(commands::gradescope::Args),
    Kit(commands::kit::Args),
    Doctor(commands::doctor::Args),
    Report(commands::report::Args),
    Coverage(commands::coverage::Args),
    Fuzz(commands::fuzz::Args),
    Reduce(commands::reduce::Args),
    Init(commands::init::Args),
    Import(commands::import::Args),
    Export(commands::export::Args),
    Languages(commands::languages::Args),
    Schema(commands::schema::Args),
    Completions(commands::completions::Args),
    Man(commands::man::Args),
}

/// The command line of `run` alone. Setting up every command's flags takes longer than a small program does.
#[derive(Debug, Parser)]
#[command(name = "harness", max_term_width = 120)]
enum JustRun {
    Run(commands::run::Args),
}

impl Command {
    fn from_arguments() -> Result<Self> {
        if std::env::args_os().nth(1).is_some_and(|first| first == "run") {
            let JustRun::Run(args) = JustRun::parse();
            return Ok(Self::Run(args));
        }
        let mut words: Vec<_> = std::env::args_os().collect();
        arguments::check_quotes(&words)?;
        if cfg!(windows) {
            words = arguments::with_wildcards_expanded(words, Cli::command);
        }
        let cli = Cli::parse_from(words);
        check_no_command_was_meant(cli.test.paths())?;
        Ok(cli.command.unwrap_or(Self::Test(cli.test)))
    }

    fn execute(self) -> Result<Exit> {
        match self {
            Self::Test(args) => commands::test::execute(&args),
            Self::Run(args) => commands::run::execute(&args),
            Self::Repl(args) => commands::repl::execute(&args),
            Self::Grade(args) => commands::grade::execute(&args),
            Self::Gradescope(args) => commands::gradescope::execute(&args),
            Self::Kit(args) => commands::kit::execute(&args),
            Self::Doctor(args) => commands::doctor::execute(&args),
            Self::Report(args) => commands::report::execute(&args),
            Self::Coverage(args) => commands::coverage::execute(&args),
            Self::Fuzz(args) => commands::fuzz::execute(&args),
            Self::Reduce(args) => commands::reduce::execute(&args),
            Self::Init(args) => commands::init::execute(&args),
            Self::Import(args) => commands::import::execute(&args),
            Self::Export(args) => commands::export::execute(&args),
            Self::Languages(args) => commands::languages::execute(&args),
            Self::Schema(args) => commands::schema::execute(&args),
            Self::Completions(args) => commands::completions::execute(&args, Cli::command()),
            Self::Man(args) => commands::man::execute(&args, Cli::command()),
        }
    }
}

/// A command that is mistyped, or that follows a flag, arrives as the first path.
fn check_no_command_was_meant(paths: &[PathBuf]) -> Result<()> {
    let Some(word) = paths.first().filter(|path| !path.exists()).and_then(|path| path.to_str()) else { return Ok(()) };
    let cli = Cli::command();
    let names = || cli.get_subcommands().map(clap::Command::get_name);
    if names().any(|name| name == word) {
        let error = Error::new(format!("the command `{word}` stands after a flag"));
        return Err(error.help(format!("write it first, as in `harness {word} --FLAG`")));
    }
    let Some(meant) = facit_language::nearest(word, names()) else { return Ok(()) };
    let error = Error::new(format!("there is no file, folder or command `{word}`"));
    Err(error.help(format!("name a case file or a folder of them, or did you mean `harness {meant}`?")))
}

/// The whole of the `harness` program.
pub fn main() -> ExitCode {
    match Command::from_arguments().and_then(Command::execute) {
        Ok(Exit::Success) => ExitCode::SUCCESS,
        Ok(Exit::Failure) => ExitCode::from(1),
        Err(error) => {
            let _ = writeln!(std::io::stderr(), "{error}");
            ExitCode::from(2)
        }
    }
}
