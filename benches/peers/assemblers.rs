//! usrc against the other assemblers.

use crate::measure::{Bench, locate, table_head};
use crate::sources;

const LINES: usize = 25_000;
const MACRO_CALLS: usize = 5_000;
const ROUTINES_PER_INCLUDE: usize = 5;

/// Builds `NAME.asm` with each, rasm taking `rasm_name.asm`, and checks that the bytes agree.
fn race(bench: &Bench, work: &str, name: &str, rasm_name: &str, flags: [&str; 4]) {
    let [usrc, rasm, sjasmplus, pasmo] = flags;
    let lines = [
        format!("usrc build {name}.asm -o usrc.bin{usrc}"),
        format!("rasm {rasm_name}.asm -ob rasm.bin{rasm}"),
        format!("sjasmplus {name}.asm --raw=sjasmplus.bin{sjasmplus}"),
        format!("pasmo {name}.asm pasmo.bin{pasmo}"),
    ];
    bench.table_rows(work, &lines.each_ref().map(String::as_str));
    for peer in ["rasm", "sjasmplus", "pasmo"].into_iter().filter(|peer| locate(peer).is_some()) {
        assert!(
            bench.read(&format!("{peer}.bin")) == bench.read("usrc.bin"),
            "{peer} differs on {work}"
        );
    }
}

pub fn compare(bench: &Bench) {
    table_head();
    bench.write("game.asm", sources::game(LINES));
    race(bench, "25,000 lines", "game", "game", [""; 4]);
    bench.table_rows(
        "25,000 lines to .tap",
        &["usrc build game.asm -o usrc.tap", "pasmo --tapbas game.asm pasmo.tap"],
    );
    // Only sjasmplus writes a listing file as well; the other two write just their symbols.
    let with_maps = [
        " --listing usrc.lst --map usrc.sym",
        " -s -os rasm.sym",
        " --lst=sjasmplus.lst --sym=sjasmplus.sym",
        " pasmo.sym",
    ];
    race(bench, "with listing and map", "game", "game", with_maps);

    let (mut main, routines) = sources::game_parts(LINES);
    for (index, part) in routines.chunks(ROUTINES_PER_INCLUDE).enumerate() {
        bench.write(&format!("part{index}.inc"), part.concat());
        main += &format!(" include \"part{index}.inc\"\n");
    }
    bench.write("includes.asm", main);
    race(bench, "in 250 included files", "includes", "includes", [""; 4]);

    bench.write("macros.asm", sources::named_macros(MACRO_CALLS));
    let for_rasm = sources::macros(
        MACRO_CALLS,
        |name, parameters| format!(" macro {name} {parameters}"),
        |name| format!("{{{name}}}"),
        " mend",
    );
    bench.write("rasm-macros.asm", for_rasm);
    race(bench, "10,000 macro calls", "macros", "rasm-macros", [""; 4]);
}

pub fn start_up(bench: &Bench) {
    table_head();
    bench.write("four.asm", sources::FOUR_LINES);
    bench.write("words.fs", sources::forth(300));
    bench.write("tests.asm", sources::tests(1000));
    bench.table_rows(
        "four lines to .tap",
        &[
            "usrc build four.asm -o four.tap",
            "cat four.asm",
            "rasm four.asm -ob four.bin",
            "pasmo --tapbas four.asm pasmo.tap",
        ],
    );
    bench.table_rows("four lines, built and run", &["usrc run four.asm"]);
    bench.table_rows("300 lines of Forth, built", &["usrc build words.fs -o words.tap"]);
    bench.table_rows("1,000 tests", &["usrc test tests.asm"]);
}
