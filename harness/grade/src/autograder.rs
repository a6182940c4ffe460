//! The zip that makes Gradescope grade as `harness grade` does.

use std::collections::BTreeMap;
use std::env;
use std::io::{self, Cursor, Write};
use std::path::{Path, PathBuf};

use facit_suite::config::Config;
use facit_suite::error::{Error, Result};
use facit_suite::{CONFIG_FILE, files};
use walkdir::WalkDir;
use zip::write::{SimpleFileOptions, ZipWriter};

use crate::plan::{GradingPlan, whole_suite};

const SETUP: &str = include_str!("autograder/setup.sh");
const RUN: &str = include_str!("autograder/run_autograder");

/// The files of the zip, by their names in it.
#[derive(Default)]
pub struct Autograder {
    files: BTreeMap<String, Vec<u8>>,
}

impl Autograder {
    /// `arguments` are the flags for `harness grade`, each after a space.
    /// `setup` are shell commands that install the students' toolchain. `program` is a `harness` for Linux.
    pub fn new(
        plan: &GradingPlan,
        config: &Config,
        arguments: &str,
        setup: &[String],
        program: Option<&Path>,
    ) -> Result<Self> {
        let mut autograder = Self::default();
        let roots = autograder.add_suite(plan, config)?;
        autograder.files.insert(CONFIG_FILE.into(), configuration(config, &roots)?.into());
        autograder.files.insert("setup.sh".into(), SETUP.replace("# TOOLCHAIN", &setup.join("\n")).into());
        autograder.files.insert("run_autograder".into(), RUN.replace(" \"$@\"", arguments).into());
        autograder.files.insert("harness".into(), linux_program(program)?);
        Ok(autograder)
    }

    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
        for (name, contents) in &self.files {
            let mode = if matches!(name.as_str(), "setup.sh" | "run_autograder" | "harness") { 0o755 } else { 0o644 };
            zip.start_file(name, SimpleFileOptions::default().unix_permissions(mode).compression_level(Some(1)))?;
            zip.write_all(contents)?;
        }
        out.write_all(zip.finish()?.get_ref())
    }

    /// Adds the case files and the rules where they keep their ids, and returns the suite's folders in the zip. The
    /// embedded suite has none, since it travels in the program.
    fn add_suite(&mut self, plan: &GradingPlan, config: &Config) -> Result<Vec<String>> {
        let roots = plan.options.location.roots();
        let folders: Vec<_> = (1..).zip(&roots).map(|(number, root)| folder_for(number, root)).collect();
        let cases = whole_suite(&plan.options, config)?.cases;
        let mut paths: Vec<_> =
            cases.iter().filter(|case| !case.file.embedded).map(|case| case.file.path.clone()).collect();
        paths.dedup();
        let everything = roots.iter().flat_map(WalkDir::new).flatten();
        paths.extend(
            everything.filter(|entry| entry.file_name() == facit_suite::SPEC).map(walkdir::DirEntry::into_path),
        );
        for path in paths {
            let name = name_in_zip(&path, &roots, &folders).ok_or_else(|| {
                Error::new("is reached through a link out of the suite").about(&path).help("copy it into the suite")
            })?;
            self.files.insert(name, files::read(&path)?);
        }
        Ok(folders)
    }
}

/// A root keeps its name, which may tell its cases' language.
fn folder_for(number: usize, root: &Path) -> String {
    format!("suite-{number}/{}", root.file_name().unwrap_or("cases".as_ref()).display())
}

fn name_in_zip(path: &Path, roots: &[PathBuf], folders: &[String]) -> Option<String> {
    let absolute = std::path::absolute(path).ok()?;
    absolute.ancestors().skip(1).find_map(|above| {
        let real = above.canonicalize().ok()?;
        let folder = &folders[roots.iter().position(|root| *root == real)?];
        Some(format!("{folder}/{}", absolute.strip_prefix(above).ok()?.to_string_lossy().replace('\\', "/")))
    })
}

/// The staff's own configuration, with the suite where the zip has it.
fn configuration(config: &Config, roots: &[String]) -> Result<String> {
    let text = config.path.as_deref().map(files::read_with_lf).transpose()?.unwrap_or_default();
    let document = text.parse::<toml_edit::DocumentMut>();
    let mut document = document.map_err(|cause| Error::new(format!("cannot copy the configuration: {cause}")))?;
    document.remove("implementation");
    document["suite"] = toml_edit::value(toml_edit::Array::from_iter(roots));
    Ok(document.to_string())
}

fn linux_program(given: Option<&Path>) -> Result<Vec<u8>> {
    const X86_64: [u8; 2] = [0x3e, 0];
    let path = given.map(Path::to_owned).or_else(|| env::current_exe().ok()).unwrap_or_default();
    let program = files::read(&path)?;
    if !program.starts_with(b"\x7fELF") || (given.is_none() && program.get(18..20) != Some(&X86_64)) {
        let error = Error::new("is not a program for Linux on x86-64, which Gradescope runs").about(&path);
        return Err(error.help("give --harness the program from the release's Linux tarball"));
    }
    Ok(program)
}
