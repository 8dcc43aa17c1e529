//! The fixed-point arithmetic in f64, with every rounding and clamp spelled out.
//!
//! This is the specification that the kernels are held to, so it shares no arithmetic with them.

use super::model_joint::ModelJoint;
use super::model_trellis::ModelTrellis;
use super::window::{Rules, deliver};
use crate::codec::code::{Code, Component};
use crate::codec::decoder::{Settings, Siso, Tuning};
use crate::codec::llr::{Format, Precision};
use core::f64::consts::LN_2;

/// The largest value of a two's complement word.
fn largest(bits: usize) -> f64 {
    f64::from((1 << (bits - 1)) - 1)
}

fn saturate(value: f64, bits: usize) -> f64 {
    value.clamp(-largest(bits) - 1.0, largest(bits))
}

fn with_sign(size: f64, negative: bool) -> f64 {
    if negative { -size } else { size }
}

/// What a 0 and a 1 cost, for a bit with this input.
fn costs_of(input: f64) -> [f64; 2] {
    [(-input).max(0.0), input.max(0.0)]
}

/// `f(distance)`, in counts.
pub(crate) fn correction(precision: Precision, scale: f64, distance: f64) -> f64 {
    match precision {
        Precision::I8 => (scale * (-distance / scale).exp().ln_1p()).round(),
        Precision::I16 => {
            let peak = (2f64.powi(45) * LN_2 * scale).powf(0.25).floor();
            let slope = (peak / (8.0 * LN_2 * scale)).round();
            let square = |y: f64| (y * y / 32768.0).round();
            square(square(slope * ((peak / slope).round() - distance).max(0.0)))
        }
    }
}

#[derive(Clone)]
pub(super) struct Model {
    format: Format,
    scale: f64,
    settings: Settings,
    tuning: Tuning,
    /// `correction` of each distance, up to the first that gives 0.
    corrections: Vec<f64>,
    trellises: Vec<ModelTrellis>,
}

impl Model {
    pub fn new(format: Format, settings: Settings, tuning: Tuning) -> Self {
        let scale = format.scale().into();
        let all = (0..).map(|distance| correction(format.precision(), scale, distance.into()));
        let corrections = all.take_while(|&value| value > 0.0).collect();
        Self { format, scale, settings, tuning, corrections, trellises: Vec::new() }
    }

    fn f(&self, distance: f64) -> f64 {
        self.corrections.get(distance.abs() as usize).copied().unwrap_or(0.0)
    }

    fn box_plus(&self, a: f64, b: f64) -> f64 {
        (a.min(b) + self.f(a + b) - self.f(a - b)).max(0.0)
    }

    /// What max-log and min-sum take off their messages.
    fn offset(&self) -> f64 {
        (self.tuning.max_log_offset as f64 * self.scale / 16.0).round()
    }

    fn reduced(&self, message: f64) -> f64 {
        with_sign((message.abs() - self.offset()).max(0.0), message < 0.0)
    }

    fn both(&self, a: f64, b: f64) -> f64 {
        (a + b).min(2.0 * largest(self.format.precision().bits()) + 1.0)
    }

    fn either(&self, a: f64, b: f64, exact: bool) -> f64 {
        if exact { self.both(a.min(b), self.f(0.0) - self.f(a - b)) } else { a.min(b) }
    }

    /// A check's message of this size, to the edge that is not among `others`.
    fn message(&self, size: f64, channel: f64, others: &[f64]) -> f64 {
        let odd = others.iter().fold(channel < 0.0, |odd, &input| odd != (input < 0.0));
        with_sign(size.min(largest(self.format.message_bits())), odd)
    }

    fn trellis_messages(&mut self, code: Component, exact: bool, values: &mut [f64]) {
        let index =
            self.trellises.iter().position(|trellis| trellis.code == code).unwrap_or_else(|| {
                self.trellises.push(ModelTrellis::new(code));
                self.trellises.len() - 1
            });
        let register = self.format.precision().bits();
        let mut costs = [[0.0; 2]; 16];
        costs.iter_mut().zip(&*values).for_each(|(costs, &input)| *costs = costs_of(input));
        let either = |a, b| self.either(a, b, exact);
        self.trellises[index].posteriors(&mut costs, |a, b| self.both(a, b), either);
        for (value, [of_zero, of_one]) in values.iter_mut().zip(costs) {
            let message = saturate(saturate(of_one - of_zero, register) - *value, register);
            *value = if exact { message } else { self.reduced(message) };
        }
    }

    /// One block of the basic code on its own. `values` are the inputs of its code bits and then
    /// of its data bits, and become their extrinsic messages.
    pub fn block(&mut self, whole: Code, code: Component, joint: &ModelJoint, values: &mut [f64]) {
        let (siso, register) = (self.settings.siso.for_code(whole), self.format.precision().bits());
        let inputs = values.to_vec();
        if siso == Siso::Butterfly {
            self.butterfly_messages(code, values);
        } else {
            let exact = siso == Siso::Map;
            let mut costs: Vec<_> = inputs.iter().copied().map(costs_of).collect();
            joint.extrinsics(&mut costs, |a, b| self.both(a, b), |a, b| self.either(a, b, exact));
            for (value, [of_zero, of_one]) in values.iter_mut().zip(costs) {
                let message = saturate(of_one - of_zero, register);
                *value = if exact { message } else { self.reduced(message) };
            }
            if inputs[code.n..].iter().all(|&prior| prior == 0.0) {
                let own = &mut values[..code.n];
                own.copy_from_slice(&inputs[..code.n]);
                self.code(whole, code, false, own);
                own.iter_mut()
                    .zip(inputs)
                    .for_each(|(own, input)| *own = deliver(self, input, *own).1);
            }
        }
        values.iter_mut().for_each(|value| *value = saturate(*value, self.format.message_bits()));
    }

    /// Max-log over all words of the code that the copies of each bit add up to. It tries each word,
    /// so it has none of the kernels' butterflies.
    fn hadamard_messages(&self, code: Component, values: &mut [f64]) {
        let (register, size) = (self.format.precision().bits(), 1usize << (code.k - 1));
        let mut sums = values.to_vec();
        while sums.len() > size {
            let (first, second) = sums.split_at(sums.len() / 2);
            sums = first.iter().zip(second).map(|(a, b)| saturate(a + b, register)).collect();
        }
        let most = (largest(register) / (size as f64 / 2.0).max(1.0)).floor();
        let held: Vec<f64> = sums.iter().map(|sum| sum.clamp(-most, most)).collect();
        let mut least = vec![[f64::INFINITY; 2]; size];
        for word in 0..2 * size {
            let bit = |place: usize| (word & (place | size)).count_ones() as usize % 2;
            let cost: f64 = (0..size).map(|place| bit(place) as f64 * held[place]).sum();
            for (place, least) in least.iter_mut().enumerate() {
                least[bit(place)] = least[bit(place)].min(cost);
            }
        }
        for (value, place) in values.iter_mut().zip((0..size).cycle()) {
            let reduced = self.reduced(least[place][1] - least[place][0] - held[place]);
            *value = saturate(saturate(sums[place] + reduced, register) - *value, register);
        }
    }

    /// The paper's Algorithm 2, in the symmetric range of the totals. The data bits' values may
    /// follow those of the code bits.
    fn butterfly_messages(&self, code: Component, values: &mut [f64]) {
        let limit = largest(self.format.total_bits());
        let stages = code.n.ilog2() as usize;
        let sum = |a: f64, b: f64| (a + b).clamp(-limit, limit);
        let xor =
            |a: f64, b: f64| with_sign(self.box_plus(a.abs(), b.abs()), (a < 0.0) != (b < 0.0));
        let mut rightward = [[0.0; 16]; 5];
        let mut leftward = [[0.0; 16]; 5];
        rightward[0] = [limit; 16];
        (0..code.k).for_each(|bit| rightward[0][code.active_row(bit)] = 0.0);
        let (values, data) = values.split_at_mut(code.n);
        values.iter().enumerate().for_each(|(j, &input)| leftward[stages][j] = input.max(-limit));
        for (bit, prior) in data.iter().enumerate() {
            rightward[0][code.active_row(bit)] = prior.max(-limit);
        }
        let pairs = |s: usize| {
            (0..code.n).filter(move |j| j >> s & 1 == 0).map(move |j| (s, j, j + (1 << s)))
        };
        for _ in 0..self.settings.sweeps {
            for (s, j, k) in (0..stages).rev().flat_map(pairs) {
                leftward[s][j] = sum(leftward[s + 1][j], xor(leftward[s + 1][k], rightward[s][k]));
                leftward[s][k] = xor(leftward[s + 1][k], sum(leftward[s + 1][j], rightward[s][j]));
            }
            for (s, j, k) in (0..stages).flat_map(pairs) {
                rightward[s + 1][j] =
                    sum(rightward[s][j], xor(rightward[s][k], leftward[s + 1][k]));
                rightward[s + 1][k] =
                    xor(rightward[s][k], sum(rightward[s][j], leftward[s + 1][j]));
            }
        }
        values.copy_from_slice(&rightward[stages][..code.n]);
        data.iter_mut().enumerate().for_each(|(bit, out)| *out = leftward[0][code.active_row(bit)]);
    }
}

impl Rules for Model {
    const UNKNOWN: f64 = 0.0;

    fn admit(&self, llr: f32) -> f64 {
        let scaled = (f64::from(llr) * self.scale) as f32;
        let limit = largest(self.format.channel_bits());
        if llr.is_nan() { 0.0 } else { f64::from(scaled).round_ties_even().clamp(-limit, limit) }
    }

    fn report(&self, value: f64) -> f64 {
        value
    }

    fn flip(&self, value: f64) -> f64 {
        -value
    }

    fn overrule(&self, total: f64) -> f64 {
        -1.0 - total
    }

    fn weak_range(&self, level: usize) -> [f64; 2] {
        let bound =
            (level as f64 * self.scale).ceil().min((largest(self.format.total_bits()) + 1.0) / 2.0);
        [-bound, bound]
    }

    fn add(&self, total: f64, message: f64) -> f64 {
        saturate(total + message, self.format.total_bits())
    }

    fn remove(&self, total: f64, message: f64) -> f64 {
        saturate(total - message, self.format.total_bits())
    }

    fn fold(&self, channel: f64, input: f64) -> f64 {
        with_sign(channel.abs().min(input.abs()), (channel < 0.0) != (input < 0.0))
    }

    fn trusted(&self, value: f64) -> f64 {
        let limit = (self.tuning.trust_limit as f64 * self.scale / 4.0).round();
        if self.tuning.trust_limit == 0 { value } else { value.clamp(-limit, limit) }
    }

    fn check(&self, channel: f64, values: &mut [f64]) {
        let odd = values.iter().fold(channel < 0.0, |odd, &input| odd != (input < 0.0));
        let mut weakest = values[0].abs();
        let mut others = channel.abs();
        for input in &values[1..] {
            let stronger = weakest.max(input.abs());
            weakest = weakest.min(input.abs());
            others = if self.tuning.short_box_plus == 1 && values.len() > 2 {
                (others.min(stronger) - self.f(others - stronger)).max(0.0)
            } else {
                self.box_plus(others, stronger)
            };
        }
        let shared = self.box_plus(if values.len() == 2 { channel.abs() } else { others }, weakest);
        for value in values {
            let size = if value.abs() == weakest { others } else { shared };
            *value =
                with_sign(size.min(largest(self.format.message_bits())), odd != (*value < 0.0));
        }
    }

    fn one_edge(&self, channel: f64, others: &[f64]) -> f64 {
        let is_short = self.tuning.short_box_plus == 1 && others.len() > 1;
        let chain = |size: f64, input: &f64| match is_short {
            true => (size.min(input.abs()) - self.f(size - input.abs())).max(0.0),
            false => self.box_plus(size, input.abs()),
        };
        self.message(others.iter().fold(channel.abs(), chain), channel, others)
    }

    fn min_sum(&self, channel: f64, others: &[f64]) -> f64 {
        let least = others.iter().fold(channel.abs(), |least, input| least.min(input.abs()));
        self.message((least - self.offset()).max(0.0), channel, others)
    }

    fn code(&mut self, whole: Code, code: Component, is_exact: bool, values: &mut [f64]) {
        match self.settings.siso.in_use(whole, is_exact).for_component(code) {
            Siso::Hadamard => self.hadamard_messages(code, values),
            Siso::Butterfly => self.butterfly_messages(code, values),
            siso => self.trellis_messages(code, siso == Siso::Map, values),
        }
        values
            .iter_mut()
            .for_each(|message| *message = saturate(*message, self.format.message_bits()));
    }

    fn errors_per_billion(&self, total: f64) -> f64 {
        if total.abs() >= self.weak_range(12)[1] {
            return 0.0;
        }
        (1e9 / (1.0 + ((2.0 * total.abs() / self.scale).floor() / 2.0).exp())).round()
    }

    fn soft_size(&self, size: f64) -> f64 {
        size.clamp(1.0, largest(self.format.precision().bits()))
    }
}

#[test]
fn integer_corrections_equal_their_formulas_at_every_scale() {
    use crate::codec::simd::Correction;
    for quarters in 1..=1024 {
        let prepared = Correction::new(quarters);
        let scale = quarters as f64 / 4.0;
        for distance in 0..2000u16 {
            let quartic = correction(Precision::I16, scale, distance.into());
            assert_eq!(
                f64::from(prepared.quartic(distance)),
                quartic,
                "i16 at {scale}, {distance}"
            );
            let exact = scale * (-f64::from(distance) / scale).exp().ln_1p();
            assert!(
                (quartic - exact).abs() < 0.65 + 0.04 * scale,
                "quartic at {scale}, {distance}"
            );
            if quarters <= 24 {
                let tabled = prepared.table[usize::from(distance.min(15))];
                assert_eq!(f64::from(tabled), exact.round(), "i8 at {scale}, {distance}");
            }
        }
    }
}
