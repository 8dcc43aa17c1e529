//! `bmst._native`: the library's calls on arrays that the Python layer has already made plain.

mod basic;
mod captures;
mod config;
mod decoder;
mod encoder;
mod errors;
mod harvest;
mod packets;
mod radio;
mod simulate;

use pyo3::prelude::*;

#[pymodule]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add("ROLLOFF", bmst::modem::Waveform::DEFAULT_ROLLOFF)?;
    module.add("MARGIN", bmst::config::RadioChoices::DEFAULT_MARGIN_DB)?;
    module.add_class::<config::Config>()?;
    module.add_class::<decoder::Decoder>()?;
    module.add_class::<encoder::Encoder>()?;
    module.add_class::<packets::PacketReceiver>()?;
    module.add_class::<packets::PacketSender>()?;
    module.add_class::<radio::Receiver>()?;
    module.add_class::<radio::Sender>()?;
    module.add_function(wrap_pyfunction!(basic::decode_blocks, module)?)?;
    module.add_function(wrap_pyfunction!(basic::encode_blocks, module)?)?;
    module.add_function(wrap_pyfunction!(captures::read_capture, module)?)?;
    module.add_function(wrap_pyfunction!(captures::write_capture, module)?)?;
    module.add_function(wrap_pyfunction!(decoder::decode_frame, module)?)?;
    module.add_function(wrap_pyfunction!(harvest::unpack, module)?)?;
    module.add_function(wrap_pyfunction!(simulate::measure, module)?)
}
