//! `usrc play`, key files and video.

mod browser;
mod files;
mod projects;
mod replaying;
mod server;
mod tab;
