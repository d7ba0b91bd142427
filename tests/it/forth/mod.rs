//! The Forth compiler, through the command line.

mod fixtures;
