//! What the cargo-fuzz targets call. Input may be refused, but must not cause a panic.

use facit_suite::readers::Reader;
use facit_suite::write::CaseText;
use facit_suite::{LoadOptions, Purpose, Wish};
use std::path::{Path, PathBuf};
use std::sync::LazyLock;
use std::time::Duration;

use facit_grade::Gradebook;
use facit_harness::BUILT_IN;
use facit_language::{ErrorKind, MemoryHost, Options, Source};
use facit_reports::{Format, Run, Terminal};
use facit_suite::baseline::Baseline;
use facit_suite::config::Config;
use facit_suite::{Location, MAX_CASE_FILE, Suite};

/// Runs `bytes` in the language `id` as a file on each engine, and types them into a session.
pub fn program(id: &str, bytes: &[u8]) {
    let language = BUILT_IN.iter().find(|language| language.id() == id).expect("a built-in language");
    let source = Source::from_bytes("program", bytes);
    let mut options = Options::default();
    let limits = &mut options.limits;
    limits.time = Some(Duration::from_millis(10));
    limits.output = Some(1 << 16);
    limits.memory = 1 << 22;
    limits.depth = 200;
    let check = |error: facit_language::Diagnostic| assert!(error.kind() != ErrorKind::Crash, "{error}");
    for engine in 0..language.engines().len() {
        options.engine = engine;
        language.run(&source, &options, &mut MemoryHost::new("1\n", options.limits, 0)).unwrap_or_else(check);
    }
    let Some(mut session) = language.session(&options) else { return };
    let mut host = MemoryHost::new("1\n", options.limits, 0);
    source.text().lines().filter_map(|line| session.feed(line, &mut host).err()).for_each(check);
    session.finish(&mut host).unwrap_or_else(check);
}

/// Loads `bytes` as a case file.
pub fn case_file(bytes: &[u8]) {
    load_suite(&folder_with(&[("openj/case.toml", bytes)]));
}

/// Loads `bytes` as the `SPEC.md` of a suite.
pub fn rules(bytes: &[u8]) {
    load_suite(&folder_with(&[("openj/SPEC.md", bytes), ("openj/case.toml", b"source = ''\nrules = ['openj.a']")]));
}

/// Loads `bytes` as `harness.toml`.
pub fn configuration(bytes: &[u8]) {
    let _ =
        Config::load(&folder_with(&[("harness.toml", bytes)]).join("harness.toml"), BUILT_IN).map(|it| it.catalog());
}

/// Loads `bytes` as a baseline.
pub fn baseline(bytes: &[u8]) {
    let _ = Baseline::read(&folder_with(&[("known.txt", bytes)]).join("known.txt"));
}

/// Loads `bytes` as saved results, and writes every report of them.
pub fn results(bytes: &[u8]) {
    let Ok(run) = Run::from_json(bytes) else { return };
    let _ = Terminal::new(true).run(&run, &mut std::io::sink());
    for (_, format) in Format::EXTENSIONS {
        let _ = format.write(&run, &mut std::io::sink());
    }
}

/// Imports `bytes` as a test with comments, and as a turnt test with what follows a NUL as its configuration.
pub fn import(bytes: &[u8]) {
    let (test, turnt) =
        bytes.iter().position(|&byte| byte == 0).map_or((bytes, &b""[..]), |at| (&bytes[..at], &bytes[at + 1..]));
    let folder = folder_with(&[("t/a.lox", test), ("t/a.out", test), ("t/turnt.toml", turnt)]);
    let config = &Config::empty(BUILT_IN);
    let options = LoadOptions { max_file: MAX_CASE_FILE, purpose: Purpose::Import };
    for reader in [Reader::Lox, Reader::Wren, Reader::Files, Reader::Turnt, Reader::Lit] {
        let wish = Wish { paths: &[folder.join("t")], config, reader: Some(reader), lang: Some("lox") };
        let load = |location: Location| Suite::load(&location, &location.completed(config.catalog()), options);
        for case in Location::choose(wish, &[]).and_then(load).unwrap_or_default().cases {
            let text = CaseText::default().case(&case, Path::new("")).to_string();
            assert!(toml::from_str::<toml::Table>(&text).is_ok(), "{text}");
        }
    }
}

/// Opens `bytes` as a gradebook, and writes it again.
pub fn gradebook(bytes: &[u8]) {
    let folder = folder_with(&[("book.csv", bytes)]);
    for column in [None, Some("Lab")] {
        if let Ok(mut gradebook) = Gradebook::open(&folder.join("book.csv"), column) {
            gradebook.fill(&[]);
            gradebook.write(&mut Vec::new()).expect("memory takes any text");
        }
    }
}

fn load_suite(folder: &Path) {
    let location = Location::inside(folder, Vec::new()).expect("a folder");
    let _ = Suite::load(&location, &Config::empty(BUILT_IN).catalog(), MAX_CASE_FILE);
}

/// This process's scratch folder. A target always writes the same names.
fn folder_with(files: &[(&str, &[u8])]) -> PathBuf {
    static FOLDER: LazyLock<tempfile::TempDir> = LazyLock::new(|| tempfile::tempdir().expect("a scratch folder"));
    for (name, bytes) in files {
        let path = FOLDER.path().join(name);
        let made = path.parent().map_or(Ok(()), std::fs::create_dir_all);
        made.and_then(|()| std::fs::write(&path, bytes)).expect("a scratch file");
    }
    FOLDER.path().to_owned()
}
