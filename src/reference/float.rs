//! Sum-product arithmetic in f64, on likelihood ratios `P(0)/P(1)` so that it needs no logarithms.

use super::window::Rules;
use crate::codec::code::{Code, Component};
use crate::codec::decoder::{Settings, Siso, Tuning};
use crate::codec::siso::butterfly::{Beliefs, Butterflies};
use crate::codec::siso::trellis::{Levels, Trellis, Weights};
use core::cell::Cell;

/// The largest channel LLR whose `tanh(L/2)` f64 still tells from 1.
const CHANNEL_LLR: f64 = 36.0;
/// About `e^300`: the product of two totals stays finite.
const SURE: f64 = 1e130;
/// About `e^39`: the product of sixteen inputs stays above zero.
const TRELLIS_SURE: f64 = 1e17;

fn within(ratio: f64, limit: f64) -> f64 {
    ratio.clamp(1.0 / limit, limit)
}

/// `tanh(L/2)`.
pub(super) fn bias(ratio: f64) -> f64 {
    (ratio - 1.0) / (ratio + 1.0)
}

#[derive(Clone, Copy)]
struct Ratios;

impl Beliefs for Ratios {
    type Belief = f64;

    fn unknown(self) -> f64 {
        1.0
    }

    fn surely_zero(self) -> f64 {
        SURE
    }

    fn agree(self, a: f64, b: f64) -> f64 {
        within(a * b, SURE)
    }

    fn parity(self, a: f64, b: f64) -> f64 {
        (1.0 + a * b) / (a + b)
    }
}

struct Probabilities<'a> {
    values: &'a [Cell<f64>],
    /// For max-log: the ratio that is taken off each message.
    offset: Option<f64>,
}

impl Weights for Probabilities<'_> {
    type Weight = f64;

    fn neutral(&self) -> f64 {
        1.0
    }

    fn both(&self, a: f64, b: f64) -> f64 {
        a * b
    }

    fn either(&self, a: f64, b: f64) -> f64 {
        if self.offset.is_some() { a.max(b) } else { a + b }
    }

    fn evidence(&self, position: usize) -> [f64; 2] {
        let ratio = within(self.values[position].get(), TRELLIS_SURE);
        [ratio.min(1.0), ratio.recip().min(1.0)]
    }

    fn conclude(&self, position: usize, [zero, one]: [f64; 2]) {
        let message = zero / one / within(self.values[position].get(), TRELLIS_SURE);
        let message = self.offset.map_or(message, |offset| message / within(message, offset));
        self.values[position].set(within(message, SURE));
    }
}

#[derive(Clone)]
pub(super) struct Float {
    settings: Settings,
    offset: f64,
    trust: f64,
}

impl Float {
    pub fn new(settings: Settings, tuning: Tuning) -> Self {
        let trust =
            if tuning.trust_limit == 0 { SURE } else { (tuning.trust_limit as f64 / 4.0).exp() };
        Self { settings, offset: (tuning.max_log_offset as f64 / 16.0).exp(), trust }
    }

    /// Runs the butterflies on `inputs`, if they are this code's SISO.
    pub fn butterflies(&self, code: Component, inputs: &[f64]) -> Option<Butterflies<f64>> {
        (self.settings.siso == Siso::Butterfly).then(|| {
            let mut graph = Butterflies::new(1.0);
            graph.backward[code.n.ilog2() as usize][..code.n].copy_from_slice(inputs);
            graph.decode(Ratios, code, code.active_mask(), self.settings.sweeps);
            graph
        })
    }
}

impl Rules for Float {
    const UNKNOWN: f64 = 1.0;

    fn admit(&self, llr: f32) -> f64 {
        if llr.is_nan() { 1.0 } else { f64::from(llr).clamp(-CHANNEL_LLR, CHANNEL_LLR).exp() }
    }

    fn report(&self, value: f64) -> f64 {
        value.ln()
    }

    fn flip(&self, value: f64) -> f64 {
        value.recip()
    }

    fn overrule(&self, total: f64) -> f64 {
        // A tie counts as 0, so it needs a nudge to become 1.
        if total == 1.0 { total.next_down() } else { total.recip() }
    }

    fn weak_range(&self, level: usize) -> [f64; 2] {
        [-(level as f64), level as f64].map(f64::exp)
    }

    fn add(&self, total: f64, message: f64) -> f64 {
        Ratios.agree(total, message)
    }

    fn remove(&self, total: f64, message: f64) -> f64 {
        within(total / message, SURE)
    }

    fn fold(&self, channel: f64, input: f64) -> f64 {
        Ratios.parity(channel, input)
    }

    fn trusted(&self, value: f64) -> f64 {
        within(value, self.trust)
    }

    fn check(&self, channel: f64, values: &mut [f64]) {
        // The tanh rule. A floor on each size lets one product serve all, by division.
        const SMALLEST_BIAS: f64 = 1e-30;
        const LARGEST_BIAS: f64 = 1.0 - f64::EPSILON;
        let mut product = bias(channel);
        for value in values.iter_mut() {
            let bias = bias(*value);
            *value = if bias.abs() < SMALLEST_BIAS { SMALLEST_BIAS } else { bias };
            product *= *value;
        }
        for value in values {
            let others = (product / *value).clamp(-LARGEST_BIAS, LARGEST_BIAS);
            *value = (1.0 + others) / (1.0 - others);
        }
    }

    fn one_edge(&self, channel: f64, others: &[f64]) -> f64 {
        others.iter().fold(channel, |ratio, &input| Ratios.parity(ratio, input))
    }

    fn min_sum(&self, channel: f64, others: &[f64]) -> f64 {
        let inputs = || others.iter().chain([&channel]);
        let least = inputs().map(|ratio| ratio.max(ratio.recip())).fold(SURE, f64::min);
        let size = (least / self.offset).max(1.0);
        if inputs().filter(|&&ratio| ratio < 1.0).count() % 2 == 1 { size.recip() } else { size }
    }

    fn code(&mut self, whole: Code, code: Component, is_exact: bool, values: &mut [f64]) {
        if let Some(graph) = self.butterflies(code, values) {
            return values.copy_from_slice(&graph.forward[code.n.ilog2() as usize][..code.n]);
        }
        let offset = match self.settings.siso.in_use(whole, is_exact).for_component(code) {
            // With no clamp the butterflies are plain max-log, and a mere sum needs no offset.
            Siso::Hadamard => Some(self.offset).filter(|_| code.k > 2),
            siso => (siso == Siso::MaxLog).then_some(self.offset),
        };
        let block = Probabilities { values: Cell::from_mut(values).as_slice_of_cells(), offset };
        Trellis::new(code).decode(&block, &mut Levels::new(1.0));
    }

    fn errors_per_billion(&self, total: f64) -> f64 {
        1e9 * total.min(1.0) / (1.0 + total)
    }

    fn soft_size(&self, size: f64) -> f64 {
        size.max(f64::MIN_POSITIVE)
    }
}
