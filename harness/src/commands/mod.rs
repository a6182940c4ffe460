//! One module for each subcommand: its `Args`, and `execute`.

pub(crate) mod completions;
pub(crate) mod coverage;
pub(crate) mod doctor;
pub(crate) mod export;
pub(crate) mod fuzz;
pub(crate) mod grade;
pub(crate) mod gradescope;
pub(crate) mod import;
pub(crate) mod init;
pub(crate) mod kit;
pub(crate) mod languages;
pub(crate) mod man;
pub(crate) mod reduce;
pub(crate) mod repl;
pub(crate) mod report;
pub(crate) mod run;
pub(crate) mod schema;
pub(crate) mod test;

/// How a command ended that could do its job: exit status 0 or 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Exit {
    Success,
    Failure,
}

impl Exit {
    pub(crate) fn success_if(all_is_well: bool) -> Self {
        if all_is_well { Self::Success } else { Self::Failure }
    }
}
