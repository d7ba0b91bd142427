//! Signals, closed pipes and full disks never give success.
#![cfg(unix)]

use std::io::{Read, Write};
use std::process::{Child, Command, Stdio};

use crate::support::Folder;

const ENDLESS: &str = " org 8000h\nmain: ld a,'x'\n rst 16\nspin: jr spin\n";
const CHATTY: &str = " org 8000h\nloop: ld a,'x'\n rst 16\n jr loop\n";
const TESTS: &str =
    " testcase \"quick\"\n endtest\n testcase \"endless\"\nspin: jr spin\n endtest\n";

fn start(folder: &Folder, line: &str, stdout: impl Into<Stdio>) -> Child {
    let mut command = Command::new(env!("CARGO_BIN_EXE_usrc"));
    command.args(line.split_whitespace()).current_dir(folder.path(""));
    command.stdin(Stdio::piped()).stdout(stdout).stderr(Stdio::piped()).spawn().unwrap()
}

/// Sends `signal` once the command has printed `cue`, and gives its status and all it printed.
fn signalled(folder: &Folder, line: &str, cue: &str, signal: &str) -> (Option<i32>, String) {
    let mut child = start(folder, line, Stdio::piped());
    let (mut stdout, _open_stdin) = (child.stdout.take().unwrap(), child.stdin.take());
    let mut printed = Vec::new();
    while !printed.ends_with(cue.as_bytes()) {
        let mut byte = [0];
        stdout.read_exact(&mut byte).unwrap();
        printed.extend(byte);
    }
    folder.shell(&format!("kill -{signal} {}", child.id())).ok();
    stdout.read_to_end(&mut printed).unwrap();
    (child.wait().unwrap().code(), String::from_utf8(printed).unwrap())
}

/// The status and the messages of a command that writes to `stdout`.
fn writing_to(stdout: impl Into<Stdio>, folder: &Folder, line: &str, input: &str) -> (i32, String) {
    let mut child = start(folder, line, stdout);
    // It may have ended without reading.
    let _ = child.stdin.take().unwrap().write_all(input.as_bytes());
    let output = child.wait_with_output().unwrap();
    (output.status.code().unwrap(), String::from_utf8(output.stderr).unwrap())
}

/// A socket whose other end is shut, which no child of another test can keep open as it could a pipe.
fn closed_pipe() -> std::os::fd::OwnedFd {
    let (writer, _) = std::os::unix::net::UnixStream::pair().unwrap();
    writer.shutdown(std::net::Shutdown::Write).unwrap();
    writer.into()
}

#[test]
fn an_interrupted_run_writes_its_evidence_and_nothing_that_it_made() {
    let flags = "--max-tstates 0 --screenshot s.scr --report r.json --profile p.txt --stream 4=out";
    let basic = "10 PRINT #4;\"made\": PRINT \"x\"\n20 GO TO 20\n";
    for (name, text, signal, status) in [
        ("a.asm", ENDLESS, "INT", 130),
        ("a.asm", ENDLESS, "TERM", 143),
        ("a.bas", basic, "INT", 130),
        ("a.fs", ": main 120 emit begin again ;\n", "INT", 130),
    ] {
        let folder = Folder::with(&[(name, text)]);
        assert_eq!(signalled(&folder, &format!("run {name} {flags}"), "x", signal).0, Some(status));
        assert!(folder.text("r.json").contains("\"stop\": \"interrupted\""));
        assert!(folder.bytes("s.scr")[..6144].iter().any(|byte| *byte != 0));
        assert!(folder.text("p.txt").contains("T-states of work"));
        assert!(!folder.path("out").exists());
    }
}

#[test]
fn flushed_blocks_outlast_any_signal() {
    let edit = "1 SCR !\n0 P HELLO\nFLUSH\n";
    let spin = "120 EMIT BEGIN AGAIN ;";
    let folder = Folder::with(&[
        ("top.fs", &format!("{edit}: main {spin}")),
        ("main.fs", &format!(": main 72 1 BLOCK C! UPDATE FLUSH {spin}")),
    ]);
    folder.usrc("build --resident --forth vforth -o system.nex").ok();
    let typed = r"1 SCR !\n0 P HELLO\nSAVE 126 EMIT\n".replace(' ', "{space}");
    for (program, cue) in [
        ("top.fs", "x"),
        ("top.fs --profile p.txt", "x"),
        ("main.fs", "x"),
        (&format!("system.nex --keys {typed}"), "~"),
    ] {
        for (signal, status) in [("INT", Some(130)), ("KILL", None)] {
            folder.write("disk", "");
            let line = format!("run {program} --forth vforth --blocks disk --max-tstates 0");
            assert_eq!(signalled(&folder, &line, cue, signal).0, status);
            let disk = folder.text("disk");
            assert!(disk.starts_with('H') && disk.len() == 512, "{program}: {disk:?}");
        }
    }
}

#[test]
fn the_prompt_saves_while_it_waits_for_more() {
    let folder = Folder::with(&[]);
    let mut child = start(&folder, "forth --forth vforth --blocks disk", Stdio::piped());
    child.stdin.as_mut().unwrap().write_all(b"1 SCR !\n0 P HELLO\nSAVE 120 EMIT\n").unwrap();
    child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!(folder.text("disk"), format!("{:512}", "HELLO"));
}

#[test]
fn a_run_that_waits_for_input_can_be_interrupted() {
    let source = " org 100h\n ld c,2\n ld e,'x'\n call 5\n ld c,1\n jp 5\n";
    let folder = Folder::with(&[("a.asm", source)]);
    let (status, _) = signalled(&folder, "run a.asm --machine cpm --report r.json", "x", "INT");
    assert_eq!(status, Some(130));
    assert!(folder.text("r.json").contains("interrupted"));
}

#[test]
fn interrupted_tests_are_not_shown_as_passed() {
    let folder = Folder::with(&[("a.asm", TESTS), ("b.asm", TESTS)]);
    let (status, printed) = signalled(&folder, "test --max-tstates 0 --junit j.xml", "ok\n", "INT");
    assert_eq!(status, Some(130));
    let summary = "FAILED. 1 passed; 0 failed; 0 filtered out; 1 interrupted; 1 not built\n";
    assert!(printed.ends_with(summary), "{printed}");
    let xml = folder.text("j.xml");
    assert!(xml.contains("tests=\"3\"") && xml.contains("errors=\"2\""), "{xml}");
}

const WRITERS: [(&str, &str); 12] = [
    ("run chatty.asm --max-tstates 0", ""),
    ("run quiet.asm --report /dev/stdout", ""),
    ("test tests.asm --max-tstates 0", ""),
    ("test tests.asm --filter quick --junit j.xml", ""),
    ("build listed.asm -o listed.bin", ""),
    ("inspect chatty.tap", ""),
    ("debug chatty.asm --max-tstates 0", "G\n"),
    ("forth", ": x begin 1 . 0 until ; x\n"),
    ("forth", "1\n"),
    ("man", ""),
    ("completions bash", ""),
    ("--help", ""),
];

fn writers_folder() -> Folder {
    let folder = Folder::with(&[
        ("chatty.asm", CHATTY),
        ("quiet.asm", " org 8000h\n ret\n"),
        ("listed.asm", " list 2\n org 8000h\n ret\n"),
        ("tests.asm", TESTS),
    ]);
    folder.usrc("build chatty.asm -o chatty.tap").ok();
    folder
}

#[test]
fn a_closed_pipe_is_a_quiet_failure_that_loses_no_file() {
    let folder = writers_folder();
    for (line, input) in WRITERS {
        assert_eq!(writing_to(closed_pipe(), &folder, line, input), (141, String::new()), "{line}");
    }
    assert_eq!(folder.bytes("listed.bin"), [0xc9]);
    assert!(folder.text("j.xml").contains("errors=\"0\""));
}

#[test]
fn a_run_with_other_results_outlasts_its_reader() {
    let folder = Folder::with(&[("a.bas", "10 PRINT 1: PAUSE 200: PRINT 1/0\n")]);
    let (status, errors) = writing_to(closed_pipe(), &folder, "run a.bas --report r.json", "");
    assert!(status == 1 && errors.contains("Number too big"), "{status} {errors}");
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error() {
    let folder = writers_folder();
    for (line, input) in WRITERS {
        let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
        let (status, errors) = writing_to(full, &folder, line, input);
        assert!(status == 2 && errors.contains("cannot write"), "{line}: {status} {errors}");
    }
}
