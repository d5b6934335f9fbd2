//! Operands as people type them. Lists are kept as exact fractions and rounded only to be printed,
//! so 0.1 × 3 is 0.3 and what cancels is 0.

use crate::files::read_text;
use anyhow::{Context, Result, bail, ensure};
use num_bigint::{BigInt, Sign};
use std::fmt;
use std::path::PathBuf;

const LARGEST_FILE_MIB: u64 = 64;
/// `1e999999999` is short to type, and would take all memory to hold exactly.
const LARGEST_EXPONENT: u32 = 1000;

/// The file that an operand of the form `@FILE` names.
pub(super) fn file_of(operand: &str) -> Option<PathBuf> {
    operand.strip_prefix('@').map(PathBuf::from)
}

/// Parses an operand or the file that it names, and puts that file's name to any error.
fn parse_operand<T>(operand: &str, parse: impl Fn(&str) -> Result<T>) -> Result<T> {
    let parse = |text: &str| parse(text.replace('−', "-").trim());
    match file_of(operand) {
        Some(path) => {
            parse(&read_text(&path, LARGEST_FILE_MIB)?).context(path.display().to_string())
        }
        None => parse(operand),
    }
}

/// Digits after an optional sign. They may be broken by spaces and lines, as long numbers are.
pub(super) fn decimal_integer(operand: &str) -> Result<String> {
    parse_operand(operand, |text| {
        let number: String = text.split_whitespace().collect();
        let digits = number.strip_prefix(['-', '+']).unwrap_or(&number);
        ensure!(!digits.is_empty(), "an integer needs at least one digit");
        if let Some((index, other)) = digits.char_indices().find(|(_, c)| !c.is_ascii_digit()) {
            bail!("an integer has only digits, but there is {other:?} after {index} of them");
        }
        Ok(number)
    })
}

/// Fractions over one positive denominator.
pub(super) struct List {
    pub numerators: Vec<BigInt>,
    pub denominator: BigInt,
}

impl List {
    /// Numbers between commas or on lines of their own, with or without square brackets.
    pub fn parse(operand: &str) -> Result<Self> {
        parse_operand(operand, |text| {
            let text = text.strip_prefix('[').and_then(|t| t.strip_suffix(']')).unwrap_or(text);
            let lines = text.lines().map(str::trim).filter(|line| !line.is_empty());
            let items = lines.flat_map(|line| line.strip_suffix(',').unwrap_or(line).split(','));
            let fractions = items.map(fraction).collect::<Result<Vec<_>>>()?;
            ensure!(!fractions.is_empty(), "a list needs at least one number");
            let denominator = fractions.iter().fold(BigInt::from(1), |common, (_, under)| {
                under / gcd(common.clone(), under.clone()) * common
            });
            let numerators =
                fractions.iter().map(|(over, under)| over * (&denominator / under)).collect();
            Ok(Self { numerators, denominator })
        })
    }

    /// An integer in full, and anything else to the precision of an f64.
    fn text(&self, numerator: &BigInt) -> String {
        if (numerator % &self.denominator).sign() == Sign::NoSign {
            return (numerator / &self.denominator).to_string();
        }
        let decimals = 30 + self.denominator.bits() as u32 / 3;
        let scaled = numerator * BigInt::from(10).pow(decimals) / &self.denominator;
        let long = format!("{scaled}e-{decimals}");
        match long.parse::<f64>() {
            Ok(value) if (1e-9..1e15).contains(&value.abs()) => value.to_string(),
            Ok(value) if value.is_normal() => format!("{value:e}"),
            _ => long,
        }
    }

    pub fn to_floats(&self) -> Vec<f64> {
        self.numerators.iter().map(|over| self.text(over).parse().unwrap_or(f64::NAN)).collect()
    }
}

impl fmt::Display for List {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let texts: Vec<_> = self.numerators.iter().map(|over| self.text(over)).collect();
        formatter.write_str(&texts.join(","))
    }
}

fn gcd(mut a: BigInt, mut b: BigInt) -> BigInt {
    while b.sign() != Sign::NoSign {
        let rest = a % &b;
        (a, b) = (b, rest);
    }
    a
}

/// The numerator and positive denominator of `-2`, `0.5`, `1e-3` or `1/3`.
fn fraction(text: &str) -> Result<(BigInt, BigInt)> {
    let (over, under) = text.split_once('/').unwrap_or((text, "1"));
    let shown: String = text.trim().chars().take(40).collect();
    let ((a, b), (c, d)) = decimal(over.trim())
        .zip(decimal(under.trim()))
        .with_context(|| format!("{shown:?} is not a number; write a list such as -1,2.5,1/3"))?;
    match c.sign() {
        Sign::NoSign => bail!("{shown:?} divides by zero"),
        Sign::Plus => Ok((a * d, b * c)),
        Sign::Minus => Ok((-a * d, -b * c)),
    }
}

fn decimal(text: &str) -> Option<(BigInt, BigInt)> {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let exponent = exponent.parse::<i32>().ok().filter(|e| e.unsigned_abs() <= LARGEST_EXPONENT)?;
    let (whole, decimals) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let unsigned = whole.strip_prefix(['-', '+']).unwrap_or(whole);
    if !unsigned.bytes().chain(decimals.bytes()).all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let digits: BigInt = format!("{whole}{decimals}").parse().ok()?;
    let exponent = exponent - decimals.len() as i32;
    let power = |exponent: i32| BigInt::from(10).pow(exponent.max(0) as u32);
    Some((digits * power(exponent), power(-exponent)))
}
