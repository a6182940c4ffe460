//! Real toolchains, with the default limits, inside the sandbox and outside it. Each implementation prints its program.

use std::path::PathBuf;

use super::Site;
use crate::support::Ran;

/// Toolchains in the home folder can be reached only by its owner, so these run as the current user.
fn check(files: &[(&str, &str)], build: &str, command: &str) {
    let site = Site::new(None);
    files.iter().for_each(|(name, text)| _ = site.project.write(&format!("own/{name}"), text));
    site.project.write("suite/a.toml", "source = 'på svenska'\nstdout = 'på svenska'");
    let mut flags = vec!["../suite", "--lang", "x", "--timeout", "60", "--build", build, "--cmd", command];
    let homes = homes_of_toolchains();
    flags.extend(homes.iter().flat_map(|home| ["--allow-read", home.to_str().unwrap()]));
    for sandbox in [&["--sandbox"][..], &[]] {
        Ran::of(site.project.command(&[&flags, sandbox].concat()).current_dir(site.project.path("own"))).exits(0);
    }
}

fn homes_of_toolchains() -> Vec<PathBuf> {
    let usual = [".cargo", ".rustup", ".pyenv", ".rbenv", ".nvm"].map(|name| std::env::home_dir().unwrap().join(name));
    let named = ["CARGO_HOME", "RUSTUP_HOME"].into_iter().filter_map(std::env::var_os).map(PathBuf::from);
    named.chain(usual).filter(|home| home.exists()).collect()
}

#[test]
#[ignore = "needs cc and make"]
fn c() {
    let main = r#"#include <stdio.h>
int main(int count, char **words) { FILE *file = fopen(words[1], "r"); for (int c; (c = getc(file)) >= 0;) putchar(c); }"#;
    check(&[("main.c", main)], "make main", "./main");
}

#[test]
#[ignore = "needs python3"]
fn python() {
    let helper = "import subprocess\ndef show(path): subprocess.run(['cat', path], check=True)";
    let files = [("main.py", "import sys, helper\nhelper.show(sys.argv[1])"), ("helper.py", helper)];
    check(&files, "python3 -m compileall -q helper.py", "python3 main.py");
}

#[test]
#[ignore = "needs ruby"]
fn ruby() {
    check(
        &[("main.rb", "require 'json'\nprint Thread.new { File.read(ARGV[0]) }.value")],
        "ruby -c main.rb",
        "ruby main.rb",
    );
}

#[test]
#[ignore = "needs a JDK"]
fn java() {
    let main = "import java.nio.file.*;
class Main { public static void main(String[] a) throws Exception { Files.copy(Path.of(a[0]), System.out); } }";
    check(&[("Main.java", main)], "sh -c 'javac Main.java && jar cfe main.jar Main Main.class'", "java -jar main.jar");
}

#[test]
#[ignore = "needs a JDK and python3"]
fn one_that_is_refused_memory_is_told_the_flag() {
    let project = crate::support::Project::with_sh();
    project.sh_case("java", "java -XX:MaxRAM=128g -version", "stdout = ''");
    project.sh_case("python", "python3 -c 'bytearray(2 << 30)'", "stdout = ''");
    project.json(&["--filter", "java", "--timeout", "60"]).exits(1).stdout_has("--max-memory").stdout_has("-Xms");
    project.json(&["--filter", "python", "--timeout", "60"]).exits(1).stdout_has("--max-memory");
    project.sh_case("java", "java -XX:MaxRAM=128g -Xms64m -version", "stdout = ''");
    project.run(&["--filter", "java", "--timeout", "60"]).exits(0);
}

#[test]
#[ignore = "needs node"]
fn node() {
    let main = "require('fs/promises').readFile(process.argv[2]).then(text => process.stdout.write(text))";
    check(&[("main.js", main)], "node --check main.js", "node main.js");
}

#[test]
#[ignore = "needs cargo in a system folder, or installed by rustup"]
fn rust() {
    let manifest = "[package]\nname = 'main'\nedition = '2021'\n[workspace]";
    let main = r#"fn main() { print!("{}", std::fs::read_to_string(std::env::args().nth(1).unwrap()).unwrap()) }"#;
    check(
        &[("Cargo.toml", manifest), ("src/main.rs", main)],
        "cargo build --offline --target-dir out",
        "out/debug/main",
    );
}
