//! Where an outline is cut into sections.

use super::view::{View, ViewItem};

/// Indentation would make a long loop quadratic, so a deep step begins a section of its own.
const DEEP: usize = 16;
const WORTH_A_SECTION: usize = 6;

/// The items that begin a section, in order. The first is the root.
pub fn sections(view: &View) -> Vec<usize> {
    let mut cited: Vec<_> = view.cited().collect();
    cited.sort_unstable();
    let (mut sections, mut open) = (Vec::new(), Vec::<(usize, usize)>::new());
    for item in 0..view.len() {
        while open.pop_if(|(end, _)| *end <= item).is_some() {}
        let depth = open.last().map_or(0, |(_, depth)| depth + 1);
        let is_deep = matches!(view.item(item), ViewItem::Step(_))
            && depth >= DEEP
            && view.size(item) >= WORTH_A_SECTION;
        let is_section = open.is_empty() || is_deep || cited.binary_search(&item).is_ok();
        sections.extend(is_section.then_some(item));
        open.push((view.end(item), if is_section { 0 } else { depth }));
    }
    sections
}
