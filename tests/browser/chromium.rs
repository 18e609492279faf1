//! Headless Chromium, driven over its DevTools pipe.

use std::io::{BufRead, BufReader, Write};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;
use std::{env, fs, thread};

use serde_json::{Value, json};
use tempfile::{TempDir, tempdir};

pub struct Browser {
    process: Child,
    messages: Receiver<Value>,
    events: Vec<Value>,
    calls: u64,
    /// The session of the open tab, and the request that loaded its page.
    tab: Option<String>,
    loader: Value,
    _profile: TempDir,
}

impl Browser {
    /// None where there is no Chromium, unless one is required.
    pub fn start() -> Option<Self> {
        let Some(program) = find_chromium() else {
            assert!(env::var_os("NODEKIN_REQUIRE_BROWSER").is_none(), "there is no Chromium on PATH");
            // The test harness would swallow `eprintln!`.
            writeln!(std::io::stderr(), "skipped the browser test: there is no Chromium on PATH").unwrap();
            return None;
        };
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
        let (tab, loader) = (None, Value::Null);
        Some(Self { process, messages, events: Vec::new(), calls: 0, tab, loader, _profile: profile })
    }

    /// Loads the page in a new tab of this width.
    pub fn open(&mut self, page: &Path, width: u32) {
        self.tab = None;
        let target = self.call("Target.createTarget", json!({"url": "about:blank"}))["targetId"].take();
        let session = self.call("Target.attachToTarget", json!({"targetId": target, "flatten": true}));
        self.tab = session["sessionId"].as_str().map(String::from);
        for domain in ["Page", "Runtime", "Log", "Network"] {
            self.call(&format!("{domain}.enable"), json!({}));
        }
        let screen = json!({"width": width, "height": 800, "deviceScaleFactor": 1, "mobile": false});
        self.call("Emulation.setDeviceMetricsOverride", screen);
        self.call("Page.setLifecycleEventsEnabled", json!({"enabled": true}));
        self.load(page);
    }

    /// Loads the page in the open tab.
    pub fn load(&mut self, page: &Path) {
        let address = json!({"url": format!("file://{}", page.display())});
        let loader = self.call("Page.navigate", address)["loaderId"].take();
        let is_load =
            |event: &Value| event["params"]["name"] == "load" && event["params"]["loaderId"] == loader;
        while !self.events.iter().any(is_load) {
            let event = self.receive();
            self.events.push(event);
        }
        self.loader = loader;
    }

    /// The expression's value; of a promise, what it resolves to.
    pub fn evaluate(&mut self, expression: &str) -> Value {
        let params = json!({"expression": expression, "returnByValue": true, "awaitPromise": true});
        let mut answer = self.call("Runtime.evaluate", params);
        assert!(answer["exceptionDetails"].is_null(), "{answer}");
        answer["result"]["value"].take()
    }

    /// Every console message, exception and request since this was last asked.
    pub fn complaints(&mut self) -> Vec<Value> {
        let is_complaint = |event: &Value| match event["method"].as_str().unwrap() {
            "Network.requestWillBeSent" => event["params"]["requestId"] != self.loader,
            method => {
                ["Runtime.consoleAPICalled", "Runtime.exceptionThrown", "Log.entryAdded"].contains(&method)
            }
        };
        self.events.drain(..).filter(is_complaint).collect()
    }

    /// The left button's `mousePressed`, `mouseMoved` or `mouseReleased`, at this point of the window.
    pub fn mouse(&mut self, kind: &str, [x, y]: [f64; 2]) {
        let event = json!({"type": kind, "x": x, "y": y, "button": "left", "clickCount": 1});
        self.call("Input.dispatchMouseEvent", event);
    }

    pub fn click(&mut self, point: [f64; 2]) {
        self.mouse("mousePressed", point);
        self.mouse("mouseReleased", point);
    }

    pub fn press(&mut self, key: &str) {
        for kind in ["keyDown", "keyUp"] {
            self.call("Input.dispatchKeyEvent", json!({"type": kind, "key": key}));
        }
    }

    /// Sends a command to the open tab, or to the browser while there is none.
    pub fn call(&mut self, method: &str, params: Value) -> Value {
        self.calls += 1;
        let mut call = json!({"id": self.calls, "method": method, "params": params});
        if let Some(tab) = &self.tab {
            call["sessionId"] = tab.as_str().into();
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

fn find_chromium() -> Option<PathBuf> {
    let folders: Vec<_> = env::split_paths(&env::var_os("PATH")?).collect();
    let names = ["chromium", "chromium-browser", "google-chrome"];
    names
        .iter()
        .flat_map(|name| folders.iter().map(move |folder| folder.join(name)))
        .find(|path| path.is_file())
}
