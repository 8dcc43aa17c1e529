//! `bmst decode --packets`: LLRs to KISS.

use super::source::{Source, Survey};
use crate::failure::{Failure, Outcome, remark};
use crate::files::Output;
use bmst::any_decoder::Llrs;
use bmst::io::kiss_frame;
use bmst::options::Llr;
use bmst::stream::LlrSource;
use bmst::stream::packets::{PacketConfig, PacketCounts, PacketReceiver};

/// Writes each packet as soon as it is whole. `create` is called once nothing can be refused any more.
pub fn run<T: Llr>(
    config: &PacketConfig,
    mut source: Source,
    create: impl FnOnce() -> Outcome<Output>,
) -> Outcome {
    let mut receiver = PacketReceiver::<T, _>::owned(config)?;
    let mut output = create()?;
    let mut is_over = false;
    while !is_over {
        let llrs = source.next(config.params().code_bits());
        is_over = llrs.is_empty();
        output.write_from(|write| {
            let deliver = &mut |packet: &[u8]| write(&kiss_frame(packet));
            // The source gives counts only where they are of the decoder's own type.
            match llrs {
                Llrs::I8(counts) if !is_over => {
                    receiver.push(bytemuck::cast_slice(counts), deliver)
                }
                Llrs::I16(counts) if !is_over => {
                    receiver.push(bytemuck::cast_slice(counts), deliver)
                }
                Llrs::F32(llrs) if !is_over => receiver.push_f32(llrs, deliver),
                _ => receiver.finish(deliver),
            }
            Ok(())
        })?;
        output.flush()?;
    }
    conclude(&receiver.counts(), source.close())
}

fn conclude(counts: &PacketCounts, input: Survey) -> Outcome {
    let PacketCounts { packets, lost_packets, missed_packets, foreign_sub_blocks, .. } = *counts;
    if let Some(failure) = input.failure {
        return Err(failure);
    } else if counts.verified_sub_blocks == 0 {
        let usual = "the signal is too weak, no frame starts in it, or the options differ from the sender's";
        let cause = input.misreadings.first().map_or(usual, String::as_str);
        let seen = counts.sub_blocks;
        return Err(Failure::Data(format!("none of {seen} sub-blocks could be decoded: {cause}")));
    } else if packets == 0 && foreign_sub_blocks > 0 {
        let cause = "the stream holds no packets that this bmst can read: if it is a file, leave out --packets";
        return Err(Failure::Data(cause.into()));
    }
    if missed_packets > 0 {
        remark(
            "note",
            format_args!("{missed_packets} packets were sent before the first that arrived"),
        );
    }
    if counts.repeated_sub_blocks > 0 {
        remark(
            "note",
            format_args!("{} sub-blocks came again, and were left out", counts.repeated_sub_blocks),
        );
    }
    let losses = [
        (lost_packets > 0).then(|| format!("{lost_packets} packets were lost")),
        (counts.cut_transmissions > 0)
            .then(|| "the end of a transmission is missing, so any packets there were lost".into()),
        (foreign_sub_blocks > 0)
            .then(|| format!("{foreign_sub_blocks} frames of another format were lost")),
    ];
    let losses: Vec<String> = losses.into_iter().flatten().collect();
    if losses.is_empty() {
        return Ok(());
    }
    Err(Failure::Data(format!("{}; {packets} packets arrived", losses.join("; "))))
}
