//! The `nodekin` command. Results go to stdout and all else to stderr. The exit code is 0 on success,
//! 2 for a wrong call, config or input, and 1 for anything else.
//!
//! It is a library too, so that the Python wheel can carry it.

mod arguments;
mod commands;
mod output;
mod terminal;

use std::ffi::OsString;
use std::io::Write;
use std::{env, io, panic, process};

use arguments::Arguments;
use clap::Parser;
use nodekin_experiment::{Error, Result};
use nodekin_support::text::printable;

/// Runs the command and returns its exit code. `words` start with the program's name.
///
/// It sets up the process's threads, signals and logging, so call it once and before any thread starts.
pub fn run(words: Vec<OsString>) -> u8 {
    let arguments = Arguments::try_parse_from(&words).unwrap_or_else(|error| refuse_call(&words, &error));
    terminal::start(arguments.quiet, arguments.verbose);
    panic::set_hook(Box::new(|info| terminal::error(&format!("a bug in nodekin, please report it: {info}"))));
    let outcome = panic::catch_unwind(|| {
        set_up(arguments.threads).and_then(|()| commands::run(arguments.command, &as_typed(&words)))
    });
    terminal::finish();
    let (text, code) = match outcome {
        Ok(Ok(())) => return 0,
        Ok(Err(Error::Input(text))) => (text, 2),
        Ok(Err(Error::Failed(text))) => (text, 1),
        Err(_) => return 1,
    };
    terminal::error(&text);
    code
}

/// The call as a shell would take it, for a page to say how to repeat it.
fn as_typed(words: &[OsString]) -> String {
    let quote = |word: &OsString| {
        let word = word.to_string_lossy();
        let is_plain = !word.is_empty() && word.chars().all(|c| c.is_alphanumeric() || "-_./:=,".contains(c));
        if is_plain { word.into_owned() } else { format!("'{}'", word.replace('\'', r"'\''")) }
    };
    words.iter().skip(1).map(quote).fold("nodekin".to_owned(), |command, word| format!("{command} {word}"))
}

/// As clap would, except that a wrong argument's control characters are spelt out.
fn refuse_call(words: &[OsString], error: &clap::Error) -> ! {
    let spelt_out = words.iter().map(|word| printable(&word.to_string_lossy()).into_owned());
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

/// What the allocator does when the system has no more memory to give.
pub fn exhausted() {
    _ = io::stderr().write_all(b"error: out of memory; use a larger machine or a smaller job\n");
    process::exit(1);
}
