//! The `harness` program.

fn main() -> std::process::ExitCode {
    facit_harness::main()
}
