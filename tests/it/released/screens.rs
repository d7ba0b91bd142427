//! Expected screens.

use super::stored::stored;

const RUN: &str = "run picture.asm --frames 3 --expect-screen";

#[test]
fn the_program_still_ends_on_each_screen() {
    let folder = stored(&["picture.asm", "picture.png", "picture.scr"]);
    for screen in ["picture.png", "picture.scr"] {
        folder.usrc(&format!("{RUN} {screen}")).ok();
    }
}

#[test]
fn a_png_of_memory_still_passes_where_the_beam_draws_otherwise() {
    let folder = stored(&["beam.asm", "beam.png"]);
    folder.usrc("build beam.asm -o beam.tap").ok();
    folder.usrc("run beam.tap --frames 10 --expect-screen beam.png").ok();
    folder.usrc("run beam.tap --frames 10 --screenshot now.png").ok();
    folder.usrc("run beam.tap --frames 10 --expect-screen now.png").ok();
    folder.write("beam.asm", folder.text("beam.asm").replace("ld a,10h", "ld a,18h"));
    folder.usrc("build beam.asm -o beam.tap").ok();
    folder.usrc("run beam.tap --frames 10 --expect-screen beam.png").fails(1, &["beam.png"]);
}

#[test]
fn each_screen_still_catches_one_wrong_pixel() {
    let folder = stored(&["picture.asm", "picture.png", "picture.scr"]);
    folder.write("picture.asm", folder.text("picture.asm").replace("0f0h", "0f1h"));
    for screen in ["picture.png", "picture.scr"] {
        folder.usrc(&format!("{RUN} {screen}")).fails(1, &[screen]);
    }
}

#[test]
fn each_screen_still_catches_a_wrong_colour() {
    let folder = stored(&["picture.asm", "picture.png", "picture.scr"]);
    // The last of the sixteen coloured cells is left white, where it was bright white.
    let source = folder.text("picture.asm").replace("rest:", " ld a,38h\n ld (580fh),a\nrest:");
    folder.write("picture.asm", source);
    for screen in ["picture.png", "picture.scr"] {
        folder.usrc(&format!("{RUN} {screen}")).fails(1, &["in 64 pixels", "row 0, column 15"]);
    }
}

#[test]
fn only_the_png_catches_a_wrong_border() {
    let folder = stored(&["picture.asm", "picture.png", "picture.scr"]);
    folder.write("picture.asm", folder.text("picture.asm").replace("ld a,2", "ld a,3"));
    folder.usrc(&format!("{RUN} picture.png")).fails(1, &["in the border"]);
    folder.usrc(&format!("{RUN} picture.scr")).ok();
}

#[test]
fn the_scr_loads_whole_as_a_loading_screen() {
    let folder = stored(&["picture.scr"]);
    folder.write("idle.asm", " org 8000h\nidle: jr idle\n");
    folder.usrc("build idle.asm -o idle.tap --loading-screen picture.scr").ok();
    folder.usrc("run idle.tap --frames 1 --screenshot shown.scr").ok();
    let mut expected = [vec![0; 6144], vec![0x38; 768]].concat();
    expected[7] = 0xf0;
    (0..16).for_each(|cell| expected[6144 + cell] = 8 * cell as u8);
    assert_eq!(folder.bytes("shown.scr"), expected);
}
