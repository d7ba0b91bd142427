//! Orders a word's blocks so that the busiest edges need no jump, and drops the needless jumps.

use rustc_hash::FxHashMap;

use super::inst::{Cond, Inst, Operand, Reg, inst};
use super::select::{Selection, Weights};
use super::unit::{Item, Line, Local, Prefer};
use crate::z80::isa::Mnemonic;

/// How many T-states a taken JP saves over a JR, which is a byte shorter.
const JP_SAVES: f64 = 2.0;

/// Where a jump leads, and what a T-state costs on the way there.
#[derive(Clone, Copy)]
struct Way {
    to: usize,
    weight: f64,
}

/// A run of instructions that is entered only at its start.
struct Piece {
    lines: Vec<Line>,
    /// A jump that may be taken at its end.
    branch: Option<(Cond, Way)>,
    /// Where it goes otherwise, unless it returns.
    onward: Option<Way>,
    /// What a T-state costs in it.
    weight: f64,
    /// The source of those jumps.
    last: Line,
}

pub fn arrange(selection: &Selection, weights: Weights) -> Vec<Line> {
    let mut pieces = cut(selection);
    thread(&mut pieces);
    let order = order(&pieces);
    let mut lines = Vec::new();
    for (position, &number) in order.iter().enumerate() {
        let piece = &pieces[number];
        lines.push(Line { item: Item::Label(Local(number as u32)), ..piece.last });
        lines.extend(&piece.lines);
        end_piece(&pieces, piece, order.get(position + 1).copied(), weights, &mut lines);
    }
    let targets: rustc_hash::FxHashSet<Local> =
        lines.iter().filter_map(|line| line.item.destination()).collect();
    lines.retain(|line| !matches!(line.item, Item::Label(label) if !targets.contains(&label)));
    lines
}

fn cut(selection: &Selection) -> Vec<Piece> {
    let mut pieces: Vec<Piece> = Vec::new();
    let mut starts = FxHashMap::default();
    // The jumps, by piece, until every label has been seen.
    let mut jumps = Vec::new();
    let (mut is_open, mut falls, mut weight) = (false, false, 0.0);
    for &line in &selection.lines {
        if let Item::Label(label) = line.item {
            weight = selection.time_weights[label.0 as usize];
            starts.insert(label, pieces.len());
            is_open = false;
        }
        if !is_open {
            let to = pieces.len();
            if let Some(previous) = pieces.last_mut().filter(|_| falls) {
                previous.onward = Some(Way { to, weight });
            }
            pieces.push(Piece {
                lines: Vec::new(),
                branch: None,
                onward: None,
                weight,
                last: line,
            });
            (is_open, falls) = (true, true);
        }
        let number = pieces.len() - 1;
        pieces[number].last = line;
        match line.item {
            Item::Jump(cond, label, _) => {
                let weight =
                    if cond.is_some() { selection.time_weights[label.0 as usize] } else { weight };
                jumps.push((number, cond, label, weight));
                (is_open, falls) = (false, cond.is_some());
            }
            Item::Inst(Inst(mnemonic, ..)) => {
                pieces[number].lines.push(line);
                falls = mnemonic != Mnemonic::Ret;
            }
            _ => {}
        }
    }
    for (number, cond, label, weight) in jumps {
        let way = Way { to: starts[&label], weight };
        match cond {
            Some(cond) => pieces[number].branch = Some((cond, way)),
            None => pieces[number].onward = Some(way),
        }
    }
    for piece in &mut pieces {
        // The labels' weights count every way to them, and not just this one.
        if let Piece { branch: Some((_, taken)), onward: Some(onward), weight, .. } = piece {
            let scale = *weight / (taken.weight + onward.weight);
            (taken.weight, onward.weight) = (taken.weight * scale, onward.weight * scale);
        }
    }
    pieces
}

/// Sends jumps past empty pieces, and copies a lone RET in place of a jump to it.
fn thread(pieces: &mut [Piece]) {
    const MOST_HOPS: usize = 16;
    let onward = |pieces: &[Piece], mut way: Way| {
        for _ in 0..MOST_HOPS {
            match &pieces[way.to] {
                Piece { lines, branch: None, onward: Some(next), .. } if lines.is_empty() => {
                    way.to = next.to
                }
                _ => break,
            }
        }
        way
    };
    for number in (0..pieces.len()).rev() {
        pieces[number].branch =
            pieces[number].branch.map(|(cond, way)| (cond, onward(pieces, way)));
        pieces[number].onward = pieces[number].onward.map(|way| onward(pieces, way));
    }
    for number in 0..pieces.len() {
        if let Piece { branch: None, onward: Some(way), .. } = pieces[number]
            && let Some(ret) = lone_return(&pieces[way.to])
        {
            pieces[number].lines.push(ret);
            pieces[number].onward = None;
        }
    }
}

fn lone_return(piece: &Piece) -> Option<Line> {
    match piece.lines[..] {
        [line] if line.item == Item::Inst(inst!(Mnemonic::Ret)) => Some(line),
        _ => None,
    }
}

/// The pieces that are needed, chained along their heaviest edges.
fn order(pieces: &[Piece]) -> Vec<usize> {
    let mut is_needed = vec![false; pieces.len()];
    let mut pending = vec![0];
    let mut edges = Vec::new();
    while let Some(from) = pending.pop() {
        if std::mem::replace(&mut is_needed[from], true) {
            continue;
        }
        let Piece { branch, onward, .. } = pieces[from];
        let mut ways: Vec<Way> = onward.into_iter().chain(branch.map(|(_, way)| way)).collect();
        // A RET is written in place of a jump to one.
        if let Some(returns) =
            ways.iter().rposition(|way| branch.is_some() && lone_return(&pieces[way.to]).is_some())
        {
            ways.remove(returns);
        }
        let is_only_way = ways.len() == 1;
        // Of two ways, either can follow; only if neither does is a second jump needed.
        let saving = ways.iter().map(|way| way.weight).fold(f64::INFINITY, f64::min);
        for way in ways {
            pending.push(way.to);
            if is_only_way || way.to > from {
                edges.push((
                    saving + way.weight * if is_only_way { 0.02 } else { 0.01 },
                    from,
                    way.to,
                ));
            }
        }
    }
    edges.sort_by(|a, b| b.0.total_cmp(&a.0).then((a.2, b.1).cmp(&(b.2, a.1))));
    let mut next = vec![None; pieces.len()];
    let mut is_first = vec![true; pieces.len()];
    // For a piece at either end of a chain, the piece at the other end.
    let mut other_end: Vec<usize> = (0..pieces.len()).collect();
    for (_, from, to) in edges {
        let (first, last) = (other_end[from], other_end[to]);
        if next[from].is_none() && is_first[to] && to != 0 && first != to {
            (next[from], is_first[to]) = (Some(to), false);
            (other_end[first], other_end[last]) = (last, first);
        }
    }
    let chain =
        |first: usize| std::iter::successors(Some(first), |&at| next[at]).collect::<Vec<usize>>();
    let mut chains: Vec<_> =
        (0..pieces.len()).filter(|&at| is_needed[at] && is_first[at]).map(chain).collect();
    chains.sort_by_key(|chain| chain.iter().min().copied());
    chains.concat()
}

fn end_piece(
    pieces: &[Piece],
    piece: &Piece,
    next: Option<usize>,
    weights: Weights,
    lines: &mut Vec<Line>,
) {
    let Some(mut onward) = piece.onward else { return };
    let line = |item| Line { item, ..piece.last };
    let prefer = |saving: f64| if saving > weights.size { Prefer::Quick } else { Prefer::Short };
    if let Some((mut cond, mut taken)) = piece.branch {
        let returns = |way: Way| lone_return(&pieces[way.to]).is_some();
        let is_better_turned = match (Some(taken.to) == next, Some(onward.to) == next) {
            (true, _) => true,
            (_, true) => false,
            _ if returns(taken) || returns(onward) => returns(taken),
            _ => onward.weight > taken.weight,
        };
        if is_better_turned {
            (cond, taken, onward) = (cond.opposite(), onward, taken);
        }
        let label = Local(taken.to as u32);
        let counts = Item::Inst(inst!(Mnemonic::Dec, Reg::B));
        if returns(taken) {
            lines.push(line(Item::Inst(inst!(Mnemonic::Ret, Operand::Cond(cond)))));
        } else if cond == Cond::Nz && lines.pop_if(|last| last.item == counts).is_some() {
            lines.push(line(Item::CountDown(label)));
        } else {
            // A JR that is not taken is three T-states quicker.
            let saving = JP_SAVES * taken.weight - 3.0 * onward.weight;
            lines.push(line(Item::Jump(Some(cond), label, prefer(saving))));
        }
    }
    let label = Local(onward.to as u32);
    match lone_return(&pieces[onward.to]) {
        _ if Some(onward.to) == next => {}
        Some(ret) => lines.push(ret),
        None => lines.push(line(Item::Jump(None, label, prefer(JP_SAVES * onward.weight)))),
    }
}
