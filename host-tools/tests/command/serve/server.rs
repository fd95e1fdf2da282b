//! A running `glow75 serve`, and requests to it.

use std::{
    io::{BufRead, BufReader, Cursor},
    process::{Child, ChildStdout, Command},
};

use image::{ImageFormat, RgbImage};
use serde_json::Value;
use ureq::http::{Request, Response};

use crate::rig::{Rig, Sink};

/// A child process that ends with the test.
pub struct Running(pub Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

pub struct Server {
    /// The link that it has printed first.
    pub link: String,
    /// PixelPulse's TCP address.
    pub controller: String,
    pub process: Running,
    _output: BufReader<ChildStdout>,
}

impl Server {
    pub fn start(rig: &Rig, flags: &str) -> Self {
        Self::spawn(&mut Self::command(rig, flags))
    }

    /// On ports that the system chooses, with uploads in the rig's folder.
    pub fn command(rig: &Rig, flags: &str) -> Command {
        let web_port = if flags.contains("--web-port") {
            ""
        } else {
            "--web-port 0"
        };
        let mut command = rig.command(&format!(
            "serve {web_port} --tcp-port 0 --udp-port 0 {flags}"
        ));
        command
            .env("TMPDIR", rig.path(""))
            .env_remove("GLOW75_PSK")
            .env_remove("GLOW75_TOKEN");
        command
    }

    pub fn spawn(command: &mut Command) -> Self {
        let mut process = Running(command.spawn().unwrap());
        let mut output = BufReader::new(process.0.stdout.take().unwrap());
        let mut third_word = || {
            let mut line = String::new();
            output.read_line(&mut line).unwrap();
            line.split_whitespace()
                .nth(2)
                .expect("the server starts")
                .trim_end_matches(',')
                .to_owned()
        };
        let (controller, link) = (third_word(), third_word());
        Self {
            link,
            controller,
            process,
            _output: output,
        }
    }

    pub fn origin(&self) -> &str {
        self.link.rsplit_once('/').unwrap().0
    }

    /// `route` is a method and a path, as in `GET /api/state`.
    pub fn fetch(&self, route: &str, headers: &[(&str, &str)], body: &[u8]) -> Response<Vec<u8>> {
        let (method, path) = route.split_once(' ').unwrap();
        fetch(method, &format!("{}{path}", self.origin()), headers, body)
    }

    pub fn get(&self, path: &str) -> Value {
        serde_json::from_slice(self.fetch(&format!("GET /api/{path}"), &[], b"").body()).unwrap()
    }

    #[track_caller]
    pub fn does(&self, route: &str, body: impl AsRef<[u8]>) {
        let response = self.fetch(route, &[], body.as_ref());
        assert!(
            response.status().is_success(),
            "{route}: {}",
            String::from_utf8_lossy(response.body())
        );
    }

    #[track_caller]
    pub fn refuses(&self, route: &str, body: impl AsRef<[u8]>, status: u16, cause: &str) {
        let response = self.fetch(route, &[], body.as_ref());
        let answer: Value = serde_json::from_slice(response.body()).expect(route);
        assert_eq!(response.status(), status, "{route}: {answer}");
        assert!(
            answer["error"].as_str().unwrap().contains(cause),
            "{route}: {answer}"
        );
    }

    pub fn picture(&self) -> Vec<u8> {
        self.fetch("GET /api/picture", &[], b"").into_body()
    }
}

/// A server for a canvas that only collects packets.
pub fn serving(rig: &Rig, flags: &str) -> (Server, Sink) {
    let sink = Sink::new();
    (
        Server::start(
            rig,
            &format!("--card {} --timeout 50ms {flags}", sink.address()),
        ),
        sink,
    )
}

pub fn fetch(method: &str, url: &str, headers: &[(&str, &str)], body: &[u8]) -> Response<Vec<u8>> {
    let agent = ureq::Agent::config_builder()
        .http_status_as_error(false)
        .proxy(None)
        .build()
        .new_agent();
    let request = headers
        .iter()
        .fold(Request::builder(), |request, &(name, value)| {
            request.header(name, value)
        });
    let response = agent
        .run(request.method(method).uri(url).body(body).unwrap())
        .unwrap();
    response.map(|mut body| body.read_to_vec().unwrap())
}

pub fn png(picture: &RgbImage) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    picture.write_to(&mut bytes, ImageFormat::Png).unwrap();
    bytes.into_inner()
}
