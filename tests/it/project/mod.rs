//! `usrc.toml`, `usrc new` and `--watch`.

mod manifest;
mod watching;
