//! A frame on standard input: a line of `name=value` words, any table of interleavers, and LLRs.

use crate::system::{read, write};
use bmst::options::{Format, Interleaver, Llr, Precision, Schedule, Siso, Tuning};
use bmst::{Code, Decided, Decoder, Params, Settings};

/// The line is padded to this many words of 32 bits.
const LINE: usize = 256;

pub struct Job {
    params: Params<'static>,
    settings: Settings,
    #[allow(dead_code, reason = "one of the programs has only i8")]
    pub precision: Precision,
    /// `K` for each sub-block in turn, between commas. Empty for one rate.
    rates: &'static str,
    memory: &'static mut [u8],
}

impl Job {
    pub fn read(memory: &'static mut [u32]) -> Option<Self> {
        let (line, memory) = memory.split_at_mut(LINE);
        read(bytemuck::cast_slice_mut(line))?;
        let words = str::from_utf8(bytemuck::cast_slice(line))
            .ok()?
            .split(' ')
            .filter_map(|word| word.split_once('='));
        let text = |name: &str| words.clone().find(|word| word.0 == name).map(|word| word.1);
        let number = |name: &str| text(name)?.parse::<usize>().ok();
        let code = text("code")?.parse().ok()?;
        let (table, memory) = memory.split_at_mut(number("table")?);
        read(bytemuck::cast_slice_mut(table))?;
        let interleaver = match text("interleaver")? {
            "qc" => Interleaver::QuasiCyclic(number("interleaver_seed")? as u64),
            _ => Interleaver::Table(table),
        };
        let params = Params::new(code, number("memory")?)
            .with_blocks(number("blocks")?)
            .with_outer_strength(number("strength").unwrap_or(0))
            .with_interleaver(interleaver);
        let precision = if text("precision")? == "i8" { Precision::I8 } else { Precision::I16 };
        let format = Format::new(precision, code)
            .with_word_lengths(
                number("channel_bits")?,
                number("message_bits")?,
                number("total_bits")?,
            )
            .with_scale_quarters(number("quarters")?);
        let mut tuning =
            words.clone().filter_map(|(name, value)| Some((name.strip_prefix("tuning.")?, value)));
        let tuning = tuning
            .try_fold(Tuning::new(code, params.memory()), |all, (name, value)| {
                all.with(name, value.parse().ok()?).ok()
            })?;
        let mut settings = Settings::new()
            .with_format(format)
            .with_tuning(tuning)
            .with_siso(Siso::from_name(text("siso")?)?)
            .with_sweeps(number("sweeps")?)
            .with_schedule(Schedule::from_name(text("schedule")?)?)
            .with_iterations(number("iterations")?)
            .with_max_updates(number("max_updates").unwrap_or(u32::MAX as usize))
            .with_delay(number("delay")?)
            .with_outer_after(text("outer_after") == Some("True"));
        if let Some(program) = text("program") {
            settings = settings.with_program(program.parse().ok()?);
        }
        if let Some(ladder) = text("ladder") {
            settings = settings.with_ladder(ladder.parse().ok()?);
        }
        let (rates, memory) = (text("rates")?, bytemuck::cast_slice_mut(memory));
        Some(Self { params, settings, precision, rates, memory })
    }

    /// Writes the back end's name and the workspace's size, and then for each sub-block its bits,
    /// iterations and updates.
    pub fn decode<T: Llr + bytemuck::Pod>(self) -> Option<()> {
        let (llrs, workspace) = self.memory.split_at_mut(self.params.code_bits() * size_of::<T>());
        let mut decoder = Decoder::<T, _>::new(&self.params, &self.settings, workspace).ok()?;
        write(decoder.backend().name().as_bytes());
        write(b"\n");
        write(&(self.params.decoder_bytes(T::PRECISION, &self.settings) as u32).to_le_bytes());
        let tell = |decided: Decided<T>| {
            write(decided.bits());
            write(bytemuck::cast_slice(&[
                decided.status().iterations(),
                decided.status().updates(),
            ]));
        };
        let mut rates = self.rates.split_terminator(',').cycle();
        while read(llrs).is_some() {
            if let Some(info_rows) = rates.next() {
                let code = Code::new(self.params.code().rows(), info_rows.parse().ok()?).ok()?;
                decoder.set_code(code).ok()?;
            }
            let mut more = decoder.push(bytemuck::cast_slice(llrs)).ok()?.map(tell);
            while more.is_some() {
                more = decoder.poll().ok()?.map(tell);
            }
        }
        while decoder.finish().ok()?.map(tell).is_some() {}
        Some(())
    }
}
