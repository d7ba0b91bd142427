//! Puts one word together: the steps and control structures of a colon definition, or the assembly
//! of a `CODE` word. The outer interpreter and the library both use it.
//!
//! It is handed words that have been found already. It does not know how names are looked up or
//! where the code will go, and it runs nothing.

mod assembling;
mod code_word;
mod compiler;
mod control;
mod open;

pub use assembling::fill_in_assembly;
pub use code_word::{Author, read_code_word, read_register_effect};
pub use compiler::Compiler;
pub use control::{compile_control, copy_control};
