//! `:step`: a walk through a recorded evaluation.

use super::input_event::InputEvent;
use super::line_reader::LineReader;
use crate::console::{CommandResult, Console};
use crate::derivation::Derivation;
use crate::render::{Style, Timeline};

const KEYS: &str = "Enter or n: next   b: back   o: over this phrase   e: to the end   q: quit";

#[derive(Clone, Copy)]
enum StepperKey {
    Next,
    Back,
    Over,
    End,
    Quit,
}

fn parse(line: &str) -> Option<StepperKey> {
    Some(match line.trim() {
        "" | "n" | "next" => StepperKey::Next,
        "b" | "back" | "p" | "prev" => StepperKey::Back,
        "o" | "over" => StepperKey::Over,
        "e" | "end" => StepperKey::End,
        "q" | "quit" => StepperKey::Quit,
        _ => return None,
    })
}

/// In a script or a paste, the first line that is no move ends the walk; with no move at all, every step is shown.
pub fn walk(
    evaluation: &Derivation,
    style: &Style,
    lines: &mut LineReader,
    console: &Console,
) -> CommandResult {
    let book = evaluation.rule_set.book();
    let timeline = Timeline::new(evaluation, &book);
    let show = |at: usize| {
        console.print(|out| {
            timeline
                .describe(at, style)
                .iter()
                .try_for_each(|line| writeln!(out, "{}", console.spell(line)))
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
                InputEvent::Text(line) if let Some(next) = parse(&line) => break Some(next),
                InputEvent::Text(line) if lines.is_typed() && !line.starts_with(':') => {
                    console.print_stderr(KEYS)
                }
                InputEvent::Text(line) => {
                    lines.put_back(line);
                    break None;
                }
                InputEvent::Interrupted | InputEvent::End => break None,
            }
        };
        at = match next {
            None if !has_moved && !lines.is_typed() => return (1..=last).try_for_each(show),
            None | Some(StepperKey::Quit) => return Ok(()),
            Some(StepperKey::Next | StepperKey::Over | StepperKey::End) if at == last => {
                return Ok(());
            }
            Some(StepperKey::Next) => at + 1,
            Some(StepperKey::Back) => at.saturating_sub(1),
            Some(StepperKey::Over) => timeline.after_phrase(at),
            Some(StepperKey::End) => last,
        };
        has_moved = true;
    }
}
