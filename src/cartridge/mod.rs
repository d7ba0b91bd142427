//! The cartridge layer.
