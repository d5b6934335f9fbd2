//! A transform made for convolution, which can stop and resume anywhere.
//!
//! It treats P complex numbers as a polynomial modulo z^P + i and splits that modulus down a
//! binary tree: z^2m − w² = (z^m − w)(z^m + w). The P leaves are the spectrum. Multiplying spectra
//! multiplies the polynomials, and since z^P = −i, the part of a real product that would wrap round
//! lands in the imaginary part instead. So, unlike a library FFT, it needs no zero padding, no pass
//! between real and complex forms and no reordering, and a large one divides into small passes.
//!
//! Node 1 is the root and node n has children 2n and 2n + 1. The twiddle w of an odd node is i
//! times its sibling's. Nothing here allocates, except [`Fft::shared`].

use super::complex::{Bins, Complex};
use super::vector::{LANES, Vector};
use std::f64::consts::{FRAC_PI_2, TAU};
use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError, Weak};

/// The points that fit in registers together, and so the smallest size.
pub(super) const LEAF_POINTS: usize = LEAF_SPAN * LANES;
const LEAF_SPAN: usize = 4;

pub(super) const FORWARD: bool = true;
pub(super) const INVERSE: bool = false;

/// A real and an imaginary part.
type Twiddle = [f32; 2];

/// The twiddles of one size. The inverse transform is not scaled: a round trip multiplies by P.
pub(super) struct Fft {
    /// By node, for the nodes of more than one [`Bins`].
    nodes: Vec<Twiddle>,
    /// For each leaf, the twiddles of the three levels within its [`Bins`], lane by lane.
    leaves: Vec<[Bins; 3]>,
}

fn twiddle(node: usize) -> Twiddle {
    let depth = node.ilog2();
    let turns = (node ^ (1 << depth)).reverse_bits().checked_shr(usize::BITS - depth).unwrap_or(0);
    let (sin, cos) = ((TAU * turns as f64 - FRAC_PI_2) / f64::from(2 << depth)).sin_cos();
    [cos as f32, sin as f32]
}

/// How many ways a pass splits a node of so many [`Bins`]: by two once, if that leaves fours.
#[inline(always)]
pub(super) fn radix(span: usize) -> usize {
    if span.ilog2().is_multiple_of(2) { 4 } else { 2 }
}

impl Fft {
    /// The transform of a power of two of points, shared with other convolvers. Locks and allocates.
    pub fn shared(points: usize) -> Arc<Self> {
        static BY_SIZE: Mutex<[Weak<Fft>; 32]> = Mutex::new([const { Weak::new() }; 32]);
        let mut by_size = BY_SIZE.lock().unwrap_or_else(PoisonError::into_inner);
        let slot = &mut by_size[points.ilog2() as usize];
        slot.upgrade().unwrap_or_else(|| {
            let fft = Arc::new(Self::new(points / LANES));
            *slot = Arc::downgrade(&fft);
            fft
        })
    }

    fn new(span: usize) -> Self {
        let mut leaves = vec![[Bins::default(); 3]; span / LEAF_SPAN];
        for (leaf, node) in leaves.iter_mut().zip(span / LEAF_SPAN..) {
            // The nodes that lie in each lane once the halves are traded, and then transposed.
            for (lane, quad) in [0, 2, 1, 3, 4, 6, 5, 7].into_iter().enumerate() {
                let nodes = [4 * node + lane / 4 * 2, 8 * node + quad, 16 * node + 2 * quad];
                for (bins, node) in leaf.iter_mut().zip(nodes) {
                    [bins.re[lane], bins.im[lane]] = twiddle(node);
                }
            }
        }
        Self { nodes: (0..span).map(|node| twiddle(node.max(1))).collect(), leaves }
    }

    /// Splits `node` into its [`radix`] descendants, or joins them, for some `columns` of each.
    #[inline(always)]
    pub fn pass<V: Vector, const SPLIT: bool>(
        &self,
        data: &mut [Bins],
        node: usize,
        columns: Range<usize>,
    ) {
        let w = Complex::<V>::splat(self.nodes[node]);
        let radix = radix(data.len());
        let (low, high) = data.split_at_mut(data.len() / 2);
        if radix == 2 {
            for (a, b) in low[columns.clone()].iter_mut().zip(&mut high[columns]) {
                let mut v = [Complex::load(a), Complex::load(b)];
                butterfly::<V, SPLIT, false>(&mut v, 0, 1, w);
                v[0].store(a);
                v[1].store(b);
            }
            return;
        }
        let w_child = Complex::splat(self.nodes[2 * node]);
        let ((a, b), (c, d)) = (low.split_at_mut(low.len() / 2), high.split_at_mut(high.len() / 2));
        let (a, b) = (&mut a[columns.clone()], &mut b[columns.clone()]);
        let (c, d) = (&mut c[columns.clone()], &mut d[columns]);
        for (((a, b), c), d) in a.iter_mut().zip(b).zip(c).zip(d) {
            let mut v = [Complex::load(a), Complex::load(b), Complex::load(c), Complex::load(d)];
            radix_4::<V, SPLIT>(&mut v, w, w_child);
            v[0].store(a);
            v[1].store(b);
            v[2].store(c);
            v[3].store(d);
        }
    }

    /// Takes `node`, whose coefficients are `data`, all the way down to its part of the spectrum.
    #[inline(always)]
    pub fn forward<V: Vector>(&self, data: &mut [Bins], node: usize) {
        let (mut span, mut first) = (data.len(), node);
        while span > LEAF_SPAN {
            self.level::<V, FORWARD>(data, span, first);
            first *= radix(span);
            span >>= radix(span).ilog2();
        }
        self.across_leaves::<V, FORWARD>(data, first);
        self.within_leaves::<V, FORWARD>(data, first);
    }

    /// Undoes [`Self::forward`].
    #[inline(always)]
    pub fn inverse<V: Vector>(&self, data: &mut [Bins], node: usize) {
        let (mut span, mut first) = (LEAF_SPAN, node * (data.len() / LEAF_SPAN));
        self.within_leaves::<V, INVERSE>(data, first);
        self.across_leaves::<V, INVERSE>(data, first);
        while span < data.len() {
            let levels = if 4 * span <= data.len() { 2 } else { 1 };
            (span, first) = (span << levels, first >> levels);
            self.level::<V, INVERSE>(data, span, first);
        }
    }

    /// One whole pass over each of the neighbouring nodes in `data`.
    #[inline(always)]
    fn level<V: Vector, const SPLIT: bool>(
        &self,
        mut data: &mut [Bins],
        span: usize,
        first: usize,
    ) {
        let mut node = first;
        while let Some((part, rest)) = data.split_at_mut_checked(span) {
            self.pass::<V, SPLIT>(part, node, 0..span >> radix(span).ilog2());
            (data, node) = (rest, node + 1);
        }
    }

    /// The upper three levels of each leaf from node `first` on, which pair whole vectors and then
    /// their halves. All five levels in one loop would be a longer chain than a CPU can overlap.
    #[inline(always)]
    fn across_leaves<V: Vector, const SPLIT: bool>(&self, data: &mut [Bins], first: usize) {
        let children = self.nodes[2 * first..].as_chunks::<2>().0;
        let twiddles =
            self.nodes[first..].iter().zip(children).zip(&self.leaves[first - self.leaves.len()..]);
        for (leaf, ((&w, &[w_child, _]), [w_halves, ..])) in
            data.as_chunks_mut().0.iter_mut().zip(twiddles)
        {
            let mut v = Complex::<V>::load_all(leaf);
            if SPLIT {
                radix_4::<V, SPLIT>(&mut v, Complex::splat(w), Complex::splat(w_child));
                trade_halves(&mut v);
            }
            butterfly::<V, SPLIT, false>(&mut v, 0, 2, Complex::load(w_halves));
            butterfly::<V, SPLIT, true>(&mut v, 1, 3, Complex::load(w_halves));
            if !SPLIT {
                trade_halves(&mut v);
                radix_4::<V, SPLIT>(&mut v, Complex::splat(w), Complex::splat(w_child));
            }
            Complex::store_all(v, leaf);
        }
    }

    /// The last two levels of each leaf, transposed so that each lane is a node of its own.
    #[inline(always)]
    fn within_leaves<V: Vector, const SPLIT: bool>(&self, data: &mut [Bins], first: usize) {
        let twiddles = &self.leaves[first - self.leaves.len()..];
        for (leaf, [_, w, w_child]) in data.as_chunks_mut().0.iter_mut().zip(twiddles) {
            let mut v = Complex::<V>::load_all(leaf);
            if SPLIT {
                v = Complex::transpose_halves(v);
            }
            radix_4::<V, SPLIT>(&mut v, Complex::load(w), Complex::load(w_child));
            if !SPLIT {
                v = Complex::transpose_halves(v);
            }
            Complex::store_all(v, leaf);
        }
    }
}

#[inline(always)]
fn trade_halves<V: Vector>(v: &mut [Complex<V>; LEAF_SPAN]) {
    (v[0], v[2]) = v[0].trade_halves(v[2]);
    (v[1], v[3]) = v[1].trade_halves(v[3]);
}

/// (a, b) → (a + wb, a − wb), or twice its inverse. `ODD` multiplies w by i.
#[inline(always)]
fn butterfly<V: Vector, const SPLIT: bool, const ODD: bool>(
    v: &mut [Complex<V>],
    low: usize,
    high: usize,
    w: Complex<V>,
) {
    let (a, b) = (v[low], v[high]);
    (v[low], v[high]) = match (SPLIT, ODD) {
        (FORWARD, _) => {
            let sum = if ODD { a.add_turned_product(b, w) } else { a.add_product(b, w) };
            (sum, Complex { re: a.re.twice_less(sum.re), im: a.im.twice_less(sum.im) })
        }
        (INVERSE, false) => (a + b, (a - b).times_conjugate(w)),
        (INVERSE, true) => (a + b, Complex { re: a.im - b.im, im: b.re - a.re }.times_conjugate(w)),
    };
}

#[inline(always)]
fn radix_4<V: Vector, const SPLIT: bool>(v: &mut [Complex<V>], w: Complex<V>, w_child: Complex<V>) {
    if SPLIT {
        butterfly::<V, SPLIT, false>(v, 0, 2, w);
        butterfly::<V, SPLIT, false>(v, 1, 3, w);
    }
    butterfly::<V, SPLIT, false>(v, 0, 1, w_child);
    butterfly::<V, SPLIT, true>(v, 2, 3, w_child);
    if !SPLIT {
        butterfly::<V, SPLIT, false>(v, 0, 2, w);
        butterfly::<V, SPLIT, false>(v, 1, 3, w);
    }
}
