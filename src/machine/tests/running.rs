//! Traps, calls, observers and snapshots.

use std::ops::ControlFlow;

use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

use super::*;

#[derive(Default)]
struct Steps(Vec<(StepKind, u16, u32, Vec<Access>)>);

impl Observer for Steps {
    fn after(&mut self, _: &Machine, step: &Step) -> ControlFlow<()> {
        self.0.push((step.kind, step.pc.0, step.tstates, step.accesses.to_vec()));
        ControlFlow::Continue(())
    }
}

#[test]
fn a_trap_stops_once_for_each_visit() {
    // ld b,2 / djnz $ / ret
    let mut machine = calling(Model::Spectrum48, ORIGIN, &[0x06, 2, 0x10, 0xFE, 0xC9]);
    machine.set_trap(ORIGIN + 2);
    let mut cleared = machine.clone();
    cleared.clear_trap(ORIGIN + 2);
    let stops = [(); 3].map(|()| (machine.run(1000), machine.tstates()));
    let trap = Stop::Trap(ORIGIN + 2);
    assert_eq!(stops, [(trap, 7), (trap, 20), (Stop::Returned, 38)]);
    assert_eq!(cleared.run(1000), Stop::Returned);
}

#[test]
fn calls_nest() {
    let mut machine = calling(Model::Spectrum48, ORIGIN, &[0x00, 0xC9]);
    let sp = machine.registers().sp;
    machine.set_trap(ORIGIN);
    machine.run(1000);
    machine.call(ORIGIN + 1);
    assert_eq!((machine.run(1000), machine.registers().sp), (Stop::Returned, sp));
    machine.jump(ORIGIN + 1);
    assert_eq!((machine.run(1000), machine.registers().sp), (Stop::Returned, sp + 2));
}

#[test]
fn an_observer_sees_data_and_ports_but_not_operands() {
    // ld a,(8000h) / out (0FFh),a / ld (0),a / halt
    let code = [0x3A, 0x00, 0x80, 0xD3, 0xFF, 0x32, 0, 0, 0x76];
    let (mut machine, mut steps) = (calling(Model::Spectrum48, ORIGIN, &code), Steps::default());
    machine.run_observed(69_887, &mut steps);
    let access = |kind, address| vec![Access { kind, address: Address(address), value: 0x3A }];
    let expected = [
        (StepKind::Instruction, 0x8000, 13, access(AccessKind::Read, 0x8000)),
        (StepKind::Instruction, 0x8003, 11, access(AccessKind::Output, 0x3AFF)),
        (StepKind::Instruction, 0x8005, 13, access(AccessKind::Write, 0)),
        (StepKind::Instruction, 0x8008, 4, vec![]),
        (StepKind::Halted, 0x8009, 69_848, vec![]),
    ];
    assert_eq!((&steps.0[..], machine.peek(Address(0))), (&expected[..], 0xF3));
}

/// Random bytes do all that a program can: page, poke ports, call the ROM and crash.
#[test]
fn random_programs_run_alike_observed_or_not_and_however_they_are_sliced() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(48);
    let models = [Model::Spectrum48, Model::Spectrum128, Model::Next, Model::Sbc, Model::Cpm];
    for model in models.into_iter().cycle().take(40) {
        let mut code = vec![0; 0x7000];
        random.fill_bytes(&mut code);
        code.iter_mut().filter(|byte| **byte == 0x76).for_each(|halt| *halt = 0xED);
        let mut fast = calling(model, ORIGIN, &code);
        fast.press(&"ab{hold fire 1}".parse().unwrap());
        let mut observed = fast.clone();
        let until = 160_000;
        while let Stop::Returned | Stop::Report(_) | Stop::Reset = fast.run(until) {}
        while observed.tstates() < fast.tstates() {
            let slice =
                (observed.tstates() + u64::from(random.next_u32() % 9000)).min(fast.tstates());
            let stop = observed.run_observed(slice, &mut Steps::default());
            assert!(
                !matches!(stop, Stop::Halted | Stop::Unserved(_) | Stop::EndOfTape),
                "{stop:?}"
            );
        }
        assert_eq!(
            (observed.hardware.cpu(), observed.tstates()),
            (fast.hardware.cpu(), fast.tstates()),
            "{model:?}"
        );
        assert!(
            observed.hardware.all_memory() == fast.hardware.all_memory()
                && observed.output() == fast.output()
        );
    }
}

#[test]
fn a_snapshot_carries_on_where_it_was_taken() {
    // ld bc,7FFDh / ld a,13h / out (c),a / ld (0C000h),a / inc a / jr $-4
    let code = [0x01, 0xFD, 0x7F, 0x3E, 0x13, 0xED, 0x79, 0x32, 0, 0xC0, 0x3C, 0x18, 0xFA];
    let mut original = calling(Model::Spectrum128, ORIGIN, &code);
    original.run(20_000);
    let mut copy = Machine::start(Model::Spectrum128);
    copy.restore(&original.snapshot());
    original.run(original.tstates() + 5000);
    copy.run(5000);
    assert!(copy.snapshot() == original.snapshot());
    assert_eq!(copy.location(Address(0xC000)).bank, Some(crate::image::Bank(3)));
}

#[test]
fn basic_goes_on_when_a_usr_call_in_a_snapshot_returns() {
    use crate::basic::Keyword::{Print, Randomize, Usr};
    let (print, randomize, usr) = (Print as u8, Randomize as u8, Usr as u8);
    for (command, printed) in [
        ([&[print][..], b"\"A\";", &[usr], b"32768:", &[print], b"\"B\""].concat(), "1\nB\n"),
        ([&[randomize, usr][..], b"32768:", &[print], b"\"B\""].concat(), "B\n"),
        ([&[print, usr][..], b"32768"].concat(), "1\n"),
    ] {
        let mut original = Machine::start(Model::Spectrum48);
        // ld bc,1 / ret
        original.write(ORIGIN, &[0x01, 1, 0, 0xC9]);
        original.command(&command);
        original.set_trap(ORIGIN);
        assert_eq!(original.run(1_000_000), Stop::Trap(ORIGIN));
        let mut copy = Machine::start(Model::Spectrum48);
        copy.restore(&original.snapshot());
        assert!(matches!(copy.run(1_000_000), Stop::Report(report) if !report.is_error()));
        assert_eq!(copy.output(), printed);
    }
}

#[test]
fn a_real_start_ends_where_the_short_one_does() {
    let rom = Machine::start(Model::Spectrum48).read(Address(0), 0x4000);
    let (real, short) =
        (Machine::new(Model::Spectrum48, Some(&rom)).unwrap(), Machine::start(Model::Spectrum48));
    let below_stack = Address(0x4000).index()..0xFF00;
    assert!(
        real.hardware.all_memory()[below_stack.clone()] == short.hardware.all_memory()[below_stack]
    );
    let sp = Address(real.registers().sp);
    assert_eq!(real.read(sp, 0x1_0000 - sp.index()), short.read(sp, 0x1_0000 - sp.index()));
    assert_eq!(Registers { r: 0, ..*real.registers() }, Registers { r: 0, ..*short.registers() });
}
