use super::{Backend, Correction};

#[test]
fn every_lane_operation_meets_its_definition() {
    for backend in Backend::available() {
        assert_eq!(backend.self_test(), Ok(()), "{backend:?}");
    }
}

#[cfg(feature = "std")]
#[test]
fn integer_corrections_equal_their_formulas_at_every_scale() {
    use crate::{Precision, reference::model::correction};
    for quarters in 1..=1024 {
        let prepared = Correction::new(quarters);
        let scale = quarters as f64 / 4.0;
        for distance in 0..2000u16 {
            let quartic = correction(Precision::I16, scale, distance.into());
            assert_eq!(
                f64::from(prepared.quartic(distance)),
                quartic,
                "i16 at {scale}, {distance}"
            );
            let exact = scale * (-f64::from(distance) / scale).exp().ln_1p();
            assert!(
                (quartic - exact).abs() < 0.65 + 0.04 * scale,
                "quartic at {scale}, {distance}"
            );
            if quarters <= 24 {
                let tabled = prepared.table[usize::from(distance.min(15))];
                assert_eq!(f64::from(tabled), exact.round(), "i8 at {scale}, {distance}");
            }
        }
    }
}
