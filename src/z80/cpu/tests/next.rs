//! The Next's instructions, on worked examples.

use super::*;

/// A, BC, DE and HL.
type State = (u8, u16, u16, u16);

fn run(code: &[u8], (a, bc, de, hl): State) -> (Cpu, TestBus, u32) {
    let mut bus = TestBus::with(&[&[0xED], code].concat());
    bus.memory[0x9000..0x9008].copy_from_slice(b"abcdefgh");
    bus.port_value = 3;
    let mut cpu = Cpu::new(true);
    cpu.registers = Registers { a, bc, de, hl, sp: 0x8000, ..Registers::default() };
    let tstates = bus.step(&mut cpu);
    (cpu, bus, tstates)
}

#[test]
fn registers_change_as_described() {
    let cases: [(&[u8], State, State, u32); 22] = [
        (&[0x23], (0x1F, 0, 0, 0), (0xF1, 0, 0, 0), 8),
        (&[0x24], (0xC2, 0, 0, 0), (0x43, 0, 0, 0), 8),
        (&[0x28], (0, 0x2400, 0x1234, 0), (0, 0x2400, 0x2340, 0), 8),
        (&[0x28], (0, 0x1000, 0x1234, 0), (0, 0x1000, 0, 0), 8),
        (&[0x29], (0, 0x0400, 0x8230, 0), (0, 0x0400, 0xF823, 0), 8),
        (&[0x2A], (0, 0x0400, 0x8230, 0), (0, 0x0400, 0x0823, 0), 8),
        (&[0x2B], (0, 0x0400, 0x1230, 0), (0, 0x0400, 0xF123, 0), 8),
        (&[0x2C], (0, 0x1400, 0x1234, 0), (0, 0x1400, 0x2341, 0), 8),
        (&[0x30], (0, 0, 0xFFFF, 0), (0, 0, 0xFE01, 0), 8),
        (&[0x31], (0xFF, 1, 2, 3), (0xFF, 1, 2, 0x102), 8),
        (&[0x32], (0xFF, 1, 2, 3), (0xFF, 1, 0x101, 3), 8),
        (&[0x33], (0xFF, 1, 2, 3), (0xFF, 0x100, 2, 3), 8),
        (&[0x34, 0, 0x10], (0, 1, 2, 3), (0, 1, 2, 0x1003), 16),
        (&[0x35, 0, 0x10], (0, 1, 2, 3), (0, 1, 0x1002, 3), 16),
        (&[0x36, 0, 0x10], (0, 1, 2, 3), (0, 0x1001, 2, 3), 16),
        (&[0x93], (0, 0, 0, 0x4005), (0, 0, 0, 0x4105), 8),
        (&[0x93], (0, 0, 0, 0x4705), (0, 0, 0, 0x4025), 8),
        (&[0x93], (0, 0, 0, 0x47E5), (0, 0, 0, 0x4805), 8),
        (&[0x94], (0, 0, 0xBFFF, 0), (0, 0, 0xBFFF, 0x57FF), 8),
        (&[0x95], (0, 0, 0x000A, 0), (0x20, 0, 0x000A, 0), 8),
        (&[0xA5], (0, 0, 0xA000, 0x90FF), (0, 0, 0xA100, 0x9000), 14),
        (&[0xAC], (0, 2, 0xA000, 0x9001), (0, 1, 0xA001, 0x9000), 16),
    ];
    for (code, before, after, time) in cases {
        let (cpu, _, tstates) = run(code, before);
        let Registers { a, bc, de, hl, .. } = cpu.registers;
        assert_eq!(((a, bc, de, hl), tstates), (after, time), "{code:02X?}");
    }
}

#[test]
fn memory_ports_and_flags_change_as_described() {
    let (_, bus, tstates) = run(&[0x8A, 0x12, 0x34], (0, 0, 0, 0));
    assert_eq!((&bus.memory[0x7FFE..0x8000], tstates), (&[0x34, 0x12][..], 23));
    let (_, bus, tstates) = run(&[0x90], (0, 0x1234, 0, 0x9001));
    assert_eq!((bus.ports, tstates), (vec![(0x1234, b'b', 'w')], 16));
    let (_, bus, tstates) = run(&[0x91, 0x57, 9], (0, 0, 0, 0));
    assert_eq!((bus.next_registers, tstates), (vec![(0x57, 9)], 20));
    let (_, bus, tstates) = run(&[0x92, 0x57], (8, 0, 0, 0));
    assert_eq!((bus.next_registers, tstates), (vec![(0x57, 8)], 17));
    let (cpu, _, tstates) = run(&[0x98], (0, 0, 0, 0));
    assert_eq!((cpu.registers.pc, tstates), (3 * 64, 13));
    let (cpu, _, tstates) = run(&[0x27, 0x0F], (0xF0, 0, 0, 0));
    assert_eq!((cpu.registers.a, cpu.registers.f & flags::ZERO, tstates), (0xF0, flags::ZERO, 11));
}

#[test]
fn copies_leave_out_bytes_equal_to_a() {
    let copies: [(u8, u16, &[u8]); 3] =
        [(0xB4, 0x9000, b"a\0cd"), (0xBC, 0x9003, b"dc\0a"), (0xB7, 0x9005, b"gha\0")];
    for (opcode, source, copied) in copies {
        let (mut cpu, mut bus, first) = run(&[opcode], (b'b', 4, 0xA006, source));
        let rest = [(); 3].map(|()| bus.step(&mut cpu));
        assert_eq!((&bus.memory[0xA006..0xA00A], first, rest), (copied, 21, [21, 21, 16]));
    }
}

#[test]
fn a_plain_z80_passes_over_them() {
    let (mut cpu, mut bus) = (Cpu::new(false), TestBus::with(&[0xED, 0x23]));
    cpu.registers.a = 0x1F;
    assert_eq!((bus.step(&mut cpu), cpu.registers.a), (8, 0x1F));
}
