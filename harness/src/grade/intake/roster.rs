//! Who handed in what.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::{Component, Path, PathBuf};
use std::{fs, io};

use facit_reports::class::{Account, Student};

use super::bulk::Label;
use super::names::{first_free, from_disk, is_litter, without_repeat_mark};
use super::tree::{Spent, Tree};
use super::{Allowance, Submission, Upload, archive, stage};
use crate::error::{Error, Result};
use crate::grade::stop::{Refusal, Stop};

/// How many submissions of the largest size an archive of a whole class may hold.
const CLASS_ALLOWANCES: u64 = 40;

/// The submissions of a class, in the order of their names.
pub(crate) struct Roster {
    pub(crate) submissions: Vec<Submission>,
}

/// One entry of the class's folder.
struct Found {
    upload: Upload,
    label: Option<Label>,
}

/// Entries of a class's archive that could not be unpacked, and why.
type Spoilt = Vec<(PathBuf, String)>;

impl Roster {
    /// Reads a folder of submissions, or an archive of one, which is unpacked in `scratch`. `others` are the staff's own
    /// files and folders, which may lie among the submissions.
    pub(crate) fn of_class(class: &Path, scratch: &Path, allowance: Allowance, others: &[PathBuf]) -> Result<Self> {
        let zipped = !exists(class)?.is_dir();
        let mut spoilt = if zipped { unpack_class(class, scratch, allowance)? } else { Spoilt::new() };
        let found = if zipped { find(scratch, zipped, &[]) } else { find(class, zipped, others) }?;
        if found.is_empty() {
            return Err(Error::new(format!("{} holds no submission", class.display())).help(WHAT_A_CLASS_IS));
        }
        // Staff may link to a submission, but a link in an archive could lead to any file of theirs.
        let links = found.iter().map(|entry| &entry.upload).filter(|upload| zipped && upload.path.is_symlink());
        spoilt.extend(links.map(|link| (link.path.clone(), stage::leaves(Path::new(&link.name)))));
        let mut submissions = group(found);
        for (path, reason) in spoilt {
            let owns = |submission: &&mut Submission| submission.uploads.iter().any(|own| path.starts_with(&own.path));
            match submissions.iter_mut().find(owns) {
                Some(owner) => drop(owner.refusal.get_or_insert(reason)),
                None if path == scratch => return Err(cannot_unpack(class, &reason)),
                None => {}
            }
        }
        Ok(Self::named(submissions))
    }

    /// Takes `path` itself as the only submission.
    pub(crate) fn of_one(path: &Path) -> Result<Self> {
        exists(path)?;
        let name = from_disk(path.canonicalize().unwrap_or_default().file_name().unwrap_or_default());
        Ok(Self::named(vec![unlabelled(Upload { path: path.to_owned(), name })]))
    }

    /// Where the submissions really are, which may be elsewhere if staff have linked to them.
    pub(crate) fn linked_places(&self) -> impl Iterator<Item = PathBuf> {
        let uploads = self.submissions.iter().filter(|each| each.refusal.is_none()).flat_map(|each| &each.uploads);
        uploads.filter(|upload| upload.path.is_symlink()).map(|upload| upload.path.clone())
    }

    /// Tells namesakes apart.
    fn named(mut submissions: Vec<Submission>) -> Self {
        let mut bearers = HashMap::<String, usize>::new();
        submissions.iter().for_each(|each| *bearers.entry(each.student.name.clone()).or_default() += 1);
        for Submission { student, uploads, .. } in submissions.iter_mut().filter(|each| bearers[&each.student.name] > 1)
        {
            student.name = match &student.account {
                Some(account) => format!("{} ({})", student.name, account.id()),
                None => uploads[0].name.clone(),
            };
        }
        let mut names = HashSet::new();
        for Submission { student, .. } in &mut submissions {
            student.name = first_free(&student.name, |name| names.insert(name.to_owned()));
        }
        submissions.sort_by(|a, b| a.student.name.cmp(&b.student.name));
        Self { submissions }
    }
}

const WHAT_A_CLASS_IS: &str = "name a folder or an archive that holds one folder, archive or file for each student; \
    for one student's work alone, add --single";

/// What `folder` holds, by name.
pub(super) fn entries(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut paths = fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    paths.sort();
    Ok(paths)
}

fn exists(path: &Path) -> Result<fs::Metadata> {
    fs::metadata(path).map_err(|cause| Error::io("read", path, &cause).help(WHAT_A_CLASS_IS))
}

fn unpack_class(class: &Path, scratch: &Path, each: Allowance) -> Result<Spoilt> {
    let times = |limit: u64| limit.saturating_mul(CLASS_ALLOWANCES);
    let mut spent = Spent::nothing_of(Allowance { mebibytes: times(each.mebibytes), files: times(each.files) });
    let mut spoilt = Spoilt::new();
    let unpacked = Tree::new(scratch, &mut spent).and_then(|mut tree| {
        archive::unpack(class, &mut tree, &mut |tree, name, fault| match fault {
            Stop::Submission(Refusal { note: reason, .. }) if !tree.is_overdrawn() => {
                spoilt.push((mark_place(scratch, name), reason));
                Ok(())
            }
            _ => Err(fault),
        })?;
        Ok(tree.finish())
    });
    let links = unpacked.map_err(|fault| match fault {
        Stop::Submission(refusal) => cannot_unpack(class, &refusal.note),
        Stop::Class(error) => error,
    })?;
    spoilt.extend(links.iter().map(|link| (scratch.join(link), stage::leaves(link))));
    Ok(spoilt)
}

/// Makes the folders above an entry that was refused, so that its owner is found even if it was the only one.
fn mark_place(scratch: &Path, name: &Path) -> PathBuf {
    let is_plain = |part: &Component<'_>| matches!(part, Component::Normal(_));
    let place: PathBuf = name.components().skip_while(|part| part.as_os_str() == ".").take_while(is_plain).collect();
    let path = scratch.join(place);
    let _ = fs::create_dir_all(&path);
    path
}

fn cannot_unpack(class: &Path, reason: &str) -> Error {
    Error::new(format!("cannot unpack {}: {reason}", class.display())).help(WHAT_A_CLASS_IS)
}

/// Looks inside a lone folder too, where that wraps the class and is not its only student.
fn find(folder: &Path, zipped: bool, others: &[PathBuf]) -> Result<Vec<Found>> {
    let found = list(folder, others)?;
    if let [Found { upload, label: None }] = found.as_slice()
        && upload.path.is_dir()
        && !(zipped && upload.path.is_symlink())
    {
        let inner = list(&upload.path, others)?;
        let is_bulk = !inner.is_empty() && inner.iter().all(|entry| entry.label.is_some());
        let is_one_program =
            matches!(&inner[..], [it] if it.upload.path.is_file() && archive::stem(&it.upload.name).is_none());
        if (zipped && !is_one_program) || is_bulk || upload.name.ends_with("submissions") {
            return Ok(inner);
        }
    }
    Ok(found)
}

fn list(folder: &Path, others: &[PathBuf]) -> Result<Vec<Found>> {
    let is_other = |path: &Path| path.canonicalize().is_ok_and(|path| others.contains(&path));
    let paths = entries(folder).map_err(|cause| Error::io("read", folder, &cause))?;
    let uploads = paths.into_iter().map(|path| Upload { name: from_disk(path.file_name().unwrap_or_default()), path });
    Ok(uploads
        .filter(|upload| !upload.name.starts_with('.') && !is_litter(&upload.name) && !is_other(&upload.path))
        .map(|upload| Found { label: Label::parse(&upload.name, upload.path.is_dir()), upload })
        .collect())
}

/// Entries of one student in a bulk download become one submission.
fn group(mut found: Vec<Found>) -> Vec<Submission> {
    // Canvas never gives two uploads one number, so `lab_1_2_a.zip` and `lab_1_2_b.zip` are not from there.
    let mut uses = HashMap::<u64, usize>::new();
    let number = |entry: &Found| entry.label.as_ref()?.upload;
    found.iter().filter_map(number).for_each(|upload| *uses.entry(upload).or_default() += 1);
    found.sort_by_key(number);
    let (mut submissions, mut labelled) = (Vec::new(), BTreeMap::<(Account, String), Vec<(Label, PathBuf)>>::new());
    for Found { upload, label } in found {
        match label.filter(|label| label.upload.is_none_or(|upload| uses[&upload] == 1)) {
            Some(label) => {
                labelled.entry((label.account.clone(), label.student.clone())).or_default().push((label, upload.path))
            }
            None => submissions.push(unlabelled(upload)),
        }
    }
    submissions.extend(labelled.into_iter().map(|((account, name), entries)| from_bulk(name, account, entries)));
    submissions
}

fn unlabelled(upload: Upload) -> Submission {
    let name = archive::stem(&upload.name).filter(|_| !upload.path.is_dir()).unwrap_or(&upload.name);
    Submission { student: Student::new(name), uploads: vec![upload], refusal: None }
}

fn from_bulk(name: String, account: Account, entries: Vec<(Label, PathBuf)>) -> Submission {
    let late = entries.iter().any(|(label, _)| label.late);
    let files = entries.into_iter().filter_map(|(label, path)| Some(Upload { path, name: label.original? }));
    let uploads = if matches!(account, Account::Canvas(_)) { undo_renames(files.collect()) } else { files.collect() };
    let refusal = uploads.is_empty().then(|| "text or a link was handed in, but no file".to_owned());
    Submission { student: Student { account: Some(account), late, ..Student::new(name) }, uploads, refusal }
}

/// Gives `main-2.py` its own name back, and drops the uploads that it replaced. `part-1.py` beside `part-2.py`, with no
/// `part.py`, were named so by the student.
fn undo_renames(uploads: Vec<Upload>) -> Vec<Upload> {
    let bare = |upload: &Upload| without_repeat_mark(&upload.name).unwrap_or_else(|| upload.name.clone());
    let mut versions = BTreeMap::<String, Vec<Upload>>::new();
    uploads.into_iter().for_each(|upload| versions.entry(bare(&upload)).or_default().push(upload));
    let latest = |(name, mut same): (String, Vec<Upload>)| {
        if same.len() == 1 || archive::stem(&name).is_some() || same.iter().any(|upload| upload.name == name) {
            same = same.pop().map(|upload| Upload { name, ..upload }).into_iter().collect();
        }
        same
    };
    versions.into_iter().flat_map(latest).collect()
}
