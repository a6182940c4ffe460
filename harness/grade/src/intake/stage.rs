//! Lays a submission out in a scratch folder as its commands expect to find it.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};

use facit_suite::digest::Digest;
use walkdir::WalkDir;

use super::allowance::{Allowance, Spent};
use super::disk::{self, is_executable};
use super::names::{name_of, without_repeat_mark};
use super::submission::{Submission, Upload};
use super::tree::Tree;
use super::{archive, links};
use crate::stop::Stop;

/// The name of the copy in its scratch folder.
pub(crate) const FOLDER: &str = "submission";

/// The copy of a submission.
pub(crate) struct Staged {
    pub folder: PathBuf,
    /// Changes whenever a name, a mode or a byte in it does.
    pub digest: String,
}

/// Copies `submission` into the empty folder `scratch`. `words` are those of the staff's commands, which tell what
/// files are expected.
pub(crate) fn stage(
    submission: &Submission,
    scratch: &Path,
    allowance: Allowance,
    words: &[String],
) -> Result<Staged, Stop> {
    if let Some(reason) = &submission.refusal {
        return Err(Stop::refused(reason.clone()));
    }
    let mut stage =
        Stage { scratch, spent: Spent::nothing_of(allowance), expected: expected_paths(words), folders_made: 0 };
    let folder = scratch.join(FOLDER);
    let gathered = stage.gather(submission)?;
    fs::rename(gathered, &folder).map_err(copying)?;
    if children(&folder)?.is_empty() {
        return Err(Stop::refused("the submission is empty"));
    }
    if let Some(link) = links::first_that_leaves(&folder).map_err(copying)? {
        return Err(Stop::refused(links::refusal(&link)));
    }
    stage.supply_expected_names(&folder)?;
    let digest = digest(&folder).map_err(copying)?;
    Ok(Staged { folder, digest })
}

/// The words that could be paths in a submission.
fn expected_paths(words: &[String]) -> Vec<PathBuf> {
    let mut paths = Vec::new();
    for word in words {
        let path = Path::new(word.trim_start_matches("{dir}/").trim_start_matches("./"));
        if let Some(Component::Normal(_)) = path.components().next() {
            paths.push(path.to_owned());
        }
    }
    paths
}

struct Stage<'a> {
    scratch: &'a Path,
    spent: Spent,
    expected: Vec<PathBuf>,
    folders_made: usize,
}

impl Stage<'_> {
    /// Returns a folder with all the uploads in it, unpacked and unwrapped.
    fn gather(&mut self, submission: &Submission) -> Result<PathBuf, Stop> {
        let folder = self.new_folder(|_| Ok(()))?;
        for upload in &submission.uploads {
            let copy = self.copy(upload)?;
            move_children(&copy, &folder)?;
        }
        let mut found = children(&folder)?;
        // A course site holds an archive beside a report, say. Elsewhere an archive among files is the program's own.
        let is_from_course_site = submission.student.account.is_some();
        if !is_from_course_site && found.len() != 1 {
            return Ok(folder);
        }
        found.retain(|path| self.is_unexpected_archive(path));
        for path in &found {
            // An earlier archive may have put a link in its place.
            if !is_plain_file(path) {
                continue;
            }
            let unpacked = self.unpack(path)?;
            fs::remove_file(path).map_err(copying)?;
            move_children(&unpacked, &folder)?;
        }
        Ok(folder)
    }

    fn copy(&mut self, Upload { path, name }: &Upload) -> Result<PathBuf, Stop> {
        if path.is_dir() {
            let copy = self.new_folder(|tree| tree.add_folder(path))?;
            self.unwrapped(copy)
        } else if !path.is_file() {
            Err(Stop::refused(format!("{name} is neither a file nor a folder")))
        } else if archive::stem(name).is_some() {
            self.unpack(path)
        } else {
            self.new_folder(|tree| tree.add_file(Path::new(name), path))
        }
    }

    fn unpack(&mut self, path: &Path) -> Result<PathBuf, Stop> {
        let folder = self.new_folder(|tree| archive::unpack(path, tree, &mut |_, _, fault| Err(fault)))?;
        self.unwrapped(folder)
    }

    fn new_folder(&mut self, add: impl FnOnce(&mut Tree<'_>) -> Result<(), Stop>) -> Result<PathBuf, Stop> {
        self.folders_made += 1;
        let folder = self.scratch.join(format!("part-{}", self.folders_made));
        let mut tree = Tree::new(&folder, &mut self.spent)?;
        add(&mut tree)?;
        if let Some(link) = tree.finish().first() {
            return Err(Stop::refused(links::refusal(link)));
        }
        Ok(folder)
    }

    /// Steps into a folder that is all there is, unless the commands name it: `src` in `python3 src/main.py`.
    fn unwrapped(&self, mut folder: PathBuf) -> Result<PathBuf, Stop> {
        let found_in = |folder: &Path| self.expected.iter().filter(|path| folder.join(path).exists()).count();
        while let [only] = children(&folder)?.as_slice()
            && only.symlink_metadata().is_ok_and(|metadata| metadata.is_dir())
            && found_in(only) >= found_in(&folder)
        {
            folder.clone_from(only);
        }
        Ok(folder)
    }

    fn is_unexpected_archive(&self, path: &Path) -> bool {
        let name = name_of(path);
        is_plain_file(path) && archive::stem(&name).is_some() && !self.expected.contains(&PathBuf::from(name))
    }

    /// Gives the name that the commands use to a file that was renamed on its way, or is all that was handed in.
    fn supply_expected_names(&self, folder: &Path) -> Result<(), Stop> {
        let files: Vec<_> = children(folder)?.into_iter().filter(|path| is_plain_file(path)).collect();
        for name in &self.expected {
            let place = folder.join(name);
            let is_missing = name.iter().count() == 1 && place.symlink_metadata().is_err();
            if is_missing && let Some(file) = stand_in_for(name, &files) {
                fs::hard_link(file, place).map_err(copying)?;
            }
        }
        Ok(())
    }
}

/// The last of `files` that is `name` but for a repeat mark, or else a lone file with its extension.
fn stand_in_for<'a>(name: &Path, files: &'a [PathBuf]) -> Option<&'a PathBuf> {
    let bare = |path: &Path| without_repeat_mark(&name_of(path)).unwrap_or_else(|| name_of(path));
    if let Some(renamed) = files.iter().rfind(|file| bare(file) == bare(name)) {
        return Some(renamed);
    }
    match files {
        [lone] if name.extension().is_some() && lone.extension() == name.extension() => Some(lone),
        _ => None,
    }
}

fn digest(folder: &Path) -> io::Result<String> {
    let mut digest = Digest::new();
    for entry in WalkDir::new(folder).min_depth(1).sort_by_file_name() {
        let entry = entry?;
        let link_target = fs::read_link(entry.path()).ok();
        digest.add(&(entry.depth(), entry.file_name(), link_target, entry.file_type().is_dir()));
        if entry.file_type().is_file() {
            let metadata = entry.metadata()?;
            digest.add(&(metadata.len(), is_executable(&metadata)));
            let mut contents = File::open(entry.path())?.take(metadata.len());
            io::copy(&mut contents, &mut digest)?;
        }
    }
    Ok(digest.finish())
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

fn is_plain_file(path: &Path) -> bool {
    path.symlink_metadata().is_ok_and(|metadata| metadata.is_file())
}

fn copying(cause: io::Error) -> Stop {
    Stop::copying("the submission", &cause)
}
