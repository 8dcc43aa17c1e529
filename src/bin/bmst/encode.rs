//! `bmst encode`: a file or packets to packed code bits.

use crate::failure::{Outcome, cannot};
use crate::files::{Output, each_piece, input_name, is_live, open};
use crate::options::link::CodeOptions;
use crate::options::packets::PacketOptions;
use bmst::Settings;
use bmst::config::RadioChoices;
use bmst::io::{KissReader, Reader};
use bmst::stream::StreamEncoder;
use bmst::stream::packets::PacketSender;
use std::io;
use std::path::PathBuf;
use std::sync::mpsc::{self, TryRecvError};

#[derive(clap::Args)]
pub struct Arguments {
    /// The data
    #[arg(value_name = "IN")]
    input: PathBuf,
    /// Code bits, packed most significant first
    #[arg(value_name = "OUT")]
    output: PathBuf,
    /// Add no length and no CRCs
    #[arg(long)]
    raw: bool,
    /// Use random interleavers unless others are chosen, as `decode --paper` does
    #[arg(long)]
    paper: bool,
    #[command(flatten)]
    packets: PacketOptions,
    /// When no packet waits, send idle sub-blocks as fast as OUT takes them
    #[arg(long, requires = "packets")]
    fill: bool,
    #[command(flatten)]
    code: CodeOptions,
}

/// Each packet in turn, or `None` while none is waiting.
type Arrivals = Box<dyn Iterator<Item = Option<io::Result<Vec<u8>>>>>;

/// Reads on another thread, so that idle fill need not wait for the input.
fn without_waiting(input: Reader) -> io::Result<Arrivals> {
    /// More packets than this wait in the pipe, which slows their writer.
    const WAITING: usize = 1024;
    let (hand_over, arrived) = mpsc::sync_channel(WAITING);
    let read = move || KissReader::new(input).try_for_each(|packet| hand_over.send(packet));
    std::thread::Builder::new().spawn(read)?;
    Ok(Box::new(std::iter::from_fn(move || match arrived.try_recv() {
        Err(TryRecvError::Disconnected) => None,
        packet => Some(packet.ok()),
    })))
}

/// Sends all packets before any fault in the input, and then reports that fault.
fn send_packets(
    mut sender: PacketSender<Vec<u8>>,
    arrivals: Arrivals,
    name: &str,
    mut output: Output,
) -> Outcome {
    let mut read = Ok(());
    for arrival in arrivals {
        match arrival {
            Some(Ok(packet)) => sender.push(&packet)?,
            Some(Err(error)) => read = Err(cannot("read", name)(error)),
            None => output.write(sender.next_sub_block())?,
        }
        while sender.is_ready() {
            output.write(sender.next_sub_block())?;
        }
        output.flush()?;
    }
    while let Some(sub_block) = sender.finish() {
        output.write(sub_block)?;
    }
    output.close().and(read)
}

pub fn run(arguments: &Arguments) -> Outcome {
    let link = arguments.packets.code(&arguments.code).resolve(arguments.paper)?;
    let name = input_name(&arguments.input);
    let open_both = || -> Outcome<_> {
        let inputs = arguments.code.file().into_iter().chain([&*arguments.input]);
        Ok((open(&arguments.input)?, Output::create(&arguments.output, inputs)?))
    };
    if arguments.packets.packets {
        let config = arguments.packets.config(&link, Settings::new());
        // In a file, a packet is always waiting.
        let fills = arguments.fill && is_live(&arguments.input);
        // A live sender may be started again with the same first packet, which is its default name.
        let config =
            if fills { config.with_name(RadioChoices::random_name() as u16) } else { config };
        let sender = PacketSender::owned(&config)?;
        let (input, output) = open_both()?;
        let arrivals: Arrivals = match fills {
            true => without_waiting(input).map_err(cannot("start", "a thread to read"))?,
            false => Box::new(KissReader::new(input).map(Some)),
        };
        return send_packets(sender, arrivals, &name, output);
    }
    let mut encoder = StreamEncoder::owned(&link.config().with_records(!arguments.raw))?;
    let (input, mut output) = open_both()?;
    each_piece(input, &name, |data| {
        output.write_from(|write| encoder.push(data, write))?;
        output.flush()
    })?;
    output.write_from(|write| encoder.finish(write))?;
    output.close()
}
