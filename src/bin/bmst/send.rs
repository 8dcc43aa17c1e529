//! `bmst send`: a file to the symbols of a transmission.

use crate::failure::Outcome;
use crate::files::{Output, each_piece, float_bytes, has_extension, input_name, open, size_of};
use crate::options::link::CodeOptions;
use crate::options::values;
use bmst::link::{ReceiverConfig, Sender};
use bmst::modem::Modulation;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// The data. If its size is known, a short file gets smaller sub-blocks
    #[arg(value_name = "IN")]
    input: PathBuf,
    /// With .cf32, complex symbols of mean energy 1. Else each symbol's label, as packed bits
    #[arg(value_name = "OUT")]
    output: PathBuf,
    /// How bits become symbols
    #[arg(long, default_value = "bpsk", value_parser = values::modulation())]
    modulation: Modulation,
    /// Spread each sub-block over this many sent ones, up to 256, against many short losses
    #[arg(long, value_name = "D", default_value_t = 1)]
    spread: usize,
    /// Write complex symbols whatever OUT is called, as for a pipe
    #[arg(long)]
    symbols: bool,
    #[command(flatten)]
    code: CodeOptions,
}

/// Packs labels, most significant bit first.
#[derive(Default)]
struct Packer {
    pending: u16,
    count: usize,
}

impl Packer {
    fn pack(&mut self, labels: &[u8], bits: usize) -> Vec<u8> {
        let add = |&label: &u8| {
            self.pending = self.pending << bits | u16::from(label);
            self.count += bits;
            self.count = self.count.checked_sub(8)?;
            Some((self.pending >> self.count) as u8)
        };
        labels.iter().filter_map(add).collect()
    }
}

pub fn run(arguments: &Arguments) -> Outcome {
    let Arguments { input: path, modulation, .. } = arguments;
    let mut options = arguments.code.clone();
    options.outer = true;
    let link = options.resolve(false)?;
    let config = link.over_radio().with_modulation(*modulation).with_spread(arguments.spread);
    config.validate()?;
    let may_fit = options.blocks.is_none() && options.file().is_none();
    let config = size_of(path).filter(|_| may_fit).map_or(config, |bytes| config.fitted_to(bytes));
    if config.receiver_bytes(0) > ReceiverConfig::OWNED_BYTES {
        refuse!(
            "`bmst receive` has {} MiB, and this link needs more: lower --blocks, --memory or --spread",
            ReceiverConfig::OWNED_BYTES >> 20
        );
    }
    let mut sender = Sender::owned(&config)?;
    let input = open(path)?;
    let mut output =
        Output::create(&arguments.output, options.file().into_iter().chain([&**path]))?;

    let as_symbols = arguments.symbols || has_extension(&arguments.output, "cf32");
    let points: Vec<[f32; 2]> = (0..=u8::MAX).map(|label| modulation.point(label)).collect();
    let mut packer = Packer::default();
    let mut bytes_of = |labels: &[u8]| {
        if !as_symbols {
            return packer.pack(labels, modulation.bits());
        }
        let symbols: Vec<[f32; 2]> =
            labels.iter().map(|&label| points[usize::from(label)]).collect();
        float_bytes(symbols.as_flattened())
    };
    each_piece(input, &input_name(path), |data| {
        output.write_from(|write| sender.push(data, &mut |labels| write(&bytes_of(labels))))?;
        output.flush()
    })?;
    output.write_from(|write| sender.finish(&mut |labels| write(&bytes_of(labels))))?;
    output.write(&packer.pack(&[0; 7][..(8 - packer.count) % 8], 1))?;
    output.close()
}
