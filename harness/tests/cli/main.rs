//! Tests of the `harness` program as its users run it, one module for each topic.

mod support;

mod baselines;
mod blessing;
mod built_in;
mod case_files;
mod configuration;
mod contents;
mod coverage;
mod diagnostics;
mod discovery;
#[cfg(unix)]
mod docs;
mod edit_loop;
mod fuzzing;
mod grade;
mod importing;
#[cfg(target_os = "linux")]
mod interruptions;
mod judging;
#[cfg(target_os = "linux")]
mod limits;
#[cfg(target_os = "linux")]
mod misbehaviour;
mod programs;
mod readers;
mod reducing;
mod references;
mod reports;
mod running;
#[cfg(target_os = "linux")]
mod sandbox;
mod sessions;
mod starting;
mod steps;
#[cfg(target_os = "linux")]
mod surroundings;
mod systems;
mod usage;
#[cfg(target_os = "linux")]
mod warm;
mod watching;
#[cfg(windows)]
mod windows;
