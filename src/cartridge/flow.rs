//! Which statements can follow which, judged from the program's text. It errs on the side of
//! "can": a computed GO TO may go to any line.

use rustc_hash::FxHashMap;

use super::program::{Program, StatementId};
use super::statement::Statement;
use crate::basic::{Keyword, Token};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Edge {
    /// Within one routine. A GO SUB steps to the statement after it too.
    Step,
    Call,
    Return,
    /// Back to the beginning, after which all goes as it did the first time.
    Restart,
    /// Past a loop that does not run, or back to a FOR other than the last one before the NEXT.
    Unusual,
}

/// For each statement, whether it is among them.
pub(super) type Statements = Vec<bool>;

type Edges = Vec<Vec<(StatementId, Edge)>>;

/// Besides the statements, its nodes are the program's end and "any line".
#[derive(Debug)]
pub(super) struct Flow {
    forward: Edges,
    backward: Edges,
}

impl Flow {
    pub fn of(program: &Program) -> Self {
        let count = program.statements.len();
        let mut flow =
            Self { forward: vec![Vec::new(); count + 2], backward: vec![Vec::new(); count + 2] };
        let mut callers: FxHashMap<StatementId, Vec<StatementId>> = FxHashMap::default();
        let (any_line, opening) = (count + 1, opening(program));
        for (id, statement) in program.statements.iter().enumerate() {
            let target = || statement.argument().map_or(any_line, |line| program.start_of(line));
            let jump = |to| {
                (to, if to <= id && opening.contains(&to) { Edge::Restart } else { Edge::Step })
            };
            let next = (id + 1, Edge::Step);
            let edges = match statement.command() {
                Some(Keyword::Stop | Keyword::New | Keyword::Return) => vec![],
                Some(Keyword::Run) if statement.tokens().count() == 1 => vec![jump(0)],
                Some(Keyword::GoTo | Keyword::Run | Keyword::Continue) => vec![jump(target())],
                Some(Keyword::GoSub) => {
                    callers.entry(target()).or_default().push(id);
                    vec![(target(), Edge::Call), next]
                }
                Some(Keyword::If) => vec![next, (program.rest_of_line(id).end, Edge::Step)],
                Some(Keyword::Next) => {
                    let any = of_same_loop(program, id, Keyword::For);
                    let usual = loop_starts(program, id).map(|to| (to, Edge::Step));
                    usual.chain([next]).chain(any.map(|start| (start + 1, Edge::Unusual))).collect()
                }
                Some(Keyword::For) => {
                    let end = of_same_loop(program, id, Keyword::Next).find(|&end| end > id);
                    [next].into_iter().chain(end.map(|end| (end + 1, Edge::Unusual))).collect()
                }
                _ => vec![next],
            };
            edges.into_iter().for_each(|(to, edge)| flow.join(id, to, edge));
            if statement.starts_line {
                flow.join(any_line, id, Edge::Step);
            }
        }
        let is_return =
            |id: &StatementId| program.statements[*id].command() == Some(Keyword::Return);
        let returns: Vec<_> = (0..count).filter(is_return).collect();
        for (routine, callers) in callers {
            let body = spread(&flow.forward, [routine], &[Edge::Step, Edge::Unusual]);
            for &end in returns.iter().filter(|&&end| body[end]) {
                callers.iter().for_each(|caller| flow.join(end, caller + 1, Edge::Return));
            }
        }
        flow
    }

    fn join(&mut self, from: StatementId, to: StatementId, edge: Edge) {
        self.forward[from].push((to, edge));
        self.backward[to].push((from, edge));
    }

    /// Where control can go straight from `id`.
    pub fn successors(&self, id: StatementId) -> impl Iterator<Item = StatementId> {
        self.forward[id].iter().filter(|(_, edge)| *edge != Edge::Unusual).map(|&(to, _)| to)
    }

    /// A way to ask which of `stops` control can come to first.
    pub fn stopping_at(&self, stops: impl IntoIterator<Item = StatementId>) -> Stops<'_> {
        let mut is_stop = vec![false; self.forward.len()];
        stops.into_iter().for_each(|id| is_stop[id] = true);
        let onward = [Edge::Step, Edge::Call, Edge::Restart, Edge::Unusual];
        Stops {
            flow: self,
            leads_to_one: spread(&self.backward, members(&is_stop), &onward),
            is_stop,
        }
    }

    /// Whether any way at all leads from `start` to `id`.
    pub fn can_reach(&self, start: StatementId, id: StatementId) -> bool {
        let all = [Edge::Step, Edge::Call, Edge::Return, Edge::Restart, Edge::Unusual];
        spread(&self.forward, [start], &all)[id]
    }

    /// These statements, and all that can run before one of them.
    pub fn leading_to(&self, ends: &[StatementId]) -> Statements {
        let callers = spread(&self.backward, ends.iter().copied(), &[Edge::Step, Edge::Call]);
        spread(&self.backward, members(&callers), &[Edge::Step, Edge::Return])
    }

    /// All that can run after `id`, short of starting again.
    pub fn following(&self, id: StatementId) -> Statements {
        let first = |kind| {
            self.forward[id]
                .iter()
                .filter(|(_, edge)| !matches!(edge, Edge::Restart | Edge::Unusual))
                .filter(move |(_, edge)| (*edge == Edge::Call) == kind)
                .map(|&(to, _)| to)
        };
        // A routine entered on the way returns to its own caller, and to no other.
        let outwards = spread(&self.forward, first(false), &[Edge::Step, Edge::Return]);
        spread(&self.forward, members(&outwards).chain(first(true)), &[Edge::Step, Edge::Call])
    }

    /// Whether `id` can run more than once, by starting again or otherwise.
    pub fn can_repeat(&self, id: StatementId) -> bool {
        let following = self.following(id);
        let restarts =
            |from: StatementId| self.forward[from].iter().any(|&(_, edge)| edge == Edge::Restart);
        following[id] || members(&following).any(restarts)
    }

    /// The statements that can be reached from `start`, in the order of a likely run.
    pub fn likely_order(&self, start: StatementId) -> Vec<StatementId> {
        let (mut order, mut seen, mut pending) =
            (Vec::new(), vec![false; self.forward.len()], vec![start]);
        while let Some(id) = pending.pop() {
            if !std::mem::replace(&mut seen[id], true) {
                order.push(id);
                let is_likely = |edge| !matches!(edge, Edge::Return | Edge::Unusual);
                let onward = self.forward[id].iter().filter(|&&(_, edge)| is_likely(edge));
                pending.extend(onward.rev().map(|&(to, _)| to));
            }
        }
        order
    }
}

/// Some statements of a [`Flow`], at which a search of it stops.
pub(super) struct Stops<'a> {
    flow: &'a Flow,
    is_stop: Statements,
    leads_to_one: Statements,
}

impl Stops<'_> {
    /// Those that can be the first to run from `start` on.
    pub fn from(&self, start: StatementId) -> Vec<StatementId> {
        self.search(vec![start])
    }

    /// Those that can be the first to run after `id`.
    pub fn after(&self, id: StatementId) -> Vec<StatementId> {
        self.search(self.onward(id).collect())
    }

    fn search(&self, mut pending: Vec<StatementId>) -> Vec<StatementId> {
        let (mut seen, mut found) = (vec![false; self.is_stop.len()], Vec::new());
        while let Some(id) = pending.pop() {
            match std::mem::replace(&mut seen[id], true) {
                true => {}
                false if self.is_stop[id] => found.push(id),
                false => pending.extend(self.onward(id)),
            }
        }
        found
    }

    /// A routine is entered only if it may have a stop, since it is left to all of its callers.
    fn onward(&self, id: StatementId) -> impl Iterator<Item = StatementId> {
        let edges = &self.flow.forward[id];
        let enters = edges.iter().any(|&(to, edge)| edge == Edge::Call && self.leads_to_one[to]);
        edges.iter().filter(move |(_, edge)| (*edge == Edge::Call) == enters).map(|&(to, _)| to)
    }
}

pub(super) fn members(statements: &Statements) -> impl Iterator<Item = StatementId> {
    (0..statements.len()).filter(|&id| statements[id])
}

/// `starts`, and all that they lead to by edges of these kinds.
fn spread(
    edges: &Edges,
    starts: impl IntoIterator<Item = StatementId>,
    kinds: &[Edge],
) -> Statements {
    let (mut reached, mut pending) = (vec![false; edges.len()], Vec::from_iter(starts));
    while let Some(id) = pending.pop() {
        if !std::mem::replace(&mut reached[id], true) {
            pending.extend(
                edges[id].iter().filter(|(_, edge)| kinds.contains(edge)).map(|&(to, _)| to),
            );
        }
    }
    reached
}

/// The first statements, up to one that may set a variable or jump. There are none if the
/// program was saved with variables, since it need not set those again.
fn opening(program: &Program) -> std::ops::Range<StatementId> {
    use Keyword::{Border, Clear, Cls, Ink, Paper, Print};
    let sets_nothing = |statement: &&Statement| {
        statement.is_remark()
            || matches!(statement.command(), Some(Border | Clear | Cls | Ink | Paper | Print))
    };
    let first = program.first();
    let count = program.statements[first..].iter().take_while(sets_nothing).count() + 1;
    first..first + if program.variables.is_empty() { count } else { 0 }
}

/// Where the NEXT at `id` may go back to: after the last FOR of its letter, or failing that, any.
fn loop_starts(program: &Program, id: StatementId) -> impl Iterator<Item = StatementId> {
    let starts = || of_same_loop(program, id, Keyword::For);
    let nearest = starts().take_while(|&start| start < id).last();
    starts().filter(move |&start| nearest.is_none_or(|it| it == start)).map(|start| start + 1)
}

/// The statements with this `command` and the letter of the FOR or NEXT at `id`.
fn of_same_loop(
    program: &Program,
    id: StatementId,
    command: Keyword,
) -> impl Iterator<Item = StatementId> {
    let letter = |id: StatementId| match program.statements[id].tokens().nth(1) {
        Some(Token::Character(letter)) => Some(letter.to_ascii_lowercase()),
        _ => None,
    };
    (0..program.statements.len()).filter(move |&other| {
        program.statements[other].command() == Some(command) && letter(other) == letter(id)
    })
}
