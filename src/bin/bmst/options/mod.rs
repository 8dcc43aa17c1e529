//! The option groups that subcommands share, and what they resolve to.

pub mod decoder;
pub mod link;
pub mod llrs;
pub mod receiver;
pub mod values;

/// A choice as the command line spells it.
pub fn spelling(choice: &impl clap::ValueEnum) -> String {
    choice.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
}
