//! A profile by routine, as a table or as JSON.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::path::Path;

use serde::Serialize;
use serde_json::json;

use super::flame::flame_graph;
use super::profile::Profile;
use crate::image::{Image, Location, SymbolIndex};
use crate::source::printable;

const JSON_VERSION: u32 = 1;

/// How a profile is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ProfileFormat {
    Table,
    Json,
    FlameGraph,
}

impl ProfileFormat {
    pub fn of(path: &Path) -> Self {
        match crate::build::extension(path).as_str() {
            "json" => Self::Json,
            "svg" => Self::FlameGraph,
            _ => Self::Table,
        }
    }
}

#[derive(Default, Serialize)]
struct Routine {
    name: String,
    address: u16,
    bank: Option<u8>,
    calls: u64,
    own: u64,
    inclusive: u64,
}

impl Profile {
    pub fn write(&self, format: ProfileFormat, image: &Image) -> String {
        let symbols = SymbolIndex::new(&image.symbols);
        let name = |routine: Location| match symbols.before(routine) {
            None if image.model.description().has_sinclair_rom()
                && routine.ram_bank().is_none() =>
            {
                format!("ROM {routine}")
            }
            _ => symbols.describe(routine),
        };
        match format {
            ProfileFormat::Table => self.table(&self.routines(name)),
            ProfileFormat::Json => self.json(&self.routines(name)),
            ProfileFormat::FlameGraph => flame_graph(self, name),
        }
    }

    /// The most costly first.
    fn routines(&self, name: impl Fn(Location) -> String) -> Vec<Routine> {
        let mut routines: BTreeMap<Location, Routine> = BTreeMap::new();
        for (&location, &calls) in &self.calls {
            let (address, bank) = (location.address.0, location.bank.map(|bank| bank.0));
            routines.insert(
                location,
                Routine { name: name(location), address, bank, calls, own: 0, inclusive: 0 },
            );
        }
        for (node, inclusive) in self.nodes.iter().zip(self.inclusive()) {
            let routine = routines.entry(node.routine).or_default();
            routine.own += node.own;
            let mut ancestors =
                std::iter::successors(node.parent, |&index| self.nodes[index].parent);
            // The time of a recursive call is already in the outermost one.
            if ancestors.all(|index| self.nodes[index].routine != node.routine) {
                routine.inclusive += inclusive;
            }
        }
        let mut routines: Vec<Routine> = routines.into_values().collect();
        routines.sort_by_key(|routine| Reverse((routine.own, routine.inclusive)));
        routines
    }

    fn busy(&self) -> u64 {
        self.nodes.iter().map(|node| node.own).sum()
    }

    fn table(&self, routines: &[Routine]) -> String {
        let busy = self.busy();
        let share = |tstates: u64, of: u64| 100.0 * tstates as f64 / of.max(1) as f64;
        let mut table = format!(
            "{:>9} {:>12} {:>6} {:>12} {:>6}  routine\n",
            "calls", "own", "%", "inclusive", "%"
        );
        for Routine { name, calls, own, inclusive, .. } in routines {
            let (own_share, inclusive_share) = (share(*own, busy), share(*inclusive, busy));
            table += &format!(
                "{calls:>9} {own:>12} {own_share:>6.1} {inclusive:>12} {inclusive_share:>6.1}  {}\n",
                printable(name)
            );
        }
        table += &format!("\n{busy} T-states of work and {} in HALT\n", self.halted);
        let (worst, budget) = (self.worst, self.budget);
        table += &format!(
            "worst frame: {} of a budget of {budget} T-states ({:.1}%), from frame {}\n",
            worst.tstates,
            share(worst.tstates, budget),
            worst.frame
        );
        if self.halted == 0 {
            table += "the program never waited in a HALT, so the whole run counts as one frame\n";
        } else {
            table += &format!("before the first HALT: {} T-states\n", self.start_up);
        }
        table
    }

    fn json(&self, routines: &[Routine]) -> String {
        let profile = json!({
            "version": JSON_VERSION,
            "tstates": self.busy() + self.halted,
            "halted": self.halted,
            "start_up": self.start_up,
            "worst_frame": { "frame": self.worst.frame, "tstates": self.worst.tstates, "budget": self.budget },
            "routines": routines,
        });
        format!("{profile:#}\n")
    }
}
