//! The description of a tape: a line for each part, and the listing of each program.

use super::words::{counted, spelt};
use crate::basic::list;
use crate::formats::tape::{
    Coding, Data, Recording, Signal, TapeBlock, TapeFileKind, TapeHeader, TapePart, TapeScan,
};

pub(super) fn tape(scan: &TapeScan) -> String {
    let mut text = format!("# Tape of {}\n", counted(scan.blocks().count(), "block"));
    let (mut number, mut last_header) = (0, None::<TapeHeader>);
    for (index, (offset, part)) in scan.parts.iter().enumerate() {
        let Some(data @ Data { block, coding }) = part.data() else {
            text += &format!("# Offset {offset}, {}\n", other_part(part).replace('\n', " "));
            continue;
        };
        number += 1;
        let owner = last_header.filter(|_| block.flag() == Some(TapeBlock::DATA_FLAG));
        let size = counted(block.data().len(), "byte");
        let what = match (block.header(), owner, block.flag()) {
            (Some(header), ..) => self::header(header),
            (_, Some(header), _) if usize::from(header.len) != block.data().len() => {
                format!("data, {size} where its header says {}", header.len)
            }
            (_, Some(_), _) => format!("data, {size}"),
            (_, _, Some(flag)) => format!("headerless, flag {flag:02X}h, {size}"),
            (_, _, None) => "empty".into(),
        };
        let what = match *coding == Coding::standard(block) {
            _ if scan.is_continued(index) && !block.has_good_checksum() => {
                let size = counted(block.bytes.len(), "byte");
                format!("data that goes on below, {size}: {}", speed(*coding))
            }
            true => format!("{what}, {}", checksum(block)),
            false if data.suits_rom() || block.has_good_checksum() => {
                format!("{what}, {}; turbo speed: {}", checksum(block), speed(*coding))
            }
            false => {
                let size = counted(block.bytes.len(), "byte");
                format!("turbo speed data, {size}: {}", speed(*coding))
            }
        };
        text += &format!("# Block {number} at offset {offset}: {what}\n");
        if let Some(saved) = owner.and_then(|header| header.program(block.data())) {
            text += &list(&saved);
        }
        last_header = block.header();
    }
    text
}

fn other_part(part: &TapePart) -> String {
    let by = |distance: &i16| format!("{distance:+}");
    match part {
        TapePart::Recording(Recording { signal: Signal::Silence, pause }) => {
            format!("pause: {pause} ms")
        }
        TapePart::Recording(Recording { signal, pause: 0 }) => self::signal(signal),
        TapePart::Recording(Recording { signal, pause }) => {
            format!("{}, then {pause} ms", self::signal(signal))
        }
        TapePart::Stop => "stop the tape".into(),
        TapePart::StopIf48K => "stop if in 48K mode".into(),
        TapePart::Level(true) => "set signal level: high".into(),
        TapePart::Level(false) => "set signal level: low".into(),
        TapePart::Jump(distance) => format!("jump: {}", by(distance)),
        TapePart::LoopStart(times) => format!("loop start: {}", counted((*times).into(), "time")),
        TapePart::LoopEnd => "loop end".into(),
        TapePart::Call(distances) => {
            format!("call sequence: {}", distances.iter().map(by).collect::<Vec<_>>().join(", "))
        }
        TapePart::Return => "return from sequence".into(),
        TapePart::Note(name, text) if text.is_empty() => (*name).into(),
        TapePart::Note(name, text) => format!("{name}: {text}"),
        TapePart::Unreadable => "unreadable".into(),
    }
}

fn signal(signal: &Signal) -> String {
    let count = |noun| counted(signal.end() as usize, noun);
    match signal {
        Signal::Silence => "silence".into(),
        Signal::Data(Data { block, coding }) => {
            format!("pure data: {}, {}", counted(block.bytes.len(), "byte"), speed(*coding))
        }
        Signal::Tone { pulse, .. } => format!("pure tone: {} of {pulse} T-states", count("pulse")),
        Signal::Pulses(lengths) => {
            let lengths: Vec<_> = lengths.iter().map(u16::to_string).collect();
            format!("pulse sequence: {} T-states", lengths.join(", "))
        }
        Signal::Samples { period, .. } => {
            format!("direct recording: {} of {period} T-states", count("sample"))
        }
        Signal::SquareWave { hertz, .. } => {
            format!("CSW recording: {} at {hertz} Hz", count("pulse"))
        }
        Signal::Symbols(symbols) => format!(
            "generalized data: {} of leader and {} of data",
            counted(symbols.leader_count() as usize, "symbol"),
            symbols.data_count
        ),
    }
}

fn speed(Coding { leader, bits: [zero, one], last_bits }: Coding) -> String {
    let leader = leader.map_or(String::new(), |leader| {
        let [first, second] = leader.sync;
        format!("leader {} x {}, sync {first} and {second}, ", leader.count, leader.pulse)
    });
    let last =
        if last_bits < 8 { format!(", {last_bits} in the last byte") } else { String::new() };
    format!("{leader}bits {zero} and {one} T-states{last}")
}

fn checksum(block: &TapeBlock) -> String {
    match (block.flag(), &block.bytes[..]) {
        (_, [.., stored]) if block.has_good_checksum() => format!("checksum {stored:02X}h ok"),
        (Some(flag), [_, .., stored]) => {
            let right = TapeBlock::new(flag, block.data()).bytes.pop().unwrap_or_default();
            format!("BAD checksum {stored:02X}h, should be {right:02X}h")
        }
        _ => "no checksum".into(),
    }
}

fn header(TapeHeader { kind, name, len }: TapeHeader) -> String {
    let (name, size) = (spelt(&name), counted(len.into(), "byte"));
    let letter = |name: u8| char::from(name & 0x1f | 0x60);
    match kind {
        TapeFileKind::Program { first_line: None, .. } => format!("Program \"{name}\", {size}"),
        TapeFileKind::Program { first_line: Some(line), .. } => {
            format!("Program \"{name}\" LINE {line}, {size}")
        }
        TapeFileKind::NumberArray { name: array } => {
            format!("Number array \"{name}\" DATA {}(), {size}", letter(array))
        }
        TapeFileKind::CharacterArray { name: array } => {
            format!("Character array \"{name}\" DATA {}$(), {size}", letter(array))
        }
        TapeFileKind::Code { start } => {
            let last = start + len.saturating_sub(1);
            format!("Bytes \"{name}\" CODE {},{len} ({start}-{last})", start.0)
        }
    }
}
