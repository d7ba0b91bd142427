//! Builds a project: by the linker, or by the cartridge if BASIC is its main program.

use super::basic::Basic;
use super::detection;
use super::error::LoadError;
use super::project::{Goal, Project};
use crate::cartridge;
use crate::link::{self, Module, Products};
use crate::source::{Diagnostics, Sources};

impl Project {
    /// Assembles, compiles and links everything.
    pub fn build(&self, goal: Goal, sources: &mut Sources) -> Result<Products, LoadError> {
        let basic = self.basic(false, sources)?;
        self.build_with(basic, goal, sources)
    }

    /// As [`Self::build`], for a caller that has the BASIC program already.
    pub fn build_with(
        &self,
        basic: Option<Basic>,
        goal: Goal,
        sources: &mut Sources,
    ) -> Result<Products, LoadError> {
        let mut modules = Vec::new();
        let mut listed = None;
        let mut warnings = Diagnostics::default();
        if let Some(mut basic) = basic {
            let Some(input) = cartridge::assembly_only(&basic.listing) else {
                return self.build_basic(&mut basic, goal, sources);
            };
            modules.push(Module::Assembly { input, options: self.assembler_options(None, goal) });
            (listed, warnings) = (Some(basic.input), basic.warnings);
        }
        modules.extend(self.modules(listed, goal, sources)?);
        let options = link::Options {
            asked_for: Vec::new(),
            model: self.model,
            entry: self.settings.entry.clone(),
            from_zero: goal.raw && modules.len() == 1,
            is_raw: goal.raw,
            tests_at: goal.tests_at,
        };
        let mut products = detection::link(sources, modules, &options);
        products.diagnostics.append(warnings);
        if products.terminate_on_error && products.diagnostics.has_errors() {
            products.diagnostics.push(cartridge::terminated());
        }
        Ok(products)
    }

    fn modules(
        &self,
        skipped: Option<usize>,
        goal: Goal,
        sources: &Sources,
    ) -> Result<Vec<Module<'static>>, LoadError> {
        let mut modules = Vec::new();
        for index in (0..self.inputs.len()).filter(|index| Some(*index) != skipped) {
            modules.extend(self.module(index, goal)?);
        }
        modules.extend(self.forth_module(goal, sources));
        Ok(modules)
    }
}
