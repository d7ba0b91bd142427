//! INCPNG, Forth's `incpng`, and a PNG as a loading screen.

use png::{BitDepth, ColorType};

use super::drawing::{drawn, drawn_with, encode, rgba};
use crate::support::{Folder, Outcome};

fn build(png: &[u8], options: &str) -> (Folder, Outcome) {
    let folder = Folder::with(&[("p.asm", &format!(" org 8000h\n incpng \"p.png\", {options}\n"))]);
    folder.write("p.png", png);
    let outcome = folder.usrc("build p.asm -o p.bin");
    (folder, outcome)
}

#[track_caller]
fn bytes(png: &[u8], options: &str) -> Vec<u8> {
    let (folder, outcome) = build(png, options);
    outcome.ok();
    folder.bytes("p.bin")
}

#[track_caller]
fn refused(png: &[u8], options: &str, parts: &[&str]) {
    build(png, options).1.fails(1, &[&["p.asm:2:"], parts].concat());
}

const WIDE: [&str; 3] = ["w..............w", "ww............w.", "www..........w.."];

#[test]
fn the_orders_of_bytes() {
    for (options, expected) in [
        ("sprites", [0x80, 1, 0xc0, 2, 0xe0, 4]),
        ("sprites, order=columns", [0x80, 0xc0, 0xe0, 1, 2, 4]),
        ("sprites, order=zigzag", [0x80, 1, 2, 0xc0, 0xe0, 4]),
        ("sprites, upward", [0xe0, 4, 0xc0, 2, 0x80, 1]),
        ("sprites, width=8", [0x80, 0xc0, 0xe0, 1, 2, 4]),
        ("sprites, across=2", [0x80, 0xc0, 0xe0, 1, 2, 4]),
        ("sprites, ink=black", [0x7f, 0xfe, 0x3f, 0xfd, 0x1f, 0xfb]),
    ] {
        assert_eq!(bytes(&drawn(&WIDE), options), expected, "{options}");
    }
    let tall = drawn(&[&WIDE[..1].repeat(8)[..], &WIDE[1..2]].concat());
    assert_eq!(
        bytes(&tall, "sprites, order=cells"),
        [&[0x80; 8][..], &[1; 8], &[0xc0, 2]].concat()
    );
}

#[test]
fn masks_come_from_transparency() {
    let png = drawn(&[" .w.", "  . "]);
    for (options, expected) in [
        ("mask", &[0x8f, 0x20, 0xdf, 0][..]),
        ("mask=before", &[0x8f, 0xdf, 0x20, 0]),
        ("mask=after", &[0x20, 0, 0x8f, 0xdf]),
        ("mask=only", &[0x8f, 0xdf]),
    ] {
        assert_eq!(bytes(&png, &format!("sprites, {options}")), expected, "{options}");
    }
    let keyed = drawn(&["M.w.", "MM.M"]);
    assert_eq!(bytes(&keyed, "sprites, mask, transparent=magenta"), [0x8f, 0x20, 0xdf, 0]);
    refused(&drawn(&WIDE), "sprites, mask", &["no transparent pixel"]);
}

#[test]
fn shifted_copies_are_a_byte_wider() {
    let png = drawn(&[".w     w"]);
    assert_eq!(bytes(&png, "sprites, shifts=4"), [0x41, 0, 0x10, 0x40, 4, 0x10, 1, 4]);
    let masked = [0x3e, 0x41, 0xff, 0, 0xf3, 4, 0xef, 0x10];
    assert_eq!(bytes(&png, "sprites, shifts=2, mask"), masked);
}

#[test]
fn a_rectangle_of_a_sheet_with_gaps() {
    let png = drawn(&["ggggggggg", "gw.g.wgww", "ggggggggg", "g..gwwg.w"]);
    let frames = "sprites, x=1, y=1, width=2, height=1, gap=1";
    assert_eq!(bytes(&png, frames), [0x80, 0x40, 0xc0, 0, 0xc0, 0x40]);
    assert_eq!(bytes(&png, &format!("{frames}, across=2, count=3")), [0x80, 0x40, 0]);
    refused(&png, &format!("{frames}, across=4"), &["8 pixels wide from x=1", "need 11"]);
    refused(&png, "sprites, width=4", &["no whole number of frames of 4", "across=2"]);
}

#[test]
fn tiles_have_their_attributes_after_them() {
    let png = drawn(&["YBBBBBBBrrrrrrrr.......g"; 8]);
    let tile = |line: u8, attribute: u8| [&[line; 8][..], &[attribute]].concat();
    assert_eq!(
        bytes(&png, "tiles, attributes"),
        [tile(0x80, 0x4e), tile(0xff, 2), tile(1, 4)].concat()
    );
    assert_eq!(bytes(&png, "colours"), [0x4e, 2, 4]);
    assert_eq!(bytes(&png, "tiles"), [[0x80; 8], [0xff; 8], [1; 8]].concat());
}

#[test]
fn a_fonts_paper_is_the_colour_of_its_space() {
    for lines in [["WWWWWWWW.WWWWWW."; 8], ["........W......W"; 8]] {
        assert_eq!(bytes(&drawn(&lines), "font"), [[0; 8], [0x81; 8]].concat());
    }
}

#[test]
fn every_kind_of_png_gives_the_same() {
    let grey = |dark: &[u8], light: &[u8]| [light, dark, &light.repeat(6)].concat();
    let palette = [[0, 0, 0, 255], [255; 4]];
    for (colour, palette, line) in [
        ((ColorType::Indexed, BitDepth::One), &palette[..], vec![0xbf]),
        ((ColorType::Indexed, BitDepth::Four), &palette, vec![0x10, 0x11, 0x11, 0x11]),
        ((ColorType::Grayscale, BitDepth::One), &[], vec![0xbf]),
        ((ColorType::Grayscale, BitDepth::Sixteen), &[], grey(&[0; 2], &[255; 2])),
        ((ColorType::GrayscaleAlpha, BitDepth::Eight), &[], grey(&[0, 255], &[255; 2])),
        ((ColorType::Rgb, BitDepth::Eight), &[], grey(&[0; 3], &[255; 3])),
        ((ColorType::Rgb, BitDepth::Sixteen), &[], grey(&[0; 6], &[255; 6])),
    ] {
        assert_eq!(
            bytes(&encode(8, colour, palette, &[line]), "sprites, attributes"),
            [0xbf, 0x47]
        );
    }
    let see_through = [[0, 0, 0, 0], [255; 4]];
    let png = encode(8, (ColorType::Indexed, BitDepth::One), &see_through, &[vec![0xbf]]);
    assert_eq!(bytes(&png, "sprites, mask"), [0x40, 0xbf]);
}

#[test]
fn the_usual_palettes_are_known() {
    let lines = ["bbbbrrrrMMMMGGGGccccyyyy....WWWW"];
    let expected = [0x0a, 0x5c, 0x2e, 0x47];
    for normal in [0x80, 0xa0, 0xaa, 0xb6, 0xc0, 0xcd, 0xd7, 0xd8, 0xee] {
        let png = drawn_with(&lines, |letter| rgba(letter, normal));
        assert_eq!(bytes(&png, "colours, height=1"), expected, "{normal}");
    }
    let managed = |letter| {
        let colours = [0x0022c7, 0xd62816, 0xff40fc, 0x00f92f, 0x00c7c9, 0xccc82a, 0, 0xffffff_u32];
        (colours["brMGcy.W".find(letter).unwrap()] << 8 | 0xff).to_be_bytes()
    };
    assert_eq!(bytes(&drawn_with(&lines, managed), "colours, height=1"), expected);
}

#[test]
fn what_the_spectrum_cannot_show_is_refused_at_its_place() {
    let with = |odd: [u8; 4]| {
        drawn_with(
            &["w.......w.?....."],
            |letter| if letter == '?' { odd } else { rgba(letter, 0xd7) },
        )
    };
    refused(&drawn(&["w.......w.r....."]), "sprites", &["cell at x=8, y=0", "#D70000"]);
    refused(&drawn(&["w.......rYYYYYYY"]), "sprites, attributes", &["x=8, y=0", "mixes bright"]);
    refused(&with([255, 128, 0, 255]), "sprites, attributes", &["x=10, y=0", "#FF8000"]);
    refused(&with([160, 160, 160, 255]), "sprites, attributes", &["x=10, y=0", "shades of white"]);
    refused(&with([0, 0, 0, 128]), "sprites", &["x=10, y=0", "partly transparent"]);
    refused(b"BM", "sprites", &["not a PNG"]);
    refused(&drawn(&WIDE)[..50], "sprites", &["cut short"]);
    refused(&drawn(&WIDE), "screen", &["16 by 3", "256 by 192"]);
}

#[test]
fn wrong_options_are_refused() {
    for (options, part) in [
        ("", "needs a kind"),
        ("sprite", "must be one of screen"),
        ("sprites, widht=8", "did you mean `width`"),
        ("sprites, width", "needs `=`"),
        ("sprites, width=0", "from 1 to"),
        ("sprites, width=nothing", "`nothing` is not declared"),
        ("sprites, shifts=3", "1, 2, 4 or 8"),
        ("sprites, upward=1", "takes no value"),
        ("sprites, x=1, x=2", "given already"),
        ("screen, mask", "a screen has no `mask`"),
    ] {
        refused(&drawn(&WIDE), options, &[part]);
    }
}

#[test]
fn every_dialect_has_it_and_gives_way() {
    let text =
        " .org 32768\n incpng \"p.png\", sprites, width=WIDE/2, order=columns\nWIDE .equ 32\n";
    for dialect in ["usource", "pasmo", "sjasmplus", "asm80", "tasm", "zasm", "z88dk"] {
        let text = match dialect {
            "asm80" => text.into(),
            "tasm" => format!("{text} .end\n"),
            _ => text.replace('.', "").replace("ppng", "p.png"),
        };
        let folder = Folder::with(&[("p.asm", &text)]);
        folder.write("p.png", drawn(&WIDE));
        folder.usrc(&format!("build p.asm --dialect {dialect} -o p.bin --depfile p.d")).ok();
        assert_eq!(folder.bytes("p.bin"), [0x80, 0xc0, 0xe0, 1, 2, 4], "{dialect}");
        assert!(folder.text("p.d").contains("p.png"));
    }
    let own = " org 8000h\nincpng macro n\n defb n\n endm\n incpng 7\nzx0 ld a,1\nendzx0: jr zx0\n";
    let folder = Folder::with(&[("p.asm", own)]);
    folder.usrc("build p.asm --dialect pasmo -o p.bin").ok();
    assert_eq!(folder.bytes("p.bin"), [7, 0x3e, 1, 0x18, 0xfc]);
}

#[test]
fn forth_has_a_word_for_it() {
    let text = "8 constant w\ncreate p incpng p.png sprites width=w ink=black \\ two frames\n\
        : main p c@ . p 5 + c@ . ;\n";
    let folder = Folder::with(&[("p.fs", text), ("odd.fs", &text.replace("=w", "=dup"))]);
    folder.write("p.png", drawn(&WIDE));
    assert_eq!(folder.usrc("run p.fs").ok(), "127 251 ");
    folder.write("hex.fs", "hex here incpng p.png sprites width=10\nhere swap - decimal .\n");
    assert_eq!(folder.usrc("run hex.fs").ok().trim_end(), "6");
    folder.usrc("run odd.fs").fails(1, &["odd.fs:2:", "`dup` is not a number"]);
}

#[test]
fn a_screenshot_comes_back_as_the_same_picture() {
    let paint =
        "10 FOR i=0 TO 599: PRINT INK RND*7;PAPER RND*7;BRIGHT RND;CHR$ (33+RND*110);: NEXT i\n";
    let folder = Folder::with(&[
        ("paint.bas", paint),
        ("wait.asm", " org 8000h\n jr $\n"),
        (
            "show.asm",
            " org 8000h\n ld hl,p\n ld de,4000h\n ld bc,6912\n ldir\n jr $\np: incpng \"a.png\", screen\n",
        ),
    ]);
    folder.usrc("run paint.bas --screenshot a.png").ok();
    folder.usrc("run show.asm --frames 5 --expect-screen a.png").ok();
    folder.usrc("build wait.asm --loading-screen a.png -o wait.tap").ok();
    folder.usrc("run wait.tap --frames 5 --expect-screen a.png").ok();
    folder.usrc("run wait.asm --loading-screen a.png --frames 5 --expect-screen a.png").ok();
    folder.write("a.png", drawn(&WIDE));
    folder
        .usrc("build wait.asm --loading-screen a.png -o wait.tap")
        .fails(1, &["a.png: it is 16 by 3"]);
}

#[test]
fn an_enlarged_screen_is_not_taken_for_one_with_a_border() {
    let screen = |zoom: usize| {
        let line = |y: usize| -> String {
            let pixel = |x: usize| if (x / zoom, y / zoom) == (129, 96) { 'w' } else { '.' };
            (0..256 * zoom).map(pixel).collect()
        };
        let lines: Vec<_> = (0..192 * zoom).map(line).collect();
        bytes(&drawn(&Vec::from_iter(lines.iter().map(String::as_str))), "screen")
    };
    let mut expected = vec![0; 6144];
    expected[0x800 + 4 * 32 + 16] = 0x40;
    assert_eq!([&screen(2)[..6144], &screen(3)[..6144]], [&expected[..]; 2]);
}

#[test]
fn colours_that_cannot_be_told_are_refused() {
    refused(&drawn(&["wW"]), "sprites, ink=white", &["x=0, y=0", "both are named as ink"]);
    refused(&drawn(&["r."]), "sprites, ink=red, paper=red", &["both `ink` and `paper`"]);
    let indexed = (ColorType::Indexed, BitDepth::Two);
    let png = encode(4, indexed, &[[0, 0, 0, 255], [255; 4]], &[vec![0b0001_1000]]);
    refused(&png, "sprites", &["x=2, y=0 has no colour"]);
}

#[test]
fn a_named_colour_settles_plain_cells_too() {
    for options in ["sprites, ink=black", "sprites, paper=white"] {
        assert_eq!(bytes(&drawn(&["........wwwwwwww"]), options), [0xff, 0]);
    }
}

#[test]
fn a_name_that_fits_no_pixel_is_refused_beside_an_odd_colour() {
    let grey = drawn_with(&["??wwwwww"], |it| if it == '?' { [80, 80, 80, 255] } else { [255; 4] });
    refused(&grey, "sprites, ink=black", &["no pixel is black", "#505050"]);
    assert_eq!(bytes(&grey, "sprites, paper=white"), [0xc0]);
}

#[test]
fn a_shape_on_transparency_is_ink_throughout() {
    assert_eq!(bytes(&drawn(&["      .........."; 8]), "sprites"), [[0x03, 0xff]; 8].concat());
    assert_eq!(bytes(&drawn(&["ww      "; 8]), "font"), [0xc0; 8]);
    assert_eq!(bytes(&drawn(&["wwwwwwww........"; 8]), "font"), [[0; 8], [0xff; 8]].concat());
}

#[test]
fn a_screen_that_fits_two_enlargements_is_refused() {
    // 352 by 288 three times, or 264 by 216 four times.
    let line = |y: usize| {
        (0..1056).map(|x| if (x / 12, y / 12) == (40, 30) { 'w' } else { '.' }).collect()
    };
    let lines: Vec<String> = (0..864).map(line).collect();
    refused(&drawn(&Vec::from_iter(lines.iter().map(String::as_str))), "screen", &["3 or 4 times"]);
}
