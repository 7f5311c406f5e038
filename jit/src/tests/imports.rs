//! No file of the crate imports itself through others.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

type ModulePath = Vec<String>;
type Imports = BTreeMap<ModulePath, BTreeSet<ModulePath>>;

#[test]
fn files_do_not_import_each_other_in_a_circle() {
    let mut sources = BTreeMap::new();
    read_modules(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), &[], &mut sources);
    let imports = imports(&sources);
    assert!(imports[&path("tiering::compile")].contains(&path("tiering::manager")));
    assert_eq!(on_or_above_circles(imports), Vec::<String>::new());
}

#[test]
fn a_circle_is_found_however_it_is_spelt() {
    for back in
        ["use crate::a::B;", "use super::{c::D, a::{E, F}};", "fn f() { crate::a::g() }", "use crate::Root;"]
    {
        let sources = [("", "mod a;\nmod b;"), ("a", "use crate::b::C;"), ("b", back)];
        let sources = sources.into_iter().map(|(name, text)| (path(name), text.to_owned())).collect();
        assert_eq!(on_or_above_circles(imports(&sources)), ["", "a", "b"], "{back}");
    }
}

fn path(text: &str) -> ModulePath {
    text.split("::").filter(|name| !name.is_empty()).map(str::to_owned).collect()
}

/// Reads each module's text, without its comments and its tests.
fn read_modules(folder: &Path, module: &[String], sources: &mut BTreeMap<ModulePath, String>) {
    for file in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let name = file.file_stem().unwrap().to_str().unwrap();
        let inner = [module, &path(if ["mod", "lib"].contains(&name) { "" } else { name })].concat();
        if file.is_dir() && name != "tests" {
            read_modules(&file, &inner, sources);
        } else if file.extension().is_some_and(|extension| extension == "rs") {
            let text = fs::read_to_string(&file).unwrap();
            let lines = text.lines().take_while(|&line| line != "mod tests {");
            sources.insert(
                inner,
                lines.filter(|line| !line.trim_start().starts_with("//")).collect::<Vec<_>>().join("\n"),
            );
        }
    }
}

/// A module imports its children, and the files that its paths from `crate` and `super` lead to.
fn imports(sources: &BTreeMap<ModulePath, String>) -> Imports {
    let of_module = |(module, text): (&ModulePath, &String)| {
        let children =
            sources.keys().filter(|other| other.split_last().is_some_and(|(_, parent)| parent == module));
        let mut imported: BTreeSet<ModulePath> = children.cloned().collect();
        for (prefix, base) in [("crate::", &[][..]), ("super::", &module[..module.len().saturating_sub(1)])] {
            for (start, _) in text.match_indices(prefix) {
                for mut target in expand(&text[start + prefix.len()..], base) {
                    while !sources.contains_key(&target) {
                        target.pop();
                    }
                    imported.insert(target);
                }
            }
        }
        imported.remove(module);
        (module.clone(), imported)
    };
    sources.iter().map(of_module).collect()
}

/// The paths that the text starts with. There are several where it has braces.
fn expand(text: &str, base: &[String]) -> Vec<ModulePath> {
    let end = text.find(|c: char| !(c.is_alphanumeric() || "_:".contains(c))).unwrap_or(text.len());
    let mut stem = base.to_vec();
    for name in path(&text[..end]) {
        if name == "super" { _ = stem.pop() } else { stem.push(name) }
    }
    let Some(group) = text[end..].strip_prefix('{') else { return vec![stem] };
    let (mut paths, mut depth) = (expand(group.trim_start(), &stem), 0);
    for (index, character) in group.char_indices() {
        let rest = group[index + character.len_utf8()..].trim_start();
        match character {
            '{' => depth += 1,
            '}' if depth == 0 => break,
            '}' => depth -= 1,
            ',' if depth == 0 && !rest.starts_with('}') => paths.extend(expand(rest, &stem)),
            _ => {}
        }
    }
    paths
}

/// Takes away the modules that import nothing, for as long as there are any.
fn on_or_above_circles(mut imports: Imports) -> Vec<String> {
    while let Some(leaf) =
        imports.iter().find(|(_, imported)| imported.is_empty()).map(|(leaf, _)| leaf.clone())
    {
        imports.remove(&leaf);
        imports.values_mut().for_each(|imported| _ = imported.remove(&leaf));
    }
    imports.keys().map(|module| module.join("::")).collect()
}
