//! Tape files laid out by hand from the TZX specification, and the signal that it gives them.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::formats::inspect::Contents;
use crate::formats::{tap, tzx};
use crate::image::SymbolIndex;
use crate::z80::Address;

const HEAD: &[u8] = b"ZXTape!\x1a\x01\x14";
const LOW: bool = false;
const HIGH: bool = true;

fn scan(blocks: &[&[u8]]) -> TapeScan {
    tzx::scan(&[HEAD, &blocks.concat()].concat())
}

fn player(blocks: &[&[u8]], is_48k: bool) -> Player {
    Player::new(scan(blocks).into_tape("t").unwrap(), is_48k)
}

/// Each level and how long it lasts, up to the next rest.
fn until_rest(player: &mut Player) -> Vec<(bool, u64)> {
    let mut pulses: Vec<(bool, u64)> = Vec::new();
    while let Cue::Pulse(length) = player.play() {
        match pulses.last_mut() {
            Some((level, total)) if *level == player.level() => *total += length,
            _ => pulses.push((player.level(), length)),
        }
    }
    pulses
}

fn signal(blocks: &[&[u8]]) -> Vec<(bool, u64)> {
    until_rest(&mut player(blocks, true))
}

fn lengths(pulses: Vec<(bool, u64)>) -> Vec<u64> {
    pulses.into_iter().map(|(_, length)| length).collect()
}

fn pulse(length: u8) -> [u8; 4] {
    [0x13, 1, length, 0]
}

fn fault(scan: TapeScan) -> String {
    scan.fault().expect("the tape has a fault").to_string()
}

#[test]
fn a_block_is_what_the_rom_saves() {
    // SAVE "ROM" CODE 0,2
    let saved = b"\x13\x00\x00\x03ROM       \x02\x00\x00\x00\x00\x80\xf1\x04\x00\xff\xf3\xaf\xa3";
    let kind = TapeFileKind::Code { start: Address(0) };
    let header = TapeHeader { kind, name: *b"ROM       ", len: 2 };
    let blocks = [header.to_block(), TapeBlock::new(0xff, &[0xf3, 0xaf])];
    assert_eq!(tap::write(&blocks).unwrap(), saved);
    assert!(tap::scan(saved).blocks().eq(&blocks));
    assert_eq!(tape_files(&blocks).collect::<Vec<_>>(), [(header, &[0xf3, 0xaf][..])]);
    let data = b"\x10\xe8\x03\x04\x00\xff\xf3\xaf\xa3";
    assert_eq!(tzx::write(&blocks[1..]).unwrap(), [HEAD, data].concat());

    assert!(fault(tap::scan(&saved[..25])).starts_with("the tape is cut short at offset 25 (19h)"));
    assert!(fault(tap::scan(&saved[..21])).contains("its last header has no data"));
    assert_eq!(
        fault(tap::scan(&[&saved[..24], &[0xf2], &saved[25..]].concat())),
        "the tape is corrupt at offset 21 (15h): block 2 has a bad checksum"
    );
}

#[test]
fn an_absurd_tape_is_refused() {
    assert_eq!(tap::scan(&[1, 0, 7].repeat(10_000)).fault(), None);
    assert!(fault(tap::scan(&[1, 0, 7].repeat(10_001))).contains("limit of 10000 blocks"));
    assert!(fault(tap::scan(&vec![0; (8 << 20) + 1])).contains("limit of 8 MiB"));
    assert!(fault(tzx::scan(b"ZXTape!\x1a\x02\x00")).contains("TZX version 2"));
    assert!(scan(&[b"\x30\x02hi"]).into_tape("t").is_err());
}

#[test]
fn standard_speed_has_the_roms_pulses_and_a_pause() {
    for (flag, leader, bit) in [(0x00, 8063, 855), (0xff, 3223, 1710)] {
        // The last pulse is low, so the pause starts with a millisecond high.
        let expected = [vec![2168; leader], vec![667, 735], vec![bit; 16], vec![3500, 7000]];
        assert_eq!(lengths(signal(&[&[0x10, 3, 0, 1, 0, flag]])), expected.concat());
    }
}

#[test]
fn turbo_and_pure_data_have_their_own_pulses_and_may_end_within_a_byte() {
    let turbo = b"\x11\x09\0\x03\0\x04\0\x01\0\x02\0\x02\0\x03\0\0\x01\0\0\xbf";
    assert_eq!(lengths(signal(&[turbo])), [9, 9, 3, 4, 2, 2, 1, 1, 2, 2]);
    let pure = b"\x14\x05\0\x06\0\x02\0\0\x01\0\0\x7f";
    assert_eq!(lengths(signal(&[b"\x12\x07\0\x03\0", pure])), [7, 7, 7, 5, 5, 6, 6]);
}

#[test]
fn a_recording_keeps_its_last_level() {
    let direct = b"\x15\x0a\0\0\0\x03\x02\0\0\xf0\x60";
    assert_eq!(signal(&[direct, &pulse(7)]), [(HIGH, 40), (LOW, 50), (HIGH, 27)]);
    // At 35,000 Hz a sample is 100 T-states. The second has the same pulses, deflated by zlib.
    let plain = b"\x18\x11\0\0\0\0\0\xb8\x88\0\x01\x03\0\0\0\x02\0\0\x01\0\0\x03";
    let packed = b"\x18\x19\0\0\0\0\0\xb8\x88\0\x02\x03\0\0\0\
                   \x78\x9c\x63\x62\x60\x60\x64\x60\x60\x06\x00\x00\x1c\x00\x07";
    for csw in [&plain[..], packed] {
        assert_eq!(signal(&[csw, &pulse(7)]), [(LOW, 200), (HIGH, 25_600), (LOW, 307)]);
    }
}

#[test]
fn generalized_data_spells_with_two_alphabets() {
    let sizes = b"\0\0\x02\0\0\0\x02\x02\x04\0\0\0\x01\x04";
    let leader = b"\0\x09\0\0\0\0\x03\0\x04\0\0\x02\0\x01\x01\0";
    // An edge, no edge, low and high; then the symbols 0, 1, 2 and 3.
    let data = b"\0\x0a\0\x01\x14\0\x02\x1e\0\x03\x28\0\x1b";
    let expected = [(LOW, 9), (HIGH, 9), (LOW, 3), (HIGH, 4), (LOW, 60), (HIGH, 40), (LOW, 7)];
    assert_eq!(signal(&[b"\x19\x2b\0\0\0", sizes, leader, data, &pulse(7)]), expected);
    let misspelt = b"\x19\x14\0\0\0\0\0\x01\0\0\0\x01\x01\0\0\0\0\0\0\0\x09\0\x01\x01\0";
    assert!(fault(scan(&[misspelt])).contains("a symbol that it does not define"));
}

#[test]
fn a_level_can_be_set() {
    assert_eq!(signal(&[b"\x2b\x01\0\0\0\x01", &pulse(5), &pulse(6)]), [(HIGH, 5), (LOW, 6)]);
}

#[test]
fn jumps_loops_and_calls_steer() {
    let looped: [&[u8]; 6] =
        [b"\x23\x02\0", &pulse(9), b"\x24\x03\0", &pulse(1), b"\x25", &pulse(2)];
    assert_eq!(lengths(signal(&looped)), [1, 1, 1, 2]);
    let (call, end): (&[u8], &[u8]) = (b"\x26\x03\0\x03\0\xfe\xff\x03\0", b"\x27");
    let called =
        [b"\x23\x03\0", &pulse(1)[..], end, call, &pulse(3), b"\x23\x03\0", &pulse(2), end];
    assert_eq!(lengths(signal(&called)), [2, 1, 2, 3]);
}

#[test]
fn stops_count_on_their_own_machines() {
    let blocks: [&[u8]; 5] = [&pulse(1), b"\x2a\0\0\0\0", &pulse(2), b"\x20\0\0", &pulse(3)];
    for (is_48k, expected) in [(true, [&[1][..], &[2], &[3]]), (false, [&[1, 2], &[3], &[]])] {
        let mut player = player(&blocks, is_48k);
        assert_eq!([(); 3].map(|()| lengths(until_rest(&mut player))), expected);
    }
}

#[test]
fn notes_make_no_sound_and_are_described() {
    let blocks: [&[u8]; 5] = [
        b"\x21\x01G\x22\x30\x02hi\x31\x05\x02ho\x28\x09\0\x02\x01\0\x01A\x02\0\x01B",
        b"\x32\x04\x00\x01\x00\x02hu\x33\x01\0\0\0\x35POKEs           \x01\0\0\0x",
        b"ZXTape!\x1a\x01\x0d\x4b\x01\0\0\0x\x24\x02\0",
        b"\x12\x07\0\x01\0",
        b"\x25\x11\x09\0\x03\0\x04\0\x01\0\x02\0\x01\0\x01\0\0\x01\0\0\x80",
    ];
    assert_eq!(lengths(signal(&blocks)), [7, 7, 9, 3, 4, 2, 2]);
    let text = Contents::Tape(scan(&blocks)).describe(&SymbolIndex::default());
    for part in [
        "# Offset 10, group start: G\n",
        "select: A; B\n",
        "archive info: hu\n",
        "loop start: 2 times\n",
        "pure tone: 1 pulse of 7 T-states\n",
        "turbo speed data, 1 byte: leader 1 x 9, sync 3 and 4, bits 1 and 2 T-states, 1 in the last",
    ] {
        assert!(text.contains(part), "no {part} in {text}");
    }
}

#[test]
fn a_tape_that_cannot_go_on_says_why() {
    for (rest, reason) in [
        (&b"\x23\0\0"[..], "leads nowhere"),
        (b"\x23\x09\0", "leads nowhere"),
        (b"\x7f", "no TZX block has the ID 7Fh"),
        (b"\x12\x01", "cut short"),
        (b"\x22\x23\xff\xff", "no time passing"),
    ] {
        let mut player = player(&[&pulse(1), rest], true);
        assert_eq!(lengths(until_rest(&mut player)), [1]);
        assert!(
            matches!(player.upcoming(), Upcoming::Damage(why) if why.contains(reason)),
            "{reason}"
        );
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1997),
        failure_persistence: None,
        cases: 2000,
        ..ProptestConfig::default()
    })]

    #[test]
    fn no_block_makes_the_player_panic(
        id in prop::sample::select(&[0x10, 0x11, 0x12, 0x13, 0x14, 0x15, 0x18, 0x19, 0x28, 0x2b][..]),
        body in prop::collection::vec(prop::sample::select(&[0, 0, 0, 0, 1, 1, 2, 3, 30][..]), 0..60),
    ) {
        let scan = scan(&[&pulse(1), &[id], &body]);
        Contents::Tape(scan.clone()).describe(&SymbolIndex::default());
        let mut player = Player::new(scan.into_tape("t").unwrap(), true);
        prop_assert_eq!(player.play(), Cue::Pulse(1));
        (0..200).for_each(|_| _ = player.play());
    }
}
