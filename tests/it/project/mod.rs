//! `usrc.toml`, `usrc new` and `--watch`.

mod manifest;
mod templates;
mod watching;
