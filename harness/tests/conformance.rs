//! The conformance suite, with a test for each case and engine.

fn main() -> std::process::ExitCode {
    facit_harness::cargo_test(facit_harness::BUILT_IN, "../conformance")
}
