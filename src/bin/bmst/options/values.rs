//! Parsers for the values of options.

use bmst::modem::Modulation;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use std::str::FromStr;

/// A whole number from 1 up, which may be written as 2e7.
pub fn count(text: &str) -> Result<u64, String> {
    match text.parse::<f64>() {
        Ok(value) if (1.0..=1e18).contains(&value) && value.fract() == 0.0 => Ok(value as u64),
        _ => Err("must be a whole number from 1 to 1e18".into()),
    }
}

pub fn positive(text: &str) -> Result<f64, String> {
    let value = text.parse().ok().filter(|value| (1e-15..=1e15).contains(value));
    value.ok_or_else(|| "must be a number from 1e-15 to 1e15".into())
}

pub fn error_rate(text: &str) -> Result<f64, String> {
    let value = text.parse().ok().filter(|value| (1e-30..=0.1).contains(value));
    value.ok_or_else(|| "must be from 1e-30 to 0.1".into())
}

pub fn decibels(text: &str) -> Result<f64, String> {
    let value = text.trim().parse().ok().filter(|value| (-60.0..=60.0).contains(value));
    value.ok_or_else(|| "must be from -60 to 60 dB".into())
}

/// Drops the noise of float sums, so that a point is the same however it was reached.
pub fn tidy(db: f64) -> f64 {
    (db * 1e6).round() / 1e6 + 0.0
}

/// `DB` or `FROM:STEP:TO`, or several of them between commas.
#[derive(Clone, Debug)]
pub struct Sweep(pub Vec<f64>);

impl FromStr for Sweep {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        const MOST_POINTS: f64 = 10_000.0;
        let mut points = Vec::new();
        for part in text.split(',') {
            match part.split(':').map(decibels).collect::<Result<Vec<_>, _>>()?[..] {
                [point] => points.push(point),
                [from, step, to] => {
                    let steps = (to - from) / step + 1e-9;
                    if !(0.0..MOST_POINTS).contains(&steps) {
                        return Err(format!(
                            "STEP must lead from FROM to TO in under {MOST_POINTS} steps"
                        ));
                    }
                    points.extend((0..=steps as u32).map(|i| tidy(from + step * f64::from(i))));
                }
                _ => return Err("must be DB or FROM:STEP:TO".into()),
            }
        }
        Ok(Self(points))
    }
}

pub fn code_of_rate(text: &str) -> Result<bmst::Code, String> {
    let parts = text.split_once('/').and_then(|(k, n)| k.parse().ok().zip(n.parse().ok()));
    let (numerator, denominator) = parts.ok_or("must be a fraction such as 4/5")?;
    bmst::analysis::code_for_rate(numerator, denominator).map_err(|error| error.to_string())
}

pub fn assignment(text: &str) -> Result<(String, usize), String> {
    let parts =
        text.split_once('=').and_then(|(name, value)| Some((name.into(), value.parse().ok()?)));
    parts.ok_or_else(|| "must be NAME=NUMBER".into())
}

pub fn modulation() -> impl TypedValueParser<Value = Modulation> {
    choice(Modulation::ALL.iter().map(|&modulation| (modulation.name(), modulation)))
}

/// A choice among these spellings.
pub fn choice<T: Copy + Send + Sync + 'static>(
    choices: impl IntoIterator<Item = (&'static str, T)>,
) -> impl TypedValueParser<Value = T> {
    let choices: Vec<_> = choices.into_iter().collect();
    PossibleValuesParser::new(choices.iter().map(|(name, _)| *name)).try_map(move |chosen| {
        let found = choices.iter().find(|(name, _)| *name == chosen);
        found.map(|(_, value)| *value).ok_or("is no choice")
    })
}

pub fn number(text: &str) -> Result<f64, String> {
    text.parse()
        .ok()
        .filter(|number: &f64| number.is_finite())
        .ok_or_else(|| "must be a number".into())
}

/// An option's help: `intro`, and then a line for each name and its summary.
pub fn listing<'a>(intro: &str, items: impl Iterator<Item = (&'a str, &'a str)>) -> String {
    items.fold(intro.into(), |text, (name, summary)| format!("{text}\n- {name}: {summary}"))
}
