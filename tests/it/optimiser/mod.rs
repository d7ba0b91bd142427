//! The Forth optimiser and code generator.

mod model;
mod programs;
mod random;

const LEVELS: [&str; 3] = ["-O0", "-O2", "-Os"];
