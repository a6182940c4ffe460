//! All that is known of how programs are built and run. The rows are tried from the top.
//!
//! | in a row | stands for |
//! |---|---|
//! | `a\|b`, as the first word | the first of those tools that is installed |
//! | `{manifest}` | the name of the row's manifest |
//! | `{main}` | each file that looks like the start of a program |
//! | `{javascript}` | each such file in JavaScript, whatever the row's language |
//! | `{root}`, `{module}` | the folder from which such a file is imported, and its name from there |
//! | `{entry}` | each `module:function` that a Python project declares, as a statement |
//! | `{near}`, `{sources}` | the sources in the main file's folder, or anywhere, less tests and other main files |
//! | `{all}` | all sources but tests |
//! | `{includes}` | flags that name the folders with headers |
//! | `{target}` | each target of a Makefile that sounds like a build |
//! | `{anew}` | `-B`, where something that was compiled has been handed in |
//! | `{edition}` | the edition that `Cargo.toml` names |
//! | `{release}` | the release of Java that a manifest asks for |
//! | `{scripts}` | each script that is named like one that runs the program |
//! | `{made}` | each program that the build has made |

#[derive(Debug)]
pub(super) struct Row {
    /// Empty for a tool that serves any.
    pub(super) language: &'static str,
    pub(super) extensions: &'static [&'static str],
    /// What the `#!` line of a source without an extension names.
    pub(super) interpreter: &'static str,
    /// A regular expression that a main file matches.
    pub(super) main: &'static str,
    /// The row applies in each folder that has one of these, and sources. Without any, it is a guess from the sources.
    pub(super) manifests: &'static [&'static str],
    /// What brings its dependencies, for staff to choose. It is never run unasked.
    pub(super) fetch: &'static str,
    /// Each is tried in a fresh copy.
    pub(super) builds: &'static [&'static str],
    /// Each is given a program's path.
    pub(super) commands: &'static [&'static str],
}

const ANY: Row = Row {
    language: "",
    extensions: &[],
    interpreter: "",
    main: "",
    manifests: &[],
    fetch: "",
    builds: &[],
    commands: &["{scripts}", "{made}"],
};

const fn source(language: &'static str, extensions: &'static [&'static str], main: &'static str) -> Row {
    Row { language, extensions, main, commands: &["{made}"], ..ANY }
}

const fn project(of: Row, manifests: &'static [&'static str], fetch: &'static str) -> Row {
    Row { manifests, fetch, commands: ANY.commands, ..of }
}

/// A row that only tells how to fetch.
const fn dependencies(of: Row, manifests: &'static [&'static str], fetch: &'static str) -> Row {
    Row { manifests, fetch, commands: &[], ..of }
}

const C_MAIN: &str = r"(?m)^\s*(int|void|auto)?\s*main\s*\(";
const C: Row = source("C", &["c"], C_MAIN);
const CPP: Row = source("C++", &["cpp", "cc", "cxx", "c++"], C_MAIN);
const CRYSTAL: Row = source("Crystal", &["cr"], "ARGV");
const DART: Row = source("Dart", &["dart"], r"\bmain\s*\(");
const DOTNET: Row = source(".NET", &["cs", "fs"], r"\bMain\s*\(|EntryPoint|\bargs\.Length");
const ELIXIR: Row = source("Elixir", &["exs", "ex"], r"System\.argv|def main");
const GO: Row = source("Go", &["go"], r"(?m)^func main\(");
const HASKELL: Row = source("Haskell", &["hs"], r"(?m)^main\b");
pub(super) const JAVA: Row = source("Java", &["java"], r"\bvoid\s+main\s*\(");
pub(super) const JAVASCRIPT: Row =
    Row { interpreter: "node", ..source("JavaScript", &["js", "mjs", "cjs"], r"\bargv\b|Deno\.args") };
const JVM: Row = Row { extensions: &["java", "kt", "scala"], ..JAVA };
const KOTLIN: Row = source("Kotlin", &["kt"], r"\bfun\s+main\s*\(");
const LUA: Row = Row { interpreter: "lua", ..source("Lua", &["lua"], r"\barg\[|#arg\b") };
const OCAML: Row = source("OCaml", &["ml"], r"Sys\.argv|Arg\.parse");
const PERL: Row = Row { interpreter: "perl", ..source("Perl", &["pl"], r"ARGV") };
const PHP: Row = Row { interpreter: "php", ..source("PHP", &["php"], r"\bargv\b") };
const PYTHON: Row = Row { interpreter: "python", ..source("Python", &["py"], r"__main__|\bargv\b|argparse|fileinput") };
const RUBY: Row = Row { interpreter: "ruby", ..source("Ruby", &["rb"], r"ARG[VF]|\$PROGRAM_NAME|\$0") };
const RUST: Row = source("Rust", &["rs"], r"\bfn main\s*\(");
const SCALA: Row = source("Scala", &["scala"], r"def main|@main|extends App");
const SWIFT: Row = source("Swift", &["swift"], r"CommandLine\.arguments|@main");
pub(super) const TYPESCRIPT: Row = source("TypeScript", &["ts", "mts"], r"\bargv\b|Deno\.args");
const ZIG: Row = source("Zig", &["zig"], r"pub fn main");

const MAVEN_FETCH: &str = "mvn -B -q -DskipTests package dependency:copy-dependencies";
const GRADLE: &[&str] = &["build.gradle", "build.gradle.kts"];

pub(super) const TABLE: &[Row] = &[
    Row { builds: &["./build.sh"], ..project(ANY, &["build.sh"], "") },
    Row { builds: &["cargo build --release --offline"], ..project(RUST, &["Cargo.toml"], "cargo fetch") },
    Row {
        builds: &["make {anew}", "make {anew} {target}"],
        ..project(ANY, &["Makefile", "makefile", "GNUmakefile"], "")
    },
    Row {
        builds: &["cmake -S . -B .build -DCMAKE_BUILD_TYPE=Release && cmake --build .build -j 2"],
        ..project(ANY, &["CMakeLists.txt"], "")
    },
    Row {
        builds: &["meson setup .build --buildtype release && ninja -C .build"],
        ..project(ANY, &["meson.build"], "")
    },
    Row { builds: &["go build -o .build/ ./..."], ..project(GO, &["go.mod"], "go mod download") },
    // Most projects need nothing but the compiler, and Maven can do nothing without its plugins.
    Row {
        builds: &["javac -encoding UTF-8 -d .build {all}", "javac --release {release} -encoding UTF-8 -d .build {all}"],
        ..JAVA
    },
    Row { builds: &["mvn -B -q --offline compile"], ..project(JVM, &["pom.xml"], MAVEN_FETCH) },
    Row {
        builds: &["gradle -q --offline --no-daemon installDist", "gradle -q --offline --no-daemon assemble"],
        ..project(JVM, GRADLE, "gradle -q --no-daemon assemble")
    },
    Row {
        builds: &[
            "dotnet build {manifest} -c Release -o .build --source .",
            // Any other version, and each of these features, needs packages.
            "v=net$(dotnet --version | cut -d. -f1).0 && dotnet build {manifest} -c Release -o .build --source . \
             -p:PublishAot=false -p:PublishSingleFile=false -p:TargetFrameworks=$v -f $v",
        ],
        ..project(DOTNET, &["*.csproj", "*.fsproj"], "dotnet restore")
    },
    Row {
        builds: &["dune build --profile release @install", "dune build --profile release"],
        ..project(OCAML, &["dune-project"], "")
    },
    Row {
        builds: &["cabal build --offline"],
        ..project(HASKELL, &["*.cabal"], "sh -c 'cabal update && cabal build --only-dependencies'")
    },
    Row {
        builds: &["stack install --local-bin-path .build"],
        ..project(HASKELL, &["stack.yaml"], "stack build --only-dependencies")
    },
    Row { builds: &["zig build -Doptimize=ReleaseSafe"], ..project(ZIG, &["build.zig"], "zig build --fetch") },
    Row { builds: &["swift build -c release"], ..project(SWIFT, &["Package.swift"], "swift package resolve") },
    Row { builds: &["mix escript.build"], ..project(ELIXIR, &["mix.exs"], "mix deps.get") },
    Row { builds: &["shards build --release"], ..project(CRYSTAL, &["shard.yml"], "shards install") },
    Row {
        builds: &["dart compile exe {main} -o program", "dart pub get --offline && dart compile exe {main} -o program"],
        ..project(DART, &["pubspec.yaml"], "dart pub get")
    },
    Row { commands: &["{scripts}"], ..ANY },
    Row {
        commands: &[
            "python3|python {main}",
            "env PYTHONPATH={root} python3 -m {module}",
            "env PYTHONPATH=.:src python3 -c {entry}",
        ],
        ..PYTHON
    },
    Row { commands: &["ruby {main}", "ruby -Ilib -I. {main}"], ..RUBY },
    Row { commands: &["lua5.4|lua {main}", "lua5.3|lua {main}", "luajit|lua5.1|lua {main}"], ..LUA },
    Row { commands: &["perl -Ilib -I. {main}"], ..PERL },
    Row { commands: &["php {main}"], ..PHP },
    Row {
        builds: &["composer dump-autoload"],
        commands: &["php {main}"],
        ..project(PHP, &["composer.json"], "composer install --no-dev")
    },
    Row { commands: &["node {main}"], ..JAVASCRIPT },
    Row {
        builds: &["npm run build", "npx --no -- tsc --outDir .build --noEmit false"],
        commands: &["{made}", "node {javascript}", "{scripts}"],
        ..project(TYPESCRIPT, &["package.json"], "npm install --ignore-scripts")
    },
    Row { commands: &["node_modules/.bin/tsx {main}", "tsx|bun|ts-node {main}", "deno run -A {main}"], ..TYPESCRIPT },
    Row {
        builds: &[
            "cc -O2 {includes} -o program {near} -lm",
            "cc -O2 {includes} -o program {sources} -lm",
            "cc -O2 {includes} -o program {main} -lm",
        ],
        ..C
    },
    Row {
        builds: &[
            "c++ -std=c++20 -O2 {includes} -o program {sources}",
            "c++ -std=c++17 -fpermissive -O2 {includes} -o program {near}",
            "c++ -std=c++23 -O2 {includes} -o program {main}",
        ],
        ..CPP
    },
    Row { builds: &["javac -encoding UTF-8 -d .build -sourcepath {root} {main}"], ..JAVA },
    // Cargo will not build without the dependencies of the tests.
    Row { builds: &["rustc -O --edition {edition} -o program {main}"], ..RUST },
    Row { builds: &["go build -o program {near}", "go build -o program {main}"], ..GO },
    Row { builds: &["ghc -O -outputdir .build -i{root}:src:lib -o program {main}"], ..HASKELL },
    Row { builds: &["ocamlopt -o program -I +str -I +unix str.cmxa unix.cmxa $(ocamldep -sort {all})"], ..OCAML },
    Row { builds: &["kotlinc {all} -include-runtime -d program.jar"], ..KOTLIN },
    Row { builds: &["mcs -out:program.exe {all}"], commands: &["mono program.exe"], ..DOTNET },
    Row { builds: &["swiftc -O -o program {all}"], ..SWIFT },
    Row { builds: &["zig build-exe -O ReleaseSafe {main}"], ..ZIG },
    Row { builds: &["crystal build --release -o program {main}"], ..CRYSTAL },
    Row { builds: &["nim c -d:release -o:program {main}"], ..source("Nim", &["nim"], r"isMainModule|paramStr") },
    Row { builds: &["scala-cli --power package --assembly -o program {all}"], ..SCALA },
    Row { commands: &["dart {main}"], ..DART },
    Row { commands: &["elixir {main}"], ..ELIXIR },
    Row { commands: &["julia {main}"], ..source("Julia", &["jl"], r"\bARGS\b") },
    Row { commands: &["racket {main}"], ..source("Racket", &["rkt"], r"command-line") },
    Row { commands: &["sbcl --script {main}"], ..source("Lisp", &["lisp"], r"argv|command-line") },
    Row { commands: &["Rscript {main}"], ..source("R", &["r"], r"commandArgs") },
    Row { commands: &["tclsh {main}"], ..source("Tcl", &["tcl"], r"argv") },
    Row { commands: &["bash|sh {main}"], ..source("shell", &["sh", "bash"], "") },
    dependencies(PYTHON, &["requirements.txt"], "python3 -m pip install --user -r requirements.txt"),
    dependencies(PYTHON, &["pyproject.toml", "setup.py"], "python3 -m pip install --user ."),
    dependencies(RUBY, &["Gemfile"], "bundle install"),
];

impl Row {
    /// The tools that its builds start.
    pub(super) fn tools(&self) -> impl Iterator<Item = &'static str> {
        self.builds.iter().filter_map(|build| build.split(' ').next())
    }
}
