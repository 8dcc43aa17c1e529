//! The link's sender and receiver.

use crate::config::Config;
use crate::errors::{Growing, refused};
use bmst::config::{CodeSpec, RadioChoices};
use bmst::io::Plan;
use bmst::link::{self, LinkEvent};
use bmst::modem::{Modulation, Shaper};
use bmst::report::{Evidence, Journal};
use bmst::stream::Event;
use numpy::{Complex32, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use self_cell::self_cell;

type BorrowingSender<'a> = link::Sender<'a, Vec<u8>>;
type BorrowingReceiver<'a> = link::Receiver<'a, Vec<u8>>;

// Each borrows the interleavers of its link.
self_cell!(
    struct OwnedSender {
        owner: CodeSpec,
        #[not_covariant]
        dependent: BorrowingSender,
    }
);
self_cell!(
    struct OwnedReceiver {
        owner: CodeSpec,
        #[not_covariant]
        dependent: BorrowingReceiver,
    }
);

#[pyclass(module = "bmst._native")]
pub struct Sender {
    codec: OwnedSender,
    shaper: Option<Shaper>,
    /// What no I or Q passes.
    #[pyo3(get)]
    peak: f32,
    /// What each transmission follows, if it has a plan.
    plan: Option<Plan>,
    margin_db: f64,
}

fn radio(sps: f64, rolloff: f64) -> RadioChoices {
    let mut choices = RadioChoices::default();
    (choices.sps, choices.rolloff) = (Some(sps), Some(rolloff));
    choices
}

#[pymethods]
impl Sender {
    /// With `size`, the sub-blocks suit a message of that many bytes. With `name`, the link is adaptive.
    #[new]
    fn new(
        config: &Config,
        spread: Option<usize>,
        size: Option<u64>,
        sps: f64,
        rolloff: f64,
        name: Option<u32>,
        margin_db: f64,
    ) -> PyResult<Self> {
        let mut radio = radio(sps, rolloff);
        radio.name = name;
        (radio.spread, radio.message_bytes, radio.preset) = (spread, size, config.preset);
        let waveform = radio.waveform().map_err(refused)?;
        let sender = OwnedSender::try_new(config.link.clone(), |code| {
            link::Sender::owned(&radio.link(code).map_err(refused)?).map_err(refused)
        });
        let peak =
            waveform.map_or(Modulation::PEAK, |waveform| waveform.peak(config.link.modulation));
        Ok(Self { codec: sender?, shaper: waveform.map(Shaper::new), peak, plan: None, margin_db })
    }

    fn set_rate(&mut self, rate: f64) -> PyResult<()> {
        self.codec.with_dependent_mut(|_, sender| sender.set_rate(rate)).map_err(refused)?;
        self.plan = None;
        Ok(())
    }

    fn set_esn0(&mut self, esn0_db: f64) -> PyResult<()> {
        let esn0_db = esn0_db - self.margin_db;
        self.codec.with_dependent_mut(|_, sender| sender.set_esn0(esn0_db)).map_err(refused)?;
        self.plan = None;
        Ok(())
    }

    /// Takes a plan's text.
    fn set_plan(&mut self, text: Vec<u8>) -> PyResult<()> {
        let plan = Plan::read(Box::new(std::io::Cursor::new(text)));
        self.plan = Some(plan.map_err(|error| refused(format!("cannot use the plan: {error}")))?);
        Ok(())
    }

    fn push<'py>(
        &mut self,
        py: Python<'py>,
        data: &[u8],
        is_last: bool,
    ) -> PyResult<Bound<'py, PyArray1<Complex32>>> {
        let mut symbols = Growing::default();
        let mut keep = |samples: &[[f32; 2]]| {
            symbols.extend(samples.iter().map(|&[i, q]| Complex32::new(i, q)))
        };
        let Self { codec: sender, shaper, plan, margin_db, .. } = self;
        let sent = py.detach(|| {
            sender.with_dependent_mut(|link, sender| {
                let points: Vec<_> =
                    (0..=u8::MAX).map(|label| link.modulation.point(label)).collect();
                let mut map = |labels: &[u8]| {
                    let mapped: Vec<_> =
                        labels.iter().map(|&label| points[usize::from(label)]).collect();
                    keep(shaper.as_mut().map_or(&mapped, |shaper| shaper.push(&mapped)))
                };
                let Some(plan) = plan else {
                    sender.push(data, &mut map)?;
                    return if is_last { sender.finish(&mut map) } else { Ok(()) };
                };
                let forecast = &mut |symbols| plan.lowest_db(symbols) - *margin_db;
                sender.push_planned(data, forecast, &mut map)?;
                if is_last { sender.finish_planned(forecast, &mut map) } else { Ok(()) }
            })
        });
        sent.map_err(refused)?;
        shaper.iter_mut().filter(|_| is_last).for_each(|shaper| keep(shaper.finish()));
        Ok(PyArray1::from_vec(py, symbols.finish()?))
    }
}

#[pyclass(module = "bmst._native")]
pub struct Receiver {
    codec: OwnedReceiver,
    journal: Journal,
    /// That of this capture, and what the next starts with.
    evidence: Evidence,
    fresh: Evidence,
}

/// The data, each event as JSON, and the ranges of damaged bytes.
type Heard<'py> = (Bound<'py, PyBytes>, Vec<String>, Vec<(u64, u64)>);

#[pymethods]
impl Receiver {
    #[new]
    fn new(config: &Config, sps: f64, rolloff: f64, offset: f64) -> PyResult<Self> {
        let waveform = radio(sps, rolloff).waveform().map_err(refused)?;
        let Config { link, receiver, preset, names_schedule } = config;
        let codec = OwnedReceiver::try_new(link.clone(), |link| {
            let given = link.for_receiver().with_one_way(receiver.reach.is_none());
            let given = preset.map_or(given, |preset| given.with_preset(preset));
            let given =
                if *names_schedule { given.with_schedule(receiver.schedule.into()) } else { given };
            let given = given.with_wide_carrier(true).with_backend(receiver.backend.backend());
            link::Receiver::owned(&given)
                .map(|codec| waveform.into_iter().fold(codec, link::Receiver::with_waveform))?
                .with_offset(offset)
        });
        let fresh = Evidence::new(waveform, offset);
        Ok(Self {
            codec: codec.map_err(refused)?,
            journal: Journal::default(),
            evidence: fresh.clone(),
            fresh,
        })
    }

    /// `samples` holds I and Q in turn.
    fn push<'py>(
        &mut self,
        py: Python<'py>,
        samples: PyReadonlyArray1<f32>,
        is_last: bool,
    ) -> PyResult<Heard<'py>> {
        let (samples, _) = samples.as_slice()?.as_chunks();
        let mut data = Growing::default();
        let mut events = Vec::new();
        let mut damage = Vec::new();
        self.evidence.add_samples(samples);
        let mut take = |event: LinkEvent| {
            self.evidence.note(&event);
            let written = self.journal.written();
            match &event {
                LinkEvent::Stream(Event::Bytes(bytes)) => data.extend(bytes.iter().copied()),
                LinkEvent::Stream(Event::Damaged { bytes, .. }) => {
                    damage.push((written + bytes.start, written + bytes.end))
                }
                _ => {}
            }
            events.extend(self.journal.note(&event).iter().map(|entry| entry.json.to_string()));
        };
        let heard = py.detach(|| {
            self.codec.with_dependent_mut(|_, receiver| {
                receiver.push_f32(samples, &mut take)?;
                if is_last { receiver.finish(&mut take) } else { Ok(()) }
            })
        });
        heard.map_err(refused)?;
        if is_last {
            let diagnosis = std::mem::replace(&mut self.evidence, self.fresh.clone()).diagnosis();
            events.extend(diagnosis.map(|entry| entry.json.to_string()));
        }
        let data = data.finish()?;
        let fill = |bytes: &mut [u8]| {
            bytes.copy_from_slice(&data);
            Ok(())
        };
        Ok((PyBytes::new_with(py, data.len(), fill)?, events, damage))
    }
}
