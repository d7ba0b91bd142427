//! Lets a listing use the labels of the modules that are built with it.
//!
//! Each becomes a number in the program's text, since CLEAR or RUN would remove a variable.

use std::ops::Range;

use super::effects::{Name, effects_of};
use super::program::Program;
use crate::basic::{Keyword, Line, Listing, Token, Variable};
use crate::image::{Image, SymbolKind};
use crate::source::Sources;

/// Replaces each name in `listing` that is a label of `modules`, unless the program has a variable
/// or a label of its own that is called so. Gives the labels that it could have used.
pub fn take_in_labels(listing: &mut Listing, modules: &Image, sources: &Sources) -> Vec<String> {
    if modules.symbols.is_empty() {
        return Vec::new();
    }
    let own = own_names(listing, sources);
    let value_of = |name: &str| {
        let symbol = modules.symbol(name).filter(|symbol| symbol.kind != SymbolKind::Local)?;
        (!own.contains(&Name::Number(name.to_ascii_lowercase()))).then(|| symbol.address().0)
    };
    for line in listing.lines.iter_mut().map(|listed| &mut listed.line) {
        for (place, name) in operand_names(line).into_iter().rev() {
            if let Some(value) = value_of(&name) {
                line.body.splice(place, Line::new(0).integer(value).body);
            }
        }
    }
    let names = modules.symbols.iter().map(|symbol| symbol.name.clone());
    names.filter(|name| value_of(name).is_some()).collect()
}

fn own_names(listing: &Listing, sources: &Sources) -> Vec<Name> {
    let program = Program::as_it_stands(listing);
    let written = effects_of(&program, sources).into_iter().flat_map(|effects| effects.writes);
    let saved = Variable::read_all(&program.variables);
    let statements = program.assembly.iter().flat_map(|line| sources.text(line.text).split('!'));
    let labels = statements.filter_map(|statement| statement.split([' ', '\t', ':']).next());
    let labels = labels.map(|label| Name::Number(label.to_ascii_lowercase()));
    written.chain(saved.iter().map(Name::of)).chain(labels).collect()
}

/// The names in `line` that stand for a number, each with its place.
fn operand_names(line: &Line) -> Vec<(Range<usize>, String)> {
    use Keyword::{Code, DefFn, Len, Rem, Val};
    let is_seen = |token: &Token<'_>| !matches!(token, Token::Control(_) | Token::Character(b' '));
    let tokens = line.tokens().filter(|(_, token)| is_seen(token));
    let tokens: Vec<_> = tokens.take_while(|(_, token)| *token != Token::Keyword(Rem)).collect();
    let letter = |(_, token): &(_, Token<'_>)| match *token {
        Token::Character(code) if code.is_ascii_alphanumeric() || b"_.".contains(&code) => {
            Some(char::from(code))
        }
        _ => None,
    };
    let (mut names, mut parameters, mut is_in_heading) = (Vec::new(), Vec::new(), false);
    let mut before = None;
    let mut runs = tokens.chunk_by(|one, next| letter(one).and(letter(next)).is_some()).peekable();
    while let Some(run) = runs.next() {
        let after = runs.peek().map(|next| next[0].1);
        let is_operand = !matches!(before, Some(Token::Quoted(_) | Token::Character(b'$' | b')')));
        before = Some(run[0].1);
        let mut name: String = run.iter().filter_map(letter).collect();
        match run[0].1 {
            Token::Keyword(DefFn) => is_in_heading = true,
            Token::Character(b'=') => is_in_heading = false,
            Token::Character(b':') => parameters.clear(),
            // These take a string, so `code+3` can only be a label's.
            Token::Keyword(keyword @ (Code | Len | Val))
                if is_operand && matches!(after, Some(Token::Character(b'+' | b'-'))) =>
            {
                name = keyword.text().to_ascii_lowercase();
            }
            _ => {}
        }
        if is_in_heading {
            parameters.push(name.to_ascii_lowercase());
        } else if name.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_')
            && !matches!(after, Some(Token::Character(b'$' | b'(')))
            && !parameters.contains(&name.to_ascii_lowercase())
        {
            names.push((run[0].0.start..run[run.len() - 1].0.end, name));
        }
    }
    names
}
