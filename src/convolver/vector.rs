//! Eight-lane arithmetic, with the instruction set chosen at run time.
//!
//! The convolver is written once, generic over [`Vector`]. Everything between [`Isa::run`] and the
//! arithmetic is `#[inline(always)]`, so that it is compiled again inside the AVX2 entry point.
#![allow(unsafe_code)]

use std::ops::{Add, Mul, Sub};

pub(super) const LANES: usize = 8;
pub(super) type Lanes = [f32; LANES];

pub(super) trait Vector:
    Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self>
{
    fn splat(value: f32) -> Self;
    fn load(lanes: &Lanes) -> Self;
    fn store(self, lanes: &mut Lanes);
    /// `self + a × b`
    fn add_product(self, a: Self, b: Self) -> Self;
    /// `self − a × b`
    fn sub_product(self, a: Self, b: Self) -> Self;
    /// `2 × self − other`
    #[inline(always)]
    fn twice_less(self, other: Self) -> Self {
        self + self - other
    }
    /// The low halves of both, and the high halves of both.
    fn trade_halves(self, other: Self) -> (Self, Self);
    /// Transposes the left and the right 4 × 4 square of four rows, each in its place.
    fn transpose_halves(rows: [Self; 4]) -> [Self; 4];
}

/// Asks for `items` to be brought into the cache.
#[inline(always)]
pub(crate) fn prefetch<T>(items: &[T]) {
    #[cfg(target_arch = "x86_64")]
    for line in items.chunks(64 / size_of::<T>()) {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        // SAFETY: every x86-64 CPU has it, and it neither reads a value nor faults.
        unsafe { _mm_prefetch::<_MM_HINT_T0>(line.as_ptr().cast()) };
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = items;
}

/// Work that can run on any [`Vector`].
pub(super) trait Task {
    fn run<V: Vector>(self);
}

/// An instruction set that this CPU is known to have.
#[derive(Clone, Copy, Debug)]
pub(super) struct Isa {
    #[cfg(target_arch = "x86_64")]
    avx2: bool,
}

impl Isa {
    #[cfg(test)]
    pub const PORTABLE: Self = Self {
        #[cfg(target_arch = "x86_64")]
        avx2: false,
    };

    pub fn best() -> Self {
        Self {
            #[cfg(target_arch = "x86_64")]
            avx2: is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma"),
        }
    }

    #[inline]
    pub fn run(self, task: impl Task) {
        #[cfg(target_arch = "x86_64")]
        if self.avx2 {
            // SAFETY: `avx2` is set only by `best`, which found AVX2 and FMA on this CPU.
            return unsafe { avx2::run(task) };
        }
        run_portable(task);
    }
}

#[inline(never)]
fn run_portable(task: impl Task) {
    task.run::<Portable>();
}

/// Plain arrays, which the compiler turns into NEON or SSE2.
#[derive(Clone, Copy)]
struct Portable(Lanes);

macro_rules! portable_operator {
    ($trait:ident, $method:ident) => {
        impl $trait for Portable {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(std::array::from_fn(|lane| self.0[lane].$method(other.0[lane])))
            }
        }
    };
}
portable_operator!(Add, add);
portable_operator!(Sub, sub);
portable_operator!(Mul, mul);

/// `sum + a × b`, fused where that is one instruction rather than a library call.
#[inline(always)]
fn multiply_add(sum: f32, a: f32, b: f32) -> f32 {
    if cfg!(target_arch = "aarch64") { a.mul_add(b, sum) } else { sum + a * b }
}

impl Vector for Portable {
    #[inline(always)]
    fn splat(value: f32) -> Self {
        Self([value; LANES])
    }
    #[inline(always)]
    fn load(lanes: &Lanes) -> Self {
        Self(*lanes)
    }
    #[inline(always)]
    fn store(self, lanes: &mut Lanes) {
        *lanes = self.0;
    }
    #[inline(always)]
    fn add_product(self, a: Self, b: Self) -> Self {
        Self(std::array::from_fn(|lane| multiply_add(self.0[lane], a.0[lane], b.0[lane])))
    }
    #[inline(always)]
    fn sub_product(self, a: Self, b: Self) -> Self {
        Self(std::array::from_fn(|lane| multiply_add(self.0[lane], -a.0[lane], b.0[lane])))
    }
    #[inline(always)]
    fn trade_halves(self, other: Self) -> (Self, Self) {
        let both = [self, other];
        let half =
            |start: usize| Self(std::array::from_fn(|lane| both[lane / 4].0[start + lane % 4]));
        (half(0), half(4))
    }
    #[inline(always)]
    fn transpose_halves(rows: [Self; 4]) -> [Self; 4] {
        std::array::from_fn(|row| {
            Self(std::array::from_fn(|lane| rows[lane % 4].0[lane / 4 * 4 + row]))
        })
    }
}

#[cfg(target_arch = "x86_64")]
mod avx2 {
    use super::{Add, Lanes, Mul, Sub, Task, Vector};
    use std::arch::x86_64::*;

    /// Private to this module, so its methods are reachable only through [`run`].
    #[derive(Clone, Copy)]
    struct Avx2(__m256);

    #[target_feature(enable = "avx2,fma")]
    pub fn run(task: impl Task) {
        task.run::<Avx2>();
    }

    macro_rules! operator {
        ($trait:ident, $method:ident, $intrinsic:ident) => {
            impl $trait for Avx2 {
                type Output = Self;
                #[inline(always)]
                fn $method(self, other: Self) -> Self {
                    // SAFETY: reached only through `run`, so the CPU has AVX2.
                    Self(unsafe { $intrinsic(self.0, other.0) })
                }
            }
        };
    }
    operator!(Add, add, _mm256_add_ps);
    operator!(Sub, sub, _mm256_sub_ps);
    operator!(Mul, mul, _mm256_mul_ps);

    impl Vector for Avx2 {
        #[inline(always)]
        fn splat(value: f32) -> Self {
            // SAFETY: reached only through `run`, so the CPU has AVX2.
            Self(unsafe { _mm256_set1_ps(value) })
        }
        #[inline(always)]
        fn load(lanes: &Lanes) -> Self {
            // SAFETY: the CPU has AVX2, and the reference covers the eight floats that are read.
            Self(unsafe { _mm256_loadu_ps(lanes.as_ptr()) })
        }
        #[inline(always)]
        fn store(self, lanes: &mut Lanes) {
            // SAFETY: the CPU has AVX2, and the reference covers the eight floats that are written.
            unsafe { _mm256_storeu_ps(lanes.as_mut_ptr(), self.0) }
        }
        #[inline(always)]
        fn add_product(self, a: Self, b: Self) -> Self {
            // SAFETY: reached only through `run`, so the CPU has FMA.
            Self(unsafe { _mm256_fmadd_ps(a.0, b.0, self.0) })
        }
        #[inline(always)]
        fn sub_product(self, a: Self, b: Self) -> Self {
            // SAFETY: reached only through `run`, so the CPU has FMA.
            Self(unsafe { _mm256_fnmadd_ps(a.0, b.0, self.0) })
        }
        #[inline(always)]
        fn twice_less(self, other: Self) -> Self {
            // SAFETY: reached only through `run`, so the CPU has FMA.
            Self(unsafe { _mm256_fmsub_ps(self.0, _mm256_set1_ps(2.0), other.0) })
        }
        #[inline(always)]
        fn trade_halves(self, other: Self) -> (Self, Self) {
            // SAFETY: reached only through `run`, so the CPU has AVX2.
            unsafe {
                (
                    Self(_mm256_permute2f128_ps::<0x20>(self.0, other.0)),
                    Self(_mm256_permute2f128_ps::<0x31>(self.0, other.0)),
                )
            }
        }
        #[inline(always)]
        fn transpose_halves([a, b, c, d]: [Self; 4]) -> [Self; 4] {
            // SAFETY: reached only through `run`, so the CPU has AVX2.
            unsafe {
                let (ab_low, ab_high) =
                    (_mm256_unpacklo_ps(a.0, b.0), _mm256_unpackhi_ps(a.0, b.0));
                let (cd_low, cd_high) =
                    (_mm256_unpacklo_ps(c.0, d.0), _mm256_unpackhi_ps(c.0, d.0));
                [
                    Self(_mm256_shuffle_ps::<0x44>(ab_low, cd_low)),
                    Self(_mm256_shuffle_ps::<0xEE>(ab_low, cd_low)),
                    Self(_mm256_shuffle_ps::<0x44>(ab_high, cd_high)),
                    Self(_mm256_shuffle_ps::<0xEE>(ab_high, cd_high)),
                ]
            }
        }
    }
}
