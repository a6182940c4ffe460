//! Joining what several machines graded.

use std::path::{Path, PathBuf};

use facit_reports::Run;
use facit_reports::class::{Assignment, Saved};
use facit_suite::error::{Error, Result};
use facit_suite::files;

use crate::publish::RESULTS;
use crate::store::MarkStore;

/// Reads what every shard of one run wrote. Each is named by its folder or its `results.json`.
pub fn merge_shards(shards: &[PathBuf]) -> Result<(Assignment, MarkStore)> {
    let store = MarkStore::new()?;
    let mut runs = Vec::new();
    let mut error_only_points = 0.0;
    for path in shards {
        let Saved { assignment, class } = read(path)?;
        if assignment.run.shard.is_none() && shards.len() > 1 {
            let error = Error::new("is a whole run, not a shard").about(path);
            return Err(error.help("give the folders that --shard wrote"));
        }
        for marked in &class {
            store.put(marked)?;
        }
        error_only_points = assignment.error_only_points;
        runs.push((path.display().to_string(), assignment.run));
    }
    let run = Run::merge(runs).map_err(|cause| Error::new(cause.to_string()))?;
    Ok((Assignment { run, error_only_points }, store))
}

fn read(shard: &Path) -> Result<Saved> {
    let path = if shard.is_dir() { shard.join(RESULTS) } else { shard.to_owned() };
    let help = "a shard that has not finished has no results; run it again, and it goes on where it stopped";
    let json = files::read(&path).map_err(|error| error.help(help))?;
    Saved::from_json(files::decode_unicode(&path, &json)?.as_bytes()).map_err(|cause| Error::in_file(&path, cause))
}
