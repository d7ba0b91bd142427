//! Tests of the asm.
