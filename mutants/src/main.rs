//! Runs the conformance suite on both engines, and stops at the first failure.
//!
//! The harness would give the same verdict, but would have to be compiled again for every mutant. `MUTATED_LANGUAGE`
//! selects the cases of one language, since no others can notice a change to its crate.

mod case;
mod guard;

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{env, fs, thread};

use case::Case;
use facit_language::Language;
use guard::Guard;
use toml::Table;
use walkdir::WalkDir;

const LANGUAGES: &[&dyn Language] =
    &[facit_openj::OPENJ, facit_swesharp::SWESHARP, facit_dunder::DUNDER, facit_cmm::CMM, facit_gameparser::GAMEPARSER];
/// Topics whose cases run long. They come last, because most mutants are caught sooner.
const SLOW_TOPICS: &[&str] = &["programs", "recursion", "large", "garbage", "memory"];
const STACK: usize = 16 << 20;

fn main() -> ExitCode {
    let runner = thread::Builder::new().stack_size(STACK).spawn(run_suite).expect("a thread can be started");
    match runner.join() {
        Ok(Ok(())) => return ExitCode::SUCCESS,
        Ok(Err(failure)) => println!("caught by {failure}"),
        Err(_) => println!("caught by a panic"),
    }
    ExitCode::FAILURE
}

fn run_suite() -> Result<(), String> {
    let only = env::var("MUTATED_LANGUAGE").ok();
    let languages: Vec<_> = LANGUAGES.iter().filter(|it| only.as_ref().is_none_or(|id| id == it.id())).collect();
    let guard = Guard::start();
    for path in case_files(|folder| folder == "portable" || languages.iter().any(|it| it.id() == folder)) {
        let file: Table = fs::read_to_string(&path).expect("a readable file").parse().expect("valid TOML");
        for case in Case::all_in(&file) {
            for language in &languages {
                guard.restart();
                case.check(**language).map_err(|cause| format!("{}/{}: {cause}", path.display(), case.name()))?;
            }
        }
    }
    Ok(())
}

fn case_files(is_wanted: impl Fn(&str) -> bool) -> Vec<PathBuf> {
    let suite = Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name("conformance");
    let entries = WalkDir::new(suite).min_depth(2).max_depth(2).sort_by_file_name().into_iter();
    let mut paths: Vec<_> = entries.map(|entry| entry.expect("a readable folder").into_path()).collect();
    let folder = |path: &Path| Some(path.parent()?.file_name()?.to_str()?.to_owned());
    paths.retain(|path| {
        path.extension().is_some_and(|it| it == "toml") && folder(path).is_some_and(|it| is_wanted(&it))
    });
    paths.sort_by_key(|path| SLOW_TOPICS.iter().position(|topic| path.file_stem().is_some_and(|it| it == *topic)));
    paths
}
