//! Respells a generated program in µSource, whose words are compiled one by one into a dictionary.

/// What µSource has nothing like.
#[rustfmt::skip]
pub const LACKS: &[&str] = &[
    "lshift", "rshift", "roll", "um*", "m*", "um/mod", "sm/rem", "d+", "d-", "fill", "cmove",
    "cmove>", "?do", "exit", "execute",
];

pub fn respell(source: &str) -> String {
    let mut text = String::new();
    for line in source.lines() {
        let name = line.split(' ').filter(|token| !token.is_empty()).nth(1).unwrap_or("");
        for token in line.split_whitespace() {
            text += &match (token, token.parse::<i32>()) {
                ("recurse", _) => name.to_uppercase(),
                (_, Ok(number)) => (number as u16).to_string(),
                _ => word(token).to_uppercase(),
            };
            text += " ";
        }
        text += "\n";
    }
    text + "GO\n"
}

fn word(token: &str) -> &str {
    match token {
        ":" => "%",
        "main" => "go",
        "nip" => "swap drop",
        "tuck" => "swap over",
        "2dup" => "over over",
        "2swap" => "rot >r rot r>",
        "2over" => "4 pick 4 pick",
        "pick" => "1+ pick",
        "r@" => "i",
        "negate" => "neg",
        "invert" => "65535 xor",
        "0=" => "not neg",
        "0<" => "0< neg",
        "0>" => "0 > neg",
        "=" => "= neg",
        "<" => "< neg",
        ">" => "> neg",
        "<>" => "<> not 1-",
        "u<" => "32768 xor swap 32768 xor > neg",
        "u>" => "32768 xor swap 32768 xor < neg",
        "/mod" => "over over mod rot rot /",
        "u/mod" => "/mod",
        "u." => "u. sp",
        _ => token,
    }
}
