//! Tests of the `harness` program as its users run it, one module for each topic.

mod support;

mod baselines;
mod case_files;
mod configuration;
mod coverage;
mod discovery;
mod judging;
mod running;
mod usage;
