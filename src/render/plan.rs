//! Where to cut a derivation, so that each piece fits the medium.

use super::layout::{BRACKET, Bar, Extent, Geometry, Inference, Metrics, Tree};
use super::printout::Printout;
use super::view::ViewItem;
use crate::derivation::Status;
use crate::source::wording::group_digits;
use crate::term::glyph;
use crate::term::text::{Class, Text};

/// A piece with fewer steps than this is cut off only as a last resort.
const CONFETTI: usize = 3;
/// On paper, an inference with more citations than this lists only the first and the last.
const MOST_LISTED: usize = 120;

pub struct PagePlan<'a> {
    printout: &'a Printout<'a>,
    metrics: Metrics,
    /// The items that begin a piece, in order. The first is the root.
    pub pieces: Vec<usize>,
    /// The box of any citation.
    citation: Extent,
}

/// What may be cut off.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Cuttable {
    Statements,
    Phrases,
    Anything,
}

/// A finished tree that waits for its conclusion.
struct Subtree {
    item: usize,
    extent: Extent,
    /// The steps in it that are not cut off.
    steps: usize,
    is_statement_level: bool,
    is_cut: bool,
}

impl<'a> PagePlan<'a> {
    pub fn new(printout: &'a Printout<'a>, metrics: Metrics) -> Self {
        let widest = Text::new(Class::Name, &printout.citation(printout.view.len()));
        let mut plan = Self {
            printout,
            metrics,
            pieces: printout.view.roots().collect(),
            citation: Extent::of_text(metrics.width_of(&widest), 1),
        };
        let mut cited: Vec<_> = printout.view.cited().collect();
        cited.sort_unstable();
        let mut waiting: Vec<Subtree> = Vec::new();
        for item in (0..printout.view.len()).rev() {
            let count = printout.view.premises(item).count();
            let mut premises: Vec<_> = waiting.drain(waiting.len() - count..).rev().collect();
            let Some((inference, is_statement_level)) = plan.inference(item) else {
                waiting.push(Subtree {
                    item,
                    extent: plan.citation,
                    steps: 0,
                    is_statement_level: false,
                    is_cut: false,
                });
                continue;
            };
            let extent = plan.cut_to_fit(&inference, item, &mut premises).extent;
            plan.pieces.extend(
                premises.iter().filter(|premise| premise.is_cut).map(|premise| premise.item),
            );
            let steps = 1 + premises
                .iter()
                .filter(|premise| !premise.is_cut)
                .map(|premise| premise.steps)
                .sum::<usize>();
            waiting.push(Subtree {
                item,
                extent,
                steps,
                is_statement_level,
                is_cut: cited.binary_search(&item).is_ok(),
            });
        }
        plan.pieces.sort_unstable();
        plan
    }

    /// Cuts off premises until the inference fits. Statements go first, to keep one row; then
    /// several rows are allowed; small premises go only if nothing else helps.
    fn cut_to_fit(&self, inference: &Inference, item: usize, premises: &mut [Subtree]) -> Geometry {
        let metrics = &self.metrics;
        if self.is_summarised(premises.len()) {
            premises
                .iter_mut()
                .filter(|premise| premise.steps > 0)
                .for_each(|premise| premise.is_cut = true);
            return inference.over([self.summary(item).extent()], metrics);
        }
        let geometry = |premises: &[Subtree]| {
            inference.over(
                premises
                    .iter()
                    .map(|premise| if premise.is_cut { self.citation } else { premise.extent }),
                metrics,
            )
        };
        // Many siblings read best when they are treated alike.
        let is_crowded = premises.iter().filter(|premise| premise.is_statement_level).count() > 4;
        let is_sequence =
            premises.iter().all(|premise| premise.is_statement_level || premise.steps == 0)
                && premises.len() > 1;
        let mut result = geometry(premises);
        for stage in [Cuttable::Statements, Cuttable::Phrases, Cuttable::Anything] {
            let is_candidate = |premise: &Subtree| match stage {
                Cuttable::Statements => {
                    premise.is_statement_level
                        && (premise.steps >= CONFETTI || is_crowded && premise.steps > 1)
                }
                Cuttable::Phrases => premise.steps >= CONFETTI,
                Cuttable::Anything => premise.steps > 0,
            };
            let mut candidates: Vec<_> = (0..premises.len())
                .filter(|&at| !premises[at].is_cut && is_candidate(&premises[at]))
                .collect();
            candidates.sort_by_key(|&at| {
                let Subtree { item: premise, extent, .. } = premises[at];
                // A loop is cut between its rounds, and a sequence keeps its spine.
                (
                    self.printout.is_next_round(item, premise),
                    at + 1 < premises.len(),
                    extent.width * extent.height,
                )
            });
            let height = match stage {
                Cuttable::Anything if metrics.is_paged => 2 * metrics.height,
                Cuttable::Anything => usize::MAX,
                // Cutting off an only premise would leave a stump.
                _ if premises.len() == 1 => 3 * metrics.height / 2,
                _ => metrics.height,
            };
            let batch = if is_crowded || candidates.len() > 8 { candidates.len() } else { 1 };
            while !candidates.is_empty()
                && (result.extent.width as usize > metrics.width
                    || result.extent.height as usize > height
                    || stage == Cuttable::Statements
                        && result.rows.len() > 1
                        && (candidates.len() > 1 || is_sequence))
            {
                let is_too_wide = |at: &usize| {
                    premises[*at].extent.width as usize
                        + metrics.width_of(&inference.label)
                        + BRACKET as usize
                        >= metrics.width
                };
                let wide: Vec<_> = candidates
                    .extract_if(.., |at| stage != Cuttable::Statements && is_too_wide(at))
                    .collect();
                let cut = if wide.is_empty() {
                    candidates.split_off(candidates.len().saturating_sub(batch))
                } else {
                    wide
                };
                cut.into_iter().for_each(|at| premises[at].is_cut = true);
                result = geometry(premises);
            }
        }
        result
    }

    fn is_summarised(&self, premises: usize) -> bool {
        self.metrics.is_paged && premises > MOST_LISTED
    }

    fn summary(&self, item: usize) -> Tree {
        let count = group_digits(self.printout.view.premises(item).count());
        Tree::text(
            vec![(
                Text::new(Class::Remark, &format!("{count} premises, which follow in order")),
                false,
            )],
            &self.metrics,
        )
    }

    /// `None` for a citation.
    fn inference(&self, item: usize) -> Option<(Inference, bool)> {
        let (printout, metrics) = (self.printout, &self.metrics);
        let step = match printout.view.item(item) {
            ViewItem::Cites(_) => return None,
            ViewItem::Gap(..) => {
                return Some((
                    Inference::new(
                        Vec::new(),
                        Bar::Gap,
                        Text::default(),
                        printout.gap(item),
                        metrics,
                    ),
                    true,
                ));
            }
            ViewItem::Step(_) => printout.step(item)?,
        };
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
        let conditions = step
            .conditions
            .iter()
            .map(|(text, fails)| (mark(*fails).followed_by(text), *fails))
            .collect();
        let inference = Inference::new(conditions, bar, label, step.conclusion, metrics);
        Some((
            Inference { conditions_lead: step.conditions_lead, ..inference },
            step.is_statement_level,
        ))
    }

    /// The piece that begins at `item`. The items that it shows go into `shown`.
    pub fn tree(&self, item: usize, shown: &mut Vec<usize>) -> Tree {
        let Some((inference, _)) = self.inference(item) else { return self.cite(item) };
        shown.push(item);
        let premises = self.printout.view.premises(item);
        if self.is_summarised(premises.clone().count()) {
            return inference.with(vec![self.summary(item)], &self.metrics);
        }
        let premises = premises.map(|premise| match self.pieces.binary_search(&premise) {
            Ok(_) => self.cite(premise),
            Err(_) => self.tree(premise, shown),
        });
        inference.with(premises.collect(), &self.metrics)
    }

    fn cite(&self, item: usize) -> Tree {
        let target = if let ViewItem::Cites(target) = self.printout.view.item(item) {
            target as usize
        } else {
            item
        };
        let name = self.printout.citation(self.pieces.partition_point(|&piece| piece < target));
        let mut tree = Tree::text(vec![(Text::new(Class::Name, &name), false)], &self.metrics);
        tree.geometry.extent = self.citation;
        tree
    }
}
