//! The page's files, which are in the binary.

const HTML: &str = "text/html; charset=utf-8";
const STYLE: &str = "text/css; charset=utf-8";
const SCRIPT: &str = "text/javascript; charset=utf-8";

macro_rules! embedded {
    ($($name:literal: $kind:expr,)*) => {
        [$(($name, $kind, include_str!(concat!("../../../web/page/", $name)))),*]
    };
}

/// The media type and the text of the file that `name` is.
pub fn find(name: &str) -> Option<(&'static str, &'static str)> {
    let name = if name.is_empty() { "index.html" } else { name };
    let all = embedded![
        "index.html": HTML,
        "icon.svg": "image/svg+xml",
        "style.css": STYLE,
        "dom.js": SCRIPT,
        "input.js": SCRIPT,
        "keyboard.js": SCRIPT,
        "layout.js": SCRIPT,
        "link.js": SCRIPT,
        "main.js": SCRIPT,
        "meter.js": SCRIPT,
        "panel.js": SCRIPT,
        "screen.js": SCRIPT,
        "sound.js": SCRIPT,
        "speaker.js": SCRIPT,
        "stream.js": SCRIPT,
        "terminal.js": SCRIPT,
    ];
    all.into_iter().find(|(own, ..)| *own == name).map(|(_, kind, text)| (kind, text))
}
