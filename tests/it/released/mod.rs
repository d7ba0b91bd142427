//! The two promises: what was written against the first release keeps working, and what was stored
//! with it opens whole. The files are in `fixtures/released`.

mod blocks;
mod command_line;
mod dictionaries;
mod maps;
mod objects;
mod reports;
mod screens;
mod stored;
