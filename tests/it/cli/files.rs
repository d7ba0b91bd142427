//! Nothing is lost: outputs are replaced whole or left alone.

use crate::support::Folder;

const RET: &str = " org 8000h\n ret\n";

fn names(folder: &Folder) -> Vec<String> {
    let entries = std::fs::read_dir(folder.path("")).unwrap();
    let mut names: Vec<String> =
        entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn a_failed_build_touches_no_output() {
    let folder =
        Folder::with(&[("a.asm", " org 8000h\n jp nowhere\n"), ("a.tap", "old"), ("a.lst", "old")]);
    folder.usrc("build a.asm -o a.tap --listing a.lst --map a.json --depfile a.d").fails(1, &[]);
    assert_eq!(names(&folder), ["a.asm", "a.lst", "a.tap"]);
    assert_eq!((folder.text("a.tap"), folder.text("a.lst")), ("old".into(), "old".into()));
}

#[test]
fn one_output_that_cannot_be_made_stops_them_all() {
    let folder = Folder::with(&[("a.asm", RET), ("rom.asm", " org 0\n ret\n"), ("a.bin", "old")]);
    folder.usrc("build rom.asm -o a.bin -o a.tap").fails(1, &["ROM"]);
    folder.usrc("build a.asm -o a.bin -o missing/a.tap").fails(2, &[]);
    assert_eq!(folder.text("a.bin"), "old");
    assert_eq!(names(&folder), ["a.asm", "a.bin", "rom.asm"]);
}

#[test]
#[cfg(unix)]
fn a_write_that_is_cut_short_leaves_the_old_file() {
    let folder = Folder::with(&[("a.asm", RET), ("a.sna", "old")]);
    folder
        .shell("trap '' XFSZ; ulimit -f 8; usrc build a.asm -o a.sna")
        .fails(2, &["cannot write a.sna"]);
    assert_eq!(folder.text("a.sna"), "old");
    assert_eq!(names(&folder), ["a.asm", "a.sna"]);
}

#[test]
#[cfg(unix)]
fn an_output_never_replaces_an_input() {
    let folder =
        Folder::with(&[("a.z80", " org 8000h\n incbin \"data.bin\"\n ret\n"), ("data.bin", "\0")]);
    folder.shell("ln -s a.z80 soft.bin; ln a.z80 hard.bin").ok();
    for output in
        ["-o ./a.z80", "-o data.bin", "-o soft.bin", "-o hard.bin", "-o a.bin --listing a.z80"]
    {
        folder.usrc(&format!("build a.z80 {output}")).fails(2, &["would replace the input"]);
    }
    folder.usrc("run a.z80 --report a.z80").fails(2, &["would replace the input"]);
    folder.usrc("build a.z80 -o a.bin --listing ./a.bin").fails(2, &["two outputs"]);
    assert!(folder.text("a.z80").contains("incbin"));
}

#[test]
#[cfg(unix)]
fn an_output_keeps_its_link_and_its_permissions() {
    let folder = Folder::with(&[("a.asm", RET), ("real.bin", "old")]);
    let script = "chmod 640 real.bin; ln -s real.bin a.bin; usrc build a.asm -o a.bin; test -L a.bin && ls -l real.bin";
    assert!(folder.shell(script).ok().starts_with("-rw-r-----"));
    assert_eq!(folder.bytes("real.bin"), [0xc9]);
}

#[test]
#[cfg(unix)]
fn an_output_can_be_a_redirected_standard_output() {
    let folder = Folder::with(&[("a.asm", " org 8000h\nstart: ret\n")]);
    folder.shell("(echo first; usrc build a.asm --listing /dev/stdout; echo last) > all.txt").ok();
    let all = folder.text("all.txt");
    assert!(all.starts_with("first\n   1 8000") && all.ends_with("\nlast\n"), "{all}");
}

#[test]
#[cfg(unix)]
fn a_closed_pipe_ends_an_endless_run_quietly() {
    let folder = Folder::with(&[("a.asm", " org 8000h\nloop ld a,'x'\n rst 16\n jr loop\n")]);
    let outcome = folder.shell("usrc run a.asm --max-tstates 0 | head -c 3");
    assert_eq!((outcome.stdout.as_str(), outcome.stderr.as_str()), ("xxx", ""));
}

#[test]
#[cfg(unix)]
fn source_writes_only_below_the_working_or_output_folder() {
    let saving = |path: &str| {
        format!(" device zxspectrum48\n org 8000h\n ret\n savebin \"{path}\",8000h,1\n")
    };
    let folder = Folder::with(&[
        ("in/up.asm", &saving("../up.bin")),
        ("in/link.asm", &saving("out/up.bin")),
        ("in/here.asm", &saving("here.bin")),
    ]);
    folder.shell("ln -s .. in/out").ok();
    for name in ["up", "link"] {
        folder
            .shell(&format!("cd in; usrc build --dialect sjasmplus {name}.asm"))
            .fails(1, &["outside", ".asm:4"]);
    }
    assert!(!folder.path("up.bin").exists());
    folder.shell("cd in; usrc build --dialect sjasmplus here.asm").ok();
    assert_eq!(folder.bytes("in/here.bin"), [0xc9]);
}

#[test]
#[cfg(unix)]
fn runaway_input_is_refused_within_a_cap_on_memory_and_time() {
    let nested = format!(" defb {}1{}\n", "(".repeat(100_000), ")".repeat(100_000));
    let folder = Folder::with(&[
        ("include.asm", " include \"include.asm\"\n"),
        ("macro.asm", "m macro ()\n m\n m\n endm\n m\n"),
        ("nested.asm", &nested),
        ("include.fs", "include include.fs\n: main ;\n"),
    ]);
    std::fs::File::create(folder.path("huge.asm")).unwrap().set_len(1 << 32).unwrap();
    let capped = |input: &str| {
        folder.shell(&format!("ulimit -v 1000000; ulimit -t 60; usrc build {input} -o a.bin"))
    };
    for input in ["include.asm", "macro.asm", "nested.asm", "include.fs"] {
        capped(input).fails(1, &[input]);
    }
    capped("huge.asm").fails(2, &["64 MiB"]);
}
