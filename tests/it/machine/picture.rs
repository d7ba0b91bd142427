//! Screenshots.

use super::snapshots::with_z80;
use super::{run_code, with_code};

const WIDTH: usize = 320;
const RED: [u8; 3] = [0xD7, 0, 0];
const GREEN: [u8; 3] = [0, 0xD7, 0];
const WHITE: [u8; 3] = [0xD7; 3];

fn screenshot(code: &str, flags: &[&str]) -> impl Fn(usize, usize) -> [u8; 3] + use<> {
    let (outcome, folder) = run_code(code, &[&["--screenshot", "s.png"], flags].concat());
    outcome.ok();
    pixels(folder.bytes("s.png"))
}

/// The colour of a pixel, by its place in the PNG.
fn pixels(file: Vec<u8>) -> impl Fn(usize, usize) -> [u8; 3] {
    let mut decoder = png::Decoder::new(std::io::Cursor::new(file));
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

/// The first cell is red for its top lines, and green below.
const MULTICOLOUR: &str = "frame: ld a,10h! ld (5800h),a! halt! ld bc,545\
    !pause: dec bc! ld a,b! or c! jr nz,pause! ld a,20h! ld (5800h),a! ld b,0! djnz $! jr frame";

#[test]
fn a_cell_has_the_colour_that_it_had_as_each_line_was_drawn() {
    let folder = with_code(MULTICOLOUR);
    for (flags, status) in
        [("--frames 10", 0), ("--frames 10 --profile p", 0), ("--max-tstates 730000", 1)]
    {
        folder.usrc(&format!("run p.asm {flags} --screenshot s.png")).fails(status, &[]);
        let pixel = pixels(folder.bytes("s.png"));
        assert_eq!([24, 27, 28, 31].map(|y| pixel(32, y)), [RED, RED, GREEN, GREEN], "{flags}");
    }
}

/// Runs `setup` and then, from exactly `tstate` of the first frame, `code`.
fn at_tstate(
    machine: &str,
    setup: (&str, u32),
    tstate: u32,
    code: &str,
) -> impl Fn(usize, usize) -> [u8; 3] + use<> {
    let left = tstate - 4 - setup.1;
    let sevens = (0..4).find(|count| (left - count * 7).is_multiple_of(4)).unwrap();
    let wait = format!("{}! ds {},0", "! cp 0".repeat(sevens as usize), (left - sevens * 7) / 4);
    screenshot(
        &format!(" di!{}{wait}!{code}! jr $", setup.0),
        &["--frames", "1", "--machine", machine],
    )
}

/// The moments are those that Ivan Kosarev's screen_timing test shows on a 48K.
#[test]
fn a_write_shows_if_it_begins_before_the_ula_takes_the_bus() {
    for (machine, first) in [("48", 14_335), ("128", 14_361)] {
        for (column, last_in_time) in [(0, first - 1), (1, first - 1), (2, first + 7)] {
            let setup = (&format!(" ld hl,5800h+{column}! ld a,10h")[..], 17);
            let shown = [last_in_time, last_in_time + 1].map(|write| {
                at_tstate(machine, setup, write - 4, " ld (hl),a")(32 + 8 * column, 24)
            });
            assert_eq!(shown, [RED, WHITE], "column {column} of the {machine}K");
        }
    }
}

/// As in screen_timing, and in Jan Bobrowski's btime.
#[test]
fn the_border_changes_in_steps_of_eight_pixels() {
    for (output, first_red) in [(14_107, 24), (14_110, 24), (14_111, 32), (14_115, 40)] {
        let pixel = at_tstate("48", (" ld a,2", 7), output - 7, " out (0feh),a");
        assert_eq!([pixel(first_red - 1, 23), pixel(first_red, 23)], [WHITE, RED], "{output}");
    }
}

/// As in Patrik Rak's ptime. Bank 7 is black.
#[test]
fn the_screen_can_be_switched_within_a_line() {
    for (output, first_black) in [(14_357, 32), (14_358, 48), (14_361, 64), (14_368, 80)] {
        let pixel = at_tstate("128", (" ld bc,7ffdh! ld a,18h", 17), output - 8, " out (c),a");
        assert_eq!(
            [pixel(first_black - 1, 24), pixel(first_black, 24)],
            [WHITE, [0; 3]],
            "{output}"
        );
    }
}

#[test]
fn a_snapshot_from_the_middle_of_a_frame_has_its_stripes() {
    // The T-states are counted down from the end of the frame's second quarter: this is 30,000.
    let stripes = "loop: inc a! and 7! out (0feh),a! ld b,100! djnz $! jr loop";
    let folder = with_z80(stripes, &[(55, 0x4f), (56, 0x13), (57, 0)]);
    folder.usrc("run p.z80 --frames 10 --screenshot s.png").ok();
    let pixel = pixels(folder.bytes("s.png"));
    assert_eq!((0..240).map(|y| pixel(0, y)).collect::<std::collections::BTreeSet<_>>().len(), 8);
}

#[test]
fn reading_port_7ffd_pages_a_128() {
    let code = " ld a,2! ld (0c000h),a! halt! di! ld bc,7ffdh! in a,(c)! ld a,(0c000h)! cp 2! jr z,show\
                ! ld a,4!show: out (0feh),a! jr $";
    let border = ["128", "next"]
        .map(|machine| screenshot(code, &["--frames", "5", "--machine", machine])(0, 0));
    assert_eq!(border, [GREEN, RED]);
}

#[test]
fn a_new_picture_is_held_to_the_beam_alone() {
    let folder = with_code(" ld a,10h! ld (5800h),a! ret");
    folder.usrc("run p.asm --screenshot red.png").ok();
    let moving = with_code(MULTICOLOUR);
    moving.write("red.png", folder.bytes("red.png"));
    moving.usrc("run p.asm --frames 10 --expect-screen red.png").fails(1, &["in 32 pixels"]);
    moving.usrc("run p.asm --frames 10 --screenshot s.png").ok();
    moving.usrc("run p.asm --frames 10 --expect-screen s.png").ok();
}

/// As in Fuse.
#[test]
fn a_switch_that_the_ula_does_not_hold_keeps_step_with_the_border() {
    for (output, first_black) in [(14_364, 32), (14_365, 40), (14_369, 48)] {
        let pixel = at_tstate("128", (" ld a,18h", 7), output - 7, " out (0fdh),a");
        assert_eq!(
            [pixel(first_black - 1, 24), pixel(first_black, 24)],
            [WHITE, [0; 3]],
            "{output}"
        );
    }
}
