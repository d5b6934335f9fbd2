//! Pure functions from a description to taps, and the loaded audio that they draw on. They
//! allocate, so they run on the kernel thread, in the editor and in the command line.

mod adsr;
mod filter;
mod library;
mod matched;
mod onset;
mod resample;
mod response;
mod shaping;
mod smoothing;
#[cfg(test)]
mod tests;

pub(crate) use adsr::{Adsr, Curve, EnvelopeRecipe, StageCurves, classic_taps};
pub(crate) use filter::FilterRecipe;
pub(crate) use library::TEMPLATE_SLOTS;
pub use library::{Clip, Clips, Library};
pub(crate) use matched::{
    ATTACK_AHEAD_CELLS, ATTACK_SPAN_CELLS, Bank, Lenses, Likeness, MatchRecipe, Template, Whitener,
    cell_energy, is_attack, template, trimmed_to_template,
};
pub(crate) use resample::resample;
pub(crate) use response::Response;
pub(crate) use smoothing::Smoothing;
