//! Named sets of choices, which spare a user the single ones.

mod fast;
mod row;

use super::program::{Ladder, Program};
use super::schedule::Schedule;
use super::settings::Settings;
use super::tuning::Tuning;
use crate::choice::choice;
use crate::code::Code;
use crate::params::Params;
use crate::siso::Siso;
use row::Row;

choice! {
    @one
    /// The sizes and the decoder for one purpose. Each has the outer code.
    ///
    /// A preset's decoder may improve in any release, so store its [`Settings`] if you need its very counts.
    ///
    /// ```
    /// use bmst::options::Preset;
    /// let params = Preset::Fast.params(bmst::Code::new(16, 12)?);
    /// let decoder = bmst::Decoder::<i8, _>::owned(&params, &Preset::Fast.settings(&params))?;
    /// # Ok::<(), bmst::Error>(())
    /// ```
    #[derive(Eq)]
    Preset {
        /// The fastest known decoder for the code. It changes no sent bit.
        Fast = "fast",
    }
}

impl Preset {
    /// What is sent.
    pub const fn params(self, code: Code) -> Params<'static> {
        Params::outer(code)
    }

    /// The best code with the rate of `code`. For most rates that is `code` itself.
    pub fn best_like(self, code: Code) -> Code {
        match (code.component_count(), 16 * code.info_rows() / code.rows(), 16 % code.rows()) {
            // Here the code of 8 bits does as well, for less work.
            (1, k @ (2 | 8), 0) => Code::new(8, k / 2).unwrap_or(code),
            (_, k, 0) => Code::new(16, k).unwrap_or(code),
            _ => code,
        }
    }

    fn row(self, params: &Params) -> Option<&'static Row> {
        let code = params.code();
        let own = [code.rows(), code.info_rows(), params.memory()];
        fast::ROWS
            .iter()
            .find(|row| code.component_count() == 1 && row.code.map(usize::from) == own)
    }

    /// The decoder for `params`, under [`Schedule::Swift`]. With a memory or a code that was not
    /// searched for, it has the built-in ladder.
    pub fn settings(self, params: &Params) -> Settings {
        self.under(Schedule::Swift, params)
    }

    /// The same arithmetic under any schedule. Under [`Schedule::Fixed`] it has a program of its own.
    pub fn under(self, schedule: Schedule, params: &Params) -> Settings {
        let (code, row) = (params.code(), self.row(params));
        let settings = Settings::new().with_schedule(schedule);
        let usual = settings.tuning(code, params.memory());
        let is_sum = code.components().all(|(_, k)| k == 1);
        let unsearched =
            [usual.short_box_plus, usual.max_log_offset, if is_sum { 0 } else { 4 }, 0];
        let [short_box_plus, max_log_offset, map_after, min_sum_rungs] =
            row.map_or(unsearched, |row| row.tuning.map(usize::from));
        let settings = settings
            .with_siso(if map_after == 0 { Siso::Map } else { Siso::MaxLog })
            .with_tuning(Tuning { short_box_plus, max_log_offset, map_after, ..usual });
        let own = row.and_then(|row| match schedule {
            Schedule::Fixed => Some(settings.with_program(Program::new(row.fixed).ok()?)),
            Schedule::Swift => {
                let tuning = Tuning { min_sum_rungs, ..settings.tuning(code, 0) };
                Some(settings.with_tuning(tuning).with_ladder(Ladder::new(row.ladder).ok()?))
            }
            _ => None,
        });
        own.unwrap_or(settings)
    }
}
