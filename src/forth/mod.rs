//! The forth layer.
