//! `bmst design`: what a code can reach, and what it costs.

use crate::failure::Outcome;
use crate::options::link::CodeOptions;
use crate::options::values;
use bmst::analysis::{OuterPrediction, Spectrum, Term, shannon_limit_db};
use bmst::formats::Link;
use bmst::{Code, Params, Precision, Settings};
use serde_json::json;

#[derive(clap::Args)]
pub struct Arguments {
    /// The BER to design for. With it, the memory in use defaults to the procedure's [default: 1e-5, or 1e-12 with --outer]
    #[arg(long, value_name = "P", value_parser = values::error_rate)]
    target_ber: Option<f64>,
    /// Decoding delay in sub-blocks [default: 2m]
    #[arg(long, value_name = "D")]
    delay: Option<usize>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// Compute the paper's Tables I to III, and print them beside its values
    #[arg(long, conflicts_with_all = ["json", "target_ber"])]
    tables: bool,
    #[command(flatten)]
    code: CodeOptions,
}

const PAPER_BER: f64 = 1e-5;
const OUTER_BER: f64 = 1e-12;
/// The outer code's error rate is predicted this far above the Shannon limit.
const OUTER_GAPS_DB: [f64; 3] = [0.7, 1.0, 1.5];

/// The Shannon limit and `γ_K` in dB, as the paper prints them for N = 8 and N = 16.
#[rustfmt::skip]
const PRINTED: [&[(f64, f64)]; 2] = [
    &[(-1.2, 9.6), (-0.8, 9.8), (-0.3, 8.4), (0.2, 7.7), (0.8, 8.9), (1.6, 8.6), (2.9, 8.2)],
    &[
        (-1.4, 9.6), (-1.2, 9.8), (-1.0, 8.4), (-0.8, 7.7), (-0.6, 7.4), (-0.3, 8.1), (-0.1, 7.9),
        (0.2, 7.6), (0.5, 7.4), (0.8, 7.2), (1.2, 7.5), (1.6, 8.2), (2.2, 8.4), (2.8, 8.4), (3.9, 8.3),
    ],
];

fn polynomial(terms: &[Term]) -> String {
    let power = |name: &str, exponent: usize| match exponent {
        0 => String::new(),
        1 => name.into(),
        _ => format!("{name}^{exponent}"),
    };
    let term = |term: &Term| {
        let count = if term.count == 1 && term.input_weight > 0 {
            String::new()
        } else {
            term.count.to_string()
        };
        count + &power("X", term.input_weight) + &power("Y", term.output_weight)
    };
    terms.iter().map(term).collect::<Vec<_>>().join(" + ")
}

fn tables() -> Outcome {
    say!(
        "Table I: weight enumerators. The paper agrees, but prints 2X^2X^6 for 2X^2Y^6 in [8,6]."
    )?;
    for k in 1..8 {
        Spectrum::new(Code::new(8, k)?)
            .components()
            .try_for_each(|terms| say!("[8,{k}]  {}", polynomial(terms)))?;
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

fn outer_json(link: &Link, target: f64) -> Outcome<serde_json::Value> {
    let prediction = OuterPrediction::new(&link.params())?;
    let point = |gap: f64| {
        let ebn0_db = link.limit_db() + gap;
        json!({ "ebn0_db": ebn0_db, "wrong_blocks": prediction.wrong_blocks(ebn0_db), "ber": prediction.ber(ebn0_db) })
    };
    Ok(json!({
        "payload_bits": link.payload_bits(), "rate": link.rate(), "loss_db": link.outer_loss_db(),
        "predicted_db": prediction.required_db(target), "predictions": OUTER_GAPS_DB.map(point),
    }))
}

fn print_outer(link: &Link, target: f64) -> Outcome {
    let prediction = OuterPrediction::new(&link.params())?;
    say!("The outer code, as a prediction that leaves stalls out")?;
    say!(
        "  payload             {} bits a sub-block, which costs {:.3} dB",
        link.payload_bits(),
        link.outer_loss_db()
    )?;
    say!(
        "  BER {:<15} from {:.2} dB, or from where the decoder starts if that is higher",
        format!("{target:e}"),
        prediction.required_db(target)
    )?;
    for ebn0_db in OUTER_GAPS_DB.map(|gap| link.limit_db() + gap) {
        say!(
            "  at {ebn0_db:5.2} dB         {:.1e} wrong blocks a sub-block, BER {:.0e}",
            prediction.wrong_blocks(ebn0_db),
            prediction.ber(ebn0_db)
        )?;
    }
    Ok(())
}

pub fn run(arguments: &Arguments) -> Outcome {
    if arguments.tables {
        return tables();
    }
    let mut options = arguments.code.clone();
    let target =
        arguments.target_ber.unwrap_or(if options.has_outer() { OUTER_BER } else { PAPER_BER });
    let spectrum = Spectrum::new(options.code());
    let memory = spectrum.memory_for(target)?;
    if arguments.target_ber.is_some() && options.memory.is_none() && !options.has_outer() {
        if memory > Params::MAX_MEMORY {
            warning!(
                "memory {memory} is past the limit of {0}, so the figures are for {0}",
                Params::MAX_MEMORY
            );
        }
        options.memory = Some(memory.min(Params::MAX_MEMORY));
    }
    let link = options.resolve(false)?;
    let settings =
        arguments.delay.map_or(Settings::new(), |delay| Settings::new().with_delay(delay));
    settings.validate(link.memory)?;

    let params = link.params();
    let limit = link.limit_db();
    let delay = settings.delay(link.memory);
    let bound = spectrum.required_db(0, target)?;
    let genie = spectrum.required_db(link.memory, target)?;
    let window = settings.latency(link.memory) + 1;
    let latency = window * link.payload_bits();
    let coded_latency = window * link.code_bits();
    let [narrow, wide] =
        [Precision::I8, Precision::I16].map(|precision| params.decoder_bytes(precision, &settings));
    let enumerators: Vec<String> = spectrum.components().map(polynomial).collect();
    if arguments.json {
        let mut object = json!({
            "format": "bmst-design", "version": 1,
            "code": link.code.to_string(), "rate": link.code.rate(), "target_ber": target,
            "shannon_limit_db": limit, "union_bound_db": bound,
            "memory": memory, "paper_memory": link.code.paper_memory(),
            "link": link, "delay": delay, "genie_bound_db": genie,
            "latency_bits": latency, "latency_code_bits": coded_latency,
            "termination_loss_db": link.termination_loss_db(),
            "encoder_bytes": params.encoder_bytes(), "workspace_bytes": narrow, "workspace_bytes_i16": wide,
            "enumerators": enumerators,
        });
        if link.outer.is_some() {
            object["version"] = 2.into();
            object["outer"] = outer_json(&link, target)?;
        }
        return say!("{object}");
    }
    let in_paper = link
        .code
        .paper_memory()
        .map_or(String::new(), |memory| format!(" (the paper's tables, for 1e-5: {memory})"));
    say!("Basic code [{}], for a BER of {target:e}", link.code)?;
    enumerators.iter().try_for_each(|enumerator| say!("  weight enumerator   {enumerator}"))?;
    say!("  Shannon limit       {limit:.3} dB")?;
    say!("  union bound         {bound:.3} dB")?;
    say!("  memory to close it  {memory}{in_paper}")?;
    say!("With {link}, d={delay}")?;
    say!(
        "  genie-aided bound   {genie:.3} dB; the decoder also needs about {:.1} dB to start",
        limit + 0.6
    )?;
    say!("  termination loss    {:.3} dB", link.termination_loss_db())?;
    say!("  latency             {latency} information bits, {coded_latency} code bits")?;
    say!(
        "  workspace           {narrow} bytes in i8, {wide} in i16, {} to encode",
        params.encoder_bytes()
    )?;
    if link.outer.is_some() { print_outer(&link, target) } else { Ok(()) }
}
