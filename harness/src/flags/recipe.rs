//! The flags that say how a command is run, besides `--cmd` and `--build`.

use std::env;

use facit_suite::recipe::{Cwd, Recipe, Step};

pub(crate) const COMPILE: &str = "compile";

#[derive(Clone, Debug, Default, clap::Args)]
pub(crate) struct RecipeArgs {
    #[arg(
        long,
        value_name = "COMMAND",
        help = "Run this for each case before the command, as the step `compile`; {out} is a path for what it makes"
    )]
    compile: Option<String>,
    /// A further step, after --compile (may repeat)
    #[arg(long = "step", value_name = "NAME=COMMAND", value_parser = parse_named_command)]
    steps: Vec<(String, String)>,
    /// The command for cases of this mode, such as session (may repeat)
    #[arg(long = "mode", value_name = "NAME=COMMAND", value_parser = parse_named_command)]
    modes: Vec<(String, String)>,
    /// Where a case's commands run [default: implementation]
    #[arg(long, value_name = "FOLDER")]
    cwd: Option<CwdArg>,
    /// Set this variable for commands, or pass yours on (may repeat)
    #[arg(long = "env", value_name = "NAME[=VALUE]", value_parser = parse_variable)]
    variables: Vec<String>,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum CwdArg {
    /// The implementation's folder
    Implementation,
    /// A fresh folder for each case
    Scratch,
    /// The source's folder
    Case,
}

impl RecipeArgs {
    pub(crate) fn recipe(&self, command: Option<&String>, build: Option<&String>) -> Recipe {
        let compile = self.compile.iter().map(|command| (COMPILE.to_owned(), command.clone()));
        let value_of = |variable: &String| match variable.split_once('=') {
            Some((name, value)) => Some((name.to_owned(), value.to_owned())),
            None => Some((variable.clone(), env::var(variable).ok()?)),
        };
        Recipe {
            build: build.cloned(),
            steps: compile.chain(self.steps.clone()).map(|(name, command)| Step { name, command }).collect(),
            command: command.cloned(),
            modes: self.modes.iter().cloned().collect(),
            cwd: self.cwd.map(Cwd::from),
            env: self.variables.iter().filter_map(value_of).collect(),
            normalize: Vec::new(),
        }
    }

    /// Whether a variable is one whose value comes from the caller's environment, and so may be a secret.
    pub(crate) fn passes_on(&self, name: &str) -> bool {
        self.variables.iter().any(|variable| variable == name)
    }

    pub(crate) fn passed_on(&self) -> Vec<String> {
        self.variables.iter().filter(|variable| !variable.contains('=')).cloned().collect()
    }
}

impl From<CwdArg> for Cwd {
    fn from(flag: CwdArg) -> Self {
        match flag {
            CwdArg::Implementation => Self::Implementation,
            CwdArg::Scratch => Self::Scratch,
            CwdArg::Case => Self::Case,
        }
    }
}

fn parse_named_command(text: &str) -> Result<(String, String), String> {
    let (name, command) = text.split_once('=').ok_or("expected a name, = and a command")?;
    Ok((name.to_owned(), command.to_owned()))
}

fn parse_variable(text: &str) -> Result<String, String> {
    let (name, value) = text.split_once('=').unwrap_or((text, ""));
    facit_process::check_variable(name, value)?;
    Ok(text.to_owned())
}
