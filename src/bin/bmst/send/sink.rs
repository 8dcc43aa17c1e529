//! Where a sender's labels go: into packed bits, or into samples.

use crate::failure::Outcome;
use crate::files::{Output, SampleOutput};
use bmst::modem::{Modulation, Shaper, Waveform};

pub enum Sink {
    Labels(Output, Packer),
    /// With the symbol of each label.
    Samples(Box<SampleOutput>, Vec<[f32; 2]>, Option<Shaper>),
}

/// Packs labels of so many bits, the most significant first.
pub struct Packer {
    bits: usize,
    pending: u16,
    count: usize,
}

impl Packer {
    fn pack(&mut self, labels: &[u8]) -> Vec<u8> {
        let add = |&label: &u8| {
            self.pending = self.pending << self.bits | u16::from(label);
            self.count += self.bits;
            self.count = self.count.checked_sub(8)?;
            Some((self.pending >> self.count) as u8)
        };
        labels.iter().filter_map(add).collect()
    }
}

impl Sink {
    pub fn labels(output: Output, modulation: Modulation) -> Self {
        Self::Labels(output, Packer { bits: modulation.bits(), pending: 0, count: 0 })
    }

    pub fn samples(
        output: SampleOutput,
        modulation: Modulation,
        waveform: Option<Waveform>,
    ) -> Self {
        Self::Samples(
            Box::new(output),
            (0..=u8::MAX).map(|label| modulation.point(label)).collect(),
            waveform.map(Shaper::new),
        )
    }

    fn write(&mut self, labels: &[u8]) -> Outcome {
        match self {
            Self::Labels(output, packer) => output.write(&packer.pack(labels)),
            Self::Samples(output, points, shaper) => {
                let symbols: Vec<_> =
                    labels.iter().map(|&label| points[usize::from(label)]).collect();
                output.write(shaper.as_mut().map_or(&symbols, |shaper| shaper.push(&symbols)))
            }
        }
    }

    /// Passes on all that `produce` gives its callback, up to the first failure.
    pub fn write_from(
        &mut self,
        produce: impl FnOnce(&mut dyn FnMut(&[u8])) -> bmst::Result<()>,
    ) -> Outcome {
        let mut written = Ok(());
        produce(&mut |labels| written = written.clone().and_then(|()| self.write(labels)))?;
        written?;
        match self {
            Self::Labels(output, _) => output.flush(),
            Self::Samples(output, ..) => output.flush(),
        }
    }

    /// Before a pause: adds whole symbols or silence until nothing of the last one is held back.
    pub fn drain(&mut self) -> Outcome {
        if let Self::Samples(output, _, shaper) = self {
            shaper.iter_mut().try_for_each(|shaper| output.write(shaper.finish()))?;
            output.pad()?;
        }
        while matches!(self, Self::Labels(_, Packer { count: 1.., .. })) {
            self.write(&[0])?;
        }
        self.write_from(|_| Ok(()))
    }

    pub fn close(self) -> Outcome {
        match self {
            Self::Labels(mut output, packer) => {
                output
                    .write(&Packer { bits: 1, ..packer }.pack(&[0; 7][..(8 - packer.count) % 8]))?;
                output.close()
            }
            Self::Samples(mut output, _, shaper) => {
                shaper.into_iter().try_for_each(|mut shaper| output.write(shaper.finish()))?;
                output.pad()?;
                output.close()
            }
        }
    }
}
