//! `--watch`.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use crate::support::Folder;

struct Watch {
    child: Child,
    messages: Receiver<String>,
}

impl Watch {
    fn start(folder: &Folder, line: &str) -> Self {
        let mut command = Command::new(env!("CARGO_BIN_EXE_usrc"));
        command.args(line.split(' ')).current_dir(folder.path("")).stdout(Stdio::null());
        let mut child = command.stderr(Stdio::piped()).spawn().unwrap();
        let (lines, (sender, messages)) =
            (BufReader::new(child.stderr.take().unwrap()).lines(), channel());
        std::thread::spawn(move || {
            lines.map_while(Result::ok).try_for_each(|line| sender.send(line))
        });
        Self { child, messages }
    }

    /// Waits for the end of a round, and says whether that went well.
    fn round(&self) -> bool {
        loop {
            let message = self.messages.recv_timeout(Duration::from_secs(120)).unwrap();
            if message.contains("waiting for a change") {
                return message.contains("done");
            }
        }
    }
}

impl Drop for Watch {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

fn save_by_renaming(folder: &Folder, name: &str, text: &str) {
    folder.write("new.tmp", text);
    std::fs::rename(folder.path("new.tmp"), folder.path(name)).unwrap();
}

#[test]
fn a_build_follows_all_that_it_reads_or_looks_for() {
    let manifest = "version = 1\ninputs = \"p.asm\"\noutput = \"p.bin\"\ndefine = { N = 7 }\n";
    let folder = Folder::with(&[("usrc.toml", manifest), ("p.asm", " incbin \"d\"\n"), ("d", "a")]);
    let watch = Watch::start(&folder, "build --watch");
    assert!(watch.round());
    for (name, text, expected) in [
        ("d", "b", Some(&b"b"[..])),
        ("d", "c", Some(b"c")),
        ("p.asm", " include \"later.asm\"\n", None),
        ("later.asm", " defb N\n", Some(&[7])),
        ("usrc.toml", "version =", None),
        ("usrc.toml", &manifest.replace('7', "8"), Some(&[8])),
    ] {
        save_by_renaming(&folder, name, text);
        assert_eq!(watch.round(), expected.is_some(), "{name}");
        assert!(expected.is_none_or(|bytes| folder.bytes("p.bin") == bytes), "{name}");
    }
}

#[test]
fn tests_run_again_until_ctrl_c() {
    let test = |value: u8| format!(" testcase \"t\"\n ld a,1\n expect a = {value}\n endtest\n");
    let folder = Folder::with(&[("t.asm", &test(1))]);
    let mut watch = Watch::start(&folder, "test --watch t.asm");
    assert!(watch.round());
    std::fs::remove_file(folder.path("t.asm")).unwrap();
    assert!(!watch.round());
    save_by_renaming(&folder, "t.asm", &test(2));
    assert!(!watch.round());
    save_by_renaming(&folder, "t.asm", &test(1));
    assert!(watch.round());
    folder.shell(&format!("kill -INT {}", watch.child.id())).ok();
    assert!(!watch.child.wait().unwrap().success());
}

#[test]
fn a_new_file_of_tests_is_noticed() {
    let test = |value: u8| format!(" testcase \"t\"\n ld a,1\n expect a = {value}\n endtest\n");
    let folder = Folder::with(&[("t.asm", &test(1))]);
    let watch = Watch::start(&folder, "test --watch --junit results.xml");
    assert!(watch.round());
    let other = Folder::with(&[("u.asm", &test(2))]);
    std::fs::rename(other.path("u.asm"), folder.path("u.asm")).unwrap();
    assert!(!watch.round());
}
