//! Keyword options, resolved as the program resolves its own.

use crate::errors::refused;
use bmst::Code;
use bmst::analysis::code_for_rate;
use bmst::config::{BackendName, CodeChoices, CodeSpec, DecoderChoices, DecoderSpec};
use bmst::inspect::Probe;
use bmst::options::Preset;
use bmst::report::Design;
use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyInt};
use std::collections::BTreeMap;

/// The options that have not been taken yet.
struct Keywords<'py>(Bound<'py, PyDict>);

impl<'py> Keywords<'py> {
    fn take<T: FromPyObjectOwned<'py>>(&self, name: &str, kind: &str) -> PyResult<Option<T>> {
        let value = self.0.call_method1("pop", (name, self.0.py().None()))?;
        value.extract().map_err(|_| {
            let message = format!("{name} must be {kind}, not {value:?}");
            let is_out_of_range = kind == COUNT && value.is_instance_of::<PyInt>();
            if is_out_of_range { refused(message) } else { PyTypeError::new_err(message) }
        })
    }

    fn flag(&self, name: &str) -> PyResult<Option<bool>> {
        self.take(name, "True or False")
    }

    /// One of the names that stored results use.
    fn choice<T: serde::de::DeserializeOwned>(&self, name: &str) -> PyResult<Option<T>> {
        let parse = |text: String| {
            serde_json::from_value(text.into()).map_err(|error| refused(format!("{name}: {error}")))
        };
        self.take(name, "a string")?.map(parse).transpose()
    }

    fn preset(&self) -> PyResult<Option<Preset>> {
        let names: Vec<_> = Preset::ALL.iter().map(|preset| preset.name()).collect();
        let parse = |name: String| {
            Preset::from_name(&name)
                .ok_or_else(|| refused(format!("preset must be one of {names:?}, not {name:?}")))
        };
        self.take("preset", "a string")?.map(parse).transpose()
    }

    fn code(&self, preset: Option<Preset>) -> PyResult<Code> {
        match (self.take::<String>("code", "a code")?, self.take("rate", "a fraction")?) {
            (Some(_), Some(_)) => Err(refused("give code or rate, and not both")),
            (None, Some((numerator, denominator))) => {
                let code = code_for_rate(numerator, denominator).map_err(refused)?;
                Ok(preset.map_or(code, |preset| preset.best_like(code)))
            }
            (code, None) => code.as_deref().unwrap_or("8,4").parse().map_err(refused),
        }
    }

    fn link(&self, paper: bool, preset: Option<Preset>) -> PyResult<CodeSpec> {
        let mut choices = CodeChoices::default();
        choices.preset = preset;
        choices.adaptive = self.flag("adaptive")?.unwrap_or_default();
        choices.outer = self.flag("outer")?.unwrap_or_default();
        choices.outer_strength = self.take("outer_strength", COUNT)?;
        choices.blocks = self.take("blocks", COUNT)?;
        choices.memory = self.take("memory", COUNT)?;
        choices.length = self.take("length", COUNT)?;
        choices.interleaver_seed = self.take("interleaver_seed", COUNT)?.unwrap_or_default();
        choices.random_interleavers =
            match self.take::<String>("interleaver", "a string")?.as_deref() {
                None => paper,
                Some("qc") => false,
                Some("random") => true,
                Some(other) => {
                    return Err(refused(format!(
                        "interleaver must be 'qc', 'random' or an array, not '{other}'"
                    )));
                }
            };
        let mut link = choices.resolve(self.code(preset)?).map_err(refused)?;
        link.modulation = self.choice("modulation")?.unwrap_or_default();
        if let Some(table) = self.take::<PyReadonlyArray1<u32>>("table", "an array")? {
            link.set_table(table.as_slice()?.to_vec());
            link.params().validate().map_err(refused)?;
        }
        Ok(link)
    }

    fn decoder(&self) -> PyResult<DecoderChoices> {
        let mut choices = DecoderChoices::default();
        macro_rules! counts {
            ($($name:ident)*) => { $(choices.$name = self.take(stringify!($name), COUNT)?;)* };
        }
        counts!(sweeps iterations max_updates delay total_bits message_bits channel_bits);
        choices.paper = self.flag("paper")?.unwrap_or_default();
        choices.precision = self.choice("precision")?;
        choices.backend = self.choice("backend")?.unwrap_or_default();
        choices.siso = self.choice("siso")?;
        choices.schedule = self.choice("schedule")?;
        let program = self.take::<String>("program", "a string")?;
        choices.program = program.map(|text| text.parse()).transpose().map_err(refused)?;
        let ladder = self.take::<String>("ladder", "a string")?;
        choices.ladder = ladder.map(|text| text.parse()).transpose().map_err(refused)?;
        choices.preset = self.preset()?;
        choices.outer_after = self.flag("outer_after")?.unwrap_or_default();
        choices.scale = self.take("scale", "a number")?;
        let tuning: Option<BTreeMap<String, usize>> =
            self.take("tune", "a dict of whole numbers from 0 up")?;
        choices.tuning = tuning.into_iter().flatten().collect();
        Ok(choices)
    }
}

const COUNT: &str = "a whole number from 0 up";

/// A link and its decoder, with every default filled in.
#[pyclass(frozen, module = "bmst._native")]
pub struct Config {
    pub link: CodeSpec,
    pub receiver: DecoderSpec,
    pub preset: Option<Preset>,
    /// Whether the schedule was chosen.
    pub names_schedule: bool,
}

impl Config {
    /// A check of this degree or, with `is_siso`, the SISO of this component.
    fn probe(&self, is_siso: bool, number: usize) -> PyResult<Probe> {
        let precision = self.receiver.fixed_point();
        let precision = precision.ok_or_else(|| {
            refused("single nodes are fixed point: choose the precision i8 or i16")
        })?;
        let settings = self.receiver.settings(&self.link).map_err(refused)?;
        let build = if is_siso { Probe::siso } else { Probe::check };
        build(&self.link.params(), &settings, precision, number).map_err(refused)
    }
}

#[pymethods]
impl Config {
    #[new]
    fn new(options: &Bound<PyDict>) -> PyResult<Self> {
        let keywords = Keywords(options.copy()?);
        let decoder = keywords.decoder()?;
        let link = keywords.link(decoder.paper, decoder.preset)?;
        let two_way = keywords.flag("two_way")?;
        let with_outer = keywords.flag("two_way_with_outer")?.unwrap_or_default();
        let by_default = keywords.flag("two_way_by_default")?.unwrap_or_default()
            || (with_outer && link.params().outer_strength() > 0);
        if let Some((name, _)) = keywords.0.iter().next() {
            return Err(PyTypeError::new_err(format!("there is no option {name:?}")));
        }
        let mut receiver = decoder.resolve(&link).map_err(refused)?;
        receiver.choose_ways(&link, decoder.preset, two_way, by_default).map_err(refused)?;
        let names_schedule = decoder.schedule.is_some();
        Ok(Self { link, receiver, preset: decoder.preset, names_schedule })
    }

    #[getter]
    fn code_bits(&self) -> usize {
        self.link.code_bits()
    }

    #[getter]
    fn payload_bits(&self) -> usize {
        self.link.payload_bits()
    }

    /// `N` and `K` of a block.
    #[getter]
    fn block_shape(&self) -> (usize, usize) {
        (self.link.code.rows(), self.link.code.info_rows())
    }

    #[getter]
    fn memory(&self) -> usize {
        self.link.memory
    }

    #[getter]
    fn precision(&self) -> String {
        self.receiver.precision.to_string()
    }

    /// Counts per unit of LLR: 1 in float.
    #[getter]
    pub fn scale(&self) -> f64 {
        self.receiver.words.map_or(1.0, |words| words.scale)
    }

    #[getter]
    fn link_text(&self) -> String {
        self.link.to_string()
    }

    #[getter]
    fn decoder_text(&self) -> String {
        self.receiver.to_string()
    }

    fn design(&self, target_ber: Option<f64>, has_own_delay: bool) -> PyResult<String> {
        let delay = has_own_delay.then_some(self.receiver.delay);
        let design = Design::new(&self.link, target_ber, delay).map_err(refused)?;
        let design = match self.preset {
            Some(Preset::Small) => design.with_decoder(&self.receiver).map_err(refused)?,
            _ => design,
        };
        Ok(design.into_json().to_string())
    }

    fn node_ranges(&self, is_siso: bool, number: usize) -> PyResult<Vec<(i16, i16)>> {
        Ok(self.probe(is_siso, number)?.ranges())
    }

    fn node_responses<'py>(
        &self,
        py: Python<'py>,
        is_siso: bool,
        number: usize,
        stimulus: PyReadonlyArray1<i16>,
    ) -> PyResult<Bound<'py, PyArray1<i16>>> {
        let probe = self.probe(is_siso, number)?;
        let stimulus = stimulus.as_slice()?;
        let responses = py.detach(|| match self.receiver.backend {
            BackendName::Model => probe.model(stimulus),
            kernels => probe.run(kernels.backend(), stimulus),
        });
        Ok(PyArray1::from_vec(py, responses.map_err(refused)?))
    }
}
