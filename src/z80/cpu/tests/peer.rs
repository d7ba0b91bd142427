//! Seeded random instructions, on our CPU and on rustzx-z80. The addresses and lengths of the
//! cycles are compared too, since they decide a Spectrum's contention.

use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};
use rustzx_z80::{Z80, Z80Bus};

use super::*;

impl Z80Bus for TestBus {
    fn read_internal(&mut self, address: u16) -> u8 {
        self.memory[usize::from(address)]
    }

    fn write_internal(&mut self, address: u16, value: u8) {
        self.memory[usize::from(address)] = value;
    }

    fn wait_mreq(&mut self, address: u16, tstates: usize) {
        self.cycle(address, tstates as u32);
    }

    fn wait_no_mreq(&mut self, address: u16, tstates: usize) {
        self.cycle(address, tstates as u32);
    }

    fn wait_internal(&mut self, tstates: usize) {
        self.tstates += tstates as u32;
    }

    fn read_io(&mut self, port: u16) -> u8 {
        Bus::input(&mut { self }, port)
    }

    fn write_io(&mut self, port: u16, value: u8) {
        Bus::output(&mut { self }, port, value);
    }

    fn read_interrupt(&mut self) -> u8 {
        0xFF
    }

    fn reti(&mut self) {}

    fn halt(&mut self, _: bool) {}

    fn int_active(&self) -> bool {
        false
    }

    fn nmi_active(&self) -> bool {
        false
    }

    fn pc_callback(&mut self, _: u16) {}
}

fn peer_with(registers: &Registers) -> Z80 {
    let mut peer = Z80::default();
    let (ours, theirs) = (registers, &mut peer.regs);
    for set in [
        [ours.af_alt, ours.bc_alt, ours.de_alt, ours.hl_alt],
        [ours.af(), ours.bc, ours.de, ours.hl],
    ] {
        theirs.exx();
        theirs.swap_af_alt();
        theirs.set_af(set[0]);
        theirs.set_bc(set[1]);
        theirs.set_de(set[2]);
        theirs.set_hl(set[3]);
    }
    theirs.set_ix(ours.ix);
    theirs.set_iy(ours.iy);
    theirs.set_sp(ours.sp);
    theirs.set_pc(ours.pc);
    theirs.set_i(ours.i);
    theirs.set_r(ours.r);
    theirs.clear_q();
    peer
}

/// All but MEMPTR, which the peer has wrong after `LD (nn),A`; the vectors check it.
fn registers_of(peer: &mut Z80) -> Registers {
    let im = InterruptMode::from_number(peer.get_im().into());
    let theirs = &mut peer.regs;
    let [[af_alt, bc_alt, de_alt, hl_alt], [af, bc, de, hl]] = [(); 2].map(|()| {
        theirs.exx();
        theirs.swap_af_alt();
        [theirs.get_af(), theirs.get_bc(), theirs.get_de(), theirs.get_hl()]
    });
    let ([a, f], memptr) = (af.to_be_bytes(), 0);
    let (ix, iy, sp, pc) = (theirs.get_ix(), theirs.get_iy(), theirs.get_sp(), theirs.get_pc());
    let (i, r, iff1, iff2) = (theirs.get_i(), theirs.get_r(), theirs.get_iff1(), theirs.get_iff2());
    Registers {
        a,
        f,
        bc,
        de,
        hl,
        ix,
        iy,
        sp,
        pc,
        af_alt,
        bc_alt,
        de_alt,
        hl_alt,
        i,
        r,
        memptr,
        iff1,
        iff2,
        im,
    }
}

fn random_registers(random: &mut Xoshiro256PlusPlus) -> Registers {
    // A quarter of the bytes are at the edges, where carries and counts run out.
    let mut byte = || match random.next_u32().to_le_bytes() {
        [0..64, edge, ..] => [0, 1, 0x7F, 0x80, 0xFF][usize::from(edge) % 5],
        [_, any, ..] => any,
    };
    let [af, bc, de, hl, ix, iy, sp, pc, af_alt, bc_alt, de_alt, hl_alt, ir] =
        [(); 13].map(|()| u16::from_le_bytes([byte(), byte()]));
    let ([a, f], [i, r]) = (af.to_be_bytes(), ir.to_be_bytes());
    Registers {
        a,
        f,
        bc,
        de,
        hl,
        ix,
        iy,
        sp,
        pc,
        af_alt,
        bc_alt,
        de_alt,
        hl_alt,
        i,
        r,
        ..Registers::default()
    }
}

#[test]
fn every_opcode_agrees_with_rustzx() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1982);
    let (mut ours, mut theirs) = (TestBus::new(), TestBus::new());
    random.fill_bytes(&mut ours.memory);
    theirs.memory.clone_from(&ours.memory);
    let prefixes: [&[u8]; 7] =
        [&[], &[0xCB], &[0xED], &[0xDD], &[0xFD], &[0xDD, 0xCB, 5], &[0xFD, 0xCB, 0xF0]];
    let codes =
        prefixes.iter().flat_map(|prefix| (0..=255).map(|last| [prefix, &[last][..]].concat()));
    // The peer stays on a HALT, and takes a run of prefixes in other steps than we do.
    let comparable = |code: &Vec<u8>| {
        !matches!(code[..], [0x76 | 0xDD | 0xFD] | [0xDD | 0xFD, 0x76 | 0xDD | 0xED | 0xFD])
    };
    for code in codes.filter(comparable).flat_map(|code| vec![code; 24]) {
        let before = random_registers(&mut random);
        let port_value = random.next_u32() as u8;
        for bus in [&mut ours, &mut theirs] {
            for (offset, byte) in (0..).zip(&code) {
                bus.memory[usize::from(before.pc.wrapping_add(offset))] = *byte;
            }
            (bus.port_value, bus.tstates, bus.cycles, bus.ports) = (port_value, 0, vec![], vec![]);
        }
        let (mut cpu, mut peer) = (Cpu { registers: before, ..Cpu::default() }, peer_with(&before));
        ours.step(&mut cpu);
        peer.emulate(&mut theirs);

        let context = format!("{code:02X?} from {before:04X?}");
        assert_eq!(Registers { memptr: 0, ..cpu.registers }, registers_of(&mut peer), "{context}");
        assert_eq!((ours.tstates, &ours.ports), (theirs.tstates, &theirs.ports), "{context}");
        let pages =
            |bus: &TestBus| bus.cycles.iter().map(|(at, len)| (at >> 8, *len)).collect::<Vec<_>>();
        assert_eq!(pages(&ours), pages(&theirs), "{context}");
        assert!(ours.memory == theirs.memory, "{context}");
    }
}
