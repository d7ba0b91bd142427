//! Reads a crate's modules, with the names that each defines, imports and uses. Unit tests are
//! left out.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use proc_macro2::{TokenStream, TokenTree};
use syn::visit::{self, Visit};
use syn::{Attribute, Item, UseTree};

/// The segments of a path.
pub type Names = Vec<String>;

/// An index into what [`read`] gives.
pub type ModuleId = usize;

pub const ROOT: ModuleId = 0;

#[derive(Default)]
pub struct Module {
    /// From the source folder. An inline module has its parent's.
    pub file: String,
    pub parent: ModuleId,
    pub children: BTreeMap<String, ModuleId>,
    pub defined: BTreeSet<String>,
    /// Each name that a `use` brings in, with its path.
    pub imports: Vec<(String, Names)>,
    /// The paths of `use path::*`.
    pub globs: Vec<Names>,
    /// The qualified paths in its code, macros' arguments and attributes.
    pub paths: BTreeSet<Names>,
}

/// The modules of the library whose `lib.rs` is in `source`.
pub fn read(source: &Path) -> Vec<Module> {
    let root = Module { file: "lib.rs".into(), ..Module::default() };
    let mut reader = Reader { source, modules: vec![root], current: ROOT, folder: PathBuf::new() };
    reader.read_file();
    reader.modules
}

struct Reader<'a> {
    source: &'a Path,
    modules: Vec<Module>,
    current: ModuleId,
    /// Where the current module's children have their files.
    folder: PathBuf,
}

impl Reader<'_> {
    fn module(&mut self) -> &mut Module {
        &mut self.modules[self.current]
    }

    fn read_file(&mut self) {
        let path = self.source.join(&self.module().file);
        let text = std::fs::read_to_string(&path).map_err(|error| error.to_string());
        let file = text.and_then(|text| syn::parse_file(&text).map_err(|error| error.to_string()));
        self.read_items(&file.unwrap_or_else(|error| panic!("{}: {error}", path.display())).items);
    }

    fn read_items(&mut self, items: &[Item]) {
        for item in items {
            if let (attributes, Some(name)) = heading(item)
                && !is_for_tests(attributes)
            {
                self.module().defined.insert(name.to_string());
            }
            self.visit_item(item);
        }
    }

    fn import(&mut self, mut path: Names, tree: &UseTree) {
        let (last, name) = match tree {
            UseTree::Path(step) => {
                path.push(step.ident.to_string());
                return self.import(path, &step.tree);
            }
            UseTree::Group(group) => {
                return group.items.iter().for_each(|tree| self.import(path.clone(), tree));
            }
            UseTree::Glob(_) => return self.module().globs.push(path),
            UseTree::Name(name) => (&name.ident, None),
            UseTree::Rename(rename) => (&rename.ident, Some(rename.rename.to_string())),
        };
        path.extend((last != "self").then(|| last.to_string()));
        let name = name.unwrap_or_else(|| path[path.len() - 1].clone());
        self.module().imports.push((name, path));
    }

    fn note(&mut self, path: Names) {
        if path.len() > 1 {
            self.module().paths.insert(path);
        }
    }
}

impl Visit<'_> for Reader<'_> {
    fn visit_item(&mut self, item: &Item) {
        if !is_for_tests(heading(item).0) {
            visit::visit_item(self, item);
        }
    }

    fn visit_impl_item_fn(&mut self, method: &syn::ImplItemFn) {
        if !is_for_tests(&method.attrs) {
            visit::visit_impl_item_fn(self, method);
        }
    }

    fn visit_item_mod(&mut self, item: &syn::ItemMod) {
        let (parent, child, name) = (self.current, self.modules.len(), item.ident.to_string());
        self.folder.push(&name);
        let folder = self.folder.display().to_string().replace('\\', "/");
        let file = match item.content {
            Some(_) => self.module().file.clone(),
            None if self.source.join(format!("{folder}.rs")).is_file() => format!("{folder}.rs"),
            None => format!("{folder}/mod.rs"),
        };
        self.module().children.insert(name, child);
        self.modules.push(Module { file, parent, ..Module::default() });
        self.current = child;
        match &item.content {
            Some((_, items)) => self.read_items(items),
            None => self.read_file(),
        }
        self.current = parent;
        self.folder.pop();
    }

    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        self.import(Names::new(), &item.tree);
    }

    fn visit_path(&mut self, path: &syn::Path) {
        self.note(path.segments.iter().map(|segment| segment.ident.to_string()).collect());
        visit::visit_path(self, path);
    }

    /// `pub(in path)` uses nothing.
    fn visit_visibility(&mut self, _: &syn::Visibility) {}

    /// What a macro or an attribute is given need not parse, so its paths are found by their `::`.
    fn visit_token_stream(&mut self, tokens: &TokenStream) {
        let (mut path, mut colons) = (Names::new(), 0);
        for token in tokens.clone() {
            if matches!(&token, TokenTree::Punct(mark) if mark.as_char() == ':') {
                colons += 1;
                continue;
            }
            if std::mem::take(&mut colons) != 2 || !matches!(token, TokenTree::Ident(_)) {
                self.note(std::mem::take(&mut path));
            }
            match token {
                TokenTree::Ident(name) => path.push(name.to_string()),
                TokenTree::Group(group) => self.visit_token_stream(&group.stream()),
                TokenTree::Punct(_) | TokenTree::Literal(_) => {}
            }
        }
        self.note(path);
    }
}

/// An item's attributes, and the name that it defines unless that is a module's.
fn heading(item: &Item) -> (&[Attribute], Option<&syn::Ident>) {
    match item {
        Item::Const(item) => (&item.attrs, Some(&item.ident)),
        Item::Enum(item) => (&item.attrs, Some(&item.ident)),
        Item::Fn(item) => (&item.attrs, Some(&item.sig.ident)),
        Item::Impl(item) => (&item.attrs, None),
        Item::Macro(item) => (&item.attrs, item.ident.as_ref()),
        Item::Mod(item) => (&item.attrs, None),
        Item::Static(item) => (&item.attrs, Some(&item.ident)),
        Item::Struct(item) => (&item.attrs, Some(&item.ident)),
        Item::Trait(item) => (&item.attrs, Some(&item.ident)),
        Item::Type(item) => (&item.attrs, Some(&item.ident)),
        Item::Union(item) => (&item.attrs, Some(&item.ident)),
        Item::Use(item) => (&item.attrs, None),
        _ => (&[], None),
    }
}

fn is_for_tests(attributes: &[Attribute]) -> bool {
    let mut lists = attributes.iter().filter_map(|attribute| attribute.meta.require_list().ok());
    lists.any(|list| list.path.is_ident("cfg") && list.tokens.to_string() == "test")
}
