//! Stimulus and response for single nodes, from the model or from any back end.

use super::model::{Model, correction};
use super::window::{Rules, deliver};
use crate::codec::code::{Code, Component};
use crate::codec::decoder::Settings;
use crate::codec::decoder::probe::LoneNode;
use crate::codec::error::{Error, Result, has_length, in_range};
use crate::codec::llr::{Format, Precision};
use crate::codec::params::{MAX_MEMORY, Params};
use crate::codec::simd::{Backend, Engine};

/// One node of the fixed-point decoder on its own, for testing another implementation of it.
///
/// A vector of stimulus is the channel LLR (checks only), then each port's total, then each
/// port's old message. Its response is each port's new total, then each port's new message.
///
/// ```
/// use bmst::options::{Backend, Precision};
/// use bmst::{Code, Params, Settings};
/// use bmst::inspect::Probe;
/// let params = Params::new(Code::new(8, 4)?, 5);
/// let check = Probe::check(&params, &Settings::new(), Precision::I8, 2)?;
/// let stimulus = [40, /* totals */ 12, -20, /* messages */ 2, 0];
/// assert_eq!(check.model(&stimulus)?, [-10, -10, -20, 10]);
/// assert_eq!(check.run(Backend::Auto, &stimulus)?, check.model(&stimulus)?);
/// # Ok::<(), bmst::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Probe(LoneNode);

impl Probe {
    /// A check with `degree` edges besides its channel, as the decoder for `params` computes it.
    ///
    /// # Errors
    /// If the degree, a parameter or a setting is out of range.
    pub fn check(
        params: &Params,
        settings: &Settings,
        precision: Precision,
        degree: usize,
    ) -> Result<Self> {
        in_range("degree", degree, 1, MAX_MEMORY + 1)?;
        Self::new(params, settings, precision, None, degree)
    }

    /// The SISO for component number `component` of the basic code.
    ///
    /// # Errors
    /// If the code has no such component, or a parameter or setting is out of range.
    pub fn siso(
        params: &Params,
        settings: &Settings,
        precision: Precision,
        component: usize,
    ) -> Result<Self> {
        let parts: Vec<Component> = params.code().parts().map(|(_, part)| part).collect();
        in_range("component", component, 0, parts.len() - 1)?;
        Self::new(
            params,
            settings,
            precision,
            Some((params.code(), parts[component])),
            parts[component].n,
        )
    }

    fn new(
        params: &Params,
        settings: &Settings,
        precision: Precision,
        code: Option<(Code, Component)>,
        ports: usize,
    ) -> Result<Self> {
        let format = settings.format(precision, params.code());
        format.is_for(precision.bits())?;
        settings.validate(params.memory())?;
        let tuning = settings.tuning(params.code(), params.memory());
        Ok(Self(LoneNode { code, ports, settings: *settings, tuning, format }))
    }

    /// The model's responses to vectors given back to back.
    ///
    /// # Errors
    /// If the stimulus is not whole vectors, or a value is outside its range.
    pub fn model(&self, stimulus: &[i16]) -> Result<Vec<i16>> {
        self.validate(stimulus)?;
        let unit = &self.0;
        let mut model = Model::new(unit.format, unit.settings, unit.tuning);
        let mut responses = Vec::new();
        for vector in stimulus.chunks(unit.stimulus_width()) {
            let (totals, messages) = vector[unit.channel_width()..].split_at(unit.ports);
            let inputs: Vec<f64> = totals
                .iter()
                .zip(messages)
                .map(|(&total, &message)| model.remove(total.into(), message.into()))
                .collect();
            let mut values = inputs.clone();
            match unit.code {
                Some((whole, part)) => model.code(whole, part, false, &mut values),
                None => model.check(vector[0].into(), &mut values),
            }
            let results = inputs
                .iter()
                .zip(&values)
                .map(|(&input, &message)| deliver(&model, input, message));
            responses.extend(results.clone().map(|(total, _)| total as i16));
            responses.extend(results.map(|(_, message)| message as i16));
        }
        Ok(responses)
    }

    /// A back end's responses to vectors given back to back.
    ///
    /// # Errors
    /// Those of [`Self::model`], or if this CPU lacks the back end.
    pub fn run(&self, backend: Backend, stimulus: &[i16]) -> Result<Vec<i16>> {
        self.validate(stimulus)?;
        let engine = Engine::new(backend, self.0.format.scale_quarters())?;
        Ok(match self.0.format.precision() {
            Precision::I8 => self.0.run::<i8>(&engine, stimulus),
            Precision::I16 => self.0.run::<i16>(&engine, stimulus),
        })
    }

    /// The smallest and largest value of each word in a vector of stimulus.
    pub fn ranges(&self) -> Vec<(i16, i16)> {
        let LoneNode { format, ports, .. } = self.0;
        let channel = format.channel_limit() as i16;
        let twos = |limit: i32| ((-limit - 1) as i16, limit as i16);
        let runs = [
            ((-channel, channel), self.0.channel_width()),
            (twos(format.total_limit()), ports),
            (twos(format.message_limit()), ports),
        ];
        runs.into_iter().flat_map(|(range, count)| core::iter::repeat_n(range, count)).collect()
    }

    fn validate(&self, stimulus: &[i16]) -> Result<()> {
        has_length(
            "words of stimulus",
            stimulus.len(),
            stimulus.len().next_multiple_of(self.0.stimulus_width()),
        )?;
        if stimulus
            .iter()
            .zip(self.ranges().iter().cycle())
            .any(|(value, (low, high))| value < low || value > high)
        {
            return Err(Error::Invalid {
                name: "stimulus",
                rule: "within the format's word lengths",
            });
        }
        Ok(())
    }
}
brief_debug!(Probe);

impl Format {
    /// The correction `f(d)` for `d` = 0, 1, 2 and so on, up to and with its first zero.
    ///
    /// # Errors
    /// If the format is not valid.
    pub fn corrections(&self) -> Result<Vec<i16>> {
        self.validate()?;
        let all = (0..).map(|d| correction(self.precision(), self.scale().into(), d.into()) as i16);
        Ok(all.take_while(|&value| value > 0).chain([0]).collect())
    }
}
