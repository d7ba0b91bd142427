//! Tests of the debug.
