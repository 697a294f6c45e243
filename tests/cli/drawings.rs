//! The rule drawn above each function is the one in the rule book.

use std::collections::BTreeSet;

use crate::harness::{files, read};

/// The lines of a rule up to its conclusion, with their tags.
fn drawing(paragraph: &str) -> Option<String> {
    let lines: Vec<_> = paragraph.lines().map(str::trim).collect();
    let bar = lines.iter().position(|line| line.starts_with("───"))?;
    Some(lines[..bar + 2].join("\n"))
}

#[test]
fn each_rule_has_one_function_with_its_drawing() {
    for file in files("rules").iter().filter(|file| file.contains('-')) {
        let in_book: BTreeSet<_> = read(file).split("\n\n").filter_map(drawing).collect();
        let folder = file.trim_end_matches(".rules").replace("rules/", "src/").replace('-', "/");
        let mut in_code = Vec::new();
        for code in files(&folder).iter().map(read) {
            let comments: Vec<_> = code
                .lines()
                .filter_map(|line| line.trim().strip_prefix("///"))
                .map(str::trim)
                .collect();
            let comments = comments.join("\n");
            let blocks =
                comments.split("```text\n").skip(1).filter_map(|block| block.split("```").next());
            in_code.extend(blocks.flat_map(|block| block.split("\n\n")).filter_map(drawing));
        }
        in_code.sort();
        assert_eq!(in_code, Vec::from_iter(in_book), "{file}");
    }
}
