//! `:step`: a walk through a recorded evaluation.

use super::lines::{Line, Lines};
use crate::console::{Console, Outcome};
use crate::derivation::Derivation;
use crate::render::Timeline;

const KEYS: &str = "Enter or n: next   b: back   o: over this phrase   e: to the end   q: quit";

#[derive(Clone, Copy)]
enum Move {
    Next,
    Back,
    Over,
    End,
    Quit,
}

fn parse(line: &str) -> Option<Move> {
    Some(match line.trim() {
        "" | "n" | "next" => Move::Next,
        "b" | "back" | "p" | "prev" => Move::Back,
        "o" | "over" => Move::Over,
        "e" | "end" => Move::End,
        "q" | "quit" => Move::Quit,
        _ => return None,
    })
}

/// In a script, the first line that is no move ends the walk; with no move at all, every step is shown.
pub fn walk(
    evaluation: &Derivation,
    width: usize,
    lines: &mut Lines,
    console: &Console,
) -> Outcome {
    let book = evaluation.rule_set.book();
    let timeline = Timeline::new(evaluation, &book);
    let show = |at: usize| {
        console.print(|out| {
            timeline.describe(at, width).iter().try_for_each(|line| writeln!(out, "{line}"))
        })
    };
    if lines.is_interactive() {
        console.print(|out| writeln!(out, "{KEYS}"))?;
    }
    let (mut at, mut has_moved, last) = (0, false, timeline.len() - 1);
    loop {
        show(at)?;
        let next = loop {
            match lines.read("step> ") {
                Line::Text(line) if let Some(next) = parse(&line) => break Some(next),
                Line::Text(line) if lines.is_interactive() && !line.starts_with(':') => {
                    console.say(KEYS)
                }
                Line::Text(line) => {
                    lines.put_back(line);
                    break None;
                }
                Line::Interrupted | Line::End => break None,
            }
        };
        at = match next {
            None if !has_moved && !lines.is_interactive() => return (1..=last).try_for_each(show),
            None | Some(Move::Quit) => return Ok(()),
            Some(Move::Next | Move::Over | Move::End) if at == last => return Ok(()),
            Some(Move::Next) => at + 1,
            Some(Move::Back) => at.saturating_sub(1),
            Some(Move::Over) => timeline.after_phrase(at),
            Some(Move::End) => last,
        };
        has_moved = true;
    }
}
