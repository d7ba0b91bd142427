//! Built files, in other people's emulators and under `usrc inspect`; the library; the examples.

mod loading;
pub mod rustzx;
