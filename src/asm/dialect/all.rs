//! The list of dialects.

use super::rules::Rules;
use super::{asm80, pasmo, sjasmplus, usource};
use crate::asm::options::Dialect;

/// In the order of [`Dialect`].
static ALL: [&Rules; 4] = [&usource::RULES, &pasmo::RULES, &sjasmplus::RULES, &asm80::RULES];

impl Dialect {
    pub(in crate::asm) fn rules(self) -> &'static Rules {
        ALL[self as usize]
    }
}

impl Rules {
    /// Advice that names the other dialects of which `accepts` is true, if there are any.
    pub fn elsewhere(&self, what: &str, accepts: impl Fn(&Self) -> bool) -> Option<String> {
        let others = ALL.iter().filter(|rules| rules.name != self.name && accepts(rules));
        let names: Vec<&str> = others.map(|rules| rules.name).collect();
        let flags: Vec<String> = names.iter().map(|name| format!("`--dialect {name}`")).collect();
        let (owners, flags) = (names.join(" and "), flags.join(" or "));
        (!names.is_empty()).then(|| format!("{what} belongs to {owners}: try {flags}"))
    }
}
