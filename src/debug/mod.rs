//! The debug layer.
