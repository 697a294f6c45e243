//! The comment at the end of a saved program, from which `:load` enters its entries again.
//!
//! The program alone cannot bring a session back. Its C variables end with `main`, and a name that
//! is declared twice needs an inner block or another spelling.

use crate::api::Language;

const HEADING: &str = "// The entries for :load, in ";
const CHECKSUM: &str = ", with checksum ";
const FIRST_LINE: &str = "//>";
const NEXT_LINE: &str = "//|";
const INPUT: &str = "//<";

pub struct SavedSession {
    pub language: Language,
    pub entries: Vec<String>,
    /// The words that they read.
    pub input: Vec<String>,
}

pub enum SavedComment {
    Absent,
    /// The program and the comment may no longer do the same.
    Edited,
    Intact(SavedSession),
}

impl SavedSession {
    /// `program`, followed by the comment.
    pub fn append_to(&self, program: String) -> String {
        let (language, checksum) = (self.language.name(), self.checksum(&program));
        let mut text = program + &format!("\n{HEADING}{language}{CHECKSUM}{checksum}\n");
        for entry in &self.entries {
            for (number, line) in entry.lines().enumerate() {
                let mark = if number == 0 { FIRST_LINE } else { NEXT_LINE };
                text.extend([format!("{mark} {line}").trim_end(), "\n"]);
            }
        }
        if !self.input.is_empty() {
            text += &format!("{INPUT} {}\n", serde_json::json!(self.input));
        }
        text
    }

    pub fn find_in(text: &str) -> SavedComment {
        let Some((_, comment)) = text.rsplit_once(&format!("\n{HEADING}")) else {
            return SavedComment::Absent;
        };
        match Self::parse(comment) {
            Some((saved, checksum)) if saved.checksum(text) == checksum => {
                SavedComment::Intact(saved)
            }
            _ => SavedComment::Edited,
        }
    }

    fn parse(comment: &str) -> Option<(Self, &str)> {
        let mut lines = comment.lines();
        let (language, checksum) = lines.next()?.split_once(CHECKSUM)?;
        let (mut entries, mut input) = (Vec::<String>::new(), Vec::new());
        for (mark, rest) in lines.filter_map(|line| line.split_at_checked(FIRST_LINE.len())) {
            let rest = rest.strip_prefix(' ').unwrap_or(rest);
            match mark {
                FIRST_LINE => entries.push(rest.to_owned()),
                NEXT_LINE => entries.last_mut()?.extend(["\n", rest]),
                INPUT => input = serde_json::from_str(rest).ok()?,
                _ => {}
            }
        }
        Some((Self { language: Language::named(language)?, entries, input }, checksum.trim()))
    }

    /// It covers only tokens, so that new layout and comments are no edit. It is FNV-1a, because
    /// the standard hash may change between releases of Rust.
    fn checksum(&self, program: &str) -> String {
        let lexicon = self.language.lexicon();
        let texts = std::iter::once(program).chain(self.entries.iter().map(String::as_str));
        let tokens =
            texts.flat_map(|text| lexicon.tokens(text, 0).map(|(_, span)| &text[span.range()]));
        let words = tokens.chain(self.input.iter().map(String::as_str));
        let bytes = words.flat_map(|word| word.bytes().chain([b'\n']));
        let hash = bytes.fold(0xcbf2_9ce4_8422_2325_u64, |hash, byte| {
            (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)
        });
        format!("{hash:016x}")
    }
}
