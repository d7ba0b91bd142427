//! Dependency files for make, as gcc's `-MD -MP` writes them.

use std::path::{Path, PathBuf};

use super::failure::Failure;

/// One rule for all `targets`, then an empty rule for each file but the `named` inputs, so that
/// make carries on when an included file is deleted.
pub fn depfile(
    targets: &[&Path],
    dependencies: &[&Path],
    named: &[&Path],
) -> Result<String, Failure> {
    let targets: Vec<String> = targets.iter().map(|path| escape(path)).collect::<Result<_, _>>()?;
    let mut rule = format!("{}:", targets.join(" "));
    let mut empty_rules = String::new();
    for path in dependencies {
        let name = escape(path)?;
        rule.push_str(&format!(" {name}"));
        if !named.contains(path) {
            empty_rules.push_str(&format!("\n{}:\n", name.replace('%', "\\%")));
        }
    }
    Ok(format!("{rule}\n{empty_rules}"))
}

fn escape(path: &Path) -> Result<String, Failure> {
    let refuse = || {
        Failure::usage(format!("make has no way to name the file {path:?} in a dependency file"))
    };
    let mut escaped = String::new();
    for c in path.to_str().ok_or_else(refuse)?.chars() {
        match c {
            '$' => escaped.push_str("$$"),
            '=' => escaped.push_str("$(strip =)"),
            ' ' | '#' | ':' | '*' | '?' | '[' => {
                // Backslashes before an escaped character must be escaped themselves.
                let backslashes = escaped.len() - escaped.trim_end_matches('\\').len();
                escaped.extend(std::iter::repeat_n('\\', backslashes + 1));
                escaped.push(c);
            }
            ';' | '|' => return Err(refuse()),
            _ if c.is_control() => return Err(refuse()),
            _ => escaped.push(c),
        }
    }
    Ok(escaped)
}

/// `path` as it is named in `folder`, which is at or below the working folder.
pub fn seen_from(folder: &Path, path: &Path) -> PathBuf {
    let up = || folder.components().map(|_| "..").collect::<PathBuf>().join(path);
    path.strip_prefix(folder).map_or_else(|_| up(), PathBuf::from)
}
