//! The systems that run on the target. They are held to the cross-compiler's answers.

use super::table::{Expected, Row, TABLE_BLOCKS, block_file, matches, rows};
use crate::formats::rustzx::{Key, Spectrum};
use crate::support::Folder;

pub fn resident(vocabulary: &str, application: &str, output: &str) -> Folder {
    let folder = Folder::with(&[("app.fs", application)]);
    let machine = if output.ends_with(".nex") { "--machine next" } else { "" };
    folder
        .usrc(&format!("build --resident --forth {vocabulary} app.fs -o {output} {machine}"))
        .ok();
    folder
}

/// What the board answers to each line.
fn firth_answers(folder: &Folder, typed: &str) -> Vec<String> {
    let output = folder.call(&["run", "firth.hex", "--machine", "sbc"], typed).ok();
    let answer = |exchange: &str| Some(exchange.split_once('\n')?.1.trim().to_owned());
    output.split("\n> ").skip(1).filter_map(answer).collect()
}

pub fn type_at(folder: &Folder, program: &str, options: &[&str], lines: &str) -> String {
    let keys = format!("{lines}\nbye\n");
    folder
        .call(
            &[&["run", program, "--keys", &keys, "--max-tstates", "80000000"], options].concat(),
            "",
        )
        .ok()
}

#[test]
fn firth_fits_its_rom_with_room_for_a_program() {
    let folder = resident("firth", "", "firth.bin");
    assert!(folder.bytes("firth.bin").len() <= 7 * 1024);
}

#[test]
fn firth_answers_as_the_cross_compiler_does() {
    let folder = resident("firth", "", "firth.hex");
    let mut failures = Vec::new();
    for Row { source, expected, keys, .. } in rows("firth") {
        // Here, leaving the interpreter for good stops the board.
        let (Expected::Output(expected), false) = (expected, source.contains("rsp!")) else {
            continue;
        };
        let keys = keys.unwrap_or_default().replace("\\n", "\n");
        let answers = firth_answers(&folder, &format!("{source}\n{keys}"));
        failures
            .extend((!matches(&answers[0], &expected)).then(|| format!("{source}\n{answers:?}")));
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn firth_survives_mistakes() {
    let folder = resident("firth", "", "firth.hex");
    let typed = "1 2 nosuch\n.s\ndrop\n: t if ;\nt\n>r\n70000\n: t 5\n. ; tx\x08\n30000 allot 30000 allot\n-31000 allot\n1 .\n";
    let expected = [
        "nosuch ? undefined word",
        "",
        "drop ? stack underflow",
        "; ? bad structure",
        "t ? undefined word",
        ">r ? only within a definition",
        "70000 ? undefined word",
        "",
        "5",
        "allot ? dictionary full",
        "allot ? protected",
        "1",
    ];
    assert_eq!(firth_answers(&folder, typed), expected);
}

#[test]
fn the_programs_words_are_in_the_dictionary() {
    let application = "variable hits 3 hits !  : sq dup * ;  : table create allot does> + ;\n\
        4 table bytes  : unless postpone 0= postpone if ; immediate";
    let folder = resident("firth", application, "firth.hex");
    let typed = "hits @ sq .\n2 table more 9 1 more c! 1 more c@ . 2 bytes 0 bytes - .\n\
        : t unless 7 . then ; 0 t 1 t\n: u 4 0 do i sq . loop ; u\n";
    assert_eq!(firth_answers(&folder, typed), ["9", "9 2", "7", "0 1 4 9"]);
}

/// Typing is slow, so each row is loaded from a block.
#[test]
fn vforth_answers_as_the_cross_compiler_does() {
    const ROW_BLOCK: &str = "10";
    let folder = resident("vforth", "", "vforth.nex");
    let mut failures = Vec::new();
    for Row { source, expected, keys, words } in rows("vforth") {
        folder.write("blocks", block_file(TABLE_BLOCKS.into_iter().chain([&source[..]])));
        let (expected, is_whole) = match expected {
            Expected::Refused(_) => continue,
            Expected::Output(text) | Expected::Abort(text) => (text, true),
            Expected::Error(text) => (text, false),
        };
        let line =
            if words[0] == "?LOADING" { source.clone() } else { format!("{ROW_BLOCK} LOAD") };
        let typed = format!("{line}\n{}", keys.unwrap_or_default());
        let output = type_at(&folder, "vforth.nex", &["--blocks", "blocks"], &typed);
        let answer = output.split_once(&line).unwrap().1.trim_end().trim_end_matches("bye");
        let answer = answer.trim_end().trim_end_matches("ok").trim_end().trim_end_matches("ok");
        let is_right =
            if is_whole { matches(answer, &expected) } else { answer.contains(&expected) };
        failures.extend((!is_right).then(|| format!("{source}\n{output}")));
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn vforth_shows_where_a_load_failed() {
    let folder = resident(
        "vforth",
        "VOCABULARY V V DEFINITIONS : A 2 ; FORTH DEFINITIONS : A 1 ;",
        "vforth.nex",
    );
    folder.write("blocks", block_file([&*format!("{:32}1 OOPS 2", "")]));
    let output =
        type_at(&folder, "vforth.nex", &["--blocks", "blocks"], "1 LOAD\nWHERE\nA . V A .\nDROP");
    let expected = "... 1 LOAD OOPS? WHERE Screen# 1 1 1 OOPS 2ok A . V A . 1 2 ok DROP DROP? #1 Stack is empty. bye";
    assert!(matches(&output, expected), "{output}");
}

const STANDARD: [(&str, &str); 12] = [
    (
        ": t 10 0 do i . i 4 = if leave then 2 +loop 0 2 ?do i . -1 +loop 1 1 ?do 9 . loop ; t",
        "0 2 4 2 1 0",
    ),
    (": t 2 0 do 2 0 do j . i . i if unloop unloop exit then loop loop ; t", "0 0 0 1"),
    (": t case 1 of 5 endof 2 of 6 endof 7 swap endcase . ; 1 t 2 t 3 t", "5 6 7"),
    ("5 value v 6 to v v . 1. 2value w 70000. to w w d. : t 8 to v ; t v .", "6 70000 8"),
    ("defer d ' dup is d 3 d . . action-of d ' dup = . ' drop ' d defer! 1 2 d .", "3 3 -1 1"),
    (": k create , does> @ 1+ ; 4 k five five . 1 2 2constant p p . .", "5 2 1"),
    (": a 1 ; marker m : a 2 ; m a . :noname 3 . ; execute", "1 3"),
    (": t 3 throw ; ' t catch . : u c\" nosuch\" count evaluate ; ' u catch .", "3 -13"),
    ("$10 . #10 . %10 . 'a' . -32768 . 1 0 [if] 2 [else] 3 [then] . .", "16 10 2 97 -32768 3 1"),
    (": t 1 abort\" no\" ; ' t catch . bl word dup find . drop [defined] t .", "-2 -1 -1"),
    (": w postpone if 1 cs-roll ; immediate : t begin dup w 1- dup . repeat drop ; 2 t", "1 0"),
    (": t s\\\" a\\x41\\qb\" type ; t char z emit parse-name abc type", "aA\"bzabc"),
];

#[test]
fn standard_answers_as_the_cross_compiler_does() {
    let quoted = |(line, _): &(&str, &str)| line.replace('\\', "\\\\").replace('"', "\\q");
    let calls: String =
        STANDARD.iter().map(|row| format!("  s\\\" {}\" evaluate cr\n", quoted(row))).collect();
    let expected = STANDARD.map(|(_, answer)| answer).join(" ");
    let folder = resident("standard", &format!(": all\n{calls};"), "forth.tap");
    let output = type_at(&folder, "forth.tap", &[], "all");
    assert!(matches(&output, &format!("usrc Forth all {expected} ok bye")), "{output}");
    folder.write("lines.fs", STANDARD.map(|(line, _)| format!("{line} cr\n")).concat());
    let output = folder.usrc("run lines.fs").ok();
    assert!(matches(&output, &expected), "{output}");
}

#[test]
fn standard_reads_the_keyboard() {
    let folder = resident("standard", "", "forth.tap");
    let output = type_at(&folder, "forth.tap", &[], ": t [ 6 ] literal\n7 * . ; t\noops");
    assert!(
        matches(&output, "... literal 7 * . ; t 42 ok oops oops ? undefined word bye"),
        "{output}"
    );
}

#[test]
fn standard_can_be_typed_at_in_another_emulator() {
    let mut spectrum =
        Spectrum::loading(resident("standard", ": q 6 7 * . ;", "forth.tap").bytes("forth.tap"));
    spectrum.wait_for("usrc Forth");
    spectrum.type_keys(&[Key::Q, Key::Enter]);
    assert!(spectrum.wait_for("ok").contains("q 42 ok"));
}

#[test]
fn usource_has_no_resident_system() {
    let outcome = Folder::with(&[]).usrc("build --resident --forth usource -o f.tap");
    outcome.fails(1, &["no resident system"]);
}
