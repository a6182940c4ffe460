//! The cache that a submission's `fetch` fills, and that its build and its cases then use.

use std::path::Path;
use std::{env, fs, io};

use facit_process::Variables;

/// It lies in the submission's own folder, where every isolation lets a build write, and which goes with it.
pub(crate) const CACHE: &str = ".facit-cache";

/// The variables that tell tools where to keep packages, and each one's folder in the cache.
const PLACES: [(&str, &str); 12] = [
    ("CABAL_DIR", "cabal"),
    ("CARGO_HOME", "cargo"),
    ("COMPOSER_HOME", "composer"),
    ("GEM_HOME", "gems"),
    ("GOMODCACHE", "go"),
    ("GRADLE_USER_HOME", "gradle"),
    ("NUGET_PACKAGES", "nuget"),
    ("PUB_CACHE", "pub"),
    ("PYTHONUSERBASE", "python"),
    ("STACK_ROOT", "stack"),
    ("XDG_CACHE_HOME", "cache"),
    ("npm_config_cache", "npm"),
];

/// How this machine reaches the network.
const ROUTES: [&str; 14] = [
    "CARGO_HTTP_CAINFO",
    "GOPROXY",
    "HTTPS_PROXY",
    "HTTP_PROXY",
    "NODE_EXTRA_CA_CERTS",
    "NO_PROXY",
    "PIP_CERT",
    "PIP_INDEX_URL",
    "REQUESTS_CA_BUNDLE",
    "SSL_CERT_DIR",
    "SSL_CERT_FILE",
    "http_proxy",
    "https_proxy",
    "no_proxy",
];

/// Makes an empty cache in `folder`, and gives the variables that lead to it.
pub(crate) fn make_cache(folder: &Path, is_confined: bool) -> io::Result<Variables> {
    let cache = folder.join(CACHE);
    if fs::remove_file(&cache).is_err() {
        let _ = fs::remove_dir_all(&cache);
    }
    fs::create_dir(&cache)?;
    let place = |name: &str| cache.join(name).to_string_lossy().into_owned();
    let mut variables = Variables::from(PLACES.map(|(variable, name)| (variable.to_owned(), place(name))));
    variables.insert("MAVEN_OPTS".into(), format!("-Dmaven.repo.local={}", place("maven")));
    // Debian's pip asks for this even where it installs for one user.
    variables.insert("PIP_BREAK_SYSTEM_PACKAGES".into(), "1".into());
    // Without the sandbox, toolchains are found through the real one.
    if is_confined {
        variables.insert("HOME".into(), cache.to_string_lossy().into_owned());
    }
    Ok(variables)
}

/// For `fetch` alone. It may run the student's code, so an address with a password in it is not passed on.
pub(crate) fn routes() -> Variables {
    let value_of = |name: &str| Some((name.to_owned(), env::var(name).ok().filter(|value| !value.contains('@'))?));
    ROUTES.into_iter().filter_map(value_of).collect()
}
