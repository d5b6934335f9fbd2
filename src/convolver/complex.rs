//! Eight complex numbers at a time, with real and imaginary parts apart.

use super::vector::{Lanes, Vector};
use std::ops::{Add, Sub};

/// Eight complex numbers in memory: one cache line.
#[derive(Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C, align(64))]
pub(super) struct Bins {
    pub re: Lanes,
    pub im: Lanes,
}

/// Eight complex numbers in registers.
#[derive(Clone, Copy)]
pub(super) struct Complex<V> {
    pub re: V,
    pub im: V,
}

impl<V: Vector> Complex<V> {
    #[inline(always)]
    pub fn splat([re, im]: [f32; 2]) -> Self {
        Self { re: V::splat(re), im: V::splat(im) }
    }

    #[inline(always)]
    pub fn load(bins: &Bins) -> Self {
        Self { re: V::load(&bins.re), im: V::load(&bins.im) }
    }

    #[inline(always)]
    pub fn load_all<const N: usize>(bins: &[Bins; N]) -> [Self; N] {
        let mut all = [Self::splat([0.0; 2]); N];
        for index in 0..N {
            all[index] = Self::load(&bins[index]);
        }
        all
    }

    #[inline(always)]
    pub fn store(self, bins: &mut Bins) {
        self.re.store(&mut bins.re);
        self.im.store(&mut bins.im);
    }

    #[inline(always)]
    pub fn store_all<const N: usize>(all: [Self; N], bins: &mut [Bins; N]) {
        for index in 0..N {
            all[index].store(&mut bins[index]);
        }
    }

    #[inline(always)]
    pub fn times_conjugate(self, other: Self) -> Self {
        Self {
            re: (self.re * other.re).add_product(self.im, other.im),
            im: (self.im * other.re).sub_product(self.re, other.im),
        }
    }

    /// `self + a × b`
    #[inline(always)]
    pub fn add_product(self, a: Self, b: Self) -> Self {
        Self {
            re: self.re.add_product(a.re, b.re).sub_product(a.im, b.im),
            im: self.im.add_product(a.re, b.im).add_product(a.im, b.re),
        }
    }

    /// `self + i × a × b`
    #[inline(always)]
    pub fn add_turned_product(self, a: Self, b: Self) -> Self {
        Self {
            re: self.re.sub_product(a.re, b.im).sub_product(a.im, b.re),
            im: self.im.add_product(a.re, b.re).sub_product(a.im, b.im),
        }
    }

    #[inline(always)]
    pub fn trade_halves(self, other: Self) -> (Self, Self) {
        let (re, im) = (self.re.trade_halves(other.re), self.im.trade_halves(other.im));
        (Self { re: re.0, im: im.0 }, Self { re: re.1, im: im.1 })
    }

    #[inline(always)]
    pub fn transpose_halves([a, b, c, d]: [Self; 4]) -> [Self; 4] {
        let re = V::transpose_halves([a.re, b.re, c.re, d.re]);
        let im = V::transpose_halves([a.im, b.im, c.im, d.im]);
        let mut rows = [a; 4];
        for row in 0..4 {
            rows[row] = Self { re: re[row], im: im[row] };
        }
        rows
    }
}

impl<V: Vector> Add for Complex<V> {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { re: self.re + other.re, im: self.im + other.im }
    }
}

impl<V: Vector> Sub for Complex<V> {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self { re: self.re - other.re, im: self.im - other.im }
    }
}
