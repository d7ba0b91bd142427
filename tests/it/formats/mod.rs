//! Built files, in other people's emulators and under `usrc inspect`; the library; the example game.

mod disks;
mod game;
mod inspect;
mod library;
mod loading;
mod maps;
mod peers;
pub mod rustzx;
