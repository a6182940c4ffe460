//! Real toolchains build a submission and get full marks, with no flag but `--build` and `--cmd`. Each submission prints
//! its program.

use std::fs::read_to_string;

use super::{Site, is_root, users};
use crate::support::{Project, Ran, repository};

const IN_C: &str = r#"#include <stdio.h>
int main(int count, char **words) { FILE *file = fopen(words[1], "r"); for (int c; (c = getc(file)) >= 0;) putchar(c); }"#;
const IN_JAVA: &str = "import java.nio.file.*;
public class Main { public static void main(String[] a) throws Exception {
    Files.delete(Files.createTempFile(null, null));
    byte[][] kept = new byte[10][];
    for (int n = 0; n < 3000; n++) kept[n % 10] = new byte[1 << 20];
    Files.copy(Path.of(a[0]), System.out);
} }";
const BOTH: [&str; 2] = ["namespaces", "landlock"];

fn check(isolations: &[&'static str], files: &[(&str, &str)], build: &str, command: &str) {
    for (user, isolation) in users().flat_map(|user| isolations.iter().map(move |it| (user, *it))) {
        let site = class_of_one(user, isolation, files);
        grade(&site, &[], build, command);
    }
}

fn class_of_one(user: Option<u32>, isolation: &'static str, files: &[(&str, &str)]) -> Site {
    let site = Site::new(user, isolation);
    files.iter().for_each(|(name, text)| _ = site.project.write(&format!("class/one/{name}"), text));
    site.project.write("class/one/README", "");
    site.project.write("suite/a.toml", "source = 'på svenska'\nstdout = 'på svenska'\nstderr = ''\ntimeout = 60");
    site
}

#[track_caller]
fn grade(site: &Site, variables: &[&str], build: &str, command: &str) {
    let words = ["./harness", "grade", "../class", "../suite", "--lang", "x", "--out", "../marks"];
    let flags = ["--isolation", site.isolation, "--build", build, "--cmd", command];
    let path = format!("PATH=/usr/bin:/bin:{}", std::env::var("PATH").unwrap());
    let ran = Ran::of(&mut site.start(&[&[&*path], variables, &words, &flags].concat())).exits(0);
    let results = site.project.read("marks/results.json");
    assert!(ran.stdout.contains("100.0%"), "as {:?}: {}\n{results}", site.user, ran.stdout);
}

#[test]
#[ignore = "needs cc and make"]
fn make() {
    let makefile = "main: main.c\n\tcc -fsanitize=address main.c -o built\n\tcp built main\n";
    check(&BOTH, &[("main.c", IN_C), ("Makefile", makefile)], "make", "./main");
    if is_root() {
        let site = class_of_one(None, "user", &[("main.c", IN_C)]);
        grade(&site, &["PATH=/usr/bin:/bin"], "make main", "./main");
    }
}

#[test]
#[ignore = "needs cc, make and cmake"]
fn cmake() {
    let project = "cmake_minimum_required(VERSION 3.10)\nproject(main C)\nadd_executable(main main.c)";
    let build = "sh -c 'cmake -B build && cmake --build build'";
    check(&BOTH, &[("main.c", IN_C), ("CMakeLists.txt", project)], build, "build/main");
}

/// The toolchain is linked into the grader's home, where an ordinary user can reach it too.
#[test]
#[ignore = "needs cargo, and the crates of this repository in its cache"]
fn cargo_with_a_cached_crate() {
    let lock = read_to_string(repository().join("Cargo.lock")).unwrap();
    let version = lock.split("name = \"itoa\"\nversion = ").nth(1).unwrap().split('"').nth(1).unwrap();
    let manifest =
        format!("[package]\nname = 'main'\nedition = '2021'\n[dependencies]\nitoa = '={version}'\n[workspace]");
    let main = r#"fn main() {
        assert_eq!(itoa::Buffer::new().format(1), "1");
        print!("{}", std::fs::read_to_string(std::env::args().nth(1).unwrap()).unwrap())
    }"#;
    let install = r#"set -e; from=${CARGO_HOME:-$HOME/.cargo}; to=$PWD/home; mkdir -p $to/.cargo/bin $to/rust/lib
        root=$(rustc --print sysroot); cp -R $root/bin $to/rust; cp -R $root/lib/*.so* $root/lib/rustlib $to/rust/lib
        cd $from; cp -R --parents registry/*/*/itoa-* registry/index/*/config.json registry/index/*/.cache/it $to/.cargo
        for config in config config.toml; do [ ! -f $config ] || cp $config $to/.cargo; done"#;
    for user in users() {
        let mut site = class_of_one(user, BOTH[0], &[("Cargo.toml", &manifest), ("src/main.rs", main)]);
        site.project.shell(install).exits(0);
        for isolation in BOTH {
            site.isolation = isolation;
            let path = format!("PATH={}:/usr/bin:/bin", site.path("home/rust/bin"));
            grade(&site, &[&path], "cargo build --offline", "target/debug/main");
        }
    }
}

#[test]
#[ignore = "needs go"]
fn go() {
    let main = "package main\nimport \"os\"\nfunc main() { text, _ := os.ReadFile(os.Args[1]); os.Stdout.Write(text) }";
    check(&BOTH, &[("main.go", main), ("go.mod", "module main\ngo 1.18")], "go build -o main", "./main");
}

#[test]
#[ignore = "needs a JDK"]
fn javac() {
    let build = "sh -c 'javac Main.java && jar cfe main.jar Main Main.class'";
    check(&BOTH, &[("Main.java", IN_JAVA)], build, "java -jar main.jar");
}

/// Debian's own repository of plugins stands in for what the grader's Maven has downloaded.
#[test]
#[ignore = "needs a JDK, maven, libmaven-compiler-plugin-java and junit5"]
fn maven() {
    let pom = "<project><modelVersion>4.0.0</modelVersion><groupId>a</groupId><artifactId>main</artifactId>\
               <version>1</version><properties><maven.compiler.source>11</maven.compiler.source>\
               <maven.compiler.target>11</maven.compiler.target></properties></project>";
    let plugins = std::fs::read_dir("/usr/share/maven-repo/org/apache/maven/plugins/maven-compiler-plugin").unwrap();
    let version = plugins.flatten().next().unwrap().file_name();
    let build = format!("mvn --offline org.apache.maven.plugins:maven-compiler-plugin:{}:compile", version.display());
    for user in users() {
        let site = class_of_one(user, BOTH[0], &[("pom.xml", pom), ("src/main/java/Main.java", IN_JAVA)]);
        site.project.shell("mkdir home/.m2 && cp -RL /usr/share/maven-repo home/.m2/repository");
        grade(&site, &[], &build, "java -cp target/classes Main");
    }
}

#[test]
#[ignore = "needs a JDK and gradle"]
fn gradle() {
    let files = [("build.gradle", "apply plugin: 'java'"), ("src/main/java/Main.java", IN_JAVA)];
    check(&BOTH[..1], &files, "gradle --offline --no-daemon classes", "java -cp build/classes/java/main Main");
}

#[test]
#[ignore = "needs node"]
fn node() {
    let main = "require('fs/promises').readFile(process.argv[2]).then(text => process.stdout.write(text))";
    check(&BOTH, &[("main.js", main)], "node --check main.js", "node main.js");
}

#[test]
#[ignore = "needs python3"]
fn python() {
    let helper = "import subprocess\ndef show(path): subprocess.run(['cat', path], check=True)";
    let files = [("main.py", "import sys, helper\nhelper.show(sys.argv[1])"), ("helper.py", helper)];
    check(&BOTH, &files, "python3 -m compileall -q helper.py", "python3 main.py");
}

#[test]
#[ignore = "needs ruby"]
fn ruby() {
    let main = "require 'json'\nprint Thread.new { File.read(ARGV[0]) }.value";
    check(&BOTH, &[("main.rb", main)], "ruby -c main.rb", "ruby main.rb");
}

#[test]
#[ignore = "needs ocamlopt"]
fn ocaml() {
    let main = "let () = print_string (input_line (open_in Sys.argv.(1)))";
    check(&BOTH, &[("main.ml", main)], "ocamlopt main.ml -o main", "./main");
}

#[test]
#[ignore = "needs ghc"]
fn ghc() {
    let main = "import System.Environment\nmain = getArgs >>= readFile . head >>= putStr";
    check(&BOTH, &[("Main.hs", main)], "ghc Main.hs -o main", "./main");
}

#[test]
#[ignore = "needs a JDK"]
fn java_keeps_to_the_limit_on_memory_without_a_sandbox_too() {
    let project = Project::with_sh();
    let greedy = "class Greedy { public static void main(String[] a) { System.out.print(new byte[1 << 29].length); } }";
    project.write("Main.java", IN_JAVA).write("Greedy.java", greedy).write("empty", "");
    project.sh_case("greedy", "java Greedy.java", "stdout = ''");
    project.sh_case("wasteful", "java Main.java empty 2>&1", "stdout = ''");
    let ran = project.json(&["--timeout", "60", "--max-memory", "400"]).stdout_has("--max-memory raises");
    assert_eq!(ran.statuses(), ["fail", "pass"]);
}
