//! A suite as a `cargo test` target, for languages that run in the process.

use std::path::Path;
use std::process::ExitCode;

use facit_language::Language;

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
    facit_test::Suite::new(suite).languages(languages).without_config().run()
}
