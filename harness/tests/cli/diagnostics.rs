//! Snapshots of what the built-in languages say about faulty programs.
//!
//! `tests/diagnostics/LANG.txt` holds programs, each between `=== TITLE` and `---`, and then its diagnostic. After a
//! change of wording, `UPDATE_SNAPSHOTS=1 cargo test diagnostics` rewrites the files; read their diff.

use facit_language::{Language, MemoryHost, Options, Source};

use crate::support::repository;

const KINDS: [&str; 8] = ["syntax", "name", "type", "arity", "zero-division", "limit", "index", "input"];

#[test]
fn openj() {
    check(facit_openj::OPENJ, &KINDS);
}

#[test]
fn swesharp() {
    check(facit_swesharp::SWESHARP, &KINDS[..6]);
}

#[test]
fn dunder() {
    check(facit_dunder::DUNDER, &KINDS[..6]);
}

#[test]
fn cmm() {
    check(facit_cmm::CMM, &KINDS);
}

#[test]
fn gameparser() {
    check(facit_gameparser::GAMEPARSER, &KINDS);
}

fn check(language: &dyn Language, kinds: &[&str]) {
    let path = repository().join(format!("harness/tests/diagnostics/{}.txt", language.id()));
    let stored = std::fs::read_to_string(&path).unwrap().replace("\r\n", "\n");
    let snapshots =
        |engine| stored.split("=== ").skip(1).map(move |stored| (stored, snapshot(language, engine, stored)));
    if std::env::var_os("UPDATE_SNAPSHOTS").is_some() {
        return std::fs::write(path, snapshots(0).map(|(_, new)| format!("=== {new}")).collect::<String>()).unwrap();
    }
    for (stored, new) in (0..language.engines().len()).flat_map(snapshots) {
        assert!(stored.trim_end() == new.trim_end(), "{} has\n{stored}but the diagnostic is\n{new}", path.display());
    }
    for kind in kinds {
        assert!(stored.contains(&format!("error[{kind}]")), "{} shows no `{kind}` error", path.display());
    }
}

/// The `stored` title and program, with the diagnostic that `engine` gives now.
fn snapshot(language: &dyn Language, engine: usize, stored: &str) -> String {
    let (head, _) = stored.split_once("---\n").unwrap();
    let (title, program) = head.split_once('\n').unwrap();
    let mut options = Options::default();
    (options.engine, options.limits.depth, options.limits.memory) = (engine, 1000, 16 << 20);
    options.limits.time = Some(std::time::Duration::from_secs(60));
    let source = Source::new(format!("program.{}", language.extension()), program);
    let outcome = language.run(&source, &options, &mut MemoryHost::new("tre\n", options.limits, 0));
    format!("{head}---\n{}\n\n", outcome.expect_err(title))
}
