//! The tools that the `PATH` finds outside the system's folders, and what of them a command may read.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::{env, fs};

use super::view::is_system;
use crate::resolve;

/// A folder in which a toolchain keeps its versions or its packages.
struct Known {
    /// It is admitted if the `PATH` has one of these.
    tools: &'static [&'static str],
    /// What names the folder. It is passed on, or set.
    variable: &'static str,
    /// Where the folder is otherwise, from home.
    usual: &'static str,
    /// What is admitted of it, if not all.
    parts: &'static [&'static str],
}

const fn known(tools: &'static [&'static str], variable: &'static str, usual: &'static str) -> Known {
    Known { tools, variable, usual, parts: &[] }
}

const KNOWN: [Known; 22] = [
    Known { parts: &["bin", "registry", "git", "config.toml", "config"], ..known(&["cargo"], "CARGO_HOME", ".cargo") },
    known(&["cargo", "rustc"], "RUSTUP_HOME", ".rustup"),
    known(&["pyenv", "python3"], "PYENV_ROOT", ".pyenv"),
    known(&["python3"], "VIRTUAL_ENV", ""),
    Known { parts: &["lib"], ..known(&["python3"], "PYTHONUSERBASE", ".local") },
    known(&["conda", "mamba", "micromamba", "python3"], "CONDA_PREFIX", ""),
    known(&["rbenv", "ruby"], "RBENV_ROOT", ".rbenv"),
    known(&["ruby"], "GEM_HOME", ""),
    known(&["asdf"], "ASDF_DATA_DIR", ".asdf"),
    Known { parts: &["versions"], ..known(&["node"], "NVM_DIR", ".nvm") },
    known(&["java"], "JAVA_HOME", ""),
    known(&["mvn"], MAVEN, ".m2/repository"),
    Known { parts: &["modules-2"], ..known(&["gradle", "java"], "GRADLE_RO_DEP_CACHE", ".gradle/caches") },
    known(&["go"], "GOROOT", ""),
    known(&["go"], "GOMODCACHE", "go/pkg/mod"),
    known(&["dotnet"], "DOTNET_ROOT", ""),
    known(&["dotnet"], "NUGET_FALLBACK_PACKAGES", ".nuget/packages"),
    known(&["opam", "ocaml"], "OPAMROOT", ".opam"),
    known(&["ghcup", "ghc"], "", ".ghcup"),
    Known { parts: &["bin", "packages", "store"], ..known(&["cabal"], "", ".cabal") },
    known(&["cabal"], "", ".local/state/cabal/store"),
    known(&["stack"], "", ".stack/programs"),
];

/// Not a variable of Maven's, which has only an option for it.
const MAVEN: &str = "-Dmaven.repo.local";

/// Where the folders of toolchains keep passwords and tokens.
const CREDENTIALS: [&str; 12] = [
    ".condarc",
    ".env",
    ".git",
    ".netrc",
    ".npmrc",
    ".pypirc",
    ".ssh",
    "condarc",
    "credentials",
    "credentials.toml",
    "etc/npmrc",
    "pip.conf",
];

#[derive(Debug, Default)]
pub(super) struct Toolchains {
    /// Canonical, and none inside another.
    pub(super) folders: BTreeSet<PathBuf>,
    /// The paths by which they were found, which may lead through links.
    pub(super) spellings: Vec<PathBuf>,
    /// Credentials and copies of Facit in them.
    pub(super) hidden: Vec<PathBuf>,
    pub(super) variables: Vec<(OsString, OsString)>,
    /// Folders on the `PATH` that hold too much else.
    pub(super) left_out: Vec<PathBuf>,
    home: PathBuf,
    /// The known folders of which only parts are admitted.
    guarded: Vec<PathBuf>,
}

impl Toolchains {
    pub(super) fn get() -> &'static Self {
        static FOUND: OnceLock<Toolchains> = OnceLock::new();
        FOUND.get_or_init(|| {
            let mut found = Self { home: resolve(&env::home_dir().unwrap_or("/".into())), ..Self::default() };
            for known in &KNOWN {
                found.add_known(known);
            }
            let search_path = env::var_os("PATH").unwrap_or_default();
            for folder in env::split_paths(&search_path).filter(|it| it.is_absolute() && it.is_dir()) {
                found.add_from_search_path(&folder);
            }
            found.hide_what_is_no_tool();
            found
        })
    }

    fn add_known(&mut self, Known { tools, variable, usual, parts }: &Known) {
        let named = Some(variable).filter(|it| !it.is_empty()).and_then(env::var_os).map(PathBuf::from);
        let Some(folder) = named.or((!usual.is_empty()).then(|| self.home.join(usual))) else { return };
        let is_used = || tools.iter().any(|tool| !crate::candidates(tool.as_ref(), "/nonexistent".as_ref()).is_empty());
        if !folder.is_absolute() || !folder.is_dir() || !is_used() || !self.may_be_toolchain(&resolve(&folder)) {
            return;
        }
        if parts.is_empty() {
            self.admit(&folder);
        } else {
            self.guarded.push(resolve(&folder));
            parts.iter().map(|part| folder.join(part)).filter(|it| !holds_a_secret(it)).for_each(|it| self.admit(&it));
        }
        match *variable {
            "" => {}
            MAVEN => self.variables.push(("MAVEN_OPTS".into(), format!("{MAVEN}={}", folder.display()).into())),
            _ => self.variables.push((variable.into(), folder.into())),
        }
    }

    fn add_from_search_path(&mut self, folder: &Path) {
        if !self.add_folder_of_programs(folder) {
            return self.left_out.push(folder.to_owned());
        }
        // The system's own links lead into the system, and are thousands.
        let real = resolve(folder);
        if !["/usr/bin", "/usr/sbin", "/bin", "/sbin"].iter().any(|it| real == Path::new(it)) {
            for link in entries(folder).filter(|it| it.is_symlink() && it.is_file() && !it.ends_with("harness")) {
                let program = resolve(&link);
                let its_folder = program.parent().unwrap_or(&program);
                let is_had =
                    self.has(&program) || (its_folder.ends_with("bin") && self.add_folder_of_programs(its_folder));
                if !is_had {
                    self.admit(&program);
                }
                self.spellings.push(link);
            }
        }
    }

    /// With the installation whose `bin` it is. Says whether commands can now run its programs.
    fn add_folder_of_programs(&mut self, folder: &Path) -> bool {
        let real = resolve(folder);
        let is_installation = |prefix: &&Path| {
            let is_common = prefix.ends_with(".local") || self.guarded.iter().any(|it| it == prefix);
            let has_its_parts = ["lib", "lib64", "libexec", "share", "pkg"].iter().any(|it| prefix.join(it).is_dir());
            has_its_parts && !is_common && !prefix.join(".git").exists() && self.may_be_toolchain(prefix)
        };
        if !self.has(&real) {
            let prefix = real.parent().filter(|_| real.ends_with("bin") || real.ends_with("condabin"));
            match prefix.filter(is_installation) {
                Some(prefix) => self.admit(prefix),
                None if self.may_be_toolchain(&real) => self.admit(&real),
                None => return false,
            }
        }
        self.spellings.push(folder.to_owned());
        true
    }

    /// Not if it holds a home, the course that is being graded, or Facit's own source or build.
    fn may_be_toolchain(&self, folder: &Path) -> bool {
        let holds = |path: &Path| path.starts_with(folder);
        let is_a_home = folder.parent().is_some_and(|it| it == Path::new("/home"));
        let is_facit = is_copy_of_facit(folder) || ["harness", "deps"].iter().all(|it| folder.join(it).exists());
        let is_a_course = folder.join("harness.toml").exists() || env::current_dir().is_ok_and(|it| holds(&it));
        !(holds(&self.home) || holds(&resolve(&env::temp_dir())) || is_a_home || is_facit || is_a_course)
    }

    fn has(&self, real: &Path) -> bool {
        is_system(real) || real.ancestors().any(|above| self.folders.contains(above))
    }

    fn admit(&mut self, path: &Path) {
        let Ok(real) = path.canonicalize() else { return };
        self.spellings.push(path.to_owned());
        if !self.has(&real) && !self.home.starts_with(&real) {
            self.folders.retain(|below| !below.starts_with(&real));
            self.folders.insert(real);
        }
    }

    fn hide_what_is_no_tool(&mut self) {
        let own_size = env::current_exe().and_then(fs::metadata).map(|it| it.len()).ok();
        let is_this_program =
            |file: &PathBuf| own_size.is_some() && file.metadata().ok().map(|it| it.len()) == own_size;
        let is_facit = |path: &PathBuf| {
            let is_named_so = path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"facit"));
            is_named_so || is_copy_of_facit(path)
        };
        for folder in &self.folders {
            let named = CREDENTIALS.iter().chain(&["harness", "bin/harness", "share/facit"]).map(|it| folder.join(it));
            self.hidden.extend(named.filter(|path| path.exists() && !path.is_symlink()));
            self.hidden.extend(entries(folder).chain(entries(&folder.join("bin"))).filter(is_this_program));
            // Where Cargo keeps what `cargo install` has built from.
            if folder.ends_with("registry") || folder.ends_with("git") {
                let sources: Vec<_> =
                    ["src", "cache", "db", "checkouts"].iter().flat_map(|it| entries(&folder.join(it))).collect();
                let copies: Vec<_> =
                    sources.iter().flat_map(|it| entries(it)).chain(sources.clone()).filter(is_facit).collect();
                let clones = copies.iter().filter_map(|copy| Some(folder.join("db").join(copy.parent()?.file_name()?)));
                self.hidden.extend(clones.filter(|clone| clone.exists()).chain(copies.clone()));
            }
        }
    }
}

fn is_copy_of_facit(folder: &Path) -> bool {
    folder.join("conformance/SPEC.md").exists()
}

/// Cargo's configuration says where its cache came from, but may hold a token too.
fn holds_a_secret(file: &Path) -> bool {
    fs::read_to_string(file).is_ok_and(|text| ["token", "password", "secret", "@"].iter().any(|it| text.contains(it)))
}

fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path())
}
