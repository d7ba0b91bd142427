//! The memory of the machine that Forth runs on while it compiles: data space, the stacks, the
//! library's variables, the workspace and the traps.
//!
//! It hands out room and keeps within it. It does not know what words there are or what is being
//! read, and it runs nothing.

pub mod opcode;
mod plan;
mod space;
mod stack;
mod strings;
mod target;
mod test_text;
mod traps;
mod variables;

pub use plan::{GUEST_VARIABLES, Plan};
pub use space::{Memory, no_room};
pub use stack::Stack;
pub use strings::{counted, too_long};
pub use target::Target;
pub use test_text::TextUse;
pub use traps::Trap;
pub use variables::Variable;
