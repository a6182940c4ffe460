//! The folder that `--out` names.

use std::collections::HashSet;
use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};

use facit_reports::class::{self, Assignment, Findings, Grade, Marked, Student};
use facit_suite::digest::Digest;
use facit_suite::error::{Error, Result};
use facit_suite::files;
use serde::Deserialize;

use crate::editable::Editable;
use crate::gradebook::{Filled, Gradebook};
use crate::intake::{Submission, first_free, portable};
use crate::plan::GradingPlan;
use crate::sources::Sources;
use crate::store::MarkStore;

pub(super) const RESULTS: &str = "results.json";
const GRADES: &str = "grades.csv";
const GRADEBOOK: &str = "gradebook.csv";
const STAFF_PAGE: &str = "index.html";
const STUDENTS: &str = "students";
/// Holds the journals, the lock and the list of pages.
const STATE: &str = ".facit";

pub struct OutFolder {
    folder: PathBuf,
    /// Keeps a second run out for as long as it is open.
    _lock: File,
    sources: Sources,
}

/// What has been written.
pub struct Published {
    pub findings: Findings,
    pub filled: Option<Filled>,
    /// The copies that were made of files which somebody had edited.
    pub copies: Vec<PathBuf>,
}

impl OutFolder {
    pub fn open(folder: &Path) -> Result<Self> {
        let state = folder.join(STATE);
        let cannot = |cause| Error::io("write in", folder, &cause).help("give --out a folder that you may write to");
        let lock = fs::create_dir_all(&state).and_then(|()| File::create(state.join("lock"))).map_err(cannot)?;
        // A cluster's file system may have no locks, which is no reason not to grade.
        if let Err(TryLockError::WouldBlock) = lock.try_lock() {
            let error = Error::new("is in use by another `harness grade`").about(folder);
            return Err(error.help("wait for it to end, or give each run and each shard an --out of its own"));
        }
        let sources = Sources::new(folder, &state);
        sources.tidy();
        Ok(Self { folder: folder.to_owned(), _lock: lock, sources })
    }

    /// Makes `sources/NAME` one of the things to publish.
    pub fn keep_source(&self, submission: &Submission, plan: &GradingPlan) -> Result<()> {
        self.sources.unpack(submission, plan)
    }

    pub fn results(&self) -> PathBuf {
        self.folder.join(RESULTS)
    }

    pub fn gradebook(&self) -> PathBuf {
        self.folder.join(GRADEBOOK)
    }

    /// What was written, for people.
    pub fn contents(&self) -> String {
        let [grades, page, students] = [GRADES, STAFF_PAGE, STUDENTS].map(|name| self.folder.join(name));
        format!(
            "{}, {} for staff, and a page for each student in {}",
            grades.display(),
            page.display(),
            students.display()
        )
    }

    pub(super) fn journal_of(&self, student: &Student) -> PathBuf {
        self.folder.join(STATE).join(Digest::of(&student.name))
    }

    /// Writes every file of a class, and Gradescope's results to `gradescope`, where the class is of one.
    pub fn publish(
        &self,
        assignment: &Assignment,
        store: &MarkStore,
        mut gradebook: Option<Gradebook>,
        gradescope: Option<&Path>,
    ) -> Result<Published> {
        let (findings, pages) = self.write_pages(assignment, store, gradescope)?;
        self.remove_other_pages(&pages)?;
        self.sources.publish(pages.iter().filter_map(|page| page.strip_suffix(".html")).zip(findings.grades()))?;

        let table = in_memory(|out| class::write_csv(findings.grades(), out))?;
        let mut copies = Vec::from_iter(self.editable(GRADES).replace(Some(&table), || self.table_of_version_1())?);
        // One that is not filled in again would show the marks of an earlier run.
        let filled = gradebook.as_mut().map(|gradebook| gradebook.fill(findings.grades()));
        let sheet = gradebook.map(|gradebook| in_memory(|out| gradebook.write(out))).transpose()?;
        copies.extend(self.editable(GRADEBOOK).replace(sheet.as_deref(), || None)?);

        files::replace_with(&self.results(), |out| class::write_results(assignment, placed(store, assignment), out))?;
        files::replace_with(&self.folder.join(STAFF_PAGE), |out| class::write_staff_page(assignment, &findings, out))?;
        Ok(Published { findings, filled, copies })
    }

    /// Gives what was learnt of the class, and the name of each page.
    fn write_pages(
        &self,
        assignment: &Assignment,
        store: &MarkStore,
        gradescope: Option<&Path>,
    ) -> Result<(Findings, Vec<String>)> {
        let mut findings = Findings::default();
        let mut taken = HashSet::new();
        let mut pages = Vec::new();
        for marked in store.read() {
            let mut marked = marked.map_err(|cause| Error::new(format!("cannot read a scratch file: {cause}")))?;
            marked.run.suite = assignment.run.suite.clone();
            marked.run.rules = assignment.run.rules.clone();
            // Two names may differ only in case, which macOS and Windows ignore.
            let page =
                first_free(&portable(&marked.grade.student.name), |stem| taken.insert(stem.to_lowercase())) + ".html";
            files::replace_with(&self.folder.join(STUDENTS).join(&page), |out| marked.write_page(out))?;
            if let Some(path) = gradescope {
                files::replace_with(path, |out| class::write_gradescope(&marked, out))?;
            }
            findings.add(&marked, format!("{STUDENTS}/{page}"));
            pages.push(page);
        }
        Ok((findings, pages))
    }

    fn editable(&self, name: &str) -> Editable {
        Editable::new(&self.folder, &self.folder.join(STATE), name)
    }

    /// The `grades.csv` that format version 1 would have written beside the results that are there.
    fn table_of_version_1(&self) -> Option<Vec<u8>> {
        #[derive(Deserialize)]
        struct Stored {
            grades: Vec<Grade>,
        }
        let Stored { grades } = serde_json::from_reader(io::BufReader::new(File::open(self.results()).ok()?)).ok()?;
        in_memory(|out| class::write_csv_of_version_1(&grades, out)).ok()
    }

    /// Removes the pages that an earlier run wrote for submissions that are gone, and nothing else.
    fn remove_other_pages(&self, pages: &[String]) -> Result<()> {
        let list = self.folder.join(STATE).join("pages");
        let current: HashSet<_> = pages.iter().map(String::as_str).collect();
        for page in fs::read_to_string(&list).unwrap_or_default().lines().filter(|page| !current.contains(page)) {
            let _ = fs::remove_file(self.folder.join(STUDENTS).join(Path::new(page).file_name().unwrap_or_default()));
        }
        files::replace(&list, pages.join("\n"))
    }
}

fn in_memory(write: impl FnOnce(&mut dyn io::Write) -> io::Result<()>) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    write(&mut bytes).map_err(|cause| Error::new(format!("cannot make a table: {cause}")))?;
    Ok(bytes)
}

/// Gives the results of a shard their submission's place in the whole class, by which `harness report` merges them.
fn placed(store: &MarkStore, assignment: &Assignment) -> impl Iterator<Item = io::Result<Marked>> {
    store.read().zip(facit_engine::shard::positions(assignment.run.shard, usize::MAX)).map(|(marked, position)| {
        let mut marked = marked?;
        for outcome in &mut marked.run.results {
            outcome.position = position;
        }
        Ok(marked)
    })
}
