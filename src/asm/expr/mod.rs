//! Expressions: parsed once into postfix nodes, which can be evaluated at once or kept until
//! their names are known.
//!
//! [`Expressions`] owns the nodes, and what `$` and PEEK see. Nothing here knows what a value is
//! for, declares a name or makes a byte.

mod arithmetic;
mod evaluate;
mod expressions;
mod grammar;
mod node;
mod probe;
mod scan;
mod system;

pub use evaluate::{Evaluator, Lookup, Stuck, Value};
pub use expressions::Expressions;
pub use node::{Arena, Expr, Here, Node};
pub use probe::probe;
pub use scan::Syntax;
pub use system::System;
