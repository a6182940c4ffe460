//! `lang-tester-peer FOLDER JOBS COMMAND` checks that COMMAND echoes each `.txt` file in FOLDER.

use std::process::{Command, ExitCode};
use std::{env, fs};

use lang_tester::LangTester;

fn main() -> ExitCode {
    let Ok([_, folder, jobs, program]) = <[String; 4]>::try_from(Vec::from_iter(env::args())) else {
        eprintln!("usage: lang-tester-peer FOLDER JOBS COMMAND");
        return ExitCode::from(2);
    };
    LangTester::new()
        .use_cmdline_args(false)
        .test_dir(&folder)
        .test_threads(jobs.parse().expect("JOBS is a number"))
        .test_path_filter(|path| path.extension().is_some_and(|extension| extension == "txt"))
        .test_extract(|path| {
            let text = fs::read_to_string(path).expect("a case is readable");
            format!("Run:\n  stdout: {text}")
        })
        .test_cmds(move |path| {
            let mut command = Command::new(&program);
            command.arg(path);
            vec![("Run", command)]
        })
        .run();
    ExitCode::SUCCESS
}
