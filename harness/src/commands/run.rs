//! `harness run`. People time this command, so it starts no thread and reads neither suite nor configuration.

use std::io;
use std::path::{Path, PathBuf};

use facit_engine::in_process::guarded;
use facit_language::{Diagnostic, Host, Language, Options, Source};
use facit_suite::error::{Error, Result};
use facit_suite::{files, units};

use super::Exit;
use crate::flags::engine::EngineArgs;
use crate::languages::{self, BUILT_IN};
use crate::prompt::TerminalHost;

const EXAMPLES: &str = "\
Examples:
  harness run primes.oj
  harness run sum.txt --lang dunder";

/// Run a program in a built-in language
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The program; - is standard input
    file: PathBuf,
    /// Its language [default: by the file's extension]
    #[arg(long, value_name = "ID")]
    lang: Option<String>,
    /// Print the program's final value too, in a language that has one
    #[arg(long)]
    print_value: bool,
    /// List the code that the program compiles to, and do not run it
    #[arg(long)]
    disassemble: bool,
    #[command(flatten)]
    engine: EngineArgs,
}

pub(crate) fn execute(args: &Args) -> Result<Exit> {
    let language = match &args.lang {
        Some(id) => languages::built_in(id)?,
        None => language_of(&args.file)?,
    };
    let mut options = args.engine.options(language)?;
    options.print_value = args.print_value;
    let source = read(&args.file, options.limits.memory)?;
    let mut host = TerminalHost::new(options.limits, args.engine.seed);
    let outcome = if args.disassemble {
        disassemble(language, &source, &options)?.and_then(|listing| host.write(&listing))
    } else {
        guarded(|| language.run(&source, &options, &mut host))
    };
    Ok(Exit::success_if(host.conclude(outcome)))
}

fn disassemble(language: &dyn Language, source: &Source, options: &Options) -> Result<Result<String, Diagnostic>> {
    let listing = guarded(|| language.disassemble(source, options).transpose()).transpose();
    listing
        .ok_or_else(|| Error::new(format!("{} has no code to list", language.name())).help("leave out --disassemble"))
}

fn language_of(file: &Path) -> Result<&'static dyn Language> {
    let extension = file.extension().unwrap_or_default();
    let found = BUILT_IN.iter().copied().find(|language| extension.eq_ignore_ascii_case(language.extension()));
    found.ok_or_else(|| read_fault(file).unwrap_or_else(|| no_language(file)))
}

/// That a file is missing, or is a folder, is worth more to know than that it has no known extension.
fn read_fault(file: &Path) -> Option<Error> {
    (file != Path::new("-") && (file.is_dir() || !file.exists())).then(|| read(file, usize::MAX).err())?
}

fn no_language(file: &Path) -> Error {
    let known: Vec<_> =
        BUILT_IN.iter().map(|language| format!("{} (.{})", language.id(), language.extension())).collect();
    let name = if file == Path::new("-") { Path::new("standard input") } else { file };
    Error::new(format!("cannot tell the language of {}", name.display()))
        .help(format!("name it with --lang: {}", known.join(", ")))
}

fn read(file: &Path, limit: usize) -> Result<Source> {
    let (name, bytes) = if file == Path::new("-") {
        (Path::new("<stdin>"), files::read_at_most(io::stdin().lock(), 0, limit))
    } else {
        (file, files::read_file_at_most(file, limit))
    };
    let bytes = bytes.map_err(|cause| unreadable(name, &cause))?.ok_or_else(|| {
        let limit = units::as_mebibytes(limit);
        Error::new(format!("{} is larger than {limit} MiB; --max-memory raises the limit", name.display()))
    })?;
    Ok(Source::new(name.to_string_lossy(), &files::decode_text(name, &bytes)?))
}

fn unreadable(file: &Path, cause: &io::Error) -> Error {
    if file.is_dir() {
        let help = "name a program's file; `harness test FOLDER` runs a folder of cases";
        return Error::new(format!("{} is a folder, not a program", file.display())).help(help);
    }
    Error::io("read", file, cause).help("name a program's file, or - for standard input")
}
