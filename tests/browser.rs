//! The reports as a browser shows them.
#![cfg(unix)]

mod chromium;
mod explorer;
mod figures;

const MARKUP: &str = "<script>alert(1)</script>";
