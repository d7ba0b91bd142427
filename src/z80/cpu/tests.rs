//! Tests of the CPU.
