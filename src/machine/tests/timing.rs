//! Contention, the floating bus and the interrupt, at exact T-states.

use super::*;

/// The T-states of the first instruction of `code`, begun `tstate` into the frame, and A after it.
fn instruction_at(model: Model, tstate: u32, origin: u16, code: &[u8], bc: u16) -> (u64, u8) {
    let mut machine = calling(model, Address(origin), code);
    machine.write(Address(0x4000), &[0x11, 0x22]);
    machine.write(Address(0x5800), &[0x33, 0x44]);
    machine.registers_mut().bc = bc;
    machine.hardware.restart_display(0, tstate);
    assert_eq!(machine.run(1), Stop::Limit);
    (machine.tstates(), machine.registers().a)
}

#[test]
fn memory_waits_follow_the_published_pattern() {
    for (model, first, line) in
        [(Model::Spectrum48, 14_335, 224), (Model::Spectrum128, 14_361, 228)]
    {
        let wait = |tstate| instruction_at(model, tstate, 0x6000, &[0], 0).0 - 4;
        assert_eq!(
            (first - 1..first + 10).map(wait).collect::<Vec<_>>(),
            [0, 6, 5, 4, 3, 2, 1, 0, 0, 6, 5]
        );
        let edges = [120, 128, line, 191 * line, 192 * line].map(|offset| wait(first + offset));
        assert_eq!(edges, [6, 0, 6, 6, 0]);
        assert_eq!(instruction_at(model, first, 0x8000, &[0], 0).0, 4);
    }
    assert_eq!(instruction_at(Model::Next, 14_361, 0x6000, &[0], 0).0, 4);
}

#[test]
fn port_waits_depend_on_the_high_byte_and_bit_0() {
    // IN A,(C) reaches the port after 8 T-states, here just as a wait of 6 is due.
    let waits = [0x00FF, 0x00FE, 0x40FE, 0x40FF].map(|port| {
        instruction_at(Model::Spectrum48, 14_335 - 8, 0x8000, &[0xED, 0x78], port).0 - 12
    });
    assert_eq!(waits, [0, 5, 6, 12]);
}

#[test]
fn the_floating_bus_shows_what_the_display_reads() {
    for (model, first) in [(Model::Spectrum48, 14_338), (Model::Spectrum128, 14_364)] {
        let read = |tstate: u32| instruction_at(model, tstate - 11, 0x8000, &[0xED, 0x78], 0xFF).1;
        let values: Vec<_> = (first - 1..first + 5).map(read).collect();
        assert_eq!(values, [0xFF, 0x11, 0x33, 0x22, 0x44, 0xFF]);
    }
}

#[test]
fn a_contended_loop_takes_as_long_as_in_skoolkit() {
    // Indexed, block, port and stack instructions, with code, data and stack all contended.
    let code = [
        0xF3, 0x21, 0x00, 0x50, 0x11, 0x00, 0x51, 0xDD, 0x21, 0x00, 0x52, 0x06, 0xC8, 0xC5, 0xDD,
        0x34, 0x01, 0xDD, 0xCB, 0x02, 0xCE, 0x01, 0x03, 0x00, 0xED, 0xB0, 0xDB, 0xFE, 0x01, 0xFF,
        0x40, 0xED, 0x78, 0x0D, 0xED, 0x79, 0xE3, 0xE3, 0xED, 0x6F, 0xC1, 0x10, 0xE2,
    ];
    for (model, recorded) in [(Model::Spectrum48, 65_321), (Model::Spectrum128, 65_268)] {
        let mut machine = calling(model, Address(0x6000), &code);
        let end = Address(0x6000) + code.len() as u16;
        machine.set_trap(end);
        let registers = machine.registers_mut();
        (registers.sp, registers.a, registers.i) = (0x7000, 0, 0x3F);
        assert_eq!((machine.run(100_000), machine.tstates()), (Stop::Trap(end), recorded));
    }
}

#[test]
fn the_interrupt_is_held_for_32_tstates() {
    // EI at `tstate`, then NOPs: the interrupt can be taken 8 T-states later.
    let is_taken = |tstate: u32| {
        let mut machine = calling(Model::Spectrum48, ORIGIN, &[0xFB]);
        machine.registers_mut().iff1 = false;
        machine.hardware.set_time(1, tstate);
        machine.set_trap(Address(0x38));
        machine.run(machine.tstates() + 100) == Stop::Trap(Address(0x38))
    };
    assert_eq!([0, 23, 24].map(is_taken), [true, true, false]);
}

#[test]
fn a_halt_ends_at_the_frame_with_r_counted() {
    for (model, frame) in [(Model::Spectrum48, 69_888), (Model::Spectrum128, 70_908)] {
        let mut machine = calling(model, ORIGIN, &[0x76]);
        machine.registers_mut().r = 0;
        machine.set_trap(Address(0x38));
        machine.run(u64::MAX);
        assert_eq!((machine.tstates(), machine.frames()), (frame + 13, 1));
        assert_eq!(u64::from(machine.registers().r), (frame / 4 + 1) % 128);
    }
}
