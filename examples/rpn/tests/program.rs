//! Every case in `tests/program`, as a test of the program. This way needs nothing of `facit-language`.

fn main() -> std::process::ExitCode {
    facit_test::Suite::new("tests/program").command("rpn", env!("CARGO_BIN_EXE_rpn")).run()
}
