//! Derivations and rules on the screen, on paper and in files. Nothing here knows a language.
//!
//! Start with `document.rs`, which picks the format. Every format reads a `Printout`: the steps that
//! `view.rs` has chosen, as text, with the abbreviations from `names.rs`, which `legend.rs` places.
//! `outline.rs`, `json.rs` and `html/` write that directly. For the formats that draw trees,
//! `plan.rs` cuts it into pieces, `layout.rs` places their parts, and `pages.rs` hands them to
//! `terminal.rs`, `latex.rs` or `typst.rs`.

mod blanks;
mod compact;
mod document;
mod exercise;
mod html;
mod json;
mod latex;
mod layout;
mod legend;
mod names;
mod outline;
mod pages;
mod paper;
mod plan;
mod printed_parts;
mod printout;
mod revealing;
mod sections;
mod selection;
mod shortener;
mod style;
pub(crate) mod syntax_tree;
mod terminal;
mod timeline;
mod typst;
mod view;

pub(crate) use blanks::Blank;
pub(crate) use document::{derivations, rule_names, rules};
pub(crate) use exercise::Exercise;
pub(crate) use selection::RuleSelection;
pub use style::{Format, Style};
pub(crate) use timeline::Timeline;
