//! `convelope math`.

mod numbers;
mod picture;

use super::{outputs, print_line};
use crate::math::{acyclic, cyclic, decimal_product, flip};
use anyhow::{Context, Result};
use numbers::{List, decimal_integer, file_of};
use std::path::PathBuf;

const EXAMPLES: &str = "\
A list is numbers or fractions with commas between them. @FILE reads any operand from a file.

Examples:
  convelope math conv -1,2,3 1/3,1/3,1/3 --plot steps.png
  convelope math cyclic 0,0,1,1,1,0 1/2,1/2
  convelope math matched 1,1,1,1,0,0,0,0
  convelope math poly 1,1 1,2,1
  convelope math mul 12345678901234567890 @digits.txt";

/// Convolve lists, polynomials and long numbers, as the textbook does
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Math {
    #[command(subcommand)]
    operation: Operation,
}

#[derive(clap::Subcommand)]
enum Operation {
    /// Ordinary convolution of two lists
    #[command(after_help = EXAMPLES)]
    Conv(Pair),
    /// Cyclic convolution of two lists. The shorter is padded with zeros
    #[command(after_help = EXAMPLES)]
    Cyclic(Pair),
    /// Cyclic convolution of a list with its own flip, which peaks at 0
    #[command(after_help = EXAMPLES)]
    Matched {
        /// The signal
        #[arg(allow_hyphen_values = true)]
        a: String,
        #[command(flatten)]
        picture: Picture,
    },
    /// The product of two polynomials, given their coefficients. Exact for integers
    #[command(after_help = EXAMPLES)]
    Poly(Pair),
    /// The exact product of two decimal integers
    #[command(after_help = EXAMPLES)]
    Mul {
        /// An integer, or @FILE
        #[arg(allow_hyphen_values = true)]
        a: String,
        /// Another
        #[arg(allow_hyphen_values = true)]
        b: String,
    },
}

#[derive(clap::Args)]
struct Pair {
    /// The signal, such as -1,2,3
    #[arg(allow_hyphen_values = true)]
    a: String,
    /// The kernel, such as 1/3,1/3
    #[arg(allow_hyphen_values = true)]
    b: String,
    #[command(flatten)]
    picture: Picture,
}

#[derive(clap::Args)]
struct Picture {
    /// Draw how one sample of the result is made: flip, shift, multiply and sum
    #[arg(long, value_name = "FILE.png")]
    plot: Option<PathBuf>,
    /// The sample to draw, counted from 0 [default: the largest]
    #[arg(long, value_name = "N", requires = "plot")]
    at: Option<usize>,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Acyclic,
    Cyclic,
}

impl Math {
    pub fn run(self) -> Result<()> {
        let line = match &self.operation {
            Operation::Conv(pair) | Operation::Poly(pair) => {
                convolve(Kind::Acyclic, &pair.a, Some(&pair.b), &pair.picture)?
            }
            Operation::Cyclic(pair) => {
                convolve(Kind::Cyclic, &pair.a, Some(&pair.b), &pair.picture)?
            }
            Operation::Matched { a, picture } => convolve(Kind::Cyclic, a, None, picture)?,
            Operation::Mul { a, b } => decimal_product(&decimal_integer(a)?, &decimal_integer(b)?)
                .context("both operands must be integers")?,
        };
        print_line(line).map(drop)
    }
}

/// With no `b`, the kernel is the flip of `a`.
fn convolve(kind: Kind, a: &str, b: Option<&str>, picture: &Picture) -> Result<String> {
    let files: Vec<_> = [Some(a), b].into_iter().flatten().filter_map(file_of).collect();
    outputs::check(&files, &picture.plot)?;
    let x = List::parse(a)?;
    let h = match b {
        Some(b) => List::parse(b)?,
        None => List { numerators: flip(&x.numerators), denominator: x.denominator.clone() },
    };
    let y = List {
        numerators: match kind {
            Kind::Acyclic => acyclic(&x.numerators, &h.numerators),
            Kind::Cyclic => cyclic(&x.numerators, &h.numerators),
        },
        denominator: &x.denominator * &h.denominator,
    };
    if let Some(path) = &picture.plot {
        picture::save(path, kind, [&x, &h, &y].map(List::to_floats), picture.at)?;
    }
    Ok(y.to_string())
}
