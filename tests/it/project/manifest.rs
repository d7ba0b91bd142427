//! Commands that take their inputs and flags from `usrc.toml`.

use crate::support::Folder;

const MAIN: &str = " org 8000h\nstart: ld a,LETTER\n jp say\n testcase \"starts\"\n call start\n expect output contains \"A\"\n endtest\n";
const SAY: &str = " section say\nsay: rst 16\n ret\n";
const PLAIN: &str = "version = 1\ninputs = [\"src/main.asm\", \"src/say.asm\"]\n\
    output = \"build/game.tap\"\ndefine = { LETTER = 65, OTHER = true }\n";

fn project(manifest: &str) -> Folder {
    Folder::with(&[
        ("usrc.toml", manifest),
        ("src/main.asm", MAIN),
        ("src/say.asm", SAY),
        ("a.txt", "A"),
    ])
}

#[test]
fn bare_commands_use_it_from_any_folder() {
    for place in [".", "src"] {
        let folder = project(PLAIN);
        let usrc = |line: &str| folder.shell(&format!("cd {place} && {line}")).ok();
        usrc("usrc build --map here.sym --depfile game.d");
        assert!(folder.text(&format!("{place}/here.sym")).contains("say"));
        assert!(folder.text(&format!("{place}/game.d")).contains("usrc.toml"));
        assert_eq!(folder.usrc("run build/game.tap").ok(), "A");
        assert_eq!(usrc("usrc run"), "A");
        assert!(usrc("usrc test").contains("1 passed"));
        assert!(usrc("usrc inspect").contains("Tape of"));
        assert!(usrc("echo 'P say' | usrc debug").contains("say"));
    }
}

#[test]
fn flags_override_it() {
    let folder = project(&PLAIN.replace("LETTER = 65", "LETTER = 65, UNUSED = 0x10"));
    assert_eq!(folder.usrc("run -D LETTER=66").ok(), "B");
    assert_eq!(folder.usrc("run -D OTHER=2").ok(), "A");
    folder.usrc("build -o other.sna").ok();
    assert!(folder.path("other.sna").exists() && !folder.path("build").exists());
}

#[test]
fn a_command_with_inputs_takes_nothing_from_it() {
    let folder = project("this is not even TOML");
    folder.usrc("build src/main.asm src/say.asm -o p.tap").fails(1, &["`LETTER` is not declared"]);
    assert_eq!(folder.usrc("run src/main.asm src/say.asm -D LETTER=67").ok(), "C");
    assert!(folder.call(&["forth"], "1 2 + .\n").ok().contains('3'));
    folder.usrc("run src/main.asm -p one").fails(2, &["cannot go with inputs"]);
}

#[test]
fn without_one_a_command_needs_inputs() {
    for command in ["build", "run", "debug", "link", "inspect"] {
        Folder::with(&[]).usrc(command).fails(2, &["no usrc.toml", "usrc new"]);
    }
}

const VARIANTS: &str = r#"version = 1
inputs = ["src/main.asm", "src/say.asm"]
define = { LETTER = 65 }
[run]
expect-output = "never.txt"
[programs.small]
output = "small.z80"
run = { expect-output = "a.txt" }
[programs.large]
machine = 128
outputs = ["large.z80"]
[[checks]]
name = "says A"
expect-output = "a.txt"
[[checks]]
name = "says B"
program = "large"
define = { LETTER = 66 }
expect-output = "a.txt"
"#;

#[test]
fn it_can_hold_variants_and_checks() {
    let folder = project(VARIANTS);
    folder.usrc("build").ok();
    assert!(folder.usrc("inspect large.z80").ok().contains("128"));
    assert!(!folder.usrc("inspect small.z80").ok().contains("128K"));
    assert_eq!(folder.usrc("run").ok(), "A");
    folder.usrc("run -p large").fails(2, &["never.txt"]);
    folder.usrc("run -p medium").fails(2, &["no program `medium`", "small, large"]);
    folder.usrc("build -o both.tap").fails(2, &["two programs would write both.tap"]);
    assert!(folder.usrc("test -p small").ok().contains("2 passed"));
    assert!(folder.usrc("test --filter A").ok().contains("2 passed; 0 failed; 3 filtered out"));
    let printed = folder.usrc("test --junit r.xml").fails(1, &[]).stdout;
    for part in
        ["starts [large] ... ok", "says B [large] ... FAILED", "usrc.toml:16", "4 passed; 1 failed"]
    {
        assert!(printed.contains(part), "{printed}");
    }
    assert!(folder.text("r.xml").contains("says B [large]"));
}

#[test]
fn a_check_fails_if_its_run_does() {
    let check = |keys: &str| format!("{PLAIN}[[checks]]\nname = \"c\"\n{keys}\n");
    for (keys, part) in [
        ("max-tstates = 5", "limit"),
        ("entry = 0", "reset"),
        ("expect-screen = \"none.png\"\nscreenshot = \"seen/now.png\"", "none.png"),
    ] {
        let folder = project(&check(keys));
        let printed = folder.usrc("test").fails(1, &[]).stdout;
        assert!(printed.contains("test c ... FAILED") && printed.contains(part), "{printed}");
        assert_eq!(folder.path("seen/now.png").exists(), keys.contains("seen"));
    }
}

#[test]
fn other_files_with_tests_are_run_too() {
    let folder = project(PLAIN);
    folder.write(
        "tests/linked.asm",
        " testcase \"linked\"\n ld a,66\n call say\n expect output contains \"B\"\n endtest\n",
    );
    folder.write(
        "tests/including.asm",
        " include \"../src/main.asm\"\n testcase \"including\"\n call start\n endtest\n",
    );
    folder.write(
        "tools/alone.asm",
        "say: ret\n testcase \"alone\"\n call say\n expect a = 1\n endtest\n",
    );
    let printed = folder.usrc("test").fails(1, &[]).stdout;
    for part in ["linked ... ok", "including ... ok", "alone ... FAILED", "3 passed; 1 failed"] {
        assert!(printed.contains(part), "{printed}");
    }
}

#[test]
fn a_fault_in_it_is_shown_at_its_place() {
    for (line, column, part) in [
        ("machin = 48", 1, "did you mean `machine`"),
        ("machine = 49", 11, "one of 48, 128"),
        ("map = \"a.xyz\"", 7, "extension must be"),
        ("frames = [1, 2]", 1, "one value"),
        ("frames = true", 1, "not true or false"),
        ("frames = 1.5", 10, "string or an integer"),
        ("nocase = \"yes\"", 1, "true or false"),
        ("keys = \"{nokey}\"", 8, "nokey"),
        ("watch = true", 1, "no key `watch`"),
        ("build = { frames = 1 }", 11, "flag of `usrc run`"),
        ("checks = [{ name = \"c\", program = \"p\" }]", 35, "no program `p`"),
        ("[[check]]\nname = \"c\"", 3, "[[checks]]"),
        ("output = 1", 1, "duplicate"),
    ] {
        let folder = project(&format!("{PLAIN}{line}\n"));
        folder.usrc("build").fails(2, &[&format!("usrc.toml:5:{column}"), part]);
        assert!(!folder.path("build").exists());
    }
    project(&PLAIN.replace("version = 1", "")).usrc("run").fails(2, &["version = 1"]);
    project(&PLAIN.replace("version = 1", "version = 2")).usrc("run").fails(2, &["usrc.toml:1:11"]);
    project("version = 1").usrc("test").fails(2, &["has no inputs"]);
}

#[test]
fn no_key_replaces_what_another_needs() {
    for (more, part) in [
        ("[programs.a]\n[programs.b]\noutput = \"./build/../build/game.tap\"\n", "two programs"),
        ("[programs.a]\ninputs = [\"a.txt\"]\n[programs.b]\nlisting = \"a.txt\"\n", "an input"),
        (
            "listing = \"a.txt\"\n[[checks]]\nname = \"c\"\nexpect-output = \"a.txt\"\n",
            "`expect-output`",
        ),
    ] {
        let folder = project(&format!("{PLAIN}{more}"));
        folder.usrc("build").fails(2, &[part]);
        assert_eq!(folder.text("a.txt"), "A");
    }
}

#[test]
fn checks_have_the_flags_of_tests() {
    let check = "[[checks]]\nname = \"c\"\nexpect-output = \"a.txt\"\n";
    project(&format!("{PLAIN}{check}")).usrc("test --filter c --max-tstates 9").fails(1, &[]);
    project(&format!("{PLAIN}{check}")).usrc("test --filter c").ok();
    for table in ["build", "test"] {
        let folder = project(&format!("{PLAIN}[{table}]\ndefine = {{ LETTER = 66 }}\n{check}"));
        folder.usrc("test --filter c").fails(1, &[]);
    }
}

#[test]
fn nor_a_picture_or_an_included_file() {
    let folder = project(&format!("{PLAIN}[run]\nscreenshot = \"art.png\"\n"));
    folder.usrc("run").ok();
    folder.usrc("run").ok();
    folder.write("art.png", b"\x89PNG of the user's");
    folder.usrc("run").fails(2, &["did not write"]);
    project(&format!("listing = \"other.inc\"\n{PLAIN}")).usrc("build").fails(2, &["as source"]);
}

#[test]
fn variants_cannot_share_a_file_that_their_source_names() {
    let variants = "[programs.a]\ndefine = { V = 1 }\n[programs.b]\ndefine = { V = 2 }\n";
    let manifest = format!("version = 1\ninputs = [\"p.asm\"]\n{variants}");
    let text = " device zxspectrum48\n org 8000h\n db V\n savebin \"s.bin\",8000h,1\n";
    let folder = Folder::with(&[("usrc.toml", &manifest), ("p.asm", text)]);
    folder.usrc("build").fails(2, &["two programs would write s.bin"]);
    assert_eq!(folder.bytes("s.bin"), [1]);
}

#[test]
fn a_program_that_another_reads_is_built_first() {
    let manifest = "version = 1\n[programs.a]\ninputs = [\"a.asm\"]\noutput = \"build/a.bin\"\n\
        [programs.b]\ninputs = [\"b.asm\"]\n[[checks]]\nname = \"c\"\nprogram = \"b\"\nexpect-output = \"b.txt\"\n";
    let main = " org 8000h\n ld a,(letter)\n jp 16\nletter: incbin \"build/a.bin\"\n";
    let folder = Folder::with(&[("usrc.toml", manifest), ("b.asm", main), ("b.txt", "A")]);
    folder.write("a.asm", " defb 65\n");
    folder.usrc("test").ok();
    folder.write("a.asm", " defb 66\n");
    folder.usrc("test").fails(1, &[]);
    folder.write("a.asm", " defb 67\n");
    assert_eq!(folder.usrc("run -p b").ok(), "C");
}

#[test]
fn a_typed_depfile_has_paths_from_the_working_folder() {
    let folder = project(PLAIN);
    folder.shell("cd src && usrc build -o x.tap --depfile x.d").ok();
    let rule = folder.text("src/x.d");
    assert!(
        rule.starts_with("x.tap:") && rule.contains(" main.asm") && rule.contains(" ../usrc.toml"),
        "{rule}"
    );
}

#[test]
fn a_key_has_one_spelling_in_a_table() {
    project(&format!("{PLAIN}outputs = [\"b.tap\"]\n")).usrc("build").fails(2, &["given already"]);
}

#[test]
fn so_is_one_that_writes_by_a_directive_and_it_has_the_typed_defines() {
    let manifest =
        "version = 1\n[programs.a]\ninputs = [\"a.asm\"]\n[programs.b]\ninputs = [\"b.asm\"]\n";
    let data = " device zxspectrum48\n org 8000h\n db V\n savebin \"a.bin\",8000h,1\n";
    let main = " org 8000h\n ld a,(letter)\n jp 16\nletter: incbin \"a.bin\"\n";
    let folder = Folder::with(&[("usrc.toml", manifest), ("a.asm", data), ("b.asm", main)]);
    assert_eq!(folder.usrc("run -p b -D V=65").ok(), "A");
    folder.usrc("build -p b -D V=66 -o b.bin").ok();
    assert_eq!(folder.bytes("b.bin").last(), Some(&66));
}

#[test]
fn a_later_program_is_never_read_stale() {
    let manifest = "version = 1\n[programs.b]\ninputs = [\"b.asm\"]\noutput = \"b.bin\"\n\
        [programs.a]\ninputs = [\"a.asm\"]\noutput = \"a.bin\"\n";
    let folder = Folder::with(&[("usrc.toml", manifest), ("a.asm", " defb 66\n"), ("a.bin", "A")]);
    folder.write("b.asm", " incbin \"a.bin\"\n");
    folder.usrc("build -p b").ok();
    assert_eq!(folder.text("b.bin"), "B");
    folder.usrc("build").fails(2, &["writes it first"]);
}

#[test]
fn a_program_that_is_only_data_does_not_fail_the_tests() {
    let manifest = "version = 1\n[programs.data]\ninputs = ['d.asm']\noutput = 'd.bin'\n\
        [programs.user]\ninputs = ['u.asm']\n[[checks]]\nname = 'returns'\nprogram = 'user'\n";
    let user = " org 8000h\n ret\n incbin \"d.bin\"\n";
    let files = [("usrc.toml", manifest), ("d.asm", " org 0\n defb 65\n"), ("u.asm", user)];
    assert!(Folder::with(&files).usrc("test").ok().contains("1 passed"));
}
