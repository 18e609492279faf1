//! The `nodekin` binary.

use std::process::ExitCode;

use nodekin_support::allocator::HugePages;

#[global_allocator]
static ALLOCATOR: HugePages = HugePages { exhausted: nodekin_cli::exhausted };

fn main() -> ExitCode {
    ExitCode::from(nodekin_cli::run(std::env::args_os().collect()))
}
