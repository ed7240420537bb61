//! `sci serve`: its routes and guards over loopback, and its page in a browser. The static site.

mod browser;
#[path = "../common/mod.rs"]
mod common;
mod page;
mod routes;
mod server;
mod site;
