//! Every case in `tests/cases`, as a test of the library.

fn main() -> std::process::ExitCode {
    facit_test::Suite::new("tests/cases").language(&rpn::Rpn).run()
}
