//! `usrc debug`, driven by scripts and in a terminal.

mod backwards;
mod basic_and_forth;
mod manual;
mod points;
mod terminal;

use crate::support::{Folder, Outcome};

/// Adds 3, 2 and 1 two calls deep, and prints the sum.
const SUM: &str = "\
        org 8000h
start:  ld hl,total     ; 8000
        ld b,3          ; 8003
loop:   ld a,b          ; 8005
        call add_up     ; 8006
        djnz loop       ; 8009
        ld a,(hl)       ; 800B
        add a,'0'       ; 800C
        rst 10h         ; 800E
        ret             ; 800F
add_up: add a,(hl)      ; 8010
        call store      ; 8011
        ret             ; 8014
store:  ld (hl),a       ; 8015
        ret             ; 8016
total:  db 0            ; 8017
";

/// Runs `script`, whose commands are separated by `;`.
fn debug(name: &str, source: &str, flags: &[&str], script: &str) -> Outcome {
    let script = script.replace("; ", "\n").replace(';', "\n") + "\n";
    Folder::with(&[(name, source)]).call(&[&["debug", name], flags].concat(), &script)
}

/// What `script` prints after the first panel, without blank lines, joined by ` / `.
fn after_first_panel(outcome: Outcome) -> String {
    let stdout = outcome.ok();
    let lines = stdout.split_once("\n\n").unwrap().1.lines();
    lines.filter(|line| !line.is_empty()).collect::<Vec<_>>().join(" / ")
}

fn trace(source: &str, script: &str) -> String {
    after_first_panel(debug("p.asm", &source.replace('!', "\n"), &[], script))
}

/// The last display of `script` on [`SUM`].
fn last_display(script: &str) -> String {
    debug("p.asm", SUM, &[], script).ok().trim_end().rsplit("\n\n").next().unwrap().into()
}

#[track_caller]
fn assert_holds(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "no `{part}` in:\n{text}");
    }
}
