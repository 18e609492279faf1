//! The reports as a browser shows them: headless Chromium, driven over its DevTools pipe.
#![cfg(unix)]

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;
use std::{env, thread};

use serde_json::{Value, json};
use tempfile::{TempDir, tempdir};

use crate::support::Sandbox;

const MARKUP: &str = "<script>alert(1)</script>";

/// Long names, a sweep, and markup wherever a user's text can go.
const CONFIG: &str = r#"
[[graph]]
name = "<script>alert(1)</script> WWW, and then a name that is much too long for one line of a figure"
path = "edges.csv"
labels = "labels.csv"
one_vs_rest = ["<script>alert(1)</script>"]

[[similarity]]
index = "rn"

[[similarity]]
index = "resource-allocation"

[[similarity]]
index = "even-rwr"
c = [0.0078125, 0.015625, 0.03125, 0.0625, 0.125, 0.25, 0.5, 0.75]

[[classifier]]
rule = "vote"

[[classifier]]
rule = "balanced"

[evaluation]
label_fractions = [0.1, 0.25, 0.5]
trials = 5
"#;

/// What a page shows, and each label in a figure that is cut off or runs into another.
const SURVEY: &str = r#"(() => {
    const figures = [...document.querySelectorAll("figure svg")];
    const faults = [];
    for (const figure of figures) {
        const frame = figure.getBoundingClientRect();
        const labels = [...figure.querySelectorAll("text")].map(it => [it.textContent, it.getBoundingClientRect()]);
        labels.forEach(([text, a], at) => {
            const margins = [a.left - frame.left, frame.right - a.right, a.top - frame.top, frame.bottom - a.bottom];
            if (Math.min(...margins) < 0) faults.push(`cut off: ${text}`);
            for (const [other, b] of labels.slice(0, at)) {
                const across = Math.min(a.right, b.right) - Math.max(a.left, b.left);
                const down = Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top);
                if (across > 0.5 && down > 1) faults.push(`overlap: ${text} and ${other}`);
            }
        });
    }
    if (document.documentElement.scrollWidth > innerWidth) faults.push("the page is wider than the window");
    return {
        faults,
        scripts: document.scripts.length,
        figures: figures.filter(figure => figure.getBoundingClientRect().height > 50).length,
        inFigures: figures.map(figure => figure.textContent).join(),
        inTables: [...document.querySelectorAll("table")].map(table => table.innerText).join(),
    };
})()"#;

#[test]
fn both_reports_show_their_figures_and_keep_labels_as_text() {
    let Some(program) = find_chromium() else {
        assert!(env::var_os("NODEKIN_REQUIRE_BROWSER").is_none(), "there is no Chromium on PATH");
        // The test harness would swallow `eprintln!`.
        writeln!(std::io::stderr(), "skipped the browser test: there is no Chromium on PATH").unwrap();
        return;
    };
    let sandbox = with_reports();
    let figure_files = fs::read_dir(sandbox.path("out/figures")).unwrap().count();
    assert!(figure_files > 5);

    let mut browser = Browser::start(&program);
    for (page, figures) in [("out/report.html", figure_files), ("classify.html", 1)] {
        for width in [1200, 360] {
            let (survey, complaints) = browser.visit(&sandbox.path(page), width);
            assert_eq!(complaints, [] as [Value; 0], "{page}");
            assert_eq!(survey["faults"], json!([]), "{page} at {width} pixels");
            assert_eq!((&survey["figures"], &survey["scripts"]), (&json!(figures), &json!(0)), "{page}");
            for place in ["inFigures", "inTables"] {
                assert!(survey[place].as_str().unwrap().contains(MARKUP), "{page}: {}", survey[place]);
            }
        }
    }

    // Silence means something only if a bad page is heard.
    let bad = sandbox.path("bad.html");
    fs::write(&bad, "<img src='missing.png'><script>console.error('oops')</script>").unwrap();
    let (_, complaints) = browser.visit(&bad, 360);
    for event in ["Network.requestWillBeSent", "Runtime.consoleAPICalled"] {
        assert!(complaints.iter().any(|complaint| complaint["method"] == event), "{complaints:?}");
    }
}

/// Runs both commands on two rings of twenty nodes, each with chords, that one edge joins.
fn with_reports() -> Sandbox {
    let mut edges = String::from("source,target\n0,20\n");
    let mut labels = String::from("node,label\n");
    for node in 0..40 {
        for step in [1, 2, 5] {
            edges += &format!("{node},{}\n", node / 20 * 20 + (node + step) % 20);
        }
        if node % 4 != 0 {
            labels += &format!("{node},{}\n", if node < 20 { MARKUP } else { "plain" });
        }
    }
    let sandbox = Sandbox::new();
    sandbox.write("edges.csv", &edges);
    sandbox.write("labels.csv", &labels);
    sandbox.write("experiment.toml", CONFIG);
    sandbox.run("run experiment.toml -o out");
    sandbox.run("classify edges.csv --labels labels.csv --report classify.html");
    sandbox
}

fn find_chromium() -> Option<PathBuf> {
    let folders: Vec<_> = env::split_paths(&env::var_os("PATH")?).collect();
    let names = ["chromium", "chromium-browser", "google-chrome"];
    names
        .iter()
        .flat_map(|name| folders.iter().map(move |folder| folder.join(name)))
        .find(|path| path.is_file())
}

struct Browser {
    process: Child,
    messages: Receiver<Value>,
    events: Vec<Value>,
    calls: u64,
    _profile: TempDir,
}

impl Browser {
    fn start(program: &Path) -> Self {
        let profile = tempdir().unwrap();
        // Chromium's sandbox refuses to start as root. Our own new folder tells who we are.
        let is_root = fs::metadata(profile.path()).unwrap().uid() == 0;
        // Chromium listens on descriptor 3 and answers on 4, which a shell can arrange.
        let mut process = Command::new("sh")
            .args(["-c", r#"exec "$0" "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1"#])
            .arg(program)
            .args([
                "--headless",
                "--remote-debugging-pipe",
                "--disable-gpu",
                "--disable-quic",
                "--no-first-run",
            ])
            .args(["--disable-background-networking", "--disable-component-update", "--disable-sync"])
            .arg(format!("--user-data-dir={}", profile.path().display()))
            .args(is_root.then_some("--no-sandbox"))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let answers = BufReader::new(process.stdout.take().unwrap()).split(0).map_while(Result::ok);
        let (sender, messages) = channel();
        thread::spawn(move || {
            answers.map(|text| serde_json::from_slice(&text).unwrap()).try_for_each(|it| sender.send(it))
        });
        Self { process, messages, events: Vec::new(), calls: 0, _profile: profile }
    }

    /// The page's [`SURVEY`], and every console message, exception and request that it caused.
    fn visit(&mut self, page: &Path, width: u32) -> (Value, Vec<Value>) {
        let target = self.call(None, "Target.createTarget", json!({"url": "about:blank"}))["targetId"].take();
        let tab = self.call(None, "Target.attachToTarget", json!({"targetId": target, "flatten": true}))["sessionId"].take();
        let tab = tab.as_str();
        for domain in ["Page", "Runtime", "Log", "Network"] {
            self.call(tab, &format!("{domain}.enable"), json!({}));
        }
        let screen = json!({"width": width, "height": 800, "deviceScaleFactor": 1, "mobile": false});
        self.call(tab, "Emulation.setDeviceMetricsOverride", screen);
        self.call(tab, "Page.setLifecycleEventsEnabled", json!({"enabled": true}));

        let loader =
            self.call(tab, "Page.navigate", json!({"url": format!("file://{}", page.display())}))["loaderId"]
                .take();
        let is_load =
            |event: &Value| event["params"]["name"] == "load" && event["params"]["loaderId"] == loader;
        while !self.events.iter().any(is_load) {
            let event = self.receive();
            self.events.push(event);
        }
        let survey = self.call(tab, "Runtime.evaluate", json!({"expression": SURVEY, "returnByValue": true}));
        assert!(survey["exceptionDetails"].is_null(), "{survey}");

        let is_complaint = |event: &Value| match event["method"].as_str().unwrap() {
            "Network.requestWillBeSent" => event["params"]["requestId"] != loader,
            method => {
                ["Runtime.consoleAPICalled", "Runtime.exceptionThrown", "Log.entryAdded"].contains(&method)
            }
        };
        (survey["result"]["value"].clone(), self.events.drain(..).filter(is_complaint).collect())
    }

    fn call(&mut self, tab: Option<&str>, method: &str, params: Value) -> Value {
        self.calls += 1;
        let mut call = json!({"id": self.calls, "method": method, "params": params});
        if let Some(tab) = tab {
            call["sessionId"] = tab.into();
        }
        write!(self.process.stdin.as_ref().unwrap(), "{call}\0").expect("Chromium is running");
        loop {
            let mut message = self.receive();
            if message["id"] == self.calls {
                assert!(message["error"].is_null(), "{method}: {message}");
                return message["result"].take();
            }
            self.events.push(message);
        }
    }

    fn receive(&self) -> Value {
        let message: Value = self.messages.recv_timeout(Duration::from_secs(120)).expect("Chromium answers");
        assert_ne!(message["method"], "Page.javascriptDialogOpening", "a label ran as a script");
        message
    }
}

impl Drop for Browser {
    /// Chromium closes by itself when its pipe does, and is done with its profile once its answers end.
    fn drop(&mut self) {
        drop(self.process.stdin.take());
        while self.messages.recv_timeout(Duration::from_secs(10)).is_ok() {}
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}
