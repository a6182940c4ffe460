//! Tests of the `harness` program as its users run it, one module for each topic.

mod support;

mod usage;
