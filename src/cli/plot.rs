//! Plots as PNG files.
