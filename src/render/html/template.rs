//! The page around the data: its markup, its style sheet and its script, in one file.

use std::io::{self, Write};

const PAGE: &str = include_str!("../assets/page/page.html");
const STYLE: &str = include_str!("../assets/page/page.css");
/// `main.js` runs the others, so it comes last.
const MODULES: &[&str] = &[
    include_str!("../assets/page/camera.js"),
    include_str!("../assets/page/contour.js"),
    include_str!("../assets/page/data.js"),
    include_str!("../assets/page/definitions.js"),
    include_str!("../assets/page/details.js"),
    include_str!("../assets/page/dom.js"),
    include_str!("../assets/page/drawing.js"),
    include_str!("../assets/page/explorer.js"),
    include_str!("../assets/page/layout.js"),
    include_str!("../assets/page/measure.js"),
    include_str!("../assets/page/opening.js"),
    include_str!("../assets/page/rules.js"),
    include_str!("../assets/page/search.js"),
    include_str!("../assets/page/source.js"),
    include_str!("../assets/page/tree.js"),
    include_str!("../assets/page/view.js"),
    include_str!("../assets/page/main.js"),
];

/// Writes the page, with the JSON that `data` writes.
pub fn page(
    out: &mut dyn Write,
    data: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let page = PAGE.replace("/* style */", STYLE).replace("/* script */", &script());
    let (before, after) = page.split_once("/* data */").unwrap_or_default();
    out.write_all(before.as_bytes())?;
    data(&mut ScriptSafeWriter(out))?;
    out.write_all(after.as_bytes())
}

/// The modules as one. They then share a scope, and need no imports.
fn script() -> String {
    let lines = MODULES.iter().flat_map(|module| module.lines());
    Vec::from_iter(lines.filter(|line| !line.starts_with("import "))).join("\n")
}

/// Writes JSON so that no user's text can end the element around it.
struct ScriptSafeWriter<'a>(&'a mut dyn Write);

impl Write for ScriptSafeWriter<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut rest = bytes;
        while let Some(at) = memchr::memchr(b'<', rest) {
            self.0.write_all(&rest[..at])?;
            self.0.write_all(b"\\u003c")?;
            rest = &rest[at + 1..];
        }
        self.0.write_all(rest)?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_script_holds_everything_that_a_module_imports() {
        let script = script();
        let lines = MODULES.iter().flat_map(|module| module.lines());
        for import in lines.filter_map(|line| line.strip_prefix("import ")) {
            let (names, _) = import.split_once("} from ").expect("an import takes one line");
            for name in names.trim_start_matches('{').split(',').map(str::trim) {
                let is_declared = |kind: &&str| script.contains(&format!("export {kind} {name}"));
                assert!(["class", "const", "function"].iter().any(is_declared), "{name}");
            }
        }
    }
}
