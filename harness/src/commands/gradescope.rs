//! `harness gradescope`.

use std::path::PathBuf;

use facit_grade::{Autograder, GradingPlan};
use facit_suite::error::Result;
use facit_suite::files;
use facit_suite::recipe::Recipe;

use super::Exit;
use crate::flags::grading::GradingArgs;
use crate::flags::recipe::RecipeArgs;
use crate::flags::spelling::Flags;
use crate::output;

const EXAMPLES: &str = "\
Example:
  harness gradescope tests --lang openj --cmd \"python3 main.py {file}\" --out autograder.zip
  harness gradescope tests --lang lox --out autograder.zip --setup \"apt-get install -y ruby\"";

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
    grading: GradingArgs,
}

pub(crate) fn execute(args: &Args) -> Result<Exit> {
    let config = args.grading.suite.config()?;
    let grading = args.grading.for_gradescope(&config);
    let plan = GradingPlan::new(grading.options(&config)?, &config)?;
    let arguments = arguments(&grading, &plan).to_string();
    let autograder = Autograder::new(&plan, &config, &arguments, &args.setup, args.harness.as_deref())?;
    files::replace_with(&args.out, |out| autograder.write(out))?;
    output::print(|out| writeln!(out, "Wrote {}; upload it under Configure Autograder", args.out.display()))?;
    Ok(Exit::Success)
}

/// The flags that make `harness grade` mark there as it would here.
fn arguments(args: &GradingArgs, plan: &GradingPlan) -> Flags {
    // The zip has the configuration. It has no environment to pass on, so every variable is given with its value.
    let given = &plan.options.recipe;
    let recipe = match &args.implementation {
        Some(_) => given.clone(),
        None => Recipe { command: plan.recipe.command.clone(), build: plan.recipe.build.clone(), ..given.clone() },
    };
    Flags::default()
        .with("lang", &args.selection.langs)
        .with("tag", &args.selection.tags)
        .with("filter", &args.selection.filters)
        .with("case", &args.selection.ids)
        .with("impl", &args.implementation)
        .recipe(&recipe, &RecipeArgs::default())
        .with("fetch", &args.fetch)
        .with("time-budget", args.time_budget.map(|time| time.as_secs_f64()))
        .with("max-timeouts", [plan.max_timeouts])
        .with("max-size", [args.max_size])
        .with("max-files", [args.max_files])
        .sandbox(&args.sandbox_flags)
        .settings(&args.settings, args.suite.max_case_file)
        .switch("no-sandbox", args.no_sandbox)
}
