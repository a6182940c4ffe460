//! Runs the commands that the manual shows, each page from top to bottom in an empty folder.
//!
//! | a fenced block tagged | is |
//! |---|---|
//! | `LANGUAGE file=NAME` | saved as that file |
//! | `sh` | one command on each line |
//! | `console` | commands after `$ `, each followed by lines that it must print, in order; `…` stands for any text |
//! | any of these, and `ignore` | passed over, like every other block |
//!
//! A command must exit with 0, unless it ends in a comment with `exits N`. It goes on after a final `\`, `cd` holds for
//! the rest of the page, and `cargo run --` stands for `harness`. Cargo's test commands are left to `.ci/run`.

use std::fs;
use std::path::{Path, PathBuf};

use crate::support::{Project, has_sandbox, repository};

/// Each of these has a test of its own.
const PAGES_WITH_NEEDS: [&str; 7] = [
    "README.md",
    "docs/clusters.md",
    "docs/compilers.md",
    "docs/fuzzing.md",
    "docs/grading.md",
    "docs/sandbox.md",
    "docs/testing.md",
];

#[test]
fn every_page_that_needs_nothing() {
    let pages = pages().into_iter().filter(|page| !PAGES_WITH_NEEDS.contains(&page.as_str()));
    let pages = pages.filter(|page| !needs_a_sandbox(page) || has_sandbox());
    let commands = pages.map(|page| Reader::new(&page).read(&text_of(&page)));
    assert!(commands.sum::<usize>() > 0);
}

#[test]
#[cfg(target_os = "linux")]
#[ignore = "needs python3, ruby, lua5.4 and cc"]
fn readme() {
    follow("README.md", &with_openj_topic("scope", "mkdir examples && cp -R $FACIT/examples/class examples"));
}

#[test]
#[cfg(target_os = "linux")]
fn clusters() {
    follow("docs/clusters.md", "true");
}

#[test]
#[ignore = "needs cc"]
fn compilers() {
    follow("docs/compilers.md", "true");
}

#[test]
#[ignore = "needs python3"]
fn fuzzing() {
    follow("docs/fuzzing.md", "echo 'print(\"not Dunder\")' > main.py");
}

#[test]
#[cfg(target_os = "linux")]
#[ignore = "needs python3, ruby, lua5.4 and cc"]
fn grading() {
    follow("docs/grading.md", "mkdir examples && cp -R $FACIT/examples/class examples && cp -R $FACIT/conformance .");
}

#[test]
#[cfg(target_os = "linux")]
fn sandbox() {
    follow("docs/sandbox.md", "true");
}

#[test]
#[ignore = "needs python3"]
fn testing() {
    let what_the_reader_has = r#"cp $FACIT/examples/class/submissions/correct/*.py . && ln -s /bin/cat clox
        mkdir tests && printf 'source = "1"\nstdout = "1"' > tests/one.toml && harness --lang openj --report main.json"#;
    follow("docs/testing.md", &with_openj_topic("input", what_the_reader_has));
}

#[test]
#[should_panic(expected = "does not print")]
fn a_page_that_shows_the_wrong_output_fails() {
    Reader::new("a page").read("```console\n$ echo one two\none … three\n```\n");
}

#[test]
#[should_panic(expected = "exit status 0")]
fn a_page_whose_command_fails_fails() {
    Reader::new("a page").read("```sh\nfalse # exits 1\nfalse\n```\n");
}

fn pages() -> Vec<String> {
    let names = fs::read_dir(repository().join("docs")).unwrap().map(|entry| entry.unwrap().file_name());
    let docs = names.map(|name| format!("docs/{}", name.display())).filter(|page| page.ends_with(".md"));
    docs.chain(["README.md".into(), "CONTRIBUTING.md".into()]).collect()
}

fn needs_a_sandbox(page: &str) -> bool {
    let text = text_of(page);
    let commands = || text.lines().map(|line| line.trim_start_matches("$ "));
    commands().any(|line| line.starts_with("harness grade ") || line.starts_with("harness doctor"))
}

fn text_of(page: &str) -> String {
    fs::read_to_string(repository().join(page)).unwrap()
}

/// `setup` is a script that fills the folder first. To it, `$FACIT` is the repository.
fn follow(page: &str, setup: &str) {
    if needs_a_sandbox(page) && !has_sandbox() {
        return;
    }
    let mut reader = Reader::new(page);
    reader.project.shell(&format!("set -e\n{}", setup.replace("$FACIT", &quoted(repository())))).exits(0);
    assert!(reader.read(&text_of(page)) > 0, "{page} shows no command");
}

/// Makes one topic the whole suite before `setup`, since a script takes minutes over all of OpenJ's.
fn with_openj_topic(topic: &str, setup: &str) -> String {
    let copies = ["SPEC.md", "openj/SPEC.md", &format!("openj/{topic}.toml")]
        .map(|file| format!("cp $FACIT/conformance/{file} conformance/{file}\n"));
    format!("mkdir -p conformance/openj\n{}{setup}", copies.concat())
}

struct Reader<'a> {
    page: &'a str,
    project: Project,
    here: PathBuf,
    commands: usize,
}

impl<'a> Reader<'a> {
    fn new(page: &'a str) -> Self {
        let project = Project::new();
        Self { page, here: project.root().to_owned(), project, commands: 0 }
    }

    /// Gives the number of commands that it ran.
    fn read(&mut self, text: &str) -> usize {
        let mut lines = text.lines();
        while let Some((indent, tags)) =
            lines.find_map(|line| line.split_once("```").filter(|it| it.0.trim().is_empty()))
        {
            let inside = lines.by_ref().take_while(|line| line.trim() != "```");
            let body: String = inside.flat_map(|line| [line.strip_prefix(indent).unwrap_or(line), "\n"]).collect();
            self.block(&tags.split_whitespace().collect::<Vec<_>>(), &body);
        }
        self.commands
    }

    fn block(&mut self, tags: &[&str], body: &str) {
        let joined = format!("\n{}", body.replace("\\\n", ""));
        match (tags.iter().find_map(|tag| tag.strip_prefix("file=")), tags.first()) {
            _ if tags.contains(&"ignore") => {}
            (Some(name), _) => _ = self.project.write(self.here.join(name).to_str().unwrap(), body),
            (None, Some(&"sh")) => joined.lines().filter(|line| !line.is_empty()).for_each(|line| self.run(line, "")),
            (None, Some(&"console")) => {
                for exchange in joined.split("\n$ ").skip(1) {
                    let (command, shown) = exchange.split_once('\n').unwrap_or((exchange, ""));
                    self.run(command, shown);
                }
            }
            _ => {}
        }
    }

    fn run(&mut self, command: &str, shown: &str) {
        if command.starts_with("cargo test") || command.starts_with("cargo nextest") {
            return;
        }
        println!("{}: {command}", self.page);
        let comment = command.rsplit_once(" # ").and_then(|(_, comment)| comment.split_once("exits "));
        let status = comment.map_or(0, |(_, rest)| rest[..1].parse().unwrap());
        let (here, record) = (quoted(&self.here), quoted(&self.project.path(".here")));
        let line = command.replace("cargo run --", "harness");
        assert!(!line.starts_with("cargo "), "{}: tag the block of `{command}` with `ignore`", self.page);
        let script = format!("exec 2>&1; cd {here}\n{line}\nstatus=$?; pwd > {record}; exit $status");
        let printed = self.project.shell(&script).exits(status).stdout;
        let mut rest = printed.as_str();
        for piece in shown.lines().flat_map(|line| line.split('…')).map(str::trim) {
            let found = rest.split_once(piece);
            rest = found.unwrap_or_else(|| panic!("{}: `{command}` does not print {piece:?}:\n{printed}", self.page)).1;
        }
        (self.here, self.commands) = (self.project.read(".here").trim_end().into(), self.commands + 1);
    }
}

fn quoted(path: &Path) -> String {
    shell_words::quote(path.to_str().unwrap()).into_owned()
}
