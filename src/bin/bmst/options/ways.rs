//! Whether decoding goes one way or both.

use super::values;
use bmst::config::{CodeSpec, DecoderSpec};

#[derive(clap::Args, Clone)]
#[command(next_help_heading = "Decoder")]
pub struct WayOptions {
    /// When the wave stalls, decode backward from the frame's tail too [the default, but in
    /// simulate only with --outer]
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
    pub fn apply(&self, receiver: &mut DecoderSpec, link: &CodeSpec, two_way_by_default: bool) {
        let is_two_way = self.two_way || two_way_by_default && !self.one_way;
        receiver.reach = self.reach.or(is_two_way.then(|| receiver.default_reach(link)));
    }
}
