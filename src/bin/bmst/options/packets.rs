//! The options with which `encode` and `decode` carry packets.

use super::link::CodeOptions;
use bmst::Settings;
use bmst::config::CodeSpec;
use bmst::stream::packets::PacketConfig;

#[derive(clap::Args)]
#[command(next_help_heading = "Packets")]
pub struct PacketOptions {
    /// The data is packets, framed as KISS, and not a file. Implies --outer
    #[arg(long, conflicts_with = "raw")]
    pub packets: bool,
    /// Send each sub-block in parts, over this many, against short fades. Both ends need it [default: 1]
    #[arg(long, value_name = "D", requires = "packets")]
    spread: Option<usize>,
}

impl PacketOptions {
    /// The code options, with what packets imply.
    pub fn code(&self, options: &CodeOptions) -> CodeOptions {
        let mut options = options.clone();
        options.outer |= self.packets;
        options
    }

    pub fn config<'a>(&self, link: &'a CodeSpec, settings: Settings) -> PacketConfig<'a> {
        link.for_packets(settings).with_spread(self.spread.unwrap_or(1))
    }
}
