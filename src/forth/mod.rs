//! The forth layer.

pub mod backend;
pub mod ir;
