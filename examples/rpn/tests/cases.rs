//! Every case in `tests/cases`, as a test of its own.

fn main() -> std::process::ExitCode {
    facit_harness::cargo_test(&[&rpn::Rpn], "tests/cases")
}
