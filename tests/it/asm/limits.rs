//! Past each limit there is a refusal that names it.

use crate::support::Folder;

fn refused(dialect: &str, source: &str, message: &str) {
    let folder = Folder::with(&[("in.asm", source)]);
    folder
        .usrc(&format!("build in.asm -o out.bin --message-format short --dialect {dialect}"))
        .fails(1, &[message]);
}

#[test]
fn a_file_that_includes_itself() {
    refused("usource", " include \"in.asm\"\n include \"in.asm\"\n", "past the limit of 100");
}

#[test]
fn a_macro_that_never_stops() {
    refused("usource", "m macro ()\n m\n m\n endm\n m\n", "nested past the limit of 10000");
}

#[test]
fn an_argument_that_keeps_doubling() {
    refused(
        "usource",
        "m macro (#A)\n m #A#A\n endm\n m x\n",
        "longer than the limit of 1048576 bytes",
    );
}

#[test]
fn a_repeat_of_billions() {
    refused("usource", " rept 2000000000\n endr\n", "past the limit of 10000000 statements");
}

#[test]
fn a_repeat_of_long_lines() {
    refused(
        "usource",
        &format!(" rept 5000\nx defl 1 ;{}\n endr\n", "-".repeat(100_000)),
        "past the limit of 256 MiB",
    );
}

#[test]
fn brackets_and_signs_nest_to_a_hundred() {
    let nested = |depth: usize| format!(" defb 0+{}1{}\n", "(".repeat(depth), ")".repeat(depth));
    let folder = Folder::with(&[("in.asm", &nested(100))]);
    folder.usrc("build in.asm -o out.bin").ok();
    assert_eq!(folder.bytes("out.bin"), [1]);
    refused("usource", &nested(101), "nested past the limit of 100");
    refused("pasmo", &format!(" dw {}1\n", "-1+".repeat(5000)), "nested past the limit of 100");
}

#[test]
fn long_sums_and_chains_of_equs_need_no_stack() {
    let chain: String = (0..20_000).map(|n| format!("n{n} equ n{}+1\n", n + 1)).collect();
    let source = format!("{chain}n20000 equ 0\n defw n0,{}0\n", "1+".repeat(20_000));
    let folder = Folder::with(&[("in.asm", &source)]);
    folder.usrc("build in.asm -o out.bin").ok();
    assert_eq!(folder.bytes("out.bin"), [0x20, 0x4e, 0x20, 0x4e]);
}

#[test]
fn a_val_that_calls_itself() {
    let folder = Folder::with(&[("in.asm", " defb VAL a$\n")]);
    folder
        .call(&["build", "in.asm", "-o", "out.bin", "-D", "a$=VAL a$"], "")
        .fails(1, &["past the limit of 8"]);
}

#[test]
fn endless_output() {
    refused("pasmo", " rept 1000\n org 0\n ds 65535\n endm\n", "the limit of 32 MiB");
}

#[test]
fn a_repeat_that_fills_memory_again_and_again() {
    refused(
        "pasmo",
        " rept 60000\n rept 60000\n ds 100\n endm\n endm\n",
        "filled memory several times",
    );
}

#[test]
fn a_define_of_itself_and_an_endless_while() {
    refused("sjasmplus", " define one one+1\n db one\n", "the limit of 32 rounds");
    refused("sjasmplus", " while 1,50\n endw\n", "has passed its limit");
}

#[test]
fn too_many_errors() {
    refused("usource", &" wrong\n".repeat(30_000), "No Such Macro");
}

fn numbered(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(line).collect()
}

#[test]
fn too_many_parameters_sections_or_saved_files() {
    let parameters = numbered(256, |n| format!("p{n},"));
    refused("pasmo", &format!("m macro {parameters}last\n endm\n"), "limit of 256 parameters");
    let sections = numbered(10_001, |n| format!(" section s{n}\n"));
    refused("usource", &sections, "limit of 10000 sections");
    let saves = " device zxspectrum48\n dup 10001\n savebin \"x.bin\",0,1\n edup\n";
    refused("sjasmplus", saves, "limit of 10000");
}

#[test]
fn too_long_a_string_or_too_deep_a_structure() {
    let parts = format!("\"{}\"+", "x".repeat(250)).repeat(270);
    refused("usource", &format!(" defb LEN ({parts}\"\")\n"), "limit of 65535 bytes");
    let nested = numbered(40, |n| format!(" struct s{}\nf s{n}\n ends\n", n + 1));
    refused("sjasmplus", &format!(" struct s0\n byte\n ends\n{nested}"), "limit of 32 levels");
}

#[test]
#[ignore = "slow unless optimised"]
fn too_many_names() {
    refused("pasmo", &numbered(1_000_001, |n| format!("n{n}\n")), "limit of 1000000 different");
}
