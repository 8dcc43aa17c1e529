//! Stimulus and response for single nodes, from the model or from any back end.

use super::block_probe;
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
pub struct Probe {
    node: LoneNode,
    /// The code, if the unit is a whole block with its data bits.
    block: Option<Code>,
}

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

    /// One block of the whole basic code, as [`SoftDecoder`](crate::basic::SoftDecoder) decodes it. Here a
    /// vector of stimulus is the `N` LLRs and the `K` a priori LLRs, and its response their extrinsic LLRs.
    ///
    /// # Errors
    /// If a parameter or setting is out of range.
    pub fn block(params: &Params, settings: &Settings, precision: Precision) -> Result<Self> {
        Ok(Self { block: Some(params.code()), ..Self::siso(params, settings, precision, 0)? })
    }

    /// The words of a vector of stimulus, by kind: the channel LLR, totals or LLRs, and messages or a priori LLRs.
    pub(crate) fn widths(&self) -> [usize; 3] {
        match self.block {
            Some(code) => [0, code.rows(), code.info_rows()],
            None => [self.node.channel_width(), self.node.ports, self.node.ports],
        }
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
        let node = LoneNode { code, ports, settings: *settings, tuning, format };
        Ok(Self { node, block: None })
    }

    /// The model's responses to vectors given back to back.
    ///
    /// # Errors
    /// If the stimulus is not whole vectors, or a value is outside its range.
    pub fn model(&self, stimulus: &[i16]) -> Result<Vec<i16>> {
        self.validate(stimulus)?;
        let unit = &self.node;
        let mut model = Model::new(unit.format, unit.settings, unit.tuning);
        if let Some(code) = self.block {
            return Ok(block_probe::model(model, code, stimulus));
        }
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
        let Self { node, block } = self;
        let engine = Engine::new(backend, node.format.scale_quarters())?;
        let settings = node.settings.with_backend(backend).with_tuning(node.tuning);
        match (*block, node.format.precision()) {
            (None, Precision::I8) => Ok(node.run::<i8>(&engine, stimulus)),
            (None, Precision::I16) => Ok(node.run::<i16>(&engine, stimulus)),
            (Some(code), Precision::I8) => block_probe::run::<i8>(code, &settings, stimulus),
            (Some(code), Precision::I16) => block_probe::run::<i16>(code, &settings, stimulus),
        }
    }

    /// The smallest and largest value of each word in a vector of stimulus.
    pub fn ranges(&self) -> Vec<(i16, i16)> {
        let format = self.node.format;
        let channel = format.channel_limit() as i16;
        let twos = |limit: i32| ((-limit - 1) as i16, limit as i16);
        let last = if self.block.is_some() { format.total_limit() } else { format.message_limit() };
        let ranges = [(-channel, channel), twos(format.total_limit()), twos(last)];
        let runs = ranges.into_iter().zip(self.widths());
        runs.flat_map(|(range, count)| core::iter::repeat_n(range, count)).collect()
    }

    fn validate(&self, stimulus: &[i16]) -> Result<()> {
        has_length(
            "words of stimulus",
            stimulus.len(),
            stimulus.len().next_multiple_of(self.widths().iter().sum()),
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
