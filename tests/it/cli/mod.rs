//! The command line: building, linking, running and testing.

mod build;
mod docs;
mod files;
mod imports;
mod layers;
mod link;
mod measure;
mod package;
mod run;
mod test;
