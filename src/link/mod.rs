//! The linker: many modules in, one image out.
//!
//! There are no relocation records. The linker places what the assembler reports, tells it the
//! other modules' symbols, and has it assemble again until nothing moves. So any expression
//! works across modules, and a lone source with an ORG is assembled only once.

mod chains;
mod exports;
mod inputs;
mod placement;
mod products;
mod reach;
mod rounds;
mod space;
mod verify;

use crate::source::Sources;

pub use inputs::{Module, Options};
pub use products::Products;
pub use verify::set_entry;

/// Builds `modules` into one program.
pub fn link(sources: &mut Sources, modules: Vec<Module<'_>>, options: &Options) -> Products {
    let mut linker = rounds::Linker::new(modules, options);
    linker.settle(sources);
    linker.finish()
}

/// Adds `others` to a program that was built knowing of them.
pub fn join(program: &mut Products, others: Products) {
    // Its own labels hide theirs.
    let part = |image| verify::Part { name: None, image, public: Some(Default::default()) };
    let parts = [part(std::mem::take(&mut program.image)), part(others.image)];
    program.diagnostics.append(others.diagnostics);
    verify::check_parts(&parts, &mut program.diagnostics);
    let [first, second] = parts;
    program.image = first.image;
    program.image.append(second.image);
    program.native.clear();
    program.files.extend(others.files);
    if let Some((listing, other)) = program.listing.as_mut().zip(others.listing) {
        listing.push_str(&other);
    }
}
