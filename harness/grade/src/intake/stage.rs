//! Lays a submission out in a scratch folder as its commands expect to find it.

use std::path::{Path, PathBuf};
use std::{fs, io};

use jiff::Timestamp;
use walkdir::WalkDir;

use super::aliases::{self, Mentions};
use super::allowance::{Allowance, Spent};
use super::digests::Digests;
use super::disk::{self, is_plain_file, is_plain_folder};
use super::expected::{Expected, only_folder_but_for_documents};
use super::filter::{Filter, HISTORY};
use super::names::{is_document, name_of};
use super::submission::{Submission, Upload};
use super::tree::{Tree, cannot_unpack, note_on_renamed};
use super::{archive, links, repairs};
use crate::stop::Stop;
use crate::times::last_commit;

/// How many archives may lie inside each other.
const DEEPEST_ARCHIVE: usize = 8;

/// The copy of a submission.
pub(crate) struct Staged {
    pub(crate) folder: PathBuf,
    pub(crate) digests: Digests,
    /// What is not as it was handed in.
    pub(crate) notes: Vec<String>,
    /// Known only for a clone, and only if the filter keeps histories.
    pub(crate) last_commit: Option<Timestamp>,
}

/// Copies `submission` into the empty folder `scratch`, and mends what another system has done to it.
pub(crate) fn stage(
    submission: &Submission,
    scratch: &Path,
    allowance: Allowance,
    filter: &Filter,
    expected: &Expected,
) -> Result<Staged, Stop> {
    let mut stage = Stage::new(submission, scratch, allowance, filter, expected);
    let folder = stage.gather()?;
    let Stage { mut notes, last_commit, .. } = stage;
    if let Some(first) = repairs::mend_scripts(&folder).map_err(copying)?.first() {
        notes.push(format!("changed Windows line ends in scripts such as {}", first.display()));
    }
    let mentions = Mentions::in_folder(&folder);
    if submission.is_from_canvas() {
        let uploads: Vec<_> = submission.uploads.iter().map(|upload| folder.join(&upload.name)).collect();
        notes.extend(aliases::undo_renames(&uploads, &mentions, expected).map_err(copying)?);
    }
    notes.extend(aliases::supply_spellings(&folder, &mentions).into_iter().take(1));
    let digests = Digests::of(&folder).map_err(copying)?;
    Ok(Staged { folder, digests, notes, last_commit })
}

/// Copies `submission` into the empty folder `scratch` as its author wrote it, and gives the copy's path.
pub(crate) fn unpack_only(
    submission: &Submission,
    scratch: &Path,
    allowance: Allowance,
    filter: &Filter,
) -> Result<PathBuf, Stop> {
    Stage::new(submission, scratch, allowance, &filter.without_history(), &Expected::default()).gather()
}

struct Stage<'a> {
    submission: &'a Submission,
    scratch: &'a Path,
    spent: Spent,
    filter: &'a Filter,
    expected: &'a Expected,
    folders_made: usize,
    dropped_links: Vec<PathBuf>,
    notes: Vec<String>,
    last_commit: Option<Timestamp>,
}

impl<'a> Stage<'a> {
    fn new(
        submission: &'a Submission,
        scratch: &'a Path,
        allowance: Allowance,
        filter: &'a Filter,
        expected: &'a Expected,
    ) -> Self {
        Self {
            submission,
            scratch,
            spent: Spent::nothing_of(allowance),
            filter,
            expected,
            folders_made: 0,
            dropped_links: Vec::new(),
            notes: submission.notes.clone(),
            last_commit: None,
        }
    }

    /// Returns a folder with all the uploads in it, unpacked and unwrapped.
    fn gather(&mut self) -> Result<PathBuf, Stop> {
        if let Some(refusal) = &self.submission.refusal {
            return Err(refusal.clone().into());
        }
        let folder = self.scratch.join("submission");
        fs::create_dir(&folder).map_err(copying)?;
        for upload in &self.submission.uploads {
            move_children(&self.copy(upload)?, &folder)?;
        }
        self.unpack_inner_archives(&folder)?;
        self.dropped_links.extend(links::drop_those_that_leave(&folder).map_err(copying)?);
        self.notes.extend(links::note(&self.dropped_links));
        if children(&folder)?.is_empty() {
            let remarks: String = self.notes.iter().map(|note| format!("; {note}")).collect();
            return Err(Stop::refused(format!("the submission is empty{remarks}")));
        }
        Ok(folder)
    }

    fn copy(&mut self, Upload { path, name }: &Upload) -> Result<PathBuf, Stop> {
        if path.is_dir() {
            self.read_history(path);
            let copy = self.new_folder(&self.filter.without_history(), |tree| tree.add_folder(path))?;
            self.unwrapped(copy)
        } else if !path.is_file() {
            Err(Stop::not_graded(format!("{name} is neither a file nor a folder")))
        } else if archive::is_archive(path, name) && !self.expected.names(name) {
            match self.unpack(path, name) {
                // Whether the others will do without it shows once all are there.
                Err(Stop::Submission(_)) if self.submission.uploads.len() > 1 && !self.spent.is_overdrawn() => {
                    self.new_folder(self.filter, |tree| tree.add_file(Path::new(name), path))
                }
                unpacked => unpacked,
            }
        } else {
            self.new_folder(self.filter, |tree| tree.add_file(Path::new(name), path))
        }
    }

    fn unpack_inner_archives(&mut self, folder: &Path) -> Result<(), Stop> {
        for depth in 0..DEEPEST_ARCHIVE {
            let mut found = children(folder)?;
            found.retain(|path| !is_document(&name_of(path)));
            let is_archive = |path: &PathBuf| {
                let name = name_of(path);
                is_plain_file(path) && archive::is_archive(path, &name) && !self.expected.names(&name)
            };
            // Moodle keeps all that was uploaded in one folder. Elsewhere an archive among code is the program's own.
            let holds_uploads = depth == 0 && self.submission.student.account.is_some();
            if !found.iter().any(is_archive) || !(holds_uploads || found.iter().all(is_archive)) {
                return Ok(());
            }
            let has_code = !found.iter().all(is_archive) && self.expected.is_met_in(folder);
            found.retain(is_archive);
            // An earlier archive may have put a link in a later one's place.
            for path in found.iter().filter(|path| is_plain_file(path)) {
                let unpacked = match self.unpack(path, &name_of(path)) {
                    Err(Stop::Submission(_)) if has_code && !self.spent.is_overdrawn() => {
                        self.notes.push(format!("{} cannot be unpacked, and is left as it is", name_of(path)));
                        continue;
                    }
                    unpacked => unpacked?,
                };
                fs::remove_file(path).map_err(copying)?;
                move_children(&unpacked, folder)?;
            }
        }
        Err(cannot_unpack(&format!("archives lie more than {DEEPEST_ARCHIVE} deep in each other")))
    }

    fn unpack(&mut self, path: &Path, name: &str) -> Result<PathBuf, Stop> {
        let folder =
            self.new_folder(self.filter, |tree| archive::unpack(path, name, tree, &mut |_, _, fault| Err(fault)))?;
        if self.filter.keeps_history {
            self.read_history(&folder);
            remove_histories(&folder).map_err(copying)?;
        }
        self.unwrapped(folder)
    }

    /// A course site knows better when a submission came than its history does.
    fn read_history(&mut self, top: &Path) {
        if self.filter.keeps_history && self.submission.student.account.is_none() && self.last_commit.is_none() {
            let mut folders = std::iter::successors(Some(top.to_owned()), |it| only_folder_but_for_documents(it));
            self.last_commit = folders.find_map(|folder| last_commit(&folder.join(HISTORY)));
        }
    }

    fn new_folder(
        &mut self,
        filter: &Filter,
        add: impl FnOnce(&mut Tree<'_>) -> Result<(), Stop>,
    ) -> Result<PathBuf, Stop> {
        self.folders_made += 1;
        let folder = self.scratch.join(format!("part-{}", self.folders_made));
        let mut tree = Tree::new(&folder, &mut self.spent, filter)?;
        add(&mut tree)?;
        let changes = tree.finish();
        self.dropped_links.extend(changes.dropped_links);
        self.notes.extend(changes.renamed.first().map(|path| note_on_renamed(path)));
        Ok(folder)
    }

    /// Steps into a folder that is all there is.
    fn unwrapped(&self, mut folder: PathBuf) -> Result<PathBuf, Stop> {
        while let [only] = children(&folder)?.as_slice()
            && is_plain_folder(only)
            && self.expected.is_wrapping(&folder, only)
        {
            folder.clone_from(only);
        }
        Ok(folder)
    }
}

fn remove_histories(folder: &Path) -> io::Result<()> {
    for entry in WalkDir::new(folder).contents_first(true) {
        let entry = entry?;
        if entry.file_name() == HISTORY {
            fs::remove_file(entry.path()).or_else(|_| fs::remove_dir_all(entry.path()))?;
        }
    }
    Ok(())
}

/// What is moved replaces what has the same name.
fn move_children(from: &Path, to: &Path) -> Result<(), Stop> {
    for child in children(from)? {
        let target = to.join(child.file_name().unwrap_or_default());
        if fs::remove_file(&target).is_err() {
            let _ = fs::remove_dir_all(&target);
        }
        fs::rename(child, target).map_err(copying)?;
    }
    Ok(())
}

fn children(folder: &Path) -> Result<Vec<PathBuf>, Stop> {
    disk::entries(folder).map_err(copying)
}

fn copying(cause: io::Error) -> Stop {
    Stop::copying("the submission", &cause)
}
