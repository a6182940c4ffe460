//! The language that the tests' cases are written in: as much of the shell as they use, for systems that have none.
//!
//! The parts of a pipeline run one after another, and there are no jobs, signals or functions.

mod expand;
mod run;
mod syntax;
mod tools;

use std::{env, fs, io, process};

fn main() {
    let words: Vec<String> = env::args().collect();
    let (script, arguments) = match &words[1..] {
        [flag, script] if flag == "-c" => (Ok(script.clone()), &words[..1]),
        [flag, script, rest @ ..] if flag == "-c" => (Ok(script.clone()), rest),
        [path, ..] => (fs::read(path).map(|bytes| String::from_utf8_lossy(&bytes).into_owned()), &words[1..]),
        [] => (io::read_to_string(io::stdin()), &words[..]),
    };
    let script = script.unwrap_or_else(|cause| {
        eprintln!("sh: cannot open {}: {cause}", words[1]);
        process::exit(2);
    });
    process::exit(
        run::Shell::new(arguments.to_vec()).script(&script, &run::Streams::own()).unwrap_or_else(|exit| exit.0),
    );
}
