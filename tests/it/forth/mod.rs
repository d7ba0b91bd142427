//! Tests of the forth.
