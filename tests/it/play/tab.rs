//! `usrc play`, and a stand-in for its page. The benchmarks include this file too.

use std::io::{BufRead, BufReader};
use std::net::TcpStream;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use serde_json::{Value, json};
use tungstenite::{Message, WebSocket};

pub struct Playing {
    pub child: Child,
    pub url: String,
}

impl Playing {
    pub fn start(folder: &Path, line: &str) -> Self {
        let mut command = Command::new(env!("CARGO_BIN_EXE_usrc"));
        command.args(["play", "--no-open"]).args(line.split_whitespace()).current_dir(folder);
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        let url = BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        Self { child, url }
    }

    pub fn host(&self) -> &str {
        self.url.split('/').nth(2).unwrap()
    }

    pub fn connect(&self) -> TcpStream {
        let stream = TcpStream::connect(self.host()).unwrap();
        stream.set_read_timeout(Some(Duration::from_secs(120))).unwrap();
        stream
    }

    pub fn open(&self) -> Tab {
        let url = self.url.replace("http", "ws") + "socket";
        let socket = tungstenite::client(url, self.connect()).unwrap().0;
        Tab { socket, facts: Value::Null, status: Value::Null, sight: Vec::new(), reply: None }
    }
}

impl Drop for Playing {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

/// It has the newest message of each kind.
pub struct Tab {
    pub socket: WebSocket<TcpStream>,
    pub facts: Value,
    pub status: Value,
    /// The runs of a picture, or a terminal's text.
    pub sight: Vec<u8>,
    reply: Option<Vec<u8>>,
}

impl Tab {
    pub fn send(&mut self, request: Value) {
        self.socket.send(Message::text(request.to_string())).unwrap();
    }

    pub fn switch(&mut self, control: &str, on: bool) {
        self.send(json!({ "type": control, "on": on }));
    }

    /// The file or the notice that `request` brings.
    pub fn ask(&mut self, request: Value) -> Vec<u8> {
        self.send(request);
        self.until(|tab| tab.reply.is_some());
        self.reply.take().unwrap()
    }

    pub fn frame(&self) -> u64 {
        self.status["frame"].as_u64().unwrap_or_default()
    }

    pub fn wait(&mut self, frames: u64) {
        let end = self.frame() + frames;
        self.until(|tab| tab.frame() >= end);
    }

    pub fn until_it_is(&mut self, motion: &str) {
        self.until(|tab| tab.status["motion"] == motion);
    }

    pub fn until(&mut self, is_done: impl Fn(&Self) -> bool) {
        while !is_done(self) {
            let unheard = |error| panic!("{error}: {} {}", self.status, self.facts);
            match self.socket.read().unwrap_or_else(unheard) {
                Message::Text(text) => {
                    let mut told: Value = serde_json::from_str(&text).unwrap();
                    match told["type"].as_str().unwrap() {
                        "facts" => self.facts = told["facts"].take(),
                        "status" => self.status = told["status"].take(),
                        _ => self.reply = told["text"].as_str().map(Vec::from),
                    }
                }
                message => match &message.into_data()[..] {
                    [0, runs @ ..] => self.sight = runs.into(),
                    [2, text @ ..] => self.sight = text[8..].into(),
                    [3, file @ ..] => {
                        self.reply = file.splitn(2, |&it| it == 0).nth(1).map(Vec::from)
                    }
                    _ => {}
                },
            }
        }
    }
}
