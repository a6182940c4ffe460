#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| facit_harness::fuzz_targets::program("dunder", bytes));
