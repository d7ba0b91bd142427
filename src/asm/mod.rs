//! The asm layer.
