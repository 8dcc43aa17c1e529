//! What a decoder has given during one call, gathered without the GIL.

use crate::errors::Growing;
use bmst::Verdict;
use bmst::any_decoder::{AnyDecided, Soft};
use bmst::inspect::{Quantity, Update};
use numpy::{PyArray1, PyReadonlyArray1, PyReadwriteArray1};
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyDict};

/// Copies a byte to every ninth bit, which leaves its bit 7 - i at the top of byte i.
const SPREAD: u64 = 0x8040_2010_0804_0201;
const LOW_BITS: u64 = 0x0101_0101_0101_0101;

/// A step of the decoder, with rows of a value for each code bit.
struct Traced {
    sub_block: u64,
    number: u32,
    node: String,
    letter: Option<char>,
    state: Vec<i32>,
    layer: u64,
    edges: (usize, usize),
    channel: Growing<i16>,
    messages: Growing<i16>,
    totals: Growing<i16>,
}

#[derive(Default)]
pub struct Harvest {
    /// Packed, with each sub-block from a byte's start.
    bits: Growing<u8>,
    /// In counts, or LLRs from a float decoder.
    soft: Growing<f32>,
    /// A row for each sub-block, in the order of `bmst.STATUS`.
    status: Growing<i64>,
    pub tail_matches: Option<bool>,
}

#[derive(Default)]
pub struct Trace {
    steps: Growing<Traced>,
    row: Vec<i16>,
}

impl Trace {
    pub fn add(&mut self, update: &Update, code_bits: usize) {
        // A step's small parts cannot fail gently, so there must be room for much more than them.
        if self.steps.has_given_up() || Vec::<u8>::new().try_reserve(1 << 20).is_err() {
            self.steps.give_up();
            return;
        }
        self.row.resize(code_bits, 0);
        // A node lacks some quantities, and those are left out.
        let mut rows = |quantities: &mut dyn Iterator<Item = Quantity>| {
            let mut all = Growing::default();
            for quantity in quantities {
                if update.read(quantity, &mut self.row).is_ok() {
                    all.extend(self.row.iter().copied());
                }
            }
            all
        };
        let edges = update.edges();
        self.steps.extend([Traced {
            sub_block: update.sub_block(),
            number: update.number(),
            node: format!("{:?}", update.node()).to_lowercase(),
            letter: update.letter(),
            state: update.state().collect(),
            layer: update.layer(),
            edges: (edges.start, edges.end),
            channel: rows(&mut edges.clone().map(Quantity::Working).chain([Quantity::Channel])),
            messages: rows(&mut edges.clone().map(Quantity::Messages)),
            totals: rows(&mut edges.map(Quantity::Totals)),
        }]);
    }
}

impl Traced {
    fn into_dict(self, py: Python) -> PyResult<Bound<PyDict>> {
        let fields = PyDict::new(py);
        fields.set_item("sub_block", self.sub_block)?;
        fields.set_item("number", self.number)?;
        fields.set_item("node", self.node)?;
        fields.set_item("letter", self.letter)?;
        fields.set_item("state", Update::STATE.iter().zip(self.state).into_py_dict(py)?)?;
        fields.set_item("layer", self.layer)?;
        fields.set_item("edges", self.edges)?;
        for (name, values) in
            [("channel", self.channel), ("messages", self.messages), ("totals", self.totals)]
        {
            fields.set_item(name, PyArray1::from_vec(py, values.finish()?))?;
        }
        Ok(fields)
    }
}

impl Harvest {
    pub fn add(&mut self, decision: &AnyDecided) {
        self.bits.extend(decision.bits().iter().copied());
        match decision.soft() {
            Some(Soft::I8(counts)) => self.soft.extend(counts.iter().copied().map(f32::from)),
            Some(Soft::I16(counts)) => self.soft.extend(counts.iter().copied().map(f32::from)),
            Some(Soft::F64(values)) => self.soft.extend(values.iter().map(|&value| value as f32)),
            _ => {}
        }
        let status = decision.status();
        self.status.extend([
            status.index() as i64,
            decision.bit_count() as i64,
            status.settled().into(),
            matches!(status.verdict(), Verdict::Verified(_)).into(),
            status.corrections().into(),
            status.mended().into(),
            status.iterations().into(),
            status.updates().into(),
            status.errors_per_billion().into(),
        ]);
    }

    pub fn into_dict(self, py: Python, trace: Trace) -> PyResult<Bound<PyDict>> {
        let fields = PyDict::new(py);
        fields.set_item("bits", PyArray1::from_vec(py, self.bits.finish()?))?;
        fields.set_item("soft", PyArray1::from_vec(py, self.soft.finish()?))?;
        fields.set_item("status", PyArray1::from_vec(py, self.status.finish()?))?;
        fields.set_item("tail_matches", self.tail_matches)?;
        let updates = trace.steps.finish()?.into_iter().map(|traced| traced.into_dict(py));
        fields.set_item("trace", updates.collect::<PyResult<Vec<_>>>()?)?;
        Ok(fields)
    }
}

/// Spreads packed rows of these widths over `bits`, one bit to an element. Returns how many fit.
#[pyfunction]
pub fn unpack(
    py: Python,
    packed: PyReadonlyArray1<u8>,
    widths: Vec<usize>,
    mut bits: PyReadwriteArray1<u8>,
) -> PyResult<usize> {
    let spread = |byte: u8| (u64::from(byte).wrapping_mul(SPREAD) >> 7 & LOW_BITS).to_le_bytes();
    let (mut packed, mut bits) = (packed.as_slice()?, bits.as_slice_mut()?);
    let unpack_row = |width: usize| {
        let bytes = packed.split_off(..width.div_ceil(8))?;
        let (eights, rest) = bits.split_off_mut(..width)?.as_chunks_mut();
        eights.iter_mut().zip(bytes).for_each(|(eight, &byte)| *eight = spread(byte));
        rest.copy_from_slice(&spread(*bytes.last()?)[..rest.len()]);
        Some(())
    };
    Ok(py.detach(|| widths.into_iter().map_while(unpack_row).count()))
}
