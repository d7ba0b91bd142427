//! Who gets what from the server.

use std::io::{Read, Write};

use serde_json::json;

use super::tab::Playing;
use crate::support::Folder;

const IDLE: [(&str, &str); 1] = [("a.asm", " org 8000h\nwait: halt\n jr wait\n")];
const UPGRADE: &str = "Upgrade: websocket\r\nSec-WebSocket-Key: dGhlIHNhbXBsZSBub25jZQ==\r\n";

#[test]
fn only_the_page_itself_is_served() {
    let folder = Folder::with(&IDLE);
    let [playing, other] = [(); 2].map(|()| Playing::start(&folder.path(""), "a.asm"));
    let token = |playing: &Playing| playing.url.split('/').nth(3).unwrap().to_owned();
    let (host, own, foreign) = (playing.host(), token(&playing), token(&other));
    assert!(host.starts_with("127.0.0.1:") && own.len() == 32 && own != foreign);
    let named = format!("Host: {host}\r\n");
    for (request, headers, status) in [
        (format!("GET /{own}/"), named.clone(), "200"),
        (format!("GET /{own}/main.js"), format!("{named}Origin: http://{host}\r\n"), "200"),
        (format!("GET /{own}/socket"), format!("{named}{UPGRADE}"), "101"),
        (format!("GET /{own}"), named.clone(), "302"),
        ("GET /".into(), named.clone(), "403"),
        ("GET /main.js".into(), named.clone(), "403"),
        (format!("GET /{foreign}/"), named.clone(), "403"),
        (format!("GET /{foreign}/socket"), format!("{named}{UPGRADE}"), "403"),
        (format!("GET /{own}/"), String::new(), "403"),
        (format!("GET /{own}/"), "Host: example.invalid\r\n".into(), "403"),
        (format!("GET /{own}/"), format!("{named}Host: example.invalid\r\n"), "403"),
        (format!("GET /{own}/socket"), format!("{named}{UPGRADE}Origin: null\r\n"), "403"),
        (
            format!("GET /{own}/socket"),
            format!("{named}{UPGRADE}Origin: http://{}\r\n", other.host()),
            "403",
        ),
        (format!("GET /{own}/a.asm"), named.clone(), "404"),
        (format!("GET /{own}/../a.asm"), named.clone(), "404"),
        (format!("POST /{own}/"), named.clone(), "405"),
        ("NO".into(), named.clone(), "400"),
    ] {
        let (mut stream, mut line) = (playing.connect(), [0; 12]);
        stream.write_all(format!("{request} HTTP/1.1\r\n{headers}\r\n").as_bytes()).unwrap();
        stream.read_exact(&mut line).unwrap();
        assert_eq!(
            String::from_utf8_lossy(&line),
            format!("HTTP/1.1 {status}"),
            "{request}\n{headers}"
        );
    }
}

#[test]
fn a_tab_that_sends_too_much_or_nonsense_is_dropped_and_its_keys_let_go() {
    let folder = Folder::with(&IDLE);
    let playing = Playing::start(&folder.path(""), "a.asm");
    let watcher = &mut playing.open();
    let script = |tab: &mut super::tab::Tab| {
        String::from_utf8(tab.ask(json!({ "type": "script" }))).unwrap()
    };
    for (key, bad) in
        [("a", json!({ "type": "text", "text": "x".repeat(9000) })), ("b", json!([1]))]
    {
        let mut tab = playing.open();
        tab.send(json!({ "type": "keys", "down": [key] }));
        tab.send(bad);
        while tab.socket.read().is_ok() {}
        while !script(watcher).contains(&format!("{{press {key}}}")) {}
        watcher.wait(10);
        let script = script(watcher);
        assert!(!script.contains(&format!("{{at {}}}{{release", watcher.frame())), "{script}");
    }
}

#[test]
fn a_wrong_call_fails_before_anything_is_played() {
    let folder = Folder::with(&IDLE);
    let playing = Playing::start(&folder.path(""), "a.asm");
    let port = playing.host().split(':').nth(1).unwrap();
    for (flags, part) in [
        (format!("a.asm --port {port}"), "cannot listen on port"),
        ("a.asm --record a.asm".into(), "would replace the input a.asm"),
        ("a.asm --record b.asm".into(), "named as source is"),
        ("a.asm --record no/a.keys".into(), "does not exist"),
        ("b.asm".into(), "b.asm"),
        (String::new(), "no input"),
    ] {
        assert_eq!(folder.usrc(&format!("play --no-open {flags}")).fails(2, &[part]).stdout, "");
    }
}

#[test]
#[cfg(unix)]
fn ctrl_c_writes_the_recording() {
    let folder = Folder::with(&IDLE);
    let mut playing = Playing::start(&folder.path(""), "a.asm --record a.keys");
    let tab = &mut playing.open();
    tab.wait(3);
    tab.switch("pause", true);
    tab.until_it_is("paused");
    let start = tab.frame();
    tab.send(json!({ "type": "keys", "down": ["fire", "q"] }));
    tab.send(json!({ "type": "step" }));
    tab.wait(1);
    folder.shell(&format!("kill -INT {}", playing.child.id())).ok();
    assert_eq!(playing.child.wait().unwrap().code(), Some(130));
    let end = start + 1;
    assert_eq!(
        folder.text("a.keys"),
        format!(
            "{{version 1}}\n{{at {start}}}{{press q+fire}}\n{{at {end}}}{{release q+fire}}\n{{end {end}}}\n"
        )
    );
}

#[test]
#[cfg(unix)]
fn a_recording_of_nothing_leaves_the_old_one() {
    let folder = Folder::with(&[IDLE[0], ("a.keys", "old")]);
    let mut playing = Playing::start(&folder.path(""), "a.asm --record a.keys");
    playing.open().wait(3);
    folder.shell(&format!("kill -HUP {}", playing.child.id())).ok();
    assert_eq!(playing.child.wait().unwrap().code(), Some(129));
    assert_eq!(folder.text("a.keys"), "old");
}
