//! Lays a submission out in a scratch folder as its commands expect to find it.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};

use walkdir::WalkDir;

use super::names::{from_disk, without_repeat_mark};
use super::tree::{Spent, Tree, is_executable};
use super::{Allowance, Submission, Upload, archive};
use crate::digest::Digest;
use crate::grade::stop::Stop;

/// The name of the copy in its scratch folder.
pub(in crate::grade) const FOLDER: &str = "submission";

/// The copy of a submission.
pub(in crate::grade) struct Staged {
    pub(crate) folder: PathBuf,
    /// Changes whenever a name, a mode or a byte in it does.
    pub(crate) digest: String,
}

/// Copies `submission` into the empty folder `scratch`. `words` are those of the staff's commands, which tell what
/// files are expected.
pub(in crate::grade) fn stage(
    submission: &Submission,
    scratch: &Path,
    allowance: Allowance,
    words: &[String],
) -> Result<Staged, Stop> {
    if let Some(reason) = &submission.refusal {
        return Err(Stop::refused(reason.clone()));
    }
    let expected = words.iter().map(|word| PathBuf::from(word.trim_start_matches("{dir}/").trim_start_matches("./")));
    let expected = expected.filter(|path| matches!(path.components().next(), Some(Component::Normal(_)))).collect();
    let mut stage = Stage { scratch, spent: Spent::nothing_of(allowance), expected, folders: 0 };
    let folder = scratch.join(FOLDER);
    let gathered = stage.gather(submission)?;
    fs::rename(gathered, &folder).map_err(copying)?;
    if children(&folder)?.is_empty() {
        return Err(Stop::refused("the submission is empty"));
    }
    check_links(&folder)?;
    stage.supply_expected_names(&folder)?;
    Ok(Staged { digest: digest(&folder).map_err(copying)?, folder })
}

struct Stage<'a> {
    scratch: &'a Path,
    spent: Spent,
    expected: Vec<PathBuf>,
    folders: usize,
}

impl Stage<'_> {
    /// Returns a folder with all the uploads in it, unpacked and unwrapped.
    fn gather(&mut self, submission: &Submission) -> Result<PathBuf, Stop> {
        let folder = self.fill(|_| Ok(()))?;
        for upload in &submission.uploads {
            let copy = self.copy(upload)?;
            move_children(&copy, &folder)?;
        }
        // A course site holds an archive beside a report, say. Elsewhere an archive among files is the program's own.
        let mut found = children(&folder)?;
        let unpacks = submission.student.account.is_some() || found.len() == 1;
        found.retain(|path| unpacks && self.is_unexpected_archive(path));
        // An earlier archive may have put a link in its place.
        for path in found.iter().filter(|path| is_plain_file(path)) {
            let unpacked = self.unpack(path)?;
            fs::remove_file(path).map_err(copying)?;
            move_children(&unpacked, &folder)?;
        }
        Ok(folder)
    }

    fn copy(&mut self, Upload { path, name }: &Upload) -> Result<PathBuf, Stop> {
        if path.is_dir() {
            let copy = self.fill(|tree| tree.add_folder(path))?;
            self.unwrapped(copy)
        } else if !path.is_file() {
            Err(Stop::refused(format!("{name} is neither a file nor a folder")))
        } else if archive::stem(name).is_some() {
            self.unpack(path)
        } else {
            self.fill(|tree| tree.add_file(Path::new(name), path))
        }
    }

    fn unpack(&mut self, path: &Path) -> Result<PathBuf, Stop> {
        let folder = self.fill(|tree| archive::unpack(path, tree, &mut |_, _, fault| Err(fault)))?;
        self.unwrapped(folder)
    }

    fn fill(&mut self, add: impl FnOnce(&mut Tree<'_>) -> Result<(), Stop>) -> Result<PathBuf, Stop> {
        self.folders += 1;
        let folder = self.scratch.join(format!("part-{}", self.folders));
        let mut tree = Tree::new(&folder, &mut self.spent)?;
        add(&mut tree)?;
        tree.finish().first().map_or(Ok(folder), |link| Err(Stop::refused(leaves(link))))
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
        let is_missing = |name: &&PathBuf| name.iter().count() == 1 && folder.join(name).symlink_metadata().is_err();
        for name in self.expected.iter().filter(is_missing) {
            let bare = |path: &Path| without_repeat_mark(&name_of(path)).unwrap_or_else(|| name_of(path));
            let renamed = files.iter().rfind(|file| bare(file) == bare(name));
            let is_of_its_kind = |file: &&PathBuf| name.extension().is_some() && file.extension() == name.extension();
            let lone = files.first().filter(|_| files.len() == 1).filter(is_of_its_kind);
            if let Some(file) = renamed.or(lone) {
                fs::hard_link(file, folder.join(name)).map_err(copying)?;
            }
        }
        Ok(())
    }
}

fn check_links(folder: &Path) -> Result<(), Stop> {
    let root = folder.canonicalize().map_err(copying)?;
    for link in WalkDir::new(folder).into_iter().flatten().filter(walkdir::DirEntry::path_is_symlink) {
        let target = fs::read_link(link.path()).map_err(copying)?;
        let ends_inside = link.path().canonicalize().map_or(true, |end| end.starts_with(&root));
        if !ends_inside || !stays_inside(&target, link.depth() - 1) {
            return Err(Stop::refused(leaves(link.path().strip_prefix(folder).unwrap_or(link.path()))));
        }
    }
    Ok(())
}

fn stays_inside(target: &Path, depth: usize) -> bool {
    let step = |depth: usize, part| match part {
        Component::Normal(_) => Some(depth + 1),
        Component::CurDir => Some(depth),
        Component::ParentDir => depth.checked_sub(1),
        Component::RootDir | Component::Prefix(_) => None,
    };
    target.components().try_fold(depth, step).is_some()
}

pub(super) fn leaves(link: &Path) -> String {
    format!("the link {} leaves the submission's folder", link.display())
}

fn digest(folder: &Path) -> io::Result<String> {
    let mut digest = Digest::new();
    for entry in WalkDir::new(folder).min_depth(1).sort_by_file_name() {
        let entry = entry?;
        digest.add(&(entry.depth(), entry.file_name(), fs::read_link(entry.path()).ok(), entry.file_type().is_dir()));
        if entry.file_type().is_file() {
            let metadata = entry.metadata()?;
            digest.add(&(metadata.len(), is_executable(&metadata)));
            io::copy(&mut File::open(entry.path())?.take(metadata.len()), &mut digest)?;
        }
    }
    Ok(digest.finish())
}

/// What is moved replaces what has the same name.
fn move_children(from: &Path, to: &Path) -> Result<(), Stop> {
    for child in children(from)? {
        let target = to.join(child.file_name().unwrap_or_default());
        let _ = fs::remove_file(&target).or_else(|_| fs::remove_dir_all(&target));
        fs::rename(child, target).map_err(copying)?;
    }
    Ok(())
}

fn children(folder: &Path) -> Result<Vec<PathBuf>, Stop> {
    super::roster::entries(folder).map_err(copying)
}

fn is_plain_file(path: &Path) -> bool {
    path.symlink_metadata().is_ok_and(|metadata| metadata.is_file())
}

fn name_of(path: &Path) -> String {
    from_disk(path.file_name().unwrap_or_default())
}

fn copying(cause: io::Error) -> Stop {
    Stop::copying("the submission", &cause)
}
