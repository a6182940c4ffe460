//! What Gradescope tells an autograder of the submission.

use std::path::Path;

use facit_suite::error::{Error, Result};
use facit_suite::files;
use jiff::Timestamp;
use serde::Deserialize;

const FILE: &str = "submission_metadata.json";

#[derive(Debug, Default, Deserialize)]
#[serde(default)]
pub struct Metadata {
    pub(crate) created_at: Option<String>,
    users: Vec<User>,
}

#[derive(Debug, Default, Deserialize)]
#[serde(default)]
struct User {
    name: Option<String>,
    email: Option<String>,
}

impl Metadata {
    /// Reads the file that lies beside the folder `submission`, if one does.
    pub fn beside(submission: &Path) -> Result<Self> {
        let path = files::resolve(submission).with_file_name(FILE);
        if !path.exists() {
            return Ok(Self::default());
        }
        let text = files::read_text(&path)?;
        let metadata: Self = serde_json::from_str(&text).map_err(|cause| Error::in_file(&path, cause))?;
        match &metadata.created_at {
            Some(time) if time.parse::<Timestamp>().is_err() => {
                Err(Error::in_file(&path, format!("`created_at` is `{time}`, which is no time")))
            }
            _ => Ok(metadata),
        }
    }

    /// The names and addresses of those who handed it in.
    pub fn names(&self) -> Vec<String> {
        self.users.iter().flat_map(|user| [&user.name, &user.email]).flatten().cloned().collect()
    }
}
