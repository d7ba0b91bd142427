//! Gives every section its place for one round.

use rustc_hash::{FxHashMap, FxHashSet};

use super::chains::{Chain, chains};
use super::inputs::Options;
use super::reach;
use super::space::Space;
use crate::asm::{Assembly, Banking, Linking, Placing, Section};
use crate::image::{Image, Location};
use crate::source::{Diagnostic, Span};
use crate::z80::Address;

/// What there is to place, and what is in the way.
pub(super) struct Placer<'a> {
    pub assemblies: Vec<&'a Assembly>,
    pub built: Vec<&'a Image>,
    pub has_forth: bool,
    pub options: &'a Options,
}

impl<'a> Placer<'a> {
    /// A plan for each assembly. `wanted` is as for [`reach::unused_sections`].
    pub fn plan(&self, wanted: &FxHashSet<String>, problems: &mut Vec<Diagnostic>) -> Vec<Linking> {
        let mut plans: Vec<Linking> = Vec::new();
        let mut waiting: Vec<(usize, &Section, bool)> = Vec::new();
        for (index, assembly) in self.assemblies.iter().enumerate() {
            let dropped = reach::unused_sections(assembly, wanted);
            let free = assembly.sections.iter().filter(|it| it.placing == Placing::Free);
            let kept = free.filter(|section| !dropped.contains(&section.name));
            let segments = assembly.image.segments.iter();
            let filled: FxHashSet<&str> = segments.filter_map(|it| it.name.as_deref()).collect();
            let has_bytes = |section: &Section| section.library || filled.contains(&*section.name);
            waiting.extend(kept.map(|section| (index, section, has_bytes(section))));
            plans.push(Linking { dropped, ..Linking::default() });
        }
        // Libraries and tests come last, so that the program is where an ordinary build puts it.
        waiting.sort_by_key(|(_, section, _)| {
            (section.name == Section::TESTS, section.library, section.banking == Banking::Anywhere)
        });
        let pager = waiting.iter().map(|(_, it, _)| *it).find(|it| it.banking == Banking::Pages);
        let mut space = self.place_chains(&mut plans, problems);
        let mut libraries: FxHashMap<Span, Location> = FxHashMap::default();
        for (index, section, has_bytes) in waiting {
            let place = match libraries.get(&section.span) {
                // Two modules that include one library share its code.
                Some(&place) => {
                    plans[index].dropped.insert(section.name.clone());
                    Some(place)
                }
                None if section.name == Section::TESTS => {
                    space.lend(section, self.options.tests_at)
                }
                None => match pager.filter(|_| section.library && section.bank.is_none()) {
                    Some(pager) => {
                        let unpaged = Section { banking: Banking::Unpaged, ..section.clone() };
                        space.place(&unpaged, has_bytes).or_else(|| {
                            let place = space.place(section, has_bytes)?;
                            problems.push(paged_out(section, place, pager));
                            Some(place)
                        })
                    }
                    None => space.place(section, has_bytes),
                },
            };
            match place {
                Some(place) => {
                    plans[index].places.insert(section.name.clone(), place);
                    libraries.extend(section.library.then_some((section.span, place)));
                }
                None => problems.push(no_room(section, space.largest_gap(section, has_bytes))),
            }
        }
        plans
    }

    /// Whether any section that is in the program pages memory.
    pub fn has_paging(&self, wanted: &FxHashSet<String>) -> bool {
        self.assemblies.iter().any(|assembly| {
            let mut pagers = assembly.sections.iter().filter(|it| it.banking == Banking::Pages);
            pagers.any(|it| !reach::unused_sections(assembly, wanted).contains(&it.name))
        })
    }

    pub fn chains(&self, problems: &mut Vec<Diagnostic>) -> Vec<Chain<'a>> {
        let numbered = self.assemblies.iter().enumerate();
        chains(
            numbered.flat_map(|(index, it)| it.sections.iter().map(move |it| (index, it))),
            problems,
        )
    }

    /// Whether a raw file is wanted of modules that all chain their sections, which start at 0000h.
    pub fn chains_from_zero(&self) -> bool {
        self.options.is_raw
            && !self.has_forth
            && self.built.is_empty()
            && self.assemblies.iter().all(|assembly| assembly.public.is_some())
    }

    /// Gives the memory that is left.
    fn place_chains(&self, plans: &mut [Linking], problems: &mut Vec<Diagnostic>) -> Space {
        let chains = self.chains(problems);
        let fixed_start =
            |chain: &Chain<'_>| chain.origin.or(self.chains_from_zero().then_some(Address(0)));
        let fixed = chains.iter().filter_map(|chain| {
            let start = fixed_start(chain)?;
            Some((start.into(), chain.size(start))).filter(|(_, size)| *size > 0)
        });
        let from_zero = self.options.from_zero || self.chains_from_zero();
        let mut space = Space::new(self.options.model, self.fixed().chain(fixed), from_zero);
        for chain in &chains {
            let whole = chain.as_section();
            let Some(start) =
                fixed_start(chain).or_else(|| Some(space.place(&whole, true)?.address))
            else {
                problems.push(no_room(&whole, space.largest_gap(&whole, true)));
                continue;
            };
            problems.extend(chain.overflow(start).map(|(section, room)| no_room(section, room)));
            for (module, section, address) in chain.parts(start) {
                plans[module].places.insert(section.name.clone(), Address(address as u16).into());
            }
        }
        space
    }

    /// The start and size of all that is in no section.
    fn fixed(&self) -> impl Iterator<Item = (Location, usize)> {
        let assembled = self.assemblies.iter().map(|it| (&it.image, &it.sections[..]));
        let built = self.built.iter().map(|&image| (image, &[][..]));
        assembled.chain(built).flat_map(|(image, sections)| {
            let segments = image
                .segments
                .iter()
                .map(|segment| (segment.start, segment.bytes.len(), segment.name.as_deref()));
            let reserved =
                image.reserved.iter().map(|area| (area.start, area.len, area.section.as_deref()));
            let movable: FxHashSet<&str> = sections.iter().map(|it| it.name.as_str()).collect();
            segments
                .chain(reserved)
                .filter(move |(_, _, name)| !name.is_some_and(|name| movable.contains(name)))
                .map(|(start, len, _)| (start, len))
        })
    }
}

fn paged_out(section: &Section, place: Location, pager: &Section) -> Diagnostic {
    let (name, last) = (&section.name, place.address + (section.size - 1) as u16);
    Diagnostic::warning(format!(
        "section `{name}` has no room below C000h, so `{}` can page it out",
        pager.name
    ))
    .at(section.span)
    .with_label(format!("placed at {}-{last}", place.address))
    .with_help("move code or data into a bank, or use this only while bank 0 is paged in")
}

fn no_room(section: &Section, largest_gap: usize) -> Diagnostic {
    let what = match section.name.as_str() {
        "" => "this module".into(),
        Section::TESTS => "the largest test".into(),
        name => format!("section `{name}`"),
    };
    let mut needs = format!("needs {} bytes", section.size);
    if section.alignment > 1 {
        needs += &format!(" at a multiple of {}", section.alignment);
    }
    if let Some(bank) = section.bank {
        needs += &format!(" in bank {}", bank.0);
    }
    if section.uncontended {
        needs += " of uncontended memory";
    }
    if section.banking >= Banking::Unpaged {
        needs += " below C000h";
    }
    Diagnostic::error(format!("there is no place for {what}"))
        .named("No Room")
        .at(section.span)
        .with_label(needs)
        .with_note(format!("the largest free area that it may use has {largest_gap} bytes"))
}
