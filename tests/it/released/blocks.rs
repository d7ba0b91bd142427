//! v-Forth's block file. Block 1 defines SQUARE and loads block 3, whose last line defines CUBE.

use super::stored::stored;

const FLAGS: &str = "--forth vforth --blocks edit.blocks";

#[test]
fn its_blocks_load_in_a_run_and_in_a_build() {
    let folder = stored(&["edit.blocks"]);
    folder.write("use.fs", "1 LOAD : MAIN 12 SQUARE . 3 CUBE . 15 3 .LINE ;");
    folder.usrc(&format!("build use.fs {FLAGS} -o use.nex")).ok();
    for input in ["use.fs", "use.nex"] {
        let printed = folder.usrc(&format!("run {input} {FLAGS}")).ok();
        assert_eq!(printed.trim_end(), "144 27 : CUBE DUP SQUARE * ;", "{input}");
    }
}

#[test]
fn an_edit_changes_its_own_line_and_no_other() {
    let folder = stored(&["edit.blocks"]);
    let mut expected = folder.bytes("edit.blocks");
    expected[512 + 32..][..3].copy_from_slice(b"NEW");
    folder.write("use.fs", "2 SCR ! 1 P NEW\nFLUSH");
    folder.usrc(&format!("run use.fs {FLAGS}")).ok();
    assert_eq!(folder.bytes("edit.blocks"), expected);
}

#[test]
fn its_source_still_writes_the_same_file() {
    let folder = stored(&["edit.fs", "edit.blocks"]);
    folder.usrc("run edit.fs --blocks today.blocks").ok();
    assert_eq!(folder.bytes("today.blocks"), folder.bytes("edit.blocks"));
}
