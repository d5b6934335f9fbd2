//! The textbook operations, by their definitions, on any kind of number.
//!
//! These allocate, and all but [`decimal_product`] take time in proportion to the product of the
//! lengths. For audio, use a [`Convolver`](crate::Convolver).

mod convolution;
mod decimal;
#[cfg(test)]
mod tests;

pub use convolution::{acyclic, cyclic, flip, shift};
pub use decimal::decimal_product;
pub use rustfft::num_complex::Complex;
