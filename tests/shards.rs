use std::fs;
use std::process::Stdio;

use sha2::{Digest, Sha256};

use crate::support::{Sandbox, config, expect};

fn experiment(seed: u32) -> String {
    let methods = "one_vs_rest = 'c'\n[[similarity]]\nindex = ['jaccard', 'katz', 'harmonic']\n[[classifier]]\nrule = ['vote', 'balanced']";
    config(methods, &format!("label_fractions = [0.1, 0.5]\ntrials = 30\nseed = {seed}"))
}

/// Three shards that ran in one folder at the same time.
fn sharded() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("run.toml", &experiment(1));
    let shards = [1, 2, 3].map(|at| {
        sandbox.command(&format!("run run.toml -o out --shard {at}/3")).stderr(Stdio::null()).spawn().unwrap()
    });
    for mut shard in shards {
        assert!(shard.wait().unwrap().success());
    }
    sandbox
}

#[test]
fn three_even_shards_merged_equal_one_run_also_when_one_ran_twice() {
    let sandbox = sharded();
    let sizes = [1, 2, 3].map(|at| sandbox.read(&format!("out/shard-{at}-of-3.nks")).len() as f64);
    assert!(sizes.iter().all(|size| (size / sizes[0] - 1.0).abs() < 0.1), "{sizes:?}");
    assert!(!sandbox.path("out/trials.parquet").exists());

    sandbox.run("run run.toml -o out --shard 2/3");
    sandbox.write("out/._shard-1-of-3.nks", "what macOS leaves beside a copy");
    fs::copy(sandbox.path("out/shard-1-of-3.nks"), sandbox.path("out/copy.nks")).unwrap();
    assert_eq!(sandbox.run("merge out").stdout, sandbox.run("run run.toml -o whole").stdout);
    sandbox.assert_same_results("out", "whole");
}

#[test]
fn a_missing_damaged_or_foreign_shard_is_named() {
    let (sandbox, second) = (sharded(), "out/shard-2-of-3.nks");
    let whole = sandbox.read(second);
    let mut flipped = whole.clone();
    flipped[whole.len() - 100] ^= 1;
    for damaged in [&whole[..whole.len() - 1], &flipped, &whole[..40], &[]] {
        fs::write(sandbox.path(second), damaged).unwrap();
        sandbox.fails("merge out", 2, &["shard-2-of-3.nks", "damaged"]);
    }
    fs::remove_file(sandbox.path(second)).unwrap();
    sandbox.fails("merge out", 2, &["2/3", "missing"]);

    sandbox.write("run.toml", &experiment(2));
    sandbox.run("run run.toml -o out --shard 2/3");
    sandbox.fails("merge out", 2, &["shard-2-of-3.nks is foreign", "another config"]);
    assert!(!sandbox.path("out/trials.parquet").exists());
    sandbox.fails("run run.toml --shard 0/3", 2, &["from 1"]);
}

#[test]
fn stale_shards_do_not_replace_newer_results_even_if_they_are_copied_in_later() {
    let sandbox = sharded();
    sandbox.write("run.toml", &experiment(2));
    sandbox.run("run run.toml -o out");
    sandbox.run("run run.toml -o newer");
    expect(sandbox.shell("cp out/*.nks newer; touch -t 203001010000 newer/*.nks"), 0);
    for dir in ["out", "newer"] {
        sandbox.fails(&format!("merge {dir}"), 2, &["newer than its shards"]);
    }
    sandbox.assert_same_results("out", "newer");
}

#[test]
fn shards_replace_the_results_that_they_found_in_their_folder() {
    let sandbox = sharded();
    sandbox.run("merge out");
    sandbox.write("run.toml", &experiment(2));
    for shard in 1..=3 {
        sandbox.run(&format!("run run.toml -o out --shard {shard}/3"));
    }
    expect(sandbox.shell("touch -t 203001010000 out/manifest.toml"), 0);
    assert!(sandbox.run("merge out").stderr.contains("are replaced"));
    sandbox.run("run run.toml -o whole");
    sandbox.assert_same_results("out", "whole");
}

/// Makes a shard say `to` for `from`, as another release might have written it. Both have the same length.
fn rewrite(sandbox: &Sandbox, shard: &str, from: &str, to: &str) {
    let mut bytes = sandbox.read(shard);
    let before = bytes.clone();
    let mut rest = bytes.splitn_mut(2, |&byte| byte == b'\n').nth(1).unwrap();
    while let Some((length, after)) = rest.split_first_chunk_mut() {
        let (record, after) = after.split_at_mut(u64::from_le_bytes(*length) as usize);
        if let Some(at) = record.windows(from.len()).position(|text| text == from.as_bytes()) {
            record[at..][..to.len()].copy_from_slice(to.as_bytes());
        }
        after[..8].copy_from_slice(&Sha256::digest(record)[..8]);
        rest = &mut after[8..];
    }
    assert!(bytes != before, "{shard} has no {from}");
    fs::write(sandbox.path(shard), bytes).unwrap();
}

#[test]
fn an_approximation_is_recorded_and_never_mixed() {
    let sandbox = Sandbox::new();
    let methods = "[[similarity]]\nindex = ['cos-plus', 'cos-plus:max_core=0']";
    sandbox.write("run.toml", &config(methods, "label_fractions = 0.5\ntrials = 20"));
    for shard in [1, 2] {
        sandbox.run(&format!("run run.toml -o out --shard {shard}/2"));
    }
    assert!(sandbox.run("merge out").stdout.contains("cos-plus is approximate"));
    let cells = sandbox.results("out").cells;
    assert!(cells[0].approximation.is_none() && cells[1].approximation.is_some());

    rewrite(&sandbox, "out/shard-2-of-2.nks", "estimat", "guessed");
    sandbox.fails("merge out", 2, &["shard-2-of-2.nks", "did not approximate cos-plus"]);
}

#[test]
fn a_later_revision_is_neither_merged_in_nor_replaced() {
    let (sandbox, second) = (sharded(), "out/shard-2-of-3.nks");
    rewrite(&sandbox, second, r#""harmonic":2"#, r#""harmonic":9"#);
    let later = sandbox.read(second);
    sandbox.fails("merge out", 2, &["shard-2-of-3.nks is foreign", "another revision of harmonic"]);
    sandbox.fails("run run.toml -o out --shard 2/3", 2, &["later revision of harmonic", "upgrade"]);
    assert_eq!(sandbox.read(second), later);
}
