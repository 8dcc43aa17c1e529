//! Whether decoding goes one way or both.

use super::values;
use crate::failure::Outcome;
use bmst::config::{CodeSpec, DecoderSpec};
use bmst::options::Preset;

#[derive(clap::Args, Clone)]
#[command(next_help_heading = "Decoder")]
pub struct WayOptions {
    /// When the wave stalls, decode backward from the frame's tail too [the default, but not
    /// under small or a preset with --max-updates, and in simulate only with --outer]
    #[arg(long)]
    two_way: bool,
    /// Decode forward only: a stall loses the rest of its frame
    #[arg(long, conflicts_with_all = ["two_way", "reach"])]
    one_way: bool,
    /// Sub-blocks that two-way decoding may keep after a stall [default: a frame, up to 256 MiB]
    #[arg(long, value_name = "COUNT", value_parser = values::count)]
    reach: Option<u64>,
}

impl WayOptions {
    /// Whether two ways were asked for, if anything was.
    pub fn wanted(&self) -> Option<bool> {
        (self.one_way || self.two_way || self.reach.is_some()).then_some(!self.one_way)
    }

    pub fn apply(
        &self,
        receiver: &mut DecoderSpec,
        link: &CodeSpec,
        preset: Option<Preset>,
        two_way_by_default: bool,
    ) -> Outcome {
        receiver.choose_ways(link, preset, self.wanted(), two_way_by_default)?;
        receiver.reach = self.reach.or(receiver.reach);
        if receiver.reach.is_some() && receiver.max_updates.is_some() {
            warning!(
                "--max-updates does not bound the work of mending: add --one-way for real time"
            );
        }
        Ok(())
    }
}
