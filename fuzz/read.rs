//! The fuzz target: any bytes, as a program and as input.

#![no_main]

mod properties;

libfuzzer_sys::fuzz_target!(|data: &[u8]| properties::check(data));
