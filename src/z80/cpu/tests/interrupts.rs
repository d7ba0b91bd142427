//! Interrupts and HALT, with the timings of Zilog's manual.

use super::*;

fn enabled(im: InterruptMode) -> Cpu {
    let registers =
        Registers { im, iff1: true, iff2: true, i: 0x90, sp: 0x8000, ..Registers::default() };
    Cpu { registers, ..Cpu::default() }
}

#[test]
fn each_mode_reaches_its_handler_in_its_time() {
    use InterruptMode::{One, Two, Zero};
    for (mode, handler, tstates) in [(Zero, 0x38, 13), (One, 0x38, 13), (Two, 0xABCD, 19)] {
        let (mut cpu, mut bus) = (enabled(mode), TestBus::new());
        cpu.registers.pc = 0x1234;
        bus.memory[0x90FF..0x9101].copy_from_slice(&[0xCD, 0xAB]);
        cpu.interrupt(&mut bus);
        let Registers { pc, memptr, sp, r, iff1, iff2, .. } = cpu.registers;
        assert_eq!((pc, memptr, sp, r, iff1, iff2), (handler, handler, 0x7FFE, 1, false, false));
        assert_eq!((&bus.memory[0x7FFE..0x8000], bus.tstates), (&[0x34, 0x12][..], tstates));
    }
}

#[test]
fn none_is_taken_straight_after_ei_or_a_prefix() {
    let (mut cpu, mut bus) = (Cpu::default(), TestBus::with(&[0xFB, 0xFB, 0xDD, 0x00]));
    let accepts = [(); 4].map(|()| {
        bus.may_begin = true;
        cpu.run(&mut bus);
        cpu.accepts_interrupt()
    });
    assert_eq!(accepts, [false, false, false, true]);
}

#[test]
fn a_halt_lasts_until_an_interrupt_and_returns_past_itself() {
    let (mut cpu, mut bus) = (enabled(InterruptMode::One), TestBus::with(&[0x76, 0x3C]));
    assert_eq!([bus.step(&mut cpu), bus.step(&mut cpu)], [4, 0]);
    cpu.refresh(200);
    cpu.interrupt(&mut bus);
    assert_eq!((cpu.halted, bus.memory[0x7FFE], cpu.registers.r), (false, 1, 202 % 128));
}

#[test]
fn an_interrupt_during_ld_a_i_shows_interrupts_as_off() {
    let (mut cpu, mut bus) = (enabled(InterruptMode::One), TestBus::with(&[0xED, 0x57]));
    bus.step(&mut cpu);
    assert_eq!(cpu.registers.f & flags::PARITY, flags::PARITY);
    cpu.interrupt(&mut bus);
    assert_eq!(cpu.registers.f & flags::PARITY, 0);
}
