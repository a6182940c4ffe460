//! Tests of the `harness` program as its users run it, one module for each topic.

mod support;

mod baselines;
mod blessing;
mod built_in;
mod case_files;
mod configuration;
mod coverage;
mod diagnostics;
mod discovery;
mod docs;
#[cfg(unix)]
mod fuzzing;
mod grade;
mod importing;
mod judging;
#[cfg(target_os = "linux")]
mod limits;
#[cfg(target_os = "linux")]
mod misbehaviour;
mod programs;
mod references;
mod reports;
mod running;
#[cfg(target_os = "linux")]
mod sandbox;
mod sessions;
mod starting;
mod usage;
mod watching;
