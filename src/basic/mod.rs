//! The basic layer.
