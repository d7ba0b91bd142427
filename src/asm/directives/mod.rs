//! What the common directives do with their operands, one family a file.
//!
//! Nothing here has state: each function is given the parts that it reads or changes. None knows
//! of a dialect's extension. Directives that steer the reading are in `read`, and those that open
//! scopes in `symbols`.

pub mod constants;
pub mod data;
mod foreign;
pub mod imports;
pub mod incbin;
pub mod labels;
pub mod messages;
pub mod packing;
pub mod picture;
pub mod placing;
pub mod sections;
pub mod unknown;
