//! A small CLAP host, on clack, that plays audio through the built plugin.

mod bundle;
mod plugin;
pub mod process_stats;
mod stream;

pub use bundle::Bundle;
pub use plugin::{ParamInfo, Plugin};
pub use stream::{Midi, Stereo};
