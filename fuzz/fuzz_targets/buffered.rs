#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| nesl_fuzz::buffered(bytes));
