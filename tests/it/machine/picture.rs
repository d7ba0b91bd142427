//! Screenshots.

use super::run_code;

const WIDTH: usize = 320;

/// The colour of a pixel, by its place in the PNG.
fn screenshot(code: &str, flags: &[&str]) -> impl Fn(usize, usize) -> [u8; 3] + use<> {
    let (outcome, folder) = run_code(code, &[&["--screenshot", "s.png"], flags].concat());
    outcome.ok();
    let mut decoder = png::Decoder::new(std::io::Cursor::new(folder.bytes("s.png")));
    decoder.set_transformations(png::Transformations::EXPAND);
    let mut reader = decoder.read_info().unwrap();
    let mut pixels = vec![0; WIDTH * 240 * 3];
    assert_eq!(reader.next_frame(&mut pixels).unwrap().buffer_size(), pixels.len());
    move |x, y| *pixels[(y * WIDTH + x) * 3..].first_chunk().unwrap()
}

#[test]
fn pixels_attributes_and_border_are_in_their_places() {
    // The last pixel of line 9, as bright red on blue, inside a green border.
    let pixel =
        screenshot(" ld a,1! ld (413fh),a! ld a,4ah! ld (583fh),a! ld a,4! out (0feh),a! ret", &[]);
    let row = [286, 287, 288].map(|x| pixel(x, 24 + 9));
    assert_eq!(row, [[0, 0, 0xFF], [0xFF, 0, 0], [0, 0xD7, 0]]);
    assert_eq!([pixel(32, 24), pixel(32, 23)], [[0xD7; 3], [0, 0xD7, 0]]);
}

#[test]
fn flash_swaps_ink_and_paper_every_16_frames() {
    let code = " ld a,0b8h! ld (5800h),a!wait: halt! jr wait";
    let corner = ["15", "16", "32"].map(|frames| screenshot(code, &["--frames", frames])(32, 24));
    assert_eq!(corner, [[0xD7; 3], [0; 3], [0xD7; 3]]);
}

#[test]
fn the_border_has_the_stripes_of_the_last_frame() {
    // Red from the interrupt, blue some 1,300 * 26 T-states later: about the 156th line of 312.
    let code = "frame: halt! ld a,2! out (0feh),a! ld bc,1300!wait: dec bc! ld a,b! or c! jr nz,wait\
                ! ld a,1! out (0feh),a! jr frame";
    let pixel = screenshot(code, &["--frames", "3"]);
    let (red, blue) = ([0xD7, 0, 0], [0, 0, 0xD7]);
    assert_eq!([0, 112, 119, 239].map(|y| pixel(0, y)), [red, red, blue, blue]);
}

#[test]
fn the_128_can_show_bank_7() {
    let code = " di! ld bc,7ffdh! ld a,1fh! out (c),a! ld a,99! ld (0c000h),a! halt";
    let (outcome, folder) = run_code(code, &["--machine", "128", "--screenshot", "s.scr"]);
    outcome.ok();
    assert_eq!((folder.bytes("s.scr").len(), folder.bytes("s.scr")[0]), (6912, 99));
}
