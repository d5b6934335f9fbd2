//! The textbook operations, by their definitions, on any kind of number.
//!
//! These allocate and take time in proportion to the product of the lengths. For audio, use a
//! [`Convolver`](crate::Convolver).

mod convolution;
#[cfg(test)]
mod tests;

pub use convolution::{acyclic, cyclic, flip, shift};
pub use rustfft::num_complex::Complex;
