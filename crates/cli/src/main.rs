//! The `nodekin` command. Results go to stdout and all else to stderr. The exit code is 0 on success,
//! 2 for a wrong call, config or input, and 1 for anything else.

mod arguments;
mod commands;
mod output;
mod terminal;

use std::io::Write;
use std::process::{self, ExitCode};
use std::{env, io, panic};

use arguments::Arguments;
use clap::Parser;
use nodekin_experiment::{Error, Result};
use nodekin_support::allocator::HugePages;
use nodekin_support::text::printable;

#[global_allocator]
static ALLOCATOR: HugePages = HugePages { exhausted };

fn main() -> ExitCode {
    let arguments = Arguments::try_parse().unwrap_or_else(|error| refuse_call(&error));
    terminal::start(arguments.quiet, arguments.verbose);
    panic::set_hook(Box::new(|info| terminal::error(&format!("a bug in nodekin, please report it: {info}"))));
    let outcome =
        panic::catch_unwind(|| set_up(arguments.threads).and_then(|()| commands::run(arguments.command)));
    terminal::finish();
    let (text, code) = match outcome {
        Ok(Ok(())) => return ExitCode::SUCCESS,
        Ok(Err(Error::Input(text))) => (text, 2),
        Ok(Err(Error::Failed(text))) => (text, 1),
        Err(_) => return ExitCode::FAILURE,
    };
    terminal::error(&text);
    ExitCode::from(code)
}

/// As clap would, except that a wrong argument's control characters are spelt out.
fn refuse_call(error: &clap::Error) -> ! {
    let typed: Vec<_> = env::args_os().map(|argument| argument.to_string_lossy().into_owned()).collect();
    let spelt_out = typed.iter().map(|argument| printable(argument).into_owned());
    Arguments::try_parse_from(spelt_out).err().as_ref().unwrap_or(error).exit()
}

fn set_up(threads: Option<u16>) -> Result<()> {
    #[cfg(unix)]
    // SAFETY: ignoring a signal runs no code. A write past the file size limit is then an error, not death.
    unsafe {
        libc::signal(libc::SIGXFSZ, libc::SIG_IGN);
    }
    if let Some(threads) = threads {
        // SAFETY: no other thread has started yet.
        unsafe { env::set_var("POLARS_MAX_THREADS", threads.to_string()) };
    }
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.unwrap_or(0).into()).build_global();
    pool.map_err(|error| {
        Error::Failed(format!("cannot start the threads: {error}; ask for fewer with --threads"))
    })
}

fn exhausted() {
    _ = io::stderr().write_all(b"error: out of memory; use a larger machine or a smaller job\n");
    process::exit(1);
}
