//! `usrc build`: inputs, flags, messages and dependency files.

use crate::support::Folder;

const RET: &str = " org 8000h\n ret\n";

#[test]
fn one_build_writes_many_formats_and_prints_nothing() {
    let folder = Folder::with(&[("A.ASM", " org 8000h\nstart ld a,1\n ret\n")]);
    assert_eq!(folder.usrc("build A.ASM -o a.BIN -o a.obj -o a.tap -o a.sna --map a.sym").ok(), "");
    assert_eq!(folder.bytes("a.BIN"), [0x3e, 1, 0xc9]);
    assert_eq!(folder.bytes("a.obj"), [0xff, 0, 0x80, 3, 0, 0x3e, 1, 0xc9, 0xff, 0, 0, 0, 0]);
    assert_eq!(folder.bytes("a.sna").len(), 49179);
    assert!(folder.text("a.sym").contains("start"));
}

#[test]
fn a_bad_call_is_status_2_and_a_bad_program_status_1() {
    let folder = Folder::with(&[
        ("a.asm", RET),
        ("bad.asm", " org 8000h\n ld a,nowhere\n"),
        ("raw.bin", "x"),
    ]);
    folder.usrc("build missing.asm -o a.bin").fails(2, &["missing.asm"]);
    folder.usrc("build a.asm -o a.exe").fails(2, &[".tap"]);
    folder.usrc("build a.asm").fails(2, &["-o"]);
    folder.usrc("build a.asm -o no/such/a.bin").fails(2, &["no/such/a.bin"]);
    folder.usrc("build a.asm -o a.bin --stream 16=x").fails(2, &["3 to 15"]);
    folder.usrc("build raw.bin -o a.tap").fails(2, &["raw.bin@32768"]);
    folder.usrc("build bad.asm -o a.bin").fails(1, &["Bad Expression", "bad.asm:2:7"]);
}

#[test]
fn messages_come_in_three_forms() {
    let folder = Folder::with(&[("a.asm", " org 8000h\n\tjr 9000h\n")]);
    folder
        .usrc("build a.asm -o a.bin")
        .fails(1, &["error: Out of Range", "a.asm:2:5", "2 │     jr 9000h"]);
    let short = folder.usrc("build a.asm -o a.bin --message-format short").stderr;
    assert!(short.starts_with("a.asm:2:5: error: Out of Range: "), "{short}");
    let json = folder.usrc("build a.asm -o a.bin --message-format json").stderr;
    let json: serde_json::Value = serde_json::from_str(&json).unwrap();
    assert_eq!((&json["name"], &json["span"]["line"]), (&"Out of Range".into(), &2.into()));
    assert!(folder.usrc("build a.asm -o a.bin --color always").stderr.contains('\x1b'));
}

#[test]
fn source_text_cannot_command_the_terminal() {
    let folder = Folder::with(&[("a.asm", " org 8000h\n bad\x1b[2J ; \x1b]0;title\x07\n")]);
    for format in ["human", "short", "json"] {
        let outcome =
            folder.usrc(&format!("build a.asm -o a.bin --message-format {format}")).fails(1, &[]);
        assert!(!outcome.stderr.contains(['\x1b', '\x07']), "{}", outcome.stderr);
    }
}

#[test]
fn only_so_many_errors_are_shown() {
    let folder = Folder::with(&[("a.asm", &" nonsense\n".repeat(1000))]);
    let outcome =
        folder.usrc("build a.asm -o a.bin --message-format short").fails(1, &["800 more"]);
    assert_eq!(outcome.stderr.lines().count(), 201);
}

#[test]
fn deny_warnings_fails_the_build() {
    let folder = Folder::with(&[("a.asm", " org 8000h\nx nop\nx nop\n")]);
    folder.usrc("build a.asm -o a.bin --deny-warnings").fails(1, &["warning"]);
    assert!(!folder.path("a.bin").exists());
    folder.usrc("build a.asm -o a.bin").ok();
}

#[test]
fn a_listing_out_of_order_is_warned_of() {
    let folder = Folder::with(&[
        ("a.bas", "20 PRINT 2\n10 PRINT 1\n"),
        ("rem.bas", "20 REM ! ret\n10 REM ! org 8000h\n"),
    ]);
    for command in ["run a.bas", "build a.bas -o a.tap", "build rem.bas -o a.bin"] {
        folder.usrc(command).fails(0, &["warning"]);
    }
}

#[test]
fn opt_64_terminates_a_plain_source_too() {
    let folder = Folder::with(&[("a.asm", " opt 64\n rubbish\n")]);
    folder.usrc("build a.asm -o a.bin").fails(1, &["No Such Macro", "X Program Terminated"]);
}

#[test]
fn a_comment_chooses_the_dialect_and_a_flag_overrides_it() {
    let folder = Folder::with(&[
        ("a.asm", "; usrc: dialect=pasmo machine=128\n org 8000h\n defb 6 AND 3\n"),
        ("prose.asm", "; usrc: a fine tool\n org 8000h\n ret\n"),
        ("wrong.asm", "; usrc: machine=256\n"),
    ]);
    folder.usrc("build a.asm -o a.bin").ok();
    assert_eq!(folder.bytes("a.bin"), [2]);
    folder.usrc("build a.asm -o a.bin --dialect usource").ok();
    assert_eq!(folder.bytes("a.bin"), [6]);
    folder.usrc("build prose.asm -o a.bin").ok();
    folder.usrc("build wrong.asm -o a.bin").fails(1, &["wrong.asm:1:9", "48, 128"]);
}

#[test]
fn a_z80_file_is_source_or_a_snapshot_by_its_content() {
    let folder = Folder::with(&[("a.z80", " org 8000h\n ld a,'x'\n rst 16\n ret\n")]);
    folder.usrc("build a.z80 -o b.z80").ok();
    assert_eq!(folder.usrc("run b.z80").ok(), "x");
    folder.write("cut.z80", &folder.bytes("b.z80")[..200]);
    folder.usrc("run cut.z80").fails(1, &["cut.z80", "offset"]);
}

#[test]
fn includes_are_found_however_windows_spelt_them() {
    let folder = Folder::with(&[
        ("src/a.asm", " org 8000h\n include \"LIB\\My Data.INC\"\n include \"far.inc\"\n"),
        ("src/lib/my data.inc", " defb 1\r\n\x1a"),
        ("other/far.inc", "\u{feff} defb 2"),
    ]);
    folder.usrc("build src/a.asm -I other -o a.bin").ok();
    assert_eq!(folder.bytes("a.bin"), [1, 2]);
}

#[test]
fn the_depfile_is_as_gcc_writes_it() {
    let folder = Folder::with(&[
        ("a.asm", " org 8000h\n include \"b c.inc\"\n incbin \"d$#.dat\"\n"),
        ("b c.inc", " ret\n"),
        ("d$#.dat", "x"),
    ]);
    folder.usrc("build a.asm -o a.tap --depfile a.d").ok();
    assert_eq!(
        folder.text("a.d"),
        "a.tap: a.asm b\\ c.inc d$$\\#.dat\n\nb\\ c.inc:\n\nd$$\\#.dat:\n"
    );
}

#[test]
#[ignore = "needs make"]
fn make_rebuilds_when_an_include_changes_or_goes() {
    let folder = Folder::with(&[
        ("a.asm", " org 8000h\n include \"x=1 %#.inc\"\n"),
        ("x=1 %#.inc", " defb 1\n"),
        ("Makefile", "a.bin: a.asm\n\tusrc build $< -o $@ --depfile a.d\n-include a.d\n"),
    ]);
    folder.shell("make && make -q && touch -d '1 hour ago' a.bin a.asm").ok();
    folder.write("x=1 %#.inc", " defb 2\n");
    folder.shell("make").ok();
    assert_eq!(folder.bytes("a.bin"), [2]);
    folder.write("a.asm", RET);
    folder.shell("rm x=1*.inc && make").ok();
    assert_eq!(folder.bytes("a.bin"), [0xc9]);
}

#[test]
fn help_completions_and_the_manual_page_cover_every_subcommand() {
    let folder = Folder::with(&[]);
    let (script, page) = (folder.usrc("completions bash").ok(), folder.usrc("man").ok());
    for name in ["build", "link", "run", "test", "debug", "forth", "inspect"] {
        assert!(
            folder.usrc(&format!("{name} --help")).ok().contains(&format!("  usrc {name}")),
            "{name}"
        );
        assert!(
            script.contains(&format!("usrc__subcmd__{name}"))
                || script.contains(&format!("usrc__{name}"))
        );
        assert!(page.contains(&format!("USRC {}", name.to_uppercase())));
    }
}

#[test]
#[ignore = "needs groff"]
fn groff_takes_the_manual_page_without_a_warning() {
    let outcome = Folder::with(&[]).shell("usrc man | groff -man -Tutf8 -P-cbou");
    assert_eq!(outcome.stderr, "");
    assert!(outcome.ok().contains("--loading-screen"));
}
