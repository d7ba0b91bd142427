//! Runs programs and their tests, and measures them.

mod atlas;
mod branch;
mod compare;
mod ending;
mod execute;
mod hardware;
mod instruments;
mod interrupt;
mod loading;
mod probe;
mod region;
mod report;
mod runner;
mod saved;
mod scene;
mod session;
mod stint;
mod suite;
mod video;

pub use atlas::{Atlas, instruction_at};
pub use compare::{ExpectedScreen, compare_output};
pub use ending::Ending;
pub use execute::{Finished, Plan, execute};
pub use instruments::{CallStack, Coverage, Guard, Instruments, ProfileFormat};
pub use interrupt::Interrupt;
pub use probe::{Value, evaluate, write as write_register};
pub use report::report;
pub use runner::Terminal;
pub use scene::Scene;
pub use session::{Peripherals, Session};
pub use stint::{end_of_frames, stint};
pub use suite::{
    Candidate, Cause, Mutations, Omission, Sighting, Subject, Suite, Survivor, TestOptions,
    TestResult, discover, doubts, junit,
};
pub use video::Video;
