//! Putting a case's files where its commands find them.

use std::path::{Path, PathBuf};

use facit_process::{Error, Workspace};
use facit_suite::{Case, PROGRAM, files};

/// What becomes of a source that is a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Placement {
    /// It runs where it lies.
    InPlace,
    /// It is copied under its own name, since a sandbox hides the suite.
    Copied,
    /// It is copied under a name that tells nothing of what is expected.
    Anonymous,
}

impl Placement {
    /// Saves what `case` needs in `workspace`, and gives the absolute path of its source.
    pub(super) fn place(
        self,
        case: &Case,
        extension: &str,
        is_started: bool,
        workspace: &mut Workspace,
    ) -> Result<PathBuf, Error> {
        for (name, content) in &case.files {
            workspace.save(name.as_ref(), content.bytes(), content.bytes().starts_with(b"#!"))?;
        }
        let name = match (self, case.source.path()) {
            (Self::InPlace, Some(path)) if has_its_files_beside(path, case) => return Ok(in_real_folder(path)),
            (Self::InPlace | Self::Copied, Some(path)) => path.file_name().unwrap_or_default().into(),
            // A language that nothing defines has its id for an extension, which says less than the file's own.
            (Self::Anonymous, Some(path)) if extension == &*case.lang => {
                Path::new(PROGRAM).with_extension(path.extension().unwrap_or(extension.as_ref()))
            }
            _ => Path::new(PROGRAM).with_added_extension(extension),
        };
        workspace.save(&name, case.source.bytes(), is_started)
    }
}

/// If not, the source moves to them, since nothing is written among the user's files.
fn has_its_files_beside(source: &Path, case: &Case) -> bool {
    let folder = files::folder_of(source);
    case.files.iter().all(|(name, content)| {
        content.path().is_some_and(|path| files::resolve(path) == files::resolve(&folder.join(name)))
    })
}

/// A source that is a link keeps its own name.
fn in_real_folder(path: &Path) -> PathBuf {
    files::resolve(files::folder_of(path)).join(path.file_name().unwrap_or_default())
}
