//! A small CLAP host.
