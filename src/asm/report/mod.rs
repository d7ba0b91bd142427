//! What a pass has to say, and where it has got to.
//!
//! [`Log`] owns the diagnostics, the present [`Site`], the macro calls that lead to each site, and
//! whether the pass has been abandoned. It knows nothing of what the statements do.

mod calls;
mod log;

pub use log::{Log, Site};
