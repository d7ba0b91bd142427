//! Which file uses which, and the circles in that.
//!
//! Every `use` and every qualified path leads, through any re-exports, to the file that defines
//! the item. Declaring a module, or importing its name, leads nowhere.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use super::modules::{Module, ModuleId, ROOT};

/// Longer chains of re-exports are taken to be a name that is imported from a crate of that name.
const MOST_REEXPORTS: usize = 12;

#[derive(Clone, Copy)]
enum Target<'a> {
    Module(ModuleId),
    Item(ModuleId, &'a str),
}

/// A module and a function may share a name, so a look-up says which it would rather have.
#[derive(Clone, Copy, PartialEq)]
enum Wanted {
    Module,
    Item,
}

#[derive(Clone, Copy)]
struct Resolver<'a> {
    modules: &'a [Module],
    depth: usize,
}

impl<'a> Resolver<'a> {
    /// `None` for what is not the crate's.
    fn resolve(self, from: ModuleId, path: &'a [String], wanted: Wanted) -> Option<Target<'a>> {
        let mut target = Target::Module(from);
        for (index, name) in path.iter().enumerate() {
            let Target::Module(id) = target else { break };
            target = match name.as_str() {
                "crate" => Target::Module(ROOT),
                "self" => target,
                "super" => Target::Module(self.modules[id].parent),
                _ if index + 1 < path.len() => self.look_up(id, name, Wanted::Module)?,
                _ => self.look_up(id, name, wanted)?,
            };
        }
        Some(target)
    }

    fn look_up(self, id: ModuleId, name: &'a str, wanted: Wanted) -> Option<Target<'a>> {
        let module = &self.modules[id];
        let child = module.children.get(name).map(|&child| Target::Module(child));
        if child.is_some() && wanted == Wanted::Module || self.depth == MOST_REEXPORTS {
            return child;
        }
        let deeper = Self { depth: self.depth + 1, ..self };
        let imports = module.imports.iter().filter(|(imported, _)| imported == name);
        let imported = imports.filter_map(|(_, path)| deeper.resolve(id, path, wanted));
        let defined = module.defined.contains(name).then_some(Target::Item(id, name));
        let found: Vec<_> = defined.into_iter().chain(imported).chain(child).collect();
        let is_wanted =
            |target: &&Target| matches!(target, Target::Module(_)) == (wanted == Wanted::Module);
        found.iter().find(is_wanted).or(found.first()).copied().or_else(|| {
            // A glob's path cannot start with the name that is sought through it.
            let mut globs = module.globs.iter().filter(|path| path[0] != name);
            globs.find_map(|path| match deeper.resolve(id, path, Wanted::Module)? {
                Target::Module(other) => deeper.look_up(other, name, wanted),
                Target::Item(..) => None,
            })
        })
    }
}

/// For each file, the files that it uses and the items for which it does.
struct Graph<'a>(BTreeMap<&'a str, BTreeMap<&'a str, BTreeSet<&'a str>>>);

impl<'a> Graph<'a> {
    fn of(modules: &'a [Module]) -> Self {
        let (resolver, mut graph) = (Resolver { modules, depth: 0 }, Self(BTreeMap::new()));
        for (id, module) in modules.iter().enumerate() {
            let named = module.imports.iter().map(|(_, path)| path).chain(&module.paths);
            let named =
                named.filter_map(|path| match resolver.resolve(id, path, Wanted::Item)? {
                    Target::Item(owner, name) => Some((owner, name)),
                    Target::Module(_) => None,
                });
            let globbed = module.globs.iter().filter_map(|path| {
                Some(match resolver.resolve(id, path, Wanted::Module)? {
                    Target::Item(owner, name) => (owner, name),
                    Target::Module(owner) => (owner, "*"),
                })
            });
            let used = graph.0.entry(&module.file).or_default();
            for (owner, name) in named.chain(globbed) {
                if modules[owner].file != module.file {
                    used.entry(&modules[owner].file).or_default().insert(name);
                }
            }
        }
        graph
    }

    /// The files on a shortest way, with both ends.
    fn way(&self, from: &'a str, to: &str) -> Option<Vec<&'a str>> {
        let (mut ways, mut seen) = (VecDeque::from([vec![from]]), BTreeSet::from([from]));
        while let Some(way) = ways.pop_front() {
            let last = way[way.len() - 1];
            if last == to {
                return Some(way);
            }
            let onward = self.0[last].keys().filter(|next| seen.insert(next));
            ways.extend(onward.map(|&next| [&way[..], &[next]].concat()));
        }
        None
    }

    /// Each file, paired with each that it uses.
    fn steps(&self) -> impl Iterator<Item = (&'a str, &'a str)> {
        self.0.iter().flat_map(|(&user, used)| used.keys().map(move |&used| (user, used)))
    }
}

pub fn uses(modules: &[Module]) -> Vec<(String, String)> {
    Graph::of(modules).steps().map(|(user, used)| (user.into(), used.into())).collect()
}

/// Each circle, as a line for each of its steps. The shortest come first, and there are enough to
/// show every step that is part of any.
pub fn circles(modules: &[Module]) -> Vec<String> {
    let graph = Graph::of(modules);
    let mut rounds: Vec<_> = graph
        .steps()
        .filter_map(|(user, used)| Some([vec![user], graph.way(used, user)?].concat()))
        .collect();
    rounds.sort_by_key(Vec::len);
    let mut shown = BTreeSet::new();
    rounds.retain(|round| {
        let is_new = !shown.contains(&(round[0], round[1]));
        shown.extend(round.windows(2).filter(|_| is_new).map(|step| (step[0], step[1])));
        is_new
    });
    let line = |step: &[&str]| {
        let items: Vec<_> = graph.0[step[0]][step[1]].iter().copied().collect();
        format!("{} uses {}: {}\n", step[0], step[1], items.join(", "))
    };
    rounds.iter().map(|round| round.windows(2).map(line).collect()).collect()
}
