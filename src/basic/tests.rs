//! Text to tokens and back. Token values are from appendix A of the Spectrum manual.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::list::means_the_same;
use super::*;
use crate::source::{Diagnostics, Sources};

fn read(text: &str) -> (Listing, Vec<String>) {
    let (mut sources, mut diagnostics) = (Sources::default(), Diagnostics::default());
    let file = sources.add_text("t", text);
    let listing = Listing::tokenise(sources.file(file), [], &mut diagnostics);
    let shown =
        diagnostics.iter().map(|d| format!("{} {}", sources.place(d.span.unwrap()), d.message));
    (listing, shown.collect())
}

#[track_caller]
fn lines(text: &str) -> Vec<Line> {
    let (listing, errors) = read(text);
    assert_eq!(errors, [""; 0]);
    listing.lines.into_iter().map(|listed| listed.line).collect()
}

/// The last line, with its keywords in braces and its hidden values left out.
#[track_caller]
fn shape(text: &str) -> String {
    let line = lines(text).pop().unwrap();
    let part = |(place, token): (std::ops::Range<usize>, Token)| match token {
        Token::Keyword(keyword) => format!("{{{}}}", keyword.text()),
        Token::Value(_) => String::new(),
        _ => String::from_utf8_lossy(&line.body[place]).into_owned(),
    };
    line.tokens().map(part).collect()
}

fn saved(bodies: &[&[u8]]) -> Saved {
    let numbered = bodies.iter().zip(1..).map(|(body, n)| Line::new(n * 10).codes(body));
    Saved { program: numbered.flat_map(|line| line.to_bytes()).collect(), ..Saved::default() }
}

#[test]
fn a_line_has_the_bytes_that_the_rom_gives_it() {
    assert_eq!(
        lines("  10 PRINT \"£\\a\"\"\";65536: GO TO 10")[0].to_bytes(),
        b"\0\x0a\x1e\0\xf5\"\x60\x90\"\"\";65536\x0e\x91\0\0\0\0:\xec10\x0e\0\0\x0a\0\0\r"
    );
    assert_eq!(
        lines("DEF FN f(x,a$)=BIN 101")[0].body,
        b"\xcef(x\x0e\0\0\0\0\0,a$\x0e\0\0\0\0\0)=\xc4101\x0e\0\0\x05\0\0"
    );
}

#[test]
fn keywords_are_found_however_they_are_written() {
    for (text, expected) in [
        ("10 goto 5:go  sub 6:randomise", "{GO TO}5:{GO SUB}6:{RANDOMIZE}"),
        ("10FORi=1TO10STEP2", "{FOR}i=1{TO}10{STEP}2"),
        (
            "if a<=b and c<>d then print at 1,2;chr$65",
            "{IF}a{<=}b{AND}c{<>}d{THEN}{PRINT}{AT}1,2;{CHR$}65",
        ),
        ("OPEN#4,\"s\": LOAD \"\"CODE", "{OPEN #}4,\"s\":{LOAD}\"\"{CODE}"),
        ("PRINT a$( TO 2);INT -1;total;INKEY$", "{PRINT}a$({TO}2);{INT}-1;total;{INKEY$}"),
        ("REM! ret: PRINT", "{REM}! ret: PRINT"),
        ("PRINT 1;\\\n  2", "{PRINT}1;2"),
        ("@top:\nPRINT\nGO TO @top", "{GO TO}10"),
    ] {
        assert_eq!(shape(text), expected);
    }
}

#[test]
fn a_label_or_variable_is_that_name() {
    let labels = "REM !code ret!len nop!print nop!at1 nop\nLET pi=3: LET time to go=1\n";
    for (text, expected) in [
        ("RANDOMIZE USR code", "{RANDOMIZE}{USR}code"),
        ("PRINT len-1;LEN a$;CODE \"a\";USR print", "{PRINT}len-1;{LEN}a$;{CODE}\"a\";{USR}print"),
        ("SAVE \"x\" CODE code,len", "{SAVE}\"x\"{CODE}code,len"),
        ("FOR i=code TO code+len", "{FOR}i=code{TO}code+len"),
        ("PRINT pi;PI;at1;time to go", "{PRINT}pi;{PI};at1;time to go"),
        ("IF len THEN PRINT offset value", "{IF}len{THEN}{PRINT}offset value"),
    ] {
        assert_eq!(shape(&format!("{labels}{text}")), expected);
    }
}

#[test]
fn errors_name_their_place() {
    for (text, expected) in [
        ("10 a=1", "t:1:4 a statement cannot begin with `a`"),
        ("10 PRINT \"x", "t:1:10 this string has no closing quote"),
        ("10 PRINT (1", "t:1:10 this bracket is never closed"),
        ("10 IF a PRINT", "t:1:9 `PRINT` cannot follow a value"),
        ("10 POKE 8000h,1", "t:1:13 `h` cannot follow a value"),
        ("10 PRINT 1e39", "t:1:10 the limit is about 1.7e38"),
        ("10 PRINT “a”", "t:1:10 the Spectrum lacks the curly quote `“` (U+201C); use \""),
        ("10000 STOP", "t:1:1 line number 10000 is past 9999"),
        ("10 CLS\n10 STOP", "t:2:1 two lines are numbered 10"),
        ("10 CLS\nCLS\n11 CLS", "t:2:1 no line number is free for this line"),
    ] {
        assert_eq!(read(text).1, [expected]);
    }
}

#[test]
fn unnumbered_source_may_outnumber_the_line_numbers() {
    let lines = lines(&format!("LET assemble=1\n{}STOP\n", "REM ! nop\n".repeat(10_000)));
    assert_eq!([lines[0].number, lines[10_000].number, lines[10_001].number], [1, 1, 2]);
}

#[test]
fn listings_are_told_from_other_text() {
    assert!(
        is_listing("rem! nop\n")
            && is_listing("LET forth=1: REM # 1 .")
            && !is_listing("10 LOAD\n")
    );
    assert!(
        !is_listing(" org 0\n") && !is_listing("print ld a,1\n") && !is_listing("10 OVER +\n: a ;")
    );
}

#[test]
fn a_real_program_lists_as_text() {
    let mut program = saved(&[
        b"\xf9\xc00\x0e\0\0\xd0\x5c\0:\xf5.5\x0e\x7f\x7f\xff\xff\xff;\"\x10\x02\xf5\\\"",
        b"\xea\x11\x06! ld a,\xb22\xc6b! defm '\xb2'",
        b"\xea#1 2\xc7\xc6.",
        b"\xea!\0\x80\xc9",
        b"\xfb\xfb",
    ]);
    (program.start, program.variables) = (Some(10), b"a\0\0\x05\0\0".to_vec());
    let expected = r#"#autostart 10
  10 RANDOMIZE USR 0\{=23760}: PRINT .5;"\{16}\{2}\{PRINT}\\"
  20 REM ! ld a,SIN 2 AND b! defm '\{SIN}'
  30 REM #1 2<= AND .
  40 REM \{33}\{0}\{128}\{<>}
  50 \{251}\{251}
#variable 61 00 00 05 00 00 ; a=5
"#;
    assert_eq!(list(&program), expected);
    assert_eq!(read(expected).0.variables, program.variables);
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn any_lines_list_as_text_that_means_the_same(
        bodies in prop::collection::vec(prop::collection::vec(
            prop_oneof![any::<u8>(), prop::sample::select(&b"\xf5\xea\xf1\xce\xc4\x0e\"!# 1e(:="[..])], 0..12), 1..4)
    ) {
        let program = saved(&bodies.iter().map(Vec::as_slice).collect::<Vec<_>>());
        let text = list(&program);
        let again = lines(&text);
        prop_assert_eq!(again.len(), bodies.len());
        for (line, again) in Line::split(&program.program).0.iter().zip(&again) {
            prop_assert!(means_the_same(line, again), "{}", text);
        }
    }

    #[test]
    fn no_text_panics(text in r#"(10 |PRINT |REM|DEF FN |BIN|\\\{=?|#variable |[a-z0-9@:"(){}\\\n .é$])*"#) {
        let listing = read(&text).0;
        prop_assert!(listing.lines.len() <= text.lines().count());
    }

    #[test]
    fn no_bytes_panic(program: Vec<u8>, variables: Vec<u8>) {
        let text = list(&Saved { program, variables: variables.clone(), start: None });
        prop_assert_eq!(read(&text).0.variables, variables);
    }
}
