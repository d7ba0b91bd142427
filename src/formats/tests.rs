//! Holds each reader and writer against files laid out by hand from the format's specification.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::inspect::{Contents, disassemble};
use super::*;
use crate::image::{Bank, Dictionary, Image, Model, Segment, Symbol, SymbolIndex, SymbolKind};
use crate::source::Sources;
use crate::z80::Address;

fn image(parts: &[(u16, &[u8])]) -> Image {
    let segments = parts.iter().map(|&(start, bytes)| Segment::new(Address(start), bytes.into()));
    Image { segments: segments.collect(), ..Image::default() }
}

fn fault<T>(result: Result<T, FormatError>) -> String {
    result.err().expect("the file is refused").to_string()
}

/// Every register differs, and every bank holds its own number with some awkward runs.
fn snapshot(model: Model) -> Snapshot {
    let mut snapshot = Snapshot::new(model);
    snapshot.cpu = CpuState {
        af: 0x0102,
        bc: 0x0304,
        de: 0x0506,
        hl: 0x0708,
        af_alt: 0x090a,
        bc_alt: 0x0b0c,
        de_alt: 0x0d0e,
        hl_alt: 0x0f10,
        ix: 0x1112,
        iy: 0x1314,
        sp: 0x7002,
        pc: 0x8016,
        i: 0x17,
        r: 0x98,
        iff1: true,
        iff2: true,
        interrupt_mode: 2,
    };
    snapshot.border = 5;
    let banks = if model == Model::Spectrum48 { &[5, 2, 0][..] } else { &[0, 1, 2, 3, 4, 5, 6, 7] };
    for &number in banks {
        let bank = snapshot.bank_mut(Bank(number));
        bank.fill(number);
        bank[100..103].fill(0xed);
        (bank[200], bank[Bank::SIZE - 1]) = (0xed, 0xed);
    }
    snapshot
}

#[test]
fn an_object_stream_is_what_the_cartridge_writes() {
    let program = image(&[(0x8000, &[0x3e, 1]), (0x8004, &[0xc9]), (0x9000, &[7])]);
    let stream =
        b"\xff\x00\x80\x02\x00\x3e\x01\xff\x04\x80\x01\x00\xc9\xff\x00\x90\x01\x00\x07\xff\0\0\0\0";
    assert_eq!(obj::write(&program).unwrap(), stream);
    assert_eq!(obj::read(stream).unwrap().segments, program.segments);
    assert!(fault(obj::read(&stream[..19])).contains("cut short at offset 19"));
    assert!(fault(obj::read(&stream[1..])).contains("corrupt at offset 0"));
    assert!(fault(obj::read(b"\xff\xff\xff\x02\x00ab")).contains("would pass FFFFh"));
}

#[test]
fn a_plain_format_takes_banks_only_where_their_addresses_differ() {
    let mut program = image(&[(0xbfff, &[1]), (0xc000, &[2])]);
    program.segments[1].start.bank = Some(Bank(7));
    assert_eq!(bin::write(&program, 0).unwrap(), [1, 2]);
    program.segments[0].bytes.push(3);
    assert!(bin::write(&program, 0).unwrap_err().message.contains("C000h-C000h in bank 7"));
}

#[test]
fn a_later_block_patches_an_earlier_one() {
    let patched = image(&[(2, &[1, 1]), (1, &[2, 2]), (3, &[3, 3])]);
    let loaded = image(&[(2, &[2, 3]), (1, &[2]), (4, &[3])]).segments;
    assert_eq!(hex::read(&hex::write(&patched).unwrap()).unwrap().segments, loaded);
    assert_eq!(obj::read(&obj::write(&patched).unwrap()).unwrap().segments, loaded);
}

#[test]
fn all_64k_survives_each_plain_format() {
    let bytes: Vec<u8> = (0..0x1_0000_u32).map(|at| (at % 251) as u8).collect();
    let program = image(&[(0, &bytes)]);
    let from_obj = obj::read(&obj::write(&program).unwrap()).unwrap();
    let from_hex = hex::read(&hex::write(&program).unwrap()).unwrap();
    for read in [from_obj, from_hex, bin::read(&bytes, Address(0)).unwrap()] {
        assert!(bin::write(&read, 0).unwrap() == bytes);
    }
    assert!(fault(bin::read(&bytes, Address(1))).contains("would pass FFFFh"));
}

#[test]
fn hex_records_follow_intels_layout() {
    let mut program = image(&[(0x30, &[0x02, 0x33, 0x7a])]);
    assert_eq!(hex::write(&program).unwrap(), b":0300300002337A1E\n:00000001FF\n");
    program.entry = Some(Address(0x31));
    assert_eq!(hex::read(&hex::write(&program).unwrap()).unwrap().entry, program.entry);
    for text in [
        &b"\xef\xbb\xbf:0300300002337a1e\r\n\r\n:00000001FF\r\n\x1a\x1a"[..],
        b":020000020001FB\r:0300200002337A2E\r:0000000000",
    ] {
        assert_eq!(hex::read(text).unwrap().segments, program.segments);
    }
    let wrong = fault(hex::read(b":00000001FF\r\n:0300300002337A1F\r\n"));
    assert!(wrong.starts_with("the hex file is corrupt at offset 13 (Dh): line 2"), "{wrong}");
    assert!(fault(hex::read(b":0300300002337A")).contains("cut short at offset 15"));
    assert!(fault(hex::read(b":0300300002337A1E\n")).contains("no end-of-file record"));
    assert!(fault(hex::read(b":020000040001F9\n:0100000000FF\n")).contains("passes FFFFh"));
}

#[test]
fn text_formats_may_be_utf16() {
    let utf16 = |text: &str| -> Vec<u8> {
        format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect()
    };
    assert_eq!(hex::read(&utf16(":0100000007F8\n:00000001FF")).unwrap().segments[0].bytes, [7]);
    assert_eq!(
        json_map::read(&utf16(r#"{"version":1,"entry":5}"#)).unwrap().entry,
        Some(Address(5))
    );
    assert!(fault(sym::read(&utf16("é EQU 1\nnonsense"))).contains("corrupt at offset 18"));
}

#[test]
fn a_48k_sna_has_pc_on_its_stack() {
    let state = snapshot(Model::Spectrum48);
    let file = sna::write(&state, &Image::default()).unwrap();
    let header = b"\x17\x10\x0f\x0e\x0d\x0c\x0b\x0a\x09\x08\x07\x06\x05\x04\x03\x14\x13\x12\x11\x04\x98\x02\x01\x00\x70\x02\x05";
    assert_eq!((file.len(), &file[..27]), (49179, &header[..]));
    assert_eq!(file[27 + 0x3000..][..2], [0x16, 0x80]);
    assert_eq!(sna::read(&file).unwrap().cpu, state.cpu);
    assert!(fault(sna::read(&file[..40000])).contains("cut short at offset 40000"));

    let refusal = sna::write(&state, &image(&[(0x7001, &[1])])).unwrap_err();
    assert!(refusal.message.contains("code at 7001h-7001h"), "{}", refusal.message);
}

#[test]
fn a_128k_sna_repeats_a_bank_that_is_paged_in_twice() {
    for (port, len, order) in [
        (0x14, 131_103, &[5, 2, 4, 0, 1, 3, 6, 7][..]),
        (0x15, 147_487, &[5, 2, 5, 0, 1, 3, 4, 6, 7]),
    ] {
        let state = Snapshot { port_7ffd: port, ..snapshot(Model::Spectrum128) };
        let file = sna::write(&state, &Image::default()).unwrap();
        assert_eq!((file.len(), &file[49179..49183]), (len, &[0x16, 0x80, port, 0][..]));
        let banks = file[27..49179].chunks(Bank::SIZE).chain(file[49183..].chunks(Bank::SIZE));
        assert_eq!(banks.map(|bank| bank[0]).collect::<Vec<_>>(), order);
        assert!(sna::read(&file).unwrap() == state);
    }
}

const Z80_HEADER: &[u8; 30] = b"\x01\x02\x04\x03\x08\x07\0\0\x02\x70\x17\x18\x0b\x06\x05\x0c\x0b\x0e\x0d\x10\x0f\x09\x0a\x14\x13\x12\x11\x01\x01\x02";

#[test]
fn z80_version_3_is_written() {
    for (model, hardware) in [(Model::Spectrum48, 0), (Model::Spectrum128, 4)] {
        let state = Snapshot { frame_tstates: Some(20_000), ..snapshot(model) };
        let file = z80::write(&state, &Image::default()).unwrap();
        assert_eq!(
            (&file[..30], &file[30..35]),
            (&Z80_HEADER[..], &[54, 0, 0x16, 0x80, hardware][..])
        );
        assert!(z80::read(&file).unwrap() == state);
        assert!(fault(z80::read(&file[..file.len() - 1])).contains("cut short"));
        assert!(fault(z80::read(&file[..86])).contains("is missing"));
    }
}

#[test]
fn z80_versions_1_and_2_are_read() {
    let state = snapshot(Model::Spectrum48);
    let mut old = Z80_HEADER.to_vec();
    old[6..8].copy_from_slice(&[0x16, 0x80]);
    let plain = [&old, state.bank(Bank(5)), state.bank(Bank(2)), state.bank(Bank(0))].concat();
    assert!(z80::read(&plain).unwrap() == state);

    old[12] |= 0x20;
    let runs = [0xed, 0xed, 192, 9].repeat(256);
    let packed = z80::read(&[&old, &runs, &[0, 0xed, 0xed, 0][..]].concat()).unwrap();
    assert_eq!((packed.cpu, packed.peek(Address(0xffff))), (state.cpu, Some(9)));
    assert!(fault(z80::read(&[&old, &runs[4..]].concat())).contains("cut short"));

    // Hardware 3 is a 128K only in version 2.
    let state = Snapshot { port_7ffd: 0x13, ..snapshot(Model::Spectrum128) };
    let mut file = [&Z80_HEADER[..], &[23, 0, 0x16, 0x80, 3, 0x13], &[0; 19]].concat();
    for number in 0..8 {
        file.extend([&[0xff, 0xff, number + 3], state.bank(Bank(number))].concat());
    }
    assert!(z80::read(&file).unwrap() == state);
    file[34] = 14;
    assert!(fault(z80::read(&file)).contains("Timex"));
}

#[test]
fn a_nex_file_has_its_banks_in_the_loaders_order() {
    let mut program = Image { model: Model::Next, ..image(&[(0xc001, &[60]), (0xc000, &[1])]) };
    (program.segments[0].start.bank, program.segments[1].start.bank) =
        (Some(Bank(60)), Some(Bank(1)));
    let file = nex::write(&snapshot(Model::Next), &program).unwrap();
    assert_eq!(file[..16], *b"NextV1.2\x01\x05\x00\x05\x02\x70\x16\x80");
    assert_eq!(
        file[512..].chunks(Bank::SIZE).map(|bank| bank[1]).collect::<Vec<_>>(),
        [5, 2, 0, 1, 60]
    );

    let mut with_screen = [&file[..512], &[0; 512 + 49152], &file[512..]].concat();
    with_screen[10] = 1;
    let read = nex::read(&with_screen).unwrap();
    let last = &read.image.segments[4];
    assert_eq!(
        (read.image.entry, last.start.bank, last.bytes[1]),
        (Some(Address(0x8016)), Some(Bank(60)), 60)
    );
}

fn mapped() -> Image {
    let symbol = |name: &str, value, kind| Symbol {
        name: name.into(),
        value,
        bank: None,
        in_other_half: false,
        kind,
        span: None,
    };
    Image {
        entry: Some(Address(0x8000)),
        dictionary: Some(Dictionary { start: Address(1), here: Address(3), last: Address(2) }),
        symbols: vec![
            symbol("start", 0x8000, SymbolKind::Label),
            symbol("minus", -2, SymbolKind::Constant),
            symbol("+\"!", 0x8001, SymbolKind::Word { size: 1 }),
        ],
        ..image(&[(0x8000, &[0, 0xc9])])
    }
}

#[test]
fn a_json_map_reads_back() {
    let json = json_map::write(&mapped(), &Sources::default());
    let value: serde_json::Value = serde_json::from_slice(&json).unwrap();
    let free =
        serde_json::json!([{"start": 23755, "length": 9013}, {"start": 32770, "length": 32766}]);
    assert_eq!((&value["version"], &value["free"]), (&1.into(), &free));
    let read = json_map::read(&json).unwrap();
    assert_eq!(
        (read.symbols, read.entry, read.dictionary),
        (mapped().symbols, mapped().entry, mapped().dictionary)
    );
    assert!(fault(json_map::read(&json[..50])).contains("the map is cut short at offset 50"));
    assert!(fault(json_map::read(b"{\n \"version\": x}")).contains("corrupt at offset 14"));
    assert!(fault(json_map::read(b"{\"version\": 2, \"entry\": []}")).contains("version 2"));
}

#[test]
fn a_sym_file_has_only_names_that_assemble() {
    let text = sym::write(&mapped());
    assert_eq!(text, b"start EQU 08000h\nminus EQU -2\n; +\"! EQU 08001h\n");
    assert_eq!(sym::read(&text).unwrap().symbols, mapped().symbols[..2]);
}

fn read_as_everything(bytes: &[u8]) {
    let _ = (json_map::read(bytes), sym::read(bytes), scr::read(bytes), z80::read(bytes));
    let tapes = [tap::scan(bytes), tzx::scan(bytes)].map(Contents::Tape);
    let code = [hex::read(bytes), obj::read(bytes)].into_iter().flatten().map(Contents::Code);
    let disks = [trd::scan(bytes), scl::scan(bytes)].map(Contents::Disk);
    identify(bytes, "");
    for contents in tapes.into_iter().chain(disks).chain(code) {
        disassemble(&contents.code());
        contents.describe(&SymbolIndex::default());
    }
    let _ = (sna::read(bytes), nex::read(bytes));
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1984),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn no_damage_makes_a_reader_panic(
        which in 0..8_usize,
        changes in prop::collection::vec((0..200_usize, any::<u8>()), 0..4),
        cut in prop::option::of(any::<prop::sample::Index>()),
    ) {
        let (program, state) = (mapped(), snapshot(Model::Spectrum128));
        let blocks = program_tape(&program, &TapeOptions::default()).unwrap();
        let mut file = match which {
            0 => tap::write(&blocks),
            1 => tzx::write(&blocks),
            2 => sna::write(&state, &program),
            3 => z80::write(&state, &program),
            4 => nex::write(&state, &program),
            5 => hex::write(&program),
            6 => obj::write(&program),
            _ => Ok(json_map::write(&program, &Sources::default())),
        }.unwrap();
        let len = file.len();
        changes.into_iter().for_each(|(offset, byte)| file[offset % len] = byte);
        file.truncate(cut.map_or(len, |cut| cut.index(len)));
        read_as_everything(&file);
    }

    #[test]
    fn z80_compression_loses_nothing(
        runs in prop::collection::vec((prop::sample::select(&[0, 1, 0xed][..]), 1..7_usize), 0..60),
    ) {
        let mut state = Snapshot { frame_tstates: Some(0), ..Snapshot::new(Model::Spectrum48) };
        let bytes: Vec<u8> = runs.into_iter().flat_map(|(byte, len)| vec![byte; len]).collect();
        state.bank_mut(Bank(2))[Bank::SIZE - bytes.len()..].copy_from_slice(&bytes);
        prop_assert!(z80::read(&z80::write(&state, &Image::default()).unwrap()).unwrap() == state);
    }
}
