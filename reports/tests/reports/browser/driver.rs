//! Drives Chromium through chromedriver, both found on `PATH`, on loopback.

use std::io::{self, BufRead, BufReader};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};
use std::{fs, thread};

use serde_json::{Value, json};
use tempfile::TempDir;

pub(crate) const ENTER: &str = "\u{e007}";
pub(crate) const ESCAPE: &str = "\u{e00c}";
const PATIENCE: Duration = Duration::from_secs(60);
const FLAGS: [&str; 9] = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-dev-shm-usage",
    "--window-size=1280,900",
];

pub(crate) struct Browser {
    driver: Child,
    agent: ureq::Agent,
    /// Of the session, once there is one.
    url: String,
    folder: TempDir,
}

impl Browser {
    pub(crate) fn start() -> Self {
        let mut driver = Command::new("chromedriver")
            .arg("--port=0")
            .stdout(Stdio::piped())
            .spawn()
            .expect("install chromium and chromium-driver");
        let url = format!("http://127.0.0.1:{}/session", port(&mut driver));
        let config = ureq::Agent::config_builder().proxy(None).http_status_as_error(false);
        let agent = config.timeout_global(Some(PATIENCE * 2)).build().into();
        let mut browser = Self { driver, agent, url, folder: TempDir::new().unwrap() };
        let session = browser.post("", capabilities(browser.folder.path()));
        browser.url = format!("{}/{}", browser.url, session["sessionId"].as_str().unwrap());
        browser
    }

    /// Saves a page and opens it from the disk, as its reader would. Returns its URL.
    pub(crate) fn show(&self, html: &str) -> String {
        let path = self.folder.path().join("page.html");
        fs::write(&path, html).unwrap();
        let url = format!("file://{}", path.display());
        self.open(&url);
        url
    }

    /// Loads `url` afresh, even if only its fragment is new.
    pub(crate) fn open(&self, url: &str) {
        self.post("/url", json!({"url": "about:blank"}));
        self.post("/url", json!({"url": url}));
    }

    pub(crate) fn eval(&self, expression: &str) -> Value {
        self.post("/execute/sync", json!({"script": format!("return {expression}"), "args": []}))
    }

    pub(crate) fn wait_for(&self, condition: &str) {
        let start = Instant::now();
        while self.eval(&format!("Boolean({condition})")) != true {
            assert!(start.elapsed() < PATIENCE, "never true: {condition}");
            thread::sleep(Duration::from_millis(20));
        }
    }

    /// The text of each element that matches a selector and is shown.
    pub(crate) fn texts(&self, selector: &str) -> Vec<String> {
        let shown = format!("[...document.querySelectorAll({})].filter(e => e.checkVisibility())", json!(selector));
        serde_json::from_value(self.eval(&format!("{shown}.map(e => e.textContent)"))).unwrap()
    }

    pub(crate) fn click(&self, selector: &str) {
        let element = self.element(selector);
        self.eval(&format!("document.querySelector({}).scrollIntoView({{block: 'center'}})", json!(selector)));
        self.post(&format!("/element/{element}/click"), json!({}));
    }

    /// Types wherever the focus is.
    pub(crate) fn press(&self, keys: &str) {
        let strokes = keys.chars().flat_map(|key| ["keyDown", "keyUp"].map(|kind| json!({"type": kind, "value": key})));
        let keyboard = json!({"type": "key", "id": "keyboard", "actions": strokes.collect::<Vec<_>>()});
        self.post("/actions", json!({"actions": [keyboard]}));
    }

    pub(crate) fn emulate_width(&self, width: u32) {
        let metrics = json!({"width": width, "height": 800, "deviceScaleFactor": 1, "mobile": false});
        self.post("/goog/cdp/execute", json!({"cmd": "Emulation.setDeviceMetricsOverride", "params": metrics}));
    }

    /// What the page logged as a warning or an error, and what it asked for besides itself, since the last call.
    pub(crate) fn complaints(&self) -> Vec<String> {
        let console = self.log("browser").into_iter().filter(|entry| entry["level"] != "INFO");
        let requests = self.log("performance").into_iter().filter_map(|entry| request(&entry));
        console.map(|entry| entry["message"].to_string()).chain(requests).collect()
    }

    fn log(&self, kind: &str) -> Vec<Value> {
        serde_json::from_value(self.post("/se/log", json!({"type": kind}))).unwrap()
    }

    fn element(&self, selector: &str) -> String {
        let found = self.post("/element", json!({"using": "css selector", "value": selector}));
        found.as_object().unwrap().values().next().unwrap().as_str().unwrap().to_owned()
    }

    fn post(&self, path: &str, body: Value) -> Value {
        let request = self.agent.post(format!("{}{path}", self.url)).content_type("application/json");
        let mut response = request.send(body.to_string()).unwrap();
        let mut answer: Value = serde_json::from_reader(response.body_mut().as_reader()).unwrap();
        assert!(response.status().is_success(), "{path} {body}: {}", answer["value"]["message"]);
        answer["value"].take()
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        // Ending the session ends Chromium.
        let _ = self.agent.delete(&self.url).call();
        let _ = self.driver.kill();
        let _ = self.driver.wait();
    }
}

fn port(driver: &mut Child) -> String {
    let mut output = BufReader::new(driver.stdout.take().unwrap());
    let announced = |line: String| Some(line.split_once("successfully on port ")?.1.trim_end_matches('.').to_owned());
    let port = (&mut output).lines().map_while(Result::ok).find_map(announced).expect("chromedriver did not start");
    thread::spawn(move || io::copy(&mut output, &mut io::sink()));
    port
}

fn capabilities(folder: &Path) -> Value {
    let mut flags = FLAGS.map(str::to_owned).to_vec();
    flags.push(format!("--user-data-dir={}", folder.join("profile").display()));
    // Chromium does not start as root with its sandbox on.
    #[cfg(unix)]
    if std::os::unix::fs::MetadataExt::uid(&folder.metadata().unwrap()) == 0 {
        flags.push("--no-sandbox".to_owned());
    }
    json!({"capabilities": {"alwaysMatch": {
        "goog:chromeOptions": {"args": flags},
        "goog:loggingPrefs": {"browser": "ALL", "performance": "ALL"},
    }}})
}

/// What a page from the disk asked for, if this entry of the performance log is such a request.
fn request(entry: &Value) -> Option<String> {
    let event = serde_json::from_str::<Value>(entry["message"].as_str()?).ok()?["message"].take();
    let (page, url) = (event["params"]["documentURL"].as_str()?, event["params"]["request"]["url"].as_str()?);
    let itself = event["params"]["type"] == "Document" && url.starts_with("file:");
    let asked = event["method"] == "Network.requestWillBeSent" && page.starts_with("file:");
    (asked && !itself && !url.starts_with("data:")).then(|| format!("requested {url}"))
}
