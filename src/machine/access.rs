//! What a machine's user may do with its hardware. Each method is the [`Hardware`]'s of that name.
//!
//! [`Hardware`]: super::hardware::Hardware

use super::computer::Machine;
use super::hardware::{Mixer, Picture};
use super::script::KeyScript;
use crate::formats::{Snapshot, Tape};
use crate::image::{Bank, Description, Location, Model, Port};
use crate::z80::Address;
use crate::z80::cpu::Registers;

macro_rules! from_hardware {
    ($(fn $name:ident($machine:ty $(, $argument:ident: $kind:ty)*) $(-> $result:ty)?;)*) => {
        impl Machine {$(
            pub fn $name(self: $machine $(, $argument: $kind)*) $(-> $result)? {
                self.hardware.$name($($argument),*)
            }
        )*}
    };
}

from_hardware! {
    fn model(&Self) -> Model;
    fn description(&Self) -> &'static Description;

    fn registers(&Self) -> &Registers;
    fn registers_mut(&mut Self) -> &mut Registers;
    fn pc(&Self) -> Address;
    fn is_halted(&Self) -> bool;
    fn jump(&mut Self, address: Address);
    fn push(&mut Self, value: u16);
    fn pop(&mut Self) -> u16;
    fn ret(&mut Self);

    fn peek(&Self, address: Address) -> u8;
    fn poke(&mut Self, address: Address, value: u8);
    fn peek_word(&Self, address: Address) -> u16;
    fn poke_word(&mut Self, address: Address, value: u16);
    fn read(&Self, start: Address, len: usize) -> Vec<u8>;
    fn write(&mut Self, start: Address, bytes: &[u8]);
    fn store(&mut Self, start: Location, bytes: &[u8]);
    fn location(&Self, address: Address) -> Location;
    fn is_rom(&Self, address: Address) -> bool;
    fn all_memory(&Self) -> &[u8];

    fn set_trap(&mut Self, address: Address);
    fn clear_trap(&mut Self, address: Address);

    fn tstates(&Self) -> u64;
    fn frames(&Self) -> u64;
    fn halted_tstates(&Self) -> u64;
    fn frame_length(&Self) -> u64;
    fn charge_system_call(&mut Self, bytes: usize);

    fn stub_port(&mut Self, port: Port, values: Vec<u8>);
    fn press(&mut Self, script: &KeyScript);
    fn press_more(&mut Self, script: &KeyScript);
    fn attend(&mut Self);
    fn is_attended(&Self) -> bool;
    fn send_input(&mut Self, bytes: &[u8]);
    fn would_take_input(&Self) -> bool;
    fn output(&Self) -> &str;
    fn take_output(&mut Self) -> String;
    fn take_last_output(&mut Self) -> String;
    fn append_output(&mut Self, text: &str);

    fn insert_tape(&mut Self, tape: Tape);
    fn has_tape_left(&Self) -> bool;
    fn tape_heard_at(&Self) -> Option<u64>;
    fn tape_fault(&Self) -> Option<&str>;

    fn border(&Self) -> u8;
    fn selected_rom(&Self) -> u8;
    fn has_missed_paging(&Self) -> bool;
    fn screen_bank(&Self) -> Bank;
    fn bank(&Self, bank: Bank) -> Option<&[u8]>;
    fn ay_registers(&Self) -> [u8; 16];
    fn peek_port(&Self, port: u16) -> u8;

    fn screen_bytes(&Self) -> Vec<u8>;
    fn set_drawing(&mut Self, is_on: bool);
    fn last_frame(&Self) -> Option<&Picture>;
    fn still_picture(&Self) -> Picture;
    fn version_1_picture(&Self) -> Picture;
    fn record_audio(&mut Self);
    fn audio_wav(&Self) -> Vec<u8>;
    fn listen(&mut Self) -> Mixer;
    fn hear(&mut Self, mixer: &mut Mixer) -> Vec<i16>;
    fn stop_recording(&mut Self);
    fn snapshot(&Self) -> Snapshot;
}
