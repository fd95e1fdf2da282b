//! Headless Chromium, driven over WebDriver as a user would drive it.

use std::{
    io::{self, BufRead, BufReader},
    process::{Command, Stdio},
    thread,
};

use serde_json::{Value, json};
use tempfile::TempDir;

use super::{
    eventually,
    server::{Running, fetch},
};
use crate::rig::lacks;

pub const ENTER: &str = "\u{E007}";
pub const ESCAPE: &str = "\u{E00C}";
pub const HOME: &str = "\u{E011}";
pub const RIGHT: &str = "\u{E014}";
pub const PAGE_DOWN: &str = "\u{E00F}";

pub struct Browser {
    session: String,
    _driver: Running,
    _profile: TempDir,
}

impl Browser {
    /// `None` if the test must skip.
    pub fn start(width_px: u32, height_px: u32) -> Option<Self> {
        if lacks("chromedriver") {
            return None;
        }
        let profile = TempDir::new().unwrap();
        let mut command = Command::new("chromedriver");
        command
            .arg("--port=0")
            .env("TMPDIR", profile.path())
            .stdout(Stdio::piped());
        let mut driver = Running(command.spawn().unwrap());
        let mut output = BufReader::new(driver.0.stdout.take().unwrap());
        let port_in = |line: String| {
            Some(
                line.split_once("successfully on port ")?
                    .1
                    .trim_end_matches('.')
                    .to_owned(),
            )
        };
        let port = (&mut output)
            .lines()
            .map_while(Result::ok)
            .find_map(port_in)
            .expect("chromedriver starts");
        thread::spawn(move || io::copy(&mut output, &mut io::sink()));

        // No name resolves, so nothing can load from outside.
        let mut arguments = vec![
            "--headless",
            "--disable-gpu",
            "--disable-quic",
            "--disable-dev-shm-usage",
            "--disable-background-networking",
            "--disable-component-update",
            "--no-proxy-server",
            "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.*",
        ];
        // The sandbox refuses root, which CI may be.
        #[cfg(unix)]
        if std::os::unix::fs::MetadataExt::uid(&profile.path().metadata().unwrap()) == 0 {
            arguments.push("--no-sandbox");
        }
        let options = json!({
            "args": arguments,
            "mobileEmulation": { "deviceMetrics": { "width": width_px, "height": height_px, "mobile": false, "touch": false } },
        });
        let mut browser = Self {
            session: format!("http://127.0.0.1:{port}/session"),
            _driver: driver,
            _profile: profile,
        };
        let wanted = json!({ "goog:chromeOptions": options, "timeouts": { "implicit": 20_000 } });
        let session = browser.post("", json!({ "capabilities": { "alwaysMatch": wanted } }));
        browser.session += &format!("/{}", session["sessionId"].as_str().unwrap());
        Some(browser)
    }

    pub fn open(&self, link: &str) {
        self.post("/url", json!({ "url": link }));
    }

    pub fn click(&self, selector: &str) {
        self.post(&format!("{}/click", self.element(selector)), json!({}));
    }

    /// Gives an element the focus, and presses keys. A file field takes a path.
    pub fn press(&self, selector: &str, keys: &str) {
        self.post(
            &format!("{}/value", self.element(selector)),
            json!({ "text": keys }),
        );
    }

    /// Drags the mouse to the right, from the middle of an element.
    pub fn drag(&self, selector: &str, right_px: i32) {
        let actions = json!([
            { "type": "pointerMove", "origin": self.find(selector), "x": 0, "y": 0 },
            { "type": "pointerDown", "button": 0 },
            { "type": "pointerMove", "origin": "pointer", "x": right_px, "y": 0 },
            { "type": "pointerUp", "button": 0 },
        ]);
        self.post(
            "/actions",
            json!({ "actions": [{ "type": "pointer", "id": "mouse", "actions": actions }] }),
        );
    }

    /// The value of a JavaScript expression, in which `$` finds an element.
    pub fn evaluate(&self, expression: &str) -> Value {
        let script = format!(
            "const $ = (selector) => document.querySelector(selector); return {expression};"
        );
        self.post("/execute/sync", json!({ "script": script, "args": [] }))
    }

    #[track_caller]
    pub fn wait_until(&self, expression: &str) {
        eventually(expression, || self.evaluate(expression) == true);
    }

    #[track_caller]
    pub fn wait_to_read(&self, selector: &str, words: &str) {
        let element = format!("$({})", json!(selector));
        self.wait_until(&format!(
            "{element}?.checkVisibility() && {element}.textContent.includes({})",
            json!(words)
        ));
    }

    fn find(&self, selector: &str) -> Value {
        self.post(
            "/element",
            json!({ "using": "css selector", "value": selector }),
        )
    }

    fn element(&self, selector: &str) -> String {
        let reference = self.find(selector);
        format!(
            "/element/{}",
            reference
                .as_object()
                .unwrap()
                .values()
                .next()
                .unwrap()
                .as_str()
                .unwrap()
        )
    }

    fn post(&self, path: &str, body: Value) -> Value {
        let response = fetch(
            "POST",
            &format!("{}{path}", self.session),
            &[],
            body.to_string().as_bytes(),
        );
        let mut answer: Value = serde_json::from_slice(response.body()).unwrap();
        assert!(
            response.status().is_success(),
            "{body}: {}",
            answer["value"]["message"]
        );
        answer["value"].take()
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        fetch("DELETE", &self.session, &[], b"");
    }
}
