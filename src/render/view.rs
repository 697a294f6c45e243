//! The part of a derivation that is shown: all, one phrase's, the top levels, or a folded view.

use super::style::Style;
use crate::book::Kind;
use crate::derivation::{Derivation, Node, Status, siblings};
use crate::runtime::FastMap;
use crate::source::Span;
use crate::source::wording::group_digits;

/// A derivation of more steps than this is folded, to about [`FOLDED`] steps.
const LARGE: usize = 500;
const FOLDED: usize = 160;
/// Premises that are shown at each end of a long list.
const ENDS: usize = 3;
/// Steps that are shown below a failure, however deep it is.
const APPROACH: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ViewItem {
    /// A node of the derivation.
    Step(u32),
    /// An earlier item again.
    Cites(u32),
    /// Something that is left out. What stands above it is where the derivation resumes.
    Gap(u32, GapUnit),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum GapUnit {
    Step,
    Iteration,
    Premise,
}

impl GapUnit {
    pub fn counted(self, count: u32) -> String {
        let noun = match self {
            Self::Step => "step",
            Self::Iteration => "iteration",
            Self::Premise => "premise",
        };
        format!("{} more {noun}{}", group_digits(count), if count == 1 { "" } else { "s" })
    }
}

/// Items in the order of [`Derivation::nodes`], each with the end of those above it.
pub struct View {
    items: Vec<(ViewItem, u32)>,
    pub has_gaps: bool,
    pub is_folded: bool,
    /// How many steps are about the phrase that was asked for.
    pub occurrences: usize,
}

#[derive(Clone, Copy)]
struct Visit {
    node: usize,
    depth: usize,
    budget: usize,
}

enum Task {
    Visit(Visit),
    Gap(usize, GapUnit, Option<Visit>),
    End(usize),
}

impl View {
    pub fn new(derivation: &Derivation, style: &Style) -> Option<Self> {
        let (roots, occurrences) = match style.at {
            Some(at) => {
                locate(derivation, at).map(|(root, occurrences)| (vec![root], occurrences))?
            }
            None => {
                (Some(Vec::from_iter(derivation.roots())).filter(|roots| !roots.is_empty())?, 1)
            }
        };
        let is_folded = style.fold && roots.iter().any(|&root| derivation.size(root) > LARGE);
        let mut view = Self { items: Vec::new(), has_gaps: false, is_folded, occurrences };
        let cited = derivation.nodes.iter().filter(|node| node.status == Status::Cites);
        let mut shown: FastMap<usize, Option<u32>> =
            cited.map(|node| (node.subject as usize, None)).collect();
        let budget = if is_folded { FOLDED } else { usize::MAX };
        let depth = style.depth.unwrap_or(usize::MAX);
        // All of a long run is shown as it is recorded.
        if !is_folded && style.depth.is_none() && style.at.is_none() && shown.is_empty() {
            let step = |(number, node): (u32, &Node)| (ViewItem::Step(number), node.end);
            return Some(Self { items: (0..).zip(&derivation.nodes).map(step).collect(), ..view });
        }
        let mut tasks: Vec<_> = roots
            .into_iter()
            .rev()
            .map(|node| Task::Visit(Visit { node, depth, budget }))
            .collect();
        while let Some(task) = tasks.pop() {
            let here = view.items.len();
            let (item, above) = match task {
                Task::End(index) => {
                    view.items[index].1 = here as u32;
                    continue;
                }
                Task::Gap(count, unit, then) => {
                    (ViewItem::Gap(count as u32, unit), then.map(Task::Visit).into_iter().collect())
                }
                Task::Visit(show) => {
                    let node = derivation.resolve(show.node);
                    match shown.get_mut(&node).map(|first| *first.get_or_insert(here as u32)) {
                        Some(first) if first as usize != here => {
                            (ViewItem::Cites(first), Vec::new())
                        }
                        _ => (
                            ViewItem::Step(node as u32),
                            premises(derivation, Visit { node, ..show }),
                        ),
                    }
                }
            };
            view.has_gaps |= matches!(item, ViewItem::Gap(..));
            view.items.push((item, 0));
            tasks.push(Task::End(here));
            tasks.extend(above.into_iter().rev());
        }
        view.is_folded &= view.has_gaps;
        Some(view)
    }

    pub fn len(&self) -> usize {
        self.items.len()
    }

    pub fn item(&self, index: usize) -> ViewItem {
        self.items[index].0
    }

    pub fn end(&self, index: usize) -> usize {
        self.items[index].1 as usize
    }

    pub fn size(&self, index: usize) -> usize {
        self.end(index) - index
    }

    pub fn premises(&self, index: usize) -> impl Iterator<Item = usize> + Clone {
        siblings(index + 1, self.end(index), |at| self.end(at))
    }

    pub fn roots(&self) -> impl Iterator<Item = usize> {
        siblings(0, self.len(), |at| self.end(at))
    }

    /// Keeps the items for which `is_kept` holds. The premises of another take its place.
    pub fn retain(&mut self, is_kept: &[bool]) {
        let mut new_index = vec![0];
        for (item, &is_kept) in is_kept.iter().enumerate() {
            new_index.push(new_index[item] + u32::from(is_kept));
        }
        let mut is_kept = is_kept.iter();
        self.items.retain(|_| is_kept.next() == Some(&true));
        for (item, end) in &mut self.items {
            *end = new_index[*end as usize];
            if let ViewItem::Cites(target) = item {
                *target = new_index[*target as usize];
            }
        }
    }

    /// Keeps the first root, with a gap for its premises, and if `has_more` one for the other roots.
    pub fn keep_first_root(&mut self, has_more: bool) {
        let gap = ViewItem::Gap(0, GapUnit::Step);
        self.items = vec![(self.item(0), 2), (gap, 2)];
        self.items.extend(has_more.then_some((gap, 3)));
    }

    /// The items that others cite.
    pub fn cited(&self) -> impl Iterator<Item = usize> {
        self.items.iter().filter_map(|(item, _)| {
            if let ViewItem::Cites(target) = item { Some(*target as usize) } else { None }
        })
    }
}

/// What is shown above the node of `show`.
fn premises(derivation: &Derivation, Visit { node, depth, budget }: Visit) -> Vec<Task> {
    let above = derivation.size(node) - 1;
    let show = |node, budget| Visit { node, depth: depth.saturating_sub(1), budget };
    if above == 0 {
        return Vec::new();
    } else if depth <= 1 {
        return vec![Task::Gap(above, GapUnit::Step, None)];
    } else if above < budget {
        return derivation
            .premises(node)
            .map(|premise| Task::Visit(show(premise, budget)))
            .collect();
    }

    let fails =
        |node: &usize| !matches!(derivation.nodes[*node].status, Status::Holds | Status::Cites);
    let mut budget = budget - 1;
    if budget < 2 * APPROACH {
        let path: Vec<_> = std::iter::successors(Some(node).filter(fails), |&at| {
            derivation.premises(at).find(fails)
        })
        .collect();
        match path.len() {
            0 if budget < 3 => return vec![Task::Gap(above, GapUnit::Step, None)],
            0 => {}
            length if length > 2 * APPROACH => {
                let resumed = path[length - APPROACH];
                return vec![Task::Gap(
                    above - derivation.size(resumed),
                    GapUnit::Step,
                    Some(show(resumed, FOLDED / 4)),
                )];
            }
            _ => budget = 2 * APPROACH,
        }
    }

    // Each is a premise to show, after a gap of so many of some unit.
    let mut kept: Vec<(usize, GapUnit, usize)> = Vec::new();
    let count = derivation.premises(node).count();
    let (mut skipped, mut failures) = (0, 0);
    for (at, premise) in derivation.premises(node).enumerate() {
        failures += usize::from(fails(&premise));
        match count <= (budget / 8).max(4 * ENDS)
            || at < ENDS
            || at + ENDS >= count
            || fails(&premise) && failures <= ENDS
        {
            true => kept.push((std::mem::take(&mut skipped), GapUnit::Premise, premise)),
            false => skipped += 1,
        }
    }
    let next_round =
        |&at: &usize| derivation.premises(at).last().filter(|&next| derivation.repeats(at, next));
    let rounds = std::iter::successors(next_round(&node), next_round);
    let (rounds, [last_iteration, _]) =
        rounds.fold((0, [node; 2]), |(count, [_, last]), round| (count + 1, [last, round]));
    if let Some(last) = kept.last_mut().filter(|_| rounds > 2) {
        *last = (rounds - 2, GapUnit::Iteration, last_iteration);
    }

    let shares = divide_budget(
        &kept.iter().map(|&(_, _, premise)| derivation.size(premise)).collect::<Vec<_>>(),
        budget,
    );
    let tasks = kept.into_iter().zip(shares).flat_map(|((skipped, unit, premise), share)| {
        match (skipped, unit) {
            (0, _) => vec![Task::Visit(show(premise, share))],
            (_, GapUnit::Premise) => {
                vec![Task::Gap(skipped, unit, None), Task::Visit(show(premise, share))]
            }
            _ => vec![Task::Gap(skipped, unit, Some(show(premise, share)))],
        }
    });
    tasks.collect()
}

/// Divides `budget` evenly, and passes on what the small ones do not need.
fn divide_budget(sizes: &[usize], mut budget: usize) -> Vec<usize> {
    let mut order: Vec<_> = (0..sizes.len()).collect();
    order.sort_by_key(|&at| sizes[at]);
    let mut shares = vec![0; sizes.len()];
    for (served, at) in order.into_iter().enumerate() {
        shares[at] = sizes[at].min(budget / (sizes.len() - served)).max(1);
        budget = budget.saturating_sub(shares[at]);
    }
    shares
}

/// The first node about the phrase at a place, and how many times that phrase is derived.
///
/// A line alone means the statement or declaration that begins on it. With a column it means
/// the smallest phrase there.
pub fn locate(
    derivation: &Derivation,
    (line, column): (usize, Option<usize>),
) -> Option<(usize, usize)> {
    let source = &derivation.source;
    let line = source.line(line)?;
    let steps = || {
        (0..derivation.nodes.len()).filter(|&node| derivation.nodes[node].status != Status::Cites)
    };
    let mut firsts = FastMap::<Span, usize>::default();
    for node in steps() {
        let span = derivation.span(node);
        if span.start() <= line.end() && span.end() > line.start() {
            let first = firsts.entry(span).or_insert(node);
            // A declaration has a small step for its entry, and then the one that checks it.
            if derivation.kind() == Kind::Typing && derivation.size(node) > derivation.size(*first)
            {
                *first = node;
            }
        }
    }
    let (&span, &first) = match column {
        Some(column) => {
            let (offset, _) = source.slice(line).char_indices().nth(column.checked_sub(1)?)?;
            let holds_offset = |(span, _): &(&Span, _)| {
                (span.start()..span.end()).contains(&(line.start() + offset))
            };
            firsts.iter().filter(holds_offset).min_by_key(|(span, _)| (span.len(), **span))?
        }
        None => firsts.iter().filter(|(span, _)| span.start() >= line.start()).min_by_key(
            |&(span, &node)| {
                let is_statement_level = derivation
                    .conclusion(node)
                    .form()
                    .is_some_and(|form| form.is_statement_level());
                (
                    !is_statement_level,
                    span.start(),
                    if is_statement_level { span.len() } else { usize::MAX - span.len() },
                )
            },
        )?,
    };
    let same: Vec<_> = steps()
        .filter(|&node| derivation.repeats(first, node) && derivation.span(node) == span)
        .collect();
    let rounds = same.iter().filter(|&&node| {
        derivation.premises(node).last().is_some_and(|next| derivation.repeats(node, next))
    });
    Some((first, (same.len() - rounds.count()).max(1)))
}
