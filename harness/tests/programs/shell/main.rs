//! The language that the tests' cases are written in: as much of the shell as they use, for systems that have none.
//!
//! Under any other name than `sh`, it is the tool of that name. The parts of a pipeline run one after another, and there are no jobs or functions.

mod expand;
mod run;
mod syntax;
mod tools;

use std::path::Path;
use std::{env, fs, io, process};

fn main() {
    let words: Vec<String> = env::args().collect();
    let name = Path::new(&words[0]).file_stem().unwrap_or_default().display().to_string();
    let (script, arguments) = match &words[1..] {
        _ if !name.eq_ignore_ascii_case("sh") => (Ok(format!("{name} \"$@\"")), &words[..]),
        [flag, path] if flag == "-n" => {
            process::exit(if fs::read_to_string(path).is_ok_and(|it| syntax::parse(&it).is_some()) { 0 } else { 2 })
        }
        [flag, script] if flag == "-c" => (Ok(script.clone()), &words[..1]),
        [flag, script, rest @ ..] if flag == "-c" => (Ok(script.clone()), rest),
        [path, ..] => (fs::read(path).map(|bytes| String::from_utf8_lossy(&bytes).into_owned()), &words[1..]),
        [] => (io::read_to_string(io::stdin()), std::slice::from_ref(&name)),
    };
    let script = script.unwrap_or_else(|cause| {
        eprintln!("sh: cannot open {}: {cause}", words[1]);
        process::exit(2);
    });
    process::exit(
        run::Shell::new(arguments.to_vec()).script(&script, &run::Streams::own()).unwrap_or_else(|exit| exit.0),
    );
}
