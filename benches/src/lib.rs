//! Convelope's benchmarks. Each compares within one run, since only ratios carry over.

pub mod matching;
