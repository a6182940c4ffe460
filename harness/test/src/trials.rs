//! A test for each case and implementation.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::sync::{Arc, OnceLock};
use std::{env, slice, thread};

use facit_engine::bless::Blesser;
use facit_engine::execute::{Implementation, Kind};
use facit_engine::judge::Judged;
use facit_engine::settings::{STACK, thread_pool};
use facit_engine::tries;
use facit_process::quoted_for_user as quote;
use facit_reports::{Status, Terminal};
use facit_suite::error::{Printable, Result};
use facit_suite::{Case, files};
use libtest_mimic::{Completion, Failed, Trial};
use rayon::prelude::*;

use crate::arguments::Arguments;
use crate::target::{Loaded, Target};

const BLESS: &str = "FACIT_BLESS";

/// What all tests share.
struct Tests {
    suite: Loaded,
    /// By a command's name, how its build went. It is built by the first test that needs it.
    builds: BTreeMap<Arc<str>, OnceLock<Result<()>>>,
}

pub(crate) fn selected(target: &Target, arguments: &Arguments) -> Result<Vec<Trial>> {
    let is_blessing = env::var_os(BLESS).is_some_and(|value| !value.is_empty() && value != "0");
    let mut tests = Tests::new(target.load(arguments.exact_names(), is_blessing)?);
    if is_blessing && !arguments.libtest.list {
        tests.bless(arguments)?;
        tests = Tests::new(target.load(arguments.exact_names(), is_blessing)?);
    }
    for note in tests.suite.notes.iter().filter(|_| arguments.exact_names().is_empty()) {
        let _ = writeln!(io::stderr(), "note: {}", Printable(note));
    }
    let tests = Arc::new(tests);
    let mut trials = Vec::new();
    for (position, case) in tests.suite.plan.cases.iter().enumerate() {
        for (own, implementation) in tests.suite.plan.implementations_of(case).iter().enumerate() {
            let name = tests.suite.test_name(case, implementation);
            if arguments.hands_over(&name) {
                let tests = Arc::clone(&tests);
                let test = move || on_a_deep_stack(|| tests.test(position, own));
                trials.push(
                    Trial::ignorable_test(name, test)
                        .with_ignored_flag(case.skipped_on(&implementation.name).is_some()),
                );
            }
        }
    }
    Ok(trials)
}

fn on_a_deep_stack(test: impl FnOnce() -> Result<Completion, Failed> + Send) -> Result<Completion, Failed> {
    thread::scope(|scope| {
        let thread = thread::Builder::new().stack_size(STACK).spawn_scoped(scope, test)?;
        thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

impl Tests {
    fn new(suite: Loaded) -> Self {
        let builds = suite.plan.externals().map(|command| (Arc::clone(&command.name), OnceLock::new())).collect();
        Self { suite, builds }
    }

    /// Tests the case at `position` on the implementation that has the place `own` among those of its language.
    fn test(&self, position: usize, own: usize) -> Result<Completion, Failed> {
        // A skipped case is an ignored test, so if it gets here it has been asked for.
        let mut case = Case { skip: None, ..self.suite.plan.cases[position].clone() };
        let all = self.suite.plan.implementations_of(&case);
        case.skip_on.remove(&*all[own].name);
        let judged = if case.judges_output() {
            self.run(&case, slice::from_ref(&all[own]))?.swap_remove(0)
        } else {
            self.run(&case, all)?.swap_remove(own)
        };
        let rerun = |_: &str| format!("cargo test -- --exact {}", quote(&self.suite.test_name(&case, &all[own])));
        let outcome = judged.into_outcome(&case.summary(), rerun);
        match outcome.status {
            Status::Pass => Ok(Completion::Completed),
            Status::Skip | Status::Xfail => Ok(Completion::ignored_with(outcome.message())),
            _ => {
                let mut text = Vec::new();
                Terminal::new(false).failure(&outcome, &self.suite.rules, &mut text)?;
                Err(String::from_utf8_lossy(&text).into())
            }
        }
    }

    fn run(&self, case: &Case, implementations: &[Implementation]) -> Result<Vec<Judged>> {
        for implementation in implementations {
            self.build(implementation)?;
        }
        tries::run_case(case, implementations, &self.suite.settings)
    }

    fn build(&self, implementation: &Implementation) -> Result<()> {
        let Kind::External { command, .. } = &implementation.kind else { return Ok(()) };
        let build = || {
            let _turn = files::lock(&self.suite.lock);
            command.prepare(&self.suite.settings, |_| {})
        };
        self.builds[&command.name].get_or_init(build).clone()
    }

    /// A case has one expectation, so all its languages and implementations run if any of its tests is selected.
    fn bless(&self, arguments: &Arguments) -> Result<()> {
        let Loaded { plan, settings, .. } = &self.suite;
        let is_selected = |case: &Case| {
            plan.implementations_of(case).iter().any(|it| arguments.selects(&self.suite.test_name(case, it)))
        };
        let groups = plan.cases.chunk_by(Case::is_written_with);
        let cases: Vec<_> = groups.filter(|group| group.iter().any(is_selected)).flatten().collect();
        let blesser = Blesser::new(&plan.cases, settings)?;
        let observe = |case: &&Case| {
            let implementations = plan.implementations_of(case);
            blesser.observe(case, implementations, &self.run(case, implementations)?)
        };
        let jobs = arguments.libtest.test_threads.and_then(std::num::NonZeroUsize::new);
        thread_pool(jobs)?.install(|| cases.par_iter().try_for_each(observe))?;
        let _ = writeln!(io::stderr(), "{}", blesser.finish(&mut []));
        Ok(())
    }
}
