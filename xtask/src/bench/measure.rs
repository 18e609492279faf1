//! What one process costs.

use std::fmt;
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result};

#[derive(Clone, Copy)]
pub struct Cost {
    pub seconds: f64,
    /// The peak of resident memory.
    pub bytes: f64,
}

/// The median cost of each command. They take turns, so that a slow spell of the machine hits all alike.
pub fn median<const N: usize>(runs: u8, commands: [&dyn Fn() -> Command; N]) -> Result<[Cost; N]> {
    let mut costs = [(); N].map(|()| Vec::new());
    for _ in 0..runs {
        for (costs, command) in costs.iter_mut().zip(commands) {
            costs.push(once(command())?);
        }
    }
    Ok(costs.map(|mut costs| {
        costs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
        costs[costs.len() / 2]
    }))
}

/// The seconds that nodekin's scoring stage takes, without the reading and writing around it.
pub fn scoring(mut command: Command) -> Result<f64> {
    let log = String::from_utf8(command.arg("--verbose").output()?.stderr)?;
    let seconds = log
        .lines()
        .find_map(|line| line.strip_prefix("time:")?.strip_suffix("s  score")?.trim().parse().ok());
    seconds.with_context(|| format!("{command:?} failed: {log}"))
}

#[cfg(unix)]
fn once(mut command: Command) -> Result<Cost> {
    // A spawned child shares this process's memory at first, and Linux then starts its peak at this one's, which
    // generating a graph raises. A forked child has memory of its own, and a hook makes the library fork.
    // SAFETY: the hook does nothing.
    unsafe { std::os::unix::process::CommandExt::pre_exec(&mut command, || Ok(())) };
    let start = Instant::now();
    let (process, mut status) = (command.stderr(Stdio::null()).spawn()?.id() as libc::pid_t, -1);
    // SAFETY: the usage is plain numbers, and the process is a child that nothing else waits for.
    let usage = unsafe {
        let mut usage = std::mem::zeroed::<libc::rusage>();
        libc::wait4(process, &mut status, 0, &mut usage);
        usage
    };
    anyhow::ensure!(status == 0, "{command:?} failed");
    let unit = if cfg!(target_os = "macos") { 1.0 } else { 1024.0 };
    Ok(Cost { seconds: start.elapsed().as_secs_f64(), bytes: unit * usage.ru_maxrss as f64 })
}

#[cfg(not(unix))]
fn once(_: Command) -> Result<Cost> {
    anyhow::bail!("the benchmarks measure memory in a way that needs Unix")
}

impl fmt::Display for Cost {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{:.2} s, {:.0} MB", self.seconds, self.bytes / 1e6)
    }
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn a_process_is_not_charged_with_the_memory_that_the_benchmark_once_took() {
        let ballast = 400_000_000;
        drop(std::hint::black_box(vec![1_u8; ballast]));
        let bytes = once(Command::new("true")).unwrap().bytes;
        assert!(bytes > 0.0 && bytes < ballast as f64 / 2.0, "{bytes} bytes");
    }
}
