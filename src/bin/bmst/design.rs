//! `bmst design`: what a code can reach, and what it costs.

use crate::failure::Outcome;
use crate::options::decoder::DecoderOptions;
use crate::options::link::CodeOptions;
use crate::options::values;
use bmst::analysis::{Spectrum, shannon_limit_db};
use bmst::modem::Modulation;
use bmst::options::Preset;
use bmst::report::{AdaptiveNeed, Budget, DecoderCost, Design, Fit, OuterDesign, Prediction};
use bmst::{Code, Params};

#[derive(clap::Args)]
pub struct Arguments {
    /// The BER to design for. With it, the memory in use defaults to the procedure's [default: 1e-5, or 1e-12 with --outer]
    #[arg(long, value_name = "P", value_parser = values::error_rate)]
    target_ber: Option<f64>,
    /// Find the sizes and the decoder that need the least signal with a workspace of at most this
    #[arg(long, value_name = "BYTES", value_parser = values::count)]
    max_ram: Option<u64>,
    /// The same with at most so many payload bits between a bit going in and coming out
    #[arg(long, value_name = "BITS", value_parser = values::count)]
    max_latency: Option<u64>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// Compute the paper's Tables I to III, and print them beside its values
    #[arg(long)]
    tables: bool,
    #[command(flatten)]
    code: CodeOptions,
    #[command(flatten)]
    decoder: DecoderOptions,
}

const PAPER_BER: f64 = 1e-5;

/// The Shannon limit and `γ_K` in dB, as the paper prints them for N = 8 and N = 16.
#[rustfmt::skip]
const PRINTED: [&[(f64, f64)]; 2] = [
    &[(-1.2, 9.6), (-0.8, 9.8), (-0.3, 8.4), (0.2, 7.7), (0.8, 8.9), (1.6, 8.6), (2.9, 8.2)],
    &[
        (-1.4, 9.6), (-1.2, 9.8), (-1.0, 8.4), (-0.8, 7.7), (-0.6, 7.4), (-0.3, 8.1), (-0.1, 7.9),
        (0.2, 7.6), (0.5, 7.4), (0.8, 7.2), (1.2, 7.5), (1.6, 8.2), (2.2, 8.4), (2.8, 8.4), (3.9, 8.3),
    ],
];

fn tables() -> Outcome {
    say!(
        "Table I: weight enumerators. The paper agrees, but prints 2X^2X^6 for 2X^2Y^6 in [8,6]."
    )?;
    for k in 1..8 {
        Spectrum::new(Code::new(8, k)?)
            .components()
            .try_for_each(|terms| say!("[8,{k}]  {}", Design::polynomial(terms)))?;
    }
    for ((name, n), printed) in [("II", 8), ("III", 16)].into_iter().zip(PRINTED) {
        say!("\nTable {name}: memory for a BER of 1e-5, with the paper's values in brackets")?;
        say!("code       Shannon limit   union bound     gap     memory")?;
        for (&(printed_limit, printed_bound), k) in printed.iter().zip(1..) {
            let code = Code::new(n, k)?;
            let spectrum = Spectrum::new(code);
            let limit = shannon_limit_db(code.rate())?;
            let bound = spectrum.required_db(0, PAPER_BER)?;
            let memory = spectrum.memory_for(PAPER_BER)?;
            say!(
                "{:9}  {limit:6.3} ({printed_limit:4.1})   {bound:5.3} ({printed_bound:3.1})  {:6.2}    {memory:2} ({:2})",
                format!("[{code}]"),
                bound - limit,
                code.paper_memory().unwrap_or_default(),
            )?;
        }
    }
    Ok(())
}

fn print_outer(outer: OuterDesign, target: f64) -> Outcome {
    let OuterDesign { payload_bits, loss_db, predicted_db: from, predictions, .. } = outer;
    say!("The outer code, as a prediction that leaves stalls out")?;
    say!("  payload             {payload_bits} bits a sub-block, which costs {loss_db:.3} dB")?;
    say!(
        "  BER {target:<15e} from {from:.2} dB, or from where the decoder starts if that is higher"
    )?;
    predictions.iter().try_for_each(|Prediction { ebn0_db, wrong_blocks: wrong, ber, .. }| {
        say!("  at {ebn0_db:5.2} dB         {wrong:.1e} wrong blocks a sub-block, BER {ber:.0e}")
    })
}

/// Whether this is like the 22 codes whose thresholds were measured: as large, and with their memory.
fn has_usual_threshold(Design { link, delay, paper_memory, .. }: &Design) -> bool {
    let usual = link
        .outer
        .map_or(Params::new(link.code, paper_memory.unwrap_or(0)), |_| Params::outer(link.code));
    paper_memory.is_some()
        && link.memory == usual.memory()
        && link.blocks >= usual.blocks()
        && *delay >= 2 * link.memory
}

fn print(design: &Design) -> Outcome {
    let Design { link, target_ber, shannon_limit_db: limit, genie_bound_db: genie, .. } = design;
    let Design { encoder_bytes, .. } = design;
    let (delay, latency_bits, latency_code_bits, narrow, wide) = match design.default_decoder {
        Some(DecoderCost {
            delay,
            latency_bits,
            latency_code_bits,
            workspace_bytes,
            workspace_bytes_i16,
            ..
        }) => (delay, latency_bits, latency_code_bits, workspace_bytes, workspace_bytes_i16),
        None => {
            let Design { delay, latency_bits, latency_code_bits, .. } = *design;
            (
                delay,
                latency_bits,
                latency_code_bits,
                design.workspace_bytes,
                design.workspace_bytes_i16,
            )
        }
    };
    let in_paper = design.paper_memory.map_or(String::new(), |memory| {
        format!(" (the paper's tables, for 1e-5, and our default: {memory})")
    });
    if let Some(Fit { options, ebn0_db, is_measured, .. }) = &design.fit {
        let source =
            if *is_measured { "measured" } else { "estimated: check it with `bmst simulate`" };
        say!("The best within those limits\n  options             {options}")?;
        say!("  it needs an Eb/N0   of {ebn0_db:.2} dB, with the parity and the tail ({source})")?;
    }
    say!("Basic code [{}], for a BER of {target_ber:e}", link.code)?;
    design.enumerators.iter().try_for_each(|terms| say!("  weight enumerator   {terms}"))?;
    say!("  Shannon limit       {limit:.3} dB")?;
    say!("  union bound         {:.3} dB", design.union_bound_db)?;
    say!("  memory to close it  {}{in_paper}", design.memory)?;
    say!("  memory in use       {}, which --memory or --target-ber changes", link.memory)?;
    say!("With {link}, d={delay}")?;
    design.receiver.iter().try_for_each(|receiver| say!("  decoder             {receiver}"))?;
    if genie < limit {
        say!("  genie-aided bound   met from the Shannon limit on, so the floor is no obstacle")?;
    } else {
        say!("  genie-aided bound   {genie:.3} dB")?;
    }
    if link.params() == Preset::Limit.params(link.code) && design.paper_memory.is_some() {
        say!("  the decoder starts  between {:.2} and {:.2} dB", limit + 0.15, limit + 0.45)?;
    } else if has_usual_threshold(design) && design.receiver.is_none() {
        say!("  the decoder starts  between {:.1} and {:.1} dB", limit + 0.3, limit + 0.9)?;
    } else {
        say!(
            "  the decoder starts  where `bmst simulate --required` finds: no rule holds for these sizes"
        )?;
    }
    if let Some(esn0_db) = design.needed_esn0_db {
        say!("  its preset needs    an Es/N0 of {esn0_db:.2} dB for a code bit, as measured")?;
    }
    say!("  termination loss    {:.3} dB", design.termination_loss_db)?;
    say!("  latency             {latency_bits} information bits, {latency_code_bits} code bits")?;
    say!("  workspace           {narrow} bytes in i8, {wide} in i16, {encoder_bytes} to encode")?;
    if let Some(cost) = design.default_decoder {
        say!(
            "  a link's receiver   at most {} bytes, with a frame kept for mending",
            cost.receiver_bytes
        )?;
    }
    design.outer.map_or(Ok(()), |outer| print_outer(outer, *target_ber))?;
    print_adaptive(&design.adaptive)
}

fn print_adaptive(needs: &[AdaptiveNeed]) -> Outcome {
    let row = |cell: &dyn Fn(&str) -> String| {
        Modulation::ALL
            .iter()
            .map(|modulation| format!("{:>8}", cell(modulation.name())))
            .collect::<String>()
    };
    say!("The Es/N0 in dB that each rate of an adaptive link needs, with no margin")?;
    say!("   rate{}", row(&str::to_string))?;
    needs.iter().try_for_each(|need| {
        say!("  {:2}/16{}", 16.0 * need.rate, row(&|name| format!("{:.2}", need.esn0_db[name])))
    })
}

/// The design of what needs the least signal within the limits.
fn best_within(arguments: &Arguments) -> Outcome<Design> {
    let Arguments { code: options, decoder, target_ber, .. } = arguments;
    if options.file().is_some() {
        refuse!(
            "--max-ram and --max-latency choose the sizes, and a file of interleavers suits only one"
        );
    }
    let mut budget = Budget::default();
    (budget.ram_bytes, budget.latency_bits) = (arguments.max_ram, arguments.max_latency);
    let code = options.rate.map_or(options.code(), |code| Preset::Fast.best_like(code));
    let fit = budget.best(code, &options.choices(false), &decoder.choices(options.preset))?;
    let link = fit.choices.0.resolve(code)?;
    let receiver = fit.choices.1.resolve(&link)?;
    let mut design = Design::new(&link, *target_ber, None)?.with_decoder(&receiver)?;
    design.fit = Some(fit);
    Ok(design)
}

pub fn run(arguments: &Arguments) -> Outcome {
    let design = match arguments.max_ram.or(arguments.max_latency) {
        _ if arguments.tables => return tables(),
        Some(_) => best_within(arguments)?,
        None => as_given(arguments)?,
    };
    if arguments.json { say!("{}", design.into_json()) } else { print(&design) }
}

fn as_given(arguments: &Arguments) -> Outcome<Design> {
    let Arguments { decoder, target_ber, .. } = arguments;
    let mut options = arguments.code.clone();
    if let Some(target) =
        arguments.target_ber.filter(|_| options.memory.is_none() && !options.has_outer())
    {
        let memory = Spectrum::new(options.code()).memory_for(target)?;
        if memory > Params::MAX_MEMORY {
            warning!(
                "memory {memory} is past the limit of {0}, so the figures are for {0}",
                Params::MAX_MEMORY
            );
        }
        options.memory = Some(memory.min(Params::MAX_MEMORY));
    }
    let link = options.resolve(decoder.paper)?;
    let design = Design::new(&link, *target_ber, decoder.delay)?;
    if decoder.names_decoder() || options.preset == Some(Preset::Small) {
        return Ok(design.with_decoder(&decoder.resolve_for_speed(&link, options.preset)?)?);
    }
    Ok(design)
}
