//! EXPECT, PRESS and WAIT: what is done when the program reaches an address.

use crate::asm::dialect::CheckKind;
use crate::asm::errors::{Fallible, bad_expression};
use crate::asm::expr::{Expr, Syntax};
use crate::asm::layout::{AreaId, Layout};
use crate::asm::report::Site;
use crate::asm::text::{Operands, split_commas};
use crate::asm::values::{Calculator, Resolver};
use crate::image::{Check, CheckAction, Probe};
use crate::machine::KeyScript;
use crate::source::Span;

#[derive(Default)]
pub struct Checks {
    all: Vec<(AreaId, Check)>,
    /// The checks whose expressions wait for the end of the pass.
    expectations: Vec<(usize, Expr, Site)>,
}

impl Checks {
    /// `test` is the number of the test that it is in.
    pub fn add(
        &mut self,
        kind: CheckKind,
        operands: Operands<'_>,
        test: Option<usize>,
        site: Site,
        calculator: &mut Calculator<'_, '_>,
        layout: &Layout,
    ) -> Fallible {
        let check = |action, span| {
            let (at, expansion) = (layout.location(), site.expansion);
            (layout.area(), Check { at, action, span, expansion, test, labels_after: Vec::new() })
        };
        let whole = operands.whole();
        match kind {
            CheckKind::Expect => {
                operands.some()?;
                for tokens in split_commas(operands.tokens) {
                    let expr =
                        calculator.parse_as(Syntax::Expectation, operands.statement, tokens)?;
                    calculator.arena().keep();
                    self.expectations.push((self.all.len(), expr, site));
                    let span =
                        if tokens.len() == operands.tokens.len() { whole } else { expr.span };
                    self.all.push(check(CheckAction::Expect(Probe::Number(0)), span));
                }
            }
            CheckKind::Press => {
                let script = operands.only_string()?;
                script
                    .parse::<KeyScript>()
                    .map_err(|problem| bad_expression(whole, problem.to_string()))?;
                self.all.push(check(CheckAction::Press(script), whole));
            }
            CheckKind::Wait => {
                let ([frames], what) = (operands.split(1)?, "a number of frames");
                let frames =
                    calculator.integer_now(operands, frames, 0..=i32::MAX.into(), what, layout)?;
                self.all.push(check(CheckAction::Wait(frames.unwrap_or(0) as u32), whole));
            }
        }
        Ok(())
    }

    /// A jump to a label that follows a check at the same address must not make the check.
    #[inline]
    pub fn note_label(&mut self, label: Span, layout: &Layout) {
        const MOST_TOGETHER: usize = 256;
        let latest = self.all.iter_mut().rev().take(MOST_TOGETHER);
        for (_, check) in latest.take_while(|(_, check)| check.at == layout.location()) {
            if check.labels_after.len() < MOST_TOGETHER {
                check.labels_after.push(label);
            }
        }
    }

    /// Gives each EXPECT its probe, now that every name is known.
    pub fn resolve(&mut self, resolver: &mut Resolver<'_, '_>, layout: &Layout) {
        for (index, expr, site) in std::mem::take(&mut self.expectations) {
            if let Some(probe) = resolver.claim(expr, site, layout) {
                self.all[index].1.action = CheckAction::Expect(probe);
            }
        }
    }

    /// Without those of dropped sections.
    pub fn into_vec(self, layout: &Layout) -> Vec<Check> {
        let kept = self.all.into_iter().filter(|&(area, _)| !layout.is_dropped(area));
        kept.map(|(_, check)| check).collect()
    }
}
