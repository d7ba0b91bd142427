//! The same bytes in each kind of block that a .tzx file has.

use std::io::Write;

use super::with_code;
use crate::support::Folder;

pub const HEAD: &[u8] = b"ZXTape!\x1a\x01\x14";

/// The pulses of the leader, the two syncs, a 0 and a 1.
pub type Speed = [u16; 5];
pub const ROM_SPEED: Speed = [2168, 667, 735, 855, 1710];
const LEADER: u16 = 3223;
const PAUSE: [u8; 2] = 1000u16.to_le_bytes();

fn words(words: &[u16]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_le_bytes()).collect()
}

fn counted(count_len: usize, bytes: &[u8]) -> Vec<u8> {
    [&bytes.len().to_le_bytes()[..count_len], bytes].concat()
}

/// `data` between a flag and a checksum.
pub fn block(flag: u8, data: &[u8]) -> Vec<u8> {
    [&[flag], data, &[data.iter().fold(flag, |sum, byte| sum ^ byte)]].concat()
}

pub fn in_tap(block: &[u8]) -> Vec<u8> {
    counted(2, block)
}

pub fn standard(block: &[u8]) -> Vec<u8> {
    [&[0x10], &PAUSE[..], &counted(2, block)].concat()
}

pub fn turbo(speed: Speed, block: &[u8]) -> Vec<u8> {
    [&[0x11], &words(&speed)[..], &words(&[LEADER]), &[8], &PAUSE, &counted(3, block)].concat()
}

/// A tone, two pulses and pure data.
pub fn in_pieces([leader, first, second, zero, one]: Speed, block: &[u8]) -> Vec<u8> {
    let lead_in = [&[0x12], &words(&[leader, LEADER])[..], &[0x13, 2], &words(&[first, second])];
    [&lead_in.concat()[..], &[0x14], &words(&[zero, one]), &[8], &PAUSE, &counted(3, block)]
        .concat()
}

/// The leader is a loop, which is called, with a jump round it.
pub fn steered(speed: Speed, block: &[u8]) -> Vec<u8> {
    let leader = [b"\x24\x0b\0\x12", &words(&[speed[0], LEADER / 11])[..], b"\x25\x27"].concat();
    [b"\x26\x01\0\x02\0\x23\x05\0", &leader[..], &in_pieces(speed, block)[5..]].concat()
}

pub fn generalized([leader, first, second, zero, one]: Speed, block: &[u8]) -> Vec<u8> {
    let symbol = |pulses: [u16; 2]| [&[0], &words(&pulses)[..]].concat();
    let bits = (block.len() as u32 * 8).to_le_bytes();
    let body = [
        &PAUSE[..],
        &[2, 0, 0, 0, 2, 2],
        &bits,
        &[2, 2],
        &[symbol([leader, 0]), symbol([first, second])].concat(),
        &[&[0], &words(&[LEADER])[..], &[1, 1, 0]].concat(),
        &[symbol([zero; 2]), symbol([one; 2])].concat(),
        block,
    ];
    [vec![0x19], counted(4, &body.concat())].concat()
}

/// Each pulse as so many samples of 79 T-states, and one more to end the last.
fn samples(speed: Speed, block: &[u8]) -> Vec<u8> {
    let bits = block.iter().flat_map(|byte| (0..8).rev().map(move |bit| byte >> bit & 1));
    let data = bits.flat_map(|bit| [speed[3 + usize::from(bit)]; 2]);
    let pulses = vec![speed[0]; LEADER.into()].into_iter().chain([speed[1], speed[2]]).chain(data);
    pulses.chain([3500]).map(|pulse| ((pulse + 39) / 79) as u8).collect()
}

pub fn direct(speed: Speed, block: &[u8]) -> Vec<u8> {
    let runs = samples(speed, block).into_iter().zip([0, 1].into_iter().cycle());
    let levels: Vec<u8> = runs.flat_map(|(count, level)| vec![level; count.into()]).collect();
    let bytes = levels.chunks_exact(8).map(|bits| bits.iter().fold(0, |byte, bit| byte << 1 | bit));
    [&[0x15, 79, 0], &PAUSE[..], &[8], &counted(3, &bytes.collect::<Vec<u8>>())].concat()
}

pub fn csw(speed: Speed, block: &[u8]) -> Vec<u8> {
    let samples = samples(speed, block);
    let mut packed = flate2::write::ZlibEncoder::new(Vec::new(), Default::default());
    packed.write_all(&samples).unwrap();
    let (hertz, count) = (44_304u32.to_le_bytes(), (samples.len() as u32).to_le_bytes());
    let body = [&PAUSE[..], &hertz[..3], &[2], &count, &packed.finish().unwrap()].concat();
    [vec![0x18], counted(4, &body)].concat()
}

/// A folder with `code` built as p.tap, and as p.tzx followed by `more` blocks.
pub fn with_tapes(code: &str, more: &[u8]) -> Folder {
    let folder = with_code(code);
    folder.usrc("build p.asm -o p.tap -o p.tzx").ok();
    folder.write("p.tzx", [&folder.bytes("p.tzx"), more].concat());
    folder
}
