//! Tests of a test target. This program plays that part too: each test starts it again, in a folder of its own.

use std::path::Path;
use std::process::{self, ExitCode};
use std::{env, fs};

use facit_language::{Diagnostic, Host, Options, Source};
use facit_test::{Command, Language, Suite};
use libtest_mimic::{Arguments, Trial};
use tempfile::TempDir;

/// Says which target to be.
const ROLE: &str = "FACIT_TEST_ROLE";

fn main() -> ExitCode {
    match &env::args().skip(1).collect::<Vec<_>>()[..] {
        [verb, file] if verb == "echo" => print!("{}", fs::read_to_string(file).unwrap()),
        [verb, file, out] if verb == "compile" => match fs::read_to_string(file).unwrap() {
            source if source.contains('!') => return ExitCode::FAILURE,
            source => fs::write(out, source).unwrap(),
        },
        [verb] if verb == "build" && env::var_os(ROLE).is_some() => {
            fs::write("builds", fs::read_to_string("builds").unwrap_or_default() + "built\n").unwrap();
        }
        _ => return run_target(),
    }
    ExitCode::SUCCESS
}

fn run_target() -> ExitCode {
    let suite = Suite::new("cases");
    match env::var(ROLE).as_deref() {
        Ok("language") => suite.language(&Echo).run(),
        Ok("command") => {
            suite.command("echo", Command::new(env::current_exe().unwrap()).args(["echo"]).name("own")).run()
        }
        Ok("compiler") => {
            let own = || Command::new(env::current_exe().unwrap());
            let compiled = own().args(["echo", "{out}"]).name("own").in_scratch();
            suite.command("echo", compiled.step("compile", own().args(["compile", "{file}", "{out}"]))).run()
        }
        Ok("configured") => suite.run(),
        Ok("unconfigured") => suite.language(&Echo).without_config().run(),
        Ok("twins") => suite.command("echo", "a/cat").command("echo", "b/cat").run(),
        _ => run_tests(),
    }
}

fn run_tests() -> ExitCode {
    macro_rules! trials {
        ($($test:ident),* $(,)?) => { vec![$(Trial::test(stringify!($test), || { $test(); Ok(()) })),*] };
    }
    let trials = trials![
        several_filters_select_what_any_of_them_does,
        the_flags_of_libtest_are_accepted,
        a_command_is_an_implementation,
        the_configuration_gives_implementations_and_settings,
        blessing_changes_only_the_selected_cases,
        an_exact_name_reads_only_its_own_file,
        so_it_does_in_another_format,
        two_commands_need_two_names,
        a_command_may_have_steps,
    ];
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}

/// Prints its source.
struct Echo;

impl Language for Echo {
    fn id(&self) -> &str {
        "echo"
    }

    fn extension(&self) -> &str {
        "txt"
    }

    fn run(&self, source: &Source, _options: &Options, host: &mut dyn Host) -> Result<(), Diagnostic> {
        host.write(source.text())
    }
}

struct Package(TempDir);

impl Package {
    /// The cases `one` and `two` pass, and `three` fails.
    fn new() -> Self {
        let package = Self(TempDir::new().unwrap());
        fs::create_dir(package.0.path().join("cases")).unwrap();
        package.write("cases/one.toml", "source = '1'\nstdout = '1'\n");
        package.write("cases/two.toml", "source = '2'\nstdout = '2'\n");
        package.write("cases/three.toml", "source = '3 '\nstdout = '3'\n");
        package
    }

    fn write(&self, name: impl AsRef<Path>, text: &str) {
        fs::write(self.0.path().join(name), text).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    fn target(&self, role: &str, args: &[&str]) -> process::Command {
        let mut target = process::Command::new(env::current_exe().unwrap());
        target.current_dir(self.0.path()).env(ROLE, role).env_remove("FACIT_BLESS").args(args);
        target
    }
}

#[track_caller]
fn check(target: &mut process::Command, status: i32, texts: &[&str]) {
    let output = target.output().unwrap();
    let printed = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    assert_eq!(output.status.code(), Some(status), "{printed}");
    for text in texts {
        assert!(printed.contains(text), "no {text:?} in:\n{printed}");
    }
}

fn several_filters_select_what_any_of_them_does() {
    let package = Package::new();
    check(&mut package.target("language", &["one", "two"]), 0, &["one::builtin", "two::builtin", "2 passed"]);
    check(&mut package.target("language", &["one"]), 0, &["1 passed", "2 filtered out"]);
    check(&mut package.target("language", &["--exact", "one", "two::builtin"]), 0, &["1 passed"]);
    check(&mut package.target("language", &[]), 101, &["1 failed", "cargo test -- --exact three::builtin"]);
}

fn the_flags_of_libtest_are_accepted() {
    let args = ["--no-capture", "--nocapture", "--test-threads", "1", "--skip", "three", "t", "--color=never", "zero"];
    check(&mut Package::new().target("language", &args), 0, &["2 passed"]);
}

fn a_command_is_an_implementation() {
    check(&mut Package::new().target("command", &[]), 101, &["one::own", "2 passed; 1 failed", "trailing whitespace"]);
}

fn the_configuration_gives_implementations_and_settings() {
    let package = Package::new();
    let program = facit_process::quote_word(env::current_exe().unwrap().to_str().unwrap()).into_owned();
    let implementation =
        format!("build = \"\"\"{program} build\"\"\"\ncommand = \"\"\"{program} echo\"\"\"").replace('\\', "/");
    package
        .write("harness.toml", &format!("compare = 'trim'\n[language.echo]\n[implementation.mine]\n{implementation}"));
    check(&mut package.target("configured", &["--list"]), 0, &["three::mine: test"]);
    assert!(!package.0.path().join("builds").exists());
    check(&mut package.target("configured", &[]), 0, &["3 passed"]);
    assert_eq!(package.read("builds"), "built\n");
    check(&mut package.target("unconfigured", &[]), 101, &["2 passed; 1 failed"]);
    package.write("harness.toml", "\ncompar = 'trim'");
    check(&mut package.target("language", &[]), 2, &["harness.toml:2: unknown key `compar`"]);
}

fn blessing_changes_only_the_selected_cases() {
    let package = Package::new();
    package.write("cases/four.toml", "source = '4' # new\n");
    check(package.target("command", &["four"]).env("FACIT_BLESS", "1"), 0, &["Blessed 1 case", "1 passed"]);
    assert_eq!(package.read("cases/four.toml"), "source = '4' # new\nstdout = \"4\"\n");
    check(package.target("command", &["three"]).env("FACIT_BLESS", "0"), 101, &["1 failed"]);
}

fn an_exact_name_reads_only_its_own_file() {
    let package = Package::new();
    package.write("cases/broken.toml", "source = ");
    check(&mut package.target("language", &["--exact", "one::builtin"]), 0, &["1 passed"]);
    check(&mut package.target("language", &["one"]), 2, &["broken.toml:1: this is not valid TOML"]);
}

fn so_it_does_in_another_format() {
    for table in ["", "[[tests]]\npath = 'cases'\nreader = 'files'"] {
        let package = Package(TempDir::new().unwrap());
        fs::create_dir(package.0.path().join("cases")).unwrap();
        package.write("harness.toml", table);
        for (name, text) in [("a.txt", "1"), ("a.out", "1"), ("b.txt", ""), ("b.exit", "broken")] {
            package.write(format!("cases/{name}"), text);
        }
        check(&mut package.target("language", &["--exact", "a::builtin"]), 0, &["1 passed"]);
        check(&mut package.target("language", &[]), 2, &["b.exit:1: this is no exit status"]);
    }
}

fn two_commands_need_two_names() {
    check(&mut Package::new().target("twins", &[]), 2, &["two implementations are named `cat`"]);
}

fn a_command_may_have_steps() {
    let package = Package::new();
    package.write("cases/three.toml", "source = '!'\nstep = 'compile'\nerror = 'syntax'\ncontrol = '3'\n");
    package.write("cases/four.toml", "source = '!'\nexit = 1\n");
    check(
        &mut package.target("compiler", &[]),
        101,
        &["3 passed; 1 failed", "the step `compile` exited with status 1"],
    );
}
