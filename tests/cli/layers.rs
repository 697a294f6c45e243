//! Imports point up the list of layers, and no files import each other in a circle.

use std::collections::BTreeMap;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

use crate::harness::{files, read};

/// A folder may import from the rows above its own, but not from its own row.
const LAYERS: &[&[&str]] = &[
    &["source"],
    &["runtime"],
    &["grammar", "term"],
    &["book"],
    &["definition", "derivation"],
    &["render", "search", "verify"],
    &["language"],
    &["pl0", "cmm"],
    &["api"],
    &["testing"],
    &["console"],
    &["repl"],
    &["cli"],
];

/// The paths in a `use` tree, such as `a::{b, c::d}`.
fn paths(prefix: &str, tree: &str) -> Vec<String> {
    let Some((head, group)) = tree.split_once('{') else {
        let path = format!("{prefix}{}", tree.split(" as ").next().unwrap_or(tree).trim());
        return vec![path.trim_end_matches("::self").to_owned()];
    };
    let mut depth = 0;
    let members =
        group.trim_end().trim_end_matches(',').strip_suffix('}').expect("a brace").split(|c| {
            depth += i32::from(c == '{') - i32::from(c == '}');
            c == ',' && depth == 0
        });
    let prefix = format!("{prefix}{}", head.trim());
    members.filter(|member| !member.trim().is_empty()).flat_map(|it| paths(&prefix, it)).collect()
}

/// The text of each module, without its comments and tests, by its path from the crate's root.
struct Modules(BTreeMap<String, String>);

impl Modules {
    fn read() -> Self {
        let module = |file: String| {
            let path = file.strip_prefix("src/")?.strip_suffix(".rs")?.trim_end_matches("/mod");
            let text = read(&file);
            let code = text.split("#[cfg(test)]\nmod tests {").next()?.lines();
            let code = Vec::from_iter(code.filter(|line| !line.trim_start().starts_with("//")));
            (!["lib", "main"].contains(&path)).then(|| (path.replace('/', "::"), code.join("\n")))
        };
        Self(files("src").into_iter().filter_map(module).collect())
    }

    /// The paths after `keyword` in `module`, from the crate's root. Other crates are left out.
    fn uses(&self, module: &str, keyword: &str) -> Vec<String> {
        let absolute = |path: String| {
            let (mut base, mut rest) = (module, path.as_str());
            while let Some(after) = rest.strip_prefix("super::") {
                (base, rest) = (base.rsplit_once("::").map_or("", |(parent, _)| parent), after);
            }
            let first = format!("{module}::{}", rest.split("::").next()?);
            match path.strip_prefix("crate::") {
                Some(rooted) => Some(rooted.to_owned()),
                None if base == module && !self.0.contains_key(&first) => None,
                None => Some(format!("{base}::{rest}").trim_start_matches("::").to_owned()),
            }
        };
        let trees = self.0[module].split(keyword).skip(1).filter_map(|rest| rest.split(';').next());
        trees.flat_map(|tree| paths("", tree)).filter_map(absolute).collect()
    }

    /// The module that defines `path`, behind any re-exports.
    fn definer(&self, path: &str) -> &str {
        if let Some((module, _)) = self.0.get_key_value(path) {
            return module;
        }
        let (parent, name) =
            path.rsplit_once("::").unwrap_or_else(|| panic!("import {path} from its folder"));
        let parent = self.definer(parent);
        let mut exports =
            ["pub use ", "pub(crate) use "].into_iter().flat_map(|it| self.uses(parent, it));
        let export =
            exports.find(|export| export.ends_with(&format!("::{name}")) && export != path);
        export.map_or(parent, |export| self.definer(&export))
    }

    /// Each module with one whose items it uses. A re-export is no use.
    fn imports(&self) -> Vec<(&str, &str)> {
        let mut imports = Vec::new();
        for (module, text) in &self.0 {
            let used = self.uses(module, "\nuse ").into_iter().map(|path| self.definer(&path));
            let is_called = |child: &&String| {
                let name = child.strip_prefix(&format!("{module}::"));
                let is_use =
                    |line: &str| name.is_some_and(|name| line.contains(&format!("{name}::")));
                text.lines().any(|line| !line.contains("use ") && is_use(line))
            };
            let children = self.0.keys().filter(is_called).map(String::as_str);
            imports.extend(used.chain(children).map(|used| (module.as_str(), used)));
        }
        imports.retain(|(user, used)| user != used);
        imports
    }
}

#[test]
fn imports_point_up_the_layers() {
    let folder = |module: &str| module.split("::").next().unwrap_or_default().to_owned();
    let layer = |module: &str| {
        let row = LAYERS.iter().position(|row| row.contains(&folder(module).as_str()));
        row.unwrap_or_else(|| panic!("{module} is in no layer"))
    };
    let modules = Modules::read();
    let mut wrong = modules.imports();
    assert!(wrong.len() > 500);
    wrong.retain(|(user, used)| folder(user) != folder(used) && layer(used) >= layer(user));
    assert_eq!(wrong, []);
}

#[test]
fn no_files_import_each_other() {
    let modules = Modules::read();
    let names = Vec::from_iter(modules.0.keys());
    let number = |name: &str| names.partition_point(|own| own.as_str() < name) as u32;
    let edges = modules.imports().into_iter().map(|(user, used)| (number(user), number(used)));
    let components = kosaraju_scc(&DiGraph::<(), ()>::from_edges(edges)).into_iter();
    let circles = components.filter(|component| component.len() > 1);
    let circles: Vec<Vec<_>> =
        circles.map(|circle| circle.iter().map(|node| names[node.index()]).collect()).collect();
    assert!(circles.is_empty(), "{circles:#?}");
}
