//! Where to cut a derivation, so that each piece fits the medium.

use std::collections::HashSet;

use super::layout::{BRACKET, Bar, Extent, Geometry, Inference, Metrics, Tree};
use super::printout::Printout;
use super::view::ViewItem;
use crate::derivation::Status;
use crate::source::wording::group_digits;
use crate::term::glyph;
use crate::term::text::{Class, Text};

/// A piece with fewer steps than this is cut off only as a last resort.
const SMALLEST_PIECE: usize = 3;
/// On paper, an inference with more premises than this only says how many there are.
const MOST_LISTED: usize = 120;
/// On paper, a side condition that defines a name takes at most this many lines of a tree.
const LONGEST_DEFINITION: usize = 6;

pub struct PagePlan<'a> {
    printout: &'a Printout<'a>,
    metrics: Metrics,
    /// The items that begin a piece, in order. The first is the root.
    pub pieces: Vec<usize>,
    /// The items whose premises fit a page only if they are cited without their conclusions.
    crowded: HashSet<usize>,
}

/// A finished tree that waits for its conclusion.
struct Subtree {
    item: usize,
    /// Its own box, or that of its citation once it is cut off.
    extent: Extent,
    /// What a citation of it shows. A gap cannot be cited.
    conclusion: Option<Text>,
    /// The steps in it that are not cut off.
    steps: usize,
    /// How many steps with only one premise it ends in.
    single_steps: usize,
    is_statement_level: bool,
    is_cut: bool,
}

/// The inference of an item, without its premises.
struct Unplaced {
    inference: Inference,
    /// Its side conditions, and then its conclusion. A gap has none.
    formulas: Vec<Text>,
    is_statement_level: bool,
}

impl<'a> PagePlan<'a> {
    pub fn new(printout: &'a Printout<'a>, metrics: Metrics) -> Self {
        let view = &printout.view;
        let mut plan =
            Self { printout, metrics, pieces: view.roots().collect(), crowded: HashSet::new() };
        let cited: HashSet<_> = view.cited().collect();
        let mut waiting: Vec<Subtree> = Vec::new();
        for item in (0..view.len()).rev() {
            let count = view.premises(item).count();
            let mut premises: Vec<_> = waiting.drain(waiting.len() - count..).rev().collect();
            let Unplaced { inference, mut formulas, is_statement_level } = plan.unplaced(item);
            for premise in premises.iter_mut().filter(|premise| premise.is_cut) {
                plan.cut(premise, &inference);
            }
            let extent = plan.cut_to_fit(&inference, item, &mut premises);
            let (cut, kept): (Vec<_>, Vec<_>) = premises.iter().partition(|it| it.is_cut);
            let is_citation = |item: usize| matches!(view.item(item), ViewItem::Cites(_));
            plan.pieces.extend(cut.iter().map(|it| it.item).filter(|&it| !is_citation(it)));
            waiting.push(Subtree {
                item,
                extent,
                conclusion: formulas.pop(),
                steps: 1 + kept.iter().map(|premise| premise.steps).sum::<usize>(),
                single_steps: match &premises[..] {
                    [only] if !only.is_cut => only.single_steps + 1,
                    _ => 0,
                },
                is_statement_level,
                is_cut: cited.contains(&item) || is_citation(item),
            });
        }
        plan.pieces.sort_unstable();
        plan
    }

    /// Cuts off premises until the inference fits, and gives its box then.
    fn cut_to_fit(
        &mut self,
        inference: &Inference,
        item: usize,
        premises: &mut [Subtree],
    ) -> Extent {
        let metrics = self.metrics;
        if self.is_summarised(premises.len()) {
            premises.iter_mut().for_each(|premise| premise.is_cut = premise.conclusion.is_some());
            return inference.over([self.summary(item).extent()], &metrics).extent;
        }
        self.cut_for_one_row(inference, item, premises);

        // Cutting off an only premise would leave a piece that says next to nothing.
        let height = match premises {
            [only] if only.single_steps < SMALLEST_PIECE => usize::MAX,
            [_] => 3 * metrics.height / 2,
            _ => metrics.height,
        };
        let page = metrics.page.unwrap_or(usize::MAX);
        let is_large = |premise: &Subtree| premise.steps >= SMALLEST_PIECE;
        let is_statement = |premise: &Subtree| is_large(premise) && premise.is_statement_level;
        self.cut_down_to(height.min(page), is_statement, inference, item, premises);
        self.cut_down_to(height.min(page), is_large, inference, item, premises);
        let extent = self.cut_down_to(page, |_| true, inference, item, premises);
        if extent.height as usize <= page {
            return extent;
        }
        self.crowded.insert(item);
        for premise in premises.iter_mut().filter(|premise| premise.is_cut) {
            premise.extent = self.bare_name(premise.item).extent();
        }
        self.geometry(inference, premises).extent
    }

    /// Cuts off statements, if that lets the premises stand side by side.
    fn cut_for_one_row(&self, inference: &Inference, item: usize, premises: &mut [Subtree]) {
        let is_candidate =
            |premise: &Subtree| premise.is_statement_level && premise.steps >= SMALLEST_PIECE;
        let is_one_row = |extents: &[Extent]| {
            let geometry = inference.over(extents.iter().copied(), &self.metrics);
            geometry.rows.len() <= 1 && geometry.extent.width as usize <= self.metrics.width
        };
        if premises.len() > 4 || self.printout.is_compact() {
            return;
        }
        let mut extents: Vec<_> = premises.iter().map(|premise| premise.extent).collect();
        let mut candidates = self.candidates(is_candidate, item, premises);
        let mut chosen = Vec::new();
        while !is_one_row(&extents) {
            let Some(at) = candidates.pop() else { return };
            extents[at] = self.citation_extent(&premises[at], inference);
            chosen.push(at);
        }
        chosen.into_iter().for_each(|at| self.cut(&mut premises[at], inference));
    }

    /// Cuts off premises that are candidates, until the inference is no taller than `height` and
    /// fits the width.
    fn cut_down_to(
        &self,
        height: usize,
        is_candidate: impl Fn(&Subtree) -> bool,
        inference: &Inference,
        item: usize,
        premises: &mut [Subtree],
    ) -> Extent {
        let mut extent = self.geometry(inference, premises).extent;
        let fits = |extent: Extent| {
            extent.width as usize <= self.metrics.width && extent.height as usize <= height
        };
        if fits(extent) {
            return extent;
        }
        let mut candidates = self.candidates(is_candidate, item, premises);
        // Many siblings read best when they are treated alike.
        let batch = if candidates.len() > 4 { candidates.len() } else { 1 };
        while !fits(extent) && !candidates.is_empty() {
            let is_too_wide =
                |at: &mut usize| premises[*at].extent.width as usize > self.room(inference);
            let mut chosen = Vec::new();
            if extent.width as usize > self.metrics.width {
                chosen.extend(candidates.extract_if(.., is_too_wide));
            }
            if chosen.is_empty() && extent.height as usize <= height {
                break;
            } else if chosen.is_empty() {
                chosen = candidates.split_off(candidates.len().saturating_sub(batch));
            }
            chosen.into_iter().for_each(|at| self.cut(&mut premises[at], inference));
            extent = self.geometry(inference, premises).extent;
        }
        extent
    }

    /// The positions of the premises that may be cut off. The best one to cut comes last.
    fn candidates(
        &self,
        is_candidate: impl Fn(&Subtree) -> bool,
        item: usize,
        premises: &[Subtree],
    ) -> Vec<usize> {
        let can_be_cut = |premise: &Subtree| !premise.is_cut && premise.conclusion.is_some();
        let mut candidates: Vec<_> = (0..premises.len())
            .filter(|&at| can_be_cut(&premises[at]) && is_candidate(&premises[at]))
            .collect();
        candidates.sort_by_key(|&at| {
            let Subtree { item: premise, extent, .. } = premises[at];
            // A loop is cut between its rounds. Otherwise the largest premise goes first.
            (self.printout.is_next_round(item, premise), extent.width * extent.height)
        });
        candidates
    }

    fn cut(&self, premise: &mut Subtree, below: &Inference) {
        premise.extent = self.citation_extent(premise, below);
        premise.is_cut = true;
    }

    fn geometry(&self, inference: &Inference, premises: &[Subtree]) -> Geometry {
        inference.over(premises.iter().map(|premise| premise.extent), &self.metrics)
    }

    /// The columns that one premise of `inference` can always have.
    fn room(&self, inference: &Inference) -> usize {
        let label = self.metrics.width_of(&inference.label);
        self.metrics.width.saturating_sub(label + 1 + BRACKET as usize)
    }

    fn citation_extent(&self, premise: &Subtree, below: &Inference) -> Extent {
        let conclusion = premise.conclusion.clone().unwrap_or_default();
        self.citation(premise.item, conclusion, below).extent()
    }

    fn citation(&self, item: usize, conclusion: Text, below: &Inference) -> Tree {
        let name = Text::new(Class::Name, &self.printout.citation(item));
        let room = self.room(below).saturating_sub(Inference::MARGIN).max(8);
        Tree::citation(name, conclusion, room, &self.metrics)
    }

    fn bare_name(&self, item: usize) -> Tree {
        let name = Text::new(Class::Name, &self.printout.citation(item));
        Tree::text(vec![(name, false)], &self.metrics)
    }

    fn is_summarised(&self, premises: usize) -> bool {
        self.metrics.page.is_some() && premises > MOST_LISTED
    }

    fn summary(&self, item: usize) -> Tree {
        let count = group_digits(self.printout.view.premises(item).count());
        let summary = Text::new(Class::Remark, &format!("{count} premises, which follow in order"));
        Tree::text(vec![(summary, false)], &self.metrics)
    }

    /// A tree cannot go on over the page, but its legend can, and gives the definition in full.
    fn clip_definition(&self, condition: &mut Text) {
        let metrics = &self.metrics;
        let is_definition = || {
            let mut runs = condition.runs();
            runs.next().is_some_and(|(class, _)| class == Class::Name)
                && runs.next().is_some_and(|(_, run)| run.starts_with(" = "))
        };
        if metrics.page.is_some()
            && metrics.width_of(condition) > LONGEST_DEFINITION * metrics.line
            && is_definition()
            && let Some(first) =
                metrics.wrap(condition.clone(), metrics.line - 10).into_iter().next()
        {
            *condition = first.then(Class::Notation, " …");
        }
    }

    fn unplaced(&self, item: usize) -> Unplaced {
        let (printout, metrics) = (self.printout, &self.metrics);
        let Some(mut step) = printout.step(item) else {
            let gap = printout.gap(item);
            let inference = Inference::new(Vec::new(), Bar::Gap, Text::default(), gap, metrics);
            return Unplaced { inference, formulas: Vec::new(), is_statement_level: true };
        };
        for (condition, _) in step.conditions.iter_mut().filter(|(_, fails)| !fails) {
            self.clip_definition(condition);
        }
        let mark = |fails: bool| {
            Text::new(Class::Notation, &glyph::spell(if fails { "✗ " } else { "" }, printout.ascii))
        };
        let label = mark(step.fails())
            .then(Class::Remark, step.failure_reason().or(step.rule).unwrap_or_default());
        let bar = match step.status {
            _ if step.fails() => Bar::Failed,
            Status::Holds => Bar::Solid,
            _ => Bar::Dashed,
        };
        let marked = step.conditions.iter().map(|(text, fails)| {
            (if *fails { mark(true).followed_by(text) } else { text.clone() }, *fails)
        });
        let conditions = step.condition_places.iter().copied().zip(marked).collect();
        let mut inference =
            Inference::new(conditions, bar, label, step.conclusion.clone(), metrics);
        inference.per_row = printout.premises_per_round(item).unwrap_or(usize::MAX);
        let formulas = step.conditions.into_iter().map(|(text, _)| text).chain([step.conclusion]);
        Unplaced {
            inference,
            formulas: formulas.collect(),
            is_statement_level: step.is_statement_level,
        }
    }

    /// The piece that begins at `item`. The formulas that it shows go into `shown`.
    pub fn tree(&self, item: usize, shown: &mut Vec<Text>) -> Tree {
        let Unplaced { inference, formulas, .. } = self.unplaced(item);
        shown.extend(formulas);
        let view = &self.printout.view;
        if self.is_summarised(view.premises(item).count()) {
            return inference.with(vec![self.summary(item)], &self.metrics);
        }
        let premises = view.premises(item).map(|premise| {
            let is_cited = matches!(view.item(premise), ViewItem::Cites(_))
                || self.pieces.binary_search(&premise).is_ok();
            if !is_cited {
                return self.tree(premise, shown);
            } else if self.crowded.contains(&item) {
                return self.bare_name(premise);
            }
            let conclusion = self.printout.step(premise).map(|step| step.conclusion);
            shown.extend(conclusion.clone());
            self.citation(premise, conclusion.unwrap_or_default(), &inference)
        });
        let premises = premises.collect();
        inference.with(premises, &self.metrics)
    }
}
