//! The limits on a submission's size, and the count against them.

use facit_suite::units::MIB;

use crate::stop::Stop;

/// How large a submission may be once it is unpacked.
#[derive(Clone, Copy, Debug)]
pub struct Allowance {
    pub mebibytes: u64,
    pub files: u64,
}

/// What a submission has used of its allowance.
pub(super) struct Spent {
    allowance: Allowance,
    bytes: u64,
    files: u64,
}

impl Spent {
    pub(super) fn nothing_of(allowance: Allowance) -> Self {
        Self { allowance, bytes: 0, files: 0 }
    }

    pub(super) fn is_overdrawn(&self) -> bool {
        self.files > self.allowance.files || self.bytes > self.allowance.mebibytes.saturating_mul(MIB as u64)
    }

    pub(super) fn charge(&mut self, files: u64, bytes: usize) -> Result<(), Stop> {
        self.files += files;
        self.bytes += bytes as u64;
        let Allowance { mebibytes, files } = self.allowance;
        if self.files > files {
            return Err(too_large(&format!("{files} files"), "--max-files"));
        }
        if self.is_overdrawn() {
            return Err(too_large(&format!("{mebibytes} MiB unpacked"), "--max-size"));
        }
        Ok(())
    }
}

fn too_large(limit: &str, flag: &str) -> Stop {
    let remedy = format!("{flag} raises the limit, and `exclude` under [grade] leaves files out");
    Stop::not_graded(format!("too large: more than {limit} ({remedy})"))
}
