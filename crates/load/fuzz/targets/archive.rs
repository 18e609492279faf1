#![no_main]

// Seed the corpus with a few packed files: mutation does not find their signatures and checksums.
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| nodekin_fuzz::graph(bytes, None));
