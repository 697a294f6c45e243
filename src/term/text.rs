//! A line of notation that knows what its parts are, so that each format can set them its way.

use unicode_width::UnicodeWidthChar;

/// The columns that `c` takes on a terminal.
pub fn columns(c: char) -> usize {
    match c {
        // These make up most of a derivation, and looking them up is slow.
        '\0'..='~' | 'Α'..='ω' | '₀'..='₉' | '←'..='⋿' | '─'..='╿' | '⟨' | '⟩' => {
            1
        }
        _ => c.width().unwrap_or(1),
    }
}

/// Whether a bracket opens before the place between two characters, or closes after it.
fn is_bracket(before: char, after: char) -> bool {
    "([{⟨".contains(before) || ")]}⟩".contains(after)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    /// The words and symbols of a template.
    Notation,
    /// An identifier or a value, from the user's program.
    Program,
    /// A string literal, in which a space is no place to break.
    Quoted,
    /// A metavariable, or a name made up for an environment, phrase or sub-derivation.
    Name,
    /// Prose.
    Remark,
}

#[derive(Clone, Debug, Default)]
pub struct Text {
    string: String,
    /// Where each run of one class begins.
    runs: Vec<(u32, Class)>,
}

impl Text {
    pub fn new(class: Class, text: &str) -> Self {
        Self::default().then(class, text)
    }

    /// An empty text with room for a usual line.
    pub fn for_a_line() -> Self {
        Self { string: String::with_capacity(96), runs: Vec::with_capacity(16) }
    }

    pub fn clear(&mut self) {
        self.string.clear();
        self.runs.clear();
    }

    #[inline]
    pub fn push(&mut self, class: Class, text: &str) {
        if !text.is_empty() && self.runs.last().is_none_or(|last| last.1 != class) {
            self.runs.push((self.string.len() as u32, class));
        }
        self.string += text;
    }

    pub fn then(mut self, class: Class, text: &str) -> Self {
        self.push(class, text);
        self
    }

    pub fn followed_by(mut self, other: &Text) -> Self {
        self.append(other);
        self
    }

    pub fn append(&mut self, other: &Text) {
        let offset = self.string.len() as u32;
        let goes_on = self.runs.last().zip(other.runs.first()).is_some_and(|(a, b)| a.1 == b.1);
        let runs = other.runs[usize::from(goes_on)..].iter();
        self.runs.extend(runs.map(|&(start, class)| (start + offset, class)));
        self.string += &other.string;
    }

    /// Appends the bytes `from..to` of `other`.
    pub fn append_range(&mut self, other: &Text, from: usize, to: usize) {
        let first = other.runs.partition_point(|run| run.0 as usize <= from).saturating_sub(1);
        for (at, &(start, class)) in
            other.runs.iter().enumerate().skip(first).take_while(|run| (run.1.0 as usize) < to)
        {
            let end = other.runs.get(at + 1).map_or(other.string.len(), |next| next.0 as usize);
            self.push(class, &other.string[from.max(start as usize)..to.min(end)]);
        }
    }

    pub fn as_str(&self) -> &str {
        &self.string
    }

    pub fn width(&self) -> usize {
        self.width_by(columns)
    }

    /// Its width, if `measure` gives that of each character beyond ASCII.
    pub fn width_by(&self, measure: impl Fn(char) -> usize) -> usize {
        self.string.chars().map(|c| if c.is_ascii() { 1 } else { measure(c) }).sum()
    }

    pub fn runs(&self) -> impl Iterator<Item = (Class, &str)> {
        let ends = self.runs.iter().skip(1).map(|run| run.0 as usize).chain([self.string.len()]);
        self.runs
            .iter()
            .zip(ends)
            .map(|(&(start, class), end)| (class, &self.string[start as usize..end]))
    }

    /// Its first `bytes` bytes, or a little less.
    pub fn clipped(&self, bytes: usize) -> Text {
        self.slice(0, self.string.floor_char_boundary(bytes), 0)
    }

    fn slice(&self, from: usize, to: usize, indent: usize) -> Text {
        let mut line = Text::new(Class::Notation, &" ".repeat(indent));
        line.append_range(self, from, to);
        line
    }

    /// Lines of at most `width` columns. Each break is at the space with the fewest brackets
    /// around it, and the next line is indented by their number. Where no space is, it is at a
    /// bracket, so that a word is cut only if it fills the line.
    pub fn wrap(self, width: usize, measure: fn(char) -> usize) -> Vec<Text> {
        if self.width_by(measure) <= width {
            return vec![self];
        }
        let (mut lines, mut start, mut depth) = (Vec::new(), 0, 0);
        while start < self.string.len() {
            let indent = if start == 0 || self.runs[0].1 == Class::Remark {
                0
            } else {
                (2 * depth.max(1)).min(width / 3)
            };
            let (end, next, next_depth) =
                self.line_end(start, depth, width.saturating_sub(indent).max(4), measure);
            lines.push(self.slice(start, end, indent));
            (start, depth) = (next, next_depth);
        }
        lines
    }

    /// Where the line from `start` ends, where the next begins, and the depth there.
    fn line_end(
        &self,
        start: usize,
        mut depth: usize,
        room: usize,
        measure: fn(char) -> usize,
    ) -> (usize, usize, usize) {
        let mut run = self.runs.partition_point(|run| run.0 as usize <= start).saturating_sub(1);
        let (mut used, mut previous, mut best, mut at_bracket) = (0, ' ', None, None);
        for (at, c) in self.string[start..].char_indices().map(|(at, c)| (start + at, c)) {
            run += usize::from(self.runs.get(run + 1).is_some_and(|next| next.0 as usize <= at));
            match (self.runs[run].1, c) {
                (Class::Remark, ' ') if used > 0 => best = Some((0, (at, at + 1, 0))),
                (Class::Notation, ' ') if used > 0 => {
                    let cost = if used < room / 4 {
                        usize::MAX
                    } else if depth == 0 && previous == ')' && self.string[at..].starts_with(" = ")
                    {
                        // An equation reads best with each side in one piece.
                        0
                    } else {
                        depth + 2 * usize::from(!",;}".contains(previous))
                    };
                    if best.is_none_or(|(least, _)| cost <= least) {
                        best = Some((cost, (at, at + 1, depth)));
                    }
                }
                (class, _) if used > 0 && class != Class::Quoted && is_bracket(previous, c) => {
                    at_bracket = Some((at, at, depth));
                }
                _ => {}
            }
            used += measure(c);
            if used > room {
                return best.map(|(_, end)| end).or(at_bracket).unwrap_or((at, at, depth));
            }
            match (self.runs[run].1, c) {
                (Class::Notation, '(' | '[' | '{' | '⟨') => depth += 1,
                (Class::Notation, ')' | ']' | '}' | '⟩') => depth = depth.saturating_sub(1),
                _ => {}
            }
            previous = c;
        }
        (self.string.len(), self.string.len(), depth)
    }
}
