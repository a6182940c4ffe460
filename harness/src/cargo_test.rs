//! A suite as a `cargo test` target, with a test for each case and engine.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::Arc;
use std::{io, slice, thread};

use facit_language::Language;
use facit_reports::{Rule, Status, Terminal};
use libtest_mimic::{Arguments, Completion, Failed, Trial};
use shell_words::quote;

use crate::catalog::Catalog;
use crate::error::{Error, Result};
use crate::execute::Implementation;
use crate::judge;
use crate::settings::{STACK, Settings};
use crate::suite::{Case, Location, MAX_CASE_FILE, Suite};

/// Runs the cases in the folder `suite` on every engine of `languages`, as the whole of a test target.
///
/// Each case and engine is a test of its own, named like `loops::counts-down::vm`, so the filters of `cargo test` and
/// `cargo nextest` work. Both start a test in its package's folder, and a relative `suite` holds from there. Declare
/// the target with `harness = false`:
///
/// ```ignore
/// fn main() -> std::process::ExitCode {
///     facit_harness::cargo_test(&[&my_language::MyLanguage], "tests/cases")
/// }
/// ```
pub fn cargo_test(languages: &[&'static dyn Language], suite: impl AsRef<Path>) -> ExitCode {
    let arguments = Arguments::from_args();
    match trials(&Catalog::of(languages).with_sole_fallback(), suite.as_ref(), &arguments) {
        Ok(trials) => libtest_mimic::run(&arguments, trials).exit_code(),
        Err(error) => {
            let _ = writeln!(io::stderr(), "{error}");
            ExitCode::from(2)
        }
    }
}

/// What the tests of one case share.
struct Subject {
    case: Case,
    engines: Vec<Implementation>,
    rules: Arc<[Rule]>,
}

fn trials(catalog: &Catalog, root: &Path, arguments: &Arguments) -> Result<Vec<Trial>> {
    // nextest starts a process for each test, so reading the whole suite in each would take the square of the time.
    let exact = arguments.filter.as_deref().filter(|_| arguments.exact);
    let location = Location::inside(root, exact.map(|name| files_for(name, root)).unwrap_or_default())?;
    let suite = on_few_threads(exact.is_some(), || Suite::load(&location, catalog, MAX_CASE_FILE))?;
    let rules: Arc<[Rule]> = suite.rules.summaries(|_| true).into();
    let only_language = catalog.built_ins().len() == 1;
    let subjects = suite.cases.into_iter().map(|case| {
        let engines = catalog.built_in(&case.lang).into_iter().flat_map(Implementation::all_of).collect();
        Arc::new(Subject { case, engines, rules: Arc::clone(&rules) })
    });
    let of_case = |it: Arc<Subject>| (0..it.engines.len()).map(move |engine| trial(&it, engine, only_language));
    Ok(subjects.flat_map(of_case).collect())
}

/// A thread for each core is not worth starting for one file.
fn on_few_threads<T: Send>(is_small: bool, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(usize::from(is_small)).build();
    pool.map_err(|cause| Error::new(format!("cannot start a thread: {cause}")))?.install(work)
}

/// The files that the test `name` can come from: those whose path it starts with.
fn files_for(name: &str, root: &Path) -> Vec<PathBuf> {
    let paths = name.match_indices("::").map(|(end, _)| root.join(format!("{}.toml", name[..end].replace("::", "/"))));
    paths.filter(|path| path.is_file()).collect()
}

fn trial(subject: &Arc<Subject>, engine: usize, only_language: bool) -> Trial {
    let case = &subject.case;
    let is_implied = only_language || case.id.split('/').next() == Some(&case.lang);
    let parts = case.id.split('/').chain((!is_implied).then_some(&*case.lang)).chain([&*subject.engines[engine].name]);
    let name = parts.collect::<Vec<_>>().join("::");
    let (subject, is_skipped) = (Arc::clone(subject), case.skip.is_some());
    let rerun = format!("cargo test -- --exact {}", quote(&name));
    Trial::ignorable_test(name, move || on_a_deep_stack(|| subject.test(engine, rerun))).with_ignored_flag(is_skipped)
}

fn on_a_deep_stack(test: impl FnOnce() -> Result<Completion, Failed> + Send) -> Result<Completion, Failed> {
    thread::scope(|scope| {
        let thread = thread::Builder::new().stack_size(STACK).spawn_scoped(scope, test)?;
        thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

impl Subject {
    fn test(&self, engine: usize, rerun: String) -> Result<Completion, Failed> {
        // A skipped case is an ignored test, so if it gets here it has been asked for.
        let case = Case { skip: None, ..self.case.clone() };
        let (engines, own) = match case.stdout {
            Some(_) => (slice::from_ref(&self.engines[engine]), 0),
            None => (&self.engines[..], engine),
        };
        let judged = judge::run_case(&case, engines, &Settings::default())?.swap_remove(own);
        let outcome = judged.into_outcome(&case.summary(), |_| rerun);
        match outcome.status {
            Status::Pass => Ok(Completion::Completed),
            Status::Skip => Ok(Completion::ignored_with(outcome.message())),
            _ => {
                let mut text = Vec::new();
                Terminal::new(false).failure(&outcome, &self.rules, &mut text)?;
                Err(String::from_utf8_lossy(&text).into())
            }
        }
    }
}
