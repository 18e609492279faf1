#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| nodekin_fuzz::seeds(bytes));
